"""Merge the labels that are one species, where that is clear or the user says so."""

from dataclasses import replace

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.name_matching import NameMatch, in_a_list, in_a_matrix
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import is_bookkeeping


def merged(raw: RawWeb, choices: Choices) -> tuple[RawWeb, list[tuple[str, str, bool]]]:
    """Return the web after merging, and each pair of labels in question with whether it was merged."""
    wanted = {frozenset(pair) for pair in choices.merge}
    refused = {frozenset(pair) for pair in choices.keep_apart}
    outcome = []
    to_join = []
    for pair in _in_question(raw, choices):
        a = raw.names[pair.first]
        b = raw.names[pair.second]
        labels = frozenset((a, b))
        joined = labels in wanted or (pair.clear and labels not in refused)
        outcome.append((a, b, joined))
        if joined:
            to_join.append(pair)
    return _joined(raw, to_join) if to_join else raw, outcome


def _in_question(raw: RawWeb, choices: Choices) -> list[NameMatch]:
    """Return the pairs that look alike, and those that the user named."""
    names = raw.names
    pairs = _proposed(raw, same_order=choices.same_order)
    for a, b in choices.merge:
        if unknown := [name for name in (a, b) if name not in names]:
            raise InvalidInput(
                f"Cannot merge “{unknown[0][:60]}”: the file has no such label. Check its spelling."
            )
        if all({a, b} != {names[pair.first], names[pair.second]} for pair in pairs):
            pairs.append(NameMatch(names.index(a), names.index(b), a, clear=True))
    return pairs


def _joined(raw: RawWeb, pairs: list[NameMatch]) -> RawWeb:
    """Each group of labels takes the place of its first, and the name from the first pair that joined it."""
    names = list(raw.names)
    into = list(range(len(names)))  # for each label, the first of its group
    for pair in pairs:
        kept, gone = sorted((into[pair.first], into[pair.second]))
        if into.count(kept) == 1:
            names[kept] = pair.name
        into = [kept if i == gone else i for i in into]
    left = sorted(set(into))
    place = [left.index(i) for i in into]
    done = [f"“{raw.names[pair.second]}” with “{raw.names[pair.first]}”" for pair in pairs]
    return replace(
        raw,
        names=[names[i] for i in left],
        flows=[(place[a], place[b], value) for a, b, value in raw.flows],
        notes=[*raw.notes, f"Merged labels that are one species: {join_names(done, 25)}."],
        sides=raw.sides and ([place[i] for i in raw.sides[0]], [place[i] for i in raw.sides[1]]),
        non_living={place[i] for i in raw.non_living},
        facts={place[i]: facts for i, facts in raw.facts.items()},
        traits={place[i]: traits for i, traits in raw.traits.items()},
        fates=[(place[a], place[b], flow, share) for a, b, flow, share in raw.fates],
    )


def _proposed(raw: RawWeb, *, same_order: bool) -> list[NameMatch]:
    """Nodes with ids of their own were told apart on purpose, so their likeness is a doubt at most."""
    if raw.sides:
        rows, columns = ([i for i in side if not is_bookkeeping(raw.names[i])] for side in raw.sides)
        if same_order and len(rows) != len(columns):
            raise InvalidInput(
                f"{len(rows)} rows cannot be in the order of {len(columns)} columns. Label them alike."
            )
        if same_order:
            return [
                NameMatch(a, b, raw.names[a], clear=True)
                for a, b in zip(rows, columns, strict=True)
                if a != b
            ]
        return in_a_matrix(raw.names, rows, columns)
    pairs = in_a_list(raw.names, {flow[:2] for flow in raw.flows})
    return [replace(pair, clear=False) for pair in pairs if pair.clear] if raw.has_ids else pairs

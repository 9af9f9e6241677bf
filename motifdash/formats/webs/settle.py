"""From a web as a file gives it to who eats whom: direction, bookkeeping, pools, and a note on each."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from motifdash import limits
from motifdash.budgets.facts import FACTS, Weights, impossible
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.direction import diet_total, infer_direction
from motifdash.formats.webs.doubts import doubts_about, doubts_about_sides
from motifdash.formats.webs.merging import merged
from motifdash.formats.webs.quantities import quantity
from motifdash.formats.webs.rawweb import ImportedWeb, RawWeb
from motifdash.formats.webs.vocabulary import is_bookkeeping, is_pool_like, is_total
from motifdash.scenario.edits import Link
from motifdash.webs.foodweb import distinct_names


def settle(raw: RawWeb, choices: Choices) -> ImportedWeb:
    """Decide the direction, set aside what is not feeding, and note each decision."""
    raw, namesakes = merged(raw, choices)
    notes, names = list(raw.notes), raw.names
    dropped = {i for i, name in enumerate(names) if is_bookkeeping(name) and not _is_a_species(raw, i)}
    if dropped:
        notes.append(
            f"Bookkeeping entries are no species: {join_names([names[i] for i in sorted(dropped)], 8)}."
        )
    inside = [flow for flow in raw.flows if flow[0] not in dropped and flow[1] not in dropped]
    negative = [flow for flow in inside if flow[2] < 0]
    if negative and choices.negative_links:
        notes.append(f"Counted {counted(len(negative), 'negative value')} as links, as asked.")
        raw, negative = replace(raw, flows=[(a, b, abs(value)) for a, b, value in raw.flows]), []
    elif negative:
        notes.append(
            f"Ignored {counted(len(negative), 'negative value')}: only positive ones are links, "
            "unless you switch negative links on."
        )
    positive = [flow for flow in raw.flows if flow[2] > 0]
    first_eats, guessed = _direction(raw, positive, dropped, choices.flip, notes)
    oriented = positive if first_eats else [(b, a, value) for a, b, value in positive]
    links = [link for link in oriented if link[0] not in dropped and link[1] not in dropped]

    pools = _pools(raw, links, choices.flip) - dropped
    supply = [link for link in links if link[0] in pools]
    if pools and not supply and raw.non_living:
        notes.append(f"Not alive: {join_names([names[i] for i in sorted(pools)])}.")
    if supply:
        notes.append(
            f"{counted(len(supply), 'flow')} into non-living pools "
            f"({join_names([names[i] for i in sorted(pools)])}) did not count as feeding."
        )
    links = [link for link in links if link[0] not in pools]
    place = {old: new for new, old in enumerate(i for i in range(len(names)) if i not in dropped)}
    result = _added_up(links, place)
    limits.check_web(len(place), len(result))
    if not place:
        raise InvalidInput("No species were found in the file. Check that it holds a link list or a matrix.")
    given = [names[i] for i in place]
    notes += _observations(given, result, len(links) - len(result), {value for *_, value in links})

    eaten = [
        link
        for link in oriented
        if link[0] in place and link[0] not in pools and not is_total(names[link[1]])
    ]
    facts, meaning = _measurements(raw, dropped, eaten, bool(supply))
    faults = [
        f"The link between {names[a]} and {names[b]} is negative ({value:g}). Correct it, or make it 0."
        for a, b, value in negative[:1]
    ]
    twins = [(a, b) for a, b, joined in namesakes if not joined and not _decided(a, b, choices)]
    unmatched = doubts_about_sides(raw, dropped, {name for pair in twins for name in pair})
    return ImportedWeb(
        names=distinct_names(given),
        links=result,
        notes=notes,
        raw=raw,
        guessed=guessed,
        doubts=[*raw.doubts, *doubts_about(given, result, twins), *unmatched],
        namesakes=namesakes,
        facts={place[i]: possible(names[i], its, faults) for i, its in facts.items() if i in place},
        pools={place[i] for i in pools},
        supply=[(a, b, flow, 0.0) for a, b, flow in _added_up(supply, place)]
        + [(place[a], place[b], flow, share) for a, b, flow, share in raw.fates if a in place and b in place],
        meaning=meaning,
        faults=faults,
    )


def possible(name: str, facts: dict[str, float], faults: list[str]) -> dict[str, float]:
    """Return the facts that can be true. The rest are faults, which forbid measured rates but not the web."""
    wrong = {fact: fault for fact, value in facts.items() if (fault := impossible(fact, value, name[:200]))}
    faults += wrong.values()
    return {fact: value for fact, value in facts.items() if fact not in wrong}


def _decided(a: str, b: str, choices: Choices) -> bool:
    return {a, b} in [set(pair) for pair in choices.keep_apart]


def _direction(
    raw: RawWeb, flows: list[Link], dropped: set[int], flip: bool, notes: list[str]
) -> tuple[bool, bool]:
    """Return whether the first end of a flow eats the second, and whether that is a guess."""
    first_eats, reason = raw.first_eats, raw.evidence
    if first_eats is None:
        pools = raw.non_living | {i for i, name in enumerate(raw.names) if is_pool_like(name)} & _both_ends(
            flows
        )
        first_eats, reason = infer_direction(raw.names, flows, dropped, pools)
    notes.append(
        f"Direction is a guess ({raw.readings[0]}): nothing in the file gives it. "
        "Check who eats whom, and flip if needed."
        if first_eats is None
        else f"Direction ({raw.readings[first_eats]}) was decided by {reason}."
    )
    if flip:
        notes.append(f"Flipped as asked: {raw.readings[not first_eats]}.")
    return bool(first_eats) != flip, first_eats is None


def _both_ends(flows: list[Link]) -> set[int]:
    return {a for a, b, _ in flows if a != b} & {b for a, b, _ in flows if a != b}


def _pools(raw: RawWeb, links: list[Link], flipped: bool) -> set[int]:
    """Where the file marks no pool, names do. Detritus that only eats after a flip shows a wrong flip."""
    if raw.non_living:
        return set(raw.non_living)
    eaters = {a for a, b, _ in links if a != b} - _both_ends(links) if flipped else set()
    return {i for i, name in enumerate(raw.names) if is_pool_like(name)} - eaters


def _is_a_species(raw: RawWeb, node: int) -> bool:
    """A node called Total is bookkeeping if it closes a matrix, or is tied to nearly all on its side."""
    if not re.fullmatch("(?i)total|sum", raw.names[node]):
        return False
    if raw.sides:
        ends = [[i for i in side if i == node or not is_bookkeeping(raw.names[i])] for side in raw.sides]
        if not all(node in side for side in ends):
            return False
        if all(side[-1] != node and side[0] != node for side in ends):
            return True
    for own, other in ((0, 1), (1, 0)):
        sums: dict[float, float] = defaultdict(float)
        for flow in raw.flows:
            if not is_bookkeeping(raw.names[flow[0]]) and not is_bookkeeping(raw.names[flow[1]]):
                sums[flow[other]] += flow[2]
        stated = {flow[other]: flow[2] for flow in raw.flows if flow[own] == node}
        agree = sum(abs(stated.get(i, 0) - total) <= 0.05 * abs(total) for i, total in sums.items())
        if agree > max(0.6 * len(sums), 1):
            return False
    return True


def _added_up(links: list[Link], place: dict[int, int]) -> list[Link]:
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for a, b, value in links:
        totals[place[a], place[b]] += value
    return [(a, b, float(np.clip(value, 1e-100, 1e100))) for (a, b), value in totals.items()]


def _measurements(
    raw: RawWeb, dropped: set[int], eaten: list[Link], supplied: bool
) -> tuple[dict[int, dict[str, float]], Weights | None]:
    """Return each node's facts, those in bookkeeping rows too, and what the links' weights are."""
    facts = defaultdict(dict, {i: dict(its) for i, its in raw.facts.items()})
    for a, b, value in raw.flows:
        entry, node = (a, b) if a in dropped else (b, a)
        named = quantity(raw.names[entry]) if entry in dropped and node not in dropped else None
        if named and named[0] in FACTS:
            facts[node][named[0]] = facts[node].get(named[0], 0) + value
    given = {fact for its in facts.values() for fact, value in its.items() if value}
    whole, meaning = diet_total(eaten), raw.meaning
    if len({value for _, prey, value in eaten if prey not in dropped}) < 2 and not meaning:
        meaning = None
    elif meaning is None:
        meaning = "diets" if whole else "flows" if supplied or given & {"export", "respiration"} else None
    if meaning == "diets" or (meaning is None and given == {"import"}):
        for node in {node for node, prey, _ in eaten if prey in dropped and "import" in facts[node]}:
            facts[node]["diet_import"] = facts[node].pop("import") / (whole or 1)
    for fact in given & {"biomass", "mass"}:  # some collections fill an unknown biomass with ones
        if not meaning and len(facts) > 3 and {its.get(fact) for its in facts.values()} == {1}:
            return {}, None
    return {
        i: {k: v for k, v in its.items() if v or k in ("biomass", "unassimilated")}
        for i, its in facts.items()
    }, meaning


def _observations(names: list[str], links: list[Link], repeats: int, weights: set[float]) -> list[str]:
    linked = {end for a, b, _ in links if a != b for end in (a, b)}
    lists = {
        "Kept distinct nodes that share a name, and numbered them": [
            n for n, k in Counter(names).items() if k > 1
        ],
        "Kept species with no link to another": [name for i, name in enumerate(names) if i not in linked],
        "Marked as cannibals, which only measured rates take into account": [
            names[a] for a, b, _ in links if a == b
        ],
    }
    notes = [f"{what}: {join_names(found)}." for what, found in lists.items() if found]
    if repeats:
        notes.append(f"Merged {counted(repeats, 'repeated link')}, adding up the weights.")
    if len(weights) > 1:
        notes.append(
            "The links have weights. With generic rates they are used only if you switch weights on."
        )
    return notes

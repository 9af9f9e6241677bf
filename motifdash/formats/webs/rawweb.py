"""A web as a file gives it, and the decision which way its links run."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.webs.direction import infer_direction
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.scenario.edits import Link
from motifdash.webs.foodweb import distinct_names


@dataclass
class RawWeb:
    """``flows`` holds (first, second, value): row and column, or source and target.

    ``first_eats`` is set where the file says which way they run, with the reason in ``evidence``.
    ``readings`` describes the two possibilities: the first is prey, the first is the predator.
    """

    names: list[str]
    flows: list[Link]
    readings: tuple[str, str]
    notes: list[str] = field(default_factory=list)
    first_eats: bool | None = None
    evidence: str = "the headers"
    non_living: set[int] = field(default_factory=set)
    columns: list[str] = field(default_factory=list)
    chosen: dict[str, int | None] = field(default_factory=dict)


@dataclass(frozen=True)
class ImportedWeb:
    """``links`` holds (predator, prey, weight), self-links included."""

    names: list[str]
    links: list[Link]
    notes: list[str]
    guessed: bool
    columns: list[str]
    chosen: dict[str, int | None]

    @property
    def producers(self) -> list[str]:
        consumers = {predator for predator, prey, _ in self.links if predator != prey}
        return [name for i, name in enumerate(self.names) if i not in consumers]


def settle(raw: RawWeb, flip: bool = False) -> ImportedWeb:
    """Decide the direction, drop what is not feeding, and note each decision."""
    notes = list(raw.notes)
    dropped = {i for i, name in enumerate(raw.names) if is_bookkeeping(name)}
    if dropped:
        notes.append(
            f"Dropped bookkeeping entries: {join_names([raw.names[i] for i in sorted(dropped)], 8)}."
        )
    if negative := sum(value < 0 for a, b, value in raw.flows if a not in dropped and b not in dropped):
        notes.append(f"Ignored {counted(negative, 'negative value')}: only positive ones are links.")
    positive = [flow for flow in raw.flows if flow[2] > 0]
    flows = [flow for flow in positive if flow[0] not in dropped and flow[1] not in dropped]
    first_eats, reason = raw.first_eats, raw.evidence
    if first_eats is None:
        first_eats, reason = infer_direction(raw.names, positive, dropped, raw.non_living)
    guessed = first_eats is None
    notes.append(
        f"Direction is a guess ({raw.readings[0]}): nothing in the file gives it. "
        "Check who eats whom, and flip if needed."
        if first_eats is None
        else f"Direction ({raw.readings[first_eats]}) was decided by {reason}."
    )
    if flip:
        notes.append(f"Flipped as asked: {raw.readings[not first_eats]}.")
    links = flows if bool(first_eats) != flip else [(b, a, value) for a, b, value in flows]
    if pools := sorted(raw.non_living - dropped):
        kept = [link for link in links if link[0] not in raw.non_living]
        notes.append(
            f"{counted(len(links) - len(kept), 'flow')} into non-living pools "
            f"({join_names([raw.names[i] for i in pools])}) did not count as feeding."
        )
        links = kept
    place = {old: new for new, old in enumerate(i for i in range(len(raw.names)) if i not in dropped)}
    merged: Counter[tuple[int, int]] = Counter()
    for a, b, value in links:
        merged[place[a], place[b]] += value  # type: ignore[assignment]
    limits.check_web(len(place), len(merged))
    if not place:
        raise InvalidInput("No species were found in the file. Check that it holds a link list or a matrix.")
    given = [raw.names[i] for i in place]
    result = [(a, b, float(np.clip(value, 1e-100, 1e100))) for (a, b), value in merged.items()]
    notes += _observations(given, result, len(links) - len(merged), {value for *_, value in links})
    return ImportedWeb(distinct_names(given), result, notes, guessed, raw.columns, raw.chosen)


def _observations(names: list[str], links: list[Link], repeats: int, weights: set[float]) -> list[str]:
    linked = {end for a, b, _ in links if a != b for end in (a, b)}
    lists = {
        "Kept distinct nodes that share a name, and numbered them": [
            n for n, k in Counter(names).items() if k > 1
        ],
        "Kept species with no link to another": [name for i, name in enumerate(names) if i not in linked],
        "Marked as cannibals, which does not enter the model": [names[a] for a, b, _ in links if a == b],
    }
    notes = [f"{what}: {join_names(found)}." for what, found in lists.items() if found]
    if repeats:
        notes.append(f"Merged {counted(repeats, 'repeated link')}, adding up the weights.")
    if len(weights) > 1:
        notes.append("The links have weights. They are used only if you switch weights on.")
    return notes

"""A web as a file gives it, and the decision which way its links run."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.text import words
from motifdash.scenario.edits import Link
from motifdash.webs.foodweb import distinct_names

PREDATOR_WORDS = {
    "predator",
    "predators",
    "pred",
    "consumer",
    "consumers",
    "con",
    "eater",
    "recipient",
    "grazer",
}
PREY_WORDS = {"prey", "preys", "resource", "resources", "res", "food", "donor", "eaten"}
_BOOKKEEPING = re.compile(
    r"(imports?|inputs?|outputs?|exports?|respiration|biomass|(grand|row|col(umn)?)? ?(totals?|sums?)|"
    r"total (diet|consumption|flow|prey|predators|links)|\(?1 ?- ?sum\)?|is ?alive|trophic ?level|tl)[.:]?",
    re.IGNORECASE,
)
_PRODUCER = re.compile(
    r"detrit|alga[el]?\b|alga[e_]|phytopl|\bplants?\b|diatom|periphyton|macrophyte|seagrass|\bkelps?$|\bgrass(es)?$|"
    r"\b[pd]o[mc]\b|organic (matter|material|carbon)|producers?\b|\bleaves\b|litter|cyanobact|seaweed|"
    r"autotroph|vegetation|\bseeds\b|lichens?\b|\bmoss(es)?\b|aceae\b|phyceae|phyta\b|"
    r"^(?!.*(whales|males|scales))[a-z]{2,}ales$",  # botanical families and orders
    re.IGNORECASE,
)
_ONE_WAY = re.compile("import|input|export|output|respiration", re.IGNORECASE)
_FEEDER = re.compile(
    r"feed|eat(er|ing)|vor[eo]|bacteria (in|on)|attached|bug|hopper|fish|crab", re.IGNORECASE
)


def role(header: str) -> str | None:
    """Return ``"predator"`` or ``"prey"`` if a header names exactly one of them."""
    found = set(words(header))
    predator, prey = bool(found & PREDATOR_WORDS), bool(found & PREY_WORDS)
    return None if predator == prey else "predator" if predator else "prey"


def is_bookkeeping(name: str) -> bool:
    return bool(_BOOKKEEPING.fullmatch(name))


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
    # Totals would hide diets that sum to one, but imports are part of those diets.
    totals = {i for i in dropped if not _ONE_WAY.match(raw.names[i])}
    positive = [flow for flow in raw.flows if flow[2] > 0 and flow[0] not in totals and flow[1] not in totals]
    flows = [flow for flow in positive if flow[0] not in dropped and flow[1] not in dropped]
    first_eats, reason = raw.first_eats, raw.evidence
    if first_eats is None:
        first_eats, reason = _by_diets(positive, dropped), "the diets, which sum to 1 or 100"
    if first_eats is None:
        first_eats, reason = _by_diets(flows, dropped), "the diets, which sum to 1 or 100"
    if first_eats is None:
        first_eats, reason = (
            _by_producers(raw, flows),
            "producer-like names, which have no prey this way round",
        )
    if first_eats is None and (ends := _by_bookkeeping(raw.names, positive, dropped)) is not None:
        first_eats, reason = ends, "the imports and respiration, which flow one way only"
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


def _by_diets(flows: list[Link], dropped: set[int]) -> bool | None:
    """Find the side on which the values of nearly every consumer sum to 1 or 100."""
    if all(value == 1 for *_, value in flows):
        return None
    scores = []
    for side in (0, 1):
        sums: dict[float, float] = {}
        for flow in flows:
            if flow[side] not in dropped:
                sums[flow[side]] = sums.get(flow[side], 0) + flow[2]
        totals = np.array(list(sums.values()) or [0])
        scores.append(max(np.mean(np.abs(totals / whole - 1) < 0.03) for whole in (1, 100)))
    return bool(scores[0] > scores[1]) if max(scores) >= 0.7 and abs(scores[0] - scores[1]) >= 0.25 else None


def _by_bookkeeping(names: list[str], flows: list[Link], dropped: set[int]) -> bool | None:
    """Imports only give, and exports and respiration only take."""
    gives = {i: names[i][:2].casefold() in ("im", "in") for i in dropped if _ONE_WAY.match(names[i])}
    votes = {gives[end] == bool(side) for a, b, _ in flows for side, end in ((0, a), (1, b)) if end in gives}
    return votes.pop() if len(votes) == 1 else None


def _by_producers(raw: RawWeb, flows: list[Link]) -> bool | None:
    """Producers have no prey. Pools that receive flows as well as give them say nothing."""
    living = [flow for flow in flows if flow[0] != flow[1] and not raw.non_living & {flow[0], flow[1]}]
    firsts, seconds = ({flow[side] for flow in living} for side in (0, 1))
    likely = {
        i
        for i, name in enumerate(raw.names)
        if _PRODUCER.search(name.replace("_", " ")) and not _FEEDER.search(name)
    }
    as_first, as_second = len(likely & firsts - seconds), len(likely & seconds - firsts)
    return as_second > as_first if max(as_first, as_second) > 2 * min(as_first, as_second) else None

"""A scenario's life stages, and the signs that a web leaves a stage or a meal out."""

import re
from collections import defaultdict

from motifdash.errors import join_names
from motifdash.notes import Remark
from motifdash.scenario.schema import Scenario, Species

# Words of age, and ages such as “0+”, “2-5” or “age 1”. Sizes and bare numbers also tell species apart.
_STAGE_MARK = re.compile(
    r"(?<![a-z])(juv(enile)?s?|adu(lt)?s?|sub-?adults?|larva[el]?|young|yoy|immatures?"
    r"|age[ _-]?\d+\+?)(?![a-z])"
    r"|(?<![\w.])\d{1,2}\+|(?<![\w.])\d{1,2}-\d{1,2}(?![\w.]| ?[cm]m)"
)


def stocks_of(scenario: Scenario) -> list[list[int]]:
    """Return the places of each stock's stages, youngest first. One stage alone is no stock."""
    members = defaultdict(list)
    for place, one in enumerate(scenario.species):
        if one.stock:
            members[one.stock.casefold()].append(place)
    stocks = (sorted(places, key=lambda place: scenario.species[place].stage) for places in members.values())
    return [places for places in stocks if len(places) > 1]


def structure_remarks(scenario: Scenario, *, times_count: bool = False) -> list[Remark]:
    """``times_count`` says whether a stage's own time is in use, as it is with rates that have a unit."""
    return [
        *_unfed(scenario),
        *_unlinked_stages(scenario),
        *_linked_stages(scenario, times_count=times_count),
        *_mixed_stocks(scenario),
    ]


def _eats(species: Species, fed: set[int]) -> bool:
    """``fed`` has the ids of those with prey in the web."""
    return species.id in fed or any(
        map(species.measured.get, ("import", "diet_import", "autotrophy", "photosynthesis"))
    )


def _unfed(scenario: Scenario) -> list[Remark]:
    fed = {predator for predator, *_ in scenario.links}
    names = tuple(one.name for one in scenario.species if one.eater and one.living and not _eats(one, fed))
    if not names:
        return []
    text = (
        f"No food is left for {join_names(names)}, which the model therefore counts as a producer. An animal "
        "would starve: give it a prey or delete it, or press its food away instead of deleting that."
    )
    return [Remark(text, "assumption", names, is_doubt=True)]


def _unlinked_stages(scenario: Scenario) -> list[Remark]:
    alike = defaultdict(list)
    marked = set()
    for one in scenario.species:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", one.name).casefold()
        bare, marks = _STAGE_MARK.subn(" ", spaced)
        # The first of a series of ages is often a bare 0.
        stem = re.sub(r"[\W_]+", "", re.sub(r" 0$", "", bare))
        if stem and one.living and not one.stock:
            alike[stem].append(one.name)
            if marks:
                marked.add(stem)
    stocks = [names for stem, names in alike.items() if stem in marked and len(names) > 1]
    if not stocks:
        return []
    text = (
        "These look like life stages, but are modelled as unrelated species, "
        "so the young can thrive without "
        f"parents: {join_names([' / '.join(names) for names in stocks], 3)}. If they are stages, give them "
        "one stock, in a species table or on the page."
    )
    return [Remark(text, "assumption", tuple(name for names in stocks for name in names), is_doubt=True)]


def _linked_stages(scenario: Scenario, *, times_count: bool) -> list[Remark]:
    stocks = [[scenario.species[place] for place in places] for places in stocks_of(scenario)]
    if not stocks:
        return []
    chains = join_names([" → ".join(one.name for one in stages) for stages in stocks], 3)
    everyone = [one for stages in stocks for one in stages]
    remarks = [Remark(f"Linked as life stages: {chains}.", "assumption", tuple(one.name for one in everyone))]
    if guessed := tuple(one.name for one in everyone if not (times_count and "stage_time" in one.measured)):
        text = f"Guessed the time in the life stage of {join_names(guessed)} as twice its turnover time."
        remarks.append(Remark(text, "guess", guessed))
    return remarks


def _mixed_stocks(scenario: Scenario) -> list[Remark]:
    fed = {predator for predator, *_ in scenario.links}
    odd: list[str] = []
    for places in stocks_of(scenario):
        stages = [scenario.species[place] for place in places]
        if any(one.id in fed for one in stages):
            odd += [one.name for one in stages if not (one.living and _eats(one, fed))]
    if not odd:
        return []
    text = f"A producer or a pool is set as a life stage of an animal: {join_names(odd)}. Check its stock."
    return [Remark(text, "assumption", tuple(odd), is_doubt=True)]

"""Changes to species and links."""

from typing import Any

from motifdash.budgets.measurements import QUANTITIES
from motifdash.errors import InvalidInput
from motifdash.models.parameters import MEANINGS
from motifdash.scenario import edits
from motifdash.scenario.effects import check_balance, check_in_force, why_idle
from motifdash.scenario.schema import Scenario
from motifdash.scenario.stages import stocks_of
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, checked
from motifdash.webs.layout import HEIGHT, WIDTH


def _edited(ask: Ask, scenario: Scenario, **options: Any) -> Outcome:
    left = ask.scenario.rosenzweig is not None and scenario.rosenzweig is None and not scenario.is_pair
    notes = [
        "Rosenzweig–MacArthur describes one predator and one prey, "
        "so this web now uses the generalized model."
    ]
    return {"scenario": scenario, "options": options, "notes": notes if left else []}


@action
def _add(ask: Ask) -> Outcome:
    scenario = edits.add_species(
        ask.scenario, ask.option("x", float, WIDTH), ask.option("y", float, HEIGHT / 2)
    )
    return _edited(ask, scenario, selected=scenario.species[-1].id)


def _stock_of(scenario: Scenario, identity: int) -> list[str]:
    """Say in which order the stages of a species' stock now stand."""
    stocks = ([scenario.species[place] for place in places] for places in stocks_of(scenario))
    return [
        f"Life stages, youngest first: {' → '.join(one.name for one in stages)}."
        for stages in stocks
        if any(one.id == identity for one in stages)
    ]


@action
def _change(ask: Ask) -> Outcome:
    """Set a species' name, its cannibal mark, one of its measurements or one of its pins."""
    species = ask.given("species", int)
    field = ask.given("field", str)
    value = ask.request.options.get("value")
    if field in ("name", "cannibal", "eater"):
        return {"scenario": edits.change_species(ask.scenario, species, **{field: value})}
    if field in ("stock", "stage"):
        value = str(value or "").strip() if field == "stock" else ask.number(value) or 0
        scenario = edits.change_species(ask.scenario, species, **{field: value})
        return {
            "scenario": scenario,
            "notes": _stock_of(scenario, species) or why_idle(ask.scenario, scenario, field),
        }
    number = checked(ask.number(value), float | None, "value")
    change = edits.measure if field in QUANTITIES else edits.pin
    scenario = change(ask.scenario, species, field, number)
    if number is None:
        check_balance(scenario)
        return {"scenario": scenario}
    check_in_force(scenario, species, field)
    return {"scenario": scenario, "notes": why_idle(ask.scenario, scenario, field)}


@action
def _try_lever(ask: Ask) -> Outcome:
    """Pin one parameter, and keep looking at the same group, though another may now lead."""
    species = edits.find(ask.scenario, ask.given("species", int))
    field = ask.given("field", str)
    value = ask.given("value", float)
    scenario = edits.pin(ask.scenario, species.id, field, value)
    note = f"{MEANINGS[field].label} of {species.name} is now pinned at {value:.3g}. Undo (↶) releases it."
    return {"scenario": scenario, "options": {"group": ask.given("group", list[str])}, "notes": [note]}


@action
def _link(ask: Ask) -> Outcome:
    """Add a link, in place of the one in ``instead_of`` if that is given."""
    ends = ask.option("predator", int), ask.option("prey", int)
    if None in ends:
        raise InvalidInput("A link needs a predator and a prey that are in the web. Choose both.")
    old = ask.option("instead_of", tuple[int, int])
    weight = ask.option("weight", float)
    if old and weight is None:
        raise InvalidInput("A link needs a weight. Type one above zero, or delete the link.")
    if old == ends:
        scenario = edits.link(ask.scenario, *ends, weight)
        check_balance(scenario)
        return {"scenario": scenario, "notes": why_idle(ask.scenario, scenario, "weight")}
    if any(link[:2] == ends for link in ask.scenario.links):
        predator, prey = (edits.find(ask.scenario, end).name for end in ends)
        raise InvalidInput(f"{predator} already eats {prey}. Edit that link, or choose another species.")
    if old and ends[0] == ends[1]:
        raise InvalidInput("A link joins two species. For one that eats itself, tick Cannibal under Species.")
    scenario = edits.remove(ask.scenario, links=[old]) if old else ask.scenario
    return _edited(ask, edits.link(scenario, *ends, weight))


@action
def _diet(ask: Ask) -> Outcome:
    predator = ask.given("id", int)
    menu = ask.given("prey", list[int])
    scenario = edits.remove(
        ask.scenario, links=[(a, b) for a, b, _ in ask.scenario.links if a == predator and b not in menu]
    )
    for prey in set(menu) - {b for a, b, _ in scenario.links if a == predator}:
        scenario = edits.link(scenario, predator, prey)
    return _edited(ask, scenario)


@action
def _reverse(ask: Ask) -> Outcome:
    predator, prey = ask.given("link", tuple[int, int])
    return _edited(ask, edits.reverse(ask.scenario, predator, prey), selected_link=[prey, predator])


@action
def _remove(ask: Ask) -> Outcome:
    return _edited(
        ask,
        edits.remove(
            ask.scenario, ask.option("species", list[int], []), ask.option("links", list[tuple[int, int]], [])
        ),
    )


@action
def _tidy(ask: Ask) -> Outcome:
    return {"scenario": edits.tidy(ask.scenario), "fit": True}

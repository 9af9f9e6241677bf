"""Changes to species and links."""

from typing import Any

from motifdash.budgets.measurements import QUANTITIES
from motifdash.errors import InvalidInput
from motifdash.scenario import edits
from motifdash.scenario.measured import checked_budget
from motifdash.scenario.schema import Scenario
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, checked
from motifdash.webs.layout import HEIGHT, WIDTH


def _edited(ask: Ask, scenario: Scenario, **options: Any) -> Outcome:
    left = ask.scenario.rosenzweig is not None and scenario.rosenzweig is None and not scenario.is_pair
    notes = [
        "Rosenzweig–MacArthur describes one predator and one prey, "
        "so this web now uses the generalized model."
    ]
    return {"scenario": scenario, "options": options, "notes": notes * left}


@action
def _add(ask: Ask) -> Outcome:
    scenario = edits.add_species(
        ask.scenario, ask.option("x", float, WIDTH), ask.option("y", float, HEIGHT / 2)
    )
    return _edited(ask, scenario, selected=scenario.species[-1].id)


@action
def _change(ask: Ask) -> Outcome:
    """Set a species' name, its cannibal mark, one of its measurements or one of its pins."""
    species = ask.given("id", int)
    field = ask.given("field", str)
    value = ask.request.options.get("value")
    if field in ("name", "cannibal"):
        return {"scenario": edits.change_species(ask.scenario, species, **{field: value})}
    if field in QUANTITIES:
        return {"scenario": _checked(edits.measure(ask.scenario, species, field, _number(value)))}
    return {"scenario": edits.pin(ask.scenario, species, field, _number(value))}


def _checked(scenario: Scenario) -> Scenario:
    """Refuse a measurement with which the budget cannot be balanced."""
    if scenario.rates == "measured":
        checked_budget(scenario)
    return scenario


def _number(cell: Any) -> float | None:
    text = "" if cell is None else str(cell).strip().replace(",", ".")
    return checked(text, float, "value") if text else None


@action
def _link(ask: Ask) -> Outcome:
    """Add a link, in place of the one in ``instead_of`` if that is given."""
    ends = ask.option("predator", int), ask.option("prey", int)
    if None in ends:
        raise InvalidInput("A link needs a predator and a prey that are in the web. Choose both.")
    old = ask.option("instead_of", tuple[int, int])
    scenario = ask.scenario if old in (None, ends) else edits.remove(ask.scenario, links=[old])
    return _edited(ask, edits.link(scenario, *ends, _number(ask.request.options.get("weight"))))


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

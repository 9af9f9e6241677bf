"""Whether a value that the user entered takes effect. One that cannot is refused; an idle one is named."""

import numpy as np

from motifdash.budgets.measurements import QUANTITIES
from motifdash.errors import InvalidInput, InvalidWeb
from motifdash.models.parameters import SAMPLED
from motifdash.numerics import Floats
from motifdash.scenario.edits import find
from motifdash.scenario.schema import PINS, Scenario
from motifdash.scenario.system import system_of

_WHY_IDLE = {
    "weight": "weights are not in use here, or this is the predator's only prey",
    "abundance": "it is used only where a biomass or a body mass is missing",
    "ee": "it is used only where a biomass or a P/B is missing",
    "stage_time": "it is used only for a life stage, with rates that have a unit of time",
    "stock": "no other species is of this stock. Give its other life stages the same one",
    "stage": "it only orders the life stages of a stock",
    "qb": "it is used only for the consumers of an Ecopath model",
    "sigma": "nothing eats this species",
    "phi": "this species gets all its food from the web",
    "gamma": "this species eats nothing",
    "psi": "this species eats nothing",
    "mu": "all losses of this species are to its predators or to fishing",
    "lambda": "this species eats nothing",
    "dispersal": "there is only one patch",
}


def check_balance(scenario: Scenario) -> None:
    """Refuse measurements with which the budget cannot be balanced."""
    system_of(scenario).budget  # noqa: B018


def check_in_force(scenario: Scenario, identity: int, field: str) -> None:
    """Refuse a species' measurement or pin that the model would replace with a value of its own."""
    species = find(scenario, identity)
    budget = system_of(scenario).budget
    if budget is None:
        return
    if field in (*SAMPLED, "lambda") and not species.living:
        raise InvalidInput(
            f"{species.name} is not alive, so it only follows its supply and its {PINS[field].symbol} is "
            "fixed. Change its biomass, or pin its α."
        )
    if field not in budget.ledger.values:
        return
    used = budget.ledger.values[field][scenario.species.index(species)]
    if np.isfinite(used) and not np.isclose(used, species.measured[field], rtol=1e-9, atol=0):
        raise InvalidInput(
            f"The {QUANTITIES[field].lower()} of {species.name} follows from its biomass and its flows, "
            f"which give {used:.3g}. Change its biomass instead, or pin its α."
        )


def why_idle(before: Scenario, after: Scenario, field: str) -> list[str]:
    """Say so if a change of this ``field`` was stored, and changes no result."""
    if (before.species, before.links) == (after.species, after.links):
        return []
    try:
        pairs = list(zip(_numbers(before), _numbers(after), strict=True))
    except InvalidWeb:  # a half-built web has no results, and the page says what it lacks
        return []
    if not all(np.allclose(old, new, rtol=1e-12, atol=0, equal_nan=True) for old, new in pairs):
        return []
    why = _WHY_IDLE.get(field, "the rates follow from other measurements")
    if field in QUANTITIES and after.rates != "measured":
        why = "the rates are generic"
    if after.rosenzweig:
        why = "Rosenzweig–MacArthur has parameters of its own"
    return [f"Stored, but it changes no result for now: {why}."]


def _numbers(scenario: Scenario) -> list[Floats]:
    """All that results are computed from."""
    system = system_of(scenario)
    space = system.space
    numbers = [
        *(np.asarray(rate, float) for rate in vars(space.rates).values()),
        space.low * space.acts,
        space.high * space.acts,
        space.switching * system.web.consumers,
    ]
    if system.budget:
        numbers += [system.biomass, system.catch]
    if scenario.patches.count > 1:
        numbers.append(system.landscape.rates)
    return numbers

"""A scenario's measurements, and the switch between measured and generic rates."""

import hashlib
from contextlib import suppress
from typing import Any

import numpy as np

from motifdash.budgets.budget import KINDS, Budget, budget_of, kind_of
from motifdash.budgets.ecopath import DIET_ROUNDING
from motifdash.budgets.ledger import row_shares
from motifdash.budgets.link_weights import meaning_if_used
from motifdash.budgets.measurements import Measurements
from motifdash.errors import InvalidInput, join_names
from motifdash.memo import remembered
from motifdash.models.parameters import MEASURED_RANGES, PAPER_RANGES
from motifdash.numerics import Floats
from motifdash.scenario.schema import RateChoice, Scenario
from motifdash.webs.foodweb import FoodWeb, trophic_levels

DEFAULT_RANGES = {"generic": PAPER_RANGES, "measured": MEASURED_RANGES}
NO_RATES = (
    "This web has no measurements that fix rates. Add a species table with body masses or production / "
    "biomass, or biomasses together with flows; or use the generic rates."
)
NO_UNIT = "relative unit of time"
FILE_UNIT = "time unit of the file"
_TOO_FAR = 0.05  # from 1, for the sum of a diet


def web_of(scenario: Scenario) -> FoodWeb:
    place = {species.id: i for i, species in enumerate(scenario.species)}
    links = ((place[a], place[b], weight if scenario.use_weights else 1.0) for a, b, weight in scenario.links)
    return FoodWeb.from_links(scenario.names, links)


def drawn_web(scenario: Scenario) -> FoodWeb:
    """The web with its diets, wherever they are known."""
    weighted = scenario.use_weights or scenario.budget.weights is not None
    return web_of(scenario.model_copy(update={"use_weights": weighted}))


def levels_of(scenario: Scenario) -> Floats:
    """Return trophic levels: from the flows where flows or diets were given, else from the links.

    As in Ecopath, cannibalism counts, pools are at 1, and what a mixotroph makes itself is at level 0.
    """
    budget = None
    if any(one.measured for one in scenario.species):
        with suppress(InvalidInput):  # a budget that does not balance has no flows
            budget = solved_budget(scenario)
    from_links = trophic_levels(drawn_web(scenario))
    if budget is None or budget.flows is None or budget.ledger.measured.meaning not in ("flows", "diets"):
        return from_links
    eaten = 1 - budget.ledger.measured.own_food
    diet = row_shares(budget.flows.flows) * (budget.rates.living * eaten)[:, None]
    return np.asarray(np.linalg.solve(np.eye(len(diet)) - diet, np.ones(len(diet))), float)


def measurements_of(scenario: Scenario) -> Measurements:
    species = scenario.species
    place = {one.id: i for i, one in enumerate(species)}
    weights, supply, fate = np.zeros((3, len(species), len(species)))
    for predator, prey, weight in scenario.links:
        weights[place[predator], place[prey]] = weight
    living = np.array([one.living for one in species], bool) | weights.any(axis=1)
    meaning = scenario.budget.weights or meaning_if_used(scenario.links, used=scenario.use_weights)
    self_eaters = np.array([one.cannibal for one in species], bool) & living & ~weights.any(axis=1)
    for i, one in enumerate(species):
        if one.cannibal and weights[i].any():
            weights[i, i] = one.measured.get("cannibalism", 1)
    for pool, donor, amount, share in scenario.budget.supply:
        if not living[place[pool]]:
            supply[place[pool], place[donor]] = amount
            fate[place[pool], place[donor]] = share
    given = {fact for one in species for fact in one.measured}
    facts = {fact: np.array([one.measured.get(fact, np.nan) for one in species]) for fact in given}
    # As in Ecopath, a life stage's accumulation belongs to its stock's growth curve, and not to its balance.
    for fact in given & {"accumulation", "accumulation_rate"}:
        facts[fact][[bool(one.stock) for one in species]] = np.nan
    unit = scenario.budget.biomass_unit
    return Measurements(web_of(scenario), living, facts, weights, meaning, supply, fate, self_eaters, unit)


def basis(scenario: Scenario) -> str | None:
    """Say what measured rates would rest on, if the scenario allows any."""
    kind = kind_of(measurements_of(scenario)) if any(one.measured for one in scenario.species) else None
    return kind and KINDS[kind]


def is_flow_network(scenario: Scenario) -> bool:
    """Whether it has flows and biomasses, and no fault that forbids their rates."""
    return not scenario.budget.faults and basis(scenario) == KINDS["network"]


def estimated_from_masses(scenario: Scenario) -> bool:
    """Whether its rates, if they are used, are estimates and no measurements."""
    return basis(scenario) in (KINDS["metabolic"], KINDS["mass"])


def solved_budget(scenario: Scenario) -> Budget:
    """Derive the measured rates, or refuse with the group and the remedy.

    All scenarios with the same measurements share the answer, so its remarks may use other names.
    """
    if scenario.budget.faults:
        raise InvalidInput(scenario.budget.faults[0])
    return remembered(_measurements_key(scenario), lambda: _solve(scenario), _size)


def named_budget(scenario: Scenario) -> Budget:
    """The same, with remarks in this scenario's own names."""
    budget = solved_budget(scenario)
    if budget.ledger.measured.web.names == scenario.names:
        return budget
    return remembered((_measurements_key(scenario), scenario.names), lambda: _solve(scenario), _size)


def _measurements_key(scenario: Scenario) -> tuple[str, str]:
    groups = [(one.id, one.cannibal, one.living, bool(one.stock), one.measured) for one in scenario.species]
    settings = scenario.budget.model_dump_json(exclude={"error"})
    text = f"{groups}{scenario.links}{scenario.use_weights}{settings}"
    return "budget", hashlib.sha256(text.encode()).hexdigest()


def _size(budget: Budget) -> int:
    return 12 * budget.rates.diet.nbytes  # it holds about a dozen such matrices


def _solve(scenario: Scenario) -> Budget:
    budget = budget_of(measurements_of(scenario))
    if budget is None:
        raise InvalidInput(NO_RATES)
    if scenario.budget.weights == "diets" and not scenario.budget.edited:
        _check_diets(budget)
    return budget


def _check_diets(budget: Budget) -> None:
    """Diets are rescaled to sum to 1. One that is far from it is more likely a slip than a rounding.

    Ecopath's flows are those shares, so there it is refused. Field diets often leave food unidentified.
    """
    measured = budget.ledger.measured
    inside = measured.weights.sum(axis=1)
    consumers = measured.web.consumers
    if not consumers.any():
        return
    whole = 100 if np.median(inside[consumers]) > 10 else 1
    total = inside / whole + measured.amount("diet_import")
    expected = np.where(measured.own_food > 0, np.clip(total, 0, 1), 1)
    off = np.abs(total - expected) * consumers

    def listed(limit: float) -> str:
        return join_names(
            [f"{measured.web.names[i]} ({total[i] * whole:.3g})" for i in np.flatnonzero(off > limit)]
        )

    if listed(_TOO_FAR):
        fault = (
            f"The diet does not sum to {whole} for {listed(_TOO_FAR)}. Correct those shares, or put the food "
            "from outside the web in a row called Import."
        )
        if budget.kind == "ecopath":
            raise InvalidInput(fault)
        budget.ledger.doubt("balance", f"{fault} Until then they are rescaled.", off > _TOO_FAR)
    elif listed(DIET_ROUNDING):
        rescaled = f"Rescaled the diet of {listed(DIET_ROUNDING)} to sum to {whole}."
        budget.ledger.note("balance", rescaled, off > DIET_ROUNDING)


def with_rates(scenario: Scenario, rates: RateChoice) -> Scenario:
    """Switch the rates. Ranges and a transect that the user did not choose follow."""
    changes: dict[str, Any] = {"rates": rates}
    if rates == scenario.rates:
        return scenario
    if scenario.ranges == DEFAULT_RANGES[scenario.rates]:
        changes["ranges"] = DEFAULT_RANGES.get(rates)
    if rates == "measured":
        solved_budget(scenario)
        changes |= {"rosenzweig": None} | ({"transect": {}} if scenario.rosenzweig else {})
    elif rates == "generic":
        changes["norm"] = "relative"  # generic rates know no biomass
    else:
        raise InvalidInput(f"There are no “{str(rates)[:40]}” rates. Choose measured or generic.")
    return scenario.changed(**changes)


def has_equal_turnover(scenario: Scenario) -> bool:
    """Whether every species' α is pinned at one and the same value."""
    pinned = {one.pins.get("alpha") for one in scenario.species}
    return len(pinned) == 1 and None not in pinned


def time_unit(scenario: Scenario, budget: Budget | None) -> str:
    """Return what rates are per: "year", "day", or a phrase where the unit has no name."""
    if budget is None or budget.is_relative or has_equal_turnover(scenario):
        return NO_UNIT
    return scenario.budget.time_unit or ("year" if budget.kind == "ecopath" else FILE_UNIT)

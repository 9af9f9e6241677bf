"""Budgets that cannot be. Each check names the group, and none changes a value."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger
from motifdash.budgets.measurements import Measurements
from motifdash.errors import join_names
from motifdash.numerics import Floats

ROUNDING = 1.005  # published tables have three digits, which cannot push a ratio further past 1
_OVERDRAWN = 1.05  # modellers leave an ecotrophic efficiency a little over 1; beyond this it is a fault
_GROWING = 0.05  # of the production: a smaller surplus is within the error of any P/B
_ROUND_OFF = 1e-9
_SAME_BIOMASS = 0.1  # in logarithms: what rounding three numbers to two digits can add up to
_FEWEST_ALIKE = 3  # biomasses, since two may be equal by chance
_IMBALANCE = 1.1  # published flow networks balance to within a tenth of a compartment's throughput


def check_budget(ledger: Ledger, flows: Flows | None, kind: str) -> None:
    """Record what is impossible, as warnings, and what is only unsteady, as notes."""
    if flows is None:
        return
    _check_placeholders(ledger)
    _check_biomass_unit(ledger)
    _check_self_eaters(ledger)
    _check_production(ledger, flows)
    if kind == "network":
        _check_throughput(ledger, flows)
    if kind == "ecopath":
        _check_growth(ledger)


def _check_placeholders(ledger: Ledger) -> None:
    measured = ledger.measured
    given = measured["biomass"] > 0
    if np.count_nonzero(given & measured.living) >= _FEWEST_ALIKE:
        given &= measured.living  # a pool's may be real beside them
    biomass = measured["biomass"][given]
    if len(biomass) >= _FEWEST_ALIKE and np.ptp(biomass) == 0:
        ledger.doubt(
            "guess",
            f"The biomass of {join_names(measured.named(given), 4)} is {biomass[0]:g} for each, which looks "
            "like a placeholder. The rates then mean little: enter real biomasses, or use generic rates.",
            given,
        )


def _check_biomass_unit(ledger: Ledger) -> None:
    """Say what was concluded where a biomass is not its group's body mass × abundance."""
    measured = ledger.measured
    unit = measured.biomass_unit
    ratios = measured.biomass_ratios
    off = np.abs(np.log(ratios / unit))
    converted = np.isnan(measured.positive("biomass")) & (measured.positive("abundance") > 0)
    if converted.any() and abs(np.log(unit)) > _SAME_BIOMASS:
        agreeing = off <= _SAME_BIOMASS
        # One group cannot tell another unit from a slip.
        sure = agreeing.sum() >= max(2, np.isfinite(ratios).sum() / 2)
        ledger.note(
            "unit",
            f"The biomass of {join_names(measured.named(np.isfinite(ratios)), 3)} is about {unit:.3g} times "
            "body mass × abundance. That was taken for another unit, and the biomass of "
            f"{join_names(measured.named(converted), 3)} was converted to it. If it is none, give those "
            "biomasses too.",
            converted,
            is_doubt=not sure,
        )
    if (off > _SAME_BIOMASS).any():
        ledger.note(
            "unit",
            "The biomass is not what body mass × abundance gives for "
            f"{_listed(measured, off > _SAME_BIOMASS, ratios / unit, 'times')}. The biomass was used.",
            off > _SAME_BIOMASS,
        )


def _check_self_eaters(ledger: Ledger) -> None:
    measured = ledger.measured
    fed = measured.amount("import") + measured.amount("diet_import") + measured.own_food > 0
    # In a bare list of links, a plant's link to itself is a common way of saying that it limits itself.
    starving = measured.self_eaters & ~fed & (measured.meaning is not None or measured.amount("qb") > 0)
    if starving.any():
        ledger.doubt(
            "balance",
            f"Eats only itself: {join_names(measured.named(starving))}. Nothing can live so, and it was "
            "taken for a producer. Add its other prey, or check its diet column.",
            starving,
        )


def _check_production(ledger: Ledger, flows: Flows) -> None:
    """What is eaten, caught or leaves cannot exceed what is produced, unless the stock declines."""
    measured = ledger.measured
    sigma = flows.flows[measured.living].sum(axis=0) / flows.production
    used = sigma + measured.removed(flows.biomass) / flows.production
    overdrawn = used > _OVERDRAWN
    if overdrawn.any():
        ledger.doubt(
            "balance",
            f"More is eaten or caught than is produced: {_listed(measured, overdrawn, used, 'times')}. The "
            "web cannot be at a steady state there. Check that production, the diets and the catch.",
            overdrawn,
        )


def check_inflows(ledger: Ledger, flows: Flows, inflow: Floats) -> None:
    """Say where a stock is taken for steady though it is not. ``inflow`` is ι."""
    measured = ledger.measured
    assumed = inflow - measured.amount("immigration") / flows.production
    if (held := assumed > _ROUND_OFF).any():
        ledger.note(
            "assumption",
            "These stocks would decline, so a constant inflow is assumed to hold them steady: "
            f"{_listed(measured, held, assumed, 'of its production')}. They cannot die out in a press.",
            held,
            is_doubt=bool(assumed.max() > ROUNDING - 1),
        )
    growth = measured.accumulating(flows.biomass) / flows.production * measured.living
    if (growing := growth > _GROWING).any():
        ledger.doubt(
            "assumption",
            f"These stocks are growing, but are taken for steady, with the surplus among their losses: "
            f"{_listed(measured, growing, growth, 'of its production')}.",
            growing,
        )


def _check_throughput(ledger: Ledger, flows: Flows) -> None:
    """Producers whose uptake is not listed have no inflow, and cannot be checked."""
    measured = ledger.measured
    taken = flows.flows.sum(axis=1) + flows.outside
    stated = measured.amount("pb") * np.nan_to_num(measured.biomass)
    passed_on = np.maximum(flows.flows.sum(axis=0) + measured.amount("export"), stated)
    given = passed_on + measured.amount("respiration")
    from_nothing = (taken > 0) & (given > _IMBALANCE * taken)
    if from_nothing.any():
        names = [
            f"{measured.web.names[i]} (in {taken[i]:.5g}, out {given[i]:.5g})"
            for i in np.flatnonzero(from_nothing)
        ]
        ledger.doubt(
            "balance",
            f"More flows out than in: {join_names(names)}. The outflows were used. Check those flows, their "
            "units, and whether an import is missing.",
            from_nothing,
        )
    unspent = taken > _IMBALANCE * given
    if measured.has("respiration") and unspent.any():
        ledger.note(
            "balance",
            f"Inflow and outflow differ by over {_IMBALANCE - 1:.0%} for "
            f"{join_names(measured.named(unspent))}, so the web is not at a steady state there.",
            unspent,
        )


def _check_growth(ledger: Ledger) -> None:
    """An animal cannot produce more than it eats, nor more than it digests."""
    measured = ledger.measured
    ratio = ledger.values["pb"] / ledger.values["qb"]
    animals = measured.web.consumers & (measured.own_food == 0) & ~ledger.guessed("pb", "qb")
    above_intake = animals & (ratio > ROUNDING)
    if above_intake.any():
        ledger.doubt(
            "balance",
            f"P/B is above Q/B for {_listed(measured, above_intake, ratio, 'times')}, but nothing produces "
            "more than it eats. Check whether the two columns are swapped, or differ in their unit of time.",
            above_intake,
        )
    breathless = animals & ~above_intake & (ratio + measured.amount("unassimilated") > _OVERDRAWN)
    if breathless.any():
        ledger.doubt(
            "balance",
            f"More goes out than in for {join_names(measured.named(breathless))}: production and undigested "
            "food exceed what is eaten. Lower the P/B or the unassimilated share, or raise the Q/B.",
            breathless,
        )


def _listed(measured: Measurements, who: np.ndarray, values: np.ndarray, unit: str) -> str:
    return join_names([f"{measured.web.names[i]} ({values[i]:.3g} {unit})" for i in np.flatnonzero(who)])

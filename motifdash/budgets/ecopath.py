"""The budget of an Ecopath model (Christensen & Walters 2004), balanced as Rpath does (Lucey et al. 2020)."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger, diets, solve_balance
from motifdash.budgets.measurements import Measurements
from motifdash.errors import join_names
from motifdash.numerics import Floats

_UNASSIMILATED = 0.2  # Ecopath's default
DIET_ROUNDING = 0.005  # how far from 1 shares of two or three digits can sum
POOL_TURNOVER = 0.5  # the P/B that Rpath gives a pool with no biomass, and then writes into its tables


def ecopath_flows(ledger: Ledger) -> Flows:
    """``F = diet × QB × B``. What is missing of B, P/B and Q/B follows from P/Q, or from the balance::

        B · PB · EE = predation + landings + discards + accumulation + emigration − immigration

    In Rpath a mixotroph takes only part of its Q/B from the web. In Ecopath it takes all that its diet says,
    and makes its own food besides.
    """
    measured = ledger.measured
    imported = np.minimum(measured.amount("diet_import"), 1)
    eats = measured.living & (measured.weights.any(axis=1) | (imported > 0))
    pb, qb, ratio = (measured.positive(fact) for fact in ("pb", "qb", "pq"))
    pb = np.where(pb > 0, pb, qb * ratio)
    qb = np.nan_to_num(ledger.complete("qb", np.where(qb > 0, qb, pb / ratio), needed=eats)) * eats
    biomass = measured.biomass.copy()
    if measured.meaning in (None, "preferences"):
        biomass = ledger.complete("biomass", biomass)
        ledger.note("assumption", "The links carry no diet shares, so diets follow the biomass of the prey.")
    from_the_web = (1 - imported) * (1 - measured.amount("autotrophy"))
    diet = _shares(measured, diets(measured, biomass) * from_the_web[:, None])
    eaten = diet * qb[:, None]  # for each unit of the consumer's biomass
    biomass, pb = _balanced(ledger, biomass, pb, eaten)

    standing = np.where(measured.living, biomass, 0)
    flows = eaten * standing[:, None]
    wasted = np.where(np.isnan(measured["unassimilated"]), _UNASSIMILATED, measured["unassimilated"])
    unused = np.nan_to_num(pb) * standing - flows.sum(axis=0) - measured.removed(standing)
    imports = measured.amount("import") * ~measured.living
    supply = _supply(ledger, np.maximum(unused + wasted * qb * standing, 0), imports - flows.sum(axis=0))
    imports = imports + _missing_inflow(ledger, supply.sum(axis=1) + imports, flows.sum(axis=0))
    biomass, pb = _with_pools(ledger, biomass, pb, inflow=supply.sum(axis=1) + imports)
    outside = (1 - from_the_web) * qb * standing
    made = measured.amount("photosynthesis")
    outside += made / (1 - made) * (flows.sum(axis=1) + outside)
    return Flows(biomass, pb * biomass, flows + supply, outside + imports)


def _shares(measured: Measurements, rescaled: Floats) -> Floats:
    """Keep a diet as written where it is off by a rounding only, as Ecopath and Rpath do."""
    written = measured.weights * (1 - measured.amount("autotrophy"))[:, None]
    off = np.abs(written.sum(axis=1) - rescaled.sum(axis=1))
    as_written = (off <= DIET_ROUNDING) | (measured.amount("photosynthesis") > 0)
    return np.where(as_written[:, None] & (measured.meaning == "diets"), written, rescaled)


def _missing_inflow(ledger: Ledger, inflow: Floats, eaten: Floats) -> Floats:
    """A pool that is eaten must be fed. If nothing else is known of it, it gets what it gives."""
    measured = ledger.measured
    unfed = ~measured.living & (inflow == 0) & (eaten > 0) & ~(measured.biomass * measured["pb"] > 0)
    if unfed.any():
        ledger.doubt(
            "guess",
            f"Nothing flows into {join_names(measured.named(unfed))}, "
            "so what is eaten there was taken to come "
            "from outside. Check the detritus fates.",
            unfed,
        )
    return eaten * unfed


def _balanced(ledger: Ledger, biomass: Floats, pb: Floats, eaten: Floats) -> tuple[Floats, Floats]:
    """Solve for the P/B and the biomasses of living groups that are missing."""
    measured = ledger.measured
    living = measured.living
    efficiency = measured.positive("ee")
    demand = np.nan_to_num(biomass) @ eaten + measured.removed(biomass)
    pb = ledger.complete(
        "pb", np.where((pb > 0) | ~living, pb, demand / (biomass * efficiency)), needed=living
    )
    unknown = living & np.isnan(biomass) & (efficiency > 0)
    if (unsolvable := living & np.isnan(biomass) & ~unknown).any():
        biomass = ledger.complete("biomass", biomass, needed=unsolvable)
    if unknown.any():
        biomass[unknown] = solve_balance(
            np.diag((pb * efficiency - measured.removal_rate)[unknown]) - eaten[np.ix_(unknown, unknown)].T,
            (np.nan_to_num(biomass) @ eaten + measured.removed(biomass))[unknown],
            measured.named(unknown),
            "Give their biomass, raise their P/B or ecotrophic efficiency, or lower those diet shares.",
        )
    return ledger.complete("biomass", biomass, needed=living), pb


def _supply(ledger: Ledger, dead: Floats, net_import: Floats) -> Floats:
    """Return the flows into pools. What is left uneaten in one pool may pass on to another."""
    measured = ledger.measured
    fate = _fate(ledger)
    left = dead * measured.living
    for _ in range(int((~measured.living).sum()) + 1):  # enough to pass down the longest chain of pools
        supply = fate * left + measured.supply
        left = np.where(measured.living, dead, np.maximum(supply.sum(axis=1) + net_import, 0))
    return supply


def _with_pools(ledger: Ledger, biomass: Floats, pb: Floats, inflow: Floats) -> tuple[Floats, Floats]:
    """A pool's production is its inflow, so its biomass gives its P/B, or its P/B its biomass."""
    measured = ledger.measured
    unweighed = ~measured.living & ~(biomass > 0) & (inflow > 0)
    pb = np.where(unweighed & np.isnan(pb), POOL_TURNOVER, pb)
    by_default = unweighed & (pb == POOL_TURNOVER)
    biomass = ledger.complete("biomass", np.where(biomass > 0, biomass, inflow / pb))
    pb = ledger.complete("pb", np.where(measured.living | unweighed | (inflow == 0), pb, inflow / biomass))
    if by_default.any():
        ledger.mark("pb", by_default, "default")
        ledger.note(
            "guess",
            f"No biomass is given for {join_names(measured.named(by_default))}. It follows from a P/B of "
            f"{POOL_TURNOVER:g}, which is Rpath's default and no measurement.",
            by_default,
            is_doubt=not (measured["pb"] > 0)[by_default].all(),
        )
    return biomass, pb


def _fate(ledger: Ledger) -> Floats:
    """Without a table of fates, dead matter goes to the pools in proportion to how much they are eaten."""
    measured = ledger.measured
    pools = ~measured.living
    if measured.fate.any() or not pools.any():
        return measured.fate * ~np.eye(len(pools), dtype=bool)
    if pools.sum() > 1:
        ledger.note(
            "guess",
            f"No detritus fates were given, so dead matter is shared among "
            f"{join_names(measured.named(pools))} by their weight in the diets. Add the Detritus fate table.",
            pools,
        )
    demand = pools * (measured.weights.sum(axis=0) + 1e-12)
    return np.outer(demand / demand.sum(), measured.living)

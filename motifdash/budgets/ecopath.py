"""The budget of an Ecopath model (Christensen & Walters 2004), balanced as Rpath does (Lucey et al. 2020)."""

import numpy as np

from motifdash.budgets.measurements import Measurements
from motifdash.budgets.provenance import Flows, Provenance, diets, solve_balance
from motifdash.errors import join_names
from motifdash.numerics import Floats

_UNASSIMILATED = 0.2  # Ecopath's default
DIET_ROUNDING = 0.005  # how far from 1 shares of two or three digits can sum
POOL_TURNOVER = 0.5  # the P/B that Rpath gives a pool with no biomass, and then writes into its tables


def ecopath_flows(provenance: Provenance) -> Flows:
    """``F = diet × QB × B``. What is missing of B, P/B and Q/B follows from P/Q, or from the balance::

        B · PB · EE = predation + landings + discards + accumulation + emigration − immigration

    A mixotroph takes only part of its intake from the web.
    """
    measured = provenance.measured
    imported = np.minimum(measured.amount("diet_import"), 1)
    eats = measured.living & (measured.weights.any(axis=1) | (imported > 0))
    pb, qb, ratio = (measured.positive(fact) for fact in ("pb", "qb", "pq"))
    pb = np.where(pb > 0, pb, qb * ratio)
    qb = np.nan_to_num(provenance.complete("qb", np.where(qb > 0, qb, pb / ratio), needed=eats)) * eats
    biomass = measured.biomass.copy()
    if measured.meaning in (None, "preferences"):
        biomass = provenance.complete("biomass", biomass)
        provenance.notes.append("The links carry no diet shares, so diets follow the biomass of the prey.")
    from_the_web = (1 - imported) * (1 - measured.amount("autotrophy"))
    diet = _shares(measured, diets(measured, biomass) * from_the_web[:, None])
    eaten = diet * qb[:, None]  # for each unit of the consumer's biomass
    biomass, pb = _balanced(provenance, biomass, pb, eaten)

    standing = np.where(measured.living, biomass, 0)
    flows = eaten * standing[:, None]
    wasted = np.where(np.isnan(measured["unassimilated"]), _UNASSIMILATED, measured["unassimilated"])
    unused = np.nan_to_num(pb) * standing - flows.sum(axis=0) - measured.removed(standing)
    imports = measured.amount("import") * ~measured.living
    supply = _supply(provenance, np.maximum(unused + wasted * qb * standing, 0), imports - flows.sum(axis=0))
    imports = imports + _missing_inflow(provenance, supply.sum(axis=1) + imports, flows.sum(axis=0))
    biomass, pb = _with_pools(provenance, biomass, pb, inflow=supply.sum(axis=1) + imports)
    return Flows(biomass, pb * biomass, flows + supply, (1 - from_the_web) * qb * standing + imports)


def _shares(measured: Measurements, rescaled: Floats) -> Floats:
    """Keep a diet as written where it is off by a rounding only, as Ecopath and Rpath do."""
    written = measured.weights * (1 - measured.amount("autotrophy"))[:, None]
    off = np.abs(written.sum(axis=1) - rescaled.sum(axis=1))
    return np.where((off <= DIET_ROUNDING)[:, None] & (measured.meaning == "diets"), written, rescaled)


def _missing_inflow(provenance: Provenance, inflow: Floats, eaten: Floats) -> Floats:
    """A pool that is eaten must be fed. If nothing else is known of it, it gets what it gives."""
    measured = provenance.measured
    unfed = ~measured.living & (inflow == 0) & (eaten > 0) & ~(measured.biomass * measured["pb"] > 0)
    if unfed.any():
        provenance.warnings.append(
            f"Nothing flows into {join_names(measured.named(unfed))}, "
            "so what is eaten there was taken to come "
            "from outside. Check the detritus fates."
        )
    return eaten * unfed


def _balanced(provenance: Provenance, biomass: Floats, pb: Floats, eaten: Floats) -> tuple[Floats, Floats]:
    """Solve for the P/B and the biomasses of living groups that are missing."""
    measured = provenance.measured
    living = measured.living
    efficiency = measured.positive("ee")
    demand = np.nan_to_num(biomass) @ eaten + measured.removed(biomass)
    pb = provenance.complete(
        "pb", np.where((pb > 0) | ~living, pb, demand / (biomass * efficiency)), needed=living
    )
    unknown = living & np.isnan(biomass) & (efficiency > 0)
    if (unsolvable := living & np.isnan(biomass) & ~unknown).any():
        biomass = provenance.complete("biomass", biomass, needed=unsolvable)
    if unknown.any():
        biomass[unknown] = solve_balance(
            np.diag((pb * efficiency - measured.removal_rate)[unknown]) - eaten[np.ix_(unknown, unknown)].T,
            (np.nan_to_num(biomass) @ eaten + measured.removed(biomass))[unknown],
            measured.named(unknown),
            "Give their biomass, raise their P/B or ecotrophic efficiency, or lower those diet shares.",
        )
    return provenance.complete("biomass", biomass, needed=living), pb


def _supply(provenance: Provenance, dead: Floats, net_import: Floats) -> Floats:
    """Return the flows into pools. What is left uneaten in one pool may pass on to another."""
    measured = provenance.measured
    fate = _fate(provenance)
    left = dead * measured.living
    for _ in range(int((~measured.living).sum()) + 1):  # enough to pass down the longest chain of pools
        supply = fate * left + measured.supply
        left = np.where(measured.living, dead, np.maximum(supply.sum(axis=1) + net_import, 0))
    return supply


def _with_pools(provenance: Provenance, biomass: Floats, pb: Floats, inflow: Floats) -> tuple[Floats, Floats]:
    """A pool's production is its inflow, so its biomass gives its P/B, or its P/B its biomass."""
    measured = provenance.measured
    unweighed = ~measured.living & ~(biomass > 0) & (inflow > 0)
    pb = np.where(unweighed & np.isnan(pb), POOL_TURNOVER, pb)
    by_default = unweighed & (pb == POOL_TURNOVER)
    biomass = provenance.complete("biomass", np.where(biomass > 0, biomass, inflow / pb))
    pb = provenance.complete(
        "pb", np.where(measured.living | unweighed | (inflow == 0), pb, inflow / biomass)
    )
    if by_default.any():
        provenance.mark("pb", by_default, "default")
        said = provenance.notes if (measured["pb"] > 0)[by_default].all() else provenance.warnings
        said.append(
            f"No biomass is given for {join_names(measured.named(by_default))}. It follows from a P/B of "
            f"{POOL_TURNOVER:g}, which is Rpath's default and no measurement."
        )
    return biomass, pb


def _fate(provenance: Provenance) -> Floats:
    """Without a table of fates, dead matter goes to the pools in proportion to how much they are eaten."""
    measured = provenance.measured
    pools = ~measured.living
    if measured.fate.any() or not pools.any():
        return measured.fate * ~np.eye(len(pools), dtype=bool)
    if pools.sum() > 1:
        provenance.notes.append(
            f"No detritus fates were given, so dead matter is shared among "
            f"{join_names(measured.named(pools))} by their weight in the diets. Add the Detritus fate table."
        )
    demand = pools * (measured.weights.sum(axis=0) + 1e-12)
    return np.outer(demand / demand.sum(), measured.living)

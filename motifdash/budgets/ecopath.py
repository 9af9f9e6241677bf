"""The budget of an Ecopath model (Christensen & Walters 2004), balanced as Rpath does (Lucey et al. 2020)."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger, diets, solve_balance
from motifdash.errors import join_names
from motifdash.numerics import Floats

_UNASSIMILATED = 0.2  # Ecopath's default
POOL_TURNOVER = 0.5  # the P/B that Rpath gives a pool with no biomass, and then writes into its tables


def ecopath_flows(ledger: Ledger) -> Flows:
    """``F = diet × QB × B``. A missing biomass solves ``B·PB·EE = predation + catch + accumulation``."""
    measured = ledger.measured
    living, imported = measured.living, np.minimum(measured.amount("diet_import"), 1)
    eats = living & (measured.weights.any(axis=1) | (imported > 0))
    pb, qb, ratio = (measured.positive(fact) for fact in ("pb", "qb", "pq"))
    pb, qb = np.where(pb > 0, pb, qb * ratio), np.where(qb > 0, qb, pb / ratio)
    qb = np.nan_to_num(ledger.complete("qb", qb, eats)) * eats
    caught = measured.caught
    removed = measured.removed(measured.biomass)

    biomass, used = measured.biomass.copy(), measured.positive("ee")
    if measured.meaning is None:
        biomass = ledger.complete("biomass", biomass)
        ledger.notes.append("The links carry no diet shares, so diets follow the biomass of the prey.")
    eaten = diets(measured, biomass) * ((1 - imported) * qb)[:, None]  # for each unit of the consumer
    # Ecopath finds a missing P/B from the balance too.
    pb = np.where((pb > 0) | ~living, pb, (np.nan_to_num(biomass) @ eaten + removed) / (biomass * used))
    pb = ledger.complete("pb", pb, living)
    unknown = living & np.isnan(biomass) & (used > 0)
    if (unsolvable := living & np.isnan(biomass) & ~unknown).any():
        biomass = ledger.complete("biomass", biomass, unsolvable)
    if unknown.any():
        biomass[unknown] = solve_balance(
            np.diag((pb * used)[unknown]) - eaten[np.ix_(unknown, unknown)].T,
            (np.nan_to_num(biomass) @ eaten + removed)[unknown],
            measured.named(unknown),
            "Give their biomass, raise their P/B or ecotrophic efficiency, or lower those diet shares.",
        )
    biomass = ledger.complete("biomass", biomass, living)

    standing = np.where(living, biomass, 0)
    flows, production = eaten * standing[:, None], np.where(living, pb * standing, 0)
    wasted = np.where(np.isnan(measured["unassimilated"]), _UNASSIMILATED, measured["unassimilated"])
    dead = np.maximum(production - flows.sum(axis=0) - caught + wasted * qb * standing, 0) * living
    fate, imports = _fate(ledger), measured.amount("import") * ~living
    for _ in range(int((~living).sum()) + 1):  # what is left in one pool may pass on to another
        supply = fate * dead + measured.supply
        inflow = supply.sum(axis=1) + imports
        dead = np.where(living, dead, np.maximum(inflow - flows.sum(axis=0), 0))
    unweighed = ~living & ~(biomass > 0) & (inflow > 0)
    pb = np.where(unweighed & np.isnan(pb), POOL_TURNOVER, pb)
    by_default = unweighed & (pb == POOL_TURNOVER)
    biomass = ledger.complete("biomass", np.where(biomass > 0, biomass, inflow / pb))
    pb = ledger.complete("pb", np.where(living | unweighed | (inflow == 0), pb, inflow / biomass))
    if by_default.any():
        ledger.mark("pb", by_default, "default")
        ledger.notes.append(
            f"No biomass is given for {join_names(measured.named(by_default))}. It follows from a P/B of "
            f"{POOL_TURNOVER:g}, which is Rpath's default and no measurement."
        )

    own = np.minimum(measured.amount("autotrophy"), 1 - 1e-12)
    outside = (imported + own / (1 - own)) * qb * standing + imports
    return Flows(biomass, pb * biomass, flows + supply, outside)


def _fate(ledger: Ledger) -> Floats:
    """Without a table of fates, dead matter goes to the pools in proportion to how much they are eaten."""
    measured = ledger.measured
    pools = ~measured.living
    if measured.fate.any() or not pools.any():
        return measured.fate * ~np.eye(len(pools), dtype=bool)
    if pools.sum() > 1:
        ledger.notes.append(
            f"No detritus fates were given, so dead matter is shared among "
            f"{join_names(measured.named(pools))} by their weight in the diets. Add the Detritus fate table."
        )
    demand = pools * (measured.weights.sum(axis=0) + 1e-12)
    return np.outer(demand / demand.sum(), measured.living)

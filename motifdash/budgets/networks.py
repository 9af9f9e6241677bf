"""The budget of a flow network, in which every flow was measured (Ulanowicz 2004)."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger
from motifdash.errors import join_names

_IMBALANCE = 0.1  # of a compartment's throughput


def network_flows(ledger: Ledger) -> Flows:
    """Production is all outflow to compartments, plus exports. Respiration is no part of it."""
    measured = ledger.measured
    flows, imports = measured.weights + measured.supply, measured.amount("import")
    biomass = ledger.complete("biomass", measured.biomass)
    production = flows.sum(axis=0) + measured.amount("export")
    # Without exports or pools the flows omit all deaths but predation, and a stated P/B is the better.
    whole = measured.has("export") or measured.supply.any()
    stated = measured.positive("pb")
    turnover = np.where((stated > 0) & ((production == 0) | (not whole)), stated, production / biomass)
    production = ledger.complete("pb", turnover) * biomass
    if measured.has("respiration"):
        taken, given = flows.sum(axis=1) + imports, production + measured.amount("respiration")
        off = (taken > 0) & (np.abs(taken - given) > _IMBALANCE * np.maximum(taken, given))
        if off.any():
            ledger.notes.append(
                f"Inflow and outflow differ by over {_IMBALANCE:.0%} for {join_names(measured.named(off))}, "
                "so the web is not at a steady state there. The outflows were used; check those flows."
            )
    return Flows(biomass, production, flows, imports)

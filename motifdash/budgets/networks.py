"""The budget of a flow network, in which every flow was measured (Ulanowicz 2004)."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger


def network_flows(ledger: Ledger) -> Flows:
    """Production is all outflow to compartments, plus exports. Respiration is no part of it."""
    measured = ledger.measured
    flows = measured.weights + measured.supply
    imports = measured.amount("import")
    biomass = ledger.complete("biomass", measured.biomass)
    production = flows.sum(axis=0) + measured.amount("export")
    # Without exports or pools the flows omit all deaths but predation, and a stated P/B is the better.
    whole = measured.has("export") or measured.supply.any()
    stated = measured.positive("pb")
    turnover = np.where((stated > 0) & ((production == 0) | (not whole)), stated, production / biomass)
    production = ledger.complete("pb", turnover) * biomass
    if whole or not measured.has("pb"):
        ledger.note(
            "assumption",
            "A flow network does not tell faeces from deaths, so it overstates the turnover of animals that "
            "eat much and grow little, and with it the reactivity.",
        )
    return Flows(biomass, production, flows, imports)

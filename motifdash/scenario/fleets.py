"""A scenario's fleets."""

import numpy as np

from motifdash.budgets.budget import Budget, catch_of
from motifdash.budgets.fishery import Fishery
from motifdash.budgets.ledger import row_shares
from motifdash.scenario.schema import Scenario

UNNAMED_FLEET = "Fishery"  # which takes any catch that no fleet is named for


def fishery_of(scenario: Scenario, budget: Budget | None) -> Fishery:
    """A species' landings and discards are as measured. Its ``catches`` only share them among the fleets."""
    species = scenario.species
    if budget is None or budget.flows is None:
        nobody = np.zeros((0, len(species)))
        return Fishery((), nobody, nobody, nobody, np.zeros((len(species), len(species))))
    measured = budget.ledger.measured
    discarded = np.where(measured.living, measured.amount("discards"), 0)
    landed = np.where(measured.living, catch_of(measured, budget.kind), 0) - discarded
    fleets = list(dict.fromkeys([*(fleet for one in species for fleet in one.catches), UNNAMED_FLEET]))
    stated = np.array([[one.catches.get(fleet, (0, 0)) for fleet in fleets] for one in species], float)
    parts = []
    for amounts, own in ((landed, stated[..., 0]), (discarded, stated[..., 1])):
        weights = np.where(own.any(axis=1, keepdims=True), own, stated.sum(axis=2))
        weights[~weights.any(axis=1), fleets.index(UNNAMED_FLEET)] = 1
        parts.append(row_shares(weights).T * amounts)
    landings, discards = parts
    fates = np.array([[one.discards_from.get(fleet, 0.0) for one in species] for fleet in fleets])
    if not fates.any():
        fates = np.tile(~measured.living, (len(fleets), 1)).astype(float)
    # In an Ecopath model, the amounts that a group supplies to a pool are its discards.
    supply = np.minimum(measured.supply, discarded) if budget.kind == "ecopath" else 0 * measured.supply
    returned = np.divide(supply, budget.flows.flows, out=np.zeros(supply.shape), where=supply > 0)
    active = (landings + discards).any(axis=1)
    names = tuple(fleet for fleet, fishes in zip(fleets, active, strict=True) if fishes)
    return Fishery(names, landings[active], discards[active], fates[active], returned)

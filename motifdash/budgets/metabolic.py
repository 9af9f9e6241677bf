"""The budget that body masses and abundances imply (Gauzens et al. 2019, Methods Ecol. Evol. 10: 270)."""

import numpy as np

from motifdash.budgets.ledger import Flows, Ledger, diets, solve_balance
from motifdash.numerics import Floats

PLANT_EFFICIENCY = 0.545  # the share of plant food that is assimilated, as in fluxweb
ANIMAL_EFFICIENCY = 0.906  # and of animal food
EXPONENT = -0.25  # of body mass, in metabolism per unit of biomass (Kleiber's law)


def body_mass(ledger: Ledger) -> Floats:
    measured = ledger.measured
    given = measured.positive("mass")
    derived = measured.positive("biomass") / measured.positive("abundance")
    return ledger.complete("mass", np.where(given > 0, given, derived), needed=measured.living)


def metabolic_flows(ledger: Ledger) -> Flows:
    """Metabolism is ``X = B M^(−1/4)``. Solve ``assimilated intake = X + predation`` for every intake."""
    measured = ledger.measured
    mass = body_mass(ledger)
    consumers = measured.web.consumers
    biomass = ledger.complete("biomass", measured.biomass_at(mass))
    metabolism = np.where(measured.living, biomass * mass**EXPONENT, 0)
    usual = np.where(consumers, ANIMAL_EFFICIENCY, PLANT_EFFICIENCY)
    efficiency = np.where(measured["efficiency"] > 0, measured["efficiency"], usual)
    diet = diets(measured, biomass) * consumers[:, None]
    if measured.meaning is None and len(np.unique(measured.weights[measured.web.eats])) > 1:
        ledger.note(
            "assumption",
            "The links' weights were not used, since nothing says what they are. "
            "Head their column “diet” for "
            "diet shares, or “preference” to have them multiplied by the biomass of the prey.",
        )
    if measured.meaning is None and diet.diagonal().any():
        ledger.note(
            "assumption",
            "Diets are estimated from the biomass of the prey, a cannibal's own included.",
            diet.diagonal() > 0,
        )
    intake = np.zeros(len(diet))
    intake[consumers] = solve_balance(
        (np.diag(diet @ efficiency) - diet.T)[np.ix_(consumers, consumers)],
        metabolism[consumers],
        measured.named(consumers),
        "Check their masses and abundances, or remove that cannibal or mutual link.",
    )
    flows = diet * intake[:, None]
    production = metabolism + flows.sum(axis=0)
    if not production.all():
        production = ledger.complete("pb", production / biomass) * biomass
    return Flows(biomass, production, flows, np.zeros(len(diet)), efficiency)

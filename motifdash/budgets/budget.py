"""From measurements to the rates of the generalized model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from motifdash.budgets.ecopath import ecopath_flows
from motifdash.budgets.ledger import Flows, Ledger, row_shares
from motifdash.budgets.measurements import Measurements
from motifdash.budgets.metabolic import EXPONENT, body_mass, metabolic_flows
from motifdash.budgets.networks import network_flows
from motifdash.budgets.plausibility import check_budget, check_inflows
from motifdash.errors import InvalidWeb
from motifdash.numerics import Bools, Floats, Ints
from motifdash.webs.foodweb import FoodWeb, trophic_levels

Kind = Literal["network", "ecopath", "metabolic", "turnover", "mass"]
KINDS: dict[Kind, str] = {
    "network": "biomasses and flows",
    "ecopath": "an Ecopath balance",
    "metabolic": "body masses and biomasses",
    "turnover": "production / biomass alone",
    "mass": "body masses alone",
}
USUAL_MATURING = 0.5  # of P/B. In 19 of 20 stages of published models it is from 0.33 to 0.81
_ROUND_OFF = 1e-9  # of the production: what is left of a balance that closes exactly
_FLOWS = {"network": network_flows, "ecopath": ecopath_flows, "metabolic": metabolic_flows}


@dataclass(frozen=True, eq=False)
class Rates:
    """α, σ and δ (``inside``), shape ``(species,)``, with χ (``diet``) and β (``loss``), consumer first.

    ``caught`` is κ, the catch over the production, and ``arriving`` is immigration and decline over it. A
    life stage follows the species ``before`` it, which for any other is itself, at the rate k; ``maturing``
    is k / α.
    """

    alpha: Floats
    sigma: Floats
    inside: Floats
    diet: Floats
    loss: Floats
    living: Bools
    caught: Floats
    maturing: Floats
    before: Ints
    from_flows: bool = False
    arriving: Floats | float = 0.0

    @property
    def inflow(self) -> Floats:
        """ι: a constant inflow over the production. It is what arrives, or what a steady state needs."""
        needed = self.sigma + self.caught - 1
        return np.maximum(self.arriving, np.where(needed > _ROUND_OFF, needed, 0))

    @property
    def natural(self) -> Floats:
        """The share of losses that is neither predation nor fishing, and scales as ``x^μ``."""
        return np.maximum(1 + self.inflow - self.sigma - self.caught, 0)

    def with_stages(self, stocks: Sequence[Sequence[int]], times: Floats) -> "Rates":
        """Let each stage follow the one before, and the youngest the oldest.

        A time that is NaN is guessed.
        """
        before = self.before.copy()
        for stages in stocks:
            before[list(stages)] = np.roll(stages, 1)
        maturing = np.where(times > 0, 1 / (times * self.alpha), USUAL_MATURING)
        return replace(self, before=before, maturing=np.where(before == np.arange(len(before)), 0, maturing))

    @classmethod
    def generic(cls, web: FoodWeb) -> "Rates":
        """The defaults of Habermann et al., which need the links alone.

        Turnover is 1 for a producer, 1/4 for a herbivore and 1/7 a level up. What is eaten has no other loss.
        """
        return cls(
            alpha=1 / (1 + 3 * (trophic_levels(web) - 1)),
            sigma=web.eaten.astype(float),
            inside=web.consumers.astype(float),
            diet=web.diet,
            loss=web.loss,
            living=np.ones(len(web), bool),
            caught=np.zeros(len(web)),
            maturing=np.zeros(len(web)),
            before=np.arange(len(web)),
        )

    @classmethod
    def of_flows(cls, found: Flows, living: Bools, catch: Floats, arriving: Floats) -> "Rates":
        """A pool takes nothing from its donors, so it is in no σ and has β = 0::

        α_i = P_i / B_i      σ_j = Σ_i F[i,j] / P_j      δ_i = Σ_j G[i,j] / (Σ_j G[i,j] + O_i)
        """
        gained = found.flows * found.efficiency
        eaten = found.flows * living[:, None]
        return cls(
            alpha=found.production / found.biomass,
            sigma=eaten.sum(axis=0) / found.production,
            inside=row_shares(np.column_stack([gained.sum(axis=1), found.outside]))[:, 0],
            diet=row_shares(gained),
            loss=row_shares(eaten.T).T,
            living=living,
            caught=np.where(living, catch / found.production, 0),
            maturing=np.zeros(len(living)),
            before=np.arange(len(living)),
            from_flows=True,
            arriving=np.where(living, arriving / found.production, 0),
        )


@dataclass(frozen=True, eq=False)
class Budget:
    """``flows`` is absent where the measurements fix turnover alone."""

    kind: Kind
    rates: Rates
    flows: Flows | None
    ledger: Ledger

    @property
    def is_relative(self) -> bool:
        """Whether time has no unit, because turnover follows from body mass up to a constant."""
        return self.kind == "mass" or (self.kind == "metabolic" and not self.ledger.measured.has("pb"))

    def origin(self, parameter: str) -> list[str]:
        """Say for each species whether α, σ or δ is "measured", "derived", "guessed" or a "default"."""
        ledger = self.ledger
        if parameter != "alpha" and self.flows is None:
            return ["default"] * len(self.rates.alpha)
        origins = np.where(ledger.guessed("biomass", "mass", "pb", "qb"), "guessed", "derived")
        if parameter == "alpha":
            stated = np.isclose(ledger.measured["pb"], self.rates.alpha, rtol=1e-9, atol=0)
            default = ledger.origins.get("pb", np.array("")) == "default"
            origins = np.select([default, stated], ["default", "measured"], origins)
        return [str(origin) for origin in origins]


def catch_of(measured: Measurements, kind: Kind | None) -> Floats:
    """Landings and discards. Ecopath also calls a catch an export, which in a flow network is drift."""
    catch = measured.amount("landings") + measured.amount("discards")
    if kind == "ecopath":
        catch += np.where(measured.living, measured.amount("export"), 0)
    return catch


def kind_of(measured: Measurements) -> Kind | None:
    """Return the fullest budget that the measurements allow, or ``None`` if they fix no rate."""
    biomass = bool((measured.biomass > 0).any())
    if measured.meaning == "flows" and biomass:
        return "network"
    if biomass and sum(map(measured.has, ("pb", "qb", "pq"))) > 1:
        return "ecopath"
    mass = measured.has("mass") or (measured.has("biomass") and measured.has("abundance"))
    if mass and biomass:
        return "metabolic"
    if measured.has("pb"):
        return "turnover"
    return "mass" if mass else None


def budget_of(measured: Measurements) -> Budget | None:
    """Derive the rates. What had to be guessed, and what does not balance, is in the ledger."""
    kind = kind_of(measured)
    ledger = Ledger(measured)
    generic = Rates.generic(measured.web)
    if kind is None:
        return None
    try:
        flows = _FLOWS[kind](ledger) if kind in _FLOWS else None
    except InvalidWeb as error:
        if kind != "metabolic":
            raise
        # Field counts often cannot feed a web, and the body masses still say who turns over how fast.
        kind = "mass"
        flows = None
        ledger = Ledger(measured)
        ledger.doubt("balance", f"{error} Until then, only the body masses are used.")
    if flows is not None:
        rates = Rates.of_flows(
            flows, measured.living, catch_of(measured, kind), measured.arriving(flows.biomass)
        )
        check_inflows(ledger, flows, rates.inflow)
    else:
        web = FoodWeb(measured.web.names, measured.weights * measured.web.eats)
        rates = replace(Rates.generic(web) if measured.meaning else generic, living=measured.living)
    if kind == "mass":
        rates = replace(rates, alpha=ledger.complete("mass", body_mass(ledger)) ** EXPONENT)
    elif kind in ("turnover", "metabolic") and measured.has("pb"):
        stated = measured.positive("pb")
        if kind == "metabolic":  # metabolic rates are relative, and the stated ones give them a unit
            stated = np.where(
                stated > 0, stated, rates.alpha * np.exp(np.nanmean(np.log(stated / rates.alpha)))
            )
        rates = replace(rates, alpha=ledger.complete("pb", stated))
    check_budget(ledger, flows, kind)
    return Budget(kind, rates, flows, ledger)

"""What can be measured on a food web, before any rate is derived from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.numerics import Bools, Floats, cached_property
from motifdash.webs.foodweb import FoodWeb, trophic_levels

QUANTITIES = {
    "biomass": "Biomass",
    "mass": "Body mass",
    "abundance": "Abundance",
    "pb": "Production / biomass",
    "qb": "Consumption / biomass",
    "ee": "Ecotrophic efficiency",
    "pq": "Production / consumption",
    "unassimilated": "Unassimilated share of food",
    "efficiency": "Efficiency as food",
    "import": "Import",
    "diet_import": "Imported share of diet",
    "autotrophy": "Photosynthetic share of intake",
    "photosynthesis": "Photosynthetic share of production",
    "export": "Export",
    "respiration": "Respiration",
    "landings": "Landings",
    "discards": "Discards",
    "accumulation": "Biomass accumulation",
    "accumulation_rate": "Biomass accumulation rate",
    "immigration": "Immigration",
    "emigration": "Emigration",
    "emigration_rate": "Emigration rate",
    "stage_time": "Mean time in its life stage",
    "ecosim_psi": "ψ from Ecosim's vulnerabilities",
    "cannibalism": "Weight of the cannibal link",
}
SHARES = frozenset({"unassimilated", "efficiency", "autotrophy", "photosynthesis", "ecosim_psi"})

# In a file, a zero for one of these is a blank.
NEVER_ZERO = frozenset({"biomass", "mass", "abundance", "pb", "qb", "ee", "pq", "efficiency", "stage_time"})

Weights = Literal["flows", "diets", "preferences"]


def impossible(fact: str, value: float, owner: str) -> str | None:
    """Say why a value cannot be right, if it cannot."""
    if value < 0 and not fact.startswith("accumulation"):
        remedy = "Correct it, or leave it empty to have it guessed"
    elif value > 1 and fact in SHARES:
        remedy = "Give a share between 0 and 1"
    elif value and not 1e-40 < abs(value) < 1e40:
        remedy = "Check the number, or use another unit"
    else:
        return None
    return f"The {QUANTITIES[fact].lower()} of {owner} cannot be {value:g}. {remedy}."


@dataclass(frozen=True, eq=False)
class Measurements:
    """A web with its facts, each of shape ``(species,)`` and NaN where it is missing.

    ``weights[i, j]`` is the link from ``j`` to its consumer ``i``, cannibals on the diagonal; ``meaning``
    says what its size is, if anything. ``supply[pool, j]`` is a flow from ``j`` into a non-living pool,
    and ``fate[pool, j]`` the share of the dead matter of ``j`` that goes there. ``self_eaters`` are the
    cannibals with no other prey, whose link is left out of ``weights``. ``known_unit`` is the
    ``biomass_unit``, if that is settled.
    """

    web: FoodWeb
    living: Bools
    facts: Mapping[str, Floats]
    weights: Floats
    meaning: Weights | None
    supply: Floats
    fate: Floats
    self_eaters: Bools
    known_unit: float | None = None

    def __getitem__(self, fact: str) -> Floats:
        return self.facts.get(fact, np.full(len(self.web), np.nan)).copy()

    def amount(self, fact: str) -> Floats:
        """Return a fact whose absence means none."""
        return np.nan_to_num(self[fact])

    def positive(self, fact: str) -> Floats:
        """Return a fact for which zero means that it is not known."""
        return np.where(self[fact] > 0, self[fact], np.nan)

    @property
    def caught(self) -> Floats:
        """All that people or currents take out of the web."""
        return self.amount("landings") + self.amount("discards") + self.amount("export")

    def removed(self, biomass: Floats) -> Floats:
        """Return the production that is neither eaten nor dies: catch, accumulation and net emigration."""
        amounts = self.caught + self.amount("accumulation") + self.amount("emigration")
        return amounts - self.amount("immigration") + self.removal_rate * np.nan_to_num(biomass)

    def accumulating(self, biomass: Floats) -> Floats:
        """Return how much each stock grows in a unit of time. It is negative in a decline."""
        amount = self.amount("accumulation")
        return np.where(amount != 0, amount, self.amount("accumulation_rate") * biomass)

    def arriving(self, biomass: Floats) -> Floats:
        """Return the immigration, and the inflow that would hold a declining stock steady."""
        return self.amount("immigration") + np.maximum(-self.accumulating(biomass), 0)

    @property
    def own_food(self) -> Floats:
        """The share of its food that a mixotroph makes itself, as Rpath or as Ecopath counts it."""
        return np.maximum(self.amount("autotrophy"), self.amount("photosynthesis"))

    @property
    def removal_rate(self) -> Floats:
        """Accumulation and emigration for each unit of biomass, where they are not given as amounts."""
        rates = [
            self.amount(f"{fact}_rate") * (self.amount(fact) == 0) for fact in ("accumulation", "emigration")
        ]
        return rates[0] + rates[1]

    def has(self, fact: str) -> bool:
        return bool((self[fact][self.living] > 0).any())

    @cached_property
    def biomass(self) -> Floats:
        """As given, or else body mass times abundance."""
        return self.biomass_at(self.positive("mass"))

    def biomass_at(self, mass: Floats) -> Floats:
        given = self.positive("biomass")
        return np.where(given > 0, given, mass * self.positive("abundance") * self.biomass_unit)

    @cached_property
    def biomass_ratios(self) -> Floats:
        """Each group's given biomass over its body mass × abundance. NaN where it lacks one of them."""
        return self.positive("biomass") / (self.positive("mass") * self.positive("abundance"))

    @cached_property
    def biomass_unit(self) -> float:
        """What turns body mass × abundance into the unit of the biomasses. Groups that have both show it."""
        if self.known_unit:
            return self.known_unit
        ratios = self.biomass_ratios[np.isfinite(self.biomass_ratios)]
        return float(np.median(ratios)) if len(ratios) else 1.0

    @cached_property
    def levels(self) -> Floats:
        """Trophic levels, on measured diets where the weights are such."""
        weights = self.weights * self.web.eats if self.meaning else self.web.weights
        return trophic_levels(FoodWeb(self.web.names, weights))

    def named(self, who: Bools) -> list[str]:
        return self.web.named(np.flatnonzero(who))

"""The parameters of the generalized model, and the ranges they are drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motifdash.numerics import Bools, Floats, cached_property
from motifdash.webs.foodweb import FoodWeb, trophic_levels


class Meaning(NamedTuple):
    """A parameter in an ecologist's words, with the values it may take."""

    words: str
    symbol: str
    low: float
    high: float

    @property
    def label(self) -> str:
        return f"{self.words} ({self.symbol})"


MEANINGS = {
    "alpha": Meaning("Turnover rate", "α", 1e-6, 1000),
    "sigma": Meaning("Share of losses due to predation", "σ", 0, 1),
    "phi": Meaning("Growth sensitivity of producers", "φ", 0, 2),
    "gamma": Meaning("Feeding sensitivity to prey", "γ", 0, 2),
    "psi": Meaning("Feeding sensitivity to predator", "ψ", 0, 3),
    "mu": Meaning("Mortality sensitivity", "μ", 0, 3),
    "lambda": Meaning("Prey switching", "λ", 0, 3),
}
SAMPLED = ("phi", "gamma", "psi", "mu")
PAPER_RANGES = {"phi": (0.0, 1.0), "gamma": (0.5, 1.5), "psi": (0.5, 1.5), "mu": (1.0, 2.0)}
# The quantiles of SAMPLED at which self-regulation is strongest.
STABLE_CORNER = np.array([0.0, 1.0, 0.0, 1.0])
SELF_REGULATED_RANGES = {"phi": (0.0, 0.5), "gamma": (1.0, 1.5), "psi": (0.5, 1.0), "mu": (1.5, 2.0)}


@dataclass(frozen=True, eq=False)
class ParameterSpace:
    """A web with its fixed parameters, shape ``(species,)``, and ranges, shape ``(4, species)``.

    A *state* is an array of quantiles of the ranges; rows follow ``SAMPLED``.
    """

    web: FoodWeb
    alpha: Floats
    sigma: Floats
    switching: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(
        cls,
        web: FoodWeb,
        ranges: Mapping[str, tuple[float, float]] = PAPER_RANGES,
        pins: Mapping[int, Mapping[str, float]] | None = None,
    ) -> "ParameterSpace":
        """Apply the defaults of Habermann et al., then each species' pinned values."""
        fixed = {
            "alpha": 1 / (1 + 3 * (trophic_levels(web) - 1)),
            "sigma": np.ones(len(web)),
            "lambda": np.ones(len(web)),
        }
        low, high = (np.outer([ranges[name][end] for name in SAMPLED], np.ones(len(web))) for end in (0, 1))
        for species, pinned in (pins or {}).items():
            for name, value in pinned.items():
                if name in fixed:
                    fixed[name][species] = value
                elif name in SAMPLED:
                    low[SAMPLED.index(name), species] = high[SAMPLED.index(name), species] = value
        # Without a predator there is no loss to predation, and σ > 0 would unbalance the steady state.
        return cls(web, fixed["alpha"], fixed["sigma"] * web.eaten, fixed["lambda"], low, high)

    def at(self, quantiles: Floats) -> Floats:
        """Return φ, γ, ψ, μ for states of shape ``(..., 4, species)``."""
        return self.low + quantiles * (self.high - self.low)

    @cached_property
    def acts(self) -> Bools:
        """Where a sampled parameter enters the Jacobian at all."""
        consumers = self.web.consumers
        return np.array([~consumers, consumers, consumers, self.sigma < 1])

    @cached_property
    def varies(self) -> Bools:
        """Where a draw changes the Jacobian."""
        return self.acts & (self.high > self.low)

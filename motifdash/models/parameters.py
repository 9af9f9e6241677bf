"""The parameters of the generalized model, and the ranges they are drawn from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from motifdash.budgets.budget import Rates
from motifdash.numerics import Bools, Floats, cached_property
from motifdash.webs.foodweb import FoodWeb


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
    "alpha": Meaning("Turnover rate", "α", 1e-12, 1e9),
    "sigma": Meaning("Share of losses due to predation", "σ", 0, 1),
    "phi": Meaning("Growth sensitivity of producers", "φ", 0, 2),
    "gamma": Meaning("Feeding sensitivity to prey", "γ", 0, 2),
    "psi": Meaning("Feeding sensitivity to predator", "ψ", 0, 3),
    "mu": Meaning("Mortality sensitivity", "μ", 0, 3),
    "lambda": Meaning("Prey switching", "λ", 0, 3),
}
SAMPLED = ("phi", "gamma", "psi", "mu")
SAMPLED_ROWS = slice(len(SAMPLED))  # of a state; any rows after them hold measurement errors
PAPER_RANGES = {"phi": (0.0, 1.0), "gamma": (0.5, 1.5), "psi": (0.5, 1.5), "mu": (1.0, 2.0)}
# The quantiles of SAMPLED at which self-regulation is strongest.
STABLE_CORNER = np.array([0.0, 1.0, 0.0, 1.0])
SELF_REGULATED_RANGES = {"phi": (0.0, 0.5), "gamma": (1.0, 1.5), "psi": (0.5, 1.0), "mu": (1.5, 2.0)}
# The paper's ranges are almost never stable on a budget. With predators that interfere, nearly all draws are.
MEASURED_RANGES = {**PAPER_RANGES, "psi": (0.0, 1.0)}
ECOSIM_RANGES = {"phi": (0.5, 0.5), "gamma": (1.0, 1.0), "psi": (0.5, 0.5), "mu": (1.0, 1.0)}
POOL = np.array([0.0, 1.0, 0.0, 1.0])  # φ, γ, ψ, μ of a non-living pool, which is linear in its donors
_STIFF = 100  # fastest over slowest turnover, from which a simulation would need too many steps


@dataclass(frozen=True, eq=False)
class ParameterSpace:
    """A web with its fixed ``rates`` and ``switching``, and ranges of shape ``(4, species)``.

    A *state* is an array of quantiles of the ranges; rows follow ``SAMPLED``. With a measurement ``error``
    (the standard deviation of a logarithm) further rows hold one quantile for each turnover, then each flow.
    ``shock_weights`` say how much each species counts in the size of a shock; with none, all count alike.
    Shocks are given to the ``watched`` species and measured among them; with none, that is all species.
    """

    web: FoodWeb
    rates: Rates
    switching: Floats
    low: Floats
    high: Floats
    error: float = 0.0
    shock_weights: Floats | None = None
    watched: Bools | None = None

    @classmethod
    def of(
        cls,
        web: FoodWeb,
        ranges: Mapping[str, tuple[float, float]] = PAPER_RANGES,
        pins: Mapping[int, Mapping[str, float]] | None = None,
        rates: Rates | None = None,
        error: float = 0.0,
    ) -> "ParameterSpace":
        """Take measured ``rates``, or the defaults of Habermann et al., then each species' pinned values."""
        rates = rates or Rates.generic(web)
        fixed = {"alpha": rates.alpha.copy(), "sigma": rates.sigma.copy(), "lambda": np.ones(len(web))}
        low = np.outer([ranges[name][0] for name in SAMPLED], np.ones(len(web)))
        high = np.outer([ranges[name][1] for name in SAMPLED], np.ones(len(web)))
        for species, pinned in (pins or {}).items():
            for name, value in pinned.items():
                if name in fixed:
                    fixed[name][species] = value
                elif name in SAMPLED:
                    low[SAMPLED.index(name), species] = high[SAMPLED.index(name), species] = value
        low[:, ~rates.living] = high[:, ~rates.living] = POOL[:, None]
        # Without a predator there is no loss to predation, and σ > 0 would unbalance the steady state.
        rates = replace(rates, alpha=fixed["alpha"], sigma=fixed["sigma"] * rates.loss.any(axis=0))
        return cls(web, rates, np.where(rates.living, fixed["lambda"], 1), low, high, error)

    @property
    def alpha(self) -> Floats:
        return self.rates.alpha

    @property
    def sigma(self) -> Floats:
        return self.rates.sigma

    @property
    def is_stiff(self) -> bool:
        """Whether turnover spans so many decades that time must be logarithmic, and cannot be stepped."""
        alpha = self.alpha[self.linked]
        return bool(alpha.max() > _STIFF * alpha.min())

    @cached_property
    def depends_on(self) -> Bools:
        """Who gets food, supply or recruits (in the row) from whom."""
        recruited = np.arange(len(self.web)) == self.rates.before[:, None]
        return np.asarray((self.rates.diet > 0) | (recruited & (self.rates.maturing > 0)[:, None]))

    @cached_property
    def linked(self) -> Bools:
        """The groups that exchange anything with another. In a web with no link at all, every group."""
        exchanges = self.depends_on & ~np.eye(len(self.web), dtype=bool)
        linked = exchanges.any(axis=0) | exchanges.any(axis=1)
        return np.asarray(linked if linked.any() else ~linked)

    def linked_part(self) -> "ParameterSpace":
        """The same model without the groups that have no link, which changes no other group."""
        kept = np.flatnonzero(self.linked)
        pairs = np.ix_(kept, kept)
        rates = Rates(
            alpha=self.alpha[kept],
            sigma=self.sigma[kept],
            inside=self.rates.inside[kept],
            diet=self.rates.diet[pairs],
            loss=self.rates.loss[pairs],
            living=self.rates.living[kept],
            caught=self.rates.caught[kept],
            arriving=self.rates.inflow[kept],
            maturing=self.rates.maturing[kept],
            before=np.searchsorted(kept, self.rates.before[kept]),
        )
        web = FoodWeb(tuple(self.web.named(kept)), self.web.weights[pairs])
        return ParameterSpace(web, rates, self.switching[kept], self.low[:, kept], self.high[:, kept])

    def at(self, quantiles: Floats) -> Floats:
        """Return φ, γ, ψ, μ for states ``(..., rows, species)``, and in further rows the factors of error."""
        values = self.low + quantiles[..., SAMPLED_ROWS, :] * (self.high - self.low)
        if quantiles.shape[-2] == len(SAMPLED):
            return values
        # The quantiles 0 and 1 are infinitely far out.
        of_errors = np.clip(quantiles[..., len(SAMPLED) :, :], 1e-9, 1 - 1e-9)
        factors = np.exp(self.error * scipy.special.ndtri(of_errors))  # log-normal
        return np.concatenate([values, factors], axis=-2)

    @cached_property
    def acts(self) -> Bools:
        """Where a sampled parameter enters the Jacobian at all."""
        inside = self.rates.inside
        return np.array([inside < 1, inside > 0, inside > 0, self.rates.natural != 0]) & self.rates.living

    @cached_property
    def varies(self) -> Bools:
        """Where a draw changes the Jacobian. It has the shape of a state."""
        species = len(self.web)
        errors = species + np.count_nonzero(self.rates.diet) if self.error else 0
        rows = math.ceil(errors / species)
        uncertain = np.arange(rows * species).reshape(rows, species) < errors
        return np.vstack([self.acts & (self.high > self.low), uncertain])

    @property
    def corner(self) -> Floats:
        """The state of strongest self-regulation, with every measurement as given."""
        state = np.full(self.varies.shape, 0.5)
        state[SAMPLED_ROWS] = STABLE_CORNER[:, None]
        return state

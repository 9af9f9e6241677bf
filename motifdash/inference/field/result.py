"""A Jacobian as a series gives it, with its uncertainty and its verdicts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from motifdash.inference.field.forecast_skill import Skill
from motifdash.models.spectrum import eigenvalues, leading_real_part, reactivity
from motifdash.numerics import LIMITS_95, Floats, cached_property


def interval(estimate: float, draws: Floats) -> tuple[float, float]:
    """Return a 95% interval for a largest eigenvalue.

    A maximum over noisy values is too high, and in the draws too high once more. So the interval spans both
    the draws' own quantiles and, downwards, their reflection about the estimate (the "basic" bootstrap).
    """
    low, high = np.percentile(draws, LIMITS_95)
    return float(min(low, 2 * estimate - high, estimate)), float(max(high, estimate))


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """A Jacobian per ``unit`` of time, and ``draws`` of it, shape ``(draws, n, n)``.

    ``limits`` replaces the intervals that the draws would give: those of "leading", "reactivity" and
    "entries". ``effects`` holds the drivers' estimates and limits, shape ``(3, species, drivers)``.
    ``predicted`` is each cell's forecast from the rows before, and ``errors`` its standardised miss.
    ``unseen_forecasts`` are those behind the ``skill``. ``withheld`` names the measures whose verdict a
    warning forbids. A limit that would give it cannot be trusted, and is unknown: NaN.
    """

    names: tuple[str, ...]
    unit: str
    jacobian: Floats
    draws: Floats
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    model: dict[str, Any] = field(default_factory=dict)
    limits: dict[str, Floats] = field(default_factory=dict)
    effects: Floats | None = None
    predicted: Floats | None = None
    errors: Floats | None = None
    log_likelihood: float | None = None
    cycle_period: float | None = None
    withheld: tuple[str, ...] = ()
    skill: Skill | None = None
    unseen_forecasts: Floats | None = None

    def _limits(self, key: str, estimate: float, measure: Callable[[Floats], Floats]) -> tuple[float, float]:
        low, high = self.limits[key] if key in self.limits else interval(estimate, measure(self.draws))
        if key in self.withheld:
            return float(low if low <= 0 else np.nan), float(high if high >= 0 else np.nan)
        return float(low), float(high)

    @cached_property
    def leading(self) -> complex:
        return complex(eigenvalues(self.jacobian)[0])

    @cached_property
    def reactivity(self) -> float:
        return float(reactivity(self.jacobian))

    @cached_property
    def leading_interval(self) -> tuple[float, float]:
        return self._limits("leading", self.leading.real, leading_real_part)

    @cached_property
    def reactivity_interval(self) -> tuple[float, float]:
        return self._limits("reactivity", self.reactivity, reactivity)

    @cached_property
    def entry_intervals(self) -> Floats:
        """The lower and upper 95% limits of each entry, shape ``(2, n, n)``."""
        return np.asarray(self.limits.get("entries", np.percentile(self.draws, LIMITS_95, axis=0)))

    def driver_rows(self) -> list[tuple[str, str, float, float, float]]:
        """Each driver and species, with the effect of one standard deviation on growth, and its limits."""
        return [
            (driver, name, self.effects[0, i, k], self.effects[1, i, k], self.effects[2, i, k])
            for k, driver in enumerate(self.model.get("drivers", ()))
            for i, name in enumerate(self.names)
            if self.effects is not None
        ]

    @property
    def return_time(self) -> float | None:
        """The time in which the slowest deviation shrinks by a factor e."""
        return -1 / self.leading.real if self.leading.real < 0 else None

    @property
    def stability_verdict(self) -> str:
        return _verdict(self.leading_interval, below_zero="stable", above_zero="unstable")

    @property
    def reactivity_verdict(self) -> str:
        return _verdict(self.reactivity_interval, below_zero="not reactive", above_zero="reactive")


def _verdict(ends: tuple[float, float], below_zero: str, above_zero: str) -> str:
    low, high = ends
    if high < 0:
        return below_zero
    return above_zero if low > 0 else "undecided"

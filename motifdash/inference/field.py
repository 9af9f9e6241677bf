"""From a prepared series to a Jacobian with its uncertainty and verdicts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.inference.closed_form import Underdetermined, closed_form, why_underdetermined
from motifdash.inference.diagnostics import ASSUMPTIONS, diagnose, residuals
from motifdash.inference.likelihood import EXACT_CURVATURE, check_size, fit_series
from motifdash.inference.moments import group_steps
from motifdash.inference.series import Series
from motifdash.models.spectrum import eigenvalues, leading_real_part, reactivity
from motifdash.numerics import Bools, Floats, cached_property


def interval(estimate: float, draws: Floats) -> tuple[float, float]:
    """Return a 95% interval for a largest eigenvalue.

    A maximum over noisy values is too high, and in the draws too high once more. So the interval spans both
    the draws' own quantiles and, downwards, their reflection about the estimate (the "basic" bootstrap).
    """
    low, high = np.percentile(draws, [2.5, 97.5])
    return float(min(low, 2 * estimate - high, estimate)), float(max(high, estimate))


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """A Jacobian per ``unit`` of time, and ``draws`` of it, shape ``(draws, n, n)``.

    ``limits`` replaces the intervals that the draws would give: those of "leading", "reactivity" and
    "entries". ``effects`` holds the drivers' estimates and limits, shape ``(3, species, drivers)``.
    ``predicted`` is each cell's forecast from the rows before, and ``errors`` its standardised miss.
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

    def _limits(self, key: str, estimate: float, measure: Callable[[Floats], Floats]) -> tuple[float, float]:
        low, high = self.limits[key] if key in self.limits else interval(estimate, measure(self.draws))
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
        return np.asarray(self.limits.get("entries", np.percentile(self.draws, [2.5, 97.5], axis=0)))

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
        low, high = self.leading_interval
        return "stable" if high < 0 else "unstable" if low > 0 else "undecided"

    @property
    def reactivity_verdict(self) -> str:
        low, high = self.reactivity_interval
        return "not reactive" if high < 0 else "reactive" if low > 0 else "undecided"


def draw_count(variables: int) -> int:
    return int(np.clip(4e6 / variables**2, 100, 1000))


def uses_filter(series: Series, observation_noise: bool) -> bool:
    return observation_noise or bool(np.isnan(series.values).any())


def check_enough(series: Series, free: Bools, observation_noise: bool = False) -> None:
    """Refuse a series that is too short for its unknowns, or too large to fit."""
    have, need = np.isfinite(series.values).sum(axis=0), free.sum(axis=1) + 5
    if (have < need).any():
        short = np.flatnonzero(have < need)
        raise InvalidInput(
            f"Too little data for {join_names([series.names[i] for i in short])}: "
            f"{counted(int(have[short[0]]), 'value')} where {need[short[0]]} are needed. "
            "Choose fewer variables, allow fewer effects, or use a longer series."
        )
    check_size(free)
    stored = len(group_steps(series.times, series.sites)[0]) * 8 + len(series.times) * uses_filter(
        series, observation_noise
    )
    limits.check(
        stored * len(free) ** 2,
        limits.FIT_NUMBERS,
        "numbers in the filter's working memory",
        "Choose fewer variables or rows, or a stretch without missing cells.",
    )


def evaluation_seconds(series: Series, observation_noise: bool) -> float:
    """Roughly what one value of the likelihood costs."""
    n, groups = len(series.names), len(group_steps(series.times, series.sites)[0])
    filtering = (
        len(series.times) * (1e-6 + 2e-8 * n**2 + 2e-9 * n**3) * uses_filter(series, observation_noise)
    )
    return 3e-4 + groups * (3e-6 + 2e-9 * n**3) + 5e-9 * n**3 + filtering


def by_likelihood(
    series: Series, free: Bools, observation_noise: bool, rng: np.random.Generator
) -> Reconstruction:
    check_enough(series, free, observation_noise)
    fit = fit_series(series.times, series.values, free, observation_noise)
    warnings = [
        *series.warnings,
        *diagnose(series, fit.jacobian, residuals(series, fit), free, fit.converged),
    ]
    if fit.objective.size > EXACT_CURVATURE:
        warnings.append(
            f"With over {EXACT_CURVATURE} unknowns the intervals use a short-step approximation and may be "
            "too narrow. Choose fewer variables, or allow fewer effects."
        )
    draws = fit.draws(draw_count(len(free)), rng)
    return Reconstruction(
        series.names, series.unit, fit.jacobian, draws, (*series.notes, ASSUMPTIONS), tuple(warnings)
    )


def by_closed_form(series: Series, free: Bools, noise: Floats, rng: np.random.Generator) -> Reconstruction:
    """``noise`` is each variable's ``a`` in ``dy = … + a dW``. Draws come from a block bootstrap."""
    if reason := why_underdetermined(free):
        raise Underdetermined(
            f"The closed form cannot be used: {reason}. Allow fewer effects, or use the likelihood."
        )
    rows = series.values[np.isfinite(series.values).all(axis=1)]
    if len(rows) < 10 * len(free):
        raise InvalidInput(
            f"The closed form needs complete rows, and has {len(rows)} of the {10 * len(free)} it needs. "
            "Use the likelihood, which copes with missing cells."
        )
    rows = rows - rows.mean(axis=0)
    blocks = np.array(
        [block.T @ block / len(block) for block in np.array_split(rows, min(len(rows) // 5, 30))]
    )
    jacobian = closed_form(rows.T @ rows / len(rows), noise**2 / 2, free)
    draws = [
        closed_form(rng.choice(blocks, len(blocks)).mean(axis=0), noise**2 / 2, free) for _ in range(200)
    ]
    warning = (
        "The closed form scales with the noise levels you gave and presupposes a stable state, "
        "so its verdict on stability is not a test."
    )
    return Reconstruction(
        series.names,
        series.unit,
        jacobian,
        np.array(draws),
        (*series.notes, ASSUMPTIONS),
        (*series.warnings, warning),
    )

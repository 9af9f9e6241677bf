"""The likelihood of a survey: ``dy = (J y + C u) dt + noise``, seen around a seasonal mean and with error.

The noise has a diagonal part and shared factors. A slow driver that nobody measured is one more state, which
is never observed. Inside, each variable has unit variance and time is in typical steps.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from motifdash.inference.kalman import Filtered, kalman
from motifdash.inference.likelihood import spread_at
from motifdash.inference.moments import group_steps
from motifdash.inference.seasons import mean_terms, regressed_out
from motifdash.inference.series import Series
from motifdash.inference.transition import Transition
from motifdash.numerics import Bools, Floats, cached_property

Parts = dict[str, Floats]
HOPELESS = 1e12
# The standard deviations of weak priors, which keep a fit finite where the data are silent.
_PRIORS = {"effects": 2.0, "means": 10.0, "noise": 1.0, "factors": 1.0, "blur": 1.0, "slowness": 0.6}
_SLOW = 0.1  # the rate at which an unmeasured driver is expected to forget, per step
_FLOOR = 1e-6  # the least variance of noise


@dataclass(frozen=True)
class Terms:
    """What a model has besides ``J``, the drivers, and noise of each species' own."""

    period: float | None = None
    harmonics: int = 0
    trend: bool = False
    blurred: bool = False
    factors: int = 0
    hidden: bool = False


class Survey:
    """The negative log-posterior of one model, in coordinates where a unit is about one standard error.

    ``effects`` has a row for each species: ``J``, the hidden driver, each driver's level over a step, and its
    change during the step. The last allows for not knowing when within the step a driver acts.
    """

    def __init__(self, series: Series, free: Bools, terms: Terms, start: Parts | None = None) -> None:
        self.series, self.terms, self.n = series, terms, len(free)
        self.states = self.n + terms.hidden
        self.unit = np.nanstd(series.values, axis=0)
        self.values = (series.values - np.nanmean(series.values, axis=0)) / self.unit
        steps, self.group = group_steps(series.times, series.sites)
        self.steps = steps / series.step
        self.design = mean_terms(series, terms.trend, terms.period, terms.harmonics)
        u = series.forcing
        self.inputs = np.hstack([(u[1:] + u[:-1]) / 2, np.diff(u, axis=0)]) * (self.group >= 0)[:, None]
        self.free = np.hstack([free, np.ones((self.n, terms.hidden + self.inputs.shape[1]), bool)])
        self.origin, blocks = self._first_guess(start)
        self._scale = block_diag(*blocks)
        self.size = len(self._scale)

    def _first_guess(self, start: Parts | None) -> tuple[Parts, list[Floats]]:
        """Begin from a smaller model's fit, or from self-regulation alone. Also return the scales."""
        n, terms = self.n, self.terms
        left, means = regressed_out(self.values, self.design)
        filled, rows = np.nan_to_num(left), np.isfinite(left).sum(axis=0)
        variance = np.maximum(np.nanvar(left, axis=0), 1e-4)
        memory = np.clip((filled[1:] * filled[:-1]).sum(axis=0) / rows / variance, 0.2, 0.98)
        noise = np.sqrt(-2 * np.log(memory) * variance)
        parts = {"effects": np.zeros(self.free.shape), "means": means, "noise": noise}
        parts["effects"][:, :n] = np.diag(np.log(memory))
        shocks = (filled[1:] - memory * filled[:-1]) / noise
        axes = np.linalg.eigh(shocks.T @ shocks)[1][:, ::-1]
        parts["factors"] = 0.5 * noise[:, None] * axes[:, : terms.factors]
        parts["blur"], parts["slowness"] = np.zeros(n * terms.blurred), np.zeros(int(terms.hidden))
        if start:
            inputs = self.inputs.shape[1]
            parts["effects"][:, :n], parts["noise"] = (
                start["effects"][:, :n],
                np.maximum(np.abs(start["noise"]), 0.3 * noise),
            )
            parts["effects"][:, self.states :] = start["effects"][:, start["effects"].shape[1] - inputs :]
            kept = min(start["factors"].shape[1], terms.factors)
            parts["factors"][:, :kept] = start["factors"][:, :kept]
            parts |= {
                key: start[key]
                for key in ("means", "blur", "slowness")
                if start[key].shape == parts[key].shape
            }
        parts["blur"] = np.maximum(np.abs(parts["blur"]), 0.4 * noise[: len(parts["blur"])])
        if terms.hidden:
            shared = np.linalg.eigh(filled.T @ filled)[1][:, -1] * 0.4 * noise
            parts["effects"][:, n] = start["effects"][:, n] if start and len(start["slowness"]) else shared

        regressors = np.hstack([filled[:-1], np.zeros((len(filled) - 1, int(terms.hidden))), self.inputs])
        exposure = (
            regressors.T @ regressors
            + np.diag(np.arange(regressors.shape[1]) == n) * terms.hidden * len(left) / 3
        )
        blocks = [
            np.linalg.cholesky(np.linalg.inv(exposure[np.ix_(row, row)] / x**2 + np.eye(row.sum())))
            for row, x in zip(self.free, noise, strict=True)
        ]
        spread = noise / np.sqrt(rows)
        sizes = [
            np.tile(np.minimum(spread / (1 - memory), 1), len(means)),
            spread,
            np.repeat(spread, terms.factors),
        ]
        sizes += [spread[: len(parts["blur"])], np.full(int(terms.hidden), 0.3)]
        return {key: parts[key] for key in _PRIORS}, [*blocks, np.diag(np.concatenate(sizes))]

    def unpack(self, z: Floats) -> Parts:
        moves, parts, at = self._scale @ z, {}, 0
        for key, origin in self.origin.items():
            size, parts[key] = self.free.sum() if key == "effects" else origin.size, origin.copy()
            parts[key][self.free if key == "effects" else ...] += moves[at : at + size].reshape(
                -1 if key == "effects" else origin.shape
            )
            at += size
        return parts

    def packed(self, gradients: Parts) -> Floats:
        """Turn gradients with respect to some parts into one in these coordinates."""
        flat = [
            gradients.get(key, 0 * x)[self.free if key == "effects" else ...].ravel()
            for key, x in self.origin.items()
        ]
        return np.asarray(np.concatenate(flat) @ self._scale)

    def filtered(self, parts: Parts) -> tuple[Filtered, Transition]:
        n, m, size = self.n, self.states, self.free.shape[1]
        rates, noise = np.zeros((2, size, size))
        rates[:n], noise[:n, :n] = (
            parts["effects"],
            np.diag(parts["noise"] ** 2 + _FLOOR) + parts["factors"] @ parts["factors"].T,
        )
        if self.terms.hidden:
            rates[n, n] = -_SLOW * np.exp(parts["slowness"][0])
            noise[n, n] = -2 * rates[n, n]
        step = Transition(rates, noise, self.steps)
        values, push, blur = (
            np.full((len(self.values), m), np.nan),
            np.zeros((len(self.values), m)),
            np.zeros(m),
        )
        values[:, :n], blur[: len(parts["blur"])] = (
            self.values - self.design @ parts["means"],
            parts["blur"] ** 2,
        )
        if size > m:
            push[1:] = np.einsum("tij,tj->ti", step.flow[self.group, :m, m:], self.inputs)
        return kalman(values, self.group, step.flow[:, :m, :m], step.spread[:, :m, :m], blur, push), step

    def __call__(self, z: Floats) -> tuple[float, Floats]:
        n, m, parts = self.n, self.states, self.unpack(z)
        if max(np.abs(parts["effects"]).max(), np.abs(parts["slowness"]).max(initial=0)) > 30:
            return HOPELESS, np.zeros(self.size)
        with np.errstate(all="ignore"):
            found, step = self.filtered(parts)
            d_flow, d_spread = np.zeros((2, *step.flow.shape))
            d_flow[:, :m, :m], d_spread[:, :m, :m] = found.d_flow, found.d_spread
            if self.inputs.size:
                np.add.at(d_flow[:, :m, m:], self.group, found.d_push[1:, :, None] * self.inputs[:, None])
            d_rates, d_noise = step.pull_back(d_flow, d_spread)
            gradients = {
                "effects": d_rates[:n],
                "means": -self.design.T @ found.d_values[:, :n],
                "noise": 2 * np.diag(d_noise)[:n] * parts["noise"],
                "factors": (d_noise + d_noise.T)[:n, :n] @ parts["factors"],
                "blur": 2 * found.d_blur[: len(parts["blur"])] * parts["blur"],
                "slowness": _SLOW
                * np.exp(parts["slowness"])
                * (2 * np.diag(d_noise) - np.diag(d_rates))[n:m],
            }
            value = found.cost + sum(0.5 * ((parts[key] / sd) ** 2).sum() for key, sd in _PRIORS.items())
            gradient = self.packed({key: gradients[key] + parts[key] / sd**2 for key, sd in _PRIORS.items()})
        return (
            (value, gradient)
            if np.isfinite(value) and np.isfinite(gradient).all()
            else (HOPELESS, np.zeros(self.size))
        )

    def jacobian(self, parts: Parts) -> Floats:
        """Return ``J`` in the units of the series."""
        return parts["effects"][:, : self.n] * self.to_natural

    @cached_property
    def to_natural(self) -> Floats:
        return np.outer(self.unit, 1 / self.unit) / self.series.step

    def driver_effects(self, parts: Parts) -> Floats:
        """Return the change in each species' growth rate for one standard deviation of each driver."""
        levels = parts["effects"][:, self.states : self.states + len(self.series.drivers)]
        return np.asarray(levels * self.unit[:, None] / self.series.step)


@dataclass(frozen=True, eq=False)
class SurveyFit:
    model: Survey
    optimum: Floats
    cost: float
    converged: bool

    @cached_property
    def parts(self) -> Parts:
        return self.model.unpack(self.optimum)

    @cached_property
    def spread(self) -> Floats:
        """Standard normal numbers times this are draws of the posterior, in its normal approximation."""
        return spread_at(self.model, self.optimum, 0.01)

    @property
    def score(self) -> float:
        """Akaike's criterion, corrected for a short series."""
        cells, unknowns = np.isfinite(self.model.values).sum(), self.model.size
        return 2 * self.cost + 2 * unknowns * cells / max(cells - unknowns - 1, 1)

    def draws(self, count: int, rng: np.random.Generator) -> list[Parts]:
        return [
            self.model.unpack(self.optimum + z)
            for z in rng.standard_normal((count, self.model.size)) @ self.spread.T
        ]


def fit_survey(series: Series, free: Bools, terms: Terms, start: Parts | None = None) -> SurveyFit:
    model = Survey(series, free, terms, start)
    options = {"maxiter": 600, "gtol": 0.01, "ftol": 1e-9, "maxcor": 30}
    found = minimize(model, np.zeros(model.size), jac=True, method="L-BFGS-B", options=options)
    return SurveyFit(
        model, found.x, float(found.fun), bool(found.fun < HOPELESS and np.abs(found.jac).max() < 0.5)
    )

"""“Stable” and “not reactive” have to be earned: calibrated upper limits, and a test for cycles.

The normal approximation fails at a unit root, and where observation error trades off against self-regulation.
So an upper limit is the highest value that a likelihood-ratio test does not reject. For the leading
eigenvalue the critical value rises towards Dickey and Fuller's as the model nears a random walk (Stock 1991,
J. Monetary Econ. 28: 435).
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import minimize

from motifdash.inference.survey import HOPELESS, SurveyFit
from motifdash.models.spectrum import leading_slope, symmetric_part
from motifdash.numerics import Floats

Measure = Callable[[Floats], tuple[float, Floats]]  # of a Jacobian, with its gradient
NORMAL = 1.96
_RING = 1.5  # E|z|⁴ / (E|z|²)² is 2 for a damped oscillation kept up by noise, and 1 for a limit cycle


def _leading(jacobian: Floats) -> tuple[float, Floats]:
    return float(np.linalg.eigvals(jacobian).real.max()), leading_slope(jacobian)


def _reactivity(jacobian: Floats) -> tuple[float, Floats]:
    values, vectors = np.linalg.eigh(symmetric_part(jacobian))
    return float(values[-1]), np.outer(vectors[:, -1], vectors[:, -1])


def critical_value(fit: SurveyFit, leading: float) -> float:
    """Return how many standard errors a 95% limit lies out: 1.96, or near a unit root the 2.5% point of τ.

    Each site's mean, and a trend, make a random walk look more stable still.
    """
    series = fit.model.series
    sites = np.sqrt(series.sites.max() + 1)
    at_unit_root = 1.56 + 2.1 * sites if fit.model.terms.trend else 1.72 + 1.4 * sites
    return float(NORMAL + (at_unit_root - NORMAL) / np.sqrt(1 + max(-leading, 0) * series.span / 3))


def highest_leading(fit: SurveyFit) -> float:
    return _highest(fit, _leading, partial(critical_value, fit))


def highest_reactivity(fit: SurveyFit) -> float:
    return _highest(fit, _reactivity, lambda _: NORMAL)


def _highest(fit: SurveyFit, measure: Measure, critical: Callable[[float], float]) -> float:
    """Raise a measure until the signed root of the likelihood ratio reaches its ``critical`` value."""
    model, spread = fit.model, fit.spread

    def measured(z: Floats) -> tuple[float, Floats]:
        value, slope = measure(model.jacobian(model.unpack(z)))
        effects = np.zeros(model.free.shape)
        effects[:, : model.n] = slope * model.to_natural
        return value, model.packed({"effects": effects}) @ spread

    estimate, slope = measured(fit.optimum)
    error = float(np.clip(np.linalg.norm(slope), 1e-9 / model.series.step, 0.3 / model.series.step))

    def objective(shift: Floats) -> tuple[float, Floats]:
        cost, gradient = model(fit.optimum + spread @ shift)
        if cost >= HOPELESS:
            return HOPELESS, 0 * shift
        value, slope = measured(fit.optimum + spread @ shift)
        allowed, further = (critical(x) ** 2 / 2 for x in (value, value + 1e-4 * error))
        excess = max(cost - fit.cost - allowed + 0.2, 0)  # the penalty gives way by about that much
        d_excess = gradient @ spread - (further - allowed) / (1e-4 * error) * slope
        return excess**2 - value / error, 2 * excess * d_excess - slope / error

    # An observation error of exactly zero is a saddle, so the start is nudged off it.
    shift = slope / max(float(np.linalg.norm(slope)), 1e-300) + 0.1 * np.cos(np.arange(model.size))
    # The search can stall where two eigenvalues meet, and a limit left too low would pass for "stable".
    best, budget = np.inf, 150
    while budget > 0:
        options = {"maxfun": budget, "gtol": 0.02, "ftol": 1e-7}
        found = minimize(objective, shift, jac=True, method="L-BFGS-B", options=options)
        shift, gain, best, budget = found.x, best - found.fun, found.fun, budget - found.nfev
        if gain < 0.01:
            break
    return max(measured(fit.optimum + spread @ shift)[0], estimate)


def cycle_period(fit: SurveyFit) -> float | None:
    """Return the period of an oscillation whose amplitude keeps away from zero, as a limit cycle's does."""
    model = fit.model
    values, vectors = np.linalg.eig(fit.parts["effects"][:, : model.n])
    states = model.filtered(fit.parts)[0].states[np.isfinite(model.values).any(axis=1), : model.n]
    power = np.abs((states - states.mean(axis=0)) @ np.linalg.pinv(vectors).T) ** 2
    for value, mode in zip(values, power.T, strict=True):
        turns = value.imag * model.series.span / model.series.step / (2 * np.pi)
        if turns > 1.5 and -value.real < 0.5 * value.imag and np.mean(mode**2) < _RING * np.mean(mode) ** 2:
            return float(2 * np.pi / value.imag * model.series.step)
    return None

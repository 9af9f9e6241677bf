"""“Stable” and “not reactive” have to be earned: upper limits from the profile likelihood.

The normal approximation fails at a unit root, and where observation error trades off against self-regulation.
So an upper limit is the highest value that a likelihood-ratio test does not reject. For the leading
eigenvalue the critical value rises towards Dickey and Fuller's as the model nears a random walk (Stock 1991,
J. Monetary Econ. 28: 435).
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import minimize

from motifdash.inference.field.state_space import INFEASIBLE_COST, StateSpaceFit
from motifdash.models.spectrum import leading_slope, symmetric_part
from motifdash.numerics import NORMAL_95, TINY, Floats

Measure = Callable[[Floats], tuple[float, Floats]]  # of a Jacobian, with its gradient
# At a unit root the 2.5% point of the t-ratio is −3.12 with a fitted mean and −3.66 with a trend too (Fuller
# 1976, table 8.5.2). With N sites it grows as √N: by 1.22·√N, or 1.94·√N with a trend for each (Levin, Lin &
# Chu 2002, J. Econometrics 108: 1). Each line passes through Fuller's point, with a slope a little on the
# safe side.
_WITH_MEAN = (1.72, 1.4)
_WITH_TREND = (1.56, 2.1)
# The excess over the normal fades as 1/√c, where c is the number of return times that the series spans. The 3
# joins the two ends; tests/core/test_profile_limits.py checks the whole curve against simulation.
_FADING = 3.0
_EVALUATIONS = 150  # of the likelihood, for one limit


def _leading(jacobian: Floats) -> tuple[float, Floats]:
    return float(np.linalg.eigvals(jacobian).real.max()), leading_slope(jacobian)


def _reactivity(jacobian: Floats) -> tuple[float, Floats]:
    values, vectors = np.linalg.eigh(symmetric_part(jacobian))
    return float(values[-1]), np.outer(vectors[:, -1], vectors[:, -1])


def critical_value(return_times: float, sites: int = 1, *, trend: bool = False) -> float:
    """Return how many standard errors a 95% limit lies out: 1.96, or near a unit root the 2.5% point of τ."""
    intercept, slope = _WITH_TREND if trend else _WITH_MEAN
    at_unit_root = intercept + slope * np.sqrt(sites)
    return float(NORMAL_95 + (at_unit_root - NORMAL_95) / np.sqrt(1 + max(return_times, 0) / _FADING))


def critical_value_of(fit: StateSpaceFit, leading: float) -> float:
    series = fit.model.series
    return critical_value(-leading * series.span, int(series.sites.max()) + 1, trend=fit.model.terms.trend)


def highest_leading(fit: StateSpaceFit) -> float:
    return _highest(fit, _leading, partial(critical_value_of, fit))


def highest_reactivity(fit: StateSpaceFit) -> float:
    return _highest(fit, _reactivity, lambda _: NORMAL_95)


def _highest(fit: StateSpaceFit, measure: Measure, critical: Callable[[float], float]) -> float:
    """Raise a measure until the signed root of the likelihood ratio reaches its ``critical`` value.

    That is, maximise the measure while the cost exceeds the fit's by at most ``critical² / 2``. The bound is
    kept by a quadratic penalty, and ``error``, the measure's rough standard error, sets the scale.
    """
    model = fit.model
    spread = fit.posterior_root

    def measured(z: Floats) -> tuple[float, Floats]:
        value, slope = measure(model.jacobian(model.unpack(z)))
        return value, model.slope_of(slope) @ spread

    estimate, slope = measured(fit.optimum)
    error = float(np.clip(np.linalg.norm(slope), 1e-9 / model.series.step, 0.3 / model.series.step))

    def objective(shift: Floats) -> tuple[float, Floats]:
        cost, gradient = model(fit.optimum + spread @ shift)
        if cost >= INFEASIBLE_COST:
            return INFEASIBLE_COST, 0 * shift
        value, slope = measured(fit.optimum + spread @ shift)
        allowed, further = (critical(x) ** 2 / 2 for x in (value, value + 1e-4 * error))
        excess = max(cost - fit.cost - allowed + 0.2, 0)  # the penalty gives way by about that much
        d_excess = gradient @ spread - (further - allowed) / (1e-4 * error) * slope
        return excess**2 - value / error, 2 * excess * d_excess - slope / error

    # An observation error of exactly zero is a saddle, so the start is nudged off it.
    shift = slope / max(float(np.linalg.norm(slope)), TINY) + 0.1 * np.cos(np.arange(model.size))
    # The search can stall where two eigenvalues meet, and a limit left too low would pass for "stable".
    best = np.inf
    budget = _EVALUATIONS
    while budget > 0:
        options = {"maxfun": budget, "gtol": 0.02, "ftol": 1e-7}
        with np.errstate(over="ignore"):  # a wild trial step, which the search then takes back
            found = minimize(objective, shift, jac=True, method="L-BFGS-B", options=options)
        shift = found.x
        budget -= found.nfev
        if best - found.fun < 0.01:
            break
        best = found.fun
    return max(measured(fit.optimum + spread @ shift)[0], estimate)

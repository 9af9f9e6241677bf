"""Maximum likelihood for the free entries of ``J`` and a diagonal noise, from the order of the samples."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.linalg import solve_triangular

from motifdash import limits
from motifdash.inference.kalman import kalman
from motifdash.inference.transect.moments import Pairs, group_steps, pairs_of_series
from motifdash.inference.transition import Transition
from motifdash.models.spectrum import leading_slope
from motifdash.numerics import TINY, Bools, Floats

# cost(transition, process_covariance, observation_variance) -> the negative log-likelihood and its gradient
# for each argument
Cost = Callable[[Floats, Floats, Floats], tuple[float, Floats, Floats, Floats]]

# Very weak priors keep the fit finite where the data are silent. With variables of unit variance:
_EFFECT_PRIOR = 3.0  # standard deviation of an effect times the typical time step
_NOISE_PRIOR = 4.0  # standard deviation of a log variance around its starting value
EXACT_CURVATURE = 900  # the most parameters for which the Hessian is computed
_INFEASIBLE_COST = 1e15  # for a wildly unstable trial step: a high, flat answer sends the line search back
_NUDGE = 1e-3  # standard errors, for the difference of two gradients
_CONVERGED_SLOPE = 0.3  # which leaves a fit that many standard errors from its optimum
_FIRST_OBSERVATION_VARIANCE = 0.1  # of a variable's own


def check_size(free: Bools) -> None:
    limits.check(
        float((free.sum(axis=1) ** 2).sum()),
        limits.FIT_NUMBERS,
        "numbers in the likelihood's working memory",
        "Use fewer species or patches.",
    )


def spread_at(
    objective: Callable[[Floats], tuple[float, Floats]], optimum: Floats, least: float = 1e-3
) -> Floats:
    """Return a square root of the inverse Hessian, with no curvature taken as below ``least``."""
    base = objective(optimum)[1]
    hessian = np.array([objective(optimum + _NUDGE * e)[1] - base for e in np.eye(len(optimum))]) / _NUDGE
    curvature, axes = np.linalg.eigh((hessian + hessian.T) / 2)
    return np.asarray(axes / np.sqrt(np.maximum(np.abs(curvature), least)))


def _pairs_cost(pairs: Pairs) -> Cost:
    """The exact likelihood of complete data, which depends on it through its moments only.

    With R the sum of the outer products of the residuals ``d − (F − I) x``, the cost of a group of m pairs is
    ``(m ln det Q + tr(Q⁻¹ R)) / 2``.
    """

    def cost(
        transition: Floats, process_covariance: Floats, observation_variance: Floats
    ) -> tuple[float, Floats, Floats, Floats]:
        change = transition - np.eye(transition.shape[-1])
        miss = change @ pairs.xx - pairs.dx
        residual = pairs.dd + miss @ change.mT - change @ pairs.dx.mT
        log_det = 2 * np.log(np.einsum("gii->gi", np.linalg.cholesky(process_covariance))).sum(axis=1)
        precision = np.linalg.inv(process_covariance)
        value = 0.5 * (pairs.counts @ log_det + (precision * residual).sum())
        d_process_covariance = 0.25 * (
            pairs.counts[:, None, None] * precision - precision @ residual @ precision
        )
        return value, precision @ miss, d_process_covariance + d_process_covariance.mT, observation_variance

    return cost


class Objective:
    """The negative log-posterior, in coordinates where a unit is about one standard error.

    For a short step the Hessian is block diagonal, one block for each row of ``J``. Undoing those blocks
    takes L-BFGS from hundreds of iterations to tens, above all near a bifurcation.
    """

    def __init__(self, cost: Cost, pairs: Pairs, free: Bools, *, observation_noise: bool = False) -> None:
        self.cost = cost
        self.steps = pairs.steps
        self.free = free
        typical = pairs.steps[np.searchsorted(np.cumsum(pairs.counts), pairs.counts.sum() / 2)]
        self._prior = (typical / _EFFECT_PRIOR) ** 2
        self._start, noise = _first_guess(pairs, free, typical)
        observation = np.full(len(free) if observation_noise else 0, _FIRST_OBSERVATION_VARIANCE)
        self._log_start = np.log(np.concatenate([noise, observation]))
        self._log_unit = np.sqrt(2 / pairs.counts.sum())
        exposure = np.tensordot(np.minimum(pairs.steps, 2 * typical), pairs.xx, 1)
        self._blocks = []
        for row, variance in zip(free, noise, strict=True):
            block = exposure[np.ix_(row, row)] / variance
            block += (self._prior + 1e-10 * np.trace(block)) * np.eye(len(block))
            self._blocks.append(solve_triangular(np.linalg.cholesky(block), np.eye(len(block)), lower=True))
        self._cuts = np.concatenate([[0], np.cumsum(free.sum(axis=1))])
        self.size = int(free.sum()) + len(self._log_start)

    def unpack(self, z: Floats) -> tuple[Floats, Floats]:
        """Return ``J`` and the variances: process noise, then observation noise if fitted."""
        jacobian = self._start.copy()
        cuts = self._cuts
        jacobian[self.free] += np.concatenate(
            [z[cuts[i] : cuts[i + 1]] @ b for i, b in enumerate(self._blocks)]
        )
        return jacobian, np.exp(self._log_start + self._log_unit * z[cuts[-1] :])

    def from_entries(self, d_jacobian: Floats) -> Floats:
        """Turn a gradient with respect to ``J`` into one in these coordinates."""
        d_free = d_jacobian[self.free]
        cuts = self._cuts
        rows = [block @ d_free[cuts[i] : cuts[i + 1]] for i, block in enumerate(self._blocks)]
        return np.concatenate([*rows, np.zeros(len(self._log_start))])

    def __call__(self, z: Floats) -> tuple[float, Floats]:
        n = len(self.free)
        cuts = self._cuts
        infeasible = _INFEASIBLE_COST, np.zeros(self.size)
        with np.errstate(all="ignore"):
            jacobian, variances = self.unpack(z)
            step = Transition(jacobian, variances[:n], self.steps)
            observation_variance = variances[n:] if len(variances) > n else np.zeros(n)
            try:
                value, d_transition, d_process_covariance, d_observation_variance = self.cost(
                    step.transition, step.process_covariance, observation_variance
                )
            except np.linalg.LinAlgError:
                return infeasible
            d_jacobian, d_noise = step.pull_back(d_transition, d_process_covariance)
            moved = self._log_unit * z[cuts[-1] :]
            value += 0.5 * (self._prior * (jacobian**2).sum() + (moved**2).sum() / _NOISE_PRIOR**2)
            gradient = self.from_entries(d_jacobian + self._prior * jacobian)
            d_logs = (
                np.concatenate([d_noise, d_observation_variance])[: len(moved)] * variances
                + moved / _NOISE_PRIOR**2
            )
            gradient[cuts[-1] :] = self._log_unit * d_logs
        return (value, gradient) if np.isfinite(value) and np.isfinite(gradient).all() else infeasible


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted process in the data's units.

    ``noise`` is ``2D``; ``observation_variance`` the observation variance.
    """

    jacobian: Floats
    noise: Floats
    observation_variance: Floats
    converged: bool
    objective: Objective
    optimum: Floats
    unit: Floats

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw Jacobians from the normal approximation to the posterior, shape ``(count, n, n)``."""
        size = self.objective.size
        shocks = rng.standard_normal((count, size))
        if size <= EXACT_CURVATURE:
            shocks = shocks @ spread_at(self.objective, self.optimum).T
        with np.errstate(over="ignore"):
            drawn = np.array([self.objective.unpack(self.optimum + shock)[0] for shock in shocks])
        return drawn * np.outer(self.unit, 1 / self.unit)

    def leading_error(self) -> float:
        """Return the standard error of the leading real part, by the delta method.

        The Hessian is applied by conjugate gradients, which its scaling makes short.
        """
        objective = self.objective
        slope = objective.from_entries(leading_slope(objective.unpack(self.optimum)[0]))
        base = objective(self.optimum)[1]
        size = objective.size

        def curvature(direction: Floats) -> Floats:
            step = _NUDGE / max(float(np.linalg.norm(direction)), TINY)
            return np.asarray((objective(self.optimum + step * direction)[1] - base) / step)

        solved = scipy.sparse.linalg.cg(
            scipy.sparse.linalg.LinearOperator((size, size), curvature, dtype=float),
            slope,
            rtol=0.05,
            maxiter=12,
        )[0]
        return float(np.sqrt(abs(slope @ solved)))


def fit_pairs(pairs: Pairs, free: Bools, iterations: int = 300) -> Fit:
    """Fit complete data, given as moments."""
    unit = np.sqrt(np.diag(pairs.covariance))
    scaled = pairs.scaled(unit)
    return _optimise(Objective(_pairs_cost(scaled), scaled, free), unit, iterations)


def fit_series(times: Floats, values: Floats, free: Bools, *, observation_noise: bool = False) -> Fit:
    """Fit a series with increasing ``times``; NaN marks a missing cell."""
    present = np.isfinite(values)
    centred = values - np.nanmean(values, axis=0)
    if present.all() and not observation_noise:
        return fit_pairs(pairs_of_series(times, centred), free)
    unit = np.nanstd(values, axis=0)
    scaled = np.ascontiguousarray(centred / unit)
    group = group_steps(times)[1]

    def cost(
        transition: Floats, process_covariance: Floats, observation_variance: Floats
    ) -> tuple[float, Floats, Floats, Floats]:
        return kalman(scaled, group, transition, process_covariance, observation_variance)[:4]

    # Filled cells serve the first guess only; the likelihood never sees them.
    filled = np.where(present, scaled, 0.0)
    for column, seen in enumerate(present.T):
        lone = ~seen & np.roll(seen, 1) & np.roll(seen, -1)
        filled[lone, column] = np.interp(times[lone], times[seen], scaled[seen, column])
    return _optimise(
        Objective(cost, pairs_of_series(times, filled), free, observation_noise=observation_noise), unit, 2000
    )


def _optimise(objective: Objective, unit: Floats, iterations: int) -> Fit:
    options = {"maxiter": iterations, "gtol": 0.01, "ftol": 1e-13, "maxcor": 20}
    found = scipy.optimize.minimize(
        objective, np.zeros(objective.size), jac=True, method="L-BFGS-B", options=options
    )
    jacobian, variances = objective.unpack(found.x)
    n = len(unit)
    observation_variance = variances[n:] if len(variances) > n else np.zeros(n)
    converged = bool(found.fun < _INFEASIBLE_COST and np.abs(found.jac).max() < _CONVERGED_SLOPE)
    natural = jacobian * np.outer(unit, 1 / unit)
    return Fit(
        natural, variances[:n] * unit**2, observation_variance * unit**2, converged, objective, found.x, unit
    )


def _first_guess(pairs: Pairs, free: Bools, typical: float) -> tuple[Floats, Floats]:
    """Solve the trapezoid rule ``d ≈ JΔ (x + d/2)``, with ``x`` as instrument, on the short steps."""
    short = pairs.steps <= 2 * typical
    steps = pairs.steps[short]
    xx = pairs.xx[short]
    dx = pairs.dx[short]
    dd = pairs.dd[short]
    middle = np.tensordot(steps, xx + dx / 2, 1)
    change = dx.sum(axis=0)
    jacobian = np.zeros(free.shape)
    for i, row in enumerate(free):
        block = middle[np.ix_(row, row)].T
        ridge = 1e-9 * np.abs(np.trace(block)) + 1e-12
        jacobian[i, row] = np.linalg.solve(block + ridge * np.eye(len(block)), change[i, row])
    rates = np.linalg.eigvals(jacobian)
    # Where the rule fails, or would explode across the longest gap, start from self-regulation alone.
    if np.abs(rates).max() * typical > 4 or rates.real.max() * pairs.steps.max() > 1:
        jacobian = np.diag(np.clip(np.diag(change) / np.diag(middle), -2 / typical, 0))
    scaled = jacobian * steps[:, None, None]
    kept = np.eye(len(free)) - scaled / 2
    residual = kept @ dd @ kept.mT - 2 * kept @ dx @ scaled.mT + scaled @ xx @ scaled.mT
    noise = np.einsum("gii->i", residual) / (steps @ pairs.counts[short])
    return jacobian, np.maximum(noise, 1e-12 / typical)

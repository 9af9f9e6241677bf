"""The likelihood of a survey: ``dy = (J y + C u) dt + noise``, seen around a seasonal mean and with error.

This is the multivariate autoregressive state-space model of Ives et al. (2003, Ecol. Monogr. 73: 301), in
continuous time. The noise has a diagonal part and shared factors. A slow driver that nobody measured is one
more state, which is never observed. Inside, each variable has unit variance and time is in typical steps.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from motifdash.inference.field.forecasts import Forecasts
from motifdash.inference.field.seasons import mean_terms, regressed_out
from motifdash.inference.field.series import Series
from motifdash.inference.kalman import Filtered, kalman
from motifdash.inference.transect.likelihood import spread_at
from motifdash.inference.transect.moments import group_steps
from motifdash.inference.transition import Transition
from motifdash.numerics import Bools, Floats, cached_property

INFEASIBLE_COST = 1e12  # tells the optimiser to step back
_HIDDEN_RATE = 0.1  # per step: an unmeasured driver is expected to remember about ten visits
_LEAST_NOISE = 1e-6  # a variance that keeps the filter's covariances invertible
_FASTEST_RATE = 30.0  # per step: exp(−30) is zero for any data
# A unit is about one standard error, so a slope of 0.5 leaves the fit half a standard error from its optimum.
_CONVERGED_SLOPE = 0.5


@dataclass(frozen=True)
class Terms:
    """What a model has besides ``J``, the drivers, and noise of each species' own."""

    period: float | None = None
    harmonics: int = 0
    trend: bool = False
    observation_error: bool = False
    factors: int = 0
    hidden_driver: bool = False


class Parameters(NamedTuple):
    """The unknowns of a model, or a gradient with respect to them. A term that is absent has size 0.

    ``effects`` has a row for each species: ``J``, the hidden driver, each driver's level over a step, and its
    change during the step. The last allows for not knowing when within the step a driver acts.
    """

    effects: Floats
    means: Floats  # (mean terms, species)
    process_sd: Floats
    loadings: Floats  # (species, factors)
    observation_sd: Floats
    log_hidden_rate: Floats  # relative to _HIDDEN_RATE


# Standard deviations of weak normal priors, in the order of ``Parameters``. They keep a fit finite where the
# data are silent. Each is wide for variables of unit variance, except the last, which keeps the hidden driver
# slow: within a factor of about three of its expected rate.
_PRIOR_SDS = (2.0, 10.0, 1.0, 1.0, 1.0, 0.6)


class Observations(NamedTuple):
    """A series as the filter takes it.

    ``group`` gives each step's place in ``steps``, or −1 at a new site.
    """

    values: Floats
    steps: Floats
    group: np.ndarray
    mean_terms: Floats
    inputs: Floats


class StateSpaceModel:
    """The negative log-posterior of one model, in coordinates where a unit is about one standard error."""

    def __init__(self, series: Series, free: Bools, terms: Terms, start: Parameters | None = None) -> None:
        self.series = series
        self.terms = terms
        self.n = len(free)
        self.states = self.n + terms.hidden_driver
        self.centre = np.nanmean(series.values, axis=0)
        self.unit = np.nanstd(series.values, axis=0)
        self.data = self.observations(series)
        outside = np.ones((self.n, terms.hidden_driver + self.data.inputs.shape[1]), bool)
        self.free = np.hstack([free, outside])
        self.origin, self._scale = self._first_guess(start)
        self.size = len(self._scale)

    def observations(self, series: Series) -> Observations:
        """Put the fitted series, or a longer one that holds it, on this model's scales."""
        steps, group = group_steps(series.times, series.sites)
        levels = (series.forcing[1:] + series.forcing[:-1]) / 2
        inputs = np.hstack([levels, np.diff(series.forcing, axis=0)])
        inputs[group < 0] = 0
        terms = self.terms
        return Observations(
            values=(series.values - self.centre) / self.unit,
            steps=steps / self.series.step,
            group=group,
            mean_terms=mean_terms(
                series, terms.period, terms.harmonics, trend=terms.trend, fitted_on=self.series
            ),
            inputs=inputs,
        )

    def _first_guess(self, start: Parameters | None) -> tuple[Parameters, Floats]:
        """Begin from a smaller model's fit, or from self-regulation alone. Also return the scales.

        The fractions of the noise only keep new terms off zero, which is a saddle of the likelihood.
        """
        n = self.n
        terms = self.terms
        left, means = regressed_out(self.data.values, self.data.mean_terms)
        filled = np.nan_to_num(left)
        counts = np.isfinite(left).sum(axis=0)
        variance = np.maximum(np.nanvar(left, axis=0), 1e-4)
        memory = np.clip((filled[1:] * filled[:-1]).sum(axis=0) / counts / variance, 0.2, 0.98)
        noise = np.sqrt(-2 * np.log(memory) * variance)
        shocks = (filled[1:] - memory * filled[:-1]) / noise
        axes = np.linalg.eigh(shocks.T @ shocks)[1][:, ::-1]
        effects = np.zeros(self.free.shape)
        effects[:, :n] = np.diag(np.log(memory))
        if terms.hidden_driver:
            effects[:, n] = 0.4 * noise * np.linalg.eigh(filled.T @ filled)[1][:, -1]
        guess = Parameters(
            effects=effects,
            means=means,
            process_sd=noise,
            loadings=0.5 * noise[:, None] * axes[:, : terms.factors],
            observation_sd=0.4 * noise if terms.observation_error else np.zeros(0),
            log_hidden_rate=np.zeros(int(terms.hidden_driver)),
        )
        scale = self._standard_errors(guess, filled, counts, memory)
        return (guess if start is None else self._carried_over(start, guess)), scale

    def _carried_over(self, start: Parameters, guess: Parameters) -> Parameters:
        """Take from another model's fit whatever this model has too."""
        n = self.n
        effects = guess.effects.copy()
        their_states = n + len(start.log_hidden_rate)
        shared_states = min(self.states, their_states)
        effects[:, :shared_states] = start.effects[:, :shared_states]
        effects[:, self.states :] = start.effects[:, their_states:]
        loadings = guess.loadings.copy()
        shared_factors = min(start.loadings.shape[1], self.terms.factors)
        loadings[:, :shared_factors] = start.loadings[:, :shared_factors]

        def theirs(name: str) -> Floats:
            old = getattr(start, name)
            new = getattr(guess, name)
            return np.asarray(old if old.shape == new.shape else new)

        return Parameters(
            effects=effects,
            means=theirs("means"),
            process_sd=np.maximum(np.abs(start.process_sd), 0.3 * guess.process_sd),
            loadings=loadings,
            observation_sd=np.maximum(np.abs(theirs("observation_sd")), guess.observation_sd),
            log_hidden_rate=theirs("log_hidden_rate"),
        )

    def _standard_errors(self, guess: Parameters, filled: Floats, counts: Floats, memory: Floats) -> Floats:
        """Return a rough square root of the estimates' covariance, as regression would give it."""
        hidden = np.zeros((len(filled) - 1, int(self.terms.hidden_driver)))
        regressors = np.hstack([filled[:-1], hidden, self.data.inputs])
        information = regressors.T @ regressors
        if self.terms.hidden_driver:
            information[self.n, self.n] = len(filled) / 3
        blocks = [
            np.linalg.cholesky(np.linalg.inv(information[np.ix_(row, row)] / sd**2 + np.eye(row.sum())))
            for row, sd in zip(self.free, guess.process_sd, strict=True)
        ]
        of_sd = guess.process_sd / np.sqrt(counts)
        others = [
            np.tile(np.minimum(of_sd / (1 - memory), 1), len(guess.means)),
            of_sd,
            np.repeat(of_sd, self.terms.factors),
            of_sd[: len(guess.observation_sd)],
            np.full(len(guess.log_hidden_rate), 0.3),
        ]
        return np.asarray(block_diag(*blocks, np.diag(np.concatenate(others))))

    def unpack(self, coordinates: Floats) -> Parameters:
        moves = self._scale @ coordinates
        at = int(self.free.sum())
        effects = self.origin.effects.copy()
        effects[self.free] += moves[:at]
        others = []
        for origin in self.origin[1:]:
            others.append(origin + moves[at : at + origin.size].reshape(origin.shape))
            at += origin.size
        return Parameters(effects, *others)

    def packed(self, gradient: Parameters) -> Floats:
        """Turn a gradient with respect to the parameters into one in these coordinates."""
        flat = [gradient.effects[self.free], *(part.ravel() for part in gradient[1:])]
        return np.asarray(np.concatenate(flat) @ self._scale)

    def slope_of(self, by_jacobian: Floats) -> Floats:
        """Turn a gradient with respect to ``J``, in the series' units, into one in these coordinates."""
        gradient = Parameters(*(np.zeros(part.shape) for part in self.origin))
        gradient.effects[:, : self.n] = by_jacobian * self.to_natural
        return self.packed(gradient)

    def filtered(self, parameters: Parameters, data: Observations) -> tuple[Filtered, Transition]:
        n = self.n
        states = self.states
        size = self.free.shape[1]
        rates = np.zeros((size, size))
        rates[:n] = parameters.effects
        noise = np.zeros((size, size))
        noise[:n, :n] = np.diag(parameters.process_sd**2 + _LEAST_NOISE)
        noise[:n, :n] += parameters.loadings @ parameters.loadings.T
        if self.terms.hidden_driver:
            rates[n, n] = -_HIDDEN_RATE * np.exp(parameters.log_hidden_rate[0])
            noise[n, n] = -2 * rates[n, n]  # which gives it unit variance
        step = Transition(rates, noise, data.steps)
        values = np.full((len(data.values), states), np.nan)
        values[:, :n] = data.values - data.mean_terms @ parameters.means
        observation_variance = np.zeros(states)
        observation_variance[: len(parameters.observation_sd)] = parameters.observation_sd**2
        driver_input = np.zeros(values.shape)
        if size > states:
            by_step = step.transition[data.group, :states, states:]
            driver_input[1:] = np.einsum("tij,tj->ti", by_step, data.inputs)
        transition = step.transition[:, :states, :states]
        covariance = step.process_covariance[:, :states, :states]
        return kalman(values, data.group, transition, covariance, observation_variance, driver_input), step

    def __call__(self, coordinates: Floats) -> tuple[float, Floats]:
        parameters = self.unpack(coordinates)
        infeasible = INFEASIBLE_COST, np.zeros(self.size)
        if np.abs(np.append(parameters.effects, parameters.log_hidden_rate)).max() > _FASTEST_RATE:
            return infeasible
        with np.errstate(all="ignore"):
            found, step = self.filtered(parameters, self.data)
            cost = found.cost
            slopes = []
            likelihood_slopes = self._gradient(parameters, found, step)
            for part, slope, sd in zip(parameters, likelihood_slopes, _PRIOR_SDS, strict=True):
                cost += 0.5 * ((part / sd) ** 2).sum()
                slopes.append(slope + part / sd**2)
            gradient = self.packed(Parameters(*slopes))
        return (cost, gradient) if np.isfinite(cost) and np.isfinite(gradient).all() else infeasible

    def _gradient(self, parameters: Parameters, found: Filtered, step: Transition) -> Parameters:
        """Carry the filter's gradients back to the parameters, by the chain rule."""
        n = self.n
        states = self.states
        data = self.data
        d_transition = np.zeros(step.transition.shape)
        d_transition[:, :states, :states] = found.d_transition
        d_covariance = np.zeros(step.transition.shape)
        d_covariance[:, :states, :states] = found.d_process_covariance
        if data.inputs.size:
            by_row = found.d_driver_input[1:, :, None] * data.inputs[:, None]
            np.add.at(d_transition[:, :states, states:], data.group, by_row)
        d_rates, d_noise = step.pull_back(d_transition, d_covariance)
        observed = len(parameters.observation_sd)
        hidden_rate = _HIDDEN_RATE * np.exp(parameters.log_hidden_rate)
        return Parameters(
            effects=d_rates[:n],
            means=-data.mean_terms.T @ found.d_values[:, :n],
            process_sd=2 * np.diag(d_noise)[:n] * parameters.process_sd,
            loadings=(d_noise + d_noise.T)[:n, :n] @ parameters.loadings,
            observation_sd=2 * found.d_observation_variance[:observed] * parameters.observation_sd,
            log_hidden_rate=hidden_rate * (2 * np.diag(d_noise) - np.diag(d_rates))[n:states],
        )

    def jacobian(self, parameters: Parameters) -> Floats:
        """Return ``J`` in the units of the series."""
        return parameters.effects[:, : self.n] * self.to_natural

    @cached_property
    def to_natural(self) -> Floats:
        return np.outer(self.unit, 1 / self.unit) / self.series.step

    def driver_effects(self, parameters: Parameters) -> Floats:
        """Return the change in each species' growth rate for one standard deviation of each driver."""
        levels = parameters.effects[:, self.states : self.states + len(self.series.drivers)]
        return np.asarray(levels * self.unit[:, None] / self.series.step)


def aicc(cost: float, unknowns: int, observations: int) -> float:
    """Akaike's criterion for a short series: ``2·cost + 2k·N / (N − k − 1)`` (Hurvich & Tsai 1989)."""
    return 2 * cost + 2 * unknowns * observations / max(observations - unknowns - 1, 1)


@dataclass(frozen=True, eq=False)
class StateSpaceFit:
    model: StateSpaceModel
    optimum: Floats
    cost: float
    converged: bool

    @cached_property
    def parameters(self) -> Parameters:
        return self.model.unpack(self.optimum)

    @cached_property
    def jacobian(self) -> Floats:
        return self.model.jacobian(self.parameters)

    @cached_property
    def posterior_root(self) -> Floats:
        """Standard normal numbers times this are draws of the posterior, in its normal approximation."""
        return spread_at(self.model, self.optimum, 0.01)

    @property
    def aicc(self) -> float:
        return aicc(self.cost, self.model.size, int(np.isfinite(self.model.data.values).sum()))

    def draws(self, count: int, rng: np.random.Generator) -> list[Parameters]:
        shifts = rng.standard_normal((count, self.model.size)) @ self.posterior_root.T
        return [self.model.unpack(self.optimum + shift) for shift in shifts]

    def forecasts(self, series: Series) -> Forecasts:
        """Forecast each row from those before it. ``series`` is the fitted one, or a longer one."""
        model = self.model
        data = model.observations(series)
        found = model.filtered(self.parameters, data)[0]
        means = model.centre + model.unit * (data.mean_terms @ self.parameters.means)
        return Forecasts.of(series, found, means, model.unit)


def fit_state_space(
    series: Series, free: Bools, terms: Terms, start: Parameters | None = None
) -> StateSpaceFit:
    model = StateSpaceModel(series, free, terms, start)
    options = {"maxiter": 600, "gtol": 0.01, "ftol": 1e-9, "maxcor": 30}
    found = minimize(model, np.zeros(model.size), jac=True, method="L-BFGS-B", options=options)
    converged = bool(found.fun < INFEASIBLE_COST and np.abs(found.jac).max() < _CONVERGED_SLOPE)
    return StateSpaceFit(model, found.x, float(found.fun), converged)

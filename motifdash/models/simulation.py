"""Nonlinear dynamics with demographic noise: ``dx = drift dt + a √x dW`` (Itô), floored at zero."""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifdash.models.dispersal import Landscape
from motifdash.models.parameters import SAMPLED, ParameterSpace
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.numerics import Floats, compiled

Places = NDArray[np.uint32]  # unsigned, which spares the kernels a test for negative indices
Integrator = Literal["heun", "euler"]
CEILING = 1e6  # biomass is held here, so that a blow-up is a result and not an overflow
_BLOCK = 60_000  # random numbers drawn at a time

# numba's kernels take plain arrays and numbers, so the models and the columns of their constants are
# numbered.
_GENERALIZED, _ROSENZWEIG = range(2)
_ALPHA, _NATURAL, _PHI, _GAMMA, _PSI, _MU, _LAMBDA, _HILL, _DELTA, _LINEAR, _MATURING, _BEFORE, _INFLOW = (
    range(13)
)


class Equations(NamedTuple):
    """Either model, flattened for the compiled integrator.

    Patches are written out one after another, since a few long loops are faster than many short ones.
    ``constants`` has a row for each variable: α, 1 + ι − σ − κ, φ, γ, ψ, μ, λ, h (0 for a producer), δ,
    κ + k/α, k/α, how many rows away the stage before it is, and ι. For Rosenzweig–MacArthur it has one for
    each patch: r, K, a, h, e, c, w. ``links`` holds predator and prey, and ``shares`` their χ and σβ.
    ``routes`` holds pairs of variables, and ``dispersal`` their rates.
    """

    model: int
    constants: Floats
    links: Places
    shares: Floats
    routes: Places
    dispersal: Floats


def generalized_equations(
    space: ParameterSpace, values: Floats, landscape: Landscape, highest_gamma: Floats | None = None
) -> Equations:
    """Return equations whose Jacobian at ``x = 1`` is exactly the generalized one::

        t_i = Σ_j χ[i,j] x_j^λ_i,    f_i = x_i^ψ_i t_i^h / (γ_i/h + (1 − γ_i/h) t_i^h)
        dx_i/dt = α_i ((1 − δ_i) x_i^φ_i + δ_i f_i + ι_i − (1 + ι_i − σ_i − κ_i) x_i^μ_i − κ_i x_i
                       − σ_i Σ_k β[k,i] x_i^λ_k f_k / t_k) + k_i (x_before − x_i)

    The Hill exponent ``h`` is 1 if a consumer's γ stays at or below 1 for the whole run, else 2.
    """
    rates = space.rates
    linked = rates.diet > 0
    gamma = values[SAMPLED.index("gamma")] if highest_gamma is None else highest_gamma
    hill = np.where(gamma > 1, 2.0, 1.0)
    hill[~linked.any(axis=1)] = 0
    shares = np.column_stack([rates.diet[linked], (rates.loss * rates.sigma)[linked]])
    stages = [rates.caught + rates.maturing, rates.maturing, rates.before - np.arange(len(hill))]
    constants = np.column_stack(
        [rates.alpha, rates.natural, *values, space.switching, hill, rates.inside, *stages, rates.inflow]
    )
    return _flatten(_GENERALIZED, constants, np.argwhere(linked), shares, landscape)


def rosenzweig_equations(model: Rosenzweig, landscape: Landscape) -> Equations:
    return _flatten(_ROSENZWEIG, np.array([astuple(model)]), np.zeros((0, 2)), np.zeros((0, 2)), landscape)


def _flatten(
    model: int, constants: Floats, links: np.ndarray, shares: Floats, landscape: Landscape
) -> Equations:
    n = len(landscape.rates)
    count = landscape.patches.count
    between = np.array(landscape.patches.links, int).reshape(-1, 1, 2)
    return Equations(
        model,
        np.tile(constants.astype(float), (count, 1)).copy(order="C"),
        (links + n * np.arange(count)[:, None, None]).reshape(-1, 2).astype(np.uint32, order="C"),
        np.tile(shares.astype(float), (count, 1)).copy(order="C"),
        (n * between + np.arange(n)[:, None]).reshape(-1, 2).astype(np.uint32, order="C"),
        np.tile(np.asarray(landscape.rates, float), len(between)),
    )


@dataclass(frozen=True)
class Sampling:
    """How a run is made: ``substeps`` integration steps for each sample, ``interval`` apart."""

    noise: float
    interval: float
    substeps: int
    integrator: Integrator = "heun"


def simulate(
    equations: Equations, start: Floats, samples: int, sampling: Sampling, rng: np.random.Generator
) -> Iterator[Floats]:
    """Yield the samples after ``start`` in blocks of shape ``(rows, variables)``, so memory stays flat."""
    state = np.array(start, float)
    rows = max(1, _BLOCK // (len(state) * sampling.substeps))
    dt = sampling.interval / sampling.substeps
    room = np.empty((min(rows, samples), sampling.substeps, len(state)))
    for done in range(0, samples, rows):
        shocks = rng.standard_normal(out=room[: samples - done])
        yield _advance(*equations, state, shocks, sampling.noise * dt**0.5, dt, sampling.integrator == "heun")


def drift(equations: Equations, state: Floats) -> Floats:
    """Return ``dx/dt`` without noise."""
    rate = np.empty(len(state))
    _drift(*equations, np.array(state, float), rate, np.empty((2, len(state))))
    return rate


@compiled
def _power(x: float, exponent: float) -> float:
    """Powers take a third of a step, and base 2 is the C library's quickest way to them."""
    if exponent == 1.0:
        return x
    if exponent == 2.0:
        return x * x
    return float(np.exp2(exponent * np.log2(x))) if x > 0.0 else 0.0


@compiled
def _bounded(x: float) -> float:
    return min(max(x, 0.0), CEILING)


@compiled
def _rosenzweig_drift(constants: Floats, x: Floats, rate: Floats) -> None:
    growth = constants[0, 0]
    capacity = constants[0, 1]
    attack = constants[0, 2]
    handling = constants[0, 3]
    efficiency = constants[0, 4]
    mortality = constants[0, 5]
    crowding = constants[0, 6]
    for at in range(0, len(x), 2):
        prey = x[at]
        predator = x[at + 1]
        intake = attack * prey / (1.0 + attack * handling * prey)
        rate[at] = growth * prey * (1.0 - prey / capacity) - predator * intake
        rate[at + 1] = predator * (efficiency * intake - mortality - crowding * predator)


@compiled
def _generalized_drift(
    c: Floats, links: Places, shares: Floats, x: Floats, rate: Floats, work: Floats
) -> None:
    """The equations of ``generalized_equations``. ``work`` holds each consumer's food t, then its f / t."""
    for i in range(len(x)):
        work[0, i] = 0.0
    for link in range(len(links)):
        predator = links[link, 0]
        work[0, predator] += shares[link, 0] * _power(x[links[link, 1]], c[predator, _LAMBDA])
    for i in range(len(x)):
        own = x[i]
        food = work[0, i]
        if c[i, _HILL] == 0.0:
            gain = _power(own, c[i, _PHI])
        else:
            lift, half = (1.0, c[i, _GAMMA]) if c[i, _HILL] == 1.0 else (food, 0.5 * c[i, _GAMMA])
            work[1, i] = _power(own, c[i, _PSI]) * lift / max(half + (1.0 - half) * lift * food, 1e-30)
            gain = c[i, _DELTA] * work[1, i] * food
            if c[i, _DELTA] < 1.0:
                gain += (1.0 - c[i, _DELTA]) * _power(own, c[i, _PHI])
        if c[i, _NATURAL] != 0.0:
            gain -= c[i, _NATURAL] * _power(own, c[i, _MU])
        if c[i, _LINEAR] != 0.0:
            gain += c[i, _MATURING] * x[i + int(c[i, _BEFORE])] - c[i, _LINEAR] * own
        rate[i] = c[i, _ALPHA] * (gain + c[i, _INFLOW])
    for link in range(len(links)):
        predator = links[link, 0]
        prey = links[link, 1]
        rate[prey] -= (
            c[prey, _ALPHA] * shares[link, 1] * _power(x[prey], c[predator, _LAMBDA]) * work[1, predator]
        )


@compiled
def _drift(
    model: int,
    constants: Floats,
    links: Places,
    shares: Floats,
    routes: Places,
    dispersal: Floats,
    x: Floats,
    rate: Floats,
    work: Floats,
) -> None:
    if model == _ROSENZWEIG:
        _rosenzweig_drift(constants, x, rate)
    else:
        _generalized_drift(constants, links, shares, x, rate, work)
    for route in range(len(routes)):
        a = routes[route, 0]
        b = routes[route, 1]
        flow = dispersal[route] * (x[a] - x[b])
        rate[a] -= flow
        rate[b] += flow


@compiled
def _advance(
    model: int,
    constants: Floats,
    links: Places,
    shares: Floats,
    routes: Places,
    dispersal: Floats,
    x: Floats,
    shocks: Floats,
    kick: float,
    dt: float,
    heun: bool,
) -> Floats:
    size = len(x)
    series = np.empty((len(shocks), size))
    first = np.empty(size)
    second = np.empty(size)
    guess = np.empty(size)
    work = np.empty((2, size))
    for row in range(len(shocks)):
        for step in range(shocks.shape[1]):
            _drift(model, constants, links, shares, routes, dispersal, x, first, work)
            if heun:
                for i in range(size):
                    x[i] += kick * math.sqrt(x[i]) * shocks[row, step, i]
                    guess[i] = _bounded(x[i] + dt * first[i])
                _drift(model, constants, links, shares, routes, dispersal, guess, second, work)
                for i in range(size):
                    x[i] = _bounded(x[i] + 0.5 * dt * (first[i] + second[i]))
            else:
                for i in range(size):
                    x[i] = _bounded(x[i] + kick * math.sqrt(x[i]) * shocks[row, step, i] + dt * first[i])
        for i in range(size):
            series[row, i] = x[i]
    return series

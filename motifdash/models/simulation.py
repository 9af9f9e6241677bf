"""Nonlinear dynamics with demographic noise: ``dx = drift dt + a √x dW`` (Itô), floored at zero."""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifdash.models.dispersal import Landscape
from motifdash.models.parameters import ParameterSpace
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.numerics import Floats, compiled

Places = NDArray[np.uint32]  # unsigned, which spares the kernels a test for negative indices
Integrator = Literal["heun", "euler"]
CEILING = 1e6  # biomass is held here, so that a blow-up is a result and not an overflow
_BLOCK = 60_000  # random numbers drawn at a time


class Equations(NamedTuple):
    """Either model, flattened for the compiled integrator.

    Patches are written out one after another, since a few long loops are faster than many short ones.
    ``constants`` has a row for each variable: α, σ, φ, γ, ψ, μ, λ, h (0 for a producer), δ. For
    Rosenzweig–MacArthur it has one for each patch: r, K, a, h, e, c, w. ``links`` holds predator and prey,
    and ``shares`` their χ and σβ. ``routes`` holds pairs of variables, and ``dispersal`` their rates.
    """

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
        dx_i/dt = α_i ((1 − δ_i) x_i^φ_i + δ_i f_i − (1 − σ_i) x_i^μ_i − σ_i Σ_k β[k,i] x_i^λ_k f_k / t_k)

    The Hill exponent ``h`` is 1 if a consumer's γ stays at or below 1 for the whole run, else 2.
    """
    rates = space.rates
    linked = rates.diet > 0
    hill = linked.any(axis=1) * (1.0 + ((values[1] if highest_gamma is None else highest_gamma) > 1))
    shares = np.column_stack([rates.diet[linked], (rates.loss * rates.sigma)[linked]])
    constants = np.column_stack([rates.alpha, rates.sigma, *values, space.switching, hill, rates.inside])
    return _flatten(constants, np.argwhere(linked), shares, landscape)


def rosenzweig_equations(model: Rosenzweig, landscape: Landscape) -> Equations:
    return _flatten(np.array([astuple(model)]), np.zeros((0, 2)), np.zeros((0, 2)), landscape)


def _flatten(constants: Floats, links: np.ndarray, shares: Floats, landscape: Landscape) -> Equations:
    n, count = len(landscape.rates), landscape.patches.count
    between = np.array(landscape.patches.links, int).reshape(-1, 1, 2)
    return Equations(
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
def _drift(
    constants: Floats,
    links: Places,
    shares: Floats,
    routes: Places,
    dispersal: Floats,
    x: Floats,
    rate: Floats,
    work: Floats,
) -> None:
    c = constants
    if c.shape[1] == 7:
        for at in range(0, len(x), 2):
            prey, predator = x[at], x[at + 1]
            intake = c[0, 2] * prey / (1.0 + c[0, 2] * c[0, 3] * prey)
            rate[at] = c[0, 0] * prey * (1.0 - prey / c[0, 1]) - predator * intake
            rate[at + 1] = predator * (c[0, 4] * intake - c[0, 5] - c[0, 6] * predator)
    else:
        for i in range(len(x)):
            work[0, i] = 0.0
        for link in range(len(links)):
            k = links[link, 0]
            work[0, k] += shares[link, 0] * _power(x[links[link, 1]], c[k, 6])
        for i in range(len(x)):
            own, food, hill = x[i], work[0, i], c[i, 7]
            if hill == 0.0:
                gain = _power(own, c[i, 2])
            else:
                lift, half = (1.0, c[i, 3]) if hill == 1.0 else (food, 0.5 * c[i, 3])
                work[1, i] = _power(own, c[i, 4]) * lift / max(half + (1.0 - half) * lift * food, 1e-30)
                gain = c[i, 8] * work[1, i] * food
                if c[i, 8] < 1.0:
                    gain += (1.0 - c[i, 8]) * _power(own, c[i, 2])
            if c[i, 1] != 1.0:
                gain -= (1.0 - c[i, 1]) * _power(own, c[i, 5])
            rate[i] = c[i, 0] * gain
        for link in range(len(links)):
            k, j = links[link, 0], links[link, 1]
            rate[j] -= c[j, 0] * shares[link, 1] * _power(x[j], c[k, 6]) * work[1, k]
    for route in range(len(routes)):
        a, b = routes[route, 0], routes[route, 1]
        flow = dispersal[route] * (x[a] - x[b])
        rate[a] -= flow
        rate[b] += flow


@compiled
def _advance(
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
    first, second, guess = np.empty(size), np.empty(size), np.empty(size)
    work = np.empty((2, size))
    for row in range(len(shocks)):
        for step in range(shocks.shape[1]):
            _drift(constants, links, shares, routes, dispersal, x, first, work)
            if heun:
                for i in range(size):
                    x[i] += kick * math.sqrt(x[i]) * shocks[row, step, i]
                    guess[i] = _bounded(x[i] + dt * first[i])
                _drift(constants, links, shares, routes, dispersal, guess, second, work)
                for i in range(size):
                    x[i] = _bounded(x[i] + 0.5 * dt * (first[i] + second[i]))
            else:
                for i in range(size):
                    x[i] = _bounded(x[i] + kick * math.sqrt(x[i]) * shocks[row, step, i] + dt * first[i])
        for i in range(size):
            series[row, i] = x[i]
    return series

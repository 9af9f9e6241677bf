"""What a kick does: the linear response ``exp(Jt) v`` and its envelope ``‖exp(Jt)‖₂``."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh, expm
from scipy.optimize import minimize_scalar

from motifdash.models.dispersal import Landscape
from motifdash.models.generalized import jacobian as jacobian_of
from motifdash.models.parameters import ParameterSpace
from motifdash.models.simulation import Sampling, generalized_equations, simulate
from motifdash.models.spectrum import eigenvalues
from motifdash.numerics import Floats


@dataclass(frozen=True, eq=False)
class Envelope:
    """The largest amplification of any kick at each time, its peak, and the kick that reaches it."""

    times: Floats
    amplification: Floats
    peak: float
    peak_time: float
    worst_kick: Floats


def amplification(jacobian: Floats, time: float) -> float:
    """Return ``‖exp(Jt)‖₂``."""
    return _largest_stretch(expm(jacobian * time))[0]


def envelope(jacobian: Floats) -> Envelope:
    """Follow the envelope past its peak until it has clearly decayed (or grown, if unstable)."""
    scale = max(float(np.abs(eigenvalues(jacobian)).max()), float(np.abs(jacobian).max()), 1e-12)
    step = 0.25 / scale
    flow, sizes = expm(jacobian * step), []
    for _ in range(13):
        sizes.append(_largest_stretch(flow)[0])
        if sizes[-1] < 0.6 * max(1.0, *sizes) or sizes[-1] > 30:
            break
        flow = flow @ flow
    horizon = step * 2.0 ** min(len(sizes) - 1, int(np.argmax(sizes)) + 4) * (1 if sizes[-1] > 30 else 1.5)
    points = 161 if len(jacobian) <= 100 else 41
    times = np.linspace(0, horizon, points)
    one_step, flow, sizes = expm(jacobian * times[1]), np.eye(len(jacobian)), [1.0]
    for _ in times[1:]:
        flow = one_step @ flow
        sizes.append(_largest_stretch(flow)[0])
    top = int(np.argmax(sizes))
    found = minimize_scalar(
        lambda t: -amplification(jacobian, t),
        bounds=(times[max(top - 1, 0)], times[min(top + 1, points - 1)]),
        method="bounded",
        options={"xatol": times[1] * 1e-2, "maxiter": 12},
    )
    peak, when = (-found.fun, found.x) if -found.fun > sizes[top] else (sizes[top], times[top])
    kick = _largest_stretch(expm(jacobian * max(when, times[1] * 1e-3)))[1]
    return Envelope(times, np.array(sizes), float(peak), float(when), upright(kick))


def linear_response(jacobian: Floats, kick: Floats, times: Floats) -> Floats:
    """Return deviations, shape ``(times, species)``, at evenly spaced times from zero."""
    one_step, rows = expm(jacobian * times[1]), [kick]
    for _ in times[1:]:
        rows.append(one_step @ rows[-1])
    return np.array(rows)


def nonlinear_response(space: ParameterSpace, values: Floats, kick: Floats, times: Floats) -> Floats:
    """Return the same deviations from the full equations, without noise."""
    equations = generalized_equations(space, values, Landscape.single(len(kick)))
    fastest = np.abs(jacobian_of(space, values)).sum(axis=1).max()
    sampling = Sampling(0, times[1], int(np.clip(np.ceil(10 * times[1] * fastest), 1, 2000)))
    start = np.maximum(1 + kick, 0)
    return (
        np.vstack([start, *simulate(equations, start, len(times) - 1, sampling, np.random.default_rng(0))])
        - 1
    )


def upright(direction: Floats) -> Floats:
    """Fix an eigenvector's arbitrary sign: its largest element is positive."""
    return direction * np.sign(direction[np.argmax(np.abs(direction))])


def _largest_stretch(flow: Floats) -> tuple[float, Floats]:
    value, vector = eigh(flow.T @ flow, subset_by_index=[len(flow) - 1] * 2, driver="evx")
    return float(np.sqrt(value[0])), vector[:, 0]

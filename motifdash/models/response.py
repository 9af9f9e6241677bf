"""What a kick does: the linear response ``exp(Jt) v`` and its envelope ``‖exp(Jt)‖₂``."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.linalg import eigh, expm

from motifdash.models.dispersal import Landscape
from motifdash.models.parameters import ParameterSpace
from motifdash.models.simulation import CEILING, drift, generalized_equations
from motifdash.models.spectrum import eigenvalues
from motifdash.numerics import Bools, Floats

_DETAILED_SPECIES = 100  # beyond which each time costs so much that fewer are taken
_FIRST_DOUBLING = 0.02  # of the fastest time scale, so that a log axis starts before anything has moved
_RETURN_TIMES = 4  # of the slowest mode, after which 2% of it is left
_MOST_DOUBLINGS = 13  # of an even axis, whose start could not be seen if it were longer
_TIMES_IN_A_CYCLE = 24  # of any oscillation that lasts; with too few, a slow false one is drawn
_MOST_REFINEMENT = 8  # times the usual number of times, beyond which the axis is cut short instead
_SHOWN_CYCLES = 4  # of an oscillation that does not fade
_AS_HIGH = 1e-3  # a later hump must be higher by this share to be the peak
_DECAYED = 0.6  # of the peak: clearly on the way down
_EXPLODED = 30  # times the kick: clearly unstable


@dataclass(frozen=True, eq=False)
class Envelope:
    """The largest amplification of any kick at each time, its peak, and the kick that reaches it."""

    times: Floats
    amplification: Floats
    peak: float
    peak_time: float
    worst_kick: Floats


def amplification(jacobian: Floats, time: float, watched: Bools | None = None) -> float:
    """Return ``‖exp(Jt)‖₂``, or that of the ``watched`` species' block."""
    return _largest_stretch(expm(jacobian * time), watched)[0]


def _flows(jacobian: Floats, times: Floats) -> Iterator[Floats]:
    """Yield ``exp(Jt)`` at each of times that start at zero. Steps of equal length share one exponential."""
    flow = np.eye(len(jacobian))
    step = 0.0
    one_step = np.eye(len(jacobian))
    yield flow
    for gap in np.diff(times):
        if abs(gap - 2 * step) < 1e-9 * gap:
            one_step = one_step @ one_step
        elif abs(gap - step) > 1e-9 * gap:
            one_step = expm(jacobian * gap)
        flow = one_step @ flow
        step = gap
        yield flow


def _doubling_times(jacobian: Floats) -> Floats:
    """Times from well before the fastest mode moves until the slowest has gone, in steps that double."""
    fastest = float(np.abs(jacobian).max())
    leading = eigenvalues(jacobian)[0].real
    end = _RETURN_TIMES / abs(leading) if leading else 1e5 / fastest  # a marginal mode never goes
    each = 6 if len(jacobian) <= _DETAILED_SPECIES else 2  # times in each doubling
    steps = np.repeat(2.0 ** np.arange(60), each) * _FIRST_DOUBLING / fastest / each
    times = np.concatenate([[0], np.cumsum(steps)])
    return times[: max(int(np.searchsorted(times, end)) + 1, 3)]


def _even_times(jacobian: Floats) -> Floats:
    """Times that run past the peak until the envelope has clearly decayed (or grown, if unstable)."""
    scale = max(float(np.abs(eigenvalues(jacobian)).max()), float(np.abs(jacobian).max()), 1e-12)
    step = 0.25 / scale
    flow = expm(jacobian * step)
    sizes = []
    for _ in range(_MOST_DOUBLINGS):
        sizes.append(_largest_stretch(flow)[0])
        if sizes[-1] < _DECAYED * max(1.0, *sizes) or sizes[-1] > _EXPLODED:
            break
        flow = flow @ flow
    doublings = min(len(sizes) - 1, int(np.argmax(sizes)) + 4)  # at most 16 times the peak's time
    horizon = step * 2.0**doublings
    if sizes[-1] <= _EXPLODED:
        horizon *= 1.5  # to show the tail
    count = 160 if len(jacobian) <= _DETAILED_SPECIES else 40
    values = eigenvalues(jacobian)
    if sizes[-1] <= _EXPLODED and len(sizes) == _MOST_DOUBLINGS and values[0].imag:  # it rings on and on
        horizon = min(horizon, _SHOWN_CYCLES * 2 * np.pi / values[0].imag)
    lasting = values[values.real * horizon > -_RETURN_TIMES]
    needed = _TIMES_IN_A_CYCLE * horizon * np.abs(lasting.imag).max(initial=0) / (2 * np.pi)
    steps = int(np.clip(needed, count, _MOST_REFINEMENT * count))
    return np.linspace(0, horizon * min(steps / max(needed, 1), 1), steps + 1)


def envelope(jacobian: Floats, watched: Bools | None = None, *, logarithmic: bool = False) -> Envelope:
    """Follow the envelope over even times or, for a stiff web, over ``logarithmic`` ones."""
    times = _doubling_times(jacobian) if logarithmic and jacobian.any() else _even_times(jacobian)
    sizes = [_largest_stretch(flow, watched)[0] for flow in _flows(jacobian, times)]
    points = len(times)
    humps = [i for i in range(1, points - 1) if sizes[i - 1] < sizes[i] >= sizes[i + 1]]
    # A parabola through three samples shows how high a hump is between them.
    heights = {i: _height(*sizes[i - 1 : i + 2]) for i in humps if not logarithmic}
    highest = max([*sizes, *heights.values()])
    top = next((i for i in heights if heights[i] > (1 - _AS_HIGH) * highest), int(np.argmax(sizes)))
    found = scipy.optimize.minimize_scalar(
        lambda t: -amplification(jacobian, t, watched),
        bounds=(times[max(top - 1, 0)], times[min(top + 1, points - 1)]),
        method="bounded",
        options={"xatol": times[1] * 1e-2, "maxiter": 12},
    )
    peak, when = (-found.fun, found.x) if -found.fun > sizes[top] else (sizes[top], times[top])
    kick = _largest_stretch(expm(jacobian * max(when, times[1] * 1e-3)), watched)[1]
    return Envelope(times, np.array(sizes), float(peak), float(when), upright(kick))


def _height(before: float, at: float, after: float) -> float:
    return at + (after - before) ** 2 / (8 * (2 * at - before - after))


def linear_response(jacobian: Floats, kick: Floats, times: Floats) -> Floats:
    """Return deviations, shape ``(times, species)``, at times that start at zero."""
    return np.array([flow @ kick for flow in _flows(jacobian, times)])


def nonlinear_response(space: ParameterSpace, values: Floats, kick: Floats, times: Floats) -> Floats:
    """Return the same deviations from the full equations, without noise; NaN once the web has blown up."""
    from scipy.integrate import odeint  # a tenth of a second, which the first screen does not need

    equations = generalized_equations(space, values, Landscape.single(len(kick)))
    start = np.maximum(1 + kick, 0)

    def rate(state: Floats, time: float) -> Floats:
        return drift(equations, np.clip(state, 0, CEILING)) * (state < CEILING)

    with warnings.catch_warnings():  # a failure is read from the report instead
        warnings.simplefilter("ignore")
        found, report = odeint(rate, start, times, rtol=1e-8, atol=1e-10, mxstep=1000, full_output=True)
    reached = np.logical_and.accumulate(report["tcur"] >= times[1:] * (1 - 1e-9))
    found[1:][~reached] = np.nan
    return np.asarray(np.maximum(found, 0) - 1)


def upright(direction: Floats) -> Floats:
    """Fix an eigenvector's arbitrary sign: its largest element is positive."""
    return direction * np.sign(direction[np.argmax(np.abs(direction))])


def _largest_stretch(flow: Floats, watched: Bools | None = None) -> tuple[float, Floats]:
    """Return ``‖F‖₂`` and the kick that is stretched by that much: the top eigenpair of ``FᵀF``."""
    if watched is not None:
        flow = np.where(np.outer(watched, watched), flow, 0.0)
    value, vector = eigh(flow.T @ flow, subset_by_index=[len(flow) - 1] * 2, driver="evx")
    return float(np.sqrt(value[0])), vector[:, 0]

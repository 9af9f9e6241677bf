"""Where a pressed web ends up, and how it gets there."""

import warnings

import numpy as np

from motifdash.models.spectrum import are_stable
from motifdash.numerics import Bools, Floats
from motifdash.presses.pressed import PressedWeb

# Logarithms of relative biomass: below a millionth a species is gone, and above a million it has run away.
_GONE = -14.0
_RUNAWAY = 14.0
_RARE = -3.0  # a twentieth
_FLOOR = np.exp(_GONE)
_MOST_STEPS = 500  # a typical draw takes 15, and a web in which all die out one after another 200
_GENTLE_MOVE = 0.5  # the step grows while no logarithm moves further than this
# With ψ or φ above 1 a species feeds worse when rare, so a web can have several ends, and the path decides.
_CAREFUL_MOVE = 0.05
_LARGEST_MOVE = 1.0  # a factor of e, beyond which the linearised step means nothing
_AT_REST = 1e-7  # growth per head, as a share of turnover
_TOLERANCE = 1e-4  # of the time course, in relative biomass: a fortieth of its distance from Ecosim


def _start(web: PressedWeb) -> Floats:
    return np.zeros(web.alpha.shape)


def _biomass(web: PressedWeb, logs: Floats) -> Floats:
    return np.where(web.press.free, np.exp(logs), web.press.held)


def _per_head(web: PressedWeb, logs: Floats) -> tuple[Floats, Floats, Bools]:
    """Return growth per head over α, its derivatives by the logarithms, and which species can move.

    Those that cannot are held, or are gone and still declining. They get an equation that keeps them still.
    """
    change, slopes = web.change_and_slopes(_biomass(web, logs))
    x = np.exp(logs)
    growth = change / x
    moving = web.press.free & ((logs > _GONE) | (growth > 0))
    slopes *= (moving / x)[..., None]
    own = np.arange(x.shape[-1])
    slopes[..., own, own] -= np.where(moving, growth, 1)
    return np.where(moving, growth, 0), slopes, moving


def end_states(web: PressedWeb, linked: Bools) -> Floats:
    """Return the relative biomasses at which each draw comes to rest. One that does not has a row of NaN.

    Linearly implicit Euler steps in log biomass, which lengthen as the web calms, follow the dynamics and end
    as Newton's method (Kelley & Keyes 1998, SIAM J. Numer. Anal. 35: 508). They can come to rest where the
    web itself would not, so a draw has settled only if its end is stable. Groups that are not ``linked`` have
    no say.
    """
    logs = _start(web)
    ends = np.full(logs.shape, np.nan)
    gentle = np.where((np.maximum(web.psi, web.phi) > 1).any(axis=1), _CAREFUL_MOVE, _GENTLE_MOVE)
    step = 2 * gentle / np.median(web.alpha, axis=1)
    waiting = np.arange(len(logs))
    decides = linked | (web.press.mortality != 0)
    for _ in range(_MOST_STEPS):
        with np.errstate(all="ignore"):
            growth, slopes, moving = _per_head(web, logs)
        broken = ~np.isfinite(slopes).all(axis=(1, 2)) | (logs.max(axis=1) > _RUNAWAY)
        resting = ~broken & (np.abs(growth).max(axis=1) < _AT_REST)
        if resting.any():
            stable = _is_stable(web.alpha[resting, :, None] * slopes[resting], moving[resting] & decides)
            biomass = np.where(web.press.free & ~moving, 0, _biomass(web, logs))[resting]
            ends[waiting[resting][stable]] = biomass[stable]
        going = ~(broken | resting)
        if not going.any():
            break
        web = web.of_draws(going)
        waiting = waiting[going]
        moves = _implicit_step(web.alpha * step[going, None], growth[going], slopes[going])
        # A species that is nearly gone no longer steers the others, and may fade out in long strides.
        steering = np.where(logs[going] > _RARE, 1, gentle[waiting, None] / _GENTLE_MOVE)
        stride = np.abs(moves * steering).max(axis=1) / gentle[waiting]
        # The step lengthens while the moves are gentle, and shortens when they are not.
        step = step[going] * np.select([stride < 0.25, stride < 1], [4, 2], 0.6)
        logs = np.maximum(logs[going] + np.clip(moves, -_LARGEST_MOVE, _LARGEST_MOVE), _GONE)
    return ends


def _implicit_step(turnovers: Floats, growth: Floats, slopes: Floats) -> Floats:
    """Solve ``(1 / (α Δt) − slopes) move = growth``. A singular draw gets NaN, and so has not settled."""
    matrices = -slopes
    own = np.arange(growth.shape[1])
    matrices[:, own, own] += 1 / turnovers
    try:
        return np.asarray(np.linalg.solve(matrices, growth[..., None])[..., 0], float)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices)[0] == 0
        matrices[singular] = np.eye(len(own))
        return np.where(singular[:, None], np.nan, np.linalg.solve(matrices, growth[..., None])[..., 0])


def _is_stable(jacobians: Floats, counted: Bools) -> Bools:
    """Species that are not ``counted`` are cut loose, and given the fastest decay in the matrix."""
    kept = jacobians * counted[:, :, None] * counted[:, None, :]
    own = np.arange(counted.shape[1])
    kept[:, own, own] -= ~counted * np.abs(jacobians).max(axis=(1, 2))[:, None]
    return are_stable(kept)


def time_course(web: PressedWeb, times: Floats) -> Floats:
    """Return the relative biomasses of a single draw, shape ``(times, species)``, or NaN if that fails."""
    from scipy.integrate import odeint  # a tenth of a second, which the first screen does not need

    rates = web.alpha * web.press.free

    def rate(x: Floats, time: float) -> Floats:
        """Below the floor a species changes in proportion, so one that dies out stops at zero smoothly."""
        above = np.maximum(x, _FLOOR)
        return np.asarray(rates * web.change(np.where(web.press.free, above, x)) * (x / above))

    def slopes(x: Floats, time: float) -> Floats:
        above = np.maximum(x, _FLOOR)
        change, by_logs = web.change_and_slopes(np.where(web.press.free, above, x))
        by_biomass = np.where(x > _FLOOR, by_logs / above, 0)
        fading = np.where(x > _FLOOR, 0, change / above)
        matrix = by_biomass * (x / above)[:, None] + np.diag(fading)
        return np.asarray(rates[:, None] * matrix)

    start = _biomass(web, _start(web))
    with warnings.catch_warnings(), np.errstate(all="ignore"):  # a failure is read from the report instead
        warnings.simplefilter("ignore")
        found, report = odeint(
            rate, start, [0, *times], Dfun=slopes, rtol=_TOLERANCE, atol=_FLOOR / 10, full_output=True
        )
    if report["message"] != "Integration successful.":
        return np.full((len(times), len(start)), np.nan)
    return np.maximum(found[1:], 0)


def half_times(times: Floats, course: Floats, end: Floats) -> Floats:
    """Return when each species is first half way to its ``end``. NaN if it does not move, or never is."""
    with np.errstate(all="ignore"):
        progress = (course - 1) / (end - 1)
    after = (progress >= 0.5).argmax(axis=0)
    species = np.arange(len(end))
    started = after > 0
    time_before = np.where(started, times[after - 1], 0)
    progress_before = np.where(started, progress[after - 1, species], 0)
    with np.errstate(all="ignore"):
        part = (0.5 - progress_before) / (progress[after, species] - progress_before)
    reached = (progress[after, species] >= 0.5) & (np.abs(end - 1) > 10 * _AT_REST)
    return np.where(reached, time_before + part * (times[after] - time_before), np.nan)


def pushes(web: PressedWeb, ends: Floats, species: int) -> Floats:
    """Return how far each species' change moves the growth per head of one, as a share of its turnover.

    That is its row of the equations, integrated along the straight line to the end state. At rest the pushes
    cancel: those of the others, its own, and the press.
    """
    places, weights = np.polynomial.legendre.leggauss(8)
    total = np.zeros(ends.shape)
    # What is left of the way is cubed, since feeding changes steeply as a species vanishes.
    for left, weight in zip((places + 1) / 2, weights / 2, strict=True):
        x = ends + left**3 * (1 - ends)
        change, slopes = web.change_and_slopes(x)
        row = slopes[:, species] / x[:, [species]]
        row[:, species] -= change[:, species] / x[:, species]
        total += 3 * left**2 * weight * row * (ends - 1) / x
    return total

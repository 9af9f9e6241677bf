"""Following one draw of a pressed web through time, to its rest or its long-run mean."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from motifdash.budgets.budget import Rates
from motifdash.models.spectrum import are_stable, leading_real_part
from motifdash.numerics import Floats
from motifdash.presses.equations import CEILING, Equations, growth, slopes
from motifdash.presses.periods import extinct

GONE = 1e-6  # of its biomass, below which a species is counted as lost
UNMOVED = 1e-6  # a smaller change is within the error of the end state
RUNAWAY = np.exp(CEILING - 1)
_TOLERANCE = 3e-5  # of each step, in log biomass. A century's course is then right to about 0.0005
_MOST_STEPS = 100_000  # between two times that must be reached
# Steps between two of the usual times, which lie a fifth apart. A web that needs more is oscillating.
_USUAL_STEPS = 250
_WINDOWS = 4  # each as long as all time before it, after which a web that has not come to rest is cycling
_SAMPLES = 1000  # in a window, which then has about twenty for each cycle
_FADING = 0.98  # an oscillation's size in the second half of a window over that in the first
_STILL = 1e-3  # a smaller oscillation may be the solver's own
_SAME_MEAN = 0.03  # of the oscillation's size, between the two halves


class Fate(IntEnum):
    SETTLES = 0
    CYCLES = 1
    RUNS_AWAY = 2
    UNKNOWN = 3  # the solver gave up


@dataclass
class Course:
    """Relative biomasses at ``times``, filled in as far as they are ``known``, and in the ``end``.

    ``lowest`` is each species' least biomass on the way, and ``trough`` its least in the end, which differs
    from the ``end`` in a cycle. ``work`` counts the solver's calls for growth and for slopes.
    """

    times: Floats
    logs: Floats
    biomass: Floats
    end: Floats
    lowest: Floats
    trough: Floats
    known: int = 0
    now: float = 0.0
    fate: Fate = Fate.UNKNOWN
    work: Floats = field(default_factory=lambda: np.zeros(2))

    def solve(self, web: Equations, times: Floats, most_steps: int) -> Floats:
        """Go on from now. Return the biomasses at as many of these times as could be reached."""
        from scipy.integrate import odeint  # a tenth of a second, which the first screen does not need

        ahead = np.concatenate([[0], times - self.now])
        with warnings.catch_warnings():  # a failure is read from the report instead
            warnings.simplefilter("ignore")
            logs, report = odeint(
                growth,
                self.logs,
                ahead,
                web,
                slopes,
                rtol=_TOLERANCE,
                atol=_TOLERANCE,
                mxstep=most_steps,
                full_output=True,
            )
        good = (report["tcur"] >= ahead[1:] * (1 - 1e-9)) & np.isfinite(logs[1:]).all(axis=1)
        reached = int(np.logical_and.accumulate(good).sum())
        if reached:
            self.now = float(times[reached - 1])
            self.logs = logs[reached]
            self.work += report["nfe"][reached - 1], report["nje"][reached - 1]
        biomass = _biomass(web, logs[1 : reached + 1])
        self.lowest = np.vstack([self.lowest, biomass]).min(axis=0)
        return biomass

    def advance(self, web: Equations, until: float, most_steps: int) -> bool:
        """Fill in the course up to a time, and return whether that was reached."""
        times = self.times[self.known : np.searchsorted(self.times, until, "right")]
        if not len(times):
            return True
        found = self.solve(web, times, most_steps)
        self.fill(found)
        return len(found) == len(times)

    def fill(self, rows: Floats) -> None:
        self.biomass[self.known : self.known + len(rows)] = rows
        self.known += len(rows)

    def finish(self, end: Floats, fate: Fate, trough: Floats | None = None) -> None:
        self.end = np.where(end < GONE, 0, end)
        self.trough = self.end if trough is None else np.minimum(trough, self.end)
        self.lowest = np.minimum(self.lowest, self.end)
        self.fate = Fate.RUNS_AWAY if end.max() > RUNAWAY else fate
        self.biomass[self.known :] = self.end


def _biomass(web: Equations, logs: Floats) -> Floats:
    return np.where(np.isnan(web.held), np.exp(np.minimum(logs, CEILING)), web.held)


def follow(
    rates: Rates, webs: Sequence[Equations], starts: Sequence[float], times: Floats, exact_until: float
) -> Course:
    """Follow a draw through its periods, each with its equations and its start.

    ``times`` begin at 0, hold every start, and end long after the last. Past ``exact_until``, a web that
    cycles is given by its long-run mean. A species that is lost when a period ends stays lost.
    """
    species = len(webs[0].held)
    unknown = np.full(species, np.nan)
    course = Course(
        times, np.zeros(species), np.tile(unknown, (len(times), 1)), unknown, np.ones(species), unknown
    )
    course.fill(_biomass(webs[0], course.logs)[None])
    for web, until in zip(webs, [*starts[1:], max(exact_until, starts[-1])], strict=True):
        if course.now:
            web = web.without(extinct(rates, course.biomass[course.known - 1] < GONE))
        held = ~np.isnan(web.held)
        course.logs = np.where(held, np.log(np.maximum(web.held, GONE)), course.logs)
        if not course.advance(web, until, _MOST_STEPS):
            return course
    _to_the_end(course, web)
    return course


def _to_the_end(course: Course, web: Equations) -> None:
    mean = None
    for _ in range(_WINDOWS):
        if course.advance(web, np.inf, _USUAL_STEPS):
            end = _biomass(web, course.logs)
            # A stiff solver's long steps can hide a growing oscillation.
            return course.finish(end, Fate.CYCLES if _is_repelling(web, end) else Fate.SETTLES)
        window = _window(course, web)
        if window is None:
            break
        mean = _mean(window)
        early, late = np.array_split(window, 2)
        size = np.ptp(late, axis=0)
        fades = size.max() < max(_FADING * np.ptp(early, axis=0).max(), _STILL)
        if fades and not _is_repelling(web, mean):
            course.logs = np.log(np.maximum(mean, GONE**2))  # what is left is the slower change of the mean
        elif not fades and (np.abs(_mean(late) - _mean(early)) <= _SAME_MEAN * size + _STILL).all():
            break
    if mean is not None:
        course.finish(mean, Fate.CYCLES, late.min(axis=0))
    return None


def _window(course: Course, web: Equations) -> Floats | None:
    """Go on for as long again, with even samples. Return them, or ``None`` if the solver gives up."""
    stop = max(2 * course.now, course.times[course.known])
    times = np.linspace(course.now, stop, _SAMPLES + 1)[1:]
    samples = course.solve(web, times, _USUAL_STEPS)
    if len(samples) < len(times):
        return None
    passed = course.times[course.known : np.searchsorted(course.times, stop, "right")]
    course.fill(samples[np.searchsorted(times, passed).clip(max=_SAMPLES - 1)])
    return samples


def _mean(samples: Floats) -> Floats:
    """The weights fall off towards both ends, so that a part of a cycle there does no harm."""
    return np.asarray(np.average(samples, axis=0, weights=np.hanning(len(samples))))


def _is_repelling(web: Equations, biomass: Floats) -> bool:
    """Whether the species that are free and present move away from a state."""
    moving = np.isnan(web.held) & (biomass > GONE) & (biomass < RUNAWAY)
    matrix = slopes(np.log(np.maximum(biomass, GONE**2)), 0.0, *web)[np.ix_(moving, moving)]
    return bool(moving.any() and not are_stable(matrix[None])[0] and leading_real_part(matrix) > 0)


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
    reached = (progress[after, species] >= 0.5) & (np.abs(end - 1) > GONE)
    return np.where(reached, time_before + part * (times[after] - time_before), np.nan)


def pushes(web: Equations, end: Floats, species: int) -> Floats:
    """Return how far each species' change moves the growth per head of one, as a share of its turnover.

    That is its row of the equations, integrated along the straight line to the end state. At rest the pushes
    cancel: those of the others, its own, and the press.
    """
    places, weights = np.polynomial.legendre.leggauss(8)
    free = web.released()
    total = np.zeros(len(end))
    # What is left of the way is cubed, since feeding changes steeply as a species vanishes.
    for left, weight in zip((places + 1) / 2, weights / 2, strict=True):
        x = end + left**3 * (1 - end)
        total += 3 * left**2 * weight * slopes(np.log(x), 0.0, *free)[species] * (end - 1) / x
    return np.asarray(total / web.alpha[species])

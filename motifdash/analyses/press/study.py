"""A plan, followed through the nonlinear equations in every draw."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from motifdash.errors import InvalidInput
from motifdash.memo import remembered
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.presses.course import Course, follow, half_times
from motifdash.presses.equations import equations_of
from motifdash.presses.periods import Period, lost
from motifdash.scenario.plans import Plan, plans_in
from motifdash.scenario.schema import USUAL_FLOOR, Change, PressSettings
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Chunk
from motifdash.studies.given_draws import DrawsStudy

_TIMES_PER_DECADE = 12  # which places a half time within about 1%
_SOONEST = 0.03  # turnover times of the fastest species
_LATEST = 3000  # turnover times of the slowest
# The times within a period that ends, as parts of it: close together at first, for the fast species.
_WITHIN = np.union1d(np.geomspace(0.001, 0.1, 8), np.linspace(0, 1, 11))
_KEPT_NUMBERS = 15_000_000  # of all the courses that are kept for their bands: 60 MB
_MOST_KEPT = 1000  # courses
_TRIAL_DRAWS = 40  # whose work is counted for the estimate, since a web that cycles takes many times longer
_TRIAL_SECONDS = 0.1  # that they may usually take
_USUAL_WORK = (300.0, 25.0)  # calls for growth and for slopes, in a draw that settles


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked of a plan. One that is not ``sized`` asks for the response to 1% of turnover.

    The answer is read at the ``horizon``, or else in the end. ``times`` are times to report besides the usual
    ones, and ``watch`` is the species to be explained.
    """

    plan: Plan
    sized: bool = True
    first_order: bool = False
    times: tuple[float, ...] = ()
    watch: int | None = None
    horizon: float | None = None
    floor: float = USUAL_FLOOR

    @classmethod
    def in_scenario(cls, system: System, press: PressSettings) -> list["Question"]:
        """The plans that are set on the page."""
        names = system.web.names
        watch = names.index(press.watch) if press.watch in names else None
        return cls(Plan("", ()), watch=watch, floor=press.floor).of_each(plans_in(system, press))

    def of_each(self, plans: list[Plan]) -> list["Question"]:
        """A brief change leaves little in the long run, so all plans are read when the last has ended too."""
        horizon = max((plan.ends_at for plan in plans if plan.ends_at), default=None)
        times = self.times or ((horizon,) if horizon else ())
        return [replace(self, plan=plan, horizon=horizon, times=times) for plan in plans]

    @property
    def is_linear(self) -> bool:
        return self.first_order or not self.sized

    def check(self) -> None:
        if self.is_linear and (self.times or not self.plan.is_one_step):
            raise InvalidInput(
                "A time course comes from the nonlinear equations. Give the press a size, "
                "and do not ask for first order."
            )
        if not all(0 <= time < np.inf for time in self.times):
            raise InvalidInput(
                "Times count from the start of the press. Give numbers from 0 up, such as 2,10,50."
            )


def period_at(periods: list[Period], time: float | None) -> Period:
    """Return the period that leads up to a time, or the last."""
    return [period for period in periods if time is None or period.start < time or not period.start][-1]


class PressStudy(DrawsStudy):
    """Every draw is followed through time. Its biomasses are kept at the ``asked`` times, at the ``horizon``
    and in the end, and those of the first many draws at all times.
    """

    title: ClassVar[str] = "Press"

    changes: tuple[Change, ...]
    asked: tuple[float, ...] = ()
    horizon: float | None = None
    work: tuple[float, float] = _USUAL_WORK

    @classmethod
    def asking(cls, system: System, draws: Ensemble, question: Question, seconds: float = np.inf) -> Self:
        request = {
            "changes": question.plan.nameless(system),
            "asked": question.times,
            "horizon": question.horizon,
        }
        trial = cls.of_states(system.scenario, draws.kept_states[draws.evenly(_TRIAL_DRAWS)], **request)
        work = remembered(("trial", trial.digest()), trial.counted_work)
        return cls.of(system.scenario, draws, seconds, work=work, **request)

    def counted_work(self) -> tuple[float, float]:
        count = int(_TRIAL_SECONDS / self.draw_seconds())
        if not count:
            return self.work
        growths, slopes = np.mean([course.work for course in self._courses(self.states[:count])], axis=0)
        return float(growths), float(slopes)

    def draw_seconds(self) -> float:
        species = len(self.scenario.species)
        links = len(self.scenario.links)
        growths, slopes = self.work
        stepping = growths * (2e-6 + 6e-8 * species + 4e-9 * links + 5e-10 * species**2)
        return 5e-4 + stepping + slopes * (5e-6 + 1e-8 * species**2 + 4e-11 * species**3)

    def following_seconds(self) -> float:
        return 0.0

    @property
    def followed(self) -> int:
        affordable = _KEPT_NUMBERS // (len(self.times) * len(self.scenario.species))
        return min(affordable, _MOST_KEPT, len(self.states))

    @cached_property
    def periods(self) -> list[Period]:
        return Plan("", self.changes).periods(system_of(self.scenario))

    @cached_property
    def times(self) -> Floats:
        alpha = self.space.alpha[self.space.linked]
        first = _SOONEST / alpha.max()
        last = _LATEST / alpha.min()
        usual = np.geomspace(first, last, int(_TIMES_PER_DECADE * np.log10(last / first)))
        starts = [period.start for period in self.periods]
        within = [start + (stop - start) * _WITHIN[:-1] for start, stop in pairwise(starts)]
        return np.unique(
            np.concatenate([*within, starts, starts[-1] + usual, self.asked, [self.horizon or 0]])
        )

    @cached_property
    def efforts(self) -> Floats:
        """The effort on each species at each of the times."""
        return np.array([period_at(self.periods, time).effort for time in self.times])

    def _courses(self, states: Floats) -> list[Course]:
        starts = [period.start for period in self.periods]
        exact_until = max([*self.asked, self.horizon or 0])
        by_period = [equations_of(self.space, states, period) for period in self.periods]
        return [
            follow(self.space.rates, webs, starts, self.times, exact_until)
            for webs in zip(*by_period, strict=True)
        ]

    def answer(self, states: Floats, followed: int) -> Chunk:
        courses = self._courses(states)
        biomass = np.array([course.biomass for course in courses])
        ends = np.array([course.end for course in courses])
        survives = ~lost(self.space, self.periods[-1])
        ends *= survives  # however slowly the others go. What is unknown stays so
        read = ends if self.horizon is None else biomass[:, np.searchsorted(self.times, self.horizon)]
        begin = min(change.start for change in self.changes)
        since = self.times > begin
        halves = [
            half_times(self.times[since] - begin, course[since], end)
            for course, end in zip(biomass, ends, strict=True)
        ]
        lasts = any(change.until is None for change in self.changes)
        first = next(period for period in self.periods if period.start == begin)
        return {
            "ends": ends,
            "read": read,
            "fates": np.array([course.fate for course in courses]),
            "lowest": np.array([course.lowest for course in courses]) * survives,
            "troughs": np.array([course.trough for course in courses]) * survives,
            "half_times": np.where(first.free, halves, 0) if lasts else np.full(ends.shape, np.nan),
            "asked": biomass[:, np.searchsorted(self.times, self.asked)],
            "mean_catch": self._mean_catch(biomass),
            "courses": biomass[:followed].astype(np.float32),
        }

    def _mean_catch(self, biomass: Floats) -> Floats:
        """Return each draw's total catch up to the horizon, as a share of what today's would add up to."""
        catch = system_of(self.scenario).fishery.catch
        if self.horizon is None or not catch.any():
            return np.full(len(biomass), np.nan)
        stop = np.searchsorted(self.times, self.horizon) + 1
        between = (biomass[:, : stop - 1] + biomass[:, 1:stop]) / 2
        taken = (between * self.efforts[1:stop]) @ catch @ np.diff(self.times[:stop])
        return np.asarray(taken / (catch.sum() * self.horizon))

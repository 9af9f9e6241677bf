"""A press of a given size on named species, followed through the nonlinear equations."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, cached_property
from motifdash.presses.pressed import Press, PressedWeb
from motifdash.presses.settling import end_states, half_times, time_course
from motifdash.scenario.schema import PressKind, Scenario
from motifdash.scenario.system import System
from motifdash.studies.base import Chunk
from motifdash.studies.given_draws import DrawsStudy

# What each kind of press allows, as shares: of turnover, of biomass, and of today's fishing effort.
_SIZES = {"mortality": (-10.0, 10.0), "lower": (0.0, 1.0), "catch": (-1.0, 100.0), "gone": (-np.inf, np.inf)}
_TIMES_PER_DECADE = 12  # which places a half time within about 1%
_SOONEST = 0.03  # turnover times of the fastest species
_LATEST = 3000  # turnover times of the slowest


def check_amount(kind: PressKind, amount: float) -> None:
    low, high = _SIZES[kind]
    if amount == 0 or not low <= amount <= high:
        raise InvalidInput(
            f"A press of {amount:g}, or {100 * amount:g}%, is impossible. "
            f"Give a share from {low:g} to {high:g} "
            "other than 0, such as 0.1 for 10%."
        )


def catch_shares(system: System) -> Floats:
    """Return each group's catch over its production. A flow network's exports are no catch."""
    budget = system.budget
    if budget is None or budget.flows is None:
        return np.zeros(len(system.web))
    return system.catch * budget.rates.living / budget.flows.production


@dataclass(frozen=True)
class Question:
    """A press in the user's terms. With no ``amount`` it asks for the response to 1% of turnover.

    ``times`` are times to report besides the usual ones, and ``watch`` is the species to be explained.
    """

    targets: tuple[int, ...]
    kind: PressKind
    amount: float | None
    first_order: bool = False
    times: tuple[float, ...] = ()
    watch: int | None = None

    @classmethod
    def in_scenario(cls, scenario: Scenario) -> Self:
        """The press that is set on the page. Names that the web no longer has are passed over."""
        settings = scenario.press
        names = scenario.names
        targets = tuple(i for i, name in enumerate(names) if name in settings.targets)
        watch = names.index(settings.watch) if settings.watch in names else None
        return cls(targets, settings.kind, settings.amount, watch=watch)

    @property
    def is_linear(self) -> bool:
        return self.first_order or self.amount is None

    @property
    def removes(self) -> bool:
        return self.kind == "gone" or (self.kind == "lower" and self.amount == 1)

    def check(self, system: System) -> None:
        """Refuse a press that this web cannot have, and times that cannot be reported."""
        self.press(system)
        if self.times and self.is_linear:
            raise InvalidInput(
                "A time course comes from the nonlinear equations. Give the press a size, "
                "and do not ask for first order."
            )
        if not all(0 <= time < np.inf for time in self.times):
            raise InvalidInput(
                "Times count from the start of the press. Give numbers from 0 up, such as 2,10,50."
            )

    def press(self, system: System) -> Press:
        """Raising by a share c the effort that takes C of a production P adds ``ε = c C / P``."""
        amount = 1.0 if self.amount is None else self.amount
        check_amount(self.kind, amount)
        pressed = np.isin(np.arange(len(system.web)), self.targets)
        nobody = np.full(len(pressed), np.nan)
        if self.kind in ("lower", "gone"):
            left = 0.0 if self.kind == "gone" else 1 - amount
            return Press(mortality=np.zeros(len(pressed)), held=np.where(pressed, left, nobody))
        if self.kind == "mortality":
            return Press(mortality=np.where(pressed, amount, 0.0), held=nobody)
        shares = catch_shares(system)
        if not shares.any():
            raise InvalidInput(
                "These rates include no catch, so there is no fishing to change. Add landings to an Ecopath "
                "model, or press with an extra mortality."
            )
        if unfished := system.web.named(np.flatnonzero(pressed & (shares == 0))):
            most_fished = system.web.named(np.argsort(-system.catch)[: np.count_nonzero(shares)])
            raise InvalidInput(
                f"This model has no catch of {join_names(unfished)}. Press with an extra mortality, or "
                f"choose from {join_names(most_fished)}."
            )
        return Press(mortality=amount * shares * pressed, held=nobody)


class PressStudy(DrawsStudy):
    """``mortality`` and ``held`` are as in ``Press``.

    ``asked`` are times to report besides the usual ones.
    """

    title: ClassVar[str] = "Press"
    mortality: tuple[float, ...]
    held: tuple[float | None, ...]
    asked: tuple[float, ...] = ()

    @classmethod
    def asking(cls, system: System, draws: Ensemble, question: Question, seconds: float = np.inf) -> Self:
        press = question.press(system)
        held = [None if np.isnan(level) else level for level in press.held.tolist()]
        mortality = press.mortality.tolist()
        return cls.plan(system.scenario, draws, seconds, mortality=mortality, held=held, asked=question.times)

    def draw_seconds(self) -> float:
        species = len(self.scenario.species)
        return 8e-4 + 4e-7 * species**2 + 2e-9 * species**3

    def following_seconds(self) -> float:
        species = len(self.scenario.species)
        return 0.035 + 1e-6 * species**2 + 4e-9 * species**3

    @cached_property
    def times(self) -> Floats:
        alpha = self.space.alpha[self.space.linked]
        first = _SOONEST / alpha.max()
        last = _LATEST / alpha.min()
        usual = np.geomspace(first, last, int(_TIMES_PER_DECADE * np.log10(last / first)))
        return np.union1d(usual, self.asked)

    def answer(self, states: Floats, followed: int) -> Chunk:
        press = Press(np.array(self.mortality), np.array(self.held, float))
        web = PressedWeb.of(self.space, states, press)
        ends = end_states(web, self.space.linked)
        courses = np.full((followed, len(self.times), ends.shape[1]), np.nan, np.float32)
        halves = np.full((followed, ends.shape[1]), np.nan)
        for draw in np.flatnonzero(np.isfinite(ends[:followed, 0])):
            course = time_course(web.of_draws(draw), self.times)
            courses[draw] = course
            halves[draw] = np.where(press.free, half_times(self.times, course, ends[draw]), 0)
        return {"ends": ends, "courses": courses, "half_times": halves}

"""Yield against risk: where a web ends at each amount of a change, and how far that can go."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motifdash import limits
from motifdash.analyses.sweep.study import SweepStudy
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.findings.spread import Spread
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats, cached_property
from motifdash.presses import risk
from motifdash.presses.course import Fate
from motifdash.presses.periods import Period
from motifdash.scenario.ecosim import as_in_ecosim
from motifdash.scenario.plans import ALL, FISHING, Plan, check_amount, plans_of, targets_of
from motifdash.scenario.schema import USUAL_FLOOR, Change
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Chunk, RunStudy
from motifdash.studies.ensembles import at_once

LIVE_SECONDS = 12  # on the page, for all amounts; the curves are drawn as the draws come in
# For each kind, the steps between amounts that are tried, from the finest. Their sign is the harmful way.
_STEPS = {
    "effort": (0.05, 0.1, 0.25, 0.5, 1.5, 4.0),
    "catch": (0.05, 0.1, 0.25, 0.5, 1.5, 4.0),
    "mortality": (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5),
    "production": (-0.01, -0.025, -0.05, -0.125),
    "lower": (0.01, 0.025, 0.05, 0.125),
}
_STEPS_OUT = 8  # from 0; a sweep of fishing spends two of them on less fishing
_FIRST_DRAWS = 8  # on which the range is chosen, and the first curves are drawn
_NARROW = 0.1  # of the amount: the bracket within which the limit is interpolated
_MOST_HALVINGS = 8  # of that bracket


@dataclass(frozen=True, eq=False)
class Point:
    """One amount. The ``arrays`` have a row for each draw."""

    system: System
    change: Change
    floor: float
    arrays: Chunk

    @property
    def amount(self) -> float:
        return self.change.amount

    @cached_property
    def period(self) -> Period:
        return Plan("", (self.change,)).periods(self.system)[0]

    @cached_property
    def counted(self) -> Bools:
        return risk.at_stake(self.system.space, self.period)

    def _answered(self, key: str) -> Floats:
        """Return an array's rows for the draws that have an answer. If none has, one row of NaN."""
        known = self.arrays["fates"] != Fate.UNKNOWN
        return self.arrays[key][known] if known.any() else self.arrays[key][:1]

    @cached_property
    def ends(self) -> Floats:
        return self._answered("ends")

    @cached_property
    def response(self) -> Spread:
        return Spread.of(self.ends - 1)

    @cached_property
    def landings(self) -> Spread:
        """Each fleet's, and then the total."""
        return Spread.of(risk.landings(self.system.fishery, self.period, self.ends))

    @cached_property
    def swept_landings(self) -> Spread:
        """Those of the fleets or the fished species that are changed. Under any other change, all."""
        landed = self.system.fishery.landings * self.period.fleet_effort
        targets = targets_of(self.system, self.change)
        if self.change.kind == "effort":
            landed = landed[np.isin(self.system.fishery.fleets, targets)]
        elif self.change.kind == "catch":
            landed = landed * np.isin(self.system.web.names, targets)
        return Spread.of(self.ends @ landed.sum(axis=0))

    @cached_property
    def worst_off(self) -> Floats:
        return risk.worst_off(self.arrays["troughs"], self.counted)

    @cached_property
    def kept(self) -> Floats:
        """The share of its biomass that each group keeps in nine draws of ten."""
        return np.quantile(self._answered("troughs"), 1 - risk.SAFE, axis=0)

    @property
    def all_above(self) -> float:
        return float(np.mean(self.worst_off >= self.floor))

    @property
    def is_safe(self) -> bool:
        return self.all_above >= risk.SAFE

    @property
    def margin(self) -> float:
        """How far above the floor the worst-off group stays, in nine draws of ten."""
        ranked = np.sort(self.worst_off)[::-1]
        return float(ranked[int(np.ceil(round(risk.SAFE * len(ranked), 9))) - 1] - self.floor)

    @cached_property
    def first_to_fall(self) -> list[tuple[str, float]]:
        """Each group with the share of draws in which it is the lowest and below the floor, in order."""
        shares = risk.first_to_fall(self.arrays["troughs"], self.counted, self.floor)
        order = np.argsort(-shares, kind="stable")
        return [(self.system.web.names[i], float(shares[i])) for i in order if shares[i]]

    def share(self, fate: Fate) -> float:
        return float(np.mean(self.arrays["fates"] == fate))

    @cached_property
    def _spectra(self) -> Floats:
        return self.arrays["spectra"][np.isfinite(self.arrays["spectra"][:, 0])]

    @property
    def leading_eigenvalue(self) -> float:
        return float(np.median(self._spectra[:, 0])) if len(self._spectra) else np.nan

    @property
    def reactivity(self) -> float:
        return float(np.median(self._spectra[:, 2])) if len(self._spectra) else np.nan

    @property
    def slowest(self) -> str | None:
        """Whose the leading eigenvalue is, most often."""
        owners = self._spectra[:, 1].astype(int)
        return self.system.web.names[np.bincount(owners).argmax()] if len(owners) else None


@dataclass(frozen=True, eq=False)
class Sweep:
    """``between`` are further points, which place the limit. A ``preview`` lacks some of its draws."""

    system: System
    ensemble: Ensemble
    points: list[Point]
    today: Point
    between: tuple[Point, ...] = ()
    preview: bool = False

    @property
    def change(self) -> Change:
        return self.points[0].change

    @property
    def floor(self) -> float:
        return self.points[0].floor

    @property
    def draws(self) -> int:
        return len(self.points[0].worst_off)

    @property
    def is_fished(self) -> bool:
        return bool(self.system.fishery.landings.any())

    @property
    def is_of_all(self) -> bool:
        """Whether the swept landings are the total."""
        return self.change.kind not in FISHING or ALL in self.change.targets

    @property
    def direction(self) -> int:
        """The sign of the amounts that the verdict is about: the harmful one, if any was tried."""
        harmful = int(np.sign(_STEPS[self.change.kind][0]))
        return harmful if any(harmful * point.amount > 0 for point in self.points) else -harmful

    def outwards(self, direction: int) -> list[Point]:
        """Today, and then the points on one side of it."""
        side = [point for point in (*self.points, *self.between) if direction * point.amount > 0]
        return [self.today, *sorted(side, key=lambda point: abs(point.amount))]

    def bracket(self, direction: int) -> tuple[Point, Point] | None:
        """Return the last safe point and the first unsafe one, going out from 0."""
        line = self.outwards(direction)
        return next(((line[i - 1], line[i]) for i in range(1, len(line)) if not line[i].is_safe), None)

    @property
    def safe_up_to(self) -> float | None:
        if (bracket := self.bracket(self.direction)) is None:
            return None
        safe, unsafe = bracket
        part = safe.margin / (safe.margin - unsafe.margin)
        return safe.amount + part * (unsafe.amount - safe.amount)

    @property
    def most_landed(self) -> Point | None:
        return max(self.points, key=lambda point: point.landings.median[-1]) if self.is_fished else None

    @cached_property
    def in_ecosim(self) -> "Sweep | None":
        """The same in the one state that Ecosim would take."""
        if (fixed := as_in_ecosim(self.system)) is None:
            return None
        state = system_of(fixed).space.corner[None]
        amounts = [point.amount for point in self.points]
        study = SweepStudy.of_states(fixed, state, **_request(self.system, self.change, amounts))
        return _sweep(self.system, self.ensemble, self.change, self.floor, amounts, at_once(study))


def lasting(change: Change) -> Change:
    """Return what is swept of a plan's change. Being held ever lower ends in a loss."""
    return Change(kind="lower" if change.kind == "gone" else change.kind, targets=change.targets)


def check(system: System, change: Change, amounts: Sequence[float]) -> None:
    """Refuse an impossible sweep before any draw is made."""
    if change.kind not in _STEPS:
        raise InvalidInput("A loss has no amounts. Sweep the kind “lower”, in which 1 is the loss.")
    plans_of(system, [change.changed(amount=0)], [""])
    limits.check(len(amounts), limits.AMOUNTS, "amounts", "Give fewer.")
    for amount in amounts:
        check_amount(change.kind, amount)
    if amounts and not any(amounts):
        raise InvalidInput(
            "An amount of 0 changes nothing. Give others too, such as 0.5 for half as much again."
        )


def find_sweep(
    system: System,
    ensemble: Ensemble,
    change: Change,
    amounts: Sequence[float],
    floor: float,
    run: RunStudy,
    seconds: float = np.inf,
) -> Sweep:
    """Sweep as many draws as fit in so many ``seconds``. With no ``amounts``, a range is chosen."""
    amounts = sorted(set(amounts)) or _usual_amounts(system, ensemble, change, floor)
    study = SweepStudy.of(system.scenario, ensemble, seconds, **_request(system, change, amounts))
    arrays = run(study) or at_once(_first_draws(system, ensemble, change, amounts))
    if (arrays["fates"] == Fate.UNKNOWN).all():
        raise MotifdashError("The web changes too violently to be followed in any draw. Try smaller amounts.")
    sweep = _sweep(system, ensemble, change, floor, amounts, arrays)
    if sweep.draws < len(study.states):
        return replace(sweep, preview=True)
    for _ in range(_MOST_HALVINGS):
        if (bracket := sweep.bracket(sweep.direction)) is None:
            break
        safe, unsafe = (point.amount for point in bracket)
        if abs(unsafe - safe) <= _NARROW * abs(unsafe):
            break
        middle = (safe + unsafe) / 2
        arrays = run(study.changed(amounts=[middle]))
        if arrays is None or len(arrays["draws"]) < sweep.draws:
            return replace(sweep, preview=True)
        sweep = replace(sweep, between=(*sweep.between, *_points(system, change, floor, [middle], arrays)))
    return sweep


def amounts_up_to(kind: str, most: float) -> list[float]:
    """Return nine amounts from 0, which for more fishing begin with none."""
    if kind in FISHING and most > 0:
        return [-1.0, -0.5, *np.linspace(0, most, _STEPS_OUT - 1).round(10).tolist()]
    return sorted(np.linspace(0, most, _STEPS_OUT + 1).round(10).tolist())


def _usual_amounts(system: System, ensemble: Ensemble, change: Change, floor: float) -> list[float]:
    """Take the finest step with which half of the draws are below the floor half way along."""
    steps = _STEPS[change.kind]
    count = _STEPS_OUT - 2 if change.kind in FISHING else _STEPS_OUT
    halves = [step * count / 2 for step in steps[:-1]]
    arrays = at_once(_first_draws(system, ensemble, change, halves))
    tried = _points(system, change, min(floor, USUAL_FLOOR), halves, arrays)
    step = next((step for step, x in zip(steps, tried, strict=False) if x.all_above <= 1 / 2), steps[-1])
    return amounts_up_to(change.kind, step * count)


def _with_today(amounts: Sequence[float]) -> list[float]:
    """Today comes last, unless it is among the amounts."""
    return list(dict.fromkeys([*amounts, 0.0]))


def _request(system: System, change: Change, amounts: Sequence[float]) -> dict[str, object]:
    (nameless,) = Plan("", (change.changed(amount=0),)).nameless(system)
    return {"change": nameless, "amounts": _with_today(amounts)}


def _first_draws(system: System, ensemble: Ensemble, change: Change, amounts: Sequence[float]) -> SweepStudy:
    states = ensemble.kept_states[ensemble.evenly(_FIRST_DRAWS if system.space.varies.any() else 1)]
    return SweepStudy.of_states(system.scenario, states, **_request(system, change, amounts))


def _points(
    system: System, change: Change, floor: float, amounts: Sequence[float], arrays: Chunk
) -> list[Point]:
    return [
        Point(
            system,
            change.changed(amount=amount),
            floor,
            {k: x[:, i] for k, x in arrays.items() if x.ndim > 1},
        )
        for i, amount in enumerate(amounts)
    ]


def _sweep(
    system: System, ensemble: Ensemble, change: Change, floor: float, amounts: Sequence[float], arrays: Chunk
) -> Sweep:
    with_today = _with_today(amounts)
    points = _points(system, change, floor, with_today, arrays)
    return Sweep(system, ensemble, points[: len(amounts)], points[with_today.index(0)])

"""Plans: changes to a web, each with a kind, targets, an amount and a period. A press is a plan of one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.numerics import Bools
from motifdash.presses.periods import Period, extinct
from motifdash.scenario.schema import Change, PressKind, PressSettings
from motifdash.scenario.system import System

ALL = "all"  # as a target: every fleet, every producer, or every species that is fished
FISHING = ("effort", "catch")  # kinds of change
_SIZES = {
    "mortality": (-10.0, 10.0),
    "lower": (0.0, 1.0),
    "catch": (-1.0, 100.0),
    "effort": (-1.0, 100.0),
    "production": (-1.0, 10.0),
    "gone": (-np.inf, np.inf),
}
# A time between these was meant as a year of the calendar.
_FIRST_YEAR = 1900
_LAST_YEAR = 2200
NO_CATCH = (
    "These rates include no catch, so there is no fishing to change. Add landings to an Ecopath model, or "
    "press with an extra mortality."
)


def is_possible(kind: PressKind, amount: float) -> bool:
    return _SIZES[kind][0] <= amount <= _SIZES[kind][1]


def check_amount(kind: PressKind, amount: float, *, percent: bool = False) -> None:
    """The message is in ``percent`` where the user's box is."""
    low, high = _SIZES[kind]
    if is_possible(kind, amount):
        return
    if percent:
        raise InvalidInput(
            f"A change of {100 * amount:g}% is out of range. Type from {100 * low:g} to {100 * high:g}."
        )
    raise InvalidInput(
        f"A press of {amount:g}, or {100 * amount:g}%, is impossible. "
        f"Give a share from {low:g} to {high:g}, such as 0.1 for 10%."
    )


def removes(change: Change) -> bool:
    return change.kind == "gone" or (change.kind == "lower" and change.amount == 1)


def possible_targets(system: System, kind: PressKind) -> list[str]:
    """Return the fleets, the fished species from the most fished, the producers, or all species."""
    fishery = system.fishery
    if kind == "effort":
        return list(fishery.fleets)
    if kind == "catch":
        return system.web.named(np.argsort(-fishery.catch, kind="stable")[: np.count_nonzero(fishery.catch)])
    if kind == "production":
        rates = system.space.rates
        makes_food = ~system.web.consumers
        if system.budget:
            measured = system.budget.ledger.measured
            makes_food = (makes_food & (measured.amount("diet_import") == 0)) | (measured.own_food > 0)
        return system.web.named(np.flatnonzero(rates.living & makes_food & (rates.inside < 1)))
    return list(system.web.names)


def targets_of(system: System, change: Change) -> list[str]:
    """Return the targets with “all” spelt out, or refuse one that this kind of change cannot have."""
    possible = possible_targets(system, change.kind)
    if change.kind in FISHING and not possible:
        raise InvalidInput(NO_CATCH)
    if ALL in change.targets and ALL not in possible and change.kind in ("catch", "effort", "production"):
        return possible
    if wrong := [name for name in change.targets if name not in possible]:
        fault = {
            "effort": "There is no fleet called {}. Choose “all”, or from {}.",
            "catch": "This model has no catch of {}. Press with an extra mortality, or choose from {}.",
            "production": "Only a producer has a production to change, and {} is none. Choose from {}.",
        }.get(change.kind, "There is no species called {}. Choose from {}.")
        raise InvalidInput(
            fault.format(join_names(wrong), join_names(possible, 30 if change.kind == "effort" else 5))
        )
    return list(change.targets)


@dataclass(frozen=True)
class Plan:
    name: str
    changes: tuple[Change, ...]

    @property
    def ends_at(self) -> float | None:
        """When the last of its brief changes is over, or ``None`` if all of them last."""
        ends = [change.until for change in self.changes if change.until is not None]
        return max(ends, default=None)

    @property
    def is_one_step(self) -> bool:
        """Whether all changes begin at once, and last."""
        return all(change.start == 0 and change.until is None for change in self.changes)

    def species(self, system: System, kinds: Sequence[str] | None = None) -> list[int]:
        """Return the places of the species that are changed directly, or by these ``kinds`` of change."""
        chosen = [x for x in self.changes if x.kind != "effort" and (kinds is None or x.kind in kinds)]
        named = {name for change in chosen for name in targets_of(system, change)}
        return [place for place, name in enumerate(system.web.names) if name in named]

    def nameless(self, system: System) -> tuple[Change, ...]:
        """The changes for the bare scenario, whose species are called by their places."""

        def by_place(change: Change) -> Change:
            targets = targets_of(system, change)
            if change.kind != "effort":
                targets = [str(system.web.names.index(name)) for name in targets]
            return change.changed(targets=targets, plan="")

        return tuple(map(by_place, self.changes))

    def periods(self, system: System) -> list[Period]:
        """Cut time wherever a change begins or ends."""
        edges = {edge for change in self.changes for edge in (change.start, change.until) if edge is not None}
        limits.check(len(edges), limits.PERIODS, "times at which a plan changes", "Use longer periods.")
        periods: list[Period] = []
        for start in sorted({0.0, *edges}):
            now = [x for x in self.changes if x.start <= start and (x.until is None or start < x.until)]
            gone = extinct(system.space.rates, periods[-1].held == 0) if periods else None
            periods.append(_period(system, start, now, gone))
        return periods


def _period(system: System, start: float, changes: Sequence[Change], gone: Bools | None) -> Period:
    """The effort of a fleet and that on one species multiply."""
    fishery = system.fishery
    count = len(system.web)
    mortality = np.zeros(count)
    held = np.full(count, np.nan)
    production = np.ones(count)
    effort = np.ones(fishery.landings.shape)
    for change in changes:
        among = fishery.fleets if change.kind == "effort" else system.web.names
        who = np.isin(among, targets_of(system, change))
        if change.kind == "effort":
            effort[who] *= 1 + change.amount
        elif change.kind == "catch":
            effort[:, who] *= 1 + change.amount
        elif change.kind == "production":
            production[who] = 1 + change.amount
        elif change.kind == "mortality":
            mortality[who] = change.amount
        else:
            held[who] = 0.0 if removes(change) else 1 - change.amount
    if gone is not None:
        held[gone] = 0.0
    return Period(
        start,
        mortality,
        held,
        fishery.effort_on_species(effort),
        production,
        fishery.supply_factors(effort),
        effort,
    )


def grouped(changes: Sequence[Change]) -> list[Plan]:
    """A scenario stores each change with the name of its plan."""
    names = dict.fromkeys(change.plan for change in changes)
    return [Plan(name, tuple(change for change in changes if change.plan == name)) for name in names]


def ungrouped(plans: Sequence[Plan]) -> list[Change]:
    return [change.changed(plan=plan.name) for plan in plans for change in plan.changes]


def plans_in(system: System, press: PressSettings) -> list[Plan]:
    """Return the plans of a scenario. There is none until a target is chosen."""
    plans = grouped(press.changes)
    if len(press.changes) == 1:
        return plans_of(system, press.changes, [""]) if press.targets else []
    rows = [
        f"Change {number}" + (f" of “{plan.name}”" if len(plans) > 1 else "")
        for plan in plans
        for number in range(1, len(plan.changes) + 1)
    ]
    return plans_of(system, ungrouped(plans), rows)


def plans_of(system: System, changes: Sequence[Change], rows: Sequence[str]) -> list[Plan]:
    """Group changes by their plans, or refuse one by its label in ``rows``."""
    labelled = list(zip(rows, changes, strict=True))
    for row, change in labelled:
        try:
            _check(system, change)
        except InvalidInput as error:
            raise InvalidInput(f"{row}: {error}" if row else str(error)) from None
    names = list(dict.fromkeys(change.plan for _, change in labelled))
    limits.check(len(names), limits.PLANS, "plans", "Compare fewer at a time.")
    if len(names) > 1 and "" in names:
        row = next(row for row, change in labelled if not change.plan)
        raise InvalidInput(f"{row} belongs to no plan, though other changes do. Give it a plan's name.")
    for name in names:
        _check_together(system, [(row, change) for row, change in labelled if change.plan == name])
    return grouped(changes)


def _check(system: System, change: Change) -> None:
    if not change.targets:
        raise InvalidInput("It has no target. Choose one, or remove the change.")
    check_amount(change.kind, change.amount)
    targets_of(system, change)
    for time in (change.start, change.until):
        if time and system.time_unit == "year" and _FIRST_YEAR < time < _LAST_YEAR:
            raise InvalidInput(
                f"Times count from now, and {time:g} looks like a date. Give the years from now."
            )
    if change.until is not None and change.until <= change.start:
        raise InvalidInput(
            f"It ends at {change.until:g}, which is not after its start at {change.start:g}. "
            "Swap the two, or leave the end empty for a lasting change."
        )


def _check_together(system: System, labelled: Sequence[tuple[str, Change]]) -> None:
    """At one time a target has one change of each kind, and a species that is held has no other."""
    targets = {row: set(targets_of(system, change)) for row, change in labelled}
    for (row, one), (later_row, other) in combinations(labelled, 2):
        kinds = {one.kind, other.kind}
        clash = len(kinds) == 1 or (kinds & {"lower", "gone"} and "effort" not in kinds)
        overlap = max(one.start, other.start) < min(one.until or np.inf, other.until or np.inf)
        if clash and overlap and (shared := sorted(targets[row] & targets[later_row])):
            raise InvalidInput(
                f"{row} and {later_row[0].lower()}{later_row[1:]} contradict each other: "
                f"both set {join_names(shared, 3)} at time "
                f"{max(one.start, other.start):g}. Keep one, end the first before the second starts, "
                "or put them in different plans."
            )

"""Which columns of numbers are species, which are drivers, and which are neither.

The values decide wherever they can, and the name is a hint. What stays open is returned as a doubt.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.formats.series.hints import hints_at, mentions_a_driver, names_a_place
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.inference.field.series import FEWEST_VALUES, Series
from motifdash.numerics import Floats

_ROWS = 2000  # are enough to judge a column
_LARGEST_LOGARITHM = 30.0  # e³⁰ is 10¹³, more than any count of cells
_USUAL_SPECIES = 20  # more are fitted only if they are asked for
_USUAL_DRIVERS = 5
_CLOCKLIKE = 0.999  # a correlation with time that no population keeps up


@dataclass(frozen=True)
class Role:
    """``why`` completes "X was left out, since …". A ``doubt`` is a reason to check the choice.

    A column that ``is_wasted`` holds data that are left out, unlike a label or a second clock.
    """

    kind: Literal["species", "driver", "other"]
    why: str = ""
    doubt: str = ""
    is_wasted: bool = False


def roles_of(series: Series, stated: Mapping[str, Role]) -> dict[str, Role]:
    """Roles that are ``stated`` by the file are not guessed."""
    times = series.times[:_ROWS]
    columns = dict(zip(series.names, series.values[:_ROWS].T, strict=True))
    roles = {name: stated.get(name) or _by_itself(name, values, times) for name, values in columns.items()}
    candidates = {name: columns[name] for name, role in roles.items() if role.kind == "species"}
    company = _Company(list(candidates.values())[:50])
    roles |= {
        name: company.role_of(name, values) for name, values in candidates.items() if name not in stated
    }
    if not any(role.kind == "species" for role in roles.values()):
        return dict.fromkeys(roles, Role("species", doubt="no column looks like counts of a species"))
    for name, role in roles.items():
        seen = columns[name][np.isfinite(columns[name])]
        if role.kind == "driver" and (len(seen) < company.visits / 2 or len(np.unique(seen)) < 2):
            roles[name] = Role("other", "it is a condition that is constant, or was seldom measured")
    observed = dict(zip(series.names, (np.nan_to_num(series.values) != 0).sum(axis=0), strict=True))
    for kind, most in (("species", _USUAL_SPECIES), ("driver", _USUAL_DRIVERS)):
        best_first = sorted((name for name in roles if roles[name].kind == kind), key=lambda x: -observed[x])
        roles |= dict.fromkeys(
            best_first[most:],
            Role("other", f"only the {most} best observed are used unasked", is_wasted=True),
        )
    return roles


def _by_itself(name: str, values: Floats, times: Floats) -> Role:
    if _keeps_time(values, times):
        return Role("other", "it rises in step with time, like a second clock")
    if hints_at(name, "driver"):
        ends_in_t = (
            name.casefold().endswith("t") and not hints_at(name[:-1], "driver") and name[-2:-1] in "._ "
        )
        return Role("driver", doubt="its name may mean a temperature" if ends_in_t else "")
    is_label = hints_at(name, "id") or hints_at(name, "replicate") or names_a_place(name)
    if is_label or is_bookkeeping(name):
        return Role("other", "it is named like a label or a total")
    if hints_at(name, "other"):
        return Role("other", "it is named like a measurement, not a count", is_wasted=True)
    return Role("species")


def _keeps_time(values: Floats, times: Floats) -> bool:
    """Whether a column follows time closely, or counts the rows or the days and starts again now and then."""
    seen = np.isfinite(values)
    steps = np.diff(values[seen])
    intervals = np.diff(times[seen])
    if len(steps) < FEWEST_VALUES or not steps.any() or not intervals.any():
        return False
    if abs(np.corrcoef(values[seen], times[seen])[0, 1]) > _CLOCKLIKE or (steps == 1).all():
        return True
    rates = steps[intervals != 0] / intervals[intervals != 0]
    usual = np.median(rates)
    return bool(usual > 0 and np.mean(np.isclose(rates, usual, rtol=1e-6)) >= 0.8)


class _Company:
    """The columns that may be species, against which each of them is judged."""

    def __init__(self, columns: list[Floats]) -> None:
        self.visits = int(np.isfinite(columns).any(axis=0).sum()) if columns else 0
        self.roughest = max(map(_roughness, columns), default=0)
        self.has_counts = any(_cannot_be_logarithms(x) and not (x < 0).any() for x in columns)

    def role_of(self, name: str, values: Floats) -> Role:
        signed = (values < 0).any() and not holds_logarithms(name, values) and missing_code(values) is None
        if signed and (self.has_counts or mentions_a_driver(name)):
            return Role("driver", doubt="it has negative values, unlike the counts beside it")
        if _roughness(values) < 0.05 and self.roughest > 0.5:
            return Role("driver", doubt="it is far too smooth to have been counted")
        if mentions_a_driver(name) and len(name) > 1:
            return Role("species", doubt="its values look like counts, though its name could be a driver's")
        return Role("species")


def _cannot_be_logarithms(values: Floats) -> bool:
    seen = values[np.isfinite(values)]
    return bool(len(seen) and (np.abs(seen).max() > _LARGEST_LOGARITHM or (seen % 1 == 0).all()))


def holds_logarithms(name: str, values: Floats) -> bool:
    return hints_at(name, "logarithm") and not _cannot_be_logarithms(values)


def missing_code(values: Floats) -> float | None:
    """Return the one negative whole number, such as −1, in a column that otherwise could be counts."""
    negative = np.unique(values[values < 0])
    is_code = len(negative) == 1 and negative[0] % 1 == 0 and (values > 0).sum() > (values < 0).sum()
    return float(negative[0]) if is_code else None


def _roughness(values: Floats) -> float:
    """The typical second difference over the typical first, of the logarithm. Counts have 1 or more."""
    steps = np.diff(np.log(np.where(values > 0, values, np.nan)))
    bends = np.abs(np.diff(steps))
    if np.isfinite(bends).sum() < 10 or not np.nanmedian(np.abs(steps)):
        return 1.0
    return float(np.nanmedian(bends) / np.nanmedian(np.abs(steps)))

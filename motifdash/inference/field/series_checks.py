"""Flaws that show in the values of a series before any fit."""

from collections.abc import Sequence

import numpy as np

from motifdash.errors import join_names
from motifdash.numerics import Floats

_STRETCH = 5  # values in a row, from which a straight stretch looks filled in
_MANY_ZEROS = 0.1  # of the values, from which the rule for zeros shapes the fit
_EQUAL_STEPS = 1e-3  # relative difference, which allows for an interpolation that was rounded
_LEAST_CHANCE = 0.02  # of two equal steps in a row, even in a series that shows no other
_FALSE_ALARMS = 0.01  # the chance of calling an honest stretch filled in


def flaws(names: Sequence[str], values: Floats) -> list[str]:
    """``values`` are as read, in order of time."""
    columns = [column[np.isfinite(column)] for column in values.T]
    sparse = [
        name for name, x in zip(names, columns, strict=True) if (x == 0).mean() > _MANY_ZEROS and x.min() == 0
    ]
    filled = [name for name, x in zip(names, columns, strict=True) if _has_a_filled_gap(x)]
    found = {
        "Over a tenth of the values of {} are zeros, which say only that numbers were low. Effects on and of "
        "them are blurred. Merge rare species, or sum over longer periods.": sparse,
        "There is a stretch of constant or evenly rising values in {}, "
        "which is usually a filled gap and fakes "
        "slow recovery. Leave such cells empty.": filled,
    }
    return [message.format(join_names(who)) for message, who in found.items() if who]


def _has_a_filled_gap(values: Floats) -> bool:
    """A run of equal steps, above the detection limit, too long for the series' other ties to explain."""
    if len(values) < 3 * _STRETCH:
        return False
    steps = np.diff(values)
    straight = (np.abs(np.diff(steps)) <= _EQUAL_STEPS * np.abs(steps[1:])) & (values[1:-1] > values.min())
    edges = np.flatnonzero(np.diff(np.concatenate([[0], straight, [0]])))
    longest = int(np.diff(edges)[::2].max(initial=0))
    straight_elsewhere = (straight.sum() - longest) / len(straight)
    ties_elsewhere = np.mean(steps == 0) - (longest + 1) / len(steps)
    chance = max(straight_elsewhere, ties_elsewhere, _LEAST_CHANCE)
    return longest + 2 >= _STRETCH and len(values) * chance**longest < _FALSE_ALARMS

"""The scale on which a series is fitted. Reactivity depends on it, and eigenvalues do not."""

from collections.abc import Sequence

import numpy as np

from motifdash.errors import InvalidInput, counted, join_names
from motifdash.numerics import Floats, Ints


def chosen(
    names: Sequence[str],
    values: Floats,
    logged: Sequence[str],
    asked: str | None,
    notes: list[str],
    warnings: list[str],
) -> str:
    """Return "log", "relative" or "none". ``logged`` names the variables that are logarithms already."""
    logged = [name for name in names if name in logged] if asked is None else []
    negative = [name for name, x in zip(names, values.T, strict=True) if (x < 0).any() and name not in logged]
    if negative and asked in ("log", "relative"):
        raise InvalidInput(
            f"There are negative values in {join_names(negative)}, so the {asked} scale does not apply. "
            "Choose the scale “none” if they are transformed already, "
            "or blank them if they mark missing data."
        )
    if logged:
        warnings.append(
            f"Took {join_names(logged)} to hold logarithms already, going by name and size. "
            "If not, choose the scale “log”."
        )
    if negative and asked is None:
        warnings.append(
            f"There are negative values in {join_names(negative)}, so no logarithm was taken of any species. "
            "If those are drivers, or codes for missing, say so or blank them; "
            "otherwise choose the scale “none”."
        )
    if asked == "none" or negative or len(logged) == len(names):
        notes.append("The data are used as they are. Reactivity then depends on the columns' units.")
        return "none"
    if asked == "relative":
        notes.append("Each variable is divided by its mean, so effects are between relative deviations.")
        return "relative"
    notes.append("Variables are on the log scale, so effects are between relative deviations.")
    return "log"


def relative(values: Floats, order: Ints | None) -> Floats:
    """Divide by the mean. Given the ``order`` of time, it is the mean of the first tenth of the values."""
    if order is None:
        return np.asarray(values / np.nanmean(values, axis=0))
    present = (column[column > 0] for column in values[order].T)
    return values / np.array([column[: len(values) // 10 + 1].mean() for column in present])


def logarithms(
    names: Sequence[str], values: Floats, zeros: str, order: Ints | None, notes: list[str]
) -> Floats:
    """A zero is missing, or half the smallest count. Given the ``order`` of time, the smallest until then."""
    positive = np.where(values > 0, values, np.nan)
    if not (count := int((values == 0).sum())):
        return np.log(positive)
    where = join_names([name for name, column in zip(names, values.T, strict=True) if (column == 0).any()])
    rule = "missing" if zeros == "missing" else "half the column's smallest positive value"
    notes.append(f"Treated {counted(count, 'zero')} ({where}) as {rule}.")
    if zeros == "missing":
        return np.log(positive)
    if order is None:
        smallest = np.nanmin(positive, axis=0)
    else:
        smallest = np.empty(values.shape)
        smallest[order] = np.fmin.accumulate(positive[order], axis=0)
    return np.log(np.where(values == 0, smallest / 2, positive))

"""Numbers as they are written in sentences, tables and labels. Every minus is a true minus sign."""

from collections.abc import Callable, Sequence

import numpy as np

from motifdash.numerics import DAYS
from motifdash.webs.descriptors import DESCRIPTORS, SHARES

_SHORTEST = {"year": 365.0, "month": 60.0, "day": 2.0}  # in days: the least that is written in each unit
_ROUNDING_ERROR = 1e-14  # what is left of an exact zero after an eigenvalue routine


def decimals(value: float) -> str:
    """Write a rate with three decimals, or with what suits its size: 0.0012, 0.199, 12.3, 1,234."""
    size = abs(value)
    if np.isnan(size):
        return "unknown"
    if size < _ROUNDING_ERROR:
        return "0"
    if size < 0.01:
        form = ".2g"
    elif size < 10:
        form = ".3f"
    elif size < 100:
        form = ".1f"
    elif size < 1e6:
        form = ",.0f"
    else:
        form = ".3g"
    return format(value, form).replace("-", "−")


def rounded(value: float, digits: int = 2) -> str:
    """Write so many significant digits, with no exponent down to a ten-thousandth: 0.40, 12, 1,600."""
    if not np.isfinite(value):
        return "∞"
    if value == 0:
        return "0"
    if abs(value) < 1e-4:
        return f"{value:.{digits}g}".replace("-", "−")
    value = float(f"{value:.{digits}g}")
    places = max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)
    return f"{value:,.{places}f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{share:.0%}".replace("-", "−")


def some_of(share: float) -> str:
    """A percentage that is never rounded to none or to all."""
    return percent(float(np.clip(share, 0.01, 0.99)))


def of_draws(share: float) -> str:
    if share in (0, 1):
        return "all draws" if share else "no draw"
    return f"{some_of(share)} of draws"


def signed(share: float) -> str:
    """A change, such as +4.2% or −100%. A loss that leaves anything is never rounded to all."""
    if -1 < share < -0.99:
        return "nearly −100%"
    return f"{'+' if share > 0 else ''}{rounded(100 * share)}%"


def unsigned(share: float) -> str:
    """The size of a change, after a verb that gives its direction."""
    return "nearly 100%" if -1 < share < -0.99 else f"{rounded(100 * abs(share))}%"


def with_limits(spread: Sequence[float], written: Callable[[float], str] = rounded) -> str:
    """A median, and then its two limits if they differ."""
    median, low, high = map(written, spread)
    return median if low == high else f"{median} ({low} to {high})"


def structure(descriptors: dict[str, float]) -> str:
    """A web's descriptors in one line."""
    parts = [
        f"{title.lower()} {percent(descriptors[key]) if key in SHARES else rounded(descriptors[key], 3)}"
        for key, title in DESCRIPTORS.items()
    ]
    return f"Structure: {', '.join(parts)}."


def eigenvalue(value: complex) -> str:
    if abs(value.imag) <= 1e-9 * abs(value):  # real, but for rounding
        return decimals(value.real)
    return f"{decimals(value.real)} ± {decimals(abs(value.imag))}i"


def span(time: float, unit: str | None) -> str:
    """Write a length of time in the unit that is easiest to picture. ``None`` is time with no unit."""
    if unit is None:
        return f"{rounded(time)} units of time"
    if unit not in DAYS:
        return f"{rounded(time)} {units(unit)}"
    days = time * DAYS[unit]
    fitting = next((name for name, least in _SHORTEST.items() if days >= least), "hour")
    return f"{rounded(days / DAYS[fitting])} {fitting}s"


def after(time: float, unit: str | None) -> str:
    return f"in {span(time, unit)}" if unit else f"by time {rounded(time)} (time has no unit)"


def per(unit: str | None) -> str:
    """Return what follows a rate. A unit with no name would only be noise there."""
    return f" per {unit}" if unit and " " not in unit else ""


def units(unit: str) -> str:
    """Return the plural of "year", or of "relative unit of time"."""
    return unit.replace("unit", "units").removesuffix(" of time") if "unit" in unit else f"{unit}s"


def units_or_none(unit: str | None) -> str:
    """Return what stands in brackets after a time, on an axis or in a header."""
    return units(unit) if unit else "no unit"


def only(share: float) -> str:
    """A share that is too small for a verdict. Near a half, “only” would make too little of it."""
    return f"only {some_of(share)}" if share < 1 / 3 else some_of(share)

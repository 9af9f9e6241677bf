"""From a series as it was read to one that can be fitted, with a note on each decision."""

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput, counted
from motifdash.inference.field import scales
from motifdash.inference.field.series import FEWEST_VALUES, SPARE_VALUES, Series
from motifdash.inference.field.series_checks import flaws
from motifdash.numerics import Bools, Floats, Ints

_MUCH_SHORTER = 0.75  # of the longest variable. If all are about as short, the refusal names them all
_FEWEST_COMPARED = 11  # shared visits, with fewer of which replicates are taken to move together
_TOGETHER = 0.15  # the mean correlation of two replicates, which for separate populations is near 0
_COMPARED_ROWS = 5000  # which is plenty to tell a copy
_COPY = 1 - 1e-7  # R² of one column on another, which allows for a change of unit that was rounded


def prepare(
    raw: Series, transform: str | None = None, zeros: str = "half-minimum", *, causal: bool = False
) -> Series:
    """Sort, rescale and clean a series, noting each decision. Drivers are standardised, never logged.

    The default scale is the log, or none if there are negative values, which suggest that it was taken.
    If ``causal``, no value is rescaled by anything that came after it, as an early warning needs.
    """
    if transform not in (None, "log", "relative", "none") or zeros not in ("half-minimum", "missing"):
        raise InvalidInput(
            "Choose the scale log, relative or none, and treat zeros as half-minimum or missing."
        )
    limits.check(
        len(raw.names) + len(raw.drivers), limits.SERIES_VARIABLES, "variables", "Choose fewer columns."
    )
    limits.check(len(raw.times), limits.SERIES_ROWS, "rows", "Thin the series, or use part of it.")
    notes = list(raw.notes)
    names, values = _varying(list(raw.names), raw.values, notes)
    warnings = list(raw.warnings)
    names, values = _long_enough(names, values, warnings)
    warnings += flaws(names, values[np.lexsort((raw.times, *raw.places.T))])
    scale = scales.chosen(names, values, raw.logarithms, transform, notes, warnings)
    order = np.argsort(raw.times, kind="stable") if causal else None
    if scale == "relative":
        values = scales.relative(values, order)
    elif scale == "log":
        logged = [name not in raw.logarithms or transform == "log" for name in names]
        values = np.where(
            logged, scales.logarithms(names, np.where(logged, values, 1), zeros, order, notes), values
        )
    read = list(names)
    as_given = raw.values[:, [raw.names.index(name) for name in names]]
    sites, site_names = _sites(raw, values, notes)
    times, sites, table = _in_order(raw, sites, np.hstack([values, as_given, raw.forcing]), notes, warnings)
    counts, forcing = np.hsplit(table[:, len(names) :], [len(names)])
    names, values = _without_copies(*_varying(names, table[:, : len(names)], notes), notes)
    drivers, forcing = _standardised(raw.drivers, forcing, times, sites, notes, causal=causal)

    seen = np.asarray(np.isfinite(values).any(axis=1))
    used = _used_rows(seen, sites, driven=bool(drivers))
    if not seen.all():
        notes.append(f"Found {counted(int((~seen).sum()), 'row')} with no value; the gaps keep their length.")
    if missing := int(np.isnan(values[seen]).sum()):
        notes.append(
            f"{counted(missing, 'cell is', 'cells are')} missing; the rest of those rows is still used."
        )
    places = np.zeros((used.sum(), 2), np.int64)
    numbers, places[:, 0] = np.unique(sites[used], return_inverse=True)
    return Series(
        names=tuple(names),
        times=times[used],
        values=values[used],
        unit=raw.unit,
        notes=tuple(notes),
        warnings=tuple(warnings),
        drivers=drivers,
        forcing=forcing[used],
        places=places,
        scale=scale,
        site_names=tuple(site_names[number] for number in numbers),
        counts=counts[used][:, [read.index(name) for name in names]],
    )


def _used_rows(seen: Bools, sites: Ints, *, driven: bool) -> Bools:
    """Keep the visits of sites that have two or more, and the rows between them on which a driver acts."""
    used = seen.copy()
    for site in np.unique(sites):
        visits = np.flatnonzero(seen & (sites == site))
        if len(visits) < 2:
            used[sites == site] = False
        elif driven:
            used[visits[0] : visits[-1]] = True
    if not used.any():
        raise InvalidInput(
            "No site has two visits, so nothing shows a change. Check the columns of site and time."
        )
    return used


def _long_enough(names: list[str], values: Floats, warnings: list[str]) -> tuple[list[str], Floats]:
    """Leave out a variable that is too short to fit, where others are much longer. It must not stop them."""
    counts = np.isfinite(values).sum(axis=0)
    kept = np.argsort(-counts, kind="stable").tolist()
    while counts[kept[-1]] < min(len(kept) + SPARE_VALUES, _MUCH_SHORTER * counts.max()):
        short = kept.pop()
        warnings.append(
            f"{names[short]} has only {counts[short]} values, "
            f"too few to fit beside {counted(len(kept), 'other')}. "
            "It was left out."
        )
    kept.sort()
    return [names[column] for column in kept], values[:, kept]


def _sites(raw: Series, values: Floats, notes: list[str]) -> tuple[Ints, list[str]]:
    """Return the number of each row's series, and their names. Independent replicates are series too."""
    names = list(raw.site_names or map(str, range(1, raw.sites.max() + 2)))
    replicates = len(np.unique(raw.places[:, 1]))
    if replicates == 1 or not _are_independent(raw, values):
        return raw.sites, names
    notes.append(f"The {replicates} replicates move independently, so each is a series under one Jacobian.")
    places, sites = np.unique(raw.places, axis=0, return_inverse=True)
    return sites, [f"{names[site]}, replicate {replicate + 1}" for site, replicate in places]


def _in_order(
    raw: Series, sites: Ints, values: Floats, notes: list[str], warnings: list[str]
) -> tuple[Floats, Ints, Floats]:
    """Average what was sampled together. The mean of replicates obeys the same equations as each of them."""
    replicates = len(np.unique(raw.places[:, 1])) if sites.max() == raw.sites.max() else 1
    if (np.diff(raw.times) < 0).any() and not raw.places.any():
        notes.append("The rows were not in order of time and have been sorted.")
    order = np.lexsort((raw.times, sites))
    first = np.append(True, (np.diff(raw.times[order]) != 0) | (np.diff(sites[order]) != 0))
    repeats = len(order) - int(first.sum())
    if replicates > 1:
        notes.append(f"Used all {replicates} replicates, by their mean at each time.")
    elif repeats > len(order) / 4:
        warnings.append(
            f"Averaged {counted(repeats, 'row')} with an earlier row of the same time. "
            "Unless they are replicates, "
            "name the column that tells them apart: a finer time, or the site."
        )
    elif repeats:
        notes.append(f"Averaged {counted(repeats, 'row')} with an earlier row of the same time.")
    starts = np.flatnonzero(first)
    seen = np.isfinite(values[order])
    sums = np.add.reduceat(np.where(seen, values[order], 0), starts)
    counts = np.add.reduceat(1.0 * seen, starts)
    return raw.times[order][first], sites[order][first], sums / np.where(counts > 0, counts, np.nan)


def _are_independent(raw: Series, values: Floats) -> bool:
    """Samples of one population rise and fall together, and separate populations do not."""
    pair = [
        np.flatnonzero((raw.places == (raw.sites[0], x)).all(axis=1)) for x in np.unique(raw.places[:, 1])[:2]
    ]
    _, first, second = np.intersect1d(raw.times[pair[0]], raw.times[pair[1]], return_indices=True)
    if len(first) < _FEWEST_COMPARED:
        return False
    one = np.ma.masked_invalid(values[pair[0][first]])
    other = np.ma.masked_invalid(values[pair[1][second]])
    correlations = np.ma.array([np.ma.corrcoef(x, y)[0, 1] for x, y in zip(one.T, other.T, strict=True)])
    return bool(np.ma.filled(np.ma.mean(correlations), 1.0) < _TOGETHER)


def _standardised(
    names: tuple[str, ...], forcing: Floats, times: Floats, sites: Ints, notes: list[str], *, causal: bool
) -> tuple[tuple[str, ...], Floats]:
    kept = []
    result = np.zeros(forcing.shape)
    for column, (name, values) in enumerate(zip(names, forcing.T, strict=True)):
        seen = np.isfinite(values)
        if seen.sum() < FEWEST_VALUES or np.ptp(values[seen]) <= 1e-12 * np.abs(values[seen]).max():
            notes.append(f"The driver {name} is constant or nearly empty. It was left out.")
            continue
        kept.append(column)
        scaled = ((values - values[seen].mean()) / values[seen].std()).round(9)
        for here in (sites == site for site in np.unique(sites[seen])):
            known = here & seen
            # To be blind to later rows, a gap takes the last value before it.
            last = np.maximum.accumulate(np.where(known, times, -np.inf)[here])
            result[here, column] = np.interp(last if causal else times[here], times[known], scaled[known])
        if not seen.all():
            notes.append(f"Interpolated {counted(int((~seen).sum()), 'missing value')} of the driver {name}.")
    return tuple(names[i] for i in kept), result[:, kept]


def _varying(names: list[str], values: Floats, notes: list[str]) -> tuple[list[str], Floats]:
    keep = []
    reasons = []
    for column, name in enumerate(names):
        seen = values[np.isfinite(values[:, column]), column]
        if len(seen) < FEWEST_VALUES:
            reasons.append(
                f"{name} has only {counted(len(seen), 'value')}; a fit needs {FEWEST_VALUES} or more."
            )
        elif np.ptp(seen) <= 1e-12 * np.abs(seen).max():
            reasons.append(f"{name} is constant, so it says nothing about the dynamics.")
        else:
            keep.append(column)
    if not keep:
        raise InvalidInput(" ".join([*reasons[:5], "Choose columns that vary, or use a longer series."]))
    notes += [f"{reason} It was left out." for reason in reasons]
    return [names[column] for column in keep], values[:, keep]


def _without_copies(names: list[str], values: Floats, notes: list[str]) -> tuple[list[str], Floats]:
    keep: list[int] = []
    head: Floats = values[:_COMPARED_ROWS]
    for column, name in enumerate(names):
        for earlier in keep:
            pair = head[:, [earlier, column]]
            both = pair[np.isfinite(pair).all(axis=1)]
            if (
                len(both) >= FEWEST_VALUES
                and np.ptp(both, axis=0).all()
                and np.asarray(np.corrcoef(both.T))[0, 1] ** 2 > _COPY
            ):
                notes.append(
                    f"{name} duplicates {names[earlier]} and was left out. Keep one column for each species."
                )
                break
        else:
            keep.append(column)
    return [names[column] for column in keep], values[:, keep]

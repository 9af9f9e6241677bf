"""A field time series."""

from dataclasses import dataclass, field, replace

import numpy as np

from motifdash.numerics import Bools, Floats, Ints, cached_property

FEWEST_VALUES = 8  # with fewer, not even one species' own memory can be estimated
SPARE_VALUES = 5  # beyond a species' effects: for its mean, its noise, and a few degrees of freedom


@dataclass(frozen=True, eq=False)
class Series:
    """``values`` has shape ``(times, names)``, with NaN for a missing cell. ``unit`` is singular: "day".

    ``forcing`` has a column for each of ``drivers``. ``places`` numbers each row's site and replicate; once
    prepared, rows are in order of site and then of time. ``logarithms`` names the variables that were read as
    such, and ``scale`` says what preparing did to the values, which were ``counts`` as given. ``site_names``
    are the file's own, by their numbers.
    """

    names: tuple[str, ...]
    times: Floats
    values: Floats
    unit: str = "time unit"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    forcing: Floats = field(default_factory=lambda: np.zeros(0))
    places: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    logarithms: tuple[str, ...] = ()
    scale: str = "none"
    site_names: tuple[str, ...] = ()
    counts: Floats | None = None

    def __post_init__(self) -> None:
        if not self.drivers:
            object.__setattr__(self, "forcing", np.zeros((len(self.times), 0)))
        if len(self.places) != len(self.times):
            object.__setattr__(self, "places", np.zeros((len(self.times), 2), np.int64))

    @property
    def sites(self) -> Ints:
        return self.places[:, 0]

    @cached_property
    def visited(self) -> Bools:
        """The rows on which any species was counted."""
        return np.asarray(np.isfinite(self.values).any(axis=1))

    @cached_property
    def step(self) -> float:
        """The median time step."""
        return float(np.median(np.diff(self.times)[np.diff(self.sites) == 0]))

    @cached_property
    def span(self) -> float:
        """The mean length of a site's series."""
        return float(np.mean([np.ptp(self.times[self.sites == site]) for site in np.unique(self.sites)]))

    def rows(self, which: slice | np.ndarray) -> "Series":
        parts = {name: getattr(self, name)[which] for name in ("times", "values", "forcing", "places")}
        return replace(self, **parts, counts=None if self.counts is None else self.counts[which])

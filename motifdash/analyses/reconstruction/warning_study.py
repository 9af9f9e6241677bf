"""The early warning: sliding windows of a series, against series with no change."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from motifdash.analyses.reconstruction.study import SeriesStudy
from motifdash.errors import InvalidInput
from motifdash.inference.field import early_warning as warning
from motifdash.inference.field import rising_variance
from motifdash.inference.field.forecasts import LinearProcess
from motifdash.inference.field.seasons import check_period
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import SPARE_VALUES, Series
from motifdash.inference.transect.likelihood import fit_series
from motifdash.numerics import SIGNIFICANT, Bools, Floats, cached_property, random_stream
from motifdash.studies.base import Chunk, Chunks

WINDOWS = 9  # enough to show a trend; each is fitted again for every surrogate
SURROGATES = 59  # with the series itself that makes 60, so that p can be exactly 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class EarlyWarning:
    """By window: its end, the leading real part and the reactivity, their bands ``(windows, 2, 2)``, and the
    ``classic`` variance and autocorrelation. ``p_variance`` is for the whole series of so many ``visits``.
    """

    ends: Floats
    values: Floats
    bands: Floats
    rise: Floats
    p_values: Floats
    surrogates: int
    classic: Floats
    p_variance: float
    visits: int

    @property
    def variance_rises(self) -> bool:
        return self.p_variance <= SIGNIFICANT

    @property
    def eigenvalue_rises(self) -> bool:
        """The weaker test has a stricter level, so that together they seldom raise a false alarm."""
        return bool(self.p_values[0] <= 1 / (SURROGATES + 1))

    @property
    def warns(self) -> bool:
        return self.variance_rises or self.eigenvalue_rises


class WarningStudy(SeriesStudy):
    """Chunk 0 is the whole series; the next are its windows; the rest are groups of surrogates."""

    title: ClassVar[str] = "Early warning"
    window: float = Field(0.4, ge=0.1, le=0.8)
    season: float | None = 0  # as in ModelOptions
    trend: bool = False

    @classmethod
    def asked(cls, series: Series, free: Bools, options: ModelOptions, window: float, seed: int) -> Self:
        """``series`` should be prepared with ``causal``, so that no window depends on later rows."""
        if series.sites.any():
            raise InvalidInput("The test for drift follows one series. Choose one site or replicate.")
        check_period(series, options.season)
        return cls.of(
            series.rows(series.visited),
            free,
            observation_noise=bool(options.observation_noise),
            season=options.season,
            trend=options.trend,
            window=window,
            seed=seed,
        )

    def check(self) -> None:
        super().check()
        rows = round(self.window * len(self.series.times))
        needed = int(self.free.sum(axis=1).max()) + SPARE_VALUES
        if rows < needed:
            raise InvalidInput(
                f"A window holds {rows} rows and needs {needed}. Widen it, or use fewer variables."
            )

    def seconds(self) -> float:
        return (SURROGATES + 4) * (
            WINDOWS * 20 * (2e-4 + self.window * self._evaluation) + 4e-6 * len(self.series.times)
        )

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), SURROGATES

    def chunks(self) -> int:
        return 1 + WINDOWS + self.pieces

    @cached_property
    def _seasons(self) -> list[float | None]:
        return warning.past_seasons(self.series, self.window, WINDOWS, self.season)

    def _windows(self, series: Series) -> list[Series]:
        return warning.windows(series, self.window, self._seasons, trend=self.trend)

    def p_variance(self) -> float:
        """A trend is always taken away: a species that grows or declines is no more variable for that."""
        left = warning.unexplained(self.series, self._seasons[-1], trend=True)
        return rising_variance.p_value(left.times, left.values, random_stream(self.seed, "variance"))

    def needs(self, index: int) -> Sequence[int]:
        return (0,) if index > WINDOWS else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        if index == 0:
            steady = warning.unexplained(self.series, self._seasons[-1], trend=self.trend)
            fit = fit_series(steady.times, steady.values, self.free, observation_noise=self.observation_noise)
            return {
                "jacobian": fit.jacobian,
                "noise": fit.noise,
                "blur": fit.observation_variance,
                "p_variance": np.array(self.p_variance()),
            }
        if index <= WINDOWS:
            window = self._windows(self.series)[index - 1]
            part = warning.fit_window(window, self.free, observation_noise=self.observation_noise)
            bands = warning.bands(part, random_stream(self.seed, "window", index))
            return {
                "end": window.times[-1:],
                "values": warning.indicators(part),
                "bands": bands,
                "classic": rising_variance.variance_and_autocorrelation(window.times, window.values),
            }
        rises = []
        for number in range(index - WINDOWS - 1, SURROGATES, self.pieces):
            steady_fit = (before[0][key] for key in ("jacobian", "noise", "blur"))
            made = warning.surrogate(
                self.series, LinearProcess(*steady_fit), random_stream(self.seed, "surrogate", number)
            )
            fits = (
                warning.fit_window(x, self.free, observation_noise=self.observation_noise)
                for x in self._windows(made)
            )
            rises.append(warning.trend(np.array([warning.indicators(part) for part in fits])))
        return {"rises": np.array(rises)}

    def combine(self, done: Chunks) -> EarlyWarning | None:
        if not all(index in done for index in range(WINDOWS + 1)):
            return None
        ends, values, bands, classic = (
            np.array([done[i + 1][key] for i in range(WINDOWS)])
            for key in ("end", "values", "bands", "classic")
        )
        rises = np.concatenate([np.empty((0, 2)), *(done[i]["rises"] for i in done if i > WINDOWS)])
        rise = warning.trend(values)
        return EarlyWarning(
            ends=ends[:, 0],
            values=values,
            bands=bands,
            rise=rise,
            p_values=warning.p_values(rise, rises),
            surrogates=len(rises),
            classic=classic,
            p_variance=float(done[0]["p_variance"]),
            visits=self.visits,
        )

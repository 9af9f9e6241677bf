"""The Jacobian of a series as a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from motifdash.analyses.reconstruction import figures, words
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import EarlyWarning
from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    eigenvalue_table,
    flat,
    matrix_table,
    motif_table,
    pair_table,
)
from motifdash.figures import spectra
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account
from motifdash.formats.series.file import SeriesFile
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.series import Series
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Bools, Floats, cached_property
from motifdash.studies.motif_counts import MotifCounts


def window_table(file: SeriesFile, drift: EarlyWarning) -> pd.DataFrame:
    """A row for each window of the early warning, with the 95% limits of its estimates."""
    table = pd.DataFrame({"end": file.axis(drift.ends)[0]})
    names = ("leading_eigenvalue", "reactivity")
    table[list(names)] = drift.values
    table[[f"{name}_{end}" for name in names for end in ("low", "high")]] = drift.bands.reshape(-1, 4)
    table[["variance", "autocorrelation"]] = drift.classic
    return table


@dataclass(frozen=True, eq=False, repr=False)
class ReconstructionResult(Result):
    """Rates are per ``time_unit``. ``intervals`` holds 95% limits; ``verdicts`` may be "undecided".

    Who ``eats`` whom is known only where the structure comes from a web.
    """

    keys = (
        *(
            "variables",
            "rows_read",
            "time_unit",
            "jacobian",
            "leading_eigenvalue",
            "reactivity",
            "return_time",
        ),
        *("intervals", "verdicts", "model", "reading", "skill", "log_likelihood", "cycle"),
    )

    file: SeriesFile
    series: Series
    study: FitStudy
    fit: Reconstruction
    eats: Bools | None = None
    drift: EarlyWarning | None = None

    @cached_property
    def analysis(self) -> Analysis:
        return Analysis.of_matrix(self.fit.names, self.fit.jacobian, self.eats)

    @property
    def variables(self) -> list[str]:
        return list(self.fit.names)

    @property
    def rows_read(self) -> int:
        return self.file.rows_read

    @property
    def time_unit(self) -> str:
        return self.fit.unit

    @property
    def jacobian(self) -> Floats:
        return self.fit.jacobian

    @property
    def leading_eigenvalue(self) -> complex:
        return self.fit.leading

    @property
    def reactivity(self) -> float:
        return self.fit.reactivity

    @property
    def return_time(self) -> float | None:
        return self.fit.return_time

    @property
    def intervals(self) -> dict[str, np.ndarray]:
        return {
            "leading_eigenvalue": np.array(self.fit.leading_interval),
            "reactivity": np.array(self.fit.reactivity_interval),
            "jacobian": self.fit.entry_intervals,
        }

    @property
    def verdicts(self) -> dict[str, str]:
        return {"stability": self.fit.stability_verdict, "reactivity": self.fit.reactivity_verdict}

    @property
    def model(self) -> dict[str, Any]:
        return self.fit.model

    @property
    def reading(self) -> dict[str, Any]:
        return {
            "samples": self.study.visits,
            "span": float(np.ptp(self.series.times[self.series.visited])),
            "scale": self.series.scale,
            "drivers": list(self.series.drivers),
            "left_out": self.file.left_out(self.series),
        }

    @property
    def skill(self) -> dict[str, float] | None:
        return (
            {key: getattr(self.fit.skill, key) for key in ("mean", "persistence", "no_links")}
            if self.fit.skill
            else None
        )

    @property
    def log_likelihood(self) -> float | None:
        return self.fit.log_likelihood

    @property
    def cycle(self) -> dict[str, float] | None:
        return {"period": self.fit.cycle_period} if self.fit.cycle_period else None

    @cached_property
    def motifs(self) -> pd.DataFrame:
        return motif_table(self.fit.names, MotifCounts.of(self.analysis))

    @cached_property
    def driver_effects(self) -> pd.DataFrame:
        return pd.DataFrame(self.fit.driver_rows(), columns=["driver", "species", "effect", "low", "high"])

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """One row for each ``count`` that has a forecast. The other numbers are on the scale of the fit."""
        unknown = np.full(self.series.values.shape, np.nan)
        errors = unknown if self.fit.errors is None else self.fit.errors
        predicted = unknown if self.fit.predicted is None else self.fit.predicted
        return self._by_count(
            np.isfinite(errors),
            observed=self.series.values,
            predicted=predicted,
            residual=errors,
            count=self.series.counts,
        )

    def _forecasts(self) -> pd.DataFrame:
        """The forecasts of the visits that the fit had not seen, beside the counts as they were given."""
        unseen = self.fit.unseen_forecasts
        assert unseen is not None
        counts = self.series.counts
        assert counts is not None
        forecast = unseen
        if self.series.scale == "log":
            forecast = np.where(
                [x in self.file.series.logarithms for x in self.series.names], unseen, np.exp(unseen)
            )
        elif self.series.scale == "relative":
            forecast = unseen * np.nanmean(counts, axis=0)
        return self._by_count(np.isfinite(unseen), observed=counts, forecast=forecast)

    def _by_count(self, kept: Bools, **columns: Any) -> pd.DataFrame:
        series = self.series
        rows, species = np.nonzero(kept)
        sites = [
            int(name) if name.isdecimal() and str(int(name)) == name else name for name in series.site_names
        ]
        places = {
            "site": np.array(sites, object)[series.sites[rows]],
            "time": self.file.axis(series.times)[0][rows],
            "species": np.array(series.names)[species],
        }
        return pd.DataFrame(places | {name: values[rows, species] for name, values in columns.items()})

    @cached_property
    def early_warning(self) -> dict[str, Any] | None:
        if self.drift is None:
            return None
        tests = dict(zip(("p", "p_reactivity"), self.drift.p_values.tolist(), strict=True))
        return {
            "windows": window_table(self.file, self.drift),
            **tests,
            "p_variance": self.drift.p_variance,
            "warns": self.drift.warns,
        }

    def _account(self) -> Account:
        return words.account(self.study, self.fit, self.drift)

    def table_makers(self) -> Tables:
        low, high = self.fit.entry_intervals
        return {
            "jacobian": lambda: matrix_table(self.variables, self.jacobian),
            "effects": lambda: pair_table(self.variables, effect=self.jacobian, low=low, high=high),
            "eigenvalues": lambda: eigenvalue_table(self.analysis.spectrum[0]),
            "driver_effects": lambda: self.driver_effects,
            "motifs": lambda: flat(self.motifs, "motif"),
            "residuals": lambda: self.residuals,
            **({} if self.fit.unseen_forecasts is None else {"forecasts": self._forecasts}),
            **({"early_warning": partial(window_table, self.file, self.drift)} if self.drift else {}),
        }

    def drawings(self) -> Mapping[str, Drawing]:
        fit = self.fit
        ends = (fit.reactivity_interval, fit.leading_interval)
        matrices = {"Estimate": fit.jacobian}
        drawings = {
            "spectrum": Drawing(
                "Eigenvalues", lambda: spectra.spectrum(self.analysis, clickable=False, intervals=ends)
            ),
            "jacobian": Drawing(
                "The Jacobian",
                lambda: spectra.heat_maps(fit.names, matrices, fit.entry_intervals),
                spectra.heat_map_caption(matrices, fit.entry_intervals),
            ),
        }
        if (unseen := fit.unseen_forecasts) is not None:
            axis = self.file.axis(self.series.times)
            drawings["forecasts"] = Drawing(
                "Does it predict?",
                partial(figures.forecasts, self.series, unseen, range(len(fit.names)), *axis),
            )
        if self.drift is not None:
            draw = partial(figures.early_warning, self.drift, *self.file.axis(self.drift.ends))
            drawings["early_warning"] = Drawing("Early warning", draw)
        return drawings

    def shown(self) -> Mapping[str, pd.DataFrame]:
        windows = {"Windows": self.early_warning["windows"]} if self.early_warning else {}
        return {
            "Effect of column on row": matrix_table(self.variables, self.jacobian),
            "Effect of one standard deviation of a driver": self.driver_effects,
            **windows,
        }

    def plain(self) -> dict[str, Any]:
        by_driver = self.driver_effects.groupby("driver", sort=False)
        warning = self.early_warning
        return {
            **super().plain(),
            "motifs": self.motifs.to_dict("index"),
            "driver_effects": {
                x: rows.set_index("species")[["effect", "low", "high"]].to_dict("index")
                for x, rows in by_driver
            },
            "residuals": self.residuals.to_dict("records"),
            "early_warning": warning and warning | {"windows": warning["windows"].to_dict("records")},
        }

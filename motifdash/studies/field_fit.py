"""Studies of a field series: its Jacobian, and its sliding-window warning."""

import base64
import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field
from scipy.linalg import solve_continuous_lyapunov

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose
from motifdash.inference.field import early_warning as warning
from motifdash.inference.field import intervals, plain_fits
from motifdash.inference.field.forecast_skill import Skill
from motifdash.inference.field.forecasts import LinearProcess
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.seasons import check_period, without_cycles
from motifdash.inference.field.selection import ModelOptions, searched_rows
from motifdash.inference.field.series import SPARE_VALUES, Series
from motifdash.inference.field.validation import with_skill
from motifdash.inference.transect.experiment import samples_at
from motifdash.inference.transect.likelihood import EXACT_CURVATURE, fit_series
from motifdash.models.bifurcation import Transect
from motifdash.models.families import Path
from motifdash.models.generalized import free_entries
from motifdash.models.simulation import Sampling
from motifdash.models.spectrum import reactivity, symmetric_part
from motifdash.motifs.ensemble import Ensemble, Leading
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import Bools, Floats, cached_property, random_stream
from motifdash.scenario.schema import Scenario, Seed
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, Study
from motifdash.webs.foodweb import FoodWeb

WINDOWS = 9  # enough to show a trend; each is fitted again for every surrogate
SURROGATES = 59  # with the series itself that makes 60, so that p can be exactly 0.05
_ARRAYS = ("jacobian", "draws", "effects", "predicted", "errors", "unseen_forecasts")
_NUMBERS = ("log_likelihood", "cycle_period")


class SeriesStudy(Study):
    """The prepared series travels in the request, as doubles in base 64, so workers need no shared files."""

    names: tuple[str, ...]
    unit: str
    notes: tuple[str, ...]
    table: str
    allowed: tuple[tuple[bool, ...], ...]
    observation_noise: bool = False
    seed: Seed = 0
    warnings: tuple[str, ...] = ()
    drivers: tuple[str, ...] = ()
    pooled: bool = False

    @classmethod
    def plan(cls, series: Series, free: Bools, **more: Any) -> Self:
        pooled = bool(series.sites.any())
        columns = [series.times, series.values, series.forcing]
        if pooled:
            columns.append(series.sites.astype(float))
        table = base64.b64encode(np.column_stack(columns).astype("<f8").tobytes()).decode()
        about = {
            "names": series.names,
            "unit": series.unit,
            "notes": series.notes,
            "warnings": series.warnings,
            "drivers": series.drivers,
        }
        study = cls.parse(
            {
                **about,
                "pooled": pooled,
                "table": table,
                "allowed": (free | np.eye(len(free), dtype=bool)).tolist(),
                **more,
            }
        )
        plain_fits.check_enough(series, study.free, observation_noise=study.observation_noise)
        return study

    @cached_property
    def series(self) -> Series:
        n = len(self.names)
        k = len(self.drivers)
        table = np.frombuffer(base64.b64decode(self.table), "<f8").reshape(-1, 1 + n + k + self.pooled)
        places = np.outer(table[:, -1] * self.pooled, [1, 0]) if self.pooled else np.zeros((len(table), 2))
        times = table[:, 0].copy()
        values = table[:, 1 : n + 1].copy()
        forcing = table[:, n + 1 : n + 1 + k].copy()
        about = self.unit, self.notes, self.warnings, self.drivers
        return Series(self.names, times, values, *about, forcing, places.astype(np.int64))

    @property
    def free(self) -> Bools:
        return np.array(self.allowed)

    @property
    def visits(self) -> int:
        return int(self.series.visited.sum())

    @cached_property
    def _evaluation(self) -> float:
        return plain_fits.evaluation_seconds(self.series, observation_noise=self.observation_noise)


class FitStudy(SeriesStudy):
    """One fit of a series. With ``wishes`` it is of the model that the data choose.

    Otherwise it is the plain likelihood or, with ``noise`` (one level for each variable), the closed form.
    """

    title: ClassVar[str] = "Fit"
    noise: tuple[float, ...] | None = None
    wishes: ModelOptions | None = None  # stored jobs have this key

    @classmethod
    def asked(
        cls, series: Series, free: Bools, options: ModelOptions, noise: Sequence[float] | None, seed: int
    ) -> Self:
        if series.sites.any() and (noise is not None or len(free) > intervals.MOST_SPECIES):
            raise InvalidInput(
                f"Sites can be pooled only by the likelihood, for up to {intervals.MOST_SPECIES} variables. "
                "Choose one site, or fewer variables."
            )
        if noise is None:
            check_period(series, options.season)
            return cls.plan(
                series, free, wishes=options, observation_noise=bool(options.observation_noise), seed=seed
            )
        unused = (
            ("The closed form has no place for drivers, and did not use them.",) if series.drivers else ()
        )
        bare = replace(series, drivers=(), notes=series.notes + unused)
        return cls.plan(
            without_cycles(bare, options.season, trend=options.trend), free, noise=noise, seed=seed
        )

    def chunks(self) -> int:
        return 1

    def seconds(self) -> float:
        unknowns = min(int(self.free.sum()), EXACT_CURVATURE)
        series = self.series
        if self.wishes is None or len(self.names) > intervals.MOST_SPECIES:
            return (100 + unknowns) * self._evaluation + 0.1
        each = plain_fits.evaluation_seconds(
            series.rows(slice(searched_rows(series))), observation_noise=True
        )
        return (1500 + 12 * unknowns) * each + (100 + unknowns) * self._evaluation

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        rng = random_stream(self.seed, "fit")
        if self.wishes is not None:
            found = intervals.by_survey_model(self.series, self.free, self.wishes, rng)
            found = with_skill(found, self.series, self.free, self.wishes)
        elif self.noise is None:
            found = plain_fits.by_likelihood(
                self.series, self.free, rng, observation_noise=self.observation_noise
            )
        elif len(self.noise) in (1, len(self.names)) and min(self.noise) > 0:
            noise = np.resize(self.noise, len(self.names))
            found = plain_fits.by_closed_form(self.series, self.free, noise, rng)
            found = with_skill(found, self.series, self.free, ModelOptions(), noise)
        else:
            raise InvalidInput(
                "The closed form needs noise levels above zero: "
                f"one for all, or one for each of {join_names(self.names)}."
            )
        texts = {key: np.array(getattr(found, key), str) for key in ("notes", "warnings", "withheld")}
        arrays = {
            key: np.asarray(value) for key in _ARRAYS + _NUMBERS if (value := getattr(found, key)) is not None
        }
        limits = {f"limits of {key}": value for key, value in found.limits.items()}
        if found.skill:
            texts["skill"] = np.array(json.dumps(asdict(found.skill)))
        return {**arrays, **limits, **texts, "model": np.array(json.dumps(found.model))}

    def combine(self, done: Chunks) -> Reconstruction | None:
        if not done:
            return None
        chunk = done[0]
        stored: dict[str, Any] = {key: chunk[key] for key in _ARRAYS if key in chunk}
        stored |= {key: float(chunk[key]) for key in _NUMBERS if key in chunk}
        return Reconstruction(
            names=self.names,
            unit=self.unit,
            notes=tuple(chunk["notes"].tolist()),
            warnings=tuple(chunk["warnings"].tolist()),
            model=json.loads(str(chunk.get("model", "{}"))),
            limits={key.split()[-1]: value for key, value in chunk.items() if key.startswith("limits")},
            withheld=tuple(chunk["withheld"].tolist()) if "withheld" in chunk else (),
            skill=Skill(**json.loads(str(chunk["skill"]))) if "skill" in chunk else None,
            **stored,
        )


@dataclass(frozen=True, eq=False)
class EarlyWarning:
    """By window: its end, the leading real part and the reactivity, and their bands ``(windows, 2, 2)``."""

    ends: Floats
    values: Floats
    bands: Floats
    rise: Floats
    p_values: Floats
    surrogates: int


class WarningStudy(SeriesStudy):
    """Chunk 0 fits the whole series; the next are its windows; the rest are groups of surrogates."""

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
        return cls.plan(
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

    def needs(self, index: int) -> Sequence[int]:
        return (0,) if index > WINDOWS else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        if index == 0:
            steady = warning.unexplained(self.series, self._seasons[-1], trend=self.trend)
            fit = fit_series(steady.times, steady.values, self.free, observation_noise=self.observation_noise)
            return {"jacobian": fit.jacobian, "noise": fit.noise, "blur": fit.observation_variance}
        if index <= WINDOWS:
            window = self._windows(self.series)[index - 1]
            part = warning.fit_window(window, self.free, observation_noise=self.observation_noise)
            bands = warning.bands(part, random_stream(self.seed, "window", index))
            return {"end": window.times[-1:], "values": warning.indicators(part), "bands": bands}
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
        if not all(index in done for index in range(1, WINDOWS + 1)):
            return None
        ends, values, bands = (
            np.array([done[i + 1][key] for i in range(WINDOWS)]) for key in ("end", "values", "bands")
        )
        rises = np.concatenate([np.empty((0, 2)), *(done[i]["rises"] for i in done if i > WINDOWS)])
        rise = warning.trend(values)
        return EarlyWarning(ends[:, 0], values, bands, rise, warning.p_values(rise, rises), len(rises))


def match_species(variables: Sequence[str], species: Sequence[str]) -> list[str | None]:
    """Pair each variable with the species of its name, ignoring case, punctuation and a unit in brackets."""
    known = {loose(name): name for name in species}
    return [
        name if name in species else known.get(loose(name)) or known.get(loose(re.sub(r"[(\[].*", "", name)))
        for name in variables
    ]


def structure_from(
    web: FoodWeb, variables: Sequence[str], matched: Sequence[str | None]
) -> tuple[Bools, Bools]:
    """Return the effects that the web allows among the observed species, and who eats whom among them."""
    if lost := [name for name, match in zip(variables, matched, strict=True) if match not in web.names]:
        raise InvalidInput(
            f"No species of the web matches {join_names(lost)}. "
            "Match or rename them, leave them out, or leave the structure free."
        )
    if len(set(matched)) < len(matched):
        raise InvalidInput(
            "Two variables are matched to one species. Match each to its own, or leave one out."
        )
    places = np.ix_(*[[web.names.index(match or "") for match in matched]] * 2)
    return free_entries(web)[places], web.eats[places]


def posterior_motifs(found: Reconstruction, finder: MotifFinder) -> Ensemble:
    """Find the leading motifs in each draw of a reconstruction."""
    values, members = finder.most_reactive(symmetric_part(found.draws))
    draws = Leading(reactivity(found.draws), values, members)
    return Ensemble(draws, len(found.names), "unconditioned", len(found.draws), np.zeros(3, np.int64))


def simulate_survey(scenario: Scenario, rows: int = 1000) -> tuple[Series, Floats]:
    """Return a series as a survey might give it, and the true Jacobian on the relative scale.

    One patch is sampled with fluctuations of a few percent; 3% of cells and 2% of visits are missed.
    """
    system = system_of(scenario.changed(patches={}))
    transect = Transect(system.family, Path({}))
    if not transect.is_stable(0):
        raise InvalidInput(
            "The current state is not stable, so it has no steady series. Draw another state first."
        )
    steady = transect.last_steady(0)
    rng = random_stream(scenario.seed, "survey")
    truth = steady.jacobian * np.outer(1 / steady.state, steady.state)
    interval = float(f"{1 / np.abs(transect.spectrum(0)).max():.1g}")
    spread = np.diag(solve_continuous_lyapunov(truth, -np.diag(1 / steady.state))).max() ** 0.5
    blocks = samples_at(transect, 0, steady.state, rows + 200, Sampling(0.06 / spread, interval, 8), rng)
    values = np.concatenate(list(blocks))[200:] * 10 ** rng.uniform(1, 3, len(truth))
    values[rng.random(values.shape) < 0.03] = np.nan
    visited = rng.random(rows) > 0.02
    return Series(
        system.family.names, interval * np.arange(rows, dtype=float)[visited], values[visited]
    ), truth

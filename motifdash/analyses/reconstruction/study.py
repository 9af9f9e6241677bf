"""The fit of a field series."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, ClassVar, Self

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.inference.field import intervals, plain_fits
from motifdash.inference.field.forecast_skill import Skill
from motifdash.inference.field.result import Reconstruction
from motifdash.inference.field.seasons import check_period, without_cycles
from motifdash.inference.field.selection import ModelOptions, searched_rows
from motifdash.inference.field.series import Series
from motifdash.inference.field.validation import with_skill
from motifdash.inference.transect.likelihood import EXACT_CURVATURE
from motifdash.models.spectrum import reactivity, symmetric_part
from motifdash.motifs.ensemble import Ensemble, Leading
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import Bools, cached_property, random_stream
from motifdash.scenario.schema import Seed
from motifdash.studies.base import Chunk, Chunks, Study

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
    def of(cls, series: Series, free: Bools, **more: Any) -> Self:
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
    wishes: ModelOptions | None = None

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
            return cls.of(
                series, free, wishes=options, observation_noise=bool(options.observation_noise), seed=seed
            )
        unused = (
            ("The closed form has no place for drivers, and did not use them.",) if series.drivers else ()
        )
        bare = replace(series, drivers=(), notes=series.notes + unused)
        return cls.of(without_cycles(bare, options.season, trend=options.trend), free, noise=noise, seed=seed)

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


def posterior_motifs(found: Reconstruction, finder: MotifFinder) -> Ensemble:
    """Find the leading motifs in each draw of a reconstruction."""
    values, members = finder.most_reactive(symmetric_part(found.draws))
    draws = Leading(reactivity(found.draws), values, members)
    return Ensemble(draws, len(found.names), "unconditioned", len(found.draws), np.zeros(3, np.int64))

"""Many webs side by side: a row for each, with what its own ensemble gives."""

import json
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field

from motifdash import limits
from motifdash.analyses.ensemble.finding import web_finding, with_hot_spots
from motifdash.analyses.ensemble.shocks import where_shocks_grow
from motifdash.errors import MotifdashError
from motifdash.findings import draw_words
from motifdash.formats.collection import Member
from motifdash.formats.sources import remarks_on
from motifdash.numerics import cached_property
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, RunStudy, Study, run_here
from motifdash.studies.ensembles import EnsembleStudy, finding_study, peak_draws, peak_seconds

Row = dict[str, Any]
_ANSWERS = ("stable", "reactive", "reactivity", "peak", "blamed", "holding_size", "draws")
_NEEDS_A_CHAIN = 30  # species, from which few draws on generic rates are stable
_LOOKS_SECONDS = 0.5  # for the carriers and the hot spots


class BatchStudy(Study):
    """A chunk is one whole web, since only its row is kept. The costliest go first, so workers end together.

    Without a number of ``draws``, each web takes its own.
    """

    title: ClassVar[str] = "Many webs"

    scenarios: tuple[Scenario, ...]
    draws: int | None = Field(None, ge=1, le=limits.DRAWS)

    @classmethod
    def of(cls, members: Sequence[Member], draws: int | None) -> Self:
        scenarios = [member.scenario for member in members if member.scenario]
        return cls.parse({"scenarios": scenarios, "draws": draws})

    @cached_property
    def _costs(self) -> list[float]:
        return [self._cost(scenario) for scenario in self.scenarios]

    def _cost(self, scenario: Scenario) -> float:
        """The sampler is guessed, since a pilot would take a good part of the time."""
        species = len(scenario.species)
        by_chain = scenario.rates == "generic" and species > _NEEDS_A_CHAIN
        study = EnsembleStudy(
            scenario=scenario,
            draws=self.draws or scenario.ensemble.draws,
            sampler="chain" if by_chain else "rejection",
        )
        return study.seconds() + peak_draws(species) * peak_seconds(species) + _LOOKS_SECONDS

    def seconds(self) -> float:
        return sum(self._costs)

    def chunks(self) -> int:
        return len(self.scenarios)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        place = int(np.argsort(self._costs, kind="stable")[::-1][index])
        try:
            answers = _answers(self.scenarios[place], self.draws)
        except MotifdashError as error:
            answers = {"error": str(error)}
        return {"place": np.array(place), "answers": np.array(json.dumps(answers))}

    def combine(self, done: Chunks) -> dict[int, Row]:
        return {int(chunk["place"]): json.loads(str(chunk["answers"])) for chunk in done.values()}


def _answers(scenario: Scenario, draws: int | None) -> Row:
    system = system_of(scenario)
    sampler = scenario.ensemble.sampler
    found = run_here(finding_study(scenario, draws or scenario.ensemble.draws, sampler))
    if found.sampler == "unconditioned" != sampler:
        return {
            "stable": 0.0,
            "error": "No stable draw was found within the ranges. Check the web, or change them.",
        }
    finding = with_hot_spots(web_finding(system, found, scenario.motif), system, found, run_here)
    shocks = where_shocks_grow(finding)
    return {
        **{key: shocks[key] for key in ("reactive", "blamed", "holding_size", "rests_on")},
        "stable": finding.stable / finding.tried if finding.tried else None,
        "reactivity": finding.reactivity.plain(),
        "peak": shocks["peak"] and shocks["peak"]["size"],
        "draws": len(found),
        "warnings": draw_words.warnings(found, sampler),
    }


def checked(scenario: Scenario) -> Scenario:
    """Refuse a web that no analysis could use, before any is drawn."""
    system_of(scenario).space  # noqa: B018
    return scenario


def described(member: Member) -> Row:
    """Return what is known of a web before its draws."""
    row = {
        "name": member.name,
        "files": list(member.files),
        **dict.fromkeys(("species", "links", "descriptors", "rates", "time_unit", *_ANSWERS)),
        "rests_on": [],
        "warnings": [],
        "error": member.error,
    }
    if scenario := member.scenario:
        system = system_of(scenario)
        assumed = Assumptions.of(system)
        row |= {
            "species": len(scenario.species),
            "links": len(scenario.links),
            "descriptors": system.descriptors,
            "rates": assumed.rate_word,
            "time_unit": assumed.time_unit,
            "warnings": [remark.text for remark in remarks_on(scenario) if remark.is_doubt],
        }
    return row


def find_rows(rows: Sequence[Row], study: BatchStudy, run: RunStudy) -> list[Row]:
    """Add the answers that have come to the ``described`` rows.

    The others have no ``draws`` and no ``error``.
    """
    answers = run(study) if study.scenarios else {}
    filled = list(rows)
    for place, at in enumerate(at for at, row in enumerate(rows) if not row["error"]):
        own = answers.get(place, {})
        filled[at] = rows[at] | own | {"warnings": [*rows[at]["warnings"], *own.get("warnings", [])]}
    return filled

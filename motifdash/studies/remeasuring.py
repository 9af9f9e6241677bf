"""The same draws, looked at in another way: under another norm, among other species, or for other kinds of
motif.
"""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from motifdash.models.peak import Peaks, peaks_of
from motifdash.motifs.ensemble import Ensemble, Leading, measure
from motifdash.numerics import Floats
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, RunStudy
from motifdash.studies.ensembles import measure_seconds, peak_seconds
from motifdash.studies.given_draws import DrawsStudy


class RemeasuringStudy(DrawsStudy):
    """The first ``peaked`` draws are followed to the peak of their worst shock."""

    title: ClassVar[str] = "Motifs"

    kinds: tuple[str, ...]
    peaked: int

    def draw_seconds(self) -> float:
        return measure_seconds(len(self.scenario.species), len(self.scenario.links), self.kinds)

    def following_seconds(self) -> float:
        return peak_seconds(len(self.scenario.species))

    @property
    def followed(self) -> int:
        return self.peaked

    def answer(self, states: Floats, followed: int) -> Chunk:
        leading = measure(self.space, states, system_of(self.scenario).finder, self.kinds)
        return {**vars(leading), **vars(peaks_of(self.space, states[:followed]))}


def remeasured(scenario: Scenario, found: Ensemble, kinds: tuple[str, ...], run: RunStudy) -> Ensemble | None:
    """Return the ensemble that the scenario would have given, or ``None`` while that is being computed."""
    assert found.peaked is not None
    order = np.concatenate([found.peaked, np.setdiff1d(np.arange(len(found)), found.peaked)])
    arrays = run(
        RemeasuringStudy.of_states(scenario, found.kept_states[order], kinds=kinds, peaked=len(found.peaked))
    )
    if arrays is None:
        return None
    back = np.argsort(order)
    return replace(
        found,
        leading=Leading(arrays["reactivity"][back], arrays["values"][back], arrays["members"][back]),
        peaks=Peaks(arrays["size"], arrays["time"], arrays["hit"]) if len(found.peaked) else None,
    )

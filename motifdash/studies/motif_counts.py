"""The count and the leading instance of every motif kind in one state, as work that can be cancelled."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from motifdash.motifs.analysis import Analysis, Instance
from motifdash.motifs.catalogue import MOTIFS
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, Study

_KINDS = [motif for motif in MOTIFS.values() if motif.size > 1]


@dataclass(frozen=True)
class MotifCounts:
    """A kind that is still being searched is in neither dictionary."""

    counts: dict[str, int]
    motifs: dict[str, Instance]

    @classmethod
    def of(cls, analysis: Analysis) -> "MotifCounts":
        return cls(analysis.finder.counts, analysis.motifs)


class MotifCountStudy(Study):
    """Each kind is searched from one species after another, in ``pieces`` stretches."""

    title: ClassVar[str] = "Motifs"
    scenario: Scenario

    @classmethod
    def of(cls, scenario: Scenario) -> "MotifCountStudy":
        system_of(scenario).space  # noqa: B018  (a half-built web is refused by its own names)
        return cls.parse({"scenario": scenario.bare()})

    def seconds(self) -> float:
        links = len(self.scenario.links)
        return 0.001 + 1.5e-8 * links * (links / len(self.scenario.species)) ** 3

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), min(len(self.scenario.species), 100)

    def chunks(self) -> int:
        return len(_KINDS) * self.pieces

    def needs(self, index: int) -> Sequence[int]:
        return (index - 1,) if index % self.pieces else ()

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        kind, piece = divmod(index, self.pieces)
        analysis = system_of(self.scenario).analysis
        earlier = before[0] if before else {}
        sym = analysis.symmetric
        roots = np.array_split(np.argsort(-np.diag(sym), kind="stable"), self.pieces)[piece]
        value, leader, pool = analysis.finder.search_on(
            sym, _KINDS[kind], roots, earlier.get("leader"), earlier.get("pool")
        )
        count = earlier.get("count", 0) + analysis.finder.count_from(_KINDS[kind], roots)
        return {"value": np.array(value), "leader": leader, "pool": pool, "count": np.array(count)}

    def combine(self, done: Chunks) -> MotifCounts:
        analysis = system_of(self.scenario).analysis
        found = MotifCounts({"SP": analysis.finder.count(MOTIFS["SP"])}, analysis.instances([MOTIFS["SP"]]))
        for kind, motif in enumerate(_KINDS):
            if last := done.get((kind + 1) * self.pieces - 1):
                found.counts[motif.key] = round(float(last["count"]))
                if np.isfinite(last["value"]):
                    found.motifs[motif.key] = analysis.instance(np.sort(last["leader"]), float(last["value"]))
        return found

"""What lies behind the leading motif: the carriers of the shock, further hot spots, and the other norm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from motifdash.motifs.blame import USUAL, Involvement
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.hot_spots import Look, look
from motifdash.numerics import Floats
from motifdash.sampling.samplers import check_seconds
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Chunk, Chunks
from motifdash.studies.ensembles import live_kinds, measure_seconds
from motifdash.studies.given_draws import GivenDraws

MOST_HOT_SPOTS = 4  # more could not be told apart on a graph
_LOOK_SECONDS = 0.3  # for one look. Results depend on this, so it changes with no estimate
_MOST_DRAWS = 250  # which fix a share of draws to about 6 points
_FEWEST_DRAWS = 20  # however large the web, so that “most draws” still means something
_PREVIEW_DRAWS = 12  # enough to place a hot spot that holds in nearly all draws
_FIRST, _OTHER_NORM, _BEHIND = range(3)  # the chunks, of which the last kind repeats


@dataclass(frozen=True, eq=False)
class Looks:
    """The ``first`` look is at the species as they were chosen, and so is that with the ``other_norm``.

    Each of those ``behind`` it sets aside the groups that were blamed before. Only the last may blame none.
    """

    first: Look
    other_norm: Look | None
    behind: list[Look]


class HotSpotStudy(GivenDraws):
    """``blamed`` is the group that all the ensemble's draws blame, if any."""

    title: ClassVar[str] = "Hot spots"

    kinds: tuple[str, ...]
    motif: str
    blamed: tuple[int, ...]

    @classmethod
    def of(
        cls, system: System, found: Ensemble, motif: str, blamed: tuple[int, ...], *, preview: bool = False
    ) -> Self:
        scenario = system.scenario
        kinds = live_kinds(scenario, motif)
        affordable = _LOOK_SECONDS / measure_seconds(found.species, len(scenario.links), kinds)
        count = _PREVIEW_DRAWS if preview else int(np.clip(affordable, _FEWEST_DRAWS, _MOST_DRAWS))
        if preview:  # the large kinds take most of the time, and are seldom the ones to blame
            kinds = tuple(key for key in kinds if MOTIFS[key].size <= 3)
        states = found.kept_states[found.evenly(count if system.space.varies.any() else 1)]
        return cls.of_states(scenario, states, kinds=kinds, motif=motif, blamed=blamed)

    def seconds(self) -> float:
        species = len(self.scenario.species)
        each = measure_seconds(species, len(self.scenario.links), self.kinds) + 3 * check_seconds(species)
        return self.chunks() * len(self.states) * each

    def chunks(self) -> int:
        return _BEHIND + (MOST_HOT_SPOTS - 1 if self.blamed else 0)

    def needs(self, index: int) -> Sequence[int]:
        return range(_BEHIND, index)

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        if index == _FIRST:
            return _packed(look(self.space, self.states, (), self.motif))
        if index == _OTHER_NORM:
            if not system_of(self.scenario).has_biomasses:
                return {}
            other = "relative" if self.scenario.norm == "biomass" else "biomass"
            space = system_of(self.scenario.model_copy(update={"norm": other})).space
            return _packed(look(space, self.states, self.kinds, self.motif))
        watched = (self.space.linked if self.space.watched is None else self.space.watched).copy()
        watched[list(self.blamed)] = False
        for earlier in before:
            if "group" not in earlier:
                return {}
            watched[earlier["group"]] = False
        if not watched.any():
            return {}
        found = look(replace(self.space, watched=watched), self.states, self.kinds, self.motif)
        is_a_spot = found.blamed is not None and found.blamed.frequency >= USUAL
        return _packed(found if is_a_spot else replace(found, blamed=None))

    def combine(self, done: Chunks) -> Looks | None:
        if len(done) < self.chunks():
            return None
        whole = done[_FIRST]["reactivity"]
        behind = [_unpacked(done[index], whole) for index in range(_BEHIND, self.chunks()) if done[index]]
        other_norm = (
            _unpacked(done[_OTHER_NORM], done[_OTHER_NORM]["reactivity"]) if done[_OTHER_NORM] else None
        )
        return Looks(_unpacked(done[_FIRST], whole), other_norm, behind)


def _packed(found: Look) -> Chunk:
    chunk = {"reactivity": found.reactivity, "carriers": found.carriers, "holding": found.holding}
    if blamed := found.blamed:
        numbers = [KEYS.index(blamed.key), blamed.share, blamed.frequency]
        chunk |= {"group": np.array(blamed.group), "often": blamed.often, "numbers": np.array(numbers, float)}
        chunk["own"] = blamed.own
    return chunk


def _unpacked(chunk: Chunk, whole: Floats) -> Look:
    """``whole`` is the reactivity that its group's is a share of."""
    blamed = None
    if "group" in chunk:
        kind, share, frequency = chunk["numbers"].tolist()
        group = tuple(chunk["group"].tolist())
        blamed = Involvement(
            KEYS[int(kind)], share, chunk["often"], group, frequency, chunk["own"], whole[: len(chunk["own"])]
        )
    return Look(chunk["reactivity"], chunk["carriers"], chunk["holding"], blamed)

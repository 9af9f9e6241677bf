"""Stability over two parameters, with its bifurcation lines (Barter et al., Fig. 2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from motifdash.errors import InvalidInput
from motifdash.models.dispersal import KINDS, instability_kind
from motifdash.models.spectrum import spectra
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks, Study

_MOST_LINES = 8  # boundaries of patch patterns; more would hide the map
_SIDES = (21, 61)  # cells along an axis: fewer make a boundary jagged, and more cannot be seen


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """Stability on a grid of two parameters.

    ``leading[y, x, k]`` is the leading real part for ``kappa[k]``. ``kind[y, x]`` indexes ``KINDS``, or is −1
    where stable and NaN where there is no steady state (or no result yet).
    """

    x: Floats
    y: Floats
    kappa: Floats
    leading: Floats
    kind: Floats


class MapStudy(Study):
    title: ClassVar[str] = "Stability map"
    scenario: Scenario
    axes: tuple[tuple[str, float, float], tuple[str, float, float]]
    inside: bool = False  # around the state that the transect moves, where that is not the current one

    @classmethod
    def of(cls, scenario: Scenario, x: str, y: str) -> "MapStudy":
        """Frame the current state and the transect, with room around them."""
        system = system_of(scenario)
        if x == y or not {x, y} <= set(system.family.meanings):
            raise InvalidInput("Choose two different parameters for the axes of the map.")
        axes = []
        for name in (x, y):
            meaning = system.family.meanings[name]
            now = system.transect.family.current[name]
            ends = system.transect.path.ends.get(name, (now, now))
            room = 0.25 * max(*ends, 0.5)
            low = np.floor(10 * (min(ends) - room)) / 10
            high = np.ceil(10 * (max(ends) + room)) / 10
            axes.append((name, max(float(low), meaning.low), min(float(high), meaning.high)))
        return cls.parse({"scenario": scenario.bare(), "axes": axes, "inside": system.transect.inside})

    @cached_property
    def _kappa(self) -> Floats:
        return np.unique(system_of(self.scenario).landscape.patches.modes.round(9))

    @property
    def _cell_work(self) -> float:
        """A fixed rule, since it sets the grid. It is also roughly the seconds that a cell takes."""
        n = len(self.scenario.species)
        return 1.5e-4 + len(self._kappa) * (3e-7 * n**2 + 1.5e-9 * n**3)

    @property
    def _side(self) -> int:
        return int(np.clip((2.5 / self._cell_work) ** 0.5, *_SIDES))

    def seconds(self) -> float:
        return self._side**2 * self._cell_work

    def divisible(self) -> tuple[float, float]:
        return self.seconds(), self._side**2

    def chunks(self) -> int:
        return self.pieces

    def _cells(self, index: int) -> range:
        return range(self._side**2 * index // self.chunks(), self._side**2 * (index + 1) // self.chunks())

    def _grid(self) -> list[Floats]:
        return [np.linspace(low, high, self._side) for _, low, high in self.axes]

    def run(self, index: int, before: Sequence[Chunk]) -> Chunk:
        system = system_of(self.scenario)
        xs, ys = self._grid()
        family = system.inner_family if self.inside else system.family
        rows = np.full((len(self._cells(index)), len(self._kappa) + 1), np.nan)
        for row, cell in zip(rows, self._cells(index), strict=True):
            steady = family.steady(
                {self.axes[0][0]: xs[cell % self._side], self.axes[1][0]: ys[cell // self._side]}
            )
            if steady is not None:
                values = spectra(family.landscape.blocks(steady.jacobian, self._kappa))
                row[1:] = values.real.max(axis=1)
                # Where the even pattern is unstable too, patchiness is not the cause.
                worst = 0 if row[1] > 0 else int(row[1:].argmax())
                kind = instability_kind(values[worst, values[worst].real.argmax()], self._kappa[worst])
                row[0] = -1 if row[1 + worst] < 0 else KINDS.index(kind)
        return {"rows": rows}

    def combine(self, done: Chunks) -> StabilityMap:
        rows = np.full((self._side**2, len(self._kappa) + 1), np.nan)
        for index, chunk in done.items():
            rows[self._cells(index)] = chunk["rows"]
        grid = rows.reshape(self._side, self._side, -1)
        x, y = self._grid()
        shown = np.unique(np.linspace(0, len(self._kappa) - 1, _MOST_LINES).round().astype(int))
        return StabilityMap(x, y, self._kappa[shown], grid[..., 1 + shown], grid[..., 0])

"""A model whose parameters can be moved: what a transect or a stability map runs over."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise

import numpy as np

from motifdash.models import parameters, rosenzweig
from motifdash.models.dispersal import Landscape
from motifdash.models.generalized import free_entries, jacobian
from motifdash.models.parameters import SAMPLED, Meaning, ParameterSpace
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.models.simulation import Equations, generalized_equations, rosenzweig_equations
from motifdash.numerics import Bools, Floats

Point = Mapping[str, float]


@dataclass(frozen=True)
class Path:
    """A straight line through parameter space: each named parameter's start and end."""

    ends: Mapping[str, tuple[float, float]]

    @property
    def length(self) -> float:
        return max((abs(end - start) for start, end in self.ends.values()), default=0.0)

    def at(self, position: float) -> dict[str, float]:
        """Return the parameters at ``position``, from 0 to 1."""
        return {name: float(start + position * (end - start)) for name, (start, end) in self.ends.items()}


@dataclass(frozen=True, eq=False)
class Steady:
    """One patch's steady state and its Jacobian."""

    state: Floats
    jacobian: Floats


class Family(ABC):
    """A model on a landscape. Parameters that a point leaves out keep their ``current`` value."""

    names: tuple[str, ...]
    landscape: Landscape
    structure: Bools  # the free entries of the whole Jacobian, from the links alone
    current: dict[str, float]
    meanings: Mapping[str, Meaning]
    destabilising: tuple[tuple[str, float], ...]  # parameters to try, each with how far to push it
    steady_state_moves = False

    @property
    def variables(self) -> int:
        return len(self.names) * self.landscape.patches.count

    @abstractmethod
    def steady(self, point: Point) -> Steady | None:
        """Return the steady state, if there is one."""

    @abstractmethod
    def equations(self, point: Point, path: Path) -> Equations:
        """Return the nonlinear equations at one point of a run along ``path``."""

    def jacobians(self, points: Sequence[Point]) -> Floats:
        """Return one patch's Jacobian at each of many points that have a steady state."""
        return np.array([steady.jacobian for steady in map(self.steady, points) if steady])

    def branch_end(self, path: Path) -> float | None:
        """Return the last position at which the starting steady state exists, if it ends on the path."""
        return None


class GeneralizedFamily(Family):
    """The generalized model around one state.

    A parameter's value is its mean over the species it acts on. Moving it takes every species the same
    fraction of the way to the parameter's bound, so the mean is exact and no species leaves the bounds.
    """

    def __init__(
        self, space: ParameterSpace, values: Floats, landscape: Landscape, *, measured: bool = False
    ) -> None:
        self.destabilising = (("phi", 2.0), ("gamma", 0.0))
        if measured:
            self.destabilising = (("psi", 3.0), *self.destabilising)
        self.space = space
        self.values = values
        self.landscape = landscape
        self.names = space.web.names
        self.structure = landscape.free_entries(free_entries(space.web) | space.depends_on)
        self.meanings = {name: parameters.MEANINGS[name] for name in SAMPLED}
        self.current = {
            name: float(np.mean(row[acts] if acts.any() else row))
            for name, row, acts in zip(SAMPLED, values, space.acts, strict=True)
        }

    def _moved(self, point: Point) -> Floats:
        values = self.values.copy()
        for name, mean in point.items():
            now = self.current[name]
            meaning = self.meanings[name]
            row = SAMPLED.index(name)
            bound = meaning.high if mean > now else meaning.low
            if now != bound:
                values[row] = bound + (values[row] - bound) * (mean - bound) / (now - bound)
        return np.where(self.space.rates.living, values, self.values)

    def steady(self, point: Point) -> Steady:
        return Steady(np.ones(len(self.names)), jacobian(self.space, self._moved(point)))

    def jacobians(self, points: Sequence[Point]) -> Floats:
        return jacobian(self.space, np.array([self._moved(point) for point in points]))

    def equations(self, point: Point, path: Path) -> Equations:
        highest_gamma = np.maximum(self._moved(path.at(0))[1], self._moved(path.at(1))[1])
        return generalized_equations(self.space, self._moved(point), self.landscape, highest_gamma)


class RosenzweigFamily(Family):
    """Rosenzweig–MacArthur on its branch with the most prey. ``names`` is prey, predator."""

    meanings = rosenzweig.MEANINGS
    steady_state_moves = True

    def __init__(self, model: Rosenzweig, names: tuple[str, ...], landscape: Landscape) -> None:
        self.model = model
        self.names = names
        self.landscape = landscape
        self.structure = landscape.free_entries(np.ones((2, 2), bool))
        self.current = asdict(model)
        self.destabilising = (
            ("a", min(3 * model.a, self.meanings["a"].high)),
            ("K", max(model.K / 10, self.meanings["K"].low)),
        )

    def steady(self, point: Point) -> Steady | None:
        model = replace(self.model, **point)
        state = model.steady_state()
        return None if state is None else Steady(state, model.jacobian(state))

    def equations(self, point: Point, path: Path) -> Equations:
        return rosenzweig_equations(replace(self.model, **point), self.landscape)

    def branch_end(self, path: Path) -> float | None:
        def prey(position: float) -> float:
            steady = self.steady(path.at(position))
            return np.inf if steady is None else float(steady.state[0])

        def folds(position: float) -> tuple[int, bool]:
            roots = replace(self.model, **path.at(position)).prey_roots()
            return int((roots.imag == 0).sum()), prey(position) < np.inf

        # The branch can end only where roots meet or coexistence ends; it does if the state jumps there.
        for low, high in pairwise(np.linspace(0, 1, 101)):
            before = folds(low)
            if before == folds(high):
                continue
            for _ in range(45):  # halvings, which reach double precision
                middle = (low + high) / 2
                if folds(middle) == before:
                    low = middle
                else:
                    high = middle
            if prey(high) == np.inf or prey(high) < prey(low) * (1 - 1e-4):
                return float(low)
        return None

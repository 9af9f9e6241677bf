"""Everything that one Jacobian says about stability, reactivity and motifs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifdash.models.dispersal import Landscape
from motifdash.models.spectrum import (
    Stability,
    reactivity,
    share,
    stability,
    symmetric_part,
    weighted,
    within,
    without_loners,
)
from motifdash.motifs.blame import along_for_the_ride
from motifdash.motifs.catalogue import Motif
from motifdash.motifs.localisation import Modes, modes
from motifdash.motifs.search import ALL, MotifFinder
from motifdash.numerics import Bools, Complexes, Floats, Ints, cached_property


@dataclass(frozen=True)
class Instance:
    """The most reactive instance of a kind. ``share`` is ``None`` if the system is not reactive.

    ``drivers`` are the members that carry more than a trace of its growth.
    """

    members: tuple[int, ...]
    reactivity: float
    share: float | None
    drivers: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Analysis:
    """One patch's Jacobian. Dispersal changes the spectrum; it cannot raise the reactivity.

    ``linked``, ``shock_weights`` and ``watched`` are as in ``ParameterSpace``.
    """

    names: tuple[str, ...]
    jacobian: Floats
    finder: MotifFinder
    landscape: Landscape
    linked: Bools | None = None
    shock_weights: Floats | None = None
    watched: Bools | None = None

    @classmethod
    def of_matrix(cls, names: Sequence[str], jacobian: Floats, eats: Bools | None = None) -> "Analysis":
        """Analyse any matrix, with the given feeding links or those that its signs imply."""
        finder = MotifFinder(implied_feeding(jacobian) if eats is None else eats)
        return cls(tuple(names), jacobian, finder, Landscape.single(len(names)))

    @cached_property
    def spectrum(self) -> tuple[Complexes, Floats]:
        """The eigenvalues of the linked groups, leading first, and the κ of each."""
        if self.linked is None:
            return self.landscape.spectrum(self.jacobian)
        return self.spectrum_of(self.linked)

    def spectrum_of(self, part: Bools) -> tuple[Complexes, Floats]:
        """Return the spectrum of some groups that exchange nothing with the rest."""
        return self.landscape.of_species(part).spectrum(self.jacobian[np.ix_(part, part)])

    @cached_property
    def weighted_jacobian(self) -> Floats:
        """The matrix behind the peak."""
        return weighted(without_loners(self.jacobian, self.linked), self.shock_weights)

    @cached_property
    def shock_jacobian(self) -> Floats:
        """The matrix behind reactivity and motifs."""
        return within(self.weighted_jacobian, self.watched)

    @cached_property
    def symmetric(self) -> Floats:
        return symmetric_part(self.shock_jacobian)

    @property
    def leading(self) -> complex:
        return complex(self.spectrum[0][0])

    @property
    def stability(self) -> Stability:
        return stability(self.leading.real)

    @cached_property
    def reactivity(self) -> float:
        return float(reactivity(self.shock_jacobian))

    @property
    def reactive(self) -> bool:
        return self.reactivity > 0

    @cached_property
    def modes(self) -> Modes:
        return modes(self.jacobian)

    @cached_property
    def motifs(self) -> dict[str, Instance]:
        """The leading instance of each kind that the web has."""
        return self.instances()

    def instances(
        self, kinds: Sequence[Motif] = ALL, holding: int | None = None, finder: MotifFinder | None = None
    ) -> dict[str, Instance]:
        values, members = (finder or self.finder).most_reactive(self.symmetric[None], kinds, holding)
        return {
            kind.key: self.instance(found, float(value))
            for kind, value, found in zip(kinds, values[0], members[0], strict=True)
            if np.isfinite(value)
        }

    def instance(self, members: Ints, value: float) -> Instance:
        held = float(share(value, self.reactivity)) if self.reactive else None
        members = members[members >= 0]
        drivers = members[~along_for_the_ride(self.symmetric[np.ix_(members, members)])]
        return Instance(tuple(members.tolist()), value, held, tuple(drivers.tolist()))

    def eigenvector_weights(self, index: int) -> Floats:
        """Return each species' share of the eigenvector of ``spectrum[0][index]``."""
        values, kappa = self.spectrum
        block = (
            self.modes
            if kappa[index] == 0
            else modes(self.landscape.blocks(self.jacobian, kappa[[index]])[0])
        )
        return np.asarray(block.weights[np.argmin(np.abs(block.values - values[index]))])


def implied_feeding(jacobian: Floats) -> Bools:
    """``i`` eats ``j`` where ``j`` helps ``i`` and ``i`` harms ``j``."""
    return (jacobian > 0) & (jacobian.T < 0)

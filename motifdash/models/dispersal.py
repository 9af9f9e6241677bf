"""A web on many patches. Variables are ordered patch by patch."""

from dataclasses import dataclass

import numpy as np

from motifdash.models.spectrum import leading_order, leading_real_part, spectra
from motifdash.numerics import Bools, Complexes, Floats
from motifdash.webs.patches import PatchNetwork


@dataclass(frozen=True, eq=False)
class Landscape:
    """A patch network and each species' dispersal rate ``d``."""

    patches: PatchNetwork
    rates: Floats

    @classmethod
    def single(cls, species: int) -> "Landscape":
        return cls(PatchNetwork(), np.zeros(species))

    def of_species(self, kept: Bools) -> "Landscape":
        return Landscape(self.patches, self.rates[kept])

    def jacobian(self, local: Floats) -> Floats:
        """Return ``I ⊗ J − L ⊗ diag(d)``."""
        spread = np.kron(self.patches.laplacian, np.diag(self.rates))
        return np.asarray(np.kron(np.eye(self.patches.count), local) - spread, float)

    def free_entries(self, local: Bools) -> Bools:
        """Add the same species in linked patches to the local structure."""
        spread = np.kron(self.patches.laplacian != 0, np.diag(self.rates > 0))
        return np.asarray(np.kron(np.eye(self.patches.count, dtype=bool), local) | spread, bool)

    def blocks(self, local: Floats, kappa: Floats) -> Floats:
        """Return ``J − κ diag(d)`` for each κ."""
        return local - kappa[:, None, None] * np.diag(self.rates)

    def spectrum(self, local: Floats) -> tuple[Complexes, Floats]:
        """Return all eigenvalues, leading first, and the κ that each belongs to."""
        values = spectra(self.blocks(local, self.patches.modes)).ravel()
        order = leading_order(values)
        return values[order], np.repeat(self.patches.modes, len(local))[order]

    def master_stability(self, local: Floats, kappa: Floats) -> Floats:
        """Return the leading real part at each κ (Brechtel et al. 2018, Phys. Rev. E 97: 032307)."""
        return leading_real_part(self.blocks(local, kappa))

    def variable_names(self, species: tuple[str, ...]) -> list[str]:
        if self.patches.count == 1:
            return list(species)
        return [f"{name}, patch {label}" for label in self.patches.labels for name in species]


KINDS = ("fold-type", "Hopf", "Turing", "wave")


def instability_kind(eigenvalue: complex, kappa: float) -> str:
    """Name a loss of stability by whether it oscillates and whether it differs between patches."""
    if kappa > 0:
        return "wave" if eigenvalue.imag else "Turing"
    return "Hopf" if eigenvalue.imag else "fold-type"

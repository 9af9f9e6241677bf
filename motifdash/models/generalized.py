"""The Jacobian of the generalized food-web model (Habermann et al., with Eq. S39 completed)."""

import numpy as np

from motifdash.models.parameters import ParameterSpace
from motifdash.numerics import Bools, Floats
from motifdash.webs.foodweb import FoodWeb


def jacobian(space: ParameterSpace, values: Floats) -> Floats:
    """Return ``J[i, j]``, the effect of species ``j`` on species ``i``.

    ``values`` holds φ, γ, ψ, μ with shape ``(..., 4, n)``; the result has shape ``(..., n, n)``::

        J[i,j] / α_i = γ_i λ_i χ[i,j] − σ_i β[j,i] ψ_j − σ_i Σ_k β[k,i] (γ_k − 1) λ_k χ[k,j]
                       + [i = j] ((1 − δ_i) φ_i + δ_i ψ_i − (1 − σ_i) μ_i − σ_i Σ_k β[k,i] λ_k)
    """
    web = space.web
    phi, gamma, psi, mu = (values[..., row, :] for row in range(4))
    taken = space.sigma[:, None] * web.loss.T
    choice = space.switching[:, None] * web.diet
    result = gamma[..., :, None] * choice
    result -= taken * psi[..., None, :]
    result -= (taken * (gamma[..., None, :] - 1)) @ choice
    own = np.arange(len(web))
    result[..., own, own] += (
        np.where(web.consumers, psi, phi) - (1 - space.sigma) * mu - taken @ space.switching
    )
    result *= space.alpha[:, None]
    return result


def free_entries(web: FoodWeb) -> Bools:
    """Return where ``J`` can be non-zero: the diagonal, links both ways, and prey that share a predator."""
    eats = web.eats.astype(np.float32)
    return np.eye(len(web), dtype=bool) | web.eats | web.eats.T | (eats.T @ eats > 0)

"""The Jacobian of the generalized food-web model (Habermann et al., with Eq. S39 completed)."""

from dataclasses import replace

import numpy as np

from motifdash.budgets.budget import Rates
from motifdash.budgets.ledger import row_shares
from motifdash.models.parameters import SAMPLED, ParameterSpace
from motifdash.models.spectrum import weighted, within, without_loners
from motifdash.numerics import Bools, Floats
from motifdash.webs.foodweb import FoodWeb


def jacobian(space: ParameterSpace, values: Floats) -> Floats:
    """Return ``J[i, j]``, the effect of species ``j`` on species ``i``.

    ``values`` holds φ, γ, ψ, μ with shape ``(..., 4, n)``; the result has shape ``(..., n, n)``::

        J[i,j] / α_i = δ_i γ_i λ_i χ[i,j] − σ_i β[j,i] ψ_j − σ_i Σ_k β[k,i] (γ_k − 1) λ_k χ[k,j]
                       + [i = j] ((1 − δ_i) φ_i + δ_i ψ_i − (1 + ι_i − σ_i − κ_i) μ_i − κ_i
                                  − σ_i Σ_k β[k,i] λ_k)
                       + ([j is the life stage before i] − [i = j]) k_i / α_i

    In turn: i gains from its prey j; it loses to its predator j; it is relieved or pressed by the other prey
    j of its predators k; it limits itself; and it is recruited. α is the turnover, δ the share of food from
    within the web, σ and κ the losses to predators and to fishing and ι the inflow, all over the production,
    χ the diet and β each predator's share. (Gross et al. 2009, Science 325: 747.)
    """
    rates = rates_at(space, values)
    phi, gamma, psi, mu = sensitivities(values)
    taken = rates.sigma[..., :, None] * np.swapaxes(rates.loss, -1, -2)
    choice = space.switching[:, None] * rates.diet
    result = (rates.inside * gamma)[..., :, None] * choice
    result -= taken * psi[..., None, :]
    result -= (taken * (gamma[..., None, :] - 1)) @ choice
    own = np.arange(len(space.web))
    growth = (1 - rates.inside) * phi + rates.inside * psi
    result[..., own, own] += growth - rates.natural * mu - rates.caught - taken @ space.switching
    result[..., own, own] -= rates.maturing
    result[..., own, rates.before] += rates.maturing
    result *= rates.alpha[..., :, None]
    return result


def effect_parts(space: ParameterSpace, values: Floats) -> dict[str, Floats]:
    """Split the effects between different species by their cause, for one state. They add up to J's."""
    rates = space.rates
    _, gamma, psi, _ = sensitivities(values)
    taken = rates.sigma[:, None] * rates.loss.T
    choice = space.switching[:, None] * rates.diet
    gained = (rates.inside * gamma)[:, None] * choice
    parts = {
        "feeding": rates.living[:, None] * gained - taken * psi,
        "shared_predator": -(taken * (gamma - 1)) @ choice,
        "stage": rates.maturing[:, None] * np.eye(len(psi))[rates.before],
        "supply": ~rates.living[:, None] * gained,
    }
    return {kind: rates.alpha[:, None] * part for kind, part in parts.items()}


def sensitivities(values: Floats) -> tuple[Floats, ...]:
    """Return φ, γ, ψ and μ, each of shape ``(..., n)``."""
    return tuple(values[..., row, :] for row in range(len(SAMPLED)))


def rates_at(space: ParameterSpace, values: Floats) -> Rates:
    """Return the space's rates or, where ``values`` hold errors of measurement, those of each draw."""
    errors = values[..., len(SAMPLED) :, :]
    return _mismeasured(space.rates, errors) if errors.shape[-2] else space.rates


def deciding_jacobian(space: ParameterSpace, states: Floats) -> Floats:
    """Return the matrices that decide the stability of some states: groups with no link have no say."""
    return without_loners(jacobian(space, space.at(states)), space.linked)


def weighted_jacobian(space: ParameterSpace, states: Floats) -> Floats:
    """Return the whole web's matrices, with deviations measured in the space's norm."""
    return weighted(deciding_jacobian(space, states), space.shock_weights)


def shock_jacobian(space: ParameterSpace, states: Floats) -> Floats:
    """Return the matrices that say how fast a shock to the watched species starts to grow among them."""
    return within(weighted_jacobian(space, states), space.watched)


def rank_one_effects(space: ParameterSpace) -> tuple[Floats, Floats]:
    """Return ``u, v``, shape ``(4, n, n)``: ``∂J/∂(parameter r of species k) = outer(u[r,k], v[r,k])``."""
    rates = space.rates
    eye = np.eye(len(space.web))
    feeding = np.diag(rates.inside) - rates.loss * rates.sigma
    u = np.array([np.diag(1 - rates.inside), feeding, feeding, np.diag(-rates.natural)]) * rates.alpha
    return u, np.array([eye, space.switching[:, None] * rates.diet, eye, eye])


def _mismeasured(rates: Rates, factors: Floats) -> Rates:
    """Multiply each production and each flow by its factor, and take the shares anew.

    An error never makes a group eaten or caught faster than it is produced and arrives.
    """
    production = factors[..., 0, :]
    flows = np.ones((*factors.shape[:-2], *rates.diet.shape))
    linked = rates.diet > 0
    # The factors of the flows were packed row after row, and the last row is padded.
    packed = factors[..., 1:, :].reshape(*factors.shape[:-2], (factors.shape[-2] - 1) * len(linked))
    flows[..., linked] = packed[..., : linked.sum()]
    diet = rates.diet * flows
    loss = rates.loss * flows
    gained = rates.inside * diet.sum(axis=-1)
    eaten = loss.sum(axis=-2)
    supplied = 1 + rates.inflow
    sigma = np.minimum(rates.sigma * eaten / production, supplied)
    return replace(
        rates,
        arriving=rates.inflow,
        caught=np.minimum(rates.caught / production, supplied - sigma),
        alpha=rates.alpha * production,
        sigma=sigma,
        inside=gained / (gained + (1 - rates.inside)),
        diet=row_shares(diet),
        loss=loss / np.where(eaten > 0, eaten, 1)[..., None, :],
    )


def free_entries(web: FoodWeb) -> Bools:
    """Return where ``J`` can be non-zero: the diagonal, links both ways, and prey that share a predator."""
    eats = web.eats.astype(np.float32)
    return np.eye(len(web), dtype=bool) | web.eats | web.eats.T | (eats.T @ eats > 0)

"""Ways to draw states (quantiles, shape ``(draws, 4, n)``) from a parameter space."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.models.generalized import deciding_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import are_stable, spectra
from motifdash.numerics import Bools, Floats, Ints

Sampler = Literal["rejection", "chain", "unconditioned"]
FAILURES = ("runaway growth", "growing oscillation", "marginal")
EXAMINED = 50  # rejected draws whose cause is looked up, which gives its shares to about a tenth
_BATCH_NUMBERS = (
    100_000  # entries of the Jacobians held at once, under a megabyte, to fit the processor's cache
)
_REACHES = (0.5, 0.35, 0.25, 0.12, 0.03, 0.0)  # from the corner towards a draw: as far as is stable
_ACCEPTED = 1 / 3  # of the steps; a random walk mixes best at between a quarter and a half
_TUNING = 0.05  # how far one step moves the logarithm of the number of redraws


def check_seconds(species: int) -> float:
    """Roughly what one stability check costs."""
    return 5e-6 + 3e-8 * species**2 + 2e-10 * species**3


def allowance(species: int, effort: float) -> float:
    """How many checks a search may make. ``effort`` is roughly its seconds.

    Results depend on this rule, so it stays apart from any estimate.
    """
    return effort / (4e-6 + 3.5e-8 * species**2 + 3e-10 * species**3)


def batch_size(species: int) -> int:
    """How many Jacobians to hold at once."""
    return int(np.clip(_BATCH_NUMBERS // species**2, 1, 256))


def stable_states(space: ParameterSpace, states: Floats) -> Bools:
    return are_stable(deciding_jacobian(space, states))


def unconditioned(space: ParameterSpace, draws: int, rng: np.random.Generator) -> Floats:
    """Draw uniformly from the ranges, stable or not."""
    return rng.random((draws, *space.varies.shape))


@dataclass(frozen=True, eq=False)
class Kept:
    """Stable states, how many draws they took, and the first few that were rejected."""

    states: Floats
    tried: int
    rejected: Floats


def rejection(space: ParameterSpace, draws: int, rng: np.random.Generator, budget: int) -> Kept:
    """Draw until ``draws`` states are stable, as in Habermann et al., or ``budget`` have been tried."""
    kept = np.empty((0, *space.varies.shape))
    rejected = kept
    tried = 0
    while len(kept) < draws and tried < budget:
        likely = (draws - len(kept)) * (tried + 1) // (len(kept) + 1) + 16  # at the rate seen so far
        states = unconditioned(space, min(batch_size(len(space.web)), budget - tried, likely), rng)
        stable = stable_states(space, states)
        # The batch counts only up to the draw that completes the set, so its size changes no result.
        used = min(int(np.searchsorted(np.cumsum(stable), draws - len(kept))) + 1, len(states))
        states = states[:used]
        stable = stable[:used]
        kept = np.concatenate([kept, states[stable]])
        rejected = np.concatenate([rejected, states[~stable]])[:EXAMINED]
        tried += used
    return Kept(kept, tried, rejected)


def failures(jacobians: Floats) -> Ints:
    """Count why these Jacobians are not stable, in the order of ``FAILURES``."""
    leading = np.sort_complex(spectra(jacobians))[:, -1] if len(jacobians) else np.empty(0)
    grows = leading.real > 0
    oscillates = leading.imag != 0
    return np.array([(grows & ~oscillates).sum(), (grows & oscillates).sum(), (~grows).sum()])


def near_the_corner(space: ParameterSpace, rng: np.random.Generator) -> Floats | None:
    """Find a stable state between a random draw and the most self-regulated corner of the ranges."""
    corner = space.corner
    for _ in range(3):
        away = unconditioned(space, 1, rng) - corner
        for reach in _REACHES:
            if stable_states(space, corner + reach * away)[0]:
                return (corner + reach * away)[0]
    return None


def walk(
    space: ParameterSpace, state: Floats, subset: float, steps: int, rng: np.random.Generator, *, tune: bool
) -> tuple[Floats, float, int]:
    """Advance a Markov chain whose target is the uniform distribution on stable states.

    A step redraws about ``subset`` parameters from their ranges and is accepted if the web stays
    stable. The proposal is symmetric, so the target is the one that rejection samples. ``tune``, for
    burn-in only, steers ``subset`` towards accepting a third. Returns the state, ``subset`` and the
    number of accepted steps.
    """
    free = np.flatnonzero(space.varies)
    accepted = 0
    for _ in range(steps if len(free) else 0):
        proposal = state.copy()
        redrawn = rng.permutation(free)[: int(subset + rng.random())]
        proposal.flat[redrawn] = rng.random(len(redrawn))
        stable = bool(stable_states(space, proposal[None])[0])
        if stable:
            state = proposal
            accepted += 1
        if tune:
            subset = float(np.clip(subset * np.exp(_TUNING * (stable - _ACCEPTED)), 1, len(free)))
    return state, subset, accepted


def stable_state(space: ParameterSpace, rng: np.random.Generator, effort: float = 0.3) -> Floats | None:
    """Return one stable state: by rejection if that works, else a short chain from near the corner."""
    budget = int(min(allowance(len(space.web), effort), 3000))
    kept = rejection(space, 1, rng, budget if space.varies.any() else 1)
    if len(kept.states):
        return kept.states[0]
    start = near_the_corner(space, rng)
    return None if start is None else walk(space, start, 4, min(budget, 1000), rng, tune=True)[0]

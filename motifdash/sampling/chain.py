"""A Markov chain on stable states that seldom needs a stability check.

Redrawing one parameter changes ``J`` by a matrix of rank one, so its effect on ``det J`` is known at once,
and a stable ``J`` never has the other sign of determinant. A *round* therefore redraws many parameters in
turn, each among the values that keep that sign, and is kept only if the result is stable. The inner walk is
reversible on a set that holds every stable state, so the target stays uniform on them (the surrogate
transition method; Liu 2001, Monte Carlo Strategies in Scientific Computing, section 9.4.3).
"""

from dataclasses import dataclass

import numpy as np

from motifdash.models.generalized import deciding_jacobian, rank_one_effects
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import are_stable, round_off, symmetric_part
from motifdash.numerics import TINY, Floats, cached_property, compiled
from motifdash.sampling.samplers import stable_states, unconditioned, walk

_KEPT = 0.3  # the share of rounds that burn-in aims to keep
_SQUARINGS = 12  # as many as single precision bears
_PIVOT = 0.4  # of a typical eigenvalue's size, as in ``are_stable``. It changes the speed alone
_TUNING = 0.1  # how far one round moves the logarithm of the number of redraws
_PLAIN_STEPS = 4  # of the plain walk, in place of each round, since they are accepted less often
_MOST_EXTRA_WEIGHT = 3  # so that every parameter is still redrawn often


@dataclass(frozen=True, eq=False)
class Chain:
    space: ParameterSpace

    @cached_property
    def _free(self) -> np.ndarray:
        return np.flatnonzero(self.space.varies)

    @cached_property
    def _effects(self) -> tuple[Floats, Floats]:
        """``J`` moves by ``outer(u[p], v[p])`` as the quantile of free parameter ``p`` goes from 0 to 1."""
        u, v = (side.reshape(-1, len(self.space.web))[self._free] for side in rank_one_effects(self.space))
        widths = (self.space.high - self.space.low).ravel()[self._free, None]
        return u * widths * self.space.linked, v

    @cached_property
    def _weights(self) -> Floats:
        """Parameters that move the reactivity are redrawn more often. The weights depend on no state."""
        u, v = self._effects
        # A parameter's pull is how far it moves the three largest eigenvalues of S, in a few plain draws.
        states = unconditioned(self.space, 8, np.random.default_rng(0))
        pull = np.zeros(len(u))
        for state in states:
            leading = np.linalg.eigh(symmetric_part(deciding_jacobian(self.space, state)))[1][:, -3:]
            pull += ((u @ leading) * (v @ leading)) ** 2 @ np.ones(leading.shape[1])
        return np.asarray(1 + np.minimum(np.sqrt(pull / max(pull.mean(), TINY)), _MOST_EXTRA_WEIGHT))

    def advance(
        self, start: Floats, subset: float, rounds: int, rng: np.random.Generator, *, tune: bool
    ) -> tuple[Floats, float]:
        """Return the state after some rounds of about ``subset`` redraws each.

        ``tune`` adapts the number of redraws, and is for burn-in only.
        """
        if self.space.error or not len(self._free):  # an error in a flow is not of rank one
            return walk(self.space, start, subset, _PLAIN_STEPS * rounds, rng, tune=tune)[:2]
        u, v = self._effects
        free = self._free
        state = start.copy()
        matrix = deciding_jacobian(self.space, state)
        eye = np.eye(u.shape[1])
        pivot = _PIVOT * np.sqrt((matrix**2).sum() / len(eye))
        # Both are (s − J)⁻¹: at zero for the determinant, and at the pivot for the Cayley transform.
        at_zero, at_pivot = (np.linalg.inv(s * eye - matrix) for s in (-round_off(matrix), pivot))
        for _ in range(rounds):
            # Exponential waiting times give a weighted draw without replacement.
            order = np.argsort(rng.exponential(size=len(free)) / self._weights)
            picked = order[: int(subset + rng.random())]  # rounded up or down by chance
            rng.shuffle(picked)
            left = u[picked]
            right = v[picked]
            now = state.flat[free[picked]]
            steps = _redraw(right @ at_zero @ left.T, now, rng.random(len(picked)))
            left = left.T * steps
            trial = _updated(at_pivot, left, right)
            verdict = _powers_decide((2 * pivot * trial - eye).astype(np.float32))
            stable = verdict > 0 if verdict else bool(are_stable((matrix + left @ right)[None])[0])
            if stable:
                state.flat[free[picked]] = np.clip(now + steps, 0, 1)
                matrix = matrix + left @ right
                at_zero = _updated(at_zero, left, right)
                at_pivot = trial
            if tune:
                subset = float(np.clip(subset * np.exp(_TUNING * (stable - _KEPT)), 1, len(free)))
        # Round-off has built up and single precision has judged, so the exact check has the last word.
        return state if stable_states(self.space, state[None])[0] else start, subset


def _updated(resolvent: Floats, left: Floats, right: Floats) -> Floats:
    """Return ``(s − J − left @ right)⁻¹`` from ``(s − J)⁻¹``, by Woodbury's formula."""
    carried = resolvent @ left
    return resolvent + carried @ (np.linalg.inv(np.eye(len(right)) - right @ carried) @ (right @ resolvent))


@compiled
def _redraw(coupling: Floats, now: Floats, chances: Floats) -> Floats:
    """Return steps to new quantiles, each uniform on the values that keep the sign of ``det J``.

    A step multiplies the determinant by ``1 − step · coupling[p, p]``, and Sherman and Morrison's formula
    carries it into the couplings of the steps to come.
    """
    count = len(now)
    steps = np.empty(count)
    for p in range(count):
        low = -now[p]
        high = 1.0 - now[p]
        own = coupling[p, p]
        if own * high > 1.0:
            high = 1.0 / own
        if own * low > 1.0:
            low = 1.0 / own
        steps[p] = low + chances[p] * (high - low)
        for a in range(p + 1, count):
            scale = steps[p] * coupling[a, p] / (1.0 - steps[p] * own)
            for b in range(p + 1, count):
                coupling[a, b] += scale * coupling[p, b]
    return steps


@compiled
def _powers_decide(power: np.ndarray) -> int:
    """As in ``are_stable``: 1 if the powers vanish, -1 if they grow, and 0 if it is too close to call."""
    n = len(power)
    square = np.empty_like(power)
    for _ in range(_SQUARINGS):
        np.dot(power, power, square)
        power, square = square, power
        if not abs(np.trace(power)) <= n + 1:
            return -1
        flat = power.reshape(n * n)
        if np.dot(flat, flat) < 0.9:
            return 1
    return 0

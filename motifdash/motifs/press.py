"""What a lasting press does: ``R = J⁻¹ diag(α)`` (Bender et al. 1984, Ecology 65: 1; Yodzis 1988).

An extra mortality on ``k``, as a share ε of its turnover, moves the steady state by ``ε R[:, k]`` in
relative biomass. That is first order, and it has heavy tails near a bifurcation, so no mean is ever taken.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.models.generalized import jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.motifs.samplers import batch_size
from motifdash.numerics import Floats, cached_property

PressKind = Literal["mortality", "lower"]
HELD = 12_000_000  # the most entries of R that are kept, so that another target needs no new solve


@dataclass(frozen=True, eq=False)
class Press:
    """``changes`` has shape ``(draws, species)``; ``median``, ``low`` and ``high`` (95%) summarise it."""

    changes: Floats
    median: Floats
    low: Floats
    high: Floats

    @cached_property
    def agreement(self) -> Floats:
        """The share of draws whose change has the sign of the median."""
        return np.asarray((np.sign(self.changes) == np.sign(self.median)).mean(axis=0))


@dataclass(frozen=True, eq=False)
class Responses:
    """The response of every species to a press on any, in each of some stable ``states``."""

    space: ParameterSpace
    states: Floats

    def _per_turnover(self) -> Iterator[Floats]:
        """Yield ``diag(α)⁻¹ J``, which is as well conditioned for a stiff web as for any."""
        size = batch_size(len(self.space.web))
        for start in range(0, len(self.states), size):
            values = self.space.at(self.states[start : start + size].astype(float))
            alpha = self.space.alpha * (values[:, 4] if values.shape[1] > 4 else 1)
            yield jacobian(self.space, values) / alpha[..., None]

    @cached_property
    def _all(self) -> Floats:
        return np.concatenate([np.linalg.inv(batch) for batch in self._per_turnover()])

    def columns(self, targets: Sequence[int]) -> Floats:
        """Return ``R[:, targets]``, shape ``(draws, species, targets)``."""
        species = len(self.space.web)
        if len(self.states) * species**2 <= HELD:
            return self._all[:, :, list(targets)]
        pressed = np.eye(species)[None, :, list(targets)]
        return np.concatenate([np.linalg.solve(batch, pressed) for batch in self._per_turnover()])

    def press(
        self, targets: Sequence[int], kind: PressKind = "mortality", amount: float | None = None
    ) -> Press:
        """Press with a mortality of ``amount`` times turnover, or hold the targets lower by that share.

        Without an amount the result is per unit of press. With one, no loss exceeds the whole biomass.
        """
        columns = self.columns(targets)
        effort = np.ones((len(columns), len(targets), 1))
        if kind == "lower":
            effort = -np.linalg.pinv(columns[:, list(targets)]) @ effort
        changes = (columns @ effort)[..., 0]
        changes[np.abs(changes) < 1e-11 * np.abs(changes).max(axis=1, keepdims=True)] = 0
        shown = changes if amount is None else np.maximum(amount * changes, -1)
        low, median, high = np.percentile(shown, [2.5, 50, 97.5], axis=0)
        return Press(changes, median, low, high)

"""Who catches what, and where the discards go."""

from dataclasses import dataclass

import numpy as np

from motifdash.numerics import Floats


@dataclass(frozen=True, eq=False)
class Fishery:
    """``landings`` and ``discards`` have a row for each of the ``fleets``, and a column for each species.

    ``fates[fleet, pool]`` is the share of a fleet's discards that goes to a pool. ``returned[pool, j]`` is
    the share of what that pool gets from j that is discards. An *effort* is relative to today's, and has the
    shape of the landings.
    """

    fleets: tuple[str, ...]
    landings: Floats
    discards: Floats
    fates: Floats
    returned: Floats

    @property
    def catch(self) -> Floats:
        return (self.landings + self.discards).sum(axis=0)

    def effort_on_species(self, effort: Floats) -> Floats:
        """Return E: the effort of the fleets, weighted by their shares of each species' catch."""
        return _ratio(((self.landings + self.discards) * effort).sum(axis=0), self.catch)

    def supply_factors(self, effort: Floats) -> Floats:
        """Return how the effort multiplies what each pool (in the row) gets from each species."""
        discarding = _ratio(self.fates.T @ (self.discards * effort), self.fates.T @ self.discards)
        return 1 + self.returned * (discarding - 1)


def _ratio(now: Floats, today: Floats) -> Floats:
    return np.divide(now, today, out=np.ones(now.shape), where=today > 0)

"""One group by itself: its own numbers, their causes, and what would calm it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.errors import InvalidInput, join_names
from motifdash.findings.spread import Spread
from motifdash.models.generalized import shock_jacobian
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.blame import own_reactivity
from motifdash.motifs.causes import Group
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.hot_spots import HELD
from motifdash.motifs.levers import Lever, levers
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.system import System

_CHOOSING_DRAWS = 30  # enough to see who carries the shock
_MOST_NUMBERS = 20_000_000  # in the blocks of all draws, which are 160 MB


class Remedy(NamedTuple):
    """A lever in the user's terms. At the same flows, half the turnover is twice the biomass."""

    lever: Lever
    species: str
    quantity: str
    to: float
    factor: float | None  # where the quantity is doubled or halved


@dataclass(frozen=True, eq=False)
class Explanation:
    """``whole`` is the web's reactivity in the group's draws."""

    system: System
    web: WebFinding
    group: Group
    whole: Floats

    @property
    def names(self) -> list[str]:
        return self.system.web.named(self.group.members)

    @property
    def amplifies(self) -> bool:
        return self.group.median > 0

    @cached_property
    def share(self) -> Spread | None:
        """Of the web's reactivity, in the draws that have any."""
        reactive = self.whole > 0
        return Spread.of(self.group.reactivity[reactive] / self.whole[reactive]) if reactive.any() else None

    @cached_property
    def remedies(self) -> list[Remedy]:
        """Rosenzweig–MacArthur has parameters of its own, and none of these can be set alone."""
        return [] if self.system.scenario.rosenzweig else list(map(self._remedy, levers(self.group)))

    def _remedy(self, lever: Lever) -> Remedy:
        space = self.system.space
        name = self.system.web.names[lever.place]
        if lever.parameter != "alpha":
            return Remedy(lever, name, lever.parameter, lever.value, None)
        factor = lever.value / float(space.alpha[lever.place])
        # Where shocks are weighted by biomass, another biomass would also change what is measured.
        if space.rates.from_flows and space.shock_weights is None:
            return Remedy(
                lever, name, "biomass", float(self.system.biomass[lever.place] / factor), 1 / factor
            )
        return Remedy(lever, name, "alpha", lever.value, factor)


def explanation(system: System, found: Ensemble, web: WebFinding, members: Sequence[int]) -> Explanation:
    """With no ``members``, it is of the first hot spot, or else of the carriers."""
    members = list(dict.fromkeys(members)) or usual_group(system, found, web)
    space = system.space
    if loners := [i for i in members if not space.linked[i]]:
        names = join_names(system.web.named(loners))
        raise InvalidInput(f"No link joins {names} to the web. Pick other species, or add a link.")
    if aside := [i for i in members if space.watched is not None and not space.watched[i]]:
        names = join_names(system.web.named(aside))
        raise InvalidInput(f"You have set aside {names}. Pick other species, or look among all.")
    draws = found.evenly(_MOST_NUMBERS // len(members) ** 2 if space.varies.any() else 1)
    group = Group.of(space, found.kept_states[draws].astype(float), members)
    return Explanation(system, web, group, found.leading.reactivity[draws])


def usual_group(system: System, found: Ensemble, web: WebFinding) -> list[int]:
    """The first hot spot, or else the fewest of the main carriers that hold most of the reactivity."""
    if web.hot_spots:
        return list(web.hot_spots[0].group)
    jacobians = shock_jacobian(system.space, found.kept_states[found.evenly(_CHOOSING_DRAWS)].astype(float))
    values, vectors = np.linalg.eigh(symmetric_part(jacobians))
    reactive = values[:, -1] > 0
    counted = reactive if reactive.any() else ~reactive
    carried = (vectors[counted, :, -1] ** 2).mean(axis=0)
    looked_at = system.space.linked if system.space.watched is None else system.space.watched
    order = [i for i in np.argsort(-carried, kind="stable").tolist() if looked_at[i]]
    if not reactive.any():
        return order[:2]
    for count in range(1, len(order)):
        if np.median(own_reactivity(jacobians[reactive], order[:count]) / values[reactive, -1]) >= HELD:
            return order[:count]
    return order


def with_partner(system: System, found: Ensemble, place: int) -> list[int]:
    """Return a species and the one that it affects most unequally, or is affected by."""
    states = found.kept_states[found.evenly(_CHOOSING_DRAWS)].astype(float)
    imbalance = np.abs(symmetric_part(shock_jacobian(system.space, states))[:, place]).mean(axis=0)
    imbalance[place] = 0
    return [place, int(imbalance.argmax())] if imbalance.any() else [place]

"""From a scenario to the objects of the compute core, remembered between requests."""

import threading
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached

from motifdash.errors import InvalidInput
from motifdash.models.bifurcation import Transect, default_path
from motifdash.models.dispersal import Landscape
from motifdash.models.families import Family, GeneralizedFamily, Path, RosenzweigFamily
from motifdash.models.generalized import jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.schema import Scenario
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.patches import PatchNetwork

_CACHED_CELLS = 3_000_000  # species², summed over what is remembered; each costs about 100 bytes


def web_of(scenario: Scenario) -> FoodWeb:
    place = {species.id: i for i, species in enumerate(scenario.species)}
    links = ((place[a], place[b], weight if scenario.use_weights else 1.0) for a, b, weight in scenario.links)
    return FoodWeb.from_links(scenario.names, links)


@cached(
    LRUCache(_CACHED_CELLS, lambda finder: finder.species**2 + 10_000),
    key=lambda web: (len(web), np.packbits(web.eats).tobytes()),
    lock=threading.Lock(),
)
def _finder(web: FoodWeb) -> MotifFinder:
    """A finder depends on the links alone, so it and its counts outlast any change of parameters."""
    return MotifFinder(web.eats)


@dataclass(frozen=True, eq=False)
class System:
    """Each part is computed when first asked for. A half-built web raises ``InvalidWeb`` then."""

    scenario: Scenario

    @cached_property
    def web(self) -> FoodWeb:
        return web_of(self.scenario)

    @cached_property
    def finder(self) -> MotifFinder:
        return _finder(self.web)

    @cached_property
    def space(self) -> ParameterSpace:
        if self.scenario.rosenzweig is not None:
            return Rosenzweig(**self.scenario.rosenzweig).as_generalized(self.web)
        pins = {i: species.pins for i, species in enumerate(self.scenario.species)}
        return ParameterSpace.of(self.web, self.scenario.ranges, pins)

    @cached_property
    def values(self) -> Floats:
        """φ, γ, ψ, μ of the current state, shape ``(4, species)``."""
        return self.space.at(np.array([species.quantiles for species in self.scenario.species]).T)

    @cached_property
    def landscape(self) -> Landscape:
        patches = self.scenario.patches
        rates = [species.pins.get("dispersal", patches.dispersal) for species in self.scenario.species]
        return Landscape(PatchNetwork(patches.count, patches.links), np.array(rates, float))

    @cached_property
    def analysis(self) -> Analysis:
        matrix = jacobian(self.space, self.values)
        return Analysis(self.web.names, matrix, self.finder, self.landscape)

    @cached_property
    def family(self) -> Family:
        if self.scenario.rosenzweig is None:
            return GeneralizedFamily(self.space, self.values, self.landscape)
        order = np.argsort(self.space.web.consumers)
        landscape = Landscape(self.landscape.patches, self.landscape.rates[order])
        model = Rosenzweig(**self.scenario.rosenzweig)
        return RosenzweigFamily(model, tuple(self.web.named(order)), landscape)

    @cached_property
    def transect(self) -> Transect:
        ends = self.scenario.transect.path
        path = default_path(self.family) if ends is None else Path(ends)
        if self.family.steady(path.at(0)) is None:
            raise InvalidInput(
                "Predator and prey do not coexist at the start of this transect. "
                "Move its start, or reverse it."
            )
        return Transect(self.family, path)


@cached(
    LRUCache(_CACHED_CELLS, lambda system: len(system.scenario.species) ** 2 + 10_000),
    key=Scenario.digest,
    lock=threading.Lock(),
)
def system_of(scenario: Scenario) -> System:
    return System(scenario)

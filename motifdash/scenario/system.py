"""From a scenario to the objects of the compute core, remembered between requests."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from motifdash.budgets.budget import Budget, Rates, catch_of
from motifdash.budgets.fishery import Fishery
from motifdash.errors import InvalidInput
from motifdash.memo import remembered
from motifdash.models.bifurcation import PAST_THE_CROSSING, Transect, default_path
from motifdash.models.dispersal import Landscape
from motifdash.models.families import Family, GeneralizedFamily, Path, RosenzweigFamily
from motifdash.models.generalized import jacobian
from motifdash.models.parameters import SAMPLED_ROWS, ParameterSpace
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.motifs.analysis import Analysis
from motifdash.motifs.search import MotifFinder, finder_for
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.among import watched_in
from motifdash.scenario.fleets import fishery_of
from motifdash.scenario.measured import levels_of, measurements_of, solved_budget, time_unit, web_of
from motifdash.scenario.schema import Scenario
from motifdash.scenario.stages import stocks_of
from motifdash.webs.descriptors import descriptors
from motifdash.webs.foodweb import FoodWeb
from motifdash.webs.patches import PatchNetwork

_SMALL_WEB = 30  # species; a stable draw of a larger web is only just stable
_PLACEHOLDER = 1e-6  # of a species' production; no real fishery takes less of all that it catches
_SHORTEST_PATH = 0.05  # in parameter values; along a shorter one too little changes to be seen


@dataclass(frozen=True, eq=False)
class System:
    """Each part is computed when first asked for. A half-built web raises ``InvalidWeb`` then."""

    scenario: Scenario

    def __reduce__(self) -> tuple[Any, ...]:
        """A result that is pickled leaves behind all that can be derived again."""
        return System, (self.scenario,)

    @cached_property
    def web(self) -> FoodWeb:
        return web_of(self.scenario)

    @cached_property
    def finder(self) -> MotifFinder:
        return finder_for(self.web.eats, self.space.watched)

    @cached_property
    def budget(self) -> Budget | None:
        """The measured rates, where they are in use."""
        return solved_budget(self.scenario) if self.scenario.rates == "measured" else None

    @property
    def time_unit(self) -> str:
        return time_unit(self.scenario, self.budget)

    def origins(self, parameter: str) -> list[str]:
        """Say for each species whether α, σ or δ is pinned, measured, derived, guessed or a default."""
        species = self.scenario.species
        usual = self.budget.origin(parameter) if self.budget else ["default"] * len(species)
        return ["pinned" if parameter in one.pins else x for one, x in zip(species, usual, strict=True)]

    @cached_property
    def space(self) -> ParameterSpace:
        scenario = self.scenario
        pins = {i: species.pins for i, species in enumerate(scenario.species)}
        if scenario.rosenzweig is not None:
            space = Rosenzweig(**scenario.rosenzweig).as_generalized(self.web)
        else:
            error = scenario.budget.error if self.budget else 0.0
            space = ParameterSpace.of(self.web, scenario.ranges, pins, self._rates(), error)
        return replace(space, shock_weights=self._shock_weights(), watched=watched_in(scenario, space.linked))

    def _rates(self) -> Rates:
        rates = self.budget.rates if self.budget else Rates.generic(self.web)
        times = np.full(len(self.web), np.nan)
        if self.budget and not self.budget.is_relative:
            times = self.budget.ledger.measured.positive("stage_time")
        return rates.with_stages(stocks_of(self.scenario), times)

    @cached_property
    def fishery(self) -> Fishery:
        return fishery_of(self.scenario, self.budget)

    @cached_property
    def hardly_fishing(self) -> list[str]:
        """The fleets and the fished species whose catch is a mere placeholder."""
        if self.budget is None or self.budget.flows is None:
            return []
        fishery = self.fishery
        taken = (fishery.landings + fishery.discards) / self.budget.flows.production
        fleets = [name for name, own in zip(fishery.fleets, taken, strict=True) if own.max() < _PLACEHOLDER]
        return fleets + self.web.named(np.flatnonzero(taken.any(axis=0) & (taken.sum(axis=0) < _PLACEHOLDER)))

    @property
    def has_biomasses(self) -> bool:
        """Whether shocks can be weighted by biomass."""
        return self.budget is not None and not np.isnan(self.biomass).any()

    @cached_property
    def biomass(self) -> Floats:
        """Each group's biomass, from the budget or else as given. NaN where there is none."""
        if self.budget and self.budget.flows:
            return self.budget.flows.biomass
        return measurements_of(self.scenario).biomass

    @cached_property
    def catch(self) -> Floats:
        return catch_of(measurements_of(self.scenario), self.budget.kind if self.budget else None)

    @cached_property
    def levels(self) -> Floats:
        return levels_of(self.scenario)

    @property
    def descriptors(self) -> dict[str, float]:
        return descriptors(self.web, self.levels)

    def _shock_weights(self) -> Floats | None:
        """With weights √B, the squared size of a shock counts each group by its biomass."""
        if self.scenario.norm == "relative":
            return None
        if not self.has_biomasses:
            raise InvalidInput(
                "Weighting shocks by biomass needs measured rates and a biomass for every group. "
                "Add those, or count every species alike (the relative norm)."
            )
        return np.sqrt(self.biomass / self.biomass.mean())

    @cached_property
    def values(self) -> Floats:
        """φ, γ, ψ, μ of the current state, shape ``(4, species)``."""
        return self.space.at(np.array([species.quantiles for species in self.scenario.species]).T)

    @cached_property
    def landscape(self) -> Landscape:
        patches = self.scenario.patches
        rates = [species.pins.get("dispersal", patches.dispersal) for species in self.scenario.species]
        return Landscape(PatchNetwork(patches.count, patches.links, patches.names), np.array(rates, float))

    @cached_property
    def analysis(self) -> Analysis:
        matrix = jacobian(self.space, self.values)
        return Analysis(
            self.web.names,
            matrix,
            self.finder,
            self.landscape,
            self.space.linked,
            self.space.shock_weights,
            self.space.watched,
        )

    @cached_property
    def family(self) -> Family:
        if self.scenario.rosenzweig is None:
            return self._family_around(self.values)
        order = np.argsort(self.space.web.consumers)
        landscape = Landscape(self.landscape.patches, self.landscape.rates[order])
        model = Rosenzweig(**self.scenario.rosenzweig)
        return RosenzweigFamily(model, tuple(self.web.named(order)), landscape)

    def _family_around(self, values: Floats) -> Family:
        """Groups with no link are left out, or the slowest of them would be the leading eigenvalue."""
        linked = self.space.linked
        landscape = self.landscape.of_species(linked)
        return GeneralizedFamily(
            self.space.linked_part(), values[:, linked], landscape, measured=self.budget is not None
        )

    @cached_property
    def inner_family(self) -> Family:
        """The model around a state a quarter of the way from the most self-regulated to the current."""
        corner = self.space.at(self.space.corner[SAMPLED_ROWS])
        for reach in (0.25, 0.1, 0.0):
            values = corner + reach * (self.values - corner)
            family = self._family_around(values)
            if Transect(family, Path({})).is_stable(0):
                return family
        return self.family

    @cached_property
    def transect(self) -> Transect:
        """Without a path of the user's, one that is worth looking at.

        A stable draw of a large web is only just stable, so a path from there would be too short to show
        anything.
        """
        settings = self.scenario.transect
        if settings.path is None:
            large = len(self.web) > _SMALL_WEB
            own = None if large else default_path(self.family)
            if own and (self.scenario.rosenzweig is not None or own.length >= _SHORTEST_PATH):
                return self._checked(Transect(self.family, own))
            return Transect(
                self.inner_family,
                default_path(self.inner_family, PAST_THE_CROSSING),
                inside=True,
                graded=True,
            )
        inside = settings.start == "inside" and self.scenario.rosenzweig is None
        family = self.inner_family if inside else self.family
        return self._checked(Transect(family, Path(settings.path), inside, settings.graded))

    @staticmethod
    def _checked(transect: Transect) -> Transect:
        if transect.family.steady(transect.path.at(0)) is None:
            raise InvalidInput(
                "Predator and prey do not coexist at the start of this transect. "
                "Move its start, or reverse it."
            )
        return transect


def system_of(scenario: Scenario) -> System:
    return remembered(
        ("system", scenario.digest()), lambda: System(scenario), lambda _: 100 * len(scenario.species) ** 2
    )

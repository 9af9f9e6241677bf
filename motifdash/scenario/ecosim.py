"""The one state that Ecosim would take: its defaults, or the vulnerabilities of the file's own scenario."""

from motifdash.models.parameters import ECOSIM_RANGES
from motifdash.sampling.samplers import stable_states
from motifdash.scenario.schema import Scenario, Species
from motifdash.scenario.system import System, system_of

FILES_PSI = "ecosim_psi"  # the measurement that holds a predator's ψ in the file's scenario


def has_vulnerabilities(scenario: Scenario) -> bool:
    return any(FILES_PSI in one.measured for one in scenario.species)


def with_vulnerabilities(scenario: Scenario) -> Scenario:
    """Take Ecosim's defaults, and pin the ψ of each predator for which the file has one."""

    def pinned(one: Species) -> Species:
        return (
            one.changed(pins=one.pins | {"psi": one.measured[FILES_PSI]})
            if FILES_PSI in one.measured
            else one
        )

    return scenario.changed(ranges=ECOSIM_RANGES, species=list(map(pinned, scenario.species)))


def without_vulnerabilities(scenario: Scenario) -> Scenario:
    """Release those pins, and no other."""

    def released(one: Species) -> Species:
        own = {name: x for name, x in one.pins.items() if name != "psi" or x != one.measured.get(FILES_PSI)}
        return one.changed(pins=own)

    return scenario.changed(species=list(map(released, scenario.species)))


def as_in_ecosim(system: System) -> Scenario | None:
    """Return that state, if there is a budget and it is stable, and is not the one in use."""
    if not system.space.rates.from_flows:
        return None
    scenario = system.scenario
    fixed = with_vulnerabilities(scenario).changed(budget=scenario.budget.changed(error=0))
    space = system_of(fixed).space
    return fixed if fixed != scenario and stable_states(space, space.corner[None])[0] else None

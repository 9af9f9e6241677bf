"""The methods paragraph, a piece for each kind of finding."""

from motifdash.findings import draw_words
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import System
from motifdash.version import VERSION


def web(system: System) -> str:
    scenario = system.scenario
    model = (
        "the Rosenzweig–MacArthur model with quadratic mortality"
        if scenario.rosenzweig
        else "the generalized food-web model of Habermann et al. (2026), including each species' loss to its "
        f"predators, with sensitivities drawn uniformly ({ranges(scenario)})"
    )
    norm = "relative deviations" if scenario.norm == "relative" else "deviations weighted by biomass"
    patches = f" on {scenario.patches.count} patches" if scenario.patches.count > 1 else ""
    weighted = (
        "weighted" if scenario.use_weights or (system.budget and scenario.budget.weights) else "unweighted"
    )
    return (
        f"We analysed a web of {len(scenario.species)} species and {len(scenario.links)} {weighted} "
        f"links{patches} with motifdash {VERSION} (seed {scenario.seed}), using {model}. "
        f"{' '.join(Assumptions.of(system).sentences())} "
        f"Reactivity is the largest eigenvalue of the symmetric part of the Jacobian, for {norm}. "
        "A motif is an induced subgraph, and its reactivity is the largest "
        "eigenvalue of its block of that matrix."
    )


def ranges(scenario: Scenario) -> str:
    ends = {MEANINGS[name].symbol: scenario.ranges[name] for name in SAMPLED}
    return ", ".join(f"{x} = {a:g}" if a == b else f"{x} from {a:g} to {b:g}" for x, (a, b) in ends.items())


def draws(found: Ensemble) -> str:
    how = "; draws that were not stable were rejected" if found.sampler == "rejection" else ""
    return f"Shares and participation rest on {draw_words.count(found)}{how}."


def matrix(variables: int) -> str:
    return (
        f"We analysed a given Jacobian of {variables} variables with motifdash {VERSION}. Reactivity "
        "is the largest "
        "eigenvalue of its symmetric part, and that of a motif is the largest eigenvalue of the "
        "motif's block."
    )

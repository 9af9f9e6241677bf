"""The methods paragraph, a piece for each kind of finding."""

from collections.abc import Sequence

from motifdash.errors import join_names
from motifdash.findings import draw_words, transect_words
from motifdash.findings.number_words import percent
from motifdash.inference.transect.experiment import METHOD_NAMES
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.system import System
from motifdash.studies.transects import TransectStudy
from motifdash.version import VERSION

RANKING = (
    "We held each species in turn 1% lower, to first order. "
    "Its influence is the root of the summed squares of the "
    "other living species' percentage changes, and its exposure the "
    "same for its own changes when the others are "
    "held lower. Its recovery time is the last time at which a tenth of a kick to it alone is left."
)

COMPARISON = (
    "We matched species by name, and compared the two ensembles by the probability that a draw of the second "
    "exceeds an independent draw of the first."
)


def web(system: System) -> str:
    scenario = system.scenario
    model = (
        "the Rosenzweig–MacArthur model with quadratic mortality"
        if scenario.rosenzweig
        else "the generalized food-web model of Habermann et al. (2026), including each species' loss to its "
        "predators, with parameters drawn uniformly from the given ranges"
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


def draws(found: Ensemble) -> str:
    how = "; draws that were not stable were rejected" if found.sampler == "rejection" else ""
    return f"Shares and participation rest on {draw_words.provenance(found)}{how}."


def press(targets: Sequence[str], kind: str, amount: float, *, nonlinear: bool) -> str:
    who = join_names(targets, 30)
    size = percent(abs(amount))
    if kind == "gone" or (kind == "lower" and amount == 1):
        change = f"We removed {who}"
    elif kind == "lower":
        change = f"We held {who} {size} {'lower' if amount > 0 else 'higher'}"
    elif kind == "catch":
        change = f"We {'raised' if amount > 0 else 'lowered'} the fishing effort on {who} by {size}"
    else:
        change = f"We {'raised' if amount > 0 else 'lowered'} the losses of {who} by {size} of turnover"
    if not nonlinear:
        return f"{change}, and found the new steady state of each draw to first order, from its Jacobian."
    return (
        f"{change}, and followed each draw to its new steady state in the nonlinear equations, whose growth, "
        "feeding and mortality have the draw's sensitivities. We report medians over the draws that settle."
    )


def transect(study: TransectStudy, system: System) -> str:
    settings = study.scenario.transect
    line = system.transect
    start, end = (transect_words.point_label(line.path.at(place), line.family.meanings) for place in (0, 1))
    where = f"At {settings.points} points from {start} to {end} (means over species)"
    samples = f"{settings.samples:,} samples {study.sampling.interval:g} apart"
    if "regression" in study.methods:
        return (
            f"{where} we took {samples}, exactly, from the linearised model, and estimated the leading "
            "eigenvalue by regressing each sample on the one before."
        )
    integrator = "Heun" if settings.integrator == "heun" else "Euler–Maruyama"
    return (
        f"{where} we simulated the nonlinear model with demographic noise of amplitude {settings.noise:g} "
        f"({integrator} steps of {study.sampling.interval / study.substeps:.3g}), took {samples}, and "
        "reconstructed the Jacobian from them and the web's structure. "
        f"Estimators: {'; '.join(METHOD_NAMES[method] for method in study.methods)}."
    )


def series(variables: int, free_entries: int, *, closed_form: bool, checked: bool) -> str:
    how = (
        "the closed form of Barter et al. (2021), with intervals from a block bootstrap"
        if closed_form
        else "the exact likelihood of a linear state-space model in continuous time "
        "(after Ives et al. 2003). Intervals come from draws of the posterior, "
        "and upper limits from a test that allows for a random walk"
    )
    check = (
        " To check its forecasts we chose and fitted the model again on the first 70% of visits, and "
        "forecast "
        "each later visit from those before it."
    )
    return (
        f"We estimated the Jacobian of {variables} variables ({free_entries} free entries) with motifdash "
        f"{VERSION}, by {how}.{check if checked else ''}"
    )


def matrix(variables: int) -> str:
    return (
        f"We analysed a given Jacobian of {variables} variables with motifdash {VERSION}. Reactivity "
        "is the largest "
        "eigenvalue of its symmetric part, and that of a motif is the largest eigenvalue of the "
        "motif's block."
    )

"""A transect in words: where stability is lost, and how the estimates along it were made."""

from collections.abc import Mapping, Sequence

import numpy as np

from motifdash.analyses.transect.simulated import SimulatedStudy
from motifdash.analyses.transect.study import Point, TransectStudy
from motifdash.errors import counted, join_names
from motifdash.findings.account import Account, Fact, briefly, paragraph
from motifdash.findings.number_words import span
from motifdash.inference.transect.experiment import METHOD_NAMES
from motifdash.models.bifurcation import Transect
from motifdash.models.parameters import Meaning
from motifdash.numerics import Floats
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.system import system_of

CROSSINGS = {
    "fold-type": "one combination of species runs away without oscillating",
    "Hopf": "oscillations start to grow",
    "Turing": "patches drift apart into a fixed pattern",
    "wave": "oscillations grow out of step between patches",
}
PARTING = (
    "Past the crossing an estimate no longer describes that steady state, "
    "but wherever the web has gone instead."
)


def account(study: TransectStudy, points: Sequence[Point]) -> Account:
    line = study.transect
    return Account(
        verdict=briefly([crossing_sentence(line)], [how_long(study)]),
        facts=[Fact("Estimator", f"Method: {join_names(study.methods)}.")],
        caveats=[past_the_crossing(line, points), why_no_estimate(study, points)],
        notes=[_how_simulated(study)],
        methods=[what_we_did(study)],
    )


def how_long(study: SimulatedStudy, what: str = "Each dot's data", samples: float | None = None) -> str:
    """Say how long so many samples, by default those of one run, would take to collect."""
    unit = Assumptions.of(system_of(study.scenario)).time_unit
    time = (samples or study.scenario.transect.samples) * study.sampling.interval
    return f"{what} would take {span(time, unit)} to collect."


def caption(line: Transect, study: TransectStudy, points: Sequence[Point], *, brief: bool) -> str:
    """What stands under the plot of the leading eigenvalue."""
    samples = f"{study.scenario.transect.samples:,} samples"
    by_regression = "regression" in study.methods
    if brief:  # the plot itself says how stability is lost
        whose = "Each dot (regression, linearised)" if by_regression else "Each dot's data"
        lost = crossing_sentence(line).partition(":")[0].removesuffix(".")
        return paragraph([f"{lost}.", how_long(study, whose)])
    if by_regression:
        how = f"By regression, on {samples} of the linearised web for each dot."
    else:
        how = f"From {samples} for each dot.{omission(study.omitted)}"
    return paragraph([crossing_sentence(line), how, how_long(study), past_the_crossing(line, points)])


def what_we_did(study: TransectStudy) -> str:
    settings = study.scenario.transect
    line = study.transect
    start, end = (point_label(line.path.at(place), line.family.meanings) for place in (0, 1))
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


def point_label(point: Mapping[str, float], meanings: Mapping[str, Meaning]) -> str:
    return ", ".join(f"{meanings[name].symbol} = {value:.4g}" for name, value in point.items())


def crossing_sentence(transect: Transect) -> str:
    found = transect.crossing
    if found is None:
        return (
            f"The web stays {'stable' if transect.is_stable(0) else 'unstable or marginal'} "
            "along this whole path."
        )
    where = point_label(found.parameters, transect.family.meanings)
    if found.branch_ends:
        return f"The steady state vanishes at {where}."
    if not transect.is_stable(0):
        return f"Stability is gained at {where}."
    return f"Stability is lost at {where}: {CROSSINGS[found.kind]}."


def _how_simulated(study: TransectStudy) -> str:
    """Say what is unusual about the path and the samples."""
    parts = []
    if study.transect.inside:
        parts.append("The path starts well inside the stable region, not at the current state.")
    if "regression" in study.methods:
        parts.append("The regression was used, on samples of the linearised web.")
    return " ".join(parts)


def past_the_crossing(transect: Transect, points: Sequence[Point]) -> str:
    """Warn of estimates at points where the steady state is not stable, if there are any."""
    estimated = {point.position for point in points if np.isfinite(point.leading).any()}
    return "" if all(map(transect.is_stable, estimated)) else PARTING


def omission(reason: str | None) -> str:
    """Return a sentence to append if the closed form was left out, else nothing."""
    return " The closed form is left out: it needs a web with fewer links." if reason else ""


def fate_sentence(names: Sequence[str], fate: Floats) -> str:
    """Name the species that died out or blew up in a run."""
    by_species = fate.reshape(-1, len(names))
    ends = {"died out": (by_species < 0).any(axis=0), "grew without bound": (by_species > 0).any(axis=0)}
    return "; ".join(
        f"{join_names([names[i] for i in np.flatnonzero(who).tolist()], 3)} {end}"
        for end, who in ends.items()
        if who.any()
    )


def why_no_estimate(study: TransectStudy, points: Sequence[Point]) -> str:
    """Explain the points without an estimate."""
    lost = [point for point in points if point.fate.any()]
    early = sum(study.transect.is_stable(point.position) for point in lost)
    failed = sum(bool(np.isnan(point.leading).any()) for point in points) - len(lost)
    parts = []
    if len(lost) > early:
        parts.append(f"Species died or exploded in {counted(len(lost) - early, 'run')} past the crossing.")
    if early:
        parts.append(f"Noise drove species extinct in {counted(early, 'stable run')}; lower the noise.")
    if failed:
        parts.append(f"In {counted(failed, 'run')} a method found no estimate.")
    return " ".join(parts)

"""Results in sentences, shared by the page, the report and the command line."""

from collections.abc import Mapping, Sequence

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.models.bifurcation import Transect
from motifdash.models.parameters import Meaning
from motifdash.motifs.analysis import Analysis, Instance
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.localisation import StabilityMotif
from motifdash.motifs.samplers import FAILURES
from motifdash.numerics import Floats
from motifdash.studies.transects import Point, TransectStudy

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
_DAYS = {"year": 365.25, "month": 365.25 / 12, "week": 7.0, "day": 1.0, "hour": 1 / 24}
_SHORTEST = {"year": 365.0, "month": 60.0, "day": 2.0}  # in days: the least that is written in each unit


def figure(value: float, digits: int = 3) -> str:
    """Three decimals where they say enough, else significant digits; with a true minus sign."""
    if abs(value) < 1e-14:
        return "0"
    if 10 <= abs(value) < 1e6:
        return f"{value:,.{int(abs(value) < 100)}f}".replace("-", "−")
    return (
        f"{value:.{digits}f}" if 0.01 <= abs(value) < 100 else f"{value:.{2 + (abs(value) > 1)}g}"
    ).replace("-", "−")


def rounded(value: float, digits: int = 2) -> str:
    """Write so many significant digits, with no exponent down to a ten-thousandth: 0.40, 12, 1,600."""
    if not np.isfinite(value):
        return "∞"
    if value == 0:
        return "0"
    if abs(value) < 1e-4:
        return f"{value:.{digits}g}".replace("-", "−")
    value = float(f"{value:.{digits}g}")
    decimals = max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)
    return f"{value:,.{decimals}f}".replace("-", "−")


def span(time: float, unit: str | None) -> str:
    """Write a length of time in the unit that is easiest to picture. ``None`` is time with no unit."""
    if unit is None:
        return f"{rounded(time)} units of time"
    if unit not in _DAYS:
        return f"{rounded(time)} {units(unit)}"
    days = time * _DAYS[unit]
    fitting = next((name for name, least in _SHORTEST.items() if days >= least), "hour")
    return f"{rounded(days / _DAYS[fitting])} {fitting}s"


def after(time: float, unit: str | None) -> str:
    return f"in {span(time, unit)}" if unit else f"by time {rounded(time)} (time has no unit)"


def per(unit: str | None) -> str:
    """Return what follows a rate. A unit with no name would only be noise there."""
    return f" per {unit}" if unit and " " not in unit else ""


def some_of(share: float) -> str:
    """A percentage that is never rounded to none or to all."""
    return percent(float(np.clip(share, 0.01, 0.99)))


def eigenvalue(value: complex) -> str:
    return figure(value.real) + (
        f" ± {figure(abs(value.imag))}i" if abs(value.imag) > 1e-9 * abs(value) else ""
    )


def units(unit: str) -> str:
    """Return the plural of "year", or of "relative unit of time"."""
    return unit.replace("unit", "units").removesuffix(" of time") if "unit" in unit else f"{unit}s"


def percent(share: float) -> str:
    return f"{share:.0%}".replace("-", "−")


def verdict(analysis: Analysis, key: str, motifs: Mapping[str, Instance] | None = None) -> tuple[str, str]:
    """Return a sentence on stability and reactivity, and one on the chosen motif among ``motifs``."""
    motifs = analysis.motifs if motifs is None else motifs
    state = f"{analysis.stability.capitalize()} ({figure(analysis.leading.real)})"
    joint = "but" if analysis.reactive and analysis.stability == "stable" else "and"
    first = f"{state} {joint} {'' if analysis.reactive else 'not '}reactive ({figure(analysis.reactivity)})."
    motif = MOTIFS[key]
    found = motifs.get(key)
    if len(analysis.names) == 1:
        return first, "With one species, both numbers are its own growth rate. Add a species and a link."
    if "PP" not in motifs and key != "SP":
        return first, "There are no feeding links, so there are no motifs. Link two species."
    if found is None:
        return first, f"This web has no {motif.name.lower()} motif. Pick another kind."
    if found.share is None:
        return first, "Every small shock shrinks from the start, so no motif has a share."
    if found.share <= 0:
        return first, f"Even the most reactive {motif.name.lower()} motif damps shocks on its own."
    names = join_names([analysis.names[i] for i in found.drivers])
    if key == "SP":
        subject = f"{names} alone"
    elif found.drivers != found.members:
        subject = f"{motif.name}, carried by {names},"
    else:
        subject = f"{motif.name} {'between' if motif.size == 2 else 'among'} {names}"
    verb = "hold" if key == "CTC" else "holds"
    return (
        first,
        f"{subject} {verb} {percent(found.share)} of {'it' if joint == 'but' else 'the reactivity'}.",
    )


def provenance(ensemble: Ensemble) -> str:
    """Say how many draws there are and which sampler made them."""
    if ensemble.sampler == "unconditioned":
        return f"{counted(len(ensemble), 'draw')}, unconditioned (stable or not)"
    if ensemble.sampler == "rejection":
        return counted(len(ensemble), "stable draw")
    agreement = f"R̂ = {ensemble.r_hat:.2f}" if np.isfinite(ensemble.r_hat) else "too short to compare"
    return (
        f"{counted(len(ensemble), 'stable draw')} by chain, {ensemble.effective_draws:,.0f} effective; "
        f"{'chains agree' if ensemble.converged else 'not converged'} ({agreement})"
    )


def rejections(ensemble: Ensemble) -> str:
    """Say how many draws were rejected, and why."""
    parts = []
    if ensemble.invalid_webs:
        parts.append(
            f"{counted(ensemble.invalid_webs, 'web was', 'webs were')} disconnected or unfed, and redrawn."
        )
    if ensemble.sampler == "rejection" and ensemble.tried:
        lost = ensemble.tried - len(ensemble)
        seen = ensemble.failures.sum()
        why = [
            f"{percent(n / seen)} {name}" for name, n in zip(FAILURES, ensemble.failures, strict=True) if n
        ]
        parts.append(
            f"{lost:,} of {ensemble.tried:,} draws were rejected as not stable"
            + (f" (of {seen:,} examined, {join_names(why)})." if why else ".")
        )
    if ensemble.sampler == "chain":
        parts.append("A chain rejects no draw: it moves only between stable states.")
    if ensemble.not_reactive:
        parts.append(
            f"{counted(ensemble.not_reactive, 'draw is', 'draws are')} not reactive, and so without shares."
        )
    return " ".join(parts)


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


def how_simulated(study: TransectStudy) -> str:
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


def stability_motif_sentence(motif: StabilityMotif, names: Sequence[str]) -> tuple[str, str]:
    """Return the route's name and its explanation."""
    who = join_names([names[i] for i in motif.members])
    value = eigenvalue(motif.eigenvalue)
    partners = join_names([names[i] for i in motif.neighbours]) or "nothing"
    return {
        "exclusion": (
            "Competitive exclusion",
            f"{who} do not limit themselves and depend on fewer partners than they number ({partners}), "
            "which forces an eigenvalue of 0: nothing restores their ratio.",
        ),
        "symmetry": (
            "Symmetry",
            f"{who} are interchangeable, so a difference between them goes unnoticed by the rest and "
            f"changes at its own rate, {value}.",
        ),
        "component": (
            "No or one-way coupling",
            f"No feedback loop joins {who} to the rest, so the eigenvalue {value} is set there alone.",
        ),
        "approximate": (
            "Approximate localisation",
            f"{percent(motif.weight)} of the eigenvector of {value} lies on {who}, "
            "so the rest barely moves it.",
        ),
        "bound": (
            "Bound on stability",
            f"The matrix is symmetric, so its leading eigenvalue is at least that of {who} alone, {value}.",
        ),
    }[motif.route]

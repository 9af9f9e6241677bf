"""One state of a web in words: its stability, its reactivity and its motifs."""

from collections.abc import Mapping, Sequence

from motifdash.errors import join_names
from motifdash.findings.number_words import decimals, eigenvalue, percent
from motifdash.motifs.analysis import Analysis, Instance
from motifdash.motifs.blame import MOST
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.localisation import StabilityMotif


def verdict(analysis: Analysis, key: str, motifs: Mapping[str, Instance] | None = None) -> tuple[str, str]:
    """Return a sentence on stability and reactivity, and one on the chosen motif among ``motifs``."""
    return _stability(analysis), _leading_motif(analysis, key, analysis.motifs if motifs is None else motifs)


def slowest(analysis: Analysis) -> str:
    """Say whose the leading eigenvalue is, if it is mostly one species'."""
    parts = analysis.eigenvector_weights(0)
    if len(parts) < 2 or parts.max() < MOST * parts.sum():
        return ""
    what = "the slowest to return" if analysis.stability == "stable" else "the first to move away"
    return f"Leading eigenvalue: {analysis.names[parts.argmax()]}, {what}."


def _is_stable_but_reactive(analysis: Analysis) -> bool:
    return analysis.reactive and analysis.stability == "stable"


def _stability(analysis: Analysis) -> str:
    state = f"{analysis.stability.capitalize()} ({decimals(analysis.leading.real)})"
    joint = "but" if _is_stable_but_reactive(analysis) else "and"
    reactive = "reactive" if analysis.reactive else "not reactive"
    return f"{state} {joint} {reactive} ({decimals(analysis.reactivity)})."


def _leading_motif(analysis: Analysis, key: str, motifs: Mapping[str, Instance]) -> str:
    motif = MOTIFS[key]
    found = motifs.get(key)
    if len(analysis.names) == 1:
        return "With one species both numbers are its own growth rate, so add a species and a link."
    if "PP" not in motifs and key != "SP":
        return "There are no feeding links, so there are no motifs: link two species."
    if found is None:
        return f"This web has no {motif.name.lower()} motif, so pick another kind."
    if found.share is None:
        return "Every small shock shrinks from the start, so no motif has a share."
    if found.share <= 0:
        return f"Even the most reactive {motif.name.lower()} motif damps shocks on its own."
    names = join_names([analysis.names[i] for i in found.drivers])
    if key == "SP":
        subject = f"{names} alone"
    elif found.drivers != found.members:
        subject = f"{motif.name}, carried by {names},"
    else:
        subject = f"{motif.name} {'between' if motif.size == 2 else 'among'} {names}"
    verb = "hold" if key == "CTC" else "holds"  # the one kind whose name is a plural
    whole = "it" if _is_stable_but_reactive(analysis) else "the reactivity"
    return f"{subject} {verb} {percent(found.share)} of {whole}."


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

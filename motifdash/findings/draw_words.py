"""An ensemble's draws in words: how many there are, how they were made, and what was rejected."""

import numpy as np

from motifdash.errors import counted, join_names
from motifdash.findings.number_words import percent
from motifdash.motifs.ensemble import Ensemble
from motifdash.sampling.samplers import FAILURES


def count(ensemble: Ensemble) -> str:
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


def warnings(ensemble: Ensemble, asked_for: str) -> list[str]:
    """Say why these draws are not the stable, independent ones that the sampler ``asked_for`` should give."""
    said = []
    if not ensemble.converged:
        said.append("The chains have not converged. Ask for more draws before relying on these figures.")
    if ensemble.sampler == "unconditioned" and asked_for != "unconditioned":
        said.append("No stable state was found within these ranges, so the draws are unconditioned.")
    return said

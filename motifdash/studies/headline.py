"""The headline: what holds for a web over all its draws, in sentences."""

from dataclasses import dataclass

import numpy as np

from motifdash.budgets.budget import KINDS, OVEREATEN
from motifdash.errors import join_names
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.system import System
from motifdash.studies.wording import figure, percent


@dataclass(frozen=True)
class Headline:
    """How often the web is stable, how strongly a shock can grow, who carries that, and on which rates."""

    stability: str
    reactivity: str
    carriers: str
    rates: str
    remarks: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join(
            filter(None, [self.stability, self.reactivity, self.carriers, self.rates, *self.remarks])
        )


def headline(system: System, found: Ensemble, motif: str | None = None) -> Headline:
    scenario, fixed = system.scenario, not system.space.varies.any()
    per = "" if system.budget is None or system.budget.is_relative else f" per {system.time_unit}"
    overeaten = system.web.named(np.flatnonzero(system.space.sigma > OVEREATEN))
    guessed = [
        name
        for name, origin in zip(scenario.names, system.origins("alpha"), strict=True)
        if origin == "guessed"
    ]
    remarks = [
        f"So far this rests on {len(found):,} draws that need not be stable."
        * (found.sampler == "unconditioned" != scenario.ensemble.sampler and not fixed),
        "The chains have not converged, so this is provisional." * (not found.converged),
        "The web was edited, so its budget is no longer the measured one."
        * bool(system.budget and scenario.budget.edited),
        _stronger(scenario.names, found, motif or scenario.motif),
        _fastest(system),
        f"Not at a steady state: {join_names(overeaten, 3)}, eaten faster than produced." * bool(overeaten),
        f"The rates of {join_names(guessed, 3)} rest on a guess." * bool(guessed),
    ]
    return Headline(
        stability=f"With every parameter fixed, the web is {system.analysis.stability}."
        if fixed
        else _stability(found),
        reactivity=_reactivity(found, per),
        carriers=_carriers(scenario.names, found, motif or scenario.motif, fixed)
        if scenario.links
        else "There are no feeding links.",
        rates=f"Rates are measured, from {KINDS[system.budget.kind]}."
        if system.budget
        else "Rates are generic, from the links alone.",
        remarks=tuple(filter(None, remarks)),
    )


def _stability(found: Ensemble) -> str:
    stable, tried = (len(found), found.tried) if found.sampler == "rejection" else found.pilot
    if not tried:
        return "Stability was not tested in these draws."
    if not stable:
        return f"Rarely stable by chance: in none of {tried:,} plain draws."
    if stable < 0.01 * tried:
        return f"Rarely stable by chance: in about 1 of {float(f'{tried / stable:.1g}'):,.0f} draws."
    return (
        f"Stable in {f'all {tried:,}' if stable == tried else percent(min(stable / tried, 0.99)) + ' of'} "
        "draws."
    )


def _reactivity(found: Ensemble, per: str) -> str:
    values, kind = found.draws.reactivity, "draws" if found.sampler == "unconditioned" else "stable ones"
    share = float((values > 0).mean())
    if not share:
        return f"No shock grows in any of the {kind}."
    low, median, high = (figure(x, 2) for x in np.percentile(values, [2.5, 50, 97.5]))
    where = "" if share == 1 else f" in {percent(float(np.clip(share, 0.01, 0.99)))} of the {kind}"
    return f"A shock can grow{where}: reactivity {median}{per}" + (
        f" ({low} to {high})." if low != high else "."
    )


def _carriers(names: tuple[str, ...], found: Ensemble, key: str, fixed: bool) -> str:
    leaders, share, kind = found.leaders(key, 1), found.median_share(key), MOTIFS[key].name.lower()
    if not leaders:
        return f"No {kind} motif was found."
    if share is None:
        return ""
    top, who = leaders[0], join_names([names[i] for i in leaders[0].members])
    held = (
        f"{'' if fixed else 'typically '}holds {percent(share)} of it"
        if share > 0
        else "damps shocks by itself"
    )
    if top.frequency >= 0.25:
        often = "" if fixed else f" in {percent(top.frequency)} of draws"
        return f"The leading {kind} motif {held}, and joins {who}{often}."
    part = found.participation(key)
    listed = join_names([f"{names[i]} ({percent(part[i])})" for i in np.argsort(-part, kind="stable")[:3]])
    return f"The leading {kind} motif {held}. It varies, and most often includes {listed}."


def stronger_kind(found: Ensemble, key: str) -> str | None:
    """Return a kind of motif, no larger than this one, that holds the reactivity which this one misses."""
    shares = {k: found.median_share(k) or 0.0 for k, kind in MOTIFS.items() if kind.size <= MOTIFS[key].size}
    strong = [k for k, share in shares.items() if share > max(0.5, 2 * shares[key])]
    return min(strong, key=lambda k: (MOTIFS[k].size, -shares[k]), default=None)


def _stronger(names: tuple[str, ...], found: Ensemble, key: str) -> str:
    if (best := stronger_kind(found, key)) is None:
        return ""
    who = join_names([names[i] for i in found.leaders(best, 1)[0].members])
    return f"{MOTIFS[best].name} holds far more ({percent(found.median_share(best) or 0)}), most often {who}."


def _fastest(system: System) -> str:
    """On a stiff web, say so if the fastest quarter of the groups holds nearly all the reactivity."""
    alpha = system.space.alpha
    if not system.space.is_stiff or not system.analysis.reactive:
        return ""
    fast = alpha >= np.percentile(alpha, 75)
    # The growth of the worst shock is a sum over the rows of J, each of which is one group's response.
    shock = np.linalg.eigh(symmetric_part(system.analysis.jacobian))[1][:, -1]
    growth = np.maximum(shock * (system.analysis.jacobian @ shock), 0)
    if growth[fast].sum() < 0.9 * growth.sum():
        return ""
    return (
        "The fastest groups hold nearly all the reactivity, as turnover spans "
        f"{float(f'{alpha.max() / alpha.min():.1g}'):,.0f}-fold."
    )

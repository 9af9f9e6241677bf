"""Motif shares and participation over many states."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.results import Drawing, Result
from motifdash.api.sources import Folder, Parameters, Progress, Reading, Source, given, open_model
from motifdash.api.tables import acting, flat
from motifdash.errors import WARNING
from motifdash.figures import shares, what_if
from motifdash.figures.web import food_web
from motifdash.findings import draw_words, headline, methods
from motifdash.findings.web import WebFinding, web_finding
from motifdash.jobs.queue import run
from motifdash.motifs.catalogue import KEYS
from motifdash.numerics import Floats
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import finding_study
from motifdash.studies.null_model import METHOD, NullModelStudy


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class EnsembleResult(Result):
    """A row of ``shares`` is a draw, of ``participation`` and ``amplifying`` a species, and of ``top`` an
    instance.
    """

    draws: int
    sampler: str
    effective_draws: float
    converged: bool
    reactivity: Floats
    shares: pd.DataFrame
    motifs: pd.DataFrame
    participation: pd.DataFrame
    amplifying: pd.DataFrame
    peak: dict[str, Any] | None
    rests_on: list[dict[str, Any]]
    assumptions: dict[str, Any]
    top: pd.DataFrame
    null: pd.DataFrame | None
    _drawn: dict[str, Floats]

    @property
    def parameters(self) -> pd.DataFrame:
        """φ, γ, ψ and μ in a row for each draw and species. They are missing where they have no effect."""
        names = self.participation.index
        rows = {"draw": np.repeat(np.arange(self.draws), len(names)), "species": np.tile(names, self.draws)}
        return pd.DataFrame(rows | {name: values.ravel() for name, values in self._drawn.items()})

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_species = pd.DataFrame(
            {"participation": self.participation.stack(), "amplifying": self.amplifying.stack()}
        )
        tables = {
            "draws": flat(self.shares.add_prefix("share_").assign(reactivity=self.reactivity), "draw"),
            "motifs": flat(self.motifs, "motif"),
            "participation": by_species.rename_axis(["species", "motif"]).reset_index(),
            "top": flat(self.top),
            "parameters": self.parameters,
        }
        if self.null is not None:
            tables["null"] = flat(self.null, "quantity")
        return tables

    def _table(self) -> pd.DataFrame:
        return self.motifs.join(
            self.top.drop_duplicates("motif").set_index("motif")[["species", "frequency"]]
        )


@public()
def ensemble(
    source: Source,
    *,
    draws: int | None = None,
    sampler: str | None = None,
    error: float | None = None,
    null: int | None = None,
    parameters: Parameters | None = None,
    seed: int | None = None,
    weights: bool | None = None,
    norm: str | None = None,
    flip: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **reading: Unpack[Reading],
) -> EnsembleResult:
    """Find which motifs and species carry a web's reactivity, whatever its unknown parameters are.

    The sensitivities that nobody has measured are drawn from their ranges, and the stable draws are kept.
    A species' participation is the fraction of draws in which it is in the most reactive motif of a kind.
    Some motif leads even where all damp shocks, so ``amplifying`` counts only the draws in which it grows
    one.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, **reading
        As for ``analyze``.
    draws : int, optional
        The number of draws: the scenario's own, or 10,000.
    sampler : "auto", "rejection", "chain" or "unconditioned"
        "auto" is rejection where that works, and else a Markov chain on the same distribution.
    error : float, optional
        With measured rates, the standard deviation of the logarithm of each turnover and flow.
    null : int, optional
        Also test motif counts and reactivity against this many rewired webs (Milo et al. 2002).
    workers : int
        Processes to use. The result is the same.
    progress, out
        As for ``analyze``.

    Returns
    -------
    EnsembleResult
        ``draws``, ``sampler``, ``effective_draws``, ``converged``, the ``reactivity`` of each draw, and the
        tables ``shares``, ``motifs``, ``participation``, ``amplifying``, ``top`` and ``parameters``.
        ``peak`` has the ``size`` and ``time`` of the worst shock, ``rests_on`` the doubtful numbers that the
        result depends on, and ``assumptions`` the rates and overrides in force. With ``null``, that table has
        a row for each motif kind and one for reactivity: observed, median, low, high and p.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.ensemble("example:paper", draws=500)
    >>> sorted(found.participation["AC"].nlargest(3).index)
    ['12', '3', '8']

    References
    ----------
    Habermann, Fahimipour, Yeakel & Gross (2026), Functional motifs in foodwebs and networks. PNAS,
    doi:10.1073/pnas.2521927123.
    """
    scenario, notes = open_model(
        source,
        reading,
        parameters=parameters,
        seed=seed,
        weights=weights,
        flip=flip,
        norm=norm,
        error=error,
        state=False,
    )
    settings = scenario.ensemble.changed(**given(draws=draws, sampler=sampler))
    scenario = scenario.changed(ensemble=settings)
    found = run(finding_study(scenario, settings.draws, settings.sampler), workers, progress)
    chance = None if null is None else run(NullModelStudy.plan(scenario, null), workers, progress)
    system = system_of(scenario)
    finding = web_finding(system, found, scenario.motif)
    sentences = [headline.summary(finding), draw_words.rejections(found)]
    standings = None
    if chance is not None:
        rows = {**chance.motifs, "reactivity": chance.reactivity}
        standings = pd.DataFrame([vars(row) for row in rows.values()], index=list(rows))
        sentences.append(chance.sentence)
        notes.append(METHOD)
    if found.sampler == "unconditioned" != settings.sampler:
        notes.insert(
            0, f"{WARNING}No stable state was found within these ranges, so the draws are unconditioned."
        )
    if not found.converged:
        notes.insert(
            0, f"{WARNING}The chains have not converged. Ask for more draws before relying on these figures."
        )
    names = scenario.names
    top = [
        (key, [names[i] for i in x.members], x.frequency, x.low, x.high)
        for key in KEYS
        for x in found.leaders(key)
    ]
    summary = {"median_share": map(found.median_share, KEYS), "correlation": map(found.correlation, KEYS)}
    drawings = {
        "shares": Drawing(
            "Motifs' shares of reactivity", lambda: shares.shares(found, names, {}, scenario.motif)
        ),
        "web": Drawing("Where shocks start to grow", lambda: food_web(scenario, finding.colours)),
        "participation": Drawing("Participation", lambda: shares.participation_map(found, names)),
        "histograms": Drawing("Shares of every motif kind", lambda: shares.histograms(found, scenario.motif)),
    }
    if chance is not None:
        drawings["null"] = Drawing("Against rewired webs", lambda: what_if.against_chance(chance))
    return EnsembleResult(
        _title=scenario.title,
        _methods=[methods.web(system), methods.draws(found)],
        _drawings=drawings,
        _drawn=acting(system.space, system.space.at(found.states)),
        draws=len(found),
        sampler=found.sampler,
        effective_draws=found.effective_draws,
        converged=found.converged,
        reactivity=found.draws.reactivity,
        shares=pd.DataFrame({key: found.share_by_draw(key) for key in KEYS}),
        motifs=pd.DataFrame(
            {name: list(column) for name, column in summary.items()}, index=KEYS, dtype=float
        ),
        participation=pd.DataFrame({key: found.participation(key) for key in KEYS}, index=names),
        amplifying=pd.DataFrame({key: found.amplifying(key) for key in KEYS}, index=names),
        peak=_peak(finding),
        rests_on=_rests_on(finding),
        assumptions=finding.assumptions.plain(),
        top=pd.DataFrame(top, columns=["motif", "species", "frequency", "low", "high"]),
        null=standings,
        summary=" ".join(filter(None, sentences)),
        notes=notes,
    )._saved_in(out)


def _peak(finding: WebFinding) -> dict[str, Any] | None:
    if finding.peak is None:
        return None
    return {"size": finding.peak.size.plain(), "time": finding.peak.time.plain(), "draws": finding.peak.draws}


def _rests_on(finding: WebFinding) -> list[dict[str, Any]]:
    return [
        {
            "species": doubt.species,
            "why": doubt.why,
            "reactivity": {"as_given": doubt.as_given, "tenth": doubt.tenth, "ten_times": doubt.ten_times},
        }
        for doubt in finding.doubts
    ]

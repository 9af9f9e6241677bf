"""Motif shares and participation over many states."""

from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import Draws, draws_of, model_of
from motifdash.api.results import Result, about_model
from motifdash.api.sources import Folder, Progress, Sampling, Source
from motifdash.api.tables import flat, parameter_table
from motifdash.figures import comparisons, shares
from motifdash.figures.style import Drawing
from motifdash.figures.web import food_web
from motifdash.findings import draw_words, headline, methods, null_words
from motifdash.findings.account import Account
from motifdash.findings.shocks import where_shocks_grow
from motifdash.findings.web import WebFinding, web_finding, with_hot_spots
from motifdash.jobs.scripts import runner
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.null_model import NullModelStudy, NullTest


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class EnsembleResult(Result):
    """The draws of an ensemble.

    A row of ``shares`` is a draw, a row of ``participation`` or ``amplifying`` is a species, and a row of
    ``top`` is one instance of a motif.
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
    reactive: float
    blamed: dict[str, Any] | None
    hot_spots: list[dict[str, Any]]
    carriers: dict[str, float]
    holding_size: dict[str, float] | None
    other_norm: dict[str, Any] | None
    peak: dict[str, Any] | None
    rests_on: list[dict[str, Any]]
    assumptions: dict[str, Any]
    top: pd.DataFrame
    null: pd.DataFrame | None
    _scenario: Scenario
    _ensemble: Ensemble

    @property
    def parameters(self) -> pd.DataFrame:
        """φ, γ, ψ and μ in a row for each draw and species. They are missing where they have no effect."""
        return parameter_table(system_of(self._scenario), self._ensemble)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        by_species = pd.DataFrame(
            {"participation": self.participation.stack(), "amplifying": self.amplifying.stack()}
        )
        tables = {
            "draws": flat(self.shares.add_prefix("share_").assign(reactivity=self.reactivity), "draw"),
            "motifs": flat(self.motifs, "motif"),
            "participation": by_species.rename_axis(["species", "motif"]).reset_index(),
            "hot_spots": flat(
                pd.DataFrame(self.hot_spots, columns=["motif", "species", "reactivity", "frequency"])
            ),
            "carriers": pd.DataFrame(self.carriers.items(), columns=["species", "share"]),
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
    null: int | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Sampling],
) -> EnsembleResult:
    """Find which motifs and species carry a web's reactivity, whatever its unknown parameters are.

    The sensitivities that nobody has measured are drawn from their ranges, and the stable draws are kept.
    A species' participation is the fraction of draws in which it is in the most reactive motif of a kind.
    Some motif leads even where all damp shocks, so ``amplifying`` counts only the draws in which it grows
    one.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, and the options of ``read_web``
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
        ``reactive`` is the share of draws in which a shock can grow, and ``blamed`` the small group that
        holds most of that, if one does. ``hot_spots`` are that group and those behind it. ``carriers`` is
        each species' part in the fastest-growing shock, and ``holding_size`` how many it takes to hold 80% of
        the reactivity. ``other_norm`` gives ``reactive`` and ``blamed`` under the other norm. ``peak`` has
        the ``size`` and ``time`` of the worst shock, ``rests_on`` the doubtful numbers that the result
        depends on, and ``assumptions`` the rates and overrides in force. With ``null``, that table has a row
        for each motif kind and one for reactivity: observed, median, low, high and p.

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
    model = model_of(source, options)
    scenario = model.scenario
    if draws is None and not isinstance(source, Draws):
        draws = scenario.ensemble.draws
    run = runner(workers, progress)
    found = draws_of(source, model, draws, run, peaks=True)
    chance = None if null is None else run(NullModelStudy.plan(scenario, null))
    system = system_of(scenario)
    finding = with_hot_spots(web_finding(system, found, scenario.motif), system, found, run)
    against_chance = null_words.sentence(chance) if chance else ""
    account = Account(
        headline=[headline.summary(finding), draw_words.rejections(found), against_chance],
        warnings=draw_words.warnings(found, scenario.ensemble.sampler),
        notes=[null_words.METHOD] if chance else [],
        methods=[methods.draws(found)],
    )
    names = scenario.names
    motifs = {
        "median_share": [found.median_share(key) for key in KEYS],
        "correlation": [found.correlation(key) for key in KEYS],
    }
    return EnsembleResult(
        **about_model(
            account, model, _drawings(scenario, found, finding, chance), draws=len(found), null=null
        ),
        _scenario=scenario,
        _ensemble=found,
        draws=len(found),
        sampler=found.sampler,
        effective_draws=found.effective_draws,
        converged=found.converged,
        reactivity=found.leading.reactivity,
        shares=pd.DataFrame({key: found.share_by_draw(key) for key in KEYS}),
        motifs=pd.DataFrame(motifs, index=KEYS, dtype=float),
        participation=pd.DataFrame({key: found.participation(key) for key in KEYS}, index=names),
        amplifying=pd.DataFrame({key: found.amplifying(key) for key in KEYS}, index=names),
        **where_shocks_grow(finding),
        assumptions=finding.assumptions.plain(),
        top=_top(found, names),
        null=_standings(chance) if chance else None,
    )._saved_in(out)


def _drawings(
    scenario: Scenario, found: Ensemble, finding: WebFinding, chance: NullTest | None
) -> dict[str, Drawing]:
    names = scenario.names
    drawings = {
        "shares": Drawing(
            "Motifs' shares of reactivity", lambda: shares.shares(found, names, {}, scenario.motif)
        ),
        "web": Drawing("Where shocks start to grow", lambda: food_web(scenario, finding)),
        "participation": Drawing("Participation", lambda: shares.participation_map(found, names)),
        "histograms": Drawing("Shares of every motif kind", lambda: shares.histograms(found, scenario.motif)),
    }
    if chance:
        drawings["null"] = Drawing("Against rewired webs", lambda: comparisons.against_chance(chance))
    return drawings


def _top(found: Ensemble, names: tuple[str, ...]) -> pd.DataFrame:
    rows = [
        (key, [names[i] for i in leader.members], leader.frequency, leader.low, leader.high)
        for key in KEYS
        for leader in found.leaders(key)
    ]
    return pd.DataFrame(rows, columns=["motif", "species", "frequency", "low", "high"])


def _standings(chance: NullTest) -> pd.DataFrame:
    rows = {**chance.motifs, "reactivity": chance.reactivity}
    return pd.DataFrame([vars(row) for row in rows.values()], index=list(rows))

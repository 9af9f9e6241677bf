"""What holds for a web over its draws: the numbers, the assumptions in force, and the doubts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from motifdash.analyses.ensemble.hot_spot_study import HotSpotStudy, Looks
from motifdash.findings import draw_words
from motifdash.findings.doubts import Doubt, doubtful_numbers, doubts_of
from motifdash.findings.spread import Spread
from motifdash.models.generalized import shock_jacobian
from motifdash.models.peak import Peaks
from motifdash.models.spectrum import Stability
from motifdash.motifs.blame import MOST, Involvement, culprit_kind, involvement
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.hot_spots import Look
from motifdash.numerics import Floats, Ints
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy

VISIBLE = 1.05  # a shock that grows by less would be written as 1.0×
_SELDOM = 0.05  # of the draws: fewer reactive ones are too few to say who carries a shock


@dataclass(frozen=True, kw_only=True)
class Peak:
    """The worst shock in the first ``draws``.

    ``hit`` is who takes most of it, if that is mostly one species. ``visible`` is the share of the draws in
    which it grows by enough to be seen.
    """

    size: Spread
    time: Spread
    hit: str | None
    visible: float = 0
    draws: int


@dataclass(frozen=True, eq=False, kw_only=True)
class WebFinding:
    """``stable`` of ``tried`` plain draws were stable. With every parameter fixed there is one ``state``.

    ``drawn`` says which draws there are, and ``reactive`` is a share of them. ``chosen`` is the kind of motif
    that was asked about, and ``culprit`` the kind that holds most of the reactivity, if one does;
    ``best_share`` is the most that any holds. A ``preview`` rests on draws that need not be stable, in place
    of stable ones. ``looks`` come later than the rest, and ``doubtful`` says what is in doubt about each
    group, if anything.
    """

    names: tuple[str, ...]
    assumptions: Assumptions
    drawn: str
    stable: int
    tried: int
    state: Stability | None
    only_stable: bool
    preview: bool
    converged: bool
    has_links: bool
    reactive: float
    reactivity: Spread
    peak: Peak | None
    chosen: Involvement
    culprit: Involvement | None
    best_share: float
    doubts: tuple[Doubt, ...]
    looks: Looks | None = None
    doubtful: Mapping[int, str] = field(default_factory=dict)

    @property
    def never_stable(self) -> bool:
        """Whether stable draws were looked for in vain."""
        return not self.only_stable and not self.preview and self.tried > 0

    @property
    def hot_spots(self) -> list[Involvement]:
        """The blamed group, and those that are blamed once it is set aside and amplify by themselves."""
        if self.culprit is None or not self.culprit.group:
            return []
        behind = self.looks.behind if self.looks else []
        return [self.culprit, *(one.blamed for one in behind if one.blamed and one.blamed.reactivity > 0)]

    @property
    def hardly_grows(self) -> bool:
        """Whether the worst shock is too small for anyone to be blamed in a verdict."""
        return self.peak is not None and self.peak.size.median < VISIBLE and self.state in (None, "stable")

    @property
    def spread_out(self) -> Look | None:
        """Who carries the shock, where it can grow and yet no small group is to blame."""
        if self.culprit or self.looks is None or self.looks.first.reactive < _SELDOM:
            return None
        return self.looks.first

    @property
    def colours(self) -> Floats:
        """How often each species is to blame. All zero where no small group is."""
        return self.culprit.often if self.culprit else np.zeros(len(self.names))

    @property
    def shown(self) -> Floats:
        """What colours the graph: the chosen kind of motif or, where none is to blame, the carriers."""
        if self.spread_out:
            return self.spread_out.carriers
        return self.chosen.often if self.culprit else self.colours

    @property
    def is_red(self) -> bool:
        """Whether that is a matter of blame."""
        return self.culprit is self.chosen


def web_finding(system: System, found: Ensemble, motif: str, *, preview: bool = False) -> WebFinding:
    """``found`` is an ensemble of the system that kept its states.

    A ``preview`` stands in for stable draws.
    """

    def jacobians_of(draws: Ints) -> Floats:
        return shock_jacobian(system.space, found.kept_states[draws].astype(float))

    chosen = involvement(found, motif, jacobians_of)
    culprit = None
    if key := culprit_kind(found, motif):
        culprit = chosen if key == motif else involvement(found, key, jacobians_of)
    fixed = not system.space.varies.any()
    stable, tried = found.stable_of_tried
    only_stable = found.sampler != "unconditioned"
    return WebFinding(
        names=system.web.names,
        assumptions=Assumptions.of(system),
        drawn=draw_words.count(found),
        stable=stable,
        tried=tried,
        state=system.analysis.stability if fixed else None,
        only_stable=only_stable,
        preview=preview and not fixed,
        converged=found.converged,
        has_links=bool(system.scenario.links),
        reactive=1 - found.not_reactive / len(found),
        reactivity=Spread.of(found.leading.reactivity),
        peak=_peak(found.peaks, system.web.names) if found.peaks else None,
        chosen=chosen,
        culprit=culprit,
        best_share=max(found.median_share(key) or 0.0 for key in KEYS),
        doubts=doubts_of(system, found, culprit.group if culprit else ()),
        doubtful=doubtful_numbers(system),
    )


def with_hot_spots(
    finding: WebFinding, system: System, found: Ensemble, run: RunStudy, *, preview: bool = False
) -> WebFinding:
    blamed = finding.culprit.group if finding.culprit else ()
    looks = run(HotSpotStudy.of(system, found, finding.chosen.key, blamed, preview=preview))
    return replace(finding, looks=looks)


def _peak(found: Peaks, names: tuple[str, ...]) -> Peak:
    hits = np.bincount(found.hit[found.hit >= 0], minlength=len(names))
    return Peak(
        size=Spread.of(found.size),
        time=Spread.of(found.time),
        hit=names[hits.argmax()] if hits.max() > MOST * len(found.hit) else None,
        visible=float(np.mean(found.size >= VISIBLE)),
        draws=len(found.size),
    )

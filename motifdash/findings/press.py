"""Who gains and who loses under a press, how surely, how soon and why."""

import warnings
import zlib
from dataclasses import dataclass, replace

import numpy as np

from motifdash.findings.spread import Spread
from motifdash.memo import remembered
from motifdash.motifs.blame import MOST
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, Ints, cached_property
from motifdash.presses.first_order import first_order
from motifdash.presses.pressed import PressedWeb
from motifdash.presses.sensitivity import Sensitivity, sensitivities
from motifdash.presses.settling import pushes
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.system import System
from motifdash.studies.base import RunStudy
from motifdash.studies.pressing import PressStudy, Question

SURE = 0.8  # the share of draws that must agree on a sign for it to be stated
COLLAPSE = 0.1  # of the biomass before the press, as fisheries science has it (Worm et al. 2006)
_UNMOVED = 1e-6  # a smaller change is within the error of the end state
_EXPLAINED_NUMBERS = 150_000  # entries of the matrices from which causes are read: about 30 ms
_FEWEST_EXPLAINED = 3  # draws, the fewest whose median passes over an odd one
_PREVIEW_NUMBERS = 3_000_000  # entries of the matrices behind a preview: about a tenth of a second
_FEWEST_PREVIEWED = 20  # draws, so that a share of them still means something
_MOST_CAUSES = 5  # neighbours, so that the reason can be taken in at a glance
_MINOR_CAUSE = 0.05  # of the largest


@dataclass(frozen=True, kw_only=True)
class Cause:
    """Another species' median ``change``, and its ``push`` on the growth of the watched one.

    The push is per head, as a share of that one's turnover.
    """

    place: int
    role: str
    change: float
    push: float


@dataclass(frozen=True, eq=False, kw_only=True)
class PressFinding:
    """``changes`` in relative biomass has a row for each of the ``states`` that the answer rests on.

    ``draws`` of the ``ensemble`` were pressed, and ``settled`` is the share of them that came to rest, or
    ``None`` if that was not tried. Where the answer is not ``nonlinear`` it is first order, and has no
    ``half_time`` or ``course``. The course has the shape ``(times, species)``, and rests on the ``followed``
    draws. A ``preview`` stands in for a nonlinear answer that is still being computed.
    """

    system: System
    ensemble: Ensemble
    question: Question
    draws: int
    states: Floats
    changes: Floats
    nonlinear: bool = False
    preview: bool = False
    settled: float | None = None
    rows: Ints | None = None  # of the states that settled, among those that were pressed
    half_time: Floats | None = None
    times: Floats | None = None
    course: Spread | None = None
    followed: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        return self.system.web.names

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions.of(self.system)

    @cached_property
    def by_draw(self) -> Floats:
        """A draw that did not settle has NaN."""
        changes = np.full((self.draws, len(self.names)), np.nan)
        changes[slice(None) if self.rows is None else self.rows] = self._bounded
        return changes

    @property
    def _bounded(self) -> Floats:
        """With a size of press, no loss exceeds the whole biomass."""
        return self.changes if self.question.amount is None else np.maximum(self.changes, -1)

    @cached_property
    def response(self) -> Spread:
        return Spread.of(self._bounded)

    @cached_property
    def agreement(self) -> Floats:
        """The share of draws whose change has the sign of the median."""
        return np.asarray((np.sign(self.changes) == np.sign(self.response.median)).mean(axis=0))

    @cached_property
    def collapse(self) -> Floats | None:
        """The share of the settled draws in which each group ends below a tenth of its biomass."""
        return np.asarray((self.changes < COLLAPSE - 1).mean(axis=0)) if self.nonlinear else None

    @cached_property
    def most_affected(self) -> list[int]:
        """The other species by the size of their change, those whose sign is sure first."""
        median = self.response.median
        order = np.lexsort((-np.abs(median), self.agreement < SURE))
        return [int(i) for i in order if i not in self.question.targets and median[i]]

    @property
    def watched(self) -> int:
        """The species whose change is explained: the one asked about, or else the most affected."""
        if self.question.watch is not None:
            return self.question.watch
        return (self.most_affected or self.question.targets)[0]

    @cached_property
    def causes(self) -> list[Cause]:
        """The few neighbours whose changes explain that of the watched species, the strongest first."""
        return _causes(self, self.watched)

    @cached_property
    def worth_measuring(self) -> list[Sensitivity]:
        """The parameters that explain most of how the watched species' change differs between draws."""
        changes = self.changes[:, self.watched]
        return sensitivities(self.system.space, self.states, changes, self.ensemble.effective_draws)

    def columns(self) -> dict[str, Floats]:
        """The whole answer as a table, with a row for each species."""
        unknown = np.full(len(self.names), np.nan)
        return {
            **self.response._asdict(),
            "sign_agreement": self.agreement,
            "collapse": unknown if self.collapse is None else self.collapse,
            "half_time": unknown if self.half_time is None else self.half_time,
        }


def find_press(
    system: System, ensemble: Ensemble, question: Question, run: RunStudy, seconds: float = np.inf
) -> PressFinding:
    """Press as many of the ensemble's draws as fit in so many ``seconds``."""
    states = ensemble.kept_states[ensemble.evenly()]
    if question.is_linear:
        return _to_first_order(system, ensemble, question, states)
    study = PressStudy.asking(system, ensemble, question, seconds)
    found = run(study)
    if found is None:
        count = max(_PREVIEW_NUMBERS // ensemble.species**2, _FEWEST_PREVIEWED)
        return replace(_to_first_order(system, ensemble, question, states[:count]), preview=True)
    settled = np.isfinite(found["ends"][:, 0])
    if settled.mean() < MOST:  # the few draws that settle are no fair sample
        linear = _to_first_order(system, ensemble, question, study.states)
        return replace(linear, settled=float(settled.mean()))
    changes = found["ends"][settled] - 1
    changes[np.abs(changes) < _UNMOVED] = 0
    followed = np.isfinite(found["courses"]).all(axis=(1, 2))
    with warnings.catch_warnings():  # a species that moves in no draw has no half time
        warnings.simplefilter("ignore", RuntimeWarning)
        half_time = np.nanmedian(found["half_times"], axis=0)
    return PressFinding(
        system=system,
        ensemble=ensemble,
        question=question,
        draws=len(settled),
        states=study.states[settled],
        changes=changes,
        nonlinear=True,
        settled=float(settled.mean()),
        rows=np.flatnonzero(settled),
        half_time=half_time,
        times=study.times,
        course=Spread.of(found["courses"][followed].astype(float) - 1) if followed.any() else None,
        followed=int(followed.sum()),
    )


def _to_first_order(system: System, ensemble: Ensemble, question: Question, states: Floats) -> PressFinding:
    """The page asks for its preview again with each step of progress, so the changes are remembered."""
    changes = remembered(
        ("first order", system.scenario.digest(), zlib.crc32(states.tobytes()), question),
        lambda: first_order(system.space, states, question.press(system)),
        lambda changes: changes.nbytes,
    )
    return PressFinding(
        system=system, ensemble=ensemble, question=question, draws=len(states), states=states, changes=changes
    )


def _causes(finding: PressFinding, species: int) -> list[Cause]:
    system = finding.system
    count = max(_EXPLAINED_NUMBERS // len(finding.names) ** 2, _FEWEST_EXPLAINED)
    web = PressedWeb.of(system.space, finding.states[:count].astype(float), finding.question.press(system))
    changes = finding.changes[:count]
    if finding.nonlinear:
        by_draw = pushes(web, 1 + changes, species)
    else:
        slopes = web.change_and_slopes(np.ones(changes.shape))[1]
        by_draw = slopes[:, species] * changes
    push = np.median(by_draw, axis=0)
    push[species] = 0
    strongest = np.argsort(-np.abs(push), kind="stable")[:_MOST_CAUSES].tolist()
    return [
        Cause(place=i, role=_role(system, species, i), change=finding.response.median[i], push=float(push[i]))
        for i in strongest
        if abs(push[i]) > _MINOR_CAUSE * np.abs(push).max()
    ]


def _role(system: System, species: int, other: int) -> str:
    is_food = system.web.eats[species, other]
    eats_it = system.web.eats[other, species]
    if not system.space.rates.living[species] and not eats_it and system.space.rates.diet[species, other]:
        return "source"
    if is_food and eats_it:
        return "prey and predator"
    if is_food:
        return "prey"
    return "predator" if eats_it else "shares a predator"

"""Who gains and who loses under a plan, what is caught, how surely, how soon and why."""

import warnings
import zlib
from dataclasses import dataclass, replace

import numpy as np

from motifdash.analyses.press.study import PressStudy, Question, period_at
from motifdash.errors import MotifdashError
from motifdash.findings.spread import Spread
from motifdash.memo import remembered
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats, Ints, cached_property
from motifdash.presses import risk
from motifdash.presses.course import UNMOVED, Fate, pushes
from motifdash.presses.equations import equations_of, slopes
from motifdash.presses.first_order import first_order
from motifdash.presses.periods import Period
from motifdash.presses.sensitivity import Sensitivity, sensitivities
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.ecosim import as_in_ecosim
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Chunk, RunStudy
from motifdash.studies.ensembles import at_once

SURE = 0.8  # the share of draws that must agree on a sign for it to be stated
COLLAPSE = 0.1  # of the biomass before the press, as fisheries science has it (Worm et al. 2006)
LIVE_SECONDS = 4.5  # on the page, for one plan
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
    """``changes`` in relative biomass, at the question's horizon or in the end, has a row for each of the
    ``states``.

    They are the ``rows`` of the ``draws`` that were pressed for which there is an answer. A nonlinear one
    comes with its ``study`` and the ``arrays`` that it found; any other is first order. A ``preview`` stands
    in for a nonlinear answer that is still being computed.
    """

    system: System
    ensemble: Ensemble
    question: Question
    draws: int
    rows: Ints
    states: Floats
    changes: Floats
    study: PressStudy | None = None
    arrays: Chunk | None = None
    preview: bool = False

    @property
    def nonlinear(self) -> bool:
        return self.arrays is not None

    @property
    def names(self) -> tuple[str, ...]:
        return self.system.web.names

    @cached_property
    def targets(self) -> list[int]:
        return self.question.plan.species(self.system)

    @cached_property
    def period(self) -> Period:
        """The one in which the answer is read."""
        return period_at(self.question.plan.periods(self.system), self.question.horizon)

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions.of(self.system)

    @property
    def in_the_end(self) -> "PressFinding":
        """The same finding, read when all has settled."""
        if self.question.horizon is None or self.arrays is None:
            return self
        question = replace(self.question, horizon=None)
        return replace(self, question=question, changes=_changes(self.arrays["ends"][self.rows]))

    def share(self, fate: Fate) -> float | None:
        """The share of the draws that end so, or ``None`` if they were not followed."""
        return None if self.arrays is None else float(np.mean(self.arrays["fates"] == fate))

    @cached_property
    def bounded(self) -> Floats:
        """With a size of press, no loss exceeds the whole biomass."""
        return np.maximum(self.changes, -1) if self.question.sized else self.changes

    def by_draw(self, values: Floats) -> Floats:
        """Give values a row for each draw that was pressed. One without an answer has NaN."""
        filled = np.full((self.draws, *values.shape[1:]), np.nan)
        filled[self.rows] = values
        return filled

    @cached_property
    def response(self) -> Spread:
        return Spread.of(self.bounded)

    @cached_property
    def agreement(self) -> Floats:
        """The share of draws whose change has the sign of the median."""
        return np.asarray((np.sign(self.changes) == np.sign(self.response.median)).mean(axis=0))

    @cached_property
    def collapse(self) -> Floats | None:
        """The share of the draws in which each group is below a tenth of its biomass."""
        return np.asarray((self.changes < COLLAPSE - 1).mean(axis=0)) if self.nonlinear else None

    @property
    def lowest(self) -> Floats | None:
        """Each group's least biomass over the whole course, as a share of today's, by draw."""
        return None if self.arrays is None else self.arrays["lowest"][self.rows]

    def all_above(self, *, throughout: bool = False) -> float | None:
        """The share of draws in which every group ends above the floor, or stays there ``throughout``."""
        if self.arrays is None:
            return None
        counted = risk.at_stake(self.system.space, self.question.plan.periods(self.system)[-1])
        biomass = self.arrays["lowest" if throughout else "troughs"].copy()
        biomass[self.arrays["fates"] == Fate.UNKNOWN] = np.nan
        return float(np.mean(risk.worst_off(biomass, counted) >= self.question.floor))

    @cached_property
    def landings(self) -> Floats | None:
        """What each fleet lands in each draw, and then all, in the model's units."""
        return risk.landings(self.system.fishery, self.period, 1 + self.bounded) if len(self.fished) else None

    @cached_property
    def half_time(self) -> Floats | None:
        if self.arrays is None:
            return None
        with warnings.catch_warnings():  # a species that moves in no draw has no half time
            warnings.simplefilter("ignore", RuntimeWarning)
            return np.asarray(np.nanmedian(self.arrays["half_times"], axis=0))

    @cached_property
    def fished(self) -> Ints:
        """The species that have a catch to report."""
        return np.flatnonzero(self.system.fishery.catch) if self.question.sized else np.empty(0, int)

    def catches(self, biomass: Floats, effort: Floats) -> Floats:
        """Return the relative change in the catch of each ``fished`` species, and then in the total."""
        today = self.system.fishery.catch[self.fished]
        caught = (biomass * effort)[..., self.fished]
        total = np.round(caught @ today / today.sum(), 12)  # so that no change is exactly none
        return np.concatenate([caught, total[..., None]], axis=-1) - 1

    @cached_property
    def catch(self) -> Floats | None:
        """The ``catches`` of each draw."""
        return self.catches(1 + self.bounded, self.period.effort) if len(self.fished) else None

    @property
    def mean_catch(self) -> Floats | None:
        """Each draw's relative change in all that is caught up to the horizon."""
        if self.arrays is None or self.question.horizon is None or not len(self.fished):
            return None
        return self.arrays["mean_catch"][self.rows] - 1

    @cached_property
    def courses(self) -> Floats | None:
        """Relative biomasses at the study's times, for the first many draws."""
        if self.arrays is None:
            return None
        kept = self.arrays["courses"]
        return kept[self.rows[self.rows < len(kept)]]

    @cached_property
    def most_affected(self) -> list[int]:
        """The species that are not pressed by the size of their change, the living and the sure first."""
        median = self.response.median
        order = np.lexsort((-np.abs(median), self.agreement < SURE, ~self.system.space.rates.living))
        return [int(i) for i in order if i not in self.targets and median[i]]

    @property
    def watched(self) -> int:
        """The species whose change is explained: the one asked about, or else the most affected."""
        if self.question.watch is not None:
            return self.question.watch
        if len(self.targets) > 1 and self.period.free[self.targets].all():
            return int(np.abs(self.response.median * self.system.space.rates.living).argmax())
        return (self.most_affected or self.targets or [0])[0]

    @cached_property
    def causes(self) -> list[Cause]:
        """The few neighbours whose changes explain that of the watched species, the strongest first."""
        return _causes(self, self.watched)

    @cached_property
    def worth_measuring(self) -> list[Sensitivity]:
        """The parameters that explain most of how the watched species' change differs between draws."""
        changes = self.changes[:, self.watched]
        return sensitivities(self.system.space, self.states, changes, self.ensemble.effective_draws)

    @cached_property
    def at_ecosims_values(self) -> Floats | None:
        """The changes in the one state that Ecosim would take, where there is a budget and that is stable."""
        fixed = as_in_ecosim(self.system)
        if self.study is None or fixed is None:
            return None
        state = system_of(fixed).space.corner[None]
        study = PressStudy.of_states(fixed, state, changes=self.study.changes, horizon=self.question.horizon)
        return np.asarray(at_once(study)["read"][0] - 1)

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
    return find_plans(system, ensemble, [question], run, seconds)[0]


def find_plans(
    system: System, ensemble: Ensemble, questions: list[Question], run: RunStudy, seconds: float = np.inf
) -> list[PressFinding]:
    """The same for several plans, all on the same draws. Until all have their answer, all are previews."""
    states = ensemble.kept_states[ensemble.evenly()]
    if questions[0].is_linear:
        return [_to_first_order(system, ensemble, question, states) for question in questions]
    studies = [PressStudy.asking(system, ensemble, question, seconds) for question in questions]
    fewest = min((study.packed for study in studies), key=len)
    studies = [study.changed(packed=fewest) for study in studies]
    found = [run(study) for study in studies]
    if any(arrays is None for arrays in found):
        few = states[: max(_PREVIEW_NUMBERS // ensemble.species**2, _FEWEST_PREVIEWED)]
        return [replace(_to_first_order(system, ensemble, x, few), preview=True) for x in questions]
    return [_followed(system, ensemble, *each) for each in zip(questions, studies, found, strict=True)]


def _followed(
    system: System, ensemble: Ensemble, question: Question, study: PressStudy, arrays: Chunk
) -> PressFinding:
    rows = np.flatnonzero(arrays["fates"] != Fate.UNKNOWN)
    if not len(rows):
        raise MotifdashError(
            "The web changes too violently under this press to be followed in any draw. "
            "Ask for earlier times or a smaller press, or for first order."
        )
    return PressFinding(
        system=system,
        ensemble=ensemble,
        question=question,
        draws=len(study.states),
        rows=rows,
        states=study.states[rows],
        changes=_changes(arrays["read"][rows]),
        study=study,
        arrays=arrays,
    )


def _changes(biomass: Floats) -> Floats:
    return np.where(np.abs(biomass - 1) < UNMOVED, 0, biomass - 1)


def _to_first_order(system: System, ensemble: Ensemble, question: Question, states: Floats) -> PressFinding:
    """The page asks for its preview again with each step of progress, so the changes are remembered."""
    key = [change.digest() for change in question.plan.changes]
    changes = remembered(
        ("first order", system.scenario.digest(), zlib.crc32(states.tobytes()), *key, question.horizon),
        lambda: first_order(system.space, states, period_at(question.plan.periods(system), question.horizon)),
        lambda changes: changes.nbytes,
    )
    return PressFinding(
        system=system,
        ensemble=ensemble,
        question=question,
        draws=len(states),
        rows=np.arange(len(states)),
        states=states,
        changes=changes,
    )


def _causes(finding: PressFinding, species: int) -> list[Cause]:
    system = finding.system
    count = max(_EXPLAINED_NUMBERS // len(finding.names) ** 2, _FEWEST_EXPLAINED)
    webs = equations_of(system.space, finding.states[:count].astype(float), finding.period)
    by_draw = []
    for web, changes in zip(webs, finding.changes, strict=False):
        if finding.nonlinear:
            by_draw.append(pushes(web, 1 + changes, species))
        else:
            row = slopes(np.zeros(len(changes)), 0.0, *web.released())[species]
            by_draw.append(row / web.alpha[species] * changes)
    push = np.median(by_draw, axis=0)
    push[species] = 0
    strongest = np.argsort(-np.abs(push), kind="stable")[:_MOST_CAUSES].tolist()
    return [
        Cause(place=i, role=_role(system, species, i), change=finding.response.median[i], push=float(push[i]))
        for i in strongest
        if abs(push[i]) > _MINOR_CAUSE * np.abs(push).max()
    ]


def _role(system: System, species: int, other: int) -> str:
    if system.space.rates.before[species] == other:
        return "the life stage that it comes from"
    is_food = system.web.eats[species, other]
    eats_it = system.web.eats[other, species]
    if not system.space.rates.living[species] and not eats_it and system.space.rates.diet[species, other]:
        return "source"
    if is_food and eats_it:
        return "prey and predator"
    if is_food:
        return "prey"
    return "predator" if eats_it else "shares a predator"

"""What a lesson's step reads from: a scenario, and what is picked on the page beside it."""

from dataclasses import dataclass

from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.explanation.finding import Explanation, explanation
from motifdash.analyses.press import finding as press
from motifdash.analyses.press.study import Question
from motifdash.analyses.survey import finding as survey
from motifdash.analyses.sweep import finding as sweep
from motifdash.formats.names import find_species
from motifdash.motifs.blame import own_draws
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import cached_property
from motifdash.scenario.schema import Frozen, Scenario
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import RunStudy
from motifdash.studies.ensembles import colouring_study


class Picks(Frozen):
    """A ``group`` to explain, the design of a survey, and the ``variables`` of a built-in ``series``."""

    group: tuple[str, ...] = ()
    counted: tuple[str, ...] = ()
    every: float | None = None
    visits: int = survey.USUAL_VISITS
    counting_error: float = survey.USUAL_ERROR
    variation: float = survey.USUAL_VARIATION
    series: str = ""
    variables: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Situation:
    """Its studies are those of the page's panels, so that both show the same numbers.

    ``run`` returns whole results only.
    """

    scenario: Scenario
    picks: Picks
    run: RunStudy

    @cached_property
    def system(self) -> System:
        return system_of(self.scenario)

    @cached_property
    def draws(self) -> Ensemble:
        return self.run(colouring_study(self.scenario))

    def places(self, names: tuple[str, ...]) -> list[int]:
        return [find_species(self.scenario.names, name) for name in names]

    @cached_property
    def explained(self) -> Explanation:
        web = web_finding(self.system, self.draws, self.scenario.motif)
        own = self.draws.first(own_draws(self.draws.species))
        return explanation(self.system, own, web, self.places(self.picks.group))

    @cached_property
    def pressed(self) -> press.PressFinding | None:
        questions = Question.in_scenario(self.system, self.scenario.press)
        if not questions or self.draws.sampler == "unconditioned":
            return None
        return press.find_press(self.system, self.draws, questions[0], self.run, press.LIVE_SECONDS)

    @cached_property
    def swept(self) -> sweep.Sweep | None:
        asked = self.scenario.press
        if not asked.targets or self.draws.sampler == "unconditioned":
            return None
        change = sweep.lasting(asked.changes[0])
        sweep.check(self.system, change, ())
        return sweep.find_sweep(
            self.system, self.draws, change, (), asked.floor, self.run, sweep.LIVE_SECONDS
        )

    @cached_property
    def planned(self) -> survey.Programme:
        picks = self.picks
        design = survey.design_for(
            self.system,
            self.places(picks.counted),
            picks.every,
            picks.visits,
            picks.counting_error,
            picks.variation,
        )
        programme = survey.find_programme(self.system, self.draws, design, (), self.run)
        assert programme is not None, "the results are whole"
        return programme

"""What a lesson can read from a scenario."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from motifdash import limits
from motifdash.analyses.press.finding import find_press
from motifdash.analyses.press.study import Question
from motifdash.analyses.transect.sample_size import ERROR_IN_J, SampleSizeStudy
from motifdash.findings.pairing import probability_higher
from motifdash.inference.transect.experiment import Method
from motifdash.memo import remembered
from motifdash.models.response import envelope
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.localisation import stability_motifs
from motifdash.numerics import random_stream
from motifdash.sampling import samplers
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import System
from motifdash.studies.base import Study, run_here
from motifdash.studies.ensembles import at_once, colouring_study, first_draws


class Reading(NamedTuple):
    """``read`` returns ``None`` where the quantity is undefined."""

    label: str
    read: Callable[[System], float | None]
    format: str = ".3g"


def _of_motif(system: System, field: str) -> float | None:
    return getattr(system.analysis.motifs.get(system.scenario.motif), field, None)


def _stable_fraction(system: System) -> float:
    draws = int(np.clip(samplers.allowance(len(system.web), 0.3), 5, 1000))
    kept = samplers.rejection(system.space, draws, random_stream(system.scenario.seed, "lesson"), draws)
    return len(kept.states) / kept.tried


def _exclusions(system: System) -> int:
    return sum(
        x.route == "exclusion" for x in stability_motifs(system.analysis.jacobian, system.analysis.modes)
    )


def _error(method: Method, system: System) -> float | None:
    study = SampleSizeStudy.comparing(system.scenario, 1)
    if (
        method not in study.methods
        or study.seconds() > limits.LIVE_SECONDS
        or not study.transect.is_stable(0)
    ):
        return None
    error = float(_once(study).typical[-1, study.methods.index(method), ERROR_IN_J])
    return error if np.isfinite(error) else None


def _draws(scenario: Scenario) -> Ensemble:
    return at_once(first_draws(colouring_study(scenario)))


def _once(study: Study) -> Any:
    return remembered(study.digest(), lambda: run_here(study))


def _watched(system: System, column: str) -> float | None:
    """Read the response of the watched species to the scenario's press, as the page gives it."""
    press = system.scenario.press
    questions = Question.in_scenario(system, press)
    found = _draws(system.scenario)
    if not questions or questions[0].watch is None or found.sampler == "unconditioned":
        return None
    finding = find_press(system, found, questions[0], _once, seconds=1)
    return float(finding.columns()[column][questions[0].watch])


def _reactivity_higher(system: System) -> float | None:
    if (baseline := system.scenario.baseline) is None:
        return None
    return probability_higher(*(_draws(x).leading.reactivity for x in (baseline, system.scenario)))


READINGS = {
    "pressed": Reading("Species pressed", lambda x: len(x.scenario.press.targets), "d"),
    "response": Reading("Change of the watched species", partial(_watched, column="median"), "+.1%"),
    "agreement": Reading("Draws that agree on its sign", partial(_watched, column="sign_agreement"), ".0%"),
    "reactivity_higher": Reading("Chance that reactivity is above the baseline's", _reactivity_higher, ".0%"),
    "species": Reading("Species", lambda x: len(x.web), "d"),
    "links": Reading("Links", lambda x: len(x.scenario.links), "d"),
    "patches": Reading("Patches", lambda x: x.scenario.patches.count, "d"),
    "samples": Reading("Samples", lambda x: x.scenario.transect.samples, ",d"),
    "leading": Reading("Leading eigenvalue", lambda x: round(x.analysis.leading.real, 9) + 0.0),
    "frequency": Reading("Its frequency", lambda x: round(abs(x.analysis.leading.imag), 6)),
    "patchiness": Reading("Its patchiness (κ)", lambda x: float(x.analysis.spectrum[1][0])),
    "return_time": Reading(
        "Return time", lambda x: -1 / x.analysis.leading.real if x.analysis.stability == "stable" else None
    ),
    "reactivity": Reading("Reactivity", lambda x: x.analysis.reactivity),
    "peak": Reading(
        "Peak amplification",
        lambda x: (
            envelope(x.analysis.shock_jacobian, logarithmic=x.space.is_stiff).peak
            if x.analysis.stability == "stable"
            else None
        ),
    ),
    "motif_reactivity": Reading("Reactivity of the leading motif", partial(_of_motif, field="reactivity")),
    "share": Reading("Its share", partial(_of_motif, field="share"), ".0%"),
    "exclusions": Reading("Exclusion motifs", _exclusions, "d"),
    "stable_fraction": Reading("Random draws that are stable", _stable_fraction, ".1%"),
    "likelihood_error": Reading("Error in J, likelihood", partial(_error, "likelihood"), ".1%"),
    "closed_form_error": Reading("Error in J, closed form", partial(_error, "closed-form"), ".1%"),
}

"""What a lesson can read. A reading is ``None`` where its quantity is undefined."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from motifdash import limits
from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.transect.sample_size import ERROR_IN_J, SampleSizeStudy
from motifdash.findings.pairing import probability_higher
from motifdash.formats.series.examples import example_series
from motifdash.formats.series.reader import read_series
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.transect.experiment import Method
from motifdash.lessons.situation import Situation
from motifdash.models.response import envelope
from motifdash.motifs.localisation import stability_motifs
from motifdash.numerics import random_stream
from motifdash.sampling import samplers
from motifdash.studies.ensembles import colouring_study


class Reading(NamedTuple):
    """One that is ``of_draws`` is about many states of the web, and not the current one."""

    label: str
    read: Callable[[Situation], float | None]
    format: str = ".3g"
    of_draws: bool = False

    def shown(self, value: float | None) -> str:
        return "–" if value is None else format(value, self.format).replace("-", "−")


def _of_motif(now: Situation, field: str) -> float | None:
    return getattr(now.system.analysis.motifs.get(now.scenario.motif), field, None)


def _return_time(now: Situation) -> float | None:
    state = now.system.analysis
    return -1 / state.leading.real if state.stability == "stable" else None


def _peak(now: Situation) -> float | None:
    state = now.system.analysis
    if state.stability != "stable":
        return None
    return envelope(state.shock_jacobian, logarithmic=now.system.space.is_stiff).peak


def _stable_fraction(now: Situation) -> float:
    draws = int(np.clip(samplers.allowance(len(now.system.web), 0.3), 5, 1000))
    kept = samplers.rejection(now.system.space, draws, random_stream(now.scenario.seed, "lesson"), draws)
    return len(kept.states) / kept.tried


def _exclusions(now: Situation) -> int:
    state = now.system.analysis
    return sum(motif.route == "exclusion" for motif in stability_motifs(state.jacobian, state.modes))


def _error(method: Method, now: Situation) -> float | None:
    study = SampleSizeStudy.comparing(now.scenario, 1)
    if (
        method not in study.methods
        or study.seconds() > limits.LIVE_SECONDS
        or not study.transect.is_stable(0)
    ):
        return None
    error = float(now.run(study).typical[-1, study.methods.index(method), ERROR_IN_J])
    return error if np.isfinite(error) else None


def _watched(now: Situation, column: str) -> float | None:
    if now.pressed is None or now.pressed.question.watch is None:
        return None
    return float(now.pressed.columns()[column][now.pressed.question.watch])


def _landings(now: Situation) -> float | None:
    if now.pressed is None or now.pressed.landings is None:
        return None
    today = now.system.fishery.landings.sum()
    return float(np.median(now.pressed.landings[:, -1]) / today - 1) if today else None


def _reactivity_higher(now: Situation) -> float | None:
    if now.scenario.baseline is None:
        return None
    before = now.run(colouring_study(now.scenario.baseline))
    return probability_higher(before.leading.reactivity, now.draws.leading.reactivity)


def _cycle(now: Situation) -> float | None:
    if not now.picks.series:
        return None
    file = read_series(example_series(now.picks.series).as_file())
    series = file.prepared(now.picks.variables or None, None, None, "half-minimum")
    free = np.ones((len(series.names),) * 2, bool)
    return now.run(FitStudy.asked(series, free, ModelOptions(), None, now.scenario.seed)).cycle_period


_OF_ONE_STATE = {
    "species": Reading("Species", lambda now: len(now.scenario.species), "d"),
    "links": Reading("Links", lambda now: len(now.scenario.links), "d"),
    "patches": Reading("Patches", lambda now: now.scenario.patches.count, "d"),
    "samples": Reading("Samples", lambda now: now.scenario.transect.samples, ",d"),
    "leading": Reading("Leading eigenvalue", lambda now: round(now.system.analysis.leading.real, 9) + 0.0),
    "frequency": Reading("Its frequency", lambda now: round(abs(now.system.analysis.leading.imag), 6)),
    "patchiness": Reading("Its patchiness (κ)", lambda now: float(now.system.analysis.spectrum[1][0])),
    "return_time": Reading("Return time", _return_time),
    "reactivity": Reading("Reactivity", lambda now: now.system.analysis.reactivity),
    "peak": Reading("Peak amplification", _peak),
    "motif_reactivity": Reading("Reactivity of the leading motif", partial(_of_motif, field="reactivity")),
    "share": Reading("Its share", partial(_of_motif, field="share"), ".0%"),
    "exclusions": Reading("Exclusion motifs", _exclusions, "d"),
    "likelihood_error": Reading("Error in J, likelihood", partial(_error, "likelihood"), ".1%"),
    "closed_form_error": Reading("Error in J, closed form", partial(_error, "closed-form"), ".1%"),
    "cycle": Reading("Period of the fitted cycle", _cycle, ".2g"),
}
_OF_DRAWS = {
    "stable_fraction": Reading("Random draws that are stable", _stable_fraction, ".1%"),
    "typical_reactivity": Reading(
        "Typical reactivity", lambda now: float(np.median(now.draws.leading.reactivity)), ".2g"
    ),
    "reactivity_higher": Reading("Chance that reactivity is above the baseline's", _reactivity_higher, ".0%"),
    "group_reactivity": Reading("The group's own reactivity", lambda now: now.explained.group.median, ".2g"),
    "group_size": Reading("Species in the group", lambda now: len(now.explained.names), "d"),
    "pressed": Reading("Species pressed", lambda now: len(now.scenario.press.targets), "d"),
    "amount": Reading("Size of the press", lambda now: now.scenario.press.amount, "+.0%"),
    "response": Reading("Change of the watched species", partial(_watched, column="median"), "+.1%"),
    "agreement": Reading("Draws that agree on its sign", partial(_watched, column="sign_agreement"), ".0%"),
    "landings": Reading("Change in landings", _landings, "+.0%"),
    "floor": Reading("Floor", lambda now: now.scenario.press.floor, ".0%"),
    "all_above": Reading(
        "Chance that all stay above the floor",
        lambda now: now.pressed.all_above() if now.pressed else None,
        ".0%",
    ),
    "safe_up_to": Reading(
        "Largest safe change", lambda now: now.swept.safe_up_to if now.swept else None, "+.0%"
    ),
    "visits": Reading("Visits", lambda now: now.picks.visits, ",d"),
    "counting_error": Reading("Counting error", lambda now: now.picks.counting_error),
    "power": Reading("Chance of a warning", lambda now: now.planned.power, ".0%"),
    "false_alarms": Reading("False alarms", lambda now: now.planned.false_alarms, ".0%"),
}
READINGS = _OF_ONE_STATE | {name: reading._replace(of_draws=True) for name, reading in _OF_DRAWS.items()}

"""What a lesson can read from a scenario."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from motifdash import limits
from motifdash.inference.experiment import Method
from motifdash.memo import remembered
from motifdash.models.response import envelope
from motifdash.motifs import samplers
from motifdash.motifs.localisation import stability_motifs
from motifdash.numerics import random_stream
from motifdash.scenario.system import System
from motifdash.studies.base import run_here
from motifdash.studies.demand import DemandStudy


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
    study = DemandStudy.comparing(system.scenario, 1)
    if (
        method not in study.methods
        or study.seconds() > limits.LIVE_SECONDS
        or not study.transect.is_stable(0)
    ):
        return None
    error = float(
        remembered(study.digest(), lambda: run_here(study).typical[-1, :, 2])[study.methods.index(method)]
    )
    return error if np.isfinite(error) else None


READINGS = {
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
        lambda x: envelope(x.analysis.jacobian).peak if x.analysis.stability == "stable" else None,
    ),
    "motif_reactivity": Reading("Reactivity of the leading motif", partial(_of_motif, field="reactivity")),
    "share": Reading("Its share", partial(_of_motif, field="share"), ".0%"),
    "exclusions": Reading("Exclusion motifs", _exclusions, "d"),
    "stable_fraction": Reading("Random draws that are stable", _stable_fraction, ".1%"),
    "likelihood_error": Reading("Error in J, likelihood", partial(_error, "likelihood"), ".1%"),
    "closed_form_error": Reading("Error in J, closed form", partial(_error, "closed-form"), ".1%"),
}

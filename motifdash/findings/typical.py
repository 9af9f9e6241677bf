"""A typical example: the kind of motif and the state that a freshly opened web is shown with."""

import numpy as np

from motifdash.errors import InvalidWeb
from motifdash.models.parameters import SAMPLED, ParameterSpace
from motifdash.motifs.blame import culprit_kind
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble, Leading, measure
from motifdash.numerics import Floats, random_stream
from motifdash.sampling.samplers import stable_states, unconditioned
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.ensembles import at_once, colouring_study, first_draws

_CANDIDATES = 4  # draws that are tried, since rounding or calming one can spoil it
_DIGITS = 4  # of each quantile, which keeps links short
# Which draw ``typical`` picks for the paper's web. Finding it takes an ensemble, which
# the page's first answer must not wait for. A test holds the two together.
_OPENING_DRAW = 393


def typical(scenario: Scenario, *, keep_motif: bool = False) -> Scenario:
    """Choose a kind of motif that holds the reactivity, and a stable draw that the headline describes.

    That draw has the commonest leading motif, and a reactivity and a share near their medians.
    """
    try:
        system = system_of(scenario)
        found = at_once(first_draws(colouring_study(scenario)))
    except InvalidWeb:
        return scenario  # a half-built web has no state to draw, and the page says what it lacks
    key = culprit_kind(found, scenario.motif) or scenario.motif
    if not keep_motif:
        scenario = scenario.changed(motif=key)
    if not system.space.varies[: len(SAMPLED)].any():
        return scenario
    best = np.argsort(_oddness(found, found.leading, key), kind="stable")[:_CANDIDATES]
    calmed = [
        _made_stable(system.space, found.kept_states[draw], found.leading.members[draw, KEYS.index(key)])
        for draw in best
    ]
    states = np.array([state for state in calmed if state is not None])
    if not len(states):
        return edits.draw_state(scenario)
    oddness = _oddness(found, measure(system.space, states, system.finder, [key]), key)
    return edits.with_state(scenario, states[oddness.argmin()])


def opening_scenario() -> Scenario:
    """The paper's web in its typical state, as a first visitor sees it."""
    paper = example("paper")
    stream = random_stream(paper.seed, "rejection", 0)
    drawn = unconditioned(system_of(paper).space, _OPENING_DRAW + 1, stream)
    return edits.with_state(paper, drawn[-1].round(_DIGITS))


def _oddness(found: Ensemble, draws: Leading, key: str) -> Floats:
    """Score draws by their distance from the ensemble's middle, in shares of its draws."""
    column = KEYS.index(key)

    def off_centre(values: Floats, all_values: Floats) -> Floats:
        return np.abs(np.searchsorted(np.sort(all_values), values) / len(all_values) - 0.5)

    oddness = 2 * off_centre(draws.reactivity, found.leading.reactivity)
    for leader in found.leaders(key, 1):
        oddness += off_centre(draws.values[:, column], found.leading.values[:, column])
        oddness += (draws.members[:, column, : len(leader.members)] != leader.members).any(axis=1)
    return oddness


def _made_stable(space: ParameterSpace, draw: Floats, motif: np.ndarray) -> Floats | None:
    """Return the draw or, if it is not stable, one in which all but its motif limit themselves more."""
    state = draw[: len(SAMPLED)].astype(float)
    corner = space.corner[: len(SAMPLED)]
    in_motif = np.isin(np.arange(len(space.web)), motif)
    for reach in (1.0, 0.7, 0.5, 0.3, 0.1):
        calmed = np.where(in_motif, state, corner + reach * (state - corner)).round(_DIGITS)
        if stable_states(space, calmed[None])[0]:
            return calmed
    return None

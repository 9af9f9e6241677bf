"""Whether a finding rests on one doubtful number.

A biomass is doubtful if it was guessed, belongs to a non-living pool, is a mere trace, or gives a consumer
an absurd turnover. Those of the groups that carry the reactivity are taken ten times smaller and larger.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from motifdash.budgets.ecopath import POOL_TURNOVER
from motifdash.errors import InvalidInput
from motifdash.findings.number_words import decimals
from motifdash.models.generalized import shock_jacobian
from motifdash.models.parameters import SAMPLED, ParameterSpace
from motifdash.models.spectrum import reactivity, symmetric_part
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Bools, Floats
from motifdash.scenario import edits
from motifdash.scenario.system import System

_FACTOR = 10.0  # how far off a guess, a pool or a trace biomass commonly is
_TOO_FAST = 10  # times the fastest producer's turnover, which no consumer that lives on producers reaches
_FEWEST_CONSUMERS = 5  # in a web of fewer, a tenfold gap between two is usual
_TRACE = 1e-6  # of all living biomass: below what a survey can weigh
_CARRIES = 0.1  # of the fastest-growing shock, or of its growth
_MATTERS = 0.25  # a relative change in reactivity that would alter how a reader quotes it
_TESTED_NUMBERS = 150_000  # entries of all the matrices tested: all draws of a small web, nine at 130 species
_WEIGHED_DRAWS = 20  # enough to see who carries the shock
_MOST_TESTED = 6  # groups, heaviest first
POOL_DOUBT = "how much of a non-living pool is in play is hard to measure"


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """The median reactivity as given, and with a tenth and ten times this group's biomass.

    Either that ``moves`` the reactivity by much, or it makes another predator and prey lead.
    """

    place: int
    species: str
    why: str
    as_given: float
    tenth: float
    ten_times: float
    moves: bool


def doubts_of(system: System, found: Ensemble, blamed: tuple[int, ...]) -> tuple[Doubt, ...]:
    """Return the doubtful numbers that the reactivity rests on, or the ``blamed`` group."""
    reasons = doubtful_numbers(system)
    if not reasons or found.states is None or found.not_reactive == len(found):
        return ()
    states = found.states[_fair_sample(found)].astype(float)
    given = shock_jacobian(system.space, states)
    as_given, pair = _outcome(system, given)
    doubts = []
    for place in _worth_testing(
        system, given[:: math.ceil(len(given) / _WEIGHED_DRAWS)], pair, list(reasons)
    ):
        trials = [
            _outcome(system, shock_jacobian(_with_biomass(system, place, factor), states))
            for factor in (1 / _FACTOR, _FACTOR)
        ]
        moves = any(abs(value - as_given) > _MATTERS * abs(as_given) for value, _ in trials)
        if moves or (blamed and any(other != pair for _, other in trials)):
            doubts.append(
                Doubt(
                    place=place,
                    species=system.web.names[place],
                    why=reasons[place],
                    as_given=as_given,
                    tenth=trials[0][0],
                    ten_times=trials[1][0],
                    moves=moves,
                )
            )
    return tuple(
        sorted(doubts, key=lambda doubt: (doubt.place not in blamed, -abs(doubt.tenth - doubt.ten_times)))
    )


def doubtful_numbers(system: System) -> dict[int, str]:
    """Say why each doubtful group is doubtful."""
    if system.budget is None or system.budget.flows is None:
        return {}
    rates = system.budget.rates
    biomass = system.biomass
    producers = rates.living & ~system.web.consumers & system.space.linked
    fastest = rates.alpha[producers].max() if producers.any() else np.inf
    consumers = system.web.consumers & rates.living
    next_fastest = np.sort(rates.alpha[consumers])[-2] if consumers.sum() >= _FEWEST_CONSUMERS else np.inf
    share = biomass / biomass[rates.living].sum()
    reasons = {}
    for place, origin in enumerate(system.origins("alpha")):
        if not system.space.linked[place] or (origin == "pinned" and system.space.shock_weights is None):
            continue
        if system.budget.ledger.guessed("biomass")[place]:
            reasons[place] = "its biomass is a guess"
        elif origin == "guessed":
            reasons[place] = "its turnover is a guess"
        elif origin == "default":
            reasons[place] = f"its P/B of {POOL_TURNOVER:g} is Rpath's default"
        elif not rates.living[place]:
            reasons[place] = POOL_DOUBT
        elif share[place] < _TRACE:
            reasons[place] = f"it has a trace biomass, and a turnover of {decimals(rates.alpha[place])}"
        elif system.web.consumers[place] and rates.alpha[place] > _TOO_FAST * fastest:
            reasons[place] = (
                f"its turnover of {decimals(rates.alpha[place])} is over {_TOO_FAST} times any producer's"
            )
        elif consumers[place] and rates.alpha[place] > _TOO_FAST * next_fastest:
            reasons[place] = (
                f"its turnover of {decimals(rates.alpha[place])} is over {_TOO_FAST} times any other "
                "consumer's"
            )
    return reasons


def _fair_sample(found: Ensemble) -> np.ndarray:
    """Draws from all ranks of reactivity. Those near the median alone need not stay so after a change."""
    count = int(np.clip(_TESTED_NUMBERS // found.species**2, 1, len(found)))
    ranks = (np.arange(count) + 0.5) / count * len(found)
    return np.argsort(found.leading.reactivity, kind="stable")[ranks.astype(int)]


def _outcome(system: System, jacobians: Floats) -> tuple[float, tuple[int, ...]]:
    """Return the median reactivity, and the predator and prey that lead most often."""
    members = system.finder.most_reactive(symmetric_part(jacobians), [MOTIFS["PP"]])[1][:, 0, :2]
    pair = Counter(map(tuple, members.tolist())).most_common(1)[0][0]
    return float(np.median(reactivity(jacobians))), pair


def _worth_testing(
    system: System, jacobians: Floats, pair: tuple[int, ...], doubtful: list[int]
) -> list[int]:
    """Keep the groups that carry the reactivity: with v its shock, the terms ``v_i (J v)_i`` add up to it.

    A guess that sets flows is tested wherever it is, since it reaches the carriers through their diets.
    """
    values, vectors = np.linalg.eigh(symmetric_part(jacobians))
    shock = vectors[..., -1]
    growth = shock * (jacobians @ shock[..., None])[..., 0] / np.where(values[:, -1:], values[:, -1:], np.inf)
    weight = np.percentile(np.maximum(shock**2, growth), 75, axis=0)
    carries = (weight >= _CARRIES) | np.isin(np.arange(len(weight)), pair) | _sets_flows(system)
    nearness = weight + weight @ system.space.rates.diet
    return sorted((i for i in doubtful if carries[i]), key=lambda i: -nearness[i])[:_MOST_TESTED]


def _sets_flows(system: System) -> Bools:
    """Return the guessed biomasses from which flows were worked out."""
    assert system.budget is not None
    return system.budget.ledger.guessed("biomass") & (system.budget.kind != "network")


def _with_biomass(system: System, place: int, factor: float) -> ParameterSpace:
    """Return the model as if that biomass had been typed. Where the flows stay, only its α changes."""
    species = system.scenario.species[place]
    space = system.space
    assert system.budget is not None
    if species.living and system.budget.kind != "network":
        try:
            edited = edits.measure(system.scenario, species.id, "biomass", factor * system.biomass[place])
            rebalanced = System(edited).space
        except InvalidInput:  # no budget has that biomass
            return space
        if rebalanced.varies[len(SAMPLED) :].shape == space.varies[len(SAMPLED) :].shape:
            return rebalanced
    scale = np.where(np.arange(len(space.web)) == place, factor, 1.0)
    alpha = space.alpha if "alpha" in species.pins else space.alpha / scale
    weights = None if space.shock_weights is None else space.shock_weights * np.sqrt(scale)
    return replace(space, rates=replace(space.rates, alpha=alpha), shock_weights=weights)

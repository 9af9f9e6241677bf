"""Changes to a scenario. Each returns a new, validated one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from motifdash import limits
from motifdash.budgets.measurements import NEVER_ZERO, QUANTITIES
from motifdash.errors import InvalidInput, InvalidWeb
from motifdash.models.parameters import STABLE_CORNER
from motifdash.numerics import Floats, random_stream
from motifdash.sampling.samplers import stable_state, stable_states
from motifdash.scenario.measured import basis, drawn_web, levels_of, measurements_of
from motifdash.scenario.schema import BudgetSettings, Scenario, Species
from motifdash.scenario.system import System
from motifdash.webs.foodweb import distinct_names
from motifdash.webs.layout import trophic_layout
from motifdash.webs.niche import niche_web

Link = tuple[int, int, float]


def build(names: Sequence[str], links: Iterable[Link], **settings: Any) -> Scenario:
    """Make a laid-out scenario from ``(predator, prey, weight)``. A self-link marks a cannibal."""
    links = list(links)
    limits.check_web(len(names), len(links))
    cannibals = {a for a, b, _ in links if a == b}
    names = distinct_names(name[: limits.NAME_LENGTH - 8] for name in names)
    species = [{"id": i, "name": name, "cannibal": i in cannibals} for i, name in enumerate(names)]
    return tidy(Scenario.parse({"species": species, "links": [x for x in links if x[0] != x[1]], **settings}))


def sample_niche(species: int, connectance: float, seed: int, tolerance: float | None = None) -> Scenario:
    """Draw a niche-model web. Its note gives the realised connectance."""
    Scenario.parse({"seed": seed})
    web = niche_web(species, connectance, random_stream(seed, "web"), tolerance)
    note = f"Niche model: connectance {connectance:g} asked for, {web.connectance:.3f} realised; seed {seed}."
    links = [(int(a), int(b), 1.0) for a, b in np.argwhere(web.eats)]
    return build(web.names, links, title=f"Niche web of {species} species", note=note, seed=seed)


def tidy(scenario: Scenario) -> Scenario:
    try:
        levels = levels_of(scenario)
    except InvalidWeb:
        levels = None
    places = trophic_layout(drawn_web(scenario), levels).tolist()
    moved = [one.changed(x=x, y=y) for one, (x, y) in zip(scenario.species, places, strict=True)]
    return scenario.changed(species=moved)


def draw_state(scenario: Scenario, seed: int | None = None) -> Scenario:
    """Make a stable draw the current state; if there is none, the most self-regulated state in the ranges."""
    scenario = scenario if seed is None else scenario.changed(seed=seed)
    try:
        space = replace(System(scenario).space, error=0)
    except InvalidWeb:
        return scenario  # a half-built web has no state to draw, and the page says what it lacks
    rng = random_stream(scenario.seed, "state")
    chosen = np.outer(STABLE_CORNER, np.ones(len(space.web)))
    for _ in range(5):
        state = stable_state(space, rng)
        if state is None:
            break
        if stable_states(space, state.round(4)[None])[0]:  # rounded, to keep links short
            chosen = state.round(4)
            break
    return with_state(scenario, chosen)


def with_state(scenario: Scenario, state: Floats) -> Scenario:
    """Make these quantiles of φ, γ, ψ and μ, shape ``(4, species)``, the example state."""
    drawn = [one.changed(quantiles=q) for one, q in zip(scenario.species, state.T.tolist(), strict=True)]
    return scenario.changed(species=drawn)


def find(scenario: Scenario, identity: int) -> Species:
    for species in scenario.species:
        if species.id == identity:
            return species
    raise InvalidInput("That species is no longer in the web. Select another.")


def add_species(scenario: Scenario, x: float, y: float, name: str | None = None) -> Scenario:
    identity = max((species.id for species in scenario.species), default=-1) + 1
    spare = (f"Species {n}" for n in count(len(scenario.species) + 1))
    name = next(name for name in spare if name not in scenario.names) if name is None else name
    added = Species.parse({"id": identity, "name": _free_name(scenario, name), "x": x, "y": y})
    return _rewired(scenario, species=(*scenario.species, added))


def change_species(scenario: Scenario, identity: int, **changes: Any) -> Scenario:
    old = find(scenario, identity)
    if changes.get("name", old.name) != old.name:
        changes["name"] = _free_name(scenario, changes["name"], old.name)
    new = old.changed(**changes)
    press = scenario.press.renamed({old.name: new.name})
    return scenario.changed(species=[new if one is old else one for one in scenario.species], press=press)


def pin(scenario: Scenario, identity: int, parameter: str, value: float | None) -> Scenario:
    """Fix one parameter of one species, or with ``None`` release it."""
    pins = {**find(scenario, identity).pins, parameter: value}
    return change_species(scenario, identity, pins={k: v for k, v in pins.items() if v is not None})


def measure(scenario: Scenario, identity: int, fact: str, value: float | None) -> Scenario:
    """Correct one measurement of one species, or with ``None`` leave it to be derived or guessed."""
    species = find(scenario, identity)
    if value == 0 and fact in NEVER_ZERO:
        raise InvalidInput(
            f"The {QUANTITIES[fact].lower()} of {species.name} cannot be 0. Type a value above 0, clear it "
            "to have it worked out, or delete the species."
        )
    facts = {**species.measured, fact: value}
    kept = {name: number for name, number in facts.items() if number is not None}
    changed = change_species(scenario, identity, measured=kept)
    return changed.changed(budget=_edited(scenario, scenario.budget))


def _edited(scenario: Scenario, budget: BudgetSettings) -> BudgetSettings:
    """What the measurements said about their units is kept, so that an edit is not taken for a new unit."""
    return budget.changed(edited=True, biomass_unit=measurements_of(scenario).biomass_unit)


def remove(
    scenario: Scenario, species: Collection[int] = (), links: Collection[tuple[int, int]] = ()
) -> Scenario:
    kept = [x for x in scenario.links if x[:2] not in links and x[0] not in species and x[1] not in species]
    supply = [flow for flow in scenario.budget.supply if flow[0] not in species and flow[1] not in species]
    unfed = {link[0] for link in scenario.links} - {link[0] for link in kept}
    left = [
        one.changed(eater=True) if one.id in unfed else one
        for one in scenario.species
        if one.id not in species
    ]
    press = scenario.press.renamed({one.name: None for one in scenario.species if one.id in species})
    budget = scenario.budget.changed(supply=supply)
    among = scenario.among.changed(
        picked=[one for one in scenario.among.picked if one not in species],
        aside=[one for one in scenario.among.aside if one not in species],
    )
    return _rewired(scenario, species=left, links=kept, budget=budget, press=press, among=among)


def link(scenario: Scenario, predator: int, prey: int, weight: float | None = None) -> Scenario:
    """Add a link, or change its weight. A species that eats itself is marked as a cannibal."""
    if predator == prey:
        return change_species(scenario, predator, cannibal=True)
    if weight is not None and not weight > 0:
        raise InvalidInput("A weight must be above zero. To remove the link, delete it.")
    weights = {(a, b): w for a, b, w in scenario.links}
    pair = (find(scenario, predator).id, find(scenario, prey).id)
    budget = scenario.budget
    _check_alive(find(scenario, predator))
    guessed = [other for other in budget.guessed_links if other != pair or not weight]
    if weight is None and pair not in weights:
        weight = _typical_weight(scenario, pair) if budget.weights else 1.0
        if budget.weights:
            guessed.append(pair)
    weights[pair] = weight or weights[pair]
    links = [(*ends, w) for ends, w in weights.items()]
    return _rewired(scenario, links=links, budget=budget.changed(guessed_links=guessed))


def _check_alive(eater: Species) -> None:
    if not eater.living:
        raise InvalidInput(f"{eater.name} is not alive, so it cannot eat. It can only be eaten.")


def _typical_weight(scenario: Scenario, pair: tuple[int, int]) -> float:
    """A new link is like its predator's others. As a flow, it is also no larger than its prey's others."""
    sides = (0, 1) if scenario.budget.weights == "flows" else (0,)
    others = [[x[2] for x in scenario.links if x[side] == pair[side]] for side in sides]
    means = [float(np.exp(np.log(weights).mean())) for weights in others if weights]
    return min(means, default=float(np.median([x[2] for x in scenario.links] or [1.0])))


def reverse(scenario: Scenario, predator: int, prey: int) -> Scenario:
    _check_alive(find(scenario, prey))
    if any((a, b) == (prey, predator) for a, b, _ in scenario.links):
        raise InvalidInput("These two species already eat each other. Delete the link that you do not want.")
    return _rewired(
        scenario, links=[(b, a, w) if (a, b) == (predator, prey) else (a, b, w) for a, b, w in scenario.links]
    )


def set_values(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """Set fields by dotted path, such as ``transect.noise`` or ``ranges.phi``."""
    data = scenario.plain()
    for path, value in values.items():
        *parents, last = path.split(".")
        place = data
        for parent in parents:
            if not isinstance(place.get(parent), dict):
                raise InvalidInput(
                    f"This scenario has no setting “{path[:60]}”. Check its name and the model."
                )
            place = place[parent]
        place[last] = value
    return Scenario.parse(data)


def _free_name(scenario: Scenario, name: Any, own: str | None = None) -> str:
    name = str(name or "").strip()
    if not name:
        raise InvalidInput("A species needs a name. Type one.")
    if name != own and name in scenario.names:
        raise InvalidInput(f"There is already a species called {name}. Choose another name.")
    return name


def _rewired(scenario: Scenario, **changes: Any) -> Scenario:
    """Change the web. One that is no longer a predator and its prey returns to the generalized model."""
    if scenario.rosenzweig is not None and not scenario.model_copy(update=changes).is_pair:
        changes |= {"rosenzweig": None, "transect": scenario.transect.changed(path=None)}
    if any(one.measured for one in scenario.species):
        changes["budget"] = _edited(scenario, changes.get("budget", scenario.budget))
        if scenario.rates == "measured" and basis(scenario.model_copy(update=changes)) is None:
            changes |= {"rates": "generic", "norm": "relative"}  # the last measured species is gone
    return scenario.changed(**changes)


def with_baseline(scenario: Scenario, baseline: Scenario | None, *, is_edit: bool = False) -> Scenario:
    """Freeze another scenario inside this one, to compare with."""
    frozen = baseline and baseline.changed(baseline=None, notes=(), doubts=())
    return scenario.changed(baseline=frozen, baseline_is_edit=is_edit)

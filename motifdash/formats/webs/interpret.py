"""From a web as a file gives it to who eats whom: direction, bookkeeping, pools, and a note on each."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from motifdash import limits
from motifdash.budgets.link_weights import diet_total, inferred_meaning, weights_differ
from motifdash.budgets.measurements import QUANTITIES, Weights, impossible
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.direction import infer_direction
from motifdash.formats.webs.doubts import doubts_about, doubts_about_repeats, doubts_about_sides
from motifdash.formats.webs.merging import merged
from motifdash.formats.webs.outside import doubts_about_one_side, outside_of, with_exchanges
from motifdash.formats.webs.quantities import quantity
from motifdash.formats.webs.rawweb import Opened, RawWeb
from motifdash.formats.webs.vocabulary import is_bookkeeping, is_pool_like, is_total
from motifdash.notes import Choice, Question
from motifdash.scenario import edits
from motifdash.scenario.edits import Link
from motifdash.scenario.schema import Scenario, fitting
from motifdash.webs.foodweb import distinct_names


def interpret(raw: RawWeb, choices: Choices) -> Opened:
    """Decide the direction, set aside what is not feeding, and note each decision."""
    raw, name_matches = merged(raw, choices)
    names = raw.names
    notes = list(raw.notes)
    dropped = _bookkeeping(raw, notes)
    outside = outside_of(raw, dropped)
    dropped |= outside
    raw, faults = _with_signs_settled(raw, dropped, choices, notes)
    oriented, guessed = _oriented(raw, dropped, choices, notes)
    if guessed and not choices.flip:
        guess = (
            f"The direction is a guess ({raw.readings[0]}), since nothing in the file gives it. "
            "Check who eats whom, and flip it if need be."
        )
        turned = Choice("flip", value=True, answer=f"It is {raw.readings[1]}")
        raw = replace(raw, questions=[*raw.questions, Question(guess, turned)])
    raw = with_exchanges(raw, outside, oriented, notes)
    inside = [link for link in oriented if dropped.isdisjoint(link[:2])]
    pools = _pools(raw, inside, flipped=choices.flip) - dropped
    feeding, supply = _feeding_and_supply(raw, inside, pools, notes)

    place = {old: new for new, old in enumerate(sorted(set(range(len(names))) - dropped))}
    links = _added_up(feeding, place)
    limits.check_web(len(place), len(links))
    if not place:
        raise InvalidInput("No species were found in the file. Check that it holds a link list or a matrix.")
    given = [names[i] for i in place]
    notes += _observations(given, links, feeding)
    eaters = set(place) - pools
    eaten = [link for link in oriented if link[0] in eaters and not is_total(names[link[1]])]
    facts, meaning = _measurements(raw, dropped, eaten, supplied=bool(supply))
    twins = [(a, b) for a, b, joined in name_matches if not joined and not _decided(a, b, choices)]
    unmatched = doubts_about_sides(raw, dropped, {name for pair in twins for name in pair})
    raw = replace(raw, questions=[*raw.questions, *unmatched])
    settled = replace(
        raw,
        names=distinct_names(given),
        flows=[(prey, predator, weight) for predator, prey, weight in links],
        notes=notes,
        doubts=[
            *raw.doubts,
            *(question.text for question in raw.questions),
            *doubts_about(given, links, twins),
            *doubts_about_repeats(names, feeding),
            *doubts_about_one_side(raw, dropped),
        ],
        faults=[*raw.faults, *faults],
        facts={place[i]: its for i, its in facts.items() if i in place},
        traits={place[i]: its for i, its in raw.traits.items() if i in place},
        non_living={place[i] for i in pools},
        fates=_into_pools(raw, supply, place),
        meaning=meaning,
    )
    return Opened(scenario_of(settled), raw, guessed, name_matches)


def scenario_of(web: RawWeb) -> Scenario:
    """Take a web at its word: every node is a species, and flows run from prey to predator."""
    links = [(predator, prey, weight) for prey, predator, weight in web.flows]
    scenario = edits.build(web.names, links)
    faults = list(web.faults)
    own = {a: {"cannibalism": weight} for a, b, weight in links if a == b and weight != 1}
    species = [
        one.changed(
            living=i not in web.non_living,
            measured=_possible(one.name, web.facts.get(i, {}), faults) | own.get(i, {}),
            **web.traits.get(i, {}),
        )
        for i, one in enumerate(scenario.species)
    ]
    budget = {
        "weights": web.meaning,
        "time_unit": web.time_unit,
        "mass_unit": web.mass_unit,
        "biomass_unit": web.biomass_unit,
        "supply": web.fates,
        "faults": fitting(faults)[:5],
    }
    return scenario.changed(
        species=species, budget=budget, notes=fitting(web.notes), doubts=fitting(web.doubts)
    )


def _bookkeeping(raw: RawWeb, notes: list[str]) -> set[int]:
    """Return the nodes, such as Import or Sum, that are no species."""
    found = [i for i, name in enumerate(raw.names) if is_bookkeeping(name) and not _is_a_species(raw, i)]
    if found:
        notes.append(f"Bookkeeping entries are no species: {join_names([raw.names[i] for i in found], 8)}.")
    return set(found)


def _with_signs_settled(
    raw: RawWeb, dropped: set[int], choices: Choices, notes: list[str]
) -> tuple[RawWeb, list[str]]:
    """Negative values are links only if asked. Otherwise the first is returned as a fault of the budget."""
    negative = [flow for flow in raw.flows if flow[2] < 0 and dropped.isdisjoint(flow[:2])]
    if not negative:
        return raw, []
    if choices.negative_links:
        notes.append(f"Counted {counted(len(negative), 'negative value')} as links, as asked.")
        return replace(raw, flows=[(a, b, abs(value)) for a, b, value in raw.flows]), []
    ignored = f"Ignored {counted(len(negative), 'negative value')}: only positive ones are links."
    counting = Choice("negative_links", value=True, answer="They are links too")
    raw = replace(raw, questions=[*raw.questions, Question(ignored, counting)])
    a, b, value = negative[0]
    fault = (
        f"The link between {raw.names[a]} and {raw.names[b]} is negative ({value:g}). Correct it, or make "
        "it 0."
    )
    return raw, [fault]


def _feeding_and_supply(
    raw: RawWeb, links: list[Link], pools: set[int], notes: list[str]
) -> tuple[list[Link], list[Link]]:
    """What flows into a pool is not eaten by it."""
    supply = [link for link in links if link[0] in pools]
    named = join_names([raw.names[i] for i in sorted(pools)])
    if supply:
        notes.append(
            f"{counted(len(supply), 'flow')} into non-living pools ({named}) did not count as feeding."
        )
    elif pools and raw.non_living:
        notes.append(f"Not alive: {named}.")
    return [link for link in links if link[0] not in pools], supply


def _into_pools(
    raw: RawWeb, supply: list[Link], place: dict[int, int]
) -> list[tuple[int, int, float, float]]:
    """Return (pool, donor, flow, share), from the links into pools and the fates that the file states."""
    flows = [(pool, donor, flow, 0.0) for pool, donor, flow in _added_up(supply, place)]
    fates = [
        (place[a], place[b], flow, share) for a, b, flow, share in raw.fates if a in place and b in place
    ]
    return flows + fates


def _possible(name: str, facts: dict[str, float], faults: list[str]) -> dict[str, float]:
    """Return the facts that can be true. The rest are faults, which forbid measured rates but not the web."""
    wrong = {fact: fault for fact, value in facts.items() if (fault := impossible(fact, value, name[:200]))}
    faults += wrong.values()
    return {fact: value for fact, value in facts.items() if fact not in wrong}


def _decided(a: str, b: str, choices: Choices) -> bool:
    return {a, b} in [set(pair) for pair in choices.keep_apart]


def _oriented(raw: RawWeb, dropped: set[int], choices: Choices, notes: list[str]) -> tuple[list[Link], bool]:
    """Return the positive flows as (predator, prey, value), and whether their direction is a guess."""
    flows = [flow for flow in raw.flows if flow[2] > 0]
    first_eats = raw.first_eats
    reason = raw.evidence
    if first_eats is None:
        pool_like = {i for i, name in enumerate(raw.names) if is_pool_like(name)}
        pools = raw.non_living | (pool_like & _both_ends(flows))
        first_eats, reason = infer_direction(raw.names, flows, dropped, pools)
    if first_eats is not None:
        notes.append(f"Direction ({raw.readings[first_eats]}) was decided by {reason}.")
    if choices.flip:
        notes.append(f"Flipped as asked: {raw.readings[not first_eats]}.")
    if bool(first_eats) == choices.flip:
        flows = [(b, a, value) for a, b, value in flows]
    return flows, first_eats is None


def _both_ends(flows: list[Link]) -> set[int]:
    return {a for a, b, _ in flows if a != b} & {b for a, b, _ in flows if a != b}


def _pools(raw: RawWeb, links: list[Link], *, flipped: bool) -> set[int]:
    """Where the file marks no pool, names do. Detritus that only eats after a flip shows a wrong flip."""
    if raw.non_living:
        return set(raw.non_living)
    eaters = {a for a, b, _ in links if a != b} - _both_ends(links) if flipped else set()
    return {i for i, name in enumerate(raw.names) if is_pool_like(name)} - eaters


def _is_a_species(raw: RawWeb, node: int) -> bool:
    """A node called Total is bookkeeping if it closes a matrix, or is tied to nearly all on its side."""
    if not re.fullmatch("(?i)total|sum", raw.names[node]):
        return False
    if raw.sides:
        ends = [[i for i in side if i == node or not is_bookkeeping(raw.names[i])] for side in raw.sides]
        if not all(node in side for side in ends):
            return False
        if all(side[-1] != node and side[0] != node for side in ends):
            return True
    for own, other in ((0, 1), (1, 0)):
        sums: dict[float, float] = defaultdict(float)
        for flow in raw.flows:
            if not is_bookkeeping(raw.names[flow[0]]) and not is_bookkeeping(raw.names[flow[1]]):
                sums[flow[other]] += flow[2]
        stated = {flow[other]: flow[2] for flow in raw.flows if flow[own] == node}
        agree = sum(abs(stated.get(i, 0) - total) <= 0.05 * abs(total) for i, total in sums.items())
        if agree > max(0.6 * len(sums), 1):
            return False
    return True


def _added_up(links: list[Link], place: dict[int, int]) -> list[Link]:
    """Where all weights are alike, a link that comes twice was reported twice and is no stronger."""
    totals: dict[tuple[int, int], float] = defaultdict(float)
    for a, b, value in links if weights_differ(links) else dict.fromkeys(links):
        totals[place[a], place[b]] += value
    return [(a, b, float(np.clip(value, 1e-100, 1e100))) for (a, b), value in totals.items()]


def _measurements(
    raw: RawWeb, dropped: set[int], eaten: list[Link], *, supplied: bool
) -> tuple[dict[int, dict[str, float]], Weights | None]:
    """Return each node's facts, those in bookkeeping rows too, and what the links' weights are."""
    facts = _with_bookkeeping_rows(raw, dropped)
    given = {fact for its in facts.values() for fact, value in its.items() if value}
    whole = diet_total(eaten)
    meaning = raw.meaning
    if meaning is None and weights_differ(link for link in eaten if link[1] not in dropped):
        meaning = inferred_meaning(eaten, given, into_pools=supplied)
    if meaning == "diets" or (meaning is None and given == {"import"}):
        for node in {node for node, prey, _ in eaten if prey in dropped and "import" in facts[node]}:
            facts[node]["diet_import"] = facts[node].pop("import") / (whole or 1)
    if not meaning and _are_placeholders(facts):
        return {}, None
    return {node: _without_zeros(its) for node, its in facts.items()}, meaning


def _with_bookkeeping_rows(raw: RawWeb, dropped: set[int]) -> dict[int, dict[str, float]]:
    """A row or column such as Respiration holds a measurement of each species."""
    facts = defaultdict(dict, {i: dict(its) for i, its in raw.facts.items()})
    for a, b, value in raw.flows:
        entry, node = (a, b) if a in dropped else (b, a)
        named = (
            quantity(raw.names[entry])
            if is_bookkeeping(raw.names[entry]) and (a in dropped) != (b in dropped)
            else None
        )
        if named and named[0] in QUANTITIES:
            facts[node][named[0]] = facts[node].get(named[0], 0) + value
    return facts


def _are_placeholders(facts: dict[int, dict[str, float]]) -> bool:
    """Some collections fill an unknown biomass with ones."""
    return len(facts) > 3 and any(
        {its.get(fact) for its in facts.values()} == {1} for fact in ("biomass", "mass")
    )


def _without_zeros(facts: dict[str, float]) -> dict[str, float]:
    """A zero is a blank, except where it says something."""
    return {fact: value for fact, value in facts.items() if value or fact in ("biomass", "unassimilated")}


def _observations(names: list[str], links: list[Link], as_listed: list[Link]) -> list[str]:
    linked = {end for a, b, _ in links if a != b for end in (a, b)}
    lists = {
        "Kept distinct nodes that share a name, and numbered them": [
            n for n, k in Counter(names).items() if k > 1
        ],
        "Kept species with no link to another": [name for i, name in enumerate(names) if i not in linked],
    }
    notes = [f"{what}: {join_names(found)}." for what, found in lists.items() if found]
    if repeats := len(as_listed) - len(links):
        how = "adding up the weights" if weights_differ(as_listed) else "so that each counts once"
        notes.append(f"Merged {counted(repeats, 'repeated link')}, {how}.")
    return notes

"""Compartments of a flow network that stand for the outside, whatever they are called."""

from collections import Counter
from dataclasses import replace

from motifdash.budgets.link_weights import weights_differ
from motifdash.errors import join_names
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import ONE_WAY, is_pool_like, is_producer_like
from motifdash.scenario.edits import Link

_BALANCED = 0.05  # of a compartment's throughput, which leaves room for rounded flows
_NEARLY_ALL = 0.75
_FEWEST_BALANCED = 2  # compartments, since one may balance by chance


def outside_of(raw: RawWeb, bookkeeping: set[int]) -> set[int]:
    """Species give less than they take, unless their losses to the outside are among the flows.

    So where they balance, what only gives or only takes is outside. So is what trades with nearly all and
    does not balance, as CO2 does. And since no web lives on itself alone, where everything balances the
    outside is that which trades with the most.
    """
    tallies = {i for i in bookkeeping if not ONE_WAY.match(raw.names[i])}
    flows = [(a, b, x) for a, b, x in raw.flows if x > 0 and a != b and tallies.isdisjoint((a, b))]
    first, second = _sums(flows)
    through = (set(first) & set(second)) - bookkeeping
    balanced = {i for i in through if abs(first[i] - second[i]) <= _BALANCED * max(first[i], second[i])}
    is_symmetric = set(flows) == {(b, a, x) for a, b, x in flows}  # which balances whatever it holds
    if balanced == set(first) | set(second) and not is_symmetric:
        reach = _reach(flows, balanced)
        balanced.remove(max(sorted(balanced), key=lambda i: (reach[i], first[i])))
    reach = _reach(flows, balanced)
    hubs = {i for i in through - balanced if reach[i] >= _NEARLY_ALL}
    hubs -= {i for i in hubs if is_pool_like(raw.names[i])}
    is_network = len(balanced) >= max(_FEWEST_BALANCED, _NEARLY_ALL * len(through - hubs))
    ends = (set(first) ^ set(second)) - bookkeeping
    # Where the file names its own outside, a species may still lack an inflow or an outflow.
    ends -= {i for i in ends if is_producer_like(raw.names[i]) or is_pool_like(raw.names[i])}
    # Shares of diets can balance by chance, but then no end is tied to most of the others.
    has_sink = any(reach.get(i, 0) > 0.5 for i in ends | hubs | bookkeeping)
    if not (is_network and has_sink and weights_differ(flows)) or raw.meaning in ("diets", "preferences"):
        return set()
    return ends | hubs


def _sums(flows: list[Link]) -> tuple[dict[int, float], dict[int, float]]:
    first: dict[int, float] = {}
    second: dict[int, float] = {}
    for a, b, value in flows:
        first[a] = first.get(a, 0) + value
        second[b] = second.get(b, 0) + value
    return first, second


def _reach(flows: list[Link], others: set[int]) -> dict[int, float]:
    """Return the share of the others that each node is tied to, in its commoner direction."""
    pairs = {(a, b) for a, b, _ in flows}
    as_first = Counter(a for a, b in pairs if b in others)
    as_second = Counter(b for a, b in pairs if a in others)
    nodes = {node for pair in pairs for node in pair}
    return {i: max(as_first[i], as_second[i]) / max(len(others), 1) for i in nodes}


def with_exchanges(raw: RawWeb, outside: set[int], links: list[Link], notes: list[str]) -> RawWeb:
    """Turn the links (recipient, donor, flow) with the outside into imports, exports and respiration.

    Respiration is taken to be the sink that most compartments give to, and of equals the largest.
    """
    if not outside:
        return raw
    losses = [link for link in links if link[0] in outside]
    donors = Counter(sink for sink, *_ in losses)
    lost, _ = _sums(losses)
    has_respiration = any(name.casefold().startswith("resp") for name in raw.names)
    breath = None if has_respiration else max(donors, key=lambda i: (donors[i], lost[i]), default=None)
    facts = {node: dict(its) for node, its in raw.facts.items()}
    for recipient, donor, flow in links:
        if (recipient in outside) != (donor in outside):
            node = recipient if donor in outside else donor
            fact = "import" if donor in outside else "respiration" if recipient == breath else "export"
            facts.setdefault(node, {})[fact] = facts.get(node, {}).get(fact, 0) + flow
    notes.append(
        f"The flows balance, which puts {join_names([raw.names[i] for i in sorted(outside)], 8)} outside "
        "the web."
        + ("" if breath is None else f" What goes to {raw.names[breath]} was taken as respiration.")
    )
    return replace(raw, facts=facts, meaning="flows")


def doubts_about_one_side(raw: RawWeb, dropped: set[int]) -> list[str]:
    """Without a balance to go by, the outside shows as a row or a column only that is tied to nearly all."""
    if raw.sides is None or not weights_differ(raw.flows):
        return []
    rows, columns = (set(side) - dropped for side in raw.sides)
    both = rows & columns
    reach = _reach(raw.flows, both)
    suspects = [
        name
        for i, name in enumerate(raw.names)
        if i in rows ^ columns and len(both) > len(rows ^ columns) + 1
        if reach.get(i, 0) > _NEARLY_ALL and not (is_pool_like(name) or is_producer_like(name))
    ]
    if not suspects:
        return []
    return [
        f"Only a row or only a column, yet tied to nearly every group: {join_names(suspects)}. "
        "If that is no species, label it Import, Export or Respiration."
    ]

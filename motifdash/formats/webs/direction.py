"""Which way a file's links run, where it does not say."""

import numpy as np

from motifdash.formats.webs.vocabulary import ONE_WAY, is_producer_like
from motifdash.scenario.edits import Link


def infer_direction(
    names: list[str], flows: list[Link], bookkeeping: set[int], pools: set[int]
) -> tuple[bool | None, str]:
    """Return whether the first end of a link eats the second, if anything shows it, and the evidence."""
    # Totals would hide diets that sum to one, but imports are part of those diets.
    totals = {i for i in bookkeeping if not ONE_WAY.match(names[i])}
    with_imports = [flow for flow in flows if flow[0] not in totals and flow[1] not in totals]
    inside = [flow for flow in flows if flow[0] not in bookkeeping and flow[1] not in bookkeeping]
    for candidates in (with_imports, inside):
        if (found := _by_diets(candidates, bookkeeping)) is not None:
            return found, "the diets, which sum to 1 or 100"
    if (found := _by_producers(names, inside, pools)) is not None:
        return found, "producer-like names, which have no prey this way round"
    return (
        _by_bookkeeping(names, with_imports, bookkeeping),
        "the imports and respiration, which flow one way only",
    )


def _by_diets(flows: list[Link], dropped: set[int]) -> bool | None:
    """Find the side on which the values of nearly every consumer sum to 1 or 100."""
    if all(value == 1 for *_, value in flows):
        return None
    scores = []
    for side in (0, 1):
        sums: dict[float, float] = {}
        for flow in flows:
            if flow[side] not in dropped:
                sums[flow[side]] = sums.get(flow[side], 0) + flow[2]
        totals = np.array(list(sums.values()) or [0])
        scores.append(max(np.mean(np.abs(totals / whole - 1) < 0.03) for whole in (1, 100)))
    return bool(scores[0] > scores[1]) if max(scores) >= 0.7 and abs(scores[0] - scores[1]) >= 0.25 else None


def _by_bookkeeping(names: list[str], flows: list[Link], dropped: set[int]) -> bool | None:
    """Imports only give, and exports and respiration only take."""
    gives = {i: names[i][:2].casefold() in ("im", "in") for i in dropped if ONE_WAY.match(names[i])}
    votes = {gives[end] == bool(side) for a, b, _ in flows for side, end in ((0, a), (1, b)) if end in gives}
    return votes.pop() if len(votes) == 1 else None


def _by_producers(names: list[str], flows: list[Link], pools: set[int]) -> bool | None:
    """Producers have no prey. Pools that receive flows as well as give them say nothing."""
    living = [flow for flow in flows if flow[0] != flow[1] and not pools & {flow[0], flow[1]}]
    firsts, seconds = ({flow[side] for flow in living} for side in (0, 1))
    likely = {i for i, name in enumerate(names) if is_producer_like(name)}
    as_first = len(likely & firsts - seconds)
    as_second = len(likely & seconds - firsts)
    return as_second > as_first if max(as_first, as_second) > 2 * min(as_first, as_second) else None

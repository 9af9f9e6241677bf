"""A sweep's curves. Every point says which amount it is, for the page to colour the graph and open it."""

from typing import Any

import numpy as np

from motifdash.analyses.sweep import words
from motifdash.analyses.sweep.finding import Sweep
from motifdash.figures import style as s
from motifdash.findings.number_words import per
from motifdash.presses.risk import SAFE
from motifdash.scenario.plans import FISHING

FLOOR_KEY = "The level line is the floor."
_AXES = {
    "effort": "Effort, times today's",
    "catch": "Effort, times today's",
    "production": "Change in production, %",
    "mortality": "Extra mortality, % of turnover",
    "lower": "Held lower, % of its biomass",
}
_MOST_LINES = 4  # of fleets or of species
_LINES = (s.RED, s.PURPLE, s.ORANGE, s.SKY)


def _place(found: Sweep, amount: float) -> float:
    return 1 + amount if found.change.kind in FISHING else 100 * amount


def _curve(found: Sweep, values: Any, name: str, colour: str, panel: int, **more: Any) -> s.Part:
    presses = [s.click(frame=i, press=point.change.plain()) for i, point in enumerate(found.points)]
    x = [_place(found, point.amount) for point in found.points]
    curve = s.line(x, values, name, colour, yaxis=s.y_name(panel), customdata=presses, **more)
    return curve | {"hovertemplate": "%{y}"}


def _panels(found: Sweep, titles: list[str], data: list[s.Part], shapes: list[s.Part]) -> s.Figure:
    """What lies past the limit is shaded."""
    if found.safe_up_to is not None:
        last = found.outwards(found.direction)[-1].amount
        shapes = [*shapes, s.band("x", _place(found, found.safe_up_to), _place(found, last))]
    x = s.axis(
        _AXES[found.change.kind], fixedrange=True, showspikes=True, spikemode="across", spikethickness=1
    )
    shapes = [*shapes, s.rule("x", _place(found, 0), dash="dot")]
    return s.stacked(titles, x, data, shapes=shapes, hovermode="x")


def yield_and_risk(found: Sweep) -> s.Figure:
    """The landings never stand without the chance that all groups stay above the floor."""
    titles = [f"Landed{per(found.system.time_unit)}"] if found.is_fished else []
    data = _landings(found) if found.is_fished else []
    panel = len(titles)
    chance = [point.all_above for point in found.points]
    data.append(
        _curve(found, chance, "All above", s.GREEN, panel, width=3, mode="lines+markers", showlegend=False)
    )
    figure = _panels(
        found,
        [*titles, f"All above {100 * found.floor:g}%"],
        data,
        [s.rule("y", SAFE, dash="dash", ref=s.y_name(panel))],
    )
    figure["layout"]["yaxis"] |= {"rangemode": "tozero", "hoverformat": ".3g"}
    share = {"range": [-0.05, 1.08], "tickformat": ".0%", "hoverformat": ".0%", "tickvals": [0, 0.5, SAFE]}
    figure["layout"]["yaxis2" if panel else "yaxis"] |= share
    return figure


def _landings(found: Sweep) -> list[s.Part]:
    median, low, high = np.transpose([point.swept_landings for point in found.points])
    name = "In all" if found.is_of_all else s.text(", ".join(found.change.targets), 30)
    unseen: s.Part = {"width": 0, "showlegend": False, "hoverinfo": "skip"}
    data = [
        _curve(found, low, "2.5% of draws", s.BLUE, 0, **unseen) | {"hovertemplate": None},
        _curve(found, high, "97.5% of draws", s.BLUE, 0, fill="tonexty", fillcolor=s.WASH, **unseen)
        | {"hovertemplate": None},
        _curve(found, median, name, s.BLUE, 0, width=3),
    ]
    if theirs := found.in_ecosim:
        landed = [point.swept_landings.median for point in theirs.points]
        data.append(_curve(found, landed, words.ecosim_name(found), s.INK, 0, width=1.5, dash="dash"))
    fleets = found.system.fishery.fleets
    if found.is_of_all and len(fleets) > 1:
        by_fleet = np.array([point.landings.median[:-1] for point in found.points])
        largest = np.argsort(-found.today.landings.median[:-1], kind="stable")[:_MOST_LINES]
        for fleet, colour in zip(largest, _LINES, strict=False):
            data.append(_curve(found, by_fleet[:, fleet], s.text(fleets[fleet], 20), colour, 0, width=1.2))
    return data


def falling(found: Sweep) -> s.Figure:
    """What those that fall first, or else furthest, keep in the draws that set the limit."""
    names = found.system.web.names
    biomass = np.array([point.kept for point in found.points])
    counted = found.points[-1].counted
    first = [point.first_to_fall[0][0] for point in found.outwards(found.direction) if point.first_to_fall]
    lowest = [names[i] for i in np.argsort(biomass.min(axis=0), kind="stable") if counted[i]]
    data = [
        _curve(found, biomass[:, names.index(name)], s.text(name, 24), colour, 0)
        for name, colour in zip(dict.fromkeys([*first, *lowest]), _LINES, strict=False)
    ]
    if theirs := found.in_ecosim:
        worst = [float(point.worst_off[0]) for point in theirs.points]
        data.append(_curve(found, worst, "Lowest in Ecosim", s.INK, 0, width=1.5, dash="dash"))
    figure = _panels(
        found,
        ["Kept in 9 draws of 10" if found.draws > 1 else "Biomass kept"],
        data,
        [s.rule("y", found.floor, dash="dash")],
    )
    top = min(max(max(curve["y"]) for curve in data), 1.5) if data else 1
    figure["layout"]["yaxis"] |= {"tickformat": ".0%", "hoverformat": ".0%", "range": [0, 1.05 * max(top, 1)]}
    return figure


def stability(found: Sweep) -> s.Figure:
    owners = [s.text(point.slowest or "") for point in found.points]
    leading = [point.leading_eigenvalue for point in found.points]
    data = [
        _curve(found, leading, "Leading eigenvalue", s.INK, 0, mode="lines+markers", text=owners)
        | {"hovertemplate": "%{y:.3g}: %{text}<extra></extra>"},
        _curve(
            found, [point.reactivity for point in found.points], "Reactivity", s.RED, 1, mode="lines+markers"
        ),
    ]
    figure = _panels(found, ["Eigenvalue", "Reactivity"], data, [])
    for name in ("yaxis", "yaxis2"):
        figure["layout"][name] |= {"rangemode": "tozero", "zeroline": True, "hoverformat": ".3g"}
    figure["layout"]["showlegend"] = False
    return figure


def caption(found: Sweep) -> str:
    band = " The band holds 95% of the draws." if found.is_fished and found.draws > 1 else ""
    shade = "" if found.safe_up_to is None else " Shaded: past the limit."
    return f"Long-run states.{band}{shade}"

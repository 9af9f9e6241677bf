"""Motif shares and participation over an ensemble."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from motifdash.errors import join_names
from motifdash.figures import style as s
from motifdash.findings.number_words import decimals, percent
from motifdash.motifs.analysis import Instance
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats

_SHORT = {
    "SP": "Single<br>species",
    "PP": "Pred.–<br>prey",
    "MU": "Indirect<br>mutual.",
    "AC": "Appar.<br>comp.",
    "EC": "Exploit.<br>comp.",
    "TC": "Tri-<br>trophic",
    "O": "Omni-<br>vory",
    "D": "Dia-<br>mond",
    "FC": "Four-<br>chain",
    "BF": "Bi-<br>fan",
    "CTC": "Two<br>chains",
}
_BOX = ("lowerfence", "q1", "median", "q3", "upperfence")
EDGES = np.linspace(-0.5, 1 + 1e-9, 61)  # of the histograms' bins, so that a share of all is in the last
_SCATTERED = 1500  # dots, beyond which a cloud looks no different and is slow to draw


def kinds_axis(keys: Sequence[str], **more: Any) -> s.Part:
    ticks: s.Part = {
        "tickvals": [MOTIFS[key].name for key in keys],
        "ticktext": [_SHORT.get(key, MOTIFS[key].name) for key in keys],
    }
    order: s.Part = {"type": "category", "categoryorder": "array", "categoryarray": ticks["tickvals"]}
    return s.axis(**ticks, **order, tickangle=0, tickfont={"size": 10}, showgrid=False, **more)


def _boxes(ensemble: Ensemble, keys: Sequence[str], name: str, colour: str, fill: str) -> s.Part:
    drawn = [key for key in keys if key in ensemble.share_quantiles]
    table = np.reshape([ensemble.share_quantiles[key] for key in drawn], (-1, len(_BOX)))
    box = {"type": "box", "name": name, "x": [MOTIFS[key].name for key in drawn], "hoverinfo": "skip"}
    return box | {
        "line": {"color": colour, "width": 1.3},
        "fillcolor": fill,
        **dict(zip(_BOX, table.T.tolist(), strict=True)),
    }


def shares(
    ensemble: Ensemble,
    species: Sequence[str],
    motifs: Mapping[str, Instance],
    chosen: str,
    counts: Mapping[str, int] | None = None,
    current: str = "Example state",
    baseline: Ensemble | None = None,
) -> s.Figure:
    """Each kind's distribution as a box, and the share of one state's ``motifs`` as a diamond."""
    keys = [key for key in KEYS if key in motifs or key in ensemble.share_quantiles]
    boxes = [_boxes(ensemble, keys, "Draws (5–95%)", s.BLUE, s.WASH)]
    if baseline:
        boxes.insert(0, _boxes(baseline, keys, "Baseline", s.MUTED, s.NEUTRAL))
    now = [motifs[key].share if key in motifs else None for key in keys]
    names = [MOTIFS[key].name for key in keys]
    lowest, _ = s.extent(*(box["lowerfence"] for box in boxes), np.array(now, float))
    low = float(np.clip(lowest, -1, 0))
    hover = [
        _hover(key, species, motifs.get(key), ensemble.median_share(key), (counts or {}).get(key))
        for key in keys
    ]
    # An invisible bar makes the whole column answer to the mouse.
    target = {
        "type": "bar",
        "x": names,
        "y": [1.05 - low] * len(keys),
        "base": low,
        "width": 0.95,
        "meta": "decoration",
        "showlegend": False,
        "marker": {"color": s.MUTED, "opacity": [0.13 if key == chosen else 0.0 for key in keys]},
        "hovertext": hover,
        "hoverinfo": "text",
        "customdata": [s.click(motif=key) for key in keys],
    }
    marks = s.dots(names, now, current, s.RED, 10, "diamond", hoverinfo="skip", hovertemplate=None)
    y = s.axis("Share", range=[low, 1.05], tickformat=".0%", zeroline=True, fixedrange=True)
    return s.figure(
        [target, *boxes, *([marks] if any(x is not None for x in now) else [])],
        kinds_axis(keys, fixedrange=True),
        y,
        boxmode="group",
        boxgap=0.2 if baseline else 0.45,
        boxgroupgap=0.15,
    )


def _hover(
    key: str, species: Sequence[str], found: Instance | None, median: float | None, count: int | None
) -> str:
    lines = [f"<b>{MOTIFS[key].name}</b>"]
    if count is not None:
        lines[0] += f" ({count:,} in the web)"
    if found:
        lines.append(s.text(join_names([species[i] for i in found.members])))
        held = "" if found.share is None else f", share {percent(found.share)}"
        lines.append(f"reactivity {decimals(found.reactivity)}{held}")
    if median is not None:
        lines.append(f"median share over draws {percent(median)}")
    return "<br>".join(lines)


def in_bins(ensemble: Ensemble) -> dict[str, Floats]:
    """Return each kind's share of the draws below the first of the ``EDGES``, and then between each two."""
    found = {key: ensemble.shares(key) for key in KEYS}
    return {key: np.histogram(x, [-np.inf, *EDGES])[0] / len(x) for key, x in found.items() if len(x)}


def histograms(ensemble: Ensemble, chosen: str) -> s.Figure:
    middles = (EDGES[1:] + EDGES[:-1]) / 2
    binned = in_bins(ensemble)
    data = []
    for place, key in enumerate(KEYS):
        if key in binned:
            heights = binned[key][1:]
            name = MOTIFS[key].name.replace("Combined tri-trophic", "Two")
            if key == chosen:
                trace = s.line(middles, heights, name, s.INK, 2.6, fill="tozeroy", fillcolor=s.WASH)
            else:
                dash = "solid" if place < 6 else "dot"  # six colours serve twice
                trace = s.line(middles, heights, name, s.CYCLE[place % 6], 1.4, dash)
            trace["line"]["shape"] = "hvh"
            data.append(trace)
    x = s.axis("Share of the system's reactivity", tickformat=".0%", range=[-0.5, 1.01])
    result = s.figure(data, x, s.axis("Draws", tickformat=".0%", rangemode="tozero"))
    result["layout"]["legend"] |= {"entrywidthmode": "fraction", "entrywidth": 0.49, "font": {"size": 10}}
    return result


def share_against_reactivity(ensemble: Ensemble, key: str, own: Ensemble | None = None) -> s.Figure:
    """The medians of ``own`` mark where one web falls among others."""
    every = math.ceil(len(ensemble) / _SCATTERED)
    share = ensemble.share_by_draw(key)[::every]
    trace = s.dots(ensemble.leading.reactivity[::every], share, MOTIFS[key].name, s.BLUE, 4, opacity=0.55)
    y = s.axis("Share", tickformat=".0%", range=[max(s.extent(share)[0], -1), 1.03])
    data = [trace]
    if own and (median := own.median_share(key)) is not None:
        data.append(s.dots([np.median(own.leading.reactivity)], [median], "This web", s.RED, 15, "star"))
    return s.figure(data, s.axis("Reactivity of the whole system"), y)


def participation_map(ensemble: Ensemble, names: Sequence[str]) -> s.Figure:
    """Kinds by species, for the 25 species that take part most."""
    keys = [key for key in KEYS if ensemble.participation(key).any()]
    table = np.array([ensemble.participation(key) for key in keys]).T
    shown = np.argsort(-table.sum(axis=1), kind="stable")[:25]
    labels = [s.text(names[i]) for i in shown]
    trace: s.Part = {
        "type": "heatmap",
        "name": "Participation",
        "x": [MOTIFS[key].name for key in keys],
        "y": labels,
        "z": table[shown],
        "colorscale": s.SEQUENTIAL,
        "zmin": 0,
        "zmax": 1,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickformat": ".0%"},
        "customdata": [[s.click(motif=key) for key in keys]] * len(shown),
        "hovertemplate": "%{y} is in the leading motif of this kind in %{z:.0%} of draws<extra></extra>",
    }
    ticks: s.Part = {
        "tickvals": labels,
        "ticktext": s.short_names([names[i] for i in shown], 18),
        "tickfont": {"size": 10},
    }
    return s.figure(
        [trace], kinds_axis(keys), s.axis(type="category", autorange="reversed", showgrid=False, **ticks)
    )

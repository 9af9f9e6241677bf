"""A press, a comparison of two webs, and a web against chance."""

from collections.abc import Sequence

import numpy as np

from motifdash.figures import style as s
from motifdash.figures.shares import kinds_axis
from motifdash.findings.number_words import percent, some_of, span, units_or_none
from motifdash.findings.press import SURE, PressFinding
from motifdash.findings.press_words import subject
from motifdash.findings.ranking import COLUMNS, Ranking
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.numerics import Floats
from motifdash.studies.null_model import NullTest

_RANKED = 14  # species, whose names fit in a panel
_COURSES = (s.PURPLE, s.GREEN, s.MUTED, s.INK)  # orange and blue mean gain and loss in the figure above


def _species_axis(names: Sequence[str]) -> s.Part:
    labels = [s.text(name) for name in names]
    order: s.Part = {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": labels,
        "autorange": "reversed",
    }
    return s.axis(**order, tickvals=labels, ticktext=[s.text(name, 24) for name in names])


def press(found: PressFinding) -> s.Figure:
    """The species that change most, from the greatest gain to the greatest loss, with 95% of the draws."""
    names = found.names
    (median, low, high) = found.response
    shown = np.argsort(-np.abs(median), kind="stable")[:_RANKED]
    shown = shown[np.argsort(-median[shown], kind="stable")]
    sure = found.agreement[shown] >= SURE
    gains = median[shown] > 0
    groups = (
        ("Gains", s.RED, sure & gains),
        ("Loses", s.BLUE, sure & ~gains),
        ("Sign unsure", s.MUTED, ~sure),
    )
    data = [
        s.dots(
            median[who],
            [s.text(names[i]) for i in who],
            name,
            colour,
            9,
            text=[_press_hover(found, i) for i in who],
            error_x=s.bars(median[who], low[who], high[who], colour),
            customdata=[s.click(watch=names[i]) for i in who],
        )
        for name, colour, rows in groups
        if len(who := shown[rows])
    ]
    reach = 3 * np.abs(median).max()
    ends = s.extent(np.clip([low[shown], high[shown]], -reach, reach), 0)
    if found.question.amount is None:
        x = s.axis("Change in biomass for each unit of mortality", range=ends, zeroline=True)
    else:
        title = f"Change in biomass, in the end<br>{s.text(subject(found).rstrip(','), 50)}"
        x = s.axis(title, range=ends, zeroline=True, tickformat="+.1~%")
    return s.figure(data, x, _species_axis([names[i] for i in shown]))


def press_key(found: PressFinding) -> str:
    """Say what the figure ``press`` shows and leaves out."""
    said = ["Bars hold 95% of them."] if found.draws > 1 else []
    if len(found.names) > _RANKED:
        said.append(f"The {_RANKED} largest changes of {len(found.names)} are shown.")
    return " ".join(said)


def _press_hover(found: PressFinding, species: int) -> str:
    lines = [s.text(found.names[species]), f"the sign holds in {percent(found.agreement[species])} of draws"]
    if found.half_time is not None and found.half_time[species] > 0:
        lines.append(f"half way in {span(found.half_time[species], found.assumptions.time_unit)}")
    if found.collapse is not None and found.collapse[species]:
        lines.append(f"below a tenth in {some_of(found.collapse[species])} of draws")
    return "<br>".join(lines)


def course(found: PressFinding, species: Sequence[int]) -> s.Figure:
    """The median change of some species through time, each in a band that holds 95% of the draws."""
    assert found.course is not None
    assert found.times is not None
    median, low, high = (part[:, species] for part in found.course)
    # The plot ends a little after the last of them has come within a twentieth of its end.
    moving = (np.abs(median - median[-1]) > 0.05 * np.abs(median).max(axis=0)).any(axis=1)
    shown = found.times <= 2 * found.times[min(np.flatnonzero(moving).max(initial=0) + 1, len(moving) - 1)]
    times = found.times[shown]
    data = []
    for column, place in enumerate(species):
        colour = _COURSES[column % len(_COURSES)]
        name = s.text(found.names[place], 28)
        edge = np.concatenate([low[shown, column], high[shown, column][::-1]])
        band: s.Part = {
            "fill": "toself",
            "opacity": 0.3,
            "showlegend": False,
            "hoverinfo": "skip",
            "hovertemplate": None,
        }
        data.append(s.line(np.concatenate([times, times[::-1]]), edge, f"{name}, 95%", colour, 0, **band))
        data.append(s.line(times, median[shown, column], name, colour))
    unit = found.assumptions.time_unit
    x = s.axis(f"Time since the press began ({units_or_none(unit)})", rangemode="tozero")
    return s.figure(data, x, s.axis("Change in biomass", zeroline=True, tickformat="+.1~%"))


def ranking(found: Ranking, column: str) -> s.Figure:
    """The first species in one column of the ranking, with 95% of the draws."""
    median, low, high = found.spreads[column]
    shown = np.argsort(-np.nan_to_num(median), kind="stable")[: min(_RANKED, np.isfinite(median).sum())]
    names = [found.web.names[i] for i in shown]
    limits = s.bars(median[shown], low[shown], high[shown], s.BLUE)
    title = COLUMNS[column][0]
    data = [s.dots(median[shown], [s.text(name) for name in names], title, s.BLUE, 9, error_x=limits)]
    unit = found.web.assumptions.time_unit
    if column == "recovery_time":
        title += f" ({units_or_none(unit)})"
    return s.figure(data, s.axis(title, rangemode="tozero"), _species_axis(names))


def participation_change(names: Sequence[str], before: Floats, after: Floats) -> s.Figure:
    """The species whose participation changed most. One that is absent from a web has no mark for it."""
    shown = np.argsort(-np.abs(np.nan_to_num(after) - np.nan_to_num(before)), kind="stable")[:_RANKED]
    labels = [s.text(names[i]) for i in shown]
    data = [
        s.dots(before[shown], labels, "Before", s.MUTED, 9, "square-open"),
        s.dots(after[shown], labels, "After", s.RED, 9),
    ]
    return s.figure(data, s.axis("Participation", tickformat=".0%"), _species_axis([names[i] for i in shown]))


def against_chance(found: NullTest) -> s.Figure:
    """Each count, and the reactivity, as a multiple of its median in the rewired webs."""
    keys = [key for key in KEYS[2:] if found.motifs[key].median > 0]
    standings = [found.motifs[key] for key in keys]
    names = [MOTIFS[key].name for key in keys]
    if found.reactivity.median > 0:
        standings.append(found.reactivity)
        names.append("Reactivity")
    own, low, high = (
        np.array([[x.observed / x.median, x.low / x.median, x.high / x.median] for x in standings])
        .reshape(-1, 3)
        .T
    )
    ones = np.ones(len(names))
    hover = [f"{x.observed:,.4g} against {x.median:,.4g}; p = {x.p:.2g}" for x in standings]
    data = [
        s.dots(names, ones, "Rewired webs (95%)", s.MUTED, 6, error_y=s.bars(ones, low, high, s.MUTED)),
        s.dots(names, own, "This web", s.RED, 10, "diamond", text=hover),
    ]
    x = kinds_axis(keys)
    x |= {
        "tickvals": names,
        "categoryarray": names,
        "ticktext": [*x["ticktext"], "Reac-<br>tivity"][: len(names)],
    }
    return s.figure(data, x, s.axis("Times the rewired median"))

"""The chance of a warning against a survey's length, and what it would read of a group."""

import numpy as np

from motifdash.analyses.survey import words
from motifdash.analyses.survey.finding import Programme
from motifdash.figures import style as s
from motifdash.findings.number_words import per, percent, rounded

POWER_KEY = f"Bars: 95% limits. Dashed: {percent(words.WANTED)}, the usual aim."


def power(found: Programme) -> s.Figure:
    visits = list(found.by_visits)
    chance = np.array(list(found.by_visits.values()))
    low, high = np.transpose([found.limits_of(x) for x in chance])
    limits = s.bars(chance, low, high, s.BLUE)
    tips = [f"{x:,} visits, {words.length(found, x)}: {percent(y)}" for x, y in found.by_visits.items()]
    own = [found.design.visits]
    data = [
        s.dots(visits, chance, "Warns of a drift", s.BLUE, mode="lines+markers", error_y=limits, text=tips),
        s.dots(
            own, [found.power], "Your survey", s.INK, 17, "circle-open", hoverinfo="skip", hovertemplate=None
        ),
        s.dots(own, [found.false_alarms], "False alarms", s.RED, 9, "x"),
    ]
    return s.figure(
        data,
        s.axis("Visits", rangemode="tozero", tickvals=visits),
        s.axis("Chance of a warning", range=[0, 1.02], tickformat=".0%"),
        shapes=[s.rule("y", words.WANTED, dash="dash")],
    )


def readings(found: Programme) -> s.Figure:
    seen = found.group
    names = found.system.web.names
    labels = [
        "<b>Its own</b>",
        "Counting just the group",
        *(f"and {s.text(names[one.place], 26)}" for one in seen.additions),
    ]
    values = [seen.own, seen.reading, *(one.reading for one in seen.additions)]
    colours = [s.INK] + [s.SKY] * (len(values) - 1)
    numbers = [rounded(value, 3) for value in values]
    return s.figure(
        [s.bar_rows("Reactivity", values, colours, text=numbers, textposition="outside")],
        s.axis(f"Reactivity{per(found.system.time_unit)}", range=s.extent(values, 0, pad=0.2), zeroline=True),
        s.row_axis(labels),
        showlegend=False,
    )

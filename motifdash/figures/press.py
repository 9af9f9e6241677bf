"""Who gains and who loses under a press, and how soon."""

from typing import Any

import numpy as np

from motifdash.figures import style as s
from motifdash.findings.number_words import percent, some_of, span, units_or_none
from motifdash.findings.press import SURE, PressFinding
from motifdash.findings.press_words import subject

_COURSES = (s.PURPLE, s.GREEN, s.MUTED, s.INK)  # orange and blue mean gain and loss in the figure above


def drawings(found: PressFinding) -> dict[str, s.Drawing]:
    named = {"press": s.Drawing("Who gains and who loses", lambda: response(found))}
    if found.course:
        named["course"] = s.Drawing("How soon", lambda: course(found))
    return named


def response(found: PressFinding) -> s.Figure:
    """The species that change most, from the greatest gain to the greatest loss, with 95% of the draws."""
    names = found.names
    median, low, high = found.response
    shown = np.argsort(-np.abs(median), kind="stable")[: s.LISTED_SPECIES]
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
            text=[_hover(found, i) for i in who],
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
        x = _percent_axis(title, range=ends)
    return s.figure(data, x, s.species_axis([names[i] for i in shown]))


def key(found: PressFinding) -> str:
    """Say what the figure ``response`` shows and leaves out."""
    said = ["Bars hold 95% of them."] if found.draws > 1 else []
    if len(found.names) > s.LISTED_SPECIES:
        said.append(f"The {s.LISTED_SPECIES} largest changes of {len(found.names)} are shown.")
    return " ".join(said)


def _hover(found: PressFinding, species: int) -> str:
    lines = [s.text(found.names[species]), f"the sign holds in {percent(found.agreement[species])} of draws"]
    if found.half_time is not None and found.half_time[species] > 0:
        lines.append(f"half way in {span(found.half_time[species], found.assumptions.time_unit)}")
    if found.collapse is not None and found.collapse[species]:
        lines.append(f"below a tenth in {some_of(found.collapse[species])} of draws")
    return "<br>".join(lines)


def followed_species(found: PressFinding) -> list[int]:
    """The watched species and the first targets. More bands than three hide each other."""
    return list(dict.fromkeys([found.watched, *found.question.targets[:2]]))


def course(found: PressFinding) -> s.Figure:
    """The median change of some species through time, each in a band that holds 95% of the draws."""
    assert found.course is not None
    assert found.times is not None
    species = followed_species(found)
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
    return s.figure(data, x, _percent_axis("Change in biomass"))


def _percent_axis(title: str, **more: Any) -> s.Part:
    return s.axis(title, zeroline=True, tickformat="+.1~%", labelalias={"+0%": "0"}, **more)

"""Who gains and who loses under a press, and how soon."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from motifdash.analyses.press.finding import SURE, PressFinding
from motifdash.analyses.press.plans import Difference
from motifdash.analyses.press.words import subject, when
from motifdash.figures import style as s
from motifdash.findings.number_words import percent, some_of, span, units_or_none
from motifdash.findings.spread import Spread
from motifdash.numerics import Floats

_COURSES = (
    s.PURPLE,
    s.GREEN,
    s.MUTED,
    s.INK,
    s.SKY,
)  # orange and blue mean gain and loss in the figure above


def drawings(found: PressFinding, baseline: Floats | None = None) -> dict[str, s.Drawing]:
    named = {"press": s.Drawing("Who gains and who loses", lambda: response(found, baseline), key(found))}
    if found.nonlinear:
        named["course"] = s.Drawing("How soon", lambda: course(found))
    if found.nonlinear and len(found.fished):
        named["catch"] = s.Drawing("The catch", lambda: catch_course([found]))
    return named


def response(found: PressFinding, baseline: Floats | None = None) -> s.Figure:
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
    if baseline is not None:
        labels = [s.text(names[i]) for i in shown]
        data.append(s.dots(baseline[shown], labels, "Baseline", s.INK, 9, "circle-open"))
    reach = 3 * np.abs(median).max()
    ends = s.extent(np.clip([low[shown], high[shown]], -reach, reach), 0)
    if not found.question.sized:
        x = s.axis("Change in biomass for each unit of mortality", range=ends, zeroline=True)
    else:
        title = f"Change in biomass, {when(found)}<br>{s.text(subject(found).rstrip(','), 50)}"
        x = _percent_axis(title, range=ends)
    return s.figure(data, x, s.species_axis([names[i] for i in shown]))


def key(found: PressFinding) -> str:
    """Say what the figure ``response`` shows and leaves out."""
    said = ["Bars hold 95% of the draws."] if found.draws > 1 else []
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
    return list(dict.fromkeys([found.watched, *found.targets[:2]]))


def course(found: PressFinding) -> s.Figure:
    """The median change of some species through time, each in a band that holds 95% of the draws."""
    assert found.courses is not None
    lines = [(found, found.names[i], found.courses[..., i] - 1) for i in followed_species(found)]
    return _through_time(lines, "Change in biomass")


def courses_side_by_side(findings: Sequence[PressFinding], species: int) -> s.Figure:
    lines = [
        (x, x.question.plan.name, x.courses[..., species] - 1) for x in findings if x.courses is not None
    ]
    return _through_time(lines, f"Change in {s.text(findings[0].names[species], 24)}")


def catch_course(findings: Sequence[PressFinding]) -> s.Figure:
    """The total catch under each plan."""
    lines = [
        (x, x.question.plan.name or "Total catch", x.catches(x.courses, x.study.efforts)[..., -1])
        for x in findings
        if x.courses is not None and x.study is not None
    ]
    return _through_time(lines, "Change in total catch")


def _through_time(lines: Sequence[tuple[PressFinding, str, Floats]], title: str) -> s.Figure:
    """Each line has its finding, its name, and a row of changes for each draw."""
    spreads = [(found.study.times, name, Spread.of(changes)) for found, name, changes in lines if found.study]
    last = max(_settled_by(times, spread.median) for times, _, spread in spreads)
    last = max(last, 1.5 * (lines[0][0].question.horizon or 0))
    data = []
    for number, (times, name, (median, low, high)) in enumerate(spreads):
        colour = _COURSES[number % len(_COURSES)]
        shown = np.arange(len(times)) <= np.searchsorted(times, last)
        around = np.concatenate([times[shown], times[shown][::-1]])
        band: s.Part = {
            "fill": "toself",
            "opacity": 0.3,
            "showlegend": False,
            "hoverinfo": "skip",
            "hovertemplate": None,
        }
        edge = np.concatenate([low[shown], high[shown][::-1]])
        data.append(s.line(around, edge, f"{s.text(name, 28)}, 95%", colour, 0, **band))
        data.append(s.line(times[shown], median[shown], s.text(name, 28), colour))
    unit = lines[0][0].assumptions.time_unit
    x = s.axis(f"Time from now ({units_or_none(unit)})", range=[0, last])
    return s.figure(data, x, _percent_axis(title))


def _settled_by(times: Floats, median: Floats) -> float:
    """Return a time a little after a line has come within a twentieth of its end."""
    moving = np.abs(median - median[-1]) > 0.05 * np.abs(median).max()
    return 2 * float(times[min(np.flatnonzero(moving).max(initial=0) + 1, len(times) - 1)])


def side_by_side(compared: Sequence[Difference]) -> s.Figure:
    """The catch, and the species for which the plans differ most."""
    first = compared[0]
    species = len(first.first.names)
    sizes = np.max([np.abs(one.spread.median[:species]) for one in compared], axis=0)
    shown = [
        *range(species, len(first.quantities)),
        *np.argsort(-sizes, kind="stable")[: s.LISTED_SPECIES - 4],
    ]
    labels = {i: first.quantities[i] if i < species else first.quantities[i].capitalize() for i in shown}
    plans = list(dict.fromkeys(one.other.question.plan.name for one in compared))
    data = []
    for one in compared:
        own = [i for i in shown if i < len(one.quantities)]  # the end has no catch “until then”
        median, low, high = (part[own] for part in one.spread)
        plan = one.other.question.plan.name
        colour = _COURSES[(plans.index(plan) + 1) % len(_COURSES)]
        dots = s.dots(
            median,
            [s.text(labels[i]) for i in own],
            f"{s.text(plan, 20)}, {when(one.first)}",
            colour,
            9,
            "circle" if when(one.first) == when(first.first) else "diamond-open",
            text=[f"more in {percent(share)} of draws" for share in one.higher[own]],
            error_x=s.bars(median, low, high, colour),
        )
        data.append(dots)
    against = s.text(first.first.question.plan.name, 28)
    x = _percent_axis(f"More or less than under “{against}”,<br>as a share of today's")
    return s.figure(data, x, s.species_axis(list(labels.values())), showlegend=True)


def _percent_axis(title: str, **more: Any) -> s.Part:
    return s.axis(title, zeroline=True, tickformat="+.3~%", labelalias={"+0%": "0"}, **more)

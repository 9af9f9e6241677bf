"""How far the press can go: the landings and the risk at many amounts."""

from dataclasses import replace
from typing import Any

from dash import html

from motifdash.analyses.sweep import figures, words
from motifdash.analyses.sweep.finding import (
    LIVE_SECONDS,
    Sweep,
    amounts_up_to,
    check,
    find_sweep,
    lasting,
)
from motifdash.analyses.sweep.question import SweepOptions
from motifdash.analyses.sweep.result import SweepResult
from motifdash.errors import InvalidInput
from motifdash.scenario.plans import FISHING, check_amount, grouped
from motifdash.scenario.schema import Change
from motifdash.studies.given_draws import check_stable
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask, checked
from motifdash.ui.cards import Card
from motifdash.ui.draws import colouring_of, states
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.slots import Slot, View

SWEEP = Card(
    "sweep",
    "Yield against risk",
    "What is landed in the long run, and the share of draws in which every living group stays above the "
    "floor at once. Landings can still rise where a group is gone, so the greatest are no target.",
    330,
    progress=True,
    table="points",
)
FALLING = Card(
    "falling",
    "Who falls first",
    "The share of today's biomass that these groups keep in nine draws of ten. The limit can come "
    "before any line reaches the floor, since different groups fall in different draws.",
    250,
    table="response",
)
WARNS = Card(
    "warns",
    "Would it warn?",
    "The leading eigenvalue and the reactivity at each new steady state. An eigenvalue that nears zero is an "
    "early warning. One that belongs to a long-lived animal says nothing about the others.",
    230,
    table="points",
)

_PART_OF_A_PLAN = (
    "Only the first change, and for good: a sweep leaves out the plan's times and other changes."
)


def layout() -> list[Any]:
    choosing = c.fields(
        c.number("opt-sweep_to", "Up to, %", placeholder="What suits the web"),
        c.number("set-press-floor--sweep", "Floor, % of today's biomass"),
        html.Div(c.button("Back to the press", "options", "small", response_view="press")),
    )
    return [choosing, SWEEP.layout(), FALLING.layout(), WARNS.layout()]


def _swept(ask: Ask) -> Change:
    """The first change of the plan on show."""
    plans = grouped(ask.scenario.press.changes)
    first = next((x for x in plans if x.name == ask.option("plan_shown", str)), plans[0]).changes[0]
    if not first.targets:
        raise InvalidInput("Nothing is pressed yet. Go back to the press, and choose a species or a fleet.")
    return lasting(first)


def _amounts(ask: Ask, change: Change) -> list[float]:
    typed = ask.number(ask.request.options.get("sweep_to"), percent=True)
    if typed is None:
        return []
    most = checked(typed, float, "end of the sweep") / 100
    check_amount(change.kind, most, percent=True)
    return amounts_up_to(change.kind, most)


def _sweep(ask: Ask, view: View) -> None:
    if ask.upload("matrix_file"):
        raise InvalidInput("A sweep needs turnover rates, which a Jacobian lacks. Go back to the food web.")
    change = _swept(ask)
    view.set("opt-sweep_to", label="Up to, % more effort" if change.kind in FISHING else "Up to, %")
    amounts = _amounts(ask, change)
    check(ask.system, change, amounts)
    check_stable(colouring_of(ask.subject, ask.scenario.motif).sampler)
    found = states(ask.subject, view)
    if found.sampler == "unconditioned":
        view.say(f"A sweep needs stable draws. {view.waiting}")
        return
    floor = ask.scenario.press.floor
    finding = find_sweep(ask.system, found, change, amounts, floor, view.run_next, LIVE_SECONDS)
    result = SweepResult(finding)
    press = ask.scenario.press
    is_whole_plan = not (press.more or press.until)
    caveats = result.caveats if is_whole_plan else [_PART_OF_A_PLAN, *result.caveats]
    view.tell(replace(result.account, caveats=caveats))
    if not finding.preview:
        swept = [point.amount for point in finding.points]
        asked = SweepOptions(kind=change.kind, target=result.targets, amounts=swept, draws=finding.draws)
        view.present("How far it can go", result, asked)
    how = "Point to see an amount on the graph, and click to open it."
    view.show(SWEEP, figures.yield_and_risk(finding), f"{figures.caption(finding)} {how}")
    view.show(FALLING, figures.falling(finding), figures.FLOOR_KEY)
    view.show(WARNS, figures.stability(finding), words.warning(finding)[1])
    view.paint["layer"] = _layer(ask, finding)


def _layer(ask: Ask, finding: Sweep) -> dict[str, Any]:
    """A frame for each amount. Until one is pointed at, the graph shows the first that is past the limit."""
    line = [point for point in finding.outwards(finding.direction) if point in finding.points]
    shown = next((point for point in line if not point.is_safe), line[-1])
    frames = [
        {
            "values": point.response.median.round(4),
            "title": f"Change in biomass with {words.amount(finding, point.amount)}",
        }
        for point in finding.points
    ]
    pressed = () if finding.change.kind == "effort" else finding.change.targets
    return {
        **frames[finding.points.index(shown)],
        "frames": frames,
        "limit": 1,
        "inPercent": True,
        "outline": "pressed",
        "outlined": [one.id for one in ask.scenario.species if one.name in pressed],
    }


SLOTS = (
    Slot(
        "sweep",
        _sweep,
        (SWEEP, FALLING, WARNS),
        (*SUBJECT, "sweep_to", "plan_shown"),
        shown_on("sweep"),
        100,
        extras=("press",),
    ),
)

"""The controls of a press: one change at first, and rows for more (``assets/page/plan.js``)."""

from typing import Any

from dash import html

from motifdash.findings.number_words import units_or_none
from motifdash.scenario.measured import NO_UNIT
from motifdash.scenario.plans import ALL, possible_targets
from motifdash.scenario.schema import PressKind
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.slots import View

# For each kind of change: its name, what its size is a percentage of, and what “all” stands for.
KINDS: dict[PressKind, tuple[str, str, str]] = {
    "catch": ("Fishing", "% more effort", "All fished species"),
    "effort": ("A fleet's effort", "% more effort", "All fleets"),
    "mortality": ("Extra deaths", "% of its turnover", ""),
    "lower": ("Held lower", "% of its biomass", ""),
    "gone": ("Gone", "% of its biomass", ""),
    "production": ("Production", "% more growth", "All producers"),
}


def layout() -> list[Any]:
    first = c.fields(
        html.Div(
            c.several("set-press-targets", "What if these species…", placeholder="Type a name"),
            className="roomy",
        ),
        c.select("set-press-kind", "are pressed by", {kind: name for kind, (name, *_) in KINDS.items()}),
        html.Div(c.number("set-press-amount", "Size"), id="press-size"),
        id="press-first",
    )
    more = [
        c.button("Add a change", "add-change", "link"),
        c.button("For a limited time", "options", "link", id="plan-timing", plan_rows=True),
        c.button("Compare with another plan", "add-plan", "link", id="plan-compare"),
        c.button(
            "Open a plan…",
            "choose",
            "link",
            "A table: kind, target, amount, from, until, plan",
            id="plan-open",
            option="plan_file",
        ),
    ]
    question = html.Div(id="plan-question", className="problem source", role="alert")
    return [
        question,
        first,
        html.Div(id="plan-rows", hidden=True),
        html.Div(more, id="plan-more", className="source"),
    ]


def offer(ask: Ask, view: View) -> None:
    """Say which kinds of change this web allows, and the targets of each."""
    press = ask.scenario.press
    in_use = {change.kind for change in press.changes}
    offers = {}
    for kind, (name, size, everyone) in KINDS.items():
        targets = {target: target.replace("_", " ") for target in possible_targets(ask.system, kind)}
        if targets or kind in in_use:
            lead = {ALL: everyone} if everyone and ALL not in targets else {}
            offers[kind] = {"name": name, "size": size, "targets": c.choices(lead | targets)}
    unit = ask.system.time_unit
    view.paint["offers"] = offers
    view.paint["time_unit"] = units_or_none(None if unit == NO_UNIT else unit)
    view.set("set-press-kind", data=c.choices({kind: str(about["name"]) for kind, about in offers.items()}))
    view.set(
        "set-press-targets",
        label="What if these fleets…" if press.kind == "effort" else "What if these species…",
    )
    view.set("set-press-amount", label=KINDS[press.kind][1])
    view.set("press-size", hidden=press.kind == "gone")

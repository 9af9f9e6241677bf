"""The controls of a press: one change at first, and rows for more (``assets/page/plan.js``)."""

from typing import Any

import numpy as np
from dash import html

from motifdash.findings.number_words import units_or_none
from motifdash.scenario.measured import NO_UNIT
from motifdash.scenario.plans import ALL, possible_targets
from motifdash.scenario.schema import Change, PressKind
from motifdash.scenario.system import System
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
        c.button(
            "How far can this go?",
            "options",
            "small primary",
            id="plan-sweep",
            response_view="sweep",
            sweep_to=None,
        ),
        c.button("Add a change", "add-change", "link", id="plan-add"),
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


def questions(system: System) -> list[html.Button]:
    """A few that suit this web: its main fishery, its top predator, and its producers."""
    asked = {}
    if fished := [name for name in possible_targets(system, "catch") if name not in system.hardly_fishing]:
        main = max(fished, key=lambda name: system.fishery.catch[system.web.names.index(name)])
        asked["All fishing rises by half?"] = Change(kind="catch", targets=(ALL,), amount=0.5)
        asked[f"Fishing of {main} stops?"] = Change(kind="catch", targets=(main,), amount=-1)
    if system.web.consumers.any():
        top = system.web.names[np.where(system.space.rates.living, system.levels, 0).argmax()]
        asked[f"The top predator, {top}, is lost?"] = Change(kind="gone", targets=(top,), amount=1)
    if possible_targets(system, "production") and not fished:
        asked["Producers grow 10% less?"] = Change(kind="production", targets=(ALL,), amount=-0.1)
    return [c.button(words, "ask-press", "choice", change=change.plain()) for words, change in asked.items()]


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

"""A lasting press: who gains and who loses, how soon, and why."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.press import figures, tables
from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import LIVE_SECONDS, PressFinding, find_plans
from motifdash.analyses.press.question import PressOptions
from motifdash.analyses.press.result import PlansResult, PressResult
from motifdash.analyses.press.study import Question
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.findings.account import paragraph
from motifdash.findings.number_words import (
    of_draws,
    per,
    percent,
    rounded,
    signed,
    with_limits,
)
from motifdash.findings.spread import Spread
from motifdash.numerics import Floats
from motifdash.studies.given_draws import check_stable
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import colouring_of, draws, states
from motifdash.ui.panels.response import measure_next, plan
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.slots import Slot, View

PRESS = Card(
    "press",
    "Who gains and who loses",
    "Where each species settles under the press, or stands when a plan ends, against where it was: "
    "the median over stable draws, with a "
    f"bar that holds 95% of them. Click one to follow it. {press_words.MODEL}",
    300,
    progress=True,
    table="response",
)
COURSE = Card(
    "course",
    "How soon",
    "The way to the new steady state: the median, in a band that holds 95% of the draws.",
    220,
    table="whole_course",
)
CAUSES = Card(
    "causes",
    "Why",
    "The neighbours whose changes push this species' growth up or down, as a share of its turnover. It then "
    "changes until its own crowding makes up for them. Click a neighbour to ask why that one changes.",
    0,
)
SIDE_BY_SIDE = Card(
    "plans",
    "Plans side by side",
    "How much more or less each later plan gives than the first, draw by draw: the median, "
    "with a bar that holds "
    "95% of the draws. A bar that crosses zero means that the draws disagree on which plan gives more.",
    300,
    progress=True,
    table="differences",
)
CATCH = Card(
    "catch",
    "The catch",
    "Landings and dead discards of all fleets together, against today's: the median, "
    "in a band that holds 95% of "
    "the draws. Its table has every species.",
    220,
    table="whole_catch_course",
)
RISK = Card(
    "risk",
    "Risk and landings",
    "The chance that every living group stays above the floor at once, which is far below what the medians "
    "suggest; and what each fleet lands in the long run, without its discards.",
    0,
    table="landings",
)
_LISTED_CATCHES = 6  # species; the download has all


def layout() -> list[Any]:
    shown = c.fields(c.select("opt-plan_shown", "The graph and the panels below show the plan"))
    saving = c.button("Download CSV", "save-plot", "small", card=RISK.id, format="csv")
    watch = c.fields(c.select("set-press-watch", "Follow", searchable=True, limit=60))
    return [
        *plan.layout(),
        html.Div([SIDE_BY_SIDE.layout(), shown], id="plans-section", hidden=True),
        PRESS.layout(),
        html.Div(
            RISK.layout(
                html.Div(id="risk-list"),
                above=c.fields(c.number("set-press-floor", "Floor, % of today's biomass"), saving),
            ),
            id="risk-section",
            hidden=True,
        ),
        html.Div(CATCH.layout(html.Div(id="catch-list")), id="catch-section", hidden=True),
        html.Div(
            [COURSE.layout(above=watch), CAUSES.layout(html.Div(id="causes-list"))],
            id="press-details",
            hidden=True,
        ),
        c.fold("Which measurement would help most?", measure_next.layout()),
    ]


def _press(ask: Ask, view: View) -> None:
    view.set("causes-list", None)
    view.set("levers-list", None)
    for section in ("plans-section", "catch-section", "risk-section", "press-details"):
        view.set(section, hidden=True)
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "A press needs turnover rates, which a bare Jacobian lacks. Go back to the food web."
        )
    plan.offer(ask, view)
    try:
        _answer_plans(ask, view)
    except MotifdashError as error:  # what is offered must stay, so that the plan can be mended
        view.say(str(error))


def _answer_plans(ask: Ask, view: View) -> None:
    press = ask.scenario.press
    questions = Question.in_scenario(ask.system, press)
    check_stable(colouring_of(ask.subject, ask.scenario.motif).sampler)
    found = states(ask.subject, view) if questions else draws(ask.subject, view)[0]
    if found.sampler == "unconditioned":
        view.say(f"A press needs stable draws. {view.waiting}")
        return
    if not questions:
        view.say("")
        view.set(f"{PRESS.id}-empty", ["Or ask, what if…", *plan.questions(ask.system)])
        measure_next.for_reactivity(ask, view, found)
        return
    findings = find_plans(ask.system, found, questions, view.run_next, LIVE_SECONDS)
    results, trouble = _against_baseline(ask, view, list(map(PressResult, findings)))
    names = [question.plan.name for question in questions]
    shown = results[names.index(name) if (name := ask.option("plan_shown", str)) in names else 0]
    finding = shown.finding
    result = PlansResult(results) if len(results) > 1 else shown
    view.tell(replace(result.account, caveats=[trouble, *result.account.caveats]))
    if not finding.preview:
        view.present(
            "Lasting press" if result is shown else "Plans", result, PressOptions(draws=finding.draws)
        )
        _risk(view, findings)
    if isinstance(result, PlansResult):
        view.set("opt-plan_shown", data=names)
        view.options["plan_shown"] = finding.question.plan.name
        view.set("plans-section", hidden=False)
        if finding.preview:
            view.say(view.waiting, SIDE_BY_SIDE)
        else:
            view.show(SIDE_BY_SIDE, figures.side_by_side(result.compared))
    view.set("press-details", hidden=False)
    _answer(ask, view, finding, shown.shift.columns["before"] if shown.shift else None)
    _catch(view, findings, finding)
    _course(view, findings, finding)
    _causes(view, finding)
    measure_next.for_press(ask, view, finding)


def _against_baseline(ask: Ask, view: View, results: list[PressResult]) -> tuple[list[PressResult], str]:
    """Put the same questions to the baseline. Return the results, and why it has no answer if it has none."""
    baseline = ask.subject.baseline
    if baseline is None or results[0].finding.preview:
        return results, ""
    earlier = states(baseline, view)
    if earlier.sampler == "unconditioned":
        return results, "The baseline has no answer: it has no stable draws so far."
    try:
        results = [
            result.against(baseline.system, earlier, view.run_next, LIVE_SECONDS) for result in results
        ]
    except MotifdashError as error:
        return results, str(error)
    return results, "" if all(result.shift for result in results) else "The baseline is still being computed."


def _risk(view: View, findings: list[PressFinding]) -> None:
    """A column for each plan."""
    throughout = findings[0].question.horizon is not None
    headers = [finding.question.plan.name or "Pressed" for finding in findings]
    chances = [of_draws(finding.all_above(throughout=throughout) or 0) for finding in findings]
    rows = [[f"All above the floor{' throughout' if throughout else ''}", "", *map(html.B, chances)]]
    landed = [tables.landings(finding.in_the_end) for finding in findings]
    for fleet, today in landed[0]["today"].sort_values(ascending=False, kind="stable").items():
        if today and fleet not in findings[0].system.hardly_fishing:
            medians = [one.loc[fleet, "median"] for one in landed]
            cells = [f"{rounded(x, 3)} ({signed(round(x / today - 1, 4))})" for x in medians]
            rows.append(
                ["Landed in all" if fleet == tables.TOTAL else f"by {fleet}", rounded(today, 3), *cells]
            )
    view.set("risk-section", hidden=False)
    view.set("risk-list", c.table(["", "Today", *headers], rows))
    unit = f"Median landings in the end, in the model's units{per(findings[0].assumptions.time_unit)}."
    view.show(RISK, note=unit if len(rows) > 1 else "")


def _catch(view: View, findings: list[PressFinding], finding: PressFinding) -> None:
    if finding.catch is None or finding.courses is None or finding.study is None:
        return
    view.set("catch-section", hidden=False)
    view.show(CATCH, figures.catch_course(findings))
    today = finding.system.fishery.catch[finding.fished]
    names = [*(finding.names[i] for i in finding.fished), "Total"]
    rows = [
        [names[i], percent(today[i] / today.sum()), with_limits(Spread.of(finding.catch[:, i]), signed)]
        for i in _listed_catches(today, np.median(finding.catch[:, :-1], axis=0))
    ]
    rows.append([f"Total of all {len(today)}", "100%", with_limits(Spread.of(finding.catch[:, -1]), signed)])
    under = f" under “{finding.question.plan.name}”" if len(findings) > 1 else ""
    change = f"Change{under} {press_words.when(finding)} (95%)"
    view.set(
        "catch-list", c.table([f"Catch{press_words.with_discards(finding)}", "Share today", change], rows)
    )


def _listed_catches(today: Floats, change: Floats) -> list[int]:
    """Return the catches that change most, by share and by weight in turn, from the largest."""
    orders = [np.argsort(-np.abs(sizes), kind="stable") for sizes in (change, change * today)]
    in_turn = dict.fromkeys(np.column_stack(orders).ravel().tolist())
    return sorted(list(in_turn)[:_LISTED_CATCHES], key=lambda i: -today[i])


def _answer(ask: Ask, view: View, finding: PressFinding, baseline: Floats | None) -> None:
    basis = "One state" if finding.draws == 1 else f"Medians of {finding.draws:,} stable draws"
    caption = [f"{basis}.", figures.key(finding), press_words.method(finding)]
    if finding.preview:
        basis = f"Preview: {basis.lower()}"
    view.show(PRESS, figures.response(finding, baseline), paragraph(caption))
    then = "" if finding.question.horizon is None else f" {press_words.when(finding)}"
    view.paint |= {
        "title": f"{press_words.subject(finding).rstrip(',')}: change in biomass{then}",
        "ids": [species.id for species in ask.scenario.species],
        "values": finding.response.median,
        "agreement": finding.agreement.round(3),
        "targets": finding.targets,
        "held": np.flatnonzero(~finding.period.free),
        "label": "; ".join([basis, *finding.assumptions.overrides()]) + ".",
    }


def _course(view: View, findings: list[PressFinding], finding: PressFinding) -> None:
    if finding.courses is None:
        view.say(view.waiting, COURSE)
        return
    if len(findings) > 1:
        view.show(COURSE, figures.courses_side_by_side(findings, finding.watched))
    else:
        view.show(COURSE, figures.course(finding), press_words.how_soon(finding))


def _causes(view: View, finding: PressFinding) -> None:
    rows = []
    for cause in finding.causes:
        name = finding.names[cause.place]
        effect = f"{'helps' if cause.push > 0 else 'harms'}, {signed(cause.push)}"
        button = c.button(name, "set", "link", values={"press.watch": name})
        rows.append([button, cause.role, signed(cause.change), effect])
    headers = ["Neighbour", "Role", "Its change", "Effect on growth, in % of turnover"]
    table = c.table(headers, rows) if rows else None
    view.set("causes-list", [html.P(press_words.why(finding)), table])
    view.show(CAUSES)


SLOTS = (
    Slot(
        "press",
        _press,
        (PRESS, SIDE_BY_SIDE, RISK, CATCH, COURSE, CAUSES, measure_next.LEVERS),
        (*SUBJECT, "before_pinning", "plan_shown"),
        shown_on("press"),
        60,
        extras=("press", "baseline"),
    ),
)

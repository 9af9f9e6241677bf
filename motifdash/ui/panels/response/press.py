"""A lasting press: who gains and who loses, how soon, and why."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.figures import press as figures
from motifdash.findings import plans, press_words
from motifdash.findings.account import Account, paragraph
from motifdash.findings.comparison import Pairing, stability_on_both_sides
from motifdash.findings.number_words import percent, signed, units_or_none
from motifdash.findings.press import PressFinding, find_plans, find_press
from motifdash.findings.spread import Spread
from motifdash.formats.plans import plans_csv
from motifdash.numerics import Floats
from motifdash.studies.given_draws import check_stable
from motifdash.studies.pressing import Question
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import draws, states, study_of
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
)
COURSE = Card(
    "course",
    "How soon",
    "The way to the new steady state: the median, in a band that holds 95% of the draws.",
    220,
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
)
CATCH = Card(
    "catch",
    "The catch",
    "Landings and dead discards of all fleets together, against today's: the median, "
    "in a band that holds 95% of "
    "the draws. Its table has every species.",
    220,
)
_SECONDS = 4.5  # for one plan, which keeps it live
_PARTS = ("median", "2.5%", "97.5%")
_LISTED_CATCHES = 6  # species; the download has all


def layout() -> list[Any]:
    shown = c.fields(c.select("opt-plan_shown", "The graph and the panels below show the plan"))
    watch = c.fields(c.select("set-press-watch", "Follow", searchable=True, limit=60))
    return [
        *plan.layout(),
        html.Div([SIDE_BY_SIDE.layout(), shown], id="plans-section", hidden=True),
        PRESS.layout(),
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
    for section in ("plans-section", "catch-section", "press-details"):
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
    questions = Question.in_scenario(ask.system, press.changes, press.watch)
    check_stable(study_of(ask.subject, ask.scenario.motif).sampler)
    found = states(ask.subject, view) if questions else draws(ask.subject, view)[0]
    if found.sampler == "unconditioned":
        view.say(f"A press needs stable draws. {view.waiting}")
        return
    if not questions:
        view.say("Choose a species above, to see who gains and who loses if it is fished, culled or lost.")
        measure_next.for_reactivity(ask, view, found)
        return
    findings = find_plans(ask.system, found, questions, view.run_next, _SECONDS)
    names = [question.plan.name for question in questions]
    finding = findings[names.index(name) if (name := ask.option("plan_shown", str)) in names else 0]
    account = plans.account(findings) if len(findings) > 1 else press_words.account(finding)
    account, baseline = _against_baseline(ask, view, finding, account)
    view.tell(account)
    if len(findings) > 1:
        view.set("opt-plan_shown", data=names)
        view.options["plan_shown"] = finding.question.plan.name
        _side_by_side(view, findings)
    if not finding.preview:
        _command(view, findings)
    view.set("press-details", hidden=False)
    _answer(ask, view, finding, baseline)
    _catch(view, findings, finding)
    _course(view, findings, finding)
    _causes(view, finding)
    measure_next.for_press(ask, view, finding)


def _against_baseline(
    ask: Ask, view: View, finding: PressFinding, account: Account
) -> tuple[Account, Floats | None]:
    """Put the same question to the baseline.

    Return the account with the difference first, and its medians.
    """
    baseline = ask.subject.baseline
    if baseline is None or finding.preview:
        return account, None
    pairing = Pairing(baseline.system.scenario, ask.system.scenario)
    found = states(baseline, view)
    medians = None
    try:
        check_stable(study_of(baseline, ask.scenario.motif).sampler)
        changes = list(finding.question.plan.changes)
        question = replace(
            Question.in_scenario(baseline.system, changes, "")[0], horizon=finding.question.horizon
        )
        shift = "The baseline's answer is still being computed."
        if found.sampler != "unconditioned":
            before = find_press(baseline.system, found, question, view.run_next, _SECONDS)
            if not before.preview:
                shift = plans.press_shift(pairing, before, finding)
                medians = pairing.carried_over(before.response.median)
    except MotifdashError as error:
        why = str(error).partition(". ")[0].removesuffix(".")  # its remedy is not for the baseline
        return replace(
            account, caveats=[*account.caveats, f"The baseline cannot be pressed so. {why}."]
        ), None
    since = [shift, pairing.differences(), stability_on_both_sides(found, finding.ensemble)]
    return replace(account, headline=[*since, *account.headline]), medians


def _command(view: View, findings: list[PressFinding]) -> None:
    first = findings[0]
    view.saved["plan.csv"] = plans_csv([finding.question.plan for finding in findings])
    watch = [] if first.question.watch is None else ["--watch", first.names[first.question.watch]]
    view.commands = [["press", "scenario.json", "--plan", "plan.csv", *watch, "--draws", str(first.draws)]]


def _side_by_side(view: View, findings: list[PressFinding]) -> None:
    compared = plans.differences(findings)
    view.set("plans-section", hidden=False)
    if findings[0].preview:
        view.say(view.waiting, SIDE_BY_SIDE)
        return
    each = [press_words.headline(finding)[0] for finding in findings]
    view.show(SIDE_BY_SIDE, figures.side_by_side(compared), paragraph(each))
    columns: dict[str, Floats] = {}
    quantities = compared[0].quantities
    for one in compared:
        name = f"{one.other.question.plan.name} less {one.first.question.plan.name}"
        name += f" {press_words.when(one.first)}"
        missing = np.full(len(quantities) - len(one.quantities), np.nan)
        parts = dict(zip(_PARTS, one.spread, strict=True)) | {"share of draws with more": one.higher}
        for part, values in parts.items():
            columns[f"{name}, {part}"] = np.concatenate([values, missing])
    view.attach(SIDE_BY_SIDE, "change as a share of today's", quantities, columns)


def _catch(view: View, findings: list[PressFinding], finding: PressFinding) -> None:
    if finding.catch is None or finding.courses is None or finding.study is None:
        return
    view.set("catch-section", hidden=False)
    view.show(CATCH, figures.catch_course(findings))
    today = finding.system.fishery.catch[finding.fished]
    names = [*(finding.names[i] for i in finding.fished), "Total"]
    rows = [
        [names[i], percent(today[i] / today.sum()), press_words.with_limits(finding.catch[:, i])]
        for i in _listed_catches(today, np.median(finding.catch[:, :-1], axis=0))
    ]
    rows.append([f"Total of all {len(today)}", "100%", press_words.with_limits(finding.catch[:, -1])])
    under = f" under “{finding.question.plan.name}”" if len(findings) > 1 else ""
    change = f"Change{under} {press_words.when(finding)} (95%)"
    view.set("catch-list", c.table(["Catch of", "Share today", change], rows))
    _attach_course(view, CATCH, finding, names, finding.catches(finding.courses, finding.study.efforts))


def _listed_catches(today: Floats, change: Floats) -> list[int]:
    """Return the catches that change most, by share and by weight in turn, from the largest."""
    orders = [np.argsort(-np.abs(sizes), kind="stable") for sizes in (change, change * today)]
    in_turn = dict.fromkeys(np.column_stack(orders).ravel().tolist())
    return sorted(list(in_turn)[:_LISTED_CATCHES], key=lambda i: -today[i])


def _attach_course(
    view: View, card: Card, finding: PressFinding, names: Sequence[str], changes: Floats
) -> None:
    assert finding.study is not None
    spread = Spread.of(changes)
    columns = {
        f"{name}, {part} (change as a share)": values[:, i].astype(float).round(5)
        for i, name in enumerate(names)
        for part, values in zip(_PARTS, spread, strict=True)
    }
    view.attach(
        card, f"time ({units_or_none(finding.assumptions.time_unit)})", finding.study.times.tolist(), columns
    )


def _answer(ask: Ask, view: View, finding: PressFinding, baseline: Floats | None) -> None:
    basis = "One state" if finding.draws == 1 else f"Medians of {finding.draws:,} stable draws"
    caption = [f"{basis}.", figures.key(finding), press_words.method(finding)]
    if finding.preview:
        basis = f"Preview: {basis.lower()}"
    else:
        caption.append(press_words.MODEL)
    view.show(PRESS, figures.response(finding, baseline), paragraph(caption))
    headers = (
        "change in biomass (median, as a share)",
        "2.5% of draws",
        "97.5% of draws",
        "share of draws with that sign",
        "share of draws that end below a tenth of today's biomass",
        f"time to get half way ({units_or_none(finding.assumptions.time_unit)})",
    )
    view.attach(PRESS, "species", finding.names, dict(zip(headers, finding.columns().values(), strict=True)))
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
    _attach_course(view, COURSE, finding, finding.names, finding.courses - 1)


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
        (PRESS, SIDE_BY_SIDE, CATCH, COURSE, CAUSES, measure_next.LEVERS),
        (*SUBJECT, "before_pinning", "plan_shown"),
        shown_on("press"),
        60,
        extras=("press", "baseline"),
    ),
)

"""A lasting press: who gains and who loses, how soon, and why."""

from typing import Any

from dash import html

from motifdash.errors import InvalidInput
from motifdash.figures import press as figures
from motifdash.findings import press_words
from motifdash.findings.account import paragraph
from motifdash.findings.number_words import signed, units_or_none
from motifdash.findings.press import PressFinding, find_press
from motifdash.studies.given_draws import check_stable
from motifdash.studies.pressing import Question, catch_shares
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import draws, states, study_of
from motifdash.ui.panels.response import measure_next
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.slots import Slot, View

PRESS = Card(
    "press",
    "Who gains and who loses",
    "Where each species settles under the press, against where it was: the median over stable draws, with a "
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
# For each kind of press: its name, and what its size is a percentage of.
KINDS = {
    "catch": ("Fishing", "% more effort"),
    "mortality": ("Extra deaths", "% of its turnover"),
    "lower": ("Held lower", "% of its biomass"),
    "gone": ("Gone", "% of its biomass"),
}
_SECONDS = 3.0  # of end states, which with the time courses keeps a press live


def layout() -> list[Any]:
    choosing = c.fields(
        html.Div(
            c.several("set-press-targets", "What if these species…", placeholder="Type a name"),
            className="roomy",
        ),
        c.select("set-press-kind", "are pressed by", {kind: name for kind, (name, _) in KINDS.items()}),
        html.Div(c.number("set-press-amount", "Size"), id="press-size"),
    )
    watch = c.fields(c.select("set-press-watch", "Follow", searchable=True, limit=60))
    return [
        choosing,
        PRESS.layout(),
        html.Div(
            [COURSE.layout(above=watch), CAUSES.layout(html.Div(id="causes-list"))],
            id="press-details",
            hidden=True,
        ),
        c.fold("Which measurement would help most?", measure_next.layout()),
    ]


def _offer(ask: Ask, view: View) -> None:
    kind = ask.scenario.press.kind
    fished = catch_shares(ask.system).any() or kind == "catch"
    names = {key: name for key, (name, _) in KINDS.items() if fished or key != "catch"}
    view.set("set-press-kind", data=c.choices(names))
    view.set("set-press-amount", label=KINDS[kind][1])
    view.set("press-size", hidden=kind == "gone")


def _press(ask: Ask, view: View) -> None:
    view.set("causes-list", None)
    view.set("levers-list", None)
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "A press needs turnover rates, which a bare Jacobian lacks. Go back to the food web."
        )
    _offer(ask, view)
    check_stable(study_of(ask.subject, ask.scenario.motif).sampler)
    found = states(ask.subject, view) if ask.scenario.press.targets else draws(ask.subject, view)[0]
    if found.sampler == "unconditioned":
        view.say(f"A press needs stable draws. {view.waiting}")
        return
    question = Question.in_scenario(ask.scenario)
    view.set("press-details", hidden=not question.targets)
    if not question.targets:
        view.say("Choose a species above, to see who gains and who loses if it is fished, culled or lost.")
        measure_next.for_reactivity(ask, view, found)
        return
    finding = find_press(ask.system, found, question, view.run_next, _SECONDS)
    view.tell(press_words.account(finding))
    view.commands = [] if finding.preview else [_command(finding)]
    _answer(ask, view, finding)
    _course(view, finding)
    _causes(view, finding)
    measure_next.for_press(ask, view, finding)


def _command(finding: PressFinding) -> list[str]:
    question = finding.question
    size = "--lower=1" if question.removes else f"--{question.kind}={question.amount:g}"
    targets = [word for i in question.targets for word in ("--target", finding.names[i])]
    watch = [] if question.watch is None else ["--watch", finding.names[question.watch]]
    return ["press", "scenario.json", *targets, size, *watch, "--draws", str(finding.draws)]


def _answer(ask: Ask, view: View, finding: PressFinding) -> None:
    basis = "One state" if finding.draws == 1 else f"Medians of {finding.draws:,} stable draws"
    caption = [f"{basis}.", figures.key(finding), press_words.method(finding)]
    if finding.preview:
        basis = f"Preview: {basis.lower()}"
    else:
        caption.append(press_words.MODEL)
    view.show(PRESS, figures.response(finding), paragraph(caption))
    headers = (
        "change in biomass (median, as a share)",
        "2.5% of draws",
        "97.5% of draws",
        "share of draws with that sign",
        "share of draws that end below a tenth of today's biomass",
        f"time to get half way ({units_or_none(finding.assumptions.time_unit)})",
    )
    view.attach(PRESS, "species", finding.names, dict(zip(headers, finding.columns().values(), strict=True)))
    view.paint |= {
        "title": f"{press_words.subject(finding).rstrip(',')}: change in biomass",
        "ids": [species.id for species in ask.scenario.species],
        "values": finding.response.median,
        "agreement": finding.agreement.round(3),
        "targets": finding.question.targets,
        "label": "; ".join([basis, *finding.assumptions.overrides()]) + ".",
    }


def _course(view: View, finding: PressFinding) -> None:
    if finding.course is None or finding.times is None:
        unsettled = "The web does not settle, so there is no time course."
        view.say(view.waiting if finding.preview else unsettled, COURSE)
        return
    view.show(COURSE, figures.course(finding), press_words.how_soon(finding))
    columns = {
        f"{finding.names[i]}, {part} (change as a share)": values[:, i]
        for i in figures.followed_species(finding)
        for part, values in zip(("median", "2.5%", "97.5%"), finding.course, strict=True)
    }
    time = f"time ({units_or_none(finding.assumptions.time_unit)})"
    view.attach(COURSE, time, finding.times.tolist(), columns)


def _causes(view: View, finding: PressFinding) -> None:
    rows = []
    for cause in finding.causes:
        name = finding.names[cause.place]
        effect = f"{'helps' if cause.push > 0 else 'harms'}, {signed(cause.push)}"
        button = c.button(name, "set", "link", values={"press.watch": name})
        rows.append([button, cause.role, signed(cause.change), effect])
    table = c.table(["Neighbour", "Role", "Its change", "Effect on growth"], rows) if rows else None
    view.set("causes-list", [html.P(press_words.why(finding)), table])
    view.show(CAUSES)


SLOTS = (
    Slot(
        "press",
        _press,
        (PRESS, COURSE, CAUSES, measure_next.LEVERS),
        (*SUBJECT, "before_pinning"),
        shown_on("press"),
        60,
        extras=("press",),
    ),
)

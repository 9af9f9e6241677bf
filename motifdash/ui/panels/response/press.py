"""A lasting press: who gains and who loses, how soon, and why."""

from typing import Any

from dash import html

from motifdash.errors import InvalidInput
from motifdash.figures import what_if
from motifdash.findings import methods, press_words
from motifdash.findings.number_words import signed, span, units_or_none
from motifdash.findings.press import PressFinding, causes, first_order_finding, press_finding
from motifdash.memo import remembered
from motifdash.motifs.ensemble import Ensemble
from motifdash.studies.given_draws import check_stable
from motifdash.studies.pressing import PressStudy, Question, catch_shares
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import are_final, draws, study_of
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
    "catch": ("Fishing effort", "% more (or −%)"),
    "mortality": ("Extra deaths", "% of its turnover"),
    "lower": ("Held lower", "% of its biomass"),
    "gone": ("Gone", "% of its biomass"),
}
_SECONDS = 3.0  # of end states, which with the time courses keeps a press live
_PREVIEW_NUMBERS = 3_000_000  # entries of the matrices behind a preview: about a tenth of a second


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


def _finding(ask: Ask, view: View, found: Ensemble, question: Question) -> PressFinding:
    """The nonlinear answer once it is complete, and first order until then."""
    system = ask.system
    press = question.press(ask.system)
    key = system.scenario.digest(), len(found), question
    if are_final(view):
        study = remembered(
            ("press study", *key),
            lambda: PressStudy.plan(system.scenario, found, _SECONDS, **PressStudy.fields_of(press)),
            lambda planned: 4 * len(planned.packed),
        )
        if ends := view.run(study):
            size = sum(array.nbytes for array in ends.values())
            return remembered(
                ("press", *key), lambda: press_finding(system, question, study, ends), lambda _: size
            )
    assert found.states is not None, "the colouring keeps its states"
    states = found.states[: max(_PREVIEW_NUMBERS // found.species**2, 20)]
    return remembered(("first order", *key), lambda: first_order_finding(system, question, states))


def _press(ask: Ask, view: View) -> None:
    names = ask.scenario.names
    settings = ask.scenario.press
    view.set("causes-list", None)
    view.set("levers-list", None)
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "A press needs turnover rates, which a bare Jacobian lacks. Go back to the food web."
        )
    _offer(ask, view)
    check_stable(study_of(ask.subject, ask.scenario.motif).sampler)
    found = draws(ask.subject, view)[0]
    if found.sampler == "unconditioned":
        view.say(f"A press needs stable draws. {view.waiting}")
        return
    targets = tuple(i for i, name in enumerate(names) if name in settings.targets)
    view.set("press-details", hidden=not targets)
    if not targets:
        view.say("Choose a species above, to see who gains and who loses if it is fished, culled or lost.")
        measure_next.of_reactivity(ask, view, found)
        return
    finding = _finding(ask, view, found, Question(targets, settings.kind, settings.amount))
    watched = (
        names.index(settings.watch) if settings.watch in names else (finding.most_affected or targets)[0]
    )
    _answer(ask, view, finding)
    _course(view, finding, watched)
    _causes(ask, view, finding, watched)
    measure_next.of_press(ask, view, found, finding, watched)


def _answer(ask: Ask, view: View, finding: PressFinding) -> None:
    preview = finding.settled is None
    caveat = "Preview, to first order." if preview else press_words.caveat(finding)
    basis = "One state" if finding.draws == 1 else f"Medians of {finding.draws:,} stable draws"
    method = press_words.method(finding) if preview else f"{press_words.method(finding)} {press_words.MODEL}"
    view.show(PRESS, what_if.press(finding), f"{basis}. {what_if.press_key(finding)} {method}")
    unit = finding.assumptions.time_unit
    headers = (
        "change in biomass (median, as a share)",
        "2.5% of draws",
        "97.5% of draws",
        "share of draws with that sign",
        "share of draws that end below a tenth of today's biomass",
        f"time to get half way ({units_or_none(unit)})",
    )
    view.attach(PRESS, "species", finding.names, dict(zip(headers, finding.columns().values(), strict=True)))
    said = [*press_words.headline(finding), "This is a model's answer.", finding.assumptions.brief()]
    view.prose = [" ".join(filter(None, [*said, caveat]))]
    settings = ask.scenario.press
    view.methods = [
        methods.press(settings.targets, settings.kind, settings.amount, nonlinear=finding.nonlinear),
        f"{basis}.",
        method,
    ]
    size = "--lower=1" if settings.kind == "gone" else f"--{settings.kind}={settings.amount:g}"
    targets = [word for name in settings.targets for word in ("--target", name)]
    view.commands = [["press", "scenario.json", *targets, size]]
    view.paint = {
        "headline": said,
        "caveat": caveat,
        "title": f"{press_words.subject(finding).rstrip(',')}: change in biomass",
        "ids": [species.id for species in ask.scenario.species],
        "values": finding.response.median,
        "agreement": finding.agreement.round(3),
        "targets": finding.question.targets,
        "label": "; ".join(
            [f"Preview: {basis.lower()}" if preview else basis, *finding.assumptions.overrides()]
        )
        + ".",
    }


def _course(view: View, finding: PressFinding, watched: int) -> None:
    if finding.course is None or finding.times is None or finding.half_time is None:
        view.say(
            view.waiting
            if finding.settled is None
            else "The web does not settle, so there is no time course.",
            COURSE,
        )
        return
    shown = list(dict.fromkeys([watched, *finding.question.targets[:2]]))
    half = finding.half_time[watched]
    note = ""
    if half > 0:
        note = (
            f"The change in {finding.names[watched]} is half complete after "
            f"{span(half, finding.assumptions.time_unit)}."
        )
    if finding.draws > 1:
        note += (
            f" Bands hold 95% of the first {finding.followed:,} draws, whose medians can differ a little "
            "from those of all."
        )
    view.show(COURSE, what_if.course(finding, shown), note)
    unit = finding.assumptions.time_unit
    columns = {
        f"{finding.names[i]}, {part} (change as a share)": values[:, i]
        for i in shown
        for part, values in zip(("median", "2.5%", "97.5%"), finding.course, strict=True)
    }
    view.attach(COURSE, f"time ({units_or_none(unit)})", finding.times.tolist(), columns)


def _causes(ask: Ask, view: View, finding: PressFinding, watched: int) -> None:
    found = causes(ask.system, finding, watched)
    rows = [
        [
            c.button(
                finding.names[cause.place], "set", "link", values={"press.watch": finding.names[cause.place]}
            ),
            cause.role,
            signed(cause.change),
            f"{'helps' if cause.push > 0 else 'harms'}, {signed(cause.push)}",
        ]
        for cause in found
    ]
    table = c.table(["Neighbour", "Role", "Its change", "Effect on growth"], rows) if rows else None
    view.set("causes-list", [html.P(press_words.why(finding, watched, found)), table])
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

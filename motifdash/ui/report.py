"""The page's report: the findings that the user looked at, with their figures and methods."""

import shlex
import time
from collections.abc import Iterator

from motifdash.api.provenance import Input, Provenance
from motifdash.budgets.measurements import QUANTITIES
from motifdash.figures.report import html_report
from motifdash.figures.style import Figure
from motifdash.figures.web import food_web
from motifdash.findings import batch_words, headline, methods, state_words
from motifdash.findings.number_words import structure
from motifdash.formats.out_folder import sha256
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.scenario.storage import to_json
from motifdash.scenario.system import System
from motifdash.ui.asking import Ask
from motifdash.ui.draws import draws, explored, quick_counts
from motifdash.ui.panels.ensemble import many
from motifdash.ui.shell import SLOTS
from motifdash.ui.slots import Slot, View
from motifdash.ui.values import facts_shown, values_of

# The slots that show an uploaded file in place of the web, with the one that holds its finding first.
_ABOUT_A_FILE = {"fit": "series_file", "network": "matrix_file"}
_NOT_ABOUT_THE_WEB = (*_ABOUT_A_FILE, "series", "warning", "many")
_MARKS = {"pinned": "*", "guessed": "?"}
_PATIENCE = 20  # seconds to wait for each result


def report(ask: Ask) -> str:
    """It holds what the user looked at: an uploaded file that is on show, or else the open web."""
    slots = {slot.name: slot for slot in SLOTS if slot.cards}
    shown = [name for name in ask.option("shown", list[str], []) if name in slots]
    if many.SLOT.name in shown and (found := many.collection(ask)):
        return _of_many(ask, found)
    if lead := next(
        (name for name in _ABOUT_A_FILE if name in shown and ask.upload(_ABOUT_A_FILE[name])), None
    ):
        names = [lead, *(name for name in shown if name != lead and not slots[name].always)]
        return _of_file(ask, [_finished(slots[name], ask) for name in names], _ABOUT_A_FILE[lead])
    # The Overview's transect runs by itself, so having passed it is no sign of interest.
    seen = [name for name in ask.option("seen", list[str], []) if name in slots and name != "overview"]
    names = [name for name in dict.fromkeys([*shown, *seen]) if name not in _NOT_ABOUT_THE_WEB]
    names = sorted(
        {"state", "colours", *names},
        key=lambda name: (slots[name].always or name == "overview", list(slots).index(name)),
    )
    return _of_web(ask, {name: _finished(slots[name], ask) for name in names})


def _of_many(ask: Ask, found: many.Collection) -> str:
    view = many.SLOT.view(ask)
    rows, scenarios = many.finished_rows(ask, View(many.SLOT, ask), found)
    account = batch_words.account(rows, scenarios)
    return html_report(
        title="Many webs",
        findings=view.prose,
        warnings=account.warnings,
        notes=account.notes,
        figures=list(_figures(view)),
        methods=view.methods,
        tables=[batch_words.in_brief(rows)],
        provenance=Provenance(0, tuple(Input(name, sha256(data)) for name, data in found.files)).plain(),
    )


def _of_file(ask: Ask, views: list[View], option: str) -> str:
    lead = views[0]
    upload, name = ask.given(option, tuple[str, str])
    return html_report(
        title=name,
        findings=lead.prose[:1],
        notes=lead.prose[1:],
        figures=[figure for view in views for figure in _figures(view)],
        methods=[piece for view in views for piece in view.methods],
        provenance=Provenance(
            ask.scenario.seed, (Input(name, sha256(ask.queue.store.upload(upload))),)
        ).plain(),
    )


def _of_web(ask: Ask, views: dict[str, View]) -> str:
    scenario = ask.scenario
    view = View(views["colours"].slot, ask)
    found = draws(ask.subject, view)[0]
    finding = explored(ask.subject, view, found)
    web = food_web(scenario, finding)
    caption = f"{headline.legend(finding)}. Links run from prey to predator. {headline.source(finding)}"
    if finding.culprit:
        caption += " The commonest leading motif of that kind is outlined."
    if len(finding.hot_spots) > 1:
        caption += " Purple rings mark the later hot spots."
    if finding.assumptions.among:
        caption += " Faded species are set aside, and still in the web."
    sampler = ["--sampler", "unconditioned"] if found.sampler == "unconditioned" else []
    commands = [
        ["analyze", "scenario.json"],
        ["ensemble", "scenario.json", "--draws", str(len(found)), *sampler],
        *(command for view in views.values() for command in view.commands),
    ]
    saved = {"scenario.json": to_json(scenario)}
    for one in views.values():
        saved |= one.saved
    about = [
        f"Seed {scenario.seed}; {len(scenario.species)} species, {len(scenario.links)} links.",
        structure(ask.system.descriptors),
        scenario.note,
    ]
    if scenario.baseline:
        saved["baseline.json"] = to_json(scenario.baseline)
        about.append(f"The baseline is “{scenario.baseline.title}”.")
    example = state_words.verdict(ask.system.analysis, scenario.motif, quick_counts(ask.subject).motifs)
    views["state"].notes["spectrum"] = f"One example state: {' '.join(example)}"
    asked_for: list[tuple[str, Figure, str]] = []
    general: list[tuple[str, Figure, str]] = []
    for name, view in views.items():
        (general if view.slot.always or name == "overview" else asked_for).extend(_figures(view))
    return html_report(
        title=scenario.title,
        about=" ".join(about),
        warnings=[*scenario.doubts, *finding.assumptions.warnings],
        findings=[" ".join(view.prose) for view in views.values() if view.prose],
        notes=[*scenario.notes, *finding.assumptions.explanations],
        figures=[*asked_for, ("Where shocks start to grow", web, caption), *general],
        methods=[
            methods.web(ask.system),
            *(piece for view in reversed(views.values()) for piece in view.methods),
        ],
        tables=_tables(ask.system),
        commands=[shlex.join(["motifdash", *command]) for command in commands],
        saved=saved,
        provenance=Provenance(
            scenario.seed, tuple(Input(x, sha256(saved[x].encode())) for x in saved)
        ).plain(),
    )


def _figures(view: View) -> Iterator[tuple[str, Figure, str]]:
    unfinished = view.status and view.status.state != "done"
    for card in view.slot.cards:
        if figure := view.figures.get(card.id):
            figure["layout"]["height"] = max(card.height, 320)
            caption = view.notes.get(card.id, "")
            yield (
                card.title,
                figure,
                caption + (" This result was not complete when the report was made." if unfinished else ""),
            )


def _finished(slot: Slot, ask: Ask) -> View:
    view = slot.view(ask)
    deadline = time.monotonic() + _PATIENCE
    # One study may build on another.
    while view.is_running and view.status and view.status.id and time.monotonic() < deadline:
        ask.queue.wait(view.status.id, deadline - time.monotonic())
        view = slot.view(ask)
    return view


def _tables(system: System) -> list[list[list[str]]]:
    scenario = system.scenario
    if scenario.rosenzweig:
        ranges = [
            ["Parameter", "Value"],
            *([scenario.movable[name].label, f"{x:g}"] for name, x in scenario.rosenzweig.items()),
        ]
    else:
        ranges = [
            ["Parameter", "Range"],
            *([MEANINGS[name].label, "{:g} to {:g}".format(*scenario.ranges[name])] for name in SAMPLED),
        ]
    headers = {fact: QUANTITIES[fact] for fact in facts_shown(scenario)}
    headers |= {name: meaning.symbol for name, meaning in MEANINGS.items()} | (
        {"delta": "δ"} if system.budget else {}
    )
    state = [["Example state (* pinned, ? guessed)", *headers.values()]]
    for name, values in zip(scenario.names, values_of(system), strict=True):
        cells = [values.get(key) for key in headers]
        state.append([name, *(f"{x.value:.4g}{_MARKS.get(x.origin, '')}" if x else "–" for x in cells)])
    key = [["Symbol", "Meaning"], *([meaning.symbol, meaning.words] for meaning in MEANINGS.values())]
    if system.budget:
        key.append(["δ", "Share of its food that comes from within the web"])
    return [ranges, key, state]

"""The page's report: the web's own results, its plans, and whatever else the user looked at."""

import shlex
import time
from dataclasses import replace

import pandas as pd

from motifdash.api.models import Model
from motifdash.api.provenance import Input, Provenance
from motifdash.budgets.measurements import QUANTITIES
from motifdash.figures.report import Section, html_report
from motifdash.figures.style import Drawing
from motifdash.findings.account import Account, Fact
from motifdash.findings.number_words import structure
from motifdash.formats.out_folder import sha256
from motifdash.formats.sources import remarks_on
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.scenario.storage import to_json
from motifdash.scenario.system import System
from motifdash.ui.asking import Ask
from motifdash.ui.panels.ensemble import many
from motifdash.ui.shell import SLOTS
from motifdash.ui.slots import Slot, View
from motifdash.ui.values import facts_shown, values_of

# The slots that show an uploaded file in place of the web, with the one that holds its finding first.
_ABOUT_A_FILE = {"fit": "series_file", "network": "matrix_file"}
_NOT_ABOUT_THE_WEB = (*_ABOUT_A_FILE, "series", "warning", "many")
_MARKS = {"pinned": "*", "guessed": "?"}
_PATIENCE = 20  # seconds to wait for each result
_UNFINISHED = "Not complete: this was still being computed when the report was made."


def report(ask: Ask) -> str:
    """It is about the files that are on show, or else about the open web."""
    slots = {slot.name: slot for slot in SLOTS if slot.cards}
    shown = [name for name in ask.option("shown", list[str], []) if name in slots]
    if many.SLOT.name in shown and (found := many.collection(ask)):
        return _of_files(ask, "Many webs", found.files, [many.SLOT])
    for name, option in _ABOUT_A_FILE.items():
        if name in shown and (upload := ask.upload(option)):
            others = [slots[x] for x in shown if x != name and not slots[x].always]
            return _of_files(
                ask, upload[1], [(upload[1], ask.queue.store.upload(upload[0]))], [slots[name], *others]
            )
    # The Overview's transect runs by itself, so having passed it is no sign of interest.
    seen = {name for name in ask.option("seen", list[str], []) if name != "overview"}
    planned = {"press"} if any(change.targets for change in ask.scenario.press.changes) else set()
    wanted = {"colours", "explain", *shown, *seen, *planned} - {"state", *_NOT_ABOUT_THE_WEB}
    first = [name for name in ("colours", "explain") if name in wanted]
    order = dict.fromkeys([*first, *(name for name in slots if name in wanted), "state"])
    web_only = replace(ask, request=ask.request.changed(options=ask.request.options | {"matrix_file": None}))
    return _of_web(ask, [_finished(slots[name], web_only) for name in order])


def _of_files(ask: Ask, title: str, files: list[tuple[str, bytes]], slots: list[Slot]) -> str:
    origin = Provenance(ask.scenario.seed, tuple(Input(name, sha256(data)) for name, data in files))
    sections = [section for slot in slots for section in _sections(_finished(slot, ask))]
    return html_report(title, sections, (), (), origin.plain())


def _of_web(ask: Ask, views: list[View]) -> str:
    scenario = ask.scenario
    saved = {"scenario.json": to_json(scenario)}
    if scenario.baseline:
        saved["baseline.json"] = to_json(scenario.baseline)
    origin = Provenance(
        scenario.seed, tuple(Input(name, sha256(text.encode())) for name, text in saved.items())
    )
    about = Model(scenario, remarks_on(scenario), origin, has_state=True).about
    facts = [
        Fact("Size", f"{len(scenario.species)} species, {len(scenario.links)} links."),
        Fact("Structure", structure(ask.system.descriptors).removeprefix("Structure: ").capitalize()),
        Fact("Baseline", scenario.baseline.title if scenario.baseline else ""),
    ]
    values = Section("The web", Account(verdict="", facts=facts), tables=_tables(ask.system))
    sections = [*(section for view in views for section in _sections(view)), values]
    commands = [shlex.join(["motifdash", *command]) for view in views for command in view.commands]
    return html_report(about.title, sections, about.remarks, about.methods, origin.plain(), commands, saved)


def _sections(view: View) -> list[Section]:
    """A section for each result. A view that has none gives its cards."""
    sections = [result.section(title) for title, result in view.results.items()]
    cards = [card for card in view.slot.cards if card.id in view.figures and card.in_report]
    if cards and not sections:
        figures = [
            Drawing(card.title, view.figures[card.id].copy, view.notes.get(card.id, "")) for card in cards
        ]
        sections = [Section(cards[0].title, Account(verdict=""), figures)]
    if view.is_final:
        return sections
    return [
        x._replace(account=replace(x.account, caveats=[_UNFINISHED, *x.account.caveats])) for x in sections
    ]


def _finished(slot: Slot, ask: Ask) -> View:
    view = slot.view(ask)
    deadline = time.monotonic() + _PATIENCE
    # One study may build on another.
    while view.is_running and view.status and view.status.id and time.monotonic() < deadline:
        ask.queue.wait(view.status.id, deadline - time.monotonic())
        view = slot.view(ask)
    return view


def _tables(system: System) -> dict[str, pd.DataFrame]:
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
    state = [["Species", *headers.values()]]
    for name, values in zip(scenario.names, values_of(system), strict=True):
        cells = [values.get(key) for key in headers]
        state.append([name, *(f"{x.value:.4g}{_MARKS.get(x.origin, '')}" if x else "–" for x in cells)])
    key = [["Symbol", "Meaning"], *([meaning.symbol, meaning.words] for meaning in MEANINGS.values())]
    if system.budget:
        key.append(["δ", "Share of its food that comes from within the web"])
    tables = {
        "Ranges": ranges,
        "Each species in the example state (* pinned, ? guessed)": state,
        "Symbols": key,
    }
    return {title: pd.DataFrame(rows, columns=header) for title, (header, *rows) in tables.items()}

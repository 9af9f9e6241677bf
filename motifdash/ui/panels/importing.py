"""The dialog that opens files: what was found, what was guessed, and the choices that mend a misreading."""

from dataclasses import dataclass
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html

from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.opening import add_measurements, choose_rates, open_files, rate_remarks, species_tables
from motifdash.formats.sources import saved_scenario
from motifdash.formats.tables.text import ENCODINGS
from motifdash.formats.templates import TEMPLATES
from motifdash.formats.webs.choices import ALL_WEBS, Choices
from motifdash.formats.webs.rawweb import Opened
from motifdash.formats.webs.species import OnlyASpeciesTable
from motifdash.memo import remembered
from motifdash.notes import Choice, Question
from motifdash.scenario.measured import basis
from motifdash.scenario.schema import Scenario
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.questions import asked
from motifdash.ui.slots import Slot, View

_COLUMNS = ("predator", "prey", "weight")
_CHOICES = ("web", "encoding", "flip", "negative", "generic", "merge", "apart", *_COLUMNS, "answers")
_CONTROLS = {"web_name": "web", "flip": "flip", "negative_links": "negative"}
_OPTIONS = ("import_files", *(f"import_{name}" for name in _CHOICES))
CHOICE_OPTIONS = _OPTIONS[1:]
RESETS = {"import_files": _OPTIONS[1:], "import_web": _OPTIONS[6:], "import_encoding": _OPTIONS[6:8]}
_PARTS = (
    "import-webs",
    "import-columns",
    "import-actions",
    "import-rates",
    "import-negative",
    "import-encodings",
)


def dialog() -> dmc.Modal:
    templates = [c.button(words, "template", "link", name=name) for name, words in TEMPLATES.items()]
    dropzone = [
        c.button("Choose files", "choose", "primary", option="import_files"),
        c.button("Choose a folder", "choose", option="import_files", folder=True),
        html.Span("or drop them here, or paste cells."),
        html.P(
            "A model as Ecopath, EcoBase, Rpath, enaR, fluxweb or cheddar saves it. "
            "A link list or matrix (CSV, "
            "Excel, R data), with a table of body masses or biomasses if you have one. "
            "GraphML, GML, Pajek or "
            "SCOR. A time series, or a saved scenario.",
            className="hint",
        ),
    ]
    switches = [
        c.switch("opt-import_flip", "Flip who eats whom"),
        html.Div(
            c.switch("opt-import_negative", "Negative cells are links"), id="import-negative", hidden=True
        ),
        html.Div(c.switch("opt-import_generic", "Generic rates"), id="import-rates", hidden=True),
    ]
    buttons = [
        c.button(
            "Use as baseline",
            "import-baseline",
            hint="Compare the open web with this one",
            id="import-baseline",
        ),
        c.button("Open this web", "import", "primary", id="import-open"),
    ]
    return c.dialog(
        "import",
        "Open a food web, add measurements, or open a saved scenario",
        html.Div(dropzone, className="dropzone"),
        c.fold("Templates to fill in", c.bullets(templates)),
        html.Div(id="import-error", role="alert", className="problem"),
        html.Div(id="import-preview"),
        c.fields(
            html.Div(c.select("opt-import_web", "Web or sheet"), id="import-webs", hidden=True),
            html.Div(
                c.select("opt-import_encoding", "Encoding", {"": "Automatic", **ENCODINGS}),
                id="import-encodings",
                hidden=True,
            ),
        ),
        c.fields(
            *(c.select(f"opt-import_{x}", f"{x.capitalize()} column") for x in _COLUMNS),
            id="import-columns",
            hidden=True,
        ),
        html.Div(id="import-notes"),
        html.Div(switches, className="source", id="import-switches", hidden=True),
        html.Div(buttons, id="import-actions", className="actions moves", hidden=True),
    )


@dataclass(frozen=True)
class Imported:
    """A saved scenario, a web as it was read, or the open web with a species table added."""

    kind: Literal["saved", "web", "table"]
    scenario: Scenario
    generic: bool = False
    web: Opened | None = None

    def rated(self) -> Scenario:
        return choose_rates(
            self.scenario, "generic" if self.generic else None, prefer_measured=self.kind != "saved"
        )

    @property
    def is_certain(self) -> bool:
        clear = self.web is not None and not self.web.guessed and not self.scenario.doubts
        return clear and self.rated().rates == "measured"


def _choices(ask: Ask) -> Choices:
    given = {
        key: ask.option(f"import_{name}", kind)
        for key, name, kind in (
            ("web_name", "web", str),
            ("encoding", "encoding", str),
            ("flip", "flip", bool),
            ("negative_links", "negative", bool),
            ("merge", "merge", list[tuple[str, str]]),
            ("keep_apart", "apart", list[tuple[str, str]]),
        )
    }
    answers = ask.option("import_answers", dict[str, Any], {})
    return Choices.parse(answers | {key: value for key, value in given.items() if value is not None})


def _doubts(ask: Ask, web: Opened) -> list[html.P]:
    """An answer that has a control of its own sets that. The others are kept together."""

    def options_for(choice: Choice) -> dict[str, Any]:
        answers = {
            "import_answers": ask.option("import_answers", dict[str, Any], {}) | {choice.option: choice.value}
        }
        if choice.option.endswith("_column"):
            return {f"import_{choice.option.removesuffix('_column')}": str(choice.value), **answers}
        return {f"import_{_CONTROLS[choice.option]}": choice.value} if choice.option in _CONTROLS else answers

    questions = {question.text: question for question in web.raw.questions}
    return [asked(questions.get(text, Question(text)), options_for) for text in web.scenario.doubts]


def imported(ask: Ask) -> Imported:
    """Read the uploaded files as the dialog's controls say."""
    files = ask.files("import_files")
    generic = ask.option("import_generic", bool, default=False)
    if not files:
        raise InvalidInput("No file is chosen. Choose one, or drop it on the page.")
    if saved := saved_scenario(files):
        return Imported("saved", saved)

    def read(choices: Choices) -> Any:
        key = str(ask.request.options["import_files"]), choices.digest()
        return remembered(key, lambda: open_files(files, choices), lambda x: 500 * len(x.raw.flows))

    picked = {name: ask.option(f"import_{name}", int) for name in _COLUMNS}
    try:
        opened = read(choices := _choices(ask))
    except OnlyASpeciesTable as lone:
        try:
            return Imported(
                "table", add_measurements(ask.scenario, species_tables(files, choices.encoding)), generic
            )
        except InvalidInput as error:
            raise InvalidInput(f"{lone} {error}") from None
    guessed = {name: 0 if column is None else column + 1 for name, column in opened.raw.chosen.items()}
    if any(picked[name] not in (None, guess) for name, guess in guessed.items()):
        opened = read(
            choices.changed(
                **{f"{x}_column": guessed[x] if picked[x] is None else picked[x] for x in _COLUMNS}
            )
        )
    return Imported("web", opened.scenario, generic, opened)


def _namesakes(ask: Ask, web: Opened) -> Any:
    """Each pair of labels that may be one species, with the buttons that decide it."""
    choices = _choices(ask)
    rows = []
    for a, b, joined in sorted(web.name_matches, key=lambda pair: pair[2])[:40]:
        merge, apart = (
            [pair for pair in pairs if set(pair) != {a, b}] for pairs in (choices.merge, choices.keep_apart)
        )
        decided = len(apart) < len(choices.keep_apart)
        buttons = [
            c.button(
                "One species",
                "options",
                "small chosen" if joined else "small",
                import_merge=[*merge, (a, b)],
                import_apart=apart,
            ),
            c.button(
                "Two",
                "options",
                "small chosen" if decided else "small",
                import_merge=merge,
                import_apart=[*apart, (a, b)],
            ),
        ]
        rows.append([a, b, html.Div(buttons, className="source nowrap")])
    return c.table(["Label", "looks like", ""], rows) if rows else None


def _describe_web(ask: Ask, view: View, web: Opened, scenario: Scenario) -> list[Any]:
    raw = web.raw
    name = {one.id: one.name for one in scenario.species}
    view.set("import-webs", hidden=len(raw.webs) < 2)
    view.set(
        "opt-import_web",
        data=c.choices({x: "All, merged" if x == ALL_WEBS else x for x in sorted(raw.webs)}),
        placeholder=raw.webs[0] if raw.webs else "",
    )
    view.set("import-columns", hidden=not raw.columns)
    view.set("import-negative", hidden=all(value >= 0 for *_, value in raw.flows))
    for key, column in raw.chosen.items():
        view.set(
            f"opt-import_{key}",
            data=c.choices({**({0: "None"} if key == "weight" else {}), **dict(enumerate(raw.columns, 1))}),
        )
        view.options[f"import_{key}"] = str(0 if column is None else column + 1)
    links = scenario.links[:: max(len(scenario.links) // 4, 1)][:4]
    eaters = {predator for predator, *_ in scenario.links}
    producers = [one.name for one in scenario.species if one.id not in eaters]
    return [
        c.bullets([[html.B(name[a]), " eats ", html.B(name[b])] for a, b, _ in links]),
        html.P(f"With no prey ({len(producers)}): {join_names(producers, 8) or 'none'}."),
        _namesakes(ask, web),
    ]


def _describe_rates(found: Imported) -> list[Any]:
    remarks = rate_remarks(found.rated())
    warnings = [html.P(str(remark), className="problem") for remark in remarks if remark.is_doubt]
    return [*warnings, c.bullets([x.text for x in remarks if not x.is_doubt], "found")]


def _has_an_encoding(data: bytes) -> bool:
    """Whether it is text beyond ASCII, and no archive, workbook or other binary file."""
    return not (data.isascii() or b"\0\0" in data[:200] or data.startswith((b"PK", b"\xd0\xcf")))


def _preview(ask: Ask, view: View) -> None:
    for part in (*_PARTS, "import-switches"):
        view.set(part, hidden=True)
    for part in ("import-error", "import-preview", "import-notes"):
        view.set(part, None)
    if not (files := ask.files("import_files")):
        return
    view.set("import-encodings", hidden=not any(_has_an_encoding(data) for _, data in files))
    # A choice that leads to a refusal has to stay in reach.
    view.set("import-columns", hidden=ask.option("import_prey", int) is None)
    view.set("import-webs", hidden=ask.option("import_web", str) is None)
    found = imported(ask)
    scenario = found.scenario
    web = found.web
    size = f"{counted(len(scenario.species), 'species', 'species')}, {counted(len(scenario.links), 'link')}"
    doubts = (
        _doubts(ask, web)
        if web
        else [
            html.P(x, className="problem")
            for x in scenario.doubts
            if x not in ask.scenario.doubts and found.kind == "table"
        ]
    )
    doubts += [
        html.P(note, className="hint") for note in scenario.notes if note.endswith("choose its encoding.")
    ]
    parts: list[Any] = [*doubts, html.H3(f"{join_names([name for name, _ in files], 3)}: {size}")]
    if found.kind == "saved":
        parts.append(html.P(f"A saved scenario: {scenario.title}"))
    elif web:
        parts += _describe_web(ask, view, web, scenario)
    else:
        parts[-1] = html.H3(f"{files[0][0]}: measurements for the open web")
    if found.kind != "saved":
        parts += _describe_rates(found)
        notes = scenario.notes
        title = f"How it was read ({len(notes)})"
        view.set("import-notes", c.fold(title, c.bullets(notes, "hint"), open=len(notes) < 4 or not web))
        view.set("import-rates", hidden=not (basis(scenario) or scenario.budget.faults))
    view.set("import-preview", parts)
    view.set("import-switches", hidden=web is None)
    view.set("import-open", "Add to the open web" if found.kind == "table" else "Open this web")
    view.set("import-baseline", hidden=found.kind == "table")
    view.set("import-actions", hidden=False)


SLOTS = (
    Slot(
        "import",
        _preview,
        options=_OPTIONS,
        when=({"dialog": "import"},),
        delay=0,
        error_goes_to="import-error",
    ),
)

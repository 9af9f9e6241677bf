"""The bar along the top, and the dialogs that it opens to get a web or to share one."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from motifdash.errors import counted, join_names
from motifdash.formats.sources import library_files, saved_scenario
from motifdash.formats.tables.document import Document
from motifdash.formats.webs.rawweb import ImportedWeb
from motifdash.formats.webs.reader import read_web
from motifdash.scenario.examples import EXAMPLES
from motifdash.scenario.schema import Scenario
from motifdash.ui import controls as c
from motifdash.ui.slots import Ask, Slot, View

_COLUMNS = ("predator", "prey", "weight")
_IMPORT = ("import_file", "import_flip", "import_sheet", *(f"import_{name}" for name in _COLUMNS))
RESETS = {"import_file": _IMPORT[1:], "import_sheet": _IMPORT[3:]}


def _menu(title: str, groups: dict[str, list[Any]]) -> dmc.Menu:
    entries = [entry for group, items in groups.items() if items for entry in (dmc.MenuLabel(group), *items)]
    as_button: Any = {"component": "button", "type": "button", "className": "button"}
    target = dmc.MenuTarget(f"{title} ▾", boxWrapperProps=as_button)
    return dmc.Menu(
        [target, dmc.MenuDropdown(entries, className="menu")],
        position="bottom-start",
        shadow="md",
        transitionProps={"duration": 0},
    )


def _item(label: str, act: str, **arguments: Any) -> dmc.MenuItem:
    return dmc.MenuItem(label, **c.acting(act, **arguments))


def layout() -> html.Header:
    examples = {
        "Your lab's library": [
            _item(path.stem, "open", source=f"library:{name}") for name, path in library_files().items()
        ]
    }
    for group, members in groupby(EXAMPLES.items(), lambda item: item[1].group):
        examples[group] = [
            _item(example.title, "open", source=f"example:{name}") for name, example in members
        ]
    exports = {
        "Everything": [_item("Report (HTML)", "report")],
        "Data": [
            _item("Web (CSV)", "export", what="csv"),
            _item("Web (GraphML)", "export", what="graphml"),
            _item("Jacobian (CSV)", "export", what="jacobian"),
        ],
        "Picture of the graph": [
            _item(f"Graph ({kind.upper()})", "save-graph", format=kind) for kind in ("png", "svg")
        ],
    }
    getting = [
        _menu("Examples", examples),
        c.button("Sample", "dialog", hint="Sample a random web from the niche model", name="sample"),
        c.button("Upload", "dialog", hint="Open a food-web file or a saved scenario", name="import"),
        c.button("New", "blank", hint="Start from a blank web"),
    ]
    giving = [
        c.button("Lessons", "lessons"),
        c.button("Share", "share", hint="Get a link that carries this whole scenario"),
        c.button("Save", "export", hint="Download the scenario as a file", what="scenario"),
        _menu("Export", exports),
        c.button(
            "Aa",
            "toggle",
            "sign",
            "Presentation mode: large type and thick lines",
            "toggle-presenting",
            name="presenting",
        ),
        c.button("◐", "toggle", "sign", "Dark mode", "toggle-dark", name="dark"),
    ]
    return html.Header(
        [html.H1(["motif", html.Span("dash")]), html.Div(getting), html.Div(giving)], className="top"
    )


def dialogs() -> list[Any]:
    sample = c.dialog(
        "sample",
        "Sample a niche-model web",
        c.fields(
            c.whole("opt-sample_species", "Species", value=15, debounce=False),
            c.number("opt-sample_connectance", "Connectance", value=0.15, debounce=False),
            c.whole("opt-sample_seed", "Seed", value=1, debounce=False),
            c.number("opt-sample_tolerance", "Tolerance", placeholder="any", debounce=False),
        ),
        html.P(
            "Connectance is links ÷ species². With a tolerance, "
            "webs are redrawn until theirs is that close. The same seed gives the same web.",
            className="hint",
        ),
        html.Div(c.button("Sample web", "sample", "primary"), className="actions"),
    )
    columns = [c.select(f"opt-import_{name}", f"{name.capitalize()} column") for name in _COLUMNS]
    upload = c.dialog(
        "import",
        "Open a food web or a saved scenario",
        html.Div(
            [
                c.button("Choose a file", "choose", "primary", option="import_file"),
                html.Span("or drop it here, or paste cells from a spreadsheet."),
                html.P(
                    "A link list or matrix (CSV, text, Excel), GraphML, GML, Pajek, SCOR, "
                    "or a saved scenario.",
                    className="hint",
                ),
            ],
            className="dropzone",
        ),
        html.Div(id="import-error", role="alert", className="problem"),
        html.Div(id="import-preview"),
        html.Div(c.select("opt-import_sheet", "Sheet"), id="import-sheets", hidden=True),
        c.fields(*columns, id="import-columns", hidden=True),
        html.Div(id="import-notes"),
        html.Div(
            [
                c.switch("opt-import_flip", "Flip who eats whom"),
                c.button("Open this web", "import", "primary"),
            ],
            id="import-actions",
            className="actions",
            hidden=True,
        ),
    )
    share = c.dialog(
        "share",
        "Share this scenario",
        html.P(id="share-text"),
        html.Div(
            [
                dmc.TextInput(id="share-link", readOnly=True, flex=1, **{"aria-label": "Link"}),
                dcc.Clipboard(id="share-copy", title="Copy the link", className="button"),
            ],
            id="share-row",
            className="actions",
        ),
        html.Div(c.button("Download the file", "export", what="scenario"), className="actions"),
    )
    return [sample, upload, share]


def imported(ask: Ask) -> tuple[Scenario | ImportedWeb, str]:
    """Read the uploaded file as the dialog's controls say. Return it and its name."""
    upload, name = ask.upload("import_file") or ("", "")
    data = ask.queue.store.upload(upload)
    if saved := saved_scenario([(name, data)]):
        return saved, name
    flip, sheet = ask.option("import_flip", bool, False), ask.option("import_sheet", str)
    web = read_web(data, flip, sheet)
    picked = {key: ask.option(f"import_{key}", int, guess) for key, guess in web.chosen.items()}
    picked = {key: None if column == -1 else column for key, column in picked.items()}
    return web if picked == web.chosen else read_web(data, flip, sheet, picked), name


def _preview(ask: Ask, view: View) -> None:
    for part in ("import-sheets", "import-columns", "import-actions"):
        view.set(part, hidden=True)
    for part in ("import-error", "import-preview", "import-notes"):
        view.set(part, None)
    if not (upload := ask.upload("import_file")):
        return
    sheets = [x.name for x in Document(ask.queue.store.upload(upload[0])).tables]
    view.set("import-sheets", hidden=len(sheets) < 2)
    view.set("opt-import_sheet", data=sheets, placeholder="Chosen automatically")
    view.set("import-columns", hidden=ask.option("import_prey", int) is None)  # a bad pick can be corrected
    web, name = imported(ask)
    view.set("import-actions", hidden=False)
    view.set("opt-import_flip", disabled=isinstance(web, Scenario))
    size = f"{counted(len(web.names), 'species', 'species')}, {counted(len(web.links), 'link')}"
    if isinstance(web, Scenario):
        view.set("import-preview", [html.H3(f"{name}: {size}"), html.P(f"A saved scenario: {web.title}")])
        return
    links = [link for link in web.links if link[0] != link[1]]
    samples = [
        [html.B(web.names[a]), " eats ", html.B(web.names[b])]
        for a, b, _ in links[:: max(len(links) // 4, 1)][:4]
    ]
    doubt = (
        html.P("The direction is a guess. If these read backwards, flip them.", className="problem")
        if web.guessed
        else None
    )
    producers = html.P(f"Producers ({len(web.producers)}): {join_names(web.producers, 8) or 'none'}.")
    view.set("import-preview", [html.H3(f"{name}: {size}"), doubt, c.bullets(samples), producers])
    view.set("import-notes", c.bullets(web.notes, "hint"))
    view.set("import-columns", hidden=not web.columns)
    for key, column in web.chosen.items():
        view.set(
            f"opt-import_{key}",
            data=c.choices({**({-1: "None"} if key == "weight" else {}), **dict(enumerate(web.columns))}),
        )
        view.options[f"import_{key}"] = str(-1 if column is None else column)


SLOTS = (
    Slot(
        "import",
        _preview,
        options=_IMPORT,
        when=({"dialog": "import"},),
        delay=0,
        uses_scenario=False,
        error_goes_to="import-error",
    ),
)

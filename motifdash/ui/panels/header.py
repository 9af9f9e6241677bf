"""The bar along the top, and its dialogs for a random web and for sharing."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import html

from motifdash.formats.series.examples import SERIES
from motifdash.formats.sources import library_files
from motifdash.scenario.examples import EXAMPLES, REAL_GROUP
from motifdash.ui import controls as c


def _menu(title: str, groups: dict[str, list[Any]]) -> dmc.Menu:
    return c.menu(
        title, *(x for group, items in groups.items() if items for x in (dmc.MenuLabel(group), *items))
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
    examples[REAL_GROUP] += [_item(series.title, "open-series", name=name) for name, series in SERIES.items()]
    exports = {
        "Everything": [_item("Report (HTML)", "report")],
        "Data": [
            _item("Web (CSV)", "export", what="csv"),
            _item("Web (GraphML)", "export", what="graphml"),
            _item("Jacobian (CSV)", "export", what="jacobian"),
        ],
        "Picture of the graph, with its scales": [
            _item(f"Graph ({kind.upper()})", "save-graph", format=kind) for kind in ("png", "svg")
        ],
    }
    getting = [
        _menu("Examples", examples),
        c.button(
            "Upload", "dialog", hint="Open a food web, a time series or a saved scenario", name="import"
        ),
        c.menu("New", _item("Blank web", "blank"), _item("Random web", "dialog", name="sample")),
        html.Div(c.menu("Recent", html.Div(id="recent-list"), keepMounted=True), id="recent", hidden=True),
    ]
    giving = [
        html.Span(
            "Not saved to a file", id="unsaved", hidden=True, title="Browsers clear their storage in time."
        ),
        c.button("Lessons", "lessons"),
        c.button("Share", "share", hint="Get a link to this scenario and this view"),
        c.button("Save", "save", hint="Download the scenario, with any uploaded series or Jacobian"),
        _menu("Export", exports),
        c.menu(
            "Look",
            _item("Large type", "toggle", name="presenting"),
            _item("Dark mode", "toggle", name="dark"),
        ),
    ]
    return html.Header(
        [html.H1(["motif", html.Span("dash")]), html.Div(getting), html.Div(giving)], className="top"
    )


def dialogs() -> list[Any]:
    sample = c.dialog(
        "sample",
        "A random web, from the niche model",
        c.fields(
            c.number("opt-sample_species", "Species", value=15),
            c.number("opt-sample_connectance", "Connectance", value=0.15),
            c.number("opt-sample_seed", "Seed", value=1),
            c.number("opt-sample_tolerance", "Tolerance", placeholder="any"),
        ),
        html.P(
            "Connectance is links ÷ species². With a tolerance, "
            "webs are redrawn until theirs is that close. The same seed gives the same web.",
            className="hint",
        ),
        html.Div(c.button("Draw this web", "sample", "primary"), className="actions"),
    )
    share = c.dialog(
        "share",
        "Share this scenario",
        html.P(id="share-text"),
        html.Div(
            [
                dmc.TextInput(id="share-link", readOnly=True, flex=1, **{"aria-label": "Link"}),
                c.button("Copy", "copy-link", id="share-copy"),
            ],
            id="share-row",
            className="actions",
        ),
        html.Div(c.button("Download the file", "save"), className="actions"),
    )
    return [sample, share]

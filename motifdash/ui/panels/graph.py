"""The food web, its editing tools and the table that edits the same web. ``assets/graph.js`` drives it."""

from typing import Any

import dash_cytoscape as cyto
import dash_mantine_components as dmc
from dash import html

from motifdash.scenario.schema import PINS
from motifdash.ui import controls as c

cyto.load_extra_layouts()  # the bundle that can export SVG

KEYS = (
    "Arrow keys select a species, and with Shift move it. N adds a species and F2 renames it. "
    "L starts a link from the selected prey, and Enter ends it on the predator. "
    "E steps through the selected species' links and R reverses one. Delete removes; Escape lets go."
)


def layout() -> html.Section:
    tools = [
        c.button("+ Species", "add", "small", "Add a species (N, or double-click the background)"),
        c.button(
            "+ Link", "linking", "small", "Add links: click the prey, then its predator (L)", "tool-link"
        ),
        c.button("Reverse", "reverse-selected", "small", "Reverse the selected link (R)", "tool-reverse"),
        c.button("Delete", "delete", "small", "Delete the selected species or link (Delete)", "tool-delete"),
        c.button("Tidy", "tidy", "small", "Lay the web out by trophic level"),
        c.button("Table", "table", "small", "Edit species, links, weights and pinned values"),
        c.button("↶", "undo", "sign", "Undo (Ctrl+Z)", "tool-undo"),
        c.button("↷", "redo", "sign", "Redo (Ctrl+Y)", "tool-redo"),
    ]
    find = dmc.Select(
        id="find",
        placeholder="Find…",
        data=[],
        searchable=True,
        size="xs",
        limit=50,
        className="find",
        **{"aria-label": "Find a species"},
    )
    # It stays mounted, outside the tabs: a hidden Cytoscape graph comes back blank.
    graph = cyto.Cytoscape(
        id="graph",
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        autounselectify=True,
        minZoom=0.05,
        maxZoom=6,
        style={"width": "100%", "height": "100%"},
    )
    spoken: dict[str, Any] = {"aria-label": f"Food web. {KEYS}"}
    live: dict[str, Any] = {"aria-live": "polite"}
    return html.Section(
        [
            html.Div(tools, className="toolbar"),
            html.Div(
                [html.Div([html.H2(id="web-title"), html.Span(id="web-facts")]), find],
                className="web-heading",
            ),
            html.Div(
                [
                    html.Div(id="levels"),
                    html.Div(graph, id="canvas", tabIndex=0, role="application", **spoken),
                    html.Div(id="graph-hint", **live),
                    html.Div(id="graph-tip"),
                    c.button("⤢", "fit", "sign", "Fit the web in view", "tool-fit"),
                ],
                className="stage",
            ),
            html.Div(
                [
                    html.Div(
                        [
                            html.Span(id="legend-title"),
                            c.button("Back to motifs", "unpaint", "link", id="unpaint"),
                        ]
                    ),
                    html.Div(
                        [
                            html.Span(id="legend-low"),
                            html.Span(id="legend-bar"),
                            html.Span(id="legend-high"),
                            html.Span(id="legend-source"),
                        ],
                        className="scale",
                    ),
                    html.Div(id="legend-key"),
                ],
                className="web-legend",
            ),
        ],
        className="web card",
    )


def table_drawer() -> dmc.Drawer:
    """It covers the foot of the page only, so that the panels can be watched while editing."""
    remove = {
        "field": "remove",
        "headerName": "Delete",
        "minWidth": 80,
        "maxWidth": 80,
        "sortable": False,
        "cellClass": "remove",
    }
    pins = [
        {"field": name, "headerName": x.symbol, "headerTooltip": x.label, "minWidth": 52, "editable": True}
        for name, x in PINS.items()
    ]
    species = [
        {"field": "name", "headerName": "Species", "editable": True, "flex": 3, "minWidth": 140},
        {
            "field": "cannibal",
            "headerName": "Cannibal",
            "editable": True,
            "cellDataType": "boolean",
            "minWidth": 95,
        },
        *pins,
        remove,
    ]
    links = [
        {"field": name, "headerName": name.capitalize(), "editable": True}
        for name in ("predator", "prey", "weight")
    ]
    meanings = "; ".join(f"{x.symbol} {x.words.lower()}" for x in PINS.values())
    adding = c.fields(
        c.select("opt-new_predator", "Predator", searchable=True, limit=50),
        c.select("opt-new_prey", "eats", searchable=True, limit=50),
        c.button("Add link", "add-link", "small"),
        c.switch("set-use_weights", "Use weights"),
    )
    parts = [
        html.Div(
            [
                c.grid("species-grid", species, 230, keyed=True),
                c.fields(
                    c.entry("set-title", "Name of the web"),
                    html.P(
                        f"Type a value to pin it; clear it to release it. {meanings}.", className="hint broad"
                    ),
                ),
            ]
        ),
        html.Div([c.grid("links-grid", [*links, remove], 230, keyed=True), adding]),
    ]
    return dmc.Drawer(
        html.Div(parts, className="tables"),
        id="dialog-table",
        title="Species and links",
        position="bottom",
        size=375,
        keepMounted=True,
        withOverlay=False,
        lockScroll=False,
        trapFocus=False,
        closeOnEscape=False,
        closeButtonProps={"aria-label": "Close"},
        transitionProps={"duration": 0},
    )

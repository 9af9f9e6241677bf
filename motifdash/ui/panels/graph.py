"""The food web and its editing tools. ``assets/page/graph.js`` drives it."""

from typing import Any

import dash_cytoscape as cyto
import dash_mantine_components as dmc
from dash import html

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
        c.button("Tidy", "tidy", "small", "Lay the web out by trophic level"),
        c.button(
            "Table", "table", "small", "Edit species, links, measurements and pinned values", "tool-table"
        ),
        c.button("View ▾", "view", "small", "What the graph shows"),
        c.button("↶", "undo", "sign", "Undo (Ctrl+Z)", "tool-undo"),
        c.button("↷", "redo", "sign", "Redo (Ctrl+Y)", "tool-redo"),
        c.button("Delete", "delete", "small", "Delete the selected species or link (Delete)", "tool-delete"),
        c.button("Reverse", "reverse-selected", "small", "Reverse the selected link (R)", "tool-reverse"),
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
    facts = html.Div(
        [
            html.Span(id="web-facts"),
            c.button("How it was read", "notes", "link", id="web-notes"),
            c.button(
                "Keep as baseline",
                "baseline",
                "link",
                "Freeze this scenario, to compare later ones with",
                "keep-baseline",
                keep=True,
            ),
            c.button(
                "What did that change?",
                "compare-back",
                "link",
                "Compare with the web before this edit",
                "compare-back",
            ),
            c.button(
                "What if it were gone?",
                "press-deleted",
                "link",
                "Put it back, and see who gains and who loses from its loss",
                "press-deleted",
            ),
            html.Span(
                [html.Span(id="baseline-name"), c.button("Drop it", "baseline", "link", keep=False)],
                id="baseline",
                hidden=True,
            ),
        ],
        className="web-facts",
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
            html.Div(
                [
                    html.Div(id="levels"),
                    html.Div(graph, id="canvas", tabIndex=0, role="application", **spoken),
                    html.Div(id="graph-hint", **live),
                    html.Div(id="graph-tip"),
                    c.button("⌖", "fit", "sign", "Fit the web in view", "tool-fit"),
                    c.button("⤢", "enlarge", "sign enlarge", "Enlarge the graph"),
                ],
                className="stage",
            ),
            html.Div([html.Div([html.H2(id="web-title"), facts]), find], className="web-heading"),
            html.Div(tools, className="toolbar"),
        ],
        id="web",
        className="web card",
    )


def legend() -> html.Section:
    """What the colours mean. It stands beside the graph where there is room, and else under it."""
    scale = [html.Span(id=f"legend-{part}") for part in ("low", "bar", "high", "source")]
    return html.Section(
        [
            html.Div(
                [html.Span(id="legend-title"), c.button("Back to motifs", "unpaint", "link", id="unpaint")]
            ),
            html.Div(scale, className="scale"),
            html.Ol(id="ranking", **c.aria(label="The species that are most involved")),
            html.Ul(id="spots", **c.aria(label="Hot spots")),
            html.Div(id="legend-key"),
        ],
        className="web-legend card",
        **c.aria(label="What the graph shows"),
    )

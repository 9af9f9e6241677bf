"""The table that edits the web: each species with its values and their origins, and each link."""

from typing import Any

from dash import html

from motifdash.budgets.measurements import QUANTITIES
from motifdash.errors import MotifdashError
from motifdash.scenario.schema import PINS
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.panels.species import STAGE_HINT, STOCK_HINT
from motifdash.ui.slots import Slot, View
from motifdash.ui.values import Value, facts_shown, units_of, values_of

_REMOVE = {
    "field": "remove",
    "headerName": "Delete",
    "minWidth": 76,
    "maxWidth": 76,
    "sortable": False,
    "cellClass": "remove",
}
_SHORT = {
    "biomass": "Biomass (B)",
    "pb": "P/B",
    "qb": "Q/B",
    "ee": "EE",
    "accumulation": "BA",
    "stage_time": "Time in stage",
}
_ORIGINS = ("measured", "derived", "guessed", "pinned", "default", "drawn")


def layout() -> html.Section:
    """It spans the window, under the graph and one panel, so that a model's columns fit side by side."""
    links: list[dict[str, Any]] = [
        {"field": name, "headerName": name.capitalize(), "editable": True}
        for name in ("predator", "prey", "weight")
    ]
    links[2]["cellClassRules"] = {"origin-guessed": "params.data.guessed"}
    adding = c.fields(
        c.select("opt-new_predator", "Predator", searchable=True, limit=50),
        c.select("opt-new_prey", "eats", searchable=True, limit=50),
        c.button("Add link", "add-link", "small"),
        c.switch("set-use_weights", "Use weights"),
    )
    key = [part for origin in _ORIGINS for part in (html.Span(origin, className=f"origin-{origin}"), " · ")][
        :-1
    ]
    hint = html.P(
        ["Type to change a measurement or pin a parameter; clear to release it. ", *key],
        className="hint broad",
    )
    views = {
        "species": (
            "Species",
            [
                c.grid(
                    "species-grid",
                    [],
                    "100%",
                    keyed=True,
                    tooltipShowDelay=300,
                    rowHeight=24,
                    headerHeight=38,
                ),
                c.fields(c.entry("set-title", "Name of the web"), hint),
            ],
        ),
        "links": ("Links", [c.grid("links-grid", [*links, _REMOVE], "100%", keyed=True), adding]),
    }
    body = html.Div(c.tabs("opt-table_view", views, variant="pills", className="subtabs"), id="tables")
    close = c.button("Close", "table", "small close")
    return html.Section(
        [close, c.Lazy(body)], id="table", className="card", **c.aria(label="Species and links")
    )


def _column(field: str, header: str, meaning: str, unit: str = "") -> dict[str, Any]:
    origin = "params.data.origins[params.colDef.field]"
    return {
        "field": field,
        "headerName": f"{header} ({unit})" if unit else header,
        "wrapHeaderText": True,
        "headerTooltip": meaning,
        "editable": True,
        "minWidth": max(84, 9 * max(len(header), len(unit)) + 28),
        "valueFormatter": {"function": "plainNumber(params.value)"},
        "tooltipValueGetter": {"function": origin},
        "cellClassRules": {f"origin-{name}": f"{origin} == '{name}'" for name in _ORIGINS},
    }


def _species(ask: Ask, view: View) -> None:
    facts = facts_shown(ask.scenario)
    try:
        known = values_of(ask.system)
        units = units_of(ask.system.time_unit) | {"mass": ask.scenario.budget.mass_unit}
    except MotifdashError:  # a half-built web has no rates, and must stay editable
        units = {}
        known = [
            {
                name: Value(x, "pinned" if name in PINS else "measured")
                for name, x in (one.pins | one.measured).items()
            }
            for one in ask.scenario.species
        ]
    columns: list[dict[str, Any]] = [
        {
            "field": "name",
            "headerName": "Species",
            "editable": True,
            "width": min(max(7.5 * max(map(len, ask.scenario.names), default=0) + 24, 110), 420),
            "tooltipField": "name",
            "flex": 0,
            "pinned": "left",
        },
        _column("level", "Level", "Trophic level") | {"editable": False},
        *(
            _column(fact, _SHORT.get(fact, QUANTITIES[fact]), QUANTITIES[fact], units.get(fact, ""))
            for fact in facts
        ),
        _column("catch", "Catch", "Landings and discards", units.get("landings", ""))
        | {"editable": False, "hide": "catch" not in next(iter(known), {})},
        *(
            _column(name, meaning.symbol, meaning.label, units.get(name, ""))
            for name, meaning in PINS.items()
        ),
        {
            "field": "stock",
            "headerName": "Stock",
            "headerTooltip": STOCK_HINT,
            "editable": True,
            "minWidth": 100,
        },
        {
            "field": "stage",
            "headerName": "Stage",
            "headerTooltip": STAGE_HINT,
            "editable": True,
            "minWidth": 76,
        },
        {
            "field": "cannibal",
            "headerName": "Cannibal",
            "editable": True,
            "cellDataType": "boolean",
            "minWidth": 95,
        },
        _REMOVE,
    ]
    for column in columns:  # 0.00000123 is written out, and needs the room
        if any(0 < abs(row[column["field"]].value) < 1e-3 for row in known if column["field"] in row):
            column["minWidth"] = 124
    rows = [
        {"id": str(one.id), "name": one.name, "cannibal": one.cannibal, "remove": "✕"}
        | {"stock": one.stock, "stage": one.stage if one.stock or one.stage else None}
        | {name: x.value for name, x in values.items()}
        | {"origins": {name: x.origin for name, x in values.items()}}
        for one, values in zip(ask.scenario.species, known, strict=True)
    ]
    view.set("species-grid", columnDefs=columns, rowData=rows)


SLOTS = (Slot("table", _species, when=({"dialog": "table"},), delay=0),)

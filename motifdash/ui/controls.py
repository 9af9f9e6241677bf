"""Controls. An id says what a control is bound to, and ``assets/page/controls.js`` does the binding.

``set-transect-noise`` is the scenario's ``transect.noise``; ``opt-kick`` is the view option ``kick``, which
is not part of the scenario. A button's ``data-act`` names what it does.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import html


def acting(act: str, **arguments: Any) -> dict[str, Any]:
    return {"data-act": act, "data-with": json.dumps(arguments)}


def button(
    label: Any, act: str, kind: str = "", hint: str | None = None, id: str | None = None, **arguments: Any
) -> html.Button:
    """``hint`` is the tooltip, and the spoken name of a button that shows only a sign."""
    more: dict[str, Any] = {"id": id} if id else {}
    if hint:
        more |= {"title": hint} | ({"aria-label": hint} if "sign" in kind.split() else {})
    return html.Button(label, type="button", className=f"button {kind}", **acting(act, **arguments), **more)


def choices(labels: Mapping[Any, str]) -> list[dict[str, str]]:
    return [{"value": str(value), "label": label} for value, label in labels.items()]


def select(id: str, label: str, labels: Mapping[str, str] | None = None, **more: Any) -> dmc.Select:
    settings = {"value": next(iter(labels or ()), None), "allowDeselect": False, **more}
    return dmc.Select(id=id, label=label, data=choices(labels or {}), size="xs", **settings)


def number(id: str, label: str, value: float | str = "", **more: Any) -> dmc.TextInput:
    """A box for text, since Mantine's for numbers drops the keys that it does not expect. See ``typed``."""
    return entry(id, label, str(value), **more)


def entry(id: str, label: str, value: str = "", **more: Any) -> dmc.TextInput:
    """Takes effect on Enter or on leaving the box."""
    return dmc.TextInput(id=id, label=label, size="xs", debounce=True, value=value, **more)


def switch(id: str, label: str) -> dmc.Switch:
    return dmc.Switch(id=id, label=label, size="xs", checked=False)


def several(id: str, label: str, **more: Any) -> dmc.MultiSelect:
    return dmc.MultiSelect(
        id=id, label=label, data=[], value=[], size="xs", searchable=True, limit=200, **more
    )


def fields(*children: Any, **more: Any) -> html.Div:
    return html.Div(list(children), className="fields", **more)


def fold(title: str, *children: Any, **more: Any) -> html.Details:
    return html.Details([html.Summary(title), *children], className="fold", **more)


class Lazy(html.Div):
    """A frame that the browser fills once it is visible, to keep the first screen light.

    ``keepMounted=False`` cannot do this for us: what it mounts late, Dash draws with its original properties.
    """

    def __init__(self, component: Any, **more: Any) -> None:
        super().__init__(id=f"{component.id}-frame", **more)
        self.held = component


def components(root: Any) -> Iterator[Any]:
    """Yield every component below ``root``, those held back by ``Lazy`` included."""
    for component in root._traverse():
        yield component
        if isinstance(component, Lazy):
            yield component.held
            yield from components(component.held)


def tabs(id: str, panels: Mapping[str, tuple[str, Any]], **more: Any) -> dmc.Tabs:
    heads = dmc.TabsList(
        [dmc.TabsTab(title, value=key, className=f"to-{key}") for key, (title, _) in panels.items()]
    )
    bodies = [dmc.TabsPanel(body, value=key, className=f"tab-{key}") for key, (_, body) in panels.items()]
    return dmc.Tabs([heads, *bodies], id=id, value=next(iter(panels)), **more)


def menu(title: str, *entries: Any, **more: Any) -> dmc.Menu:
    as_button: Any = {"component": "button", "type": "button", "className": "button"}
    parts = [
        dmc.MenuTarget(f"{title} ▾", boxWrapperProps=as_button),
        dmc.MenuDropdown(list(entries), className="menu"),
    ]
    return dmc.Menu(parts, position="bottom-start", shadow="md", transitionProps={"duration": 0}, **more)


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def dialog(name: str, title: str, *children: Any, size: str = "lg") -> dmc.Modal:
    return dmc.Modal(
        list(children),
        id=f"dialog-{name}",
        title=title,
        size=size,
        keepMounted=True,
        closeButtonProps={"aria-label": "Close"},
        transitionProps={"duration": 0},
    )


def grid(
    id: str, columns: list[dict[str, Any]], height: int | str = 260, *, keyed: bool = False, **options: Any
) -> Lazy:
    settings = {
        "rowHeight": 28,
        "headerHeight": 32,
        "stopEditingWhenCellsLoseFocus": True,
        "animateRows": False,
        **options,
    }
    defaults = {"flex": 1, "minWidth": 64, "cellDataType": False}
    identity = {"getRowId": "params.data.id"} if keyed else {}
    table = dag.AgGrid(
        id=id,
        **identity,
        columnDefs=columns,
        rowData=[],
        defaultColDef=defaults,
        dashGridOptions=settings,
        style={"height": "100%"},
    )
    return Lazy(table, style={"height": height})


def table(header: list[str], rows: list[list[Any]]) -> html.Table:
    head = html.Thead(html.Tr([html.Th(cell) for cell in header])) if header else None
    return html.Table(
        [head, html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])], className="plain"
    )


def bullets(items: Any, kind: str = "") -> html.Ul | None:
    return html.Ul([html.Li(item) for item in items], className=f"notes {kind}") if items else None

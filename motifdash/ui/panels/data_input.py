"""The Data tab's input: an uploaded series, the guesses about it, and its preparation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import html

from motifdash.errors import InvalidInput, counted, join_names
from motifdash.formats.series.clock import PER_YEAR
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import SeriesFile, read_series
from motifdash.inference.series import Series, prepare
from motifdash.memo import remembered
from motifdash.numerics import Bools, Floats
from motifdash.studies.fieldwork import match_species, structure_from
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.figures import series
from motifdash.ui.slots import Ask, Slot, View

SERIES = Card(
    "series",
    "Your series",
    "The chosen columns as they were read, before any scaling; check that they look as you expect.",
    290,
)
_NONE = "(none)"
_LAYOUT = (
    "series_file",
    "series_sheet",
    "series_time",
    "series_species",
    "series_value",
    "series_site_column",
    "series_site",
)
OPTIONS = (
    *_LAYOUT,
    "variables",
    "transform",
    "zeros",
    "detrend",
    "season",
    "structure",
    "matches",
    "blocked",
)
RESETS = {
    "series_file": (
        *_LAYOUT[1:],
        "variables",
        "transform",
        "detrend",
        "season",
        "structure",
        "matches",
        "blocked",
        "truth",
        "fit_method",
        "observation_noise",
    ),
    "series_sheet": (*_LAYOUT[2:], "variables"),
    "series_species": ("series_value", "variables"),
    "series_site_column": ("series_site", "variables"),
    "series_site": ("variables",),
}


def layout() -> list[Any]:
    reading = c.fold(
        "How the file is read",
        c.fields(
            c.select("opt-series_sheet", "Sheet"),
            c.several("opt-series_time", "Time columns", placeholder=""),
        ),
        c.fields(
            c.select("opt-series_species", "Species column (long table)"),
            c.select("opt-series_value", "Value column"),
            c.select("opt-series_site_column", "Site column"),
        ),
        html.Div(id="series-notes"),
    )
    scales = {"": "Automatic (log)", "log": "Log", "relative": "Relative to the mean", "none": "None"}
    preparing = c.fold(
        "Scale, trend and season",
        c.fields(
            c.select("opt-transform", "Scale", scales),
            c.select(
                "opt-zeros",
                "Zeros on the log scale",
                {"half-minimum": "Half the smallest value", "missing": "Missing"},
            ),
        ),
        c.fields(
            c.number("opt-season", "Remove a cycle of length", placeholder="none"),
            c.switch("opt-detrend", "Remove a linear trend"),
        ),
    )
    structures = {
        "free": "Any effect is allowed",
        "web": "From the open web",
        "grid": "Tick the allowed effects",
    }
    fitting = c.fold(
        "Structure and method",
        c.fields(
            c.select("opt-structure", "Structure", structures),
            c.select(
                "opt-fit_method",
                "Method",
                {"likelihood": "Likelihood", "closed-form": "Closed form (Barter et al.)"},
            ),
        ),
        html.Div(c.grid("matches-grid", [], 200, singleClickEdit=True), id="matches-section", hidden=True),
        html.Div(c.grid("allowed-grid", [], 240), id="allowed-section", hidden=True),
        c.fields(
            c.switch("opt-observation_noise", "Allow for observation noise"),
            c.entry(
                "opt-noise_levels",
                "Noise levels, for the closed form",
                placeholder="0.1, or one for each variable",
            ),
        ),
    )
    choosing = c.fields(
        html.Div(c.select("opt-series_site", "Site"), id="site-section", hidden=True),
        c.several(
            "opt-variables",
            "Variables",
            className="broad",
            clearable=True,
            clearButtonProps={"aria-label": "Clear the variables"},
        ),
    )
    return [SERIES.layout(above=choosing), reading, preparing, fitting]


@dataclass(frozen=True, eq=False)
class Prepared:
    """A series ready to fit. ``eats`` is known only where the structure comes from the web."""

    file: SeriesFile
    series: Series
    free: Bools
    eats: Bools | None


def opened(ask: Ask) -> SeriesFile:
    upload = ask.upload("series_file")
    if upload is None:
        raise InvalidInput("Choose a file, or try simulated data.")
    given = {
        name: ask.option(f"series_{name}", str)
        for name in ("sheet", "species", "value", "site_column", "site")
    }
    time = ask.option("series_time", tuple[str, ...]) or None
    layout = Layout.parse(
        {
            **{k: "" if v == _NONE else v for k, v in given.items()},
            "time": time and [x for x in time if x != _NONE],
        }
    )

    def size(file: SeriesFile) -> int:
        return file.series.values.size

    file = remembered(
        (upload[0], layout.digest()), lambda: read_series(ask.queue.store.upload(upload[0]), layout), size
    )
    # The page fills the guesses in and asks again, which should not mean reading the file again.
    filled = file.layout.changed(sheet=file.layout.sheet if file.sheets else None)
    return remembered((upload[0], filled.digest()), lambda: file, size)


def axis_of(file: SeriesFile, times: Floats) -> tuple[Floats, str]:
    """Return times as they are best plotted, and the axis' title."""
    return (
        (times / PER_YEAR[file.series.unit], "Year") if file.dated else (times, f"Time ({file.series.unit}s)")
    )


def _matches(ask: Ask, names: tuple[str, ...]) -> list[str | None]:
    corrected = ask.option("matches", dict[str, str], {})
    return [
        corrected.get(name, guess)
        for name, guess in zip(names, match_species(names, ask.scenario.names), strict=True)
    ]


def _allowed(ask: Ask, names: tuple[str, ...]) -> Bools:
    blocked = set(ask.option("blocked", list[tuple[str, str]], []))
    return np.array([[on == of or (on, of) not in blocked for of in names] for on in names])


def _variables(ask: Ask) -> tuple[str, ...] | None:
    chosen = ask.option("variables", tuple[str, ...])
    if chosen == ():
        raise InvalidInput("No variable is chosen. Pick one or more under Variables.")
    return chosen


def prepared(ask: Ask) -> Prepared:
    file = opened(ask)
    how = (
        ask.option("transform", str),
        ask.option("zeros", str, "half-minimum"),
        ask.option("detrend", bool, False),
        ask.option("season", float),
    )
    variables = _variables(ask)
    ready = remembered(
        (file, variables, how),
        lambda: prepare(file.select(variables), *how),
        lambda _: 2 * file.series.values.size,
    )
    structure = ask.option("structure", str, "free")
    if structure == "web":
        return Prepared(file, ready, *structure_from(ask.system.web, ready.names, _matches(ask, ready.names)))
    return Prepared(
        file,
        ready,
        _allowed(ask, ready.names) if structure == "grid" else np.ones((len(ready.names),) * 2, bool),
        None,
    )


def _series(ask: Ask, view: View) -> None:
    upload = ask.upload("series_file")
    view.set("data-body", hidden=upload is None)
    view.set("data-intro", hidden=upload is not None)
    view.set("series-name", upload[1] if upload else "")
    if upload is None:
        return
    file = opened(ask)
    layout, columns = file.layout, [_NONE, *file.headers]
    for name in ("time", "species", "value", "site_column"):
        view.set(f"opt-series_{name}", data=columns, disabled=name == "value" and not layout.species)
    view.set("opt-series_sheet", data=file.sheets, disabled=not file.sheets)
    view.set("opt-series_site", data=file.sites)
    view.set("site-section", hidden=not file.sites)
    view.set("opt-variables", data=list(file.series.names))
    view.set(
        "opt-season",
        description=f"In {file.series.unit}s"
        + (f"; a year is {PER_YEAR[file.series.unit]:.5g}" if file.series.unit in PER_YEAR else ""),
    )
    chosen = file.select(_variables(ask))
    left = [name for name in file.series.names if name not in chosen.names]
    view.options = {f"series_{name}": getattr(layout, name) or _NONE for name in ("species", "site_column")}
    view.options |= {
        "series_time": layout.time or [_NONE],
        "series_value": layout.value,
        "series_site": layout.site,
        "variables": chosen.names,
    }
    view.options |= {"series_sheet": layout.sheet} if file.sheets else {}
    view.set("series-notes", c.bullets(file.series.notes, "hint"))
    times, title = axis_of(file, chosen.times)
    view.show(
        SERIES,
        series.observed(times, chosen.values, chosen.names, title),
        f"Read {counted(file.rows_read, 'row')}." + f" Not chosen: {join_names(left)}." * bool(left),
    )
    _structure_grids(ask, view, chosen.names)


def _structure_grids(ask: Ask, view: View, names: tuple[str, ...]) -> None:
    structure = ask.option("structure", str)
    view.set("matches-section", hidden=structure != "web")
    view.set("allowed-section", hidden=structure != "grid")
    if structure == "web":
        species = {
            "field": "species",
            "headerName": "Species in the web (click to change)",
            "editable": True,
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": ask.scenario.names},
        }
        rows = [
            {"variable": name, "species": match}
            for name, match in zip(names, _matches(ask, names), strict=True)
        ]
        view.set(
            "matches-grid",
            rowData=rows,
            columnDefs=[{"field": "variable", "headerName": "Variable"}, species],
        )
    if structure == "grid":
        boxes = [
            {
                "field": f"c{i}",
                "headerName": name,
                "headerTooltip": f"Effect of {name}",
                "cellDataType": "boolean",
                "editable": {"function": f"params.data.place != {i}"},
            }
            for i, name in enumerate(names)
        ]
        ticks = [
            {"place": r, "on": names[r], "names": names, **{f"c{i}": x for i, x in enumerate(row)}}
            for r, row in enumerate(_allowed(ask, names).tolist())
        ]
        view.set(
            "allowed-grid",
            rowData=ticks,
            columnDefs=[
                {"field": "on", "headerName": "Effect of → on ↓", "pinned": "left", "width": 140},
                *boxes,
            ],
        )


SLOTS = (Slot("series", _series, (SERIES,), OPTIONS, ({"tab": "data"},), 30),)

"""An uploaded series as it was read, and the controls that correct the guesses about it."""

from typing import Any

import numpy as np
from dash import html

from motifdash.errors import counted, join_names
from motifdash.figures import series
from motifdash.formats.series.file import SeriesFile
from motifdash.formats.series.layout import ALL_SITES, ROW_COUNT
from motifdash.formats.series.time_axis import PER_YEAR
from motifdash.formats.tables.text import ENCODINGS
from motifdash.inference.field.series import Series
from motifdash.notes import Choice, Question
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.data.reading import NONE, OPTIONS, allowed, chosen_columns, matches, opened, roles_of
from motifdash.ui.questions import asked
from motifdash.ui.slots import Slot, View

SERIES = Card(
    "series",
    "Your series",
    "The chosen columns as they were read, before any scaling; check that they look as you expect.",
    290,
)
_GUESSED = {"": "Automatic", "yes": "Yes", "no": "No"}
_DECIDED = {"": "Let the data decide", "yes": "Yes", "no": "No"}


def layout() -> list[Any]:
    reading = c.fold(
        "How the file is read",
        c.fields(
            c.select("opt-series_sheet", "Sheet"),
            c.several("opt-series_time", "Time columns", placeholder=""),
            c.select("opt-series_encoding", "Encoding", {"": "Automatic", **ENCODINGS}),
        ),
        c.fields(
            c.select("opt-series_species", "Species column (long table)"),
            c.select("opt-series_value", "Value column"),
            c.select("opt-series_site_column", "Site column"),
        ),
        c.fields(
            c.select("opt-series_species_in_rows", "Species are in rows", _GUESSED),
            c.select("opt-series_day_first", "The day comes first", _GUESSED),
            c.select(
                "opt-series_absent", "A missing row is", {"": "Ask", "zero": "Zero", "missing": "A gap"}
            ),
            c.select("opt-series_repeats", "Repeated rows", {"": "Ask", "add": "Add", "average": "Average"}),
        ),
        html.Div(id="series-notes"),
    )
    scales = {"": "Automatic (log)", "log": "Log", "relative": "Relative to the mean", "none": "None"}
    preparing = c.fold(
        "Scale, season and noise",
        c.fields(
            c.select("opt-transform", "Scale", scales),
            c.select(
                "opt-zeros",
                "Zeros on the log scale",
                {"half-minimum": "Half the smallest value", "missing": "Missing"},
            ),
        ),
        c.fields(
            c.number("opt-season", "Length of the season; 0 for none", placeholder="Let the data decide"),
            c.switch("opt-detrend", "Fit a linear trend"),
        ),
        c.fields(
            c.select("opt-observation_noise", "Observation error", _DECIDED),
            c.select("opt-shared_noise", "Shared weather", _DECIDED),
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
            "Species",
            className="broad",
            clearable=True,
            clearButtonProps={"aria-label": "Clear the variables"},
        ),
        c.several("opt-drivers", "Outside drivers, such as weather", className="roomy"),
    )
    return [
        SERIES.layout(above=html.Div([choosing, html.Div(id="series-doubts")])),
        reading,
        preparing,
        fitting,
    ]


def _series(ask: Ask, view: View) -> None:
    upload = ask.upload("series_file")
    view.set("data-body", hidden=upload is None)
    view.set("data-intro", hidden=upload is not None)
    view.set("series-name", upload[1] if upload else "")
    if upload is None:
        return
    file = opened(ask)
    layout = file.layout
    columns = [NONE, *file.headers]
    for name in ("time", "species", "value", "site_column"):
        view.set(f"opt-series_{name}", data=columns, disabled=name == "value" and not layout.species)
    view.set("opt-series_value", data=[*columns, ROW_COUNT])
    view.set("opt-series_sheet", data=file.sheets, disabled=not file.sheets)
    view.set(
        "opt-series_site",
        data=c.choices({**{x: x for x in file.sites}, ALL_SITES: "All, pooled"}),
        placeholder=layout.site or "",
    )
    view.set("site-section", hidden=not file.sites)
    view.set("opt-variables", data=list(file.series.names))
    view.set("opt-drivers", data=list(file.series.names))
    view.set(
        "opt-season",
        description=f"In {file.series.unit}s"
        + (f"; a year is {PER_YEAR[file.series.unit]:.5g}" if file.series.unit in PER_YEAR else ""),
    )
    _disable_idle(ask, view)
    chosen = file.select(*chosen_columns(ask, file))
    left = file.left_out(chosen)
    questions = [
        *file.questions(*chosen_columns(ask, file)),
        *(Question(x) for name in chosen.names for x in file.slips[name]),
    ]
    view.set(
        "series-doubts", [*(asked(x, _options_for) for x in questions), *_doubts(file, chosen, roles_of(ask))]
    )
    view.options = {f"series_{name}": getattr(layout, name) or NONE for name in ("species", "site_column")}
    view.options |= {
        "series_time": layout.time or [NONE],
        "series_value": layout.value,
        "variables": chosen.names,
        "drivers": chosen.drivers,
    }
    view.options |= {"series_sheet": layout.sheet} if file.sheets else {}
    view.set("series-notes", c.bullets(chosen.notes, "hint"))
    times, title = file.axis(chosen.times)
    view.show(
        SERIES,
        series.observed(
            times, np.hstack([chosen.values, chosen.forcing]), chosen.names + chosen.drivers, title
        ),
        f"Read {counted(file.rows_read, 'row')}." + (f" Not chosen: {join_names(left)}." if left else ""),
    )
    _structure_grids(ask, view, chosen.names)


def _options_for(choice: Choice) -> dict[str, Any]:
    if choice.option == "columns":
        return {"variables": choice.value}
    return {f"series_{choice.option}": {True: "yes", False: "no"}.get(choice.value, choice.value)}


def _disable_idle(ask: Ask, view: View) -> None:
    closed_form = ask.option("fit_method", str) == "closed-form"
    reasons = {
        "zeros": None if ask.option("transform", str, "log") == "log" else "Only the log scale needs this",
        "noise_levels": None if closed_form else "The likelihood estimates them",
        **dict.fromkeys(
            ("observation_noise", "shared_noise"), "The closed form has none" if closed_form else None
        ),
    }
    for name, why in reasons.items():
        view.set(f"opt-{name}", disabled=bool(why), description=why)


def _doubts(file: SeriesFile, chosen: Series, roles: dict[str, str]) -> list[html.P]:
    """Each guess that could be wrong, with the button that changes it."""
    as_guessed = [x for x in chosen.names if x in file.suggested] + [
        x for x in chosen.drivers if x in file.drivers
    ]
    offers: list[list[Any]] = []
    for name, doubt in file.doubts(as_guessed).items():
        role = "species" if name in chosen.drivers else "driver"
        offers.append([doubt, " ", c.button(f"Make it a {role}", "cast", name=name, role=role)])
    present = [
        x
        for x, values in zip(file.series.names, file.series.values.T, strict=True)
        if np.isfinite(values).any()
    ]
    if absent := [x for x, role in roles.items() if role != "unused" and x not in present]:
        offers.append([f"There are no values of {join_names(absent)} here, so this is another model."])
    return [html.P(parts, className="problem") for parts in offers]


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
            for name, match in zip(names, matches(ask, names), strict=True)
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
            for r, row in enumerate(allowed(ask, names).tolist())
        ]
        view.set(
            "allowed-grid",
            rowData=ticks,
            columnDefs=[
                {"field": "on", "headerName": "Effect of → on ↓", "pinned": "left", "width": 140},
                *boxes,
            ],
        )


SLOTS = (Slot("series", _series, (SERIES,), (*OPTIONS, "fit_method"), ({"tab": "data"},), 30),)

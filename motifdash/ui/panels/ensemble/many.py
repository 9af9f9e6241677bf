"""Many webs side by side: dropped files, or the lab's library."""

from dataclasses import dataclass
from typing import Any, Literal

from dash import html

from motifdash import limits
from motifdash.analyses.batch import study as batch
from motifdash.analyses.batch import words as batch_words
from motifdash.analyses.batch.figures import scatter
from motifdash.analyses.batch.result import BatchResult
from motifdash.analyses.batch.study import BatchStudy, Row
from motifdash.analyses.batch.words import NUMBERS, flat_row, written
from motifdash.errors import InvalidInput, counted
from motifdash.findings.account import paragraph
from motifdash.formats.collection import Member, members_of
from motifdash.formats.sources import library_files, read_bytes
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.memo import remembered
from motifdash.scenario.schema import Among, Scenario
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import Slot, View

TABLE = Card(
    "webs",
    "A row for each web",
    "Each row is what the Ensemble tab gives for that web alone. Click a heading to sort, and a row to open "
    "its web on the graph. ⚠ marks a warning: point at the name to read it.",
    0,
    progress=True,
    table="webs",
)
PLOT = Card("webs-scatter", "One column against another", "Each dot is a web. Click one to open it.")
_AMONG = {"all": "All species", "living": "The living", "level": "Level 3 and up"}
_CHOSEN = {"all": Among(), "living": Among(living=True), "level": Among(level=3)}
_HEADINGS = {
    "own_share": "Its share",
    "blamed_share": "Leading motif",
    "peak": "Worst shock",
    "holding_size": "Hold 80%",
    "highest_trophic_level": "Highest level",
}
_DRAWS = 1000  # which fix a share of draws to about 3 points
_READING = ("batch_files", "batch_library", "batch_norm", "batch_among")


def layout() -> list[Any]:
    choosing = [
        c.button("Choose webs", "choose", "primary", option="batch_files"),
        c.button("Choose a folder of webs", "choose", option="batch_files", folder=True),
    ]
    if library_files():
        choosing.append(c.button("Your lab's library", "options", batch_library=True))
    settings = c.fields(
        c.select("opt-batch_among", "Look among", _AMONG),
        c.select(
            "opt-batch_norm", "In a shock, species count", {"relative": "Alike", "biomass": "By biomass"}
        ),
        c.number("opt-batch_draws", "Draws for each", _DRAWS),
    )
    columns: list[dict[str, Any]] = [
        {
            "field": "label",
            "headerName": "Web",
            "width": 150,
            "flex": 0,
            "pinned": "left",
            "tooltipField": "about",
        },
        *(
            {
                "field": key,
                "headerName": _HEADINGS.get(key, title),
                "headerTooltip": title,
                "minWidth": 124 if key in ("connectance", "reactivity", "omnivores") else 96,
                "wrapHeaderText": True,
                "valueFormatter": {"function": "params.data.shown[params.colDef.field]"},
            }
            for key, title in NUMBERS.items()
        ),
    ]
    columns.insert(2, {"field": "who", "headerName": "Blamed group", "minWidth": 190, "tooltipField": "who"})
    selecting = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    grid = c.grid(
        "webs-grid", columns, 270, keyed=True, headerHeight=52, rowSelection=selecting, tooltipShowDelay=200
    )
    tools = [
        c.switch("opt-batch_clean", "Leave out rows with warnings"),
        c.button("Download CSV", "save-plot", "small", card=TABLE.id, format="csv"),
        c.button("Report of all", "report", "small"),
        c.button("Empty the table", "options", "link", batch_files=None, batch_library=None),
    ]
    axes = c.fields(
        c.select("opt-batch_x", "Across", NUMBERS),
        c.select("opt-batch_y", "Up", NUMBERS, value="own_share"),
    )
    results = [
        settings,
        TABLE.layout(
            grid,
            html.Div(tools, className="source"),
            html.Div(id="webs-files"),
            above=html.P(id="webs-found"),
        ),
        PLOT.layout(above=axes),
    ]
    return [
        html.Div([*choosing, html.Span("or drop them here.", className="hint")], className="source"),
        html.P(id="webs-start", className="hint"),
        html.Div(results, id="webs-results", hidden=True),
    ]


@dataclass(frozen=True, eq=False)
class Collection:
    files: list[tuple[str, bytes]]
    members: list[Member]
    rows: list[Row]


def collection(ask: Ask) -> Collection | None:
    """Reading can take seconds, so it is done once for all the questions that follow a job."""
    library = library_files() if ask.option("batch_library", bool) else {}
    uploads = ask.option("batch_files", list)
    if not (uploads or library):
        return None
    key = "webs", str(uploads), str([(path, path.stat().st_mtime) for path in library.values()])
    norm = ask.option("batch_norm", Literal["relative", "biomass"], "relative")
    among = ask.option("batch_among", Literal["all", "living", "level"], "all")

    def read() -> Collection:
        files = [*((name, read_bytes(path)) for name, path in library.items()), *ask.files("batch_files")]
        return Collection(files, members_of(files, NO_CHOICES, None, prefer_measured=True), [])

    def looked_at() -> Collection:
        found = remembered(key, read, _size)
        members = [
            one.changed(lambda web: batch.checked(web.changed(norm=norm, among=_CHOSEN[among])))
            for one in found.members
        ]
        return Collection(found.files, members, list(map(batch.described, members)))

    return remembered((key, norm, among), looked_at, _size)


def _size(found: Collection) -> float:
    return 10 * sum(len(data) for _, data in found.files)


def member_named(ask: Ask, name: str) -> Scenario:
    found = collection(ask)
    member = next((one for one in found.members if one.name == name), None) if found else None
    if member is None or member.scenario is None:
        raise InvalidInput((member and member.error) or "That web is no longer in the table. Choose another.")
    return member.scenario


def finished_rows(ask: Ask, view: View, found: Collection) -> tuple[list[Row], list[Scenario]]:
    """Return the rows so far, and their webs. Those with warnings are left out if the user asked for that."""
    draws = ask.option("batch_draws", int, _DRAWS)
    study = remembered((found, draws), lambda: BatchStudy.of(found.members, draws), lambda _: _size(found))
    rows = batch.find_rows(found.rows, study, lambda one: view.run(one, limits.UNASKED_COLOURING_SECONDS))
    clean = ask.option("batch_clean", bool)
    kept = [pair for pair in zip(rows, found.members, strict=True) if not (clean and pair[0]["warnings"])]
    return [row for row, _ in kept], [member.scenario for _, member in kept if member.scenario]


def _many(ask: Ask, view: View) -> None:
    view.set("webs-results", hidden=True)
    view.set(
        "webs-start", "How much of the reactivity is rooted in small groups, across a collection of webs?"
    )
    if (found := collection(ask)) is None:
        view.say("Choose some webs first.")
        return
    view.set("webs-results", hidden=False)
    view.set("webs-start", None)
    rows, scenarios = finished_rows(ask, view, found)
    result = BatchResult(rows, scenarios)
    view.present("", result)
    account = result.account
    left_out = len(found.rows) - len(rows)
    said = [
        account.verdict,
        f"Left out for their warnings: {counted(left_out, 'web')}." if left_out else "",
    ]
    if not view.is_final:
        said = [f"So far: {paragraph(said)}" if any(row["draws"] for row in rows) else view.waiting]
    view.set("webs-found", html.B(paragraph(said)))
    view.set("webs-grid", rowData=list(map(_shown, rows)))
    view.set("webs-files", c.fold("How the files were grouped into webs", c.bullets(account.notes, "hint")))
    way_back = "A click opens a web on the graph. This table stays, and Undo gives back the web before."
    view.show(TABLE, note=paragraph([*account.warnings[:1], *account.caveats, way_back]))
    _plot(ask, view, rows)


def _plot(ask: Ask, view: View, rows: list[Row]) -> None:
    x = ask.option("batch_x", Literal[tuple(NUMBERS)], "species")
    y = ask.option("batch_y", Literal[tuple(NUMBERS)], "own_share")
    figure = scatter(rows, x, y)
    drawn = sum(len(trace["x"]) for trace in figure["data"])
    if not drawn:
        view.say("No web has both of these numbers." if view.is_final else view.waiting, PLOT)
        return
    units = batch_words.units_caveat(rows) if "reactivity" in (x, y) else ""
    view.show(PLOT, figure, paragraph([f"{drawn} of {counted(len(rows), 'web')} have both numbers.", units]))


def _shown(row: Row) -> dict[str, Any]:
    cells = flat_row(row)
    problems = row["error"] or cells["warnings"]
    shown = {key: written(key, cells[key]) for key in NUMBERS}
    if cells["reactivity"] is not None and (unit := batch_words.unit_of(row)).startswith("per "):
        shown["reactivity"] += f"/{unit.removeprefix('per ')}"
    return {
        "id": row["name"],
        "label": f"{'⚠ ' if problems else ''}{row['name'].rpartition(': ')[2].rpartition('/')[2]}",
        "about": f"{row['name']}. {problems}",
        "who": row["error"] or cells["blamed_species"] or _nobody(row),
        "shown": shown,
        **{key: cells[key] for key in NUMBERS},
    }


def _nobody(row: Row) -> str:
    if row["blamed"]:
        return "A small group that varies"
    return "No small group" if row["draws"] else ""


SLOT = Slot(
    "many",
    _many,
    (TABLE, PLOT),
    (*_READING, "batch_draws", "batch_clean", "batch_x", "batch_y"),
    ({"tab": "ensemble", "experiment": "many"},),
    0,
    uses_scenario=False,
    clears={"webs-grid": {"rowData": []}, "webs-found": {"children": None}},
    error_goes_to="webs-start",
)

"""All species in one sortable table, a column of which colours the graph."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.ranking.finding import Ranking, find_ranking
from motifdash.analyses.ranking.question import RankingOptions
from motifdash.analyses.ranking.result import RankingResult
from motifdash.analyses.ranking.words import COLUMNS, DIFFERENT_QUESTIONS, basis
from motifdash.errors import InvalidInput
from motifdash.findings.account import paragraph
from motifdash.findings.number_words import percent, rounded, units
from motifdash.studies.given_draws import check_stable
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import colouring_of, draws, finding_of, first_look, states
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.slots import Slot, View

RANKING = Card(
    "species-ranking",
    "Which species matter",
    "Click a heading to sort by it, and a row to select that species on the graph. Under each median are "
    "the limits that hold 95% of the draws. Non-living pools are not ranked.",
    0,
    progress=True,
    table="species",
)
_HEADINGS = {name: heading for name, (heading, _) in COLUMNS.items()} | {
    "trophic_level": "Level",
    "biomass": "Biomass",
}
# The others hold an interval. Influence has the arrow of the first sorting too.
_WIDTHS = {"amplifying": 70, "influence": 96, "trophic_level": 46, "biomass": 64}


def layout() -> list[Any]:
    columns: list[dict[str, Any]] = [
        {
            "field": "name",
            "headerName": "Species",
            "flex": 4,
            "minWidth": 130,
            "tooltipField": "name",
            "cellClass": "wrapping",
        }
    ]
    columns += [
        {
            "field": name,
            "headerName": heading,
            "minWidth": _WIDTHS.get(name, 88),
            "valueFormatter": {"function": "params.data.shown[params.colDef.field]"},
            "sortingOrder": ["desc", "asc"],
            "cellClass": "two-lines",
            "initialSort": "desc" if name == "influence" else None,
        }
        for name, heading in _HEADINGS.items()
    ]
    selecting = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    grid = c.grid(
        "ranking-grid", columns, "max(250px, 100vh - 510px)", keyed=True, rowHeight=36, rowSelection=selecting
    )
    meanings = [html.P([html.B(f"{heading}: "), f"{meaning}."]) for heading, meaning in COLUMNS.values()]
    key = html.Div([*meanings, html.P(DIFFERENT_QUESTIONS)], className="hint")
    colouring = c.select("opt-rank_by", "Colour the graph by", _HEADINGS, value="influence")
    saving = c.button("Download CSV", "save-plot", "small", card=RANKING.id, format="csv")
    return [RANKING.layout(grid, key, above=c.fields(colouring, saving))]


def _ranking(ask: Ask, view: View) -> None:
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "The ranking needs turnover rates, which a bare Jacobian lacks. Go back to the food web."
        )
    ensemble = colouring_of(ask.subject, ask.scenario.motif)
    check_stable(ensemble.sampler)
    found = draws(ask.subject, view)[0]
    if not view.is_final:  # the first draws stay the same while the rest come in
        found = first_look(ask.subject, ask.scenario.motif)
    ranked = None
    if found.sampler != "unconditioned":
        web = finding_of(ask.subject, found, ask.scenario.motif)
        ranked = find_ranking(ask.system, found, web, view.run)
    if ranked is None:
        view.set("ranking-grid", rowData=[])
        view.say(view.waiting)
        return
    result = RankingResult(ranked, found)
    waiting = []
    if baseline := ask.subject.baseline:
        earlier = states(baseline, view)
        if earlier.sampler != "unconditioned":
            result = result.against(ask.system, baseline.whole.system, earlier, view.run_next)
        waiting = [] if result.shift else ["The baseline is not ranked: it has no stable draws so far."]
    view.tell(replace(result.account, caveats=[*waiting, *result.account.caveats]))
    view.present("Which species matter", result, RankingOptions(draws=len(found)))
    unit = ranked.web.assumptions.time_unit
    in_unit = f"Recovery is in {units(unit)}." if unit else "Time has no unit."
    view.set("ranking-grid", rowData=_rows(ask, ranked))
    aside = (
        "" if ranked.looked_at.all() else "Species that are set aside still respond, and are in the download."
    )
    view.show(RANKING, note=paragraph([basis(ranked), in_unit, aside]))
    view.paint |= _colours(ask, ranked, ask.option("rank_by", str, "influence"))


def _written(column: str, value: float) -> str:
    if np.isnan(value):
        return "–"
    if column == "amplifying":
        return percent(value)
    return f"{value:.2f}" if column == "trophic_level" else rounded(value)


def _rows(ask: Ask, ranked: Ranking) -> list[dict[str, Any]]:
    table = ranked.columns()
    rows = []
    for i in np.flatnonzero(ranked.looked_at):
        species = ask.scenario.species[i]
        shown = {column: _written(column, table[column][i]) for column in _HEADINGS}
        for column, (_, low, high) in ranked.spreads.items():
            if high[i] > low[i]:
                shown[column] += f"\n{rounded(low[i])}–{rounded(high[i])}"
        values = {column: float(table[column][i]) for column in _HEADINGS}
        rows.append({"id": str(species.id), "name": species.name, "shown": shown, **values})
    return rows


def _colours(ask: Ask, ranked: Ranking, column: str) -> dict[str, Any]:
    """Amplification is the graph's own colouring. Times and biomasses span decades, and get a log scale."""
    if column == "amplifying" or column not in _HEADINGS:
        return {}
    values = np.where(ranked.looked_at, ranked.columns()[column], np.nan)
    known = np.isfinite(values) & (values > 0)
    if not known.any():
        return {}
    logarithmic = column in ("recovery_time", "biomass")
    least = values[known].min() if logarithmic or column == "trophic_level" else 0.0
    most = values[known].max()
    scale = np.log if logarithmic else np.asarray
    places = (scale(np.where(known, values, least)) - scale(least)) / (scale(most) - scale(least) or 1)
    title = "Trophic level" if column == "trophic_level" else _HEADINGS[column]
    return {
        "ids": [species.id for species in ask.scenario.species],
        "values": places.round(4),
        "aside": [one.id for one, value in zip(ask.scenario.species, values, strict=True) if np.isnan(value)],
        "readings": [_written(column, value) for value in values],
        "ends": [_written(column, least), _written(column, most)],
        "title": f"{title} (log scale)" if logarithmic else title,
        "label": headline.source(ranked.web),
    }


SLOTS = (
    Slot(
        "ranking",
        _ranking,
        (RANKING,),
        (*SUBJECT, "rank_by"),
        shown_on("ranking"),
        60,
        clears={"ranking-grid": {"rowData": []}},
        extras=("baseline",),
    ),
)

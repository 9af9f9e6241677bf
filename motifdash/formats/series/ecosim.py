"""Ecosim's files of time series, whose header rows say what each column is."""

import re

from motifdash import limits
from motifdash.formats.series.roles import Role
from motifdash.formats.series.table import Split
from motifdash.formats.tables.cells import loose
from motifdash.formats.tables.table import Table
from motifdash.webs.foodweb import distinct_names

_HEADER_ROWS = 14  # the export of its grid has eight
_BIOMASS = (0, 1)  # the types of series: relative and absolute biomass
_DRIVERS = (2, 3, 4)  # a forcing function, effort and fishing mortality


def ecosim_series(table: Table, notes: list[str]) -> tuple[Split, dict[str, Role]] | None:
    """Return the columns and the roles that their types give them, if the table is of this kind."""
    labelled = {loose(row[0]): at for at, row in enumerate(table.rows[:_HEADER_ROWS])}

    def line(*labels: str) -> list[str] | None:
        return next((table.rows[labelled[label]][1:] for label in labels if label in labelled), None)

    titles, groups, types = line("title", "name"), line("poolcode", "poolcode1", "target"), line("type")
    if not (titles and groups and types):
        return None
    rows = [row for row in table.rows[labelled["type"] + 1 :] if row[0][:1].isdecimal()]
    used = [c for c, cell in enumerate(types) if cell]
    clock = "month" if "monthly" in map(loose, line("interval", "timestep") or []) else "year"
    headers = distinct_names([clock, *(titles[c][: limits.NAME_LENGTH] or f"Series {c + 1}" for c in used)])
    columns = {name: [row[c + 1] for row in rows] for name, c in zip(headers[1:], used, strict=True)}
    roles = {}
    surveys: dict[str, list[str]] = {}
    for name, c in zip(headers[1:], used, strict=True):
        code = _code(table, types[c])
        roles[name] = (
            Role("driver") if code in _DRIVERS else Role("other", "Ecosim's type says it is no biomass")
        )
        if code in _BIOMASS:
            columns[name] = ["" if table.number(cell) == 0 else cell for cell in columns[name]]
            surveys.setdefault(groups[c], []).append(name)
    for names in surveys.values():
        roles |= dict.fromkeys(names, Role("other", "another survey of the same group is at least as long"))
        roles[max(names, key=lambda name: sum(map(bool, columns[name])))] = Role("species")
    notes.append(
        "Read as Ecosim's time series. A biomass of 0 is a gap, and effort or fishing mortality a driver."
    )
    body = [[row[0], *cells] for row, cells in zip(rows, zip(*columns.values(), strict=True), strict=True)]
    return Split(headers, dict.fromkeys(headers, ""), body), roles


def _code(table: Table, cell: str) -> float | None:
    """It stands alone, or in brackets after its name."""
    found = re.search(r"\((-?\d+)\)$", cell)
    return table.number(found[1] if found else cell)

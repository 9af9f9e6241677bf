"""A table of changes: the columns kind, target and amount, and perhaps from, until and plan."""

import re
from typing import Any, NamedTuple, cast

from motifdash import limits
from motifdash.errors import InvalidInput, in_file, join_names
from motifdash.formats.names import find_species
from motifdash.formats.tables.cells import MISSING, folded, loose, words
from motifdash.formats.tables.document import File, documents
from motifdash.formats.tables.table import Table
from motifdash.numerics import DAYS
from motifdash.scenario.plans import ALL, Plan, check_amount, plans_of
from motifdash.scenario.schema import Change, PressKind
from motifdash.scenario.system import System

_HEADERS = {
    "kind": ("kind", "type", "change", "action"),
    "target": ("target", "targets", "species", "fleet", "group"),
    "amount": ("amount", "size", "value"),
    "from": ("from", "start", "begin"),
    "until": ("until", "to", "end", "stop"),
    "plan": ("plan", "scenario"),
}
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_NEEDED = ("kind", "target", "amount")
_KINDS = ("mortality", "lower", "catch", "effort", "production", "gone")
_FILLERS = ("in", "time", "at", "from", "now")  # as in “start time (in months from now)”
_LIKELY_PERCENT = 2  # a bare amount from here up would at least triple something
_TITLE_ROWS = 12  # within which the header is looked for


class PlanFile(NamedTuple):
    """``doubt`` says that its amounts may be meant as percentages, if they may."""

    plans: list[Plan]
    doubt: str | None


def read_plans(
    system: System, file: File, encoding: str | None = None, *, percent: bool | None = None
) -> PlanFile:
    """``percent`` says what a bare amount is, where the file does not."""
    try:
        table, at, columns = _find_table(file, encoding)
        lines = [
            line for line in table.rows[at + 1 :] if line != table.rows[at] and _has_a_change(line, columns)
        ]
        limits.check(len(lines), limits.CHANGES, "changes", "Use fewer, or longer periods.")
        if not lines:
            raise InvalidInput("The plan has no changes. Add a row under its header.")
        headers = {name: table.header_at(at)[column] for name, column in columns.items()}
        if stated := {"%", "percent", "share", "fraction"} & set(
            re.findall(r"%|\w+", headers["amount"].casefold())
        ):
            percent = bool(stated & {"%", "percent"})
        lengths = _time_lengths(system, headers)
        rows = [f"Row {number}" for number in range(1, len(lines) + 1)]
        changes = []
        spellings: dict[str, str] = {}  # of each plan's name, the first
        for row, line in zip(rows, lines, strict=True):
            cells = {name: line[column] for name, column in columns.items()}
            name = cells.get("plan", "")
            cells["plan"] = spellings.setdefault(folded(name).rstrip("."), name)
            try:
                changes.append(_change(system, table, cells, lengths, in_percent=bool(percent)))
            except InvalidInput as error:
                raise InvalidInput(f"{row}: {error}") from None
        bare = [
            x.amount for x, line in zip(changes, lines, strict=True) if "%" not in line[columns["amount"]]
        ]
        return PlanFile(plans_of(system, changes, rows), _doubt(bare) if percent is None else None)
    except InvalidInput as error:
        raise in_file(file[0], error) from None


def _doubt(amounts: list[float]) -> str | None:
    """A column with a share such as 0.2 in it holds shares."""
    if not amounts or max(amounts) < _LIKELY_PERCENT or any(0 < abs(amount) < 1 for amount in amounts):
        return None
    most = max(amounts)
    return f"Is the plan's amount of {most:g} a change of {most:g}%, or of {100 * most:g}%?"


def _time_lengths(system: System, headers: dict[str, str]) -> dict[str, float]:
    """Return how long a unit of each column of times is, in the model's. One stated unit serves both."""
    stated = {}
    for column in headers.keys() & {"from", "until"}:
        if rest := [word for word in words(headers[column])[1:] if word not in _FILLERS]:
            unit = next(
                (x for x in DAYS if x.startswith(rest[0].removesuffix("s").replace("yr", "year"))), None
            )
            if unit is None or system.time_unit not in DAYS:
                own = (
                    f"{system.time_unit}s" if system.time_unit in DAYS else "its own unit, which has no name"
                )
                raise InvalidInput(
                    f"The times under “{headers[column][:40]}” cannot be converted. This model counts "
                    f"time in {own}: give them so, under the plain header “{column}”."
                )
            stated[column] = DAYS[unit] / DAYS[system.time_unit]
    return dict.fromkeys(("from", "until"), next(iter(stated.values()), 1.0)) | stated


def _has_a_change(line: list[str], columns: dict[str, int]) -> bool:
    """A line with one cell alone is a footnote."""
    return sum(bool(line[column]) for column in columns.values()) > 1


def _find_table(file: File, encoding: str | None) -> tuple[Table, int, dict[str, int]]:
    for table in (table for document in documents([file], encoding) for table in document.tables):
        for at in range(min(len(table.rows), _TITLE_ROWS)):
            header = table.header_at(at)
            meanings = [_meaning(cell) for cell in header]
            if not set(_NEEDED) <= set(meanings):
                continue
            unknown = [
                cell
                for place, (cell, meaning) in enumerate(zip(header, meanings, strict=True))
                if cell and loose(cell) not in _REMARKS and (not meaning or meanings.index(meaning) != place)
            ]
            if unknown:
                raise InvalidInput(
                    f"A plan has no use for the column {join_names(unknown)}. Its columns are "
                    f"{join_names([*_HEADERS, 'note'], 7)}, once each."
                )
            return table, at, {meaning: place for place, meaning in enumerate(meanings) if meaning}
    raise InvalidInput("A plan needs the columns kind, target and amount. Put those words in its first row.")


def _meaning(header: str) -> str:
    first = next(iter(words(header)), "")
    return next((name for name, spellings in _HEADERS.items() if first in spellings), "")


def _change(
    system: System, table: Table, cells: dict[str, str], lengths: dict[str, float], *, in_percent: bool
) -> Change:
    kind = loose(cells["kind"])
    if kind not in _KINDS:
        fault = f"“{cells['kind'][:40]}” is no kind of change" if kind else "It has no kind of change"
        raise InvalidInput(f"{fault}. Choose from {', '.join(_KINDS)}.")
    amount = 1.0 if kind == "gone" else _number(table, cells, "amount")
    if amount is None or not cells["target"]:
        raise InvalidInput("A change needs a target and an amount, such as -0.5 for half. Fill in both.")
    if kind != "gone" and (in_percent or cells["amount"].endswith("%")):
        amount /= 100
    check_amount(cast(PressKind, kind), amount)
    start = _number(table, cells, "from") or 0
    until = _number(table, cells, "until")
    if min(start, until or 0) < 0:
        raise InvalidInput("Times count from now, so none is negative. Give 0 for now, or a later time.")
    change: dict[str, Any] = {
        "kind": kind,
        "targets": [find_target(system, kind, cells["target"])],
        "amount": amount,
        "start": start * lengths["from"],
        "until": until and until * lengths["until"],
        "plan": cells["plan"],
    }
    return Change.parse(change)


def _number(table: Table, cells: dict[str, str], column: str) -> float | None:
    cell = cells.get(column, "")
    if cell.casefold() in MISSING or (column == "until" and cell.casefold() == "inf"):
        return None
    if (value := table.number(cell)) is None:
        raise InvalidInput(f"“{cell[:40]}”, under {column}, is no number. Give one, without its unit.")
    return value


def find_target(system: System, kind: str, wanted: str) -> str:
    """Return a fleet's or a species' own name, despite case and spacing."""
    names = system.fishery.fleets if kind == "effort" else system.web.names
    if wanted not in names and loose(wanted) == ALL:
        return ALL
    if kind == "effort":  # an unknown one is refused with the other faults of a plan
        return wanted if wanted in names else next((x for x in names if loose(x) == loose(wanted)), wanted)
    return names[find_species(names, wanted)]

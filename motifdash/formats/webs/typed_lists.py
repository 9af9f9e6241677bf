"""Lists of links as people type them: several prey in a cell or a row, and a predator written only once."""

import re
from itertools import product

from motifdash.errors import counted, join_quoted
from motifdash.formats.tables.cells import MISSING, loose, words
from motifdash.formats.tables.table import Table
from motifdash.formats.webs.choices import Choices
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.vocabulary import role
from motifdash.notes import Choice, Question

Rows = list[list[str]]
_NO_WEIGHT = re.compile(r"id|no|nr|num\w*|index|code|year|month|day|date|time|lat\w*|lon\w*|depth|temp\w*")
_ANSWERS = ((True, "They list several species"), (False, "Each is one name"))


def one_link_a_row(raw: RawWeb, header: list[str], body: Rows, choices: Choices) -> Rows:
    ends = raw.ends
    body = _filled_down(raw, body, ends, wanted=choices.fill_down)
    for end, other in (ends, ends[::-1]):
        body = _with_further_columns(raw, header, body, end, other)
    return _with_cells_split(raw, body, ends, wanted=choices.split_cells)


def _filled_down(raw: RawWeb, body: Rows, ends: tuple[int, int], *, wanted: bool | None) -> Rows:
    """A lone name at the end of a list, which is in no link, is a species without links."""
    first, second = sorted(ends)
    linked = {row[end] for row in body if row[first] and row[second] for end in ends}
    last = max((i for i, row in enumerate(body) if row[first]), default=0)
    blank = [i for i, row in enumerate(body) if i and row[second] and not row[first]]
    continued = any(i < last or body[i][second] in linked for i in blank)
    if not (continued if wanted is None else wanted):
        return body
    body = [row.copy() for row in body]
    for i in blank:
        body[i][first] = body[i - 1][first]
    if wanted is None:
        raw.questions.append(
            Question(
                f"“{raw.columns[first]}” is blank in {counted(len(blank), 'row')}, "
                f"which took the name above.",
                Choice("fill_down", value=False, answer="Those rows only name a species"),
                Choice("fill_down", value=True, answer="That is right"),
            )
        )
    return body


def _with_further_columns(raw: RawWeb, header: list[str], body: Rows, end: int, other: int) -> Rows:
    """“Prey 2” goes on from “Prey 1”, and so do names in columns with no header."""
    further = []
    for column in range(end + 1, len(header) if role(header[end]) else 0):
        is_text = any(re.search(r"[^\W\d]{2}", row[column]) for row in body)
        goes_on = words(header[column]) == words(header[end]) or not header[column]
        if column == other or not (is_text and goes_on):
            break
        further.append(column)
    if not further:
        return body
    raw.used_columns |= set(further)
    listed = join_quoted([raw.columns[c] for c in further])
    if all(header[column] for column in further):
        raw.notes.append(f"Read more species from {listed}.")
    else:
        raw.doubts.append(
            f"Read more species from {listed}, with no header. If those are remarks, head them so."
        )
    return [
        [*row[:end], row[column], *row[end + 1 :]]
        for row in body
        for column in (end, *further)
        if column == end or row[column].casefold() not in MISSING
    ]


def _with_cells_split(raw: RawWeb, body: Rows, ends: tuple[int, int], *, wanted: bool | None) -> Rows:
    """A cell lists species if its parts are names elsewhere. A comma may also qualify one: “Cod, adult”."""
    cells = list(dict.fromkeys(row[end] for row in body for end in ends))
    known = set(map(loose, cells))
    for marks in (";|", ","):
        cut = re.compile(rf"\s*(?:[{marks}]\s*(?:and |& )?)(?![^()]*\))")
        lists = {cell: [part for part in cut.split(cell) if part] for cell in cells}
        lists = {cell: parts for cell, parts in lists.items() if len(parts) > 1}
        recurring = [sum(loose(part) in known for part in parts) for parts in lists.values()]
        if not lists or wanted is False or not (wanted or marks != "," or any(recurring)):
            continue
        later = any(loose(part) in known for parts in lists.values() for part in parts[1:])
        splits = bool(wanted or (later if marks == "," else any(recurring)))
        if wanted is None and (marks == "," or not splits or raw.chosen["weight"] is not None):
            several, one = (Choice("split_cells", x, said) for x, said in _ANSWERS)
            text = (
                f"Cells such as “{next(iter(lists))[:80]}” were read as {'several' if splits else 'one'} "
                f"species."
            )
            raw.questions.append(Question(text, *((one, several) if splits else (several, one))))
        if splits:
            raw.notes.append(f"Split {counted(len(lists), 'cell')} into several species each.")
            return [
                [dict(zip(ends, pair, strict=True)).get(c, cell) for c, cell in enumerate(row)]
                for row in body
                for pair in product(*(lists.get(row[end]) or [row[end]] for end in ends))
            ]
    return body


def doubt_first_row(raw: RawWeb, body: Rows, ends: tuple[int, int]) -> None:
    """A link between two species that occur nowhere else is more likely a header."""
    first = [body[0][end] for end in ends]
    if len(body) > 2 and not set(first) & {row[end] for row in body[1:] for end in ends}:
        raw.questions.append(
            Question(
                f"The first row, {join_quoted(first)}, was read as two species, which no other row names.",
                Choice("header", value=True, answer="The first row is a header"),
                Choice("header", value=False, answer="They are species"),
            )
        )


def doubt_unused(raw: RawWeb, table: Table, body: Rows, unused: list[int], choices: Choices) -> None:
    """Ask about the first unused column that names the web's species, and the first that could be weights."""
    names = set(raw.names)
    asked = set()
    for column in unused:
        label = raw.columns[column]
        rows = [row for row in body[:500] if row[column].casefold() not in MISSING]
        numbers = {table.number(row[column]) for row in rows}
        others = sum(row[column] in names - {row[end] for end in raw.ends} for row in rows)
        if None in numbers and others > len(rows) / 2 and not (role(label) or choices.names_columns):
            text = f"The column “{label}” names species of this web, and was not used."
            question = Question(text, Choice("prey_column", column + 1, "It holds the prey"))
        elif None not in numbers and len(numbers) > 1 and _could_weigh(raw, label, choices):
            question = Question(
                f"The numbers in “{label}” were not used, so all links count alike.",
                Choice("weight_column", column + 1, "They are the weights"),
                Choice("weight_column", 0, "Use no weights"),
            )
        else:
            continue
        if question.instead and question.instead.option not in asked:
            asked.add(question.instead.option)
            raw.questions.append(question)


def _could_weigh(raw: RawWeb, label: str, choices: Choices) -> bool:
    is_open = raw.chosen["weight"] is None and choices.weight_column is None
    is_row_number = label == "Column 1"
    return is_open and not (role(label) or is_row_number or any(map(_NO_WEIGHT.fullmatch, words(label))))

"""Labels that may be one species: the same but for a suffix, a code, spacing or a slip of the pen."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise

from motifdash.formats.tables.cells import folded, loose, words

_STAGES = (
    "ad adult adults juv juvenile juveniles larva larvae larval lv nymph nymphs pupa pupae egg eggs imago "
    "nauplii nauplius copepodite copepodites fry yoy smolt parr young old immature mature subadult instar "
    "cercaria metacercaria small medium large big sm lg male males female females"
)
_MARKER = re.compile(rf"\d+|[a-z]|c?[ivx]+|{_STAGES.replace(' ', '|')}")
_BRACKETS = r"\s*(\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{[^{}]*\})"
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")  # as an East Asian keyboard types them
_CODE = rf"({_BRACKETS}|[*†‡§#?]+|\s+[-–:]\s+\S+|[\s_.-]+(pred(ator)?|prey|cons(umer)?|res(ource)?|row|col))$"
_NUMBERING = r"^(\d+[.):_ -]+|[A-Z]{1,3}\d+[.):_ -]+|[\[(]\w+[\])] *)(?=[^\W\d])"
_SHORTEST_GENUS = 4  # letters; a shorter word is more likely a code


@dataclass(frozen=True)
class NameMatch:
    """Two of a web's labels by index, the name that they would share, and whether that is beyond doubt."""

    first: int
    second: int
    name: str
    clear: bool


def stem(label: str) -> str:
    """Return a label without numbering in front, and without codes or remarks behind."""
    bare = re.sub(_NUMBERING, "", label.translate(_WIDE_BRACKETS))
    while (shorter := re.sub(_CODE, "", bare, flags=re.IGNORECASE).strip()) not in (bare, ""):
        bare = shorter
    return bare


def _markers(label: str) -> list[str]:
    """The numbers, letters, sizes and life stages that tell relatives apart."""
    tokens = re.findall(r"[^\W\d_]+|\d+|[<>+]", label.casefold())
    return [
        x
        for i, x in enumerate(tokens)
        if x in "<>+" or (_MARKER.fullmatch(x) and (i or len(x) > 1 or len(tokens) == 1))
    ]


def _stages(label: str) -> set[str]:
    """What a suffix says of a life stage, a size or a numbered species."""
    text = re.sub(r"\(n=.*", "", folded(label))  # a sample size, or whose sample was borrowed
    found = set(re.findall(r"[^\W\d_]+", text)) & set(_STAGES.split())
    # In "sp. (P)" the bracket holds a code, but in "sp. (2)" the number of the species.
    numbered = r"\b(?:spp?|age|stage|type)(?:\W*\d+(?![=\w])|[\s.:#_-]+(?:[a-z]|[ivx]+)\b)"
    return found | set(map(loose, re.findall(rf"{numbered}|[<>]\W*\d+|\d+\+|\d+ ?[cmµ]m\b", text)))


def spaced(label: str) -> str:
    """Reduce a label to what is left without case, spaces and stops. Unlike ``loose`` it keeps signs."""
    return re.sub(r"(?<!\d)[\s_.-]+|[\s_.]+(?!\d)", "", folded(label))


def likeness(a: str, b: str) -> str | None:
    """Return how two labels differ, if they could be one species: "spacing", "suffix" or "spelling"."""
    if spaced(a) == spaced(b):
        return "spacing" if len(spaced(a)) > 2 else None
    if _stages(a) != _stages(b) or _markers(stem(a)) != _markers(stem(b)):
        return None
    x = loose(stem(a))
    y = loose(stem(b))
    if x == y:
        return "suffix"
    if abs(len(x) - len(y)) > 2 or min(len(x), len(y)) < 4:
        return None
    edits = [
        max(i2 - i1, j2 - j1)
        for op, i1, i2, j1, j2 in SequenceMatcher(None, x, y).get_opcodes()
        if op != "equal"
    ]
    allowed = 2 if len(x) > 11 or sorted(x) == sorted(y) else 1
    return "spelling" if sum(edits) <= allowed else None


def _alike(names: Sequence[str], among: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """Compare only labels that share their numbers, and their beginning or their end, which any near twins
    do.
    """
    groups: dict[tuple[str, ...], list[tuple[int, set[str], int]]] = defaultdict(list)
    for i in among:
        key = loose(stem(names[i]))
        for part in (key[:2], "$" + key[-2:]):
            groups[part, *re.findall(r"\d+", key)].append((i, set(key), len(key)))
    pairs = {
        (a, b)
        for group in groups.values()
        for a, letters, size in group
        for b, others, length in group
        if a < b and abs(size - length) <= 2 and len(letters ^ others) <= 3
    }
    for a, b in sorted(pairs):
        if names[a] != names[b] and (kind := likeness(names[a], names[b])):
            yield a, b, kind


def _shared_name(names: Sequence[str], a: int, b: int, kind: str) -> str:
    """A dropped letter is the commonest slip, so of two spellings the longer is kept."""
    if kind == "suffix" and sum(stem(name) == stem(names[a]) for name in names) <= 2:
        return stem(names[a])
    return max(names[a], names[b], key=len) if kind in ("spelling", "genus") else names[a]


def in_a_list(names: Sequence[str], links: set[tuple[int, int]]) -> list[NameMatch]:
    """Spacing is clear. So is a suffix that the two columns of the list habitually differ by."""
    firsts, seconds = ({link[side] for link in links} for side in (0, 1))
    side = [(i in firsts) - (i in seconds) for i in range(len(names))]
    found = list(_alike(names, range(len(names))))
    across = [(a, b) for a, b, kind in found if kind == "suffix" and side[a] * side[b] < 0]
    habit = len(across) > max(1, len(firsts & seconds))
    once = [end for pair in across for end in pair]
    result = []
    for a, b, kind in found:
        clear = kind == "spacing" or (habit and (a, b) in across and once.count(a) == once.count(b) == 1)
        both_qualified = kind == "suffix" and stem(names[a]) != names[a] and stem(names[b]) != names[b]
        if clear or not ({(a, b), (b, a)} & links or (both_qualified and (a, b) not in across)):
            result.append(NameMatch(a, b, _shared_name(names, a, b, kind), clear))
    return result


def in_a_matrix(names: Sequence[str], rows: Sequence[int], columns: Sequence[int]) -> list[NameMatch]:
    """Pair the columns that match no row with the rows that match no column, by label and by position."""
    lone_rows = set(rows) - set(columns)
    lone_columns = set(columns) - set(rows)
    found = [
        (a, b, kind) if a in lone_rows else (b, a, kind)
        for a, b, kind in _alike(names, sorted(lone_rows | lone_columns))
        if (a in lone_rows) != (b in lone_rows)
    ]
    found += _genera(names, lone_rows - {a for a, *_ in found}, lone_columns - {b for _, b, _ in found})
    order = _Order(rows, columns, found)
    if len(rows) == len(columns) and order.holds:  # what is left in line may be one species under two names
        taken = {end for a, b, _ in found for end in (a, b)}
        in_line = zip(rows, columns, strict=True)
        found += [
            (a, b, "position") for a, b in in_line if a in lone_rows - taken and b in lone_columns - taken
        ]
    return _judged(names, order, found)


class _Order:
    """How the columns of a matrix follow the order of its rows, once the pairs ``found`` are counted in."""

    def __init__(
        self, rows: Sequence[int], columns: Sequence[int], found: list[tuple[int, int, str]]
    ) -> None:
        self.rows = rows
        self.columns = columns
        partner = {column: row for row, column, _ in found} | {i: i for i in set(columns) & set(rows)}
        self.places = [rows.index(partner[i]) if i in partner else None for i in columns]
        known = [place for place in self.places if place is not None]
        self.holds = len(known) > 2 and sum(x < y for x, y in pairwise(known)) >= 0.8 * (len(known) - 1)

    def fits_between(self, row: int, column: int) -> bool:
        """Whether the row lies between the rows of the column's neighbours."""
        at = self.columns.index(column)
        before = [-1, *(place for place in self.places[:at] if place is not None)]
        after = [*(place for place in self.places[at + 1 :] if place is not None), len(self.rows)]
        return self.holds and before[-1] < self.rows.index(row) < after[0]

    def lines_up(self, row: int, column: int) -> bool:
        is_square = len(self.rows) == len(self.columns)
        return self.holds and is_square and self.rows.index(row) == self.columns.index(column)


def _judged(names: Sequence[str], order: _Order, found: list[tuple[int, int, str]]) -> list[NameMatch]:
    """A pair that is clear rules out the other pairs of its two labels."""
    pairs = [
        NameMatch(a, b, _shared_name(names, a, b, kind), _is_clear(names, order, found, (a, b, kind)))
        for a, b, kind in found
    ]
    settled = {end for pair in pairs if pair.clear for end in (pair.first, pair.second)}
    return [pair for pair in pairs if pair.clear or not {pair.first, pair.second} & settled]


def _is_clear(
    names: Sequence[str], order: _Order, found: list[tuple[int, int, str]], pair: tuple[int, int, str]
) -> bool:
    """A pair is clear if it has no rival, and its place or its kind of difference says so."""
    row, column, kind = pair
    has_rival = sum(a == row or b == column for a, b, _ in found) > 1
    if kind == "position":
        return False
    if kind == "genus":  # it may stand for the relatives of its one named species
        return not has_rival and order.fits_between(row, column)
    if order.lines_up(row, column):
        return True
    habit = sum(other == "suffix" for *_, other in found) > 1
    plain_suffix = kind == "suffix" and (habit or any(stem(names[i]) == names[i] for i in (row, column)))
    return not has_rival and (order.fits_between(row, column) or plain_suffix or kind == "spacing")


def _genera(names: Sequence[str], rows: set[int], columns: set[int]) -> list[tuple[int, int, str]]:
    """Pair labels of one genus, where one gives the species or the life stage and the other does not."""
    split = {i: [x for x in words(stem(names[i])) if x not in ("sp", "spp")] for i in rows | columns}
    of_genus = defaultdict(list)
    for column in sorted(columns):
        of_genus[tuple(split[column][:1])].append(column)
    return [
        (row, column, "genus")
        for row in sorted(rows)
        for column in of_genus[tuple(split[row][:1])]
        if min(len(split[row]), len(split[column])) == 1
        and len(split[row][0]) >= _SHORTEST_GENUS
        and _could_be_one(names[row], names[column])
    ]


def _could_be_one(a: str, b: str) -> bool:
    """A life stage makes another node, unless it only says what was found of an unnamed species."""
    unnamed = all({"sp", "spp"} & set(words(label)) for label in (a, b))
    stages = _stages(a) | _stages(b)
    return _stages(a) == _stages(b) or (unnamed and len(stages) == 1 and stages <= set(_STAGES.split()))

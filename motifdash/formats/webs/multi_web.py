"""Files that hold several webs."""

from collections import Counter
from itertools import groupby

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose, word_set, words
from motifdash.formats.webs.choices import ALL_WEBS
from motifdash.formats.webs.rawweb import RawWeb

_WEBS = {"web", "foodweb", "network", "community"}
_PLACES = word_set("site lake pond stream river plot station location ecosystem year season")
_NAMING = {"food", "name", "id", "code", "no", "number", "study", "label"}


def choose_web(names: list[str], wanted: str | None) -> list[str]:
    """Return the names of a file's webs with the one to read first."""
    if wanted is None or len(names) < 2:
        return names
    found = [x for x in names if x == wanted] or [x for x in names if loose(x) == loose(wanted)]
    if not found:
        raise InvalidInput(f"There is no web “{wanted[:60]}” here. Choose from {join_names(names, 30)}.")
    return [found[0], *(name for name in names if name != found[0])]


def one_web(raw: RawWeb, header: list[str], body: list[list[str]], wanted: str | None) -> list[list[str]]:
    """Return the rows of one web, where a column of a link list tells several apart."""
    ends = list(raw.ends)
    for vocabulary in (_WEBS, _PLACES):
        for column, cell in enumerate(header):
            said = set(words(cell))
            if column in raw.chosen.values() or not (said & vocabulary and said <= vocabulary | _NAMING):
                continue
            labels = _filled_down([row[column] for row in body])
            names = list(Counter(labels))
            if len(names) > 1 and (vocabulary is _WEBS or _are_whole_webs(labels, body, ends)):
                raw.webs = choose_web(list(dict.fromkeys([*names, ALL_WEBS])), wanted)
                raw.used_columns.add(column)
                return [row for row, x in zip(body, labels, strict=True) if x == raw.webs[0]] or body
    return body


def _filled_down(cells: list[str]) -> list[str]:
    """A spreadsheet often names a block in its first row only."""
    labels = [cells[0] or "(unnamed)"] if cells else []
    for cell in cells[1:]:
        labels.append(cell or labels[-1])
    return labels


def _are_whole_webs(labels: list[str], body: list[list[str]], ends: list[int]) -> bool:
    """A site may just be where a link was seen. Separate webs come in blocks, or share links."""
    kinds = len(set(labels))
    links = {(row[ends[0]], row[ends[1]]) for row in body}
    in_blocks = len(list(groupby(labels))) == kinds
    return len(body) >= 3 * kinds and (in_blocks or len(links) < 0.8 * len(body))

"""The column of a link list that says what kind of interaction each row is."""

import re
from collections import Counter

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose, word_set, words

# The Relation Ontology's numbers are those that GloBI exports beside, or instead of, its verbs.
_KINDS = {
    "forward": r"eats?|ate|preys?(on|upon)|feeds?(on|upon)|consumes|grazes(on)?|(is)?(predator|consumer)of|"
    r"kills|predates(on)?|scavenges(on)?|acquiresnutrientsfrom|.*ro000(2470|2439)",
    "backward": r"(is)?(eaten|consumed|grazed|killed|preyed(up)?on|predated|fed(up)?on)by|"
    r"(is)?(prey|food)(of|for)|haspredator|providesnutrientsfor|.*ro000(2471|2458)",
    "parasite": r"(ecto|endo|hyper|klepto)?parasit(e|oid)of|parasiti[sz]es|hashost|pathogenof",
    "host": r"has(ecto|endo|hyper)?(parasit(e|oid)|pathogen)|hostof|parasiti[sz]edby",
    "other": r".*(cooccur|habitat|pollinat|flower|visit|compet|mutualis|facilitat|symbio|commensal|amensal|"
    r"interactswith|dispers|vector|adjacent|epiphyt|laysegg|lives|nontrophic|refuge|roost|relatedto).*",
    "feeding": r".*(predat|vor[yeo]|trophic|feeding|cannibal|grazing|scaveng|parasit|consumption).*",
}
_TYPE_WORDS = {"type", "interaction", "relation", "relationship", "kind", "verb", "predicate"}


def kind_of(cell: str) -> str | None:
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, loose(cell))), None)


def is_verbs(cells: list[str]) -> bool:
    return sum(kind_of(cell) in ("forward", "backward") for cell in cells) > len(cells) / 2


def type_column(header: list[str], body: list[list[str]], ends: tuple[int, int]) -> int | None:
    """Find it by its header, or by being mostly verbs. Words are preferred to the ontology's numbers."""
    found = []
    for column in sorted(set(range(len(header))) - set(ends)):
        cells = [row[column] for row in body[:2000]]
        named = set(words(header[column]))
        about_a_species = named & word_set("source target con res consumer resource prey predator")
        headed = named & _TYPE_WORDS and not about_a_species and any(map(kind_of, set(cells)))
        if headed or (len(set(cells)) < 30 and is_verbs(cells[:200])):
            found.append(column)
    return min(found, key=lambda column: "id" in words(header[column]), default=None)


def feeding_rows(
    body: list[list[str]], column: int, ends: tuple[int, int], notes: list[str], *, directed: bool
) -> tuple[list[list[str]], bool]:
    """Return the rows that are feeding, and whether verbs now make the first of ``ends`` the eater.

    Where the headers already name predator and prey, only what is known not to be feeding is left out.
    """
    kinds = {cell: kind_of(cell) for cell in {row[column] for row in body}}
    present = set(kinds.values())
    verbs = ("forward", "backward") if present & {"forward", "backward"} else ("parasite", "host")
    by_verbs = not directed and bool(present & set(verbs))
    kept = []
    dropped = Counter[str]()
    turned = 0
    for row in body:
        kind = kinds[row[column]]
        if kind == "other" or (by_verbs and kind not in (*verbs, "feeding")):
            dropped[row[column] or "(blank)"] += 1
            continue
        if by_verbs and kind == verbs[1]:
            row = row.copy()
            turned += 1
            row[ends[0]], row[ends[1]] = row[ends[1]], row[ends[0]]
        kept.append(row)
    listed = join_names([f"{name} ({count:,})" for name, count in dropped.most_common()], 8)
    if not kept:
        raise InvalidInput(
            f"No row of this file is feeding: it holds {listed}. Choose a file of who eats whom."
        )
    if dropped:
        notes.append(f"Left out rows that are not feeding: {listed}.")
    if turned:
        notes.append(f"Turned round the rows that name the prey first ({turned:,}).")
    return kept, by_verbs

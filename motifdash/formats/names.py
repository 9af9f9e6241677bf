"""Find a species by the name that a user typed."""

from collections.abc import Sequence
from difflib import get_close_matches

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose


def find_species(names: Sequence[str], wanted: str) -> int:
    """Return the place of a name, despite case and spacing. An unknown one suggests the nearest."""
    if wanted in names:
        return names.index(wanted)
    keys = [loose(name) for name in names]
    key = loose(wanted)
    if keys.count(key) == 1:
        return keys.index(key)
    near = [x for x in keys if key in x] + get_close_matches(key, keys, 3, 0.5)
    nearest = list(dict.fromkeys(names[keys.index(x)] for x in near))[:5]
    advice = f"Did you mean {' or '.join(nearest)}?" if nearest else f"Choose from {join_names(names, 12)}."
    raise InvalidInput(f"There is no species “{wanted[:60]}”. {advice}")

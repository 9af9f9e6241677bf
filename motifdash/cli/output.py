"""Results go to standard output; notes and progress to standard error."""

import codecs
import io
import json
import math
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from motifdash.errors import WARNING

_SPELLINGS = {"−": "-", "→": "->", "↔": "<->", "≤": "<=", "≥": ">=", "≈": "~", "√": "sqrt", "∞": "inf"}


def spell_out_what_cannot_be_printed() -> None:
    """A Windows pipe has no ψ, so there it becomes "psi"."""
    codecs.register_error("motifdash-spell", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="motifdash-spell")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    name = unicodedata.name(missing[0], "")
    if len(missing) == 1 and name.startswith("GREEK"):  # several in a row are a word, in someone's name
        return name.split()[-1].lower().replace("lamda", "lambda"), error.end
    plainer = unicodedata.normalize("NFKC", missing).translate(str.maketrans(_SPELLINGS))
    return plainer.encode("ascii", "backslashreplace").decode(), error.end


def plain(value: Any) -> Any:
    """Return what JSON can hold. A missing value is ``null``."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return {"re": value.real, "im": value.imag}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def show(data: dict[str, Any], notes: Sequence[str], *paragraphs: str, as_json: bool) -> None:
    """A doubt about the input stands with the result as well, where it cannot be missed."""
    warnings = [note for note in notes if note.startswith(WARNING)]
    for note in notes:
        if as_json or note not in warnings:
            click.echo(note if note in warnings else f"Note: {note}", err=True)
    more = {"notes": notes, "warnings": [warning.removeprefix(WARNING) for warning in warnings]}
    text = "\n\n".join(filter(None, [*warnings, *paragraphs]))
    click.echo(json.dumps(plain({**data, **more})) if as_json else text)


def table(frame: Any, *, index: bool = True) -> str:
    listed = frame.map(_cell)
    return str(listed.to_string(index=index, na_rep="–", float_format="{:.4g}".format))


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(value)
    return "–" if value is None else value


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    with click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done, total: bar.update(max(1000 * done // total - bar.pos, 0))

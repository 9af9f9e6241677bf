"""Results go to standard output; notes and progress to standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from motifdash.errors import WARNING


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


def show(as_json: bool, data: dict[str, Any], notes: Sequence[str], *paragraphs: str) -> None:
    """A doubt about the input stands with the result as well, where it cannot be missed."""
    warnings = [note for note in notes if note.startswith(WARNING)]
    for note in notes:
        if as_json or note not in warnings:
            click.echo(note if note in warnings else f"Note: {note}", err=True)
    more = {"notes": notes, "warnings": [warning.removeprefix(WARNING) for warning in warnings]}
    text = "\n\n".join(filter(None, [*warnings, *paragraphs]))
    click.echo(json.dumps(plain({**data, **more})) if as_json else text)


def table(frame: Any, index: bool = True) -> str:
    listed = frame.map(
        lambda cell: ", ".join(cell) if isinstance(cell, list) else "–" if cell is None else cell
    )
    return str(listed.to_string(index=index, na_rep="–", float_format="{:.4g}".format))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    with click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done, total: bar.update(max(1000 * done // total - bar.pos, 0))

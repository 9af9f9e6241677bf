"""Results go to standard output; notes and progress to standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click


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
    for note in notes:
        click.echo(f"Note: {note}", err=True)
    click.echo(json.dumps(plain({**data, "notes": notes})) if as_json else "\n\n".join(paragraphs))


def table(frame: Any, index: bool = True) -> str:
    listed = frame.map(
        lambda cell: ", ".join(cell) if isinstance(cell, list) else "–" if cell is None else cell
    )
    return str(listed.to_string(index=index, na_rep="–", float_format="{:.4g}".format))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    with click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done, total: bar.update(1000 * done // total - bar.pos)

"""Results go to standard output; notes and progress to standard error."""

import io
import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from motifdash.notes import Choice

if TYPE_CHECKING:
    from motifdash.api.models import Model
    from motifdash.api.results import Result


def write_utf8() -> None:
    """A Windows pipe has no ψ otherwise."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")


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


def show(about: "Result | Model", data: dict[str, Any] | None, text: str) -> None:
    """Print ``data`` as JSON, or else the text. A doubt stands with that, where it cannot be missed."""
    notes = [remark.worded(Choice.as_flag) for remark in about.remarks]
    doubts = [note for note, remark in zip(notes, about.remarks, strict=True) if remark.is_doubt]
    for note in notes:
        if note not in doubts:
            click.echo(f"Note: {note}", err=True)
        elif data is not None:
            click.echo(note, err=True)
    if data is None:
        click.echo("\n\n".join([*doubts, text]))
    else:
        warnings = [doubt.removeprefix("Warning: ") for doubt in doubts]
        more = {"notes": notes, "warnings": warnings, "provenance": about.provenance}
        click.echo(json.dumps(plain({**data, **more})))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    with click.progressbar(length=1000, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield lambda done, total: bar.update(max(1000 * done // total - bar.pos, 0))

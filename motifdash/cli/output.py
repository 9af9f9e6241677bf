"""Results go to standard output; notes and progress to standard error."""

import codecs
import io
import json
import math
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from motifdash.api.models import Model
    from motifdash.api.results import Result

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


def show(data: dict[str, Any], about: "Result | Model", *paragraphs: str, as_json: bool) -> None:
    """A doubt about the input stands with the result as well, where it cannot be missed."""
    for remark in about.remarks:
        if not remark.is_doubt:
            click.echo(f"Note: {remark}", err=True)
        elif as_json:
            click.echo(str(remark), err=True)
    if as_json:
        more = {"notes": about.notes, "warnings": about.warnings, "provenance": about.provenance}
        click.echo(json.dumps(plain({**data, **more})))
    else:
        doubts = [str(remark) for remark in about.remarks if remark.is_doubt]
        click.echo("\n\n".join(filter(None, [*doubts, *paragraphs])))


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

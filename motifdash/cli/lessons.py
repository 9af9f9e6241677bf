"""``motifdash lesson``: checking a lesson, and printing it."""

import json
from pathlib import Path

import click

from motifdash.cli.output import plain
from motifdash.errors import InvalidInput, counted
from motifdash.lessons.sheet import html_sheet
from motifdash.lessons.teaching import faults_of, tried


@click.group()
def lesson() -> None:
    """Check a lesson, or print it. FILE is a lesson file, or a name such as small-motif."""


@lesson.command()
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print each step's readings and faults as JSON.")
def check(file: str, *, as_json: bool) -> None:
    """Run each step's solution against its claims. The exit code is 1 if one fails."""
    found, trials = tried(file)
    faults = faults_of(trials)
    if as_json:
        steps = [trial._asdict() for trial in trials]
        click.echo(json.dumps(plain({"title": found.title, "steps": steps, "faults": faults})))
    else:
        click.echo("\n".join(faults) or f"{found.title}: all claims hold, in {counted(len(trials), 'step')}.")
    click.get_current_context().exit(1 if faults else 0)


@lesson.command()
@click.argument("file")
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="A folder for worksheet.html and key.html, or one .html file for both. By default both are printed.",
)
def sheet(file: str, out: Path | None) -> None:
    """Write the worksheet and its key as HTML."""
    found, trials = tried(file)
    for fault in faults_of(trials):
        click.echo(f"Warning: {fault}", err=True)
    if out is None:
        click.echo(html_sheet(found, key=trials))
    elif out.suffix.lower() == ".html":
        _write(out, html_sheet(found, key=trials))
    else:
        _write(out / "worksheet.html", html_sheet(found))
        _write(out / "key.html", html_sheet(found, worksheet=False, key=trials))


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    except OSError as error:
        raise InvalidInput(f"Cannot write {path}: {error.strerror}. Choose another --out.") from None
    click.echo(f"Wrote {path}.", err=True)

"""The command of an analysis, made from its public function."""

from typing import Any

import click

import motifdash
from motifdash.analyses import ANALYSES
from motifdash.cli.options import options_of
from motifdash.cli.output import progress_bar, show


def command_of(name: str) -> click.Command:
    function = getattr(motifdash, name)

    def run(*, as_json: bool, **given: Any) -> None:
        with progress_bar("Computing") as progress:
            result = function(progress=progress, **given)
        if as_json:
            words = {"verdict": result.verdict, "caveats": result.caveats, "summary": result.summary}
            show(result, {**result.plain(), **words, "facts": dict(x[:2] for x in result.account.facts)}, "")
        else:
            show(result, None, result.text())

    sources = [
        click.Argument([x], nargs=-1 if x == "sources" else 1, required=True) for x in function.sources
    ]
    return click.Command(
        name, callback=run, params=[*sources, *options_of(function.options)], help=ANALYSES[name][1]
    )

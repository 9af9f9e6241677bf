"""The options that several commands share."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import click

from motifdash.errors import InvalidInput

Command = Callable[..., None]
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
out = click.option(
    "--out", type=click.Path(), metavar="FOLDER", help="Also write the tables as CSV, and any report, here."
)
workers = click.option(
    "--workers", type=click.IntRange(1, 256), default=1, help="Processes; the result is the same."
)
draws = click.option("--draws", type=int, help="Default: the scenario's own, or 10000.")

thousand_draws = click.option(
    "--draws", type=int, default=1000, show_default=True, help="Stable draws to use."
)


def numbers(text: str, separator: str) -> list[float]:
    if re.search(r"\d,0\d", text):
        raise InvalidInput(f"Cannot read “{text}”: a comma parts two numbers. Write a thousand as 1000.")
    try:
        return [float(part) for part in text.split(separator)]
    except ValueError:
        raise InvalidInput(f"Cannot read “{text}”. Write numbers, as in 0.5 or 0.5{separator}1.5.") from None


def assignments(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any] | None:
    pairs = [text.partition("=") for text in texts]
    if not all(value for _, _, value in pairs):
        raise InvalidInput(f"Write {option.opts[0]} as NAME=VALUE or NAME=FROM:TO, as in gamma=0.5:1.5.")
    return {name.strip(): numbers(value, ":") for name, _, value in pairs} or None


def _pairs(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[tuple[str, str]]:
    pairs = [text.partition("=") for text in texts]
    if not all(a and b for a, _, b in pairs):
        raise InvalidInput(f"Write {option.opts[0]} as LABEL=LABEL, as in “Gammarus=Gamarus”.")
    return [(a.strip(), b.strip()) for a, _, b in pairs]


def _together(options: Sequence[Callable[[Command], Command]]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


reading = _together(
    [
        click.option(
            "--species",
            multiple=True,
            metavar="FILE",
            help="A table of masses, abundances, biomasses or rates.",
        ),
        click.option(
            "--rates",
            type=click.Choice(["measured", "generic"]),
            help="Default: measured for a model, a folder, a zip or with --species.",
        ),
        click.option("--flip", is_flag=True, help="Reverse every link."),
        click.option("--sheet", help="The sheet of a workbook."),
        click.option("--web-name", help="The web to open, where there are several."),
        click.option("--predator-column", metavar="HEADER", help="By header, or by number from 1."),
        click.option("--prey-column", metavar="HEADER", help="By header, or by number from 1."),
        click.option("--weight-column", metavar="HEADER", help="The column of link weights; 0 for none."),
        click.option("--negative-links", is_flag=True, help="Count negative cells as links."),
        click.option("--encoding", help="The file's encoding, such as cp1251."),
        click.option(
            "--merge", multiple=True, callback=_pairs, metavar="A=B", help="Two labels of one species."
        ),
        click.option(
            "--keep-apart", multiple=True, callback=_pairs, metavar="A=B", help="Labels not to merge."
        ),
        as_json,
        out,
    ]
)
model = _together(
    [
        click.option(
            "--set",
            "parameters",
            multiple=True,
            callback=assignments,
            metavar="NAME=VALUE[:VALUE]",
            help="Fix a parameter, or set its range.",
        ),
        click.option(
            "--norm",
            type=click.Choice(["relative", "biomass"]),
            help="Whether every species counts alike in the size of a shock (the default), or by biomass.",
        ),
        click.option(
            "--among",
            multiple=True,
            metavar="all|living|level:N|NAME",
            help="Look for growing shocks among these species only. Nobody is removed.",
        ),
        click.option("--set-aside", multiple=True, metavar="NAME", help="Look among all but this species."),
        click.option("--seed", type=int, help="Default: the scenario's own, or 0."),
        click.option(
            "--weights/--no-weights", default=None, help="With generic rates, use the links' weights."
        ),
        reading,
    ]
)

sampling = _together(
    [
        click.option(
            "--sampler",
            type=click.Choice(["auto", "rejection", "chain", "unconditioned"]),
            help="How stable draws are found. Default: the scenario's own, or auto.",
        ),
        click.option(
            "--error", type=float, metavar="SD", help="Log-normal error on measured rates and flows."
        ),
    ]
)

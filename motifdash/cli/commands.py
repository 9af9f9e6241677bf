"""The commands. Each unpacks its options, calls the API and prints."""

import io
import sys
from collections.abc import Callable
from typing import Any

import click

import motifdash
from motifdash.cli.output import progress_bar, show, table
from motifdash.errors import InvalidInput, MotifdashError, counted, join_names
from motifdash.version import VERSION

Command = Callable[..., None]
_METHODS = click.Choice(["likelihood", "closed-form"])
_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
_flip = click.option("--flip", is_flag=True, help="Reverse every link.")
_workers = click.option(
    "--workers", type=click.IntRange(1, 256), default=1, help="Processes; the result is the same."
)


class Commands(click.Group):
    """Serves when no command is named, and turns a user's error into one message and exit code 2."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        serves = not args or args[0].startswith(("--host", "--port"))
        return super().parse_args(ctx, ["serve", *args] if serves else args)

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a Windows pipe cannot hold φ
        try:
            return super().invoke(ctx)
        except MotifdashError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)


@click.group(cls=Commands)
@click.version_option(VERSION, prog_name="motifdash")
def main() -> None:
    """Stability, reactivity and motifs of food webs. With no command, serves the dashboard.

    SOURCE is a food-web file, a saved scenario, example:NAME or niche:SPECIES,CONNECTANCE.
    """


def _numbers(text: str, separator: str) -> list[float]:
    try:
        return [float(part) for part in text.split(separator)]
    except ValueError:
        raise InvalidInput(f"Cannot read “{text}”. Write numbers, as in 0.5 or 0.5{separator}1.5.") from None


def _assignments(
    ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, Any] | None:
    pairs = [text.partition("=") for text in texts]
    if not all(value for _, _, value in pairs):
        raise InvalidInput(f"Write {option.opts[0]} as NAME=VALUE or NAME=FROM:TO, as in gamma=0.5:1.5.")
    return {name.strip(): _numbers(value, ":") for name, _, value in pairs} or None


def _model_options(command: Command) -> Command:
    for option in (
        _json,
        _flip,
        click.option("--weights/--no-weights", default=None, help="Use the links' weights."),
        click.option("--seed", type=int, help="Default: the scenario's own, or 0."),
        click.option(
            "--set",
            "parameters",
            multiple=True,
            callback=_assignments,
            metavar="NAME=VALUE[:VALUE]",
            help="Fix a parameter, or set its range.",
        ),
        click.argument("source"),
    ):
        command = option(command)
    return command


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", type=click.IntRange(0, 65535), default=8050, show_default=True)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    from motifdash.ui.serving import serve_forever

    serve_forever(host, port, click.echo)


@main.command()
@click.argument("source")
@_flip
@click.option("--seed", type=int, help="For a niche: source.")
@_json
def inspect(source: str, flip: bool, seed: int | None, as_json: bool) -> None:
    """Show who eats whom, and how the file was read."""
    from motifdash.formats.sources import open_source

    web, notes, _ = open_source(source, flip, seed)
    name = {species.id: species.name for species in web.species}
    links = [{"predator": name[a], "prey": name[b], "weight": weight} for a, b, weight in web.links]
    consumers = {link["predator"] for link in links}
    show(
        as_json,
        {
            "species": web.names,
            "links": links,
            "cannibals": [one.name for one in web.species if one.cannibal],
        },
        notes,
        f"{counted(len(name), 'species', 'species')}, {counted(len(links), 'link')}.",
        f"Producers: {join_names([x for x in web.names if x not in consumers], 12) or 'none'}.",
        "\n".join(f"{link['predator']} eats {link['prey']}" for link in links[:: max(len(links) // 8, 1)]),
    )


@main.command()
@_model_options
def analyze(source: str, as_json: bool, **options: Any) -> None:
    """Stability, reactivity and leading motifs of one state."""
    found = motifdash.analyze(source, **options)
    data = {key: getattr(found, key) for key in ("species", "jacobian", "leading_eigenvalue", "reactivity")}
    show(
        as_json,
        {**data, "motifs": found.motifs.to_dict("index")},
        found.notes,
        found.summary,
        table(found.motifs),
    )


@main.command()
@_model_options
@click.option("--draws", type=int, help="Default: the scenario's own, or 10000.")
@click.option("--sampler", type=click.Choice(["auto", "rejection", "chain", "unconditioned"]))
@_workers
def ensemble(source: str, as_json: bool, **options: Any) -> None:
    """Motif shares and participation over many states."""
    with progress_bar("Drawing") as progress:
        found = motifdash.ensemble(source, progress=progress, **options)
    motifs = found.motifs.to_dict("index")
    for key, entry in motifs.items():
        entry["participation"] = found.participation[key].to_dict()
        entry["top"] = found.top[found.top["motif"] == key].drop(columns="motif").to_dict("records")
    data = {key: getattr(found, key) for key in ("draws", "sampler", "effective_draws", "converged")}
    leaders = found.top.drop_duplicates("motif").set_index("motif")[["species", "frequency"]]
    show(as_json, {**data, "motifs": motifs}, found.notes, found.summary, table(found.motifs.join(leaders)))


@main.command()
@_model_options
@click.option("--method", type=_METHODS, help="Default: the scenario's own, or the likelihood.")
@click.option(
    "--path", multiple=True, callback=_assignments, metavar="NAME=FROM:TO", help="A parameter to move."
)
@click.option("--points", type=int)
@click.option("--samples", type=int, help="Length of each simulated series.")
@click.option("--noise", type=float, help="Noise amplitude a.")
@click.option("--interval", type=float, help="Time between samples.")
@click.option("--integrator", type=click.Choice(["heun", "euler"]))
@_workers
def transect(source: str, as_json: bool, **options: Any) -> None:
    """Analytic and reconstructed leading eigenvalue on the way to instability."""
    with progress_bar("Simulating") as progress:
        found = motifdash.transect(source, progress=progress, **options)
    points = [
        {"analytic": row.pop("analytic"), "reconstructed": row.pop("reconstructed"), "parameters": row}
        for row in found.points.to_dict("records")
    ]
    data = {"method": found.method, "crossing": found.crossing, "points": points}
    show(
        as_json,
        data,
        found.notes,
        f"{found.summary} Method: {found.method}.",
        table(found.points, index=False),
    )


@main.command()
@click.argument("series")
@click.option("--web", metavar="SOURCE", help="Fit only the effects that this web allows.")
@click.option("--columns", metavar="A,B", help="The variables; a beginning of each name will do.")
@click.option("--time", metavar="A[,B]", help="The time column, or year and month. Empty for row order.")
@click.option("--site", help="The site to use, where the file has several.")
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--transform", type=click.Choice(["log", "relative", "none"]), help="Default: log.")
@click.option(
    "--zeros", type=click.Choice(["half-minimum", "missing"]), default="half-minimum", show_default=True
)
@click.option("--detrend", is_flag=True, help="Remove a linear trend.")
@click.option(
    "--season", type=float, metavar="PERIOD", help="Remove a cycle of this length, in units of time."
)
@click.option("--observation-noise", is_flag=True, help="Allow for measurement error.")
@click.option("--method", type=_METHODS, default="likelihood", show_default=True)
@click.option("--noise", metavar="A[,B…]", help="Noise levels, which the closed form needs.")
@click.option("--seed", type=int, default=0)
@_json
def reconstruct(series: str, as_json: bool, noise: str | None, **options: Any) -> None:
    """The Jacobian of a time series, with intervals."""
    import pandas as pd

    for listed in ("columns", "time"):
        if options[listed] is not None:
            options[listed] = [name.strip() for name in options[listed].split(",") if name.strip()]
    found = motifdash.reconstruct(series, noise=_numbers(noise, ",") if noise else None, **options)
    data = {key: value for key, value in vars(found).items() if key not in ("motifs", "summary")}
    effects = table(pd.DataFrame(found.jacobian, found.variables, found.variables))
    show(
        as_json,
        {**data, "motifs": found.motifs.to_dict("index")},
        found.notes,
        found.summary,
        f"Effect of column on row:\n{effects}",
    )

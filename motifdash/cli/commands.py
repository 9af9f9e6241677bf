"""The commands. Each unpacks its options, calls the API and prints."""

import logging
import signal
import warnings
from typing import TYPE_CHECKING, Any, cast

import click

import motifdash
from motifdash.cli import options as shared
from motifdash.cli.output import progress_bar, show, spell_out_what_cannot_be_printed, table
from motifdash.errors import InvalidWeb, MotifdashError, MotifdashWarning, counted, join_names
from motifdash.version import VERSION

if TYPE_CHECKING:
    from motifdash.api.sources import Sampling


class Commands(click.Group):
    """Serves when no command is named, and turns a user's error into one message and exit code 2."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        serves = not args or args[0].startswith(("--host", "--port"))
        return super().parse_args(ctx, ["serve", *args] if serves else args)

    def invoke(self, ctx: click.Context) -> Any:
        spell_out_what_cannot_be_printed()
        try:
            with warnings.catch_warnings(action="ignore", category=MotifdashWarning):  # ``show`` prints them
                return super().invoke(ctx)
        except MotifdashError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except BaseException as error:
            if not _follows_ctrl_c(error):
                raise
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second one would break into the clean-up
            logging.disable()  # the cluster would report each task that it drops
            click.echo("Interrupted.", err=True)
            ctx.exit(128 + signal.SIGINT)


def _follows_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code and imports turn an interruption into an error of their own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


@click.group(cls=Commands)
@click.version_option(VERSION, prog_name="motifdash")
def main() -> None:
    """Stability, reactivity and motifs of food webs. With no command, serves the dashboard.

    SOURCE is a food-web file, folder or zip, a saved scenario, example:NAME or niche:SPECIES,CONNECTANCE.
    """


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other machines in.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8050, show_default=True, help="The port to listen on."
)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    from motifdash.ui.serving import serve_forever

    serve_forever(host, port, click.echo)


@main.command()
@click.argument("source")
@click.option("--seed", type=int, help="For a niche: source.")
@shared.reading
def inspect(source: str, seed: int | None, out: str | None, *, as_json: bool, **reading: Any) -> None:
    """Show who eats whom, the measured rates, and how the file was read."""
    import pandas as pd

    from motifdash.api import values
    from motifdash.api.models import model_of
    from motifdash.api.tables import csv_files, flat, fleet_catches, rate_table
    from motifdash.findings.number_words import structure
    from motifdash.scenario.stages import stocks_of

    model = model_of(source, cast("Sampling", {**reading, "seed": seed}))
    web = model.scenario
    rates = rate_table(model.system) if web.rates == "measured" else None
    name = {species.id: species.name for species in web.species}
    links = [{"predator": name[a], "prey": name[b], "weight": weight} for a, b, weight in web.links]
    if out is not None:
        tables = {"links": pd.DataFrame(links, columns=["predator", "prey", "weight"])}
        if rates is not None:
            tables["rates"] = flat(rates, "species")
        model.origin.write(values.folder(out), csv_files(tables))
    fleets = fleet_catches(model.system)
    try:
        descriptors = model.system.descriptors
    except InvalidWeb:  # a web that has no trophic levels is still worth inspecting
        descriptors = None
    stages = [[web.names[place] for place in stock] for stock in stocks_of(web)]
    consumers = {link["predator"] for link in links}
    show(
        {
            "species": web.names,
            "links": links,
            "cannibals": [one.name for one in web.species if one.cannibal],
            "descriptors": descriptors,
            "fleets": fleets,
            "stages": stages,
            **({} if rates is None else {"rates": rates.to_dict("index")}),
        },
        model,
        f"{counted(len(name), 'species', 'species')}, {counted(len(links), 'link')}.",
        structure(descriptors) if descriptors else "",
        f"Producers: {join_names([x for x in web.names if x not in consumers], 12) or 'none'}.",
        "\n".join(f"{link['predator']} eats {link['prey']}" for link in links[:: max(len(links) // 8, 1)]),
        f"Fleets: {join_names(list(fleets), 30)}." if fleets else "",
        "\n".join(f"Life stages: {' → '.join(stock)}" for stock in stages),
        "" if rates is None else table(rates),
        as_json=as_json,
    )


@main.command()
@click.argument("source")
@shared.model
@shared.sampling
def analyze(source: str, *, as_json: bool, **options: Any) -> None:
    """Stability, reactivity and leading motifs of one state."""
    with progress_bar("Finding motifs") as progress:
        found = motifdash.analyze(source, progress=progress, **options)
    data = {
        key: getattr(found, key)
        for key in ("species", "jacobian", "leading_eigenvalue", "reactivity", "assumptions")
    }
    show(
        {**data, "motifs": found.motifs.to_dict("index")},
        found,
        found.summary,
        table(found.motifs),
        as_json=as_json,
    )


@main.command()
@click.argument("source")
@shared.model
@shared.sampling
@shared.draws
@click.option("--null", type=int, metavar="N", help="Also test against N rewired webs.")
@shared.workers
def ensemble(source: str, *, as_json: bool, **options: Any) -> None:
    """Motif shares and participation over many states."""
    with progress_bar("Drawing") as progress:
        found = motifdash.ensemble(source, progress=progress, **options)
    motifs = found.motifs.to_dict("index")
    for key, entry in motifs.items():
        entry["participation"] = found.participation[key].to_dict()
        entry["amplifying"] = found.amplifying[key].to_dict()
        entry["top"] = found.top[found.top["motif"] == key].drop(columns="motif").to_dict("records")
    sampling = ("draws", "sampler", "effective_draws", "converged", "assumptions")
    shocks = ("reactive", "blamed", "hot_spots", "carriers", "holding_size", "other_norm", "peak", "rests_on")
    data = {key: getattr(found, key) for key in (*sampling, *shocks)}
    leaders = found.top.drop_duplicates("motif").set_index("motif")[["species", "frequency"]]
    tables = [table(found.motifs.join(leaders))]
    if found.null is not None:
        counts = found.null.to_dict("index")
        data["null"] = {"webs": options["null"], "reactivity": counts.pop("reactivity"), "motifs": counts}
        tables.append(table(found.null))
    show({**data, "motifs": motifs}, found, found.summary, *tables, as_json=as_json)


@main.command()
@click.argument("sources", nargs=-1, required=True)
@shared.model
@shared.sampling
@shared.draws
@shared.workers
def batch(sources: tuple[str, ...], *, as_json: bool, **options: Any) -> None:
    """One row for each web in these files, folders and zips."""
    with progress_bar("Webs") as progress:
        found = motifdash.batch(sources, progress=progress, **options)
    problems = [
        f"{web['name']}: {said}" for web in found.webs for said in (web["error"], *web["warnings"]) if said
    ]
    listed = table(found._table(), index=False)
    show({"webs": found.webs}, found, found.summary, listed, "\n".join(problems), as_json=as_json)


@main.command()
@click.argument("source")
@click.option(
    "--target", multiple=True, metavar="NAME", help="A species to press. With --catch, all by default."
)
@click.option("--mortality", type=float, metavar="SHARE", help="Extra mortality, as a share of turnover.")
@click.option("--lower", type=float, metavar="SHARE", help="Instead, hold the targets lower. 1 removes them.")
@click.option(
    "--catch", type=float, metavar="SHARE", help="Instead, raise the fishing effort: 0.2 by a fifth."
)
@click.option("--fleet", multiple=True, metavar="NAME", help="With --catch, the fleet whose effort changes.")
@click.option(
    "--plan", metavar="FILE", help="Instead, a table of changes: kind,target,amount,from,until,plan."
)
@click.option("--first-order", is_flag=True, help="Give the first-order answer whatever the size.")
@click.option("--times", metavar="T[,T…]", help="Also give the changes at these times.")
@click.option("--watch", metavar="NAME", help="The species whose response is explained.")
@shared.thousand_draws
@shared.model
@shared.sampling
@shared.workers
def press(source: str, times: str | None, *, as_json: bool, **options: Any) -> None:
    """Who gains and who loses under a lasting press or a plan, what is caught, and how soon."""
    asked = shared.numbers(times, ",") if times else None
    with progress_bar("Pressing") as progress:
        found = motifdash.press(source, times=asked, progress=progress, **options)
    from motifdash.cli.presses import printed

    data, tables = printed(found)
    show(data, found, found.summary, *tables, as_json=as_json)


@main.command("species")
@click.argument("source")
@shared.thousand_draws
@shared.model
@shared.sampling
@shared.workers
def rank_species(source: str, *, as_json: bool, **options: Any) -> None:
    """Rank all species by amplification, influence, exposure and recovery time."""
    with progress_bar("Ranking") as progress:
        found = motifdash.species(source, progress=progress, **options)
    rows = found.species.to_dict("index")
    for row in rows.values():
        for name in ("influence", "exposure", "recovery_time"):
            row[name] = {"median": row[name], "low": row.pop(f"{name}_low"), "high": row.pop(f"{name}_high")}
    data = {key: getattr(found, key) for key in ("draws", "sampler", "motif", "assumptions")}
    show({**data, "species": rows}, found, found.summary, table(found._table()), as_json=as_json)


@main.command()
@click.argument("before")
@click.argument("after")
@shared.thousand_draws
@click.option("--motif", metavar="KEY", help="The kind of motif for participation. Default: AC.")
@shared.model
@shared.sampling
@shared.workers
def compare(before: str, after: str, *, as_json: bool, **options: Any) -> None:
    """What changed from one SOURCE to another."""
    with progress_bar("Drawing") as progress:
        found = motifdash.compare(before, after, progress=progress, **options)
    data = {
        key: getattr(found, key) for key in ("added", "removed", "reactivity", "leading_eigenvalue", "motif")
    }
    changes = found.participation.sort_values("change", key=abs, ascending=False).head(12)
    participation = found.participation.to_dict("index")
    show({**data, "participation": participation}, found, found.summary, table(changes), as_json=as_json)


@main.command()
@click.argument("source")
@shared.model
@click.option(
    "--method",
    type=click.Choice(["likelihood", "closed-form", "regression"]),
    help="Default: by the web's size.",
)
@click.option(
    "--path", multiple=True, callback=shared.assignments, metavar="NAME=FROM:TO", help="A parameter to move."
)
@click.option("--points", type=int, help="The number of points on the path.")
@click.option("--samples", type=int, help="Length of each simulated series.")
@click.option("--noise", type=float, help="Noise amplitude a.")
@click.option("--interval", type=float, help="Time between samples.")
@click.option(
    "--integrator", type=click.Choice(["heun", "euler"]), help="How the equations are stepped. Default: heun."
)
@shared.workers
def transect(source: str, *, as_json: bool, **options: Any) -> None:
    """Analytic and reconstructed leading eigenvalue on the way to instability."""
    with progress_bar("Simulating") as progress:
        found = motifdash.transect(source, progress=progress, **options)
    points = [
        {**{key: row.pop(key) for key in ("analytic", "reconstructed", "low", "high")}, "parameters": row}
        for row in found.points.to_dict("records")
    ]
    data = {"method": found.method, "crossing": found.crossing, "points": points}
    show(
        data,
        found,
        f"{found.summary} Method: {found.method}.",
        table(found.points, index=False),
        as_json=as_json,
    )


@main.command()
@click.argument("series")
@click.option("--web", metavar="SOURCE", help="Fit only the effects that this web allows.")
@click.option("--columns", metavar="A,B", help="The variables; a beginning of each name will do.")
@click.option(
    "--time",
    metavar="A[,B]",
    help="The time column, or a year with its month, week or day. Empty for row order.",
)
@click.option("--drivers", metavar="A,B", help="What acts on the species from outside. Empty for none.")
@click.option("--site", help="The site to use, where the file has several; all pools them.")
@click.option("--site-column", metavar="HEADER", help="The column that names the site.")
@click.option("--species-column", metavar="HEADER", help="In a long table.")
@click.option("--value-column", metavar="HEADER", help="In a long table.")
@click.option("--encoding", help="The file's encoding, such as cp1251.")
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--transform", type=click.Choice(["log", "relative", "none"]), help="Default: log.")
@click.option(
    "--zeros",
    type=click.Choice(["half-minimum", "missing"]),
    default="half-minimum",
    show_default=True,
    help="What a zero becomes on the log scale.",
)
@click.option("--detrend", is_flag=True, help="Fit a linear trend.")
@click.option(
    "--season", type=float, metavar="PERIOD", help="Its length in units of time; 0 for none. Default: found."
)
@click.option("--observation-noise/--no-observation-noise", default=None, help="Default: the data decide.")
@click.option("--shared-noise/--no-shared-noise", default=None, help="Default: the data decide.")
@click.option(
    "--method",
    type=click.Choice(["likelihood", "closed-form"]),
    default="likelihood",
    show_default=True,
    help="The estimator.",
)
@click.option("--noise", metavar="A[,B…]", help="Noise levels, which the closed form needs.")
@click.option("--seed", type=int, default=0, help="For the draws behind the intervals.")
@click.option(
    "--early-warning", is_flag=True, help="Also test for a drift towards instability, in sliding windows."
)
@click.option(
    "--window", type=float, default=0.4, show_default=True, help="The part of the series in a window."
)
@shared.as_json
@shared.out
def reconstruct(series: str, noise: str | None, *, as_json: bool, **options: Any) -> None:
    """The Jacobian of a time series, with intervals."""
    import pandas as pd

    for listed in ("columns", "time", "drivers"):
        if options[listed] is not None:
            options[listed] = [name.strip() for name in options[listed].split(",") if name.strip()]
    found = motifdash.reconstruct(series, noise=shared.numbers(noise, ",") if noise else None, **options)
    data = {
        key: value
        for key, value in vars(found).items()
        if key not in ("summary", "remarks") and not key.startswith("_")
    }
    data["driver_effects"] = {
        driver: rows.set_index("species")[["effect", "low", "high"]].to_dict("index")
        for driver, rows in found.driver_effects.groupby("driver", sort=False)
    }
    data["residuals"] = found.residuals.to_dict("records")
    if found.early_warning:
        data["early_warning"] = found.early_warning | {
            "windows": found.early_warning["windows"].to_dict("records")
        }
    forced = f"Effect of one standard deviation of a driver:\n{table(found.driver_effects, index=False)}"
    effects = table(pd.DataFrame(found.jacobian, found.variables, found.variables))
    show(
        {**data, "motifs": found.motifs.to_dict("index")},
        found,
        found.summary,
        f"Effect of column on row:\n{effects}",
        forced if len(found.driver_effects) else "",
        table(found.early_warning["windows"], index=False) if found.early_warning else "",
        as_json=as_json,
    )

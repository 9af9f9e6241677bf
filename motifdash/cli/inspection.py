"""``motifdash inspect``: how a file was read."""

from typing import Any

import click
import pandas as pd

from motifdash.api.models import model_of
from motifdash.api.options import ReadOptions, Reporting, option
from motifdash.api.tables import csv_files, flat, fleet_catches, printed, rate_table
from motifdash.cli.options import options_of
from motifdash.cli.output import show
from motifdash.errors import InvalidWeb, counted, join_names
from motifdash.findings.number_words import structure
from motifdash.scenario.stages import stocks_of


class InspectionOptions(Reporting, ReadOptions):
    seed: int | None = option(None, "For a niche: source.")


@click.command(params=[click.Argument(["source"]), *options_of(InspectionOptions)])
def inspect(source: str, *, as_json: bool, **given: Any) -> None:
    """Show who eats whom, the measured rates, and how the file was read."""
    options = InspectionOptions.parse({name: value for name, value in given.items() if value is not None})
    model = model_of(source, options)
    web = model.scenario
    rates = rate_table(model.system) if web.rates == "measured" else None
    name = {species.id: species.name for species in web.species}
    links = [{"predator": name[a], "prey": name[b], "weight": weight} for a, b, weight in web.links]
    if options.out is not None:
        tables = {"links": pd.DataFrame(links, columns=["predator", "prey", "weight"])}
        if rates is not None:
            tables["rates"] = flat(rates, "species")
        model.origin.write(options.out, csv_files(tables))
    fleets = fleet_catches(model.system)
    try:
        descriptors = model.system.descriptors
    except InvalidWeb:  # a web that has no trophic levels is still worth inspecting
        descriptors = None
    stages = [[web.names[place] for place in stock] for stock in stocks_of(web)]
    consumers = {link["predator"] for link in links}
    data = {
        "species": web.names,
        "links": links,
        "cannibals": [one.name for one in web.species if one.cannibal],
        "descriptors": descriptors,
        "fleets": fleets,
        "stages": stages,
        **({} if rates is None else {"rates": rates.to_dict("index")}),
    }
    paragraphs = [
        f"{counted(len(name), 'species', 'species')}, {counted(len(links), 'link')}.",
        structure(descriptors) if descriptors else "",
        f"Producers: {join_names([x for x in web.names if x not in consumers], 12) or 'none'}.",
        "\n".join(f"{link['predator']} eats {link['prey']}" for link in links[:: max(len(links) // 8, 1)]),
        f"Fleets: {join_names(list(fleets), 30)}." if fleets else "",
        "\n".join(f"Life stages: {' → '.join(stock)}" for stock in stages),
        "" if rates is None else printed(flat(rates, "species")).to_string(index=False),
    ]
    show(model, data if as_json else None, "\n\n".join(filter(None, paragraphs)))

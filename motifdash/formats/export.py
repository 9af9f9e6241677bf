"""Writers. What they write reads back as the same web, and names stay text in a spreadsheet."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from motifdash.formats.tables.cells import safe
from motifdash.numerics import Floats
from motifdash.scenario.schema import Scenario, Species

if TYPE_CHECKING:
    import networkx as nx


def table_csv(rows: Iterable[Sequence[Any]]) -> str:
    """Quote all text, so that no separator or comment sign in a name is taken for syntax."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return safe(value)
    is_missing = value is None or value != value  # only NaN differs from itself
    return "" if is_missing else value


def _own_weight(cannibal: Species) -> float:
    return float(cannibal.measured.get("cannibalism", 1))


def web_csv(scenario: Scenario) -> str:
    """One link in each row. A cannibal eats itself, and a species with no link has no prey."""
    name = {species.id: species.name for species in scenario.species}
    links = [
        *scenario.links,
        *((one.id, one.id, _own_weight(one)) for one in scenario.species if one.cannibal),
    ]
    linked = {end for link in links for end in link[:2]}
    rows: list[Sequence[Any]] = [(name[a], name[b], weight) for a, b, weight in links]
    rows += [(name[i], "", "") for i in name if i not in linked]
    return table_csv([("predator", "prey", "weight"), *rows])


def web_graph(scenario: Scenario) -> "nx.DiGraph":
    """Arrows run from prey to predator, as energy does; a cannibal has a self-loop."""
    import networkx as nx

    graph = nx.DiGraph(direction="prey to predator")
    name = {species.id: species.name for species in scenario.species}
    eaters = {predator for predator, *_ in scenario.links}
    for one in scenario.species:
        facts = {fact: float(value) for fact, value in one.measured.items()}
        graph.add_node(
            one.name, x=float(one.x), y=float(one.y), **facts, **_traits(one, eats=one.id in eaters)
        )
    budget = scenario.budget
    # Flows into pools sit on the nodes and name a pool by a number, so that nodes can be renamed or removed.
    for pool, donor, flow, fate in budget.supply:
        graph.nodes[name[pool]]["pool"] = pool
        graph.nodes[name[donor]].update({f"flow_to_pool_{pool}": flow, f"fate_to_pool_{pool}": fate})
    about = {
        "weights": budget.weights,
        "time_unit": budget.time_unit,
        "mass_unit": budget.mass_unit,
        "biomass_unit": budget.biomass_unit,
        "doubts": "\n".join(scenario.doubts),
        "faults": "\n".join(budget.faults),
    }
    graph.graph |= {key: value for key, value in about.items() if value}
    graph.graph |= {"rates": "measured"} if scenario.rates == "measured" else {}
    graph.add_weighted_edges_from(
        (name[prey], name[predator], float(w)) for predator, prey, w in scenario.links
    )
    graph.add_weighted_edges_from(
        (one.name, one.name, _own_weight(one)) for one in scenario.species if one.cannibal
    )
    return graph


def _traits(species: Species, *, eats: bool) -> dict[str, Any]:
    """Only what is out of the ordinary.

    An eater is marked, so that it is noticed if its prey is taken out.
    """
    traits: dict[str, Any] = {}
    if not species.living:
        traits["living"] = False
    if eats or species.eater:
        traits["eater"] = True
    if species.stock:
        traits |= {"stock": species.stock, "stage": float(species.stage)}
    by_fleet = {"catches": species.catches, "discards_from": species.discards_from}
    return traits | {key: json.dumps(value) for key, value in by_fleet.items() if value}


def web_graphml(scenario: Scenario) -> str:
    import networkx as nx

    graph = nx.convert_node_labels_to_integers(web_graph(scenario), label_attribute="name")
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(nx.generate_graphml(graph)) + "\n"


def jacobian_csv(names: Sequence[str], jacobian: Floats) -> str:
    rows = ([name, *row] for name, row in zip(names, jacobian.tolist(), strict=True))
    return table_csv([["effect of column on row", *names], *rows])

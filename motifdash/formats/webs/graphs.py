"""Graphs with attributes: GraphML, GML, and the nodes and edges of any other."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, get_args
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from motifdash import limits
from motifdash.budgets.measurements import Weights
from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number
from motifdash.formats.webs.multi_web import choose_web
from motifdash.formats.webs.quantities import doubt_about_logarithms, facts_in, is_living, meaning_of
from motifdash.formats.webs.rawweb import RawWeb

ARROWS = ("links run from prey to predator", "links run from predator to prey")
_WEIGHT_KEYS = ("weight", "value", "flow", "flux", "diet", "preference")
UNDIRECTED = "The file calls its links undirected. They were read in the order written."


def from_nodes(
    nodes: Mapping[Any, Mapping[str, Any]],
    edges: list[tuple[Any, Any, Mapping[str, Any]]],
    about: Mapping[str, Any],
) -> RawWeb:
    """Assemble a web from nodes and edges with their attributes."""
    limits.check_web(len(nodes) - 10, len(edges) // 2)
    place = {node: i for i, node in enumerate(nodes)}
    raw = RawWeb([], [], ARROWS, has_ids=True)
    for node, given in nodes.items():
        facts = _as_text(given)
        name = facts.get("name") or facts.get("label") or facts.get("species") or str(node).strip()
        raw.names.append(name or "?")
        if False in map(is_living, facts, facts.values()):
            raw.non_living.add(place[node])
        raw.traits[place[node]] = _traits(given)
        raw.facts[place[node]] = facts_in(
            {k: v for k, v in given.items() if k not in raw.traits[place[node]]}
        )
    for source, target, given in edges:
        if source not in place or target not in place:
            missing = target if source in place else source
            raise InvalidInput(
                f"A link refers to the node “{missing}”, which the file does not define. Add it."
            )
        facts = _as_text(given)
        key = next((key for key in _WEIGHT_KEYS if key in facts), "")
        weight = number(facts.get(key, "1"))
        raw.meaning = meaning_of(key) or raw.meaning
        raw.flows.append((place[source], place[target], 1.0 if weight is None else weight))
    _take_statements(raw, about)
    raw.doubts += doubt_about_logarithms({str(key) for given in nodes.values() for key in given})
    raw.fates = _fates(list(nodes.values())) or _fates_by_name(about.get("supply", "[]"), raw.names)
    return raw


def _traits(node: Mapping[str, Any]) -> dict[str, Any]:
    """A stock is a name, since a number under that word is a biomass.

    Fleets are JSON, as motifdash writes it.
    """
    traits: dict[str, Any] = {}
    if isinstance(node.get("stock"), str) and number(node["stock"]) is None:
        traits |= {"stock": node["stock"].strip(), "stage": number(str(node.get("stage"))) or 0}
    for key in ("catches", "discards_from"):
        if str(node.get(key)).startswith("{"):
            with suppress(ValueError):  # then it is someone else's attribute
                traits[key] = json.loads(node[key]) if isinstance(node[key], str) else node[key]
    if node.get("eater") in (True, "true", "True"):
        traits["eater"] = True
    return traits


def _as_text(attributes: Mapping[str, Any]) -> dict[str, str]:
    return {str(key).casefold(): str(value).strip() for key, value in attributes.items()}


def _take_statements(raw: RawWeb, about: Mapping[str, Any]) -> None:
    """A graph that motifdash wrote says which way its links run, their units, and what was wrong with its
    file.
    """
    if about.get("direction") in ("prey to predator", "predator to prey"):
        raw.first_eats = about["direction"] == "predator to prey"
        raw.evidence = "the file's own statement"
    raw.time_unit = str(about.get("time_unit", ""))[:40]
    raw.mass_unit = str(about.get("mass_unit", ""))[:40]
    raw.biomass_unit = number(str(about.get("biomass_unit", ""))) or None
    raw.doubts += str(about.get("doubts", "")).splitlines()
    raw.faults += str(about.get("faults", "")).splitlines()
    if about.get("weights") in get_args(Weights):
        raw.meaning = about["weights"]


def _fates(nodes: list[Mapping[str, Any]]) -> list[tuple[int, int, float, float]]:
    """Read the flows into pools from a graph that motifdash wrote, as (pool, donor, flow, share)."""
    pools = {place: number(str(node["pool"])) for place, node in enumerate(nodes) if "pool" in node}
    fates = []
    for pool, mark in pools.items():
        for donor, node in enumerate(nodes if mark is not None else ()):
            flow = number(str(node.get(f"flow_to_pool_{mark:.0f}", "")))
            share = number(str(node.get(f"fate_to_pool_{mark:.0f}", "")))
            if flow is not None and share is not None:
                fates.append((pool, donor, flow, share))
    return fates


def _fates_by_name(text: Any, names: list[str]) -> list[tuple[int, int, float, float]]:
    """The same from GraphML that motifdash 1.1 wrote, which has them in one attribute of the graph."""
    try:
        return [
            (names.index(a), names.index(b), float(x), float(y))
            for a, b, x, y in json.loads(text)
            if {a, b} <= set(names)
        ]
    except (ValueError, TypeError, RecursionError):
        return []


def parse_xml(text: str) -> Element:
    try:
        return fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InvalidInput(
            "The file defines XML entities, which are not read. Export it without them."
        ) from None
    except ParseError as error:
        raise InvalidInput(f"The XML is damaged ({error}). Export the file again.") from None


def read_graphml(root: Element, web_name: str | None = None) -> RawWeb:
    graphs = {x.get("id") or f"Graph {i + 1}": x for i, x in enumerate(root.findall("{*}graph"))}
    if not graphs or not root.tag.endswith("graphml"):
        raise InvalidInput(
            "This XML is not GraphML, nor a model of Ecopath or EcoBase. "
            "Export the web as GraphML, GML or CSV."
        )
    webs = choose_web(list(graphs), web_name)
    graph = graphs[webs[0]]
    keys = {key.get("id"): key.get("attr.name") or key.get("id") or "" for key in root.findall("{*}key")}

    def facts(element: Element) -> dict[str, str]:
        found = {keys.get(x.get("key"), x.get("key", "")): x.text or "" for x in element.findall("{*}data")}
        drawn = element.find("{*}data//{*}NodeLabel")  # yEd keeps the name in the drawing
        return found if drawn is None else {"label": drawn.text or "", **found}

    nodes = {node.get("id"): facts(node) for node in graph.findall(".//{*}node")}
    edges = [(edge.get("source"), edge.get("target"), facts(edge)) for edge in graph.findall(".//{*}edge")]
    raw = from_nodes(nodes, list(edges), facts(graph))
    raw.webs = webs
    if graph.get("edgedefault") == "undirected":
        raw.notes.append(UNDIRECTED)
    return raw


def read_gml(text: str, web_name: str | None = None) -> RawWeb:
    import networkx as nx

    # Read as a directed multigraph whatever it says, or networkx would lose the order and refuse repeats.
    body = re.sub(r"(?<![\w\"])(directed|multigraph)\s+[01]\b", "", text)
    body = re.sub(r"\bgraph\s*\[", "graph [ directed 1 multigraph 1 ", body, count=1)
    # igraph writes NaN for a missing number, which networkx takes for a key.
    body = re.sub(r'("[^"]*")|(?<=\s)(?:NaN|NA|-?Inf)(?=[\s\]])', lambda found: found[1] or '"NA"', body)
    try:
        graph = nx.parse_gml(body.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
        raise InvalidInput(f"The GML is damaged ({str(error)[:100]}). Export the file again.") from None
    raw = from_nodes(graph.nodes, list(graph.edges(data=True)), graph.graph)
    if not re.search(r"\bdirected\s+1", text):
        raw.notes.append(UNDIRECTED)
    return raw

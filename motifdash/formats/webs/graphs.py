"""Graph files: GraphML, GML, Pajek and SCOR."""

import re
from collections.abc import Callable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number
from motifdash.formats.webs.rawweb import RawWeb

ARROWS = ("links run from prey to predator", "links run from predator to prey")
_UNDIRECTED = "The file calls its links undirected. They were read in the order written."


def graph_reader(text: str) -> Callable[[str], RawWeb] | None:
    """Recognise a graph file by its content, whatever it is called."""
    head = text[:5000].lstrip()
    if re.match(r"<(\?xml|graphml|!--|!DOCTYPE graphml)", head):
        return read_graphml
    if re.search(r"(?im)^\s*\*(vertices|network)\b", head):
        return read_pajek
    if re.search(r"(?m)^\s*graph\s*\[", head):
        return read_gml
    if re.match(r".*\n\s*\d+[ \t]+\d+\s*\n\s*[^\s\d]", head) and re.search(
        r"(?m)^\s*-1(\s+[-\d.]+)*\s*$", text
    ):
        return read_scor
    return None


def from_nodes(
    nodes: Mapping[Any, Mapping[str, Any]],
    edges: list[tuple[Any, Any, Mapping[str, Any]]],
    about: Mapping[str, Any],
) -> RawWeb:
    """Assemble a web from nodes and edges with their attributes."""
    limits.check_web(len(nodes) - 10, len(edges) // 2)
    place = {node: i for i, node in enumerate(nodes)}
    raw = RawWeb([], [], ARROWS)
    for node, given in nodes.items():
        facts = {str(key).casefold(): str(value).strip() for key, value in given.items()}
        raw.names.append(
            facts.get("name") or facts.get("label") or facts.get("species") or str(node).strip() or "?"
        )
        alive = facts.get("isalive", facts.get("living", "")).casefold()
        if number(facts.get("eco", "")) == 2 or alive in ("0", "0.0", "false", "no"):
            raw.non_living.add(place[node])
    for source, target, given in edges:
        if source not in place or target not in place:
            missing = target if source in place else source
            raise InvalidInput(
                f"A link refers to the node “{missing}”, which the file does not define. Add it."
            )
        facts = {str(key).casefold(): str(value).strip() for key, value in given.items()}
        weight = number(facts.get("weight", facts.get("value", facts.get("flow", "1"))))
        raw.flows.append((place[source], place[target], 1.0 if weight is None else weight))
    if about.get("direction") in ("prey to predator", "predator to prey"):
        raw.first_eats, raw.evidence = about["direction"] == "predator to prey", "the file's own statement"
    return raw


def read_graphml(text: str) -> RawWeb:
    try:
        root = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InvalidInput(
            "The file defines XML entities, which are not read. Export it as plain GraphML."
        ) from None
    except ParseError as error:
        raise InvalidInput(f"The XML is damaged ({error}). Export the file again.") from None
    graph = root.find("{*}graph")
    if graph is None or not root.tag.endswith("graphml"):
        raise InvalidInput("This XML is not GraphML. Export the web as GraphML, GML or CSV.")
    keys = {key.get("id"): key.get("attr.name") or key.get("id") or "" for key in root.findall("{*}key")}

    def facts(element: Element) -> dict[str, str]:
        found = {keys.get(x.get("key"), x.get("key", "")): x.text or "" for x in element.findall("{*}data")}
        drawn = element.find("{*}data//{*}NodeLabel")  # yEd keeps the name in the drawing
        return found if drawn is None else {"label": drawn.text or "", **found}

    nodes = {node.get("id"): facts(node) for node in graph.findall(".//{*}node")}
    edges = [(edge.get("source"), edge.get("target"), facts(edge)) for edge in graph.findall(".//{*}edge")]
    raw = from_nodes(nodes, list(edges), facts(graph))
    raw.notes += [_UNDIRECTED] * (graph.get("edgedefault") == "undirected")
    return raw


def read_gml(text: str) -> RawWeb:
    # Read as a directed multigraph whatever it says, or networkx would lose the order and refuse repeats.
    body = re.sub(r"(?<![\w\"])(directed|multigraph)\s+[01]\b", "", text)
    body = re.sub(r"\bgraph\s*\[", "graph [ directed 1 multigraph 1 ", body, count=1)
    try:
        graph = nx.parse_gml(body.encode("ascii", "xmlcharrefreplace").decode(), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError, RecursionError) as error:
        raise InvalidInput(f"The GML is damaged ({str(error)[:100]}). Export the file again.") from None
    raw = from_nodes(graph.nodes, list(graph.edges(data=True)), graph.graph)
    raw.notes += [_UNDIRECTED] * (not re.search(r"\bdirected\s+1", text))
    return raw


def read_pajek(text: str) -> RawWeb:
    """Read the first network of a .net or .paj file. networkx merges nodes that share a label."""
    nodes: dict[str, dict[str, str]] = {}
    edges: list[tuple[Any, Any, Mapping[str, Any]]] = []
    classes: list[str] = []
    owner, section, row, networks, notes = "*network", "", 0, 0, set()
    for line in filter(None, map(str.strip, text.split("\n"))):
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if line.startswith("*"):
            section, row = cells[0].lower(), 0
            if section in ("*network", "*partition", "*vector", "*permutation", "*cluster"):
                owner = "*eco" if section == "*partition" and "eco" in line.lower() else section
            elif section == "*vertices" and owner == "*network" and (networks := networks + 1) == 1:
                size = int(number(cells[1]) or 0) if len(cells) > 1 else 0
                limits.check_web(size - 10, 0)
                nodes = {str(i + 1): {} for i in range(size)}
        elif line.startswith("%") or networks > 1:
            notes |= {"The file holds several networks. The first was read."} if networks > 1 else set()
        elif owner == "*eco":
            classes += cells
        elif owner == "*network" and section == "*vertices":
            nodes[cells[0]] = {"name": cells[1]} if len(cells) > 1 else {}
        elif owner == "*network" and section == "*matrix":
            row += 1
            edges += [(str(row), str(c + 1), {"weight": x}) for c, x in enumerate(cells) if number(x)]
        elif owner == "*network" and section.startswith(("*arcs", "*edges")):
            weight = {"weight": cells[2]} if len(cells) > 2 and not section.endswith("list") else {}
            edges += [
                (cells[0], end, weight) for end in (cells[1:] if section.endswith("list") else cells[1:2])
            ]
            notes |= {_UNDIRECTED} if section.startswith("*edges") else set()
    for facts, kind in zip(nodes.values(), classes, strict=False):
        facts["eco"] = kind
    raw = from_nodes(nodes, edges, {})
    raw.notes += sorted(notes)
    return raw


def read_scor(text: str) -> RawWeb:
    """A title, the numbers of all and of living compartments, their names, then blocks that end in -1.

    The blocks are biomass, imports, exports, respiration and, last, flows from donor to recipient.
    """
    lines = [line.strip() for line in text.lstrip().split("\n")[1:] if line.strip()]
    size, living = (int(cell) for cell in lines[0].split())
    names, blocks = lines[1 : size + 1], re.split(r"(?m)^-1(?![\d]).*$", "\n".join(lines[size + 1 :]))
    flows = [line.split() for line in blocks[4].split("\n") if line] if len(blocks) > 4 else []
    if len(names) < size or not flows or any(len(flow) < 3 or number(flow[2]) is None for flow in flows):
        raise InvalidInput(
            "The SCOR file is incomplete. It needs its names, four blocks that end in -1, "
            "and flows as “donor recipient amount”."
        )
    nodes = {str(i + 1): {"name": name, "living": i < living} for i, name in enumerate(names)}
    raw = from_nodes(nodes, [(flow[0], flow[1], {"weight": flow[2]}) for flow in flows], {})
    raw.first_eats, raw.evidence = False, "the SCOR format, whose flows run from donor to recipient"
    return raw

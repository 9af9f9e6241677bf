"""The two formats of ecological network analysis: Pajek and SCOR."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number
from motifdash.formats.webs.graphs import UNDIRECTED, from_nodes
from motifdash.formats.webs.quantities import quantity, time_unit_in
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.formats.webs.several import choose_web
from motifdash.webs.foodweb import distinct_names

_SCOR_END = r"(?m)^[ \t]*-1(?![\d.]).*$"
_SCOR_BLOCKS = ("biomass", "import", "export", "respiration")


@dataclass
class _Network:
    title: str = ""
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[tuple[Any, Any, Mapping[str, Any]]] = field(default_factory=list)
    undirected: bool = False


def read_pajek(text: str, web_name: str | None = None) -> RawWeb:
    """Read a .net or .paj file with its partition and vectors. networkx merges nodes that share a label."""
    networks: list[_Network] = []
    lists: list[tuple[str, int, list[str]]] = []  # the attribute, the network it follows, and its values
    in_network, title, section, row = True, "", "", 0
    for line in filter(None, map(str.strip, text.split("\n"))):
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if line.startswith("*"):
            section, row = cells[0].lower(), 0
            if section in ("*network", "*partition", "*vector", "*permutation", "*cluster"):
                in_network, title = section == "*network", " ".join(cells[1:])
                if not in_network:
                    named = (
                        "eco" if section == "*partition" and "eco" in line.lower() else title.split("/")[0]
                    )
                    lists.append((named.strip(), len(networks), []))
            elif section == "*vertices" and in_network:
                size = int(number(cells[1]) or 0) if len(cells) > 1 else 0
                limits.check_web(size - 10, 0)
                limits.check(len(networks) + 1, limits.FILES, "networks in one file", "Split the file.")
                networks.append(_Network(title, {str(i + 1): {} for i in range(size)}))
        elif line.startswith("%"):
            continue
        elif not in_network:
            lists[-1][2].extend(cells)
        elif networks:
            row += 1
            _add_line(networks[-1], section, row, cells)
    titles = distinct_names(x.title or f"Network {i + 1}" for i, x in enumerate(networks))
    if not titles:
        raise InvalidInput("The Pajek file has no *Vertices line. Export it again.")
    webs = choose_web(titles, web_name)
    at = titles.index(webs[0])
    network = networks[at]
    # The nearest list of the right length belongs to this network, and so is entered last.
    for name, _, values in sorted(lists, key=lambda entry: -abs(entry[1] - at - (entry[0] != "eco"))):
        if len(values) == len(network.nodes) and (name == "eco" or quantity(name)):
            for facts, value in zip(network.nodes.values(), values, strict=True):
                facts[name] = value
    raw = from_nodes(network.nodes, network.edges, {})
    raw.notes += [UNDIRECTED] * network.undirected
    raw.webs, raw.time_unit = webs, time_unit_in(" ".join(re.findall("(?m)^%.*", text[:5000])))
    return raw


def _add_line(network: _Network, section: str, row: int, cells: list[str]) -> None:
    if section == "*vertices":
        network.nodes[cells[0]] = {"name": cells[1]} if len(cells) > 1 else {}
    elif section == "*matrix":
        network.edges += [(str(row), str(c + 1), {"weight": x}) for c, x in enumerate(cells) if number(x)]
    elif section.startswith(("*arcs", "*edges")):
        listed = section.endswith("list")
        weight = {"weight": cells[2]} if len(cells) > 2 and not listed else {}
        network.edges += [(cells[0], end, weight) for end in (cells[1:] if listed else cells[1:2])]
        network.undirected |= section.startswith("*edges")


def is_scor(text: str) -> bool:
    counts = re.match(r"(.*\n){0,3}?[ \t]*(\d+[ \t]+\d+|\d{6})[ \t]*\n.*[^\W\d_]", text[:5000].lstrip("\n"))
    return bool(counts and len(re.findall(r"(?m)^[ \t]*-1([ \t]+[-+\d.EeDd]+)*[ \t]*$", text)) > 1)


def read_scor(text: str, web_name: str | None = None) -> RawWeb:
    """A title, the numbers of all and of living compartments, their names, then blocks that end in -1.

    The blocks are biomass, imports, exports, respiration and, last, flows from donor to recipient.
    """
    lines = [line.rstrip() for line in text.split("\n") if line.strip()]
    top = next(i for i, line in enumerate(lines) if re.fullmatch(r"\s*(\d+\s+\d+|\d{6})", line))
    counts = lines[top].split()
    size, living = (int(x[:9]) for x in (counts if len(counts) == 2 else (counts[0][:3], counts[0][3:])))
    names = [line.strip() for line in lines[top + 1 : top + size + 1]]
    if all(re.match(rf"{i + 1}[\s.)]+\S", name) for i, name in enumerate(names)):
        names = [re.sub(r"^\d+[\s.)]+", "", name) for name in names]
    blocks = re.split(_SCOR_END, "\n".join(lines[top + size + 1 :]))
    *vectors, flows = [
        [_record(line, 1 + (i == 4)) for line in block.split("\n") if line]
        for i, block in enumerate(blocks[:5])
    ]
    if len(names) < size or len(vectors) < 4 or not flows:
        raise InvalidInput(
            "The SCOR file is incomplete. It needs its names, four blocks that end in -1, "
            "and flows as “donor recipient amount”."
        )
    nodes: dict[str, dict[str, Any]] = {
        str(i + 1): {"name": x, "living": i < living} for i, x in enumerate(names)
    }
    for fact, records in zip(_SCOR_BLOCKS, vectors, strict=True):
        for node, value in records:
            nodes.get(node, {})[fact] = value
    raw = from_nodes(nodes, [(a, b, {"flow": value}) for a, b, value in flows], {})
    raw.first_eats, raw.evidence = False, "the SCOR format, whose flows run from donor to recipient"
    raw.time_unit = time_unit_in(" ".join(lines[:top]))
    return raw


def _record(line: str, ids: int) -> list[str]:
    """Split a line of compartment numbers and a value. In Fortran's columns of three they may touch."""
    line = re.sub(r"(?<=[\d.])[Dd](?=[-+]?\d)", "E", line)
    columns = [*(line[3 * i : 3 * i + 3].strip() for i in range(ids)), *line[3 * ids :].split()[:1]]
    for cells in (line.split(), columns):
        value = number(cells[ids], "," if "," in cells[ids] else ".") if len(cells) > ids else None
        if value is not None and all(x.isdecimal() for x in cells[:ids]):
            return [*(x.lstrip("0") for x in cells[:ids]), repr(value)]
    raise InvalidInput(
        f"The SCOR file is incomplete or damaged at “{line.strip()[:40]}”. "
        f"That line needs {'a donor, a recipient' if ids == 2 else 'a compartment'} and an amount."
    )

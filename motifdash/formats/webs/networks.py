"""The two formats of ecological network analysis: Pajek and SCOR."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.cells import number
from motifdash.formats.webs.graphs import UNDIRECTED, from_nodes
from motifdash.formats.webs.multi_web import choose_web
from motifdash.formats.webs.quantities import quantity, time_unit_in
from motifdash.formats.webs.rawweb import RawWeb
from motifdash.webs.foodweb import distinct_names

_SCOR_END = r"(?m)^[ \t]*-1(?!\.?\d).*$"
_TITLE_LINES = 4  # at most
_SCOR_BLOCKS = ("biomass", "import", "export", "respiration")


@dataclass
class _Network:
    title: str = ""
    nodes: dict[str, dict[str, str]] = field(default_factory=dict)
    edges: list[tuple[Any, Any, Mapping[str, Any]]] = field(default_factory=list)
    undirected: bool = False
    first_mode: int = 0  # the number of vertices in the rows of a two-mode matrix


def read_pajek(text: str, web_name: str | None = None) -> RawWeb:
    """Read a .net or .paj file with its partition and vectors. networkx merges nodes that share a label."""
    networks, lists = _pajek_sections(text)
    return _pajek_web(networks, lists, text, web_name)


def _pajek_sections(text: str) -> tuple[list[_Network], list[tuple[str, int, list[str]]]]:
    networks: list[_Network] = []
    lists: list[tuple[str, int, list[str]]] = []  # the attribute, the network it follows, and its values
    in_network = True
    title = ""
    section = ""
    row = 0
    for line in filter(None, map(str.strip, text.split("\n"))):
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if line.startswith("*"):
            section = cells[0].lower()
            row = 0
            if section in ("*network", "*partition", "*vector", "*permutation", "*cluster"):
                in_network = section == "*network"
                title = " ".join(cells[1:])
                if not in_network:
                    named = (
                        "eco" if section == "*partition" and "eco" in line.lower() else title.split("/")[0]
                    )
                    lists.append((named.strip(), len(networks), []))
            elif section == "*vertices" and in_network:
                size = int(number(cells[1]) or 0) if len(cells) > 1 else 0
                limits.check_web(size - 10, 0)
                limits.check(len(networks) + 1, limits.FILES, "networks in one file", "Split the file.")
                first_mode = int(number(cells[2]) or 0) if len(cells) > 2 else 0
                networks.append(_Network(title, {str(i + 1): {} for i in range(size)}, first_mode=first_mode))
        elif line.startswith("%"):
            continue
        elif not in_network:
            lists[-1][2].extend(cells)
        elif networks:
            row += 1
            _add_line(networks[-1], section, row, cells)
    return networks, lists


def _pajek_web(
    networks: list[_Network], lists: list[tuple[str, int, list[str]]], text: str, web_name: str | None
) -> RawWeb:
    titles = distinct_names(x.title or f"Network {i + 1}" for i, x in enumerate(networks))
    if not titles:
        raise InvalidInput("The Pajek file has no *Vertices line. Export it again.")
    webs = choose_web(titles, web_name)
    at = titles.index(webs[0])
    network = networks[at]

    def distance(entry: tuple[str, int, list[str]]) -> int:
        """The partition ECO stands before its network, and vectors after it."""
        name, networks_before, _ = entry
        return abs(networks_before - (at if name == "eco" else at + 1))

    # The nearest list of the right length belongs to this network, and so is entered last.
    for name, _, values in sorted(lists, key=distance, reverse=True):
        if len(values) == len(network.nodes) and (name == "eco" or quantity(name)):
            for facts, value in zip(network.nodes.values(), values, strict=True):
                facts[name] = value
    raw = from_nodes(network.nodes, network.edges, {})
    if network.undirected:
        raw.notes.append(UNDIRECTED)
    raw.webs = webs
    raw.time_unit = time_unit_in(" ".join(re.findall("(?m)^%.*", text[:5000])))
    return raw


def _add_line(network: _Network, section: str, row: int, cells: list[str]) -> None:
    if section == "*vertices":
        network.nodes[cells[0]] = {"name": cells[1]} if len(cells) > 1 else {}
    elif section == "*matrix" and len(cells) == len(network.nodes) - network.first_mode < len(network.nodes):
        # The rows of a two-mode matrix are the actors, and so are guessed to eat.
        network.edges += [
            (str(network.first_mode + c + 1), str(row), {"weight": x})
            for c, x in enumerate(cells)
            if number(x)
        ]
    elif section == "*matrix":
        network.edges += [(str(row), str(c + 1), {"weight": x}) for c, x in enumerate(cells) if number(x)]
    elif section.startswith(("*arcs", "*edges")):
        listed = section.endswith("list")
        weight = {"weight": cells[2]} if len(cells) > 2 and not listed else {}
        network.edges += [(cells[0], end, weight) for end in (cells[1:] if listed else cells[1:2])]
        network.undirected |= section.startswith("*edges")


def _scor_counts(lines: list[str]) -> tuple[int, int, int] | None:
    """Find the line that counts all and living compartments. So many names follow it, then numbers."""
    for top, line in enumerate(lines[: _TITLE_LINES + 1]):
        found = re.match(r"\s*(\d{1,4})\.?[\s,]+(\d{1,4})(?!\.?\d)|(\d{3})(\d{3})\s*$", line)
        if not found:
            continue
        size, living = (int(count) for count in found.groups() if count)
        names = lines[top + 1 : top + size + 1]
        after = lines[top + size + 1 : top + size + 2]
        named = sum(bool(re.search(r"[^\W\d_]{2}|^\s*[^\W\d_]", name)) for name in names) > size / 2
        if living <= size and named and re.match(r"\s*(-1|\d+[\s,]*[-+.\d])|$", "".join(after)):
            return top, size, living
    return None


def _filled_lines(text: str) -> list[str]:
    return [line.rstrip() for line in text.split("\n") if line.strip()]


def is_scor(text: str) -> bool:
    return bool(_scor_counts(_filled_lines(text[:300_000])) and len(re.findall(_SCOR_END, text)) > 1)


def read_scor(text: str, web_name: str | None = None) -> RawWeb:
    """A title, the numbers of all and of living compartments, their names, then blocks that end in -1.

    The blocks are biomass, imports, exports, respiration and, last, flows from donor to recipient.
    """
    lines = _filled_lines(text)
    top, size, living = _scor_counts(lines) or (0, 0, 0)
    names = [line.strip() for line in lines[top + 1 : top + size + 1]]
    if all(re.match(rf"{i + 1}[\s.)]+\S", name) for i, name in enumerate(names)):
        names = [re.sub(r"^\d+[\s.)]+", "", name) for name in names]
    blocks = re.split(_SCOR_END, "\n".join(lines[top + size + 1 :]))
    *vectors, flows = [
        [_record(line, ids=2 if i == len(_SCOR_BLOCKS) else 1) for line in block.split("\n") if line]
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
    raw.first_eats = False
    raw.evidence = "the SCOR format, whose flows run from donor to recipient"
    raw.time_unit = time_unit_in(" ".join(lines[:top]))
    return raw


def _record(line: str, ids: int) -> list[str]:
    """Split a line of compartment numbers and a value. In Fortran's columns of three they may touch."""
    line = re.sub(r"(?<=[\d.])[Dd](?=[-+]?\d)", "E", line)
    line = re.sub(r"(\.\d*)(?=[-+]\d{2,3}\b)", r"\1E", line)  # Fortran may leave the E out
    columns = [*(line[3 * i : 3 * i + 3].strip() for i in range(ids)), *line[3 * ids :].split()[:1]]
    for cells in (line.split(), columns):
        if len(cells) <= ids:
            continue
        value = number(cells[ids], "," if "," in cells[ids] else ".")
        if value is not None and all(x.isdecimal() for x in cells[:ids]):
            return [*(x.lstrip("0") for x in cells[:ids]), repr(value)]
    compartments = "a donor, a recipient" if ids == 2 else "a compartment"
    raise InvalidInput(
        f"The SCOR file is incomplete or damaged at “{line.strip()[:40]}”. "
        f"That line needs {compartments} and an amount."
    )

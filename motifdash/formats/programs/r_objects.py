"""The webs and tables among R's objects: those of Rpath, fluxweb, enaR and igraph, and plain ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.programs.binary import r_objects
from motifdash.formats.tables.table import Table, check_cells, table_of
from motifdash.formats.webs.graphs import UNDIRECTED, from_nodes
from motifdash.formats.webs.rawweb import RawWeb

Found = Table | Callable[[], RawWeb] | None
_RPATH_MATRICES = ("DC", "DetFate", "Landings", "Discards")
_RPATH_FLEET = 3  # the type of a fleet, after those of the living and the pools
_EPOCH = datetime(1970, 1, 1)
_SECONDS = {"Date": 86400, "POSIXct": 1}  # in the unit that each class counts in
_DEEPEST = 3  # a list of models, each a list of parts, one of which is Rpath's list of stanza tables


@dataclass(frozen=True)
class RObject:
    """A vector or a list. What R lacks, or what is neither, is an empty one."""

    plain: dict[str, Any] | None

    @property
    def values(self) -> list[Any]:
        """A factor gives its labels, and a date its text."""
        values = self.plain["values"] if self.plain else []
        if self.plain and "levels" in self.plain["attributes"]:
            levels = self.attribute("levels").values
            return [code and levels[code - 1] for code in values]
        classes = self.attribute("class").values if self.plain and self.plain["attributes"] else []
        if seconds := next((x for kind, x in _SECONDS.items() if kind in classes), None):
            return [x if x is None else str(_EPOCH + timedelta(seconds=x * seconds)) for x in values]
        return list(values)

    @property
    def first(self) -> Any:
        return next(iter(self.values), None)

    def attribute(self, name: str) -> "RObject":
        return RObject(self.plain and self.plain["attributes"].get(name))

    @property
    def items(self) -> list["RObject"]:
        return [RObject(item) for item in self.values] if self.plain and self.plain["is_list"] else []

    @property
    def named(self) -> dict[str, "RObject"]:
        names = self.attribute("names").values or [None] * len(self.items)
        return {
            name or str(i): item for i, (name, item) in enumerate(zip(names, self.items, strict=False), 1)
        }

    def __getitem__(self, name: str) -> "RObject":
        return self.named.get(name, RObject(None))


def r_parts(data: bytes) -> Iterator[tuple[str, Found]]:
    """Yield each web and table by a name such as ``model/diet``, and ``None`` for each other object."""
    for name, plain in r_objects(data).items():
        yield from _parts(name, RObject(plain), 0)


def r_series(data: bytes) -> list[Table]:
    """Return R's tables and time series. A ``ts`` gets its times as a first column."""
    tables = []
    for name, plain in r_objects(data).items():
        thing = RObject(plain)
        if len(span := thing.attribute("tsp").values) == 3:
            columns = _columns(thing) if thing.attribute("dim").values else [thing.values]
            times = [round(span[0] + i / span[2], 6) for i in range(len(columns[0]))]
            header = _labels(thing)[1] or [f"{name or 'Series'} {i + 1}" for i in range(len(columns))]
            tables.append(_labelled(name, ["time", *header], [], [times, *columns]))
        else:
            tables += [part for _, part in _parts(name, thing, 0) if isinstance(part, Table) and part.rows]
    if not tables:
        raise InvalidInput("This R data holds no data frame, matrix or ts. In R, save the counts as one.")
    return tables


def _parts(name: str, thing: RObject, depth: int) -> Iterator[tuple[str, Found]]:
    classes = thing.attribute("class").values
    readers = {
        _igraph: "igraph" in classes,
        _network: {"mel", "val"} <= set(thing.named),
        _fluxweb: "mat" in thing.named and "data.frame" not in classes,
    }
    if reader := next((reader for reader, fits in readers.items() if fits), None):
        yield name, partial(_checked, reader, thing)
    elif {"DC", "type", "PB"} <= set(thing.named):
        yield from _balanced_rpath(name, thing)
    elif "data.frame" in classes:
        yield name, _frame(name, thing)
    elif len(thing.attribute("dim").values) == 2 and not thing.items:
        yield name, _matrix(name, thing)
    elif thing.items and depth < _DEEPEST:
        for inner, item in thing.named.items():
            # Rpath's stanza tables belong beside its other two.
            outer = name.rpartition("/")[0] if name.rpartition("/")[2] == "stanzas" else name
            yield from _parts(f"{outer}/{inner}".lstrip("/"), item, depth + 1)
    else:
        yield name, None


def _checked(reader: Callable[[RObject], RawWeb], thing: RObject) -> RawWeb:
    try:
        raw = reader(thing)
    except (IndexError, TypeError, ValueError):
        raise InvalidInput(
            "It lacks parts that its package writes. In R, save its links with write.csv."
        ) from None
    raw.is_model = True
    return raw


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "NA" if value is None else str(value)


def _labelled(name: str, header: list[Any], labels: list[Any], columns: list[list[Any]]) -> Table:
    check_cells(sum(map(len, columns)))
    rows = [list(map(_cell, row)) for row in zip(*([labels, *columns] if labels else columns), strict=False)]
    corner = [""] if labels else []
    return table_of(name, [[*corner, *map(_cell, header)], *rows] if header else rows)


def _frame(name: str, frame: RObject) -> Table:
    """Row names that only count the rows are left out."""
    columns = {title: column.values for title, column in frame.named.items() if not column.items}
    labels = [label for label in frame.attribute("row.names").values if isinstance(label, str)]
    counting = all(label.isdecimal() for label in labels) and set(labels) != set(columns)
    return _labelled(name, list(columns), [] if counting else labels, list(columns.values()))


def _columns(matrix: RObject) -> list[list[Any]]:
    height, width = matrix.attribute("dim").values
    values = matrix.values
    return [values[c * height : (c + 1) * height] for c in range(min(width, len(values)))]


def _labels(matrix: RObject) -> list[list[Any]]:
    return [side.values for side in matrix.attribute("dimnames").items] or [[], []]


def _matrix(name: str, matrix: RObject) -> Table:
    labels, header = _labels(matrix)[:2]
    return _labelled(name, header, labels, _columns(matrix))


def _balanced_rpath(name: str, model: RObject) -> Iterator[tuple[str, Table]]:
    """Write a balanced model as the two tables that Rpath starts from. Its EE follows from the rest."""
    groups = model["Group"].values or model["type"].attribute("names").values
    kinds = model["type"].values
    if len(groups) != len(kinds) or any(
        len(model[key].attribute("dim").values) != 2 for key in _RPATH_MATRICES
    ):
        raise InvalidInput(
            "This Rpath model lacks parts that Rpath writes. In R, save its parameters instead."
        )
    columns = {
        "Group": groups,
        "Type": kinds,
        "Biomass": model["Biomass"].values or model["BB"].values,
        **{key: model[key].values for key in ("PB", "QB")},
        "Unassim": model["Unassim"].values or model["GS"].values,
        # What a pool accumulates is its surplus.
        "BioAcc": [x if kind <= 1 else 0 for x, kind in zip(model["BA"].values, kinds, strict=False)],
        "DetInput": [None] * len(groups),
    }
    by_place = [column for key in _RPATH_MATRICES[1:] for column in _columns(model[key])]
    header = [*columns, *(f"Column {i + 1}" for i in range(len(by_place)))]
    yield f"{name}/model".lstrip("/"), _labelled(name, header, [], [*columns.values(), *by_place])
    diets = _columns(model["DC"])
    prey = [group for group, kind in zip(groups, kinds, strict=True) if kind < _RPATH_FLEET]
    yield f"{name}/diet".lstrip("/"), _labelled(name, groups[: len(diets)], [*prey, "Import"], diets)


def _fluxweb(model: RObject) -> RawWeb:
    """``mat`` has prey in rows. Values other than 1 are preferences, and the vectors describe the species."""
    columns = _columns(model["mat"])
    limits.check_web(len(columns), 0)
    names = model["names"].values or max(_labels(model["mat"]), key=len) or list(range(1, len(columns) + 1))
    vectors = {
        key: x.values for key, x in model.named.items() if key != "mat" and len(x.values) == len(columns)
    }
    nodes = {
        i: {key: values[i] for key, values in vectors.items()} | {"name": names[i]}
        for i in range(len(columns))
    }
    edges = [
        (i, j, {"weight": float(x)}) for j, column in enumerate(columns) for i, x in enumerate(column) if x
    ]
    raw = from_nodes(nodes, list(edges), {})
    raw.first_eats = False
    raw.evidence = "fluxweb's matrix, which has prey in rows"
    if len({value for *_, value in raw.flows}) > 1:
        raw.meaning = "preferences"
        raw.notes.append(
            "Took the matrix's values as preferences, to be multiplied by the biomass of the prey."
        )
    return raw


def _igraph(graph: RObject) -> RawWeb:
    """An igraph is a list: its size, whether directed, the two ends of each edge and, ninth, attributes."""
    size, directed, sources, targets = graph.items[:4]
    limits.check_web(int(size.first) - 10, 0)
    of_nodes, of_edges = (
        {key: x.values for key, x in part.named.items()} for part in graph.items[8].items[2:4]
    )
    nodes = {i: {key: values[i] for key, values in of_nodes.items()} for i in range(int(size.first))}
    edges = [
        (int(source), int(target), {key: values[i] for key, values in of_edges.items()})
        for i, (source, target) in enumerate(zip(sources.values, targets.values, strict=True))
    ]
    raw = from_nodes({i: {"label": i + 1} | given for i, given in nodes.items()}, list(edges), {})
    if not directed.first:
        raw.notes.append(UNDIRECTED)
    return raw


def _network(network: RObject) -> RawWeb:
    """In enaR, ``mel`` holds the flows, from donor ``outl`` to ``inl``, and ``val`` the nodes."""
    nodes = {}
    for number, vertex in enumerate(network["val"].items, 1):
        given = {key: value.first for key, value in vertex.named.items() if value.first is not None}
        # The output is the export and the respiration together.
        given.setdefault("export", max(given.get("output", 0) - given.get("respiration", 0), 0))
        given.pop("output", None)
        nodes[number] = given | {"name": given.get("vertex.names", number), "biomass": given.get("storage")}
    edges = [
        (edge["outl"].first, edge["inl"].first, edge["atl"]["flow"].first) for edge in network["mel"].items
    ]
    # Early versions of enaR keep the flows as a matrix with donors in rows.
    if network["gal"]["flow"].values:
        columns = _columns(network["gal"]["flow"])
        edges = [(i, j, x) for j, column in enumerate(columns, 1) for i, x in enumerate(column, 1) if x]
    links = [(a, b, {} if flow is None else {"flow": flow}) for a, b, flow in edges if a is not None]
    raw = from_nodes(nodes, list(links), {})
    if raw.meaning:
        raw.first_eats = False
        raw.evidence = "enaR's flows, which run from donor to recipient"
    return raw

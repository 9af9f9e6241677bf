"""What every function of the API does first: open a source, and apply the options that they share."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from motifdash.api.values import EdgeList, OpenFile
from motifdash.errors import InvalidInput
from motifdash.formats.names import find_species
from motifdash.formats.opening import File
from motifdash.formats.sources import notes_on, open_source, read_path
from motifdash.formats.webs.choices import Choices
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.scenario import edits
from motifdash.scenario.schema import RateChoice, Scenario
from motifdash.scenario.system import System, system_of

if TYPE_CHECKING:
    import networkx as nx

TableSource: TypeAlias = pd.DataFrame | str | os.PathLike | IO | OpenFile
Source: TypeAlias = "nx.DiGraph | TableSource | np.ndarray | Sequence[Sequence[Any]] | EdgeList"
Parameters = Mapping[str, float | Sequence[float] | Mapping[str, float]]
Progress = Callable[[int, int], None]
Folder: TypeAlias = str | os.PathLike

_PAIRS = "Each pair was read as (prey, predator), like a graph's arrow. Use flip if it is the reverse."


class Reading(TypedDict, total=False):
    """The options that say how a web is read. ``read_web`` explains each."""

    flip: bool
    species: TableSource | Sequence[TableSource] | None
    rates: RateChoice | None
    sheet: str | None
    web_name: str | None
    predator_column: str | int | None
    prey_column: str | int | None
    weight_column: str | int | None
    negative_links: bool
    encoding: str | None
    merge: Sequence[tuple[str, str]]
    keep_apart: Sequence[tuple[str, str]]


class Modelling(Reading, total=False):
    """Those, and the options that say how it is modelled. ``analyze`` explains each."""

    parameters: Parameters | None
    seed: int | None
    weights: bool | None
    norm: str | None


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def files_of(source: Any) -> list[File]:
    """A table is read as the file that it would be saved as, without an index that only counts its rows."""
    if isinstance(source, OpenFile):
        return [(source.name, source.data)]
    if isinstance(source, np.ndarray):
        numbers = [str(place + 1) for place in range(len(source))]
        source = pd.DataFrame(source, numbers, numbers)
    if not isinstance(source, pd.DataFrame):
        return read_path(source)
    counts = source.index.names == [None] and pd.api.types.is_integer_dtype(source.index)
    is_matrix = list(source.index) == list(source.columns)
    return [("table", source.to_csv(index=is_matrix or not counts).encode())]


def read(source: Any, reading: Reading, seed: int | None = None) -> tuple[Scenario, bool]:
    """Return the scenario, and whether it comes with a current state."""
    tables = reading.get("species")
    if not isinstance(tables, list | tuple):
        tables = [] if tables is None else [tables]  # type: ignore[list-item]
    choices = {key: value for key, value in given(**reading).items() if key in Choices.model_fields}
    scenario, has_state = open_source(
        _openable(source),
        Choices.parse(choices),
        seed,
        [file for table in tables for file in files_of(table)],
        reading.get("rates"),
    )
    if isinstance(source, EdgeList):
        scenario = scenario.changed(note=_PAIRS)
    return scenario, has_state


def _openable(source: Any) -> Any:
    if isinstance(source, EdgeList):
        import networkx as nx

        graph = nx.DiGraph()
        for prey, predator, weight in source.edges:
            if graph.has_edge(prey, predator):
                weight += graph.edges[prey, predator]["weight"]
            graph.add_edge(prey, predator, weight=weight)
        return graph
    return files_of(source) if isinstance(source, pd.DataFrame | np.ndarray | OpenFile) else source


@dataclass(frozen=True)
class Model:
    """A source with the options applied, and ``notes`` on how it was read."""

    scenario: Scenario
    notes: list[str]
    has_state: bool

    @property
    def system(self) -> System:
        return system_of(self.scenario)

    def with_new_state(self) -> "Model":
        """Take one stable draw as the current state. On a large web that takes seconds."""
        scenario = edits.draw_state(self.scenario)
        system = system_of(scenario)
        if not system.space.varies.any():
            notes = []
        elif system.analysis.stability == "stable":
            notes = [f"The current state is one stable draw from the ranges (seed {scenario.seed})."]
        else:
            notes = ["No stable state was found within the ranges; this is the most self-regulated one."]
        return Model(scenario, [*self.notes, *notes], has_state=True)


def open_model(source: Source, options: Modelling, error: float | None = None) -> Model:
    scenario, has_state = read(source, options, options.get("seed"))
    if error and scenario.rates != "measured":
        raise InvalidInput("Generic rates have no measurement error. Use measured rates, or give no error.")
    budget = scenario.budget.changed(**given(error=error))
    scenario = scenario.changed(
        budget=budget, **given(use_weights=options.get("weights"), norm=options.get("norm"))
    )
    for name, value in (options.get("parameters") or {}).items():
        if isinstance(value, Mapping):
            scenario = _with_pins(scenario, name, value)
        else:
            scenario = _with_parameter(scenario, name, np.ravel(value).tolist())
    return Model(scenario, notes_on(scenario, options.get("rates")), has_state)


def _with_parameter(scenario: Scenario, name: str, ends: list[Any]) -> Scenario:
    """Set a parameter for every species, in place of any pins."""
    known = scenario.movable if scenario.rosenzweig else MEANINGS
    ranged = name in SAMPLED
    if name not in known or len(ends) not in ((1, 2) if ranged else (1,)):
        raise InvalidInput(
            f"Cannot set “{name}” so. Give one value for {', '.join(known)}; "
            f"only {', '.join(SAMPLED)} take a range."
        )
    if scenario.rosenzweig is not None:
        return scenario.changed(rosenzweig={**scenario.rosenzweig, name: ends[0]})
    pinned = {} if ranged else {name: ends[0]}
    species = [
        one.changed(pins={k: v for k, v in one.pins.items() if k != name} | pinned)
        for one in scenario.species
    ]
    return scenario.changed(
        species=species, ranges=scenario.ranges | ({name: (ends[0], ends[-1])} if ranged else {})
    )


def _with_pins(scenario: Scenario, name: str, by_species: Mapping[str, float]) -> Scenario:
    """Fix a parameter for some species, and leave the others as they are."""
    if scenario.rosenzweig is not None:
        raise InvalidInput("Rosenzweig–MacArthur has one value of each parameter. Give no species.")
    species = list(scenario.species)
    for who, value in by_species.items():
        place = find_species(scenario.names, who)
        species[place] = species[place].changed(pins=species[place].pins | {name: value})
    return scenario.changed(species=species)

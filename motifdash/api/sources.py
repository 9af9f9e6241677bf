"""Reading a source, and applying the options that all analyses share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from motifdash.api.options import DrawOptions, ReadOptions
from motifdash.api.values import OpenFile
from motifdash.errors import InvalidInput
from motifdash.formats import sources
from motifdash.formats.names import find_species
from motifdash.formats.tables.cells import number
from motifdash.formats.tables.document import File
from motifdash.formats.tables.table import table_of
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.scenario.schema import Among, Scenario

_R_MISSING_INTEGER = -(2**31)

Source = Any  # whatever ``values.web`` accepts


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def without_rs_blanks(frame: pd.DataFrame) -> pd.DataFrame:
    """Restore R's NA, which reticulate turns into the lowest integer or, in a column of nothing else, a
    truth.
    """
    frame = frame.copy()
    has_numbers = any(kind.kind in "if" for kind in frame.dtypes)
    for place, (_, column) in enumerate(frame.items()):
        if column.dtype.kind == "i" and (column == _R_MISSING_INTEGER).any():
            frame.isetitem(place, column.astype("Int64").mask(column == _R_MISSING_INTEGER))
        elif column.dtype.kind == "b" and has_numbers and column.nunique() == 1:
            frame.isetitem(place, np.full(len(frame), np.nan))
    return frame


def files_of(source: Any) -> list[File]:
    """A DataFrame gives its cells as they are, without an index that only counts its rows."""
    if isinstance(source, OpenFile):
        return [(source.name, source.data)]
    if isinstance(source, np.ndarray):
        numbers = [str(place + 1) for place in range(len(source))]
        source = pd.DataFrame(source, numbers, numbers)
    if not isinstance(source, pd.DataFrame):
        return [*sources.read_path(source)]
    counts = source.index.names == [None] and pd.api.types.is_integer_dtype(source.index)
    is_matrix = list(source.index) == list(source.columns)
    frame = without_rs_blanks(source)
    rows = [list(map(str, frame.columns)), *cells_of(frame)]
    if is_matrix or not counts:
        labels = [[str(name or "") for name in frame.index.names], *cells_of(frame.index.to_frame())]
        rows = [label + row for label, row in zip(labels, rows, strict=True)]
    return [("table", replace(table_of("", rows), has_header=True))]


def cells_of(frame: pd.DataFrame) -> list[list[str]]:
    return list(frame.astype(str).where(frame.notna(), "").to_numpy().tolist())


def read(source: Any, reading: ReadOptions, seed: int | None = None) -> sources.Source:
    return sources.open_source(
        files_of(source) if isinstance(source, pd.DataFrame | np.ndarray | OpenFile) else source,
        reading.choices,
        seed,
        [file for table in reading.species for file in files_of(table)],
        reading.rates,
    )


def with_options(scenario: Scenario, options: DrawOptions) -> Scenario:
    """Apply the options that say how a web is modelled and drawn."""
    if options.error and scenario.rates != "measured":
        raise InvalidInput("Generic rates have no measurement error. Use measured rates, or give no error.")
    scenario = scenario.changed(
        budget=scenario.budget.changed(**given(error=options.error)),
        ensemble=scenario.ensemble.changed(**given(sampler=options.sampler)),
        **given(use_weights=options.weights, norm=options.norm, seed=options.seed),
    )
    scenario = _looking_among(scenario, options.among, options.set_aside)
    for name, value in options.parameters.items():
        if isinstance(value, Mapping):
            scenario = _with_pins(scenario, name, value)
        else:
            scenario = _with_parameter(scenario, name, value)
    return scenario


def _looking_among(scenario: Scenario, choices: Sequence[str], aside: Sequence[str]) -> Scenario:
    """A choice replaces the scenario's own. Species that are set aside join those that it has."""

    def identity(name: str) -> int:
        return scenario.species[find_species(scenario.names, name)].id

    among = Among() if choices else scenario.among
    for choice in choices:
        word = "" if choice in scenario.names else choice.strip().casefold()
        if word == "all":
            among = Among()
            break
        if word == "living":
            among = among.changed(living=True)
        elif word.startswith("level:"):
            if (level := number(word.removeprefix("level:").strip())) is None:
                raise InvalidInput(f"“{word[:40]}” names no trophic level. Give a number, as in level:3.")
            among = among.changed(level=level)
        else:
            among = among.changed(picked=sorted({*among.picked, identity(choice)}))
    return scenario.changed(among=among.changed(aside=sorted({*among.aside, *map(identity, aside)})))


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

"""From the Data tab's options to a series that is ready to fit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.analyses.reconstruction.structure import match_species, structure_from
from motifdash.errors import InvalidInput
from motifdash.formats.series.file import SeriesFile
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.series import Series
from motifdash.memo import remembered
from motifdash.numerics import Bools
from motifdash.ui.asking import Ask

NONE = "(none)"
ANSWERS = ("species_in_rows", "day_first", "absent", "repeats")  # to the reader's questions
_LAYOUT = (
    "series_file",
    "series_sheet",
    "series_encoding",
    "series_time",
    "series_species",
    "series_value",
    "series_site_column",
    "series_site",
    *(f"series_{name}" for name in ANSWERS),
)
OPTIONS = (
    *_LAYOUT,
    "variables",
    "drivers",
    "roles",
    "observation_noise",
    "shared_noise",
    "transform",
    "zeros",
    "detrend",
    "season",
    "structure",
    "matches",
    "blocked",
)
RESETS = {
    "series_file": (
        *_LAYOUT[1:],
        "variables",
        "transform",
        "detrend",
        "season",
        "structure",
        "matches",
        "blocked",
        "truth",
        "fit_method",
        "drivers",
        "roles",
        "shared_noise",
        "fit_variable",
        "observation_noise",
    ),
    "series_sheet": (*_LAYOUT[2:], "variables", "drivers"),
    "series_species_in_rows": ("series_time", "series_species", "series_value", "variables", "drivers"),
    "series_species": ("series_value", "variables", "drivers"),
    "series_site_column": ("series_site", "variables", "drivers"),
    "series_site": ("variables", "drivers"),
}


@dataclass(frozen=True, eq=False)
class Prepared:
    """A series ready to fit. ``eats`` is known only where the structure comes from the web."""

    file: SeriesFile
    series: Series
    free: Bools
    eats: Bools | None


def opened(ask: Ask) -> SeriesFile:
    upload = ask.upload("series_file")
    if upload is None:
        raise InvalidInput("Choose a file, or try simulated data.")
    given = {
        name: ask.option(f"series_{name}", str)
        for name in ("sheet", "species", "value", "site_column", "site", *ANSWERS)
    }
    encoding = ask.option("series_encoding", str)
    time = ask.option("series_time", tuple[str, ...]) or None
    layout = Layout.parse(
        {
            **{k: "" if v == NONE else v for k, v in given.items()},
            "time": time and [x for x in time if x != NONE],
        }
    )

    def size(file: SeriesFile) -> int:
        return 8 * file.series.values.size

    file = remembered(
        (upload[0], layout.digest(), encoding),
        lambda: read_series(ask.queue.store.upload(upload[0]), layout, encoding),
        size,
    )
    # The page fills the guesses in and asks again, which should not mean reading the file again.
    filled = file.layout.changed(sheet=file.layout.sheet if file.sheets else None)
    return remembered((upload[0], filled.digest(), encoding), lambda: file, size)


def matches(ask: Ask, names: tuple[str, ...]) -> list[str | None]:
    corrected = ask.option("matches", dict[str, str], {})
    return [
        corrected.get(name, guess)
        for name, guess in zip(names, match_species(names, ask.scenario.names), strict=True)
    ]


def allowed(ask: Ask, names: tuple[str, ...]) -> Bools:
    blocked = set(ask.option("blocked", list[tuple[str, str]], []))
    return np.array([[on == of or (on, of) not in blocked for of in names] for on in names])


def roles_of(ask: Ask) -> dict[str, str]:
    """What the user has said that each column is. Unlike a guess, it holds for every site and sheet."""
    return ask.option("roles", dict[str, Literal["species", "driver", "unused"]], {})


def chosen_columns(ask: Ask, file: SeriesFile) -> tuple[tuple[str, ...] | None, tuple[str, ...] | None]:
    """Return the species and the drivers. ``None`` leaves them to the reader."""
    species = ask.option("variables", tuple[str, ...])
    drivers = ask.option("drivers", tuple[str, ...])
    if species is None and (said := roles_of(ask)):
        roles = dict.fromkeys(file.suggested, "species") | dict.fromkeys(file.drivers, "driver") | said
        species = tuple(name for name in file.series.names if roles.get(name) == "species")
        drivers = tuple(name for name in file.series.names if roles.get(name) == "driver")
    if species == ():
        raise InvalidInput("No variable is chosen. Pick one or more under Species.")
    return species, drivers


def prepared(ask: Ask, *, causal: bool = False) -> Prepared:
    file = opened(ask)
    how = (
        ask.option("transform", str),
        ask.option("zeros", str, "half-minimum"),
    )
    variables, drivers = chosen_columns(ask, file)
    ready = remembered(
        (file, variables, drivers, how, causal),
        lambda: file.prepared(variables, drivers, *how, causal=causal),
        lambda _: 16 * file.series.values.size,
    )
    structure = ask.option("structure", str, "free")
    if structure == "web":
        return Prepared(file, ready, *structure_from(ask.system.web, ready.names, matches(ask, ready.names)))
    return Prepared(
        file,
        ready,
        allowed(ask, ready.names) if structure == "grid" else np.ones((len(ready.names),) * 2, bool),
        None,
    )


def model_options(ask: Ask) -> ModelOptions:
    told = [ask.option(name, bool) for name in ("observation_noise", "shared_noise")]
    return ModelOptions(ask.option("season", float), ask.option("detrend", bool, default=False), *told)


SHOWN = ({"tab": "data", "series_file": "*"},)

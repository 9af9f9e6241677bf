"""From what a user names (a file, ``example:NAME``, ``niche:SPECIES,CONNECTANCE``) to a scenario."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.opening import (
    add_measurements,
    add_species,
    choose_rates,
    of_graph,
    open_files,
    rate_remarks,
    species_tables,
)
from motifdash.formats.out_folder import results_beside_their_input
from motifdash.formats.parts import is_json
from motifdash.formats.tables.archive import is_hidden
from motifdash.formats.tables.cells import word_set
from motifdash.formats.tables.document import File
from motifdash.formats.tables.text import decode
from motifdash.formats.webs.choices import NO_CHOICES, Choices
from motifdash.notes import Question, Remark, doubts_first, remarks_of
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.measured import is_flow_network
from motifdash.scenario.schema import FORMAT, RateChoice, Scenario, fitting
from motifdash.scenario.storage import from_json

if TYPE_CHECKING:
    import networkx as nx

WEB_SUFFIXES = word_set(
    ".csv .tsv .txt .xlsx .xls .graphml .gml .net .paj .scor .dat .tab .edges .json .ods .zip .xml "
    ".eiixml .ewemdb .eweaccdb .rda .rdata .rds"
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.UPLOAD_BYTES + 1)
    except OSError as error:
        raise InvalidInput(f"Cannot read {os.fspath(path)}: {error.strerror}. Check the path.") from None
    limits.check_upload(len(data))
    return data


def read_path(path: str | os.PathLike[str]) -> list[tuple[str, bytes]]:
    """Return a file, or the files of a folder, by name."""
    if not Path(path).is_dir():
        return [(Path(path).name, read_bytes(path))]
    results = results_beside_their_input(Path(path))
    paths = sorted(
        x
        for x in Path(path).iterdir()
        if x.suffix.lower() in WEB_SUFFIXES and not is_hidden(x.name) and x.name not in results
    )
    limits.check(len(paths), limits.FILES, "files in the folder", "Keep the files of one web in a folder.")
    limits.check_upload(sum(x.stat().st_size for x in paths if x.is_file()))
    return [(x.name, read_bytes(x)) for x in paths if x.is_file()]


def saved_scenario(files: Sequence[File]) -> Scenario | None:
    """Return the scenario in a saved file, or ``None`` if the files are of another kind."""
    data = files[0][1] if len(files) == 1 else b""
    if (
        not isinstance(data, bytes)
        or b"{" not in data[:400]
        or FORMAT.encode() not in data.replace(b"\0", b"")
    ):
        return None
    text = decode(data)
    return from_json(text) if is_json(text) else None


class Source(NamedTuple):
    """``has_state`` says whether it comes with a current state. ``questions`` go with some of its doubts."""

    scenario: Scenario
    has_state: bool
    questions: Sequence[Question] = ()


def open_source(
    source: "str | os.PathLike[str] | nx.Graph | list[File]",
    choices: Choices = NO_CHOICES,
    seed: int | None = None,
    species: Sequence[File] = (),
    rates: RateChoice | None = None,
) -> Source:
    (scenario, has_state, questions), prefer_measured = _opened(source, choices, seed)
    before = scenario.rates
    if species:
        add = add_measurements if has_state else add_species
        scenario = add(scenario, species_tables(species, choices.encoding))
    scenario = choose_rates(scenario, rates, prefer_measured=prefer_measured or bool(species))
    scenario = scenario if seed is None else scenario.changed(seed=seed)
    return Source(scenario, has_state and scenario.rates == before and not species, questions)


def remarks_on(scenario: Scenario, rates_asked: RateChoice | None = None) -> list[Remark]:
    """Say how a web was read and what its rates rest on, doubts first."""
    reading = remarks_of("reading", doubts=scenario.doubts, notes=[scenario.note, *scenario.notes])
    return doubts_first([*reading, *rate_remarks(scenario, generic_as_asked=rates_asked == "generic")])


def _opened(
    source: "str | os.PathLike[str] | nx.Graph | list[File]", choices: Choices, seed: int | None
) -> tuple[Source, bool]:
    """Also return whether it asks for measured rates."""
    if not isinstance(source, str | os.PathLike | list):
        asks = source.graph.get("rates") == "measured"
        return Source(of_graph(source, flip=choices.flip), has_state=False), asks
    name = "" if isinstance(source, list) else os.fspath(source)
    if name.startswith("niche:"):
        found = re.fullmatch(r"niche:\s*(\d{1,9})\s*,\s*(\d*\.?\d+)", name)
        if not found:
            raise InvalidInput(f"Cannot read “{name}”. Write niche:SPECIES,CONNECTANCE, as in niche:15,0.15.")
        scenario = edits.sample_niche(int(found[1]), float(found[2]), seed or 0)
        has_state = False
    elif name.startswith("example:"):
        scenario = example(name.removeprefix("example:"))
        has_state = True
    elif saved := saved_scenario(files := source if isinstance(source, list) else [*read_path(name)]):
        scenario = saved
        has_state = True
    else:
        folder = bool(name) and Path(name).is_dir()
        opened = open_files(files, choices, Path(name).resolve().name * folder)
        scenario = _with_others_noted(opened.scenario, Path(name), files) if folder else opened.scenario
        asks = opened.together or folder or is_flow_network(scenario)
        return Source(scenario, has_state=False, questions=opened.raw.questions), asks
    if choices.flip:
        scenario = edits.tidy(scenario.changed(links=[(b, a, weight) for a, b, weight in scenario.links]))
    return Source(scenario, has_state and not choices.flip), False


def _with_others_noted(scenario: Scenario, folder: Path, read: Sequence[File]) -> Scenario:
    others = sorted({x.name for x in folder.iterdir() if not is_hidden(x.name)} - {name for name, _ in read})
    if not others:
        return scenario
    note = f"Did not open {join_names(others, 8)}: only the data files in the folder itself are read."
    return scenario.changed(notes=fitting([*scenario.notes, note]))


def library_files(suffixes: Collection[str] = WEB_SUFFIXES, library: Path | None = None) -> dict[str, Path]:
    """List the lab's own files in ``MOTIFDASH_LIBRARY``. Only what is listed here can be opened."""
    folder = library or os.environ.get("MOTIFDASH_LIBRARY")
    paths = sorted(Path(folder).glob("[!.~]*")) if folder else []
    return {path.name: path for path in paths if path.suffix.lower() in suffixes and path.is_file()}


def open_listed(name: str, library: Path | None = None) -> tuple[Scenario, bool]:
    """Open ``example:NAME``, ``niche:…`` or ``library:FILE``: what a browser may ask for. Never a path.

    Returns the scenario, and whether it comes with a current state.
    """
    if not name.startswith(("example:", "niche:")):
        path = library_files(library=library).get(name.removeprefix("library:"))
        if path is None:
            raise InvalidInput(f"“{name[:80]}” is not in the library. Reload the page to see what is.")
        name = str(path.absolute())
    scenario, has_state, _ = open_source(name)
    if not has_state:
        scenario = choose_rates(scenario, None, prefer_measured=not scenario.budget.faults)
    return scenario, has_state

"""From what a user names (a file, ``example:NAME``, ``niche:SPECIES,CONNECTANCE``) to a scenario."""

import os
import re
from pathlib import Path

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.tables.text import decode
from motifdash.formats.tables.workbook import is_workbook
from motifdash.formats.webs.rawweb import ImportedWeb
from motifdash.formats.webs.reader import read_web
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Scenario
from motifdash.scenario.storage import from_json

_WEB_SUFFIXES = {
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xls",
    ".graphml",
    ".gml",
    ".net",
    ".paj",
    ".scor",
    ".dat",
    ".json",
}


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.UPLOAD_BYTES + 1)
    except OSError as error:
        raise InvalidInput(f"Cannot read {os.fspath(path)}: {error.strerror}. Check the path.") from None
    limits.check_upload(len(data))
    return data


def saved_scenario(data: bytes) -> Scenario | None:
    """Return the scenario in a saved file, or ``None`` if the file is of another kind."""
    text = "" if is_workbook(data) else decode(data)
    return from_json(text) if re.match(r'\s*(\{\s*["}]|\{\s*$|\[\s*[{\[])', text[:200]) else None


def scenario_of(web: ImportedWeb, filename: str) -> Scenario:
    return edits.build(
        web.names, web.links, title=Path(filename).stem[: limits.NAME_LENGTH] or "Imported web"
    )


def open_source(
    source: str | os.PathLike[str], flip: bool = False, seed: int | None = None
) -> tuple[Scenario, list[str], bool]:
    """Return the scenario, notes on how it was read, and whether it comes with a current state."""
    name = os.fspath(source)
    if name.startswith("niche:"):
        found = re.fullmatch(r"niche:\s*(\d{1,9})\s*,\s*(\d*\.?\d+)", name)
        if not found:
            raise InvalidInput(f"Cannot read “{name}”. Write niche:SPECIES,CONNECTANCE, as in niche:15,0.15.")
        scenario, has_state = edits.sample_niche(int(found[1]), float(found[2]), seed or 0), False
    elif name.startswith("example:"):
        scenario, has_state = example(name.removeprefix("example:")), True
    elif (saved := saved_scenario(data := read_bytes(source))) is not None:
        scenario, has_state = saved, True
    else:
        web = read_web(data, flip)
        return scenario_of(web, name).changed(seed=seed or 0), web.notes, False
    if flip:
        scenario = edits.tidy(scenario.changed(links=[(b, a, weight) for a, b, weight in scenario.links]))
    if seed is not None:
        scenario = scenario.changed(seed=seed)
    return scenario, [scenario.note] * bool(scenario.note), has_state and not flip


def library_files(suffixes: set[str] = _WEB_SUFFIXES) -> dict[str, Path]:
    """List the lab's own files in ``MOTIFDASH_LIBRARY``. Only what is listed here can be opened."""
    folder = os.environ.get("MOTIFDASH_LIBRARY")
    paths = sorted(Path(folder).glob("[!.~]*")) if folder else []
    return {path.name: path for path in paths if path.suffix.lower() in suffixes and path.is_file()}


def open_listed(name: str) -> tuple[Scenario, list[str]]:
    """Open ``example:NAME``, ``niche:…`` or ``library:FILE``: what a browser may ask for. Never a path."""
    if not name.startswith(("example:", "niche:")):
        path = library_files().get(name.removeprefix("library:"))
        if path is None:
            raise InvalidInput(f"“{name[:80]}” is not in the library. Reload the page to see what is.")
        name = str(path.absolute())
    scenario, notes, has_state = open_source(name)
    return scenario if has_state else edits.draw_state(scenario), [x for x in notes if x != scenario.note]

"""Getting a web: examples, random webs, files and links."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.findings.typical import typical
from motifdash.formats.opening import File, open_files
from motifdash.formats.reader import OnlyASeries
from motifdash.formats.series.examples import example_series
from motifdash.formats.series.reader import read_series
from motifdash.formats.series.time_axis import names_time
from motifdash.formats.sources import open_listed
from motifdash.formats.tables.text import decode
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.formats.webs.species import OnlyASpeciesTable
from motifdash.inference.field.series import FEWEST_VALUES
from motifdash.scenario import edits, storage
from motifdash.scenario.schema import Scenario
from motifdash.ui import attachments
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask
from motifdash.ui.panels import importing
from motifdash.ui.panels.ensemble import many

_CLOSED = {"dialog": None, "import_files": None}
_ON_THE_WEB = _CLOSED | {"matrix_file": None}  # an uploaded Jacobian would hide a web that is opened


def _kept_baseline(ask: Ask) -> Scenario | None:
    return None if ask.scenario.baseline_is_edit else ask.scenario.baseline


def _opened(ask: Ask, scenario: Scenario, *, own: bool = False) -> Outcome:
    """A baseline that the user kept stays, since opening a second web is how two are compared."""
    with suppress(InvalidInput):  # a damaged scenario must not keep another from opening
        scenario = scenario.changed(baseline=scenario.baseline or _kept_baseline(ask))
    behind_series = ask.option("tab", str) == "data" and ask.upload("series_file")
    notes = [f"“{scenario.title}” is open. This tab goes on showing your series."] if behind_series else []
    return {"scenario": scenario, "fresh": True, "own": own, "options": _ON_THE_WEB, "notes": notes}


def _typical(ask: Ask, scenario: Scenario) -> Scenario:
    """Two webs that are compared need the same kind of motif."""
    with suppress(InvalidInput):
        if _kept_baseline(ask):
            return typical(scenario.changed(motif=ask.scenario.motif), keep_motif=True)
    return typical(scenario)


@action
def _open(ask: Ask) -> Outcome:
    source = ask.given("source", str)
    scenario, has_state = open_listed(source)
    if has_state and source.startswith("library:"):  # a saved scenario is shown as it was saved
        return _opened(ask, scenario)
    if source.startswith("example:motif-"):  # each shows its own kind, however little that holds
        return _opened(ask, typical(scenario, keep_motif=True))
    return _opened(ask, _typical(ask, scenario))


@action
def _open_member(ask: Ask) -> Outcome:
    return _opened(ask, _typical(ask, many.member_named(ask, ask.given("name", str))))


@action
def _blank(ask: Ask) -> Outcome:
    return {"scenario": Scenario(), "fresh": True, "options": _ON_THE_WEB}


@action
def _sample(ask: Ask) -> Outcome:
    sizes = ask.given("sample_species", int), ask.given("sample_connectance", float)
    web = edits.sample_niche(*sizes, ask.option("sample_seed", int, 0), ask.option("sample_tolerance", float))
    return _opened(ask, _typical(ask, web))


@action
def _import(ask: Ask) -> Outcome:
    found = importing.imported(ask)
    scenario = found.scenario if found.kind == "saved" else found.rated()
    if found.kind == "table":
        return {"scenario": typical(scenario), "options": _CLOSED, "fit": True}
    if found.kind == "web":
        scenario = _typical(ask, scenario)
    outcome = _opened(ask, scenario, own=True)
    if found.kind == "saved" and (
        page := json.loads(decode(ask.files("import_files")[0][1])).get(storage.PAGE)
    ):
        outcome["notes"] = []
        outcome["options"] = _ON_THE_WEB | attachments.unpacked(ask, page)
    return outcome


@action
def _open_attachments(ask: Ask) -> Outcome:
    return {"options": attachments.unpacked(ask, ask.given("page", dict))}


@action
def _open_series(ask: Ask) -> Outcome:
    example = example_series(ask.given("name", str))
    upload = ask.queue.store.add_upload(example.as_file())
    return {"options": {"tab": "data", "series_file": [upload, example.title]}, "notes": [example.credit]}


@action
def _import_baseline(ask: Ask) -> Outcome:
    found = importing.imported(ask)
    baseline = found.scenario if found.kind == "saved" else typical(found.rated())
    return {"scenario": edits.with_baseline(ask.scenario, baseline), "options": _CLOSED}


@action
def _drop(ask: Ask) -> Outcome:
    """A series opens at once, and so do measured files that leave no doubt, unless the preview is open."""
    previewing = ask.option("dialog", str) == "import"
    if _completes(ask):
        chosen = ask.option("chosen", dict[str, Any], {})  # a new file would put these back to their defaults
        files = [*ask.given("earlier", list), *ask.given("import_files", list)]
        return {"options": {"import_files": files, **{x: chosen.get(x) for x in importing.CHOICE_OPTIONS}}}
    if _is_a_series(ask):
        return {"options": {"tab": "data", "series_file": ask.given("import_files", list)[0], **_CLOSED}}
    with suppress(MotifdashError):  # the preview shows a refusal, beside the choices that may mend it
        if not previewing and importing.imported(ask).is_certain:
            return _import(ask)
    return {} if previewing else {"options": {"dialog": "import"}}


def _completes(ask: Ask) -> bool:
    """Links and a table of species belong together, even if they were chosen one after the other."""
    earlier = ask.files("earlier")
    return bool(earlier) and _is_species_table(earlier) != _is_species_table(ask.files("import_files"))


def _is_species_table(files: Sequence[File]) -> bool:
    try:
        open_files(files, NO_CHOICES)
    except MotifdashError as error:
        return isinstance(error, OnlyASpeciesTable)
    return False


def _is_a_series(ask: Ask) -> bool:
    """One file that is no web, and that has a clock and something to fit."""
    files = ask.files("import_files")
    if len(files) != 1:
        return False
    try:
        importing.imported(ask)
    except OnlyASeries:
        return True
    except MotifdashError:
        with suppress(MotifdashError):
            found = read_series(files[0][1])
            clocked = any(names_time(header) for header in found.layout.time or ()) or found.dated
            return clocked and len(set(found.series.times)) >= FEWEST_VALUES
    return False


@action
def _open_link(ask: Ask) -> Outcome:
    return {
        "scenario": storage.from_link(ask.given("token", str)),
        "fresh": True,
        "own": True,
        "options": _ON_THE_WEB,
    }

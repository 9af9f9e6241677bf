"""Getting a web: examples, random webs, files and links."""

from contextlib import suppress

from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats.sources import open_listed
from motifdash.formats.webs.reader import OnlyASeries
from motifdash.scenario import edits, storage
from motifdash.scenario.schema import Scenario
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, Subject
from motifdash.ui.draws import telling_motif
from motifdash.ui.panels import importing

_CLOSED = {"dialog": None, "import_files": None}


def _opened(ask: Ask, scenario: Scenario, own: bool = False) -> Outcome:
    """A baseline stays, since opening a second web is how two are compared."""
    with suppress(InvalidInput):  # a damaged scenario must not keep another from opening
        scenario = scenario.changed(baseline=scenario.baseline or ask.scenario.baseline)
    return {"scenario": scenario, "fresh": True, "own": own, "options": _CLOSED}


@action
def _open(ask: Ask) -> Outcome:
    return _opened(ask, open_listed(ask.given("source", str)))


@action
def _blank(ask: Ask) -> Outcome:
    return {"scenario": Scenario(), "fresh": True}


@action
def _sample(ask: Ask) -> Outcome:
    sizes = ask.given("sample_species", int), ask.given("sample_connectance", float)
    web = edits.sample_niche(*sizes, ask.option("sample_seed", int, 0), ask.option("sample_tolerance", float))
    return _opened(ask, edits.draw_state(web))


@action
def _import(ask: Ask) -> Outcome:
    found = importing.imported(ask)
    scenario = found.ready()
    if found.kind == "table":
        return {"scenario": scenario, "options": _CLOSED, "fit": True}
    if found.kind == "web" and ask.scenario.baseline:
        scenario = scenario.changed(motif=ask.scenario.motif)
    elif found.kind == "web" and scenario.rates == "measured":
        scenario = scenario.changed(motif=telling_motif(Subject(scenario)))
    return _opened(ask, scenario, own=True)


@action
def _import_baseline(ask: Ask) -> Outcome:
    return {
        "scenario": edits.with_baseline(ask.scenario, importing.imported(ask).ready()),
        "options": _CLOSED,
    }


@action
def _drop(ask: Ask) -> Outcome:
    """Measured files that leave no doubt open at once. Anything else goes to the preview."""
    try:
        if importing.imported(ask).is_certain:
            return _import(ask)
    except OnlyASeries:
        return {"options": {"tab": "data", "series_file": ask.given("import_files", list)[0], **_CLOSED}}
    except MotifdashError:
        pass  # the preview shows the refusal, beside the choices that may mend it
    return {"options": {"dialog": "import"}}


@action
def _open_link(ask: Ask) -> Outcome:
    return {
        "scenario": storage.from_link(ask.given("token", str)),
        "fresh": True,
        "own": True,
        "options": _CLOSED,
    }

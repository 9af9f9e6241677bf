"""What the buttons do. An action takes the browser's scenario and returns an outcome for it to apply.

An outcome may hold a new ``scenario`` (``fresh`` if it is another web), view ``options``, component
``props``, ``notes`` to show and a ``download``. A refused action changes nothing.
"""

import logging
import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats import export
from motifdash.formats.opening import scenario_of
from motifdash.formats.sources import open_listed
from motifdash.formats.webs.other import read_patches
from motifdash.jobs.queue import JobQueue
from motifdash.jobs.runner import UNEXPECTED
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.numerics import random_stream
from motifdash.scenario import edits, storage
from motifdash.scenario.examples import patches_of
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.fieldwork import simulate_survey
from motifdash.ui.panels import header, lessons
from motifdash.ui.report import report
from motifdash.ui.slots import Ask, Request, checked
from motifdash.webs.patches import FIFTEEN_PATCHES, SIX_PATCHES, PatchNetwork, geometric_patches

log = logging.getLogger(__name__)
Outcome = dict[str, Any]
ACTIONS: dict[str, Callable[[Ask], Outcome]] = {}


def action(function: Callable[[Ask], Outcome]) -> Callable[[Ask], Outcome]:
    """Register an action under its name. Its arguments arrive among the options."""
    ACTIONS[function.__name__.strip("_").replace("_", "-")] = function
    return function


def perform(data: Any, queue: JobQueue) -> Outcome:
    request = Request.parse(data)
    try:
        outcome = ACTIONS[checked(request.options.get("act"), str, "action")](Ask(request, queue))
    except MotifdashError as error:
        outcome = {"error": str(error)}
    except Exception:
        log.exception("An action failed")
        outcome = {"error": UNEXPECTED}
    if "scenario" in outcome:
        outcome["scenario"] = outcome["scenario"].plain()
    return {**outcome, "serial": request.serial}


def _given(ask: Ask, name: str, kind: Any) -> Any:
    return checked(ask.request.options.get(name), kind, name)


def _opened(scenario: Scenario, notes: list[str] | None = None) -> Outcome:
    return {"scenario": scenario, "fresh": True, "notes": notes or [], "options": {"dialog": None}}


def _edited(ask: Ask, scenario: Scenario, **options: Any) -> Outcome:
    left = ask.scenario.rosenzweig is not None and scenario.rosenzweig is None and not scenario.is_pair
    notes = [
        "Rosenzweig–MacArthur describes one predator and one prey, "
        "so this web now uses the generalized model."
    ]
    return {"scenario": scenario, "options": options, "notes": notes * left}


def _download(ask: Ask, ending: str, text: str) -> Outcome:
    stem = re.sub(r"\W+", "-", ask.scenario.title).strip("-")[:60] or "web"
    return {"download": {"name": stem + ending, "text": text}}


@action
def _open(ask: Ask) -> Outcome:
    return _opened(*open_listed(_given(ask, "source", str)))


@action
def _blank(ask: Ask) -> Outcome:
    return _opened(Scenario())


@action
def _sample(ask: Ask) -> Outcome:
    sizes = _given(ask, "sample_species", int), _given(ask, "sample_connectance", float)
    return _opened(
        edits.draw_state(
            edits.sample_niche(
                *sizes, ask.option("sample_seed", int, 0), ask.option("sample_tolerance", float)
            )
        )
    )


@action
def _import(ask: Ask) -> Outcome:
    web, name = header.imported(ask)
    outcome = _opened(web if isinstance(web, Scenario) else edits.draw_state(scenario_of(web, name)))
    outcome["options"]["import_file"] = None
    return outcome


@action
def _open_link(ask: Ask) -> Outcome:
    return _opened(storage.from_link(_given(ask, "token", str)))


@action
def _draw(ask: Ask) -> Outcome:
    if not ask.system.space.varies.any():
        raise InvalidInput(
            "Every parameter is fixed, so there is only this state. Widen a range to draw others."
        )
    drawn = edits.draw_state(ask.scenario, (ask.scenario.seed + 1) % 2**53)
    if system_of(drawn).analysis.stability != "stable":
        raise InvalidInput(
            "No stable state was found in these ranges. Lower φ or ψ, or raise γ or μ, and draw again."
        )
    return {"scenario": drawn}


@action
def _set(ask: Ask) -> Outcome:
    return {"scenario": edits.set_values(ask.scenario, _given(ask, "values", dict[str, Any]))}


@action
def _add(ask: Ask) -> Outcome:
    scenario = edits.add_species(ask.scenario, _given(ask, "x", float), _given(ask, "y", float))
    return _edited(ask, scenario, selected=scenario.species[-1].id)


@action
def _change(ask: Ask) -> Outcome:
    """Set a species' name, its cannibal mark or one of its pins."""
    species, field, value = (
        _given(ask, "id", int),
        _given(ask, "field", str),
        ask.request.options.get("value"),
    )
    if field in ("name", "cannibal"):
        return {"scenario": edits.change_species(ask.scenario, species, **{field: value})}
    return {"scenario": edits.pin(ask.scenario, species, field, _number(value))}


def _number(cell: Any) -> float | None:
    text = "" if cell is None else str(cell).strip().replace(",", ".")
    return checked(text, float, "value") if text else None


@action
def _link(ask: Ask) -> Outcome:
    """Add a link, in place of the one in ``instead_of`` if that is given."""
    ends = ask.option("predator", int), ask.option("prey", int)
    if None in ends:
        raise InvalidInput("A link needs a predator and a prey that are in the web. Choose both.")
    old = ask.option("instead_of", tuple[int, int])
    scenario = ask.scenario if old in (None, ends) else edits.remove(ask.scenario, links=[old])
    return _edited(ask, edits.link(scenario, *ends, _number(ask.request.options.get("weight"))))


@action
def _diet(ask: Ask) -> Outcome:
    predator, menu = _given(ask, "id", int), _given(ask, "prey", list[int])
    scenario = edits.remove(
        ask.scenario, links=[(a, b) for a, b, _ in ask.scenario.links if a == predator and b not in menu]
    )
    for prey in set(menu) - {b for a, b, _ in scenario.links if a == predator}:
        scenario = edits.link(scenario, predator, prey)
    return _edited(ask, scenario)


@action
def _reverse(ask: Ask) -> Outcome:
    predator, prey = _given(ask, "link", tuple[int, int])
    return _edited(ask, edits.reverse(ask.scenario, predator, prey), selected_link=[prey, predator])


@action
def _remove(ask: Ask) -> Outcome:
    return _edited(
        ask,
        edits.remove(
            ask.scenario, ask.option("species", list[int], []), ask.option("links", list[tuple[int, int]], [])
        ),
    )


@action
def _tidy(ask: Ask) -> Outcome:
    return {"scenario": edits.tidy(ask.scenario), "fit": True}


@action
def _patches(ask: Ask) -> Outcome:
    name = _given(ask, "network", str)
    if name == "file":
        network = read_patches(ask.queue.store.upload(_given(ask, "patch_file", tuple[str, str])[0]))
    elif name == "random":
        count = ask.scenario.patches.changed(count=_given(ask, "patch_count", int), links=()).count
        ask.scenario.changed(patches={"count": count})  # checks the limit before any work
        network = geometric_patches(
            count, _given(ask, "patch_reach", float), random_stream(ask.scenario.seed, "patches")
        )
    else:
        network = {"six": SIX_PATCHES, "fifteen": FIFTEEN_PATCHES}.get(name, PatchNetwork())
    return {"scenario": ask.scenario.changed(patches=patches_of(network, ask.scenario.patches.dispersal))}


@action
def _rosenzweig(ask: Ask) -> Outcome:
    model = asdict(Rosenzweig()) if _given(ask, "on", bool) else None
    return {
        "scenario": ask.scenario.changed(rosenzweig=model, transect=ask.scenario.transect.changed(path=None))
    }


@action
def _share(ask: Ask) -> Outcome:
    link = f"{_given(ask, 'address', str)}#s={storage.to_link(ask.scenario)}"
    fits = len(link) <= limits.SHARE_LINK_LENGTH
    words = (
        "This link carries the whole scenario, seed included, so it shows the same numbers in any browser. "
        "Nothing is stored on the server."
        if fits
        else f"This web is too large for a link ({len(link):,} characters; "
        f"the limit is {limits.SHARE_LINK_LENGTH:,}). Send the file instead: it opens with Upload."
    )
    props = {
        "share-text": {"children": words},
        "share-row": {"hidden": not fits},
        "share-link": {"value": link * fits},
        "share-copy": {"content": link * fits},
    }
    return {"props": props, "options": {"dialog": "share"}}


@action
def _export(ask: Ask) -> Outcome:
    what = _given(ask, "what", str)
    if what == "jacobian":
        return _download(
            ask, "-jacobian.csv", export.jacobian_csv(ask.scenario.names, ask.system.analysis.jacobian)
        )
    ending, write = {"csv": (".csv", export.web_csv), "graphml": (".graphml", export.web_graphml)}.get(
        what, (".json", storage.to_json)
    )
    return _download(ask, ending, write(ask.scenario))


@action
def _report(ask: Ask) -> Outcome:
    return _download(ask, "-report.html", report(ask))


@action
def _simulate(ask: Ask) -> Outcome:
    limits.check(len(ask.scenario.species), 60, "species in a simulated survey", "Open a smaller web.")
    series, truth = simulate_survey(ask.scenario)
    # A long table, so that no species' name can be mistaken for a heading.
    rows = [
        (round(float(t), 6), name, float(f"{x:.6g}"))
        for t, row in zip(series.times, series.values, strict=True)
        for name, x in zip(series.names, row, strict=True)
    ]
    upload = ask.queue.store.add_upload(export.table_csv([("time", "species", "abundance"), *rows]).encode())
    known = {
        on: dict(zip(series.names, row, strict=True))
        for on, row in zip(series.names, truth.tolist(), strict=True)
    }
    return {
        "options": {
            "series_file": [upload, f"Simulated survey of {ask.scenario.title}"],
            "variables": series.names,
            "structure": "web",
            "truth": known,
        }
    }


@action
def _lesson(ask: Ask) -> Outcome:
    place = _given(ask, "name", str), _given(ask, "step", int)
    step = lessons.step_of(*place)[1]
    views = {
        name: value
        for name, value in step.view.items()
        if name in ("tab", "experiment", "response_view", "transect_view")
    }
    options = {
        **views,
        "lessons": True,
        "lesson": place,
        "prediction": None,
        "matrix_file": None,
        "dialog": None,
    }
    return {"scenario": step.start.applied(Scenario()), "fresh": True, "borrowed": True, "options": options}


@action
def _lesson_solve(ask: Ask) -> Outcome:
    step = lessons.step_of(_given(ask, "name", str), _given(ask, "step", int))[1]
    return {"scenario": step.solution.applied(ask.scenario), "fit": True}

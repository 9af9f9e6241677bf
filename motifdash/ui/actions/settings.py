"""Changes to the model: rates, ranges, patches and the baseline."""

from dataclasses import asdict
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.findings.typical import typical
from motifdash.formats.opening import choose_rates
from motifdash.formats.patches import read_patches
from motifdash.models.rosenzweig import Rosenzweig
from motifdash.numerics import random_stream
from motifdash.scenario import edits
from motifdash.scenario.ecosim import with_vulnerabilities, without_vulnerabilities
from motifdash.scenario.examples import patches_of
from motifdash.scenario.measured import with_rates
from motifdash.scenario.schema import RateChoice, Scenario
from motifdash.scenario.system import system_of
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask
from motifdash.ui.panels.response.measure_next import question_of
from motifdash.ui.typed import typed_range
from motifdash.webs.patches import FIFTEEN_PATCHES, SIX_PATCHES, PatchNetwork, geometric_patches

_AUTOMATIC = ("transect.interval",)  # if its box is empty
_WHOLE = ("seed", "ensemble.draws", "transect.samples", "transect.points", "transect.repeats")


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
    return {"scenario": edits.set_values(ask.scenario, ask.given("values", dict[str, Any]))}


@action
def _type(ask: Ask) -> Outcome:
    """Set a number or a range from the text in its box."""
    path = ask.given("path", str)
    text = ask.given("text", str)
    if path.startswith("ranges."):
        return {"scenario": edits.set_values(ask.scenario, {path: typed_range(text)})}
    value = ask.number(text, whole=path in _WHOLE)
    if value is None and path not in _AUTOMATIC:
        raise InvalidInput("This box cannot be empty. Type a number.")
    return {"scenario": edits.set_values(ask.scenario, {path: value})}


@action
def _path(ask: Ask) -> Outcome:
    """Set the transect, whose ends were dragged or typed."""
    typed = ask.given("path", dict[str, tuple[Any, Any]])
    values = {
        "transect.path": {name: [ask.number(end) for end in ends] for name, ends in typed.items()},
        "transect.start": ask.given("start", str),
        "transect.graded": False,
    }
    return {"scenario": edits.set_values(ask.scenario, values)}


@action
def _rates(ask: Ask) -> Outcome:
    switched = choose_rates(ask.scenario, ask.given("rates", RateChoice), prefer_measured=False)
    return {"scenario": typical(switched, keep_motif=bool(ask.scenario.baseline))}


@action
def _equal_turnover(ask: Ask) -> Outcome:
    """Pin every α at 1, or release them all if they are."""
    everyone = ask.scenario.species
    pin = {} if all(one.pins.get("alpha") == 1 for one in everyone) else {"alpha": 1}
    rest = [{name: x for name, x in one.pins.items() if name != "alpha"} for one in everyone]
    species = [one.changed(pins=pins | pin) for one, pins in zip(everyone, rest, strict=True)]
    return {"scenario": ask.scenario.changed(species=species)}


@action
def _baseline(ask: Ask) -> Outcome:
    if before := ask.option("before", dict):
        frozen = Scenario.parse(before)
        title = f"{frozen.title[:150]}, before the edit"
        return {"scenario": edits.with_baseline(ask.scenario, frozen.changed(title=title), is_edit=True)}
    keep = ask.given("keep", bool)
    if keep:
        ask.system.space  # noqa: B018  (a half-built web has no results to keep)
    notes = ["Baseline kept. Now change the web, or open another, to see what differs."] if keep else []
    return {"scenario": edits.with_baseline(ask.scenario, ask.scenario if keep else None), "notes": notes}


@action
def _pin_lever(ask: Ask) -> Outcome:
    """Pin a parameter as if it had been measured, and remember how wide the interval was."""
    pinned = edits.pin(
        ask.scenario, ask.given("species", int), ask.given("parameter", str), ask.given("value", float)
    )
    before = [*ask.given("before", tuple[str, str]), question_of(pinned)]
    return {"scenario": pinned, "options": {"before_pinning": before}}


@action
def _patches(ask: Ask) -> Outcome:
    name = ask.given("network", str)
    if name == "file":
        network = read_patches(ask.queue.store.upload(ask.given("patch_file", tuple[str, str])[0]))
    elif name == "random":
        count = ask.given("patch_count", int)
        limits.check(count, limits.PATCHES, "patches", "Use fewer patches.")
        ask.scenario.changed(patches={"count": count})  # checks the limit before any work
        network = geometric_patches(
            count, ask.given("patch_reach", float), random_stream(ask.scenario.seed, "patches")
        )
    else:
        network = {"six": SIX_PATCHES, "fifteen": FIFTEEN_PATCHES}.get(name, PatchNetwork())
    return {"scenario": ask.scenario.changed(patches=patches_of(network, ask.scenario.patches.dispersal))}


@action
def _rosenzweig(ask: Ask) -> Outcome:
    model = asdict(Rosenzweig()) if ask.given("on", bool) else None
    return {
        "scenario": with_rates(ask.scenario, "generic").changed(
            rosenzweig=model, transect=ask.scenario.transect.changed(path=None)
        )
    }


@action
def _preset(ask: Ask) -> Outcome:
    """Set all the ``ranges``. With none, take the vulnerabilities of the file's Ecosim scenario."""
    ranges = ask.option("ranges", dict)
    if ranges is None:
        return {"scenario": with_vulnerabilities(ask.scenario)}
    return {"scenario": without_vulnerabilities(ask.scenario).changed(ranges=ranges)}

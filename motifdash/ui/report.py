"""One self-contained HTML file: figures, parameters, methods and the commands that reproduce them."""

import base64
import json
import shlex
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from motifdash.budgets.facts import FACTS
from motifdash.figures.web import food_web
from motifdash.findings import headline
from motifdash.inference.transect.experiment import METHOD_NAMES
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.storage import to_json
from motifdash.scenario.system import System
from motifdash.studies import wording
from motifdash.studies.transects import TransectStudy
from motifdash.ui.asking import Ask
from motifdash.ui.draws import draws, finding_of, quick_census
from motifdash.ui.panels import overview
from motifdash.ui.shell import SLOTS
from motifdash.ui.slots import Slot, View
from motifdash.ui.values import facts_shown, values_of
from motifdash.version import VERSION

_OTHER_DATA = ("network", "series", "fit", "warning")  # the slots that show an uploaded file
_MARKS = {"pinned": "*", "guessed": "?"}
_PATIENCE = 20  # seconds to wait for each of the Overview's results


def report(ask: Ask) -> str:
    """It holds the Overview, and whatever the open tab shows."""
    scenario, analysis, slots = ask.scenario, ask.system.analysis, {slot.name: slot for slot in SLOTS}
    shown = [slots[name] for name in ask.option("shown", list[str], []) if name in slots]
    views = [
        _finished(slot, ask)
        for slot in {slot.name: slot for slot in (*overview.SLOTS, *shown)}.values()
        if slot.cards
    ]
    found = draws(ask.subject, View(slots["colours"], ask))[0]
    study = overview.run_transect(ask, View(slots["overview"], ask))[0]
    motifs = quick_census(ask.subject).motifs
    finding = finding_of(ask.subject, found, scenario.motif)
    web = food_web(scenario, finding.colours, finding.culprit.group if finding.culprit else ())
    colours = headline.kind_legend(finding.culprit, blamed=True) if finding.culprit else headline.NOBODY
    caption = f"{colours}. Links run from prey to predator. {headline.source(finding)}"
    figures: list[tuple[str, Any, Any]] = [("The food web", web, caption)]
    for view in sorted(views, key=lambda view: view.slot.name in _OTHER_DATA and 3 - bool(view.prose)):
        if view.prose and view.slot.name in _OTHER_DATA:
            figures.append((view.prose[0], None, view.prose[1:]))
        lead = " ".join([*view.prose, ""]) * (view.slot.name not in (*_OTHER_DATA, "colours"))
        partial = " This result was not complete when the report was made." * bool(
            view.status and view.status.state != "done"
        )
        for card in view.slot.cards:
            if figure := view.figures.get(card.id):
                figure["layout"]["height"] = max(card.height, 320)
                figures.append((card.title, figure, f"{lead}{view.notes.get(card.id, '')}{partial}"))
    unconditioned = " --sampler unconditioned" * (found.sampler == "unconditioned")
    commands = [
        "motifdash analyze scenario.json",
        f"motifdash ensemble scenario.json --draws {len(found)}{unconditioned}",
        *(
            f"motifdash transect scenario.json --method {method}"
            for method in (study.methods if study else ())
        ),
    ]
    if targets := [name for name in scenario.press.targets if name in scenario.names]:
        pressed = [word for name in targets for word in ("--target", name)]
        commands.append(
            shlex.join(
                [
                    "motifdash",
                    "press",
                    "scenario.json",
                    *pressed,
                    "--lower=1"
                    if scenario.press.kind == "gone"
                    else f"--{scenario.press.kind}={scenario.press.amount:g}",
                ]
            )
        )
    commands += ["motifdash compare baseline.json scenario.json"] * bool(scenario.baseline)
    saved = {"scenario.json": scenario, "baseline.json": scenario.baseline}
    template = Environment(autoescape=True).from_string(
        (files(__package__) / "report.html").read_text("utf-8")
    )
    return template.render(
        scenario=scenario,
        version=VERSION,
        headline=" ".join(next(view.prose for view in views if view.slot.name == "colours")),
        verdict=" ".join(wording.verdict(analysis, scenario.motif, motifs)),
        warnings=[*scenario.doubts, *finding.assumptions.warnings],
        notes=[*scenario.notes, *finding.assumptions.notes],
        figures=[(title, json.loads(to_json_plotly(figure)), note) for title, figure, note in figures],
        methods=_methods(ask.system, found, study),
        tables=_tables(ask.system),
        commands=commands,
        saved={name: base64.b64encode(to_json(one).encode()).decode() for name, one in saved.items() if one},
        plotly=get_plotlyjs(),
    )


def _finished(slot: Slot, ask: Ask) -> View:
    view = slot.view(ask)
    if slot in overview.SLOTS and view.status and view.status.id and view.status.state == "running":
        ask.queue.wait(view.status.id, _PATIENCE)
        return slot.view(ask)
    return view


def _methods(system: System, found: Ensemble, study: TransectStudy | None) -> str:
    scenario = system.scenario
    model = (
        "the Rosenzweig–MacArthur model with quadratic mortality"
        if scenario.rosenzweig
        else "the generalized food-web model of Habermann et al. "
        "(2026), including each species' loss to its predators, "
        "with parameters drawn uniformly from the ranges below"
    )
    norm = "relative deviations" if scenario.norm == "relative" else "deviations weighted by biomass"
    patches = f" on {scenario.patches.count} patches" * (scenario.patches.count > 1)
    weighted = scenario.use_weights or (system.budget and scenario.budget.weights)
    text = (
        f"We analysed a web of {len(scenario.species)} species and {len(scenario.links)} "
        f"{'weighted' if weighted else 'unweighted'} "
        f"links{patches} with motifdash "
        f"{VERSION} (seed {scenario.seed}), using {model}. {' '.join(Assumptions.of(system).sentences())} "
        "Reactivity is the largest eigenvalue of the symmetric part of the Jacobian, "
        f"for {norm}. "
        "A motif is an induced subgraph, "
        "and its reactivity is the largest eigenvalue of its block of that matrix. "
        f"Shares and participation rest on {wording.provenance(found)}."
    )
    if study is None:
        return text
    settings, line = study.scenario.transect, system.transect
    ends = (wording.point_label(line.path.at(end), line.family.meanings) for end in (0, 1))
    if "regression" in study.methods:
        return (
            f"{text} At {settings.points} points from {' to '.join(ends)} (means over species) we took "
            f"{settings.samples:,} exact samples of the linearised model, "
            f"{study.sampling.interval:g} apart, and "
            "estimated the leading eigenvalue by regressing each sample on the one before."
        )
    return (
        f"{text} At {settings.points} points from {' to '.join(ends)} (means over species) "
        "we simulated the nonlinear model with demographic "
        f"noise of amplitude {settings.noise:g} "
        f"({'Heun' if settings.integrator == 'heun' else 'Euler–Maruyama'} steps of "
        f"{study.sampling.interval / study.substeps:.3g}), "
        f"took {settings.samples:,} samples {study.sampling.interval:g} apart, and reconstructed the "
        "Jacobian from them and the web's structure. Estimators: "
        f"{'; '.join(METHOD_NAMES[method] for method in study.methods)}."
    )


def _tables(system: System) -> list[list[list[str]]]:
    scenario = system.scenario
    if scenario.rosenzweig:
        ranges = [
            ["Parameter", "Value"],
            *([scenario.movable[name].label, f"{x:g}"] for name, x in scenario.rosenzweig.items()),
        ]
    else:
        ranges = [
            ["Parameter", "Range"],
            *([MEANINGS[name].label, "{:g} to {:g}".format(*scenario.ranges[name])] for name in SAMPLED),
        ]
    headers = {fact: FACTS[fact] for fact in facts_shown(scenario)}
    headers |= {name: meaning.symbol for name, meaning in MEANINGS.items()} | (
        {"delta": "δ"} if system.budget else {}
    )
    state = [["Example state (* pinned, ? guessed)", *headers.values()]]
    for name, values in zip(scenario.names, values_of(system), strict=True):
        cells = [values.get(key) for key in headers]
        state.append([name, *(f"{x.value:.4g}{_MARKS.get(x.origin, '')}" if x else "–" for x in cells)])
    return [ranges, state]

"""One self-contained HTML file: figures, parameters, methods and the commands that reproduce them."""

import base64
import json
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from motifdash.inference.experiment import METHOD_NAMES
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.scenario.storage import to_json
from motifdash.scenario.system import System
from motifdash.studies import wording
from motifdash.studies.ensembles import colouring_study
from motifdash.studies.transects import TransectStudy
from motifdash.ui.figures.web import food_web
from motifdash.ui.panels import overview
from motifdash.ui.shell import SLOTS
from motifdash.ui.slots import Ask, Slot, View
from motifdash.version import VERSION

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
    found, label = overview.labelled(ask, overview.colouring(ask, View(slots["colours"], ask)))
    study = overview.run_transect(ask, View(slots["overview"], ask))[0]
    leader = analysis.motifs.get(scenario.motif)
    web = food_web(scenario, found.participation(scenario.motif), leader.members if leader else ())
    caption = (
        f"Colour is participation in the most reactive {MOTIFS[scenario.motif].name.lower()} motif, "
        f"and the leading instance is outlined. Links run from prey to predator. {label}"
    )
    figures: list[tuple[str, Any, Any]] = [("The food web", web, caption)]
    for view in sorted(views, key=lambda view: view.slot not in overview.SLOTS and 2 - bool(view.prose)):
        if view.prose:
            figures.append((view.prose[0], None, view.prose[1:]))
        partial = " This result was not complete when the report was made." * bool(
            view.status and view.status.state != "done"
        )
        for card in view.slot.cards:
            if figure := view.figures.get(card.id):
                figure["layout"]["height"] = max(card.height, 320)
                figures.append(
                    (card.title, figure, f"{view.props[f'{card.id}-note']['children'] or ''}{partial}")
                )
    draws = (
        ask.plan(colouring_study).draws if found.sampler == ask.plan(colouring_study).sampler else len(found)
    )
    commands = [
        "motifdash analyze scenario.json",
        f"motifdash ensemble scenario.json --draws {draws}"
        + f" --sampler {found.sampler}" * (found.sampler == "unconditioned"),
        *(
            f"motifdash transect scenario.json --method {method}"
            for method in (study.methods if study else ())
        ),
    ]
    template = Environment(autoescape=True).from_string(
        (files(__package__) / "report.html").read_text("utf-8")
    )
    return template.render(
        scenario=scenario,
        version=VERSION,
        verdict=" ".join(wording.verdict(analysis, scenario.motif)),
        figures=[(title, json.loads(to_json_plotly(figure)), note) for title, figure, note in figures],
        methods=_methods(ask.system, found, study),
        tables=_tables(ask.system),
        commands=commands,
        saved=base64.b64encode(to_json(scenario).encode()).decode(),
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
    patches = f" on {scenario.patches.count} patches" * (scenario.patches.count > 1)
    text = (
        f"We analysed a web of {len(scenario.species)} species and {len(scenario.links)} "
        f"{'weighted' if scenario.use_weights else 'unweighted'} links{patches} with motifdash "
        f"{VERSION} (seed {scenario.seed}), using {model}. "
        "Reactivity is the largest eigenvalue of the symmetric part of the Jacobian, "
        "for relative deviations. "
        "A motif is an induced subgraph, "
        "and its reactivity is the largest eigenvalue of its block of that matrix. "
        f"Shares and participation rest on {wording.provenance(found)}."
    )
    if study is None:
        return text
    settings, line = study.scenario.transect, system.transect
    ends = (wording.point_label(line.path.at(end), line.family.meanings) for end in (0, 1))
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
    scenario, space = system.scenario, system.space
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
    columns = {
        "alpha": space.alpha,
        "sigma": space.sigma,
        **dict(zip(SAMPLED, system.values, strict=True)),
        "lambda": space.switching,
    }
    unused = dict(zip(SAMPLED, ~space.acts, strict=True))
    state = [["Current state (* pinned)", *(MEANINGS[name].symbol for name in columns)]]
    for i, species in enumerate(scenario.species):
        cells = [
            "–" if name in unused and unused[name][i] else f"{x[i]:.4g}" + "*" * (name in species.pins)
            for name, x in columns.items()
        ]
        state.append([species.name, *cells])
    return [ranges, state]

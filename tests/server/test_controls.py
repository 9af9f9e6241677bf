"""Every control of every view changes what the view shows, or is disabled with the reason."""

import io
import json

import numpy as np
import pytest
from dash import html

import motifdash
from motifdash.figures.style import short_names
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.storage import to_json
from motifdash.ui import controls
from motifdash.ui.panels import data, ensemble, response, transect
from motifdash.ui.shell import SLOTS
from tests.server.test_requests import ask, client, downloaded, finished  # noqa: F401
from tests.support import CASES, PAPER_STATE
from tests.surveys import survey

QUICK = {"transect.samples": 1000, "transect.points": 2, "transect.window": 0.6, "ensemble.draws": 40}
CHAIN = edits.set_values(example("motif-tc"), QUICK)
REGRESSED = edits.set_values(example("measured-bay"), QUICK)
ONE_STATE = {f"ranges.{name}": (value, value) for name, value in PAPER_STATE.items()}
PRESSED = edits.set_values(CHAIN, {"press.targets": [CHAIN.names[0]], **ONE_STATE})
TWO_PLANS = edits.set_values(
    PRESSED, {"press.plan": "A", "press.more": [{"targets": [CHAIN.names[1]], "plan": "B"}]}
)
SIMULATION = {
    "set-transect-methods": ["likelihood"],
    "set-transect-integrator": "euler",
    "set-seed--transect": 5,
    "set-transect-noise": 0.01,
    "set-transect-samples": 1500,
    "set-transect-interval": 0.7,
    "set-transect-points": 3,
    "set-transect-repeats": 6,
}
# Each view, with a scenario, the options that show it, and another value for each of its controls.
VIEWS = {
    "this web": (
        CHAIN,
        {"tab": "ensemble", "experiment": "web"},
        {"set-ensemble-draws": 50, "set-ensemble-sampler": "unconditioned", "set-seed": 5},
    ),
    "chance": (CHAIN, {"tab": "ensemble", "experiment": "chance", "null_webs": 19}, {"opt-null_webs": 20}),
    "niche": (
        CHAIN,
        {"tab": "ensemble", "experiment": "niche", "niche_draws": 20, "niche_species": 6},
        {"opt-niche_species": 7, "opt-niche_connectance": 0.3, "opt-niche_draws": 25},
    ),
    "many": (
        CHAIN,
        {"tab": "ensemble", "experiment": "many", "batch_draws": 10},
        {
            "opt-batch_among": "level",
            "opt-batch_norm": "biomass",
            "opt-batch_draws": 12,
            "opt-batch_clean": True,
            "opt-batch_x": "links",
            "opt-batch_y": "peak",
        },
    ),
    "press": (
        PRESSED,
        {"tab": "response", "response_view": "press"},
        {
            "set-press-targets": [CHAIN.names[1]],
            "set-press-kind": "lower",
            "set-press-amount": 0.2,
            "set-press-watch": CHAIN.names[0],
            "set-press-floor": 0.99,
        },
    ),
    "plans": (TWO_PLANS, {"tab": "response", "response_view": "press"}, {"opt-plan_shown": "B"}),
    "sweep": (
        PRESSED,
        {"tab": "response", "response_view": "sweep"},
        {"opt-sweep_to": "33", "set-press-floor--sweep": 0.9},
    ),
    "survey": (
        CHAIN,
        {"tab": "transect", "transect_view": "survey", "survey_visits": 20},
        {
            "opt-counted": ["0"],
            "opt-survey_every": 7,
            "opt-survey_visits": 21,
            "opt-survey_error": 1,
            "opt-survey_variation": 1,
        },
    ),
    "explain": (CHAIN, {"tab": "response", "response_view": "explain"}, {"opt-group": ["0"]}),
    "ranking": (CHAIN, {"tab": "response", "response_view": "ranking"}, {"opt-rank_by": "exposure"}),
    "kick": (
        CHAIN,
        {"tab": "response", "response_view": "kick"},
        {"opt-kick": f":{CHAIN.names[1]}", "opt-kick_size": 5},
    ),
    "transect": (
        CHAIN,
        {"tab": "transect", "transect_view": "points"},
        SIMULATION | {"opt-map_x": "mu", "opt-map_y": "mu"},
    ),
    "regression": (REGRESSED, {"tab": "transect", "transect_view": "points"}, SIMULATION),
    "drift": (
        CHAIN,
        {"tab": "transect", "transect_view": "drift"},
        SIMULATION | {"set-transect-window": 0.3, "opt-placement": "centre"},
    ),
    "demand": (CHAIN, {"tab": "transect", "transect_view": "demand"}, SIMULATION),
    "model": (
        edits.set_values(example("rm-hopf"), QUICK),
        {"tab": "transect", "transect_view": "model"},
        {
            **{f"set-rosenzweig-{key}": 1.1 * value for key, value in example("rm-hopf").rosenzweig.items()},
            "set-patches-dispersal": 0.37,
        },
    ),
    "data": (
        CHAIN,
        {"tab": "data", "observation_noise": "no", "shared_noise": "no", "season": 0},
        {
            "opt-series_site": "South",
            "opt-variables": ["Alga"],
            "opt-drivers": ["Grazer"],
            "opt-series_sheet": "Other",
            "opt-series_time": ["(none)"],
            "opt-series_encoding": "cp1251",
            "opt-series_species": "site",
            "opt-series_value": "Alga",
            "opt-series_site_column": "(none)",
            "opt-transform": "relative",
            "opt-zeros": "missing",
            "opt-season": 12,
            "opt-detrend": True,
            "opt-observation_noise": "yes",
            "opt-shared_noise": "yes",
            "opt-structure": "grid",
            "opt-fit_method": "closed-form",
            "opt-noise_levels": "0.1",
            "opt-fit_variable": "Grazer",
        },
    ),
}
# These choose the view, or are read by the button beside them, which the browser's tests press.
ELSEWHERE = {
    "opt-experiment",
    "opt-response_view",
    "opt-transect_view",
    "opt-patch_count",
    "opt-patch_reach",
    "opt-warning_window",
    *(f"opt-series_{name}" for name in data.reading.ANSWERS),  # each needs a file of its own: see test_cases
}


def uploaded(client, name, content):  # noqa: F811
    reply = client.post("/_uploads", data=content, content_type="application/octet-stream")
    return [reply.json["id"], name]


@pytest.fixture(scope="module")
def files(client):  # noqa: F811
    table = survey("clean chain", 1)[0].iloc[:80].rename(columns={"Hunter": "Küken"})
    table = table.assign(month=np.tile(range(1, 41), 2), site=np.repeat(["North", "South"], 40))
    table.loc[3, "Alga"] = 0
    bay = (CASES / "models/bay.eiixml").read_bytes()
    return {
        "series_file": uploaded(client, "lake.csv", table.to_csv(index=False).encode("cp1252")),
        "batch_files": [uploaded(client, "bay.eiixml", bay), uploaded(client, "guess.csv", b"a,b\nb,c\nc,d")],
    }


def shown(client, scenario, options):  # noqa: F811
    """Return what the view shows apart from its controls, and the properties of all its parts."""
    names = [
        slot.name
        for slot in SLOTS
        if any(
            all(value in (options.get(key), options.get(key) and "*") for key, value in when.items())
            for when in slot.when
        )
        if slot.name != "warning"
    ]
    if options.get("transect_view") == "model":
        names.append("state")
    views = [finished(client, name, scenario, **options) for name in names]
    props = {id: its for view in views for id, its in view["props"].items()}
    parts = {id: its for id, its in props.items() if not id.startswith(("set-", "opt-"))}
    return json.dumps([parts, [(view["figures"], view["paint"]) for view in views]]), props


def test_the_walk_has_every_control():
    layouts = html.Div([part for tab in (ensemble, response, transect, data) for part in tab.layout()])
    ids = {str(getattr(component, "id", "")) for component in controls.components(layouts)}
    walked = {control for *_, others in VIEWS.values() for control in others}
    assert {id for id in ids if id.startswith(("set-", "opt-"))} == walked | ELSEWHERE


@pytest.mark.parametrize("view", VIEWS)
def test_a_control_acts_or_is_disabled(client, files, view):  # noqa: F811
    scenario, options, others = VIEWS[view]
    options = files | options
    before, props = shown(client, scenario, options)
    dead = []
    for control, value in others.items():
        if props.get(control, {}).get("disabled"):
            assert "transect" not in control or props["transect-idle"]["children"]
            continue
        kind, path = control.split("--")[0].split("-", 1)
        if kind == "set":
            after, _ = shown(client, edits.set_values(scenario, {path.replace("-", "."): value}), options)
        else:
            after, _ = shown(client, scenario, options | {path: value})
        if after == before:
            dead.append(control)
    assert not dead


def test_the_downloads_hold_the_whole_result_under_full_names(client):  # noqa: F811
    table = survey("clean chain", 1)[0].iloc[:60]
    names = [f"Daphnia longispina {letter} adults" for letter in "abcde"]
    wide = table[["month"]].assign(
        **{x: np.roll(table.iloc[:, 1 + i % 3], 9 * i) for i, x in enumerate(names)}
    )
    series = uploaded(client, "lake.csv", wide.to_csv(index=False).encode())
    plain = {"observation_noise": "no", "shared_noise": "no", "season": 0}
    fit = finished(client, "fit", CHAIN, tab="data", series_file=series, **plain)
    about = {"tab": "data", "series_file": series, **plain}
    assert set(downloaded(client, CHAIN, "forecasts", **about)["species"]) == set(names)
    assert "4 of 5 species are drawn" in json.dumps(fit["props"]["forecasts-note"])
    effects = downloaded(client, CHAIN, "effects", **about)
    assert len(effects) == 25
    assert (effects["low"] < effects["effect"]).all()
    assert (effects["effect"] < effects["high"]).all()
    many = edits.set_values(CHAIN, {"ensemble.draws": 4000})
    finished(client, "ensemble", many)
    assert len(downloaded(client, many, "scatter")) == 4000
    finished(client, "chance", example("paper"), null_webs=19)
    chance = downloaded(client, example("paper"), "chance", null_webs=19)
    assert list(chance) == ["quantity", "observed", "median", "low", "high", "p"]


def test_a_message_on_the_page_names_no_flag(client):  # noqa: F811
    masses = uploaded(client, "masses.csv", b"species,body mass\nPike,900\nRoach,30\n")
    said = ask(client, "import", CHAIN, import_files=[masses])["props"]["import-error"]["children"]
    assert "together with the file of links" in said
    assert "--" not in said


def test_what_a_pin_changed_is_forgotten_with_the_pin(client):  # noqa: F811
    pin = {"species": 0, "parameter": "phi", "value": 0.5, "before": ["The reactivity", "0 to 9"]}
    outcome = ask(client, "action", CHAIN, act="pin-lever", **pin)
    options = {"tab": "response", **outcome["options"]}
    pinned = edits.pin(CHAIN, 0, "phi", 0.5)
    narrower = edits.set_values(pinned, {"ranges.mu": (1.4, 1.5)})
    for scenario, said in ((pinned, True), (CHAIN, False), (narrower, False)):
        levers = json.dumps(finished(client, "press", scenario, **options)["props"]["levers-list"])
        assert ("Before the last pin it was 0 to 9" in levers) == said


def test_a_download_has_what_its_plot_leaves_out(client):  # noqa: F811
    web = edits.build([f"Species {i}" for i in range(30)], [(i + 1, i, 1) for i in range(29)])
    finished(client, "kick", web, tab="response", kick=":Species 3")
    table = downloaded(client, web, "deviations", tab="response", kick=":Species 3")
    assert table.shape[1] == 31
    assert table.loc[0, "Species 3 (deviation ÷ kick)"] == 1


def test_shortened_names_stay_distinct():
    names = ["Daphnia longispina adults", "Daphnia longispina large adults", "Lynx"]
    assert short_names(names, 18) == ["…longispina adults", "…pina large adults", "Lynx"]
    in_the_middle = [f"Daphnia longispina {x} from the eastern basin" for x in "AB"]
    assert short_names(in_the_middle, 18) == in_the_middle


def test_the_report_outlines_the_kind_of_motif_that_colours_it():
    chosen = example("paper").changed(motif="EC")
    found = motifdash.ensemble(io.BytesIO(to_json(chosen).encode()), draws=200)
    widths = found.figure("web").data[-1].marker.line.width
    outlined = {name for name, width in zip(chosen.names, widths, strict=True) if width > 1}
    assert outlined >= set(found.top.query("motif == 'EC'").iloc[0]["species"])

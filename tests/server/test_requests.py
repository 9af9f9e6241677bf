"""What the server makes of requests, without a browser."""

import base64
import html
import io
import json
import re
import shlex
from contextlib import closing

import pandas as pd
import pytest
from click.testing import CliRunner

from motifdash import limits
from motifdash.analyses.transect import stability_map
from motifdash.cli import main
from motifdash.jobs.cluster import Cluster
from motifdash.jobs.queue import JobQueue
from motifdash.jobs.runner import UNEXPECTED
from motifdash.jobs.store import Store
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Change, Scenario
from motifdash.ui.actions import ACTIONS
from motifdash.ui.panels.response import press as press_panel
from motifdash.ui.serving import create_server
from motifdash.ui.shell import SLOTS
from tests.support import notes_on, sent, until

QUICK = {"transect": {"samples": 1000, "points": 3, "window": 0.6}, "ensemble": {"draws": 60}}
AWKWARD = {
    "blank": Scenario(),
    "one species": edits.build("a", []),
    "no links": edits.build("abc", []),
    "no producer": edits.build("ab", [(0, 1, 1), (1, 0, 1)]),
    "not reactive": edits.set_values(example("motif-pp"), {"ranges.phi": (0, 0), "ranges.mu": (3, 3)}),
    "unstable": edits.set_values(example("paper"), {"ranges.phi": (1.9, 2)}),
    "marginal": edits.set_values(example("motif-ec"), {"ranges.psi": (1, 1), "ranges.mu": (1, 1)}),
    "all zero": edits.build("ab", [(0, 1, 1)], ranges=dict.fromkeys(("phi", "gamma", "psi", "mu"), (0, 0))),
    "patches": example("rm-fold"),
    "measured": edits.set_values(example("measured-bay"), {"press.targets": ["Cod"], "budget.error": 0.3}),
    "measured patches": example("measured-bay").changed(patches=example("transect-a").patches),
    "compared": edits.with_baseline(example("lake"), example("measured-bay")),
    "markup": edits.build(["<b>x</b>", "=1+1", "%{x}"], [(0, 1, 1), (0, 2, 1)]),
}


@pytest.fixture(scope="module")
def client():
    queue = JobQueue(Store(), Cluster())
    with closing(queue), pytest.MonkeyPatch.context() as patch:
        patch.setattr(stability_map, "_SIDES", (15, 15))  # full maps took a fifth of these tests' time
        yield create_server(queue, "127.0.0.1").test_client()


def ask(client, slot, scenario, **options):
    question = {"viewer": "v", "scenario": sent(scenario), "options": options}
    reply = client.post(f"/_ask/{slot}", json=question)
    assert reply.status_code == 200
    return reply.json


def finished(client, slot, scenario, **options):
    """Wait as the page does, since asking again would draw each partial result."""

    def complete_view():
        view = ask(client, slot, scenario, **options)
        if view["job"] is None:
            return view
        until(lambda: "running" not in client.get(f"/_progress?job={view['job']['id']}").text)
        return None

    return until(complete_view)


def downloaded(client, scenario, card, **options):
    text = ask(client, "action", scenario, act="save-table", card=card, **options)["download"]["text"]
    return pd.read_csv(io.StringIO(text.lstrip("\ufeff")))


@pytest.mark.parametrize("case", AWKWARD)
def test_every_card_shows_a_plot_or_says_why_not(client, case):
    scenario = AWKWARD[case].changed(**QUICK)
    small = {"niche_draws": 20, "null_webs": 19, "survey_visits": 20}
    for slot in (slot for slot in SLOTS if slot.name not in ("network", "series")):
        view = finished(client, slot.name, scenario, selected=0, mode=0, point=2, **small)
        assert UNEXPECTED not in json.dumps(view), slot.name
        assert "<b>x" not in json.dumps(view["figures"])
        for card in slot.cards:
            explained = view["props"].get(f"{card.id}-empty", {}).get("children")
            assert (
                card.id in view["figures"]
                or explained
                or not card.height
                or card.id in ("run", "pair", "pattern")
                or view["props"].get(f"{card.id}-section", {}).get("hidden")
            ), card.id


@pytest.mark.parametrize(
    "nonsense", [None, "x", -1, 10**12, [], [1, 2], {"a": 1}, ["no such upload", "name"]]
)
def test_nonsense_from_a_browser_gets_a_message(client, nonsense):
    scenario = example("motif-ac").changed(**QUICK)
    names = (
        "source token values x y id field value predator prey weight instead_of link "
        "species links network on address what name step shown"
    )
    names += " sample_species sample_connectance sample_seed import_files patch_file patch_count"
    names += " patch_reach rates keep parameter before"
    for act in set(ACTIONS) - {"report"}:
        assert (
            ask(client, "action", scenario, act=act, **dict.fromkeys(names.split(), nonsense)).get("error")
            != UNEXPECTED
        ), act
    for slot in SLOTS:
        for option in slot.options:
            assert UNEXPECTED not in json.dumps(
                ask(client, slot.name, scenario, **{"niche_draws": 5, "null_webs": 19, option: nonsense})
            ), option
    assert "cannot be used" in json.dumps(ask(client, "state", {"species": nonsense, "seed": "x"}))


def test_uploads_are_bounded(client):
    def post(data, kind="application/octet-stream"):
        return client.post("/_uploads", data=data, content_type=kind)

    assert len(post(b"a,b").json["id"]) >= 24
    assert post(b"a,b", "text/plain").status_code == 400
    refused = post(bytes(limits.UPLOAD_BYTES + 1))
    assert refused.status_code == 413
    assert "50 MB" in refused.json["error"]


def test_a_long_link_warns_of_mail_and_one_too_long_is_offered_as_a_file(client, monkeypatch):
    large = edits.sample_niche(200, 0.1, 1)
    props = ask(client, "action", large, act="share", address="/")["props"]
    assert not props["share-row"]["hidden"]
    assert "mail" in props["share-text"]["children"].casefold()
    monkeypatch.setattr(limits, "SHARE_LINK_LENGTH", 8000)
    props = ask(client, "action", large, act="share", address="/")["props"]
    assert props["share-row"]["hidden"]
    assert "Send the file" in props["share-text"]["children"]


def test_the_password_guards_everything_but_the_health_check_under_a_prefix(monkeypatch, request, tmp_path):
    monkeypatch.setenv("MOTIFDASH_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("MOTIFDASH_PASSWORD", "sésame")
    monkeypatch.setenv("MOTIFDASH_URL_PREFIX", "lab/webs/")
    queue = JobQueue(Store(), Cluster())
    request.addfinalizer(queue.close)
    client = create_server(queue).test_client()
    for prefix in ("", "/lab/webs"):
        assert client.get(f"{prefix}/healthz").status_code == 200
        for path in ("/", "/_dash-layout", "/assets/main.mjs", "/_progress", "/_setup"):
            assert (
                client.get(prefix + path).status_code
                == client.get(prefix + path, auth=("a", "wrong")).status_code
                == 401
            )
            assert client.get(prefix + path, auth=("anyone", "sésame")).status_code == 200
        assert client.post(f"{prefix}/_uploads", data=b"x").status_code == 401
    links = re.findall(r'(?:src|href)="([^"]+)"', client.get("/", auth=("a", "sésame")).text)
    assert links
    assert all(link.startswith("/lab/webs/") for link in links)


def test_every_command_of_a_report_gives_the_reports_numbers(client, tmp_path, monkeypatch):
    monkeypatch.setattr(press_panel, "LIVE_SECONDS", 0.15)  # so that only some of the draws are pressed
    monkeypatch.chdir(tmp_path)
    changes = {"press.targets": ["Cod"], "press.watch": "Crab", "budget.error": 0.1, "ensemble.draws": 300}
    bay = edits.set_values(
        example("measured-bay"), changes | {"transect.samples": 1000, "transect.points": 3}
    )
    bay = edits.with_baseline(edits.remove(bay, [bay.names.index("Eider")]), bay)
    slots = ["colours", "press", "ranking", "chance", "ensemble", "points"]
    for slot in slots:
        until(lambda slot=slot: not ask(client, slot, bay, null_webs=19)["job"])
    report = ask(client, "action", bay, act="report", shown=slots, null_webs=19)["download"]["text"]
    for name, data in re.findall(
        r'download="(.*?)" href="data:application/octet-stream;base64,(.*?)"', report
    ):
        (tmp_path / name).write_bytes(base64.b64decode(data))
    words = html.unescape(report.split("<body>")[-1])
    commands = re.search(r'<pre id="commands">(.*?)</pre>', words, re.S)[1].splitlines()
    assert {line.split()[1] for line in commands} == {
        "analyze",
        "ensemble",
        "explain",
        "compare",
        "press",
        "species",
        "transect",
    }
    for command in commands:
        printed = CliRunner().invoke(main, shlex.split(command)[1:], catch_exceptions=False).stdout
        verdict, facts = printed.split("\n\n")[:2]
        numbers = re.findall(r"\d[\d.,]*\d|\d", f"{verdict} {facts}")
        assert numbers, command
        assert verdict in words, command
        assert [number for number in numbers if number not in words] == [], command


def acted(client, scenario, act, **options):
    return Scenario.parse(ask(client, "action", scenario, act=act, **options)["scenario"])


def test_the_blamed_kind_owes_nothing_to_earlier_clicks(client):
    bering = example("bering")
    kinds = {
        acted(client, bering.changed(motif=kind), "among", choice="level:3").motif for kind in ("PP", "O")
    }
    assert kinds == {"PP"}


def test_one_target_replaces_all_and_a_lone_plan_loses_its_letter(client):
    bay = edits.set_values(example("measured-bay"), {"press.kind": "production", "press.targets": ["all"]})
    one = acted(client, bay, "press", field="targets", value=["all", "Seagrass"])
    assert one.press.targets == ("Seagrass",)
    assert acted(client, one, "press", field="targets", value=["Seagrass", "all"]).press.targets == ("all",)
    assert acted(client, acted(client, one, "add-plan"), "remove-change", row=1).press == one.press


def test_the_order_of_life_stages_is_said_and_a_plant_among_them_is_doubted(client):
    bay = example("measured-bay")
    for name in ("Cod", "Seagrass"):
        asked = {"species": bay.species[bay.names.index(name)].id, "field": "stock", "value": "Fish"}
        reply = ask(client, "action", bay, act="change", **asked)
        bay = Scenario.parse(reply["scenario"])
    assert reply["notes"] == ["Life stages, youngest first: Seagrass → Cod."]
    assert any("life stage of an animal: Seagrass" in note for note in notes_on(bay))


def test_a_plan_is_copied_and_renamed_whole_and_a_typed_size_is_kept(client):
    rows = [
        {"kind": "catch", "targets": ["Pacific cod"], "amount": -1},
        {"kind": "production", "targets": ["all"]},
    ]
    bay = example("bering")
    bay = bay.changed(press=bay.press.with_changes([Change.parse(row) for row in rows]))
    two = acted(client, acted(client, bay, "add-plan"), "rename-plan", plan="A", name="Closure")
    assert [(x.plan, x.kind) for x in two.press.changes] == [
        ("Closure", "catch"),
        ("Closure", "production"),
        ("B", "catch"),
        ("B", "production"),
    ]
    assert (
        "already a plan" in ask(client, "action", two, act="rename-plan", plan="B", name="Closure")["error"]
    )
    assert acted(client, two, "press", row=2, field="kind", value="effort").press.more[1].amount == -1
    assert (
        "cannot be -100%" in ask(client, "action", two, act="press", field="kind", value="lower")["notes"][0]
    )
    assert acted(client, two, "remove-plan", plan="Closure").press == bay.press

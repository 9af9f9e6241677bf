import base64
import json
import zlib

import pytest

from motifdash.analyses.state.words import verdict
from motifdash.errors import InvalidInput, InvalidWeb, LimitExceeded
from motifdash.formats.sources import open_listed
from motifdash.scenario import edits, storage
from motifdash.scenario.examples import EXAMPLES, example
from motifdash.scenario.schema import VERSION, Scenario
from motifdash.scenario.system import system_of
from motifdash.ui.attachments import SavedPage
from tests.support import SAMPLES, holds, upgraded


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_are_stable_and_survive_file_and_link(name):
    scenario = example(name)
    assert system_of(scenario).analysis.stability == "stable"
    assert (
        storage.from_json(storage.to_json(scenario))
        == storage.from_link(storage.to_link(scenario))
        == scenario
    )


def test_the_frozen_samples_of_version_1_open_whole():
    text = (SAMPLES / "scenario-v1.json").read_text("utf-8")
    scenario = storage.from_json(text)
    assert holds(scenario.plain(), json.loads(text) | {"version": VERSION})
    assert scenario.rates == "generic"
    assert storage.from_link((SAMPLES / "link-v1.txt").read_text().strip()) == scenario
    assert system_of(scenario).analysis.leading.real == pytest.approx(-0.0031832084, abs=1e-9)


def test_the_frozen_samples_of_version_2_open_whole():
    text = (SAMPLES / "scenario-v2.json").read_text("utf-8")
    scenario = storage.from_json(text)
    assert holds(scenario.plain(), upgraded(json.loads(text)))
    assert "Seal" in scenario.baseline.names
    assert storage.from_link((SAMPLES / "link-v2.txt").read_text().strip()) == scenario
    assert system_of(scenario).analysis.leading.real == pytest.approx(-0.2871903037, abs=1e-9)


def test_the_frozen_samples_of_version_3_open_whole():
    text = (SAMPLES / "scenario-v3.json").read_text("utf-8")
    stored = json.loads(text)
    assert SavedPage.parse(stored.pop("page")).files["series_file"].name == "cycle.csv"
    scenario = storage.from_json(text)
    assert holds(scenario.plain(), upgraded(stored))
    assert (scenario.norm, scenario.press.kind) == ("biomass", "gone")
    assert storage.from_link((SAMPLES / "link-v3.txt").read_text().split("&")[0]) == scenario
    assert system_of(scenario).analysis.reactivity == pytest.approx(0.096146452, abs=1e-8)


def test_the_frozen_samples_of_version_4_open_whole():
    text = (SAMPLES / "scenario-v4.json").read_text("utf-8")
    scenario = storage.from_json(text)
    assert holds(scenario.plain(), upgraded(json.loads(text)))
    assert [(x.plan, x.kind, x.until) for x in scenario.press.changes] == [
        ("closure", "effort", 5),
        ("warmer", "production", None),
    ]
    assert (scenario.among.living, system_of(scenario).fishery.fleets) == (True, ("Seiners",))
    assert [one.name for one in scenario.species if one.stock] == ["Herring", "Cod"]
    assert storage.from_link((SAMPLES / "link-v4.txt").read_text().split("&")[0]) == scenario
    assert system_of(scenario).analysis.reactivity == pytest.approx(0.955300585, abs=1e-8)


def test_the_frozen_samples_of_version_5_open_whole():
    text = (SAMPLES / "scenario-v5.json").read_text("utf-8")
    scenario = storage.from_json(text)
    assert holds(scenario.plain(), upgraded(json.loads(text)))
    assert (scenario.press.floor, scenario.patches.names) == (0.25, ("North bay", "Sound", "South bay"))
    assert storage.from_link((SAMPLES / "link-v5.txt").read_text().split("&")[0]) == scenario
    assert system_of(scenario).analysis.reactivity == pytest.approx(0.039289082, abs=1e-8)


def test_damaged_newer_and_explosive_input_is_refused():
    link = storage.to_link(example("paper"))
    with pytest.raises(InvalidInput, match="cut short"):
        storage.from_link(link[:-9])
    with pytest.raises(InvalidInput, match="newer"):
        storage.from_link("2" + link[1:])
    with pytest.raises(InvalidInput, match="newer"):
        storage.from_json('{"format": "motifdash-scenario", "version": 99}')
    with pytest.raises(LimitExceeded):
        storage.from_link("1." + base64.urlsafe_b64encode(zlib.compress(b" " * 50_000_000)).decode())


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ranges.phi": (1, 0)}, "lower end first"),
        ({"ranges.gamma": (0, 9)}, "from 0 to 2"),
        ({"ranges.mu": (1, float("nan"))}, "finite"),
        ({"links": [(0, 99, 1)]}, "does not join"),
        ({"patches": {"count": 200}}, "species × patches"),
        ({"patches": {"count": 2, "links": [(0, 2)]}}, "route"),
        ({"transect.path": {"K": (1, 2)}}, "transect can move"),
        ({"transect.samples": 10**9}, "samples.*2,000,000 or less"),
        ({"rosenzweig": {}}, "one predator and one prey"),
        ({"species": [{"id": i, "name": str(i)} for i in range(1001)]}, "1,001 species"),
        ({"seed.x": 1}, "no setting"),
    ],
)
def test_bad_settings_name_their_cause(values, words):
    with pytest.raises(InvalidInput, match=words):
        edits.set_values(example("paper"), values)


def test_a_half_built_web_stays_editable_and_says_what_it_lacks():
    def sentence(scenario):
        return " ".join(verdict(system_of(scenario).analysis, "AC"))

    with pytest.raises(InvalidWeb, match="no species"):
        sentence(Scenario())
    one = edits.add_species(Scenario(), 0, 0)
    two = edits.add_species(one, 0, 0, "Fox")
    pair = edits.link(two, 1, 0)
    assert "one species" in sentence(one)
    assert "no feeding links" in sentence(two)
    assert "no apparent competition" in sentence(pair)
    loop = edits.tidy(edits.draw_state(edits.link(pair, 0, 1)))
    with pytest.raises(InvalidWeb, match="Species 1 and Fox"):
        sentence(loop)
    assert edits.reverse(pair, 1, 0).links == ((0, 1, 1.0),)
    assert edits.remove(pair, [0]).links == ()
    with pytest.raises(InvalidInput, match="already a species"):
        edits.change_species(two, 0, name=" Fox ")


def test_weights_count_only_when_switched_on_and_pins_can_be_released():
    paper = example("paper")
    weighted, pinned = edits.link(paper, 7, 11, 5), edits.pin(paper, 11, "phi", 0.9)
    reactivities = [
        system_of(x).analysis.reactivity
        for x in (paper, weighted, weighted.changed(use_weights=True), pinned)
    ]
    assert reactivities[0] == reactivities[1]
    assert len(set(reactivities)) == 3
    assert edits.pin(pinned, 11, "phi", None) == paper


def test_a_browser_can_open_the_library_but_no_other_path(tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    for place in ("lab/pond.csv", "private.csv"):
        (tmp_path / place).write_text("predator,prey\nPike,Roach\n")
    monkeypatch.setenv("MOTIFDASH_LIBRARY", str(tmp_path / "lab"))
    assert set(open_listed("library:pond.csv")[0].names) == {"Pike", "Roach"}
    for name in ("library:../private.csv", str(tmp_path / "private.csv")):
        with pytest.raises(InvalidInput, match="not in the library"):
            open_listed(name)

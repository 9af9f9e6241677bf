"""Answers that must be right with no option given."""

import errno
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.formats.opening import add_measurements, species_tables
from motifdash.models.response import envelope
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import System
from tests.support import CASES, DATA, needs_data


def test_a_kick_that_rings_for_ever_shows_its_true_period_and_its_first_peak():
    found = envelope(np.array([[0, -1], [0.5, 0]]))
    assert (found.peak, found.peak_time) == pytest.approx((2**0.5, np.pi / 2**0.5), rel=0.01)
    sizes = found.amplification
    tops = found.times[1:-1][(sizes[1:-1] > sizes[:-2]) & (sizes[1:-1] >= sizes[2:])]
    assert np.diff(tops) == pytest.approx(4.44, abs=0.25)


@needs_data
def test_a_lone_file_of_flows_and_biomasses_is_measured():
    scor, r_data = (motifdash.ensemble(DATA / "native" / x, draws=100) for x in ("oyster.dat", "oyster.rda"))
    assert scor.assumptions["rates"] == "measured"
    assert np.median(scor.reactivity) == pytest.approx(np.median(r_data.reactivity), rel=0.01)


def test_a_guessed_direction_is_a_warning_until_it_is_chosen(tmp_path):
    (tmp_path / "web.csv").write_text("a,b\nb,c\nc,d\n")
    assert "direction is a guess" in motifdash.open_model(tmp_path / "web.csv").warnings[0]
    assert not motifdash.open_model(tmp_path / "web.csv", flip=True).warnings


@needs_data
def test_what_a_finding_rests_on_is_what_typing_that_biomass_gives():
    model = motifdash.open_model(DATA / "native" / "anchovy_bay.rda")
    for doubt in motifdash.ensemble(model, draws=500).rests_on:
        place = model.species.index(doubt["species"])
        typed = edits.measure(model.scenario, place, "biomass", 10 * model.system.biomass[place])
        drawn = type(model)(typed, [], model.origin, has_state=False).sample(500)
        median = np.median(drawn.ensemble.leading.reactivity)
        assert doubt["reactivity"]["ten_times"] == pytest.approx(median, rel=0.3), doubt["species"]


def test_a_driver_that_warms_a_constant_community_gives_no_warning():
    found = motifdash.reconstruct(
        CASES / "surveys" / "warming.csv", early_warning=True, observation_noise=False
    )
    assert found.reading["drivers"] == ["Temperature"]
    assert found.early_warning["p"] > 0.05


def test_a_limit_that_cannot_be_trusted_is_unknown_and_not_zero():
    found = motifdash.reconstruct("example:lynx-hare")
    assert found.verdicts["stability"] == "undecided"
    assert 0 not in found.intervals["leading_eigenvalue"]


def pond():
    links = pd.DataFrame({"predator": ["Pike", "Roach"], "prey": ["Roach", "Algae"]})
    sizes = pd.DataFrame(
        {"species": ["Pike", "Roach", "Algae"], "mass": [900, 30, 0.01], "abundance": [1, 300, 1e8]}
    )
    return motifdash.open_model(links, species=sizes).scenario


def test_one_more_body_mass_changes_one_biomass_and_keeps_a_layout_made_by_hand():
    scenario = pond()
    corrected = edits.change_species(
        edits.measure(scenario, scenario.names.index("Pike"), "biomass", 90), 1, x=3, y=4
    )
    before = dict(zip(corrected.names, System(corrected).biomass, strict=True))
    added = add_measurements(corrected, species_tables([("more.csv", b"species,mass\nRoach,60\n")]))
    after = dict(zip(added.names, System(added).biomass, strict=True))
    assert after == pytest.approx(before | {"Roach": 2 * before["Roach"]})
    assert [(x.x, x.y) for x in added.species] == [(x.x, x.y) for x in corrected.species]


def test_detritus_cannot_be_made_to_eat():
    bay = example("measured-bay")
    with pytest.raises(InvalidInput, match="Detritus is not alive"):
        edits.reverse(bay, bay.names.index("Worms"), bay.names.index("Detritus"))


def test_a_batch_with_an_unreadable_file_is_written(tmp_path):
    (tmp_path / "bad.csv").write_bytes(b"\0\1\2")
    motifdash.batch(["example:motif-pp", tmp_path / "bad.csv"], draws=20, out=tmp_path / "out")
    table = pd.read_csv(tmp_path / "out" / "webs.csv")
    assert table["species"].isna().tolist() == table["error"].notna().tolist() == [False, True]


def test_a_full_disk_leaves_the_earlier_run_whole(tmp_path, monkeypatch):
    def held():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    def fill_up(path, *text, **more):
        if path.name == "report.html":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write_text(path, *text, **more)

    motifdash.analyze("example:motif-pp", out=tmp_path)
    earlier = held()
    write_text = Path.write_text
    with monkeypatch.context() as full:
        full.setattr(Path, "write_text", fill_up)
        with pytest.raises(InvalidInput, match="No space"):
            motifdash.analyze("example:lake", out=tmp_path)
    assert held() == earlier
    motifdash.analyze("example:lake", out=tmp_path)
    assert b"Pike" in held()["jacobian.csv"]

"""One model and one set of draws for all analyses, and the files that a run writes."""

import hashlib
import io
import json
import pickle
from contextlib import closing

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import motifdash
from motifdash.budgets import budget
from motifdash.cli import main
from motifdash.errors import MotifdashError
from motifdash.jobs import scripts, store
from motifdash.scenario import measured
from tests.support import CASES

BAY = "example:measured-bay"
GUESSED = CASES / "budgets" / "chain_with_guess"


@pytest.mark.parametrize("options", [{"error": 0.2, "seed": 3}, {"sampler": "chain"}])
def test_a_source_its_model_and_its_draws_give_the_same_numbers(options):
    model = motifdash.open_model(BAY, **options)
    draws = pickle.loads(pickle.dumps(model.sample(40)))
    for analysis, more in (
        (motifdash.ensemble, {}),
        (motifdash.species, {}),
        (motifdash.press, {"target": "Cod", "mortality": 0.2}),
    ):
        direct = analysis(BAY, draws=40, **options, **more)
        for other in (analysis(model, draws=40, **more), analysis(draws, **more)):
            assert (other.summary, other.sampler) == (direct.summary, options.get("sampler", "rejection"))
            assert other.provenance == direct.provenance
            for name, table in direct.tables.items():
                pd.testing.assert_frame_equal(other.tables[name], table)
    assert motifdash.analyze(draws).reactivity == motifdash.analyze(BAY, **options).reactivity
    assert motifdash.compare(draws, draws).reactivity["probability_higher"] == pytest.approx(0.5)


def test_draws_are_looked_at_under_another_norm_but_not_drawn_again():
    draws = motifdash.open_model(BAY).sample(30)
    weighted = motifdash.ensemble(draws, norm="biomass")
    direct = motifdash.ensemble(BAY, draws=30, norm="biomass")
    assert weighted.reactivity == pytest.approx(direct.reactivity, abs=1e-4)
    assert weighted.peak["size"] == pytest.approx(direct.peak["size"], rel=1e-4)
    for options in ({"seed": 5}, {"draws": 31}, {"parameters": {"phi": 0.2}}, {"sampler": "chain"}):
        with pytest.raises(MotifdashError, match="made already"):
            motifdash.ensemble(draws, **options)
    with pytest.raises(MotifdashError, match="Give flip to open_model"):
        motifdash.ensemble(draws, flip=True)


def test_single_draws_line_up_across_results():
    draws = motifdash.open_model("example:lake").sample(24, sampler="chain")
    pressed = motifdash.press(draws, "Pike")
    alpha = motifdash.analyze(draws).rates["alpha"].to_numpy()
    pike = draws.model.species.index("Pike")
    by_hand = np.array([np.linalg.inv(matrix)[:, pike] * alpha[pike] for matrix in draws.jacobians()])
    assert pressed.by_draw.to_numpy() == pytest.approx(by_hand, abs=1e-6)
    assert draws.spread(pressed.by_draw["Roach"]) == pytest.approx(
        pressed.response.loc["Roach", ["median", "low", "high"]].to_dict()
    )
    ranked = motifdash.species(draws)
    assert ranked.by_draw["influence"].median().to_dict() == pytest.approx(
        ranked.species["influence"].to_dict()
    )
    assert sorted(draws.chain[draws.ensemble.evenly(8)]) == [0, 0, 1, 1, 2, 2, 3, 3]


def test_measurement_error_widens_a_press():
    def width(**options):
        response = motifdash.press(
            BAY, "Cod", draws=60, parameters={"phi": 0.5, "gamma": 1, "psi": 0.5, "mu": 1}, **options
        ).response
        return response.loc["Herring", "high"] - response.loc["Herring", "low"]

    assert width() == 0
    assert width(error=0.3) > 0.05


def test_a_budget_is_solved_once(monkeypatch):
    solved = []
    monkeypatch.setattr(measured, "budget_of", lambda facts: solved.append(1) or budget.budget_of(facts))
    species = io.StringIO("name,mass,abundance\nAlga,1e-8,7e8\nFlea,3e-4,7001\nRoach,41,0.06")
    model = motifdash.open_model(io.StringIO("predator,prey\nFlea,Alga\nRoach,Flea"), species=species)
    motifdash.press(model.sample(8), "Roach", mortality=0.1)
    motifdash.species(model, draws=8)
    assert len(solved) == 1


def test_doubts_have_a_kind_and_their_species():
    model = motifdash.open_model(GUESSED)
    doubt = model.remarks[0]
    assert (doubt.kind, doubt.is_doubt, len(doubt.species)) == ("guess", True, 1)
    assert doubt.species[0] in model.warnings[0]
    assert model.notes[0] == f"Warning: {doubt.text}"
    assert not any("generic" in note for note in motifdash.analyze(CASES / "models" / "bay.eiixml").notes)


def test_a_graph_keeps_the_doubts_and_faults_of_its_file(tmp_path):
    typo = tmp_path / "typo.csv"
    typo.write_text("predator,prey\nPike,Roach\nRoach,NULL\nPike,1.5\nRoach,2.5\n")
    assert motifdash.analyze(motifdash.read_web(typo)).warnings == motifdash.analyze(typo).warnings != []
    (tmp_path / "flows.csv").write_text("predator,prey,flow\nB,A,5\nC,B,2\nC,A,-1\n")
    species = pd.DataFrame({"species": list("ABC"), "biomass": [9, 3, 1]})
    nx.write_graphml(motifdash.read_web(tmp_path / "flows.csv"), tmp_path / "web.graphml")
    for source in (
        tmp_path / "flows.csv",
        motifdash.read_web(tmp_path / "flows.csv"),
        tmp_path / "web.graphml",
    ):
        with pytest.raises(MotifdashError, match="is negative"):
            motifdash.analyze(source, species=species)


def test_provenance_names_each_input_by_its_content(tmp_path):
    found = motifdash.ensemble(GUESSED, draws=5, seed=4, parameters={"phi": 0.5}, workers=1, out=tmp_path)
    files = {x.name: hashlib.sha256(x.read_bytes()).hexdigest() for x in GUESSED.iterdir()}
    assert {one["name"]: one["sha256"] for one in found.provenance["inputs"]} == files
    assert found.provenance["options"] == {"draws": 5, "seed": 4, "parameters": {"phi": [0.5]}}
    assert found.provenance["libraries"]["numpy"] == np.__version__
    assert json.loads((tmp_path / "provenance.json").read_text()) == found.provenance
    assert next(iter(files.values())) in (tmp_path / "report.html").read_text("utf-8")


@pytest.fixture
def own(tmp_path):
    (tmp_path / "links.csv").write_text('"predator","prey","weight"\n"Pike","Roach",1\n"Roach","Alga",1\n')
    (tmp_path / "species.csv").write_text("species,mass\nPike,1500\nRoach,40\nAlga,1e-6\n")
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "species {}/links.csv --species {}/species.csv --draws 5",
        "species {} --draws 5",
        "species example:lake --draws 5",
        "inspect {}/links.csv",
    ],
)
def test_a_users_file_is_never_written_over(own, command):
    before = {x.name: x.read_bytes() for x in own.iterdir()}
    done = CliRunner().invoke(main, [*command.replace("{}", str(own)).split(), "--out", str(own)])
    assert done.exit_code == 2
    assert "The results would replace" in done.output
    assert {x.name: x.read_bytes() for x in own.iterdir()} == before


def test_a_second_run_replaces_the_first_and_keeps_what_the_user_changed(own):
    first = motifdash.press(own, "Pike", mortality=0.1, times=[1], draws=5, out=own)
    assert (own / "course.csv").exists()
    (own / "why.csv").write_text("my remarks")
    second = motifdash.press(own, "Pike", mortality=0.2, draws=5, out=own)
    assert second.provenance["inputs"] == first.provenance["inputs"]
    assert not (own / "course.csv").exists()
    assert (own / "why.csv.edited-1").read_text() == "my remarks"
    assert (own / "species.csv").read_text().startswith("species,mass")


def test_jobs_last_until_the_release_changes(monkeypatch, tmp_path):
    with closing(store.Store(tmp_path)) as jobs:
        jobs.add("digest", "ensemble", "{}", 1)
    with closing(store.Store(tmp_path)) as jobs:
        assert jobs.find("digest")
    monkeypatch.setattr(store, "VERSION", "99")
    with closing(store.Store(tmp_path)) as jobs:
        assert jobs.find("digest") is None


@pytest.mark.slow
def test_one_cluster_serves_several_calls():
    motifdash.ensemble(BAY, draws=10, workers=2)
    (queue,) = scripts._script_queues.values()
    motifdash.species(BAY, draws=10, workers=2)
    assert list(scripts._script_queues.values()) == [queue]
    scripts.close_cluster()

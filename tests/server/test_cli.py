import doctest
import json
import os
import pickle
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import motifdash
from docs.generate import glossary
from motifdash.cli import main
from motifdash.formats.export import table_csv, web_csv
from motifdash.scenario.examples import EXAMPLES, PRESET_GROUP, example
from motifdash.studies.simulated_survey import simulate_survey
from tests.support import ROOT

MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def call(*words):
    result = CliRunner().invoke(main, [*map(str, words), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout, parse_constant=pytest.fail)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A web, and a survey of it."""
    survey = simulate_survey(example("lake"), 300)[0]
    (tmp_path / "lake.csv").write_text(web_csv(example("lake")), "utf-8")
    (tmp_path / "counts.csv").write_text(
        table_csv([["day", *survey.names], *np.column_stack([survey.times, survey.values]).tolist()]), "utf-8"
    )
    monkeypatch.chdir(tmp_path)


def test_inspect(tmp_path):
    (tmp_path / "web.csv").write_text("prey,predator\n007,Pike\nPike,Pike\n")
    found = call("inspect", tmp_path / "web.csv")
    assert (found["species"], found["cannibals"]) == (["007", "Pike"], ["Pike"])
    assert found["notes"]
    assert found["links"] == [{"predator": "Pike", "prey": "007", "weight": 1}]
    assert call("inspect", tmp_path / "web.csv", "--flip")["links"][0]["predator"] == "007"


def test_analyze():
    fixed = [word for value in ("phi=0.5", "gamma=0.9", "psi=0.8", "mu=1.5") for word in ("--set", value)]
    found = call("analyze", "example:paper", *fixed, "--seed", 4)
    assert found["leading_eigenvalue"]["re"] == pytest.approx(-0.0584248693)
    assert found["jacobian"][11][7] == pytest.approx(-0.8)
    assert found["motifs"]["AC"] == {
        "count": 19,
        "species": ["3", "8", "12"],
        "reactivity": pytest.approx(0.169528, abs=1e-6),
        "share": pytest.approx(0.8525, abs=1e-4),
    }
    assert call("analyze", "example:motif-pp")["motifs"]["AC"] == {
        "count": 0,
        "species": None,
        "reactivity": None,
        "share": None,
    }
    assert (
        call("analyze", "niche:12,0.15", "--seed", 1)
        == call("analyze", "niche:12,0.15", "--seed", 1)
        != call("analyze", "niche:12,0.15")
    )


def test_ensemble_reproduces_the_papers_figures():
    found = call("ensemble", "example:paper", "--draws", 10_000)
    top = found["motifs"]["AC"]["top"][0]
    assert (found["draws"], found["sampler"], found["effective_draws"]) == (10_000, "rejection", 10_000)
    assert top["species"] == ["3", "8", "12"]
    assert top["frequency"] == pytest.approx(0.538, abs=0.02)
    assert found["motifs"]["AC"]["median_share"] > 0.85
    assert found["motifs"]["AC"]["correlation"] == pytest.approx(0.3786, abs=0.035)
    assert found["motifs"]["AC"]["participation"]["8"] >= top["frequency"]


def test_the_result_does_not_depend_on_the_number_of_workers():
    words = "ensemble", "niche:20,0.12", "--draws", 200, "--sampler", "chain"
    assert call(*words, "--workers", 2) == call(*words)


@pytest.mark.parametrize("name", [name for name, one in EXAMPLES.items() if one.group == PRESET_GROUP])
@pytest.mark.parametrize("method", [[], ["--method", "likelihood"]], ids=["default", "likelihood"])
def test_every_preset_runs_through_and_past_its_crossing(name, method):
    found = call("transect", f"example:{name}", "--points", 3, "--samples", 20_000, *method)
    first, last = found["points"][0], found["points"][-1]
    assert found["method"] == (method[1] if method else "closed-form")
    assert set(found["crossing"]["parameters"]) == set(first["parameters"])
    assert found["crossing"]["kind"]
    assert first["analytic"] < 0
    assert first["reconstructed"] is not None
    assert last["analytic"] is None or last["analytic"] > 0


def test_reconstruct(files):
    found = call("reconstruct", "counts.csv", "--web", "lake.csv", "--columns", "Pike,Roach,Diatoms")
    assert found["variables"] == ["Pike", "Roach", "Diatoms"]
    assert found["jacobian"][0][2] == 0 != found["jacobian"][0][1]
    low, high = found["intervals"]["leading_eigenvalue"]
    assert low < found["leading_eigenvalue"]["re"] < high
    assert 285 < found["rows_read"] <= 300


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("analyze missing.csv", "Check the path"),
        ("analyze example:nothing", "Choose from bering, paper"),
        ("analyze niche:many", "niche:15,0.15"),
        ("analyze example:paper --set phi", "NAME=VALUE"),
        ("analyze example:paper --set zeta=1", "zeta"),
        ("analyze example:paper --set phi=nan", "finite"),
        ("analyze example:paper --seed -1", "seed"),
        ("ensemble example:paper --draws 0", "draws"),
        ("ensemble niche:60,0.15 --sampler rejection", "chain"),
        ("transect niche:15,0.3 --method closed-form", "likelihood"),
        ("transect example:paper --path phi=1", "path"),
        ("reconstruct counts.csv --columns Wolf", "Pike"),
        ("reconstruct counts.csv --method closed-form", "noise"),
        ("reconstruct counts.csv --web example:savanna", "No species of the web"),
    ],
)
def test_bad_input_exits_2_with_one_message(files, command, words):
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (
        2,
        "",
        1,
    )
    assert words in result.stderr


def test_a_taken_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = subprocess.run(
            [sys.executable, "app.py", "--port", str(taken.getsockname()[1])],
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=60,
        )
    assert done.returncode == 2
    assert "is in use" in done.stderr
    assert "--port" in done.stderr


def test_the_api_loads_neither_the_page_nor_dask():
    code = (
        "import sys, motifdash; motifdash.analyze('example:paper'); "
        "print({'dash', 'flask', 'distributed'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


def test_the_api_takes_graphs_arrays_and_tables(files):
    graph = nx.DiGraph([("Algae", "Snail"), ("Snail", "Roach")])
    found = motifdash.analyze(graph, parameters={"alpha": 1, "gamma": 0.7})
    assert found.jacobian[1, 0] == pytest.approx(0.7)
    assert found.motifs.loc["TC", "count"] == 1
    table = pd.DataFrame(found.jacobian, found.species, found.species)
    assert (
        motifdash.analyze(table[found.species[::-1]]).reactivity
        == motifdash.analyze(found.jacobian).reactivity
        == found.reactivity
    )
    frame = pd.read_csv("counts.csv").iloc[:, :3]
    from_file = motifdash.reconstruct("counts.csv", columns=list(frame.columns[1:]))
    for given in (frame, frame.set_index("day"), frame.set_index("day").rename_axis(None)):
        assert motifdash.reconstruct(given).jacobian == pytest.approx(from_file.jacobian, abs=1e-6)
    with pytest.raises(motifdash.MotifdashError, match="DiGraph"):
        motifdash.analyze(graph.to_undirected())


def test_the_examples_in_the_docs_run_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "".join(path.read_text("utf-8") for path in MANUAL)
    programs = re.findall(r"```python\n(.*?)```", text, re.S)
    commands = re.findall(r"^motifdash (?!serve)([a-z]+ \S+[:.]\S+.*)$", text, re.M)
    assert len(programs) == 5
    assert len(commands) == 10
    for name, content in re.findall(r"```csv (\S+)\n(.*?)```", text, re.S):
        Path(name).write_text(content)
    for program in programs:
        exec(program, {})
    for command in commands:
        result = CliRunner().invoke(main, shlex.split(command, comments=True), catch_exceptions=False)
        assert result.exit_code == 0, command
        assert result.stdout
    assert "Roach" in Path("press.html").read_text("utf-8")
    assert "We modelled fishing Walleye pollock 20% more" in Path("pollock/report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R, with reticulate and ggplot2")
def test_the_examples_for_r_run(tmp_path):
    blocks = re.findall(r"```r\n(.*?)```", (ROOT / "docs" / "r.md").read_text("utf-8"), re.S)
    checks = """
    stopifnot(response$median[response$species == "Pike"] < 0)
    stopifnot(response$median[response$species == "Roach"] > 0)
    for (table in motifdash$ensemble(diet, species = model, draws = 20)$tables) write.csv(table, "any.csv")
    """
    (tmp_path / "example.R").write_text("\n".join([*blocks, checks]), "utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable, "PATH": path}
    done = subprocess.run(
        ["Rscript", "example.R"], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    assert "Fishing Pike 20% more" in done.stdout
    assert (tmp_path / "press.png").read_bytes().startswith(b"\x89PNG")


def test_the_manual_has_the_pages_glossary_and_no_broken_link():
    assert (ROOT / "docs" / "glossary.md").read_text("utf-8") == glossary(), "run make docs"
    for page in MANUAL:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]


def test_the_keys_of_a_sized_press_the_ranking_and_the_finding():
    bay = "example:measured-bay", "--draws", 10
    pressed = call("press", *bay, "--target", "Herring", "--lower", 1, "--times", "2,10")
    assert (pressed["settled"], pressed["course"]["times"]) == (1, [2, 10])
    assert pressed["course"]["response"]["Herring"] == [{"median": -1, "low": -1, "high": -1}] * 2
    assert pressed["response"]["Herring"]["collapse"] == 1
    assert pressed["response"]["Seal"]["half_time"] > 10 * pressed["response"]["Copepods"]["half_time"]
    cod = call("species", *bay)["species"]["Cod"]
    assert set(cod) == {"trophic_level", "biomass", "amplifying", "influence", "exposure", "recovery_time"}
    assert cod["biomass"] == 3.5
    assert cod["exposure"]["low"] < cod["exposure"]["median"] < cod["exposure"]["high"]
    found = call("ensemble", "example:paper", "--draws", 100)
    assert 2 < found["peak"]["size"]["median"] < 4
    assert found["rests_on"] == []
    assert found["assumptions"]["rates"] == "generic"
    assert found["motifs"]["AC"]["amplifying"]["8"] == found["motifs"]["AC"]["participation"]["8"]


def test_press_compare_and_null():
    pressed = call("press", "example:measured-bay", "--target", "Herring", "--draws", 300)
    assert set(pressed["response"]["Copepods"]) >= {"median", "low", "high", "sign_agreement"}
    assert pressed["response"]["Copepods"]["median"] > 0 > pressed["response"]["Cod"]["median"]
    assert pressed["measure_next"]
    compared = call("compare", "example:motif-pp", "example:motif-tc", "--draws", 300)
    assert (compared["added"], compared["removed"]) == (["C"], [])
    assert compared["participation"]
    for key in ("reactivity", "leading_eigenvalue"):
        assert {"before", "after", "probability_higher"} <= set(compared[key])
    null = call("ensemble", "example:paper", "--draws", 100, "--null", 19)["null"]
    assert "reactivity" in null
    assert "AC" in json.dumps(null)


@pytest.mark.parametrize("name", [x for x in motifdash.__all__ if x[0].islower()])
def test_each_docstring_has_an_example_that_runs(name):
    (example,) = doctest.DocTestFinder().find(getattr(motifdash, name), globs={})
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted
    assert not outcome.failed


def test_results_show_themselves_and_draw_the_pages_figures(files):
    bay = "example:measured-bay"
    for result in (
        motifdash.analyze(bay),
        motifdash.ensemble(bay, draws=50, null=19),
        motifdash.transect(bay, samples=2000, points=3),
        motifdash.press(bay, "Cod", draws=50),
        motifdash.compare(bay, bay, draws=50),
        motifdash.reconstruct("counts.csv", columns=["Pike", "Roach"]),
    ):
        assert "<table" in result._repr_html_()
        assert result.verdict in repr(result)
        assert len(result.verdict.split()) <= 40
        assert len(re.findall(r"[.!?](?: [A-Z“]|$)", result.verdict)) <= 2
        assert result.figures
        assert all(result.figure(name).data for name in result.figures)
        assert pickle.loads(pickle.dumps(result)).figure().to_json() == result.figure().to_json()

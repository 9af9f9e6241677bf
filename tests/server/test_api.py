"""The API as people call it from a notebook, from R and from a shell."""

import inspect
import io
import os
import subprocess
import sys
import warnings

import click
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import motifdash
from motifdash import MotifdashError, MotifdashWarning
from motifdash.cli import main
from tests.support import CASES, PAPER_STATE, ROOT

CHAIN = [("Algae", "Snail"), ("Snail", "Roach")]
LINKS = "predator,prey\nSnail,Algae\nRoach,Snail\n"
ADJACENCY = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
BAY = "example:measured-bay"


@pytest.fixture(scope="module")
def counts():
    """Two species whose logarithms relax at 0.3 and 0.8 for each step."""
    rng = np.random.default_rng(3)
    logs = np.zeros((600, 2))
    for row in range(1, len(logs)):
        logs[row] = np.exp([-0.3, -0.8]) * logs[row - 1] + rng.normal(0, 0.1, 2)
    return 50 * np.exp(logs)


@pytest.mark.parametrize(
    "source",
    [
        CHAIN,
        [list(pair) for pair in CHAIN],
        np.array(CHAIN),
        nx.DiGraph(CHAIN).edges,
        nx.DiGraph(CHAIN).edges(data=True),
        {"predator": ["Snail", "Roach"], "prey": ["Algae", "Snail"]},
        io.StringIO(LINKS),
        io.BytesIO(LINKS.encode("utf-16")),
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_way_of_giving_links_is_the_same_web(source):
    assert sorted(motifdash.read_web(source).edges) == CHAIN


def test_pairs_say_which_way_they_were_read():
    assert "(prey, predator)" in motifdash.read_web(CHAIN).graph["notes"][0]
    assert sorted(motifdash.read_web([(0, 1), (1, 2)]).edges) == [("0", "1"), ("1", "2")]


def test_integer_nodes_and_doubles_from_r():
    chain = nx.DiGraph([(0, 1), (1, 2)])
    as_python = motifdash.press(chain, 2, watch=0, draws=20, seed=3)
    as_r = motifdash.press(chain, [2.0], watch=0.0, draws=20.0, seed=3.0, workers=1.0, norm=None)
    assert as_python.targets == ["2"]
    pd.testing.assert_frame_equal(as_python.response, as_r.response)
    assert len(motifdash.niche_web(12.0, 0.15, seed=np.int64(2))) == 12


def test_a_nested_list_is_a_jacobian():
    found = motifdash.analyze([[-1, 4], [0, -2]])
    assert found.leading_eigenvalue == -1
    assert found.reactivity == pytest.approx((-3 + 17**0.5) / 2)
    assert found.tables["jacobian"].to_dict("list") == {"effect_on": ["1", "2"], "1": [-1, 0], "2": [4, -2]}


def test_a_matrix_that_looks_like_a_web_is_a_warning_and_kind_settles_it():
    with pytest.warns(MotifdashWarning, match="looks like a food web"):
        as_released = motifdash.analyze(ADJACENCY)
    assert (as_released.jacobian == ADJACENCY).all()
    assert repr(as_released).startswith("Warning: The matrix was taken for a Jacobian")
    assert motifdash.analyze(ADJACENCY, kind="jacobian").warnings == []
    as_web = motifdash.analyze(ADJACENCY, kind="web", parameters=PAPER_STATE)
    assert as_web.motifs.loc["TC", "count"] == 1
    assert as_web.jacobian[0, 0] < 0


def test_options_that_a_jacobian_ignores_are_named():
    with pytest.warns(MotifdashWarning, match="ignores parameters and seed"):
        motifdash.analyze(-np.eye(2), parameters={"phi": 0.5}, seed=2)


def test_a_guess_is_a_python_warning_at_the_callers_line():
    with pytest.warns(MotifdashWarning) as raised:
        motifdash.read_web(CASES / "budgets" / "chain_with_guess")
    assert raised[0].filename == __file__


def test_a_frame_is_a_table_and_its_labels_are_no_observation(counts):
    from_frame = motifdash.reconstruct(pd.DataFrame(counts))
    assert from_frame.rows_read == 600
    assert np.diag(from_frame.jacobian) == pytest.approx([-0.3, -0.8], abs=0.12)
    for same in (counts, counts.tolist()):
        assert motifdash.reconstruct(same).jacobian == pytest.approx(from_frame.jacobian)


def test_an_index_of_dates_is_the_clock(counts):
    weekly = pd.Series(counts[:, 0], pd.date_range("2001-01-01", periods=600, freq="7D"), name="Vole")
    found = motifdash.reconstruct(weekly)
    assert (found.variables, found.time_unit) == (["Vole"], "day")
    assert found.jacobian[0, 0] == pytest.approx(-0.3 / 7, rel=0.3)


def test_columns_by_number_and_one_name_for_a_list(counts):
    frame = pd.DataFrame({"year": range(60), "Vole": counts[:60, 0], "Owl": counts[:60, 1]})
    assert motifdash.reconstruct(frame, time=1, columns=3.0).variables == ["Owl"]
    assert motifdash.reconstruct(io.StringIO(frame.to_csv(index=False)), columns="Vole").variables == ["Vole"]
    with pytest.raises(MotifdashError, match="Count from 1 to 3"):
        motifdash.reconstruct(frame, time=0)


def test_parameters_by_species_go_in_and_come_out():
    found = motifdash.analyze(CHAIN, parameters=PAPER_STATE | {"mu": {"Roach": 1.25}})
    assert found.parameters.loc["Roach", "mu"] == 1.25
    assert found.parameters.loc["Algae", "phi"] == 0.5
    assert np.isnan(found.parameters.loc["Roach", "phi"])
    again = motifdash.analyze(CHAIN, parameters=found.parameters, seed=9)
    assert again.jacobian == pytest.approx(found.jacobian)


def test_each_draws_parameters_give_that_draws_reactivity():
    found = motifdash.ensemble(CHAIN, draws=5)
    fourth = found.parameters.query("draw == 3").drop(columns="draw")
    assert motifdash.analyze(CHAIN, parameters=fourth).reactivity == pytest.approx(found.reactivity[3], 1e-5)


def test_a_measured_graph_survives_renaming_and_networkxs_writer(tmp_path):
    def rates_of(source, **options):
        return motifdash.analyze(motifdash.open_model(source, **options).sample(2)).rates

    bering = motifdash.read_web("example:bering")
    rates = rates_of("example:bering")
    shouted = rates_of(nx.relabel_nodes(bering, str.upper))
    assert shouted["sigma"].to_numpy() == pytest.approx(rates["sigma"].to_numpy())
    (pollock,) = (name for name in bering if "pollock" in name.lower())
    assert bering.has_edge(pollock, pollock)
    assert bering.in_degree(pollock, weight="weight") == pytest.approx(1, abs=1e-3)
    for graph in (bering, bering.copy()):
        nx.write_graphml(graph, tmp_path / "bering.graphml")
    for source in (tmp_path / "bering.graphml", nx.read_graphml(tmp_path / "bering.graphml")):
        again = rates_of(source, rates="measured").loc[rates.index]
        assert again["sigma"].to_numpy() == pytest.approx(rates["sigma"].to_numpy())
    assert isinstance(bering.graph["notes"], list)


def test_progress_true_prints_it(capsys):
    motifdash.ensemble(CHAIN, draws=10, progress=True)
    assert capsys.readouterr().err.endswith("100%\n")


def test_dir_lists_the_functions():
    assert {"analyze", "press", "species", "MotifdashWarning"} <= set(dir(motifdash))


def test_a_misspelt_or_missing_argument_is_named():
    with pytest.raises(MotifdashError, match="Did you mean draws"):
        motifdash.ensemble(CHAIN, draw=10)
    with pytest.raises(TypeError, match="after"):
        motifdash.compare(CHAIN)
    with pytest.raises(MotifdashError, match=r"The argument draws cannot be 2\.5\. Give a whole number"):
        motifdash.ensemble(CHAIN, draws=2.5)


SMALL_CALLS = {
    "read_web": {"source": CHAIN},
    "niche_web": {"species": 5, "connectance": 0.2},
    "analyze": {"source": CHAIN},
    "ensemble": {"source": CHAIN, "draws": 3},
    "press": {"source": CHAIN, "target": "Roach", "draws": 3},
    "species": {"source": CHAIN, "draws": 3},
    "compare": {"before": CHAIN, "after": CHAIN, "draws": 3},
    "transect": {"source": CHAIN, "points": 2, "samples": 100, "method": "regression"},
    "reconstruct": {"series": {"year": range(12), "Vole": [5, 7, 6, 9, 4, 6, 8, 5, 7, 9, 6, 5]}},
}
ATOMS = st.sampled_from(
    [True, False, 0, 1, -1, 0.5, -2.5, float("nan"), 1j, "", "phi", "Roach", b"x", object()]
)
ODD_VALUES = st.one_of(
    ATOMS,
    st.lists(ATOMS, max_size=3),
    st.lists(st.lists(ATOMS, max_size=3), max_size=3),
    st.dictionaries(st.sampled_from(["phi", "Roach", 1]), ATOMS | st.lists(ATOMS, max_size=2), max_size=2),
    st.sampled_from(
        [np.zeros((2, 0)), np.ones((2, 2, 2)), pd.DataFrame(), pd.Series([1.0]), nx.DiGraph(), {1, 2}]
    ),
)


@pytest.mark.parametrize("function", SMALL_CALLS)
@given(data=st.data())
def test_any_value_works_or_is_refused_in_our_own_words(function, data):
    call = getattr(motifdash, function)
    names = set(inspect.signature(call).parameters) - {"out"}
    name = data.draw(st.sampled_from(sorted(names)))
    with pytest.raises(MotifdashError, match=f"The argument {name} cannot be"):
        call(**SMALL_CALLS[function] | {name: object()})
    try:
        call(**SMALL_CALLS[function] | {name: data.draw(ODD_VALUES)})
    except MotifdashError as refusal:
        assert str(refusal).endswith((".", "?"))


@pytest.mark.parametrize(
    ("command", "table", "header", "method"),
    [
        (
            f"analyze {BAY}",
            "rates",
            "species,biomass,trophic_level,catch,alpha",
            "generalized food-web model",
        ),
        (f"ensemble {BAY} --draws 20", "parameters", "draw,species,phi,gamma,psi,mu", "20 stable draws"),
        (f"species {BAY} --draws 20", "species", "species,trophic_level,biomass", "1% lower"),
        (
            f"press {BAY} --target Cod --lower 0.5 --draws 9",
            "response",
            "species,median",
            "holding Cod 50% lower",
        ),
        (
            f"compare {BAY} {BAY} --draws 20",
            "participation",
            "species,before,after,change",
            "matched species",
        ),
        ("transect example:motif-pp --points 2 --samples 500", "points", "", "500 samples"),
        ("reconstruct example:lynx-hare", "effects", "of,on,effect,low,high", "state-space model"),
    ],
)
def test_out_writes_flat_tables_and_the_report(tmp_path, command, table, header, method):
    done = CliRunner().invoke(
        main, [*command.split(), "--out", str(tmp_path / "new")], catch_exceptions=False
    )
    assert done.exit_code == 0
    assert ",".join(pd.read_csv(tmp_path / "new" / f"{table}.csv").columns).startswith(header)
    assert not any("['" in path.read_text("utf-8") for path in (tmp_path / "new").glob("*.csv"))
    assert method in (tmp_path / "new" / "report.html").read_text("utf-8").split("<body>")[-1]


def test_the_written_table_holds_the_results_values(tmp_path):
    found = motifdash.press(BAY, "Cod", draws=9, out=tmp_path)
    written = pd.read_csv(tmp_path / "response.csv", index_col="species")
    assert written["median"].to_dict() == pytest.approx(found.response["median"].to_dict())


def test_every_option_has_help():
    options = [x for command in main.commands.values() for x in command.params if isinstance(x, click.Option)]
    assert [option.name for option in options if not option.help] == []


def test_the_command_line_prints_a_warning_once():
    with warnings.catch_warnings(action="error"):
        done = CliRunner().invoke(main, ["analyze", str(CASES / "budgets" / "chain_with_guess")])
    assert done.exit_code == 0
    assert done.stdout.startswith("Warning: ")


def test_a_windows_pipe_gets_greek_letters_in_utf8():
    done = subprocess.run(
        [sys.executable, "-m", "motifdash", "analyze", "example:paper", "--set", "psi=9"],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        cwd=ROOT,
        capture_output=True,
    )
    assert "(ψ) cannot be 9" in done.stderr.decode()


def test_inspect_loads_no_library_that_it_does_not_need():
    code = (
        "import sys; from motifdash.cli import main; main(['inspect', 'example:bering'], "
        "standalone_mode=False);"
        "print({'numba', 'networkx', 'scipy.optimize', 'plotly'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).endswith("set()\n")


@pytest.mark.parametrize("function", ["analyze", "ensemble", "species", "press", "compare", "transect"])
def test_a_notebook_is_shown_the_shared_options_by_name(function):
    shown = inspect.signature(getattr(motifdash, function)).parameters
    assert {"parameters", "seed", "weights", "norm", "flip", "species", "rates"} <= set(shown)


def test_stable_draws_are_not_compared_with_unstable_ones():
    hopeless = motifdash.read_web("example:paper")
    found = motifdash.compare("example:motif-pp", hopeless, draws=20, parameters={"phi": 1.3})
    assert "Before: 20 stable draws." in found.summary
    assert found.summary.startswith("Stable draws of both webs are needed")

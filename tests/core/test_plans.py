"""Fleets, life stages, starvation and plans, against Rpath and against plain integrations."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import motifdash
from motifdash.errors import InvalidInput
from tests.core.test_presses import BAY, STOCK, fished_bay, staged_bay
from tests.support import CASES, DATA, ECOSIM, MEASURED, PAPER_STATE, needs_data

HEADER = "kind,target,amount,from,until,plan\n"


def plan(rows, header=HEADER):
    return io.BytesIO((header + rows).encode())


def beside_rpath(runs, source):
    """Return Rpath's runs for the living groups, with our changes and catches in columns of their own."""
    model = motifdash.open_model(DATA / "native" / source, parameters=ECOSIM)
    living = model.system.web.named(np.flatnonzero(model.system.space.rates.living))
    rpath = pd.read_csv(MEASURED / "reference" / runs)
    rpath = rpath[rpath["group"].isin(living)]
    parts = []
    for _, run in rpath.groupby(["kind", "target", "amount", "until"], dropna=False):
        change = run[["kind", "target", "amount", "until"]].head(1)
        found = motifdash.press(model, plan=change, times=[10, 120], draws=2)
        ours = found.course.pivot_table("median", "species", "time").add_prefix("ours_")
        ours["caught"] = found.catch_course.query("time == 120").set_index("species")["median"]
        parts.append(run.join(ours, on="group"))
    return pd.concat(parts).rename(columns=lambda name: name.removesuffix(".0"))


@needs_data
def test_fleets_closures_and_catches_equal_rpaths():
    runs = beside_rpath("anchovy_ecosim_fleets.csv", "anchovy_bay.rda")
    assert runs["until"].notna().any()
    for year in (10, 120):
        assert runs[f"ours_{year}"].to_numpy() == pytest.approx(runs[f"year_{year}"], abs=0.01)
    fished = runs.dropna(subset="catch_120")
    assert fished["caught"].to_numpy() == pytest.approx(fished["catch_120"], abs=0.01)


@needs_data
def test_life_stages_move_as_rpaths_do():
    runs = beside_rpath("reco_ecosim_stages.csv", "reco.rda")
    for year, error in ((10, 0.34), (120, 0.58)):
        ours, theirs = (np.log1p(runs[f"{who}_{year}"].clip(-0.999)) for who in ("ours", "year"))
        large = theirs.abs() > np.log(1.05)
        assert (np.sign(ours) == np.sign(theirs))[large].all()
        assert np.linalg.norm(ours - theirs) < error * np.linalg.norm(theirs)


@needs_data
def test_life_stages_and_fishing_enter_the_jacobian():
    reco = motifdash.analyze(DATA / "native" / "reco.rda", parameters=ECOSIM)
    assert (reco.leading_eigenvalue.real, reco.reactivity) == pytest.approx(
        (-0.015792364, 1.5098206), rel=1e-6
    )
    bering = motifdash.analyze("example:bering", parameters=PAPER_STATE)
    cod = bering.species.index("Pacific cod")
    assert bering.jacobian[cod, cod] == pytest.approx(-0.2147015)


@needs_data
@pytest.mark.filterwarnings("ignore::motifdash.MotifdashWarning")
def test_the_young_go_with_their_parents_and_discards_with_their_fishery():
    parents = ["striped bass 2-5", "striped bass 6+"]
    bass = motifdash.press(DATA / "native" / "nwacs_2ages", parents, lower=1, draws=10)
    assert (bass.by_draw["striped bass 0"] == -1).all()
    assert "Life stages are approximated" in bass.summary
    closed = motifdash.press(DATA / "native" / "egoa.eiixml", catch=-1, parameters=ECOSIM, draws=2)
    (discards,) = closed.response.filter(regex="(?i)discard", axis=0)["median"]
    assert discards < -0.9
    assert closed.total_catch["median"] == -1


def test_stages_from_a_species_table_follow_each_other():
    apart, linked = (motifdash.analyze(web, parameters=ECOSIM) for web in (fished_bay(), staged_bay()))
    young, old = (apart.species.index(name) for name in ("Herring", "Cod"))
    expected = np.zeros_like(apart.jacobian)
    for stage, before in ((young, old), (old, young)):
        rate = staged_bay().nodes[apart.species[stage]]["pb"] / 2
        expected[stage, [before, stage]] = rate, -rate
    assert linked.jacobian - apart.jacobian == pytest.approx(expected)
    assert (motifdash.press(staged_bay(), "Cod", lower=1, draws=5).by_draw["Herring"] == -1).all()


def test_names_that_look_like_stages_are_doubted_if_nothing_links_them():
    web = nx.DiGraph([("Algae", "Cod juvenile"), ("Algae", "Cod adult")])
    with pytest.warns(motifdash.MotifdashWarning, match="Cod"):
        motifdash.analyze(web)


@pytest.mark.parametrize(
    ("source", "lost", "starved"),
    [
        (CASES / "presses" / "starving_chain.csv", "Thistle", ["Aphid", "Ladybird"]),
        ("example:southern-ocean", "Krill", ["Blue whale"]),
        ("example:bering", "Primary production", ["Copepods", "Benthic microbes", "Benthic detritus"]),
    ],
)
def test_a_consumer_without_food_is_lost_in_every_draw_and_its_course_agrees(source, lost, starved):
    found = motifdash.press(source, lost, lower=1, draws=10, times=[3000])
    assert (found.by_draw[starved] == -1).all(axis=None)
    assert (found.course.query("species in @starved")["high"] < -0.99).all()


def test_a_fall_in_production_for_a_while_by_hand():
    found = motifdash.press(
        STOCK, plan=plan("production,all,-0.1,1,4"), parameters=ECOSIM | {"alpha": 2}, times=[0.5, 4, 5]
    )

    def change(time, x):
        gain = (0.9 if 1 <= time < 4 else 1) * 2 * x / (1 + x)
        return 2 * (2 * np.sqrt(x * gain) - 2 * x)

    path = solve_ivp(change, (0, 5), [1], t_eval=[0.5, 4, 5], rtol=1e-9, max_step=0.01)
    assert found.course["median"].tolist() == pytest.approx(path.y[0] - 1, abs=5e-4)
    assert found.response.loc["Kelp", "median"] == 0
    assert "for 3.0 units of time after 1" in found.summary


def test_plans_are_compared_draw_by_draw():
    rows = "catch,Herring,-0.5,,,spare\ncatch,Herring,0.5,,,fish\nproduction,all,-0.1,,,fish\n"
    both = motifdash.press(fished_bay(), plan=plan(rows), draws=20)
    alone = motifdash.press(fished_bay(), "Herring", catch=-0.5, draws=20)
    assert both.plans["spare"].by_draw.to_numpy() == pytest.approx(alone.by_draw.to_numpy())
    gap = both.plans["fish"].by_draw["Seal"] - alone.by_draw["Seal"]
    (seal,) = both.differences.query("of == 'Seal'")["median"]
    assert seal == pytest.approx(gap.median())
    assert seal < 0


def test_plans_that_part_only_later_are_compared_in_the_end_too():
    rows = "catch,Herring,-1,0,5,a while\ncatch,Herring,-1,0,,for good"
    both = motifdash.press(fished_bay(), plan=plan(rows), draws=5)
    herring = both.differences.query("of == 'Herring'")
    assert herring["time"].tolist()[0] == 5
    assert herring["median"].tolist()[0] == 0
    lasting = motifdash.press(fished_bay(), "Herring", catch=-1, draws=5).response.loc["Herring", "median"]
    assert herring["median"].tolist()[1] == pytest.approx(lasting, rel=1e-3)
    assert both.summary.startswith("In the end, “for good” against “a while” gives more Herring")


def test_half_way_is_counted_from_the_start_of_the_press():
    now, later = (
        motifdash.press(BAY, plan=plan(f"mortality,Cod,0.2,{start}"), draws=5).response["half_time"]
        for start in (0, 10)
    )
    assert later.tolist() == pytest.approx(now.tolist(), rel=0.01, nan_ok=True)


def test_a_species_that_was_removed_for_a_while_is_said_not_to_return():
    assert "to grow back from: Cod." in motifdash.press(BAY, plan=plan("lower,Cod,1,0,5"), draws=2).summary
    assert "grow back" not in motifdash.press(BAY, plan=plan("lower,Cod,0.9,0,5"), draws=2).summary


@needs_data
def test_imports_are_named_where_they_outlive_the_producers():
    staged = DATA / "native/nwacs_2ages"
    assert "Food from outside the web" in motifdash.press(staged, "phytoplankton", lower=1, draws=2).summary
    assert motifdash.read_web(staged).nodes["menhaden adult"]["stage"] == 2


@needs_data
def test_the_effort_of_one_fleet_moves_its_share_of_the_catch():
    bay = motifdash.open_model(DATA / "native" / "anchovy_bay.rda")
    fishery = bay.system.fishery
    found = motifdash.press(bay, fleet="Trawlers", catch=-1, times=[0, 1e-6], draws=2)
    taken = (fishery.landings + fishery.discards).sum(axis=1)
    total = found.catch_course.query("species == '(total)'")["median"].iloc[-1]
    assert total == pytest.approx(-taken[fishery.fleets.index("trawlers")] / taken.sum(), abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("catch,Herring,1\neffort,Seiners,1", "Row 2: There is no fleet called Seiners"),
        ("catch,Herring,1,5,2", "Row 1: It ends at 2, which is not after its start at 5"),
        ("catch,Herring,1,0,5\ncatch,all,-1,4", "Row 1 and row 2 contradict each other.*at time 4"),
        ("lower,Cod,0.5\nmortality,Cod,0.1", "contradict"),
        ("production,Cod,-0.1", "Row 1: Only a producer"),
        ("cull,Cod,0.1", "no kind of change"),
        (",Cod,0.1", "Row 1: It has no kind of change"),
        ("lower,Cod,half", "“half”, under amount, is no number"),
        ("lower,Cod,50", "impossible"),
        ("catch,Herring,-50", "Row 1: A press of -50, or -5000%, is impossible. Give a share from -1"),
        ("lower,Cod,0.5,-1", "Row 1: Times count from now"),
        ("lower,Cod,0.5,2027,2030", "looks like a date"),
        ("lower,Cod,0.5,0,2030", "2030 looks like a date"),
        ("lower,Cod,0.5,,,a\nlower,Seal,0.5", "Row 2 belongs to no plan"),
    ],
)
def test_a_bad_plan_is_refused_with_its_row(rows, words):
    with pytest.raises(InvalidInput, match=words):
        motifdash.press(fished_bay(), plan=plan(rows))


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffKind;Target;Amount;From;Until\r\nLower; cod ;0,5;0;2,5\r\n;;;;\r\n",
        "Our plan\n\ntype\tspecies\tamount (%)\tend (years)\tnote\nlower\tCod\t50\t2.5\ta cull\n",
        "until,amount,kind,target\n2.5,50%,lower,Cod\n",
    ],
)
def test_a_plan_is_read_as_people_save_it(text):
    clean, saved = (
        motifdash.press(BAY, plan=file, parameters=ECOSIM, draws=2)
        for file in (plan("lower,Cod,0.5,0,2.5"), plan(text, ""))
    )
    assert saved.summary == clean.summary
    assert saved.course.equals(clean.course)


def test_a_plan_keeps_its_rows_however_its_name_is_typed():
    rows = "lower,Cod,0.5,,,Cull +1\nlower,Seal,0.5,,,CULL +1.\nlower,Seal,0.5,,,Cull -1"
    assert list(motifdash.press(BAY, plan=plan(rows), parameters=ECOSIM, draws=2).plans) == [
        "Cull +1",
        "Cull -1",
    ]


def test_a_verdict_says_when_the_long_run_turns_it_round():
    plans = pd.DataFrame(
        {
            "plan": ["closure", "less"],
            "kind": "catch",
            "target": "Walleye pollock",
            "amount": [-1, -0.2],
            "until": [5, None],
        }
    )
    verdict = motifdash.press("example:bering", plan=plans, draws=8).verdict
    assert "less Walleye pollock" in verdict
    assert "more catch until then" in verdict
    assert "In the end it is the reverse for both" in verdict

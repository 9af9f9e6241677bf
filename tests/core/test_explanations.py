"""Why a group amplifies shocks, against values that were worked out apart from this code."""

import numpy as np
import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.models.generalized import effect_parts, jacobian
from motifdash.scenario.examples import example
from motifdash.scenario.system import System

FIXED = {"phi": 0.5, "gamma": 0.9, "psi": 0.8, "mu": 1.5}
ECOSIM = {"phi": 0.5, "gamma": 1, "psi": 0.5, "mu": 1}


def terms(result):
    return {tuple(row.species): row for row in result.terms.itertuples()}


def test_the_papers_motif_splits_into_its_terms():
    found = motifdash.explain("example:paper", ["3", "8", "12"], parameters=FIXED, draws=5)
    assert found.reactivity["median"] == pytest.approx(0.1695277, abs=1e-6)
    assert list(found.shock.values()) == pytest.approx([-0.35070, 0.80080, -0.48552], abs=1e-5)
    split = terms(found)
    assert {key: row.contribution for key, row in split.items()} == pytest.approx(
        {
            ("8", "12"): 0.298546,
            ("3", "8"): 0.047141,
            ("3", "12"): 0.005321,
            ("3",): -0.005381,
            ("8",): -0.064128,
            ("12",): -0.111971,
        },
        abs=1e-6,
    )
    assert [split[key].kind for key in [("8", "12"), ("3", "12"), ("3",)]] == [
        "feeding",
        "shared_predator",
        "self",
    ]


@pytest.mark.parametrize(
    ("group", "reactivity", "shock", "effects", "feeding", "said"),
    [
        (
            ["Benthic microbes", "Benthic detritus"],
            10.886749,
            [0.53009, 0.84794],
            [36.5, -0.070734],
            16.374344,
            [
                "more Benthic detritus speeds the growth of Benthic microbes by 36% per year",
                "food has 310 times",
            ],
        ),
        (
            ["Other pinnipeds", "Salmon outgoing"],
            0.0484305,
            [0.93747, -0.34806],
            [0.000808, -0.511994],
            0.166796,
            [
                "more Other pinnipeds slows the growth of Salmon outgoing by 0.51% per year",
                "of the predator's diet",
            ],
        ),
    ],
)
def test_berings_pairs_have_the_two_kinds_of_cause(group, reactivity, shock, effects, feeding, said):
    found = motifdash.explain("example:bering", group, parameters=ECOSIM, draws=2)
    assert found.reactivity["median"] == pytest.approx(reactivity, rel=1e-5)
    assert list(found.shock.values()) == pytest.approx(shock, abs=1e-5)
    link = terms(found)[tuple(group)]
    assert link.kind == "feeding"
    assert link.effects == pytest.approx(effects, abs=1e-6)
    assert link.contribution == pytest.approx(feeding, rel=1e-5)
    for words in said:
        assert words in found.verdict


@pytest.mark.parametrize("options", [{}, {"norm": "biomass"}, {"error": 0.3}])
def test_terms_add_up_and_each_lever_gives_what_the_changed_model_does(options):
    model = motifdash.open_model("example:bering", **options)
    draws = model.sample(30)
    found = motifdash.explain(draws)
    group = found.finding.group
    assert found.terms["contribution"].sum() == pytest.approx(group.reactivity.mean())
    assert found.levers["reactivity"].is_monotonic_increasing
    assert len(found.levers) >= 2
    for remedy in found.finding.remedies:
        lever = remedy.lever
        changed = System(
            motifdash.open_model(
                "example:bering", parameters={lever.parameter: {remedy.species: lever.value}}, **options
            ).scenario
        )
        again = type(group).of(changed.space, group.states, group.members)
        assert lever.reactivity == pytest.approx(np.median(again.reactivity))
        assert lever.reactivity < found.reactivity["median"]


def test_twice_the_microbes_at_the_same_flows_turn_over_half_as_fast():
    found = motifdash.explain("example:bering", parameters=ECOSIM, draws=1)
    best = found.levers.iloc[0]
    system = found.finding.system
    assert (best["species"], best["quantity"]) == ("Benthic microbes", "biomass")
    assert best["to"] == pytest.approx(2 * system.biomass[system.web.names.index("Benthic microbes")])
    assert best["reactivity"] == pytest.approx(found.reactivity["median"] / 2, rel=0.05)
    assert "Twice the biomass of Benthic microbes" in found.summary


def test_the_parts_of_the_effects_add_up():
    system = System(example("bering"))
    between = ~np.eye(len(system.web), dtype=bool)
    parts = sum(effect_parts(system.space, system.values).values())
    assert parts[between] == pytest.approx(jacobian(system.space, system.values)[between])


def test_a_group_that_damps_is_not_blamed():
    found = motifdash.explain("example:paper", ["4", "15"], parameters=FIXED, draws=1)
    assert found.reactivity["median"] < 0
    assert "fade" in found.verdict
    assert found.levers.empty


def test_all_species_hold_all_the_reactivity():
    found = motifdash.explain("example:paper", [str(i) for i in range(1, 16)], draws=20)
    assert found.share["low"] == pytest.approx(1, abs=1e-4)
    assert len(found.figure("group").data[-1].x) == 5


def test_a_wrong_pick_is_named():
    with pytest.raises(InvalidInput, match="Cod"):
        motifdash.explain("example:measured-bay", "Codd")
    with pytest.raises(InvalidInput, match="set aside Cod"):
        motifdash.explain("example:measured-bay", "Cod", set_aside="Cod", draws=5)


def test_a_pinned_turnover_is_not_explained_by_the_biomass_that_was_measured():
    pair = ["Benthic microbes", "Benthic detritus"]
    halved = {"alpha": {"Benthic microbes": 18.25}}
    verdict = motifdash.explain("example:bering", pair, draws=8, parameters=halved).verdict
    assert "biomass" not in verdict
    assert "36 times as fast" in verdict

"""Whether a survey would warn, and what it would read of a group."""

from dataclasses import replace

import numpy as np
import pytest

import motifdash
from motifdash.analyses.reconstruction.sources import open_series
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.errors import InvalidInput
from motifdash.formats.series.layout import Layout
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.selection import ModelOptions
from tests.steady_series import KINDS, steady_series

FIXED = {"phi": 0.5, "gamma": 0.9, "psi": 0.8, "mu": 1.5}
ECOSIM = {"phi": 0.5, "gamma": 1, "psi": 0.5, "mu": 1}


def p_variance(series):
    free = np.ones((len(series.names),) * 2, bool)
    return WarningStudy.asked(series, free, ModelOptions(), 0.4, 0).p_variance()


@pytest.fixture(scope="module")
def bay():
    return motifdash.survey("example:measured-bay")


def test_the_power_is_that_of_an_independent_prototype(bay):
    assert bay.counted == ["Phytoplankton", "Copepods", "Worms"]
    assert bay.every == pytest.approx(1 / 12)
    assert bay.power == pytest.approx(0.49, abs=0.09)  # two samples of 240 runs
    assert bay.false_alarms < 0.075
    assert bay.by_visits["power"].iloc[0] < bay.power < bay.by_visits["power"].iloc[-1]
    assert f"every month for 10 years would warn of {bay.power:.0%}" in bay.verdict
    assert "assumed" in bay.caveats[0]


def test_the_planner_predicts_how_often_a_users_own_test_warns(bay):
    def warns(number):
        file, columns, drivers = open_series(
            bay.example(number), {"columns": None, "drivers": None}, Layout()
        )
        return p_variance(file.prepared(columns, drivers, None, "half-minimum", causal=True)) <= 0.05

    assert np.mean([warns(number) for number in range(bay.draws)]) == pytest.approx(bay.power, abs=0.04)


def test_reconstruct_gives_that_test_and_says_what_it_covers(bay):
    counts = bay.example(next(n for n in range(20) if p_variance(prepare(bay.finding.example(n))) < 0.005))
    found = motifdash.reconstruct(counts[counts["species"] == "Phytoplankton"], early_warning=True)
    windows = found.early_warning["windows"]
    assert {"variance", "autocorrelation"} <= set(windows)
    assert found.early_warning["warns"] == ("Early warning: the" in found.verdict)
    assert found.verdict.startswith("For Phytoplankton alone")
    assert windows["autocorrelation"].between(-1, 1).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_steady_community_seldom_raises_an_alarm(kind):
    alarms = [p_variance(prepare(steady_series(kind, seed), causal=True)) <= 0.05 for seed in range(100)]
    assert np.mean(alarms) <= 0.1  # the benchmark has the runs to hold it to 7.5%


def test_only_a_rise_warns():
    noise = np.random.default_rng(0).standard_normal((120, 2)) * np.linspace(0.1, 0.4, 120)[:, None]
    series = steady_series("plain", 0)
    rising, falling = (prepare(replace(series, values=np.exp(x))) for x in (noise, noise[::-1]))
    assert p_variance(rising) < 0.01
    assert p_variance(falling) > 0.9


def test_a_survey_of_the_group_alone_misreads_it_and_a_few_neighbours_mend_that():
    paper = motifdash.survey(
        "example:paper", count=["3", "8", "12"], parameters=FIXED, draws=2, visits=20
    ).group
    assert [paper["reactivity"], paper["as_surveyed"]] == pytest.approx([0.16953, 0.16091], abs=1e-5)
    bering = motifdash.survey("example:bering", parameters=ECOSIM, draws=2, visits=20).group
    assert [bering["reactivity"], bering["as_surveyed"]] == pytest.approx([10.88675, 3.52485], abs=1e-5)
    assert [x["species"] for x in bering["add"]] == [
        "Benthic amphipods",
        "Polychaetes",
        "Misc. crustacean",
        "Bivalves",
    ]
    assert bering["add"][-1]["as_surveyed"] == pytest.approx(10.77374, abs=1e-5)


def test_a_survey_that_is_all_error_could_not_tell():
    found = motifdash.survey("example:measured-bay", count="Seal", counting_error=3, visits=30, draws=60)
    assert "could not tell" in found.verdict


@pytest.mark.parametrize(
    ("options", "said"),
    [({"every": 0}, "0 apart"), ({"visits": 5}, "in 5 visits"), ({"counting_error": 20}, "0.2 is about 20%")],
)
def test_a_bad_design_is_refused(options, said):
    with pytest.raises(InvalidInput, match=said):
        motifdash.survey("example:paper", **options)


def test_a_chance_has_wilsons_limits_which_stay_open_at_nothing():
    found = motifdash.survey("example:measured-bay", count="Seal", counting_error=3, visits=20, draws=5)
    assert (found.power, found.draws) == (0.2, 5)
    assert "put the chance at 4% to 62%" in str(found.account)
    assert found.finding.limits_of(0) == pytest.approx((0, 0.434), abs=0.001)

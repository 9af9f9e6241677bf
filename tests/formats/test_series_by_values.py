"""A column's role follows from its values, with its name as a hint."""

import numpy as np
import pandas as pd
import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.formats.series.reader import read_series

YEARS = np.arange(1990, 2014)
RNG = np.random.default_rng(3)
VOLE, WEASEL, THIRD = (100 * np.exp(0.4 * RNG.standard_normal((3, 24)))).round(1)
FROST = (3 * RNG.standard_normal(24)).round(1)
WIDE = pd.DataFrame({"year": YEARS, "Vole": VOLE, "Weasel": WEASEL})
LONG = WIDE.melt("year", var_name="species", value_name="count")


def opened(frame):
    return read_series(frame.to_csv(index=False).encode())


def ready(frame):
    return opened(frame).prepared(None, None, None, "half-minimum")


@pytest.mark.parametrize(
    "name",
    ["Harvest mouse", "Long-tailed tit", "Snow goose", "Fishing cat", "Lake trout", "T. castaneum", "T", "DD",
     "Medium ground finch", "Log perch", "Mayfly 2"],
)  # fmt: skip
def test_an_organism_is_a_species_whatever_words_its_name_holds(name):
    series = ready(WIDE.assign(**{name: THIRD}))
    assert series.names == ("Vole", "Weasel", name)
    assert series.values[:, 2] == pytest.approx(np.log(THIRD))


@pytest.mark.parametrize(
    ("name", "values", "doubted"),
    [
        ("maxT_degC", FROST, False),
        ("air (°C)", THIRD / 10, False),
        ("Wind speed", THIRD / 10, False),
        ("Snow depth (cm)", THIRD, False),
        ("surf.t", THIRD / 10, True),
        ("anomaly", FROST, True),
    ],
)
def test_a_condition_is_a_driver_and_leaves_the_counts_on_the_log_scale(name, values, doubted):
    series = ready(WIDE.assign(**{name: values}))
    assert (series.names, series.drivers, series.scale) == (("Vole", "Weasel"), (name,), "log")
    assert any(f"Took {name} for a driver" in warning for warning in series.warnings) == doubted


@pytest.mark.parametrize(
    "sites", [("Marsh 1", "Marsh 2"), ("T", "C"), ("ND", "SD"), ("May 1", "May 2"), ("Max", "Min")]
)
def test_a_site_may_have_any_name(sites):
    both = pd.concat([WIDE.assign(site=site) for site in sites])[["site", *WIDE]]
    file = opened(both)
    assert (file.rows_read, tuple(file.sites)) == (48, sites)
    assert file.select().values[:, 0].tolist() == VOLE.tolist()


@pytest.mark.parametrize("names", [("DD", "PP"), ("Gammarus 1", "Gammarus 2")])
def test_a_species_may_have_any_code(names):
    coded = LONG.replace(dict(zip(["Vole", "Weasel"], names, strict=True)))[["species", "year", "count"]]
    assert ready(coded).names == names
    assert len(ready(coded).times) == 24


@pytest.mark.parametrize(
    ("time", "unit", "step"),
    [
        ({"winter": [f"{y}/{(y + 1) % 100:02}" for y in YEARS]}, "year", 1),
        ({"season": [f"{y}-{y + 1}" for y in YEARS]}, "year", 1),
        ({"year": [f"{y % 100:02}" for y in YEARS]}, "year", 1),
        ({"when": [f"{1990 + i // 4}Q{i % 4 + 1}" for i in range(24)]}, "quarter", 1),
        ({"when": [f"2001-W{i + 1:02}" for i in range(24)]}, "week", 1),
        ({"year": 1990 + np.arange(24) // 2, "census": ["spring", "autumn"] * 12}, "year", 0.5),
        ({"year": 1990 + np.arange(24) // 6, "visit": [1, 2, 3, 4, 5, 6] * 4}, "year", 1 / 6),
        ({"date": [f"01/06/{y % 100:02}" for y in YEARS - 5]}, "year", 1),
    ],
)
def test_time_as_surveys_write_it(time, unit, step):
    series = ready(pd.DataFrame({**time, "Vole": VOLE, "Weasel": WEASEL}))
    assert (series.names, series.unit) == (("Vole", "Weasel"), unit)
    assert np.diff(series.times) == pytest.approx(step)
    assert series.values[:, 0] == pytest.approx(np.log(VOLE))


def test_the_year_85_is_1985():
    assert ready(WIDE.assign(year=[f"01/06/{y % 100:02}" for y in YEARS - 5])).times[0] == 1985


def test_a_second_clock_and_a_short_column_are_left_out_and_named():
    short = np.where(np.arange(24) < 7.5, THIRD, np.nan)
    frame = WIDE.assign(elapsed_=np.arange(24) + FROST / 100, Shrew=THIRD[::-1], Stoat=short, observer="AB")
    found = motifdash.reconstruct(frame)
    assert found.variables == ["Vole", "Weasel", "Shrew"]
    assert found.reading == {
        "samples": 24,
        "span": 23,
        "scale": "log",
        "drivers": [],
        "left_out": ["elapsed_", "Stoat", "observer"],
    }


@pytest.mark.parametrize("frame", [WIDE, LONG])
def test_a_negative_code_is_a_missing_count(frame):
    series = ready(frame.replace(VOLE[5], -1))
    assert series.scale == "log"
    assert np.isnan(series.values[5, 0])
    assert "-1 as missing" in series.warnings[0]


def test_logarithms_are_not_taken_twice():
    both = ready(pd.DataFrame({"year": YEARS, "ln_Vole": np.log(VOLE / 100), "log(Weasel)": np.log(WEASEL)}))
    mixed = ready(pd.DataFrame({"year": YEARS, "ln_Vole": np.log(VOLE / 100), "Weasel": WEASEL}))
    assert (both.scale, mixed.scale) == ("none", "log")
    assert mixed.values == pytest.approx(both.values)
    assert "logarithms already" in both.warnings[0]


@pytest.mark.parametrize(("frame", "counts"), [(WIDE, ["Vole", "Weasel"]), (LONG, ["count"])])
def test_stages_are_added_up(frame, counts):
    stages = [
        frame.assign(stage=stage, **{x: share * frame[x] for x in counts})
        for stage, share in (("adult", 0.25), ("young", 0.75))
    ]
    assert ready(pd.concat(stages)).values[:, 0] == pytest.approx(np.log(VOLE))


def test_short_sites_come_with_the_offer_to_pool_them():
    sites = WIDE.assign(site=np.repeat(list("ABCD"), 6), year=np.tile(YEARS[:6], 4))
    with pytest.raises(
        InvalidInput, match=r"A alone has only 6 visits\. Choose the site “all” to pool the 4"
    ):
        motifdash.reconstruct(sites)
    assert motifdash.reconstruct(sites, site="all").reading["samples"] == 24


@pytest.mark.parametrize("day", ["15", ""])
def test_a_year_with_a_thousands_mark_and_a_column_of_days_left_empty(day):
    rows = [f"2.00{1 + i // 12};{1 + i % 12};{day};{10 + i * 7 % 5},5" for i in range(24)]
    file = read_series("\n".join(["Y;M;D;Vole", *rows]).encode())
    assert file.suggested == ("Vole",)
    assert file.axis(file.series.times)[0][[0, -1]] == pytest.approx([2001.02, 2002.94], abs=0.03)

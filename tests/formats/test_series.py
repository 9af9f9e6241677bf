import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import motifdash
from motifdash.errors import InvalidInput, MotifdashError
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.inference.field.preparation import prepare
from tests.formats.test_webs import workbook
from tests.support import DATA, needs_data, published

VALUES = np.array(
    [[1.5, 30], [2.25, 12], [np.nan, 14], [4, 9], [3.5, 21], [0.5, 17], [2, 40], [6, 3], [7.5, 8], [1, 11]]
)
CELLS = [["NA" if np.isnan(x) else f"{x:g}" for x in row] for row in VALUES]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct"]


def rows(pattern):
    return "".join(
        pattern.format(i=i, n=i + 1, year=1990 + i, month=MONTHS[i], a=a, b=b) + "\n"
        for i, (a, b) in enumerate(CELLS)
    )


PLAIN = "Year,Lynx,Hare\n" + rows("{year},{a},{b}")
SPELLINGS = {
    "plain": (PLAIN, "year"),
    "comments and spaces": ("# from a book\n# 1900\n" + PLAIN.replace(",", ", "), "year"),
    "title, units, notes and empty rows": (
        "\ufeffTrial 0.5,,,,\n,,,,\ndays,#/ml,days,#/ml,\ntime,Lynx,time,Hare,\n"
        + rows("{i},{a},{i},{b},").replace("30,", "30,cloudy")
        + ",,,,\n" * 3,
        "day",
    ),
    "units under the header": (
        "Time,Lynx,Hare\n(weeks),(ind/km2),(ind/km2)\n" + rows("{i},{a},{b}") + "Mean,3,16\n",
        "week",
    ),
    "decimal commas": (PLAIN.replace(",", ";").replace(".", ",").replace("NA", ""), "year"),
    "missing as a code": (PLAIN.replace("NA", "-999"), "year"),
    "year and month": ("Year,Month,Temp,pH,Lynx,Hare\n" + rows("2001,{n},1{i},7.{i},{a},{b}"), "month"),
    "month names": ("Year,Month,Lynx,Hare\n" + rows("2001,{month},{a},{b}"), "month"),
    "ISO dates": ("date,Lynx,Hare\n" + rows("2020-03-{n:02},{a},{b}"), "day"),
    "day first": ("Date,Lynx,Hare\n" + rows("1{i}.03.2020,{a},{b}"), "day"),
    "month first": ("Date,Lynx,Hare\n" + rows("3/1{i}/20,{a},{b}"), "day"),
    "monthly dates": ("Date,Lynx,Hare\n" + rows("15 {month} 2020,{a},{b}"), "month"),
    "row order": ("Lynx\tHare\n" + rows("{a}\t{b}"), "sample"),
    "R's row names": ('"","year","Lynx","Hare"\n' + rows('"{n}",{year},{a},{b}'), "year"),
    "long": ("year,species,count\n" + rows("{year},Lynx,{a}\n{year},Hare,{b}"), "year"),
    "long with sites": (
        "Site,Name,Year,Abundance,Scaled\n"
        + rows("North,Lynx,{year},{a},1\nNorth,Hare,{year},{b},2\nSouth,Lynx,{year},5,3"),
        "year",
    ),
    "one row for each species": (
        "\n".join(",".join(x) for x in zip(*(line.split(",") for line in PLAIN.split()), strict=True)),
        "year",
    ),
}


@needs_data
@pytest.mark.parametrize(("path", "expected"), published("series", slow=("lake_washington", "plankton_long")))
def test_published_series(path, expected):
    file = read_series(path.read_bytes())
    told = {"observation_noise": False, "shared_noise": False} if len(file.suggested) > 10 else {}
    found = motifdash.reconstruct(path, **told)
    assert found.rows_read == expected["n_rows"]
    assert f"{found.time_unit}s" == expected["sampling_interval"]["unit"]
    assert np.isfinite(found.jacobian).all()
    known = np.isfinite(found.intervals["reactivity"])
    assert known.all() or (known.any() and found.verdicts["reactivity"] == "undecided")
    if "series_per_site" in expected:
        assert set(file.sites) == set(expected["series_per_site"])
        assert len(read_series(path.read_bytes(), Layout(site="Loch Leven")).series.names) == 6
    else:
        assert found.variables == expected["variable_columns"]
        assert np.isnan(file.select().values).sum() == expected["n_missing"]


@needs_data
def test_lynx_and_hare():
    found = motifdash.reconstruct(DATA / "series" / "hudson_lynx_hare.csv", transform="log")
    assert found.jacobian[[0, 1], [1, 0]] == pytest.approx([0.77, -0.55], abs=0.01)
    assert found.leading_eigenvalue == pytest.approx(-0.09 + 0.65j, abs=0.01)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_series_in_many_spellings(spelling):
    text, unit = SPELLINGS[spelling]
    series = read_series(text.encode()).select()
    assert (series.names, series.unit) == (("Lynx", "Hare"), unit)
    assert np.array_equal(series.values, VALUES, equal_nan=True)
    assert np.diff(series.times) == pytest.approx(1)


def test_a_workbook_and_corrected_guesses():
    file = read_series(workbook(About="A census", Counts=PLAIN))
    assert file.rows_read == 10
    assert np.array_equal(file.select(["ha"]).values[:, 0], VALUES[:, 1])
    assert read_series(PLAIN.encode(), Layout(time=())).series.unit == "sample"
    south = read_series(SPELLINGS["long with sites"][0].encode(), Layout(site="south", value="Scaled"))
    assert south.rows_read == 30
    assert south.series.names == ("Lynx",)
    assert set(south.series.values[:, 0]) == {3}
    with pytest.raises(InvalidInput, match="Choose from Lynx and Hare"):
        file.select(["Wolf"])


def test_odd_cells_are_reported():
    notes = " ".join(
        read_series(PLAIN.replace("1993", "unknown").replace("7.5", "lost").encode()).select().warnings
    )
    assert "“lost” as missing" in notes
    assert "1 row with no readable time" in notes


@settings(max_examples=300)
@given(st.sampled_from([text for text, _ in SPELLINGS.values()]), st.data())
def test_mutated_series_end_in_a_result_or_a_clear_error(text, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = (
            text[:at]
            + data.draw(st.sampled_from(["", ",", "\n", '"', "-", "1e99", "/"]))
            + text[at + data.draw(st.sampled_from([0, 1, 6, 9999])) :]
        )
    try:
        assert (np.diff(prepare(read_series(text.encode()).select()).times) > 0).all()
    except MotifdashError as error:
        assert str(error).endswith(".")

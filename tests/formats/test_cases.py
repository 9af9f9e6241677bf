"""Files as people make them: each is read right, or is asked about with the choice that reads it right."""

import io
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata

import motifdash
from motifdash.errors import InvalidInput
from motifdash.formats.jacobians import read_jacobian
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import read_series
from motifdash.formats.sources import open_source
from motifdash.formats.webs.choices import Choices
from motifdash.scenario.stages import stocks_of
from motifdash.scenario.system import System

WOOD = {("Marten", "Vole"), ("Marten", "Thrush"), ("Vole", "Hazel"), ("Thrush", "Snail"), ("Snail", "Hazel")}
DIET = "Group,Perch,Daphnia,Algae\nPerch,0,0,0\nDaphnia,1,0,0\nAlgae,0,1,0\n"
MODEL = "Group,Biomass (t/km2),PB,QB\nPerch,2,1,5\nDaphnia,10,20,70\nAlgae,30,100,\n"
YEARS = np.arange(1980, 2004)
COUNTS = {"Vole": np.arange(24) * 7 % 11 + 20.0, "Owl": np.arange(24) * 5 % 7 + 3.0}


def opened(files, **choices):
    files = {"web.csv": files} if isinstance(files, str) else files
    return open_source([(name, text.encode()) for name, text in files.items()], Choices(**choices))


def links(scenario):
    name = {one.id: one.name for one in scenario.species}
    return {(name[a], name[b]) for a, b, _ in scenario.links}


@pytest.mark.parametrize(
    "text",
    [
        "predator,prey\nMarten,Vole; Thrush\nVole,Hazel\nThrush,Snail\nSnail,Hazel",
        "predator,prey 1,prey 2\nMarten,Vole,Thrush\nVole,Hazel,\nThrush,Snail,\nSnail,Hazel,",
        "Species,Food\nMarten,Vole\nMarten,Thrush\nVole,Hazel\nThrush,Snail\nSnail,Hazel",
        ",Prey \\ "
        "predator,Marten,Vole,Thrush,Snail\n0,Vole,1,0,0,0\n9,Marten,0,0,0,0\n1,Thrush,1,0,0,0\n2,Snail,0,0,1,0\n3,Hazel,0,1,0,1",
        ",Prey \\ "
        "predator,Marten,Vole,Thrush,Snail\n1,Vole,1,0,0,0\n9,Marten,0,0,0,0\n2,Thrush,1,0,0,0\n3,Snail,0,0,1,0\n"
        "4,Hazel,0,1,0,1\nSum,,2,1,1,1",
    ],
)
def test_these_webs_are_read_right_with_no_question(text):
    found = opened(text).scenario
    assert (links(found), len(found.species), found.doubts) == (WOOD, 5, ())


@pytest.mark.parametrize(
    "text",
    [
        "predator,prey\nMarten,Vole\n,Thrush\nVole,Hazel\nThrush,Snail\nSnail,Hazel",
        'predator,prey\nMarten,"Vole, Thrush"\nVole,Hazel\nThrush,Snail\nSnail,Hazel',
    ],
)
def test_a_guess_is_asked_about_and_either_answer_settles_it(text):
    found = opened(text)
    (question,) = found.questions
    assert (links(found.scenario), found.scenario.doubts) == (WOOD, (question.text,))
    for answer, is_as_read in ((question.as_read, True), (question.instead, False)):
        again = opened(text, **{answer.option: answer.value})
        assert (links(again.scenario) == WOOD, again.questions) == (is_as_read, [])


def test_python_names_the_option_that_would_use_the_data():
    text = "Jäger,Beute\nFox,Hare\nHare,Grass\nFox,Vole\nVole,Grass"
    assert "(header=True)" in motifdash.open_model(io.StringIO(text)).warnings[0]
    assert len(motifdash.open_model(io.StringIO(text), header=True).species) == 4
    weighed = "predator,prey,stomachs\nFox,Hare,3\nHare,Grass,9\nFox,Vole,1"
    assert "(weight_column=3)" in motifdash.open_model(io.StringIO(weighed)).warnings[0]


def test_a_data_frame_is_not_sniffed():
    frame = pd.DataFrame({"prey": ["# 3 worm", "% moss", "Vole"], "predator": ["Vole", "# 3 worm", "Owl"]})
    assert set(motifdash.read_web(frame)) == {"# 3 worm", "% moss", "Vole", "Owl"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Pond-Catch.csv", ",Group name,Nets,Rods,TotalCatch (t/km²/year)\n1,Perch,0.3,0.2,0.5\n"),
        ("landings.csv", "Group,Nets,Rods\nPerch,0.3,0.2\nDaphnia,0,0\n"),
        ("landings.csv", "Group,Nets (kg/km2/year),Rods (kg/km2/year)\nPerch,300,200\n"),
    ],
)
def test_a_total_is_no_fleet_and_units_are_converted(name, text):
    fishery = System(opened({"diet.csv": DIET, "model.csv": MODEL, name: text}).scenario).fishery
    assert (fishery.fleets, fishery.catch.sum()) == (("Nets", "Rods"), pytest.approx(0.5))


def test_stated_units_are_brought_to_one():
    model = (
        "Group,Biomass (g/m2),P/B (/year),Q/B (/day),Landings "
        "(kg/ha/year)\nPerch,2,1,0.02,4\nDaphnia,10,20,0.2,\n"
    )
    perch = opened({"diet.csv": DIET, "model.csv": model + "Algae,30,100,,"}).scenario.species[0].measured
    assert [perch["landings"], perch["qb"]] == pytest.approx([0.4, 0.02 * 365.25])
    masses = (
        "species,body "
        "mass,unit,isPlant,winged,nocturnal\nPerch,0.2,kg,0,0,0\nDaphnia,40,ug,0,0,1\nAlgae,2,ng,1,0,0"
    )
    found = opened({"diet.csv": DIET, "species.csv": masses}).scenario
    assert [one.measured["mass"] for one in found.species] == pytest.approx([200, 4e-5, 2e-9])
    assert not found.doubts


def test_numbers_that_are_left_unused_are_doubted():
    sizes = "species,body mass,gape\nPerch,200,12\nDaphnia,0.1,0.3\nAlgae,0.001,2"
    assert "under gape" in opened({"diet.csv": DIET, "sizes.csv": sizes}).scenario.doubts[0]
    unknown = "Art,Gewicht\nPerch,200.5\nDaphnia,0.1\nAlgae,0.001"
    assert "“arten.csv”" in opened({"diet.csv": DIET, "arten.csv": unknown}).scenario.doubts[0]


def test_stages_that_are_listed_oldest_first_are_put_in_order():
    model = (
        ",Group name,Biomass,Total mortality,PB,QB\n,Perch,,,,\n1,Big perch,2,0.5,,3\n2,Wee perch,1,1.5,,8\n"
    )
    diet = "Prey \\ predator,Big perch,Wee perch\nAlgae,1,1\n"
    found = opened({"diet.csv": diet, "model.csv": model + "3,Algae,30,,100,"}).scenario
    assert [found.names[i] for i in stocks_of(found)[0]] == ["Wee perch", "Big perch"]


def wide(times, header="year"):
    return pd.DataFrame({header: times, **COUNTS})


def long(**more):
    return wide(YEARS).melt("year", var_name="species", value_name="count").assign(**more)


def read(frame, **layout):
    return read_series(frame.to_csv(index=False).encode(), Layout(**layout))


def sideways(prefix):
    return wide([f"{prefix}{x}" for x in YEARS], "").set_index("").T.reset_index(names="#OTU ID")


@pytest.mark.parametrize(
    "frame",
    [
        wide(YEARS + 0.0, "Date"),
        sideways("X"),
        sideways("").assign(taxonomy="Chordata"),
        long().rename(columns={"species": "series", "count": "y"}),
        long(sampleSizeValue=np.arange(48) % 5 + 9)
        .rename(columns={"count": "organismQuantity"})
        .iloc[:, ::-1],
        pd.concat([long(morph="grey").eval("count = count - 2"), long(morph="brown", count=2)]),
    ],
)
def test_these_series_are_read_right(frame):
    series = read(frame).select()
    assert (series.names, series.unit) == (("Vole", "Owl"), "year")
    assert (series.times == YEARS).all()
    assert (list(COUNTS.values()) == series.values.T).all()


def test_unsorted_monthly_dates_are_months_and_the_order_is_asked():
    frame = wide([f"01/{i % 12 + 1:02}/{15 + i // 12}" for i in range(24)], "date").sample(
        frac=1, random_state=0
    )
    found = read(frame)
    assert (found.series.unit, np.ptp(found.series.times)) == ("month", 23)
    assert found.asked[0].instead[:2] == ("day_first", False)
    assert (read(frame, day_first=False).series.unit, read(frame, day_first=False).asked) == ("day", [])


def test_absent_and_repeated_rows_are_asked_about():
    assert "may be zeros" in read(long().iloc[3:]).asked[0].text
    assert read(long().iloc[3:], absent="zero").select(["Vole"]).values[:3, 0].tolist() == [0, 0, 0]
    twice = pd.concat([long(observer="AB"), long(observer="CD")])
    assert "differ in “observer”" in read(twice).asked[0].text
    assert read(twice, repeats="add").series.values[0].tolist() == [40, 6]


def test_taxa_in_rows_are_never_fitted_as_time():
    frame = pd.DataFrame(np.arange(120).reshape(12, 10) % 17, columns=list("abcdefghij"))
    frame.insert(0, "", [f"ASV_{i}" for i in range(12)])
    with pytest.raises(InvalidInput, match="named like taxa"):
        read(frame)
    assert read(frame, species_in_rows=True).series.names[0] == "ASV_0"
    assert "sample ids" in read(frame.set_axis(["#OTU ID", *range(1, 11)], axis=1)).asked[0].text


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "           Water flea Species 2\nWater flea       -0.1      -2.0\nSpecies 2         0.5  "
            "    -0.2",
            None,
        ),
        ("Water flea Species 2\nWater flea       -0.1      -2.0\nSpecies 2         0.5      -0.2", None),
        ("[,1] [,2]\n[1,] -0.1 -2.0\n[2,]  0.5 -0.2", ["1", "2"]),
    ],
)
def test_a_jacobian_as_r_prints_it(text, names):
    read_names, matrix = read_jacobian(text.encode())
    assert [name.removeprefix("V") for name in read_names] == (names or ["Water flea", "Species 2"])
    assert matrix.tolist() == [[-0.1, -2], [0.5, -0.2]]


def test_a_batch_accounts_for_every_file_and_passes_over_its_own_results(tmp_path):
    web = "predator,prey\nfox,rabbit\nrabbit,grass\n"
    for name in ("a.csv", "b.tab", "c.edges", "d"):
        (tmp_path / name).write_text(web)
    (tmp_path / "e.csv").write_text("fox,rabbit\nowl,mouse\nfox,mouse\n")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("good.csv", web)
        archive.writestr("bad.csv", web.replace("grass", "clover"))
    (tmp_path / "f.zip").write_bytes(packed.getvalue().replace(b"clover", b"cl0ver"))
    with warnings.catch_warnings(action="ignore"):
        motifdash.batch(tmp_path, draws=3, out=tmp_path / "results")
        webs = motifdash.batch(tmp_path, draws=3).webs
    failed = {web["name"].rpartition("/")[2]: bool(web["error"]) for web in webs}
    assert failed == dict.fromkeys(("a", "b", "c", "d", "e", "good"), False) | {"bad": True}


def test_a_name_in_another_case_is_the_same_species():
    frame = long()
    frame.loc[0, "species"] = "VOLE."
    assert read(frame).series.names == ("Vole", "Owl")


@pytest.mark.parametrize("as_ts", [False, True])
def test_a_series_in_r_data(as_ts, tmp_path):
    frame = pd.DataFrame(COUNTS)
    thing = rdata.conversion.convert_python_to_r_data(wide(YEARS + 0.0))
    if as_ts:
        attributes = {"dim": np.array(frame.shape), "dimnames": [None, np.array(list(frame))]}
        thing = with_attributes(
            frame.to_numpy().ravel("F"), attributes | {"tsp": np.array([1980.0, 2003, 1])}
        )
    rdata.unparser.unparse_file(tmp_path / "counts.rds", thing, file_type="rds")
    series = read_series((tmp_path / "counts.rds").read_bytes()).select()
    assert (series.names, series.times.tolist()) == (("Vole", "Owl"), YEARS.tolist())


def with_attributes(values, attributes):
    converter = rdata.conversion.ConverterFromPythonToR()
    thing = rdata.conversion.convert_python_to_r_data(values)
    thing.object.attributes = converter.convert_to_r_attributes(attributes)
    thing.object.info.attributes = True
    return thing

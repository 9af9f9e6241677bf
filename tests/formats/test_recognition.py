"""A file is read as its own counts, balances and columns say, and what is not recognised is refused."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest

import motifdash
from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.formats.jacobians import read_jacobian
from motifdash.formats.programs import ewe
from motifdash.formats.series.reader import read_series
from motifdash.formats.sources import open_source
from motifdash.scenario.system import system_of
from tests.core.test_budgets import BASE, DIET
from tests.formats.test_misreadings import POND, links
from tests.support import CASES, DATA, ECOSIM, ROOT, needs_data, notes_on, read_web

NATIVE = DATA / "native"
FLOWS = """,Inflows,Plants,Detritus,Bacteria,Grazers,{0}
Plants,{1},0,0,0,0,{2}
Detritus,10,50,0,8,4,0
Bacteria,0,0,40,0,0,0
Grazers,0,10,5,6,0,0
Drift,0,0,27,0,0,0
{0},0,40,0,26,17,0"""


def facts(source):
    scenario = open_source(source).scenario
    return {one.name: one.measured for one in scenario.species}, scenario


@needs_data
def test_an_access_database_gives_its_live_rows_and_says_if_they_miss_its_count(monkeypatch):
    measured, scenario = facts(NATIVE / "kaptai.EwEmdb")
    assert [measured[name]["landings"] for name in ("Clupeid", "Carp")] == pytest.approx(
        [12.559, 0.356], abs=5e-4
    )
    assert not [note for note in notes_on(scenario) if note.startswith("Warning")]
    tables = ewe.access_tables((NATIVE / "kaptai.EwEmdb").read_bytes(), ewe._TABLES)
    tables["EcopathCatch"]["rows"] = 14
    monkeypatch.setattr(ewe, "access_tables", lambda *_: tables)
    assert "EcopathCatch (13 rows of 14)" in ewe.read_access(b"").doubts[0]


def test_a_stored_biomass_is_for_the_whole_area_and_an_export_holds_emigration():
    assert facts(CASES / "webs/area.eiixml")[0]["Cod"]["biomass"] == 2
    measured, scenario = facts(CASES / "webs/ecobase_emigration.json")
    assert ("landings" in measured["Sprat"], measured["Sprat"]["emigration"]) == (False, 2)
    assert not system_of(scenario).catch[scenario.names.index("Sprat")]


def test_a_column_with_no_header_is_no_measurement():
    base = BASE.iloc[:, :-2].assign(note=["max EE", *[None] * 5], value=[0.95, *[None] * 5])
    for kept in ("value", "note value"):
        text = base.drop(columns={"note"} - set(kept.split())).to_csv(index=False)
        text = text.replace(",note", ",").replace(",value", ",")
        model = motifdash.open_model(DIET, species=io.BytesIO(text.encode()))
        assert not model.system.catch.any()
        assert any("no header" in note for note in model.notes)


@needs_data
def test_a_balanced_rpath_model_keeps_its_rates_and_fleets():
    system = system_of(facts(NATIVE / "georges_bank_balanced.rda")[1])
    living = system.space.rates.living
    assert (living.sum(), len(living), len(system.fishery.fleets)) == (59, 60, 9)
    assert system.budget.ledger.values["biomass"][living].sum() == pytest.approx(141.7202, rel=1e-6)
    assert system.fishery.catch.sum() == pytest.approx(1.262905, rel=1e-6)


@pytest.mark.parametrize("truth", [True, False])
def test_rs_missing_values_as_reticulate_hands_them_over(truth):
    base = BASE.assign(QB=BASE["QB"].fillna(-(2**31)).astype("int32"), DetInput=truth)
    mangled = motifdash.analyze(DIET.assign(Algae=truth), species=base, parameters=ECOSIM)
    assert mangled.jacobian == pytest.approx(
        motifdash.analyze(DIET, species=BASE, parameters=ECOSIM).jacobian
    )


def test_rates_that_are_mostly_guessed_are_not_called_measured():
    species = pd.DataFrame({"species": ["Algae", "Flea", "Roach", "Pike"], "P/B": [100, None, None, 0.4]})
    with pytest.warns(motifdash.MotifdashWarning, match="Guessed the production / biomass of"):
        found = motifdash.ensemble([pair[::-1] for pair in sorted(POND)], species=species, draws=20)
    assert "Rates are partly guessed" in found.summary


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("sink", [("Heat", 100, 0), ("CO2", 0, 100)])
def test_the_outside_of_a_flow_matrix_shows_by_its_balance(sink, transposed):
    matrix = pd.read_csv(io.StringIO(FLOWS.format(*sink)), index_col=0)
    web = read_web((matrix.T if transposed else matrix).to_csv().encode())
    measured = {one.name: one.measured for one in web.scenario.species}
    assert measured == {
        "Plants": {"import": 100, "respiration": 40},
        "Detritus": {"import": 10, "export": 27},
        "Bacteria": {"respiration": 26},
        "Grazers": {"respiration": 17},
    }
    assert web.producers == ["Plants", "Detritus"]


def test_the_outside_of_an_unbalanced_matrix_is_doubted():
    text = ",Algae,Flea,Roach,Pike,Heat\nAlgae,0,9,0,0,50\nFlea,0,0,4,0,1\nRoach,0,0,0,1,9\nPike,0,0,0,0,3"
    assert "tied to nearly every group: Heat" in " ".join(read_web(text.encode()).doubts)


@needs_data
def test_cone_springs_has_five_compartments():
    measured, _ = facts(NATIVE / "cone_springs.rda")
    assert len(measured) == 5
    assert measured["Plants"] == {"import": 11184, "export": 300, "respiration": 2003}


def test_columns_that_change_what_a_row_means():
    def case(name):
        return read_web((CASES / "webs" / name).read_bytes())

    assert len(case("globi_refuted.tsv").links) == 5
    assert len(case("globi_placeholders.csv").names) == 4
    assert [weight for *_, weight in case("globi_duplicates.csv").links] == [1] * 5
    assert "several taxon ids, and was read as one species: Morella" in case("globi_homonym.csv").doubts[0]
    signed = links((CASES / "webs/signed_effects.csv").read_bytes())
    assert signed == {("Urchin", "Kelp"), ("Wrasse", "Urchin"), ("Seal", "Wrasse")}
    assert links("from,to,sign\nKelp,Urchin,+\nURCHIN,Kelp.,-") == {("Urchin", "Kelp")}
    assert links("predator,prey,is_negated\nPike,Roach,no\nRoach,Pike,yes") == {("Pike", "Roach")}
    with pytest.raises(InvalidInput, match="signs of effects"):
        links("from,to,sign\nKelp,Urchin,+\nSeal,Wrasse,-\nUrchin,Seal,+")


def test_numbered_nodes_take_their_names_from_the_table_beside_them():
    web = motifdash.read_web(CASES / "webs/mangal_export")
    assert len(web) == 6
    assert web.has_edge("Salix nana", "Lemmus fuscus")
    assert web.has_edge("Mustela alba", "Bubo litoris")


@pytest.mark.parametrize(
    "text",
    [
        'predator,prey,weight\nPike,Roach,"30,000"\nPike,Rudd,"10,500"',
        "predator;prey;weight\nPike;Roach;30.000\nPike;Rudd;10.500,0",
    ],
)
def test_round_tens_of_thousands_are_no_decimals(text):
    assert [weight for *_, weight in read_web(text.encode()).links] == [30000, 10500]


def test_wide_brackets_hold_a_remark_too():
    text = (CASES / "webs/label_suffixes.csv").read_text()
    assert links(text.replace("(N=", "（N=").replace("),", "）,", 3)) == links(text)


def test_a_column_that_matches_no_row_is_doubted():
    text = (
        "prey/predator,2. Insect/Larvae,3. Roach,4. Pike\n"
        "1. Algae,1,0,0\n2. Insect,0,1,0\n3. Roach,0,0,1\n4. Pike,0,0,0"
    )
    assert "2. Insect/Larvae" in " ".join(read_web(text.encode()).doubts)


@pytest.mark.parametrize(
    "text",
    [
        CASES / "webs/econet_model.txt",
        ROOT / "motifdash/numerics.py",
        ROOT / "Makefile",
        ROOT / "LICENSE",
        ROOT / "docs/r.md",
        ROOT / "assets/page/files.js",
        "library(igraph)\nweb <- read.csv('a.csv')\nn <- nrow(web)\nm <- n + 1\nplot(web, n)",
        "digraph {\nAlgae -> Flea;\nFlea -> Roach;\nRoach -> Pike;\n}",
    ],
    ids=lambda text: getattr(text, "name", "text"),
)
def test_text_that_is_no_table_is_refused(text):
    with pytest.raises(InvalidInput):
        links(text if isinstance(text, str) else text.read_bytes())


def test_names_with_signs_and_authorities_are_names():
    names = ["Cod >40cm", "Bass 6+", "Fish (n=3)", "Gadus morhua (Linnaeus 1758)", "Fish<=10cm"]
    assert links("\n".join(f"{name},Pike" for name in names)) == {("Pike", name) for name in names}


def test_ecosims_series_have_their_types_and_their_gaps():
    def chosen(name):
        return read_series((CASES / "series" / name).read_bytes()).select()

    typed = chosen("ecosim_ts.csv")
    assert (typed.names, typed.drivers, typed.unit) == (("Sprat survey", "Ling survey"), ("Ling F",), "year")
    as_floats = (CASES / "series/ecosim_ts.csv").read_bytes().replace(b"Type,0,0,4", b"Type,0.00,0E+00,4.00")
    assert read_series(as_floats).select().names == typed.names
    zeros, blanks = chosen("ecosim_ts_zero_gaps.csv"), chosen("ecosim_ts_blank_gaps.csv")
    assert np.array_equal(zeros.values, blanks.values, equal_nan=True)


@needs_data
def test_ecosims_grid_gives_one_survey_for_each_group():
    found = read_series((DATA / "field/nwacs_ecosim_series.csv").read_bytes())
    assert len(found.suggested) == 11
    assert len(found.drivers) == 5
    assert not (found.select().values == 0).any()


def test_any_column_of_a_long_table_can_be_a_driver():
    rows = [
        f"{2000 + t},{name},{t * 7 % 5 + 1},{t * t % 7 + 0.5}" for t in range(20) for name in ("Cod", "Eel")
    ]
    found = read_series("\n".join(["year,species,count,ice days", *rows]).encode())
    assert (found.suggested, found.drivers) == (("Cod", "Eel"), ())
    assert found.select(None, ["ice days"]).forcing[:3, 0].tolist() == [0.5, 1.5, 4.5]


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_r_data_that_breaks_off_is_called_damaged(packer):
    packed = packer.compress(b"RDX3\nX\n" + np.random.default_rng(0).bytes(5000))
    with pytest.raises(InvalidInput, match="damaged"):
        links(packed[:2000])


def test_a_zip_may_unpack_to_more_than_an_upload(monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1000)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("web.csv", "predator,prey\n" + "Pike,Roach\n" * 500)
    assert open_source([("web.zip", packed.getvalue())])[0].names == ("Roach", "Pike")


@pytest.mark.parametrize(
    "printed",
    [
        "> J\n     [,1] [,2] [,3]\n[1,] -1.0  0.5    0\n[2,]  0.2 -2.0    1\n[3,]  0.0  3.0   -4\n",
        "     [,1] [,2]\n[1,] -1.0  0.5\n[2,]  0.2 -2.0\n[3,]  0.0  3.0\n     [,3]\n[1,]    0\n[2,]    "
        "1\n[3,]   -4",
        "      Cod  Eel\nCod  -1.0  0.5\nEel   0.2 -2.0\nIde   0.0  3.0\n     Ide\nCod    0\nEel    "
        "1\nIde   -4",
    ],
)
def test_a_matrix_as_r_prints_it(printed):
    assert read_jacobian(printed.encode())[1].tolist() == [[-1, 0.5, 0], [0.2, -2, 1], [0, 3, -4]]


@pytest.mark.parametrize(
    "text",
    [
        "Food web data\nCompiled 1998\nPlease cite\nAll rights reserved\nVersion two",
        "# Lake\nSome data.\n- links.csv\n- nodes.csv\nCC BY",
        "2020-01-01 12:00:01 started\n2020-01-01 12:00:02 reading\n2020-01-01 12:00:03 done",
        "These files were moved from here to the archive\nof the station in the spring of that year and\n"
        "may be had from there by all who ask\nfor them in writing or by post or else in person",
        'for name in ("predator", "prey"):\n    a = f(x, y=1)\n    b = g(a, z=2)\n    c = h(b, w=3)',
        "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345",
    ],
)
def test_prose_and_code_are_refused_whatever_words_head_them(text):
    with pytest.raises(InvalidInput, match=r"does not look like a table|Git LFS"):
        read_web(text.encode())


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (
            "predator,prey,seen\nPike,Roach,TRUE\nRoach,Algae,TRUE\nAlgae,Pike,FALSE",
            "“seen” says no in 1 row",
        ),
        (
            "from,to,way\nKelp,Urchin,up\nUrchin,Kelp,down\nUrchin,Seal,up\nSeal,Urchin,down",
            "4 of 4 links run both",
        ),
        ("predator,prey,diet\nPike,Roach,0.6\nPike,Roach,0.6\nPike,Perch,0.4", "added up: Pike eats Roach"),
        ("from,to,sign\nKelp,Urchin,+\nUrchin,Kelp,-\nKelp,Wrasse,+", "no pair of opposite effects: Wrasse"),
        (",Pike,Perch,Eel\n" + "Roach,1,0,1\n" * 6, "9 species have only 4 different names"),
        ("predator,predator_tsn,prey,prey_tsn\nHare,1,Morella,5\nMorella,7,Worm,3", "several taxon ids"),
    ],
)
def test_a_list_that_may_mean_something_else_is_doubted(text, doubt):
    assert doubt in " ".join(read_web(text.encode()).doubts)


def test_effects_with_sizes_and_marks_for_no_name():
    effects = (
        "from,to,effect\nKelp,Urchin,0.4\nUrchin,Kelp,-0.8\nUrchin,Seal,0.1\nSeal,Urchin,-0.5\nKelp,Kelp,-1"
    )
    assert links(effects) == {("Urchin", "Kelp"), ("Seal", "Urchin")}
    assert read_web(b"predator,prey\nPike,Roach\nRoach,?\nPike,N/A\nPike,-").names == ["Roach", "Pike"]


def test_in_a_closed_network_the_outside_balances_too():
    text = ",Plants,Grazers,Fish,Air\nPlants,0,40,0,60\nGrazers,0,0,10,30\nFish,0,0,0,10\nAir,100,0,0,0"
    web = read_web(text.encode())
    assert web.names == ["Plants", "Grazers", "Fish"]
    assert web.scenario.species[0].measured == {"import": 100, "respiration": 60}


def test_equal_biomasses_are_placeholders_though_only_two_groups_live():
    flows = "from,to,flow\nAlgae,Snail,9\nSnail,Detritus,4\nAlgae,Detritus,7\nDetritus,Snail,2"
    species = pd.DataFrame({"species": ["Algae", "Snail", "Detritus"], "biomass": 1})
    with pytest.warns(motifdash.MotifdashWarning, match="is 1 for each, which looks like a placeholder"):
        motifdash.open_model(io.BytesIO(flows.encode()), species=species)


@pytest.mark.parametrize(
    "text", ["array([[-1. ,  0.5],\n       [-0.2, -2. ]])", "[[-1.   0.5]\n [-0.2 -2. ]]"]
)
def test_a_jacobian_as_numpy_prints_it(text):
    assert read_jacobian(text.encode())[1].tolist() == [[-1, 0.5], [-0.2, -2]]

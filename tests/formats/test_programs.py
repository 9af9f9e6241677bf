"""Models as Ecopath, EcoBase, Rpath, enaR, fluxweb and igraph save them."""

import gzip
import json
import shutil
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import pandas as pd
import pytest
import rdata

import motifdash
from motifdash import limits
from motifdash.api.models import model_of
from motifdash.api.options import DrawOptions
from motifdash.errors import InvalidInput, LimitExceeded
from motifdash.formats.programs import r_objects
from tests.support import CASES, DATA, MEASURED, needs_data, read_web

MODELS, NATIVE = CASES / "models", DATA / "native"
BAY = MODELS / "ewe_accumulation"
POND = pd.DataFrame({"predator": ["Roach", "Pike"], "prey": ["Algae", "Roach"]})


def listed(file):
    entries = json.loads(file.read_text()) if file.exists() else []
    return [
        pytest.param(file.parent / x["open"], x["expected"], id=x["open"]) for x in entries if x["expected"]
    ]


def opened(path, **reading):
    model = model_of(path, DrawOptions.parse(reading))
    return model.system, " ".join(model.notes)


def by_name(system, values):
    return dict(zip(system.web.names, values, strict=True))


@pytest.mark.parametrize(
    ("path", "expected"), listed(MODELS / "cases.json") + listed(NATIVE / "manifest.json")
)
def test_a_file_gives_its_known_groups_biomasses_and_flows(path, expected):
    system, _ = opened(path, **({"rates": "measured"} if path.suffix in (".dat", ".txt") else {}))
    scenario, names, living = system.scenario, system.web.names, system.space.rates.living
    found = {
        "groups": len(names),
        "best_guess": len(names),
        "taxa_by_lifestage": len(names),
        "living": living.sum(),
        "total_living_biomass": system.biomass[living].sum(),
        "total_biomass": np.nansum(system.biomass),
    }
    if "taxa_by_lifestage" not in expected:  # whose counts of links are for pooled stages
        found |= {
            "links_without_self": len(scenario.links),
            "cannibals": sum(x.cannibal for x in scenario.species),
        }
    for key in set(found) & set(expected):
        assert found[key] == pytest.approx(expected[key], rel=2e-5), key
    for name, biomass in (expected.get("solved_biomass") or expected.get("biomass") or {}).items():
        assert by_name(system, system.biomass)[name] == pytest.approx(biomass, rel=2e-5)
    if flow := expected.get("flow"):
        ends = names.index(flow["predator"]), names.index(flow["prey"])
        assert system.budget.flows.flows[ends] == pytest.approx(flow["value"], rel=2e-5)
    for predator, prey in expected.get("links", []):
        assert system.web.eats[names.index(predator), names.index(prey)]


@needs_data
@pytest.mark.parametrize("model", ["rpath_bioacc", "rpath_mixo", "rpath_multi", "rpath_written_folder"])
def test_rpaths_own_balance(model):
    system, _ = opened(NATIVE / model)
    rpath = pd.read_csv(MEASURED / "reference" / f"{model}_balance.csv", index_col=0).loc[
        list(system.web.names)
    ]
    assert system.biomass == pytest.approx(rpath["B"].to_numpy(), rel=1e-4)
    assert system.space.alpha == pytest.approx(rpath["PB"].to_numpy(), rel=1e-4)


@needs_data
def test_ecopaths_own_estimates_for_the_western_bering_sea():
    system, notes = opened(NATIVE / "western_bering.eiixml")
    ecopath = pd.read_csv(NATIVE / "western_bering_ewe_estimates.csv", index_col=1).loc[
        list(system.web.names)
    ]
    living = system.space.rates.living
    assert system.levels == pytest.approx(ecopath["Trophic level"].to_numpy(), abs=1e-5)
    assert system.biomass[living] == pytest.approx(ecopath["Biomass (t/km^2)"].to_numpy()[living], rel=1e-6)
    assert "Warning: Nothing flows into Pelagic detritus and Benthic detritus" in notes


@needs_data
@pytest.mark.parametrize(
    ("community", "kind", "words"),
    [
        ("BroadstoneStream", "metabolic", ""),
        ("Benguela", "mass", "does not sum to 100"),
        ("AfonHafren", "mass", "only the body masses"),
    ],
)
def test_cheddars_communities_open_with_what_they_give(community, kind, words):
    system, _ = opened(NATIVE / community)
    assert system.budget.kind == kind
    assert words in " ".join(system.budget.ledger.warnings)


def rpath_folder(folder, grazer="0,2,1,5", more=()):
    (folder / "m_model.csv").write_text(
        "Group,Type,Biomass,PB,QB,EE,ProdCons,BioAcc,Unassim,DetInput,Mud\n"
        f"Grazer,{grazer},NA,NA,0.5,0.2,NA,1\n"
        + "".join(f"{row},NA,NA,0,0.2,NA,1\n" for row in more)
        + "Algae,1,10,4,NA,NA,NA,0,0,NA,1\nMud,2,NA,NA,NA,NA,NA,0,0,0,0\n"
    )
    eaters = ["Grazer", *(row.split(",")[0] for row in more)]
    (folder / "m_diet.csv").write_text(
        f"Group,{','.join(eaters)},Algae\nAlgae{',0.75' * len(eaters)},NA\nMud{',0.25' * len(eaters)},NA\n"
    )
    return folder


def test_a_mixotroph_accumulation_and_a_pool_with_no_biomass_by_hand(tmp_path):
    system, notes = opened(rpath_folder(tmp_path, grazer="0.4,2,1,5"))
    assert by_name(system, system.space.sigma)["Algae"] == pytest.approx(10 * 0.6 * 0.75 / 40)
    assert by_name(system, system.space.rates.inside)["Grazer"] == pytest.approx(0.6)
    inflow = (40 - 4.5) + (2 - 0.5 + 0.2 * 10)
    assert by_name(system, system.biomass)["Mud"] == pytest.approx(inflow / 0.5)
    assert "Warning: No biomass is given for Mud" in notes


def test_life_stages_follow_their_growth_curve(tmp_path):
    """The figures are those of Rpath's own example, Roundfish1."""
    rpath_folder(tmp_path, more=["Young,0,NA,NA,NA", "Old,0,1.39,NA,2.19"])
    (tmp_path / "m_stanza_groups.csv").write_text(
        "StGroupNum,StanzaGroup,VBGF_Ksp,VBGF_d\n1,Fish,0.145,0.66667\n"
    )
    (tmp_path / "m_stanzas.csv").write_text(
        "StGroupNum,Group,First,Last,Z,Leading\n1,Young,0,23,2.026,FALSE\n1,Old,24,400,0.42,TRUE\n"
    )
    (tmp_path / "m_pedigree.csv").write_text("Group,Biomass,PB,QB\nGrazer,1,1,1\nOld,1,1,1\n")
    system, notes = opened(tmp_path)
    young = system.scenario.species[system.web.names.index("Young")].measured
    assert [young[fact] for fact in ("biomass", "pb", "qb")] == pytest.approx(
        [0.130430, 2.026, 8.41386], rel=1e-4
    )
    assert "Did not use “m_pedigree.csv”" in notes


def test_every_file_of_an_export_is_accounted_for(tmp_path):
    shutil.copytree(BAY, tmp_path, dirs_exist_ok=True)
    fleets = ",Group name,Trawl (t/km²/year),Pots (t/km²/year),Total\n"
    (tmp_path / "Bay-Discards.csv").write_text(f"{fleets}2,Cod,0.2,0.4,0.6\n")
    (tmp_path / "Bay-Catch.csv").write_text(f"{fleets}2,Cod,9,9,18\n")
    (tmp_path / "Bay-Discard mortality rate.csv").write_text(",Group name,Trawl,Pots\n2,Cod,1,0.5\n")
    (tmp_path / "Bay-Discard fate.csv").write_text(
        ",Fleet name,Detritus,Export,Sum\n1,Trawl,0.5,0.5,1\n2,Pots,1,0,1\n"
    )
    (tmp_path / "Bay-Consumption.csv").write_text((BAY / "Bay-Diet composition.csv").read_text())
    (tmp_path / "notes.odt").write_text("x")
    system, notes = opened(tmp_path)
    assert by_name(system, system.catch)["Cod"] == pytest.approx(0.4)
    assert sum(flow for _, _, flow, _ in system.scenario.budget.supply) == pytest.approx(0.3)
    assert all(file.name in notes for file in tmp_path.iterdir())
    assert not system.scenario.doubts


def test_a_refusal_names_its_file(tmp_path):
    shutil.copytree(BAY, tmp_path, dirs_exist_ok=True)
    basic = tmp_path / "Bay-Basic input.csv"
    basic.write_text(basic.read_text().replace("2.5,0.6", "-2.5,0.6"))
    with pytest.raises(InvalidInput, match=r"Bay-Basic input\.csv: The biomass of Cod cannot be -2\.5"):
        opened(tmp_path)


@pytest.mark.parametrize(("gap", "named"), [(",1,,3,", "Cod"), (",1,2,,", "Sprat")])
def test_a_diet_column_with_no_header_is_known_by_its_place(gap, named, tmp_path):
    shutil.copytree(BAY, tmp_path, dirs_exist_ok=True)
    diets = tmp_path / "Bay-Diet composition.csv"
    diets.write_text(diets.read_text().replace(",1,2,3,", gap))
    system, notes = opened(tmp_path)
    assert system.space.rates.diet == pytest.approx(opened(BAY)[0].space.rates.diet)
    assert f"no header to be {named}" in notes


def test_ecobase_as_xml_is_ecobase_as_json(tmp_path):
    def element(parent, name, value):
        for item in value if isinstance(value, list) else [value]:
            child = SubElement(parent, name)
            for key, inner in item.items() if isinstance(item, dict) else ():
                element(child, key, inner)
            child.text = item if isinstance(item, str) else None

    element(
        root := Element("EcoBaseModel"), "group_descr", json.loads((MODELS / "bay_ecobase.json").read_text())
    )
    (tmp_path / "bay.xml").write_bytes(tostring(root))
    assert (
        opened(tmp_path / "bay.xml")[0].scenario.links
        == opened(MODELS / "bay_ecobase.json")[0].scenario.links
    )


def test_enars_sheet(tmp_path):
    (tmp_path / "pond.csv").write_text(
        "Pond in g/m2/d\nCompartments,3\nLiving,2\n,,1,2,3\n,,Algae,Snail,Mud,Exports,Respirations\n"
        "1,Algae,,30,10,,20\n2,Snail,,,25,,15\n3,Mud,,10,,,25\n,Imports,60\n,Biomasses,50,5,100\n"
    )
    system, _ = opened(tmp_path / "pond.csv")
    assert system.space.alpha == pytest.approx([0.8, 5, 0.1])
    assert (system.time_unit, system.space.rates.living.tolist()) == ("day", [True, True, False])


def test_a_workspace_names_its_webs_and_joins_a_table_of_species(tmp_path):
    masses = pd.DataFrame({"species": ["Algae", "Roach", "Pike"], "mass": [1e-8, 16.0, 10_000.0]})
    other = pd.DataFrame({"predator": ["Fox", "Vole"], "prey": ["Vole", "Grass"]})
    rdata.write_rda(
        tmp_path / "all.RData", {"pond": POND, "masses": masses, "field": other, "n": np.array([3])}
    )
    system, notes = opened(tmp_path / "all.RData")
    assert by_name(system, system.space.alpha) == pytest.approx({"Algae": 100, "Roach": 0.5, "Pike": 0.1})
    assert "“pond” was opened; you can choose field" in notes
    assert "Did not use “n”" in notes


def vector(*values, **attributes):
    is_list = isinstance(values[0], dict)
    return {
        "values": list(values),
        "is_list": is_list,
        "attributes": {k.strip("_"): v for k, v in attributes.items()},
    }


def r_list(**items):
    return vector(*items.values(), names=vector(*items))


def test_fluxwebs_preferences_weigh_the_biomass_of_the_prey(monkeypatch, tmp_path):
    mat = vector(0, 0, 0, 0, 0, 0, 3, 1, 0, dim=vector(3, 3))
    model = r_list(
        mat=mat, biomasses=vector(1, 6, 1), bodymasses=vector(1, 1, 1), names=vector("Moss", "Fern", "Mite")
    )
    monkeypatch.setattr(r_objects, "r_objects", lambda data: {"soil": model})
    (tmp_path / "soil.rda").write_bytes(b"RDX3\n")
    system, notes = opened(tmp_path / "soil.rda")
    assert system.space.rates.diet[2] == pytest.approx([1 / 3, 2 / 3, 0])
    assert "as preferences" in notes


def test_r_data_past_its_limits_is_refused(monkeypatch):
    with pytest.raises(LimitExceeded, match="unpacks to over"):
        read_web(gzip.compress(b"RDX3\n" + bytes(limits.R_DATA_BYTES)))
    with pytest.raises(InvalidInput, match="Access database is damaged"):
        read_web(b"\0\1\0\0Standard Jet DB" + bytes(5000))
    monkeypatch.setattr(limits, "UNPACKING_SECONDS", 0.01)
    with pytest.raises(LimitExceeded, match="took over the limit"):
        read_web(b"RDX3\nX\n")


def test_what_is_assumed_of_a_column_is_said():
    masses = pd.DataFrame(
        {"species": ["Algae", "Roach", "Pike"], "log(M)": [-8, 1, 3], "N": [1e12, 50, 0.1], "Colour": "grey"}
    )
    notes = motifdash.read_web(POND.assign(weight=[2, 3], seen="May"), species=masses).graph["notes"]
    assert notes[0].startswith("Warning: “log(M)” was taken to be in base 10")
    for words in (
        "Did not use the columns seen.",
        "Did not use the columns Colour.",
        "weights were not used",
    ):
        assert words in " ".join(notes)


def test_life_stages_keep_their_own_masses():
    web = motifdash.read_web(MODELS / "life_stages.csv")
    assert (web.nodes["Perch (larvae)"]["mass"], web.nodes["Perch (adults)"]["mass"]) == (0.01, 200)
    assert "Roach" in web


def test_a_column_that_matches_none_of_all_the_rows_is_doubted():
    text = "prey/predator,Flea,Rutilus,Pike\nAlgae,1,0,0\nFlea,0,1,0\nRoach,0,0,1\nPike,0,0,0\n"
    assert "Rutilus matched no row" in read_web(text.encode()).doubts[0]
    assert not read_web(b"prey/predator,Flea,Pike\nAlgae,1,0\nMud,1,0\nFlea,0,1\n").doubts

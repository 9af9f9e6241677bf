"""Typed numbers, and edits that must change just what was edited."""

import io

import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.formats.sources import open_source
from motifdash.scenario import edits
from motifdash.scenario.effects import check_in_force, why_idle
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.ui.typed import typed_number, typed_numbers, typed_range

LINKS = b"predator,prey\nRoach,Algae\nPike,Roach\n"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6,900", 6900),
        ("6.900", 6.9),
        ("0,125", 0.125),
        ("1,5", 1.5),
        ("2.5e4", 25000),
        ("1,5E-3", 0.0015),
        ("−0.5", -0.5),
        ("1 234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        (" ", None),
    ],
)
def test_a_typed_number(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize(
    ("text", "box", "message"),
    [
        ("6,900", {"decimal_comma": True}, "6900 or 6.9"),
        ("30.000", {"whole": True}, "30000 or 30"),
        ("2.5", {"whole": True}, "whole number"),
        ("20%", {}, "type 0.2"),
        ("1,2,3", {}, "not a number"),
        ("inf", {}, "not a number"),
    ],
)
def test_what_is_unclear_is_asked_about(text, box, message):
    with pytest.raises(InvalidInput, match=message):
        typed_number(text, **box)


@pytest.mark.parametrize("text", ["0.5–1.5", "0,5 - 1,5", "5e-1-1.5", "0.5, 1.5", "0.5,1.5", ".5 to 1.5"])
def test_a_typed_range(text):
    assert typed_range(text) == (0.5, 1.5)


def test_every_number_that_the_page_groups_is_read_back():
    for value in range(1000, 1_200_000, 997):
        assert typed_number(f"{value:,}", whole=True) == typed_number(f"{value:,}") == value
        assert typed_number(f"{-value:,}") == -value


def test_a_decimal_comma_makes_no_second_noise_level():
    assert typed_numbers("0,1") == [0.1]
    assert typed_numbers("0.1,0.2") == typed_numbers("0,1; 0,2") == [0.1, 0.2]


def pond(algae="", roach="", pike=""):
    rows = f"Algae,1e-9,5e9,{algae}\nRoach,40,0.05,{roach}\nPike,1500,3e-4,{pike}"
    return f"species,mass,abundance,biomass\n{rows}"


def test_an_edited_biomass_is_no_change_of_unit():
    web = open_source([("links.csv", LINKS)], species=[("species.csv", pond().encode())])[0]
    edited = edits.measure(web, web.names.index("Pike"), "biomass", 45)
    assert dict(zip(web.names, system_of(edited).biomass, strict=True)) == pytest.approx(
        {"Algae": 5, "Roach": 2, "Pike": 45}
    )
    assert system_of(edited).analysis.reactivity != pytest.approx(system_of(web).analysis.reactivity)


def test_a_unit_that_is_concluded_from_one_group_is_a_warning_and_from_two_a_note():
    one = motifdash.analyze(io.BytesIO(LINKS), species=io.StringIO(pond(pike=45)))
    assert "Pike is about 100 times body mass × abundance" in one.warnings[0]
    two = motifdash.analyze(io.BytesIO(LINKS), species=io.StringIO(pond(roach=200, pike=45)))
    assert two.rates.loc["Algae", "biomass"] == pytest.approx(500)
    assert not two.warnings
    assert any("taken for another unit" in note for note in two.notes)


def test_a_value_that_the_budget_would_replace_is_refused_and_an_idle_one_is_named():
    bay = example("measured-bay")
    pool = bay.names.index("Detritus")
    with pytest.raises(InvalidInput, match="follows from its biomass"):
        check_in_force(edits.measure(bay, pool, "pb", 3), pool, "pb")
    with pytest.raises(InvalidInput, match="not alive"):
        check_in_force(edits.pin(bay, pool, "mu", 2), pool, "mu")
    cod = bay.names.index("Cod")
    assert "only where a biomass" in why_idle(bay, edits.measure(bay, cod, "ee", 0.5), "ee")[0]
    assert not why_idle(bay, edits.measure(bay, cod, "pb", 0.8), "pb")

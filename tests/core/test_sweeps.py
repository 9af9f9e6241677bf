"""How far a web can be pushed: against Rpath, against the press, and in words."""

import numpy as np
import pytest

import motifdash
from motifdash.errors import InvalidInput
from motifdash.scenario.ecosim import with_vulnerabilities, without_vulnerabilities
from tests.support import CASES, DATA, needs_data

ECOSIM = {"phi": 0.5, "gamma": 1, "psi": 0.5, "mu": 1}
BAY = CASES / "models/bay.eiixml"


@needs_data
def test_anchovy_bay_ends_where_rpath_does_after_600_years():
    found = motifdash.sweep(
        DATA / "native/anchovy_bay.rda", amounts=[-1, 0.5, 1, 2], parameters=ECOSIM, draws=1
    )
    rpath = [
        ("shrimp", 0.9322, 2.2016, 0, 0, 0),
        ("seals", 0.6392, 0.6909, 3.3521, 0.7570, 2.2141),
        ("seals", 0.3955, 0.4690, 4.0701, 0.7983, 2.7639),
        ("seals", 0.0877, 0.1725, 5.2720, 0.7642, 3.7449),
    ]
    for point, (lowest, left, cod, total, trawlers, seiners) in zip(
        found.plain()["points"], rpath, strict=True
    ):
        biomass = {
            name: 1 + spread["median"] for name, spread in point["response"].items() if name != "detritus"
        }
        assert min(biomass, key=biomass.get) == lowest
        assert [biomass[lowest], biomass["cod"]] == pytest.approx([left, cod], abs=0.003)
        landed = [point["total_landings"], *(point["landings"][x]["median"] for x in ("trawlers", "seiners"))]
        assert landed[0] == pytest.approx(total, rel=0.002)
        # Trawlers land cod, of which a sixth is left: 0.002 of its biomass is 0.3% of their landings.
        assert landed[1:] == pytest.approx([trawlers, seiners], rel=0.004)
    assert found.safe_up_to == pytest.approx(0.99, abs=0.01)
    assert found.most_landings_at == 2
    assert "Up to 1.99 times today's effort" in found.verdict
    assert "seals" in found.verdict
    assert "still rising" in found.summary


def test_the_bowheads_eigenvalue_does_not_warn_of_the_salmons_fall():
    found = motifdash.sweep("example:bering", amounts=[0, 2], parameters=ECOSIM, draws=1)
    assert found.points["leading_eigenvalue"].tolist() == pytest.approx([-0.005026, -0.005214], abs=2e-6)
    assert set(found.points["slowest"]) == {"Bowhead whales"}
    salmon = found.response.query("species == 'Salmon returning' and amount == 2")["median"].item()
    assert 1 + salmon == pytest.approx(0.026, abs=0.001)
    assert "no clear warning" in found.summary


@pytest.mark.parametrize(
    ("source", "kind", "target", "amounts"),
    [
        (BAY, "effort", "all", [-1, 1, 30]),
        ("example:measured-bay", "lower", "Copepods", [0.3, 1]),
        (BAY, "production", "all", [-1, -0.4, 1]),
        ("example:paper", "mortality", "12", [0.05, 0.5]),
    ],
)
def test_each_point_is_a_press(source, kind, target, amounts, tmp_path):
    draws = motifdash.open_model(source).sample(20)
    found = motifdash.sweep(draws, kind=kind, target=target, amounts=amounts)
    for point in found.plain()["points"]:
        (tmp_path / "plan.csv").write_text(f"kind,target,amount (share)\n{kind},{target},{point['amount']}\n")
        press = motifdash.press(draws, plan=tmp_path / "plan.csv")
        for part in ("median", "low", "high"):
            ours = [spread[part] for spread in point["response"].values()]
            assert ours == pytest.approx(press.response[part].tolist(), abs=0.002, rel=0.002)
        assert point["all_above"] == press.all_above


def test_the_limit_does_not_depend_on_the_amounts_that_were_asked_for():
    draws = motifdash.open_model(BAY).sample(40)
    usual = motifdash.sweep(draws)
    assert motifdash.sweep(draws, amounts=[50]).safe_up_to == pytest.approx(usual.safe_up_to, rel=0.02)
    around = motifdash.sweep(draws, amounts=np.array([0.97, 1.03]) * usual.safe_up_to).points["all_above"]
    assert around[0] >= 0.9 > around[1]
    assert motifdash.sweep(draws, floor=0.1).safe_up_to > usual.safe_up_to


def test_a_sweep_that_finds_no_limit_claims_none():
    found = motifdash.sweep(BAY, amounts=[0.01], draws=10)
    assert found.safe_up_to is None
    assert "as far as this sweep goes" in found.verdict


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        (BAY, {"amounts": [-2]}, "-200%, is impossible"),
        (BAY, {"amounts": [0]}, "changes nothing"),
        (BAY, {"floor": 40}, "floor cannot be 40"),
        (BAY, {"target": "Pirates"}, "no fleet called Pirates"),
        (BAY, {"kind": "mortality"}, "Name a target"),
        ("example:measured-bay", {"kind": "gone", "target": "Cod"}, "“lower”"),
        ("example:paper", {}, "Sweep another kind"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_remedy(source, options, said):
    with pytest.raises(InvalidInput, match=said):
        motifdash.sweep(source, **options)


@needs_data
def test_tampa_bays_vulnerabilities_become_a_preset_and_a_line():
    model = motifdash.open_model(DATA / "native/tampa_bay.EwEmdb")
    psi = [one.measured["ecosim_psi"] for one in model.scenario.species if "ecosim_psi" in one.measured]
    assert np.median(psi) < 0.25  # four links in five have a vulnerability of 1, which is a ψ of 0
    assert max(psi) <= 0.5
    assert without_vulnerabilities(with_vulnerabilities(model.scenario)).species == model.scenario.species
    found = motifdash.sweep(model, amounts=[0, 1], draws=3)
    assert found.ecosim["total_landings"][0] == pytest.approx(found.points["total_landings"][0])
    assert "the file's vulnerabilities" in found.summary


def test_a_limit_does_not_clear_the_amounts_on_the_other_side_of_today():
    draws = motifdash.open_model("example:bering").sample(30)
    both = motifdash.sweep(draws, amounts=[-1, 1])
    assert both.points["all_above"][0] < 0.9
    assert both.verdict.startswith("From today up to 1.")
    assert motifdash.sweep(draws, amounts=[1]).verdict.startswith("Up to 1.")


def test_where_the_least_fall_is_too_much_the_holding_is_named():
    found = motifdash.sweep("example:paper", kind="lower", target="4", amounts=[0.01], floor=0.9, draws=8)
    assert found.verdict.startswith("No safe amount was found")
    assert "Holding a species fixed can upset a web" in found.verdict

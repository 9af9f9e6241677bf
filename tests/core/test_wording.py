"""Every branch of the wording, on findings whose numbers are set by hand."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from motifdash.analyses.ensemble import words as headline
from motifdash.analyses.ensemble.finding import Peak, WebFinding, _peak, web_finding
from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import find_press
from motifdash.analyses.ranking import finding as ranking
from motifdash.analyses.ranking import words as ranking_words
from motifdash.analyses.reconstruction import words as field
from motifdash.analyses.reconstruction.warning_study import EarlyWarning
from motifdash.analyses.transect import words as transect_words
from motifdash.analyses.transect.study import Point, transect_study
from motifdash.findings import draw_words, methods
from motifdash.findings.doubts import Doubt
from motifdash.findings.pairing import Pairing
from motifdash.findings.spread import Spread
from motifdash.motifs.blame import Involvement
from motifdash.presses.course import Fate
from motifdash.scenario import edits
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import colouring_study
from tests.support import press_on, stable_draws

NAMES = ("Kelp", "Urchin", "Otter", "Orca")
YEARLY = replace(Assumptions.of(system_of(example("motif-tc"))), time_unit="year")
PAIR = Involvement(
    key="PP",
    share=0.8,
    often=np.array([0.7, 0.9, 0.2, 0]),
    group=(0, 1),
    frequency=0.6,
    own=np.full(9, 0.35),
    whole=np.full(9, 0.5),
)
WEB = WebFinding(
    names=NAMES,
    assumptions=YEARLY,
    drawn="200 stable draws",
    stable=200,
    tried=500,
    state=None,
    only_stable=True,
    preview=False,
    converged=True,
    has_links=True,
    reactive=1.0,
    reactivity=Spread(0.5, 0.2, 0.9),
    peak=Peak(size=Spread(2.4, 1.5, 4), time=Spread(3, 1, 5), hit=None, draws=50),
    chosen=PAIR,
    culprit=PAIR,
    best_share=0.8,
    doubts=(),
)
FIXED = {"state": "stable", "reactivity": Spread(0.5, 0.5, 0.5)}


def test_the_verdict_gives_the_named_groups_own_share_and_the_facts_give_the_rest():
    account = headline.account(WEB)
    assert account.verdict == (
        "Shocks start to grow in Kelp and Urchin, with 70% of the reactivity. "
        "The worst shock typically grows 2.4× in 3.0 years."
    )
    facts = {fact.name: fact.said for fact in account.facts}
    assert "40% of draws" in facts["Stability"]
    assert "0.50 (0.20 to 0.90) per year" in facts["Reactivity"]
    assert "80%" in facts["Reactivity"]
    assert "Kelp and Urchin alone is 0.35" in facts["The group"]
    assert "60% of draws" in facts["The group"]


def test_a_verdict_is_short_however_long_the_names_are():
    names = tuple(" ".join([name] * 30) for name in NAMES)
    assert headline.verdict(replace(WEB, names=names)).startswith("Shocks start to grow in the outlined")


@pytest.mark.parametrize(
    ("say", "changes", "sentence"),
    [
        (headline.stability, FIXED, "With every parameter fixed, the web is stable."),
        (headline.stability, {"tried": 0}, "Stability was not tested in these draws."),
        (headline.stability, {"stable": 0}, "Rarely stable by chance: in none of 500 plain draws."),
        (
            headline.stability,
            {"stable": 2, "tried": 600},
            "Rarely stable by chance: in about 1 of 300 draws.",
        ),
        (
            headline.stability,
            {"stable": 0, "only_stable": False},
            "Unstable: no stable state was found within these ranges.",
        ),
        (headline.stability, {"stable": 500}, "Stable in all 500 draws."),
        (headline.stability, {"stable": 499}, "Stable in 99% of draws."),
        (headline.growth, {"peak": None, "reactive": 0}, "No shock grows in any of the stable draws."),
        (
            headline.growth,
            {"peak": None, "reactive": 0, "only_stable": False},
            "No shock grows in any of the draws.",
        ),
        (headline.growth, {"peak": None, "reactive": 0, **FIXED}, "No shock grows."),
        (
            headline.growth,
            {"peak": None, "reactive": 0.3},
            "A shock can grow in only 30% of the stable draws.",
        ),
        (
            headline.growth,
            {"reactive": 0},
            "Shocks shrink at first, but come back through the other species: "
            "the worst grows 2.4× in 3.0 years.",
        ),
        (headline.growth, {"peak": None}, "A shock can grow."),
        (headline.growth, {"state": "unstable"}, "A shock can grow."),
        (headline.growth, FIXED, "The worst shock grows 2.4× in 3.0 years."),
        (
            headline.growth,
            {"peak": replace(WEB.peak, size=Spread(1.01, 1, 1.1))},
            "The worst shock typically grows by under 5%.",
        ),
        (
            partial(headline.growth, hit=True),
            {"peak": replace(WEB.peak, hit="Otter"), "assumptions": replace(YEARLY, time_unit=None)},
            "The worst shock hits Otter and typically grows 2.4× by time 3.0 (time has no unit).",
        ),
        (headline.verdict, {"has_links": False}, "There are no feeding links."),
        (headline.verdict, {"culprit": None, "peak": None}, "No small group is to blame."),
        (
            headline.verdict,
            {"culprit": replace(PAIR, own=np.full(9, -0.1)), "peak": None},
            "Shocks start to grow in a small group, but which one depends on what was not measured.",
        ),
        (
            headline.verdict,
            {"peak": replace(WEB.peak, size=Spread(1.01, 1, 1.1))},
            "Shocks hardly grow: the worst typically grows by under 5%.",
        ),
        (
            headline.verdict,
            {"peak": replace(WEB.peak, size=Spread(1.01, 1, 2), visible=0.28)},
            "Shocks hardly grow: the worst typically grows by under 5%. It grows more in 28% of draws.",
        ),
        (headline.basis, FIXED, ""),
        (headline.basis, {"reactive": 0}, "From 200 stable draws."),
        (headline.source, {}, "200 stable draws."),
        (headline.source, {"preview": True}, "Preview: 200 stable draws."),
        (
            headline.source,
            {"assumptions": replace(YEARLY, edited=True), **FIXED},
            "One state; an edited budget.",
        ),
        (headline.legend, {}, "How often it amplifies shocks most"),
        (headline.legend, {"culprit": None}, headline.NOBODY),
        (headline.legend, {"chosen": replace(PAIR, key="D", share=None)}, "No diamond motif was found"),
        (
            headline.legend,
            {"chosen": replace(PAIR, key="D", share=-0.1)},
            "Not to blame: the leading diamond motif usually damps shocks",
        ),
        (
            headline.legend,
            {"chosen": replace(PAIR, key="D", share=0.3)},
            "How often in the leading diamond motif, a weaker kind that holds 30%",
        ),
        (headline.caveats, {}, []),
        (headline.caveats, {"preview": True}, ["These draws need not be stable."]),
        (headline.caveats, {"assumptions": replace(YEARLY, patches=6), **FIXED}, []),
        (
            headline.caveats,
            {"assumptions": replace(YEARLY, patches=6, overeaten=["Kelp"])},
            [
                "The draws are of one patch, without dispersal.",
                "Not at a steady state: Kelp, eaten faster than produced.",
            ],
        ),
    ],
)
def test_a_webs_headline(say, changes, sentence):
    assert say(replace(WEB, **changes)) == sentence


def test_a_doubt_says_what_would_change():
    doubt = Doubt(
        place=0, species="Kelp", why="it is a guess", as_given=2, tenth=20, ten_times=0.2, moves=True
    )
    assert headline.doubt(doubt) == (
        "This rests on Kelp: it is a guess. A typical reactivity of 2.0 would be 20 with a tenth of that "
        "biomass, and "
        "0.20 with ten times as much."
    )
    assert headline.doubt(replace(doubt, moves=False)).endswith(", and other species would lead.")


def ranked(influence, web=WEB, draws=200):
    columns = {"influence": influence, "exposure": [1, 5, 2, np.nan], "recovery_time": [0.1, 2, 30, np.nan]}
    counts = {"influence": draws, "exposure": draws, "recovery_time": 50}
    by_draw = {name: np.tile(np.array(values, float), (counts[name], 1)) for name, values in columns.items()}
    return ranking.Ranking(web=web, trophic_level=np.ones(4), biomass=np.ones(4), by_draw=by_draw)


def test_the_ranking_names_the_first_of_each_column():
    assert ranking_words.account(ranked([9, 1, 8.5, np.nan])).summary == (
        "Most influence on the others: Kelp (9.0), with Otter close behind. Most exposed to them: "
        "Urchin (5.0). "
        "Slowest to recover: Otter (30 years). Most often amplifying shocks: Urchin. Rates are generic. "
        "Medians of 200 stable draws, with limits that hold 95%; recovery is from the first 50."
    )
    assert ranking_words.account(ranked([0, 0, 0, 0], replace(WEB, culprit=None), draws=1)).summary == (
        "No species affects another. Slowest to recover: Otter (30 years). No small group amplifies shocks. "
        "Rates are generic. Every parameter is fixed, so there is one state."
    )


@pytest.fixture(scope="module")
def press():
    """Ten draws of a press on Herring (8), in which Seagrass (1) and Copepods (3) may collapse."""
    bay = example("measured-bay")
    question = press_on("Herring", "mortality", 0.1)
    real = find_press(system_of(bay), run_here(stable_draws(bay, 10)), question, run_here)
    changes = np.zeros((10, 13))
    changes[:, 0] = [0.3] * 7 + [-0.1] * 3
    changes[:, 1] = [-0.95] * 2 + [-0.2] * 8
    changes[:, 3] = [-0.95] * 4 + [-0.1] * 6
    changes[:, 8] = -0.4
    half_times = np.where(np.arange(13) == 1, 2.0, np.full((10, 13), np.nan))
    return replace(
        real, changes=changes, arrays=real.arrays | {"half_times": half_times, "lowest": 1 + changes}
    )


def test_a_press_names_its_largest_changes_with_its_target_and_its_collapses(press):
    account = press_words.account(press)
    assert "lowers Herring by 40%" in account.verdict
    assert "raises Phytoplankton by 30% (in only 70% of draws)" in account.verdict
    assert "Copepods (40% of draws) and Seagrass (20% of draws)" in account.summary
    assert press.most_affected == [1, 3, 0]
    assert press_words.how_soon(press) == (
        "The change in Seagrass is half complete after 2.0 years. Bands hold 95% of 10 draws."
    )


def test_a_species_that_is_held_down_is_not_said_to_collapse(press):
    removed = replace(press, question=press_on("Copepods", "gone", 1))
    assert press_words.account(removed).verdict.endswith("at some time: Seagrass (20% of draws).")
    unmoved = replace(removed, changes=0 * press.changes)
    assert press_words.account(unmoved).verdict.startswith("Losing Copepods changes no other species")
    assert press_words.why(unmoved) == "There is no change in Copepods."


@pytest.mark.parametrize(
    ("fate", "caveat", "method", "warned"),
    [
        (Fate.SETTLES, None, "", False),
        (Fate.CYCLES, "30% of draws cycle: their long-run mean is given.", "cycling in 3 of 10 draws", False),
        (Fate.RUNS_AWAY, "30% of draws run away.", "without bound in 3 of 10 draws", True),
        (Fate.UNKNOWN, "30% of draws could not be followed.", "3 of 10 draws, which are left out", True),
    ],
)
def test_a_press_says_what_became_of_its_draws(press, fate, caveat, method, warned):
    fates = np.array([fate] * 3 + [Fate.SETTLES] * 7)
    account = press_words.account(replace(press, arrays=press.arrays | {"fates": fates}))
    assert [said for said in account.caveats if "draws" in said] == ([caveat] if caveat else [])
    assert method in account.notes[0]
    assert bool(account.warnings) == warned
    assert press_words.MODEL in account.caveats


@pytest.mark.parametrize(
    ("preview", "caveat"), [(False, "First order only."), (True, "Preview: this is to first order.")]
)
def test_first_order_is_said_to_be(press, preview, caveat):
    account = press_words.account(replace(press, arrays=None, study=None, preview=preview))
    assert account.caveats[0] == caveat


def test_a_press_says_how_many_of_the_draws_it_took(press):
    bases = [press_words.draws_used(replace(press, draws=draws)) for draws in (10, 4, 1)]
    assert bases == ["10 stable draws", "the first 4 of 10 stable draws", "one state"]


def test_a_press_on_the_page_is_a_preview_until_its_study_is_done(press):
    waiting = find_press(press.system, press.ensemble, press.question, lambda study: None)
    assert (waiting.preview, waiting.nonlinear, waiting.draws) == (True, False, 10)
    assert press_words.why(replace(waiting, question=replace(press.question, watch=8))).startswith(
        "The fall in Herring (−"
    )


def test_the_draws_say_what_was_rejected_and_why():
    found = run_here(stable_draws(example("motif-tc"), 10))
    calm = replace(found.leading, reactivity=np.array([-1.0] * 3 + [1] * 7))
    assert draw_words.rejections(
        replace(found, leading=calm, tried=50, failures=np.array([30, 10, 0]), invalid_webs=2)
    ) == (
        "2 webs were disconnected or unfed, and redrawn. 40 of 50 draws were rejected as not stable (of 40 "
        "examined, 75% runaway growth and 25% growing oscillation). 3 draws are not reactive, and so without "
        "shares."
    )
    assert methods.draws(found).endswith("10 stable draws; draws that were not stable were rejected.")
    assert draw_words.warnings(found, "auto") == []
    unconditioned = replace(found, sampler="unconditioned")
    assert draw_words.warnings(unconditioned, "unconditioned") == []
    assert draw_words.warnings(unconditioned, "auto")[0].startswith("No stable state was found")
    assert "rejected" not in draw_words.rejections(unconditioned) + methods.draws(unconditioned)
    chain = replace(found, sampler="chain", chains=np.arange(10) % 2)
    assert draw_words.count(chain).endswith("0 effective; not converged (too short to compare)")
    assert draw_words.warnings(chain, "auto")[0].startswith("The chains have not converged")
    assert draw_words.rejections(chain).startswith("A chain rejects no draw")


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (
            example("paper"),
            ["15 species and 23 unweighted links with", "Habermann", "for relative deviations"],
        ),
        (
            example("measured-bay").changed(norm="biomass"),
            [" weighted links", "weighted by biomass. A motif"],
        ),
        (example("paper").changed(use_weights=True), ["23 weighted links"]),
        (example("rm-hopf"), ["links on 6 patches", "using the Rosenzweig–MacArthur model"]),
    ],
)
def test_the_methods_describe_the_web(scenario, words):
    said = methods.web(system_of(scenario))
    assert [part for part in words if part not in said] == []


def transect(name="transect-c", **settings):
    scenario = example(name)
    return transect_study(scenario.changed(transect=scenario.transect.changed(**settings)))


def point(position, fate=0.0, estimate=-0.1):
    nothing = np.zeros(0)
    return Point(
        0, position, nothing, np.array([[estimate]], complex), nothing, np.array([fate]), nothing, nothing
    )


@pytest.mark.parametrize(
    ("name", "path", "sentence"),
    [
        ("transect-c", {"phi": (0.5, 0.6)}, "The web stays stable along this whole path."),
        ("transect-c", {"phi": (1.2, 1.3)}, "The web stays unstable or marginal along this whole path."),
        ("transect-c", {"phi": (0.8, 1)}, "Stability is lost at φ = 0.959: oscillations start to grow."),
        ("transect-c", {"phi": (1, 0.8)}, "Stability is gained at φ = 0.959."),
        ("rm-fold", {"K": (16, 14)}, "The steady state vanishes at K = 15."),
    ],
)
def test_where_a_transect_crosses(name, path, sentence):
    assert transect_words.crossing_sentence(transect(name, path=path).transect) == sentence


def test_a_transect_explains_its_dots_and_their_absence():
    study = transect(path={"phi": (0.8, 1)}, samples=2000, methods=["likelihood"], integrator="euler")
    lost = [
        point(0, -1, np.nan),
        point(0.9, 1, np.nan),
        point(1, 1, np.nan),
        point(0.1, 0, np.nan),
        point(0.2),
    ]
    assert transect_words.why_no_estimate(study, lost) == (
        "Species died or exploded in 2 runs past the crossing. Noise drove species extinct in 1 stable run; "
        "lower the noise. In 1 run a method found no estimate."
    )
    assert transect_words.why_no_estimate(study, [point(0)]) == ""
    assert "2,000 samples" not in transect_words.caption(study.transect, study, lost, brief=True)
    assert "2,000 samples" in transect_words.caption(study.transect, study, lost, brief=False)
    dense = study.changed(omitted="dense")
    assert "with fewer links" in transect_words.caption(study.transect, dense, [], brief=False)
    account = transect_words.account(study, [point(0)])
    assert account.remarks == []
    assert "from φ = 0.8 to φ = 1 " in account.methods[0]
    assert f"(Euler–Maruyama steps of {study.sampling.interval / study.substeps:.3g})" in account.methods[0]
    fate = np.array([-1.0, 0, 0, 0, 0, 0, 1, 0])
    assert transect_words.fate_sentence(NAMES, fate) == "Kelp died out; Otter grew without bound"


def test_a_regression_says_that_it_ran_on_the_linearised_web():
    study = transect(samples=2000, methods=["regression"])
    assert "regression, linearised" in transect_words.caption(study.transect, study, [], brief=True)
    assert "on 2,000 samples of the linearised web" in transect_words.caption(
        study.transect, study, [], brief=False
    )
    account = transect_words.account(study, [])
    assert list(map(str, account.remarks)) == ["The regression was used, on samples of the linearised web."]
    assert "exactly, from the linearised model" in account.methods[0]


def by_mass(unit):
    web = edits.build(["Pike", "Roach"], [(0, 1, 1)])
    for identity, mass in enumerate((16, 1)):
        web = edits.measure(web, identity, "mass", mass)
    return edits.set_values(web, {"rates": "measured", "budget.mass_unit": unit})


@pytest.mark.parametrize(
    ("before", "after", "clash"),
    [
        (example("lake"), example("savanna"), None),
        (example("lake"), example("measured-bay"), "generic before, per year after"),
        (by_mass("g"), by_mass("g"), None),
        (by_mass("g"), by_mass("kg"), "set by body mass in g before, set by body mass in kg after"),
        (by_mass("g"), example("lake"), "set by body mass before, generic after"),
        (example("measured-bay"), example("measured-bay").changed(norm="biomass"), "weighted by biomass"),
    ],
)
def test_rates_are_compared_only_in_one_unit(before, after, clash):
    said = Pairing(before, after).unit_clash
    assert said is None if clash is None else clash in said


def test_what_differs_from_the_baseline():
    before = edits.build(["Kelp", "Urchin", "Otter"], [(1, 0, 1), (2, 1, 1)])
    after = edits.build(["kelp", "Urchin", "Snail", "Crab"], [(1, 0, 1), (2, 0, 1), (3, 2, 1)])
    assert Pairing(before, after).differences() == (
        "Since the baseline: Snail and Crab added; Otter removed; "
        "2 links (Crab eats Snail and Snail eats kelp) added; 1 link (Otter eats Urchin) removed."
    )
    assert Pairing(before, after).notes == []
    assert Pairing(before, example("paper")).notes[0].startswith("The webs have no species name in common")


def test_an_early_warning_says_what_is_rising():
    unused = dict.fromkeys(("ends", "values", "bands", "classic"), np.zeros(0))
    found = EarlyWarning(
        **unused, rise=np.ones(2), p_values=[1 / 60, 0.4], surrogates=59, p_variance=0.3, visits=90
    )
    assert field.drift(found).startswith("Early warning: the leading eigenvalue is rising. Variance: no rise")
    weak = replace(found, p_values=[0.05, 0.4])
    assert "90 visits would often miss one" in field.warned(weak)
    assert "too weak to warn" in field.drift(weak)
    scarce = replace(found, rise=np.array([1, np.nan]), p_values=[np.nan] * 2, p_variance=0.05)
    assert "the variance is rising" in field.drift(scarce)
    assert "Too few windows" in field.drift(scarce)


def test_the_effect_worth_ruling_out_is_the_doubtful_one_that_moves_the_answer(rng):
    draws = rng.normal(0, 0.1, (400, 3, 3))
    draws[:, 2, 0] += 1  # an effect that is surely there
    limits = np.percentile(draws, [2.5, 97.5], axis=0)
    found = SimpleNamespace(names=NAMES[:3], draws=draws, entry_intervals=limits)
    measure = 100 + 2 * draws[:, 0, 1] + draws[:, 1, 2] + 2 * draws[:, 2, 0] + draws[:, 0, 0]
    assert "an effect of Urchin on Kelp or of Otter on Urchin," in field._or_rule_out(found, measure)
    assert field._or_rule_out(found, 100 * draws[:, 0, 0]) == ""


@pytest.mark.parametrize(("hits", "named"), [([2, 2, 2, 0, -1], "Otter"), ([2, 2, 0, -1, -1], None)])
def test_the_species_that_the_worst_shock_hits_is_named_only_if_most_draws_agree(hits, named):
    peaks = SimpleNamespace(size=np.ones(5), time=np.ones(5), hit=np.array(hits))
    assert _peak(peaks, NAMES).hit == named


@pytest.mark.parametrize(
    ("asked", "preview", "start"),
    [("auto", True, "Stable in"), ("unconditioned", False, "Stability was not tested")],
)
def test_draws_that_need_not_be_stable_do_not_make_a_web_unstable(asked, preview, start):
    scenario = edits.set_values(example("motif-tc"), {"ensemble.sampler": asked})
    found = run_here(colouring_study(scenario).changed(draws=20, followed=2, sampler="unconditioned"))
    finding = web_finding(system_of(scenario), found, "PP", preview=preview)
    assert headline.stability(finding).startswith(start)

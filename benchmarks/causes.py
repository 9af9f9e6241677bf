"""Which links lead: the three guesses of Habermann et al., and the imbalance of a link's two effects."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import rankdata

import motifdash
from benchmarks.timing import on_all_cores, on_published_data, side_by_side, target
from motifdash.formats.collection import members_of
from motifdash.formats.sources import remarks_on
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.motifs.catalogue import KEYS
from motifdash.scenario import edits
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import System
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import DATA

_PROPERTIES = ("few links", "spans many levels", "nothing eats its consumer", "lopsided")
_DRAWS = 40


def _ranks(scenario: Scenario) -> np.ndarray:
    """Return the mean rank of the leading link among the web's links, from 0 to 1, by each property."""
    system = System(scenario)
    rates = system.space.rates
    eats = system.web.eats
    consumers, prey = np.nonzero(eats)
    degree = eats.sum(axis=0) + eats.sum(axis=1)
    taken = rates.alpha[prey] * rates.sigma[prey] * rates.loss[consumers, prey]
    gained = rates.alpha[consumers] * rates.inside[consumers] * rates.diet[consumers, prey]
    properties = [
        -(degree[consumers] + degree[prey]),
        system.levels[consumers] - system.levels[prey],
        ~eats.any(axis=0)[consumers],
        np.abs(taken - gained),
    ]
    ranks = (rankdata(np.round(properties, 12), axis=1) - 0.5) / len(prey)
    found = run_here(EnsembleStudy.of(scenario, _DRAWS, "auto", kinds=("PP",)))
    links = {frozenset(ends): i for i, ends in enumerate(zip(consumers.tolist(), prey.tolist(), strict=True))}
    leaders = found.leading.members[found.amplifies("PP"), KEYS.index("PP"), :2]
    if found.sampler == "unconditioned" or not len(leaders):
        return np.full(len(properties), np.nan)
    return np.asarray(ranks[:, [links[frozenset(ends)] for ends in leaders.tolist()]].mean(axis=1))


def _said(what: str, scenarios: list[Scenario]) -> str:
    ranks = np.array(on_all_cores(_ranks, zip(scenarios)))
    ranks = ranks[np.isfinite(ranks[:, 0])]
    errors = ranks.std(axis=0) / np.sqrt(len(ranks))
    parts = zip(_PROPERTIES, ranks.mean(axis=0), errors, strict=True)
    return f"{len(ranks)} {what}: " + ", ".join(f"{name} {x:.2f} ± {error:.2f}" for name, x, error in parts)


@on_published_data
def leading_links() -> Iterator[str]:
    yield _said("niche webs", [edits.sample_niche(15, 0.12, seed) for seed in range(60)])
    file = DATA / "native" / "enar_models.rda"
    members = members_of([(file.name, file.read_bytes())], NO_CHOICES, None)
    real = [x.scenario for x in members if x.scenario and not _has_placeholders(x.scenario)]
    yield _said("published networks", real)


def _has_placeholders(scenario: Scenario) -> bool:
    return any("placeholder" in remark.text for remark in remarks_on(scenario))


def explain() -> Iterator[str]:
    draws = motifdash.open_model("example:bering").sample(1000)
    ours, floor = side_by_side(
        lambda: motifdash.explain(draws).plain(), lambda: motifdash.ensemble(draws).plain(), 3
    )
    yield f"Bering: {ours:.2f} s, {ours / floor:.2f}x its ensemble {target('0.5x', ours <= 0.5 * floor)}"

"""The numbers of small seeded runs stay as they are. Other tests say whether they are right.

After a change that is meant to move them, ``python -m tests.core.test_snapshots`` renews the file. They leave
out what rounding could send another way on another machine: chains, and draws from a fit's posterior.
"""

import json

import numpy as np
import pytest

import motifdash
from motifdash.analyses.transect.drift import DriftStudy
from motifdash.analyses.transect.sample_size import SampleSizeStudy
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.studies.base import run_here
from motifdash.studies.niche import NicheStudy
from tests.support import CASES

FILE = CASES / "snapshots.json"
BAY = "example:measured-bay"


def numbers(*tables):
    return [table.select_dtypes("number") for table in tables]


def ensemble():
    found = motifdash.ensemble(BAY, draws=30, error=0.3, null=9)
    return [*numbers(found.motifs, found.amplifying, found.null), list(found.peak["size"].values())]


def ranking():
    return numbers(motifdash.species(BAY, draws=20).species)


def press():
    found = motifdash.press(BAY, "Herring", mortality=0.4, times=[1, 5], draws=20)
    return numbers(found.response, found.course, found.why)


def transect():
    found = motifdash.transect("example:transect-c", path={"phi": (0.6, 0.8)}, points=2, samples=3000)
    return numbers(found.points)


def short_runs():
    settings = {"path": {"phi": (0.1, 0.4)}, "samples": 1000, "methods": ["closed-form"]}
    return example("transect-c").changed(transect=settings)


def drift():
    tracks = run_here(DriftStudy.of(short_runs()))
    return [part[::8] for x in tracks for part in (x.ends, x.leading, np.log(x.variance), x.autocorrelation)]


def sample_sizes():
    found = run_here(SampleSizeStudy.of(short_runs(), repeats=2))
    return [found.lengths, found.errors]


def niche_webs():
    found = run_here(NicheStudy.of(example("paper"), 8, 0.15, 20))
    return [found.leading.reactivity, found.failures, found.tried, edits.sample_niche(9, 0.2, 1).links]


def survey():
    found = motifdash.reconstruct("example:lynx-hare")
    return [found.jacobian, found.log_likelihood, list(found.skill.values()), found.cycle["period"]]


RUNS = (ensemble, ranking, press, transect, drift, sample_sizes, niche_webs, survey)


def flattened(run):
    return np.concatenate([np.asarray(part, float).ravel() for part in run()])


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run.__name__)
def test_the_numbers_have_not_moved(run):
    stored = np.array(json.loads(FILE.read_text())[run.__name__], float)
    assert flattened(run) == pytest.approx(stored, rel=5e-3, abs=2e-4, nan_ok=True)


if __name__ == "__main__":
    stored = {
        run.__name__: [None if np.isnan(x) else float(f"{x:.5g}") for x in flattened(run)] for run in RUNS
    }
    FILE.write_text(json.dumps(stored).replace("], ", "],\n") + "\n")

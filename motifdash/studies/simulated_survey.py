"""A survey of a web, simulated, to practise on."""

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from motifdash.errors import InvalidInput
from motifdash.inference.field.series import Series
from motifdash.inference.transect.experiment import samples_at
from motifdash.models.bifurcation import Transect
from motifdash.models.families import Path
from motifdash.models.simulation import Sampling
from motifdash.numerics import Floats, random_stream
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of


def simulate_survey(scenario: Scenario, rows: int = 1000) -> tuple[Series, Floats]:
    """Return a series as a survey might give it, and the true Jacobian on the relative scale.

    One patch is sampled with fluctuations of a few percent; 3% of cells and 2% of visits are missed.
    """
    system = system_of(scenario.changed(patches={}))
    transect = Transect(system.family, Path({}))
    if not transect.is_stable(0):
        raise InvalidInput(
            "The current state is not stable, so it has no steady series. Draw another state first."
        )
    steady = transect.last_steady(0)
    rng = random_stream(scenario.seed, "survey")
    truth = steady.jacobian * np.outer(1 / steady.state, steady.state)
    interval = float(f"{1 / np.abs(transect.spectrum(0)).max():.1g}")
    spread = np.diag(solve_continuous_lyapunov(truth, -np.diag(1 / steady.state))).max() ** 0.5
    blocks = samples_at(transect, 0, steady.state, rows + 200, Sampling(0.06 / spread, interval, 8), rng)
    values = np.concatenate(list(blocks))[200:] * 10 ** rng.uniform(1, 3, len(truth))
    values[rng.random(values.shape) < 0.03] = np.nan
    visited = rng.random(rows) > 0.02
    return Series(
        system.family.names, interval * np.arange(rows, dtype=float)[visited], values[visited]
    ), truth

"""Simulate, then estimate: the estimators see the samples, the structure and the noise level, never ``J``."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from motifdash.inference.transect.closed_form import Underdetermined, closed_form, closed_form_with_error
from motifdash.inference.transect.likelihood import fit_pairs
from motifdash.inference.transect.moments import gram, mean_of, pairs_of
from motifdash.models.bifurcation import Transect
from motifdash.models.simulation import CEILING, Integrator, Sampling, simulate
from motifdash.numerics import Bools, Floats

Method = Literal["closed-form", "likelihood", "regression"]
METHOD_NAMES: dict[Method, str] = {
    "closed-form": "Closed form (Barter et al.)",
    "likelihood": "Likelihood",
    "regression": "Regression",
}
EXTINCT = 1e-6  # of the steady state
# The longest time step, as a share of the fastest time scale. Euler's method shifts an oscillation's
# eigenvalue by ω² dt / 2 and Heun's by ω⁴ dt³ / 8, which here is 2% and 0.25% of ω.
_LONGEST_STEP = {"euler": 0.04, "heun": 0.27}


def choose_sampling(
    transect: Transect, noise: float, interval: float | None, integrator: Integrator
) -> Sampling:
    """Choose the time step, and unless given the sampling interval, from the fastest eigenvalue."""
    fastest = max(float(np.nanmax(np.abs(transect.spectra))), 1e-12)
    interval = interval or float(f"{1 / fastest:.2g}")
    longest_step = _LONGEST_STEP[integrator] / fastest
    return Sampling(noise, interval, int(np.ceil(interval / longest_step)), integrator)


@dataclass(frozen=True, eq=False)
class Run:
    """A simulation so far: its last ``state``, and the Gram matrix of its deviations from ``origin``."""

    origin: Floats
    state: Floats
    sums: Floats

    @classmethod
    def starting(cls, transect: Transect, position: float) -> "Run":
        origin = np.tile(transect.last_steady(position).state, transect.family.landscape.patches.count)
        return cls(origin, origin, np.zeros((2 * len(origin) + 3,) * 2))

    def absorb(self, blocks: Iterable[Floats], clock: float = 0.0, tick: float = 0.0) -> "Run":
        """Add samples to the moments. ``clock`` and ``tick`` time them, for detrending."""
        state = self.state
        sums = self.sums.copy()
        for block in blocks:
            sums += gram(np.vstack([state, block]) - self.origin, clock + tick * np.arange(len(block) + 1))
            state = block[-1]
            clock = clock + tick * len(block)
        return Run(self.origin, state, sums)

    @property
    def fate(self) -> Floats:
        """For each variable: -1 if it died out, 1 if it blew up, else 0."""
        blew_up = self.state >= CEILING / 10
        died_out = self.state <= EXTINCT * self.origin
        return np.select([blew_up, died_out], [1.0, -1.0], 0.0)


def samples_at(
    transect: Transect,
    position: float,
    state: Floats,
    count: int,
    sampling: Sampling,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """Simulate from ``state`` with the parameters held at one position."""
    equations = transect.family.equations(transect.path.at(position), transect.path)
    return simulate(equations, state, count, sampling, rng)


def estimate(
    run: Run, free: Bools, method: Method, sampling: Sampling, *, detrend: bool = False, error: bool = False
) -> tuple[Floats, float] | None:
    """Reconstruct the Jacobian, or return ``None`` where the run has no steady state left to describe.

    Beside it comes the standard ``error`` of its leading real part, if asked for.
    """
    pairs = pairs_of(run.sums, sampling.interval, detrend=detrend)
    if run.fate.any() or not (np.diag(pairs.covariance) > 0).all():
        return None
    if method == "likelihood":
        fit = fit_pairs(pairs, free, iterations=120)
        if not fit.converged:
            return None
        return fit.jacobian, fit.leading_error() if error else np.nan
    fluctuation = sampling.noise**2 * (run.origin + mean_of(run.sums)) / 2  # D = a² x / 2
    given = pairs.covariance, fluctuation, free
    try:
        if error:
            return closed_form_with_error(*given, sampling.interval, pairs.counts[0])
        return closed_form(*given), np.nan
    except (Underdetermined, np.linalg.LinAlgError):
        return None


def simulation_seconds(transect: Transect, samples: int, sampling: Sampling) -> float:
    """Roughly what simulating and summing ``samples`` costs."""
    family = transect.family
    stages = 2 if sampling.integrator == "heun" else 1
    step = 3e-8 * family.variables + 1e-9 * family.structure.sum()
    return float(samples * (sampling.substeps * stages * step + 2e-10 * family.variables**2))


def estimate_seconds(free: Bools, method: Method) -> float:
    """Roughly what one estimate costs."""
    if method == "closed-form":
        return 1e-3 + 3e-11 * float(free.sum()) ** 3
    return 0.02 + 2e-5 * len(free) ** 2 + 4e-7 * len(free) ** 3

"""What the studies that simulate a scenario share: the model, its sampling and the estimators."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np

from motifdash.inference.transect.closed_form import Underdetermined, why_underdetermined
from motifdash.inference.transect.experiment import (
    Method,
    Run,
    choose_sampling,
    estimate,
    estimate_seconds,
    simulation_seconds,
)
from motifdash.inference.transect.likelihood import check_size
from motifdash.models.bifurcation import Transect
from motifdash.models.simulation import Sampling
from motifdash.numerics import NORMAL_95, Floats, cached_property
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Study

BURN_IN = 0.1  # of the run's length, discarded before it
_LIVE_VARIABLES = 32  # beyond this a nonlinear run and its fit take longer than a slider can wait


def default_methods(scenario: Scenario, *, nonlinear: bool = False) -> tuple[Method, ...]:
    """Return the scenario's methods; else, unless ``nonlinear``, regression for a large or stiff web."""
    chosen = scenario.transect.methods
    system = system_of(scenario)
    if chosen and "regression" in chosen:
        chosen = None if nonlinear else ("regression",)
    slow = system.family.variables > _LIVE_VARIABLES or system.space.is_stiff
    return chosen or (("regression",) if slow and not nonlinear else ("likelihood", "closed-form"))


def check_methods(scenario: Scenario) -> str | None:
    """Refuse a method that cannot work on this web, from its links alone and so before any path is sought.

    Returns why the closed form is left out, if another method remains.
    """
    methods = default_methods(scenario, nonlinear=True)
    structure = system_of(scenario).family.structure
    omitted = why_underdetermined(structure) if "closed-form" in methods else None
    if omitted and set(methods) == {"closed-form"}:
        raise Underdetermined(f"The closed form cannot be used on this web: {omitted}. Use the likelihood.")
    if "likelihood" in methods:
        check_size(structure)
    return omitted


def settled(scenario: Scenario, **choices: Any) -> Scenario:
    """Return the bare scenario with its path, and these other choices, filled in."""
    line = system_of(scenario).transect
    path = {
        "path": dict(line.path.ends),
        "start": "inside" if line.inside else "current",
        "graded": line.graded,
    }
    return scenario.bare().model_copy(update={"transect": scenario.transect.changed(**path, **choices)})


class SimulatedStudy(Study):
    """``scenario.transect`` has every choice filled in. ``omitted`` says why the closed form is absent."""

    scenario: Scenario
    substeps: int
    omitted: str | None = None

    @classmethod
    def of(cls, scenario: Scenario, **more: Any) -> Self:
        omitted = check_methods(scenario)
        methods = default_methods(scenario, nonlinear=True)
        transect = system_of(scenario).transect
        settings = scenario.transect
        sampling = choose_sampling(transect, settings.noise, settings.interval, settings.integrator)
        usable = [method for method in dict.fromkeys(methods) if not (omitted and method == "closed-form")]
        bare = settled(scenario, methods=usable, interval=sampling.interval)
        return cls.parse({"scenario": bare, "substeps": sampling.substeps, "omitted": omitted, **more})

    @cached_property
    def transect(self) -> Transect:
        return system_of(self.scenario).transect

    @property
    def methods(self) -> tuple[Method, ...]:
        return self.scenario.transect.methods or ()

    @property
    def sampling(self) -> Sampling:
        settings = self.scenario.transect
        return Sampling(settings.noise, settings.interval or 1.0, self.substeps, settings.integrator)

    def cost(self, samples: float) -> float:
        return simulation_seconds(self.transect, int(samples), self.sampling)

    @property
    def estimate_cost(self) -> float:
        return sum(estimate_seconds(self.transect.family.structure, method) for method in self.methods)

    def estimates(self, run: Run, *, detrend: bool = False, bars: bool = False) -> Chunk:
        """Return each method's free entries, spectrum and 95% limits, NaN where it has no estimate."""
        free = self.transect.family.structure
        entries = np.full((len(self.methods), int(free.sum())), np.nan)
        spectra = np.full((len(self.methods), len(free)), np.nan, complex)
        limits = np.full((len(self.methods), 2), np.nan)
        for row, method in enumerate(self.methods):
            found = estimate(run, free, method, self.sampling, detrend=detrend, error=bars)
            if found is not None and np.isfinite(found[0]).all():
                entries[row] = found[0][free]
                spectra[row] = np.linalg.eigvals(found[0])
                limits[row] = spectra[row].real.max() + np.array([-NORMAL_95, NORMAL_95]) * found[1]
        return {"entries": entries, "spectra": spectra, "bars": limits, "fate": run.fate}

    def matrix(self, entries: Floats) -> Floats:
        free = self.transect.family.structure
        result = np.zeros(free.shape)
        result[free] = entries
        return result

    def true_jacobian(self, position: float) -> Floats | None:
        steady = self.transect.steady(position)
        return None if steady is None else self.transect.family.landscape.jacobian(steady.jacobian)


def last_state(blocks: Iterable[Floats], start: Floats) -> Floats:
    for block in blocks:
        start = block[-1]
    return start


def thinned(blocks: Iterable[Floats], every: int, offset: int, kept: list[Floats]) -> Iterator[Floats]:
    """Pass blocks on, copying every ``every``-th sample (counted from ``offset``) into ``kept``."""
    for block in blocks:
        kept.append(block[-offset % every :: every].copy())
        offset += len(block)
        yield block

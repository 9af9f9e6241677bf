"""How cost grows with the web."""

import multiprocessing
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import on_published_data, seconds, target
from motifdash.analyses.warmup import warm_up
from motifdash.formats.sources import open_source
from motifdash.jobs.scripts import run
from motifdash.models.generalized import shock_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.spectrum import reactivity
from motifdash.numerics import one_blas_thread
from motifdash.sampling.convergence import diagnose
from motifdash.sampling.samplers import stable_state, walk
from motifdash.scenario.system import System
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import DATA


def _measure(source: str) -> str:
    one_blas_thread()
    warm_up()
    system = System(open_source(source)[0])
    spectrum = seconds(lambda: (system.analysis.leading, system.analysis.reactivity))
    search = seconds(lambda: system.analysis.motifs)
    counting = seconds(lambda: system.finder.counts)
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000
    return (
        f"{len(system.web):,} species, {len(system.scenario.links):,} links, "
        f"{system.finder.counts['CTC']:,} CTC instances: "
        f"spectrum {spectrum:.3f} s, leading motifs {search:.3f} s, counting {counting:.3f} s, "
        f"peak of the whole process {peak:.0f} MB"
    )


def one_state() -> Iterator[str]:
    sources = ["niche:15,0.15", "niche:150,0.1", "niche:1000,0.02", *map(str, DATA.glob("webs/mojave*"))]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        yield from pool.imap(_measure, sources)


def _plain_chain(space: ParameterSpace, seed: int, draws: int, steps: int) -> list[float]:
    """The textbook chain, which proposes blindly and tests each proposal. A tenth of it is burn-in."""
    rng = np.random.default_rng(seed)
    state, subset, _ = walk(space, stable_state(space, rng), 4, draws * steps // 10, rng, tune=True)
    values = []
    for _ in range(draws):
        state = walk(space, state, subset, steps, rng, tune=False)[0]
        values.append(float(reactivity(shock_jacobian(space, state))))
    return values


@on_published_data
def stable_draws() -> Iterator[str]:
    """Effective draws of the reactivity in a second, burn-in included."""
    scenario = open_source(DATA / "webs" / "ythan_v1.txt")[0]
    start = time.perf_counter()
    found = run(EnsembleStudy.of(scenario, 1000, "chain", kinds=()))
    ours = found.effective_draws / (time.perf_counter() - start)
    start = time.perf_counter()
    chains = [_plain_chain(System(scenario).space, seed, draws=250, steps=60) for seed in range(4)]
    plain = diagnose(np.array(chains))[0] / (time.perf_counter() - start)
    yield (
        f"Ythan: {ours:.1f} effective draws a second, against {plain:.1f} by a plain Metropolis chain: "
        f"{ours / plain:.1f}x {target('3x', ours >= 3 * plain)}"
    )


@on_published_data
def chains() -> Iterator[str]:
    """The chain that colours the graph, on two workers."""
    for path in (path for name in ("tuesday", "ythan", "barents") for path in DATA.glob(f"webs/{name}*")):
        scenario = open_source(path)[0]
        start = time.perf_counter()
        found = run(EnsembleStudy.of(scenario, 1000), workers=2)
        yield (
            f"{path.name}, {len(scenario.species)} species: "
            f"{found.effective_draws:.0f} effective of {len(found):,} draws, "
            f"R-hat {found.r_hat:.3f}, "
            f"{time.perf_counter() - start:.0f} s {target('200', found.effective_draws >= 200)}"
        )

"""How cost grows with the web."""

import multiprocessing
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import seconds, target
from motifdash.formats.sources import open_source
from motifdash.jobs.queue import run
from motifdash.numerics import one_blas_thread
from motifdash.scenario.system import System
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.warmup import warm_up
from tests.support import DATA


def _measure(source: str) -> str:
    one_blas_thread()
    warm_up()
    system = System(open_source(source)[0])
    spectrum = seconds(lambda: (system.analysis.leading, system.analysis.reactivity))
    search, counting = seconds(lambda: system.analysis.motifs), seconds(lambda: system.finder.counts)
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


def chains() -> Iterator[str]:
    """The chain that colours the graph, on two workers. Needs the published webs."""
    for path in (path for name in ("tuesday", "ythan", "barents") for path in DATA.glob(f"webs/{name}*")):
        scenario, start = open_source(path)[0], time.perf_counter()
        found = run(EnsembleStudy.plan(scenario, 1000), workers=2)
        yield (
            f"{path.name}, {len(scenario.species)} species: "
            f"{found.effective_draws:.0f} effective of {len(found):,} draws, "
            f"R-hat {found.r_hat:.3f}, "
            f"{time.perf_counter() - start:.0f} s {target('200', found.effective_draws >= 200)}"
        )

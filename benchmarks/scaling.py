"""How cost grows with the web."""

import io
import json
import multiprocessing
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import on_published_data, seconds, target
from motifdash.formats.sources import open_source
from motifdash.jobs.queue import run
from motifdash.numerics import one_blas_thread
from motifdash.scenario.system import System
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.warmup import warm_up
from tests.support import DATA, ROOT

BASELINE = "7e3a3d3"  # release 1.0.0
# Only public calls, so that both releases run it. The first call compiles.
_CHAIN = """
import json, sys, time, motifdash
motifdash.ensemble("example:motif-tc", draws=8, sampler="chain")
start = time.perf_counter()
found = motifdash.ensemble(sys.argv[1], draws=1000, sampler="chain")
print(json.dumps([found.effective_draws, time.perf_counter() - start]))
"""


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


@on_published_data
def stable_draws() -> Iterator[str]:
    """Burn-in and the search for motifs are included."""
    archive = subprocess.run(["git", "archive", BASELINE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield f"skipped: this checkout does not have commit {BASELINE}"
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
        command = [sys.executable, "-c", _CHAIN, str(DATA.absolute() / "webs" / "ythan_v1.txt")]
        (old, before), (new, now) = (
            json.loads(subprocess.check_output(command, cwd=x)) for x in (folder, ROOT)
        )
    ratio = new / now / (old / before)
    yield (
        f"Ythan: {new:.0f} effective draws in {now:.0f} s, against {old:.0f} in {before:.0f} s "
        f"for release 1.0.0: {ratio:.1f}x {target('3x', ratio >= 3)}"
    )


@on_published_data
def chains() -> Iterator[str]:
    """The chain that colours the graph, on two workers."""
    for path in (path for name in ("tuesday", "ythan", "barents") for path in DATA.glob(f"webs/{name}*")):
        scenario, start = open_source(path)[0], time.perf_counter()
        found = run(EnsembleStudy.plan(scenario, 1000), workers=2)
        yield (
            f"{path.name}, {len(scenario.species)} species: "
            f"{found.effective_draws:.0f} effective of {len(found):,} draws, "
            f"R-hat {found.r_hat:.3f}, "
            f"{time.perf_counter() - start:.0f} s {target('200', found.effective_draws >= 200)}"
        )

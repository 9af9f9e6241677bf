"""enaR's 59 published flow networks: how fast a batch is, and what it says of the paper's claim."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np

import motifdash
from benchmarks.timing import on_published_data, peak_megabytes, seconds, target
from motifdash.formats.collection import members_of
from motifdash.formats.webs.choices import NO_CHOICES
from motifdash.jobs.scripts import close_cluster
from motifdash.motifs.blame import MOST
from motifdash.scenario.storage import to_json
from tests.support import DATA

_NETWORKS = DATA / "native" / "enar_models.rda"
_DRAWS = 1000


@on_published_data
def speed() -> Iterator[str]:
    """R's data are unpacked once, before any of the timings."""
    members = members_of([(_NETWORKS.name, _NETWORKS.read_bytes())], NO_CHOICES, None)
    saved = [io.BytesIO(to_json(member.scenario).encode()) for member in members if member.scenario]
    models = [motifdash.open_model(file) for file in saved]
    batch = partial(motifdash.batch, _NETWORKS, draws=_DRAWS)
    close_cluster()  # which may remember this batch from another benchmark
    motifdash.batch(["example:paper"] * 2, draws=10, workers=2)  # which starts the workers
    one, two = seconds(batch), seconds(partial(batch, workers=2))
    alone = seconds(lambda: [motifdash.ensemble(model, draws=_DRAWS) for model in models])
    yield f"one worker: {one:.0f} s, {one / alone:.2f}x the ensembles {target('1.3x', one <= 1.3 * alone)}"
    yield f"two workers: {two:.0f} s, {one / two:.2f}x faster {target('1.6x', one >= 1.6 * two)}"
    peak = peak_megabytes(f"motifdash.batch(path, draws={_DRAWS})", _NETWORKS)
    yield f"peak memory: {peak:.0f} MB {target('1 GB', peak < 1000)}"


def _median(shares: list[float]) -> str:
    return f"{np.median(shares):.0%}" if shares else "none"


@on_published_data
def small_groups() -> Iterator[str]:
    for norm in ("relative", "biomass"):
        for among in ("all", "living"):
            webs = motifdash.batch(_NETWORKS, draws=_DRAWS, norm=norm, among=among, workers=2).webs
            real = [web for web in webs if not any("placeholder" in said for said in web["warnings"])]
            done = [web for web in real if not web["error"]]
            reactive = [web for web in done if web["reactive"] >= MOST]
            blamed = [web for web in reactive if web["blamed"]]
            named = [web for web in blamed if web["blamed"]["named"]]
            large = [web for web in reactive if web["species"] > 20]
            yield (
                f"{norm}, {among}: {len(webs) - len(real)} with placeholders, "
                f"{len(real) - len(done)} failed, "
                f"{len(reactive)} of {len(done)} reactive, {len(blamed)} blame a small group (median share "
                f"{_median([web['blamed']['share'] for web in blamed])}; "
                f"{sum(bool(web['rests_on']) for web in blamed)} rest on a doubtful biomass); "
                f"{len(named)} blame one named group "
                f"(its own share {_median([web['blamed']['own_share']['median'] for web in named])}); "
                "over 20 groups: "
                f"{sum(bool(web['blamed']) for web in large)} of {len(large)}"
            )

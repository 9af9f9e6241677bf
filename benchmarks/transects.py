"""Whether a transect's error bars hold the truth, and how its default does on published webs."""

from collections.abc import Iterator

import numpy as np

from benchmarks.timing import on_all_cores, on_published_data, target
from motifdash.analyses.transect.study import transect_study
from motifdash.formats.opening import choose_rates
from motifdash.formats.sources import open_source, read_path
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.schema import Scenario
from motifdash.studies.base import run_here
from tests.support import DATA, measured

_BUDGETS = ("bering", "alaska", "chesapeake", "florida", "tuesday_1984", "tuesday_1986", "ythan")


def _stable_runs(scenario: Scenario) -> np.ndarray:
    """Return, by stable run and method, the error over the starting eigenvalue, and whether the bar held."""
    study = transect_study(scenario)
    start = abs(study.transect.leading(0))
    rows = []
    for point in run_here(study):
        if study.transect.is_stable(point.position) and np.isfinite(point.leading).all():
            truth = study.transect.leading(point.position)
            low, high = point.bars.T
            rows.append([(point.leading - truth) / start, (low <= truth) & (truth <= high)])
    return np.reshape(rows, (-1, 2, len(study.methods)))


def _covered(hits: np.ndarray) -> str:
    return f"{hits.mean():.1%} of {len(hits)} runs {target('90-98%', 0.9 <= hits.mean() <= 0.98)}"


def error_bars() -> Iterator[str]:
    kinds = {
        "the transects a-d": [
            example(f"transect-{name}").changed(seed=x) for name in "abcd" for x in range(8)
        ],
        "draws of the example web": [edits.draw_state(example("paper"), seed) for seed in range(1, 33)],
    }
    for words, scenarios in kinds.items():
        for methods in (["closed-form", "likelihood"], ["regression"]):
            afresh = {"interval": None, "samples": 20_000} if "regression" in methods else {}
            cases = [(x.changed(transect=x.transect.changed(methods=methods, **afresh)),) for x in scenarios]
            hits = np.concatenate(on_all_cores(_stable_runs, cases))[:, 1]
            yield from (f"{name}, on {words}: {_covered(x)}" for name, x in zip(methods, hits.T, strict=True))


def _web(name: str) -> tuple[str, np.ndarray]:
    if name in _BUDGETS:
        source, options = measured(name)
        web = open_source(source, species=read_path(options["species"]) if "species" in options else ())[0]
        web = choose_rates(web, "measured", prefer_measured=True)
    else:
        web = open_source(DATA / "webs" / name)[0]
    states = [edits.draw_state(web, seed) for seed in range(1 if len(web.species) > 250 else 4)]
    studies = [transect_study(x) for x in states]
    runs = np.concatenate([_stable_runs(x)[..., 0] for x in states])
    stable = min(sum(map(study.transect.is_stable, study.positions)) for study in studies)
    error = np.sqrt(np.mean(runs[:, 0] ** 2))
    regressed = studies[0].methods == ("regression",)
    label = f"{name} (measured)" if name in _BUDGETS else name
    verdict = target("5%", error < 0.05) if regressed else ""
    words = (
        f"{label}, {len(web.species)} species, {studies[0].methods[0]}: "
        f"{stable} stable points or more {target('6', stable >= 6)}, bars held {runs[:, 1].mean():.0%}, "
        f"RMS error {error:.1%} {verdict}"
    )
    return words, runs[: None if regressed else 0, 1]


@on_published_data
def published() -> Iterator[str]:
    """Four states of each web, and one past 250 species."""
    names = [*sorted((path.name for path in (DATA / "webs").iterdir()), reverse=True), *_BUDGETS]
    found = on_all_cores(_web, [(name,) for name in names])
    yield from (words for words, _ in found)
    yield f"regression, all together: {_covered(np.concatenate([hits for _, hits in found]))}"

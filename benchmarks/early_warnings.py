"""Early warnings: their false alarms, the planner's power, and nine real lake summers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import motifdash
from benchmarks.timing import on_all_cores, on_published_data, peak_megabytes, seconds, target
from motifdash.analyses.reconstruction.warning_study import WarningStudy
from motifdash.inference.field.preparation import prepare
from motifdash.inference.field.selection import ModelOptions
from motifdash.studies.base import run_here
from tests.steady_series import HARDER, KINDS, steady_series
from tests.support import DATA, MEASURED


def _study(kind: str, seed: int) -> WarningStudy:
    series = prepare(steady_series(kind, seed), causal=True)
    return WarningStudy.asked(series, np.ones((2, 2), bool), ModelOptions(), 0.4, seed)


def _variance_alarm(kind: str, seed: int) -> bool:
    return _study(kind, seed).p_variance() <= 0.05


def _joined_alarm(kind: str, seed: int) -> bool:
    return bool(run_here(_study(kind, seed)).warns)


def false_alarms() -> Iterator[str]:
    for kind in (*KINDS, *HARDER):
        rate = np.mean(on_all_cores(_variance_alarm, [(kind, seed) for seed in range(1000)]))
        yield f"the variance, {kind}: {rate:.1%} of 1,000 {target('7.5%', rate < 0.075)}"


def joined_false_alarms() -> Iterator[str]:
    """Each takes seconds, so the kinds share the runs."""
    alarms = on_all_cores(_joined_alarm, [(KINDS[seed % len(KINDS)], seed) for seed in range(600)])
    by_kind = ", ".join(f"{kind} {np.mean(alarms[i :: len(KINDS)]):.0%}" for i, kind in enumerate(KINDS))
    yield f"both tests: {np.mean(alarms):.1%} of 600 ({by_kind}) {target('7.5%', np.mean(alarms) < 0.075)}"


def _warns(counts: object) -> bool:
    return bool(motifdash.reconstruct(counts, early_warning=True).early_warning["warns"])


@on_published_data
def power() -> Iterator[str]:
    for source in (
        "example:paper",
        "example:measured-bay",
        DATA / "native/anchovy_bay.rda",
        "example:bering",
    ):
        found = motifdash.survey(source, draws=720, workers=2).finding
        everyone = replace(found, design=replace(found.design, counted=tuple(range(len(found.system.web)))))
        yield (
            f"{found.system.scenario.title}: the three fastest {found.power:.2f}, in 360 visits "
            f"{found.by_visits[360]:.2f}, all {everyone.power:.2f}; false alarms {found.false_alarms:.1%}"
        )
    planned = motifdash.survey("example:measured-bay", draws=60)
    warned = np.mean(on_all_cores(_warns, [(planned.example(run),) for run in range(planned.draws)]))
    yield (
        f"60 surveys of the coastal bay: planned {planned.power:.0%}, and reconstruct warned in {warned:.0%}"
    )


@on_published_data
def speed() -> Iterator[str]:
    floor = seconds(lambda: motifdash.ensemble("example:bering", draws=1000).plain())
    found = []
    first = seconds(lambda: found.append(motifdash.survey("example:bering")) or found[0].plain())
    yield f"Bering: {first:.1f} s, {first / floor:.1f}x its ensemble {target('5x', first <= 5 * floor)}"
    planned = found[0].finding
    other = replace(planned, design=replace(planned.design, counted=(20, 30, 40)), members=(20, 30, 40))
    again = seconds(lambda: replace(found[0], finding=other).plain())
    yield (
        f"other species: {again:.1f} s, {again / first:.2f}x the first {target('0.2x', again <= 0.2 * first)}"
    )
    peak = peak_megabytes("motifdash.survey(path, rates='measured').plain()", MEASURED / "florida_bay.paj")
    yield f"Florida Bay: {peak:.0f} MB {target('1 GB', peak < 1000)}"


def _lake(path: object, transform: str) -> str:
    found = motifdash.reconstruct(path, early_warning=True, transform=transform).early_warning
    return (
        f"variance {found['p_variance']:.3f}, "
        f"eigenvalue {found['p']:.3f}{', WARNS' if found['warns'] else ''}"
    )


@on_published_data
def blooms() -> Iterator[str]:
    """Peter and Tuesday were fertilised to a bloom, and Paul is the control."""
    cases = [
        (path, scale) for scale in ("log", "none") for path in sorted((DATA / "field/blooms").glob("*.csv"))
    ]
    for (path, scale), said in zip(cases, on_all_cores(_lake, cases), strict=True):
        yield f"{path.stem}, scale {scale}: p of the {said}"

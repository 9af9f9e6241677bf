"""The default fit of a field series, on surveys that break the plain model's assumptions."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import motifdash
from benchmarks.timing import on_all_cores, on_published_data, seconds, target
from motifdash import limits
from motifdash.analyses.reconstruction.sources import table_in_frame
from motifdash.formats.series.layout import Layout
from motifdash.formats.series.reader import series_in
from motifdash.inference.field.intervals import by_survey_model
from motifdash.inference.field.selection import ModelOptions
from motifdash.inference.field.validation import with_skill
from tests.support import DATA
from tests.surveys import KINDS, damped_counts, judged, linear, survey, white_noise
from tests.twins import state_space_jacobian

SERIES = 100
_SEEDS = range(1000, 1000 + SERIES)  # apart from those of the tests


def _judged(kind: str, seed: int) -> tuple[float, ...]:
    table, truth = survey(kind, seed)
    return judged(motifdash.reconstruct(table), truth)


def broken_assumptions() -> Iterator[str]:
    for kind in KINDS:
        links, held, wrong, stable = np.mean(on_all_cores(_judged, [(kind, seed) for seed in _SEEDS]), axis=0)
        verdict = ""
        if "walk" in kind or "cycle" in kind:
            verdict = target("10% at most", stable <= 0.1)
        elif kind == "clean chain":
            verdict = target("85%", stable >= 0.85)
        estimates = (
            f"absent links significant {links:.1%} {target('10%', links <= 0.1)}, "
            f"interval held {held:.0%} {target('88%', held >= 0.88)}, "
            f"wrong on reactivity {wrong:.0%} {target('10%', wrong <= 0.1)}, "
        )
        if not np.isfinite(held):
            estimates = ""
        yield f"{kind}, {SERIES} series: {estimates}stable {stable:.0%} {verdict}"


def _claims(seed: int) -> tuple[bool, bool]:
    repeats = any("repeats every" in said for said in motifdash.reconstruct(white_noise(seed)).warnings)
    return motifdash.reconstruct(damped_counts(seed)).cycle is not None, repeats


def false_cycles() -> Iterator[str]:
    cycles, repeats = np.mean(on_all_cores(_claims, [(seed,) for seed in range(1000, 1400)]), axis=0)
    yield f"400 damped series: {cycles:.1%} are said to cycle {target('3%', cycles < 0.03)}"
    yield f"400 of white noise: {repeats:.1%} are said to repeat {target('3%', repeats < 0.03)}"


def live_fit() -> Iterator[str]:
    chain = -0.3 * (np.eye(5) + np.eye(5, k=1) - np.eye(5, k=-1))
    times = []
    for seed in range(7):
        rng = np.random.default_rng(seed)
        counts = np.exp(linear(rng, chain, 300, shared=0.4, season=0.2)[0] + rng.normal(0, 0.1, (300, 5)))
        table = pd.DataFrame(counts, columns=list("ABCDE")).assign(month=range(1, 301))
        times.append(seconds(lambda table=table: motifdash.reconstruct(table)))
    middle = np.median(times)
    yield (
        f"5 species, 300 rows, with season, shared noise and observation error: median {middle:.1f} s, "
        f"most {max(times):.1f} s {target(f'{limits.LIVE_SECONDS:.0f} s', middle <= limits.LIVE_SECONDS)}"
    )


def _both(seed: int) -> tuple[np.ndarray, ...]:
    table, truth = survey("observation error", seed, 400)
    ours = motifdash.reconstruct(table, observation_noise=True, shared_noise=False, season=0).jacobian
    return ours, state_space_jacobian(np.log(table.iloc[:, 1:].to_numpy())), truth


def state_space() -> Iterator[str]:
    fits = np.moveaxis(on_all_cores(_both, [(seed,) for seed in _SEEDS[:20]]), 1, 0)
    for words, values in (
        ("entries of J", fits),
        ("leading eigenvalue", np.linalg.eigvals(fits).real.max(-1)),
    ):
        apart, ours, theirs = (
            np.sqrt(np.mean((values[a] - values[b]) ** 2)) for a, b in ((0, 1), (0, 2), (1, 2))
        )
        yield (
            f"{words}, RMS over 20 series of 400 rows: error {ours:.4f}, statsmodels' error {theirs:.4f}, "
            f"difference {apart:.4f}"
        )


@on_published_data
def ives() -> Iterator[str]:
    for words, options in (("default", {}), ("with observation error", {"observation_noise": True})):
        found = motifdash.reconstruct(DATA / "field" / "ives_lake.csv", **options)
        low, high = np.exp(found.intervals["leading_eigenvalue"])
        yield (
            f"{words}: largest eigenvalue of the map over one {found.time_unit} "
            f"{np.exp(found.leading_eigenvalue.real):.2f} ({low:.2f} to {high:.2f}); {found.verdicts}"
        )
        yield f"  {found.model}"


def forecast_check() -> Iterator[str]:
    """Summed over one survey of each kind."""
    fitting = 0.0
    checking = 0.0
    for kind in KINDS:
        series = series_in(table_in_frame(survey(kind, 0)[0], Layout()), Layout()).prepared(
            None, None, None, "half-minimum"
        )
        free = np.ones((len(series.names),) * 2, bool)
        fit = partial(by_survey_model, series, free, ModelOptions(), np.random.default_rng(0))
        checking += seconds(partial(with_skill, fit(), series, free, ModelOptions()))
        fitting += seconds(fit)
    ratio = 1 + checking / fitting
    yield f"fits {fitting:.1f} s, their checks {checking:.1f} s: {ratio:.2f}x {target('2.5x', ratio <= 2.5)}"


@on_published_data
def published_skill() -> Iterator[str]:
    sources = [
        DATA / "series" / "blasius_C1.csv",
        DATA / "series" / "veilleux_fig11a.csv",
        DATA / "field" / "ives_lake.csv",
        "example:lynx-hare",
    ]
    for source in sources:
        found = motifdash.reconstruct(source)
        skill = ", ".join(f"{rival} {value:.2f}" for rival, value in found.skill.items())
        yield f"{Path(source).name}: skill against {skill}; cycle {found.cycle}"

"""Presses: how fast, and how they fare against a lake."""

import shutil
import subprocess
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import motifdash
from benchmarks.timing import on_published_data, peak_megabytes, seconds, side_by_side, target
from motifdash.analyses.press.study import PressStudy, Question
from motifdash.presses.course import follow
from motifdash.presses.equations import equations_of, slopes
from motifdash.studies.base import run_here
from tests.support import DATA, MEASURED, measured, press_on, stable_draws
from tests.twins import slow_course

_POLLOCK = press_on("Walleye pollock", "mortality", 0.5)
_CENTURY = np.arange(101.0)
_PLANKTIVORES = ["Phoxinus eos", "Phoxinus neogaeus", "Umbra limi"]
# It prints the processor seconds of one century of Rpath's own Bering model.
_RPATH = """library(Rpath)
scene <- rsim.scenario(rpath(Ecosense.EBS), Ecosense.EBS, years = 1:100)
cat(min(replicate(5, system.time(rsim.run(scene, method = "AB", years = 1:100))[["user.self"]])))"""


def _study(model: motifdash.Model, question: Question, draws: int) -> PressStudy:
    return PressStudy.asking(model.system, run_here(stable_draws(model.scenario, draws)), question)


@on_published_data
def course() -> Iterator[str]:
    """The twin is lent the compiled slopes, which flatters it."""
    study = _study(motifdash.open_model("example:bering"), _POLLOCK, 20)
    states = study.states.astype(float)
    (period,) = study.periods
    webs = equations_of(study.space, states, period)

    def compiled() -> list[np.ndarray]:
        return [follow(study.space.rates, [web], [0], _CENTURY, 100).biomass for web in webs]

    def twin() -> list[np.ndarray]:
        return [
            slow_course(study.space, state, period, _CENTURY, 3e-5, lambda y, t, web=web: slopes(y, t, *web))
            for state, web in zip(states, webs, strict=True)
        ]

    ours, slow = (time / len(webs) for time in side_by_side(compiled, twin, 5))
    apart = np.abs(np.subtract(compiled(), twin())).max()
    yield (
        f"a century of Bering: {1000 * ours:.2f} ms, {slow / ours:.1f}x faster than its twin and within "
        f"{apart:.1g} {target('4x, 0.002', slow >= 4 * ours and apart <= 0.002)}"
    )
    ran = shutil.which("Rscript") and subprocess.run(
        ["Rscript", "-e", _RPATH], capture_output=True, check=False
    )
    if ran and not ran.returncode:
        rpath = float(ran.stdout.split()[-1])
        yield f"Rpath: {1000 * rpath:.0f} ms, {rpath / ours:.0f}x {target('100x', rpath >= 100 * ours)}"
    else:
        yield "Rpath: skipped, since R or Rpath is not installed"


@on_published_data
def sweep() -> Iterator[str]:
    draws = motifdash.open_model("example:bering").sample(1000)
    amounts = [-1, -0.5, 0.25, 0.5, 0.75, 1, 1.5, 2, 3]
    found = {}
    ours = seconds(lambda: found.update(sweep=motifdash.sweep(draws, amounts=amounts).plain()))
    floor = seconds(
        lambda: found.update(presses=[motifdash.press(draws, fleet="all", catch=x) for x in amounts])
    )
    apart = max(
        abs(spread[part] - press.response.loc[name, part])
        for point, press in zip(found["sweep"]["points"], found["presses"], strict=True)
        for name, spread in point["response"].items()
        for part in spread
    )
    yield (
        f"nine amounts on Bering: {ours:.1f} s, {floor / ours:.1f}x faster than presses "
        f"and within {apart:.1g} {target('3x, 0.002', floor >= 3 * ours and apart <= 0.002)}"
    )
    call = "motifdash.sweep(path, kind='production', draws=1000, rates='measured')"
    peak = peak_megabytes(call, MEASURED / "florida_bay.paj")
    yield f"Florida Bay: {peak:.0f} MB {target('1 GB', peak < 1000)}"


@on_published_data
def what_if() -> Iterator[str]:
    """A press of a size and the ranking, each against the plainer question on the same draws."""
    source, reading = measured("bering")
    press = partial(motifdash.press, source, "Walleye pollock", mortality=0.5, **reading)
    ours, floor = side_by_side(press, partial(press, first_order=True), 3)
    yield f"a press of 0.5 on Bering: {ours:.1f} s, {ours / floor:.1f}x {target('10x', ours <= 10 * floor)}"
    for name in ("bering", "florida"):
        source, reading = measured(name)
        ranking, ensemble = (
            partial(x, source, draws=1000, **reading) for x in (motifdash.species, motifdash.ensemble)
        )
        ours, floor = side_by_side(ranking, ensemble, 1)
        yield f"species of {name}: {ours:.1f} s, {ours / floor:.1f}x {target('2.5x', ours <= 2.5 * floor)}"


@on_published_data
def press_costs() -> Iterator[str]:
    cases = [
        ("example:paper", press_on("8", "gone", 1)),
        ("example:southern-ocean", press_on("Krill", "gone", 1)),
        ("example:bering", _POLLOCK),
        (DATA / "native" / "egoa.eiixml", press_on("all", "effort", -1)),
        (MEASURED / "tuesday_1984", press_on("Umbra limi", "gone", 1)),
    ]
    studies = [_study(motifdash.open_model(source), question, 200) for source, question in cases]
    ratios = [seconds(partial(run_here, x)) / (len(x.states) * x.draw_seconds()) for x in studies]
    yield (
        f"time over its estimate, on {len(ratios)} webs: {min(ratios):.2f} to {max(ratios):.2f} "
        f"{target('0.5 to 2', min(ratios) >= 0.5 and max(ratios) <= 2)}"
    )
    peak = peak_megabytes(
        "motifdash.press(path, 'Thalassia', lower=1, rates='measured')", measured("florida")[0]
    )
    yield f"a press of 1,000 draws on Florida Bay: {peak:.0f} MB {target('1 GB', peak < 1000)}"


@on_published_data
def tuesday_lake() -> Iterator[str]:
    """Between 1984 and 1986 the lake lost its three planktivores.

    It also gained a bass, which is left out.
    """
    before, after = (
        pd.read_csv(MEASURED / f"tuesday_{year}" / "nodes.csv", index_col="node").eval("M * N")
        for year in (1984, 1986)
    )
    observed = (after / before - 1).dropna()
    found = motifdash.press(MEASURED / "tuesday_1984", _PLANKTIVORES, lower=1, rates="measured")
    both = found.response.join(observed.rename("observed"), how="inner").query("median != 0")
    right = (np.sign(both["median"]) == np.sign(both["observed"])).sum()
    inside = both["observed"].between(both["low"], both["high"]).sum()
    rose = (both["observed"] > 0).sum()
    yield f"of {len(both)} species, {right} have the right sign and {inside} lie in their interval"
    yield f"{max(rose, len(both) - rose)} moved in the commoner direction"

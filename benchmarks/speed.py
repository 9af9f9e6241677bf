"""The compute core against slower ways to the same result, on one thread."""

import time
from collections.abc import Iterator

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

import motifdash
from benchmarks.timing import megabytes, on_published_data, seconds, side_by_side, target
from motifdash.analyses.transect.simulated import last_state
from motifdash.analyses.transect.study import transect_study
from motifdash.inference.transect.closed_form import closed_form
from motifdash.inference.transect.experiment import Run, samples_at
from motifdash.models.generalized import jacobian
from motifdash.models.simulation import Sampling
from motifdash.models.spectrum import symmetric_part
from motifdash.motifs.catalogue import KEYS
from motifdash.scenario import edits
from motifdash.scenario.examples import example
from motifdash.scenario.system import system_of
from motifdash.studies.base import run_here
from motifdash.studies.ensembles import EnsembleStudy
from tests.support import MEASURED
from tests.twins import instances_by_brute_force, literal_closed_form

DRAWS = 10_000


def ensemble() -> Iterator[str]:
    scenario = example("paper")
    rng = np.random.default_rng(0)
    space = system_of(scenario).space
    groups = [np.array(instances_by_brute_force(space.web.eats, key)) for key in KEYS]

    def per_draw(*, batched: bool) -> None:
        """The authors' algorithm on a tenth of the draws; ``batched`` solves each kind in one call."""
        kept = 0
        while kept < DRAWS // 10:
            matrix = jacobian(space, space.at(rng.random((4, 15))))
            if np.linalg.eigvals(matrix).real.max() < 0:
                kept = kept + 1
                sym = (matrix + matrix.T) / 2
                np.linalg.eigvalsh(sym)
                for group in groups:
                    if batched:
                        np.linalg.eigvalsh(sym[group[:, :, None], group[:, None, :]])[:, -1].argmax()
                    else:
                        max(np.linalg.eigvalsh(sym[np.ix_(one, one)])[-1] for one in group)

    tried = run_here(EnsembleStudy.of(scenario, DRAWS)).tried
    matrices = jacobian(space, space.at(rng.random((tried, 4, 15))))
    syms = symmetric_part(matrices[:DRAWS])
    ours, floor = side_by_side(
        lambda: run_here(EnsembleStudy.of(scenario, DRAWS)),
        lambda: (np.linalg.eigvals(matrices), np.linalg.eigvalsh(syms)),
        7,
    )
    loop, batched = (
        10 * seconds(lambda batched=batched: per_draw(batched=batched), 2) for batched in (False, True)
    )
    yield f"10,000 stable draws, all motifs: {ours:.2f} s"
    yield f"per-draw NumPy loop {loop:.1f} s: {loop / ours:.1f}x faster {target('12x', loop / ours >= 12)}"
    yield f"the same loop with each kind's instances batched {batched:.1f} s: {batched / ours:.1f}x faster"
    yield (
        f"eigvals and eigvalsh alone {floor:.2f} s: "
        f"{ours / floor:.2f}x its time {target('0.9x', round(ours / floor, 1) <= 0.9)}"
    )


def closed_form_speed() -> Iterator[str]:
    system = system_of(example("four-species"))
    truth = system.landscape.jacobian(system.analysis.jacobian)
    noise = np.full(60, 1e-6 / 2)
    given = solve_continuous_lyapunov(truth, -2 * np.diag(noise)), noise, system.family.structure
    ours = seconds(lambda: closed_form(*given), 20)
    literal = seconds(lambda: literal_closed_form(*given))
    memory = megabytes(lambda: closed_form(*given))
    yield (
        f"60 variables: {1000 * ours:.1f} ms against {literal:.1f} s, "
        f"{literal / ours:,.0f}x faster {target('200x', literal >= 200 * ours)}"
    )
    yield f"peak memory {memory:.1f} MB {target('100 MB', memory < 100)}"


def simulation() -> Iterator[str]:
    transect = system_of(example("transect-a")).transect
    rng = np.random.default_rng(0)
    start = Run.starting(transect, 0)
    sampling = Sampling(0.01, 0.001, 1, "euler")
    ours, floor = side_by_side(
        lambda: last_state(samples_at(transect, 0, start.state, 200_000, sampling, rng), start.state),
        lambda: rng.standard_normal((200_000, 12)),
        25,
    )
    yield (
        "Euler-Maruyama, 12 variables, 200,000 steps: "
        f"{1000 * ours:.0f} ms, {ours / floor:.2f}x its normal numbers {target('2.5x', ours <= 2.5 * floor)}"
    )
    for steps in (200_000, 2_000_000):
        memory = megabytes(
            lambda steps=steps: start.absorb(samples_at(transect, 0, start.state, steps, sampling, rng))
        )
        yield f"simulating and summing {steps:,} steps: peak {memory:.1f} MB"


def large_transect() -> Iterator[str]:
    """Each repeat has a new state, so that finding the path and its crossing is timed too."""
    web = edits.sample_niche(145, 0.08, 0)
    states = [edits.draw_state(web, seed) for seed in range(3)]
    ours = min(seconds(lambda state=state: run_here(transect_study(state))) for state in states)
    floor = seconds(lambda: np.linalg.eigvals(system_of(states[0]).analysis.jacobian), 30)
    yield (
        f"the default transect of 145 species, {web.transect.points} points: {ours:.1f} s, "
        f"{ours / floor:.0f}x one eigvals {target('700x', ours <= 700 * floor)}"
    )


@on_published_data
def shared_draws() -> Iterator[str]:
    model = motifdash.open_model(MEASURED / "ythan", rates="generic")
    start = time.perf_counter()
    draws = model.sample(1000)
    motifdash.ensemble(draws)
    first = time.perf_counter() - start
    second = seconds(lambda: motifdash.species(draws))
    yield (
        f"Ythan with generic rates: the first analysis {first:.1f} s, "
        f"a second of the same draws {second:.1f} s, "
        f"{first / second:.1f}x faster {target('3x', first >= 3 * second)}"
    )

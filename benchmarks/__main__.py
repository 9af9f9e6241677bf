"""``python -m benchmarks [NAME …]`` runs the named benchmarks, or all but the slow ``chains``."""

import platform
import sys

from benchmarks import browser, load, scaling, speed, statistics
from motifdash.numerics import one_blas_thread
from motifdash.studies.warmup import warm_up

BENCHMARKS = {
    "ensemble": speed.ensemble,
    "closed-form": speed.closed_form_speed,
    "simulation": speed.simulation,
    "scaling": scaling.one_state,
    "workers": load.workers,
    "classroom": load.classroom,
    "slider": browser.slider,
    "first-screen": browser.first_screen,
    "transects": statistics.transects,
    "demand": statistics.demand,
    "coverage": statistics.coverage,
    "warning": statistics.warning,
    "chains": scaling.chains,
}


def main() -> None:
    names = sys.argv[1:] or [name for name in BENCHMARKS if name != "chains"]
    if set(names) - set(BENCHMARKS):
        sys.exit(f"Choose from {', '.join(BENCHMARKS)}.")
    one_blas_thread()
    warm_up()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name in names:
        print(f"\n{name}")
        for line in BENCHMARKS[name]():
            print(f"  {line}", flush=True)


if __name__ == "__main__":
    main()

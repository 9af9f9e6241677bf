"""``python -m benchmarks [NAME …]`` runs the named benchmarks or groups, or else the group ``speed``."""

import os
import platform
import sys
import warnings

from benchmarks import (
    browser,
    causes,
    early_warnings,
    load,
    many_webs,
    presses,
    scaling,
    speed,
    startup,
    statistics,
    surveys,
    transects,
)
from motifdash import MotifdashWarning
from motifdash.analyses.warmup import warm_up
from motifdash.numerics import one_blas_thread

GROUPS = {
    "speed": {
        "large-transect": speed.large_transect,
        "stable-draws": scaling.stable_draws,
        "opening": browser.opening,
        "what-if": presses.what_if,
        "explain": causes.explain,
        "sweep": presses.sweep,
        "survey": early_warnings.speed,
        "course": presses.course,
        "press-costs": presses.press_costs,
        "shared-draws": speed.shared_draws,
        "batch": many_webs.speed,
        "classroom": load.classroom,
        "crowd": load.crowd,
        "memory": load.memory,
        "first-screen": startup.first_screen,
        "inspect": startup.inspect,
        "forecast-check": surveys.forecast_check,
        "simulation": speed.simulation,
        "ensemble": speed.ensemble,
        "slider": browser.slider,
        "closed-form": speed.closed_form_speed,
        "workers": load.workers,
        "live-fit": surveys.live_fit,
        "scaling": scaling.one_state,
        "chains": scaling.chains,
    },
    "statistics": {
        "transects": statistics.transects,
        "error-bars": transects.error_bars,
        "published-transects": transects.published,
        "demand": statistics.demand,
        "coverage": statistics.coverage,
        "false-alarms": early_warnings.false_alarms,
        "joined-false-alarms": early_warnings.joined_false_alarms,
        "power": early_warnings.power,
        "blooms": early_warnings.blooms,
        "surveys": surveys.broken_assumptions,
        "false-cycles": surveys.false_cycles,
        "state-space": surveys.state_space,
        "ives": surveys.ives,
        "small-groups": many_webs.small_groups,
        "leading-links": causes.leading_links,
        "tuesday-lake": presses.tuesday_lake,
        "skill": surveys.published_skill,
    },
}
BENCHMARKS = GROUPS["speed"] | GROUPS["statistics"]


def main() -> None:
    names = [name for asked in sys.argv[1:] or ["speed"] for name in GROUPS.get(asked, [asked])]
    if set(names) - set(BENCHMARKS):
        sys.exit(f"Choose from {', '.join([*GROUPS, *BENCHMARKS])}.")
    os.environ["PYTHONWARNINGS"] = "ignore::UserWarning"  # the worker processes too
    warnings.simplefilter("ignore", MotifdashWarning)
    one_blas_thread()
    warm_up()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name in names:
        print(f"\n{name}")
        for line in BENCHMARKS[name]():
            print(f"  {line}", flush=True)


if __name__ == "__main__":
    main()

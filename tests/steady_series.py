"""Monthly counts of a community that does not change, with what might be mistaken for a change."""

import numpy as np
from scipy.linalg import expm

from motifdash.inference.field.series import Series

KINDS = ("plain", "gaps", "season", "driver", "trend", "all four")
HARDER = ("heavy tails", "noisier summers", "slow species")  # than the test assumes


def steady_series(kind, seed, rows=120):
    rng = np.random.default_rng(seed)
    months = np.arange(rows)
    kinds = KINDS if kind == "all four" else (kind,)
    temperature = 4 * (months / rows) ** 2 + rng.normal(0, 0.3, rows)
    shocks = 0.1 * (rng.standard_t(4, (rows, 2)) if kind == "heavy tails" else rng.standard_normal((rows, 2)))
    if kind == "noisier summers":
        shocks *= 1 + 0.7 * np.sin(2 * np.pi * months / 12)[:, None]
    if "driver" in kinds:
        shocks[1:] += np.outer(temperature[:-1], [0.3, 0.1])
    step = expm(np.array([[-0.6, -0.4], [0.3, -0.5]]) / (10 if kind == "slow species" else 1))
    state = np.zeros(2)
    for shock in 0.1 * rng.standard_normal((100, 2)):
        state = step @ state + shock
    logs = np.array([state := step @ state + shock for shock in shocks])
    if "season" in kinds:
        logs += 0.8 * np.sin(2 * np.pi * months[:, None] / 12 + [0, 1])
    if "trend" in kinds:
        logs += np.outer(months / rows, [1.5, -1])
    visited = np.ones(rows, bool)
    if "gaps" in kinds:  # single cells, single visits, and a year and a half
        logs[rng.random(logs.shape) < 0.1] = np.nan
        visited = (rng.random(rows) > 0.1) & (np.abs(months - rng.integers(20, rows - 20)) > 9)
    driven = {"drivers": ("Temperature",), "forcing": temperature[:, None]} if "driver" in kinds else {}
    return Series(("Algae", "Daphnia"), 1.0 * months, 100 * np.exp(logs), "month", **driven).rows(visited)

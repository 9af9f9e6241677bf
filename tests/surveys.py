"""Simulated surveys that break the plain model's assumptions, each with its truth.

Shared with the benchmarks.
"""

import numpy as np
import pandas as pd
from scipy.linalg import expm, solve_continuous_lyapunov

NAMES = ["Alga", "Grazer", "Hunter"]
ALONE = np.diag([-0.2, -0.3, -0.4])
CHAIN = np.array([[-0.3, -0.3, 0], [0.3, -0.3, -0.3], [0, 0.3, -0.3]])
REACTIVE = np.array([[-0.3, 0, 0], [1.0, -0.3, 0], [0, 0, -0.4]])
SUBSTEPS = 5


def linear(rng, jacobian, rows, shared=0.0, slow=0.0, season=0.0):
    """Return log abundances, and the slow driver. Noise is 0.15 a month."""
    n, dt, kept = len(jacobian), 1 / SUBSTEPS, []
    flow, half, state, driver = expm(jacobian * dt), expm(jacobian * dt / 2), np.zeros(n), 0.0
    for step in range((rows + 50) * SUBSTEPS):
        driver += -0.1 * driver * dt + np.sqrt(0.2 * dt) * rng.standard_normal()
        noise = np.sqrt(1 - shared) * rng.standard_normal(n) + np.sqrt(shared) * rng.standard_normal()
        forcing = slow * driver + season * np.sin(2 * np.pi * step * dt / 12 + np.arange(n))
        state = flow @ state + half @ (forcing * dt + 0.15 * np.sqrt(dt) * noise)
        kept.append([*state, driver])
    kept = np.array(kept)[50 * SUBSTEPS :: SUBSTEPS]
    return kept[:, :n], kept[:, n]


def limit_cycle(rng, rows):
    """The normal form of a Hopf bifurcation, past it, with a period of 9 months."""
    z, kept = 0.8 + 0j, []
    for _ in range(rows * 20):
        z = z * np.exp(0.05 * (0.2 - 0.3 * abs(z) ** 2 + 0.7j)) + 0.1 * np.sqrt(0.05) * complex(
            *rng.standard_normal(2)
        )
        kept.append([z.real, z.imag])
    return np.array(kept)[::20]


def damped_counts(seed):
    """Fifty years of a chain whose every deviation fades at 0.6 a year, counted with Poisson error."""
    rng = np.random.default_rng(seed)
    jacobian = -0.6 * np.eye(3) + rng.uniform(0.2, 1.2) * (np.eye(3, k=-1) - np.eye(3, k=1))
    flow, spread = expm(jacobian), solve_continuous_lyapunov(jacobian, -0.1 * np.eye(3))
    logs = [rng.multivariate_normal(np.zeros(3), spread)]
    for _ in range(49):
        logs.append(rng.multivariate_normal(flow @ logs[-1], spread - flow @ spread @ flow.T))
    counts = rng.poisson(rng.choice([20, 50, 200]) * np.exp(logs))
    return pd.DataFrame(counts, columns=NAMES).assign(year=range(1971, 2021))


def white_noise(seed):
    """One to three species and 30 to 100 samples, with no calendar."""
    rng = np.random.default_rng(seed)
    species = rng.integers(1, 4)
    return pd.DataFrame(np.exp(rng.normal(3, 0.3, (rng.integers(30, 101), species))), columns=NAMES[:species])


def survey(kind, seed, rows=200):
    """Return a table and the true Jacobian, which a limit cycle does not have."""
    rng, more = np.random.default_rng([seed, len(kind)]), {}
    truth, forces, error = {
        "independent species": (ALONE, {}, 0),
        "shared weather": (ALONE, {"shared": 0.7}, 0),
        "slow driver, measured": (ALONE, {"slow": 0.12}, 0),
        "slow driver, not measured": (ALONE, {"slow": 0.12}, 0),
        "season": (ALONE, {"season": 0.3}, 0),
        "observation error": (CHAIN, {}, 0.15),
        "observation error, reactive": (REACTIVE, {}, 0.25),
        "random walks": (np.zeros((3, 3)), {}, 0),
        "random walks, observation error": (np.zeros((3, 3)), {}, 0.2),
        "one random walk": (np.diag([0, -0.3, -0.4]), {}, 0.1),
        "limit cycle": (None, {}, 0.1),
        "clean chain": (CHAIN, {}, 0),
    }[kind]
    rows = 240 if kind == "clean chain" else rows
    values, driver = (limit_cycle(rng, rows), None) if truth is None else linear(rng, truth, rows, **forces)
    if kind == "slow driver, measured":
        more = {"Temp": 12 + 3 * driver}
    counts = 100 * np.exp(values + error * rng.standard_normal(values.shape))
    return pd.DataFrame(
        {"month": np.arange(1, rows + 1), **dict(zip(NAMES, counts.T, strict=False)), **more}
    ), truth


KINDS = (
    "independent species",
    "shared weather",
    "slow driver, measured",
    "slow driver, not measured",
    "season",
    "observation error",
    "observation error, reactive",
    "random walks",
    "random walks, observation error",
    "one random walk",
    "limit cycle",
    "clean chain",
)


def judged(found, truth):
    """Return: share of absent links significant, interval held, wrong on reactivity, called stable."""
    stable = found.verdicts["stability"] == "stable"
    if truth is None:
        return np.nan, np.nan, np.nan, stable
    low, high = found.intervals["jacobian"]
    absent = (truth == 0) & ~np.eye(len(truth), dtype=bool)
    leading, reactivity = np.linalg.eigvals(truth).real.max(), np.linalg.eigvalsh(truth + truth.T)[-1] / 2
    wrong = {"reactive": reactivity <= 0, "not reactive": reactivity >= 0}.get(
        found.verdicts["reactivity"], False
    )
    ends = found.intervals["leading_eigenvalue"]
    return np.mean((low * high > 0)[absent]), ends[0] <= leading <= ends[1], wrong, stable

"""Slow, obvious versions of the fast paths, for tests and benchmarks."""

from itertools import combinations, permutations

import numpy as np
from scipy.integrate import odeint
from scipy.linalg import expm
from statsmodels.tsa.statespace.mlemodel import MLEModel

from motifdash.models.generalized import rates_at, sensitivities
from motifdash.motifs.catalogue import MOTIFS


def jacobian_by_loops(space, values):
    web, (phi, gamma, psi, mu) = space.web, values
    n, chi, beta, lam, sigma = len(web), web.diet, web.loss, space.switching, space.sigma
    result = np.zeros((n, n))
    for i, j in np.ndindex(n, n):
        entry = gamma[i] * lam[i] * chi[i, j] - sigma[i] * beta[j, i] * psi[j]
        entry -= sigma[i] * sum(beta[k, i] * (gamma[k] - 1) * lam[k] * chi[k, j] for k in range(n))
        if i == j:
            entry += psi[i] if web.consumers[i] else phi[i]
            entry -= (1 - sigma[i]) * mu[i] + sigma[i] * sum(beta[k, i] * lam[k] for k in range(n))
        result[i, j] = space.alpha[i] * entry
    return result


def instances_by_brute_force(eats, key):
    """Try every set of species in every order."""
    n, motif = len(eats), MOTIFS[key]
    if key == "SP":
        return [(i,) for i in range(n)]
    if key == "PP":
        return [(a, b) for a, b in combinations(range(n), 2) if eats[a, b] or eats[b, a]]
    if key == "MU":
        triples = instances_by_brute_force(eats, "AC")
        return sorted(
            {tuple(i for i in triple if not any(eats[i, j] for j in triple if j != i)) for triple in triples}
        )
    pattern = np.zeros((motif.size, motif.size), bool)
    pattern[tuple(np.transpose(motif.pairs))] = True
    shapes = {pattern[np.ix_(order, order)].tobytes() for order in permutations(range(motif.size))}
    links = eats & ~np.eye(n, dtype=bool)
    return [
        group
        for group in combinations(range(n), motif.size)
        if links[np.ix_(group, group)].tobytes() in shapes
    ]


def top_eigenvalue(sym, members):
    return np.linalg.eigvalsh(sym[np.ix_(members, members)])[-1]


def literal_closed_form(covariance, fluctuation, free):
    """Barter et al., Eq. 3.22–3.28, with the factor −2 restored. Matrices are n² × n²."""
    n = len(covariance)
    identity = np.eye(n)
    commutation = np.eye(n * n)[np.arange(n * n).reshape(n, n).T.ravel()]
    lyapunov = np.kron(covariance, identity) + np.kron(identity, covariance) @ commutation
    zeros = np.eye(n * n)[~free.ravel(order="F")]
    stacked = np.vstack([lyapunov, zeros])
    wanted = np.concatenate([-2 * np.diag(fluctuation).ravel(order="F"), np.zeros(len(zeros))])
    solution = np.linalg.inv(stacked.T @ stacked) @ (stacked.T @ wanted)
    return solution.reshape(n, n, order="F") * free


def state_space_jacobian(values):
    """Fit dy = J y dt + independent noise, seen with error at unit steps, by statsmodels' Kalman filter."""
    n = values.shape[1]

    class Model(MLEModel):
        start_params = np.concatenate([-0.3 * np.eye(n).ravel(), np.full(2 * n, 0.1), values.mean(axis=0)])

        def update(self, params, **more):
            rates, noise, blur, mean = np.split(super().update(params, **more), n * n + n * np.arange(3))
            rates = rates.reshape(n, n)
            both = expm(np.block([[-rates, np.diag(noise**2)], [0 * rates, rates.T]]))  # Van Loan's method
            self["transition"], self["state_cov"] = both[n:, n:].T, both[n:, n:].T @ both[:n, n:]
            self["obs_cov"], self["obs_intercept"] = np.diag(blur**2), mean[:, None]

    model = Model(values, k_states=n, initialization="approximate_diffuse")
    model["design"] = model["selection"] = np.eye(n)
    return model.fit(disp=False, maxiter=500, return_params=True)[: n * n].reshape(n, n)


def pressed_growth(space, state, period):
    """Return a pressed web's growth per head as a function of log biomasses, on dense matrices."""
    values = space.at(state)
    rates = rates_at(space, values)
    phi, gamma, psi, mu = sensitivities(values)
    hill = np.where(gamma > 1, 2, 1)
    diet, taken = rates.diet * period.supply, rates.loss * rates.sigma
    linear = period.effort * rates.caught + period.mortality

    def crowding(x, e):
        return np.where(e > 1, x**e, x / (e + (1 - e) * x))

    def growth(logs, time):
        x = np.where(period.free, np.exp(np.maximum(logs, -25)), period.held)
        prey = x ** space.switching[:, None]
        food = np.maximum((diet * prey).sum(axis=1), 1e-100)
        fed = crowding(x, psi) * food**hill / (gamma / hill + (1 - gamma / hill) * food**hill)
        gain = (1 - rates.inside) * period.production * crowding(x, phi) + rates.inside * fed
        x_before, x = x[rates.before], np.maximum(x, 1e-100)
        gain = gain * (1 - (1 - np.minimum(x_before / x, 1)) ** 4)
        if not rates.from_flows:
            gain = 2 * np.sqrt(x * gain) - x
        losses = rates.natural * x**mu + linear * x + (fed / food) @ (taken * prey)
        return (
            period.free * rates.alpha * (gain + rates.inflow - losses + rates.maturing * (x_before - x)) / x
        )

    return growth


def slow_course(space, state, period, times, tolerance=1e-8, slopes=None):
    """Return the relative biomasses at times that start with 0."""
    growth, start = pressed_growth(space, state, period), np.zeros(len(space.web))
    logs = odeint(growth, start, times, Dfun=slopes, rtol=tolerance, atol=tolerance, mxstep=10**6)
    return np.where(period.free, np.exp(logs), period.held)

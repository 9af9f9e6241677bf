"""The same likelihood when cells are missing or observed with noise: a Kalman filter.

Cells are absorbed one at a time, so a missing one is simply skipped. The backward pass is the disturbance
smoother (Durbin & Koopman 2012, Time Series Analysis by State Space Methods), which gives the gradient.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdash.numerics import Floats, Ints, compiled

_FIRST_VARIANCE = 4.0  # a vague start, for variables of unit variance


class Filtered(NamedTuple):
    """The negative log-likelihood, its gradients, and what the filter made of each cell.

    That is its standardised one-step error, its prediction from the rows before, and the state given the rows
    so far.
    """

    cost: float
    d_transition: Floats
    d_process_covariance: Floats
    d_observation_variance: Floats
    d_values: Floats
    d_driver_input: Floats
    errors: Floats
    predicted: Floats
    states: Floats


def kalman(
    values: Floats,
    group: Ints,
    transition: Floats,
    process_covariance: Floats,
    observation_variance: Floats,
    driver_input: Floats | None = None,
) -> Filtered:
    """``group`` gives each step's ``transition`` and ``process_covariance``, or -1 where a new series starts.

    ``observation_variance`` holds the variances of observation, and ``driver_input[t]`` what drivers add on
    the way to row ``t``.
    """
    arrays = (
        values,
        transition,
        process_covariance,
        observation_variance,
        np.zeros(values.shape) if driver_input is None else driver_input,
    )
    return Filtered(*_filter(group, *(np.ascontiguousarray(array, float) for array in arrays)))


@compiled
def _filter(
    group: Ints,
    values: Floats,
    transition: Floats,
    process_covariance: Floats,
    observation_variance: Floats,
    driver_input: Floats,
) -> tuple[float, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    """Run the filter, in plain loops that numba makes fast.

    The cost is ``Σ (ln v + e² / v) / 2`` over the cells, for a forecast error e of variance v.
    """
    rows, n = values.shape
    means = np.zeros((rows, n))
    covariances = np.zeros((rows, n, n))
    gains = np.zeros((rows, n, n))
    errors = np.full((rows, n), np.nan)
    variances = np.ones((rows, n))
    moved = np.empty((n, n))
    seen = np.empty(n)
    predicted = np.zeros((rows, n))
    d_values = np.zeros((rows, n))
    d_driver_input = np.zeros((rows, n))
    cost = 0.0
    for t in range(rows):
        mean = means[t]
        cov = covariances[t]
        if t == 0 or group[t - 1] < 0:
            for i in range(n):
                cov[i, i] = _FIRST_VARIANCE
        else:  # predict: mean ← F mean + input, and covariance ← F covariance Fᵀ + Q
            step = transition[group[t - 1]]
            np.dot(step, covariances[t - 1], moved)
            np.dot(moved, step.T, cov)
            for i in range(n):
                mean[i] = driver_input[t, i]
                for j in range(n):
                    mean[i] += step[i, j] * means[t - 1, j]
                predicted[t, i] = mean[i]
                for j in range(i + 1):
                    cov[i, j] = cov[j, i] = cov[i, j] + process_covariance[group[t - 1], i, j]
        for i in range(n):  # update, by each cell that was observed
            if math.isnan(values[t, i]):
                continue
            error = values[t, i] - mean[i]
            variance = cov[i, i] + observation_variance[i]
            errors[t, i] = error
            variances[t, i] = variance
            cost += 0.5 * (np.log(variance) + error * error / variance)
            for j in range(n):
                seen[j] = cov[i, j]
            for j in range(n):
                gain = gains[t, i, j] = seen[j] / variance
                mean[j] += gain * error
                for k in range(n):
                    cov[j, k] -= gain * seen[k]

    # Backwards. ``pull`` and ``weight`` are Durbin and Koopman's r and N: how later cells pull on the state,
    # and the variance of that pull.
    d_transition = np.zeros(transition.shape)
    d_process_covariance = np.zeros(transition.shape)
    d_observation_variance = np.zeros(n)
    pull = np.zeros(n)
    weight = np.zeros((n, n))
    product = np.empty((n, n))
    for t in range(rows - 1, -1, -1):
        for i in range(n - 1, -1, -1):
            if math.isnan(errors[t, i]):
                continue
            surprise = errors[t, i] / variances[t, i]
            precision = 1.0 / variances[t, i]
            errors[t, i] *= math.sqrt(abs(precision))
            for j in range(n):
                total = 0.0
                for k in range(n):
                    total += weight[j, k] * gains[t, i, k]
                seen[j] = total
                surprise -= gains[t, i, j] * pull[j]
                precision += gains[t, i, j] * total
            d_observation_variance[i] += 0.5 * (precision - surprise * surprise)
            pull[i] += surprise
            d_values[t, i] = surprise
            for j in range(n):
                weight[i, j] -= seen[j]
                weight[j, i] -= seen[j]
            weight[i, i] += precision
        if t == 0 or group[t - 1] < 0:
            pull[:] = 0.0
            weight[:] = 0.0
            continue
        g = group[t - 1]
        before = covariances[t - 1]
        np.dot(weight, transition[g], moved)
        np.dot(moved, before, product)
        for j in range(n):
            seen[j] = 0.0
            for i in range(n):
                seen[j] += transition[g, i, j] * pull[i]
        for j in range(n):
            smoothed = means[t - 1, j]
            for k in range(n):
                smoothed += before[j, k] * seen[k]
            for i in range(n):
                d_transition[g, i, j] += product[i, j] - pull[i] * smoothed
                d_process_covariance[g, i, j] += 0.5 * (weight[i, j] - pull[i] * pull[j])
        np.dot(transition[g].T, moved, weight)
        for i in range(n):
            d_driver_input[t, i] = -pull[i]
            pull[i] = seen[i]
    return (
        cost,
        d_transition,
        d_process_covariance,
        d_observation_variance,
        d_values,
        d_driver_input,
        errors,
        predicted,
        means,
    )

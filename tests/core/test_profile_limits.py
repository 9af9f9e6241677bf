"""The threshold for “stable”, against simulation."""

import numpy as np
import pytest
from scipy.signal import lfilter

from motifdash.inference.field.profile_limits import critical_value


@pytest.mark.parametrize("return_times", [0, 2, 5, 20, 60])
@pytest.mark.parametrize("sites", [1, 4])
def test_a_true_value_lies_above_the_limit_in_about_one_series_of_forty(return_times, sites, rng):
    rows, repeats = 200, 4000
    memory = 1 - return_times / rows
    values = lfilter([1], [1, -memory], rng.standard_normal((repeats, sites, rows + 1)))
    before, after = (x - x.mean(axis=2, keepdims=True) for x in (values[..., :-1], values[..., 1:]))
    information = (before**2).sum(axis=(1, 2))
    t_ratio = ((before * after).sum(axis=(1, 2)) / information - memory) * np.sqrt(information)
    assert 0.005 < np.mean(t_ratio < -critical_value(return_times, sites)) < 0.04


def test_the_ends_are_fullers_and_the_normal():
    assert critical_value(0) == pytest.approx(3.12)
    assert critical_value(0, trend=True) == pytest.approx(3.66)
    assert critical_value(1e9) == pytest.approx(1.96, abs=1e-3)

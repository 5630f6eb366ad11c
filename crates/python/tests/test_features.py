"""Dates, periods, far passages and quantiles, through the package."""

import math

import numpy as np

import stickbreak
from common import BROWNIAN, JOBS

RUIN = {
    "horizon": "infinite",
    "model": BROWNIAN | {"drift": -0.5},
    "payoffs": [
        {"kind": "crossing-probability", "level": 20},
        {"kind": "quantile", "of": "supremum", "probability": 0.99},
    ],
    "estimator": {"relative_rmse": 0.03},
}


def test_draws_on_dates_peak_on_dates():
    """A symmetric walk stays below 0 for two steps with the chance 3/8. False alarms: 1e-5."""
    _, supremum, time = stickbreak.sample(BROWNIAN, 1, 100_000, monitoring=2)
    assert set(np.unique(time)) == {0, 0.5, 1}
    assert abs(np.mean(supremum == 0) - 3 / 8) < 0.007


def test_draws_follow_periods_and_listed_dates():
    """The variance is 0.25 * 2**2 + 0.75. False alarms: 1e-5."""
    periods = [{"until": 0.25, "model": BROWNIAN | {"sigma": 2}}, {"until": 1}]
    draws = stickbreak.sample(BROWNIAN, 1, 100_000, periods=periods, monitoring=[0.1, 1])
    position, _, time = draws
    assert set(np.unique(time)) == {0, 0.1, 1}
    assert abs(position.var() - 1.75) < 0.035


def test_periods_and_two_barriers_are_the_same_on_dask(client):
    job = JOBS / "corridor.toml"
    assert stickbreak.estimate(job, client=client) == stickbreak.estimate(job)


def test_the_supremum_for_ever_is_exponential():
    """Twice the 99% interval gives a false alarm less than once in 10,000 runs."""
    report = stickbreak.estimate(RUIN)
    assert report.converged
    for result, truth in zip(report.results, [math.exp(-20), math.log(100)], strict=True):
        assert abs(result.value - truth) < result.interval[1] - result.interval[0]


def test_a_job_of_several_runs_is_the_same_on_dask(client):
    assert stickbreak.estimate(RUIN, client=client) == stickbreak.estimate(RUIN)

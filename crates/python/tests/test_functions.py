"""Payoffs that are functions. A comparison of 4.5 standard errors fails by chance once in 5,000."""

import math
import traceback

import numpy as np
import pytest

import stickbreak
from common import BROWNIAN, barrier
from stickbreak import Payoff


def brownian(*payoffs, **estimator):
    return {"horizon": 1, "model": BROWNIAN, "payoffs": list(payoffs), "estimator": estimator}


def assert_near(result, truth):
    assert result.converged
    assert abs(result.value - truth) <= 4.5 * result.std_error + result.bias


@pytest.mark.parametrize("method", ["auto", "monte-carlo", "multilevel", "single-term"])
def test_a_function_prices_figure_3_3(method):
    def call(position, supremum, time):
        return np.maximum(100 * np.exp(position) - 100, 0) * (100 * np.exp(supremum) < 115)

    job = barrier(method=method, rmse=0.01)
    job["payoffs"] = [Payoff(call, range=(0, 15), discounted=True), call]
    report = stickbreak.estimate(job)
    assert_near(report.results[0], 1.78458807)
    assert_near(report.results[1], 1.78458807 * math.exp(0.05))
    assert report.results[0].name == "call"
    assert stickbreak.estimate(job, threads=1) == report


def test_each_function_gets_its_own_side_and_its_own_arrays():
    def spoil(position, supremum, time):
        supremum *= 2
        return supremum

    early = Payoff(lambda x, low, t: t < 0.25, side="infimum", name="early")
    low = Payoff(lambda x, low, t: low, side="infimum")
    job = brownian(spoil, {"kind": "supremum"}, early, low, rmse=0.003)
    mean = math.sqrt(2 / math.pi)
    results = stickbreak.estimate(job).results
    # The time has the arcsine law.
    for result, truth in zip(results, [2 * mean, mean, 1 / 3, -mean], strict=True):
        assert_near(result, truth)
    assert [result.name for result in results] == ["spoil", None, "early", None]


def test_a_range_sizes_the_error_of_what_was_never_seen():
    def top(size):
        never = Payoff(lambda x, high, t: size * (high > 50), range=(0, size))
        return stickbreak.estimate(brownian(never, paths=1000)).results[0].interval[1]

    assert top(1000) == pytest.approx(1000 * top(1)) and top(1) > 0


@pytest.mark.parametrize("horizon", [0, 1])
def test_an_exception_reaches_the_caller_with_its_traceback(horizon):
    def broken(position, supremum, time):
        raise LookupError("mine")

    with pytest.raises(LookupError, match="mine") as caught:
        stickbreak.estimate(brownian(broken) | {"horizon": horizon})
    assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "broken"


@pytest.mark.parametrize(
    ("payoff", "words"),
    [
        (lambda x, m, t: x.mean(), r" returned the shape \(\)"),
        (lambda x, m, t: x[:, None], r" returned the shape \(\d+, 1\)"),
        (lambda x, m, t: None, " returned None"),
        (lambda x, m, t: x * 1j, " returned .*real numbers"),
        (lambda x, m, t: np.where(x < 0, np.nan, x), " returned NaN for the position -"),
        (lambda x, m, t: np.ma.log(x), " returned NaN for the position -"),
        (lambda x, m, t: x + np.inf, " returned inf .*finite"),
        (Payoff(lambda x, m, t: x, range=(0, np.inf)), " returned -.*from 0.0 to inf"),
        (Payoff(np.add, range=(1, 0)), r"\.range = \(1, 0\)"),
        (Payoff(np.add, range=1), r"\.range = 1"),
        (Payoff(np.add, side="both"), r"\.side = \"both\""),
        (Payoff(np.add, discounted=True), r"\.discounted needs a rate"),
        (Payoff(3), r"\.function = 3"),
    ],
)
def test_a_bad_function_is_named(payoff, words):
    with pytest.raises(ValueError, match=rf"^payoffs\[1\]{words}"):
        stickbreak.estimate(brownian({"kind": "supremum"}, payoff))


def test_a_report_runs_again_only_with_its_function():
    job = brownian(lambda x, m, t: m, paths=1000)
    report = stickbreak.estimate(job)
    assert stickbreak.estimate(report.job | {"payoffs": job["payoffs"]}) == report
    with pytest.raises(ValueError, match=r"payoffs\[0\] is a function"):
        stickbreak.estimate(report.to_dict())
    # The function must not go to the table that only stands for another.
    with pytest.raises(ValueError, match=r"payoffs\[0\] is a function"):
        stickbreak.estimate(job | {"payoffs": report.job["payoffs"] + job["payoffs"]})


def test_an_interval_stays_within_a_range_with_one_end():
    rare = Payoff(lambda x, high, t: np.maximum(high - 50, 0), range=(0, np.inf))
    low, high = stickbreak.estimate(brownian(rare, paths=1000)).results[0].interval
    assert low == 0 < high

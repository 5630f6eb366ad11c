"""Models that are samplers. A comparison of 4.5 standard errors fails by chance once in 100,000."""

import math
import traceback

import numpy as np
import pytest

import stickbreak
from common import BROWNIAN
from stickbreak import SampledModel


def cauchy(times, rng):
    return times * rng.standard_cauchy(times.shape)


def brownian(times, rng):
    assert times.min() > 0
    return np.sqrt(times) * rng.standard_normal(times.shape)


def job(model, kind="supremum", **estimator):
    return {"horizon": 1, "model": model, "payoffs": [{"kind": kind}], "estimator": estimator}


def assert_near(result, truth):
    assert abs(result.value - truth) <= 4.5 * result.std_error + result.bias


@pytest.mark.parametrize("method", ["auto", "multilevel", "single-term", "quasi-monte-carlo"])
def test_the_supremum_comes_at_the_mean_time_of_its_law(method):
    # That is P(X_t > 0), which for a Cauchy process with a drift of 1 is 3/4 at all times.
    timed = job(SampledModel(cauchy, drift=1), "supremum-time", method=method, rmse=0.003)
    result = stickbreak.estimate(timed).results[0]
    assert result.converged
    assert_near(result, 0.75)


def test_it_may_be_a_part_or_a_period_and_be_watched_on_dates():
    own = SampledModel(brownian)
    periods = [{"until": 0.5, "model": own}, {"until": 1, "model": BROWNIAN}]
    mixed = job(BROWNIAN, rmse=0.004) | {"periods": periods, "monitoring": 4}
    # Spitzer's identity.
    on_dates = sum(math.sqrt(k / 4 / (2 * math.pi)) / k for k in range(1, 5))
    assert_near(stickbreak.estimate(mixed).results[0], on_dates)
    both = job({"kind": "sum", "parts": [own, own]}, rmse=0.004)
    assert_near(stickbreak.estimate(both).results[0], math.sqrt(4 / math.pi))


def test_its_sensitivities_are_those_of_brownian_motion():
    asked = job(SampledModel(brownian), paths=50_000) | {"sensitivities": ["theta", "model.drift"]}
    found = stickbreak.estimate(asked).results[0].sensitivities
    assert_near(found["theta"], -1 / math.sqrt(2 * math.pi))
    assert_near(found["model.drift"], 0.5)
    # Only common random numbers give errors as small.
    assert max(each.std_error for each in found.values()) < 0.01


def test_the_seed_alone_fixes_the_results(client):
    model = SampledModel(lambda t, rng: rng.gamma(t) - t)
    report = stickbreak.estimate(job(model, paths=20_000), threads=1)
    assert stickbreak.estimate(job(model, paths=20_000), threads=3) == report
    assert stickbreak.estimate(job(model, paths=20_000), client=client) == report

    paths = stickbreak.sample(model, 1, 10_000, 5, threads=1)
    np.testing.assert_array_equal(stickbreak.sample(model, 1, 10_000, 5, threads=3), paths)
    assert not np.array_equal(stickbreak.sample(model, 1, 10_000, 5, seed=1), paths)


def test_no_draw_repeats_and_no_time_passes_without_one():
    draws = stickbreak.increments(SampledModel(brownian), [0] + [1] * 100_000)
    assert draws[0] == 0 and len(np.unique(draws)) == len(draws)


def test_an_exception_reaches_the_caller_with_its_traceback(client):
    def broken(times, rng):
        raise LookupError("mine")

    model = SampledModel(broken)
    for call in [
        lambda: stickbreak.estimate(job(model)),
        lambda: stickbreak.estimate(job(model), client=client),
        lambda: stickbreak.sample(model, 1, 1000),
        lambda: stickbreak.increments(model, [1]),
    ]:
        with pytest.raises(LookupError, match="mine") as caught:
            call()
        assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "broken"


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda t, rng: rng.normal(), r"returned the shape \(\): .* one value for each time"),
        (lambda t, rng: None, "returned None"),
        (lambda t, rng: np.where(t < 0.01, np.nan, t), r"returned NaN for the time \S+: it must"),
        (lambda t, rng: t + np.inf, "returned inf"),
        (3, "= 3 is not allowed"),
    ],
)
def test_a_bad_sampler_is_named(draw, words):
    with pytest.raises(ValueError, match=rf"^model\.draw {words}"):
        stickbreak.estimate(job(SampledModel(draw)))


def test_a_market_needs_its_drift():
    market = {"market": {"spot": 100, "rate": 0.05}}
    with pytest.raises(ValueError, match=r"model\.drift .* give a number"):
        stickbreak.estimate(job(SampledModel(brownian)) | market)

"""Functions of prices and of periods. A comparison fails by chance once in 100,000."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import stickbreak
from common import NIG
from stickbreak import Payoff

MARKET = {"spot": 100, "rate": 0.05}
SIGMA = 0.25
BLACK_SCHOLES = {"kind": "brownian", "sigma": SIGMA}
DATES = np.array([0.25, 0.5, 0.75, 1])
KNOCK_IN = 85


def autocallable(close, low, time):
    is_above = close >= 100
    paid = (is_above & (is_above.cumsum(axis=1) == 1)) * (100 + 8 * DATES)
    repaid = np.where(low.min(axis=1) < KNOCK_IN, close[:, -1], 100)
    paid[:, -1] += repaid * ~is_above.any(axis=1)
    return paid


KEYS = {"side": "infimum", "prices": True, "discounted": True}
NOTE = Payoff(autocallable, resets=DATES[:-1], pays="periods", range=(0, 108), **KEYS)


def job(*payoffs, model=BLACK_SCHOLES, paths=100_000, **keys):
    fixed = {"horizon": 1, "model": model, "market": MARKET, "estimator": {"paths": paths}}
    return fixed | {"payoffs": list(payoffs)} | keys


def assert_near(result, truth, error=0):
    spread = math.hypot(result.std_error, error)
    assert abs(result.value - truth) <= 4.5 * spread + result.bias + 1e-9


def assert_near_walk(result, close, low):
    values = autocallable(close, low, None) @ np.exp(-0.05 * DATES)
    assert_near(result, values.mean(), values.std() / math.sqrt(len(values)))


def test_the_note_is_that_of_a_walk_on_the_same_dates():
    steps = stickbreak.increments(NIG, np.full((200_000, 12), 1 / 12), seed=1)
    prices = 100 * np.exp(steps.cumsum(axis=1)).reshape(-1, 4, 3)
    monthly = stickbreak.estimate(job(NOTE, model=NIG, monitoring=12)).results[0]
    assert_near_walk(monthly, prices[:, :, -1], prices.min(axis=2))


def test_the_note_is_that_of_a_walk_with_brownian_bridges():
    rng, variance = np.random.default_rng(1), SIGMA**2 / 4
    steps = rng.normal(0.05 / 4 - variance / 2, math.sqrt(variance), (400_000, 4))
    dips = (steps - np.sqrt(steps**2 + 2 * variance * rng.exponential(size=steps.shape))) / 2
    close = 100 * np.exp(steps.cumsum(axis=1))
    result = stickbreak.estimate(job(NOTE)).results[0]
    assert_near_walk(result, close, close * np.exp(dips - steps))
    with pytest.raises(AssertionError):
        assert_near_walk(result, close, close)


def test_each_period_counts_from_its_own_start():
    def in_last_period(part):
        return Payoff(lambda *triplets: triplets[part][:, 1], resets=[0.75])

    periods = [{"until": 0.75}, {"until": 1, "model": {"kind": "brownian", "sigma": 2, "drift": 0}}]
    asked = job(*map(in_last_period, range(3)), periods=periods)
    asked["model"] = BLACK_SCHOLES | {"drift": 3}
    truths = [0, math.sqrt(2 / math.pi), 1 / 8]
    for result, truth in zip(stickbreak.estimate(asked).results, truths, strict=True):
        assert_near(result, truth)


def test_a_function_of_prices_has_the_greeks_of_black_and_scholes():
    call = Payoff(lambda close, high, time: np.maximum(close - 100, 0), **KEYS)
    normal, d = NormalDist(), 0.05 / SIGMA + SIGMA / 2
    bond = 100 * math.exp(-0.05) * normal.cdf(d - SIGMA)
    truths = {
        "delta": normal.cdf(d),
        "gamma": normal.pdf(d) / (100 * SIGMA),
        "theta": -50 * normal.pdf(d) * SIGMA - 0.05 * bond,
        "rho": bond,
        "dividend-rho": -100 * normal.cdf(d),
        "relative-vega": 100 * normal.pdf(d) * SIGMA,
    }
    result = stickbreak.estimate(job(call, sensitivities=list(truths))).results[0]
    assert_near(result, 100 * normal.cdf(d) - bond)
    for name, truth in truths.items():
        assert_near(result.sensitivities[name], truth)
        assert result.sensitivities[name].std_error < 0.03 * abs(truth)


def test_each_payment_is_discounted_from_its_own_date_and_greeks_move_the_dates():
    # A share and 10 in cash at each date.
    both = Payoff(lambda close, low, time: close + 10, resets=DATES[:-1], pays="periods", **KEYS)
    curve = [{"until": 0.5, "zero": 0.1}, {"until": 1, "zero": 0.2}]
    market = {"spot": 100, "rate": curve, "dividend": 0.3}
    shares, cash = np.exp(-0.3 * DATES), 10 * np.exp(-np.array([0.025, 0.05, 0.125, 0.2]))
    truths = {
        "delta": shares.sum(),
        "theta": 30 * shares.sum() + 0.1 * cash.sum(),
        "rho": -cash @ DATES,
    }
    asked = job(both, market=market, sensitivities=list(truths), paths=20_000)
    result = stickbreak.estimate(asked).results[0]
    assert_near(result, 100 * shares.sum() + cash.sum())
    for name, truth in truths.items():
        assert_near(result.sensitivities[name], truth)
        assert result.sensitivities[name].std_error < 0.03 * abs(truth)


def test_a_function_joins_a_book_at_every_spot():
    share = Payoff(lambda close, low, time: close, expiry=0.5, monitoring=2, quantity=-2, **KEYS)
    market = {"spot": [50, 200], "dividend": 0.2}
    results = stickbreak.solve(job(share, market=market, paths=10_000)).results
    for result, spot in zip(results, market["spot"], strict=True):
        assert_near(result, spot * math.exp(-0.1))


def test_the_note_and_its_delta_are_the_same_on_dask(client):
    # Workers cannot import this file, so the function must travel whole.
    note = Payoff(lambda close, low, t: close * (low > 90), resets=[0.5], pays="periods", **KEYS)
    asked = job(note, model=NIG, paths=5000, sensitivities=["delta"])
    assert stickbreak.estimate(asked, client=client) == stickbreak.estimate(asked)
    broken = Payoff(lambda close, low, time: {}["strike"], resets=[0.5])
    with pytest.raises(KeyError, match="strike"):
        stickbreak.estimate(job(broken), client=client)


def first(position, extremum, time):
    return position[:, 0]


@pytest.mark.parametrize(
    ("payoff", "words"),
    [
        (Payoff(lambda x, m, t: x, resets=[0.5]), r" returned the shape \(\d+, 2\).* each path,"),
        (Payoff(first, resets=[0.5], pays="periods"), r" returned the shape \(\d+,\).* and period"),
        (
            Payoff(lambda x, m, t: x * [1, np.nan], resets=[0.5], pays="periods"),
            r" returned NaN for the position \[",
        ),
        (Payoff(first, resets=[0.5, 1]), r"\.resets\[1\] = 1 .* below the expiry"),
        (Payoff(first, resets=[0.5, 0.5]), r"\.resets\[1\] = 0.5 .* above 0.5"),
        (Payoff(first, resets=[np.nan]), r"\.resets\[0\] = "),
        (Payoff(first, resets=0.5), r"\.resets = 0.5 .* a list"),
        (Payoff(first, resets=[0.5], expiry=np.inf), r"\.resets .* infinite"),
        (Payoff(first, resets=[0.5], pays="hit"), r"\.pays = "),
        (Payoff(first, pays="periods"), r"\.pays needs resets"),
        (Payoff(first, expiry=[1, 2]), r"\.expiry = \[1, 2\]"),
        (
            Payoff(first, prices=True, monitoring=4, watch_start=False),
            r"\.prices needs watch_start",
        ),
    ],
)
def test_a_bad_function_of_periods_is_named(payoff, words):
    with pytest.raises(ValueError, match=rf"^payoffs\[0\]{words}"):
        stickbreak.estimate(job(payoff))


def test_what_cannot_be_moved_is_refused():
    with pytest.raises(ValueError, match="prices needs a spot"):
        stickbreak.estimate(job(Payoff(first, prices=True), market=None))
    with pytest.raises(ValueError, match="theta.* a count of dates"):
        stickbreak.estimate(job(NOTE, monitoring=12, sensitivities=["theta"]))

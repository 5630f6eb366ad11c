"""`calibrate`, from quotes to a price."""

import pandas as pd
import pytest

import stickbreak

MARKET = {"spot": 100, "rate": 0.03}
TRUTH = {"kind": "nig", "sigma": 0.2, "theta": -0.1, "kappa": 0.5}
STRIKES = [80, 90, 100, 110, 120]
CALLS = {"kind": "european", "option": "call", "strike": STRIKES, "expiry": 0.5}


def test_a_frame_of_quotes_gives_a_job_that_prices_them() -> None:
    solved = stickbreak.solve({"market": MARKET, "model": TRUTH, "payoffs": [CALLS]})
    prices = [result.value for result in solved.results]
    quotes = pd.DataFrame({"expiry": 0.5, "strike": STRIKES, "option": "call", "price": prices})
    job = {"market": MARKET, "model": {"kind": "nig"}, "quotes": quotes}

    report = stickbreak.calibrate(job)
    assert report.job["model"]["kappa"] == pytest.approx(0.5, rel=1e-5)
    assert report.fit.converged
    assert report.fit.warnings == ()
    assert list(report.to_frame()["model_price"]) == pytest.approx(prices, rel=1e-7)
    assert repr(report).startswith("model: nig sigma=0.2000 theta=-0.1000 kappa=0.5000")
    assert stickbreak.calibrate(job, threads=1) == report

    again = stickbreak.solve(report.job | {"payoffs": [CALLS]})
    assert [result.value for result in again.results] == pytest.approx(prices, rel=1e-7)


def test_an_arbitrage_is_refused_with_its_place() -> None:
    quotes = [{"expiry": 1, "strike": 80, "option": "call", "bid": 3, "ask": 2}]
    with pytest.raises(ValueError, match=r"quotes\[0\]\.bid = 3"):
        stickbreak.calibrate({"market": MARKET, "model": {"kind": "nig"}, "quotes": quotes})

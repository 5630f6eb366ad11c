"""`solve` and `check`."""

import json

import numpy as np
import pytest

import stickbreak
from common import BROWNIAN, barrier, command


def square(position, extremum, time):
    return extremum**2


def test_solve_gives_the_commands_report():
    report = stickbreak.solve(barrier())
    assert report.to_dict() == json.loads(command("solve", "-", "--json", job=barrier()))
    price = report.results[0]
    assert (price.method, price.std_error, price.reason) == ("transform", 0, None)
    assert price.value == pytest.approx(1.78458807, abs=1e-6)
    assert stickbreak.solve(report.to_dict(), threads=1) == report


def test_an_exponent_of_your_own_is_solved():
    model = stickbreak.Model(lambda u: u * u / 2, moments=(-np.inf, np.inf))
    job = {"horizon": 1, "model": model, "payoffs": [{"kind": "supremum"}]}
    found = stickbreak.solve(job).results[0]
    assert abs(found.value - np.sqrt(2 / np.pi)) <= found.bias < 1e-6


def test_only_the_simulated_part_goes_to_the_cluster(client):
    payoffs = [{"kind": "max-drawdown"}, square, {"kind": "supremum", "expiry": 2}]
    job = {"horizon": 1, "model": BROWNIAN, "payoffs": payoffs, "estimator": {"rmse": 0.01}}
    report = stickbreak.solve(job, client=client)
    assert report == stickbreak.solve(job)
    assert [result.method == "transform" for result in report.results] == [True, False, True]
    assert "function" in report.results[1].reason

    checked = stickbreak.check(job, client=client)
    assert checked == stickbreak.check(job)
    assert [result.agrees for result in checked.results] == [None, None, True]


def test_check_compares_sensitivities_and_totals():
    job = barrier(rmse=0.01) | {"sensitivities": ["delta"]}
    job["payoffs"][0]["quantity"] = -2
    report = stickbreak.check(job)
    assert report.to_dict() == json.loads(command("check", "-", "--json", job=job))
    delta = report.results[0].sensitivities["delta"]
    assert report.agrees and delta.agrees and delta.distance < report.limit
    assert delta.solved.std_error == 0 < delta.simulated.std_error
    assert report.total.solved.sensitivities["delta"].value == -2 * delta.solved.value

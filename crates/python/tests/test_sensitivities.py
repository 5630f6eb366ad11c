import io

import pandas
import pytest

import stickbreak
from common import barrier, command


def asking(*names):
    job = barrier(paths=100_000) | {"sensitivities": list(names)}
    del job["model"]["drift"]
    return job


def test_sensitivities_are_in_results_frames_and_notebooks():
    job = asking("delta", "model.kappa")
    report = stickbreak.estimate(job)
    delta = report.results[0].sensitivities["delta"]
    assert isinstance(delta, stickbreak.Sensitivity)
    # By Wiener-Hopf inversion. Twice the 99% interval gives a false alarm once in 10,000 runs.
    assert abs(delta.value + 0.0977472) < delta.interval[1] - delta.interval[0] < 0.05
    assert report.results[1].sensitivities["delta"].interval == (0, 0)
    assert stickbreak.estimate(report.to_dict()) == report

    frame = report.to_frame()
    printed = pandas.read_csv(io.StringIO(command("estimate", "-", "--csv", job=job)))
    assert list(frame.columns) == list(printed.columns)
    assert frame["delta_std_error"][0] == delta.std_error
    assert "<th>model.kappa</th>" in report._repr_html_()


def test_dask_gives_the_same_report(client):
    job = asking("gamma", "theta")
    assert stickbreak.estimate(job, client=client) == stickbreak.estimate(job)
    assert stickbreak.levels(job, client=client) == stickbreak.levels(job)


def test_a_function_has_the_models_keys_and_no_delta():
    job = {
        "horizon": 3,
        "model": {"kind": "brownian", "sigma": 0.5, "drift": 0},
        "market": {"spot": 1},
        "payoffs": [stickbreak.Payoff(lambda position, extremum, time: extremum**2)],
        "estimator": {"rmse": 0.005},
    }
    vega = stickbreak.estimate(job | {"sensitivities": ["vega"]}).results[0].sensitivities["vega"]
    assert abs(vega.value - 3) < vega.interval[1] - vega.interval[0] < 0.2
    with pytest.raises(ValueError, match="sees no spot"):
        stickbreak.estimate(job | {"sensitivities": ["delta"]})

"""Models that are functions. A comparison of 4.5 standard errors fails by chance once in 5,000."""

import cmath
import itertools
import json
import math
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import stickbreak
from common import NIG, assert_unfinished_barrier, barrier, endless, interrupted
from stickbreak import Model, _dask

SIGMA, THETA, KAPPA = NIG["sigma"], NIG["theta"], NIG["kappa"]
MOMENTS = tuple(sorted(np.roots([SIGMA**2 / 2, THETA, -1 / (2 * KAPPA)])))
EVERY = (-math.inf, math.inf)
MARKET = {"spot": 100, "rate": 0.05}


def nig(u, sqrt=np.sqrt):
    return (1 - sqrt(1 - 2 * KAPPA * (THETA * u + SIGMA**2 * u * u / 2))) / KAPPA


OWN_NIG = Model(nig, moments=MOMENTS, drift=NIG["drift"])
OWN_BROWNIAN = Model(lambda u: u * u / 2, moments=EVERY)


def own_barrier(model=OWN_NIG, **estimator):
    return barrier(**estimator) | {"model": model}


def supremum(model, **keys):
    payoffs = [{"kind": "supremum"}]
    return {"horizon": 1, "model": model, "payoffs": payoffs, "estimator": {"rmse": 0.003}} | keys


def assert_near(result, truth):
    assert abs(result.value - truth) <= 4.5 * result.std_error + result.bias


def assert_agree(one, other):
    noise = math.hypot(one.std_error, other.std_error)
    assert abs(one.value - other.value) <= 4.5 * noise + one.bias + other.bias
    assert noise < 0.1 * abs(other.value)


@pytest.mark.parametrize(
    "method",
    ["auto", "monte-carlo", "quasi-monte-carlo", "multilevel", "single-term", "independent-sum"],
)
def test_an_exponent_prices_figure_3_3(method):
    report = stickbreak.estimate(own_barrier(method=method, rmse=0.005))
    assert report.converged
    assert_near(report.results[0], 1.78458807)


def test_cmath_serves_too_and_threads_change_nothing():
    job = own_barrier(replace(OWN_NIG, exponent=lambda u: nig(u, cmath.sqrt)), rmse=5e-4)
    report = stickbreak.estimate(job, threads=1)
    assert_near(report.results[0], 1.78458807)
    with ThreadPoolExecutor(3) as pool:
        runs = [pool.submit(stickbreak.estimate, job, threads=4) for _ in range(3)]
        assert [run.result(120) for run in runs] == [report] * 3


@pytest.mark.parametrize("exp", [np.exp, cmath.exp])
@pytest.mark.filterwarnings("error")
def test_an_overflow_far_out_is_no_error(exp):
    def merton(u):
        return 0.02 * u * u + exp(-0.1 * u + 0.02 * u * u) - 1

    built_in = {"kind": "merton", "sigma": 0.2, "intensity": 1, "jump_mean": -0.1, "jump_std": 0.2}
    own = stickbreak.estimate(supremum(Model(merton, moments=EVERY)))
    assert_agree(own.results[0], stickbreak.estimate(supremum(built_in)).results[0])


@pytest.mark.parametrize("drift", [None, "risk-neutral"])
def test_the_risk_neutral_drift_is_that_of_the_built_in_model(drift):
    own, built_in = (
        stickbreak.estimate(own_barrier(model, paths=1000)).job["model"]["drift"]
        for model in [replace(OWN_NIG, drift=drift), NIG | {"drift": drift}]
    )
    assert own == pytest.approx(built_in, rel=1e-12) and own != NIG["drift"]


@pytest.mark.parametrize("monitoring", [12, [0.1, 0.5, 1]])
def test_dates_agree_with_the_built_in_model(monitoring):
    own, built_in = (
        stickbreak.estimate(own_barrier(model, rmse=0.005) | {"monitoring": monitoring})
        for model in [OWN_NIG, NIG]
    )
    assert_agree(own.results[0], built_in.results[0])


def test_each_period_and_each_part_gets_its_own_exponent():
    def brownian(variance):
        return Model(lambda u: variance * u * u / 2, moments=EVERY)

    parts = [brownian(2), {"kind": "brownian", "sigma": 1}, brownian(4)]
    periods = [{"until": 0.25}, {"until": 1, "model": {"kind": "sum", "parts": parts}}]
    # The periods come first, so that the order of the keys is not the order of reading.
    job = {"periods": periods} | supremum(brownian(9), estimator={"rmse": 0.01})
    variance = 0.25 * 9 + 0.75 * 7
    assert_near(stickbreak.estimate(job).results[0], math.sqrt(2 * variance / math.pi))


def test_a_rare_passage_an_infinite_horizon_and_a_quantile():
    def only(payoff, model=OWN_BROWNIAN, **keys):
        job = supremum(model, payoffs=[payoff], estimator={"relative_rmse": 0.01}, **keys)
        report = stickbreak.estimate(job)
        assert report.converged
        return report.results[0]

    far = {"kind": "crossing-probability", "level": 6}
    assert_near(only(far), math.erfc(6 / math.sqrt(2)))
    assert_near(only(far, replace(OWN_BROWNIAN, drift=-1), horizon=math.inf), math.exp(-12))
    assert_near(only({"kind": "quantile", "of": "supremum", "probability": 0.95}), 1.959964)


def test_sensitivities_agree_with_the_built_in_model():
    names = ["delta", "theta", "rho", "model.drift"]
    own, built_in = (
        stickbreak.estimate(own_barrier(model, rmse=0.002) | {"sensitivities": names}).results[0]
        for model in [replace(OWN_NIG, drift=None), NIG | {"drift": None}]
    )
    for name in names:
        assert_agree(own.sensitivities[name], built_in.sensitivities[name])


@pytest.mark.parametrize("name", ["vega", "model.index"])
def test_other_sensitivities_are_refused_by_name(name):
    with pytest.raises(ValueError, match=f'cannot have "{name}".* theta, rho, .*model.drift'):
        stickbreak.estimate(own_barrier() | {"sensitivities": [name]})


def test_what_needs_a_proof_is_refused():
    with pytest.raises(ValueError, match="^estimator.interval .*exact sampler"):
        stickbreak.estimate(own_barrier(method="monte-carlo", interval="certified", rmse=0.1))
    with pytest.raises(ValueError, match="triplet"):
        stickbreak.bounds(own_barrier())


def test_draws_have_the_law():
    def assert_mean(values, truth):
        assert abs(values.mean() - truth) < 4.5 * values.std() / math.sqrt(values.size)

    position, high, _ = stickbreak.sample(OWN_NIG, 1, 200_000)
    call = np.maximum(100 * np.exp(position) - 100, 0) * (100 * np.exp(high) < 115)
    assert_mean(math.exp(-0.05) * call, 1.78458807)
    neutral = replace(OWN_NIG, drift=None)
    for span in [1e-3, 2]:
        draws = stickbreak.increments(neutral, np.full(200_000, span), market=MARKET)
        assert_mean(np.exp(draws), math.exp(0.05 * span))


def test_a_report_runs_again_only_with_its_model(tmp_path):
    report = stickbreak.estimate(own_barrier(paths=1000))
    table = report.job["model"]
    assert table == {"kind": "function", "name": "nig", "index": 0, "drift": NIG["drift"]}
    assert stickbreak.estimate(report.job | {"model": OWN_NIG}) == report
    (tmp_path / "report.json").write_text(json.dumps(report.to_dict()))
    for saved in [report.job, report.to_dict(), tmp_path / "report.json"]:
        with pytest.raises(ValueError, match="model is a function, which a .*report cannot hold"):
            stickbreak.estimate(saved)
    # The exponent must not go to the table that only stands for another.
    with pytest.raises(ValueError, match=r"^model.parts\[0\] is a function"):
        stickbreak.estimate(supremum({"kind": "sum", "parts": [table, OWN_BROWNIAN]}))


def kou(u):
    return u * u / 50 + u / (7.3 - u)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (nig, r" = <function nig.*Model\(exponent, moments"),
        (Model(3, moments=EVERY), r"\.exponent = 3"),
        (Model(nig, moments=(1, 2)), r"\.moments = \(1, 2\)"),
        (Model(nig, moments=(math.nan, 2)), r"\.moments = \(nan, 2\)"),
        (Model(nig, moments=2), r"\.moments = 2"),
        (Model(nig, moments=MOMENTS, drift="up"), r'\.drift = "up"'),
        (Model(nig, moments=MOMENTS, drift="risk-neutral"), r"\.drift .*\[market\] is missing"),
        (Model(lambda u: None, moments=EVERY), r"\.exponent returned None at u = "),
        (Model(lambda u: np.array([u, u]), moments=EVERY), r"\.exponent returned .*one complex"),
        (Model(lambda u: np.ma.masked, moments=EVERY), r"\.exponent returned masked"),
        (Model(lambda u: np.where(u.imag > 9, np.nan, u * u), moments=EVERY), ": .*NaN.* at u = "),
        (Model(lambda u: 1 + u * u, moments=EVERY), ": .*no Lévy exponent.*must be 0"),
        # The exponent of the characteristic function.
        (Model(lambda u: -u * u, moments=EVERY), ": .*no Lévy exponent.*cannot be positive"),
        (Model(lambda u: u / (2 - u), moments=(-math.inf, 2)), ": the law has atoms"),
        (Model(nig, moments=EVERY), ": .*real and convex within the range of moments"),
        (Model(kou, moments=(-1, 100)), ": .*real and convex within the range of moments"),
    ],
)
def test_a_bad_model_is_named(model, words):
    with pytest.raises(ValueError, match=f"^model{words}"):
        stickbreak.estimate(supremum(model))


def failing_at(call):
    calls = itertools.count()

    def broken(u):
        if next(calls) == call:
            raise LookupError("mine")
        return nig(u)

    return replace(OWN_NIG, exponent=broken), calls


RARE = [{"kind": "crossing-probability", "level": 1.5}]


@pytest.mark.parametrize(
    "run",
    [
        lambda model: stickbreak.estimate(own_barrier(model, rmse=0.002)),
        lambda model: stickbreak.estimate(supremum(model, payoffs=RARE, estimator={"paths": 9999})),
        lambda model: stickbreak.sample(model, 1, 100),
        lambda model: stickbreak.increments(model, [1, 20]),
    ],
)
def test_an_exception_from_any_call_reaches_the_caller(run):
    model, calls = failing_at(None)
    run(model)
    for call in np.linspace(0, next(calls) - 1, 12).astype(int):
        with pytest.raises(LookupError, match="mine") as caught:
            run(failing_at(call)[0])
        assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "broken"


def test_ctrl_c_is_heard_while_tables_are_built():
    def slow(u):
        time.sleep(0.01)
        return nig(u)

    with interrupted() as caught:
        stickbreak.estimate(own_barrier(replace(OWN_NIG, exponent=slow)))
    assert caught.value.result is None


def test_ctrl_c_keeps_the_result_so_far():
    begun = threading.Event()
    with interrupted(when=begun.is_set) as caught:
        stickbreak.estimate(endless() | {"model": OWN_NIG}, progress=lambda *_: begun.set())
    assert_unfinished_barrier(caught.value.result)


def test_dask_gives_the_same_report_and_a_workers_exception(client):
    # A local function travels as code, so the workers need not import this file.
    def exponent(u):
        return 0.3 * (5 - np.sqrt(25 - u * u))

    def only_on_the_client(u):
        return {}["worker"] if "Dask" in threading.current_thread().name else exponent(u)

    job = own_barrier(Model(exponent, moments=(-5, 5)), rmse=0.002) | {"sensitivities": ["rho"]}
    job["payoffs"].append(lambda x, high, t: high * t)
    for each in [job, job | {"payoffs": job["payoffs"][:1]}]:
        assert stickbreak.estimate(each, client=client) == stickbreak.estimate(each)
    with pytest.raises(KeyError, match="worker"):
        stickbreak.estimate(supremum(Model(only_on_the_client, moments=(-5, 5))), client=client)


def test_a_worker_reads_a_job_once_in_each_run(client, monkeypatch):
    def cache():
        from stickbreak import _dask

        return tuple(_dask._worker.cache_info()[:2])

    def counts():
        return np.sum(list(client.run(cache).values()), axis=0)

    monkeypatch.setattr(_dask, "_GROUP", 3)
    job = supremum(OWN_BROWNIAN, estimator={"method": "monte-carlo", "paths": 10**6})
    for _ in range(2):
        before = counts()
        stickbreak.estimate(job, client=client)
        hits, misses = counts() - before
        assert 1 <= misses <= 2 < hits

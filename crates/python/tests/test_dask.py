import itertools
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import distributed
import numpy as np
import pytest

import stickbreak
from common import JOBS, assert_unfinished_barrier, barrier, endless, interrupted, wait_until
from stickbreak import _dask, _native

METHODS = ["auto", "monte-carlo", "multilevel", "single-term", "independent-sum"]


def task_count(client):
    return len(client.cluster.scheduler.tasks)


@pytest.mark.parametrize("method", [*METHODS, "quasi-monte-carlo"])
def test_every_method_gives_the_same_report(client, method):
    job = barrier(method=method, rmse=0.005)
    assert stickbreak.estimate(job, client=client) == stickbreak.estimate(job)


def test_a_certified_interval_is_the_same(client):
    job = JOBS / "certified.toml"
    assert stickbreak.estimate(job, client=client, seed=5) == stickbreak.estimate(job, seed=5)


def test_levels_are_the_same_with_progress(client):
    job, calls = barrier(paths=50_000), []
    report = stickbreak.levels(job, client=client, progress=lambda *call: calls.append(call))
    assert report == stickbreak.levels(job)
    assert calls[-1][0] == report.increments


def test_the_grouping_changes_nothing(client, monkeypatch):
    monkeypatch.setattr(_dask, "_GROUP", 3)
    monkeypatch.setattr(_dask, "_SMALLEST_GROUP", 1)
    job = barrier(method="monte-carlo", sticks=20, paths=10**6)
    assert stickbreak.estimate(job, client=client) == stickbreak.estimate(job)


def test_only_moments_come_back(client, monkeypatch):
    sizes, gather = [], client.gather

    def measured(futures):
        answers = gather(futures)
        sizes.extend(map(len, answers))
        return answers

    monkeypatch.setattr(client, "gather", measured)
    stickbreak.estimate(barrier(method="monte-carlo", sticks=20, paths=10**6), client=client)
    assert 0 < sum(sizes) < 10**5


def test_a_workers_error_is_that_of_one_machine(client):
    job = barrier(method="monte-carlo", sticks=5, paths=1000)
    job |= {"model": {"kind": "brownian", "sigma": 0.2, "drift": 800}}
    job["payoffs"].append({"kind": "hindsight", "option": "call", "on": "maximum", "strike": 1})
    with pytest.raises(ValueError, match=r"^payoffs\[2\]: .*overflows") as local:
        stickbreak.estimate(job)
    with pytest.raises(ValueError) as remote:
        stickbreak.estimate(job, client=client)
    assert str(remote.value) == str(local.value)


def test_another_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(_native, "VERSION", "0.0.0")
    with pytest.raises(ValueError, match="a worker has stickbreak .* and the client has 0.0.0"):
        stickbreak.estimate(barrier(), client=client)


def test_another_build_of_the_same_version_is_refused(client, monkeypatch):
    monkeypatch.setattr(_native, "SOURCES", "other")
    with pytest.raises(ValueError, match=r"and the client has .*\+other"):
        stickbreak.estimate(barrier(), client=client)


def test_a_task_may_estimate_on_its_own_cluster(client):
    def estimate(job):
        return stickbreak.estimate(job, client=distributed.get_client())

    def estimate_after_seceding(job):
        with distributed.worker_client() as inner:
            return stickbreak.estimate(job, client=inner)

    job = barrier(paths=10_000)
    for task in [estimate, estimate_after_seceding]:
        # One on each worker, so that no thread is free.
        runs = [client.submit(task, job, workers=[at], pure=False) for at in client.nthreads()]
        assert [run.result(60) for run in runs] == [stickbreak.estimate(job)] * 2


def test_a_function_gives_the_same_report_and_the_same_exception(client):
    level = 0.1
    low = stickbreak.Payoff(lambda x, low, t: low < -level, side="infimum", range=(0, 1))
    job = barrier(rmse=0.002) | {"payoffs": [low, lambda x, high, t: high * t]}
    assert stickbreak.estimate(job, client=client) == stickbreak.estimate(job)
    with pytest.raises(KeyError, match="strike"):
        stickbreak.estimate(job | {"payoffs": [lambda x, high, t: {}["strike"]]}, client=client)


def large_job(seed):
    """Some megabytes of claims, and as many in a closure."""
    random = np.random.default_rng(seed)
    claims, table = random.exponential(size=200_000), random.uniform(size=500_000)
    jumps = {"kind": "empirical", "values": claims}
    return {
        "horizon": 1,
        "model": {"kind": "compound-poisson", "intensity": 3, "jumps": jumps, "drift": -4},
        "payoffs": [lambda x, high, t: table[(1000 * high).astype(int) % table.size]],
        "estimator": {"method": "monte-carlo", "sticks": 10, "paths": 50_000},
    }


def test_two_large_jobs_run_at_once(client):
    jobs = [large_job(seed) for seed in range(2)]
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(stickbreak.estimate, job, client=client) for job in jobs]
        reports = [run.result(120) for run in runs]
    assert reports == [stickbreak.estimate(job) for job in jobs]
    assert reports[0].results != reports[1].results
    wait_until(lambda: task_count(client) == 0)


@pytest.mark.parametrize("method", [*METHODS, "quasi-monte-carlo"])
@pytest.mark.parametrize("batches", [0, 3])
def test_ctrl_c_within_any_batch_keeps_the_result_so_far(client, monkeypatch, method, batches):
    calls, gather = itertools.count(), client.gather

    def interrupting(futures):
        if next(calls) == batches:
            raise KeyboardInterrupt
        return gather(futures)

    monkeypatch.setattr(client, "gather", interrupting)
    monkeypatch.setattr(_dask, "_GROUPS_PER_THREAD", 1)
    with pytest.raises(KeyboardInterrupt) as caught:
        stickbreak.estimate(barrier(method=method, rmse=1e-5), client=client)
    assert_unfinished_barrier(caught.value.result)


def test_an_exception_from_progress_ends_the_run(client):
    with pytest.raises(ZeroDivisionError):
        stickbreak.estimate(endless(), client=client, progress=lambda done, expected: 1 / 0)


def test_ctrl_c_cancels_the_futures(client):
    # Holding the exception holds the futures, as an interactive interpreter does.
    with interrupted(when=lambda: task_count(client) > 8) as caught:
        stickbreak.estimate(endless(), client=client)
    wait_until(lambda: task_count(client) == 0)
    assert_unfinished_barrier(caught.value.result)


def test_a_killed_worker_changes_nothing(client):
    job = barrier(method="monte-carlo", sticks=40, paths=4 * 10**6)
    address, pid = client.run(os.getpid).popitem()
    worker = client.cluster.scheduler.workers[address]
    wait_until(lambda: not worker.processing)
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(stickbreak.estimate, job, client=client)
        wait_until(lambda: len(worker.processing) > 1)
        # Frozen first, so that it is certain to die with work unfinished.
        os.kill(pid, signal.SIGSTOP)
        unfinished = not run.done()
        os.kill(pid, signal.SIGKILL)
        assert unfinished
        assert run.result(60) == stickbreak.estimate(job)
    assert address not in client.nthreads()
    client.wait_for_workers(2, timeout=60)

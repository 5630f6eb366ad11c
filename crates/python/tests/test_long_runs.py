import subprocess
import sys
import time

import numpy as np
import pytest

import stickbreak
from common import NIG, SLOW, assert_unfinished_barrier, barrier, endless, interrupted, wait_until

LONG_CALLS = {
    "estimate": lambda **more: stickbreak.estimate(endless(), **more),
    "levels": lambda **more: stickbreak.levels(endless(), **more),
    "sample": lambda **more: stickbreak.sample(SLOW, 1, 10**6, **more),
    "increments": lambda **more: stickbreak.increments(SLOW, np.ones(10**6), **more),
}
each_long_call = pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)


def is_idle():
    before = time.process_time()
    time.sleep(0.1)
    return time.process_time() - before < 0.01


@each_long_call
def test_other_threads_run_and_ctrl_c_stops_the_work(call):
    with interrupted():
        call()
    wait_until(is_idle)


def test_ctrl_c_keeps_the_report_so_far():
    with interrupted() as caught:
        stickbreak.estimate(endless())
    assert_unfinished_barrier(caught.value.result)
    with interrupted() as caught:
        stickbreak.levels(endless())
    assert not caught.value.result.converged


def test_ctrl_c_keeps_the_draws_so_far():
    with interrupted() as caught:
        stickbreak.sample(NIG, 1, 10**7, 1000)
    so_far = caught.value.result
    assert 0 < len(so_far.time) < 10**7
    np.testing.assert_array_equal(so_far, stickbreak.sample(NIG, 1, len(so_far.time), 1000))

    with interrupted() as caught:
        stickbreak.increments(SLOW, np.ones((1000, 1000)))
    # Each is the sum of about 100,000 claims, and none is a time that was left over.
    assert caught.value.result.ndim == 1 and caught.value.result.min() > 1e5


@each_long_call
def test_an_exception_from_progress_ends_the_run(call):
    with pytest.raises(ZeroDivisionError):
        call(progress=lambda done, expected: 1 / 0)


def test_progress_counts_up_to_the_work_done():
    calls = []
    report = stickbreak.estimate(barrier(rmse=0.002), progress=lambda *call: calls.append(call))
    assert all(done <= expected for done, expected in calls)
    assert calls == sorted(calls, key=lambda call: call[0])
    assert calls[-1][0] == report.increments


def test_progress_is_shown_only_on_request(capsys):
    stickbreak.sample(NIG, 1, 1000)
    assert capsys.readouterr() == ("", "")
    stickbreak.sample(NIG, 1, 1000, progress=True)
    assert capsys.readouterr().err.endswith("\r100% of 1.00e+03 paths\n")


def test_it_needs_no_dask_or_pandas_and_works_after_a_fork():
    script = f"""
import multiprocessing, sys
sys.modules["dask"] = sys.modules["distributed"] = sys.modules["pandas"] = None
import stickbreak
job = {barrier(paths=1000)}
report = stickbreak.estimate(job)
assert "<table>" in report._repr_html_()
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.apply_async(stickbreak.estimate, [job]).get(30) == report
"""
    subprocess.run([sys.executable, "-c", script], check=True)

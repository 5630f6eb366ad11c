import io
import tracemalloc

import numpy as np
import pytest

import stickbreak
from common import BROWNIAN, NIG, command


def test_sample_gives_the_commands_numbers():
    job = {"horizon": 2, "model": NIG}
    csv = command("sample", "-", "--paths", 1000, "--sticks", 12, "--seed", 7, job=job)
    expected = np.loadtxt(io.StringIO(csv), delimiter=",", skiprows=1, unpack=True)
    samples = stickbreak.sample(NIG, 2, 1000, 12, 7)
    assert ",".join(samples._fields) == csv.split()[0]
    np.testing.assert_array_equal(samples, expected)


def test_numpy_takes_over_the_memory_with_no_copy():
    paths = 500_000
    tracemalloc.start()
    arrays = stickbreak.sample(BROWNIAN, 1, paths, 2)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    # NumPy tells tracemalloc of every buffer that it allocates.
    assert peak < paths
    for array in [*arrays, stickbreak.increments(BROWNIAN, np.ones(paths))]:
        assert array.dtype == np.float64 and array.shape == (paths,)
        assert array.flags.writeable and array.flags.c_contiguous
        while isinstance(array, np.ndarray):
            assert not array.flags.owndata
            array = array.base


def test_increments_have_the_law_of_each_time():
    times, count = np.array([0, 0.25, 4]), 100_000
    draws = stickbreak.increments(BROWNIAN | {"drift": 1}, np.broadcast_to(times, (count, 3)), 1)
    assert np.all(np.abs(draws.mean(axis=0) - times) <= 5 * np.sqrt(times / count))
    assert np.all(np.abs(draws.var(axis=0) - times) <= 5 * times * np.sqrt(2 / count))


def test_increments_depend_on_the_seed_and_not_on_the_layout():
    times = np.arange(600).reshape(20, 30).T[::2]
    draws = stickbreak.increments(NIG, times, 3)
    assert draws.shape == times.shape
    for same in [times.tolist(), times.astype(">f8"), times.astype(np.float32)]:
        np.testing.assert_array_equal(stickbreak.increments(NIG, same, 3), draws)
    assert not np.array_equal(stickbreak.increments(NIG, times, 4), draws)


def test_the_times_are_left_alone():
    times = np.ones(10)
    stickbreak.increments(NIG, times)
    assert np.all(times == 1)


def test_empty_and_scalar_shapes():
    assert stickbreak.sample(NIG, 1, 0).time.shape == (0,)
    assert stickbreak.increments(NIG, []).shape == (0,)
    assert stickbreak.increments(NIG, 0.5).shape == ()


def test_a_market_makes_the_drift_risk_neutral():
    model, market = {"kind": "brownian", "sigma": 0}, {"spot": 100, "rate": 0.05}
    assert stickbreak.sample(model, 2, 1, market=market).position == pytest.approx([0.1])
    assert stickbreak.increments(model, [2], market=market) == pytest.approx([0.1])


def test_threads_change_no_draw():
    times = np.ones(600_000)
    paths = stickbreak.sample(NIG, 1, 70_000, 5, threads=1)
    steps = stickbreak.increments(NIG, times, threads=1)
    assert len(np.unique(steps)) == len(times)
    for threads in [None, 3]:
        np.testing.assert_array_equal(stickbreak.sample(NIG, 1, 70_000, 5, threads=threads), paths)
        np.testing.assert_array_equal(stickbreak.increments(NIG, times, threads=threads), steps)


def test_the_infimum_is_that_of_the_same_faces():
    highs, lows = stickbreak.sample(NIG, 1, 1000), stickbreak.sample(NIG, 1, 1000, side="infimum")
    assert lows.infimum.max() <= 0
    np.testing.assert_allclose(highs.supremum + lows.infimum, lows.position, atol=1e-12)

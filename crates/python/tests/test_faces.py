"""Faces, and the same paths at several depths."""

import math

import numpy as np
import pytest

import stickbreak
from common import BROWNIAN, NIG


def test_the_faces_are_those_of_the_sample():
    lengths, increments = stickbreak.faces(NIG, 2, 10_000, 12, seed=3, threads=3)
    position, supremum, time = stickbreak.sample(NIG, 2, 10_000, 12, seed=3)
    assert lengths.shape == increments.shape == (10_000, 13)
    np.testing.assert_allclose(lengths.sum(axis=1), 2)
    np.testing.assert_allclose(increments.sum(axis=1), position, atol=1e-14)
    np.testing.assert_allclose(increments.sum(axis=1, where=increments > 0), supremum)
    np.testing.assert_allclose(lengths.sum(axis=1, where=increments > 0), time)
    # Each stick takes half of what is left, on average. The bound is over 5 standard errors.
    np.testing.assert_allclose(lengths[:, :3].mean(axis=0), [1, 1 / 2, 1 / 4], atol=0.03)


@pytest.mark.parametrize("sticks", [0, 8, 900])
def test_a_majorant_is_concave_and_peaks_at_the_supremum(sticks):
    times, heights = stickbreak.faces(NIG, 1, 100, sticks).majorant()
    position, supremum, _ = stickbreak.sample(NIG, 1, 100, sticks)
    assert times.shape == (100, sticks + 2) and not times[:, 0].any() and not heights[:, 0].any()
    np.testing.assert_allclose(
        [heights[:, -1], heights.max(axis=1)], [position, supremum], 0, 1e-14
    )
    run, rise = np.diff(times), np.diff(heights)
    assert np.all(rise[:, 1:] * run[:, :-1] <= rise[:, :-1] * run[:, 1:] + 1e-14)


def test_coupled_levels_share_their_position_and_rise():
    levels = stickbreak.sample(NIG, 1, 10_000, range(12), seed=1, threads=3)
    assert levels.supremum.shape == (10_000, 12)
    assert np.all(levels.position == levels.position[:, :1])
    assert np.all(np.diff(levels.supremum) >= 0)
    deepest = stickbreak.sample(NIG, 1, 10_000, 11, seed=1)
    np.testing.assert_array_equal(np.array(levels)[:, :, -1], deepest)


def test_each_level_has_the_mean_of_its_depth():
    # The error of n sticks is that of none over the remainder, and E sqrt(remainder) = (2/3)^n.
    sticks, paths = np.array([3, 0, 1, 20]), 100_000
    lows = stickbreak.sample(BROWNIAN, 1, paths, sticks, side="infimum").infimum
    means = -math.sqrt(2 / math.pi) * (1 - (2 / 3) ** sticks / 2)
    assert np.all(np.abs(lows.mean(axis=0) - means) < 5 * lows.std(axis=0) / math.sqrt(paths))


def test_empty_shapes():
    assert stickbreak.sample(NIG, 1, 0, [1, 2]).time.shape == (0, 2)
    assert stickbreak.sample(NIG, 1, 3, [1]).time.shape == (3, 1)
    assert stickbreak.faces(NIG, 1, 0).majorant()[0].shape == (0, 42)
    assert not np.any(stickbreak.faces(NIG, 0, 3))


@pytest.mark.parametrize("sticks", [[], [1, -1], [1.5], [[1, 2]], [10_001], [None]])
def test_bad_sticks_are_named(sticks):
    for function in [stickbreak.sample, stickbreak.faces]:
        with pytest.raises(ValueError, match="^sticks = .* is not allowed"):
            function(NIG, 1, 10, sticks)


def test_too_many_faces_are_refused():
    with pytest.raises(MemoryError):
        stickbreak.faces(NIG, 1, 10**15, 10_000)

"""Splits the CPU time of a function of periods among the function, the sampler and the rest."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

import stickbreak

Array = NDArray[np.float64]

MODEL = {"kind": "nig", "sigma": 0.1836, "theta": -0.1313, "kappa": 1.2819}
MARKET = {"spot": 100, "rate": 0.05}
PATHS = 1 << 18
STICKS = 12
REPEATS = 3


def autocallable(close: Array, low: Array, _: Array) -> Array:
    """The note of the manual."""
    is_above = close >= 100
    paid = (is_above & (is_above.cumsum(axis=1) == 1)) * 105.0
    paid[:, -1] += ~is_above.any(axis=1) * np.where(low.min(axis=1) < 80, close[:, -1], 100)
    return paid


def nothing(close: Array, _low: Array, _time: Array) -> Array:
    """The worst case, in which the function takes no time."""
    return close


def seconds(run: Callable[[], object]) -> float:
    """The CPU time of all threads."""
    start = time.process_time()
    run()
    return time.process_time() - start


def shares(function: Callable[[Array, Array, Array], Array], periods: int) -> list[float]:
    """Nanoseconds for a path in all, and the shares of the function, the sampler and the rest."""
    ends = np.arange(1, periods + 1) / periods
    inside = 0.0

    def timed(close: Array, low: Array, when: Array) -> Array:
        nonlocal inside
        start = time.thread_time()
        paid = function(close, low, when)
        inside += time.thread_time() - start
        return paid

    payoff = stickbreak.Payoff(timed, side="infimum", prices=True, resets=ends[:-1], pays="periods")
    estimator = {"method": "monte-carlo", "sticks": STICKS, "paths": PATHS}
    job = {"horizon": 1, "model": MODEL, "market": MARKET, "payoffs": [payoff]}
    estimate = partial(stickbreak.estimate, job | {"estimator": estimator}, threads=1)
    listed = [{"until": end} for end in ends]
    sample = partial(stickbreak.sample, MODEL, 1, PATHS, STICKS, periods=listed, threads=1)

    total, sampler = np.sum([[seconds(estimate), seconds(sample)] for _ in range(REPEATS)], axis=0)
    rest = total - inside - sampler
    return [1e9 * total / (REPEATS * PATHS), inside / total, sampler / total, rest / total]


if __name__ == "__main__":
    print("| function | periods | ns a path | function | sampler | rest |\n" + "|---" * 6 + "|")
    for function in [autocallable, nothing]:
        for periods in [2, 4, 12]:
            nanoseconds, *parts = shares(function, periods)
            cells = " | ".join(f"{part:.0%}" for part in parts)
            print(f"| {function.__name__} | {periods} | {nanoseconds:.0f} | {cells} |")

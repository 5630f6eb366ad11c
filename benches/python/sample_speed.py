"""Times `stickbreak.sample` against a stick-breaking loop in NumPy, for NIG on one thread."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import stickbreak

SIGMA, THETA, KAPPA, DRIFT = 0.1836, -0.1313, 1.2819, 0.1571
MODEL = {"kind": "nig", "sigma": SIGMA, "theta": THETA, "kappa": KAPPA, "drift": DRIFT}
PATHS = 1 << 20
REPEATS = 5
# Paths at a time, so that NumPy's temporaries stay in the cache. The best one counts.
CHUNKS = [1 << 12, 1 << 14]


def numpy_sample(sticks: int, chunk: int) -> stickbreak.Samples:
    """Vectorised over paths, with NumPy's fastest generator and its inverse Gaussian sampler."""
    rng = np.random.Generator(np.random.SFC64(1))
    columns = np.zeros((3, PATHS))
    for start in range(0, PATHS, chunk):
        position, supremum, when = columns[:, start : start + chunk]
        left = np.ones(chunk)
        for stick in range(sticks + 1):
            kept = left * rng.random(chunk) if stick < sticks else np.zeros(chunk)
            length, left = left - kept, kept
            clock = rng.wald(length, length * length / KAPPA)
            step = rng.standard_normal(chunk)
            step *= SIGMA * np.sqrt(clock)
            step += THETA * clock + DRIFT * length
            position += step
            supremum += np.maximum(step, 0.0)
            when += length * (step > 0.0)
    return stickbreak.Samples(*columns)


def timed(draw: Callable[[], stickbreak.Samples]) -> tuple[float, stickbreak.Samples]:
    """The least CPU time for one path in nanoseconds, and the draws."""
    best = math.inf
    for _ in range(REPEATS):
        start = time.process_time()
        samples = draw()
        best = min(best, time.process_time() - start)
    return best / PATHS * 1e9, samples


def main() -> None:
    print("| sticks | NumPy, ns a path | `sample`, ns a path | ratio |")
    print("|---:|---:|---:|---:|")
    for sticks in [10, 20]:
        runs = [timed(partial(numpy_sample, sticks, chunk)) for chunk in CHUNKS]
        slow, theirs = min(runs, key=lambda run: run[0])
        fast, ours = timed(partial(stickbreak.sample, MODEL, 1.0, PATHS, sticks, threads=1))
        for a, b in zip(ours, theirs, strict=True):
            if not abs(a.mean() - b.mean()) < 5 * math.sqrt((a.var() + b.var()) / PATHS):
                raise SystemExit("the two samplers disagree")
        print(f"| {sticks} | {slow:.0f} | {fast:.0f} | {slow / fast:.1f} |")


if __name__ == "__main__":
    main()

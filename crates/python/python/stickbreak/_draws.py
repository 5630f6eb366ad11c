"""The functions that return NumPy arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple, SupportsFloat, SupportsInt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._input import count, read_job, refusal
from ._progress import Callback, watching


class Samples(NamedTuple):
    """Three arrays with one element for each path."""

    position: NDArray[np.float64]
    """X at the horizon."""
    supremum: NDArray[np.float64]
    """The supremum of X up to the horizon, which is at least 0."""
    time: NDArray[np.float64]
    """The first time at which X, or its left limit, is at the supremum."""


def sample(
    model: Mapping[str, Any],
    horizon: SupportsFloat,
    paths: SupportsInt,
    sticks: SupportsInt = 40,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    progress: bool | Callback = False,
) -> Samples:
    """Draw the position, the supremum and its time on independent paths, on one thread.

    The numbers are those of the command `stickbreak sample`.

    Args:
        model: The `model` table of a job.
        horizon: The time up to which paths run.
        paths: How many to draw. Each takes 24 bytes.
        sticks: The sticks on each path. The error falls geometrically in their number.
        seed: A whole number from 0 to 2**64 - 1.
        market: The `market` table of a job. With it, the drift is risk-neutral by default.
        progress: True for a line on standard error, or a function to call with the paths drawn
            and their total.

    Raises:
        ValueError: If an argument is not valid.
        MemoryError: If the arrays cannot be allocated.
    """
    job = read_job({"horizon": horizon, "model": model, "market": market}, seed)
    with watching(progress, "paths") as callback:
        return Samples(*job.sample(count("paths", paths), count("sticks", sticks), callback))


def increments(
    model: Mapping[str, Any],
    times: ArrayLike,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    progress: bool | Callback = False,
) -> NDArray[np.float64]:
    """Draw X_t exactly and independently for each t in `times`, in an array of the same shape.

    The times are durations. For a path on a grid, pass `np.diff(grid)` and take the cumulative
    sum. The other arguments and the errors are those of `sample`.
    """
    job = read_job({"horizon": 0, "model": model, "market": market}, seed)
    array = np.asarray(times)
    # A cast would drop an imaginary part, or the unit of a date.
    if array.dtype.kind not in "fiu":
        raise refusal("times", times, "an array of real numbers")
    flat = np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)
    with watching(progress, "increments") as callback:
        return job.increments(flat, callback).reshape(array.shape)

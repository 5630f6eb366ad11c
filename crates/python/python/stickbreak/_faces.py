"""The faces of concave majorants."""

from collections.abc import Mapping
from typing import Any, NamedTuple, SupportsFloat, SupportsInt

import numpy as np
from numpy.typing import NDArray

from ._input import count, read_job, thread_count
from ._interrupt import keeping_result
from ._models import AnyModel
from ._progress import Callback, watching


class Faces(NamedTuple):
    """Two arrays with a row for each path: its sticks as they were broken, then the remainder."""

    lengths: NDArray[np.float64]
    """They add up to the horizon."""
    increments: NDArray[np.float64]
    """They add up to X at the horizon, and the positive ones to the supremum."""

    def majorant(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The times and the heights of the corners of each path's concave majorant, from (0, 0)."""
        # A face of no length has no slope, and may go anywhere.
        with np.errstate(all="ignore"):
            by_falling_slope = np.argsort(-self.increments / self.lengths, axis=-1)

        def corners(steps: NDArray[np.float64]) -> NDArray[np.float64]:
            ends = np.take_along_axis(steps, by_falling_slope, axis=-1).cumsum(axis=-1)
            return np.insert(ends, 0, 0.0, axis=-1)

        return corners(self.lengths), corners(self.increments)


def _in_rows(drawn: tuple[list[NDArray[np.float64]], int]) -> Faces:
    flat, columns = drawn
    return Faces(*(array.reshape(-1, columns) for array in flat))


def faces(
    model: Mapping[str, Any] | AnyModel,
    horizon: SupportsFloat,
    paths: SupportsInt,
    sticks: SupportsInt = 40,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    threads: SupportsInt | None = None,
    progress: bool | Callback = False,
) -> Faces:
    """Draw the faces of the paths that `sample` draws from the same arguments.

    Each array has the shape (paths, sticks + 1). The errors are those of `sample`.
    """
    job = read_job({"horizon": horizon, "model": model, "market": market}, seed)
    sizes = count("paths", paths), count("sticks", sticks)
    with watching(progress, "paths") as callback:
        return keeping_result(
            lambda: job.faces(*sizes, thread_count(threads), callback),
            _in_rows,
        )

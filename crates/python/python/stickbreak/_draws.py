"""The functions that return NumPy arrays."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, SupportsFloat, SupportsInt, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._input import count, counts, read_job, refusal, thread_count
from ._interrupt import keeping_result
from ._models import AnyModel
from ._payoffs import Side
from ._progress import Callback, watching


class Samples(NamedTuple):
    """Three arrays with an element for each path, or with a list of sticks a row for each."""

    position: NDArray[np.float64]
    """X at the horizon."""
    supremum: NDArray[np.float64]
    """The supremum of X up to the horizon, which is at least 0."""
    time: NDArray[np.float64]
    """The first time at which X, or its left limit, is at the supremum."""


class InfimumSamples(NamedTuple):
    """The same for the infimum, which is at most 0."""

    position: NDArray[np.float64]
    infimum: NDArray[np.float64]
    time: NDArray[np.float64]


@overload
def sample(
    model: Mapping[str, Any] | AnyModel,
    horizon: SupportsFloat,
    paths: SupportsInt,
    sticks: SupportsInt | ArrayLike | None = None,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    monitoring: SupportsInt | ArrayLike | Literal["continuous"] = "continuous",
    periods: Sequence[Mapping[str, Any]] | None = None,
    side: Literal["supremum"] = "supremum",
    threads: SupportsInt | None = None,
    progress: bool | Callback = False,
) -> Samples: ...
@overload
def sample(
    model: Mapping[str, Any] | AnyModel,
    horizon: SupportsFloat,
    paths: SupportsInt,
    sticks: SupportsInt | ArrayLike | None = None,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    monitoring: SupportsInt | ArrayLike | Literal["continuous"] = "continuous",
    periods: Sequence[Mapping[str, Any]] | None = None,
    side: Literal["infimum"],
    threads: SupportsInt | None = None,
    progress: bool | Callback = False,
) -> InfimumSamples: ...
def sample(
    model: Mapping[str, Any] | AnyModel,
    horizon: SupportsFloat,
    paths: SupportsInt,
    sticks: SupportsInt | ArrayLike | None = None,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    monitoring: SupportsInt | ArrayLike | Literal["continuous"] = "continuous",
    periods: Sequence[Mapping[str, Any]] | None = None,
    side: Side = "supremum",
    threads: SupportsInt | None = None,
    progress: bool | Callback = False,
) -> Samples | InfimumSamples:
    """Draw the position, an extremum and its time on independent paths.

    The numbers are those of the command `stickbreak sample`, on any number of threads.

    Args:
        model: The `model` table of a job, a `Model` or a `SampledModel`.
        horizon: The time up to which paths run.
        paths: How many to draw. Each takes 24 bytes for each number of sticks.
        sticks: The sticks on each path. The error falls geometrically in their number. The
            default is 40, or on dates as many as it takes to be exact. A list gives a column for
            each number, on the same paths: those that its greatest gives alone.
        seed: A whole number from 0 to 2**64 - 1.
        market: The `market` table of a job. With it, the drift is risk-neutral by default.
        monitoring: A number of equally spaced dates or a list of dates, to watch paths only on
            those and at the start.
        periods: The `periods` of a job, each with `until` and perhaps its own model and rates.
        side: Which extremum. The infimum comes as `InfimumSamples`. The two sides are no joint
            draw, even with one seed: each has the right law, but their difference is no range.
        threads: How many to use. The default is one for each core.
        progress: True for a line on standard error, or a function to call with the paths drawn
            and their total.

    Raises:
        ValueError: If an argument is not valid.
        MemoryError: If the arrays cannot be allocated.
        KeyboardInterrupt: On Ctrl-C, with the draws so far as its `result`, or else None.
    """
    extremum = str(side).strip().lower()
    if extremum not in ("supremum", "infimum"):
        raise refusal("side", side, '"supremum" or "infimum"')
    is_infimum = extremum == "infimum"
    keys = {"horizon": horizon, "monitoring": monitoring, "model": model, "market": market}
    job = read_job({**keys, "periods": periods}, seed)
    listed = counts("sticks", sticks)
    depths = listed or ([] if sticks is None else [count("sticks", sticks)])

    def named(flat: list[NDArray[np.float64]]) -> Samples | InfimumSamples:
        arrays = [array.reshape(-1, len(listed)) for array in flat] if listed else flat
        return InfimumSamples(*arrays) if is_infimum else Samples(*arrays)

    with watching(progress, "paths") as callback:
        arguments = count("paths", paths), depths, is_infimum, thread_count(threads), callback
        return keeping_result(lambda: job.sample(*arguments), named)


def increments(
    model: Mapping[str, Any] | AnyModel,
    times: ArrayLike,
    seed: SupportsInt = 0,
    *,
    market: Mapping[str, Any] | None = None,
    threads: SupportsInt | None = None,
    progress: bool | Callback = False,
) -> NDArray[np.float64]:
    """Draw X_t independently for each t in `times`, in an array of the same shape.

    The draws are exact unless the model is tabulated, as a `Model` is. The times are durations.
    For a path on a grid, pass `np.diff(grid)` and take the cumulative sum. The other arguments and
    the errors are those of `sample`. After Ctrl-C, the draws so far are a flat array, for the
    first times in row-major order.
    """
    job = read_job({"horizon": 0, "model": model, "market": market}, seed)
    array = np.asarray(times)
    # A cast would drop an imaginary part, or the unit of a date.
    if array.dtype.kind not in "fiu":
        raise refusal("times", times, "an array of real numbers")
    flat = np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1)
    with watching(progress, "increments") as callback:
        return keeping_result(
            lambda: job.increments(flat, thread_count(threads), callback),
            lambda draws: draws.reshape(array.shape) if draws.size == array.size else draws,
        )

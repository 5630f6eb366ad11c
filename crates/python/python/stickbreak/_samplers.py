"""Models whose increments a function draws."""

import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._returned import real_array, shown


@dataclass(frozen=True)
class SampledModel:
    """A Lévy process that you can draw, for wherever a job or a function takes a model."""

    draw: Callable[[NDArray[np.float64], np.random.Generator], ArrayLike]
    """From an array of times and a generator to an independent draw of X_t for each time t.

    The times are positive, and may be as short as 1e-300. It is called on up to about a thousand
    at a time, from any thread. The seed fixes the results if it draws from that generator alone.
    """
    _: KW_ONLY
    drift: SupportsFloat | None = None
    """Added to the process. With a market it must be given, as 0 if the draws are risk-neutral."""
    name: str | None = None
    """What a report calls it. The default is the function's own name, if it has one."""


class CheckedSampler:
    """What the compiled module calls. It returns a finite float for each time, or raises."""

    def __init__(self, model: SampledModel, path: str) -> None:
        self.function, self.path = model.draw, f"{path}.draw"
        if not callable(model.draw):
            given = reprlib.repr(model.draw)
            raise ValueError(f"{self.path} = {given} is not allowed: it must be a function")

    def __call__(self, times: NDArray[np.float64], seed: int) -> NDArray[np.float64]:
        draws = np.zeros(times.shape)
        is_positive = times > 0
        positive = times[is_positive]
        if positive.size:
            draws[is_positive] = self._draw(positive, np.random.default_rng(seed))
        return draws

    def _draw(self, times: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
        try:
            # The function may change its argument, and a message must quote it as it was.
            returned = self.function(times.copy(), rng)
        except Exception as error:
            error.add_note(f"{self.path} raised this on times from {times.min()} to {times.max()}")
            raise
        draws = real_array(returned, times.shape, self.path, "time")
        is_finite = np.isfinite(draws)
        if not is_finite.all():
            at = is_finite.argmin()
            raise ValueError(
                f"{self.path} returned {shown(draws[at])} for the time {times[at]}: "
                "it must be finite"
            )
        return draws

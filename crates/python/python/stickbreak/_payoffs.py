"""Payoffs that are functions of NumPy arrays."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._returned import real_array, shown

Array: TypeAlias = NDArray[np.float64]
Side: TypeAlias = Literal["supremum", "infimum"]


@dataclass(frozen=True)
class Payoff:
    """A payoff of your own, for the `payoffs` of a job. A bare function has the defaults."""

    function: Callable[[Array, Array, Array], ArrayLike]
    """From X at the horizon, its extremum and the time of that, to the payoff on each path.

    It is called on a few hundred paths at a time, from any thread, and must treat each alone.
    """
    _: KW_ONLY
    side: Side = "supremum"
    """Which extremum the function is given."""
    range: tuple[float, float] = (-math.inf, math.inf)
    """The least and the greatest value before discounting, which every path is checked against.

    If both are finite, they size the error bar when a rare outcome has not been seen.
    """
    discounted: bool = False
    """Whether it is paid at the horizon, and so discounted at the market's rate."""
    name: str | None = None
    """What its result is called. The default is the function's own name, if it has one."""


class CheckedFunction:
    """What the compiled module calls. It returns a float in the range for each path, or raises."""

    def __init__(self, payoff: Payoff, path: str) -> None:
        self._payoff, self._path = payoff, path
        try:
            self._low, self._high = map(float, payoff.range)
        except (TypeError, ValueError):
            self._low = self._high = math.nan
        if not self._low < self._high:
            raise ValueError(
                f"{path}.range = {reprlib.repr(payoff.range)} is not allowed: "
                "it must be two numbers, the lower first"
            )
        if not callable(payoff.function):
            given = reprlib.repr(payoff.function)
            raise ValueError(f"{path}.function = {given} is not allowed: it must be a function")

    def table(self) -> dict[str, Any]:
        """What stands for the function in the job."""
        payoff = self._payoff
        own_name = str(getattr(payoff.function, "__name__", ""))
        return {
            "kind": "function",
            "name": own_name if payoff.name is None and own_name.isidentifier() else payoff.name,
            "side": payoff.side,
            "minimum": self._low if math.isfinite(self._low) else None,
            "maximum": self._high if math.isfinite(self._high) else None,
            "discounted": payoff.discounted,
        }

    def __call__(self, position: Array, extremum: Array, time: Array) -> Array:
        # The function may change its arguments, and a message must quote them as they were.
        returned = self._payoff.function(position.copy(), extremum.copy(), time.copy())
        floats = real_array(returned, position.shape, self._path, "path")
        is_allowed = np.isfinite(floats) & (floats >= self._low) & (floats <= self._high)
        if not is_allowed.all():
            at = is_allowed.argmin()
            value = floats[at]
            allowed = f"from {self._low} to {self._high}" if np.isfinite(value) else "finite"
            raise ValueError(
                f"{self._path} returned {shown(value)} for the position "
                f"{position[at]}, the extremum {extremum[at]} and the time {time[at]}: "
                f"it must be {allowed}"
            )
        return floats

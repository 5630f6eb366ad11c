"""Payoffs that are functions of NumPy arrays."""

import datetime
import math
import reprlib
from collections.abc import Callable, Sized
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, SupportsFloat, TypeAlias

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
    With `resets`, each array has a row for each path and a column for each period.
    """
    _: KW_ONLY
    side: Side = "supremum"
    """Which extremum the function is given."""
    range: tuple[float, float] = (-math.inf, math.inf)
    """The least and the greatest that it returns, which every value is checked against.

    If both are finite, they size the error bar when a rare outcome has not been seen.
    """
    discounted: bool = False
    """Whether what it pays is discounted at the market's rate."""
    name: str | None = None
    """What its result is called. The default is the function's own name, if it has one."""
    prices: bool = False
    """Whether it is given spot * exp(X) in place of X and its extremum. Delta needs that."""
    resets: ArrayLike | None = None
    """The times before the expiry at which one period ends and the next begins.

    In each period X and the time count from its start, which the extremum takes in too.
    """
    pays: Literal["expiry", "periods"] = "expiry"
    """With "periods", it returns what is paid at the end of each, in the shape of its arguments."""
    expiry: SupportsFloat | str | datetime.date | None = None
    """This and the next three are the keys that any payoff of a job may have."""
    monitoring: ArrayLike | None = None
    watch_start: bool | None = None
    quantity: SupportsFloat | None = None


class CheckedFunction:
    """What the compiled module calls. It returns floats in the range, or raises."""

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
        # A list would stand for several payoffs, and they would take the functions of others.
        if isinstance(payoff.expiry, Sized) and not isinstance(payoff.expiry, str):
            given = reprlib.repr(payoff.expiry)
            raise ValueError(f"{path}.expiry = {given} is not allowed: it must be one time")
        self._periods = len(payoff.resets) + 1 if isinstance(payoff.resets, Sized) else None
        self._pays_periods = str(payoff.pays).strip().lower() == "periods"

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
            "prices": payoff.prices or None,
            "resets": payoff.resets,
            "pays": None if payoff.pays == "expiry" else payoff.pays,
            "expiry": payoff.expiry,
            "monitoring": payoff.monitoring,
            "watch_start": payoff.watch_start,
            "quantity": payoff.quantity,
        }

    def __call__(self, position: Array, extremum: Array, time: Array) -> Array:
        """All four arrays are flat."""
        shape = (-1,) if self._periods is None else (-1, self._periods)
        given = [array.reshape(shape) for array in (position, extremum, time)]
        # The function may change its arguments, and a message must quote them as they were.
        returned = self._payoff.function(given[0].copy(), given[1].copy(), given[2].copy())
        if self._pays_periods:
            floats = real_array(returned, given[0].shape, self._path, "path and period")
        else:
            floats = real_array(returned, given[0].shape[:1], self._path, "path")
        is_allowed = np.isfinite(floats) & (floats >= self._low) & (floats <= self._high)
        if not is_allowed.all():
            at = tuple(np.argwhere(~is_allowed)[0])
            raise self._refusal(floats[at], *(array[at[0]] for array in given))
        return floats.reshape(-1)

    def _refusal(self, value: float, position: Array, extremum: Array, time: Array) -> ValueError:
        allowed = f"from {self._low} to {self._high}" if np.isfinite(value) else "finite"
        return ValueError(
            f"{self._path} returned {shown(value)} for the position {position}, "
            f"the extremum {extremum} and the time {time}: it must be {allowed}"
        )

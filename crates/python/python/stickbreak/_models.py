"""Models whose exponents are functions."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from numbers import Complex
from typing import Any, Literal, SupportsFloat

import numpy as np


@dataclass(frozen=True)
class Model:
    """A Lévy process of your own, for wherever a job or a function takes a model."""

    exponent: Callable[[Any], Any]
    """The function psi with E exp(u X_t) = exp(t psi(u)), before any `drift` is added.

    It is called with one `numpy.complex128` at a time, from any thread, so it may use NumPy or
    `cmath`. It must be analytic within 45 degrees of the imaginary axis, as formulas with
    principal roots and logarithms usually are.
    """
    _: KW_ONLY
    moments: tuple[float, float]
    """The ends of the range of real u with a finite E exp(u X_t). Either may be 0 or infinite."""
    drift: SupportsFloat | Literal["risk-neutral"] | None = None
    """Added to the process. The default is "risk-neutral" with a market, and else 0."""
    name: str | None = None
    """What a report calls it. The default is the function's own name, if it has one."""


class CheckedExponent:
    """What the compiled module calls. It takes and returns the two parts of a complex number."""

    def __init__(self, model: Model, path: str) -> None:
        self.function, self.path = model.exponent, path
        if not callable(model.exponent):
            shown = reprlib.repr(model.exponent)
            raise ValueError(f"{path}.exponent = {shown} is not allowed: it must be a function")
        try:
            low, high = map(float, model.moments)
        except (TypeError, ValueError, OverflowError):
            low = high = math.nan
        if not low <= 0 <= high:
            raise ValueError(
                f"{path}.moments = {reprlib.repr(model.moments)} is not allowed: "
                "it must be two numbers, the first at most 0 and the second at least 0"
            )
        self.moments = low, high

    def __call__(self, real: float, imaginary: float) -> tuple[float, float]:
        u = np.complex128(real, imaginary)
        # Searches probe far out, and step back from an overflow.
        try:
            with np.errstate(all="ignore"):
                returned = self.function(u)
        except OverflowError:
            return math.inf, 0.0
        except Exception as error:
            error.add_note(f"{self.path}.exponent raised this at u = {u}")
            raise
        # `numpy.where` makes an array of a number.
        value = returned[()] if isinstance(returned, np.ndarray) else returned
        if not isinstance(value, Complex) or isinstance(value, bool):
            raise ValueError(
                f"{self.path}.exponent returned {reprlib.repr(returned)} at u = {u}: "
                "it must return one complex number"
            )
        number = complex(value)
        return number.real, number.imag


def stand_in(model: Model, path: str, exponents: list[CheckedExponent]) -> dict[str, Any]:
    """What stands for the model in the job. Its exponent joins `exponents`, if it is new."""
    new = CheckedExponent(model, path)
    # Periods with one exponent share its tables.
    same = [known.function is new.function and known.moments == new.moments for known in exponents]
    index = same.index(True) if any(same) else len(exponents)
    if index == len(exponents):
        exponents.append(new)
    own_name = str(getattr(model.exponent, "__name__", ""))
    name = own_name if model.name is None and own_name.isidentifier() else model.name
    return {"kind": "function", "name": name, "index": index, "drift": model.drift}

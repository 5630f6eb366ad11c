"""Models whose exponents are functions, and what stands for any model of your own in a job."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from numbers import Complex
from typing import Any, Literal, SupportsFloat, TypeAlias

import numpy as np

from ._samplers import CheckedSampler, SampledModel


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


AnyModel: TypeAlias = Model | SampledModel
CheckedModel: TypeAlias = CheckedExponent | CheckedSampler


def stand_in(model: AnyModel, path: str, models: list[CheckedModel]) -> dict[str, Any]:
    """What stands for the model in the job. Its function joins `models`, if it is new."""
    new = CheckedExponent(model, path) if isinstance(model, Model) else CheckedSampler(model, path)
    same = [_shares_tables(known, new) for known in models]
    index = same.index(True) if any(same) else len(models)
    if index == len(models):
        models.append(new)
    own_name = str(getattr(new.function, "__name__", ""))
    name = own_name if model.name is None and own_name.isidentifier() else model.name
    return {"kind": "function", "name": name, "index": index, "drift": model.drift}


def _shares_tables(known: CheckedModel, new: CheckedModel) -> bool:
    """Periods with one exponent do."""
    if isinstance(known, CheckedSampler) or isinstance(new, CheckedSampler):
        return False
    return known.function is new.function and known.moments == new.moments

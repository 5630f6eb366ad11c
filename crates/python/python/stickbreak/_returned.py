"""The first check of what a user's function returns."""

import reprlib

import numpy as np
from numpy.typing import NDArray


def real_array(
    returned: object, shape: tuple[int, ...], path: str, each: str
) -> NDArray[np.float64]:
    """A new array of what the function at `path` returned, which is one number for `each`."""
    # NumPy masks what is not a number, and a plain array would show what lies under the mask.
    if isinstance(returned, np.ma.MaskedArray):
        returned = np.where(np.ma.getmaskarray(returned), np.nan, returned.data)
    values = np.asarray(returned)
    if values.dtype.kind not in "fiub":
        raise ValueError(f"{path} returned {reprlib.repr(returned)}: it must return real numbers")
    if values.shape != shape:
        raise ValueError(
            f"{path} returned the shape {values.shape}: "
            f"it must return one value for each {each}, in the shape {shape}"
        )
    return np.array(values, np.float64, order="C")


def shown(value: float) -> str:
    """A number that a function should not have returned."""
    return "NaN" if np.isnan(value) else str(value)

"""From Python values to what the compiled module reads. The checks themselves are in Rust."""

import json
import math
import os
import reprlib
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, SupportsFloat, SupportsInt, TypeAlias

import numpy as np

from . import _native

JobLike: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]

# Deeper than any valid job, and far short of the recursion limit.
_MAX_DEPTH = 100


def read_job(job: JobLike, seed: SupportsInt | None = None) -> _native.Job:
    """Check a job, and replace its seed if one is given."""
    if isinstance(job, Mapping):
        checked = _native.Job.from_json(json.dumps(_plain(job, "", 0), separators=(",", ":")))
    elif isinstance(job, str | os.PathLike):
        with open(job, "rb") as file:
            # One byte past the limit is enough for a refusal.
            checked = _native.Job.parse(file.read(_native.MAX_BYTES + 1))
    else:
        raise refusal("job", job, "a dict, such as a report's to_dict(), or a path")
    return checked if seed is None else checked.with_seed(count("seed", seed))


def count(name: str, value: SupportsInt) -> str:
    """A whole number as text, which keeps every digit of a 64-bit seed."""
    return str(_plain(value, name, 0))


def number(name: str, value: SupportsFloat) -> float:
    """An argument that is a real number."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise refusal(name, value, "a number") from None


def refusal(name: str, value: object, allowed: str) -> ValueError:
    """An error in the words that Rust uses."""
    return ValueError(f"{name} = {reprlib.repr(value)} is not allowed: it must be {allowed}")


def _plain(value: object, path: str, depth: int) -> object:
    if depth > _MAX_DEPTH:
        raise ValueError("the job is nested too deeply, or contains itself")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    # NumPy counts a duration as an integer, but its unit would be lost.
    if isinstance(value, Integral) and not isinstance(value, np.timedelta64):
        # JSON may round a very large one. As text it reaches the check of its key.
        whole = int(value)
        return whole if whole.bit_length() < 64 else str(whole)
    if isinstance(value, Real | Decimal) and not isinstance(value, np.timedelta64):
        real = number(path, value)
        # JSON has no NaN or infinity. As text they reach the check of their key.
        return real if math.isfinite(real) else str(real)
    if isinstance(value, Mapping):
        prefix = f"{path}." if path else ""
        return {str(key): _plain(item, f"{prefix}{key}", depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(value)]
    raise refusal(path, value, "one real number, or a string, a bool, a list or a dict")

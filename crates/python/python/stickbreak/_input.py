"""From Python values to what the compiled module reads. The checks themselves are in Rust."""

import json
import math
import os
import reprlib
from collections.abc import Collection, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, SupportsFloat, SupportsInt, TypeAlias, TypeGuard

import numpy as np

from . import _native
from ._payoffs import CheckedFunction, Payoff

JobLike: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]

# Deeper than any valid job, and far short of the recursion limit.
_MAX_DEPTH = 100


def read_job(job: JobLike, seed: SupportsInt | None = None) -> _native.Job:
    """Check a job, and replace its seed if one is given."""
    if isinstance(job, Mapping):
        tables, functions = _set_functions_aside(job)
        text = json.dumps(_plain(tables, "", 0), separators=(",", ":"))
        checked = _native.Job.from_json(text, functions)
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


def thread_count(threads: SupportsInt | None) -> str | None:
    """The argument `threads`."""
    return None if threads is None else count("threads", threads)


def number(name: str, value: SupportsFloat) -> float:
    """An argument that is a real number."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise refusal(name, value, "a number") from None


def refusal(name: str, value: object, allowed: str) -> ValueError:
    """An error in the words that Rust uses."""
    return ValueError(f"{name} = {reprlib.repr(value)} is not allowed: it must be {allowed}")


def _set_functions_aside(job: Mapping[str, Any]) -> tuple[dict[str, Any], list[CheckedFunction]]:
    """The job with a table in place of each payoff that is a function, and those functions."""
    functions: list[CheckedFunction] = []

    def replace(payoff: object, path: str) -> object:
        if isinstance(payoff, Payoff) or callable(payoff):
            functions.append(
                CheckedFunction(payoff if isinstance(payoff, Payoff) else Payoff(payoff), path)
            )
            return functions[-1].table()
        # Functions go to their tables in order, so a table without one would take another's.
        if isinstance(payoff, Mapping) and any(_is_function_kind(*item) for item in payoff.items()):
            raise ValueError(
                f"{path} is a function, which a report cannot hold: put the function in its place"
            )
        return payoff

    tables = dict(job)
    for key, value in job.items():
        if str(key).lower() != "payoffs":
            continue
        if _is_list(value):
            tables[key] = [replace(item, f"{key}[{index}]") for index, item in enumerate(value)]
        else:
            tables[key] = replace(value, f"{key}[0]")
    return tables, functions


def _is_function_kind(key: object, value: object) -> bool:
    return str(key).lower() == "kind" and str(value).strip().lower() == "function"


def _is_list(value: object) -> TypeGuard[Collection[object]]:
    """Lists, tuples, ranges and arrays, among them a pandas series."""
    is_array = hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0
    return is_array or isinstance(value, list | tuple | range)


def _plain(value: object, path: str, depth: int) -> object:
    if depth > _MAX_DEPTH:
        raise ValueError("the job is nested too deeply, or contains itself")
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise refusal(path, value, "an array with nothing masked")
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
    if _is_list(value):
        # No file could hold more, and converting a huge array would only delay its refusal.
        if getattr(value, "size", len(value)) > _native.MAX_BYTES:
            raise refusal(path, value, f"a list of at most {_native.MAX_BYTES} values")
        items = value if isinstance(value, list | tuple | range) else np.asarray(value)
        return [_plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(items)]
    raise refusal(path, value, "one real number, or a string, a bool, a list or a dict")

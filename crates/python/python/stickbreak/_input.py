"""From Python values to what the compiled module reads. The checks themselves are in Rust."""

import datetime
import json
import math
import os
import reprlib
import warnings
from collections.abc import Collection, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple, SupportsFloat, SupportsInt, TypeAlias, TypeGuard

import numpy as np

from . import _native
from ._frames import as_csv, date_text, is_frame, is_missing
from ._interrupt import keeping_result
from ._models import AnyModel, CheckedModel, stand_in
from ._payoffs import CheckedFunction, Payoff

JobLike: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]

# Deeper than any valid job, and far short of the recursion limit.
_MAX_DEPTH = 100


class Functions(NamedTuple):
    """What stands behind a job's tables of the kind "function"."""

    payoffs: list[CheckedFunction]
    """In the order of their tables."""
    models: list[CheckedModel]
    """By the `index` of their tables."""


def read_job(job: JobLike, seed: SupportsInt | None = None) -> _native.Job:
    """Check a job, and replace its seed if one is given."""
    if isinstance(job, Mapping):
        checked = _read_tables(job)
    elif isinstance(job, str | os.PathLike):
        checked = _native.Job.open(os.fspath(job))
    else:
        raise refusal("job", job, "a dict, such as a report's to_dict(), or a path")
    for warning in checked.warnings:
        warnings.warn(warning, stacklevel=3)
    return checked if seed is None else checked.with_seed(count("seed", seed))


def count(name: str, value: object) -> str:
    """A whole number as text, which keeps every digit of a 64-bit seed."""
    return str(_plain(value, name, 0))


def counts(name: str, values: object) -> list[str] | None:
    """Each of a list of whole numbers, or None if `values` is no list."""
    if not _is_list(values):
        return None
    plain = _plain(values, name, 0)
    if not (isinstance(plain, list) and plain):
        raise refusal(name, values, "a number, or a list of at least one")
    return [str(item) for item in plain]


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


def _read_tables(job: Mapping[str, Any]) -> _native.Job:
    functions = Functions(payoffs=[], models=[])
    tables = _set_functions_aside(job, "", 0, functions)
    text = json.dumps(_plain(tables, "", 0), separators=(",", ":"))
    # Reading builds the tables of a `Model`, which takes long enough for Ctrl-C.
    return keeping_result(
        lambda: _native.Job.from_json(text, functions if any(functions) else None), lambda job: job
    )


def _set_functions_aside(table: object, path: str, depth: int, functions: Functions) -> object:
    """A job, a period or a model, with a table in place of each function within it."""
    _check_depth(depth)
    if not isinstance(table, Mapping):
        return table

    def payoff(value: object, path: str) -> object:
        if isinstance(value, Payoff) or callable(value):
            checked = CheckedFunction(value if isinstance(value, Payoff) else Payoff(value), path)
            functions.payoffs.append(checked)
            return checked.table()
        _refuse_stand_in(value, path, "function")
        return value

    def model(value: object, path: str) -> object:
        if isinstance(value, AnyModel):
            return stand_in(value, path, functions.models)
        if callable(value):
            own = "Model(exponent, moments=(low, high)) or SampledModel(draw)"
            raise refusal(path, value, f"a dict, or {own}")
        _refuse_stand_in(value, path, "Model")
        return within(value, path)

    def within(value: object, path: str) -> object:
        return _set_functions_aside(value, path, depth + 1, functions)

    lists = {"parts": model} if depth else {"payoffs": payoff, "periods": within}
    replaced = dict(table)
    for key, value in table.items():
        name, at = str(key).lower(), f"{path}.{key}" if path else str(key)
        if name == "model":
            replaced[key] = model(value, at)
        elif name in lists and _is_list(value):
            replaced[key] = [lists[name](item, f"{at}[{i}]") for i, item in enumerate(value)]
        elif name in lists:
            replaced[key] = lists[name](value, f"{at}[0]")
    return replaced


def _refuse_stand_in(value: object, path: str, wanted: str) -> None:
    """A table that came without its function would take another's."""
    if isinstance(value, Mapping) and any(_is_function_kind(*item) for item in value.items()):
        raise ValueError(
            f"{path} is a function, which a report cannot hold: put the {wanted} in its place"
        )


def _is_function_kind(key: object, value: object) -> bool:
    return str(key).lower() == "kind" and str(value).strip().lower() == "function"


def _is_list(value: object) -> TypeGuard[Collection[object]]:
    """Lists, tuples, ranges and arrays, among them a pandas series."""
    is_array = hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0
    return (is_array and not is_frame(value)) or isinstance(value, list | tuple | range)


def _check_depth(depth: int) -> None:
    if depth > _MAX_DEPTH:
        raise ValueError("the job is nested too deeply, or contains itself")


def _cell(value: object, column: str) -> str:
    """A cell of a data frame, as a file would have it."""
    try:
        plain = _plain(value, column, 0)
    except ValueError:
        # A column of the user's own may hold anything. Under a key, the text is refused.
        plain = str(value)
    if not isinstance(plain, str):
        return json.dumps(plain)
    # The reader takes one apostrophe off, and keeps the rest as it is.
    return f"'{plain}" if plain.startswith("'") else plain


def _plain(value: object, path: str, depth: int) -> object:
    _check_depth(depth)
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise refusal(path, value, "an array with nothing masked")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, datetime.date | np.datetime64):
        return date_text(value)
    if is_frame(value):
        return {"csv": as_csv(value, _cell)}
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
        return {
            str(key): _plain(item, f"{prefix}{key}", depth + 1)
            for key, item in value.items()
            if not (str(key).strip().lower() == "name" and is_missing(item))
        }
    if _is_list(value):
        # Converting a huge array would only delay its refusal.
        if getattr(value, "size", len(value)) > _native.MAX_VALUES:
            raise refusal(path, value, f"a list of at most {_native.MAX_VALUES} values")
        items = value if isinstance(value, list | tuple | range) else np.asarray(value)
        if isinstance(items, np.ndarray) and items.dtype == float and np.isfinite(items).all():
            # A million claims take seconds one by one.
            return items.tolist()
        return [_plain(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(items)]
    raise refusal(path, value, "one real number, or a string, a bool, a list or a dict")

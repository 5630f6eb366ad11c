"""Data frames and dates, as the text that a job or a file of data would hold."""

import csv
import datetime
import io
import math
from collections.abc import Callable
from typing import Any

import numpy as np


def is_frame(value: object) -> bool:
    """That of pandas, or one that works like it."""
    return hasattr(value, "columns") and hasattr(value, "__array__")


def is_missing(value: object) -> bool:
    """What pandas has in an empty cell."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if isinstance(value, np.datetime64):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def date_text(value: datetime.date | np.datetime64) -> str:
    """As ISO has it. Rust takes midnight for the day, and refuses any other time."""
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat()
    return str(value)


def as_csv(frame: Any, as_text: Callable[[object, str], str]) -> str:  # noqa: ANN401
    """The frame as a file, so that both are read alike."""
    # An index that has a name is a column, and may be a key.
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index()
    names = list(frame.columns)
    if len(set(names)) < len(names):
        raise ValueError(f"a data frame has two columns of one name, among {names}")
    columns = [
        ["" if is_missing(cell) else as_text(cell, str(name)) for cell in frame[name]]
        for name in names
    ]
    text = io.StringIO()
    # A name such as 0 would be taken for data.
    stand_in = "column {}" if len(names) > 1 else "values"
    header = [name if isinstance(name, str) else stand_in.format(name) for name in names]
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([header, *zip(*columns, strict=True)])
    return text.getvalue()

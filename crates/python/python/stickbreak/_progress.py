"""The `progress` argument."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

import numpy as np

from ._input import refusal

Callback: TypeAlias = Callable[[int, int], object]


@contextmanager
def watching(progress: bool | Callback | None, unit: str) -> Iterator[Callback | None]:
    """The function to call with the work done and the work expected, if any."""
    if callable(progress):
        yield progress
        return
    if not isinstance(progress, bool | np.bool_ | None):
        raise refusal("progress", progress, "True, False or a function")
    shown = False

    def show(done: int, expected: int) -> None:
        nonlocal shown
        shown = True
        line = f"\r{done / max(expected, 1):4.0%} of {expected:.2e} {unit}"
        print(line, end="", file=sys.stderr, flush=True)

    try:
        yield show if progress else None
    finally:
        if shown:
            print(file=sys.stderr)

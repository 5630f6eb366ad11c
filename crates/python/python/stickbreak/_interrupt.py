"""Ctrl-C keeps the result so far, on its exception."""

from collections.abc import Callable
from typing import TypeVar

Raw = TypeVar("Raw")
Result = TypeVar("Result")


def keeping_result(call: Callable[[], Raw], convert: Callable[[Raw], Result]) -> Result:
    """Convert what a compiled call returns, or else what it had when it was interrupted."""
    try:
        return convert(call())
    except KeyboardInterrupt as interrupt:
        so_far = vars(interrupt).pop("_so_far", None)
        vars(interrupt)["result"] = None if so_far is None else convert(so_far)
        if so_far is not None:
            interrupt.add_note("The result so far is on this exception: sys.last_value.result")
        raise

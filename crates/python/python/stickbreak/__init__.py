"""The position, supremum and time of the supremum of a Lévy process, by stick-breaking.

`estimate`, `bounds` and `levels` take a job, as a dict or a file, and return a report.
`sample` and `increments` return NumPy arrays, for payoffs of your own.
"""

from . import _native
from ._draws import Samples, increments, sample
from ._jobs import bounds, estimate, levels
from .reports import BoundsReport, Estimate, LevelsReport, Report

__version__: str = _native.VERSION

__all__ = [
    "BoundsReport",
    "Estimate",
    "LevelsReport",
    "Report",
    "Samples",
    "bounds",
    "estimate",
    "increments",
    "levels",
    "sample",
]

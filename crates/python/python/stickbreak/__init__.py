"""The position, supremum and time of the supremum of a Lévy process, by stick-breaking.

`estimate`, `bounds` and `levels` take a job, as a dict or a file, and return a report.
A `Payoff` or a `Model` puts a function of your own in a job. `sample` and `increments` return
NumPy arrays.
"""

from . import _native
from ._draws import InfimumSamples, Samples, increments, sample
from ._jobs import bounds, estimate, levels
from ._models import Model
from ._payoffs import Payoff
from .reports import BoundsReport, Estimate, LevelsReport, Report, Sensitivity

__version__: str = _native.VERSION

__all__ = [
    "BoundsReport",
    "Estimate",
    "InfimumSamples",
    "LevelsReport",
    "Model",
    "Payoff",
    "Report",
    "Samples",
    "Sensitivity",
    "bounds",
    "estimate",
    "increments",
    "levels",
    "sample",
]

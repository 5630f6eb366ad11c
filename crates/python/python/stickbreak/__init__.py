"""The position, supremum and time of the supremum of a Lévy process, by stick-breaking.

`estimate`, `solve`, `check`, `calibrate`, `bounds` and `levels` take a job, a dict or a file, and
give a report. A `Payoff`, a `Model` or a `SampledModel` puts a function of your own in a job.
`sample`, `faces` and `increments` return NumPy arrays.
"""

from . import _native
from ._draws import InfimumSamples, Samples, increments, sample
from ._faces import Faces, faces
from ._jobs import bounds, calibrate, check, estimate, levels, solve
from ._models import Model
from ._payoffs import Payoff
from ._samplers import SampledModel
from .reports import (
    BoundsReport,
    CalibrationReport,
    CheckReport,
    Estimate,
    LevelsReport,
    Report,
    Sensitivity,
)

__version__: str = _native.VERSION

__all__ = [
    "BoundsReport",
    "CalibrationReport",
    "CheckReport",
    "Estimate",
    "Faces",
    "InfimumSamples",
    "LevelsReport",
    "Model",
    "Payoff",
    "Report",
    "SampledModel",
    "Samples",
    "Sensitivity",
    "bounds",
    "calibrate",
    "check",
    "estimate",
    "faces",
    "increments",
    "levels",
    "sample",
    "solve",
]

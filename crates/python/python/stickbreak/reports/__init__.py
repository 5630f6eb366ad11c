"""The reports and their parts. Fields are named as in the command's JSON."""

from ._bounds import BoundsReport, Constants, Indices, PayoffBounds, SticksBound
from ._calibration import CalibrationReport, Fit, FittedQuote
from ._check import CheckReport, Comparison
from ._estimates import Estimate, Level, Report, Sensitivity
from ._levels import DecayRates, LevelsReport, LevelStatistics, PayoffLevels

__all__ = [
    "BoundsReport",
    "CalibrationReport",
    "CheckReport",
    "Comparison",
    "Constants",
    "DecayRates",
    "Estimate",
    "Fit",
    "FittedQuote",
    "Indices",
    "Level",
    "LevelStatistics",
    "LevelsReport",
    "PayoffBounds",
    "PayoffLevels",
    "Report",
    "Sensitivity",
    "SticksBound",
]

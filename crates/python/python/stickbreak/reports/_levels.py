"""The report of `levels`."""

from dataclasses import dataclass
from typing import Any

from ._base import BaseReport


@dataclass(frozen=True)
class LevelStatistics:
    """One level of one payoff."""

    sticks: int
    paths: int
    mean: float
    variance: float
    """The sample variance of one path."""
    cost: float
    """The mean work of one path, in increments."""
    kurtosis: float | None = None
    """None if the variance is 0."""


@dataclass(frozen=True)
class DecayRates:
    """The q in a decay like 2**(-q * sticks), where it is known."""

    mean: float | None = None
    variance: float | None = None


@dataclass(frozen=True)
class PayoffLevels:
    """The levels of one payoff. There are none if its value is certain."""

    levels: tuple[LevelStatistics, ...]
    """The payoff at the first level, and then its change from each level to the next."""
    fitted_rates: DecayRates
    """By least squares, over the deeper levels."""
    theoretical_rates: DecayRates
    """What is proven for the payoff's class. The true decay may be faster."""
    name: str | None = None
    """The payoff's name, if it has one."""


@dataclass(frozen=True, repr=False)
class LevelsReport(BaseReport):
    """The result of `levels`."""

    increments: int
    """The work done."""
    converged: bool
    """False if the budget left a level with fewer paths."""
    results: tuple[PayoffLevels, ...]
    """One for each payoff, in order."""

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        return {
            "increments": data["increments"],
            "converged": data["converged"],
            "results": tuple(_payoff(result) for result in data["results"]),
        }


def _payoff(data: dict[str, Any]) -> PayoffLevels:
    return PayoffLevels(
        levels=tuple(LevelStatistics(**level) for level in data["levels"]),
        fitted_rates=DecayRates(**data["fitted_rates"]),
        theoretical_rates=DecayRates(**data["theoretical_rates"]),
        name=data.get("name"),
    )

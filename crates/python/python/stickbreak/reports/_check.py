"""The report of `check`."""

from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ._base import BaseReport
from ._estimates import Estimate, Sensitivity, read_estimate, read_total

Found = TypeVar("Found", Estimate, Sensitivity)


@dataclass(frozen=True)
class Comparison(Generic[Found]):
    """One number by both engines."""

    solved: Found | None
    """By a transform, if one can do it."""
    simulated: Found | None
    """By stick-breaking, if that can do it."""
    distance: float | None = None
    """How far the two values are apart, in units of their joint error."""
    agrees: bool | None = None
    """Whether chance explains that distance."""
    reason: str | None = None
    """Why the two cannot be compared, if they cannot."""
    name: str | None = None
    """The payoff's name, if it has one."""
    spot: float | None = None
    """Its spot, if the job has a list of them."""
    sensitivities: dict[str, "Comparison[Sensitivity]"] = field(default_factory=dict, hash=False)
    """The same for each derivative, by name."""


@dataclass(frozen=True, repr=False)
class CheckReport(BaseReport):
    """The result of `check`."""

    increments: int
    """The work of the simulation."""
    limit: float
    """The largest distance that counts as agreement."""
    results: tuple[Comparison[Estimate], ...]
    """One for each payoff, in order."""
    total: Comparison[Estimate] | tuple[Comparison[Estimate], ...] | None = None
    """Both engines' totals, as in `Report.total`."""

    @property
    def agrees(self) -> bool:
        """Whether no value and no sensitivity disagrees. Honest engines fail one job in 1,000."""
        verdicts = [result.agrees for result in self.results]
        verdicts += [of.agrees for result in self.results for of in result.sensitivities.values()]
        return False not in verdicts

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        return {
            "increments": data["increments"],
            "limit": data["limit"],
            "results": tuple(_comparison(result) for result in data["results"]),
            "total": read_total(data, _comparison),
        }


def _comparison(data: dict[str, Any]) -> Comparison[Estimate]:
    sides = [data.pop(key, None) for key in ("solved", "simulated")]
    solved, simulated = (None if side is None else read_estimate(side) for side in sides)
    sensitivities = {
        name: Comparison(
            None if solved is None else solved.sensitivities[name],
            None if simulated is None else simulated.sensitivities[name],
            *(of.get(key) for key in ("distance", "agrees", "reason")),
        )
        for name, of in data.pop("sensitivities", {}).items()
    }
    return Comparison(solved, simulated, **data, sensitivities=sensitivities)

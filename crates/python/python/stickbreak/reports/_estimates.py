"""The report of `estimate` and `solve`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from ._base import BaseReport
from ._tables import columns, to_html

if TYPE_CHECKING:
    import pandas

Total = TypeVar("Total")


@dataclass(frozen=True)
class Sensitivity:
    """The estimate of a derivative of one payoff's mean."""

    value: float
    """The estimated derivative."""
    std_error: float
    """The standard deviation of `value`."""
    bias: float
    """A cautious estimate of the size of the bias, from the sticks and from the finite step."""
    interval: tuple[float, float]
    """The confidence interval for the true derivative, bias included."""
    warnings: tuple[str, ...]
    """What to know before relying on the value, such as that the derivative may not exist."""
    step: float | None = None
    """How far the parameter was moved, unless the payoff does not depend on it."""


@dataclass(frozen=True)
class Estimate:
    """The estimate for one payoff."""

    value: float
    """The estimated mean, discounted."""
    std_error: float
    """The standard deviation of `value`."""
    bias: float
    """The size of the bias: a cautious estimate, or a proven bound for a certified interval."""
    interval: tuple[float, float]
    """The confidence interval for the true mean, bias included."""
    converged: bool
    """Whether the target was met with a valid interval. If not, the warnings say why."""
    method: str
    """The method that was used, and never "auto"."""
    techniques: tuple[str, ...]
    """What was added to the method, such as "smoothing"."""
    warnings: tuple[str, ...]
    """What to know before relying on the value."""
    name: str | None = None
    """The payoff's name, if it has one."""
    sensitivities: dict[str, Sensitivity] = field(default_factory=dict, hash=False)
    """The derivatives that the job asks for, by name."""
    reason: str | None = None
    """Why `solve` gave it to no transform, if it was simulated."""
    spot: float | None = None
    """Its spot, if the job has a list of them."""


@dataclass(frozen=True)
class Level:
    """The paths drawn with one number of sticks, which is 0 for the Brownian bridge."""

    sticks: int
    paths: int


@dataclass(frozen=True, repr=False)
class Report(BaseReport):
    """The result of `estimate` or `solve`."""

    increments: int
    """The work done: increments, rejected proposals and single jumps."""
    levels: tuple[Level, ...]
    """The terms of the telescoping sum. Plain Monte Carlo has one."""
    results: tuple[Estimate, ...]
    """One for each payoff, in order, and with a list of spots that again for each spot."""
    total: Estimate | tuple[Estimate, ...] | None = None
    """The sum of quantity times value, if a payoff has a quantity. A list of spots has one each."""

    @property
    def converged(self) -> bool:
        """Whether every result has converged."""
        return all(result.converged for result in self.results)

    def to_frame(self) -> "pandas.DataFrame":
        """The rows and the columns of the command's CSV, with any total last. It needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_frame needs pandas: pip install pandas") from error
        return pandas.DataFrame(columns(self))

    def _repr_html_(self) -> str:
        return to_html(self)

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        return {
            "increments": data["increments"],
            "levels": tuple(Level(**level) for level in data["levels"]),
            "results": tuple(read_estimate(result) for result in data["results"]),
            "total": read_total(data, read_estimate),
        }


def read_total(
    report: dict[str, Any], read: Callable[[dict[str, Any]], Total]
) -> Total | tuple[Total, ...] | None:
    total = report.get("total")
    if isinstance(total, list):
        return tuple(map(read, total))
    return None if total is None else read(total)


def read_estimate(data: dict[str, Any]) -> Estimate:
    found = data.pop("sensitivities", {})
    sensitivities = {name: Sensitivity(**_with_tuples(fields)) for name, fields in found.items()}
    return Estimate(**_with_tuples(data), sensitivities=sensitivities)


def _with_tuples(data: dict[str, Any]) -> dict[str, Any]:
    return data | {key: tuple(value) for key, value in data.items() if isinstance(value, list)}

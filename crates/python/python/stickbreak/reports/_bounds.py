"""The report of `bounds`."""

from dataclasses import dataclass, fields
from typing import Any

from ._base import BaseReport


@dataclass(frozen=True)
class Indices:
    """The indices of the small jumps and of small-time scaling, named as in the paper."""

    beta: float
    beta_plus: float
    alpha: float
    alpha_plus: float


@dataclass(frozen=True)
class Constants:
    """The constants that bound the supremum's error in the moment of order `p`, as in the paper."""

    p: float
    beta_plus: float
    I_0: float
    I_plus: float
    eta_p: float
    C_p1: float
    C_p2: float
    C_p3: float
    C_p4: float
    C_p: float


@dataclass(frozen=True)
class SticksBound:
    """A bound on the size of the discounted bias at one number of sticks."""

    sticks: int
    bias: float


@dataclass(frozen=True)
class PayoffBounds:
    """What is proven of one payoff's bias."""

    bias_bounds: tuple[SticksBound, ...]
    """The bounds that exist, for 0 to 40 sticks and for the job's own number."""
    rate: float | None = None
    """The factor by which each stick divides the bound in the long run."""
    reason: str | None = None
    """Why some or all bounds are missing."""
    name: str | None = None
    """The payoff's name, if it has one."""


@dataclass(frozen=True, repr=False)
class BoundsReport(BaseReport):
    """The result of `bounds`."""

    indices: Indices
    triplet_drift_b: float
    """The drift b of the Lévy triplet, which is not the model's `drift`."""
    constants: Constants | None
    """None if they do not exist. `to_dict` has their keys at its top level."""
    reason: str | None
    """Why there are no constants."""
    results: tuple[PayoffBounds, ...]
    """One for each payoff, in order."""

    @staticmethod
    def _own_fields(data: dict[str, Any]) -> dict[str, Any]:
        constants = (data[field.name] for field in fields(Constants))
        return {
            "indices": Indices(**data["indices"]),
            "triplet_drift_b": data["triplet_drift_b"],
            "constants": Constants(*constants) if "p" in data else None,
            "reason": data.get("reason"),
            "results": tuple(_payoff(result) for result in data["results"]),
        }


def _payoff(data: dict[str, Any]) -> PayoffBounds:
    bounds = tuple(SticksBound(**bound) for bound in data["bias_bounds"])
    return PayoffBounds(bounds, data.get("rate"), data.get("reason"), data.get("name"))

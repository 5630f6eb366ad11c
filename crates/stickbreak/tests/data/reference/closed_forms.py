"""Exact values for the models whose exponents do not suit the Wiener-Hopf contours."""

from math import atan, cos, exp, gamma, pi, sin, sqrt, tan
from typing import Any

from scipy.integrate import quad

Table = dict[str, Any]


def ruin(model: Table, horizon: float, payoff: Table) -> float:
    """P(sup X > level), for exponential claims less premiums that exceed them on average."""
    assert model["jumps"]["kind"] == "exponential" and payoff["kind"] == "crossing-probability"
    # In units in which the mean claim and the premium rate are 1.
    claim, premium = model["jumps"]["mean"], -model["drift"]
    load = model["intensity"] * claim / premium
    capital, time, root = payoff["level"] / claim, horizon * premium / claim, sqrt(load)
    assert load < 1

    def later(angle: float) -> float:
        decay = 1 + load - 2 * root * cos(angle)
        phase = capital * root * sin(angle)
        size = load * exp(capital * (root * cos(angle) - 1) - decay * time)
        return size * (cos(phase) - cos(phase + 2 * angle)) / decay

    ever = load * exp(-(1 - load) * capital)
    return ever - quad(later, 0, pi, epsabs=1e-12, limit=500)[0] / pi


def stable(model: Table, horizon: float, payoff: Table) -> float:
    """The mean of the supremum or of its time, for a strictly stable process."""
    alpha = model["alpha"]
    assert alpha != 1 and model.get("drift", 0) == 0
    skew = model["beta"] * tan(pi * alpha / 2)
    if payoff["kind"] == "supremum-time":
        # The horizon times P(X > 0).
        return horizon * (0.5 + atan(skew) / (pi * alpha))
    assert payoff["kind"] == "supremum" and alpha > 1
    # By Spitzer's identity, alpha times the mean of the positive part.
    positive = model["scale"] * gamma(1 - 1 / alpha) / pi * (complex(1, skew) ** (1 / alpha)).real
    return alpha * horizon ** (1 / alpha) * positive


FORMULAS = {"compound-poisson": ruin, "stable": stable}

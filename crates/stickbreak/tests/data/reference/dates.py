"""Deterministic values for paths that are watched at the start and on m equally spaced dates.

The law of the surviving paths is carried from date to date as a Fourier series on a wide
interval: a step multiplies it by the characteristic function, and a barrier convolves it
with the series of an indicator. Means of extrema follow from Spitzer's identities.
The characteristic function must decay fast, which rules out variance gamma.
"""

from functools import cache

import numpy as np
from closed_forms import Table
from numpy.typing import NDArray
from scipy.fft import fft, ifft, next_fast_len
from wiener_hopf import Exponent, Floats

INF = np.inf

Coefficients = NDArray[np.complex128]


class Series:
    """Laws on [-width, width]. `kappas` has the exponent of each step."""

    def __init__(self, kappas: list[Exponent], step: float, width: float, floor: float) -> None:
        top = 64.0
        while any(
            step * np.real(kappa(np.clongdouble(1j * top))) > np.log(floor) for kappa in set(kappas)
        ):
            top *= 1.2
            assert top < 1e6, "the characteristic function decays too slowly"
        self.width, self.half = width, int(top * width / np.pi)
        self.xi = np.pi / width * np.arange(-self.half, self.half + 1)
        phi = cache(
            lambda kappa: np.exp(step * kappa(1j * self.xi.astype(np.clongdouble))).astype(complex)
        )
        self.steps = [phi(kappa) for kappa in kappas]

    def piece(self, a: float, low: float, high: float, xi: Floats | None = None) -> Coefficients:
        """Weights that turn a law's series into E e^(aX) 1{low < X < high}."""
        z = a - 1j * (self.xi if xi is None else xi)
        low, high = max(low, -self.width), min(high, self.width)
        if high <= low:
            return np.zeros_like(z)
        safe = np.where(z == 0, 1, z)
        return np.where(z == 0, high - low, (np.exp(z * high) - np.exp(z * low)) / safe) / (
            2 * self.width
        )

    def survive(self, corridors: list[tuple[float, float]]) -> tuple[Floats, Coefficients]:
        """The chance of being alive at the start and on each date, and the last uncut law."""
        n, size = self.half, next_fast_len(4 * self.half + 1)
        wide = -np.pi / self.width * np.arange(-2 * n, 2 * n + 1)
        cut = cache(lambda ends: (self.piece(0, *ends), fft(self.piece(0, *ends, wide), size)))
        law, alive = np.ones_like(self.steps[0]), [1.0]
        for phi, ends in zip(self.steps, corridors, strict=False):
            uncut, (inside, kernel) = law * phi, cut(ends)
            alive.append((uncut @ inside).real)
            law = ifft(fft(uncut, size) * kernel)[2 * n : 4 * n + 1]
        return np.array(alive), uncut

    def marginals(self, weights: Coefficients) -> Floats:
        law, out = 1, []
        for phi in self.steps:
            law = law * phi
            out.append((law @ weights).real)
        return np.array(out)


def product_mean(factors: Floats) -> float:
    """The mean of a product over faces, where a face of k steps has the mean factors[k - 1]."""
    f = [1.0]
    for n in range(1, len(factors) + 1):
        f.append(np.dot(factors[:n], f[::-1]) / n)
    return f[-1]


def of_extremum(
    p: Table, s: Series, kappa: Exponent, times: Floats, spot: float | None, discount: Floats
) -> float:
    """Means, times and fresh lookbacks, for one model over the whole horizon."""
    up = p["kind"].startswith("supremum") or p.get("option") == "put"
    out = (0, INF) if up else (-INF, 0)
    if p["kind"].endswith("time"):
        return times[0] * s.marginals(s.piece(0, *out)).sum()
    if p["kind"] != "lookback":
        return (
            times[0]
            * (s.marginals((s.piece(1e-5, *out) - s.piece(-1e-5, *out)) / 2e-5) / times).sum()
        )
    growth = np.exp(times * float(np.real(kappa(np.clongdouble(1)))))
    part, chance = (s.marginals(s.piece(a, -INF, 0)) for a in (1, 0))
    record = product_mean(growth - part + chance if up else part + 1 - chance)
    return abs(record - growth[-1]) * spot * discount[-1]


def corridor(p: Table, spot: float | None, t: float) -> tuple[float, float]:
    """The interval of X in which the path survives the date t."""
    start, end = p.get("window", (0, INF))
    if not start - 1e-9 <= t <= end + 1e-9:
        return -INF, INF
    to_x = (
        (lambda level: level)
        if p["kind"].endswith("probability")
        else (lambda price: np.log(price / spot))
    )
    if "lower" in p:
        return to_x(p["lower"]), to_x(p["upper"])
    level = p.get("level", p.get("barrier"))
    if isinstance(level, list):
        level = next(step["level"] for step in level if t <= step["until"] + 1e-9)
    up = (p.get("knock") or p.get("direction") or ("up" if level >= 0 else "down")).startswith("up")
    return (-INF, to_x(level)) if up else (to_x(level), INF)


def of_passage(p: Table, s: Series, times: Floats, spot: float | None, discount: Floats) -> float:
    """Crossings, touches and knock-outs, with one barrier or two."""
    corridors = [corridor(p, spot, t) for t in times]
    alive, law = s.survive(corridors)
    cash = {
        "hit": -np.diff(alive) @ discount,
        "expiry": (1 - alive[-1]) * discount[-1],
        "no-touch": alive[-1] * discount[-1],
    }
    if p["kind"].endswith("probability"):
        return 1 - alive[-1]
    if p["kind"].endswith("touch"):
        return cash[p["pays"]]
    assert p["knock"].endswith("out")
    (low, high), k = corridors[-1], np.log(p["strike"] / spot)
    sign, ends = (
        (1, (max(k, low), high)) if p["option"].endswith("call") else (-1, (low, min(k, high)))
    )
    paid = s.piece(0, *ends)
    if not p["option"].startswith("digital"):
        paid = sign * (spot * s.piece(1, *ends) - p["strike"] * paid)
    return (law @ paid).real * discount[-1] + p.get("rebate", 0) * cash[
        p.get("rebate_at", "expiry")
    ]


def values(
    payoffs: list[Table],
    kappas: list[Exponent],
    rates: list[float],
    horizon: float,
    spot: float | None,
    width: float = 5.0,
    floor: float = 1e-10,
) -> Floats:
    """`kappas` and `rates` hold the exponent and the interest rate of each step."""
    step = horizon / len(kappas)
    s, times = Series(kappas, step, width, floor), step * np.arange(1, len(kappas) + 1)
    discount = np.exp(-step * np.cumsum(rates))

    def is_mean(p: Table) -> bool:
        return p["kind"] == "lookback" or p["kind"].startswith(("supremum", "infimum"))

    return np.array(
        [
            of_extremum(p, s, kappas[0], times, spot, discount)
            if is_mean(p)
            else of_passage(p, s, times, spot, discount)
            for p in payoffs
        ]
    )

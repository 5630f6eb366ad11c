"""Deterministic values of functionals of (X_T, sup X, argmax), with no simulation.

Wiener-Hopf factors are Cauchy integrals on sinh-deformed contours; the Laplace
transform in time is inverted by Euler summation at two settings (their difference is
the error estimate) or, where complex q is unsafe, by Gaver-Stehfest in long double.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb, factorial
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import gamma as G
from scipy.special import kve

LD, CLD = np.longdouble, np.clongdouble
PI = LD(4) * np.arctan(LD(1))

Floats = NDArray[np.float64]
Complexes = CLD | NDArray[CLD]
Exponent = Callable[[Complexes], Complexes]
Transforms = Callable[["Factors"], list[CLD]]


@dataclass
class Model:
    """`kappa(u) = log E exp(u X_1)`, finite for `lo < Re u < hi`."""

    kappa: Exponent
    lo: float
    hi: float
    angle: float = 0.35  # contour angle for real q
    euler_angle: float | None = 0.2  # None: complex q is unsafe (finite variation with drift)

    def dual(self) -> "Model":
        return Model(lambda u: self.kappa(-u), -self.hi, -self.lo, self.angle, self.euler_angle)


def brownian(sigma: float, b: float) -> Model:
    return Model(lambda u: b * u + sigma**2 * u * u / 2, -20, 20)


def kou(sigma: float, rate: float, p: float, up: float, down: float, b: float) -> Model:
    return Model(
        lambda u: (
            b * u + sigma**2 * u * u / 2 + rate * (p * u / (up - u) - (1 - p) * u / (down + u))
        ),
        -down,
        up,
    )


def merton(sigma: float, rate: float, mean: float, sd: float, b: float) -> Model:
    return Model(
        lambda u: b * u + sigma**2 * u * u / 2 + rate * (np.exp(mean * u + sd**2 * u * u / 2) - 1),
        -8,
        8,
        0.2,
        0.15,
    )


def _roots(
    sigma: float, theta: float, c: float
) -> tuple[float, float]:  # theta u + sigma^2 u^2 / 2 = c
    d = (theta**2 + 2 * sigma**2 * c) ** 0.5
    return (-theta - d) / sigma**2, (-theta + d) / sigma**2


def nig(sigma: float, theta: float, k: float, b: float) -> Model:
    lo, hi = _roots(sigma, theta, 1 / (2 * k))
    lo, hi = LD(lo), LD(hi)
    return Model(
        lambda u: b * u + (1 - np.sqrt(1 - u / hi) * np.sqrt(1 - u / lo)) / k, float(lo), float(hi)
    )


def vg(sigma: float, theta: float, k: float, b: float) -> Model:
    lo, hi = _roots(sigma, theta, 1 / k)
    return Model(
        lambda u: b * u - (np.log(1 - u / hi) + np.log(1 - u / lo)) / k,
        lo,
        hi,
        0.35,
        0.2 if b == 0 else None,
    )


def nts(
    alpha: float, gamma: float, lam: float, zdrift: float, sigma: float, theta: float, b: float
) -> Model:
    """theta Z + sigma B(Z) + b t; Z has drift `zdrift` and Levy density gamma x^(-1-alpha) e^(-lam
    x).
    """
    lo, hi = _roots(sigma, theta, lam)
    c = gamma * G(-alpha) * lam**alpha
    safe = zdrift > 0 or alpha >= 0.5 or b == 0
    return Model(
        lambda u: (
            b * u
            + zdrift * (theta * u + sigma**2 * u * u / 2)
            + c * ((1 - u / hi) ** LD(alpha) * (1 - u / lo) ** LD(alpha) - 1)
        ),
        lo,
        hi,
        0.35,
        0.2 if safe else None,
    )


def cgmy(C: float, Gm: float, M: float, Y: float, b: float) -> Model:
    c = C * G(-Y)
    safe = Y > 1 or b == 0
    return Model(
        lambda u: (
            b * u + c * (M**Y * ((1 - u / M) ** LD(Y) - 1) + Gm**Y * ((1 + u / Gm) ** LD(Y) - 1))
        ),
        -Gm,
        M,
        0.35,
        0.2 if safe else None,
    )


def meixner(alpha: float, beta: float, delta: float, b: float) -> Model:
    def ln_cos(z: Complexes) -> Complexes:
        w = 1j * z * np.where(np.imag(z) >= 0, 1, -1)
        return np.log((1 + np.exp(2 * w)) / 2) - w

    return Model(
        lambda u: (
            b * u + 2 * delta * (np.log(np.cos(LD(beta) / 2)) - ln_cos((alpha * u + beta) / 2))
        ),
        (-np.pi - beta) / alpha,
        (np.pi - beta) / alpha,
    )


def generalized_hyperbolic(lam: float, alpha: float, beta: float, delta: float, b: float) -> Model:
    def ln_ratio(
        u: Complexes,
    ) -> Complexes:  # ln(K(z) / z^lam), whose branch sqrt(z) e^z K(z) keeps continuous
        z = delta * np.sqrt(alpha - beta - u) * np.sqrt(alpha + beta + u)
        near = np.asarray(np.where(abs(z) < 1e8, z, 1), complex)
        scaled = np.where(
            abs(z) < 1e8, kve(lam, near) * np.sqrt(2 * near / np.pi), 1 + (4 * lam**2 - 1) / (8 * z)
        )
        return np.log(scaled) - z - (lam + 0.5) * np.log(z)

    return Model(lambda u: b * u + ln_ratio(u) - ln_ratio(CLD(0)), -alpha - beta, alpha - beta)


def _contour(
    x0: LD, bend: int, angle: float, step: float, reach: float = 46
) -> tuple[NDArray[CLD], NDArray[CLD]]:
    """u(y) through x0, bending right (bend=+1) or left (-1); weights are du / (2 pi i)."""
    y = np.arange(-int(reach / step), int(reach / step) + 1).astype(LD) * LD(step)
    a, s = LD(bend * angle), LD(0.5)
    z = y.astype(CLD) - 1j * a
    return x0 - s * np.sin(a) + 1j * s * np.sinh(z), s * np.cosh(z) * LD(step) / (2 * PI)


class Factors:
    """phi_plus(u) = E exp(u sup) and phi_minus(u) = E exp(u inf) at an exponential time.

    `right` and `left` cross the real axis at c1 > c0 > 1: to the right of the poles that a call
    has.
    """

    def __init__(
        self,
        m: Model,
        angle: float,
        dtype: type[np.complexfloating] = CLD,
        c0: float = 1.25,
        c1: float = 1.75,
    ) -> None:
        assert m.hi > c1 + 0.3
        step = angle / 7.5
        self.m, self.c1 = m, c1
        self.r, self.wr = _contour(LD(c1), +1, angle, step)
        self.l, self.wl = _contour(LD(c0), -1, angle, step)
        self.kr, self.kl = m.kappa(self.r), m.kappa(self.l)
        self.dtype = dtype
        self.K = 1 / (self.r.astype(dtype)[:, None] - self.l.astype(dtype)[None, :])
        self.k1 = float(np.real(max(m.kappa(CLD(c1 + 0.3)).real, 0)))

    def at(self, q: CLD) -> Self:
        self.q = q
        self.fr = np.log(1 - self.kr / q) * self.wr / self.r
        self.plus_l = np.exp(-self.l * (self.fr.astype(self.dtype) @ self.K))
        self.minus_l = q / (q - self.kl) / self.plus_l
        fl = np.log(1 - self.kl / q) * self.wl / self.l
        self.minus_r = np.exp(-self.r * (self.K @ fl.astype(self.dtype)))
        self.plus_r = q / (q - self.kr) / self.minus_r
        return self

    def plus(self, u: CLD) -> CLD:
        return np.exp(-u * np.sum(self.fr / (self.r - u)))

    def minus(self, u: float) -> CLD:
        return self.q / (self.q - self.m.kappa(CLD(u))) / self.plus(CLD(u))

    def mean_sup(self) -> CLD:
        return -np.sum(self.fr / self.r)

    def mean_argmax(self) -> CLD:
        return np.sum(self.wr / (self.r * (self.q - self.kr)))

    def exp_sup_above(self, a: float, h: float) -> CLD:
        """E e^(a sup) 1{sup > h}, for h > 0 and a <= 1."""
        return np.sum(self.wr * self.plus_r * np.exp(-(self.r - a) * LD(h)) / (self.r - a))

    def exp_position_alive(self, a: float, h: float) -> CLD:
        """E e^(a X) 1{sup <= h}."""
        return self.minus(a) * (self.plus(CLD(a)) - self.exp_sup_above(a, h))

    def ramp_alive(self, a: int, k: float, h: float) -> CLD:
        """E |e^(a X) - e^(a k)| 1{X > k, sup <= h}, for a = +1 or -1 and k < h."""
        k, h = LD(k), LD(h)

        def hat(u: NDArray[CLD]) -> NDArray[CLD]:
            return np.exp(a * k) / (u * (u - a))

        # y -> E ramp(y + inf) vanishes below k: expand it in e^(u y), integrate against the law of
        # sup.
        wl = self.wl * self.minus_l * hat(self.l) * np.exp(self.l * (h - k))
        knocked = np.sum(
            self.wr * self.plus_r * np.exp(-self.r * h) * (self.K @ wl.astype(self.dtype))
        )
        u, w, ku = (self.r, self.wr, self.kr) if k > 0 else (self.l, self.wl, self.kl)
        return np.sum(w * self.q / (self.q - ku) * hat(u) * np.exp(-u * k)) - knocked


def _stehfest(n: int) -> list[LD]:
    out = []
    for k in range(1, 2 * n + 1):
        s = sum(
            Fraction(j ** (n + 1) * comb(n, j) * comb(2 * j, j) * comb(j, k - j), factorial(n))
            for j in range((k + 1) // 2, min(k, n) + 1)
        )
        out.append((-1) ** (n + k) * LD(str(s.numerator)) / LD(str(s.denominator)))
    return out


def stehfest(m: Model, T: float, f: Transforms) -> tuple[Floats, Floats]:
    """Real q only; about five digits. Returns values and an error estimate."""
    F = Factors(m, m.angle)
    ln2, shift = np.log(LD(2)), LD(F.k1)
    qs = [shift + k * ln2 / LD(T) for k in range(1, 21)]
    vals = [np.real(np.array(f(F.at(CLD(q))))) / q for q in qs]
    gs = [
        np.exp(shift * T)
        * ln2
        / LD(T)
        * sum(w * v for w, v in zip(_stehfest(n), vals, strict=False))
        for n in (8, 9, 10)
    ]
    return gs[1].astype(float), np.maximum(abs(gs[1] - gs[0]), abs(gs[1] - gs[2])).astype(float)


def euler(
    m: Model,
    T: float,
    f: Transforms,
    A: float = 24.0,
    n: int = 30,
    e: int = 14,
    narrow: float = 1.0,
) -> Floats:
    F = Factors(m, m.euler_angle * narrow, np.complex128)
    terms = []
    for k in range(n + e + 1):
        q = CLD(F.k1 + (A + 2j * np.pi * k) / (2 * T))
        terms.append((-1) ** k * np.real(np.array(f(F.at(q))) / q) * (0.5 if k == 0 else 1))
    part = np.cumsum(terms, axis=0) * np.exp(LD(A) / 2 + F.k1 * T) / T
    return (sum(comb(e, j) * part[n + j] for j in range(e + 1)) / 2**e).astype(float)


def invert(m: Model, T: float, f: Transforms) -> tuple[Floats, Floats]:
    """Values at time T of the list `f(factors)`, and an error estimate for each."""
    if m.euler_angle is None:
        return stehfest(m, T, f)
    a, b = euler(m, T, f), euler(m, T, f, A=21.0, n=45, narrow=0.8)
    return a, abs(a - b)

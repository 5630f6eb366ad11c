"""Adds `value` and `accuracy` to every payoff of the jobs in a JSON list, without simulation.

Usage: python evaluate.py jobs.json > values.json   (needs numpy and scipy)
"""

import json
import sys
from math import exp, log

import closed_forms
import dates
import numpy as np
import wiener_hopf as wh
from closed_forms import Table
from wiener_hopf import Floats

MODELS = {
    "brownian": (wh.brownian, "sigma"),
    "merton": (wh.merton, "sigma intensity jump_mean jump_std"),
    "kou": (wh.kou, "sigma intensity p_up eta_up eta_down"),
    "nig": (wh.nig, "sigma theta kappa"),
    "variance-gamma": (wh.vg, "sigma theta kappa"),
    "normal-tempered-stable": (wh.nts, "alpha gamma lambda clock_drift sigma theta"),
    "cgmy": (wh.cgmy, "c g m y"),
    "meixner": (wh.meixner, "alpha beta delta"),
    "generalized-hyperbolic": (wh.generalized_hyperbolic, "lambda alpha beta delta"),
}


def build(job: Table) -> wh.Model:
    make, names = MODELS[job["model"]["kind"]]
    args = [job["model"][n] for n in names.split()]
    drift = job["model"].get("drift", "risk-neutral" if "market" in job else 0)
    if drift == "risk-neutral":
        market = job["market"]
        drift = (
            market["rate"]
            - market.get("dividend", 0)
            - float(make(*args, 0.0).kappa(wh.CLD(1)).real)
        )
    return make(*args, drift)


def side(p: Table) -> int:
    """+1 if the payoff watches the supremum, -1 if the infimum."""
    match p["kind"]:
        case "barrier":
            return 1 if p["knock"].startswith("up") else -1
        case "lookback":
            return 1 if p["option"] == "put" else -1
        case "hindsight":
            return 1 if p["on"] == "maximum" else -1
        case "crossing-probability":
            return 1 if p["level"] >= 0 else -1
        case "supremum" | "supremum-time":
            return 1
    return -1


def transform(p: Table, spot: float | None, F: wh.Factors) -> wh.CLD:
    """Undiscounted value at an exponential time. F has the factors of Y = a X."""
    a = side(p)
    match p["kind"]:
        case "supremum" | "infimum":
            return a * F.mean_sup()
        case "supremum-time" | "infimum-time":
            return F.mean_argmax()
        case "crossing-probability":
            return F.exp_sup_above(0, abs(p["level"]))
        case "lookback":
            return a * spot * F.plus(wh.CLD(a)) * (1 - F.minus(a))
        case "hindsight":
            k = a * log(p["strike"] / spot)
            forward = a * (spot * F.plus(wh.CLD(a)) - p["strike"])
            beyond = (
                forward
                if k <= 0
                else a * (spot * F.exp_sup_above(a, k) - p["strike"] * F.exp_sup_above(0, k))
            )
            return beyond if (p["option"] == "call") == (a == 1) else beyond - forward
        case "barrier":
            assert p["knock"].endswith("out")
            k, h = a * log(p["strike"] / spot), a * log(p["barrier"] / spot)
            toward = spot * F.ramp_alive(a, k, h) if k < h else 0
            hit = F.exp_sup_above(0, h)
            forward = a * (spot * F.exp_position_alive(a, h) - p["strike"] * (1 - hit))
            return (toward if (p["option"] == "call") == (a == 1) else toward - forward) + p.get(
                "rebate", 0
            ) * hit


def by_wiener_hopf(job: Table) -> Floats:
    """Values and error estimates for one model, watched continuously."""
    model, market, T, found = build(job), job.get("market", {}), job["horizon"], {}
    for a, m in ((1, model), (-1, model.dual())):
        payoffs = {i: p for i, p in enumerate(job["payoffs"]) if side(p) == a}
        if payoffs:
            values, errors = wh.invert(
                m,
                T,
                lambda F, payoffs=payoffs: [
                    transform(p, market.get("spot"), F) for p in payoffs.values()
                ],
            )
            for (i, p), v, e in zip(payoffs.items(), values, errors, strict=True):
                scale = (
                    exp(-market.get("rate", 0) * T)
                    if p["kind"] in ("barrier", "lookback", "hindsight")
                    else 1
                )
                found[i] = v * scale, e * scale
    return np.array([found[i] for i in sorted(found)]).T


def on_dates(job: Table, m: int, **settings: float) -> Floats:
    kappas, rates, T = [], [], job["horizon"]
    for period in job.get("periods", [{"until": T}]):
        part = {**job, "model": period.get("model", job.get("model"))}
        if "market" in job:
            part["market"] = {
                **job["market"],
                **{key: period[key] for key in ("rate", "dividend") if key in period},
            }
        steps = round(m * period["until"] / T) - len(kappas)
        kappas += [build(part).kappa] * steps
        rates += [part.get("market", {}).get("rate", 0)] * steps
    return dates.values(
        job["payoffs"], kappas, rates, T, job.get("market", {}).get("spot"), **settings
    )


def by_dates(job: Table) -> tuple[Floats, Floats]:
    fine = on_dates(job, job["monitoring"])
    return fine, abs(fine - on_dates(job, job["monitoring"], width=4.0, floor=1e-8))


def by_extrapolation(job: Table) -> tuple[Floats, Floats]:
    """Continuous monitoring as the limit of dates. With a Brownian part, the error is a series in
    1/sqrt(m).
    """
    counts = 64 * 2 ** np.arange(7)
    values = np.array([on_dates(job, m, width=3.0) for m in counts])

    def limit(n: int) -> Floats:
        return np.polynomial.polynomial.polyfit(counts[-n:] ** -0.5, values[-n:], n - 1)[0]

    return limit(7), abs(limit(7) - limit(5))


def solve(job: Table) -> tuple[list[float] | Floats, Floats] | Floats:
    if formula := closed_forms.FORMULAS.get(job.get("model", {}).get("kind")):
        assert "monitoring" not in job and "periods" not in job
        values = [formula(job["model"], job["horizon"], p) for p in job["payoffs"]]
        return values, np.zeros(len(values))
    if "monitoring" in job:
        return by_dates(job)

    def is_plain(p: Table) -> bool:
        return p["kind"] != "touch" and not (
            {"window", "lower"} & set(p)
            or isinstance(p.get("barrier"), list)
            or "digital" in p.get("option", "")
        )

    return (
        by_wiener_hopf(job)
        if "periods" not in job and all(map(is_plain, job["payoffs"]))
        else by_extrapolation(job)
    )


def evaluate(job: Table) -> Table:
    # These are quoted from published tables.
    if job.get("name", "").startswith("haug-"):
        return job
    for p, v, e in zip(job["payoffs"], *solve(job), strict=True):
        p["value"] = float(f"{v:.9g}")
        p["accuracy"] = float(f"{max(3 * e, 1e-7 * abs(v), 1e-9):.1g}")
    return job


if __name__ == "__main__":
    np.seterr(under="ignore")
    with open(sys.argv[1]) as f:
        json.dump([evaluate(job) for job in json.load(f)], sys.stdout, indent=1)

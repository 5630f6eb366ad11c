"""Times QuantLib's MCBarrierEngine on an up-and-out call under Black-Scholes.

One time step is its best case, since the Brownian bridge then corrects the barrier with no bias.
With `--daily` the barrier is watched on 252 dates, which takes as many steps and no correction.
The last line is the least CPU time, in seconds, for a root-mean-square error of 1e-3.

With `--finite-differences` it times FdBlackScholesBarrierEngine on ever finer grids instead, under
continuous monitoring. `tables transforms` times stickbreak's transforms on the same call.
"""

import sys
import time

import QuantLib as ql

SPOT, STRIKE, BARRIER = 100.0, 100.0, 130.0
SIGMA, RATE, DIVIDEND = 0.25, 0.05, 0.02
IS_DAILY = "--daily" in sys.argv[1:]
STEPS = 252 if IS_DAILY else 1
TRUE_VALUE = 2.34577605 if IS_DAILY else 2.13350743
RMSE = 1e-3
SAMPLES = 20_000 if IS_DAILY else 1_000_000
REPEATS = 3
# Points in the price, with half as many steps in time.
GRIDS = [100, 400, 1600, 6400]


def barrier_option() -> tuple[ql.BarrierOption, ql.BlackScholesMertonProcess]:
    today, days = ql.Date(1, 1, 2025), ql.Actual365Fixed()
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(SPOT)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, DIVIDEND, days)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, RATE, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), SIGMA, days)),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, STRIKE)
    option = ql.BarrierOption(
        ql.Barrier.UpOut, BARRIER, 0.0, payoff, ql.EuropeanExercise(today + 365)
    )
    return option, process


def simulated_option(antithetic: bool) -> ql.BarrierOption:
    option, process = barrier_option()
    engine = ql.MCBarrierEngine(
        process,
        "pseudorandom",
        timeSteps=STEPS,
        antitheticVariate=antithetic,
        requiredSamples=SAMPLES,
        isBiased=IS_DAILY,
        seed=1,
    )
    option.setPricingEngine(engine)
    return option


def measure(antithetic: bool) -> tuple[float, float, float]:
    """The CPU seconds, the value and its standard error."""
    option = simulated_option(antithetic)
    start = time.process_time()
    value = option.NPV()
    return time.process_time() - start, value, option.errorEstimate()


def measure_grid(points: int) -> tuple[float, float]:
    """The CPU seconds, and the distance from the closed form."""
    option, process = barrier_option()
    option.setPricingEngine(ql.AnalyticBarrierEngine(process))
    exact = option.NPV()
    option.setPricingEngine(ql.FdBlackScholesBarrierEngine(process, points // 2, points))
    start = time.process_time()
    value = option.NPV()
    return time.process_time() - start, abs(value - exact)


def finite_differences() -> None:
    print(f"| QuantLib {ql.__version__}, points by steps | error | milliseconds |")
    print("|---|---:|---:|")
    for points in GRIDS:
        seconds, error = min(measure_grid(points) for _ in range(REPEATS))
        print(f"| {points} by {points // 2} | {error:.1e} | {1e3 * seconds:.1f} |")


def simulation() -> None:
    print(f"| QuantLib {ql.__version__} | value | std error | samples needed | CPU seconds |")
    print("|---|---:|---:|---:|---:|")
    needed = []
    for name, antithetic in [("plain", False), ("antithetic", True)]:
        seconds, value, error = min(measure(antithetic) for _ in range(REPEATS))
        if not abs(value - TRUE_VALUE) < 5 * error:
            raise SystemExit(f"QuantLib gives {value} ± {error}, and not {TRUE_VALUE}")
        scale = (error / RMSE) ** 2
        needed.append(seconds * scale)
        print(f"| {name} | {value:.4f} | {error:.1e} | {SAMPLES * scale:.2e} | {needed[-1]:.1f} |")
    print(f"\n{min(needed):.3f}")


if __name__ == "__main__":
    if "--finite-differences" in sys.argv[1:]:
        finite_differences()
    else:
        simulation()

"""Times one job on local threads, and on as many Dask worker processes. Needs an idle machine."""

import argparse
import os
import time
from typing import Any

from distributed import Client, LocalCluster

import stickbreak

TRIAL_PATHS = 10**7


def job(paths: int) -> dict[str, Any]:
    option = {"option": "call", "knock": "up-and-out", "strike": 100, "barrier": 115}
    estimator = {"method": "monte-carlo", "sticks": 20, "paths": paths}
    return {
        "horizon": 1,
        "model": {"kind": "nig", "sigma": 0.1836, "theta": -0.1313, "kappa": 1.2819},
        "market": {"spot": 100, "rate": 0.05},
        "payoffs": [{"kind": "barrier", **option}],
        "estimator": estimator | {"max_increments": 100 * paths},
    }


def timed(
    paths: int, threads: int | None = None, client: Client | None = None
) -> tuple[float, stickbreak.Report]:
    start = time.perf_counter()
    report = stickbreak.estimate(job(paths), threads=threads, client=client)
    return time.perf_counter() - start, report


def timed_on_cluster(paths: int, workers: int) -> tuple[float, stickbreak.Report]:
    """The cluster lives only for this call: even idle, it would slow the local run."""
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
        ) as cluster,
        Client(cluster) as client,
    ):
        # Starting the cluster and importing the package are paid once, and not for each job.
        timed(TRIAL_PATHS * workers, client=client)
        return timed(paths, client=client)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="the length of the local run")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--rounds", type=int, default=6)
    arguments = parser.parse_args()
    workers = arguments.workers

    trial = TRIAL_PATHS * workers
    paths = round(trial * arguments.seconds / timed(trial, threads=workers)[0])
    print("| paths | threads or workers | local, s | Dask, s | overhead |")
    print("|---:|---:|---:|---:|---:|")
    totals = [0.0, 0.0]
    # In turns, so that a drift in the machine's speed falls on both.
    for _ in range(arguments.rounds):
        local, expected = timed(paths, threads=workers)
        remote, report = timed_on_cluster(paths, workers)
        if report != expected:
            raise SystemExit("the two reports differ")
        totals = [totals[0] + local, totals[1] + remote]
        overhead = remote / local - 1
        print(f"| {paths:.2e} | {workers} | {local:.1f} | {remote:.1f} | {overhead:.1%} |")
    print(f"\nOver all rounds, the overhead is {totals[1] / totals[0] - 1:.1%}.")


if __name__ == "__main__":
    main()

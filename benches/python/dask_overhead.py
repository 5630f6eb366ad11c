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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="the length of the local run")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    workers = arguments.workers

    trial = TRIAL_PATHS * workers
    paths = round(trial * arguments.seconds / timed(trial, threads=workers)[0])
    local, expected = timed(paths, threads=workers)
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
        timed(trial, client=client)
        remote, report = timed(paths, client=client)
    if report != expected:
        raise SystemExit("the two reports differ")

    print("| paths | threads or workers | local, s | Dask, s | overhead |")
    print("|---:|---:|---:|---:|---:|")
    print(f"| {paths:.2e} | {workers} | {local:.1f} | {remote:.1f} | {remote / local - 1:.1%} |")


if __name__ == "__main__":
    main()

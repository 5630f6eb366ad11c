"""The functions that take a job and return a report."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsFloat, SupportsInt

from . import _native
from ._dask import Cluster
from ._input import JobLike, number, read_job, thread_count
from ._interrupt import keeping_result
from ._progress import Callback, watching
from .reports import BoundsReport, CalibrationReport, CheckReport, LevelsReport, Report

if TYPE_CHECKING:
    from distributed import Client


def estimate(
    job: JobLike,
    *,
    seed: SupportsInt | None = None,
    threads: SupportsInt | None = None,
    client: Client | None = None,
    progress: bool | Callback = False,
) -> Report:
    """Estimate the mean of each payoff of a job, by simulation.

    The report is the same, bit for bit, on any number of threads and on any cluster. A missed
    target is not an error: see `Report.converged`.

    Args:
        job: A job or an earlier report, as a dict or as the path of a TOML or JSON file.
            A dict may hold functions: see `Payoff` and `Model`.
        seed: Replaces the job's seed.
        threads: How many to use on this machine. The default is one for each core.
        client: A `dask.distributed.Client`, whose workers then draw the paths.
        progress: True for a line on standard error, or a function to call with the increments
            drawn and the number expected.

    Raises:
        ValueError: If the job or an argument is not valid, or a worker has another build.
        OSError: If the file cannot be read.
        KeyboardInterrupt: On Ctrl-C, with the report so far as its `result`, or else None.
    """
    checked = read_job(job, seed)
    with watching(progress, "increments") as callback:
        place = _place(checked, threads, client)
        return keeping_result(lambda: checked.estimate(place, callback), Report._read)


def solve(
    job: JobLike,
    *,
    seed: SupportsInt | None = None,
    threads: SupportsInt | None = None,
    client: Client | None = None,
    progress: bool | Callback = False,
) -> Report:
    """Value each payoff by a transform where one meets its target, and simulate the rest.

    The arguments and the errors are those of `estimate`. Transforms run on this machine, and
    `progress` counts their payoffs. Only what is simulated goes to a `client`.
    """
    checked = read_job(job, seed)
    with watching(progress, "steps") as callback:
        place = _place(checked, threads, client)
        return keeping_result(lambda: checked.solve(place, callback), Report._read)


def check(
    job: JobLike,
    *,
    seed: SupportsInt | None = None,
    threads: SupportsInt | None = None,
    client: Client | None = None,
    progress: bool | Callback = False,
) -> CheckReport:
    """Run both engines, and say whether they agree: see `CheckReport.agrees`.

    The arguments and the errors are those of `solve`.
    """
    checked = read_job(job, seed)
    with watching(progress, "steps") as callback:
        place = _place(checked, threads, client)
        return keeping_result(lambda: checked.check(place, callback), CheckReport._read)


def calibrate(job: JobLike, *, threads: SupportsInt | None = None) -> CalibrationReport:
    """Fit the job's model to its `quotes` of European options.

    The report's `job` has the fitted numbers, and goes into `solve` or `estimate`. A doubtful fit
    is not an error: see `Fit.warnings`.

    Args:
        job: As for `estimate`, but its model needs only a `kind`, and it needs no payoffs.
            `quotes` may be a list of dicts, a data frame or the path of a CSV file.
        threads: How many to use, which changes no digit. The default is one for each core.

    Raises:
        ValueError: If the job is not valid, or a quote allows an arbitrage.
        OSError: If the file cannot be read.
        KeyboardInterrupt: On Ctrl-C, with the best fit so far as its `result`, or else None.
    """
    checked = read_job(job)
    return keeping_result(lambda: checked.calibrate(thread_count(threads)), CalibrationReport._read)


def levels(
    job: JobLike,
    *,
    seed: SupportsInt | None = None,
    threads: SupportsInt | None = None,
    client: Client | None = None,
    progress: bool | Callback = False,
) -> LevelsReport:
    """Measure the mean, variance, kurtosis and cost of each level of the multilevel method.

    The arguments and the errors are those of `estimate`.
    """
    checked = read_job(job, seed)
    with watching(progress, "increments") as callback:
        place = _place(checked, threads, client)
        return keeping_result(lambda: checked.levels(place, callback), LevelsReport._read)


def bounds(
    job: JobLike, *, p: SupportsFloat | None = None, beta_plus: SupportsFloat | None = None
) -> BoundsReport:
    """Compute the model's constants, and a proven bias bound for each number of sticks.

    Args:
        job: As for `estimate`, but it needs no payoffs.
        p: The order of the moment that the constants bound. The default is 1.
        beta_plus: The order at which small jumps are integrated. The default is the best.

    Raises:
        ValueError: If the job or an argument is not valid, or `p` is given and has no constants.
        OSError: If the file cannot be read.
    """
    p = None if p is None else number("p", p)
    beta_plus = None if beta_plus is None else number("beta_plus", beta_plus)
    checked = read_job(job)
    return keeping_result(lambda: checked.bounds(p, beta_plus), BoundsReport._read)


def _place(
    job: _native.Job, threads: SupportsInt | None, client: Client | None
) -> Cluster | str | None:
    if client is None:
        return thread_count(threads)
    if threads is not None:
        raise ValueError("threads is not allowed with client: the workers have their own threads")
    return Cluster(client, job)

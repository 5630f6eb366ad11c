"""Runs an estimator's tasks on Dask, which does all the scheduling and the retrying."""

from __future__ import annotations

import math
import pickle
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from . import _native
from ._input import refusal

if TYPE_CHECKING:
    from distributed import Client

# The tasks of 1 to 3 ms in one Dask task. That dwarfs Dask's cost for each, and is short enough
# for a worker to be free soon after Ctrl-C, since a running Dask task cannot be stopped.
_GROUP = 192
# Below this many tasks, another Dask task costs more than it saves.
_SMALLEST_GROUP = 8
# The groups for each thread in one batch. Threads idle at the end of a batch, and progress is
# reported only there.
_GROUPS_PER_THREAD = 16
# Dask gives a keyword argument of over 100 kB a key that is only its name, which all calls then
# share. So one of this length, at up to four bytes a character, goes ahead under a key of its own.
_LONG_ARGUMENT = 20_000
# The jobs whose tables a worker's process keeps.
_KEPT_JOBS = 4


class Cluster:
    """What the estimator in Rust hands its batches to. No grouping changes the result."""

    def __init__(self, client: Client, job: _native.Job) -> None:
        # Whoever holds a client has imported Dask, so it is never imported here.
        distributed = sys.modules.get("distributed")
        if distributed is None or not isinstance(client, distributed.Client) or client.asynchronous:
            raise refusal("client", client, "a dask.distributed.Client that is not asynchronous")
        # Dask leaves its methods untyped.
        self._client: Any = client
        self._arguments: dict[str, str | bytes] = {"job": job.to_json(), "version": _build()}
        if job.functions:
            # A function may be pickled by its name alone, and give other values in a later run.
            # So no two runs send the same bytes, and none gets the tables of another.
            marked = uuid.uuid4(), job.functions
            # Dask's own pickler, which can send a lambda or a notebook's function.
            self._arguments["functions"] = distributed.protocol.pickle.dumps(marked)
        self._measure()

    def _measure(self) -> None:
        # With no workers yet, the tasks wait, and that is what makes an adaptive cluster grow.
        self._threads: int = max(1, sum(self._client.nthreads().values()))
        self.batch_size = self._threads * _GROUPS_PER_THREAD * _GROUP

    def execute(self, tasks: list[str]) -> list[str]:
        """The outcome of each task, in order."""
        turns = math.ceil(len(tasks) / (self._threads * _GROUP))
        count = min(turns * self._threads, math.ceil(len(tasks) / _SMALLEST_GROUP))
        # Dealt out like cards, so that cheap and dear levels are spread evenly.
        groups = ["\n".join(tasks[first::count]) for first in range(count)]
        # Unlike scattered data, a task survives its worker and waits for there to be one.
        ahead = {
            name: self._client.submit(type(value), value, pure=False)
            for name, value in self._arguments.items()
            if len(value) > _LONG_ARGUMENT
        }
        arguments = self._arguments | ahead
        futures = self._client.map(run_group, groups, key="stickbreak", pure=False, **arguments)
        try:
            self._measure()
            with _lending_thread():
                answers = self._client.gather(futures)
        except BaseException:
            # The traceback keeps the futures alive, so Dask would go on running them.
            if self._client.status == "running":
                self._client.cancel([*futures, *ahead.values()])
            raise
        outcomes = [""] * len(tasks)
        for first, answer in enumerate(answers):
            outcomes[first::count] = answer.split("\n")
        return outcomes


@contextmanager
def _lending_thread() -> Iterator[None]:
    """Within a Dask task, free the worker's thread, which the awaited tasks may need."""
    distributed = sys.modules["distributed"]
    try:
        distributed.secede()
    except (ValueError, AttributeError, KeyError):
        # This is no worker, no thread of its pool, or one that has left the pool already.
        has_left = False
    else:
        has_left = True
    try:
        yield
    finally:
        if has_left:
            distributed.rejoin()


def _build() -> str:
    """The version, and a fingerprint of the sources."""
    return f"{_native.VERSION}+{_native.SOURCES}"


def run_group(tasks: str, job: str, version: str, functions: bytes | None = None) -> str:
    """Runs on a worker. Its name and arguments must stay, for other builds to be refused."""
    if version != _build():
        raise ValueError(
            f"a worker has stickbreak {_build()} and the client has {version}: "
            "install the same version, built from the same sources, on both"
        )
    try:
        return _worker(job, functions).execute(tasks)
    except BaseException:
        # A job that has raised would do so again, even if Dask's next try could succeed.
        _worker.cache_clear()
        raise


@lru_cache(maxsize=_KEPT_JOBS)
def _worker(job: str, functions: bytes | None) -> _native.Worker:
    _, supplied = pickle.loads(functions) if functions else (None, None)
    return _native.Worker(_native.Job.from_json(job, supplied))

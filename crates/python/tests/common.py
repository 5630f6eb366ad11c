import contextlib
import json
import os
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
COMMAND = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "stickbreak"
JOBS = ROOT / "docs" / "jobs"
NIG = {"kind": "nig", "sigma": 0.1836, "theta": -0.1313, "kappa": 1.2819, "drift": 0.1571}
BROWNIAN = {"kind": "brownian", "sigma": 1}
# Dear draws, so that a small array takes minutes.
SLOW = {"kind": "compound-poisson", "intensity": 1e5}
SLOW["jumps"] = {"kind": "lognormal", "log_mean": 0, "log_std": 1}


def barrier(**estimator):
    option = {"option": "call", "knock": "up-and-out", "strike": 100, "barrier": 115}
    return {
        "horizon": 1,
        "model": dict(NIG),
        "market": {"spot": 100, "rate": 0.05},
        "payoffs": [{"kind": "barrier", **option}, {"kind": "supremum"}],
        "estimator": estimator,
    }


def endless():
    return barrier(method="monte-carlo", sticks=40, paths=10**11, max_increments=10**13)


def assert_unfinished_barrier(report):
    """Twice the 99% interval gives a false alarm less than once in 10,000 runs."""
    price = report.results[0]
    assert not price.converged and any("interrupted" in warning for warning in price.warnings)
    assert abs(price.value - 1.78458807) < price.interval[1] - price.interval[0] < 2


def command(*arguments, job=None):
    """What the command prints. `cargo build` makes it."""
    line = [COMMAND, *map(str, arguments)]
    done = subprocess.run(line, input=json.dumps(job), capture_output=True, encoding="utf-8")
    assert done.returncode in (0, 3), done.stderr
    return done.stdout


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextlib.contextmanager
def interrupted(when=lambda: True):
    """Presses Ctrl-C from another thread, which can only run if the GIL is free."""
    pressed = []

    def press():
        wait_until(when)
        pressed.append(time.monotonic())
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A shell makes its background jobs ignore the signal.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, press)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            yield caught
        assert time.monotonic() - pressed[0] < 1
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)

import re

import numpy as np
import pytest

import stickbreak
from common import NIG, barrier


def test_numpy_scalars_are_numbers():
    job = barrier(paths=np.int32(1000), seed=np.uint64(2**63 + 1), variance_reduction=np.False_)
    job |= {"horizon": np.float32(0.5), "market": {"spot": np.array(100.0)}}
    plain = barrier(paths=1000, seed=2**63 + 1, variance_reduction=False)
    plain |= {"horizon": 0.5, "market": {"spot": 100}}
    assert stickbreak.estimate(job, threads=np.int8(1)) == stickbreak.estimate(plain)
    assert stickbreak.bounds(plain, p=np.float32(2)).constants.p == 2
    np.testing.assert_array_equal(
        stickbreak.sample(NIG, np.float16(1), np.float64(1e2), np.uint8(5), np.int64(3)),
        stickbreak.sample(NIG, 1, 100, 5, 3),
    )


@pytest.mark.parametrize(
    "sigma", [-1, float("nan"), np.inf, "much", True, [1], 1j, np.ones(2), np.timedelta64(1, "D")]
)
def test_a_bad_value_is_named_by_its_key(sigma):
    with pytest.raises(ValueError, match=r"^model\.sigma .*must be"):
        stickbreak.estimate(barrier() | {"model": NIG | {"sigma": sigma}})


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ({"job": {}}, "horizon|model"),
        ({"job": 3}, "job = 3"),
        ({"job": barrier(rsme=1)}, r"estimator\.rsme"),
        ({"job": barrier() | {"payoffs": []}}, "payoffs"),
        ({"seed": -1}, "seed = -1"),
        ({"seed": 2**64}, "seed = 18446744073709551616"),
        ({"seed": True}, "seed = True"),
        ({"threads": 0}, "threads = 0"),
        ({"threads": 10**9}, "threads = 1000000000"),
        ({"client": "local"}, "client = 'local'"),
        ({"client": "local", "threads": 1}, "threads is not allowed with client"),
        ({"progress": "yes"}, "progress = 'yes'"),
    ],
)
def test_estimate_refuses(arguments, start):
    with pytest.raises(ValueError, match=f"^({start})"):
        stickbreak.estimate(**{"job": barrier()} | arguments)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("model", "nig"),
        ("horizon", -1),
        ("horizon", 10**400),
        ("paths", -1),
        ("paths", 1.5),
        ("paths", 10**30),
        ("paths", None),
        ("sticks", 2**32),
        ("seed", np.nan),
        ("side", "both"),
        ("threads", 0),
    ],
    ids=lambda value: str(value)[:12],
)
def test_sample_refuses(name, value):
    with pytest.raises(ValueError, match=f"^{name}"):
        stickbreak.sample(**{"model": NIG, "horizon": 1, "paths": 1, name: value})


@pytest.mark.parametrize("paths", [10**16, 2**63, 2**64 - 1])
def test_too_many_paths_are_a_memory_error(paths):
    with pytest.raises(MemoryError):
        stickbreak.sample(NIG, 1, paths)


@pytest.mark.parametrize("times", [[1, -1], [np.nan], [np.inf], [1j], ["1"], None])
def test_increments_refuses(times):
    with pytest.raises(ValueError, match="^times = "):
        stickbreak.increments(NIG, times)


@pytest.mark.parametrize("p", [-1, np.nan, "one", 10**400], ids=["-1", "nan", "text", "huge"])
def test_bounds_refuses(p):
    with pytest.raises(ValueError, match="^p = "):
        stickbreak.bounds(barrier(), p=p)


def test_a_job_may_not_contain_itself():
    job = barrier()
    job["model"] = {"kind": "sum", "parts": [job, job]}
    with pytest.raises(ValueError, match="contains itself"):
        stickbreak.estimate(job)


def test_a_files_error_has_its_line(tmp_path):
    path = tmp_path / "job.toml"
    with pytest.raises(FileNotFoundError):
        stickbreak.estimate(path)
    path.write_text('horizon = 1\n[model]\nkind = "brownian"\nsigma = -1\n')
    with pytest.raises(ValueError, match=re.escape("line 4: model.sigma = -1 is not allowed")):
        stickbreak.estimate(path)

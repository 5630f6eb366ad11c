import dataclasses
import json
import pickle
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

import stickbreak
from common import JOBS, ROOT, barrier, command


def typed_fields(report):
    """The typed fields in the form of the JSON, which leaves out what is unknown or not asked."""

    def public(items):
        given = [item for item in items if item[1] is not None and item != ("sensitivities", {})]
        return {key: value for key, value in given if key[0] != "_"}

    data = json.loads(json.dumps(dataclasses.asdict(report, dict_factory=public)))
    constants = data.pop("constants", {})
    return data | constants | {"version": report.version}


def test_the_wheel_is_installed_whole():
    assert not Path(stickbreak.__file__).is_relative_to(ROOT)
    files = {file.name: file for file in metadata.files("stickbreak")}
    assert {"py.typed", "_native.pyi"} <= files.keys()
    for name in ["LICENSE-APACHE", "LICENSE-MIT"]:
        assert files[name].read_text() == (ROOT / name).read_text()
    assert "-abi3-" in files["WHEEL"].read_text()
    assert command("--version").split() == ["stickbreak", stickbreak.__version__]


@pytest.mark.parametrize("path", sorted(JOBS.glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_gives_the_commands_report(path):
    name = "calibrate" if "\nquotes = " in path.read_text("utf-8") else "estimate"
    report = getattr(stickbreak, name)(path)
    assert report.to_dict() == json.loads(command(name, path, "--json"))
    assert typed_fields(report) == report.to_dict()


@pytest.mark.parametrize("name", ["estimate", "bounds", "levels"])
def test_a_dict_gives_the_commands_json_and_table(name):
    job = barrier(paths=20_000)
    report = getattr(stickbreak, name)(job)
    assert typed_fields(report) == report.to_dict()
    assert report.to_dict() == json.loads(command(name, "-", "--json", job=job))
    assert repr(report).startswith(command(name, "-", job=job).rstrip())
    assert pickle.loads(pickle.dumps(report)) == report


def test_bounds_takes_its_parameters():
    path = JOBS / "certified.toml"
    expected = command("bounds", path, "--json", "--p", 2, "--beta-plus", 1.5)
    assert stickbreak.bounds(str(path), p=2, beta_plus=1.5).to_dict() == json.loads(expected)


def test_missing_constants_are_none_with_a_reason():
    model = {"kind": "stable", "alpha": 0.8, "beta": 0, "scale": 1}
    report = stickbreak.bounds({"horizon": 1, "model": model})
    assert report.constants is None and report.reason


def test_a_file_its_dict_and_its_report_are_one_job():
    path = JOBS / "barrier.toml"
    report = stickbreak.estimate(path, threads=1)
    assert stickbreak.estimate(tomllib.loads(path.read_text("utf-8")), threads=3) == report
    assert stickbreak.estimate(report.to_dict()) == report


def test_seed_keeps_all_64_bits():
    seed = 2**64 - 1
    report = stickbreak.estimate(barrier(paths=1000), seed=seed)
    assert report.job["estimator"]["seed"] == seed
    assert report == stickbreak.estimate(barrier(paths=1000, seed=seed))
    assert report.results != stickbreak.estimate(barrier(paths=1000), seed=seed - 1).results


def test_a_missed_target_is_reported_and_not_raised():
    report = stickbreak.estimate(barrier(rmse=1e-6, max_increments=100_000))
    assert not report.converged
    assert report.results[0].warnings[0] in repr(report)

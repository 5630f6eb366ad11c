import io
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import stickbreak
from common import BROWNIAN, barrier, command

NAMES = ["=1+1", "007", "NA", "None", "true", "1e3", 'a,"b"\nc', "Lévy’s", "<b>$1 & $2", "'"]


def crossings(level):
    payoff = {"kind": "crossing-probability", "level": level}
    return {"horizon": 1, "model": BROWNIAN, "payoffs": payoff, "estimator": {"paths": 1000}}


def named(names):
    return crossings(1) | {"payoffs": [{"kind": "supremum", "name": name} for name in names]}


def read_csv(job):
    text = command("estimate", "-", "--csv", job=job)
    return pd.read_csv(io.BytesIO(text.encode()))


def test_arrays_are_lists():
    report = stickbreak.estimate(crossings([1, 2, 3]))
    levels = np.arange(1, 4)
    for same in [levels, levels.astype(np.float32), range(1, 4), pd.Series(levels, [7, 8, 9])]:
        assert stickbreak.estimate(crossings(same)) == report
    assert stickbreak.estimate(report.job | {"payoffs": np.array(report.job["payoffs"])}) == report


@pytest.mark.parametrize(
    "level",
    [
        np.ones((2, 2)),
        np.array([]),
        np.array([1, np.nan]),
        np.array([1], "timedelta64[ns]"),
        np.ma.array([1, 2], mask=[0, 1]),
        np.broadcast_to(1.0, 10**12),
        range(10**12),
    ],
)
def test_a_bad_array_is_named(level):
    with pytest.raises(ValueError, match=r"^payoffs(\[0\])?\.level"):
        stickbreak.estimate(crossings(level))


def test_the_frame_is_the_commands_csv():
    job = barrier(paths=1000)
    job["payoffs"][0] |= {"strike": [90, 100], "barrier": [115, 120], "name": "book"}
    frame = stickbreak.estimate(job).to_frame()
    assert frame.shape[0] == 5 and frame["converged"].dtype == bool
    pd.testing.assert_frame_equal(frame.fillna(np.nan), read_csv(job), rtol=1e-10, atol=0)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text(name):
    report = stickbreak.estimate(named([name]))
    assert report.results[0].name == report.to_frame()["name"][0] == name
    assert read_csv(named([name]))["name"][0].removeprefix("'") == name
    cells = ElementTree.fromstring(report._repr_html_()).iter("td")
    assert name in ["".join(cell.itertext()) for cell in cells]


@pytest.mark.parametrize("missing", [np.nan, np.float32("nan"), pd.NA, pd.NaT])
def test_a_missing_name_is_no_name(missing):
    assert stickbreak.estimate(named([missing])) == stickbreak.estimate(named([None]))


def test_a_notebook_keeps_a_value_whose_interval_is_open():
    rare = {"kind": "quantile", "of": "supremum", "probability": 0.999999}
    plain = {"method": "monte-carlo", "paths": 1000}
    report = stickbreak.estimate(crossings(1) | {"payoffs": rare, "estimator": plain})
    page = ElementTree.fromstring(report._repr_html_())
    header, row = [[cell.text for cell in row] for row in page.iter("tr")]
    assert report.results[0].interval[1] == 1e30
    assert float(row[header.index("value")]) == pytest.approx(report.results[0].value, rel=0.05)


def test_a_notebook_shows_both_ends_of_a_long_table():
    # Plain paths never reach the far levels, which gives warnings to show.
    plain = {"estimator": {"method": "monte-carlo", "paths": 1000}}
    report = stickbreak.estimate(crossings(np.arange(1, 101) / 10) | plain)
    page = ElementTree.fromstring(report._repr_html_())
    header, *rows = [[cell.text for cell in row] for row in page.iter("tr")]
    assert len(rows) == 61 and rows[-1][header.index("level")] == "10"
    first = report.results[0]
    assert float(rows[0][header.index("value")]) == pytest.approx(first.value, abs=first.std_error)
    assert page.find("ul/li").text.startswith("payoffs[")


def test_only_the_frame_needs_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="to_frame needs pandas"):
        stickbreak.estimate(crossings(1)).to_frame()

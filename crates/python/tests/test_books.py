import datetime

import numpy as np
import pandas as pd
import pytest

import stickbreak

CALL = {"kind": "european", "option": "call", "strike": 97.125, "expiry": "2027-04-16"}
TOUCH = {"kind": "touch", "barrier": 110, "direction": "up", "pays": "hit", "expiry": "2027-02-01"}
TRADES = [
    CALL | {"name": "'007", "quantity": -1000},
    TOUCH | {"window": ["2027-01-11", "2027-01-29"]},
]
BOOK = {
    "today": "2027-01-06",
    "holidays": ["2027-01-18"],
    "monitoring": "business-days",
    "model": {"kind": "brownian", "sigma": 0.2},
    "market": {"spot": 100},
    "payoffs": TRADES,
    "estimator": {"paths": 1000},
}


def test_a_frame_and_a_file_are_the_list(tmp_path, monkeypatch):
    report, frame = stickbreak.estimate(BOOK), pd.DataFrame(TRADES)
    stamped = frame.assign(expiry=pd.to_datetime(frame["expiry"]))
    for payoffs in [frame, frame.convert_dtypes(), stamped, stamped.set_index("expiry")]:
        assert stickbreak.estimate(BOOK | {"payoffs": payoffs}) == report

    (tmp_path / "days.csv").write_text("Date\n18 Jan 2027\n")
    monkeypatch.chdir(tmp_path)
    for holidays in [
        "days.csv",
        tmp_path / "days.csv",
        {"file": tmp_path / "days.csv", "column": "date"},
        [datetime.date(2027, 1, 18)],
        pd.to_datetime(["2027-01-18"]),
        pd.DataFrame([np.datetime64("2027-01-18")]),
    ]:
        assert stickbreak.estimate(BOOK | {"holidays": holidays}) == report


def test_a_frames_own_columns_are_named_and_its_faults_placed():
    frame = pd.DataFrame(TRADES).assign(desk="rates", trader=[object(), None])
    with pytest.warns(UserWarning, match='columns "desk", "trader" are not used'):
        stickbreak.estimate(BOOK | {"payoffs": frame})
    with pytest.raises(ValueError, match="payoffs, row 2, column strike is missing"):
        stickbreak.estimate(BOOK | {"payoffs": frame.drop(columns="strike")})
    with pytest.raises(ValueError, match="today .* no time of day"):
        stickbreak.estimate(BOOK | {"today": datetime.datetime(2027, 1, 6, 9, 30)})


@pytest.mark.parametrize("spot", [100, [100, 101]])
def test_the_total_is_in_the_report_and_its_frame_which_is_a_book_again(spot):
    job = BOOK | {"market": {"spot": spot}, "sensitivities": ["delta"]}
    report = stickbreak.estimate(job)
    total, (call, touch) = report.total if spot == 100 else report.total[0], report.results[:2]
    assert total.value == -1000 * call.value + touch.value

    frame = report.to_frame()
    assert frame[frame["kind"] == "total"]["delta"].iloc[0] == total.sensitivities["delta"].value
    assert "total" in report._repr_html_()
    with pytest.warns(UserWarning, match="as a total"):
        assert stickbreak.estimate(job | {"payoffs": frame}) == report

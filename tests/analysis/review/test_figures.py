"""The figures of a review. presses.csv is made up, and its values were worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, public_data

import maintlib
from maintlib.errors import InputError

PRESSES = ROOT / "tests" / "analysis" / "review" / "presses.csv"
OPTIONS = {"asset": "Asset", "assets": 3, "planned": "Type=Service", "from_": "2025-03-01", "to": "2025-04-30"}
OPTIONS |= {"timezone": "Europe/Berlin", "as_of": "2025-05-01 00:00"}
KEYS = ("stoppages", "downtime", "planned_downtime", "scheduled", "availability", "mttr", "mtbf")


def presses(**options):
    return maintlib.review(PRESSES, **OPTIONS | options).results()


def row(figures):
    return [figures[key] and pytest.approx(figures[key], rel=2e-6) for key in KEYS]


def test_presses_by_month():
    found = presses()
    march, april = found["periods"]
    assert row(march) == [4, 86.5, 6, 2229, 0.961089, 23.125, 534.125]
    assert row(april) == [2, 162, 0, 2160, 0.925, 117, 999]
    assert row(found["totals"]) == [6, 248.5, 6, 4389, 0.943304, 41.9, 689.0833]
    assert found["totals"]["total_availability"] == pytest.approx(1 - 254.5 / 4389)
    assert (march["from"], march["to"], found["unit"]) == ("2025-03-01", "2025-03-31", "h")
    # Press 1: 4 + 66.5 + 3 + 117 h. Press 2: 5 + 18 + 35 h.
    assert [(one["name"], one["downtime"], one["planned_downtime"]) for one in found["assets"]] == [
        ("Press 1", 190.5, 0),
        ("Press 2", 58, 6),
    ]


def test_presses_in_working_time():
    found = presses(calendar="Mon-Fri 08:00-17:00", holidays="DE")
    assert row(found["totals"]) == [6, 28.5, 6, 1107, 0.974114, 3.1, 178.75]


def test_presses_change_repeats_open_jobs_and_costs():
    found = presses(downtime_cost=100, labour_cost=10, crew=2)
    # Two stoppages fewer, at the mean of 82.5 / 4 and 152 / 2 hours each; the rest of +75.5 h is length.
    assert found["change"]["split"] == {"number": -96.625, "length": 172.125}
    assert not any(found["change"][key]["real"] for key in ("availability", "mttr", "mtbf", "stoppages", "downtime"))
    # Order 102 began 6 d 11 h after order 101 ended.
    assert (found["repeats"]["count"], presses(repeat_within="6d")["repeats"]["count"]) == (1, 0)
    assert found["open_jobs"] == {"count": 1, "oldest": 35}
    assert found["costs"] == {"downtime": 24850, "labour": 4970}


def test_requirements_are_facts():
    texts = ["availability>=94%", "availability>=0.95", "mttr<=41.9h", "mtbf>=30d", "stoppages<6", "downtime<=248.5h"]
    verdicts = [one["verdict"] for one in presses(require=texts)["requirements"]]
    assert verdicts == ["met", "not met", "met", "not met", "not met", "met"]


def test_elevators():
    """Reference values that were computed apart from this code, as are those for the wind log."""
    planned = [f"reason={reason}" for reason in ("Maintenance", "Inspection", "Cleaning")]
    log = public_data("mta_elevator_outages.csv")
    found = maintlib.review(log, asset="elevator", planned=planned, from_="2018-03-01", to="2018-03-31").results()
    assert row(found["totals"]) == [1144, 7569.179, 1619.621, 200880, 0.962014, 5.925802, 167.5622]
    assert [period["part"] for period in found["periods"]] == [True, False, False, False, True]
    assert "270 assets that the log names" in found["warnings"][0]
    # The greatest loss is one long stoppage, which makes no bad actor.
    assert (found["assets"][0]["name"], found["assets"][0]["bad_actor"]) == ("EL700X", False)


@pytest.mark.parametrize("last", ["2015-12-31", None])
def test_wind_points_at_its_long_alarms(last):
    options = {"asset": "turbine_num", "start": "time_on", "end": "time_off", "where": "stop_cat~fault"}
    found = maintlib.review(public_data("wind_turbine_events.csv"), **options, from_="2015-11-01", to=last).results()
    assert found["warnings"][0].startswith("17 jobs ran for more than 30 days (rows 1240, ")
    # No new stoppage can begin while both turbines are down, and that is no improvement.
    assert found["trend"]["stoppages"]["direction"] == "none" and found["trend"]["stoppages"]["laplace"] < -4
    assert not found["change"]["stoppages"]["real"]
    if last:
        assert row(found["totals"]) == [35, 2218.609, 0, 2928, 0.242278, 234.1400, 20.26831]


def test_crow_from_a_log_with_no_durations():
    """Crow (1975): three systems to 200 h."""
    events = pd.read_csv(PRESSES.with_name("crow.csv"))
    log = pd.DataFrame(
        {"System": events.system, "Failed": pd.Timestamp("2025-01-01") + pd.to_timedelta(events.hours, "h")}
    )
    found = maintlib.review(log, start="Failed", asset="System", as_of="2025-01-09 08:00").results()
    trend = found["trend"]["stoppages"]
    assert [trend[key] for key in ("laplace", "beta", "lambda")] == pytest.approx(
        [-3.012036, 0.615336, 0.460547], abs=1e-6
    )
    assert row(found["totals"]) == [36, None, None, 600, None, None, None]


def test_without_assets_nothing_is_merged_and_one_asset_needs_no_column():
    alone = presses(asset=None, assets=None)["totals"]
    assert (alone["stoppages"], alone["downtime"], alone["availability"], alone["mtbf"]) == (8, 250.5, None, None)
    one = presses(asset=None, assets=1, where="Asset=Press 1", planned=None)["totals"]
    assert (one["stoppages"], one["downtime"], one["scheduled"]) == (3, 190.5, 1463)


def test_dates_without_clock_times_are_not_merged(write):
    log = write("Date,Asset,Hours\n2025-01-01,A,5\n2025-01-01,A,2\n2025-01-31,A,30\n2025-02-28,B,1\n")
    found = maintlib.review(log, start="Date", time="Hours", asset="Asset").results()
    assert [(one["stoppages"], one["downtime"]) for one in found["periods"]] == [(3, 31), (1, 7)]


def test_a_row_may_count_several_stoppages(write):
    log = write("Date,Hours,Count\n2025-01-01,2,3\n2025-01-05,1,1\n")
    totals = maintlib.review(log, start="Date", time="Hours", count="Count").totals
    assert (totals.stoppages, totals.downtime, totals.mttr) == (4, 7, 1.75)


def test_jobs_with_no_asset_are_no_asset(write):
    log = write("Asset,Start,End\nA,2025-01-01 08:00,2025-01-01 09:00\n,2025-01-02 08:00,2025-01-02 10:00\n")
    found = maintlib.review(log, asset="Asset").results()
    assert (found["fleet"], found["totals"]["downtime"], found["totals"]["scheduled"]) == (1, 3, 48)
    assert any("name no asset" in warning for warning in found["warnings"])


def test_an_empty_period():
    found = presses(from_="2025-03-14", to="2025-03-28", require=["mtbf>=500h", "mttr<=4h"])
    assert row(found["totals"]) == [0, 0, 0, 1080, 1, None, None]
    assert [one["verdict"] for one in found["requirements"]] == ["met", "not shown"]


def test_the_review_stops_at_the_as_of_time():
    found = presses(to="2025-05-31", as_of="2025-04-30 12:00")
    assert (found["to"], found["totals"]["scheduled"], found["periods"][-1]["part"]) == ("2025-04-30", 4353, True)
    assert "ends at the as-of time" in found["warnings"][0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"from_": "2024-01-01", "to": "2024-12-31"}, "outside the log"),
        ({"from_": "2026-01-01", "to": None, "as_of": None}, "outside the log"),
        ({"from_": "2026-01-01", "to": "2026-02-01"}, "after the as-of time"),
        ({"to": "2025-02-01"}, "before it begins"),
        ({"assets": 1}, "names 2 assets"),
        ({"from_": "1999-01-01", "every": "week"}, "more than 600 weeks"),
        ({"require": "mmax95<=4h"}, "names no measure of a review"),
        ({"require": "availability>=4h"}, "must be a share"),
        ({"planned": "Kind=Service"}, "no column 'Kind'"),
        ({"by": "Cause"}, "no column 'Cause'"),
    ],
)
def test_faults_are_explained(options, words):
    with pytest.raises(InputError, match=words):
        presses(**options)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 500), st.integers(1, 200), st.booleans()), max_size=25))
def test_hours_agree_with_counting_them_one_by_one(jobs):
    jobs = [(0, 100, 1, False), (1, 300, 1, True), *jobs]
    down = np.zeros((2, 3, 800), bool)
    for asset, start, length, planned in jobs:
        down[int(planned), asset, start : start + length] = True
    hour = pd.date_range("2025-01-01", periods=800, freq="h")
    rows = [(asset, hour[start], hour[start + length], planned) for asset, start, length, planned in jobs]
    log = pd.DataFrame(rows, columns=["Asset", "Start", "End", "Service"])
    options = {"asset": "Asset", "start": "Start", "end": "End", "planned": "Service=True"}
    found = maintlib.review(log, **options, from_="2025-01-03", to="2025-01-16").results()
    begins = np.diff(down[0].astype(int), prepend=0) == 1
    expected = [part[:, 48:384].sum() for part in (begins, down[0], down[1] & ~down[0])]
    for parts in ([found["totals"]], found["periods"], found["assets"]):
        assert [sum(part[key] for part in parts) for key in KEYS[:3]] == expected

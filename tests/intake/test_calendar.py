"""Working time. Expected values are by hand, from pandas, or from zoneinfo."""

import datetime as dt
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import public_data

from maintlib import InputError, read_repair_times
from maintlib.intake.jobs.calendar import calendar_of
from maintlib.intake.repair_log import read_jobs
from maintlib.intake.values.instants import to_utc, wall_clock
from maintlib.settings.log import LogSettings
from maintlib.settings.shifts import parse_shifts

OFFICE = "Mon-Fri 08:00-17:00"


def worked(start, end, **options):
    frame = pd.DataFrame({"a": [start], "b": [end]})
    return read_jobs(LogSettings.checked({"data": "-", "start": "a", "end": "b", **options}), frame).hours[0]


@pytest.mark.parametrize(
    ("start", "end", "options", "hours"),
    # 7 March 2025 is a Friday. Berlin's clocks change on 30 March and 26 October. 18 and 21 April are holidays.
    [
        ("2025-03-07 20:49", "2025-03-10 09:44", {"calendar": OFFICE}, 1 + 44 / 60),
        ("2025-03-07 11:00", "2025-03-07 14:00", {"calendar": "Mon-Fri 08:00-12:00,13:00-17:00"}, 2),
        ("2025-03-07 16:00", "2025-03-10 08:00", {"calendar": [OFFICE, "Sat 9-12"]}, 4),
        ("2025-03-07 00:00", "2025-03-10 23:00", {"calendar": "Mon-Fri 22:00-06:00"}, 6 + 8 + 1),
        ("2025-03-07 12:00", "2025-03-08 12:00", {"calendar": "Fri 22:00-02:00,02:30-06:00"}, 7.5),
        ("2025-03-07 00:00", "2025-03-08 00:00", {"calendar": ["Fri 06:00-14:30", "Fri 14:00-22:00"]}, 16),
        ("2025-03-29 12:00", "2025-03-30 12:00", {"calendar": "Sat 22:00-06:00", "timezone": "Europe/Berlin"}, 7),
        ("2025-10-25 12:00", "2025-10-26 12:00", {"calendar": "Sat 22:00-06:00", "timezone": "Europe/Berlin"}, 9),
        ("2025-03-29 12:00", "2025-03-30 12:00", {"calendar": "Sun 02:30-04:00", "timezone": "Europe/Berlin"}, 1),
        ("2025-03-07 07:00Z", "2025-03-07 08:00Z", {"calendar": OFFICE, "timezone": "Europe/Berlin"}, 1),
        ("2025-03-07 07:00+09:00", "2025-03-07 10:00+09:00", {"calendar": OFFICE}, 2),
        ("2025-04-17 12:00", "2025-04-22 09:00", {"calendar": OFFICE, "holidays": "DE"}, 6),
        ("2025-04-17 12:00", "2025-04-22 09:00", {"holidays": "de"}, 117 - 48),
        ("2025-01-06 08:00", "2025-01-07 09:00", {"calendar": OFFICE, "holidays": "DE-BY"}, 1),
    ],
)
def test_working_hours(start, end, options, hours):
    assert worked(start, end, **options) == approx(hours)


@pytest.mark.parametrize(
    "text",
    [
        "Mo-Fr 8:00 – 17:00",
        "monday to friday 8am-5pm",
        "weekdays 0800-1700",
        "Lun-Ven 8h-17h",
        "Mon,Tue 8-17, Wed-Fri 8-17",
    ],
)
def test_spellings_of_a_week(text):
    assert parse_shifts(text) == [(day, 8 * 3600, 17 * 3600) for day in range(5)]


@pytest.mark.parametrize("text", ["", "Mon-Fry 08:00-17:00", "Mon 08:00", "Mon 08:00-25:00", "Mon-Fri 9-5", "S 8-12"])
def test_a_doubtful_week_is_refused(text):
    with pytest.raises(InputError, match="Write it like"):
        LogSettings.checked({"data": "-", "calendar": [text]})


@given(st.lists(st.integers(0, 20 * 1440 - 1), min_size=2, max_size=2))
def test_a_calendar_agrees_with_counting_minutes(ends):
    minutes = pd.date_range("2025-03-20", periods=20 * 1440, freq="min", tz="Europe/Berlin")
    night = ((minutes.hour >= 22) & (minutes.dayofweek >= 4)) | ((minutes.hour < 6) & minutes.dayofweek.isin([5, 6, 0]))
    first, last = sorted(ends)
    settings = LogSettings.checked({"data": "-", "calendar": "Fri-Sun 22:00-06:00"})
    calendar = calendar_of(settings, ZoneInfo("Europe/Berlin"), 0, 0)
    assert calendar.hours(minutes[first].timestamp(), minutes[last].timestamp()) == approx(night[first:last].sum() / 60)


@pytest.mark.parametrize("name", ["Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe", "Asia/Tokyo"])
def test_local_times_agree_with_zoneinfo(name):
    zone, instants = ZoneInfo(name), 1_483_228_800 + 1800.0 * np.arange(17_520)
    walls = [dt.datetime.fromtimestamp(instant, zone) for instant in instants]
    local = np.array([wall.replace(tzinfo=dt.UTC).timestamp() for wall in walls])
    early, late = to_utc(local, np.full(len(local), np.nan), zone)
    assert (np.where([wall.fold for wall in walls], late, early) == instants).all()
    assert (wall_clock(instants, zone).as_unit("s").asi8 == local).all()


def test_a_file_of_holidays(write):
    path = write("Date,Name\n# made up\n2025-03-10,Founders' day\n12.03.2025..13.03.2025,Works closed\n", "days.csv")
    assert worked("2025-03-10 08:00", "2025-03-14 17:00", calendar=OFFICE, holidays=path) == 18
    data = read_repair_times(Path(__file__).parent / "logs" / "presses.csv", holidays=path)
    assert [origin.name for origin in data.origins] == ["presses.csv", "days.csv"]
    settings = LogSettings.checked({"data": "log.csv", "holidays": ["DE", path]})
    assert settings.input_paths() == ["log.csv", path]
    assert settings.with_input_paths({"log.csv": "a.csv", path: "b.csv"}).holidays == ["DE", "b.csv"]


@pytest.mark.parametrize(
    ("content", "words"),
    [("2025-03-10\nsoon\n", "line 2: 'soon'"), ("01/05/2025\n", "order of day and month"), ("", "no holidays|empty")],
)
def test_a_bad_file_of_holidays(write, content, words):
    with pytest.raises(InputError, match=words):
        worked("2025-03-10 08:00", "2025-03-14 17:00", holidays=write(content, "days.txt"))


@pytest.mark.parametrize(("code", "words"), [("XX", "names no country"), ("DE-XY", "Its parts are: BB")])
def test_an_unknown_region(code, words):
    with pytest.raises(InputError, match=words):
        worked("2025-03-10 08:00", "2025-03-14 17:00", holidays=code)


def test_what_a_calendar_cannot_time():
    with pytest.raises(InputError, match="only from timestamps"):
        read_repair_times(pd.DataFrame({"Hours": [1, 2, 3]}), calendar=OFFICE)
    frame = pd.DataFrame({"a": ["2025-03-08 08:00", "2025-03-10 08:00"], "b": ["2025-03-08 09:00", "2025-03-10 09:00"]})
    data = read_repair_times(frame, calendar=OFFICE)
    assert (data.ledger[0].fate, data.ledger[0].reason) == ("zero", "wholly outside working time")
    # 2025 has 261 weekdays.
    assert data.calendar.hours_a_year == 261 * 9


PRESSES = {"asset": "Asset", "timezone": "Europe/Berlin", "as_of": "2025-05-01 00:00"}
SERVICED = ["reason=Maintenance", "reason=Inspection", "reason=Cleaning"]


@pytest.mark.parametrize(
    ("name", "options", "planned", "period", "expected"),
    # The stoppages, downtime and MTTR that were worked out for the review's definitions, apart from this code.
    [
        ("presses.csv", PRESSES, ["Type=Service"], ("2025-03-01", "2025-05-01"), (6, 248.5, 41.9)),
        (
            "presses.csv",
            PRESSES | {"calendar": OFFICE, "holidays": "DE"},
            ["Type=Service"],
            ("2025-03-01", "2025-05-01"),
            (6, 28.5, 3.1),
        ),
        (
            "mta_elevator_outages.csv",
            {"asset": "elevator"},
            SERVICED,
            ("2018-03-01", "2018-04-01"),
            (1144, 7569.179, 5.925802),
        ),
        (
            "wind_turbine_events.csv",
            {"asset": "turbine_num", "where": "stop_cat~fault"},
            [],
            ("2015-11-01", "2016-01-01"),
            (35, 2218.609, 234.14),
        ),
    ],
)
def test_stoppages_in_a_period(name, options, planned, period, expected):
    path = Path(__file__).parent / "logs" / name if name == "presses.csv" else public_data(name)
    jobs = read_jobs(LogSettings.checked({"data": path, **options}))
    stoppages = jobs.stoppages(~jobs.matching(planned, "--planned"))
    first, last = (jobs.instant(dt.date.fromisoformat(day)) for day in period)
    begun = (stoppages.start >= first) & (stoppages.start < last)
    downtime = jobs.calendar.hours(stoppages.start.clip(first, last), stoppages.end.clip(first, last)).sum()
    assert (begun.sum(), downtime, stoppages.hours[begun & ~stoppages.is_open].mean()) == approx(expected)


def test_a_workbook_of_holidays(tmp_path):
    pd.DataFrame({"Name": ["Made up"], "Day": [dt.date(2025, 3, 10)]}).to_excel(tmp_path / "days.xlsx", index=False)
    assert worked("2025-03-10 08:00", "2025-03-11 10:00", calendar=OFFICE, holidays=tmp_path / "days.xlsx") == 2

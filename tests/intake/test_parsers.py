"""Durations and timestamps. Expected values are by hand, or from Python's datetime."""

import datetime as dt
from math import inf

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from maintlib import InputError, read_repair_times
from maintlib.intake.tables.cells import unit_in


def durations(*cells, **options):
    return read_repair_times(
        pd.DataFrame({"Time (h)": cells}), time="Time", report_unit="h", skip_unreadable=True, **options
    )


def spans(*pairs, **options):
    return read_repair_times(pd.DataFrame(pairs, columns=["a", "b"]), start="a", end="b", **options)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1,5", 1.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("2.5e-1", 0.25),
        ("1:30", 1.5),
        ("26:15:00", 26.25),
        ("2h 30m", 2.5),
        ("2h30", 2.5),
        ("45 min", 0.75),
        ("1 day, 2 hours and 30 minutes", 26.5),
        ("1 days 02:00:00", 26),
        ("1 day, 2:00:00", 26),
        ("1.02:00:00", 26),
        ("PT1H30M", 1.5),
        ("P1DT0,5H", 24.5),
        ("1½", 1.5),
        ("1 1/2 hrs", 1.5),
        ("90 Sek.", 0.025),
        ("１.５", 1.5),
        ('="2"', 2),
        ("1900-01-01 02:15:00", 26.25),
        (".5", 0.5),
        ("<0.5", (0, 0.5)),
        ("≤ 30 min", (0, 0.5)),
        (">8", (8, inf)),
        ("8+", (8, inf)),
        ("2-4", (2, 4)),
        ("30–60 min", (0.5, 1)),
        ("30 min to 2 h", (0.5, 2)),
        ("1:00 - 1:30", (1, 1.5)),
    ],
)
def test_durations(cell, hours):
    data = durations(cell)
    assert (data.lower[0], data.upper[0]) == approx(hours if isinstance(hours, tuple) else (hours, hours))


@pytest.mark.parametrize(
    ("fate", "cells"),
    [
        (
            "unreadable",
            [
                "1.2.3",
                "4-2",
                "1:75",
                "2024-03-01",
                "P1M",
                "2 months",
                "$5",
                "inf",
                "1e999",
                "5 kg",
                "1/2/2024",
                "1h 2h",
                "1:30 pm",
            ],
        ),
        ("missing", ["", " ", "NA", "n/a", "Unknown", "-", "NULL"]),
        ("negative", ["-1", "−0:30", "(2)", "-1 days +23:00:00"]),
        ("zero", ["0", "0,0", "00:00", "0 min"]),
    ],
)
def test_what_is_no_duration(fate, cells):
    assert durations("1", *cells, "2").repairs(fate) == len(cells)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Downtime (min)", "min"),
        ("labor_hours", "h"),
        ("DowntimeHrs", "h"),
        ("Time [s]", "s"),
        ("Hour(s)", "h"),
        ("days_down", "d"),
        ("Min downtime", None),
        ("Time of day", None),
        ("Cost per hour", None),
        ("Time (h:mm)", None),
        ("Second repair", None),
        ("Time", None),
    ],
)
def test_units_in_headers(header, unit):
    assert unit_in(header) == unit


@given(st.integers(1, 10**7))
def test_every_spelling_of_a_duration_agrees(seconds):
    h, m, s = seconds // 3600, seconds // 60 % 60, seconds % 60
    span = pd.Timedelta(seconds=seconds)
    spellings = [
        f"{h}:{m:02}:{s:02}",
        f"{h}h {m}m {s}s",
        str(span),
        span.isoformat(),
        str(span.to_pytimedelta()),
        f"{seconds:,}.0 s",
    ]
    assert durations(*spellings).lower == approx([seconds / 3600] * len(spellings))


@given(st.lists(st.text("0123456789.,:-+<> ehmsdPT/", max_size=9), min_size=1, max_size=8))
def test_any_cell_gets_one_fate(cells):
    data = durations("1", *cells, "2", decimal="point")
    totals = int(data.totals.sum()) + sum("as notes" in note for note in data.notes)
    assert totals or data.rows == len(cells) + 2


FORMATS = [
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M:%S.000Z",
    "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p",
    "%d.%m.%y %H:%M:%S",
    "%d-%b-%Y %H:%M:%S",
    "%A, %B %d, %Y %I:%M:%S %p",
    "%Y%m%dT%H%M%S",
    "%Y/%m/%d %H:%M:%S",
    "%d-%b-%y %I.%M.%S %p",
    "%a, %d %b %Y %H:%M:%S +0100",
]


@given(st.datetimes(dt.datetime(2001, 1, 1), dt.datetime(2030, 1, 1)), st.integers(1, 10**7), st.sampled_from(FORMATS))
def test_every_spelling_of_a_timestamp_agrees(start, seconds, form):
    end, order = start + dt.timedelta(seconds=seconds), "mdy" if form.startswith("%m") else "dmy"
    assert spans((start.strftime(form), end.strftime(form)), date_order=order).lower == approx([seconds / 3600])


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("23:30", "01:00", 1.5),
        ("11:30 PM", "12:15 am", 0.75),
        ("45352.25", "45352.5", 6),
        ("1709251200", "1709254800", 1),
        ("2024-03-01T10:00+02:00", "2024-03-01 09:00 UTC", 1),
        ("1. März 2024 08:00", "Mar 1st, 2024 at 9am", 1),
        ("2024-02-28 12:00", "2024-03-01", 36),
        ("2024-03-01 22:00", "2:00", 4),
        ("2024-03-01 22:00", "2024-03-01 24:00", 2),
    ],
)
def test_spans(start, end, hours):
    assert spans((start, end)).lower == approx([hours])


def test_day_and_month_order_is_settled_for_the_whole_file():
    unclear = ("01/02/2024 08:00", "02/02/2024 08:00")
    assert spans(unclear, ("13/02/2024 08:00", "13/02/2024 09:00")).lower.tolist() == [24, 1]
    assert spans(unclear, ("02/13/2024 08:00", "02/13/2024 09:00")).lower.tolist() == [31 * 24, 1]
    with pytest.raises(InputError, match="--date-order mdy"):
        spans(unclear)
    with pytest.raises(InputError, match="mixes two orders"):
        spans(("13/02/2024 08:00", "13/02/2024 09:00"), ("02/14/2024 08:00", "02/14/2024 09:00"))
    with pytest.raises(InputError, match="--date-order ymd"):
        spans(("24-03-15 22:00", "24-03-16 01:00"), ("24-03-18 08:00", "24-03-18 09:00"))


def test_daylight_saving():
    pairs = (
        ("2024-03-31 01:00", "2024-03-31 04:00"),
        ("2024-10-27 01:00", "2024-10-27 04:00"),
        ("2024-10-27 02:45", "2024-10-27 02:15"),
    )
    data = spans(*pairs, timezone="Europe/Berlin")
    assert data.lower.tolist() == [2, 4, 0.5]
    assert "came twice" in data.warnings[0]
    with pytest.raises(InputError, match="--timezone"):
        spans(("2024-03-31 01:00Z", "2024-03-31 04:00"))


def test_a_blank_end_is_open_and_na_is_missing():
    pairs = ("2024-01-01 00:00", ""), ("2024-01-02 00:00", "2024-01-02 02:00"), ("2024-01-02 01:00", "NA")
    data = spans(*pairs)
    assert (data.lower.tolist(), data.upper.tolist(), data.repairs("missing")) == ([26, 2], [inf, 2], 1)
    assert "older than every finished" in data.warnings[0]
    assert spans(*pairs, as_of="2024-01-03 06:00").lower[0] == 54


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Start date,Start time,End date,End time\n2024-01-01,23:00,2024-01-02,1:00\n2024-01-05,8:00 "
            "am,2024-01-05,11:00 am\n",
            {},
        ),
        ("Date,Start,End\n2024-01-01,23:00,01:00\n2024-01-05,08:00,11:00\n", {}),
        (
            "Date,Start,End\n2024-01-01,2300,0100\n2024-01-05,800,1100\n",
            {"start": ["Date", "Start"], "end": ["Date", "End"]},
        ),
        ("Job,Start,Finish\nA,23:00,01:00\nB,08:00,11:00\n", {}),
    ],
)
def test_dates_and_times_in_separate_columns(write, text, options):
    assert read_repair_times(write(text), **options).lower.tolist() == [2, 3]

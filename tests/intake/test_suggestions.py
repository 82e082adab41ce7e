"""Finding the times, and asking where they cannot be found. The logs are made up."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import public_data

import maintlib
from maintlib import InputError, read_repair_times
from maintlib.choices import choices_in

HERE = Path(__file__).parent
MINUTES = np.array([60, 95, 130, 45, 300, 1500, 80, 200])
START = pd.Series(pd.Timestamp("2025-03-14 08:10") + pd.to_timedelta(np.arange(8) * 50, unit="h"))
END = START + pd.to_timedelta(MINUTES, unit="min")
HOUR = pd.Timedelta(hours=1)


def offered(data, **options):
    """The choices, once each has been run and has given the count that it promised."""
    with pytest.raises(InputError) as raised:
        read_repair_times(data, **options)
    choices = choices_in(str(raised.value))[1]
    for choice in choices:
        answered = read_repair_times(data, **options | choice.settings)
        promised = re.search(r"([\d,]+) repairs, whose typical time is", choice.words)[1]
        assert answered.repairs("completed") == int(promised.replace(",", "")) and maintlib.analyse(answered).fit
    return choices


def test_downtime_is_offered_before_the_response():
    first, second = offered(HERE / "logs" / "unscheduled.csv")
    assert first.settings == {"time": "Unscheduled Downtime (min)"} and "average 144 min" in first.words
    assert second.settings == {"time": "Response Time (min)"}


def test_each_unit_is_offered_with_what_it_implies():
    choices = offered(HERE / "files" / "seconds.csv")
    assert [choice.settings["unit"] for choice in choices] == ["s", "min", "h", "d"]
    assert "is 2 h" in choices[0].words and "agrees" in choices[0].words and "is 300 d" in choices[2].words


def test_an_incredible_result_gets_a_caution_and_its_remedy():
    data = read_repair_times(HERE / "files" / "seconds.csv", unit="h")
    assert "hardly credible" in data.warnings[0] and data.fixes[data.warnings[0]][0].settings == {"unit": "s"}


def test_the_actual_times_of_a_wide_export_come_first_and_no_id_is_offered():
    frame = pd.DataFrame(
        {"WONUM": range(7001, 7009), "CHANGEBY": [f"00{n}" for n in MINUTES], "REPORTDATE": START - HOUR}
    )
    frame = frame.assign(STATUSDATE=END + 30 * HOUR, ACTSTART=START, ACTFINISH=END, **{"Delay (h)": [0] * 7 + [2]})
    choices = offered(frame)
    assert choices[0].settings == {"start": "ACTSTART", "end": "ACTFINISH"}
    assert not any("time" in choice.settings for choice in choices)


def test_a_choice_carries_the_answers_that_it_needs():
    starts, ends = (
        [f"0{day + late * (day % 2)}/03/2024 {8 + late * day}:00" for day in range(1, 7)] for late in (0, 1)
    )
    frame = pd.DataFrame({"Start": starts, "End": ends})
    day_first, month_first = offered(frame)
    assert "1 Mar 2024 to 6 Mar 2024" in day_first.words and "3 Jan 2024 to 3 Jun 2024" in month_first.words
    settings = [choice.settings for choice in offered(frame.assign(Downtime=[1, 5, 2, 8, 9, 3]))]
    assert {"time": "Downtime", "unit": "h"} in settings
    assert {"start": "Start", "end": "End", "date_order": "dmy"} in settings


@pytest.mark.parametrize(("unit", "values"), [("s", MINUTES * 60), ("min", MINUTES), ("h", (MINUTES / 60).round(1))])
@pytest.mark.parametrize("options", [{}, {"time": "Duration"}])
def test_a_duration_that_agrees_with_timestamps_settles_column_and_unit(unit, values, options):
    frame = pd.DataFrame({"Opened": START, "Resolved": END, "Closed": END + 72 * HOUR, "Duration": values})
    data = read_repair_times(frame, **options)
    assert (data.unit, data.lower.tolist(), data.conventions["start"]) == (unit, values.tolist(), ["Opened"])


def test_timestamps_are_preferred_where_a_job_is_open_and_they_correct_a_wrong_unit():
    frame = pd.DataFrame({"Start": START, "End": END, "Duration": MINUTES})
    assert read_repair_times(frame.assign(End=END[1:], Duration=frame.Duration[1:])).repairs("open") == 1
    wrong = read_repair_times(frame, time="Duration", unit="h")
    assert wrong.fixes[wrong.warnings[0]][0].settings == {"unit": "min"}


def test_a_response_that_agrees_with_its_own_timestamps_settles_nothing():
    frame = pd.DataFrame({"Opened": START, "Responded": START + (END - START) / 5, "Closed": END})
    assert offered(frame.assign(**{"Response (min)": MINUTES / 5}))[0].settings == {"start": "Opened", "end": "Closed"}


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("Start date|Start time|End date|End time", [0, 2, 1, 3]),
        ("Malfunct. start|Start of Malfunctn|Malfunct.end|End of Malfunctn", [0, 2, 1, 3]),
        ("Fecha inicio|Hora inicio|Fecha fin|Hora fin", [0, 1, 2, 3]),
        ("Date de début|Heure de début|Date de fin|Heure de fin", [1, 0, 3, 2]),
    ],
)
def test_each_date_finds_its_own_clock_time(names, order):
    columns = [moment.dt.strftime(form) for moment in (START, END) for form in ("%d.%m.%Y", "%H:%M")]
    frame = pd.DataFrame(dict(zip(names.split("|"), columns))).iloc[:, order]
    assert read_repair_times(frame).lower == approx(MINUTES / 60)


def test_a_plant_is_not_a_plan():
    frame = pd.DataFrame({"Plant downtime (min)": MINUTES, "Plan time (min)": 60, "Geplante Dauer (min)": 30})
    assert read_repair_times(frame).lower.tolist() == MINUTES.tolist()


def test_a_large_log_is_tried_on_a_part(monkeypatch):
    monkeypatch.setattr("maintlib.intake.jobs.suggestions._MOST_TRIED_ROWS", 200)
    with pytest.raises(InputError, match="about 800 repairs"):
        read_repair_times(pd.DataFrame({"Time": np.tile(MINUTES, 100)}))


@pytest.mark.parametrize(("name", "count"), [("verizon.csv", "1,451"), ("cincinnati_work_orders_cut.csv", "1,408")])
def test_questions_on_public_data(name, count):
    """The counts are those listed with the data sets."""
    assert any(f"{count} repairs" in choice.words for choice in offered(public_data(name)))

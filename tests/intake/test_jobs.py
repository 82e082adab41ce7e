"""Rows to jobs. All logs are made up, and expected values are worked by hand unless a test says otherwise."""

import json
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import public_data

import maintlib
from maintlib import InputError, read_repair_times
from maintlib.intake.jobs import headers
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.jobs.states import State, state_of
from maintlib.intake.jobs.stoppages import first_overlapping
from maintlib.intake.jobs.work_types import looks_planned
from maintlib.intake.repair_log import read_jobs
from maintlib.settings.log import LogSettings

LOGS = Path(__file__).parent / "logs"
FILES = Path(__file__).parent / "files"


def at(hour, day=1):
    return str(pd.Timestamp("2025-03-01") + pd.Timedelta(days=day - 1, hours=hour))


def log(names, *rows):
    return pd.DataFrame(rows, columns=names.split(","))


def ordinary(*more, names="Start,End", extra=()):
    """Eight repairs of 1 to 8 hours, on eight days."""
    return log(names, *((at(8, day), at(8 + day, day), *extra) for day in range(1, 9)), *more)


def fates(data):
    return {line.fate: len(line.places) for line in data.ledger}


def caution(data, words):
    """The one caution with these words, and the settings of its first fix."""
    (found,) = [sentence for sentence in data.warnings if words in sentence]
    return found, data.fixes[found][0].settings if found in data.fixes else None


@pytest.mark.parametrize(
    ("path", "options", "expected", "mean", "reason"),
    [
        (LOGS / "rows-per-order.csv", {}, {"completed": 6, "repeated": 8}, 5, Reread.REPEATS),
        (LOGS / "cancelled.csv", {}, {"completed": 10, "cancelled": 3}, 2.4, Reread.CANCELLED),
        (LOGS / "cancelled.csv", {"keep_cancelled": True}, {"completed": 13}, 158 / 13, None),
        (LOGS / "cancelled-no-end.csv", {}, {"completed": 10, "cancelled": 3}, 2.4, Reread.CANCELLED),
        (LOGS / "far-date.csv", {}, {"completed": 10, "open": 2, "missing": 2}, 48, Reread.FAR_DATES),
        (LOGS / "start-1970.csv", {}, {"completed": 12, "misdated": 1}, 3, Reread.PLACEHOLDERS),
        (LOGS / "blank-end-date.csv", {}, {"completed": 12, "open": 1}, 3, Reread.PLACEHOLDERS),
        (FILES / "zero-end.xlsx", {}, {"completed": 12, "open": 1}, 3, Reread.PLACEHOLDERS),
        (LOGS / "split-at-midnight.csv", {"asset": "Asset"}, {"completed": 9, "merged": 3}, 8, None),
        (LOGS / "overlap.csv", {"asset": "Asset"}, {"completed": 9, "merged": 2}, 28 / 9, None),
        (LOGS / "user-ids.csv", {}, {"completed": 10}, 45.6, None),
    ],
)
def test_logs_that_imitate_real_exports(path, options, expected, mean, reason):
    data = read_repair_times(path, **options)
    assert fates(data) == expected
    assert data.lower[data.upper < inf].mean() == approx(mean)
    assert reason in data.corrections if reason else not data.corrections


TASKS = log(
    "Order,Task,Status,Start,End",
    ("A1", 1, "Closed", at(8), at(9)),
    ("B2", 1, "Closed", at(8, 2), at(10, 2)),
    ("a1 ", 2, "Closed", at(12), at(13)),
    ("B2", 2, "In progress", at(9, 2), ""),
    ("C3", 1, "Closed", at(8, 3), at(11, 3)),
    ("C3", 2, "Cancelled", at(11, 3), at(20, 3)),
    ("0", 1, "Closed", at(1, 3), at(2, 3)),
    ("0", 1, "Closed", at(3, 3), at(7, 3)),
)


def test_an_order_runs_from_its_first_start_to_its_last_end():
    data = read_repair_times(TASKS, order="Order")
    assert (data.lower.tolist(), data.upper.tolist()) == ([5, 36, 3, 1, 4], [5, inf, 3, 1, 4])
    assert fates(data) == {"completed": 4, "open": 1, "repeated": 2, "cancelled": 1}
    jobs = read_jobs(LogSettings.checked({"data": "-", "order": "Order"}), TASKS)
    assert jobs.job_of_row.tolist() == [0, 1, 0, 1, 2, -1, 3, 4]


def test_other_repeats_get_a_caution_that_names_the_flag():
    sentence, fix = caution(read_repair_times(TASKS), "--order")
    assert "rows 2–5." in sentence and fix == {"order": "Order"}


def test_a_history_of_statuses_is_one_job_in_its_last_state():
    histories = {
        "INC1": "New Active Resolved",
        "INC2": "Closed Active New",
        "INC3": "New Cancelled",
        "INC4": "New Active",
    }
    ends = {"INC1": at(10), "INC2": "", "INC3": at(12), "INC4": ""}
    rows = [(number, state, at(8), ends[number]) for number, states in histories.items() for state in states.split()]
    data = read_repair_times(log("number,incident_state,opened,resolved", *rows), start="opened", end="resolved")
    assert fates(data) == {"completed": 1, "missing": 1, "cancelled": 1, "open": 1, "repeated": 6}


def test_rows_written_before_an_order_was_finished_do_not_keep_it_open():
    rows = [("7", "New", at(8), ""), ("7", "Assigned", at(9), ""), ("7", "Closed", at(10), at(14))]
    rows += [("8", "New", at(8), ""), ("8", "Rejected", at(9), "")]
    data = read_repair_times(log("Ticket,Status,From,To", *rows), start="From", end="To", order="Ticket")
    assert (data.upper.tolist(), data.repairs("open")) == ([6], 0)


def test_bookings_add_up_unless_they_all_repeat_one_time():
    bookings = log("Work order,Hours", ("W1", 2), ("W1", 2), ("W1", 3), ("W2", 4), ("W2", 4), ("W3", 1))
    assert read_repair_times(bookings).lower.tolist() == [2, 2, 3, 4, 1]
    assert read_repair_times(bookings, order="Work order").lower.tolist() == [7, 4, 1]


@pytest.mark.parametrize(
    "frame",
    [
        log("Order,Hours", ("Replace the seal", 2), ("Replace the seal", 2)),
        log("Order,Hours", ("", 2), ("", 2)),
        log("ID,Hours", (7, 2), (7, 2)),
        log("Order,Reported,Hours", (7, at(8), 2), (7, at(8, 2), 2)),
    ],
)
def test_equal_times_alone_make_no_repeat(frame):
    assert fates(read_repair_times(frame, time="Hours")) == {"completed": 2}


def test_an_order_that_stops_two_assets_counts_for_each():
    both = log("Order,Asset,Start,End", (1, "A", at(8), at(9)), (1, "B", at(8), at(9)))
    assert len(read_repair_times(both, start="Start", end="End", asset="Asset").lower) == 2


@pytest.mark.parametrize(
    ("state", "labels"),
    [
        (State.CANCELLED, "Canceled|CAN|Closed - duplicate|Storniert|Annulé|Rechazada|Cancelado|TECO DLFL|Rejeitada"),
        (
            State.CLOSED,
            "COMP|Work finished|TECO CNF PRC|CLSD NCMP|REL CNF|Erledigt|Clôturé|Cerrada|Concluída|TABG RÜCK",
        ),
        (State.OPEN, "INPRG|REL PCNF NMAT|New|Not completed|Pending closure|In Bearbeitung|En cours|Não concluída"),
        (State.UNKNOWN, "|New York|Down|It can wait|Not cancelled|3"),
    ],
)
def test_the_usual_words(state, labels):
    assert {label: state_of(label) for label in labels.split("|")} == dict.fromkeys(labels.split("|"), state)


@pytest.mark.parametrize(
    ("find", "fitting", "others"),
    [
        (headers.order_column, "WONUM|Work Order #|Auftragsnummer|Nº OT|Ordem de Serviço", "Order type|Nom|Sort order"),
        (headers.asset_column, "ASSETNUM|Equipment No.|Máquina|Functional Loc.", "Asset type|Machine hours"),
        (
            lambda names: next(iter(headers.status_columns(names)), None),
            "System status|WO Status|Auftragsstatus|Statut|Estado de la orden|Situação",
            "Part status|Status date|Machine state",
        ),
    ],
)
def test_the_usual_headers(find, fitting, others):
    assert [name for name in f"{fitting}|{others}".split("|") if find([name]) == 0] == fitting.split("|")


def test_a_status_is_acted_on_only_where_it_is_plainly_the_orders():
    frame = log("Claim status,Hours", ("Paid", 1), ("Rejected", 2), ("Pending", 3))
    data = read_repair_times(frame)
    assert data.upper.tolist() == [1, 2, 3] and caution(data, "cancelled")[1] == {"status": "Claim status"}
    named = read_repair_times(frame, status="Claim status")
    assert named.upper.tolist() == [1, inf] and caution(named, "not known")[1] == {"open": ["Paid"]}


def test_a_filter_that_names_cancelled_orders_keeps_them():
    assert read_repair_times(LOGS / "cancelled.csv", where="Status=Cancelled").lower.tolist() == [30, 44, 60]


def test_overlaps_are_noticed_with_no_asset():
    assert caution(read_repair_times(LOGS / "split-at-midnight.csv"), "overlap")[1] == {"asset": "Asset"}
    unnamed = pd.read_csv(LOGS / "split-at-midnight.csv").drop(columns="Asset")
    assert "rows 11–13" in caution(read_repair_times(unnamed), "--asset")[0]


def test_stoppages_are_by_asset_and_open_while_any_job_is():
    rows = [("A", at(8), at(12)), ("B", at(9), at(10)), ("a", at(11), ""), ("", at(1), at(3)), ("", at(2), at(20))]
    data = read_repair_times(log("Asset,Start,End", *rows), asset="Asset")
    assert (data.lower.tolist(), data.upper.tolist(), data.assets) == ([12, 1, 2, 18], [inf, 1, 2, 18], 2)


def test_a_start_with_a_duration_is_merged_but_a_date_is_not():
    timed = log("Asset,Reported,Hours", ("A", at(8), 3), ("A", at(10), 2))
    assert read_repair_times(timed, start="Reported", time="Hours", asset="Asset").lower.tolist() == [4]
    dated = read_repair_times(timed.assign(Reported="2025-03-01"), time="Hours", asset="Asset")
    assert dated.lower.tolist() == [3, 2] and caution(dated, "No jobs were merged")
    assert dated.days.tolist() == [20148, 20148]


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 30), st.integers(0, 8)), max_size=25))
def test_merging_agrees_with_a_plain_loop(jobs):
    expected, reach = {}, {}
    for job, (asset, start, length) in sorted(enumerate(jobs), key=lambda pair: pair[1][1]):
        first, end = reach.get(asset, (job, -1))
        expected[job] = first if start <= end else job
        reach[asset] = expected[job], max(end, start + length)
    assets, starts, lengths = np.array(jobs, int).reshape(-1, 3).T
    found = first_overlapping(assets, 1.7e9 + starts, 1.7e9 + starts + lengths)
    assert dict(enumerate(found.tolist())) == expected


def test_planned_work_is_pointed_out_with_a_filter_that_removes_it():
    frame = log("Work type,Hours", ("Breakdown", 1), ("PM", 2), ("Corrective maintenance", 3), ("Inspection", 4))
    sentence, fix = caution(read_repair_times(frame), "planned")
    assert "2 of 4" in sentence
    filtered = read_repair_times(frame, **fix)
    assert filtered.lower.tolist() == [1, 3] and not filtered.warnings
    flagged = log("Planned,Hours", ("N", 1), ("Y", 2))
    assert caution(read_repair_times(flagged), "planned")[1] == {"where": ["Planned!=Y"]}


def test_words_for_planned_work():
    planned = ["Preventivo", "Wartung", "Programada", "Maintenance", "PM02", "Entretien préventif"]
    others = ["Não Programada", "Unplanned maintenance", "Out of service", "Repair after inspection", "3 pm shift"]
    assert [label for label in planned + others if looks_planned(label)] == planned


@pytest.mark.parametrize("end", ["9999-12-31", "2099-12-31 23:59", "1970-01-01 01:00", "0000-00-00 00:00:00"])
def test_a_placeholder_end_is_no_end(end):
    data = read_repair_times(ordinary((at(10, 8), end)))
    assert (data.lower[-1], data.upper[-1]) == (6, inf) and "row 10" in caution(data, "placeholder")[0]


@pytest.mark.parametrize(("start", "end"), [(at(8), "2052-03-01 09:00"), ("2005-03-01 08:00", at(9))])
def test_a_far_date_is_named_and_left_out_unless_it_is_believed(start, end):
    frame = ordinary((start, end), (at(10, 8), ""))
    data = read_repair_times(frame)
    sentence, fix = caution(data, "far from all")
    assert ("1 Mar 2052" in sentence or "1 Mar 2005" in sentence) and "row 10" in sentence
    assert fates(data)["misdated"] == 1 and data.lower[-1] == 6
    believed = read_repair_times(frame, **fix)
    assert fates(believed) == {"completed": 9, "open": 1} and caution(believed, "hardly credible")


def test_a_job_that_is_far_off_as_a_whole_keeps_its_length_and_sets_no_as_of_time():
    data = read_repair_times(ordinary(("2031-03-01 08:00", "2031-03-01 10:00"), (at(10, 8), "")))
    assert data.lower[-2:].tolist() == [2, 6] and np.isnan(data.starts[-2])


def test_the_expected_end_of_an_open_order_is_not_its_end():
    data = read_repair_times(ordinary((at(10, 8), at(8, 90), "REL"), names="Start,End,Status", extra=["TECO"]))
    assert (data.lower[-1], data.upper[-1], data.corrections) == (6, inf, (Reread.FORECASTS,))


@pytest.mark.parametrize(
    ("origin", "days"),
    [
        ("1970-01-01", range(8)),
        ("2010-01-01", [0, 400, 1500, 1900, 3400, 3600]),
        ("2019-01-01", [*range(30), 1800, 1805, 1809]),
    ],
)
def test_logs_that_are_early_sparse_or_in_two_campaigns_are_believed(origin, days):
    start = pd.Timestamp(origin) + pd.to_timedelta(list(days), unit="D") + pd.Timedelta(hours=8)
    assert not read_repair_times(pd.DataFrame({"Start": start, "End": start + pd.Timedelta(hours=2)})).warnings


def test_a_mistyped_year_is_pointed_out():
    assert "row 10" in caution(read_repair_times(ordinary(("2024-03-04 08:00", at(9, 4)))), "mistyped year")[0]


def test_contains():
    frame = log("Text,Size~x,Hours", ("Pump leak", 1, 1), ("PÚMP seal", 2, 2), ("Belt", 1, 3), ("Fan", 2, 4))
    for where, hours in [
        ("Text~pump", [1, 2]),
        ("Text !~ pump", [3, 4]),
        (["Text~leak", "Text=Belt"], [1, 3]),
        (["Text~pump", "Text!~seal"], [1]),
        ("Size~x=2", [2, 4]),
    ]:
        assert read_repair_times(frame, where=where).lower.tolist() == hours
    with pytest.raises(InputError, match="No row .* has 'valve'"):
        read_repair_times(frame, where="Text~valve")


@pytest.mark.parametrize("where", ["Customer!=Rivalco", "Customer !~ rival", "Customer!=Rivalko"])
def test_a_filter_never_names_whom_it_leaves_out(where):
    frame = ordinary((at(8, 9), at(9, 9), "Rivalco"), names="Start,End,Customer", extra=["Acme"])
    data = read_repair_times(frame, where=where, asset="Customer")
    assert "rival" not in json.dumps(maintlib.analyse(data).results()).lower()
    assert any("leaves nothing out" in sentence for sentence in data.warnings) == where.endswith("ko")


def test_a_misspelt_type_is_named_with_its_correction():
    data = read_repair_times(log("Type,Hours", ("Test", 1), ("Fault", 2)), where="Type!=Tests")
    assert "Did you mean 'Test'" in caution(data, "‘Tests’")[0]


def test_a_log_with_no_durations_gives_jobs():
    frame = log("Date,Machine", ("2025-03-01", "A"), ("2025-03-01", "A"), ("", "B"), ("2025-03-04", "B"))
    jobs = read_jobs(LogSettings.checked({"data": "-", "asset": "Machine"}), frame)
    assert not jobs.has_durations and len(jobs.stoppages()) == 3 and fates(jobs) == {"completed": 3, "missing": 1}
    assert jobs.labels("machine", "--by")[1].tolist() == [0, 0, 1]


def test_the_public_logs_with_no_flags():
    """The counts and means are those listed with the data sets."""
    wind, purdue = (read_repair_times(public_data(name)) for name in ("wind_turbine_events.csv", "purdue_outage.xlsx"))
    assert (wind.lower.mean() * 60, purdue.lower.mean()) == approx((1390.258212, 2771.879828))
    assert "526 of 2,034" in caution(read_repair_times(public_data("mta_elevator_outages.csv")), "planned")[0]
    aneel = read_repair_times(public_data("aneel_interruptions_cut.csv"))
    # pandas counts 2,525 distinct order numbers.
    assert len(aneel.lower) == 3000 and caution(aneel, "--order")[1] == {"order": "NumOrdemInterrupcao"}
    assert len(read_repair_times(public_data("aneel_interruptions_cut.csv"), order="NumOrdemInterrupcao").lower) == 2525


def test_the_phases_of_an_order_add_up_unless_its_rows_repeat_them():
    rows = [(1, 2, 5), (1, 3, 5), (2, 1, 1), (2, 4, 2), (3, 9, 9)]
    data = read_repair_times(
        log("Order,Active repair (h),Waiting for parts (h)", *rows), order="Order", exclude="6=test"
    )
    assert (data.phases["active"].tolist(), data.phases["logistic"].tolist()) == ([5, 5], [5, 3])
    assert data.excluded.exact.tolist() == [9]

"""A prediction against a field log. Logs are made up; expected values are hand calculations or SciPy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from maintlib import InputError, analyse, predict, read_repair_times
from maintlib.choices import choices_in
from maintlib.prediction import experience

# Shares of 50, 30 and 20%, and an MTTR of 1.9 h.
PARTS = "item,rate (FPMH),time (h)\nPump,50,1\nDrive motor,30,2\nValve,20,4\n"


def log_of(times, header="Part,Active repair (h)"):
    return f"{header}\n" + "".join(f"{name},{time}\n" for name, own in times.items() for time in own)


def compared(write, log, parts=PARTS, **options):
    return predict(write(parts, "parts.csv"), field=write(log), **options)


def drawn(mean, size, seed=0):
    return np.random.default_rng(seed).lognormal(np.log(mean) - 0.08, 0.4, size).round(4)


def test_the_gap_by_hand(write):
    times = {"pump": [1, 2], "DRIVE-MOTOR": [2, 3, 4], "Valve": [3, 4, 4, 4, 5], "Valv": [9], "": [1]}
    field = compared(write, log_of(times)).results()["field"]
    # The predicted times with these failures give 2.8 h, and the observed ones 3.2 h.
    assert field["gap"] == approx({"total": 1.3, "different_things_fail": 0.9, "repairs_take_longer": 0.4})
    assert (field["repairs"], field["observed_mttr"]["value"], field["mean_of_all"]) == approx((10, 3.2, 3.5))
    assert [(one["name"], one["nearest"]) for one in field["unmatched"]] == [("(blank)", None), ("Valv", "Valve")]
    share = next(one["share"] for one in field["items"] if one["name"] == "Pump")
    assert (share["lower"], share["upper"]) == approx(tuple(stats.binomtest(2, 10).proportion_ci(0.8)))


@given(
    st.lists(
        st.tuples(st.sampled_from(["Pump", "Valve", "Other"]), st.sampled_from(["0.53", "3.07", "1.1-2", ">2.41"]))
    )
)
def test_the_parts_add_up_with_ranges_open_jobs_and_strangers(tmp_path_factory, rows):
    folder = tmp_path_factory.getbasetemp()
    (folder / "parts.csv").write_text(PARTS)
    (folder / "log.csv").write_text("Part,Repair (h)\nPump,1\n" + "".join(f"{name},{time}\n" for name, time in rows))
    field = predict(folder / "parts.csv", field=folder / "log.csv", field_time="Repair (h)").field
    assert 1.9 + field.gap.different_things_fail + field.gap.repairs_take_longer == approx(field.mttr.value)
    assert field.repairs + sum(one.repairs for one in field.unmatched) == len(rows) + 1
    assert (field.mttr.lower or 0) <= field.mttr.value <= (field.mttr.upper or np.inf)


def test_an_open_job_counts_by_kaplan_meier(write):
    found = compared(write, log_of({"Pump": [1, ">2", 3, 5]}))
    # A quarter finish at 1 h. The open job's weight passes to the two that are longer.
    assert found.field.mttr.value == approx(0.25 + 0.375 * 8) and "still open: 1 of the 4" in found.warnings[-1]


def test_bounds_are_those_of_a_report_on_the_same_repairs(write):
    log = log_of({"Pump": drawn(1, 40)})
    ours, theirs = compared(write, log).field.mttr, analyse(read_repair_times(write(log))).mttr
    assert (ours.lower, ours.upper) == approx((theirs.lower, theirs.upper))


def test_only_the_wrong_estimates_are_named(write):
    times = {"Pump": drawn(0.5, 50), "Drive motor": drawn(4, 30, 1), "Valve": drawn(4, 120, 2)}
    found = {one.name: (one.takes, one.fails) for one in compared(write, log_of(times)).field.to_revise}
    # The valve pushes the other shares far down, yet those two stand to each other as predicted.
    assert found == {"Pump": ("shorter", None), "Drive motor": ("longer", None), "Valve": (None, "more")}


def test_rounding_and_small_differences_are_no_reason_to_revise(write):
    parts = "item,rate (FPMH),time (h)\nPump,1,0.3\nValve,1,2\n"
    assert not compared(write, log_of({"Pump": [1] * 40, "Valve": [1, 2, 3, 2] * 10}), parts).field.to_revise
    assert not compared(write, log_of({"Pump": drawn(0.33, 2000), "Valve": drawn(2, 1850)}), parts).field.to_revise


@pytest.mark.parametrize(("items", "size", "sigma"), [(6, 120, 0.5), (50, 1500, 1.0)])
def test_right_estimates_are_seldom_named_however_many_are_compared(items, size, sigma):
    random, alarms = np.random.default_rng(items), []
    share, time = random.dirichlet(np.full(items, 2)), random.lognormal(size=items)
    for _ in range(400):
        item = random.choice(items, size, p=share)
        times = time[item] * random.lognormal(-(sigma**2) / 2, sigma, size)
        repairs = experience.Repairs(item, times, times, np.ones(size), items)
        by_time = experience.times_that_differ(repairs, time, 0, 0.05)
        alarms.append([by_time.any(), experience.shares_that_differ(repairs.sizes, share, 0.05).any()])
    assert (np.mean(alarms, 0) < 0.07).all()


def test_names_are_paired_and_twins_are_pooled(write):
    parts = "item,assembly,rate (FPMH),time (h)\nFan,Left,1,1\nFan,Right,3,2\nPower supply,Left,4,3\n"
    found = compared(write, log_of({"Fan": [1, 2], "PSU": [3]}), parts, field_match={"psu": "Power supply"})
    assert [(one.name, one.repairs, one.predicted_time) for one in found.field.items] == [
        ("Fan", 2, approx(1.75)),
        ("Power supply", 1, approx(3)),
    ]
    assert len(compared(write, log_of({"Fan (Left)": [1, 2]}), parts).field.items) == 3
    with pytest.raises(InputError, match="Did you mean 'Power supply'"):
        compared(write, log_of({"Fan": [1]}), parts, field_match="PSU=Power suply")


@pytest.mark.parametrize(
    ("log", "options", "words"),
    [
        ("Part,Downtime (h)\nPump,2\n", {}, "The two clocks differ"),
        ("Part,Repair (h)\nPump,2\n", {"field_clock": "restore"}, "The two clocks differ"),
        ("Part,Labour hours\nPump,2\n", {}, "man-hours"),
        ("Part,Duration (h)\nPump,2\n", {}, "--field-clock"),
        (
            "Part,From,To\nPump,2025-01-01 08:00,2025-01-01 10:00\n",
            {"field_start": "From", "field_end": "To"},
            "waiting",
        ),
        ("Part,Duration (h)\nPump,2\n", {"field_clock": "repair"}, None),
        ("Part,Downtime (h),Active repair (min)\nPump,9,120\n", {}, None),
    ],
)
def test_a_caution_when_the_clocks_differ(write, log, options, words):
    field = compared(write, log, **options).field
    assert field.mttr.value == approx(2)
    assert [words in warning for warning in field.warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("log", "setting"),
    [
        ("Suspected,Replaced,Repair (h)\nPump,Valve,1\nPump,Pump,2\nValve,Valve,4\n", "field_item"),
        ("Part,Repair time\nPump,1.5\nPump,2\nValve,4\n", "field_unit"),
        ("Part,Outage (h),Duration (h)\nPump,1.5,1\nPump,2,1\nValve,4,3\n", "field_time"),
    ],
)
def test_every_choice_of_a_question_on_the_log_works(write, log, setting):
    with pytest.raises(InputError) as error:
        compared(write, log)
    choices = choices_in(str(error.value))[1]
    assert len(choices) > 1
    for choice in choices:
        assert list(choice.settings) == [setting] and compared(write, log, **choice.settings).field.repairs == 3


def test_a_log_of_other_things_and_a_flag_with_no_log_are_refused(write):
    log = log_of({"Boiler": [1, 2]})
    with pytest.raises(InputError, match="No column of log.csv names items"):
        compared(write, log)
    with pytest.raises(InputError, match="No usable repair.*--field-match"):
        compared(write, log, field_item="Part")
    with pytest.raises(InputError, match="no column 'Teil' for --field-item"):
        compared(write, log, field_item="Teil")
    with pytest.raises(InputError, match="--field-time is for a field log"):
        predict(write(PARTS), field_time="Repair")

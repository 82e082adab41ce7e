import json
from functools import cache

import numpy as np
import pytest
from scipy import stats
from support import EXAMPLES

import maintlib
from maintlib.errors import InputError

HEADER = "Task,Item,Time (min),Exclude?,Reason"
PLANS = {
    "count": {"require": "M(60min)>=90%", "design": "98%"},
    "percentile": {"require": "mmax95<=90min", "design": "60min", "sigma": 0.6},
    "mean": {"require": "mttr<=60min", "design": "40min", "sigma": 0.6},
    "normal": {"require": "mttr<=60min", "design": "40min", "sigma": 0.6, "rule": "normal"},
    "isolation": {"require": "isolated>=90%", "design": "98%"},
    "radar": {"require": "M(150min)>=80%", "design": "99%", "parts": EXAMPLES / "radar_corrective.csv", "tasks": 20},
}


@cache
def planned(name):
    return maintlib.plan(**PLANS[name], producer_risk=0.2)


@cache
def stored(name):
    return json.dumps(planned(name).results())


@pytest.fixture
def judge(write, tmp_path):
    def judge(name, rows, header=HEADER, **options):
        write(stored(name), "results.json")
        lines = [row if isinstance(row, str) else f"{number},,{row},," for number, row in enumerate(rows, 1)]
        return maintlib.demonstrate(tmp_path, write("\n".join([header, *lines]) + "\n"), **options)

    return judge


def lognormal(count, median, sigma=0.6):
    """Times whose logarithms have exactly this mean and standard deviation."""
    return (median * np.exp(sigma * stats.zscore(stats.norm.ppf((np.arange(count) + 0.5) / count), ddof=1))).tolist()


def kinds(demonstration):
    return [(one.kind, one.task, one.counted) for one in demonstration.departures]


@pytest.mark.parametrize(("over", "decision"), [(0, "accepted"), (1, "accepted"), (2, "rejected")])
def test_a_count_allows_one_in_38_and_a_time_at_the_limit_is_within_it(judge, over, decision):
    found = judge("count", [60.1] * over + [60] + lognormal(37 - over, 10)).results()
    assert (found["schema"], found["kind"], found["decision"]) == (1, "demonstration", decision)
    assert found["tests"][0]["over"] == over and found["plan_hash"] == planned("count").hash
    assert found["requirements"] == [{"text": "M(60min)>=90%", "verdict": "met" if over < 2 else "not met"}]


@pytest.mark.parametrize(("bound", "decision"), [(89.99, "accepted"), (90.01, "rejected")])
def test_a_percentile_is_judged_by_the_reference_factor(judge, bound, decision):
    found = judge("percentile", lognormal(32, bound / np.exp(2.062917 * 0.6)))
    assert found.decision == decision and found.outcomes[0].bound == pytest.approx(bound, rel=1e-6)
    assert next(one for one in found.percentiles if one.percent == 95).modelled.upper == pytest.approx(bound, rel=1e-6)


def test_the_plans_table_of_factors_gives_the_reports_bound_by_hand(judge):
    times = lognormal(17, 30, 0.63)
    by_hand = 30 * np.exp(0.63 * np.interp(0.63, *zip(*planned("mean").mean_factors)))
    assert judge("mean", times).outcomes[0].bound == pytest.approx(by_hand, rel=2e-4)


def test_the_customary_rule_by_hand(judge):
    """Fifteen each of 40 and 70: the mean is 55 and the sd 15.2564, so the bound is 55 + 1.28155 x 2.78543."""
    found = judge("normal", [40, 70] * 15)
    assert found.outcomes[0].bound == pytest.approx(58.5697, abs=1e-4) and found.decision == "accepted"
    assert any("claims a consumer's risk of 10%" in warning for warning in found.warnings)
    assert not found.model_in_doubt


@pytest.mark.parametrize("name", ["count", "percentile", "mean"])
def test_the_whole_path_keeps_both_risks(judge, name):
    """From the plan's file and a typed sheet to the decision, on SciPy's lognormal. The benchmark runs many more."""
    plan, random, unit, runs = planned(name), np.random.default_rng(14), stats.lognorm(0.6), 120
    at_limit, at_design = {
        "count": (60 / unit.ppf(0.9), 60 / unit.ppf(0.98)),
        "percentile": (90 / unit.ppf(0.95), 60 / unit.ppf(0.95)),
        "mean": (60 / unit.mean(), 40 / unit.mean()),
    }[name]
    cases = ((at_limit, "accepted", plan.tests[0].consumer_risk), (at_design, "rejected", plan.tests[0].producer_risk))
    for scale, wrong, risk in cases:
        samples = (scale * unit.rvs((runs, plan.tasks), random)).round(2)
        errors = sum(judge(name, times.tolist()).decision == wrong for times in samples)
        assert stats.binomtest(errors, runs, risk).pvalue > 0.005


@pytest.mark.parametrize(
    ("name", "times", "decision", "certain"),
    [
        ("count", [], "incomplete", None),
        ("count", [20] * 36, "incomplete", None),
        ("count", [20] * 37, "incomplete", "accepted"),
        ("count", [20] * 36 + [70], "incomplete", None),
        ("count", [70, 70], "rejected", "rejected"),
        ("percentile", [500], "incomplete", None),
        ("percentile", lognormal(31, 10), "incomplete", None),
        ("percentile", lognormal(25, 80), "rejected", "rejected"),
        ("mean", lognormal(16, 10), "incomplete", None),
        ("mean", lognormal(14, 120), "rejected", "rejected"),
        ("normal", [200] * 10, "rejected", "rejected"),
    ],
)
def test_an_unfinished_test_is_never_accepted(judge, name, times, decision, certain):
    found = judge(name, times or ["1,,,,", "2,,,,"]).results()
    assert (found["decision"], found["certain"]) == (decision, certain)
    assert found["requirements"][0]["verdict"] == ("not met" if decision == "rejected" else "not shown")
    assert [one["kind"] for one in found["departures"]] == ["missing"] * (planned(name).tasks - len(times))


def test_a_task_that_was_given_up_fails_a_count_and_leaves_a_bound_open(judge):
    assert judge("count", ["1,,>2h,,", "2,,>60,,"] + [20] * 36).decision == "rejected"
    assert judge("count", ["1,,>30,,", "2,,<45,,"] + [20] * 36).remaining == 1
    assert judge("mean", ["1,,>2h,,"] + lognormal(16, 10)).decision == "incomplete"


def test_only_a_reasoned_exclusion_makes_room(judge):
    slow = [90, 90] + [20] * 36
    again = judge("count", [*slow, "1,,20,,", "R1,,20,,", "39,,20,,"])
    assert again.decision == "rejected"
    assert kinds(again) == [("repeated", "1", False), ("extra", "39", False), ("extra", "R1", False)]
    blanked = judge("count", ["1,,,,", *slow[1:], "R1,,20,,"])
    assert blanked.decision == "incomplete" and kinds(blanked) == [("missing", "1", False), ("extra", "R1", False)]
    excluded = ["1,,90,yes,Power cut", *slow[1:]]
    assert judge("count", excluded).decision == "incomplete"
    for row, kind in (("R1,,20,,", ("substituted", "R1", True)), ("1,,20,,", ("repeated", "1", True))):
        found = judge("count", [*excluded, row])
        assert found.decision == "accepted" and kinds(found) == [("excluded", "1", False), kind]
        assert "turns on results that were set aside" in found.warnings[0]
    assert not judge("count", ["1,,90,yes,Power cut", *[20] * 37, "R1,,20,,"]).turns_on_rows_set_aside


def test_substitutes_are_named_and_a_reserve_goes_to_its_own_item(judge):
    agreement = planned("radar").agreement
    fan, amplifier = (
        next(task for task in agreement.task_list[1:] if task.item == item) for item in ("Fan tray", "Amplifier")
    )
    spare = next(task for task in agreement.reserves if task.item == "Fan tray")
    rows = {task.name: f"{task.name},{task.item.upper()},30,," for task in (*agreement.task_list, spare)}
    rows |= {task.name: f"{task.name},{task.item},,x,No spare" for task in (fan, amplifier)} | {"1": "1,Cable,30,,"}
    found = judge("radar", list(rows.values())[::-1])
    substitutes = {one.task: one.instead_of for one in found.departures if one.kind == "substituted"}
    assert substitutes == {"1": agreement.task_list[0].item, spare.name: f"task {fan.name}"}
    assert [slot.planned for slot in found.slots if slot.awaits_reserve] == [amplifier]


def test_a_sheet_that_numbers_no_tasks_is_matched_by_item_or_order(judge):
    found = judge("count", [str(time) for time in lognormal(39, 10)], "minutes")
    assert found.decision == "accepted" and kinds(found) == [("extra", "R1", False)]
    assert any("no plan code" in warning for warning in found.warnings)
    items = sorted(task.item for task in planned("radar").agreement.task_list)
    assert not judge("radar", [f"{item},0.5" for item in items], "item,repair time (h)").departures
    assert judge("radar", ["Fan tray,0.5"] * 20, "item,repair time (h)").decision == "incomplete"


def test_times_and_task_numbers_in_the_forms_that_people_type(judge):
    rows = ["T01;1h 20min", "2.0;45,5", "task 3;1:30:00", "4;0,5 h", "5;90 s", "6;n/a"]
    assert judge("count", rows, "Task no.;Time (min)").times == pytest.approx([80, 45.5, 90, 30, 1.5])
    with pytest.raises(InputError, match="--clock-form m:ss"):
        judge("count", ["1,,45:30,,"])
    assert judge("count", ["1,,45:30,,"], clock_form="m:ss").times == pytest.approx([45.5])


def test_isolation_is_counted_from_answers(judge):
    def decision(*answers):
        return judge("isolation", [f"{n},{one}" for n, one in enumerate(answers, 1)], "Task,Isolated?").decision

    assert decision("no", *["Yes"] * 37) == "accepted"
    assert decision("N", "FALSE", *["y"] * 36) == "rejected"
    assert decision("", *["yes"] * 37) == "incomplete"
    with pytest.raises(InputError, match="Row 3 has 'partly'"):
        decision("yes", "partly")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2,,90,yes,", "Row 3 is excluded with no reason"),
        ("2,,90,yes,n/a", "Row 3 is excluded with no reason"),
        ("2,,90,maybe,Late", "Row 3 has 'maybe'"),
        ("2,,0,,", "Row 3 has '0' as its time"),
        ("2,,-5,,", "Row 3 has '-5' as its time"),
        ("2,,gave up,,", "Row 3 has 'gave up' as its time"),
    ],
)
def test_a_row_that_cannot_be_judged_is_named(judge, row, words):
    with pytest.raises(InputError, match=words):
        judge("count", [20, row, 30, 40])


def test_a_sheet_of_another_plan_is_refused(judge):
    rows = [f"1,20,{planned('count').agreement.code}", f"2,20,{planned('mean').agreement.code}"]
    with pytest.raises(InputError, match="belongs to another plan: row 3"):
        judge("count", rows, "Task,Time (min),Plan code")


def test_a_doubtful_model_leaves_the_decision_standing(judge):
    found = judge("percentile", lognormal(16, 5, 0.1) + lognormal(16, 30, 0.1))
    assert found.decision == "accepted" and "rejects the lognormal model" in found.warnings[0]
    assert not judge("count", lognormal(19, 5, 0.1) + lognormal(19, 30, 0.1)).model_in_doubt


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (lognormal(17, 0.6), "Check the unit"),
        ([30] * 17, "Every task took the same time"),
        ([30] * 13 + [60] * 3 + [90], "rounded to 30 min"),
    ],
)
def test_times_that_are_unlikely_to_be_right_draw_a_caution(judge, times, words):
    assert any(words in warning for warning in judge("mean", times).warnings)


def test_the_plan_and_its_terms_cannot_be_overridden(judge, tmp_path):
    with pytest.raises(InputError, match="would replace the plan"):
        judge("count", [20], out=tmp_path)
    with pytest.raises(InputError, match="the agreed plan settles this"):
        judge("count", [20], require="mttr<=1h")
    with pytest.raises(InputError, match="Name the plan's folder first"):
        maintlib.demonstrate("sheet.xlsx", tmp_path)

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support import EXAMPLES

import maintlib
from maintlib.analysis.plan import analysis_of
from maintlib.analysis.plan.agreement import plan_hash, read_agreement
from maintlib.choices import choices_in
from maintlib.deliver.project import load_project
from maintlib.errors import InputError

RADAR = EXAMPLES / "radar_corrective.csv"


def test_the_reference_plans():
    """The values were worked out with SciPy, and the range for the mean by simulation."""
    count = maintlib.plan("M(1h)>=90%", "98%", producer_risk=0.2).results()
    assert (count["schema"], count["kind"], count["tasks"], count["selection"]) == (1, "plan", 38, [])
    assert count["tests"][0]["most_over"] == 1 and count["requirements"] == []
    assert [count["tests"][0][f"{side}_risk"] for side in ("producer", "consumer")] == pytest.approx(
        [0.1760, 0.0953], abs=5e-5
    )
    (short,) = maintlib.plan("mmax95<=90min", "60min", sigma=0.6, producer_risk="20%").results()["tests"]
    assert (short["tasks"], round(short["k"], 6), round(short["producer_risk"], 4)) == (32, 2.062917, 0.1914)
    (long,) = maintlib.plan("mmax95<=2h", "90min", sigma=1).results()["tests"]
    assert (long["tasks"], round(long["k"], 6)) == (208, 1.790242)
    assert 15 <= maintlib.plan("mttr<=60min", "40min", sigma=0.6, producer_risk=0.2).tasks <= 18


def counts_serve(sizes, required, design, consumer, producer):
    allowed = stats.binom.ppf(1 - producer, sizes, 1 - design)
    return stats.binom.cdf(allowed, sizes, 1 - required) <= consumer


@given(st.integers(50, 97), st.floats(0.45, 1), *[st.sampled_from([0.05, 0.1, 0.2])] * 2)
def test_a_count_has_the_fewest_tasks_that_scipy_finds(required, gain, consumer, producer):
    design = round(required + gain * (100 - required), 2)
    plan = maintlib.plan(f"isolated>={required}%", f"{design}%", consumer_risk=consumer, producer_risk=producer)
    serves = counts_serve(np.arange(1, plan.tasks + 1), required / 100, design / 100, consumer, producer)
    assert serves[-1] and not serves[:-1].any()


@settings(max_examples=20)
@given(st.sampled_from(["mttr", "median", "mmax90"]), st.integers(20, 85), st.floats(0.2, 1.2))
def test_one_task_fewer_would_not_keep_the_producers_risk(measure, design, sigma):
    arguments = (f"{measure}<=100min", f"{design}min")
    plan = maintlib.plan(*arguments, sigma=sigma)
    assert plan.tests[0].producer_risk <= 0.1
    if plan.tasks > 3:
        assert maintlib.plan(*arguments, sigma=sigma, tasks=plan.tasks - 1).tests[0].producer_risk > 0.1


def test_requirements_share_the_fewest_tasks_that_serve_them_all():
    """By SciPy, they need 43 tasks and 38 alone. From 43 the count's risk is over 20%, and it stays so until 52."""
    sizes, z = np.array([42, 43]), stats.norm.ppf(0.95)
    critical = stats.nct.ppf(0.9, sizes - 1, z * sizes**0.5)
    risks = stats.nct.cdf(critical, sizes - 1, (z + np.log(90 / 64) / 0.6) * sizes**0.5)
    assert risks[0] > 0.2 > risks[1]
    assert counts_serve(np.arange(43, 53), 0.9, 0.98, 0.1, 0.2).tolist() == [False] * 9 + [True]
    found = maintlib.plan(["mmax95<=90min", "M(1h)>=90%"], ["64min", "98"], sigma=0.6, producer_risk=0.2).results()
    assert [(test["tasks"], test["tasks_alone"]) for test in found["tests"]] == [(52, 43), (52, 38)]
    assert found["joint"]["producer_risk"] == pytest.approx(sum(test["producer_risk"] for test in found["tests"]))
    assert found["joint"]["consumer_risk"] == 0.1


def test_the_customary_rule_takes_thirty_tasks_and_owns_up_to_its_risk():
    plan = maintlib.plan("mttr<=60min", "30min", sigma=1, rule="normal")
    assert plan.tasks == 30 and re.search(r"claims a consumer's risk of 10%.*true risk is 21\.\d%", plan.warnings[0])


def test_the_radar_by_largest_remainder():
    """By hand: the quotas are 15.96, 14.36, 12.77, 3.72, 2.34 and 0.85."""
    found = maintlib.plan("mttr<=90min", parts=RADAR, tasks=50).results()
    counts = {"Amplifier": 16, "Fan tray": 14, "Power supply": 13, "Exciter": 4, "Drive motor": 2, "Rotary joint": 1}
    assert found["selection"] == [{"item": item, "count": count} for item, count in counts.items()]
    assert {task["item"] for task in found["reserves"]} == set(counts)
    prediction = maintlib.predict(RADAR)
    assert found["tests"][0]["design"] == pytest.approx(60 * prediction.measures["mttr"])
    assert found["tests"][0]["sigma"] == pytest.approx(prediction.log_sd)
    assert any("no scatter within a task" in warning for warning in found["warnings"])
    assert any("is above 10%" in warning for warning in found["warnings"])


def test_the_prediction_supplies_only_what_is_not_given():
    require = ["mttr<=90min", "mmax95<=6h", "M(2h)>=70%"]
    plan = maintlib.plan(require, ["50min", "predicted", "predicted"], parts=RADAR, scatter=0.5, sigma=0.7)
    # The mixture's reference values are 3.072809 h and 0.861470.
    assert [one.design for one in plan.agreement.criteria] == pytest.approx([50, 60 * 3.072809, 0.861470], rel=1e-6)
    assert plan.sigma == 0.7


def test_the_seed_alone_decides_the_draw(write):
    header, *rows = RADAR.read_text().splitlines()
    backwards = write("\n".join([header, *rows[::-1]]))
    first, same, other = (
        maintlib.plan("mttr<=90min", parts=parts, seed=seed)
        for parts, seed in ((RADAR, None), (backwards, 1), (RADAR, 2))
    )
    assert first.results()["seed"] == 1 and first.hash == same.hash != other.hash
    assert first.agreement.task_list != other.agreement.task_list


def test_rare_items_are_pooled_and_drawn_by_lot(write):
    rare = "".join(f"Rare {number},1,30\n" for number in range(40))
    parts = write(f"item,failure rate (FPMH),repair time (min)\nCommon,60,20\n{rare}")
    plans = [maintlib.plan("M(1h)>=80%", "99%", parts=parts, tasks=20, seed=seed) for seed in (1, 2)]
    for plan in plans:
        assert [one["count"] for one in plan.results()["selection"]] == [12] + [1] * 8
    assert plans[0].results()["selection"] != plans[1].results()["selection"]


def test_a_parts_list_that_would_fool_the_lognormal_rule_is_named(write):
    """8% of repairs take 12 h, so the 95% time is far above what a lognormal through the times would give."""
    parts = write("item,failure rate (FPMH),repair time (h)\nQuick,92,0.5\nSlow,8,12\n")
    plan = maintlib.plan("mmax95<=20h", parts=parts, scatter=0.3)
    assert plan.sensitivity[0][-1].consumer_risk > 0.9 and "not lognormal" in plan.warnings[0]


@pytest.mark.parametrize(
    ("require", "design", "options", "words"),
    [
        ("mttr<=1h", "60min", {"sigma": 0.6}, "no better than the limit"),
        ("M(1h)>=90%", "85%", {}, "no better than the limit"),
        ("mttr<=45min", None, {"parts": RADAR}, "the predicted value, 59.* min, is no better"),
        ("mttr<=60min", "59min", {"sigma": 0.6}, r"would take about 9,\d00 tasks"),
        ("M(1h)>=99.99%", "100%", {}, "at least 23,025 tasks"),
        ("M(1h)>=90%", "98%", {"tasks": 21}, "at least 22 tasks"),
        ("mttr<=1h", "40min", {}, "Give sigma"),
        ("mttr<=1h", "40", {"sigma": 0.6}, "a design time such as 40min"),
        ("M(1h)>=90%", "40min", {}, "a design share"),
        (["mttr<=1h", "median<=1h"], "40min", {"parts": RADAR}, "one design value"),
        ("mttr>=1h", "2h", {}, "a longest time"),
        ("mtbf>=100h", "200h", {}, "no measure that can be demonstrated"),
        ("median<=1h", "30min", {"sigma": 0.6, "rule": "normal"}, "judges an MTTR"),
        ("isolated>=80%", None, {"parts": RADAR}, "gives no design value"),
        ([], [], {}, "needs a requirement"),
    ],
)
def test_what_cannot_be_planned_is_explained(require, design, options, words):
    with pytest.raises(InputError, match=words):
        maintlib.plan(require, design, **options)


@pytest.mark.parametrize("options", [{}, {"sigma": 0.6}])
def test_each_choice_that_is_offered_leads_on(options):
    design = "59min" if options else "40min"
    with pytest.raises(InputError) as raised:
        maintlib.plan("mttr<=1h", design, **options)
    choices = choices_in(str(raised.value))[1]
    assert choices and all(maintlib.plan("mttr<=1h", design, **options, **one.settings).tasks for one in choices)


def shipped():
    return json.loads((EXAMPLES / "radar_plan.json").read_bytes())


def nudged(value, by):
    if isinstance(value, dict):
        return {key: nudged(inner, by) for key, inner in value.items()}
    if isinstance(value, list):
        return [nudged(inner, by) for inner in value]
    return by(value) if isinstance(value, float) else value


def test_the_shipped_plan_is_what_its_example_gives():
    again = analysis_of(load_project(EXAMPLES / "radar_plan.yaml")).results()
    assert again == nudged(shipped(), lambda value: pytest.approx(value, rel=1e-6, abs=0.02 if value < 0.5 else 0))


def test_the_last_digits_change_neither_the_hash_nor_the_reading():
    other = nudged(shipped(), lambda value: value * (1 + 1e-10))
    assert plan_hash(other) == shipped()["hash"]
    assert read_agreement("plan", json.dumps(other).encode()).hash == shipped()["hash"]


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: plan.update(tasks=50),
        lambda plan: plan["tests"][0].update(text="mttr<=200min"),
        lambda plan: plan["tests"][0].update(limit=200.0),
        lambda plan: plan["tests"][0].update(producer_risk=0.01),
        lambda plan: plan["tests"][1].update(k=1.96),
        lambda plan: plan["tests"][2].update(most_over=20),
        lambda plan: plan["tests"].pop(),
        lambda plan: plan["task_list"][0].update(item="Other"),
        lambda plan: plan["selection"][0].update(count=1),
        lambda plan: plan["stated_risks"].update(consumer=0.4),
        lambda plan: plan["words"].update(clock="Only the interchange."),
        lambda plan: plan.pop("reserves"),
        lambda plan: plan.pop("hash"),
        lambda plan: plan.update(tests=None),
    ],
)
def test_an_edited_plan_is_refused(edit):
    edit(plan := shipped())
    with pytest.raises(InputError, match="has been edited|is damaged"):
        read_agreement("results.json", json.dumps(plan).encode())


@pytest.mark.parametrize("content", [b"", b"[1]", b"PK\x03\x04\xff", b'{"schema": 1, "kind": "prediction"}'])
def test_another_file_is_not_taken_for_a_plan(content):
    with pytest.raises(InputError, match="is not a plan"):
        read_agreement("results.json", content)

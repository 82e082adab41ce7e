"""The radar's reference values were worked out separately from the formulas in docs/prediction.md."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import EXAMPLES, pdf_pages, run

from maintlib import InputError, predict
from maintlib.deliver.parts_template import write_template

CORRECTIVE, PREVENTIVE = EXAMPLES / "radar_corrective.csv", EXAMPLES / "radar_preventive.csv"
USAGE = {"operating_hours": 6000, "flight_percent": 80, "isolation_group": 2}
RADAR = {
    "mttr": 0.9835638, "mmh_per_repair": 1.811933, "mmh_per_action": 1.673267, "mmh_per_operating_hour": 0.003055992,
    "mmh_per_flight_hour": 0.00381999, "mpmt": 0.4684466, "mpmt_manhours": 0.7597087, "mamt": 0.5411266,
    "mamt_manhours": 0.9081713, "maintainability_index": 0.003025219, "isolation_single_percent": 61.59574,
    "isolation_group_percent": 88.82979, "mmax_weighted": 3.087778, "mmax_unweighted": 7.543211,
    "mmax_empirical": 2.5, "inherent_availability": 0.9995379,
}  # fmt: skip


def test_the_radar_from_files_and_from_the_template(tmp_path):
    write_template(tmp_path / "parts.xlsx")
    for found in (predict(CORRECTIVE, preventive=PREVENTIVE, **USAGE), predict(tmp_path / "parts.xlsx", **USAGE)):
        assert {key: found.measures[key] for key in RADAR} == approx(RADAR, rel=1e-6)
        assert not found.warnings


def test_downtime_and_availability_by_hand():
    found = predict(
        CORRECTIVE, preventive=PREVENTIVE, logistic_delay="1h", actual_hours=5700, index_hours=3000, **USAGE
    ).measures
    between = 6000 / (6000 * 470e-6 + 8760 / 720 + 4 + 1)
    assert found["mmd"] == approx(1.5411266)
    assert [found[f"{kind}_availability"] for kind in ("achieved", "operational", "observed")] == approx(
        [between / (between + 0.5411266), between / (between + 1.5411266), 0.95]
    )
    assert found["maintainability_index"] == approx(2 * 0.003025219)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("failure rate (per hour)", (0.003, 0.005, 0.004)),
        ("Failure Rate (FPMH)", (3000, 5000, 4000)),
        ("rate_FIT", (3e6, 5e6, 4e6)),
        ("failure rate (per 10^6 h)", (3000, 5000, 4000)),
        ("λ (1/h)", (0.003, 0.005, 0.004)),
        ("MTBF (h)", (1000 / 3, 200, 250)),
    ],
)
def test_three_subsystems_in_any_unit(write, header, values):
    rows = "".join(f"{name},{value},{time}\n" for name, value, time in zip("ABC", values, (60, 240, 180)))
    path = write(f"item,{header},repair time (min)\n{rows}")
    found = predict(path, model="exponential", administrative_delay="12min", logistic_delay="20min")
    keys = ("mttr", "mmd", "mtbf", "inherent_availability", "operational_availability")
    # The teaching exercise, by hand.
    assert [found.measures[key] for key in keys] == approx([2.916667, 3.45, 83.3333, 0.966184, 0.960246], rel=1e-6)
    assert found.model.cdf(5) == approx(0.819908, abs=1e-6)
    assert "crew" in found.omitted["mmh_per_repair"] and "mpmt" not in found.measures


@given(st.integers(0, 8), st.floats(0.05, 0.95), st.sampled_from(["entered", "together", "sequential"]), st.randoms())
def test_splitting_or_moving_a_row_changes_nothing(tmp_path_factory, row, part, ambiguity, random):
    frame = pd.read_csv(CORRECTIVE)
    frame.loc[9] = frame.loc[row]
    frame.loc[[row, 9], "share"] *= [part, 1 - part]
    path = tmp_path_factory.mktemp("split") / "parts.csv"
    frame.loc[random.sample(range(10), 10)].to_csv(path, index=False)
    assert predict(path, ambiguity=ambiguity).measures == approx(predict(CORRECTIVE, ambiguity=ambiguity).measures)


def test_with_no_false_alarms_an_action_is_a_repair(tmp_path):
    pd.read_csv(CORRECTIVE).iloc[:, :-3].to_csv(tmp_path / "parts.csv", index=False)
    found = predict(tmp_path / "parts.csv").measures
    assert found["mmh_per_action"] == approx(found["mmh_per_repair"]) == approx(1.811933)


@pytest.mark.parametrize(
    ("ambiguity", "times"), [("entered", [3, 6, 9]), ("together", [5, 7, 9]), ("sequential", [9, 6, 9])]
)
def test_ambiguity_groups_by_hand(write, ambiguity, times):
    path = write("item,rate (FPMH),output,interchange (h),checkout (h)\nA,1,x,1,2\nB,3,x,2,4\nC,2,y,4,5\n")
    assert predict(path, ambiguity=ambiguity).system.time.tolist() == times


@pytest.mark.parametrize(
    "text",
    [
        "item,assembly,rate (FPMH),time (h),level\nA,Top > Left > Deep,1,4,depot\nB,Top/Left,1,2,site\nC,Top > "
        "Right,2,1,site\n",
        "item,assembly,parent,rate (FPMH),time "
        "(h),level\nA,Deep,Left,1,4,depot\nB,Left,Top,1,2,site\nC,Right,Top,2,1,site\n",
        "item,parent,rate (FPMH),time "
        "(h),level\nTop,,,,\nLeft,Top,,,\nRight,Top,,,\nDeep,Left,,,\nA,Deep,1,4,depot\nB,Left,1,2,site\nC,Right,2,1,site\n",
    ],
)
def test_roll_up_ranking_and_allocation_by_hand(write, text):
    found = predict(write(text), goal="1h")
    assert [(part.name, part.mttr) for part in found.assemblies] == [
        ("Top", approx(2)),
        ("Left", approx(3)),
        ("Deep", approx(4)),
        ("Right", approx(1)),
    ]
    assert [(part.name, part.share) for part in found.levels] == [("depot", approx(0.5)), ("site", approx(0.5))]
    assert (found.items[0].name, found.items[0].improved_mttr) == ("A", approx(1.5))
    assert [time for one in found.allocation for time in (one.proportional, one.by_rate)] == approx([1.5, 1, 0.5, 1])


def test_every_fault_is_reported_at_once(write):
    text = (
        "item,assembly,parent,failure rate,share,repair time "
        "(h)\nA,X,Y,1,0.5,1\nA,X,Y,1,0.3,1\nB,Y,X,1,1,-2\nC,Z,,x,1,1\n"
    )
    with pytest.raises(InputError) as error:
        predict(write(text, "parts.csv"))
    for words in (
        "'failure rate' has no unit",
        "rows 2–3, column 'share'",
        "sum to 0.8",
        "row 4, column 'repair time (h)'",
        "cycle",
        "row 5",
    ):
        assert words in str(error.value)
    with pytest.raises(InputError, match="rows 2–3.*two failure rates"):
        predict(write("item,rate (FIT),share,time (h)\nA,1,0.5,1\nA,2,0.5,1\n"))


def test_preventive_intervals_by_hand(write):
    tasks = write("task,interval,time,basis\nA,6 months,1 h,\nB,500 h,30 min,operating\n")
    # Two services of an hour, and twelve of half an hour.
    assert predict(CORRECTIVE, preventive=tasks, operating_hours=6000).measures["mpmt"] == approx(8 / 14)


def test_requirements_on_any_measure():
    require = ["mttr<=45min", "inherent_availability>=99.9%", "isolation_single_percent>=70%", "mmh_per_repair<=2"]
    checks = predict(CORRECTIVE, require=require).checks
    assert [check.verdict for check in checks] == ["not met", "met", "not met", "met"]
    assert checks[0].margin == approx(0.75 - 0.9835638)
    with pytest.raises(InputError, match="(?s)needs a table of preventive tasks.*Did you mean 'mttr'"):
        predict(CORRECTIVE, require=["mpmt<=1h", "mtttr<=1h"])


def test_the_other_models_keep_the_mttr():
    found = predict(CORRECTIVE, sigma=0.5)
    assert [model.mean() for model in found.models.values()] == approx([0.9835638] * 4)
    assert found.models["weibull"].sd() == approx(0.9835638 * np.expm1(0.25) ** 0.5)


def test_fifty_thousand_rows_give_a_short_report(tmp_path):
    random, size = np.random.default_rng(12), 50_000
    rates, minutes = random.lognormal(size=size).round(4) + 0.01, random.integers(5, 300, size)
    columns = {
        "item": np.char.add("P", np.arange(size).astype(str)),
        "rate (FPMH)": rates,
        "interchange (min)": minutes,
        "crew": 2,
    }
    columns |= {
        "assembly": [f"S{n % 20} > U{n % 900}" for n in range(size)],
        "output": [f"F{n // 3}" for n in range(size)],
    }
    pd.DataFrame(columns).to_csv(tmp_path / "parts.csv", index=False)
    done = run("predict", tmp_path / "parts.csv", "--goal", "2h", "--out", tmp_path / "out", "--json")
    assert f'"mttr": {np.average(minutes, weights=rates) / 60:.12g}' in done.stdout
    assert len(pdf_pages(tmp_path / "out" / "report.pdf")) < 20

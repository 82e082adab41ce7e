"""The ledger and the analysis built on it. Expected values are by hand unless a test says otherwise."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import COUNTS_B, EXAMPLE_B, TIMES_B, public_data

from maintlib import InputError, analyse, read_repair_times
from maintlib.present import repair as show

LOG = """Job,Site,Hours,State
a,N,1,done
b,N,0,done
c,N,,done
d,N,-2,done
e,S,7,done
f,N,see notes,done
g,N,3,open
h,N,90,done
i,N,2,done
i,N,2,done
j,N,<0.5,done
k,n,4,done
"""


def test_every_row_has_one_fate(write):
    data = read_repair_times(write(LOG), status="state", open="OPEN", where="site=N", exclude="9=training")
    fates = {line.fate: line.places.rows.tolist() for line in data.ledger}
    assert fates == {
        "completed": [2, 10, 11, 12, 13], "open": [8], "zero": [3], "missing": [4], "negative": [5],
        "filtered": [6], "unreadable": [7], "user": [9],
    }  # fmt: skip
    counts = analyse(data).results()["data"]
    assert counts["rows"] == counts["completed"] + counts["open"] + sum(counts["excluded"].values()) == 12
    assert [any(words in warning for warning in data.warnings) for words in ("row 7", "4 of 10 rows", "row 11")] == [
        True
    ] * 3


def test_zeros_are_counted_and_can_mean_under(write):
    path = write("Hours\n0\n0\n1\n2\n6\n")
    observed = analyse(read_repair_times(path)).observed
    assert (observed.mean, observed.mean_with_zeros) == (3, 1.8)
    assert read_repair_times(path, zeros_under="6min").upper.tolist() == [0.1, 0.1, 1, 2, 6]


def test_filters(write):
    path = write("Day,Crew,Hours\n2024-01-01,A,1\n2024-02-01,B,2\n2024-03-01 10:00,C,3\n2024-04-01,A,4\n")
    for where, expected in (
        (["crew=A", "crew=B"], [1, 2, 4]),
        (["day<=2024-03-01", "crew!=B"], [1, 3]),
        (["hours>2"], [3, 4]),
    ):
        assert read_repair_times(path, time="hours", where=where).lower.tolist() == expected
    for options, words in (
        ({"where": "crew=D"}, "It holds 'A'"),
        ({"exclude": "3"}, "reason"),
        ({"exclude": "1=x"}, "no record"),
    ):
        with pytest.raises(InputError, match=words):
            read_repair_times(path, time="hours", **options)


def test_a_rejected_default_gives_way_to_the_data_but_a_chosen_model_stays():
    data = read_repair_times(public_data("verizon.csv"), unit="h")
    # The figures are those listed with the data set.
    for options, basis, mean, long in (
        ({}, "distribution-free", 9.9, 30.4),
        ({"dist": "lognormal"}, "model", 13.8, 53.5),
    ):
        found = analyse(data, **options).results()
        assert (found["basis"], found["fit"]["rejected"]) == (basis, True)
        assert (found["mttr"]["value"], found["percentiles"][4]["value"]) == approx((mean, long), abs=0.05)
        assert "rejects" in found["warnings"][0]


def test_a_long_repair_is_listed_and_kept(write):
    analysis = analyse(read_repair_times(write("Hours\n1\n2\n3\n2\n500\n1\n3\n2\n")), dist="exponential")
    (long,) = analysis.long_repairs.listed
    assert (long.row, long.time, long.mttr_without, analysis.mttr.value) == ("6", 500, approx(2), approx(514 / 8))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Active repair (h),Logistic delay (min),Admin delay (h)\n1,60,0\n2,0,1\n3,120,2\n", {}),
        (
            "a,b,c,d\n08:00,08:00,09:00,10:00\n08:00,09:00,09:00,11:00\n20:00,22:00,00:00,03:00\n",
            {"administrative": "a..b", "logistic": "b..c", "active": "c..d"},
        ),
    ],
)
def test_phases(write, text, options):
    analysis = analyse(read_repair_times(write(text), **options), dist="exponential", event_rate="10/year")
    assert analysis.phases.means == approx({"active": 2, "logistic": 1, "administrative": 1})
    assert (analysis.phases.repair.mean.value, analysis.phases.restore.mean.value) == approx((2, 4))
    assert (analysis.bottom_line.expected.hours_lost, analysis.bottom_line.expected.manhours) == approx((40, 20))


def test_the_bottom_line_uses_the_mean():
    data, mttr = read_repair_times(EXAMPLE_B), 3.595468  # the handbook's mean
    average = TIMES_B @ COUNTS_B / 46
    line = analyse(data, period="730d", downtime_cost=100, labour_cost=10, crew=2, goal="3h").bottom_line
    assert (line.expected.repairs, line.expected.total_cost, line.goal_worth) == approx(
        (23, 23 * average * 120, 23 * (average - 3) * 120), rel=1e-5
    )
    assert analyse(data, mtbf="100h").bottom_line.expected.availability == approx(100 / (100 + mttr))


def awkward_logs():
    random = np.random.default_rng(11)
    yield {"Hours": [1, 2, 4]}, {}
    yield {"Hours": [1, 1, 1, 1, 2]}, {"require": "M(1h)>=50%"}
    yield {"Hours": [5, 5, 5]}, {"dist": "exponential"}
    yield {"Hours": ["2", "3", "5", "6", "7"] + [">8"] * 150}, {"require": ["mmax95<=9h"], "dist": "best"}
    yield {"Hours": ["2", "3", ">8", ">9"]}, {"dist": "gamma"}
    yield {"Hours": ["<1"] * 6 + ["1-2"] * 14 + ["2-4"] * 17 + ["4-8"] * 9 + [">8"] * 4}, {"require": "mttr<=3h"}
    yield {"Hours": ["<1"] * 5 + ["1-2"] * 3 + [">2"] * 4}, {"dist": "weibull"}
    yield {"Hours": [59.1, 59.6, 59.8, 60, 60.1, 60.4, 60.5, 61.2]}, {"dist": "gamma", "method": "rrx"}
    yield {"Hours": random.lognormal(-8, 4, 300)}, {"dist": "loglogistic", "period": "1year"}
    yield {"Hours": random.lognormal(0, 1.5, 30)}, {"dist": "gumbel-lower", "confidence": 0.999, "at": [1e6]}
    yield {"Hours": 5 + random.weibull(2, 60)}, {"dist": "weibull3", "require": "median<=1h", "percentile": 99.99}
    yield (
        {"Hours": [*random.lognormal(random.choice([0, 4], 90), 0.2), *[">300"] * 20]},
        {"require": ["mttr<=90h", "mmax95<=1d"]},
    )
    yield (
        {"Hours": random.lognormal(size=900), "Unit": [f"{'long name ' * 9}{n}" for n in random.zipf(1.1, 900) % 300]},
        {},
    )
    yield {"Hours": ["1", "2", "3", ">4", "5"], "Unit": list("abcde")}, {}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("columns", "options"), list(awkward_logs()))
def test_awkward_data_give_a_whole_report_with_no_stray_numbers(columns, options):
    data = read_repair_times(pd.DataFrame(columns), time="Hours", by="Unit" if "Unit" in columns else None)
    analysis = analyse(data, **options)
    shown = [getattr(show, name)(analysis) for name in ["cover", *show.__all__] if name != "markdown"]
    words = " ".join(block.plain for part in shown for block in (part if isinstance(part, list) else [part])).split()
    assert not [word for word in words if word.strip(".,%()") in ("nan", "inf") or "e+" in word]
    assert json.loads(json.dumps(analysis.results(), allow_nan=False))["data"]["rows"] == len(columns["Hours"])

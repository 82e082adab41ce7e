"""Percentiles, M(t) and their verdicts, with and without scatter."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from support import EXAMPLES

from maintlib import InputError, predict
from maintlib.analysis.prediction.corrections import CORRECTIONS

RADAR = EXAMPLES / "radar_corrective.csv"
RARE_LONG = Path(__file__).parent / "cases" / "rare-long-repair.csv"
MODELS = [None, "lognormal", "exponential", "normal", "weibull"]


def verdicts(prediction):
    return [check.verdict for check in prediction.checks]


def corrections(prediction):
    return [one.touches for one in CORRECTIONS if one.applies(prediction)]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("spread", [{}, {"sigma": 0.2}, {"scatter": 0.4}])
def test_eight_percent_of_long_repairs_fail_a_limit_on_the_95_percent_time(model, spread):
    found = predict(RARE_LONG, model=model, require=["mmax95<=3.5h", "M(3.5h)>=95%", "mmax<=3.5h"], **spread)
    assert verdicts(found) == ["not met"] * 3


def test_the_list_overrules_the_lognormal_and_the_report_says_so():
    found = predict(RARE_LONG, require=["mmax95<=3.5h", "M(3.5h)>=95%"])
    assert [check.value for check in found.checks] == approx([12, 0.92])
    assert found.measures["mmax_weighted"] < 3.5
    assert "the listed times do not" in found.warnings[0] and "8.0% of repairs" in found.warnings[-1]
    assert corrections(found) == [("requirements[].verdict", "requirements[].value", "requirements[].margin")]
    assert corrections(predict(RADAR, require=["mmax95<=4h", "mttr<=1h"])) == []


def test_a_long_row_is_not_averaged_away_within_its_item(write):
    path = write("item,rate (FPMH),share,time (h)\nA,1,0.9,1\nA,1,0.1,11\n")
    assert predict(path, require="mmax95<=8h").checks[0].value == 11


def test_only_a_named_model_outlasts_the_longest_row(write):
    path, require = write("item,rate (FPMH),time (h)\nA,1,1\nB,1,2\n"), ["mmax95<=2h", "M(120min)>=95%"]
    assert verdicts(predict(path, require=require)) == ["met"] * 2
    assert verdicts(predict(path, require=require, model="lognormal")) == ["not met"] * 2


@settings(max_examples=120)
@given(
    rows=st.lists(st.tuples(st.sampled_from([1, 5, 19, 75, 400]), st.sampled_from([6, 18, 60, 90, 720])), min_size=1),
    model=st.sampled_from(MODELS),
    sigma=st.sampled_from([None, 0.2, 1.5]),
    scatter=st.sampled_from([None, None, 0, 0.5]),
    percent=st.sampled_from([50, 80, 95, 99]),
)
def test_a_percentile_agrees_with_m_and_with_the_list(tmp_path_factory, rows, model, sigma, scatter, percent):
    rates, minutes = np.array(rows).T
    if np.ptp(minutes) == 0 and not sigma:
        model = None
    path = tmp_path_factory.getbasetemp() / "property.csv"
    path.write_text("item,rate (FPMH),time (min)\n" + "".join(f"P{i},{r},{t}\n" for i, (r, t) in enumerate(rows)))
    limits = [3, 6, 17, 18, 60, 75, 90, 200, 719, 720, 3000]
    require = [text for x in limits for text in (f"mmax{percent}<={x}min", f"M({x}min)>={percent}%")]
    found = verdicts(predict(path, model=model, sigma=sigma, scatter=scatter, require=require))
    assert found[::2] == found[1::2]
    for limit, verdict in zip(limits, found[::2]) if not scatter else ():
        if 100 * rates[minutes <= limit].sum() < percent * rates.sum():
            assert verdict == "not met"
        elif limit >= minutes.max() and not (model or sigma):
            assert verdict == "met"


@pytest.mark.parametrize(("scatter", "mmax", "within_2h"), [(0.5, 3.072809, 0.861470), (0.3, 2.669047, 0.867737)])
def test_the_radar_with_scatter(scatter, mmax, within_2h):
    """The reference values were worked out separately, with SciPy."""
    found = predict(RADAR, scatter=scatter, at="2h", require=["mmax95<=3h", "M(2h)>=86.5%"]).results()
    assert (found["measures"]["mmax_mixture"], found["at"][0]["probability"]) == approx((mmax, within_2h), abs=1e-6)
    assert [one["value"] for one in found["requirements"]] == approx([mmax, within_2h], abs=1e-6)
    assert (found["measures"]["mttr"], found["measures"]["mmax_weighted"]) == approx((0.9835638, 3.087778))


def test_a_column_of_scatter_against_scipy(write):
    path = write("item,rate (FPMH),time (h),scatter\nA,3,1,0.3\nB,1,4,\n")
    first, second = stats.lognorm(0.3, scale=np.exp(-0.045)), stats.lognorm(0.8, scale=4 * np.exp(-0.32))
    found = predict(path, scatter=0.8)
    time = found.measures["mmax_mixture"]
    assert 0.75 * first.cdf(time) + 0.25 * second.cdf(time) == approx(0.95, abs=1e-10)
    logs = np.log(np.append(first.rvs(150_000, random_state=1), second.rvs(50_000, random_state=2)))
    assert found.log_sd == approx(logs.std(), rel=0.01)
    blank = predict(path)
    assert blank.measures["mmax_mixture"] == 4 and "scatter is blank in row 3" in blank.warnings[0]
    assert corrections(blank) == [("at",)]


@pytest.mark.parametrize(("header", "value"), [("scatter (min)", 2), ("scatter", 30)])
def test_a_scatter_in_minutes_or_percent_is_refused(tmp_path, header, value):
    pd.read_csv(RADAR).assign(**{header: value}).to_csv(tmp_path / "parts.csv", index=False)
    with pytest.raises(InputError, match="standard deviation of ln t"):
        predict(tmp_path / "parts.csv")

"""What the summary claims. The files in verdicts/ are made up; expected values are by hand unless a test says."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special
from support import EXAMPLE_B, ROOT, public_data

from maintlib import analyse, fit, read_repair_times
from maintlib.analysis.repair.corrections import CORRECTIONS
from maintlib.present import repair as show

CASES = Path(__file__).parent / "verdicts"
RANK = {"not met": 0, "not shown": 1, "met": 2}


def case(name, **options):
    return analyse(read_repair_times(CASES / f"{name}.csv"), **options)


def of_times(times, **options):
    return analyse(read_repair_times(pd.DataFrame({"Hours": times})), **options)


def words(*shown):
    return " ".join(block.plain for part in shown for block in part).replace("\u00a0", " ")


def test_whole_hours_are_fitted_as_ranges():
    # The times are lognormal(0, 1), whose 95% and 99% times are 5.18 and 10.2.
    found = case("whole-hours", require=["mmax95<=4.5h", "mmax99<=7h"])
    assert found.fit.parameters["sigma"] == approx(1, abs=0.03)
    assert (found.percentiles[95].value, found.percentiles[99].value) == approx((5.18, 10.2), rel=0.04)
    assert "met" not in [one.verdict for one in found.verdicts]
    assert found.results()["rounding"]["step"] == 1 and "1 h" in words(show.ledger(found))
    at_face = case("whole-hours", method="mle")
    assert at_face.fit.parameters["sigma"] == approx(0.6, abs=0.01) and "face value" in words(show.ledger(at_face))


def test_one_long_repair_counts_in_the_mean_and_in_the_year():
    found = case("one-long", require="mttr<=2.2h", period="365d")
    assert found.verdicts[0].verdict != "met" and found.mttr.value == approx(4.12, abs=0.005)
    assert found.bottom_line.expected.hours_lost == approx(pd.read_csv(CASES / "one-long.csv").sum().item())
    assert any("percentile is the better requirement" in warning for warning in found.warnings)


def test_a_named_model_says_where_the_data_alone_would_differ():
    found = case("one-long", require="mttr<=2.2h", dist="lognormal")
    assert (found.verdicts[0].verdict, found.verdicts[0].data_alone) == ("met", "not shown")
    assert "on the data alone, the requirement is not shown" in words(show.summary(found, chart=False))


@pytest.mark.parametrize("dist", [None, "lognormal"])
@pytest.mark.parametrize("name", ["five-open", "six-open"])
def test_overdue_jobs_do_not_meet_a_requirement(name, dist):
    assert case(name, require="mttr<=10h", dist=dist).verdicts[0].verdict == "not shown"


def test_no_number_of_repairs_settles_a_limit_inside_a_range():
    (verdict,) = case("ranges", require="M(6h)>=80%").verdicts
    assert (verdict.verdict, verdict.more_repairs, verdict.obstacle) == ("not shown", None, "coarse")


@pytest.mark.parametrize("dist", [None, "lognormal"])
def test_a_verdict_that_turns_on_the_zeros_says_so(dist):
    (verdict,) = case("zeros", require="mttr<=2h", dist=dist).verdicts
    assert (verdict.verdict, verdict.more_repairs) == ("not shown", None) and "booked at zero" in verdict.caveats[0]
    assert case("zeros", require="mttr<=1h", dist=dist).verdicts[0].verdict == "not met"


def test_a_verdict_that_turns_on_excluded_or_untimed_rows_says_so(write):
    times = "\n".join(f"{job},{1 + job / 40}" for job in range(60))
    data = read_repair_times(write(f"Job,Hours\nx,400\n{times}\n"), time="Hours", exclude="2=rebuild")
    (verdict,) = analyse(data, require="mttr<=3h").verdicts
    assert verdict.verdict == "met" and "author excluded" in verdict.caveats[0]
    data = read_repair_times(write(f"Job,Hours\n{times}\n" + "x,n/a\n" * 30), time="Hours")
    (verdict,) = analyse(data, require="median<=2h").verdicts
    assert verdict.verdict == "met" and "usable time" in verdict.caveats[0]


def test_the_cincinnati_log_meets_neither_requirement():
    data = read_repair_times(public_data("cincinnati_work_orders_cut.csv"), time="labor_hours")
    found = analyse(data, require=["mttr<=2.9h", "mmax95<=8h"])
    assert "met" not in [one.verdict for one in found.verdicts]
    # As listed with the data set.
    assert (found.mttr.value, found.percentiles[95].value) == approx((3.047585, 9))


def test_a_model_that_fits_keeps_its_estimates_and_only_a_named_one_its_bounds():
    data = read_repair_times(EXAMPLE_B)
    default, named = analyse(data).results(), analyse(data, dist="lognormal").results()
    # The handbook's mean and 95% time.
    assert (default["mttr"]["value"], default["percentiles"][4]["value"]) == approx((3.595, 12.08), abs=0.005)
    assert named["mttr"] == default["model"]["mttr"] and named["mttr"]["upper"] == approx(fit(data).mttr().upper)
    assert default["mttr"]["upper"] == default["distribution_free"]["mttr"]["upper"] > named["mttr"]["upper"]


def test_a_model_that_passes_its_test_but_contradicts_the_data_is_set_aside():
    times = [0.01, 0.02, 0.1, 1, 5, 12, 30, 40, 60, 100]
    found = of_times(times)
    assert not found.fit.rejected and found.fit.mean > 10 * np.mean(times)
    assert found.mttr.value == approx(np.mean(times)) and "would put the mean at" in words(show.summary(found, False))


def test_bursts_widen_the_bounds_and_a_drift_is_a_caution():
    random = np.random.default_rng(3)
    day = np.repeat(np.arange(60), 8)
    hours = random.lognormal(day / 40 + random.normal(0, 0.4, 60)[day], 0.3)
    start = pd.Timestamp("2025-01-01 08:00") + pd.to_timedelta(day, "D") + pd.to_timedelta(np.arange(480) % 8, "h")
    log = pd.DataFrame({"Start": start, "End": (start + pd.to_timedelta(hours, "h")).round("s")})
    dated, undated = analyse(read_repair_times(log, start="Start", end="End", report_unit="h")), of_times(hours)
    assert dated.mttr.upper - dated.mttr.lower > 2 * (undated.mttr.upper - undated.mttr.lower)
    assert any("getting slower" in warning for warning in dated.warnings)


def made_up_logs():
    random = np.random.default_rng(12)
    yield [1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 30]
    for size in (5, 12, 60):
        times = random.lognormal(0.5, 1, size)
        yield list(times)
        yield list(np.ceil(times))
        yield [*times, *(f">{age:.2f}" for age in 0.1 + random.exponential(2, size // 2))]
    yield ["<1"] * 6 + ["1-2"] * 14 + ["2-4"] * 17 + ["4-8"] * 9 + ["8-24"] * 4


@pytest.mark.parametrize("dist", [None, "lognormal"])
@pytest.mark.parametrize("times", list(made_up_logs()))
def test_estimates_lie_within_bounds_and_a_percentile_agrees_with_m(times, dist):
    pairs = [(percent, limit) for percent in (50, 95, 99) for limit in (0.5, 1, 2, 4, 8, 28, 30, 100, 1000)]
    require = [text for p, x in pairs for text in (f"mmax{p}<={x}h", f"M({x}h)>={p}%")]
    found = of_times(list(map(str, times)), dist=dist, require=require)
    assert [one.verdict for one in found.verdicts[::2]] == [one.verdict for one in found.verdicts[1::2]]
    estimates = [found.mttr, *found.percentiles.values(), *found.observed_percentiles.values()]
    for one in estimates + [at.headline for at in found.at_times]:
        known = [x for x in (one.lower, one.value, one.upper) if x is not None]
        assert known == sorted(known)


@pytest.mark.parametrize("size", [5, 20, 100])
def test_a_further_job_open_beyond_all_others_never_improves_a_verdict(size):
    times = np.random.default_rng(size).lognormal(0, 0.8, size).round(3)
    require = [f"{name}<={limit:.3f}h" for name in ("mttr", "median", "mmax95") for limit in np.geomspace(0.5, 40, 12)]
    ranks = []
    for extra in range(7):
        log = [*map(str, times), *(f">{times.max() * (1.05 + n / 100):.3f}" for n in range(extra))]
        ranks.append([RANK[one.verdict] for one in of_times(log, require=require).verdicts])
    assert (np.diff(ranks, axis=0) <= 0).all()


@pytest.mark.parametrize("text", ["mttr<=4.2h", "mttr<=3.2h", "mmax95<=18h", "M(3h)>=60%", "median<=2.2h"])
def test_the_repairs_asked_for_would_settle_it_by_default(text):
    log = pd.read_csv(EXAMPLE_B)
    (first,) = analyse(read_repair_times(log), require=text, method="moments").verdicts
    log.iloc[:, 1] *= int(np.ceil(1.1 + 1.1 * first.more_repairs / 46))
    (then,) = analyse(read_repair_times(log), require=text, method="moments").verdicts
    assert then.verdict == ("met" if first.leans_met else "not met")


def test_a_correction_covers_only_what_may_have_changed():
    def covered(place, **options):
        analysis = analyse(read_repair_times(EXAMPLE_B), **options)
        return any(one.covers(place) and one.applies(analysis) for one in CORRECTIONS)

    assert covered("mttr.upper") and not covered("mttr.value") and not covered("model.mttr.upper")
    assert not covered("mttr.upper", dist="lognormal") and not covered("requirements[0].verdict", dist="lognormal")


def test_a_log_in_seconds_is_spoken_of_in_hours_and_stored_in_seconds():
    data = read_repair_times(pd.DataFrame({"Time": [3600, 5400, 7200, 9000, 18000]}), unit="s")
    found = analyse(data, dist="exponential", at=["7200"])
    assert (found.results()["unit"], found.results()["mttr"]["value"]) == ("s", approx(8640))
    assert "is 2.40 h" in words(show.summary(found, False)) and [one.time for one in found.spoken.at_times] == [2]


def test_the_method_names_only_what_was_used():
    plain, named = (words(show.method(of_times([1, 2, 3, 5, 8, 9], dist=dist))) for dist in (None, "lognormal"))
    assert "Bayesian bootstrap" in plain and "noncentral" in named
    assert not [term for term in ("noncentral", "Kaplan", "Rank regression", "Johnson", "Verdicts") if term in plain]


@pytest.mark.parametrize("dist", [None, "lognormal", "loglogistic"])
@pytest.mark.parametrize("times", list(made_up_logs()))
def test_the_notebooks_own_arithmetic_agrees(times, dist):
    cells = json.loads((ROOT / "notebooks" / "repair_times.ipynb").read_bytes())["cells"]
    analysis = of_times(list(map(str, times)), dist=dist, require=["mttr<=3h", "M(2h)>=20%"])
    names = {"analysis": analysis, "repairs": analysis.data, "settings": analysis.settings}
    for cell in cells:
        if cell["cell_type"] == "code" and "notebook-only" in cell["metadata"].get("tags", []):
            exec("".join(cell["source"]), names)
    assert names["check"].observed["MTTR"] == approx(analysis.empirical.mean)


def test_overlapping_jobs_of_an_asset_are_down_once_and_working_time_is_not_taken_for_rounded():
    starts = pd.Series(pd.date_range("2025-06-02 08:00", periods=8, freq="7D").repeat(2))
    ends = starts + pd.to_timedelta(np.tile([0, 1, 2, 3], 2).repeat(2), "D") + pd.Timedelta(hours=9)
    log = pd.DataFrame({"Asset": "Kiln", "Start": starts, "End": ends})
    options = {"start": "Start", "end": "End", "asset": "Asset", "report_unit": "h"}
    # Twice each: 9, 33, 57 and 81 h, of which 9, 18, 27 and 36 h are working time.
    year = analyse(read_repair_times(log, **options), period="365d").bottom_line.expected
    assert (year.hours_lost, year.availability) == approx((360, 1 - 360 / 8760))
    working = analyse(read_repair_times(log, calendar="Mon-Fri 08:00-17:00", **options), period="365d")
    assert working.rounding is None and working.bottom_line.expected.availability == approx(1 - 180 / 2349, abs=1e-3)


def test_a_customer_who_was_filtered_out_is_named_nowhere():
    log = pd.DataFrame({"Customer": ["Acme", "Other", "Rivalco"] * 6, "Hours": np.arange(1, 19) ** 1.3})
    found = analyse(read_repair_times(log, time="Hours", by="Customer", where="Customer!=Rivalco"))
    shown = [getattr(show, name)(found) for name in ("summary", "source", "ledger", "group_table", "provenance")]
    assert "Rivalco" not in json.dumps([block.content for part in shown for block in part])


def test_a_long_table_of_groups_is_cut_and_kept_whole_for_excel():
    log = pd.DataFrame({"Unit": [f"U{n % 45}" for n in range(90)], "Hours": np.arange(1, 91) ** 1.1})
    table = show.group_table(analyse(read_repair_times(log, time="Hours", by="Unit")))[-1].item
    assert [row[0].text for row in table.rows[-2:]] == ["15 other groups", "All groups"] and len(table.all_rows) == 46


def test_a_rejected_default_gives_way_to_the_data_with_a_mixture_beside_them():
    random = np.random.default_rng(5)
    times = random.lognormal(3 * (np.arange(200) < 40), 0.4)
    found = of_times(times)
    assert found.mttr.value == approx(times.mean())
    assert [one["share"] for one in found.results()["mixture"]["components"]] == approx([0.8, 0.2], abs=0.01)
    summary = words(show.summary(found, chart=False))
    assert "long waits" in summary and summary.count("lognormal") == 1
    assert of_times(times, dist="lognormal-mix").mttr.value == approx(found.mixture.mean)


def test_zeros_that_rounding_explains_count_in_the_estimate_and_in_its_bounds():
    # The quantiles of a lognormal(0, 1), whose mean is exp(1/2), each booked to the nearest hour.
    times = np.rint(np.exp(special.ndtri((np.arange(500) + 0.5) / 500)))
    found = of_times(times, period="365d")
    assert found.zeros_counted == (times == 0).sum() and found.mttr.value == approx(np.exp(0.5), rel=0.02)
    assert found.mttr.lower < found.mttr.value < found.mttr.upper < times[times > 0].mean()
    assert (found.bottom_line.expected.repairs, found.bottom_line.expected.hours_lost) == approx((500, times.sum()))
    assert not any("could not be used" in warning for warning in found.warnings)

"""What a review calls real. All logs here are made up, with known truths, unless they are named."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats
from support import EXAMPLES, public_data

import maintlib
from maintlib.analysis.review import Review
from maintlib.stats.actors import burstiness, duration_p, frequency_p
from maintlib.stats.variation import variation_of


def made_up(days, hours=2.0, assets=0, **options):
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D").round("min")
    log = pd.DataFrame({"Asset": assets, "Start": start, "End": (start + pd.to_timedelta(hours, "h")).round("min")})
    return maintlib.review(log, asset="Asset", start="Start", end="End", **options)


def test_the_example_shows_what_was_planted():
    """See benchmarks/made_up_fleet.py."""
    options = yaml.safe_load((EXAMPLES / "fleet.yaml").read_bytes())
    found = maintlib.review(EXAMPLES / options.pop("data"), **options).results()
    assert [found["trend"][key]["direction"] for key in ("stoppages", "repair_time")] == ["rising", "none"]
    assert [one["name"] for one in found["assets"] if one["bad_actor"]] == ["Truck 07"]
    assert [one["from"] for one in found["periods"] if one["high"] or one["low"]] == ["2024-10-01"]
    assert found["warnings"] == []


def test_a_month_is_set_against_the_log_before_it():
    rng = np.random.default_rng(1)
    days = np.append(366 * rng.random(700), 335 + 31 * rng.random(90))
    lengths, assets = rng.lognormal(0.5, 0.6, 790), rng.integers(0, 20, 790)
    december = made_up(days, lengths, assets, from_="2024-12-01", to="2024-12-31", every="month")
    assert (december.change.before.name, december.change.after.name) == ("Nov 2024", "Dec 2024")
    assert december.change.real == {
        "availability": True,
        "mttr": False,
        "mtbf": True,
        "stoppages": True,
        "downtime": True,
    }
    assert december.standouts[0].high == ("stoppages", "downtime")
    november = made_up(days, lengths, assets, from_="2024-11-01", to="2024-11-30")
    assert not any(november.change.real.values()) and not november.standouts


def test_slower_repairs_are_found():
    rng = np.random.default_rng(2)
    days = 366 * rng.random(500)
    trends = made_up(days, rng.lognormal(0.5, 0.7, 500) * (1 + days / 366), rng.integers(0, 20, 500)).trends
    assert (trends.stoppages.direction, trends.repair_time.direction) == ("none", "rising")


def test_time_that_the_log_does_not_cover_is_no_improvement():
    rng = np.random.default_rng(3)
    review = made_up(182 * rng.random(600), assets=rng.integers(0, 20, 600), to="2024-12-31")
    assert [period.is_part for period in review.periods] == [False] * 6 + [True] * 6
    assert review.trends.stoppages.direction == "none" and not review.standouts
    assert "few jobs or none for 1 Jul – 31 Dec 2024" in review.warnings[0]


def test_stray_jobs_do_not_stretch_the_period():
    options = {"start": "DatInicioInterrupcao", "end": "DatFimInterrupcao"}
    review = maintlib.review(public_data("aneel_interruptions_cut.csv"), **options)
    assert review.window.whole.dates == "16–31 Jan 2024"
    assert "rows 2, 2071–2073" in review.warnings[0]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mta_elevator_outages.csv", {"asset": "elevator"}),
        ("aneel_interruptions_cut.csv", {"start": "DatInicioInterrupcao", "end": "DatFimInterrupcao"}),
        ("wind_turbine_events.csv", {"start": "time_on", "end": "time_off", "where": "stop_cat~fault", "assets": 1}),
    ],
)
def test_shuffled_days_seldom_show_a_trend(name, options):
    review, rng, alarms = maintlib.review(public_data(name), **options), np.random.default_rng(4), []
    jobs = review.as_read
    days = np.arange(jobs.day.min(), jobs.day.max() + 1)
    for _ in range(150):
        day = rng.permutation(days)[days.searchsorted(jobs.day)]
        shift = 86_400 * (day - jobs.day)
        trends = Review(replace(jobs, day=day, start=jobs.start + shift, end=jobs.end + shift), review.settings).trends
        alarms.append([trends.stoppages.direction != "none", trends.repair_time.direction != "none"])
    assert np.mean(alarms, axis=0).max() <= 0.1


def test_counts_without_bursts_are_binomial():
    counts = np.array([19, 8, 7, 4, 2])
    assert frequency_p(counts, 5, 1.0)[0] == pytest.approx(5 * stats.binom.sf(18, 40, 0.2))


def test_one_repair_a_day_is_the_rank_sum_test():
    times = np.random.default_rng(5).lognormal(np.repeat([1, 0], [8, 30]))
    expected = stats.ranksums(times[:8], times[8:], alternative="greater").pvalue
    assert duration_p(np.repeat([0, 1], [8, 30]), np.arange(38), stats.rankdata(times), 2)[0] == pytest.approx(
        2 * expected
    )


@pytest.mark.parametrize("burst", [1, 3])
def test_chance_among_hundreds_makes_no_bad_actor(burst):
    rng, alarms = np.random.default_rng(burst), []
    for _ in range(200):
        sizes = rng.geometric(1 / burst, 1200 // burst)
        assets, weeks = (np.repeat(rng.integers(0, most, len(sizes)), sizes) for most in (300, 6))
        alarms.append(frequency_p(np.bincount(assets), 300, burstiness(assets, weeks)).min() < 0.025)
    assert np.mean(alarms) <= 0.05
    # A geometric burst with mean m has a dispersion of 2 m - 1.
    assert burstiness(assets, weeks) == pytest.approx(2 * burst - 1, rel=0.2)


def test_limits_of_steady_counts_are_poissons():
    """With 100 a period, the square root has a standard deviation of 1/2, so the limits are (10 ± 1.5)²."""
    variation = variation_of(np.ones(1000), np.ones(1000), np.arange(1000) // 100, power=1 / 2, floor=1 / 4)
    assert 100 * np.array(variation.limits(100, level=1)) == pytest.approx([72.25, 100, 132.25], rel=2e-3)


def test_a_hole_in_a_busy_log_is_not_taken_for_a_perfect_month():
    days = 182 * np.random.default_rng(6).random(600)
    days = days[(days < 60) | (days >= 91)]
    warnings = made_up(days, from_="2024-03-01", to="2024-03-31").warnings
    assert any("no job at all for 1–31 Mar 2024" in warning for warning in warnings)


def test_a_busy_log_that_stops_in_the_morning_has_a_part_week():
    rng = np.random.default_rng(7)
    review = made_up(34.3 * rng.random(20_000), 0.1, rng.integers(0, 500, 20_000))
    assert [period.is_part for period in review.periods] == [False] * 4 + [True]
    assert not review.standouts and not any(review.change.real.values())

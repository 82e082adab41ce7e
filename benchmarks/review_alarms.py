"""How often a review raises a false alarm, and how often it finds what is there. Seeded; prints Markdown.

python benchmarks/review_alarms.py [RUNS]

The real logs are read from ../shared/data, and are passed over if it is absent.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import maintlib
from maintlib.analysis.review import Review

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
DAY = 86_400
ELEVATORS = {"asset": "elevator", "start": "out_of_service", "end": "first_missed"}
ANEEL = {"start": "DatInicioInterrupcao", "end": "DatFimInterrupcao"}
WIND = {"start": "time_on", "end": "time_off", "where": "stop_cat~fault"}
LOGS = {
    "Elevators": ("mta_elevator_outages.csv", ELEVATORS),
    "ANEEL": ("aneel_interruptions_cut.csv", ANEEL),
    "ANEEL, merged by district": ("aneel_interruptions_cut.csv", ANEEL | {"asset": "DscConjuntoUnidadeConsumidora"}),
    "Wind faults": ("wind_turbine_events.csv", WIND),
    "Wind faults, merged by turbine": ("wind_turbine_events.csv", WIND | {"asset": "turbine_num"}),
}
Draw = Callable[[np.random.Generator], Review]


def alarms(review: Review) -> dict[str, bool]:
    trends, change = review.trends, review.change
    return {
        "Trend in stoppages": trends.stoppages.direction != "none",
        "Trend in repair times": trends.repair_time.direction != "none",
        "Laplace alone": abs(trends.laplace or 0) > 1.96,
        "A real change": bool(change and any(change.real.values())),
        "A standout": bool(review.standouts),
        "A bad actor": bool(review.assets and any(one.is_bad_actor for one in review.assets.groups)),
    }


def shuffled(review: Review, only_busy_days: bool) -> Draw:
    """Whole days change places, which leaves the bursts and removes any trend."""
    jobs = review.as_read
    days = np.unique(jobs.day) if only_busy_days else np.arange(jobs.day.min(), jobs.day.max() + 1)

    def draw(random: np.random.Generator) -> Review:
        day = random.permutation(days)[days.searchsorted(jobs.day)]
        shift = (day - jobs.day) * DAY
        return Review(replace(jobs, day=day, start=jobs.start + shift, end=jobs.end + shift), review.settings)

    return draw


def made_up(days: int, events: int, assets: int, **planted: float) -> Draw:
    """Lognormal repairs of about two hours. `planted` may hold `rate`, `slower`, `last`, `actor` and `bursts`."""
    seed = pd.DataFrame(
        {"Asset": np.arange(assets).astype(str), "Start": "2024-01-01 08:00", "End": "2024-01-01 09:00"}
    )
    dates = {"from_": "2024-01-01", "to": str(np.datetime64("2024-01-01") + days - 1)}
    review = maintlib.review(seed, asset="Asset", start="Start", end="End", **dates)
    jobs, origin = review.as_read, review.window.start

    def draw(random: np.random.Generator) -> Review:
        grid = np.linspace(0, days, 24 * days, endpoint=False)
        rate = (1 + (planted.get("rate", 1) - 1) * grid / days) * np.where(grid >= days - 31, planted.get("last", 1), 1)
        sizes = random.geometric(1 / planted.get("bursts", 1), round(events / planted.get("bursts", 1)))
        shares = np.append(planted.get("actor", 1), np.ones(assets - 1))
        asset = np.repeat(random.choice(assets, len(sizes), p=shares / shares.sum()), sizes)
        when = np.repeat(random.choice(grid, len(sizes), p=rate / rate.sum()), sizes) + random.random(len(asset)) / 24
        when = (when + random.exponential(1, len(asset)) * np.repeat(sizes > 1, sizes)) % days
        hours = random.lognormal(0.7, 1, len(asset)) * (1 + (planted.get("slower", 1) - 1) * when / days)
        start = origin + DAY * when
        arrays = {"start": start, "end": start + 3600 * hours, "day": start // DAY, "asset": asset}
        arrays |= {"lower": hours, "upper": hours, "counts": np.ones(len(asset)), "rows": np.zeros(len(asset), int)}
        return Review(replace(jobs, unit="h", **arrays), review.settings)

    return draw


def rates(draw: Draw, runs: int) -> pd.Series:
    random = np.random.default_rng(13)
    return pd.DataFrame([alarms(draw(random)) for _ in range(runs)]).mean()


def print_table(cases: dict[str, Draw], runs: int, without: tuple[str, ...] = ()) -> None:
    for place, (name, draw) in enumerate(cases.items()):
        found = rates(draw, runs).drop(list(without))
        if not place:
            print(f"\n| Log | {' | '.join(found.index)} |\n|{'---|' * (len(found) + 1)}")
        print(f"| {name} | {' | '.join(f'{100 * share:.1f}' for share in found)} |", flush=True)


def main(runs: int) -> None:
    real = {name: maintlib.review(DATA / file, **options) for name, (file, options) in LOGS.items() if DATA.exists()}
    for only_busy_days, words in ((False, "all days"), (True, "days with jobs")):
        cases = {f"{name}; {words}": shuffled(review, only_busy_days) for name, review in real.items()}
        print_table(cases, runs, without=("A bad actor",))
    steady = {
        "40 stoppages, 1 asset, 2 years": made_up(731, 40, 1),
        "300, 10 assets, 2 months": made_up(60, 300, 10),
        "1,000, 20 assets, 2 years": made_up(731, 1000, 20),
        "1,000 in bursts, 20 assets, 2 years": made_up(731, 1000, 20, bursts=3),
        "1,200, 300 assets, 6 weeks": made_up(42, 1200, 300),
        "1,200 in bursts, 300 assets, 6 weeks": made_up(42, 1200, 300, bursts=3),
    }
    planted = {f"Rate doubles over 300, {days} days": made_up(days, 300, 20, rate=2) for days in (14, 31, 91, 366, 731)}
    planted |= {
        "Rate doubles over 300, 14 days, on 300 assets": made_up(14, 300, 300, rate=2),
        "Repairs double in length over 300, 1 year": made_up(366, 300, 20, slower=2),
        "Rate doubles in the last month, 600, 1 year": made_up(366, 600, 20, last=2),
        "One of 300 assets stops 5 times as often, 1,200": made_up(42, 1200, 300, actor=5),
    }
    print_table(steady, runs)
    print_table(planted, runs, without=("Laplace alone",))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)

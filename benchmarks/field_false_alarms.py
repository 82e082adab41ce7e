"""How often `predict --field` names an estimate that is right, and how often it finds one that is wrong.

Run it as `python benchmarks/field_false_alarms.py [RUNS]`. Every item's times are drawn with the predicted mean,
from a made-up population or from a public log in ../shared/data, and failures follow the predicted shares.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

import maintlib
from maintlib.analysis.prediction.field import borne_out
from maintlib.prediction import experience
from maintlib.stats.guarded import Guarded
from maintlib.stats.sample import Sample

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SIZES = ((6, 60), (6, 600), (40, 400), (200, 4000))  # items and repairs
CONFIDENCE, RISK = 0.9, 0.05
random = np.random.default_rng(14)
Draw = Callable[[int], np.ndarray]  # times with a mean of one


def lognormal(sigma: float) -> Draw:
    return lambda size: random.lognormal(-(sigma**2) / 2, sigma, size)


def populations() -> dict[str, tuple[Draw, float]]:
    """Each with the step to which its times are rounded up."""
    found = {f"Lognormal, σ = {sigma}": (lognormal(sigma), 0.0) for sigma in (0.3, 0.6, 1.2)}
    found["Exponential"] = (lambda size: random.exponential(size=size), 0.0)
    found["One in 20 takes 10 times as long"] = (
        lambda size: lognormal(0.4)(size) * np.where(random.random(size) < 0.05, 10, 1) / 1.45,
        0.0,
    )
    found["σ = 0.6, rounded up to whole hours"] = (lognormal(0.6), 1.0)
    for name, file, column in (
        ("Cincinnati", "cincinnati_work_orders_cut.csv", "labor_hours"),
        ("Verizon", "verizon.csv", "Time"),
    ):
        if (DATA / file).exists():
            times = maintlib.read_repair_times(DATA / file, time=column, unit="h").lower
            scaled = times / times.mean()
            found[f"Public log: {name}"] = (lambda size, scaled=scaled: random.choice(scaled, size), 0.0)
    return found


def named(draw: Draw, step: float, share: np.ndarray, size: int, slow: float = 1, often: float = 1) -> np.ndarray:
    """For each item, whether its time and its share are named. The first is `slow` and fails too `often`."""
    time, factor = random.lognormal(0.5, 0.7, len(share)), np.arange(len(share)) == 0
    true_share = share * np.where(factor, often, 1)
    item = random.choice(len(share), size, p=true_share / true_share.sum())
    times = (time * np.where(factor, slow, 1))[item] * draw(size)
    times = np.ceil(times / step) * step if step else times
    repairs = experience.Repairs(item, times, times, np.ones(size), len(share))
    takes = experience.times_that_differ(repairs, time, step, RISK)
    for i in np.flatnonzero(takes):
        takes[i] = bool(borne_out(takes[i], Guarded(Sample.of(times[item == i])), time[i], CONFIDENCE))
    return np.array([takes, experience.shares_that_differ(repairs.sizes, share, RISK)]) != 0


def main(runs: int) -> None:
    print("| Times |", " | ".join(f"{items} items, {size:,} repairs" for items, size in SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for name, (draw, step) in populations().items():
        rates = [
            np.mean([named(draw, step, random.dirichlet(np.full(items, 2)), size).any() for _ in range(runs)])
            for items, size in SIZES
        ]
        print(f"| {name} |", " | ".join(f"{rate:.1%}" for rate in rates), "|", flush=True)
    print("\nFound, for one of six equal items with σ = 0.5:")
    for what, change in (
        ("twice as long", {"slow": 2}),
        ("half as long", {"slow": 0.5}),
        ("twice as often", {"often": 2}),
    ):
        for size in (60, 120, 300):
            found = [named(lognormal(0.5), 0, np.full(6, 1 / 6), size, **change)[:, 0].any() for _ in range(runs // 4)]
            print(f"  {what}, {size} repairs in all: {np.mean(found):.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)

"""How often the summary's one-sided 90% bounds hold, on samples from real logs and from made-up populations.

python benchmarks/default_coverage.py [--repeats 400] [--data ../shared/data] [--out docs/coverage.md]

Each sample goes through `maintlib.analyse` with no family named. A bound that is unavailable claims
nothing, so it holds; the tables say how often that happened.
"""

import argparse
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from zlib import crc32

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd

import maintlib
from maintlib.errors import NoFitError
from maintlib.stats.estimate import Floats

LOGS: dict[str, tuple[str, dict[str, str]]] = {
    "Verizon": ("verizon.csv", {"unit": "h"}),
    "Elevators": ("mta_elevator_outages.csv", {"start": "out_of_service", "end": "first_missed"}),
    "ANEEL": ("aneel_interruptions_cut.csv", {"start": "DatInicioInterrupcao", "end": "DatFimInterrupcao"}),
    "Cincinnati": ("cincinnati_work_orders_cut.csv", {"time": "labor_hours"}),
    "Purdue": ("purdue_outage.xlsx", {"time": "OUTAGE.DURATION"}),
    "Wind": ("wind_turbine_events.csv", {"time": "duration", "start": "time_on"}),
}
TARGETS = {10: 75, 30: 82, 100: 85, 300: 85}
WIDEST = {30: 2.2, 100: 1.9}
HEADS = "MTTR lower | MTTR upper | Median lower | Median upper | 95% time lower | 95% time upper"
_SIZE = 400_000


@dataclass(frozen=True)
class Population:
    times: Floats
    step: float = 0.0  # samples are booked to this step, and the truth is that of the times before it
    days: Floats = None

    @property
    def truth(self) -> Floats:
        return np.array([self.times.mean(), *np.quantile(self.times, [0.5, 0.95])])


def made_up() -> dict[str, Population]:
    random = np.random.default_rng(338)

    def two_modes(share: float, ratio: float) -> Population:
        return Population(random.lognormal(np.log(ratio) * (random.random(_SIZE) < share), 0.5))

    return {
        "Lognormal, σ 0.7": Population(random.lognormal(0, 0.7, _SIZE)),
        "Lognormal, σ 1.4": Population(random.lognormal(0, 1.4, _SIZE)),
        "Weibull, β 0.7": Population(random.weibull(0.7, _SIZE)),
        "Weibull, β 2": Population(random.weibull(2, _SIZE)),
        "Gamma, shape 0.5": Population(random.gamma(0.5, 1, _SIZE)),
        "Gamma, shape 3": Population(random.gamma(3, 1, _SIZE)),
        "Two modes: 20% take 10 times as long": two_modes(0.2, 10),
        "Two modes: 10% take 8 times as long": two_modes(0.1, 8),
        "Lognormal, σ 1, in whole hours": Population(random.lognormal(0, 1, _SIZE), step=1),
    }


def real(folder: Path) -> dict[str, Population]:
    found = {}
    for name, (file, options) in LOGS.items():
        if (folder / file).exists():
            log = maintlib.read_repair_times(folder / file, **options)
            finished = np.isfinite(log.upper)
            found[name] = Population(log.lower[finished], days=None if log.days is None else log.days[finished])
    return found


@cache
def _blank_log() -> maintlib.RepairTimes:
    return maintlib.read_repair_times(pd.DataFrame({"Hours": [1, 2, 3]}))


def analysed(times: Floats, is_open: Floats = False, days: Floats = None, dist: str | None = None) -> Floats:
    """The six bounds, NaN where there is none. Reading a file is skipped, as it would take most of the time."""
    log = replace(_blank_log(), lower=times, upper=np.where(is_open, np.inf, times), counts=np.ones(times.size))
    analysis = maintlib.analyse(replace(log, days=days), dist=dist)
    basis = analysis.basis
    found = basis.mttr(), basis.percentile(50), basis.percentile(95)
    return np.array([side for one in found for side in (one.lower, one.upper)], float)


@dataclass(frozen=True)
class Cell:
    held: Floats  # percentages, in the order of HEADS
    width: float  # the median upper bound on the MTTR, over the truth
    given: float  # the percentage of samples with an upper bound on the 95% time

    def texts(self, target: float) -> list[str]:
        return [f"**{rate:.0f}**" if round(rate) < target else f"{rate:.0f}" for rate in self.held]


def measure(name: str, truth: Floats, repeats: int, bounds: Callable[[np.random.Generator], Floats]) -> Cell:
    random, found = np.random.default_rng(crc32(name.encode())), []
    for _ in range(repeats):
        try:
            found.append(bounds(random))
        except NoFitError:
            continue
    ratios = np.array(found) / np.repeat(truth, 2)
    missed = np.where([True, False] * 3, ratios > 1 + 1e-9, ratios < 1 - 1e-9)
    width = float(np.median(np.nan_to_num(ratios[:, 1], nan=np.inf)))
    return Cell(100 - 100 * missed.mean(0), width, 100 * np.isfinite(ratios[:, 5]).mean())


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def independent(populations: dict[str, Population], repeats: int) -> Iterator[str]:
    yield f"| Population | n | {HEADS} | MTTR upper ÷ truth |\n|---|{'--:|' * 8}"
    everything: dict[int, list[Floats]] = {size: [] for size in TARGETS}
    for name, population in populations.items():
        for size, target in TARGETS.items():

            def bounds(random: np.random.Generator, of: Population = population, size: int = size) -> Floats:
                times = random.choice(of.times, size)
                return analysed(np.maximum(np.round(times / of.step), 1) * of.step if of.step else times)

            cell = measure(f"{name} {size}", population.truth, repeats, bounds)
            width = f"**{cell.width:.2f}**" if cell.width > WIDEST.get(size, np.inf) else f"{cell.width:.2f}"
            everything[size] += [cell.held] * (name != "Wind")
            yield row(name, size, *cell.texts(target), width)
    for size, rates in everything.items():
        yield row("Average, without Wind", size, *Cell(np.mean(rates, 0), 0, 0).texts(90), "")


def whole_days(populations: dict[str, Population], repeats: int) -> Iterator[str]:
    yield f"| Log | Days drawn | {HEADS} | MTTR upper ÷ truth |\n|---|{'--:|' * 8}"
    for name, population in populations.items():
        if population.days is None:
            continue
        days = [population.times[population.days == day] for day in np.unique(population.days)]
        for count in sorted({10, min(20, len(days)), len(days)}):

            def bounds(random: np.random.Generator, days: list[Floats] = days, count: int = count) -> Floats:
                drawn = [days[i] for i in random.integers(len(days), size=count)]
                return analysed(np.concatenate(drawn), days=np.repeat(np.arange(float(count)), list(map(len, drawn))))

            cell = measure(f"{name} {count} days", population.truth, repeats // 2, bounds)
            yield row(name, count, *cell.texts(80), f"{cell.width:.2f}")


def open_jobs(populations: dict[str, Population], repeats: int) -> Iterator[str]:
    yield f"| Population | Bounds | n | Open jobs | {HEADS} | 95% time upper given |\n|---|---|--:|---|{'--:|' * 7}"
    cases = [("Lognormal, σ 0.7", "lognormal"), ("Lognormal, σ 0.7", None), ("Elevators", None)]
    cuts = [(30, "all after the fifth finish", 0.0)]
    cuts += [(50, kind, share) for kind in ("fixed", "random") for share in (0.3, 0.6, 0.8)]
    for name, dist in (case for case in cases if case[0] in populations):
        ordered = np.sort(populations[name].times)
        for size, kind, share in cuts:
            if dist and share == 0.3:
                continue

            def bounds(random: np.random.Generator, case: tuple = (ordered, dist, size, kind, share)) -> Floats:
                ordered, dist, size, kind, share = case
                times = random.choice(ordered, size)
                # A cut at this power of a uniform rank leaves the stated share open, on average.
                ranks = random.random(size) ** (share / (1 - share)) if kind == "random" else np.array(1 - share)
                cut = ordered[(ranks * (ordered.size - 1)).astype(int)] if share else np.sort(times)[4]
                return analysed(np.minimum(times, cut), times > cut, dist=dist)

            cell = measure(f"{name} {kind} {share}", populations[name].truth, repeats * (3 if dist else 1), bounds)
            described = f"{share:.0%}, {kind}" if share else kind
            yield row(name, f"`{dist}`" if dist else "default", size, described, *cell.texts(87), f"{cell.given:.0f}")


def publish(page: Path | None, name: str, lines: Iterable[str]) -> None:
    table = []
    for line in lines:
        print(line, flush=True)
        table.append(line)
    if page:
        marked = re.compile(rf"(?<=<!-- {name} -->\n\n)(\|.*\n)*")
        page.write_text(marked.sub(lambda _: "\n".join(table) + "\n", page.read_text("utf-8")), "utf-8")


def main() -> None:
    tables = {"independent": independent, "days": whole_days, "open": open_jobs}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=400)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="the folder of public logs")
    parser.add_argument("--only", choices=list(tables))
    parser.add_argument("--out", type=Path, help="a page whose tables are replaced")
    options = parser.parse_args()
    populations = real(options.data) | made_up()
    for name in [options.only] if options.only else tables:
        publish(options.out, name, tables[name](populations, options.repeats))


if __name__ == "__main__":
    main()

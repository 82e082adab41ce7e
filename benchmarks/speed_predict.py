"""Prediction: the example reports against the floor, and long made-up parts lists in one process."""

import timeit

import numpy as np
import pandas as pd
from timing import Bench

import maintlib
from maintlib.prediction.system import ELEMENTS
from maintlib.shipped import NOTEBOOKS

ROWS = 50_000


def write_inputs() -> None:
    random, count = np.random.default_rng(2), np.arange(ROWS)
    items = np.char.add("P", count.astype(str))
    columns = {"item": items, "assembly": [f"S{n % 20} > U{n % 900}" for n in count], "output": count // 3}
    columns |= {"rate (FPMH)": random.lognormal(size=ROWS).round(4), "crew": 2}
    parts = pd.DataFrame(columns | {f"{name} (min)": random.integers(1, 60, ROWS) for name in ELEMENTS})
    parts.to_csv("parts.csv", index=False)
    sums = [f"{a} x step {b} + 2 x step {c}" for a, b, c in random.integers(1, (9, 30, 30), (ROWS, 3))]
    parts.assign(**{"disassembly (min)": sums}, skill=count % 7).to_csv("summed.csv", index=False)
    steps = {"step": [f"step {n}" for n in range(30)], "time (min)": random.lognormal(size=30).round(2)}
    pd.DataFrame(steps).to_csv("steps.csv", index=False)
    log = {"Item": random.choice(items, 100_000), "Active repair (h)": random.lognormal(1.2, 0.6, 100_000).round(2)}
    pd.DataFrame(log).to_csv("field.csv", index=False)


def seconds_for(parts: str, **options: object) -> float:
    return min(timeit.repeat(lambda: maintlib.predict(parts, **options).results(), number=1, repeat=2))


def measure(bench: Bench) -> None:
    for name in ("three_subsystems", "radar", "radar_field"):
        seconds, _ = bench.maintlib("build", NOTEBOOKS / "examples" / f"{name}.yaml", "--out", name, repeats=3)
        bench.against_floor(f"Prediction report, {name}", seconds, 1.5)
    write_inputs()
    for work, seconds in (
        ("Prediction from 50,000 rows", seconds_for("parts.csv")),
        (
            "The same, with scatter, skills and standard times",
            seconds_for("summed.csv", tasks="steps.csv", scatter=0.5),
        ),
    ):
        bench.row(work, f"{seconds:.2f} s", "< 2 s", seconds < 2)
    seconds = seconds_for("parts.csv", field="field.csv")
    bench.row("50,000 rows against a log of 100,000 repairs", f"{seconds:.2f} s", "", None)

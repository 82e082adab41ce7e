"""`fit` on a million rows of six columns, against pandas reading the same file."""

import timeit
from pathlib import Path

import numpy as np
import pandas as pd
from timing import Bench

ROWS = 1_000_000
ASSETS = 5000


def made_up_log(path: Path) -> Path:
    """In no order of time or number, since sorted columns are quicker to read."""
    random = np.random.default_rng(12)
    start = np.datetime64("2020-01-01T00:00:00") + random.integers(0, 10**8, ROWS)
    columns = {
        "Order": 4_000_000 + random.permutation(ROWS),
        "Asset": np.char.add("Unit ", random.integers(0, ASSETS, ROWS).astype(str)),
        "Type": random.choice(["Breakdown", "Corrective"], ROWS),
        "Status": random.choice(["Closed", "Completed"], ROWS),
        "Start": start,
        "End": start + (3600 * random.lognormal(1, 0.9, ROWS) + 1).astype(int),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def measure(bench: Bench) -> None:
    path = made_up_log(bench.folder / "six-columns.csv")
    command = ["fit", path, "--start", "Start", "--end", "End"]
    # In turn, so that a slow spell of the machine touches all three alike.
    rounds = [
        (
            (timeit.timeit(lambda: pd.read_csv(path, parse_dates=["Start", "End"]), number=1), 0),
            bench.maintlib(*command),
            bench.maintlib(*command, "--asset", "Asset"),
        )
        for _ in range(3)
    ]
    (pandas, _), (plain, _), (merged, _) = (min(runs) for runs in zip(*rounds))
    memory = max(peak for runs in rounds for _, peak in runs)
    measured = f"{plain:.2f} s, {plain / pandas:.2f} × `pandas.read_csv`"
    bench.row("`fit` on 1,000,000 rows of six columns", measured, "≤ 2.5 ×", plain <= 2.5 * pandas)
    measured = f"{merged:.2f} s, {merged / plain:.2f} × that"
    bench.row("The same, merged by asset", measured, "≤ 1.33 ×", merged <= 4 / 3 * plain)
    bench.row("Their memory", f"{memory:,.0f} MB", "< 700 MB", memory < 700)

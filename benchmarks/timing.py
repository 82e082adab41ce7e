"""What the speed benchmarks share: timing a command, the floor, and the table's rows."""

import contextlib
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import psutil


@dataclass
class Cost:
    seconds: float
    memory: list[float]  # megabytes, summed over the processes, sampled through the run


def cost_of(*command: object) -> Cost:
    started = time.perf_counter()
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    samples, ended = [], threading.Event()

    def watch() -> None:
        while not ended.wait(0.25):
            with contextlib.suppress(psutil.Error):
                samples.append(sum(one.memory_info().rss for one in [process, *process.children(True)]) / 1e6)

    threading.Thread(target=watch).start()
    errors = process.communicate()[1]
    seconds = time.perf_counter() - started
    ended.set()
    if process.returncode:
        raise SystemExit(errors.decode()[-2000:])
    return Cost(seconds, samples or [0])


def notebook(name: str, source: str) -> list[str]:
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel), f"{name}.ipynb"
    )
    return ["papermill", f"{name}.ipynb", f"{name}-run.ipynb"]


def made_up_log(name: str, size: int, assets: int) -> str:
    random = np.random.default_rng(size)
    start = np.datetime64("2020-01-01T00:00:00") + random.integers(0, 10**8, size)
    end = start + (3600 * random.lognormal(1, 0.9, size) + 1).astype(int)
    columns = {"Order": np.arange(size), "Asset": np.char.add("Unit ", (np.arange(size) % assets).astype(str))}
    pd.DataFrame(columns | {"Start": start, "End": end}).to_csv(name, index=False)
    return name


@dataclass
class Bench:
    folder: Path  # scratch, and the working folder
    floor: float  # seconds

    def maintlib(self, *arguments: object, repeats: int = 1) -> tuple[float, float]:
        """The best time in seconds, and the peak memory in megabytes."""
        costs = [cost_of("maintlib", *arguments) for _ in range(repeats)]
        return min(cost.seconds for cost in costs), max(max(cost.memory) for cost in costs)

    @staticmethod
    def row(work: str, measured: str, target: str, met: bool | None) -> None:
        print(
            f"| {work} | {measured} | {target} | {'' if met is None else 'met' if met else '**missed**'} |", flush=True
        )

    def against_floor(self, work: str, seconds: float, most: float) -> None:
        self.row(
            work, f"{seconds:.2f} s, {seconds / self.floor:.2f} × floor", f"≤ {most} ×", seconds <= most * self.floor
        )

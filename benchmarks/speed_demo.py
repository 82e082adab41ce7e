"""The speed of a demonstration's plan and of its report, on the radar examples."""

from timing import Bench

from maintlib.deliver.project import EXAMPLES


def measure(bench: Bench) -> None:
    for name, work in (("radar_plan", "Plan of a demonstration"), ("radar_demonstration", "Its test report")):
        seconds, _ = bench.maintlib("build", EXAMPLES / f"{name}.yaml", "--out", bench.folder / name, repeats=3)
        bench.against_floor(work, seconds, 1.5)

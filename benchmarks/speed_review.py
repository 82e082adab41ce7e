"""The review of the elevator log, and of a million made-up jobs on 5,000 assets."""

from pathlib import Path

from timing import Bench, made_up_log

ELEVATORS = Path(__file__).resolve().parents[2] / "shared" / "data" / "mta_elevator_outages.csv"
PLANNED = [word for reason in ("Maintenance", "Inspection", "Cleaning") for word in ("--planned", f"reason={reason}")]


def measure(bench: Bench) -> None:
    # Without the public data, a made-up log of the same size stands in.
    if ELEVATORS.exists():
        work, small = "Review of the elevator log", [ELEVATORS, "--asset", "elevator", *PLANNED]
    else:
        work, small = "Review of 2,000 made-up jobs", [made_up_log("few.csv", 2000, 270), "--asset", "Asset"]
    ordinary, _ = bench.maintlib("review", *small, "--out", "review", repeats=5)
    bench.against_floor(work, ordinary, 1.5)
    log = made_up_log("many.csv", 1_000_000, 5000)
    seconds, memory = bench.maintlib("review", log, "--asset", "Asset", "--out", "large-review", repeats=2)
    measured = f"{seconds:.2f} s, {seconds / ordinary:.2f} × that"
    bench.row("Review of 1,000,000 jobs on 5,000 assets", measured, "≤ 3 ×", seconds <= 3 * ordinary)
    bench.row("Memory of that review", f"{memory:,.0f} MB", "< 1,500 MB", memory < 1500)

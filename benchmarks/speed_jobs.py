"""What working time adds to `fit` on a million rows. Merging by asset is in speed_files.py."""

from speed_files import made_up_log
from timing import Bench


def measure(bench: Bench) -> None:
    command = ["fit", made_up_log(bench.folder / "jobs.csv"), "--start", "Start", "--end", "End"]
    working = ["--calendar", "Mon-Fri 08:00-17:00", "--holidays", "DE", "--timezone", "Europe/Berlin"]
    (plain, _), (seconds, _) = (bench.maintlib(*command, *flags, repeats=2) for flags in ([], working))
    measured = f"{seconds:.2f} s, {seconds / plain:.2f} × without"
    bench.row("`fit` on 1,000,000 rows with a calendar, holidays and a zone", measured, "", None)

"""Where rows no longer make the repairs that release 0.1.0 made of them, so that `verify` can explain a folder."""

from enum import StrEnum


class Reread(StrEnum):
    REPEATS = "Release 0.1.0 counted an order once for each row that repeats its number and its times."
    CANCELLED = "Release 0.1.0 counted cancelled, rejected and duplicate orders as repairs."
    CLOSED = "Release 0.1.0 took a closed order with no end for one that is still open."
    PLACEHOLDERS = "Release 0.1.0 did not know that dates such as 1970-01-01, or a bare 00:00:00, stand for no date."
    FAR_DATES = "Release 0.1.0 believed dates that lie far from all the others, and timed jobs by them."
    FORECASTS = "Release 0.1.0 took the expected end of an unfinished order for its real end."
    CLOCK_TIMES = "Release 0.1.0 did not join each column of dates to its own column of clock times."
    COLUMN = "Release 0.1.0 passed over a column of real times, because it took its header to mean planned times."

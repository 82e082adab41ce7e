"""The period review: availability, trends and bad actors from a dated log."""

from functools import cached_property
from typing import Any

from maintlib.analysis.review.cautions import cautions_of
from maintlib.analysis.review.findings import ReviewFindings
from maintlib.analysis.review.results import review_results
from maintlib.intake.jobs.jobs import Jobs
from maintlib.intake.repair_log import read_jobs
from maintlib.intake.values.instants import date_of
from maintlib.settings.review import ReviewSettings


class Review(ReviewFindings):
    @cached_property
    def warnings(self) -> list[str]:
        return cautions_of(self)

    def results(self) -> dict[str, Any]:
        """What results.json holds."""
        return review_results(self, self.warnings)

    def __repr__(self) -> str:
        totals = self.totals
        figures = [f"{totals.stoppages:,} stoppages"]
        figures += [f"{totals.downtime:,.1f} h lost"] if totals.downtime is not None else []
        figures += [f"availability {totals.availability:.3%}"] if totals.availability is not None else []
        return f"Review of {self.window.whole.dates}: {', '.join(figures)}."


def _checked(jobs: Jobs, settings: ReviewSettings) -> Review:
    found = Review(jobs, settings)
    # Faults in the settings are raised now, and not by whichever result is asked for first.
    _ = found.totals
    return found


def analysis_of(settings: ReviewSettings) -> Review:
    return _checked(read_jobs(settings), settings)


def review(data: Any, **options: Any) -> Review:
    """Review a file, several files or a DataFrame. Options are the flags of `maintlib review`; `--from` is `from_`."""
    frame = data if hasattr(data, "columns") else None
    settings = ReviewSettings.checked({"data": data if frame is None else "DataFrame", **options})
    return _checked(read_jobs(settings, frame), settings)


def conventions(jobs: Jobs, settings: ReviewSettings) -> dict[str, Any]:
    """For a batch: each group is reviewed over the time of the whole log, and counts its own assets.

    A number of assets cannot be shared out among the groups, unless it says that each is one.
    """
    window = Review(jobs, settings).window
    return {
        "from_": date_of(window.whole.first),
        "to": None if window.ends_early else date_of(window.whole.last),
        "every": window.every,
        "assets": 1 if settings.assets == 1 and not settings.asset else None,
        "report_unit": settings.report_unit,
    }

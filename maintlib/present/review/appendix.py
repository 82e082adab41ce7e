"""The method appendix of a review. It describes only what this review used."""

from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import CHANGE_LEVEL, STANDOUT_LEVEL
from maintlib.analysis.review.losses import ACTOR_LEVEL, ACTOR_RATIO
from maintlib.present.blocks import Block, typeset
from maintlib.present.review.trends_section import FEWEST_DRAWN
from maintlib.stats.drift import LEVEL

_COUNTS = "**Figures.** A stoppage counts in the period in which it begins."
_TIMES = """**Figures.** The hours lost are those of unplanned stoppages that fall in the period, whenever they began.
An open job runs to the as-of time, and where planned and unplanned work coincide, the time is unplanned. The MTTR is
the mean whole length of the finished stoppages that begin in the period. These are facts of the period, so a
requirement on them carries no confidence."""
_AVAILABILITY = r"""With $n$ stoppages, $D$ hours lost, $P$ planned hours, and $S$ the assets times the hours of the
period,

$$\mathrm{Availability} = 1 - \frac{D}{S - P}, \qquad \mathrm{MTBF} = \frac{S - P - D}{n}.$$"""
_VARIATION = f"""**Ordinary variation** is the larger of the scatter from one period to the next (the mean moving
range) and the scatter that the days within the periods imply. Counts are compared by their square roots, hours lost by
their cube roots and the MTTR by its logarithm, each with allowance for the size of the period. A change is real if
Student’s test gives $p < {CHANGE_LEVEL}$."""
_LIMITS = f"""Limits lie three standard deviations from the median, or further if chance would otherwise mark some
period in more than {STANDOUT_LEVEL:.0%} of reviews. A short review borrows earlier periods from the log."""
_SPLIT = """The part of a change in hours lost that is due to number is the change in stoppages times the two periods’
mean hours per stoppage. The rest, with any hours carried over, is due to length."""
_DRIFT = f"""**Trends.** Stoppages come in bursts, so each test takes one value from each whole day or week: the rate of
stoppages, or the mean rank of the repair times, with allowance for open jobs. The slope against date is a trend if
$p < {LEVEL}$, with allowance for correlation between neighbours."""
_RECURRENCE = r"""For $n$ stoppages at the times $t_i$ of a period of length $T$, Laplace’s statistic and Crow’s
estimate for the power law $\lambda t^\beta$ are

$$U = \frac{\bar t - T/2}{T / \sqrt{12 n}}, \qquad \hat\beta = \frac{n}{\sum \ln (T / t_i)}.$$"""
_ACTORS = f"""**Bad actors.** Each asset’s count is tested against an equal share, with allowance for bursts, and any
repair times by their ranks. With Bonferroni’s correction, a fleet of like assets shows a bad actor in at most
{ACTOR_LEVEL:.0%} of reviews. The asset must also be {ACTOR_RATIO} times as bad as the others in that respect, and lose
more than the average. Assets that work harder than others are not allowed for."""
_REPAIRS = """**Repair times.** The lognormal model is fitted to the stoppages that begin in the period. An open one
counts as lasting at least as long as it has run."""


def method(review: Review) -> Block:
    timed, has_trends = review.jobs.has_durations, review.totals.stoppages >= FEWEST_DRAWN
    tested = review.trends.stoppages.p is not None or review.trends.repair_time.p is not None
    has_split = any(review.splits) or bool(review.change and review.change.split)
    paragraphs = [
        [_TIMES if timed else _COUNTS, _AVAILABILITY * bool(timed and review.fleet)],
        [_VARIATION * bool(review.change or review.limits), _LIMITS * bool(review.limits), _SPLIT * has_split],
        [_DRIFT * tested, _RECURRENCE * has_trends],
        [_ACTORS * bool(review.assets and (review.fleet or 0) > 1 and review.totals.stoppages)],
        [_REPAIRS * bool(review.repairs)],
    ]
    return typeset("\n\n".join(" ".join(filter(None, parts)) for parts in paragraphs if any(parts)))

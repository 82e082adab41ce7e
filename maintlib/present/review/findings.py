"""The findings of a review, in sentences."""

from maintlib.analysis.review import Review
from maintlib.analysis.review.changes import Change
from maintlib.analysis.review.losses import Group, Losses
from maintlib.present.blocks import Run, Sentence, Strong
from maintlib.present.numbers import counted, money, percent
from maintlib.present.review.wording import IN_PROSE, hours, listed, median_time, quoted, share_of, times_as
from maintlib.stats.drift import Drift

FEWEST_FINDINGS, MOST_FINDINGS = 3, 5
_RATE = {
    "rising": "Stoppages are coming faster.",
    "falling": "Stoppages are coming less often.",
    "barely rising": "Stoppages are coming very slightly faster.",
    "barely falling": "Stoppages are coming very slightly less often.",
    "none": "Stoppages show no trend.",
}
_REPAIRS = {
    "rising": "Repairs are getting slower.",
    "falling": "Repairs are getting quicker.",
    "barely rising": "Repairs are getting very slightly slower.",
    "barely falling": "Repairs are getting very slightly quicker.",
    "none": "Repair times show no trend.",
}


def findings(review: Review) -> list[Sentence]:
    if not (review.totals.stoppages or review.totals.downtime):
        return [_led("No stoppage began in this period, and no time was lost to one."), _change(review)]
    found = [one for finding in (_long_jobs, _change, _trends, _assets, _standouts) if (one := finding(review))]
    last = [one for one in [_costs(review)] if one]
    further = [_breakdown(review, losses) for losses in review.breakdowns]
    found = [*found, *filter(None, further)][: MOST_FINDINGS - len(last)] + last
    if len(found) < FEWEST_FINDINGS:
        found.append(f"The log has too few whole {review.window.every}s, or stoppages, to say which stand out.")
    return found


def _led(lead: str, *rest: str) -> list[Run]:
    return [Strong(lead), *(f" {sentence}" for sentence in rest if sentence)]


def _long_jobs(review: Review) -> Sentence:
    if not (long := review.long_jobs):
        return ""
    lead = "One very long job weighs" if len(long.jobs) == 1 else "A few very long jobs weigh"
    without = [f"the hours lost would be {hours(long.without.downtime or 0)}"]
    if long.without.availability is not None:
        without.append(f"the availability {percent(long.without.availability, 4)}")
    return _led(f"{lead} heavily on these figures.", f"With no job of more than {long.days} days, {listed(without)}.")


def _change(review: Review) -> Sentence:
    if not (change := review.change):
        return "The log is too short to compare one period with the one before."
    after, before = change.after.name, change.before.name
    real = [key for key, is_real in change.real.items() if is_real]
    if real:
        moves = [
            f"{IN_PROSE[key]} {'rose' if getattr(change.now, key) > getattr(change.was, key) else 'fell'}"
            for key in real
        ]
        lead = f"From {before} to {after}, {listed(moves)} by more than the log’s ordinary variation."
    elif False in change.real.values():
        lead = f"No change from {before} to {after} exceeds the log’s ordinary variation."
    else:
        lead = f"Stoppages are too few to tell whether any change from {before} to {after} is real."
    return _led(lead, _split(change))


def _split(change: Change) -> str:
    if not change.split or not (total := change.split.number + change.split.length):
        return ""
    number, length = change.split.number, change.split.length
    causes = {
        "more stoppages added" if number > 0 else "fewer stoppages saved": abs(number),
        "longer stoppages added" if length > 0 else "shorter stoppages saved": abs(length),
    }
    parts = listed([f"{cause} {hours(size)}" for cause, size in causes.items() if size > 1e-6])
    return f"Hours lost {'rose' if total > 0 else 'fell'} by {hours(abs(total))}: {parts}."


def _outcome(drift: Drift) -> str:
    """A very large log shows trends of a percent or two."""
    is_slight = drift.early and drift.late and 0 < abs(drift.late / drift.early - 1) < 0.05
    return f"barely {drift.direction}" if is_slight and drift.direction != "none" else drift.direction


def rate_verdict(review: Review) -> str:
    drift = review.trends.stoppages
    return "There is too little to test for a trend in stoppages." if drift.p is None else _RATE[_outcome(drift)]


def repair_verdict(review: Review) -> str:
    drift = review.trends.repair_time
    return "There is too little to test for a trend in repair times." if drift.p is None else _REPAIRS[_outcome(drift)]


def _trends(review: Review) -> Sentence:
    rate, repairs, timed = review.trends.stoppages, review.trends.repair_time, review.jobs.has_durations
    if rate.p is None and repairs.p is None:
        return "There are too few stoppages, or too few days, to test for a trend."
    if rate.direction == repairs.direction == "none" and rate.p is not None and repairs.p is not None:
        return _led("No trend is found within the period, in how often stoppages come or in how long repairs take.")
    sizes = []
    if rate.direction != "none" and rate.early and rate.late is not None:
        sizes.append(
            f"In the last third of the period, stoppages came at {times_as(rate.late, rate.early)} times the rate "
            "of the first."
        )
    if repairs.direction != "none" and repairs.early is not None and repairs.late is not None:
        sizes.append(
            f"The median repair took {median_time(review, repairs.early)} in the first third and "
            f"{median_time(review, repairs.late)} in the last."
        )
    verdicts = [rate_verdict(review), *[repair_verdict(review)] * timed]
    found = [verdict for verdict, drift in zip(verdicts, (rate, repairs)) if drift.direction != "none"]
    others = [verdict for verdict in verdicts if verdict not in found]
    return _led(" ".join(found), *sizes, *others) if found else " ".join(others)


def lost(review: Review) -> str:
    """What the groups are ranked by."""
    return "the hours lost" if review.jobs.has_durations else "the stoppages"


def _assets(review: Review) -> Sentence:
    losses, fleet = review.assets, review.fleet or 0
    if not losses or fleet < 2 or not losses.total:
        return ""
    actors, top = [one for one in losses.groups if one.is_bad_actor], losses.groups[0]
    worst = f"{quoted(top.name)} has the largest share of {lost(review)}, {share_of(top.loss, losses.total)}"
    if top.is_bad_actor:
        aside = ""
    elif top.longest > top.loss / 2 and top.involved > 1:
        aside = f"{worst}, most of it from one stoppage."
    else:
        aside = f"{worst}, from {counted(top.involved, 'stoppage')}."
    if not actors:
        return _led("No asset is shown to be a bad actor.", aside)
    share = share_of(sum(one.loss for one in actors), losses.total)
    if len(actors) == 1:
        lead = f"{quoted(actors[0].name)} is a bad actor, with {share} of {lost(review)}."
        return _led(lead, _why(review, actors[0]), aside)
    names = listed([quoted(one.name, 30) for one in actors], 8 if len(actors[0].name) < 12 else 4)
    return _led(
        f"{len(actors):,} of the {fleet:,} assets are bad actors, with {share} of {lost(review)}.",
        f"They are {names}.",
        aside,
    )


def _why(review: Review, actor: Group) -> str:
    count, others = actor.figures.stoppages, review.totals.stoppages - actor.figures.stoppages
    if not actor.frequent:
        return f"Its {count:,} stoppages were longer than chance explains."
    average = others / ((review.fleet or 2) - 1)
    return f"It stopped {count:,} times, against {average:,.{int(average < 10)}f} for the average of the others."


def _standouts(review: Review) -> Sentence:
    every = review.window.every
    # Jobs that last for weeks widen the limits until they say little.
    if not review.limits or (review.long_jobs and not review.standouts):
        return ""
    if not review.standouts:
        return f"No {every} stands out from the usual scatter."
    worse = [review.periods[one.place].name for one in review.standouts if one.high]
    better = [review.periods[one.place].name for one in review.standouts if not one.high]
    sentences = [
        f"{listed(names, 4)} {'stands' if len(names) == 1 else 'stand'} out as {side} than usual."
        for names, side in ((worse, "worse"), (better, "better"))
        if names
    ]
    return _led(sentences[0], *sentences[1:], _cause(review))


def _cause(review: Review) -> str:
    """Where one stoppage makes a third of the only bad period."""
    worse = [one for one in review.standouts if one.high]
    if len(worse) != 1 or "downtime" not in worse[0].high:
        return ""
    stoppages, downtime = review.book.stoppages, review.figures[worse[0].place].downtime or 0
    cost = stoppages.hours_within(*review.book.clock_of(review.periods[worse[0].place]))
    if cost.max() < downtime / 3:
        return ""
    if not review.assets:
        return f"One stoppage cost {hours(cost.max())} of its {hours(downtime)}."
    name = review.jobs.asset_names[stoppages.asset[cost.argmax()]]
    return f"One stoppage of {quoted(name)} cost {hours(cost.max())} of its {hours(downtime)}."


def _breakdown(review: Review, losses: Losses) -> Sentence:
    if len(losses.groups) < 2 or not losses.total:
        return ""
    top = losses.groups[0]
    return (
        f"By {quoted(losses.column)}, the largest share of {lost(review)} is that of {quoted(top.name, 100)}: "
        f"{share_of(top.loss, losses.total)}."
    )


def _costs(review: Review) -> Sentence:
    if not (costs := review.costs_of(review.totals)):
        return ""
    currency = review.settings.currency
    if costs.downtime is None or costs.labour is None:
        what = "downtime" if costs.labour is None else "labour"
        return _led(f"The stoppages cost {money(costs.total, currency)} in {what}.")
    return _led(
        f"The stoppages cost {money(costs.total, currency)}.",
        f"Of that, {money(costs.downtime, currency)} is downtime and {money(costs.labour, currency)} is labour.",
    )

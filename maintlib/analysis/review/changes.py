"""Periods set against the log's ordinary variation: the latest change, the limits, and what stands out."""

from dataclasses import dataclass

import numpy as np

from maintlib.analysis.review.figures import Daybook, Figures
from maintlib.analysis.review.periods import Period, divided
from maintlib.analysis.review.window import Window
from maintlib.stats.estimate import Floats
from maintlib.stats.variation import Variation, variation_of

CHANGE_LEVEL = 0.01
STANDOUT_LEVEL = 0.05  # for all periods and measures together
HEADLINES = {"availability": "downtime", "mttr": "mttr", "mtbf": "stoppages", "stoppages": "stoppages"}
HEADLINES |= {"downtime": "downtime"}  # each figure of the summary, and the measure whose test decides it
_MOST_EARLIER = 12
_WEEKDAYS_FROM = 5 * 7


@dataclass(frozen=True)
class Split:
    """A change in downtime, in hours, by its two causes."""

    number: float
    length: float


@dataclass(frozen=True)
class Change:
    before: Period
    after: Period
    span: str | None  # what `after` is the last of, such as "month"; None if it is the whole review
    was: Figures
    now: Figures
    real: dict[str, bool | None]  # for each of HEADLINES; None if there is too little to tell
    split: Split | None
    history: list[Figures]  # of the like periods that lead up to `after`, and of that


@dataclass(frozen=True, eq=False)
class Limits:
    """For each period, in the measure's own terms. NaN for a part period."""

    lower: Floats
    usual: Floats
    upper: Floats


@dataclass(frozen=True)
class Standout:
    place: int  # among the review's periods
    high: tuple[str, ...]  # the measures above their limits
    low: tuple[str, ...]


def splits(book: Daybook, periods: list[Period]) -> list[Split]:
    """From each period to the next. The change in number is valued at the mean of their hours per stoppage.

    Hours carried in from an earlier period are due to length.
    """
    figures, carried = [book.figures(one) for one in periods], book.hours_by_start(periods)[1]
    counts, hours = np.array([(one.stoppages, one.downtime or 0) for one in figures]).T
    each, known = (hours - carried) / np.maximum(counts, 1), (counts > 0).astype(int)
    number = np.diff(counts) * (each[1:] + each[:-1]) / np.maximum(known[1:] + known[:-1], 1)
    return [Split(float(part), float(whole - part)) for part, whole in zip(number, np.diff(hours))]


def _variations(book: Daybook, periods: list[Period]) -> dict[str, Variation]:
    """Of stoppages a day, of downtime per working hour and of the MTTR, over a run of periods."""
    whole = Period(periods[0].first, periods[-1].last)
    days, owner = book.days_of(whole), np.repeat(np.arange(len(periods)), [one.days for one in periods])
    counts, usual = book.counts[days], np.ones(whole.days)
    if whole.days >= _WEEKDAYS_FROM and counts.sum() >= 100:
        # A month with five weekends may be quiet for that reason alone.
        weekdays = np.arange(whole.days) % 7
        usual = (np.bincount(weekdays, counts) / np.bincount(weekdays))[weekdays] / counts.mean()
    # The floor is Poisson's variance on this scale.
    found = {"stoppages": variation_of(counts, usual * book.at_risk[days], owner, power=1 / 2, floor=1 / 4)}
    stoppages, working = book.stoppages, book.hours[days].sum()
    lengths = stoppages.hours[(stoppages.day >= whole.first) & (stoppages.day <= whole.last) & (stoppages.hours > 0)]
    if len(lengths) > 1 and working:
        hours, carried = book.hours_by_start(periods)
        hours[[one.first - whole.first for one in periods]] += carried
        # The floors are what independent stoppages with this spread of lengths would give at the least.
        spread, typical = float(np.log(lengths).var(ddof=1)), np.median(np.bincount(owner, hours)) * len(periods)
        floor = (typical / working) ** (2 / 3) / 9 * (1 + spread) * working / len(lengths)
        found["downtime"] = variation_of(hours, book.hours[days], owner, power=1 / 3, floor=floor)
        found["mttr"] = variation_of(book.lengths[days], book.finished[days], owner, power=0, floor=spread)
    return {measure: variation for measure, variation in found.items() if variation}


def _with_earlier(period: Period, window: Window) -> list[Period]:
    run = [period] if window.covers(period) else []
    while 0 < len(run) <= _MOST_EARLIER and window.covers(run[0].before()):
        run.insert(0, run[0].before())
    return run


def _whole_periods(window: Window) -> list[Period]:
    """The review's own, led up to by the log's earlier ones if they are few."""
    reach = Period(min(window.covered.first, window.whole.first), window.whole.last)
    run = [one for one in divided(reach, window.every) if not one.is_part and window.covers(one)]
    return run[-max(sum(one.first >= window.whole.first for one in run), _MOST_EARLIER + 1) :]


def latest_change(book: Daybook, window: Window) -> Change | None:
    """The whole review against as long a time before it. If the log lacks that, its last whole period or week."""
    last = window.covered.last - window.cuts_last_day
    runs = {
        None: _with_earlier(window.whole, window),
        window.every: _whole_periods(window),
        "7 days": _with_earlier(Period(last - 6, last), window),
    }
    usable = [span for span, run in runs.items() if len(run) > 1 and run[-1].first >= window.whole.first]
    if not usable:
        return None
    run = runs[usable[0]]
    history, variations = [book.figures(one) for one in run], _variations(book, run)
    was, now = history[-2:]

    def is_real(key: str) -> bool | None:
        variation, old, new = variations.get(HEADLINES[key]), getattr(was, key), getattr(now, key)
        if not variation or old is None or new is None or (p := variation.step_p(len(run) - 1)) is None:
            return None
        worsened = (new < old) if key in ("availability", "mtbf") else (new > old)
        return bool(p < CHANGE_LEVEL and new != old and worsened == (variation.values[-1] > variation.values[-2]))

    split = splits(book, run[-2:])[0] if book.has_durations else None
    real = {key: is_real(key) for key in HEADLINES}
    return Change(run[-2], run[-1], usable[0], was, now, real, split, history[-_MOST_EARLIER - 1 :])


def borrowed_periods(window: Window) -> list[Period]:
    """Those from before the review that help to set its limits."""
    return [one for one in _whole_periods(window) if one.last < window.whole.first]


def limits_of(book: Daybook, window: Window, periods: list[Period]) -> dict[str, Limits]:
    run, found = _whole_periods(window), {}
    if not run or run[-1].first < window.whole.first:
        return {}
    places = np.array([run.index(one) if one in run else -1 for one in periods])
    variations = _variations(book, run)
    for measure, variation in variations.items():
        sizes = np.where(places >= 0, variation.sizes[places], np.nan)
        if limits := variation.limits(sizes, STANDOUT_LEVEL / len(variations)):
            scale = np.where(sizes > 0, 1, np.nan) if measure == "mttr" else sizes
            found[measure] = Limits(*(ratio * scale for ratio in limits))
    return found


def standouts_of(figures: list[Figures], limits: dict[str, Limits]) -> list[Standout]:
    found = []
    for place, one in enumerate(figures):
        values = {measure: value for measure in limits if (value := getattr(one, measure)) is not None}
        high = tuple(measure for measure, value in values.items() if value > limits[measure].upper[place])
        low = tuple(measure for measure, value in values.items() if value < limits[measure].lower[place])
        found += [Standout(place, high, low)] if high or low else []
    return found

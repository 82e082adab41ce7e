"""A prediction against a field log: item by item, and the gap in MTTR. Times are in hours."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from maintlib.analysis.repair.breakdowns import bursts_in
from maintlib.intake.field_log import FieldLog
from maintlib.intake.tables.cells import fold
from maintlib.prediction import experience
from maintlib.prediction.experience import FEWEST_TESTED, Gap, Repairs
from maintlib.prediction.system import SystemModel
from maintlib.stats.empirical import Empirical
from maintlib.stats.estimate import Estimate, Floats, finite
from maintlib.stats.guarded import Guarded
from maintlib.stats.rounding import Rounding, find_rounding

# Bounds are simulated, so beyond the items that are repaired most, only those that a test names get any.
MOST_BOUNDED = 40
_SUGGESTED = 20
_DOWNTIME = re.compile(r"down|outage|restor|stillstand|ausfall|arret|parada|elapsed|resol")
_LABOUR = re.compile(r"labou?r|man.?h|person.?h|arbeit")
_ACTIVE = re.compile(r"active|wrench|hands.?on|repair|repar|\bm?ttr")


@dataclass(frozen=True, kw_only=True)
class ItemInField:
    name: str
    repairs: int
    predicted_time: float
    time: Estimate
    predicted_share: float
    share: Estimate
    takes: str | None  # "longer" or "shorter", if its time should be revised
    fails: str | None  # "more" or "less", if its failure rate should be
    gap: Gap  # its part in the system's


@dataclass(frozen=True)
class Unmatched:
    name: str
    repairs: int
    time: float
    nearest: str | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """Of the repairs that name a listed item."""

    log: FieldLog
    system: SystemModel
    confidence: float

    @cached_property
    def item_of_entry(self) -> Floats:
        return self.log.item_of_name[self.log.times.group_codes]

    @cached_property
    def _informative(self) -> Floats:
        """A job that opened this instant says nothing yet."""
        times = self.log.times
        return (times.counts > 0) & ((times.lower > 0) | np.isfinite(times.upper))

    @cached_property
    def _matched(self) -> Floats:
        return (self.item_of_entry >= 0) & self._informative

    @cached_property
    def _repairs(self) -> Repairs:
        times, used = self.log.times, self._matched
        size = len(self.log.items.names)
        return Repairs(self.item_of_entry[used], times.lower[used], times.upper[used], times.counts[used], size)

    @cached_property
    def repairs(self) -> int:
        return round(self._repairs.counts.sum())

    @property
    def open(self) -> int:
        return round(self._repairs.counts[np.isinf(self._repairs.upper)].sum())

    @property
    def predicted_mttr(self) -> float:
        return float(self.system.rate @ self.system.time / self.system.rate.sum())

    @cached_property
    def _rounding(self) -> Rounding | None:
        return find_rounding(self.log.times.sample, self.log.times.repairs("zero"))

    def _means(self, codes: Floats, size: int, used: Floats) -> Floats:
        """The mean of each group, from its Kaplan-Meier curve if it has open jobs. A range counts at its middle."""
        times = self.log.times
        is_open = np.isinf(times.upper)
        middle = np.where(is_open, times.lower, (times.lower + times.upper) / 2)
        total, count = (np.bincount(codes[used], part[used], size) for part in (times.counts * middle, times.counts))
        means = np.where(count > 0, total / np.maximum(count, 1), np.nan)
        for code in np.unique(codes[used & is_open]):
            means[code] = Empirical(times.sample_of(used & (codes == code))).mean
        return means

    def _guarded(self, chosen: Floats) -> Guarded:
        step = self._rounding.step if self._rounding and self._rounding.coarse else 0.0
        return Guarded(self.log.times.sample_of(chosen), step=step, bursts=bursts_in(self.log.times, chosen))

    def _bounded(self, data: Guarded, mean: float) -> Estimate:
        bounds = data.mttr(self.confidence)
        lower, upper = bounds.lower, bounds.upper
        return replace(bounds, value=mean, lower=lower and min(lower, mean), upper=upper and max(upper, mean))

    @cached_property
    def items(self) -> list[ItemInField]:
        """Those to revise first, then by repairs, then by predicted share."""
        labels, system, repairs, risk = self.log.items, self.system, self._repairs, (1 - self.confidence) / 2
        rate, seen = labels.total(system.rate), repairs.sizes
        # An item that was predicted never to fail still has a listed time.
        weight = np.where(rate[labels.codes] > 0, system.rate, system.share)
        share, time = rate / rate.sum(), labels.total(weight * system.time) / labels.total(weight)
        means = self._means(self.item_of_entry, len(rate), self._matched)
        takes = experience.times_that_differ(repairs, time, self._rounding.step if self._rounding else 0.0, risk)
        fails = experience.shares_that_differ(seen, share, risk)
        bounded = {*np.argsort(-seen, kind="stable")[:MOST_BOUNDED].tolist(), *np.flatnonzero(takes).tolist()}
        lower, upper = experience.share_bounds(seen, self.confidence)
        by_share, by_time = experience.gap_parts(
            share=share, time=time, observed_share=seen / seen.sum(), observed_time=means
        )
        found = []
        for i, name in enumerate(labels.names):
            mean, way = Estimate(finite(means[i])), None
            if i in bounded and seen[i] >= FEWEST_TESTED:
                data = self._guarded(self._matched & (self.item_of_entry == i))
                mean, way = self._bounded(data, float(means[i])), borne_out(takes[i], data, time[i], self.confidence)
            item = ItemInField(
                name=name,
                repairs=round(seen[i]),
                predicted_time=float(time[i]),
                time=mean,
                predicted_share=float(share[i]),
                share=Estimate.of(seen[i] / self.repairs, lower[i], upper[i], self.confidence, "binomial"),
                takes=way,
                fails=(None, "more", "less")[fails[i]],
                gap=Gap(float(by_share[i] + by_time[i]), float(by_share[i]), float(by_time[i])),
            )
            found.append(item)
        return sorted(
            found, key=lambda one: (not (one.takes or one.fails), -one.repairs, -one.predicted_share, one.name)
        )

    @property
    def to_revise(self) -> list[ItemInField]:
        return [one for one in self.items if one.takes or one.fails]

    @cached_property
    def mttr(self) -> Estimate:
        mean = sum(one.repairs * (one.time.value or 0) for one in self.items) / self.repairs
        return self._bounded(self._guarded(self._matched), mean)

    @cached_property
    def gap(self) -> Gap:
        return Gap(
            (self.mttr.value or 0) - self.predicted_mttr,
            sum(one.gap.different_things_fail for one in self.items),
            sum(one.gap.repairs_take_longer for one in self.items),
        )

    @cached_property
    def unmatched(self) -> list[Unmatched]:
        times, rows = self.log.times, (self.item_of_entry < 0) & self._informative
        counts = np.bincount(times.group_codes[rows], times.counts[rows], len(times.group_names))
        means = self._means(times.group_codes, len(counts), rows)
        listed = {one.name.casefold(): one.name for one in self.items[:2000]}
        order = sorted(np.flatnonzero(counts), key=lambda i: (-counts[i], times.group_names[i]))
        found = []
        for place, i in enumerate(order):
            name = times.group_names[i]
            near = get_close_matches(name.casefold(), listed, 1, 0.7) if place < _SUGGESTED else []
            found.append(Unmatched(name, round(counts[i]), float(means[i]), listed[near[0]] if near else None))
        return found

    @property
    def mean_of_all(self) -> float:
        """With the repairs that match no item."""
        pairs = [(self.repairs, self.mttr.value or 0), *((one.repairs, one.time) for one in self.unmatched)]
        return sum(count * mean for count, mean in pairs) / sum(count for count, _ in pairs)

    @cached_property
    def clock(self) -> str | None:
        """What the log's times cover, as stated or as its header says: repair, restore, labour or timestamps."""
        times = self.log.times
        if times.covers:
            return times.covers
        if not (header := times.conventions.get("time")):
            return "timestamps"
        kinds = (("restore", _DOWNTIME), ("labour", _LABOUR), ("repair", _ACTIVE))
        return next((kind for kind, pattern in kinds if pattern.search(fold(header))), None)

    @property
    def warnings(self) -> list[str]:
        timed_by, found = self.log.times.timed_by, []
        clocks = {
            "restore": f"The two clocks differ. The prediction is of active repair, but the log’s times ({timed_by}) "
            "cover all downtime. Waiting will show as repairs that take longer: rule it out before revising a time.",
            "labour": f"The two clocks may differ. The prediction is of elapsed time, but the log’s times ({timed_by}) "
            "seem to be man-hours. A crew of two would show as a repair that takes twice as long.",
            "timestamps": "The two clocks may differ. The prediction is of active repair, but the log runs from "
            f"{timed_by}, which may include waiting. If it does not, say so with --field-clock repair.",
            None: f"The two clocks may differ. The prediction is of active repair, and the log does not say whether "
            f"{timed_by} includes waiting. State it with --field-clock.",
        }
        if self.clock in clocks:
            found.append(clocks[self.clock])
        unlisted = sum(one.repairs for one in self.unmatched)
        if unlisted > 0.1 * (total := unlisted + self.repairs):
            found.append(
                f"{unlisted:,} of the log’s {total:,} repairs ({unlisted / total:.0%}) name no listed item and are not "
                "compared. Where they are listed under other names, shares are distorted: pair them with --field-match."
            )
        if self.open:
            found.append(
                f"Jobs still open: {self.open:,} of the {self.repairs:,} compared. "
                "Where one has run longer than its item’s finished repairs, that item’s mean is a minimum."
            )
        return [*found, *self.log.warnings]


def borne_out(direction: int, data: Guarded, predicted: float, confidence: float) -> str | None:
    """A test's finding stands only if the bounds bear it out.

    A sample that has missed its rare long repairs looks quick, so that side needs a bound ten times as sure.
    """
    if direction > 0:
        return "longer" if (data.mttr(confidence).lower or 0) > predicted else None
    upper = data.mttr(min(1 - (1 - confidence) / 10, max(confidence, 0.998))).upper if direction else None
    return "shorter" if upper is not None and upper < predicted else None

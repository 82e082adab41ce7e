"""The bottom line: availability, hours lost and money, per year. Always from the mean."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prices:
    downtime: float | None
    labour: float | None


@dataclass(frozen=True)
class Year:
    """None marks a figure whose inputs were not given."""

    mttr: float  # hours
    repairs: float
    hours_lost: float
    manhours: float | None
    availability: float | None
    downtime_cost: float | None
    labour_cost: float | None
    total_cost: float | None


@dataclass(frozen=True)
class BottomLine:
    expected: Year
    at_lower: Year | None = None
    at_upper: Year | None = None
    at_goal: Year | None = None

    @property
    def hours_saved(self) -> float | None:
        return max(self.expected.hours_lost - self.at_goal.hours_lost, 0) if self.at_goal else None

    @property
    def goal_worth(self) -> float | None:
        if self.at_goal is None or self.at_goal.total_cost is None or self.expected.total_cost is None:
            return None
        return max(self.expected.total_cost - self.at_goal.total_cost, 0)


def priced_year(
    mttr: float, repairs: float, hours_lost: float, manhours: float | None, availability: float | None, prices: Prices
) -> Year:
    downtime = None if prices.downtime is None else hours_lost * prices.downtime
    labour = None if prices.labour is None or manhours is None else manhours * prices.labour
    total = None if downtime is None and labour is None else (downtime or 0) + (labour or 0)
    return Year(mttr, repairs, hours_lost, manhours, availability, downtime, labour, total)

"""Events that recur on systems which are all watched from time 0 to one end time."""

from dataclasses import dataclass

import numpy as np

from maintlib.stats.estimate import Floats


@dataclass(frozen=True)
class PowerLaw:
    """One system expects `scale` * t ** `beta` events by the time t."""

    beta: float
    at_end: float  # the events of one system by `end`
    end: float

    @property
    def scale(self) -> float:
        return self.at_end * float(np.exp(-self.beta * np.log(self.end)))

    def expected(self, t: Floats) -> Floats:
        return self.at_end * (t / self.end) ** self.beta


def laplace(times: Floats, end: float) -> float | None:
    """U = (mean t - T/2) / (T / sqrt(12 n)), which is standard normal if events are independent at a steady rate.

    Cox and Lewis (1966), The Statistical Analysis of Series of Events, chapter 3.
    """
    return float((np.mean(times) / end - 0.5) * np.sqrt(12 * len(times))) if len(times) else None


def power_law(times: Floats, end: float, systems: int = 1) -> PowerLaw | None:
    """By maximum likelihood: beta = n / sum ln(T / t). An event at time 0 has no logarithm, and is not in the sum.

    Crow (1975), Reliability Analysis for Complex, Repairable Systems, AMSAA Technical Report 138.
    """
    logs = np.log(end / times[times > 0])
    if len(logs) < 2 or logs.sum() <= 0:
        return None
    return PowerLaw(float(len(logs) / logs.sum()), len(times) / systems, end)


def mean_cumulative(times: Floats, at: Floats, systems: int = 1) -> Floats:
    """The mean cumulative function: the events of the average system up to each time of `at`.

    Nelson (2003), Recurrent Events Data Analysis, chapter 3, where no system leaves early.
    """
    return np.sort(times).searchsorted(at, "right") / systems

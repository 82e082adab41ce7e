"""Whether a model says what the data say. Passing a fit test is not enough: it has little power in a small sample."""

from dataclasses import dataclass

import numpy as np

from maintlib.stats.fitting import Fit
from maintlib.stats.guarded import Guarded
from maintlib.stats.unseen import HEAVIEST_TAIL

# Ratios that matter. A mean that is too short flatters, so it is allowed less.
MEAN_UNDER, MEAN_OVER = 1.1, 1.2
PERCENTILE_OFF, SPARSE_PERCENTILE_OFF = 1.5, 2.0
_PERCENTS = (50, 95, 90, 99, 80, 85)


@dataclass(frozen=True)
class Disagreement:
    percent: float | None  # None for the mean
    modelled: float | None
    observed: float


def disagreement(fit: Fit, data: Guarded) -> Disagreement | None:
    """The first figure that the model puts further from the data than chance explains, or than matters.

    Beyond chance is outside the data's own bounds: at 90% for the mean and, as there are six of them,
    at 99% for the percentiles. The report's confidence plays no part, so it never moves an estimate.
    """
    found = [_on_mean(fit, data), *(_on_percentile(fit, data, percent) for percent in _PERCENTS)]
    return next(filter(None, found), None)


def _on_mean(fit: Fit, data: Guarded) -> Disagreement | None:
    (least, most), long, bounds = data.mean_range, data.curves[2], data.mttr(0.9)
    # Jobs that outlast every finish may add this much, under the heaviest tail that the bounds allow for.
    most += long.beyond * long.longest * HEAVIEST_TAIL / (1 - HEAVIEST_TAIL)
    low = max(min(least, data.mean / MEAN_UNDER), bounds.lower or 0)
    high = min(most * MEAN_OVER, bounds.upper or np.inf)
    return None if fit.mean is not None and low <= fit.mean <= high else Disagreement(None, fit.mean, data.mean)


def _on_percentile(fit: Fit, data: Guarded, percent: float) -> Disagreement | None:
    p, (short, _, long), bounds = percent / 100, data.curves, data.percentile(percent, 0.99)
    modelled, longer = float(fit.model.quantile(p)), data.sample.size * (1 - p)
    low, high = bounds.lower or -np.inf, bounds.upper or np.inf
    # A percentile with less than one repair beyond it has not been observed.
    if longer >= 1 - 1e-9:
        factor = PERCENTILE_OFF if longer >= 5 else SPARSE_PERCENTILE_OFF
        low, high = np.fmax(low, short.quantile(p) / factor), np.fmin(high, long.quantile(p) * factor)
    if low <= modelled <= high:
        return None
    return Disagreement(percent, modelled, long.longest if bounds.value is None else bounds.value)

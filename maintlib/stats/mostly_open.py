"""Parameters weighted by their likelihood, for the upper bounds of a log in which most jobs are open."""

import numpy as np

from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model, column, quiet
from maintlib.stats.pivots import lattice
from maintlib.stats.sample import Sample


@quiet
def conditional_weights(best: Model, sample: Sample) -> tuple[Model, Floats]:
    """Models around the best one, and weights on them that sum to 1.

    The weights are the likelihood over d(location) d(scale) / scale. For a log cut at its r-th finish, that
    gives the exact conditional bounds of a location-scale family (Lawless, Statistical Models and Methods
    for Lifetime Data). For other logs it errs on the long side.
    """
    family, sample, root = best.family, sample.pooled(100), np.sqrt(sample.finished)
    middle = sample.with_ranges_at(0.5)
    # The data fix a percentile among the finishes nearly regardless of the scale, so the lattice is laid along it.
    seen = min(1.4 * float(np.average(best.cdf(middle.exact), weights=middle.exact_counts)), 0.6)

    def offset(p: float, scale: Floats) -> Floats:
        time = family.quantile(p, 0.0, scale)
        return np.log(time) if family.log_time else time

    across, along = column(lattice())
    scale = best.scale * np.exp((14 * along - 5) / root * (not family.fixed_scale))
    spread = offset(seen, scale) - offset(seen / np.e, scale)
    location = best.location + offset(seen, best.scale) - offset(seen, scale) + spread * (14 * across - 7) / root
    heights = Model(family, location, scale).log_likelihood(sample) + np.log(spread[:, 0])
    kept = np.isfinite(heights) & (heights > np.nanmax(heights) - 14)
    weights = np.exp(heights[kept] - heights[kept].max())
    return Model(family, location[kept], scale[kept]), weights / weights.sum()

"""The times at which a report tabulates M(t), when none were asked for."""

import numpy as np


def round_times(low: float, high: float, most: int = 7) -> list[float]:
    """A few round numbers from about `low` to about `high`."""
    if high > 8 * low:
        for steps in ((1, 2, 5), (1, 3), (1,)):
            ladder = [float(f"{step}e{power}") for power in range(-9, 13) for step in steps]
            times = [time for time in ladder if 0.8 * low <= time <= 1.25 * high]
            if len(times) <= most:
                break
        return times[-most:]
    rough = max(high - low, 1e-6 * high) / (most - 1)
    step = next(s for s in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if s >= rough)
    return [float(f"{n * step:.12g}") for n in range(max(round(low / step), 1), round(high / step) + 1)]

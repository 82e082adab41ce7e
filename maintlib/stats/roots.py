"""Many scalar equations solved at once.

SciPy has this too, but importing scipy.optimize costs more than a whole analysis.
"""

from collections.abc import Callable

import numpy as np

from maintlib.stats.estimate import Floats


def solve_increasing(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The zero of an increasing function, elementwise. The first bracket grows as needed.

    False position with the Illinois rule (Dowell and Jarratt 1971, BIT 11, 168-174).
    """
    low, high = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float))
    with np.errstate(all="ignore"):
        at_low, at_high = function(low), function(high)
        for _ in range(60):
            below, above = at_low > 0, at_high < 0
            if not (below.any() or above.any()):
                break
            width = 2 * (high - low)
            low, high = (
                np.where(below, low - width, np.where(above, high, low)),
                np.where(above, high + width, np.where(below, low, high)),
            )
            at_low, at_high = function(low), function(high)
        unbracketed = (at_low > 0) | (at_high < 0)
        last_side = np.zeros(low.shape)
        for _ in range(200):
            # Bisection where an end is infinite.
            guess = low - at_low * (high - low) / (at_high - at_low)
            guess = np.where(np.isfinite(at_high - at_low) & np.isfinite(guess), guess, (low + high) / 2)
            value = function(guess)
            if np.all((np.abs(value) < 1e-10) | (high - low <= 1e-13 * np.abs(guess)) | unbracketed):
                break
            side = np.where(value < 0, -1.0, 1.0)
            damping = np.where(side == last_side, 0.5, 1.0)
            low, at_low = np.where(side < 0, guess, low), np.where(side < 0, value, at_low * damping)
            high, at_high = np.where(side > 0, guess, high), np.where(side > 0, value, at_high * damping)
            last_side = side
    return np.where(unbracketed, np.nan, guess)

"""The scales and rulings of probability paper."""

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from maintlib.present import drawing
from maintlib.present.drawing import FINE_GRID, GRID
from maintlib.present.numbers import trimmed
from maintlib.stats.estimate import Floats
from maintlib.stats.model import Model, quiet
from maintlib.stats.ranks import Positions
from maintlib.stats.sample import tail_heavy_indices

# In order of preference, where the paper has no room for all.
_PERCENTS = (
    50, 90, 99, 10, 1, 99.9, 0.1, 99.99, 0.01, 99.999, 0.001, 99.9999, 0.0001, 95, 5, 80, 20, 70, 30, 98, 2, 60, 40,
)  # fmt: skip
_FINE_PERCENTS = np.concatenate(
    [np.arange(1, 10) / 10, np.arange(1, 10), np.arange(10, 90, 5), np.arange(90, 100), 99 + np.arange(1, 10) / 10]
)


class Paper:
    """The scales of one model's paper."""

    def __init__(self, model: Model) -> None:
        self.model, self.logarithmic = model, model.family.log_paper

    @quiet
    def x(self, t: Floats) -> Floats:
        elapsed = np.asarray(t, float) - self.model.threshold
        return np.log(np.maximum(elapsed, 1e-30)) if self.logarithmic else elapsed

    @quiet
    def y(self, p: Floats) -> Floats:
        return self.model.family.paper_y(np.asarray(p, float), self.model.scale)

    def draw(self, axes: Axes, unit: str, times: Floats, p: Floats) -> None:
        x, (bottom, top) = self.x(times), self.y(p[[0, -1]])
        margin = 0.07 * (np.ptp(x) or 1)
        title = f"Time{' less the threshold' if self.model.threshold else ''} ({unit})"
        if self.logarithmic:
            drawing.log_axis(axes, title, x.min() - margin, x.max() + margin, fine=True)
        else:
            ticks = drawing.linear_axis(axes, "x", title, max(x.min() - margin, 0), x.max() + margin, 9, GRID)
            drawing.rule(
                axes,
                "x",
                np.linspace(2 * ticks[0] - ticks[1], 2 * ticks[-1] - ticks[-2], 5 * len(ticks) + 6),
                FINE_GRID,
            )
        shown: dict[float, float] = {}
        for tick, height in zip(_PERCENTS, self.y(np.array(_PERCENTS) / 100)):
            room = all(abs(height - other) > 0.042 * (top - bottom) for other in shown.values())
            if room and bottom - 1e-9 <= height <= top + 1e-9:
                shown[tick] = height
        heights = list(shown.values())
        drawing.mark(axes, "y", "Repairs finished (%)", (bottom, top), heights, [trimmed(tick) for tick in shown])
        drawing.rule(axes, "y", heights, GRID)
        drawing.rule(axes, "y", self.y(_FINE_PERCENTS / 100), FINE_GRID)
        axes.spines[["top", "right"]].set_visible(True)


def thinned(points: Positions, most: int) -> Positions:
    kept = tail_heavy_indices(points.times.size, most)
    return Positions(points.times[kept], points.probabilities[kept], points.counts[kept])


def probability_span(*shown: Floats, count: int = 33, lowest: float = 0.011) -> Floats:
    """From a round percentage below every point to one above."""
    p = np.concatenate([[lowest, 0.989], *shown])
    tails = np.array([p.min(), 1 - p.max()])
    decades = 10 ** np.floor(np.log10(tails))
    low, high = np.where(tails > 6.5 * decades, 5 * decades, decades)
    return special.ndtr(np.linspace(special.ndtri(low), -special.ndtri(high), count))

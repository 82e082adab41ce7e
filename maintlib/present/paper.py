"""Probability plots."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from maintlib.analysis.repair.breakdowns import Groups
from maintlib.present import drawing
from maintlib.present.blocks import Block
from maintlib.present.drawing import ACCENT, FINE_GRID, GRID, MUTED, PRIMARY
from maintlib.present.numbers import capital, figures, percent, quantity, trimmed
from maintlib.present.parameters import parameter_phrases, requirement_name
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimate import Floats
from maintlib.stats.estimators import METHODS
from maintlib.stats.families import without_threshold
from maintlib.stats.fitting import Fit
from maintlib.stats.model import Model, quiet
from maintlib.stats.ranks import Positions, plotting_positions
from maintlib.stats.sample import tail_heavy_indices
from maintlib.stats.selection import Candidate
from maintlib.stats.verdicts import Verdict

# In order of preference, where the paper has no room for all.
_PERCENTS = (
    50,
    90,
    99,
    10,
    1,
    99.9,
    0.1,
    99.99,
    0.01,
    99.999,
    0.001,
    99.9999,
    0.0001,
    95,
    5,
    80,
    20,
    70,
    30,
    98,
    2,
    60,
    40,
)
_FINE_PERCENTS = np.concatenate(
    [np.arange(1, 10) / 10, np.arange(1, 10), np.arange(10, 90, 5), np.arange(90, 100), 99 + np.arange(1, 10) / 10]
)


class _Paper:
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


def _thinned(points: Positions, most: int) -> Positions:
    kept = tail_heavy_indices(points.times.size, most)
    return Positions(points.times[kept], points.probabilities[kept], points.counts[kept])


def _probabilities(*shown: Floats) -> Floats:
    """From a round percentage below every point to one above."""
    p = np.concatenate([[0.011, 0.989], *shown])
    tails = np.array([p.min(), 1 - p.max()])
    decades = 10 ** np.floor(np.log10(tails))
    low, high = np.where(tails > 6.5 * decades, 5 * decades, decades)
    return special.ndtr(np.linspace(special.ndtri(low), -special.ndtri(high), 33))


def probability_plot(fit: Fit, unit: str, confidence: float, verdicts: Sequence[Verdict] = ()) -> Block:
    paper, points = _Paper(fit.model), _thinned(fit.positions, 450)
    p = _probabilities(points.probabilities, [one.probability for one in verdicts if one.probability])
    (axes,) = drawing.panels(3.9, left=0.62 if p[0] > 5e-5 else 0.78)
    reach = [*points.times, *(one.time for one in verdicts)]
    reach += list(fit.model.quantile(np.array([0.02, 0.98]))) if fit.sample.size < 60 or points.times.size < 8 else []
    paper.draw(axes, unit, [time for time in reach if time > fit.model.threshold], p)

    lower, upper = (np.clip(paper.x(side), -1e12, 1e12) for side in fit.bounds.quantile(p, confidence))
    band = f"One-sided {trimmed(100 * confidence)}% bounds"
    axes.fill_betweenx(paper.y(p), lower, upper, color=PRIMARY, alpha=0.15, linewidth=0, label=band)
    axes.plot(paper.x(fit.model.quantile(p)), paper.y(p), color=PRIMARY, label=f"Fitted {fit.model.family.label}")
    sizes = (16 if points.times.size < 120 else 7) * (points.counts / points.counts.min()).clip(max=9) ** 0.6
    axes.scatter(
        paper.x(points.times), paper.y(points.probabilities), sizes if points.times.size < 120 else 7,
        facecolors="white", edgecolors="black", linewidths=0.7, zorder=3, label="Repairs, at median ranks",
    )  # fmt: skip
    mark_limits(axes, verdicts, paper.x, paper.y)
    axes.legend(loc="lower right")
    box = {"facecolor": "white", "edgecolor": GRID, "boxstyle": "square,pad=0.5"}
    axes.text(
        0.025, 0.96, _box(fit, unit), transform=axes.transAxes, va="top", fontsize=8.5, bbox=box, linespacing=1.35
    )
    label = fit.model.family.label
    caption = f"{capital(label)} probability plot. Times that follow the model lie along the line"
    caption += "; a larger point stands for tied repairs." if np.ptp(points.counts) and points.times.size < 120 else "."
    outcome = "depart from" if fit.rejected else "lie near"
    return drawing.finish(
        axes, "probability", caption, f"Repair times on {label} paper. They {outcome} the fitted line."
    )


def _box(fit: Fit, unit: str) -> str:
    lines = [capital(METHODS[fit.method]), ", ".join(parameter_phrases(fit.model, unit))]
    if fit.distribution == "lognormal":
        lines.append(f"MuAL = {quantity(fit.median, unit)}, SigF = {figures(Lognormal(**fit.parameters).sigf)}")
    if fit.r_squared is not None and fit.pve is not None:
        lines.append(f"r² = {fit.r_squared:.3f}, pve = {fit.pve:.1f}%")
    unfinished = fit.sample.size - fit.sample.finished
    return "\n".join([*lines, f"n = {fit.sample.size:,}" + (f", of which {unfinished:,} open" if unfinished else "")])


def mark_limits(axes: Axes, verdicts: Sequence[Verdict], to_x: Floats, to_y: Floats) -> None:
    """A limit on the mean is a line; one on a percentile or on M(t) is a point to pass."""
    for place, verdict in enumerate(verdicts):
        name, x = f"Required: {requirement_name(verdict.requirement)}", float(to_x(verdict.time))
        if verdict.probability is None:
            axes.axvline(x, color=ACCENT, linestyle=drawing.DASHES[1 + place % 5], linewidth=1.1, label=name)
        else:
            marker = "DsPX^v"[place % 6]
            axes.plot(
                x,
                to_y(verdict.probability),
                marker,
                color=ACCENT,
                markersize=6,
                zorder=4,
                label=name,
                mec="white",
                mew=0.5,
            )


def small_plots(candidates: Sequence[Candidate]) -> Block:
    """All on one set of axes, each scaled into its own frame: ten axes take ten times as long."""
    fits = [one.fit for one in candidates if one.fit]
    rows = -(-len(fits) // 5)
    axes = Figure(figsize=(drawing.WIDTH, 1.5 * rows)).add_axes((0, 0, 1, 1), xlim=(0, 5), ylim=(0, rows))
    axes.set_axis_off()
    points, gap = _thinned(fits[0].positions, 75), [np.nan]
    ticks = np.array([0.1, 0.5, 0.9])
    frames, grids, lines, dots = [], [], [], []
    for place, fit in enumerate(fits):
        paper, left, bottom = _Paper(fit.model), place % 5 + 0.16, rows - place // 5 - 0.86
        times = points.times[points.times > fit.model.threshold]
        p = points.probabilities[points.times > fit.model.threshold]
        x_ends, y_ends = _padded(paper.x(times)), _padded(paper.y(np.concatenate([p, ticks])))

        def placed(x: Floats, y: Floats, frame: tuple[Floats, ...] = (left, bottom, x_ends, y_ends)) -> Floats:
            return np.array(
                [np.interp(x, frame[2], [frame[0], frame[0] + 0.8]), np.interp(y, frame[3], [frame[1], frame[1] + 0.6])]
            )

        frames += [placed(x_ends[[0, 1, 1, 0, 0]], y_ends[[0, 0, 1, 1, 0]]), [gap, gap]]
        dots.append(placed(paper.x(times), paper.y(p)))
        two = np.array([0.5, 0.9])
        (x0, x1), (y0, y1) = paper.x(fit.model.quantile(two)), paper.y(two)
        across = np.clip(x0 + (y_ends - y0) * (x1 - x0) / (y1 - y0), *x_ends)
        lines += [placed(across, y0 + (across - x0) * (y1 - y0) / (x1 - x0)), [gap, gap]]
        last = -1.0
        for tick, height in zip(ticks, paper.y(ticks)):
            grids += [rung := placed(x_ends, [height, height]), [gap, gap]]
            if rung[1, 0] - last > 0.06:
                axes.text(
                    left - 0.02, last := rung[1, 0], f"{100 * tick:.0f}", ha="right", va="center", size=6.5, color=MUTED
                )
        for end, side in ((0, "left"), (-1, "right")) if times.size else ():
            axes.text(
                left + (0.8 if end else 0),
                bottom - 0.03,
                trimmed(times[end], 3),
                ha=side,
                va="top",
                size=6.5,
                color=MUTED,
            )
        name = capital(fit.model.family.label.replace("three-parameter", "3-par."))
        verdict = (
            "degenerate"
            if fit.degenerate
            else "rejected"
            if fit.rejected
            else "not rejected"
            if fit.goodness
            else "not tested"
        )
        axes.text(left, bottom + 0.73, name, size=8, weight=600)
        axes.text(left, bottom + 0.635, verdict, size=7.5, color=MUTED)
    axes.plot(*np.hstack(grids), color=FINE_GRID, linewidth=0.5)
    axes.plot(*np.hstack(frames), color=GRID, linewidth=0.6)
    axes.plot(*np.hstack(lines), color=PRIMARY, linewidth=0.9)
    axes.plot(*np.hstack(dots), "o", color="black", markersize=1.7, markeredgewidth=0)
    caption = (
        "The data on the paper of each family, with the percentage finished against time. The best fit comes first."
    )
    return drawing.finish(axes, "candidates", caption)


def _padded(values: Floats) -> Floats:
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    margin = 0.08 * ((high - low) or 1)
    return np.array([low - margin, high + margin])


def group_plot(groups: Groups, whole: Fit, unit: str) -> Block | None:
    family = without_threshold(whole.model.family)
    paper = _Paper(Model(family, whole.model.location, whole.model.scale))
    shown = [
        (group, _thinned(plotting_positions(group.sample), 110))
        for group in groups.listed[: len(drawing.MARKERS)]
        if group.sample.finished
    ]
    shown = [(group, points) for group, points in shown if points.times.size]
    if len(shown) < 2:
        return None
    p = _probabilities(*(points.probabilities for _, points in shown))
    (axes,) = drawing.panels(3.8, left=0.62 if p[0] > 5e-5 else 0.78, top=0.15 + 0.18 * -(-len(shown) // 2))
    paper.draw(axes, unit, np.concatenate([points.times for _, points in shown]), p)
    handles = []
    for place, (group, points) in enumerate(shown):
        colour = f"C{place}"
        handles += axes.plot(
            paper.x(points.times), paper.y(points.probabilities), drawing.MARKERS[place],
            color=colour, markersize=3.6, markeredgewidth=0.7, markerfacecolor=colour if place % 2 else "white",
        )  # fmt: skip
        if group.fit:
            axes.plot(
                paper.x(group.fit.model.quantile(p)),
                paper.y(p),
                color=colour,
                linestyle=drawing.DASHES[place],
                linewidth=0.9,
            )
    axes.legend(
        handles,
        [f"{drawing.literal(group.name, 34)} ({percent(group.share, 2)})" for group, _ in shown],
        loc="lower left",
        bbox_to_anchor=(0, 1.01),
        ncols=2,
        frameon=False,
        borderaxespad=0,
    )
    which = "The groups" if len(shown) == groups.count else f"The {len(shown)} groups with the most downtime"
    return drawing.finish(
        axes, "groups", f"{which} on {family.label} paper, with their shares of downtime. Further right is slower."
    )

"""Probability plots, for any kind of report."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from maintlib.present import drawing
from maintlib.present.blocks import Block
from maintlib.present.drawing import ACCENT, FINE_GRID, GRID, MUTED, PRIMARY
from maintlib.present.numbers import capital, figures, percent, quantity, trimmed
from maintlib.present.paper_scales import Paper, probability_span, thinned
from maintlib.present.parameters import parameter_phrases, requirement_name
from maintlib.stats.conversions import Lognormal
from maintlib.stats.estimate import Floats
from maintlib.stats.estimators import METHODS
from maintlib.stats.families import LOGNORMAL_MIX, without_threshold
from maintlib.stats.fitting import Fit
from maintlib.stats.mixture import components
from maintlib.stats.model import Model
from maintlib.stats.ranks import Positions, plotting_positions
from maintlib.stats.sample import Sample
from maintlib.stats.selection import Candidate
from maintlib.stats.verdicts import Verdict

# From probabilities to lower and upper times, NaN where there is no bound.
Band = Callable[[Floats], tuple[Floats, Floats]]
_LINE = 0.18  # inches for a line of the key


class PlottedGroup(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def share(self) -> float: ...
    @property
    def sample(self) -> Sample: ...
    @property
    def fit(self) -> Fit | None: ...


class PlottedGroups(Protocol):
    @property
    def listed(self) -> Sequence[PlottedGroup]: ...
    @property
    def count(self) -> int: ...


def probability_plot(
    fit: Fit,
    unit: str,
    confidence: float,
    verdicts: Sequence[Verdict] = (),
    *,
    band: Band | None = None,
    mixture: Fit | None = None,
) -> Block:
    """The times on the fit's paper. `band` replaces the fit's own bounds, and `mixture` is drawn beside it.

    All words stand above the paper, where they can cover no point, line or limit.
    """
    mixture = None if mixture is fit else mixture
    paper, points = Paper(fit.model), thinned(fit.positions, 450)
    shown = points.probabilities, [one.probability for one in verdicts if one.probability]
    in_ranges = bool(fit.sample.range_counts.sum() >= fit.sample.finished / 2)
    # The first range may hold most repairs, which would leave the foot of the paper empty.
    p, fine = (probability_span(*shown, count=count, lowest=0.11 if in_ranges else 0.011) for count in (33, 161))
    facts, rows = _facts(mixture or fit, unit), (4 + bool(mixture) + len(verdicts)) // 2
    top = _LINE * (len(facts) + rows) + 0.14
    (axes,) = drawing.panels(3.35 + top, left=0.62 if p[0] > 5e-5 else 0.78, top=top)
    reach = [*points.times, *(one.time for one in verdicts)]
    reach += list(fit.model.quantile(np.array([0.02, 0.98]))) if fit.sample.size < 60 or points.times.size < 8 else []
    paper.draw(axes, unit, [time for time in reach if time > fit.model.threshold], p)

    _draw_points(axes, paper, points, in_ranges=in_ranges)
    for one in filter(None, (mixture, fit)):
        label, aside = one.model.family.label, one is fit and bool(mixture or (band and fit.rejected))
        axes.plot(
            paper.x(one.model.quantile(fine)), paper.y(fine), "--" if aside else "-", linewidth=1 if aside else 1.4,
            color=MUTED if aside else PRIMARY, zorder=3.5 if points.times.size >= 120 else 2,
            label=f"{capital(label)}, rejected" if aside and one.rejected else f"Fitted {label}",
        )  # fmt: skip
    level = trimmed(100 * confidence)
    name = f"One-sided {level}% bounds from the data" if band else f"One-sided {level}% bounds"
    _shade(axes, paper, p, band(p) if band else fit.bounds.quantile(p, confidence), name)
    mark_limits(axes, verdicts, paper.x, paper.y)

    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.01), ncols=2, frameon=False, borderaxespad=0, fontsize=8.5)
    axes.figure.text(axes.get_position().x0, 0.995, "\n".join(facts), va="top", fontsize=8.5, linespacing=1.35)
    tied = bool(np.ptp(points.counts)) and points.times.size < 120
    return drawing.finish(axes, "probability", *_caption_and_alt(fit, mixture, tied=tied))


def _draw_points(axes: Axes, paper: Paper, points: Positions, *, in_ranges: bool) -> None:
    sizes = 16 * (points.counts / max(points.counts.min(), 1)).clip(1, 9) ** 0.6 if points.times.size < 120 else 7
    axes.scatter(
        paper.x(points.times), paper.y(points.probabilities), sizes,
        facecolors="white", edgecolors="black", linewidths=0.7, zorder=3,
        label="Repairs, at the ends of their ranges" if in_ranges else "Repairs, at median ranks",
    )  # fmt: skip


def _shade(axes: Axes, paper: Paper, p: Floats, bounds: tuple[Floats, Floats], name: str) -> None:
    """Where one bound is lacking, the band runs off that side of the paper."""
    (left, right), (lower, upper) = axes.get_xlim(), map(paper.x, bounds)
    known, beyond = ~(np.isnan(lower) & np.isnan(upper)), 10 * (right - left)
    if known.any():
        lower, upper = (
            np.nan_to_num(side, nan=edge).clip(left - beyond, right + beyond)
            for side, edge in ((lower, left - beyond), (upper, right + beyond))
        )
        axes.fill_betweenx(paper.y(p), lower, upper, known, color=PRIMARY, alpha=0.15, linewidth=0, label=name)


def _caption_and_alt(fit: Fit, mixture: Fit | None, *, tied: bool) -> tuple[str, str]:
    label = fit.model.family.label
    if fit.model.family is LOGNORMAL_MIX:
        caption = "The lognormal mixture on lognormal paper, where a single lognormal would be a straight line."
        alt = "Repair times on lognormal paper, with the curve of the fitted mixture."
    elif mixture:
        caption = f"{capital(label)} probability plot. The times bend away from the line; the mixture follows them."
        alt = f"Repair times on {label} paper. They leave the fitted line, and lie near the curve of the mixture."
    elif fit.rejected:
        caption = f"{capital(label)} probability plot. The times depart from the line by more than chance."
        alt = f"Repair times on {label} paper. They depart from the fitted line."
    else:
        caption = f"{capital(label)} probability plot. Times that follow the model lie along the line."
        alt = f"Repair times on {label} paper. They lie near the fitted line."
    return f"{caption} A larger point stands for tied repairs." if tied else caption, alt


def _facts(fit: Fit, unit: str) -> list[str]:
    """Two lines: the model, then the sample."""
    if parts := components(fit.model):
        listed = ", ".join(f"{percent(one.share, 2)} at {quantity(one.median, unit)}" for one in parts)
        model = f"Components, by share and median: {listed}"
    else:
        phrases = parameter_phrases(fit.model, unit)
        if fit.distribution == "lognormal":
            phrases += [f"MuAL = {quantity(fit.median, unit)}", f"SigF = {figures(Lognormal(**fit.parameters).sigf)}"]
        model = f"{capital(METHODS[fit.method])}: {', '.join(phrases)}"
    size, unfinished = fit.sample.size, fit.sample.size - fit.sample.finished
    sample = [f"n = {size:,}, of which {unfinished:,} open" if unfinished else f"n = {size:,}"]
    if not parts and fit.r_squared is not None and fit.pve is not None:
        sample.append(f"r² = {fit.r_squared:.3f}, pve = {fit.pve:.1f}%")
    return [model, "; ".join(sample)]


def mark_limits(axes: Axes, verdicts: Sequence[Verdict], to_x: Floats, to_y: Floats) -> None:
    """A limit on the mean is a line; one on a percentile or on M(t) is a point to pass.

    A point is an outline, so that it hides nothing, and is drawn round any that stands in its place.
    """
    for place, verdict in enumerate(verdicts):
        name, x = f"Required: {requirement_name(verdict.requirement)}", float(to_x(verdict.time))
        if verdict.probability is None:
            axes.axvline(x, color=ACCENT, linestyle=drawing.DASHES[1 + place % 5], linewidth=1.1, label=name)
            continue
        crowding = sum(_close(verdict, earlier) for earlier in verdicts[:place])
        axes.plot(
            x, to_y(verdict.probability), "Dso^vp"[place % 6], color=ACCENT, markerfacecolor="none",
            markeredgewidth=1.5, markersize=6 + 4.5 * min(crowding, 2), zorder=4, label=name, clip_on=False,
        )  # fmt: skip


def _close(one: Verdict, other: Verdict) -> bool:
    if one.probability is None or other.probability is None:
        return False
    heights = special.ndtri([one.probability, other.probability])
    return bool(abs(one.time - other.time) <= 0.05 * one.time and np.ptp(heights) < 0.1)


def small_plots(candidates: Sequence[Candidate]) -> Block:
    """All on one set of axes, each scaled into its own frame: ten axes take ten times as long."""
    fits = [one.fit for one in candidates if one.fit]
    rows = -(-len(fits) // 5)
    axes = Figure(figsize=(drawing.WIDTH, 1.5 * rows)).add_axes((0, 0, 1, 1), xlim=(0, 5), ylim=(0, rows))
    axes.set_axis_off()
    points, gap = thinned(fits[0].positions, 75), [np.nan]
    ticks = np.array([0.1, 0.5, 0.9])
    frames, grids, lines, dots = [], [], [], []
    for place, fit in enumerate(fits):
        paper, left, bottom = Paper(fit.model), place % 5 + 0.16, rows - place // 5 - 0.86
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
        axes.text(left, bottom + 0.73, name, size=8, weight="bold")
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


def group_plot(groups: PlottedGroups, whole: Fit, unit: str) -> Block | None:
    family = without_threshold(whole.model.family)
    paper = Paper(Model(family, whole.model.location, whole.model.scale))
    shown = [
        (group, thinned(plotting_positions(group.sample), 110))
        for group in groups.listed[: len(drawing.MARKERS)]
        if group.sample.finished
    ]
    shown = [(group, points) for group, points in shown if points.times.size]
    if len(shown) < 2:
        return None
    p = probability_span(*(points.probabilities for _, points in shown))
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
            line = paper.x(group.fit.model.quantile(p))
            axes.plot(line, paper.y(p), color=colour, linestyle=drawing.DASHES[place], linewidth=0.9)
    axes.legend(
        handles,
        [f"{drawing.literal(group.name, 34)} ({percent(group.share, 2)})" for group, _ in shown],
        loc="lower left",
        bbox_to_anchor=(0, 1.01),
        ncols=2,
        frameon=False,
        borderaxespad=0,
    )
    name = "lognormal" if family is LOGNORMAL_MIX else family.label
    caption = (
        f"The groups on {name} paper, with their shares of downtime."
        if len(shown) == groups.count
        else f"The {len(shown)} groups with the most downtime on {name} paper, with their shares of it."
    )
    return drawing.finish(axes, "groups", f"{caption} Further right is slower.")

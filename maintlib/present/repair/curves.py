"""Curves against time: M(t), the density and the repair rate; and the summary chart."""

import numpy as np
from matplotlib.axes import Axes

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import drawing
from maintlib.present.blocks import Block
from maintlib.present.drawing import ACCENT, MUTED, PRIMARY
from maintlib.present.numbers import capital, digits_for, figures, trimmed
from maintlib.present.paper import mark_limits
from maintlib.stats.empirical import observed_quantile
from maintlib.stats.estimate import Floats
from maintlib.stats.sample import tail_heavy_indices


def _model_name(analysis: RepairAnalysis) -> str:
    return capital(analysis.fit.model.family.label) + " model" + (" (rejected)" if analysis.fit.rejected else "")


def _observed(analysis: RepairAnalysis, p: float) -> float:
    sample = analysis.data.sample.with_ranges_at(0.5)
    return observed_quantile(sample.exact, sample.exact_counts, p)


def _time_grid(axes: Axes, analysis: RepairAnalysis, also: list[float]) -> tuple[Floats, Floats]:
    """Draw a time axis, logarithmic if the times are widely spread. Gives times and their scale."""
    model = analysis.fit.model
    low, high = (_observed(analysis, 0.005), max(_observed(analysis, 0.998), *analysis.data.sample.open[-1:], *also, 0))
    if analysis.on_model:
        high = max(high, min(float(model.quantile(0.98)), 3 * high))
    title = f"Time ({analysis.unit})"
    if high > 16 * _observed(analysis, 0.5):
        low, high = np.log(min([low, *also])) - 0.3, np.log(high) + 0.2
        drawing.log_axis(axes, title, low, high)
        return np.exp(np.linspace(low, high, 241)), np.log
    start = 0 if low < high / 2 else min([low, *also]) - (high - low) / 4
    end = high + (high - start) / 20
    drawing.linear_axis(axes, "x", title, start, end, 9)
    return start + (end - start) * np.linspace(0.02, 1, 241) ** (1 if start else 2), np.asarray


def maintainability(analysis: RepairAnalysis) -> Block:
    (axes,) = drawing.panels(2.8)
    fit, sample = analysis.fit, analysis.data.sample.with_ranges_at(0.5)
    times, to_x = _time_grid(
        axes, analysis, [one.time for one in analysis.verdicts] + analysis.settings.times_at(analysis.unit)
    )
    coarse = times[::5]
    if analysis.on_model:
        lower, upper = fit.bounds.cdf(coarse, analysis.confidence)
    else:
        found = [analysis.empirical.maintainability(time, analysis.confidence) for time in times[::2]]
        coarse, (lower, upper) = times[::2], np.array([(one.lower, one.upper) for one in found]).T
    band = f"One-sided {trimmed(100 * analysis.confidence)}% bounds" + ("" if analysis.on_model else " on the data")
    axes.fill_between(to_x(coarse), 100 * lower, 100 * upper, color=PRIMARY, alpha=0.15, linewidth=0, label=band)
    axes.plot(
        to_x(times),
        100 * fit.model.cdf(times),
        "-" if analysis.on_model else "--",
        color=PRIMARY,
        label=_model_name(analysis),
    )
    steps = sample.exact[tail_heavy_indices(sample.exact.size, 600)]
    steps = np.concatenate([[min(times[0], steps[0] * 0.999)], steps, [max([steps[-1], *sample.open[-1:]])]])
    name = "Observed (Kaplan-Meier)" if sample.open.size else "Observed"
    axes.step(to_x(steps), 100 * analysis.empirical.cdf(steps), where="post", color="black", linewidth=0.8, label=name)
    mark_limits(axes, analysis.verdicts, to_x, lambda p: 100 * p)
    drawing.linear_axis(axes, "y", "M(t), repairs finished (%)", 0, 102, 6)
    axes.legend(loc="lower right" if fit.model.cdf(times[150]) > 0.5 else "upper left")
    return drawing.finish(
        axes, "maintainability", "Maintainability M(t): the share of repairs finished within each time."
    )


def density(analysis: RepairAnalysis) -> Block:
    model, sample, unit = analysis.fit.model, analysis.data.sample, analysis.unit
    linear, logarithmic = drawing.panels(2.6, 2, left=0.66, top=0.3)
    bins = int(np.clip(2 * sample.finished ** (1 / 3), 5, 28))
    low, high = _observed(analysis, 0), _observed(analysis, 1)
    low, high = (low, high) if high > low else (0.8 * low, 1.25 * high)
    cut = max(_observed(analysis, 0.95), min(high, 15 * _observed(analysis, 0.5)), 1.001 * low)
    start = 0 if low < cut / 3 else low - (cut - low) / 10
    edges = np.linspace(start, cut * (1 + 1e-9), bins + bins // 2 * (sample.finished > 20) + 1)
    log_edges = np.geomspace(low * (1 - 1e-9), high * (1 + 1e-9), bins + 1)
    if sample.lower.size and sample.exact_counts.sum() < sample.finished / 2 and sample.lower.size < 40:
        edges = np.union1d(sample.lower, sample.upper)
        log_edges = np.union1d(edges[edges > 0], [min(edges[edges > 0][0], 0.9 * low)])

    times = np.linspace(max(edges[0] - (edges[-1] - edges[0]) / 8, 0), edges[-1] + (edges[-1] - edges[0]) / 8, 300)[1:]
    drawing.linear_axis(linear, "x", f"Time ({unit})", 2 * times[0] - times[1], times[-1], 5)
    _over_bars(linear, analysis, edges, edges, times, model.density(times), f"g(t), per {unit}")
    logs = np.log(log_edges)
    grid = np.linspace(logs[0] - np.ptp(logs) / 4, logs[-1] + np.ptp(logs) / 4, 200)
    drawing.log_axis(logarithmic, f"Time ({unit}), logarithmic scale", grid[0], grid[-1], 6)
    _over_bars(
        logarithmic, analysis, log_edges, logs, grid, np.exp(grid) * model.density(np.exp(grid)), "g(ln t) = t g(t)"
    )
    linear.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0.2)
    beyond = " The left panel leaves out the longest times." if high > edges[-1] else ""
    return drawing.finish(
        linear, "density", f"The density of repair time over the data, on linear and logarithmic time.{beyond}"
    )


def _over_bars(
    axes: Axes, analysis: RepairAnalysis, edges: Floats, places: Floats, x: Floats, curve: Floats, title: str
) -> None:
    heights = np.diff(analysis.empirical.cdf(edges)) / np.diff(places)
    outline = np.column_stack([0 * heights, heights, heights, 0 * heights]).ravel()
    sides = np.column_stack([places[:-1], places[:-1], places[1:], places[1:]]).ravel()
    axes.fill(
        sides, outline, facecolor=drawing.tint(PRIMARY, 0.2), edgecolor=drawing.tint(PRIMARY, 0.5), label="Observed"
    )
    axes.plot(x, curve, color=PRIMARY, label=_model_name(analysis))
    drawing.linear_axis(axes, "y", title, 0, 1.08 * max(heights.max(), min(curve.max(), 2.5 * heights.max())), 5)


def repair_rate(analysis: RepairAnalysis) -> Block:
    (axes,) = drawing.panels(2.0, left=0.75)
    times, to_x = _time_grid(axes, analysis, analysis.settings.times_at(analysis.unit))
    rate = analysis.fit.repair_rate(times)
    axes.plot(to_x(times), rate, color=PRIMARY)
    drawing.linear_axis(
        axes, "y", f"Repair rate, per {analysis.unit}", 0, 1.12 * rate[np.isfinite(rate)].max(initial=0), 5
    )
    name = analysis.fit.model.family.label + (
        " model, which the fit test rejects" if analysis.fit.rejected else " model"
    )
    caption = f"The repair rate under the {name}: how fast the jobs that are still running get finished."
    return drawing.finish(axes, "repair-rate", caption)


def key_figures(analysis: RepairAnalysis, height: float) -> Block:
    """Each key figure between its bounds, with any limit set on it."""
    rows = {None: ("MTTR", analysis.mttr)} | {p: (f"{p}% time", analysis.percentiles[p]) for p in (50, 90, 95)}
    (axes,) = drawing.panels(height, left=0.8, top=0.05)
    limits = [
        (one.time, place)
        for one in analysis.verdicts
        for place, percent in enumerate(rows)
        if percent == (one.probability and round(100 * one.probability, 6))
    ]
    known = [x for _, one in rows.values() for x in (one.lower, one.value, one.upper) if x is not None]
    cap = 4 * max((one.value or 0 for _, one in rows.values()), default=0) or np.inf
    top = max([min(max(known, default=1), cap), *(time for time, _ in limits)])
    start = 0 if min(known, default=0) < top / 2 else min(known + [time for time, _ in limits]) - np.ptp(known) / 5
    top += (top - start) / 16
    for place, (_, one) in enumerate(rows.values()):
        if one.value is not None:
            axes.plot(
                [one.lower or one.value, one.upper or one.value],
                [place] * 2,
                color=drawing.tint(PRIMARY, 0.35),
                linewidth=6,
                solid_capstyle="butt",
            )
            axes.plot(one.value, place, "o", color=PRIMARY, markersize=5)
            axes.text(
                one.value, place - 0.48 / height, figures(one.value, digits_for(one)), ha="center", size=8, color=MUTED
            )
    for time, place in limits:
        axes.plot(time, place, "|", color=ACCENT, markersize=8.5, markeredgewidth=2)
        axes.text(time, place + 0.42 / height, "limit", ha="center", va="top", size=7.5, color=ACCENT)
    title = f"Time ({analysis.unit}): the estimate, between its one-sided {trimmed(100 * analysis.confidence)}% bounds"
    drawing.linear_axis(axes, "x", title, start, top, 9)
    drawing.mark(
        axes, "y", "", (3.75, -0.75), range(4), [name.replace("50% time", "Median") for name, _ in rows.values()]
    )
    return drawing.finish(axes, None, None, "The MTTR, the median and the 90% and 95% times, each between its bounds.")

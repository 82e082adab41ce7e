"""Curves against time: M(t), the density and the repair rate."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from maintlib.analysis.repair import RepairAnalysis
from maintlib.present import drawing
from maintlib.present.blocks import Block
from maintlib.present.drawing import PRIMARY
from maintlib.present.numbers import capital, trimmed
from maintlib.present.paper import mark_limits
from maintlib.present.repair.results_section import describing, model_title
from maintlib.stats.empirical import observed_quantile
from maintlib.stats.estimate import Floats
from maintlib.stats.fitting import Fit
from maintlib.stats.sample import tail_heavy_indices


def _drawn(analysis: RepairAnalysis) -> tuple[Fit, dict[str, Any]]:
    """The model to draw, with the label and style of its line: dashed if it does not describe the times."""
    fit = describing(analysis)
    if fit is None or fit is analysis.fit:
        return analysis.fit, {"label": model_title(analysis), "linestyle": "-" if fit else "--"}
    return fit, {"label": capital(fit.model.family.label), "linestyle": "-"}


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
    (fit, line), sample = _drawn(analysis), analysis.data.sample.with_ranges_at(0.5)
    times, to_x = _time_grid(
        axes, analysis, [one.time for one in analysis.verdicts] + analysis.settings.times_at(analysis.unit)
    )
    coarse = times[::5]
    band = f"One-sided {trimmed(100 * analysis.confidence)}% bounds"
    if analysis.model_was_named:
        lower, upper = fit.bounds.cdf(coarse, analysis.confidence)
    else:
        found = [analysis.basis.maintainability(time, analysis.confidence) for time in times[::2]]
        coarse, (lower, upper) = times[::2], np.array([(one.lower, one.upper) for one in found]).T
        band = f"One-sided {trimmed(100 * analysis.confidence)}% bounds from the data"
    axes.fill_between(to_x(coarse), 100 * lower, 100 * upper, color=PRIMARY, alpha=0.15, linewidth=0, label=band)
    axes.plot(to_x(times), 100 * fit.model.cdf(times), color=PRIMARY, **line)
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
    model, sample, unit = _drawn(analysis)[0].model, analysis.data.sample, analysis.unit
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
    elif step := analysis.guarded.step:
        edges, log_edges = _between_steps(edges, step), _between_steps(log_edges, step)
        # The first step takes in every shorter repair.
        edges[0], log_edges[0] = edges[0] * (low > 1.01 * step), log_edges[0] / (1 if low > 1.01 * step else 2)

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


def _between_steps(edges: Floats, step: float) -> Floats:
    """Bars that end halfway between booked times. Others would stand empty, or hold two steps for one."""
    inner = np.floor(edges / step) + 0.5
    return step * np.unique(np.concatenate([[max(np.ceil(edges[0] / step) - 0.5, 0.5)], inner[1:]]))


def _over_bars(
    axes: Axes, analysis: RepairAnalysis, edges: Floats, places: Floats, x: Floats, curve: Floats, title: str
) -> None:
    heights = np.diff(analysis.empirical.cdf(edges)) / np.diff(places)
    outline = np.column_stack([0 * heights, heights, heights, 0 * heights]).ravel()
    sides = np.column_stack([places[:-1], places[:-1], places[1:], places[1:]]).ravel()
    axes.fill(
        sides, outline, facecolor=drawing.tint(PRIMARY, 0.2), edgecolor=drawing.tint(PRIMARY, 0.5), label="Observed"
    )
    axes.plot(x, curve, color=PRIMARY, **_drawn(analysis)[1])
    drawing.linear_axis(axes, "y", title, 0, 1.08 * max(heights.max(), min(curve.max(), 2.5 * heights.max())), 5)


def repair_rate(analysis: RepairAnalysis) -> Block:
    (axes,) = drawing.panels(2.0, left=0.75)
    times, to_x = _time_grid(axes, analysis, analysis.settings.times_at(analysis.unit))
    if fit := describing(analysis):
        rate, source = fit.repair_rate(times), f"under the {fit.model.family.label} model"
        source = f"{source}, which the fit test rejects" if fit.rejected and not analysis.mixture else source
        axes.plot(to_x(times), rate, color=PRIMARY)
    else:
        (edges, rate), source = _observed_rate(analysis), "as observed"
        axes.stairs(rate, to_x(np.maximum(edges, times[0] / 2)), baseline=None, color=PRIMARY, linewidth=1.4)
    drawing.linear_axis(
        axes, "y", f"Repair rate, per {analysis.unit}", 0, 1.12 * rate[np.isfinite(rate)].max(initial=0), 5
    )
    caption = f"The repair rate {source}: how fast the jobs that are still running get finished."
    return drawing.finish(axes, "repair-rate", caption)


def _observed_rate(analysis: RepairAnalysis) -> tuple[Floats, Floats]:
    """The life-table estimate: in each span of time, the finishes over the time that jobs ran in it."""
    sample = analysis.data.sample.with_ranges_at(0.5)
    spans = int(np.clip(sample.finished // 8, 2, 12))
    shares = [*np.linspace(0, 1, spans + 1)[1:], *[0.97, 0.99] * (sample.finished >= 500)]
    places = np.cumsum(sample.exact_counts).searchsorted(np.array(shares) * sample.exact_counts.sum() - 1e-9)
    edges = np.append(0.0, sample.exact[np.unique(places)])
    times, _, counts = sample.cells()
    run = np.diff([np.minimum(times, edge) @ counts for edge in edges])
    return edges, np.bincount(edges.searchsorted(sample.exact) - 1, sample.exact_counts, run.size) / run

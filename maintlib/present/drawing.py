"""Figure style and axes. Margins are fixed, because automatic layout draws each figure twice."""

import io
import logging
import warnings
from collections.abc import Iterable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from maintlib import fonts
from maintlib.present.blocks import Block, printable, svg_figure
from maintlib.present.numbers import trimmed
from maintlib.present.ticks import fix_ticks
from maintlib.stats.estimate import Floats

WIDTH = 6.5  # inches: the text width of the page, so that type is not scaled
GRID, FINE_GRID, MUTED = "#c9ced4", "#e8ebee", "#5b646e"
PRIMARY, ACCENT = "C0", "C1"
MARKERS = "osD^vP"
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))


def use_theme(theme: dict[str, Any], font_files: Iterable[Path] = ()) -> None:
    """Style every figure from here on, the user's own included."""
    for file in (*fonts.faces(theme["body_font"]), *font_files):
        _register(str(file))
    colours = theme["colours"]
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    palette = [colours["primary"], colours["accent"], "#7a5ea8", "#2f8fce", "#6f747a", "#a8860f"]
    style: Any = {
        "font.family": [theme["body_font"], fonts.FALLBACK],
        "font.size": 9,
        "figure.figsize": (WIDTH, 3),
        "svg.fonttype": "none",
        "svg.hashsalt": "maintlib",
        "axes.prop_cycle": cycler(color=palette),
        "axes.edgecolor": MUTED,
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "axes.titley": 1.0,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.4,
        "legend.fontsize": 8.5,
        "legend.edgecolor": GRID,
        "legend.fancybox": False,
        "legend.framealpha": 1,
        "patch.linewidth": 0.6,
        **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), colours["text"]),
        **dict.fromkeys(("xtick.color", "ytick.color"), MUTED),
        **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 8.5),
        **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
        **dict.fromkeys(("xtick.major.width", "ytick.major.width"), 0.6),
    }
    # The same figures on every machine, whatever its matplotlibrc says.
    mpl.rcdefaults()
    mpl.rcParams.update(style)


@cache
def _register(file: str) -> None:
    font_manager.fontManager.addfont(file)


def literal(words: str, most: int = 60) -> str:
    """Users' text for a figure: shortened in the middle, and never read as mathematics."""
    words = " ".join(printable(words).split())
    if len(words) > most:
        words = f"{words[: most * 3 // 5].rstrip()}…{words[-(most * 2 // 5 - 1) :].lstrip()}"
    return words.replace("$", r"\$")


def tint(colour: str, strength: float) -> tuple[float, float, float]:
    red, green, blue = (1 - strength * (1 - part) for part in mpl.colors.to_rgb(colour))
    return red, green, blue


def panels(height: float, count: int = 1, left: float = 0.62, right: float = 0.12, top: float = 0.1) -> list[Axes]:
    """Axes side by side on a new figure. Sizes are in inches."""
    figure, bottom, each = Figure(figsize=(WIDTH, height)), 0.45, WIDTH / count
    return [
        figure.add_axes(
            ((i * each + left) / WIDTH, bottom / height, (each - left - right) / WIDTH, 1 - (bottom + top) / height)
        )
        for i in range(count)
    ]


def rule(axes: Axes, along: str, places: Floats, colour: str) -> None:
    """Grid lines as one path; one object for each would triple the time to draw."""
    spots = np.repeat(np.asarray(places, float), 3)
    across = np.tile([0, 1, np.nan], len(places))
    style: dict[str, Any] = {"color": colour, "linewidth": 0.5, "zorder": 0.5 if colour == GRID else 0.4}
    if along == "x":
        axes.add_line(mpl.lines.Line2D(spots, across, transform=axes.get_xaxis_transform(), **style))
    else:
        axes.add_line(mpl.lines.Line2D(across, spots, transform=axes.get_yaxis_transform(), **style))


def mark(axes: Axes, along: str, title: str, limits: tuple[float, float], ticks: Floats, labels: Sequence[str]) -> None:
    axis = axes.xaxis if along == "x" else axes.yaxis
    fix_ticks(axis, ticks, labels)
    (axes.set_xlim if along == "x" else axes.set_ylim)(*limits)
    axis.set_label_text(title)
    # A fixed place spares matplotlib from measuring every tick label.
    box = axes.get_position()
    width, height = np.array(axes.figure.bbox.size) / axes.figure.dpi * box.size
    if along == "x":
        axis.set_label_coords(0.5, -0.26 / height)
    else:
        axis.set_label_coords(-(0.13 + 0.062 * max(map(len, labels), default=0)) / width, 0.5)


def linear_axis(
    axes: Axes, along: str, title: str, low: float, high: float, most: int = 7, colour: str = FINE_GRID
) -> Floats:
    high = high if high > low else low + 1
    ticks = np.array([t for t in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= t <= high])
    mark(axes, along, title, (low, high), ticks, [trimmed(round(tick, 12)) for tick in ticks])
    rule(axes, along, ticks, colour)
    return ticks


def log_ticks(low: float, high: float, most: int) -> tuple[Floats, Floats]:
    """Times to label and times to rule, between two natural logarithms."""
    powers = np.arange(np.floor(low / np.log(10)), np.ceil(high / np.log(10)) + 1)

    def within(steps: Iterable[float], every: int = 1) -> Floats:
        times = np.outer(10.0 ** powers[powers % every == 0], list(steps)).ravel()
        return times[(np.log(times) >= low - 1e-9) & (np.log(times) <= high + 1e-9)]

    if high - low < 1.6:
        even = MaxNLocator(most - 2, steps=[1, 2, 5, 10]).tick_values(np.exp(low), np.exp(high))
        fine = np.linspace(even[0], even[-1], 2 * len(even) - 1)
        return tuple(times[(times >= np.exp(low)) & (times <= np.exp(high))] for times in (even, fine))
    options = (within((1, 2, 3, 5, 7)), within((1, 2, 5)), within((1, 3)), *(within((1,), n) for n in (1, 2, 4, 16)))
    return next((t for t in options if len(t) <= most), options[-1]), within(range(1, 10) if len(powers) < 12 else (1,))


def log_axis(axes: Axes, title: str, low: float, high: float, most: int = 11, fine: bool = False) -> None:
    """A time axis for values that are plotted as their natural logarithms."""
    # Long labels need more room.
    labelled, ruled = log_ticks(low, high, most * 2 // 3 if high > 10 or low < -8 else most)
    mark(axes, "x", title, (low, high), np.log(labelled), [trimmed(tick) for tick in labelled])
    rule(axes, "x", np.log(labelled), GRID if fine else FINE_GRID)
    if fine:
        rule(axes, "x", np.log(ruled), FINE_GRID)


def finish(drawn: Any, label: str | None, caption: str | None, alt: str | None = None, **saving: Any) -> Block:
    """A figure, or the figure of some axes, as a block."""

    def saved(form: str, **options: Any) -> bytes:
        out = io.BytesIO()
        with warnings.catch_warnings():
            # Text stays text in the SVG, and the exporters find a font for it.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            drawn.figure.savefig(out, format=form, **saving | options)
        return out.getvalue()

    svg = saved("svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))).decode()
    # Jupyter shows the figure where neither typeface may be installed.
    svg = svg[svg.index("<svg") :].replace(f"'{fonts.FALLBACK}'", f"'{fonts.FALLBACK}', sans-serif")
    return svg_figure(label, caption, alt or caption or "Figure", svg, partial(saved, "png", dpi=96))


def ranked_bars(names: Sequence[str], shares: Sequence[float], title: str, cumulative: bool = True) -> Axes:
    """A Pareto chart, on its side so that long names can be read."""
    running = cumulative and len(names) > 2
    # Beside short bars the running total would cross the figures, so they join the names.
    crowded = running and shares[0] <= 0.12
    labels = [literal(name, 40) + f" ({share:.1%})" * bool(crowded) for name, share in zip(names, shares)]
    left = 0.25 + 0.062 * max(map(len, labels))
    (axes,) = panels(0.75 + 0.21 * len(names), left=min(left, 3.1 if crowded else 2.7), right=0.2)
    places, values = np.arange(len(names)), 100 * np.asarray(shares)
    axes.barh(places, values, 0.62, color=tint(PRIMARY, 0.75))
    for place, value in enumerate([] if crowded else values):
        inside = value > 12
        axes.text(
            value + (-1.5 if inside else 1.5), place, f"{value:.1f}%", va="center", fontsize=8,
            ha="right" if inside else "left", color="white" if inside else MUTED,
            bbox=None if inside else {"facecolor": "white", "linewidth": 0, "pad": 0.5},
        )  # fmt: skip
    if running:
        axes.plot(np.cumsum(values), places, "o-", color=ACCENT, markersize=3.5, linewidth=1, label="Running total")
        axes.legend(loc="upper right" if values[0] < 50 else "lower center", frameon=False)
    linear_axis(axes, "x", title, 0, 103, 6)
    mark(axes, "y", "", (len(names) - 0.4, -0.6), places, labels)
    axes.tick_params(axis="y", length=0)
    return axes

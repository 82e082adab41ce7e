"""Labels for the points of a scatter diagram, placed so that they cover neither each other nor their points."""

import os
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from maintlib.present import drawing
from maintlib.present.drawing import MUTED
from maintlib.stats.estimate import Floats

_SIZE = 7.5  # points, as are all lengths here
_ANGLES = np.radians([0, 180, 90, 270, 30, 330, 150, 210, 60, 300, 120, 240])
_DISTANCES = (4.5, 12, 20, 30, 44, 60, 80)
_BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.4}


def distinct_parts(names: Sequence[str], most: int) -> list[str]:
    """Names that are too long lose the words with which others begin too, and then their middles."""

    def shortened(place: int) -> str:
        name = " ".join(names[place].split())
        if len(name) <= most:
            return name
        shared = max(
            (os.path.commonprefix([name, other]) for other in names if other != names[place]), key=len, default=""
        )
        breaks = r"(\s[-–]\s|[>/|:;,])\s*" if re.search(r"\s[-–]\s|[>/|:;,]", shared) else r"\W+"
        cuts = [found.end() for found in re.finditer(breaks, shared) if found.end() < len(name)]
        cut = next((cut for cut in cuts if len(name) - cut < most), cuts[-1] if cuts else 0)
        return f"…{name[cut:]}" if cut else name

    return [drawing.literal(shortened(place), most) for place in range(len(names))]


def text_width(words: str) -> float:
    """An estimate: measuring the text would load and lay out its font."""
    ems = sum(1 if unicodedata.east_asian_width(one) in "WF" else 0.6 if one.isupper() else 0.48 for one in words)
    return ems * _SIZE


def _extent(words: str) -> Floats:
    """Half the width and half the height."""
    return np.array([text_width(words) / 2 + 1, 0.6 * _SIZE])


class Labeller:
    """Tries places round each point, nearest first, and takes the one that hides least."""

    def __init__(self, axes: Axes, points: Floats, leading: int) -> None:
        self._axes = axes
        self._size = np.multiply(axes.get_position().size, axes.figure.bbox.size) / axes.figure.dpi * 72
        self._low, high = np.array([axes.get_xlim(), axes.get_ylim()]).T
        self._scale = self._size / (high - self._low)
        self._points = (points - self._low) * self._scale
        # What is taken: centres, half sizes, and the cost of covering each.
        self._centres, self._halves = self._points, np.full(points.shape, 2.6)
        self._costs = np.where(np.arange(len(points)) < leading, 300.0, 4.0)

    def _take(self, centres: Floats, half: Floats, cost: float) -> None:
        centres = np.atleast_2d(centres)
        self._centres = np.vstack([self._centres, centres])
        self._halves = np.vstack([self._halves, np.broadcast_to(half, centres.shape)])
        self._costs = np.append(self._costs, [cost] * len(centres))

    def _hidden(self, centres: Floats, half: Floats) -> Floats:
        overlaps = (np.abs(centres[:, None] - self._centres) < half + self._halves).all(axis=2)
        outside = ((centres < half) | (centres > self._size - half)).any(axis=1)
        return overlaps @ self._costs + 5000 * outside

    def _write(self, centre: Floats, words: str, side: int = 0, **style: object) -> None:
        """The text is set against its `side`, as its width is only estimated."""
        x, y = self._low + (centre + [side * (_extent(words)[0] - 1), 0]) / self._scale
        style["ha"] = ("left", "center", "right")[side + 1]
        self._axes.text(x, y, words, {"fontsize": _SIZE, "va": "center", "bbox": _BACKING, **style})
        self._take(centre, _extent(words), 1000)

    def avoid_cross(self, crossing: Floats) -> None:
        """Two lines across the whole diagram."""
        centre = (crossing - self._low) * self._scale
        for half in ((self._size[0], 0), (0, self._size[1])):
            self._take(centre, np.array(half), 14)

    def in_corner(self, words: str, corner: tuple[int, int]) -> None:
        inset = _extent(words) + 4
        self._write(
            np.where(corner, self._size - inset, inset), words, 2 * corner[0] - 1, color=MUTED, weight="bold", bbox=None
        )

    def in_key(self, line: int, mark: str, words: str) -> None:
        """A line of a key to the right of the diagram."""
        for offset, part, side in ((20, mark, "right"), (25, words, "left")):
            x, y = 1 + offset / self._size[0], 1 - (line + 1) * 1.6 * _SIZE / self._size[1]
            self._axes.text(x, y, part, transform=self._axes.transAxes, fontsize=_SIZE, ha=side)

    def on_line(self, words: str, ends: Floats) -> None:
        """As near to the line's first end as there is room."""
        first, last = (ends - self._low) * self._scale
        along = np.linspace(0, 1, 40)
        centres = first + along[:, None] * (last - first)
        costs = self._hidden(centres, _extent(words) + 2) + 10 * along
        if costs.min() < 300:
            self._write(centres[costs.argmin()], words, color=MUTED)

    def label(self, place: int, words: str) -> None:
        point, half = self._points[place], _extent(words)
        directions = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (len(_DISTANCES), 1))
        distances = np.repeat(_DISTANCES, len(_ANGLES))
        tips = point + directions * distances[:, None]
        centres = tips + half * np.sign(directions.round(6))
        leaders = point + np.linspace(0.3, 1, 6)[:, None, None] * (tips - point)
        far = distances > _DISTANCES[0]
        crossed = sum(np.minimum(self._hidden(along, np.zeros(2)), 60) for along in leaders) * far
        # With no leader, a label that lies as near to another point could be taken for that one's.
        rivals = np.delete(self._points[self._costs[: len(self._points)] > 100], place, axis=0)
        doubtful = (np.abs(centres[:, None] - rivals) < half + 6).all(axis=2).any(axis=1) * ~far
        best = (self._hidden(centres, half) + distances + crossed + 40 * doubtful).argmin()
        if far[best]:
            line = self._low + np.array([point, tips[best]]) / self._scale
            self._axes.plot(*line.T, color=MUTED, linewidth=0.5, zorder=1.5)
            self._take(leaders[:, best], np.ones(2), 40)
        self._write(centres[best], words, -int(np.sign(directions[best, 0].round(6))))

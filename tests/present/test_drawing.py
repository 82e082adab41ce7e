"""Figures."""

import numpy as np

from maintlib.present import drawing
from maintlib.theme import load_theme


def test_quick_ticks_look_like_matplotlibs_own():
    drawing.use_theme(load_theme())
    pictures = []
    for stock in (False, True):
        axes = drawing.ranked_bars(["Pump", "Fan $5", "Valve"], [0.5, 0.3, 0.2], "Share (%)")
        drawing.mark(axes, "x", "Share (%)", (0, 90), np.array([0, 50, 100]), ["0", "half", "beyond"])
        if stock:
            del axes.xaxis.draw, axes.yaxis.draw
        pictures.append(drawing.finish(axes, None, None).draw_png())
        assert len(axes.xaxis.majorTicks) == (3 if stock else 1)
    assert pictures[0] == pictures[1]


def test_short_bars_have_their_shares_beside_their_names():
    axes = drawing.ranked_bars(["Pump", "Fan", "Others"], [0.06, 0.05, 0.89], "Share (%)")
    assert not axes.texts and axes.get_yticklabels()[0].get_text() == "Pump (6.0%)"

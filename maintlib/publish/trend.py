"""The small line in a tile."""

from collections.abc import Sequence

WIDTH, HEIGHT, _MARGIN = 80, 18, 2.2


def trend_svg(values: Sequence[float | None], colour: str) -> bytes:
    """It spans the values' own range, breaks at a gap, and marks the last period."""
    known = [value for value in values if value is not None]
    low, span = min(known), max(known) - min(known)
    path, point = "", ""
    for place, value in enumerate(values):
        if value is None:
            point = ""
            continue
        x = _MARGIN + (WIDTH - 2 * _MARGIN) * place / (len(values) - 1)
        y = HEIGHT - _MARGIN - (HEIGHT - 2 * _MARGIN) * ((value - low) / span if span else 0.5)
        # A stroke of no length shows a value between two gaps as a dot.
        path += f"L{x:.1f} {y:.1f}" if point else f"M{x:.1f} {y:.1f}h0.01"
        point = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="1.9" fill="{colour}"/>'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"><path d="{path}" fill="none" '
        f'stroke="{colour}" stroke-width="0.9" stroke-linejoin="round" stroke-linecap="round"/>{point}</svg>'
    ).encode()

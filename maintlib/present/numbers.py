"""Numbers as a report prints them: about three figures, and never an exponent."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal, localcontext

from maintlib.present.blocks import Cell
from maintlib.stats.estimate import Estimate

DASH = "–"
NBSP = "\u00a0"


def figures(value: float | None, digits: int = 3) -> str:
    if value is None or not math.isfinite(value):
        return DASH
    if abs(value) < 1e-12:
        return "0" if value == 0 else "≈" + NBSP + "0"
    if abs(value) >= 1e15:
        return ">" + NBSP + "10¹⁵"
    # Halves round up, as a reviewer with a calculator would have them.
    exact = Decimal(f"{value:.12g}")
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), ROUND_HALF_UP)
    return f"{rounded:,.{max(digits - 1 - rounded.adjusted(), 0)}f}".replace("-", "−")


def trimmed(value: float | None, digits: int = 6) -> str:
    """Without trailing zeros, for a value that was given and not estimated."""
    text = figures(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def digits_to_tell(*values: float | None) -> int:
    """Enough figures, from three, that different values print differently."""
    distinct = {f"{value:.9g}": value for value in values if value is not None}.values()
    return next((n for n in range(3, 7) if len({figures(value, n) for value in distinct}) == len(distinct)), 7)


def digits_for(estimate: Estimate, *others: float) -> int:
    return min(digits_to_tell(estimate.value, estimate.lower, estimate.upper, *others), 7 if others else 5)


def quantity(value: float | None, unit: str, digits: int = 3) -> str:
    return DASH if value is None else f"{figures(value, digits)}{NBSP}{unit}".rstrip(NBSP)


def given(value: float, unit: str, digits: int = 6) -> str:
    return f"{trimmed(value, digits)}{NBSP}{unit}".rstrip(NBSP)


def percent(share: float | None, digits: int = 3, sign: str = "%") -> str:
    """Near 100%, with enough figures to show what is lacking."""
    if share is None:
        return DASH
    if share in (0, 1):
        return f"{100 * share:.0f}{sign}"
    if not 1e-5 <= share <= 1 - 1e-7 and 0 < share < 1:
        return f"<{NBSP}0.001{sign}" if share < 0.5 else f">{NBSP}99.99999{sign}"
    if 0.99 < share < 1:
        digits = max(digits, 1 - math.floor(math.log10(1 - share)))
    return figures(100 * share, digits) + sign


def p_value(p: float) -> str:
    # A value just under the level of a test must not print as the level.
    p = 0.049 if 0.049 < p < 0.05 else p
    return f"<{NBSP}0.001" if p < 0.001 else f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def p_phrase(p: float) -> str:
    return f"p{NBSP}{p_value(p)}" if p < 0.001 else f"p{NBSP}={NBSP}{p_value(p)}"


def money(value: float | None, currency: str | None) -> str:
    return f"{currency or ''}{NBSP}{figures(value)}".lstrip(NBSP)


def counted(count: float, noun: str) -> str:
    return f"{round(count):,} {noun}{'' if round(count) == 1 else 's'}"


def capital(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def number(value: float | None, digits: int = 3, tone: str = "") -> Cell:
    known = value is not None and math.isfinite(value)
    return Cell(figures(value, digits), float(value) if known and value is not None else None, tone)


def exact(value: float, digits: int = 6) -> Cell:
    return Cell(trimmed(value, digits), float(value))


def fixed(value: float | None, places: int, tone: str = "") -> Cell:
    if value is None or not math.isfinite(value):
        return Cell(DASH)
    with localcontext(rounding=ROUND_HALF_UP):
        return Cell(f"{Decimal(f'{value:.14g}'):z,.{places}f}".replace("-", "−"), float(value), tone)


def decimals_for(values: Iterable[float], digits: int = 4) -> int:
    """The places that line up a column: those its values need, and `digits` figures at most for a typical one."""
    sizes = sorted(abs(float(value)) for value in values if value and math.isfinite(value))
    if not sizes:
        return 0
    needed = max(len(trimmed(size, digits + 2).partition(".")[2]) for size in sizes)
    typical, least = (math.floor(math.log10(size)) for size in (sizes[len(sizes) // 2], sizes[0]))
    return min(needed, max(digits - 1 - typical, 1 - least, 0))


def whole(value: float, tone: str = "") -> Cell:
    return fixed(value, 0, tone)


def share(value: float | None) -> Cell:
    """For a column whose title gives the percent sign."""
    return Cell(percent(value, sign=""), None if value is None else 100 * float(value))


def bounded(estimate: Estimate, as_share: bool = False) -> list[Cell]:
    """The value, its lower bound and its upper bound."""
    digits = digits_for(estimate)
    return [
        Cell("unavailable", tone="muted") if value is None else share(value) if as_share else number(value, digits)
        for value in (estimate.value, estimate.lower, estimate.upper)
    ]

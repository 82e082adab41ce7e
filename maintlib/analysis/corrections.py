"""Results that a release has put right, so that `verify` can tell an older report from a damaged one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


def release_number(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)[:3]))


@dataclass(frozen=True)
class Correction:
    """Keep `touches` and `applies` narrow: whatever they cover, `verify` cannot vouch for in an older folder.

    `touches` are places in results.json, such as `mttr.upper` or `percentiles[].lower`. Each covers all that
    lies under it, and "" covers everything. `applies` is given today's analysis of the folder's inputs,
    and never the stored results, which could have been edited.
    """

    release: str
    reason: str  # a whole sentence, for the person who verifies
    touches: tuple[str, ...]
    applies: Callable[[Any], bool] = lambda analysis: True

    def covers(self, place: str) -> bool:
        general = re.sub(r"\[\d+\]", "[]", place)
        return any(re.match(rf"{re.escape(start)}($|[.\[])", general) or not start for start in self.touches)


# Those of the settings that every kind shares.
SHARED = (
    Correction(
        "0.2.0",
        "A percentile written from 0.5 to 1, with no % sign, is now read as a fraction.",
        ("requirements", "percentiles", "model.percentiles", "distribution_free.percentiles")
        + ("mmax", "usage.percentile", *(f"measures.mmax_{way}" for way in ("weighted", "unweighted", "empirical"))),
        lambda analysis: analysis.settings.has_percentile_as_fraction,
    ),
)

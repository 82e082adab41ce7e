"""Every family fitted to one sample, and the choice among them."""

from dataclasses import dataclass

from maintlib.errors import NoFitError
from maintlib.stats.families import FAMILIES, Family
from maintlib.stats.fitting import Fit, likeliest_fit
from maintlib.stats.rounding import Rounding
from maintlib.stats.sample import Sample

NEAR_TIE = 2.0


@dataclass(frozen=True)
class Candidate:
    family: Family
    fit: Fit | None
    failure: str | None = None

    @property
    def score(self) -> float | None:
        """AICc, unless the fit cannot be chosen."""
        return self.fit.aicc if self.fit and not self.fit.degenerate else None


def compare_families(sample: Sample, *, rounding: Rounding | None = None) -> list[Candidate]:
    """Best first by AICc, all on the same times or ranges. A family that cannot be fitted is kept, with the reason."""
    candidates = []
    for family in FAMILIES.values():
        try:
            candidates.append(Candidate(family, likeliest_fit(sample, family, rounding)))
        except NoFitError as error:
            candidates.append(Candidate(family, None, str(error)))
    return sorted(candidates, key=lambda one: (one.score is None, round(one.score or 0, 6), one.fit is None))


def simplest_of_the_best(candidates: list[Candidate]) -> Family:
    """Of the families within two points of the lowest AICc, the one with fewest parameters.

    The margin is that of Burnham and Anderson (2002), Model Selection and Multimodel Inference, 2.6.
    """
    scored = [(one.score, one.family) for one in candidates if one.score is not None]
    if not scored:
        raise NoFitError(candidates[0].failure or "There are too few repairs to choose a distribution. Name one.")
    close = [family for score, family in scored if score <= scored[0][0] + NEAR_TIE]
    return min(close, key=lambda family: family.parameter_count)

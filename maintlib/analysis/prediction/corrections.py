"""What later releases have put right in a prediction."""

import math
from typing import TYPE_CHECKING

from maintlib.analysis.corrections import Correction
from maintlib.intake.tables.corrected import Corrected
from maintlib.requirements import Requirement

if TYPE_CHECKING:
    from maintlib.analysis.prediction import Prediction

_VERDICTS = ("requirements[].verdict", "requirements[].value", "requirements[].margin")
_WEIGHTED = (
    "measures", "omitted", "mmax", "sigma", "model", "at", "isolation_curve", "items", "elements", "assemblies",
    "levels", "allocation", "bottom_line", *_VERDICTS,
)  # fmt: skip


def _as_first_judged(prediction: "Prediction", requirement: Requirement) -> float | None:
    if requirement.measure != "mmax":
        return prediction.figure_under(prediction.model, requirement)
    found = prediction.item_times.mmax(requirement.percent or prediction.usage.percentile)
    return found.get("mmax_weighted", found["mmax_empirical"])


def _judged_otherwise(prediction: "Prediction") -> bool:
    pairs = ((_as_first_judged(prediction, check.requirement), check.value) for check in prediction.checks)
    return any(then is not None and not math.isclose(then, now, rel_tol=1e-9) for then, now in pairs)


def _of_the_reader(reason: Corrected) -> Correction:
    return Correction("0.2.0", reason, ("data", *_WEIGHTED), lambda prediction: reason in prediction.parts.corrected)


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        "0.2.0",
        "Requirements on a percentile and on M(t) are now judged by one distribution, which is held to the listed "
        "times. Before, they could contradict each other and the parts list.",
        _VERDICTS,
        _judged_otherwise,
    ),
    Correction(
        "0.2.0",
        "The parts list gives its quantities under a header that was not recognised, so each item counted once.",
        _WEIGHTED,
        lambda prediction: "quantity" in prediction.parts.by_usual_name,
    ),
    Correction(
        "0.2.0",
        "The parts list has a column of scatter, which is now included in M(t).",
        ("at",),
        lambda prediction: "scatter" in prediction.parts.by_usual_name,
    ),
    *map(_of_the_reader, Corrected),
)

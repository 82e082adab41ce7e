"""The short ways in from Python."""

from typing import TYPE_CHECKING, Any

import numpy as np

from maintlib.errors import InputError
from maintlib.stats.fitting import Fit, fit_sample
from maintlib.stats.rounding import find_rounding
from maintlib.stats.sample import Sample
from maintlib.stats.selection import compare_families, simplest_of_the_best

if TYPE_CHECKING:
    from maintlib.analysis.prediction import Prediction
    from maintlib.intake.jobs.repair_times import RepairTimes


def fit(
    times: Any,
    distribution: str = "lognormal",
    method: str | None = None,
    *,
    counts: Any = None,
    open: Any = None,
    upper: Any = None,
) -> Fit:
    """Fit a distribution to a list, array, Series or `RepairTimes`.

    `counts` says how many repairs each time stands for, and `open` marks unfinished jobs.
    With `upper`, each repair lies between its time and its upper end; a time of 0 means "under".
    Coarsely rounded times are fitted as the ranges that they stand for, unless a `method` is named.
    """
    sample, zeros = getattr(times, "sample", None), 0
    if not isinstance(sample, Sample):
        sample = _sample(times, counts, open, upper)
    elif not (counts is None and open is None and upper is None):
        raise InputError("RepairTimes already know their counts and open jobs. Leave those arguments out.")
    else:
        zeros = times.repairs("zero") if hasattr(times, "repairs") else 0
    rounding = None if method else find_rounding(sample, zeros)
    if distribution == "best":
        distribution = simplest_of_the_best(compare_families(sample, rounding=rounding)).name
    return fit_sample(sample, distribution, method, rounding=rounding)


def read_repair_times(data: Any, **options: Any) -> "RepairTimes":
    """Read a file, several files or a DataFrame. Options are the flags of `maintlib fit`."""
    from maintlib.intake.repair_log import read_repair_log
    from maintlib.settings import RepairSettings

    if hasattr(data, "columns"):
        return read_repair_log(RepairSettings.checked({"data": "DataFrame", **options}), data)
    return read_repair_log(RepairSettings.checked({"data": data, **options}))


def predict(corrective: Any, **options: Any) -> "Prediction":
    """Predict from a parts list. Options are the flags of `maintlib predict`."""
    from maintlib.analysis.prediction import predict_from
    from maintlib.settings import PredictionSettings

    return predict_from(PredictionSettings.checked({"corrective": corrective, **options}))


def _numbers(name: str, values: Any, size: int | None = None) -> Any:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "mM":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise InputError(
            f"The {name} must be plain numbers. maintlib.read_repair_times reads text, durations and files."
        ) from None
    if array.ndim != 1 or size not in (None, array.size):
        raise InputError(f"The {name} must be one list, with a value for each repair.")
    return array


def _require(good: Any, fault: str) -> None:
    if not good.all():
        places = np.flatnonzero(~good)
        shown = ", ".join(map(str, places[:8])) + (" and more" if places.size > 8 else "")
        raise InputError(f"At index {shown}: {fault}")


def _sample(times: Any, counts: Any, is_open: Any, upper: Any) -> Sample:
    lower = _numbers("times", times)
    if not lower.size:
        raise InputError("There are no times to fit.")
    ends = lower if upper is None else _numbers("upper ends", upper, lower.size)
    positive = lower > 0 if upper is None else (lower > 0) | ((lower == 0) & (ends > 0) & (ends < np.inf))
    _require(
        positive & (lower < np.inf),
        "the time is zero, negative or missing. Remove it, or use maintlib.read_repair_times, "
        "which leaves such rows out and counts them.",
    )
    if upper is not None:
        _require(ends >= lower, "the upper end is missing or below the time. Correct it.")
    if is_open is not None:
        flags = _numbers("open flags", is_open, lower.size)
        _require((flags == 0) | (flags == 1), "an open flag must be True or False.")
        ends = np.where(flags, np.inf, ends)
    if counts is not None:
        counts = _numbers("counts", counts, lower.size)
        _require((counts >= 0) & (counts % 1 == 0), "a count must be a whole number, zero or more.")
        lower, ends, counts = lower[counts > 0], ends[counts > 0], counts[counts > 0]
    return Sample.of(lower, ends, counts)

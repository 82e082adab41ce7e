"""What the reader of a prediction must be warned of."""

from maintlib.analysis.prediction.findings import PredictionFindings
from maintlib.stats.verdicts import MET


def cautions(prediction: PredictionFindings) -> list[str]:
    found = [*prediction.settings.cautions(), *prediction.parts.warnings]
    if prediction.settings.labour_cost is not None and prediction.bottom_line.expected.manhours is None:
        found.append("The cost of labour is left out: it needs a crew column in every table.")
    if prediction.system.skills and prediction.system.crew is None:
        found.append("Man-hours by skill are left out: they need a crew column.")
    if prediction.mixture and prediction.model_was_named:
        found.append(
            "The scatter within tasks was given, so the percentiles and M(t) come from it. "
            f"The {prediction.model.family.label} model is shown only for comparison."
        )
    if not prediction.mixture and (below := float(prediction.model.cdf(0.0))) > 0.01:
        found.append(f"The normal model of M(t) puts {below:.0%} of repairs below zero time, which cannot happen.")
    return found + _model_against_list(prediction) + _field_warnings(prediction)


def _field_warnings(prediction: PredictionFindings) -> list[str]:
    if not prediction.field:
        return []
    observed = prediction.field.mttr.value or 0
    belied = [
        f"‘{check.requirement.text}’ is met as predicted, but not by the mean of the repairs in the field log."
        for check in prediction.checks
        if check.label == "MTTR" and check.verdict == MET and not check.requirement.holds(observed, check.limit)
    ]
    return belied + prediction.field.warnings


def _model_against_list(prediction: PredictionFindings) -> list[str]:
    """Says where the model alone, or the list alone, would have given another verdict or headline."""
    found, label = [], prediction.model.family.label
    for check in prediction.checks if not prediction.mixture else ():
        requirement = check.requirement
        by_model, by_list = (prediction.figure_under(one, requirement) for one in (prediction.model, prediction.listed))
        if by_model is None or by_list is None:
            continue
        meets = [requirement.holds(value, check.limit) for value in (check.value, by_model, by_list)]
        if meets == [False, True, False]:
            found.append(f"The {label} model would meet ‘{requirement.text}’, but the listed times do not.")
        elif meets == [False, False, True]:
            found.append(
                f"The listed times alone would meet ‘{requirement.text}’, but they are means with no scatter, "
                f"and the {label} model does not meet it."
            )
        elif meets == [True, False, True] and prediction.item_times.varied:
            found.append(
                f"‘{requirement.text}’ is met by every listed time, but not by the {label} model. "
                "The scatter within tasks, which is not included, could undo it."
            )
    percent, weighted = prediction.usage.percentile, prediction.measures.get("mmax_weighted")
    if weighted and prediction.listed.quantile(percent / 100) > 1.25 * weighted:
        found.append(
            f"The weighted lognormal Mmax at {percent:g}% understates this list: "
            f"{1 - float(prediction.listed.cdf(weighted)):.1%} of repairs are of items that take longer."
        )
    return found

"""The settings of a report on repair times."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from maintlib import units
from maintlib.requirements import parse_requirement
from maintlib.settings.log import RepairLogSettings
from maintlib.settings.shared import CostSettings, PercentileSettings
from maintlib.settings.topics import COSTS, MODEL, QUESTIONS
from maintlib.settings.types import Duration, Hours, Positive, Share
from maintlib.validation import Many, Text, parsed_by

Distribution = Literal[
    "lognormal", "weibull", "exponential", "normal", "gamma", "loglogistic",
    "gumbel-lower", "gumbel-upper", "lognormal3", "weibull3", "lognormal-mix", "best",
]  # fmt: skip


def _repair_requirement(text: str) -> None:
    requirement = parse_requirement(text)
    if requirement.measure not in ("mttr", "median", "mmax", "m") or (
        requirement.measure == "mmax" and not requirement.percent
    ):
        raise ValueError(f"'{text}' names no known measure. Use mttr, median, mmax95 (any percentile) or M(8h)")
    if requirement.measure != "m" and requirement.unit in ("", "%"):
        raise ValueError(f"the limit in '{text}' needs a unit of time, as in mttr<=4h")


class RepairSettings(CostSettings, PercentileSettings, RepairLogSettings):
    """A report on repair times."""

    kind: Literal["repair-times"] = "repair-times"
    require: Many[Annotated[Text, parsed_by(_repair_requirement)]] = []
    confidence: Annotated[
        Share, Field(ge=0.5, lt=1), QUESTIONS.flag("C", "The confidence of each one-sided bound. Default: 0.90.")
    ] = 0.9
    dist: Annotated[
        Distribution | None,
        MODEL.flag(
            "NAME",
            "An agreed family, on which the bounds then rest: lognormal, weibull, exponential, normal, gamma, "
            "loglogistic, gumbel-lower, gumbel-upper, lognormal3, weibull3 or lognormal-mix. Without one, or with "
            "best, the bounds come from the data.",
        ),
    ] = None
    method: Annotated[
        Literal["moments", "mle", "rrx", "rry"] | None,
        MODEL.flag(
            "NAME",
            "moments, mle, rrx or rry. Default: moments where they apply, else mle. "
            "A named one takes rounded times at face value.",
        ),
    ] = None

    event_rate: Annotated[
        Annotated[Text, parsed_by(units.per_year)] | None,
        COSTS.flag("RATE", "How often repairs occur, over all assets, such as 12/year."),
    ] = None
    mtbf: Annotated[
        Duration | None, COSTS.flag("T", "Mean operating time between failures of one asset, such as 500h.")
    ] = None
    period: Annotated[Duration | None, COSTS.flag("T", "The time that the log covers, such as 365d.")] = None
    assets: Annotated[
        Annotated[int, Field(gt=0)] | None,
        COSTS.flag("N", "How many assets the log covers. Default: those of --asset, or 1."),
    ] = None
    crew: Annotated[Positive, COSTS.flag("N", "People per repair, for the cost of labour. Default: 1.")] = 1.0
    scheduled_hours: Annotated[
        Hours,
        Field(gt=0, le=8784),
        COSTS.flag("H", "Hours a year in which an asset is needed. Default: 8760, or the calendar's."),
    ] = units.HOURS_PER_YEAR

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        if sum(bool(given) for given in (self.event_rate, self.mtbf, self.period)) > 1:
            raise ValueError("give only one of the event rate, the MTBF and the period")
        return self

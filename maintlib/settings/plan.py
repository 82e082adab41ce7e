"""The settings of a demonstration plan."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from maintlib import units
from maintlib.requirements import Requirement, parse_requirement
from maintlib.settings.prediction import MOST_SCATTER, Pairs
from maintlib.settings.shared import FileSettings
from maintlib.settings.topics import READING, WORDS, Topic
from maintlib.settings.types import Number, Prose, Share
from maintlib.validation import Many, Text, parsed_by

TEST = Topic(5, "The test")
TASKS = Topic(20, "The tasks")
PREDICTED = "predicted"
SINGLE, GROUP = "isolation_single_percent", "isolation_group_percent"
ISOLATION = (SINGLE, GROUP, "isolation", "isolated", "fault_isolation", "faults_isolated")
MOST_FIXED_TASKS = 5000
LEAST_SIGMA = 0.01


def is_share(requirement: Requirement) -> bool:
    return bool(requirement.within) or requirement.measure in ISOLATION


def required_share(requirement: Requirement) -> float:
    return requirement.limit / (100 if requirement.unit == "%" else 1)


def demonstrable(text: str) -> Requirement:
    """Raises ValueError with the remedy."""
    requirement = parse_requirement(text)
    if is_share(requirement):
        if requirement.is_ceiling or requirement.unit not in ("", "%") or required_share(requirement) >= 1:
            raise ValueError(f"'{text}' needs a least share under 100%, as in M(1h)>=90% or isolated>=90%")
    elif requirement.measure not in ("mttr", "median") and not requirement.percent:
        raise ValueError(
            f"'{text}' names no measure that can be demonstrated. Use mttr, median, mmax95 (any percentile), "
            f"M(1h), isolated, {SINGLE} or {GROUP}"
        )
    elif not requirement.is_ceiling or requirement.unit not in units.SECONDS:
        raise ValueError(f"'{text}' needs a longest time with its unit, as in mttr<=4h")
    return requirement


def design_value(requirement: Requirement, text: str, unit: str) -> float:
    """A share, or a time in `unit`. Raises ValueError with the remedy."""
    if not is_share(requirement):
        try:
            return units.convert(*units.parse_duration(text), unit)
        except units.AmbiguousNumber:
            raise
        except ValueError:
            raise ValueError(f"'{requirement.text}' needs a design time such as 40min, not '{text}'") from None
    try:
        number = units.parse_number(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        number = 0
    if not 0 < number <= 100:
        raise ValueError(f"'{requirement.text}' needs a design share such as 98%, not '{text}'")
    return number / 100 if "%" in text or number > 1 else number


Risk = Annotated[Share, Field(ge=0.001, lt=0.5)]
Sigma = Annotated[Number, Field(ge=LEAST_SIGMA, le=3)]


class PlanSettings(FileSettings):
    """The plan of a demonstration test."""

    INPUTS = ("parts", "task_library")

    kind: Literal["plan"] = "plan"
    require: Annotated[
        Many[Annotated[Text, parsed_by(demonstrable)]],
        TEST.flag("TEXT", "What to show: 'mttr<=1h', 'mmax95<=2h', 'M(1h)>=90%' or 'isolated>=90%'; repeatable."),
    ] = []
    design: Annotated[
        Many[Text],
        TEST.flag(
            "VALUE",
            "What the design is expected to achieve, such as 40min or 98%: one for each requirement, in order. "
            "With a parts list, leave all out or write 'predicted' for some.",
        ),
    ] = []
    sigma: Annotated[
        Sigma | None, TEST.flag("S", "The expected standard deviation of ln t. Default: that of the parts list.")
    ] = None
    consumer_risk: Annotated[
        Risk, TEST.flag("P", "The chance of accepting a system that is just at the limit. Default: 0.1.")
    ] = 0.1
    producer_risk: Annotated[
        Risk, TEST.flag("P", "The chance of rejecting a system that is as good as its design. Default: 0.1.")
    ] = 0.1
    tasks: Annotated[
        Annotated[int, Field(ge=1, le=MOST_FIXED_TASKS)] | None,
        TEST.flag("N", "Fix the number of tasks; the producer's risk follows."),
    ] = None
    rule: Annotated[
        Literal["exact", "normal"],
        TEST.flag("NAME", "The rule for an MTTR: exact (default), or normal where a contract prescribes it."),
    ] = "exact"

    parts: Annotated[Text | None, TASKS.flag("FILE", "A parts list, to allot the tasks by failure rate.")] = None
    seed: Annotated[int, Field(ge=0, lt=10**15), TASKS.flag("N", "The seed that draws the tasks. Default: 1.")] = 1
    scatter: Annotated[
        Annotated[Number, Field(ge=0, le=MOST_SCATTER)] | None,
        TASKS.flag("S", "The standard deviation of ln t within one task of the parts list, such as 0.3."),
    ] = None
    task_library: Annotated[
        Text | None, TASKS.flag("FILE", "The standard times that the parts list uses, as for predict --tasks.")
    ] = None
    isolation_group: Annotated[
        int, Field(gt=0), TASKS.flag("N", f"{GROUP} counts isolation to this many items or fewer. Default: 3.")
    ] = 3
    ambiguity: Annotated[
        Literal["entered", "together", "sequential"],
        TASKS.flag("HOW", "entered (default), together or sequential: how an ambiguity group is repaired."),
    ] = "entered"
    column: Annotated[
        Pairs, READING.flag("NAME=HEADER", "Which column holds what, such as 'item=Unit ID'; repeatable.")
    ] = []
    rate_unit: Annotated[
        Literal["per-hour", "fpmh", "fit"] | None,
        READING.flag("UNIT", "per-hour, fpmh or fit: the unit of failure rates, where the header does not say."),
    ] = None

    concept: Annotated[Prose, WORDS.key("Markdown for the maintenance concept.")] = None
    levels: Annotated[Prose, WORDS.key("Markdown for the levels of maintenance that the test covers.")] = None
    skills: Annotated[Prose, WORDS.key("Markdown for the skills and number of the maintainers.")] = None
    conditions: Annotated[Prose, WORDS.key("Markdown for the test conditions: site, tools, spares, manuals.")] = None
    clock: Annotated[Prose, WORDS.key("Markdown for what the clock covers. Default: active repair time.")] = None
    approvals: Annotated[
        Many[Text], WORDS.key("Who signs the plan, one line each. Default: the supplier and the customer.")
    ] = []

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not self.require:
            raise ValueError("a plan needs a requirement, as in --require 'mttr<=1h' --design 40min --sigma 0.6")
        if len(self.design) != len(self.require) and (self.design or not self.parts):
            raise ValueError(
                f"each requirement needs one design value, in the same order, but there are {len(self.require)} and "
                f"{len(self.design)}. A design value is what the supplier expects to achieve, as in --design 40min. "
                f"With --parts, write '{PREDICTED}' for one that the prediction is to supply"
            )
        for requirement, design in self.pairs():
            if design is not None:
                design_value(requirement, design, "h")
            elif not self.parts:
                raise ValueError("a predicted design value needs a parts list. Give --parts")
        if not self.parts and (self.scatter is not None or self.task_library):
            raise ValueError("the scatter and the task library belong to a parts list. Give --parts, or --sigma")
        if self.rule == "normal" and all(requirement.measure != "mttr" for requirement, _ in self.pairs()):
            raise ValueError("the normal rule judges an MTTR, and no requirement names one. Leave the rule out")
        return self

    def parameters(self) -> dict[str, Any]:
        # Even if empty, so that the design value of the notebook's own example is not used.
        return super().parameters() | {"design": self.design}

    def pairs(self) -> list[tuple[Requirement, str | None]]:
        """Each requirement with its design value, or with None if the prediction supplies it."""
        designs = self.design or [PREDICTED] * len(self.require)
        return [
            (parse_requirement(text), None if design.strip().lower() == PREDICTED else design)
            for text, design in zip(self.require, designs)
        ]

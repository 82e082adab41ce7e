"""The settings of a demonstration's report."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from maintlib.settings.shared import FileSettings
from maintlib.settings.topics import INPUT, QUESTIONS, READING, WORDS
from maintlib.settings.types import Prose, Unit
from maintlib.validation import Many, Text


class DemonstrationSettings(FileSettings):
    """The report of a demonstration test."""

    INPUTS = ("plan", "data_sheet")

    kind: Literal["demonstration"] = "demonstration"
    plan: Annotated[Text, INPUT.argument("The folder of the agreed plan, or the results.json from it.")]
    data_sheet: Annotated[Text, INPUT.argument("The plan's data sheet, filled in: a workbook or a CSV file.")]
    time: Annotated[Text | None, READING.flag("COL", "The column of times, if its header has been changed.")] = None
    report_unit: Annotated[Unit | None, READING.key("Leave this out: the plan sets the unit.")] = None
    require: Annotated[Many[Text], QUESTIONS.key("Leave this out: the plan holds the requirements.")] = []
    departures: Annotated[
        Prose, WORDS.key("Markdown for departures from the plan that the data sheet does not show.")
    ] = None

    @field_validator("require", "report_unit")
    @classmethod
    def _left_to_the_plan(cls, value: object) -> object:
        if value:
            raise ValueError("the agreed plan settles this. Leave it out")
        return value

    @field_validator("plan")
    @classmethod
    def _not_the_sheet(cls, plan: str) -> str:
        if Path(plan).suffix.lower() in (".xlsx", ".xls", ".ods", ".csv"):
            raise ValueError(f"{plan} is a table. Name the plan's folder first, and then the data sheet")
        return plan

    @model_validator(mode="after")
    def _spares_the_plan(self) -> Self:
        plan = Path(self.plan).resolve()
        if self.out and Path(self.out).resolve() in (plan, plan.parent if plan.name == "results.json" else plan):
            raise ValueError("the report would replace the plan in its folder. Choose another --out")
        return self

    @property
    def plan_file(self) -> str:
        return str(Path(self.plan) / "results.json") if Path(self.plan).is_dir() else self.plan

    def input_paths(self) -> list[str]:
        return [self.plan_file, self.data_sheet]

    def with_input_paths(self, paths: Mapping[str, str]) -> Self:
        return self.changed(plan=paths[self.plan_file], data_sheet=paths[self.data_sheet])

"""The one table of kinds. It names its code as `module:attribute`, so that reading it loads nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pkgutil import resolve_name
from types import ModuleType
from typing import TYPE_CHECKING, Any

from maintlib.deliver.roles import Role

if TYPE_CHECKING:
    from maintlib.settings import Settings

_DRAWING = "matplotlib.backends.backend_svg"


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str  # in report.yaml, results.json and the manifest
    command: str
    purpose: str  # the command's help
    title: str
    question: str  # that its report answers
    takes: dict[str, Role]  # for each setting that names a file, what the browser page puts there
    preview: tuple[str, ...]  # what the page shows of an analysis; these names start from maintlib.present
    settings: str  # its model
    notebook: str
    analysis: str  # settings to an object with `results()`
    present: str  # the package that its notebook calls `show`
    preload: tuple[str, ...]  # what a new kernel imports while it waits
    starter: str  # the file of values in templates/starter
    starter_data: dict[str, str] = field(default_factory=dict)  # each input of the starter, and the example it copies
    telltale: str | None = None  # a key that marks a report.yaml with no `kind`
    folder_ending: str = "report"  # of the default output folder
    json_writes_report: bool = False  # otherwise --json writes one only with --out
    advice: str | None = None  # settings and results to hints for the terminal
    extra_files: str | None = None  # settings and results to further files of the folder
    to_fill_in: tuple[str, ...] = ()  # those of them that the user is meant to change
    ranking: str | None = None  # a `Ranking`; without one, there are no batches of this kind
    conventions: str | None = None  # the whole log's jobs and the settings, to what every report of a batch shares
    corrections: str | None = None  # the `Correction`s since its first release
    blank: str | None = None  # writes an input to fill in, for --template

    @property
    def model(self) -> type["Settings"]:
        return resolve_name(self.settings)

    def analyse(self, settings: "Settings") -> Any:
        return resolve_name(self.analysis)(settings)


_TABLE = (
    Kind(
        name="repair-times",
        command="report",
        purpose="Write a formal report on repair times.",
        title="Maintainability report",
        question="How long do repairs take, and is the requirement met?",
        takes={"data": Role.LOG},
        preview=("repair.screen:headline", "repair:probability_plot", "repair:ledger"),
        settings="maintlib.settings.repair:RepairSettings",
        notebook="repair_times.ipynb",
        analysis="maintlib.analysis.repair:analysis_of",
        present="maintlib.present.repair",
        preload=("maintlib.present.repair.sections", _DRAWING),
        starter="report.yaml",
        starter_data={"repairs.csv": "demonstration.csv"},
        json_writes_report=True,
        advice="maintlib.present.repair.hints:advice",
        ranking="maintlib.present.repair.fleet_index:RANKING",
        corrections="maintlib.analysis.repair.corrections:CORRECTIONS",
    ),
    Kind(
        name="prediction",
        command="predict",
        purpose="Write a maintainability prediction from a parts list.",
        title="Maintainability prediction",
        question="How long will repairs of this design take?",
        takes={"corrective": Role.PARTS, "preventive": Role.PREVENTIVE, "tasks": Role.LIBRARY, "field": Role.LOG},
        preview=("prediction:summary", "prediction:pareto"),
        settings="maintlib.settings.prediction:PredictionSettings",
        notebook="prediction.ipynb",
        analysis="maintlib.analysis.prediction:predict_from",
        present="maintlib.present.prediction",
        preload=("maintlib.present.prediction.sections", _DRAWING),
        starter="prediction.yaml",
        starter_data={"corrective.csv": "radar_corrective.csv", "preventive.csv": "radar_preventive.csv"},
        telltale="corrective",
        corrections="maintlib.analysis.prediction.corrections:CORRECTIONS",
        blank="maintlib.deliver.parts_template:write_template",
    ),
    Kind(
        name="review",
        command="review",
        purpose="Review a period: availability, trends and bad actors.",
        title="Maintenance review",
        question="How did the period go, and where should the effort go?",
        takes={"data": Role.DATED_LOG},
        preview=("review:summary", "review:period_charts", "review:source"),
        settings="maintlib.settings.review:ReviewSettings",
        notebook="review.ipynb",
        analysis="maintlib.analysis.review:analysis_of",
        present="maintlib.present.review",
        preload=("maintlib.present.review.sections", _DRAWING),
        starter="review.yaml",
        starter_data={"fleet.csv": "fleet.csv"},
        folder_ending="review",
        advice="maintlib.present.review.hints:advice",
        conventions="maintlib.analysis.review:conventions",
        ranking="maintlib.present.review.fleet_index:RANKING",
    ),
    Kind(
        name="plan",
        command="plan",
        purpose="Write the plan of a demonstration test.",
        title="Maintainability demonstration plan",
        question="How many timed repairs will prove the requirement?",
        takes={"parts": Role.PARTS, "task_library": Role.LIBRARY},
        preview=("plan:summary", "plan:operating_curves"),
        settings="maintlib.settings.plan:PlanSettings",
        notebook="plan.ipynb",
        analysis="maintlib.analysis.plan:analysis_of",
        present="maintlib.present.plan",
        preload=("maintlib.present.plan.sections", _DRAWING),
        starter="plan.yaml",
        starter_data={"corrective.csv": "radar_corrective.csv"},
        advice="maintlib.present.plan.hints:advice",
        to_fill_in=("data-sheet.xlsx",),
        folder_ending="plan",
        extra_files="maintlib.present.plan.data_sheet:files",
    ),
    Kind(
        name="demonstration",
        command="demonstrate",
        purpose="Judge a demonstration from its filled data sheet.",
        title="Maintainability demonstration report",
        question="Did the system pass its agreed test?",
        takes={"plan": Role.PLAN, "data_sheet": Role.SHEET},
        preview=("demonstration:summary", "demonstration:ledger"),
        settings="maintlib.settings.demonstration:DemonstrationSettings",
        notebook="demonstration.ipynb",
        analysis="maintlib.analysis.demonstration:analysis_of",
        present="maintlib.present.demonstration",
        preload=("maintlib.present.demonstration.sections", _DRAWING),
        starter="demonstration.yaml",
        starter_data={"agreed_plan.json": "radar_plan.json", "timed_tasks.csv": "radar_timed_tasks.csv"},
        advice="maintlib.present.demonstration.hints:advice",
    ),
)
KINDS = {kind.name: kind for kind in _TABLE}
DEFAULT = _TABLE[0]


def kind_of(values: Mapping[str, Any]) -> Kind:
    """Of a report.yaml. A kind that is not known is left for the default's settings to refuse."""
    by_key = (kind for kind in KINDS.values() if kind.telltale in values)
    return KINDS.get(str(values.get("kind")).lower()) or next(by_key, DEFAULT)


def from_parameters(kind: str, namespace: Mapping[str, Any]) -> tuple[Any, ModuleType]:
    """For a notebook: the analysis that the parameters in its `globals()` ask for, and the names that show it."""
    from maintlib.errors import InputError

    if kind not in KINDS:
        raise InputError(f"'{kind}' is not a kind of report. Use one of {', '.join(KINDS)}.")
    row = KINDS[kind]
    return row.analyse(row.model.from_namespace(namespace)), import_module(row.present)

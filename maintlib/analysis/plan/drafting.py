"""From the settings to a plan, or to the reason why there is none."""

from maintlib import units
from maintlib.analysis.plan.agreement import WORDS, Agreement
from maintlib.analysis.plan.criteria import AgreedTest, Criterion, method_for
from maintlib.analysis.plan.findings import Plan
from maintlib.analysis.plan.sizing import MOST_TASKS, fewest_counted, rough_tasks, tasks_together
from maintlib.analysis.plan.task_list import drawn_tasks, unnamed_tasks
from maintlib.analysis.prediction import Prediction, predict_from
from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.requirements import Requirement
from maintlib.settings import PredictionSettings
from maintlib.settings.plan import GROUP, LEAST_SIGMA, SINGLE, PlanSettings, design_value, is_share

_OF_THE_PARTS_LIST = {
    "sheet", "encoding", "decimal", "clock_form", "unit", "rate_unit", "ambiguity", "isolation_group",
    "column", "scatter",
}  # fmt: skip


def analysis_of(settings: PlanSettings) -> Plan:
    prediction = _prediction(settings)
    criteria = _criteria(settings, prediction)
    count = _fixed_tasks(criteria, settings) if settings.tasks else _needed_tasks(criteria, settings)
    tasks = drawn_tasks(prediction.system, count, settings.seed) if prediction else unnamed_tasks(count)
    agreement = Agreement(
        criteria=criteria,
        consumer_risk=settings.consumer_risk,
        producer_risk=None if settings.tasks else settings.producer_risk,
        seed=settings.seed,
        task_list=tasks.tasks,
        reserves=tasks.reserves,
        words={name: words for name in WORDS if (words := getattr(settings, name))},
    )
    return Plan(settings=settings, agreement=agreement, prediction=prediction, allotments=tasks.allotments)


def _prediction(settings: PlanSettings) -> Prediction | None:
    if not settings.parts:
        return None
    shared = settings.model_dump(include=_OF_THE_PARTS_LIST, exclude_defaults=True)
    shared |= {"corrective": settings.parts, "tasks": settings.task_library}
    prediction = predict_from(PredictionSettings.checked(shared))
    if prediction.log_sd < LEAST_SIGMA and settings.sigma:
        # Equal times say nothing of a percentile, so the plan's sigma has to.
        return predict_from(PredictionSettings.checked(shared | {"sigma": settings.sigma}))
    return prediction


def _criteria(settings: PlanSettings, prediction: Prediction | None) -> tuple[Criterion, ...]:
    pairs = settings.pairs()
    unit = settings.report_unit or _finest_unit([requirement for requirement, _ in pairs])
    criteria = []
    for requirement, given in pairs:
        sigma = None if is_share(requirement) else _sigma(requirement, settings, prediction)
        if given:
            design = design_value(requirement, given, unit)
        else:
            assert prediction
            design = _predicted(requirement, prediction, unit)
        criterion = Criterion(
            requirement=requirement,
            method=method_for(requirement, settings.rule == "normal"),
            unit=unit,
            design=design,
            sigma=sigma,
            isolation_group=settings.isolation_group,
        )
        if not criterion.has_margin:
            raise InputError(
                f"For '{requirement.text}' the {'design' if given else 'predicted'} value, {_design(criterion)}, is no "
                "better than the limit. A test must nearly always reject a system at the limit, so it would reject "
                "this design too, however many tasks it had. Improve the design, or agree on another limit."
            )
        criteria.append(criterion)
    return tuple(criteria)


def _design(criterion: Criterion) -> str:
    share = criterion.method == "count"
    return f"{100 * criterion.design:.4g}%" if share else f"{criterion.design:.4g} {criterion.unit}"


def _finest_unit(requirements: list[Requirement]) -> str:
    named = [one.within[1] if one.within else one.unit for one in requirements]
    finest = min((unit for unit in named if unit in units.SECONDS), key=units.SECONDS.__getitem__, default="min")
    return finest if finest in units.REPORT_UNITS else "s" if finest == "ms" else "d"


def _sigma(requirement: Requirement, settings: PlanSettings, prediction: Prediction | None) -> float:
    if sigma := settings.sigma or (prediction.log_sd if prediction and prediction.log_sd >= LEAST_SIGMA else None):
        return float(sigma)
    raise question(
        f"The number of tasks for '{requirement.text}' depends on how widely the times scatter. Give sigma, the "
        "standard deviation of ln t, from earlier repairs (maintlib fit prints it) or from judgement:",
        [
            Choice({"sigma": "0.6"}, "Tasks of several kinds: one in twenty takes 2.7 times the median"),
            Choice({"sigma": "0.4"}, "Tasks much alike: one in twenty takes 1.9 times the median"),
            Choice({"sigma": "1"}, "Tasks far apart: one in twenty takes 5.2 times the median"),
        ],
    )


def _predicted(requirement: Requirement, prediction: Prediction, unit: str) -> float:
    if requirement.within:
        return float(prediction.distribution.cdf(units.convert(*requirement.within, "h")))
    if requirement.measure == "mttr":
        return units.convert(prediction.measures["mttr"], "h", unit)
    if not is_share(requirement):
        return units.convert(float(prediction.distribution.quantile((requirement.percent or 50) / 100)), "h", unit)
    if requirement.measure not in prediction.measures:
        raise InputError(
            f"The parts list gives no design value for '{requirement.text}'. Give one with --design. "
            f"A list with an output column can predict {SINGLE} and {GROUP}."
        )
    return min(prediction.measures[requirement.measure] / 100, 1.0)


def _fewest(criterion: Criterion, consumer: float) -> int:
    return fewest_counted(criterion, consumer) if criterion.method == "count" else criterion.fewest_tasks


def _fixed_tasks(criteria: tuple[Criterion, ...], settings: PlanSettings) -> int:
    assert settings.tasks
    hardest = max(criteria, key=lambda one: _fewest(one, settings.consumer_risk))
    if settings.tasks < (fewest := _fewest(hardest, settings.consumer_risk)):
        raise InputError(
            f"'{hardest.requirement.text}' needs at least {fewest:,} tasks, not {settings.tasks:,}: with fewer, no "
            f"result could keep the consumer's risk to {100 * settings.consumer_risk:g}%. Raise --tasks, or omit it."
        )
    return settings.tasks


def _needed_tasks(criteria: tuple[Criterion, ...], settings: PlanSettings) -> int:
    consumer, producer = settings.consumer_risk, settings.producer_risk
    if tasks := tasks_together(criteria, consumer, producer):
        return tasks
    hardest = max(criteria, key=lambda one: rough_tasks(one, consumer, producer))
    about = float(f"{max(rough_tasks(hardest, consumer, producer), MOST_TASKS):.2g}")
    fewest = max(_fewest(one, consumer) for one in criteria)
    if fewest > MOST_TASKS:
        raise InputError(
            f"'{hardest.requirement.text}' would take at least {fewest:,} tasks, even if none failed, because the "
            "failures that it allows are so rare. Require a smaller share, or show this one in service."
        )
    raise question(
        f"'{hardest.requirement.text}' would take about {about:,.0f} tasks, because the design value, "
        f"{_design(hardest)}, is so close to the limit. Halving the margin takes four times the tasks. Improve the "
        "design, agree on another limit or on larger risks, or fix the number and bear the producer's risk:",
        [
            Choice(
                {"tasks": str(tasks)},
                f"{tasks:,} tasks would reject this design with a chance of "
                f"{AgreedTest(hardest, tasks, consumer).producer_risk:.0%}",
            )
            for tasks in sorted({max(tasks, fewest) for tasks in (50, 200, 1000)})
        ],
    )

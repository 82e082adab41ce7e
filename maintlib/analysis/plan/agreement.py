"""What the two sides agree on: all that judging needs. It is written to results.json, and read back from there."""

import hashlib
import json
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from maintlib.analysis.plan.criteria import AgreedTest, Criterion, method_for
from maintlib.analysis.plan.task_list import Task
from maintlib.analysis.results import SCHEMA, plain
from maintlib.errors import InputError
from maintlib.settings.plan import demonstrable
from maintlib.stats.acceptance import CountRule, NormalRule, PercentileRule

WORDS = ("system", "number", "concept", "levels", "skills", "conditions", "clock")
# Plans on file must keep their hashes, so neither this choice of keys nor their spelling may change.
_HASHED = ("unit", "tasks", "seed", "stated_risks", "isolation_group", "selection", "task_list", "reserves", "words")
_HASHED_OF_A_TEST = ("text", "rule", "tasks", "design", "sigma", "most_over")
_REMEDY = "Use the plan as it was agreed, or write it again with maintlib plan."


def plan_hash(results: dict[str, Any]) -> str:
    """SHA-256 of the terms, with numbers to six figures. Factors and true risks follow from them, and are left out."""

    def steady(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: steady(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [steady(inner) for inner in value]
        return f"{value:.6g}" if isinstance(value, float) else str(value) if isinstance(value, int) else value

    terms = {key: results[key] for key in _HASHED}
    terms["tests"] = [{key: test.get(key) for key in _HASHED_OF_A_TEST} for test in results["tests"]]
    return hashlib.sha256(json.dumps(steady(terms), sort_keys=True).encode()).hexdigest()


def plan_code(digest: str) -> str:
    """The start of the hash. The hyphens keep a spreadsheet from taking it for a number."""
    return "-".join(digest[start : start + 4] for start in (0, 4, 8))


@dataclass(frozen=True, kw_only=True)
class Agreement:
    criteria: tuple[Criterion, ...]
    consumer_risk: float  # as stated; each test has its true risks
    producer_risk: float | None  # None if the number of tasks was fixed
    seed: int
    task_list: tuple[Task, ...]
    reserves: tuple[Task, ...]
    words: dict[str, str]

    @property
    def tasks(self) -> int:
        return len(self.task_list)

    @property
    def unit(self) -> str:
        return self.criteria[0].unit

    @cached_property
    def tests(self) -> list[AgreedTest]:
        return [AgreedTest(criterion, self.tasks, self.consumer_risk) for criterion in self.criteria]

    @property
    def joint_consumer_risk(self) -> float:
        """At most this, for a system that misses any one requirement: it has to pass that test too."""
        return max(test.consumer_risk for test in self.tests)

    @property
    def joint_producer_risk(self) -> float:
        """At most this, by Boole's inequality, however the tests depend on one another."""
        return min(sum(test.producer_risk for test in self.tests), 1.0)

    @property
    def questions(self) -> list[str]:
        """What the data sheet asks of each task besides its time."""
        return list(dict.fromkeys(filter(None, (criterion.isolation for criterion in self.criteria))))

    @property
    def is_timed(self) -> bool:
        return any(criterion.time for criterion in self.criteria)

    @property
    def names_items(self) -> bool:
        return bool(self.task_list[0].item)

    @cached_property
    def hash(self) -> str:
        return plan_hash(self.results())

    @property
    def code(self) -> str:
        return plan_code(self.hash)

    def results(self) -> dict[str, Any]:
        counts = Counter(task.item for task in self.task_list if task.item)
        ranked = sorted(counts, key=lambda item: (-counts[item], item))
        found = {
            "unit": self.unit,
            "tasks": self.tasks,
            "stated_risks": {"consumer": self.consumer_risk, "producer": self.producer_risk},
            "tests": [terms_of(test) for test in self.tests],
            "joint": {"consumer_risk": self.joint_consumer_risk, "producer_risk": self.joint_producer_risk},
            "isolation_group": self.criteria[0].isolation_group,
            "seed": self.seed,
            "selection": [{"item": item, "count": counts[item]} for item in ranked],
            "task_list": self.task_list,
            "reserves": self.reserves,
            "words": self.words,
        }
        return plain(found)


def terms_of(test: AgreedTest) -> dict[str, Any]:
    criterion, rule = test.criterion, test.rule
    found = {"text": criterion.requirement.text, "rule": criterion.method, "tasks": test.tasks}
    found |= {"limit": criterion.limit, "design": criterion.design, "sigma": criterion.sigma}
    if isinstance(rule, CountRule):
        found["most_over"] = rule.most_over
    elif isinstance(rule, NormalRule):
        found |= {"z": rule.z, "k": rule.z / math.sqrt(test.tasks)}
    else:
        # The factor for a mean depends on the scatter that the test will show.
        found["k"] = rule.k if isinstance(rule, PercentileRule) else None
    return found | {"consumer_risk": test.consumer_risk, "producer_risk": test.producer_risk}


def agreement_of(results: dict[str, Any]) -> Agreement:
    requirements = [demonstrable(test["text"]) for test in results["tests"]]
    return Agreement(
        criteria=tuple(
            Criterion(
                requirement=requirement,
                method=method_for(requirement, test["rule"] == "normal"),
                unit=results["unit"],
                design=test["design"],
                sigma=test["sigma"],
                isolation_group=results["isolation_group"],
            )
            for requirement, test in zip(requirements, results["tests"])
        ),
        consumer_risk=results["stated_risks"]["consumer"],
        producer_risk=results["stated_risks"]["producer"],
        seed=results["seed"],
        task_list=tuple(Task(**task) for task in results["task_list"]),
        reserves=tuple(Task(**task) for task in results["reserves"]),
        words=results["words"],
    )


def read_agreement(name: str, content: bytes) -> Agreement:
    """From a plan's results.json, which must be as it was written."""
    try:
        results = json.loads(content)
        kind, schema = results["kind"], results["schema"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{name} is not a plan's results.json, or is damaged. Name the plan's folder, and then the data sheet."
        ) from None
    if kind != "plan":
        raise InputError(f"{name} is not a plan: its kind is '{kind}'. Name the folder that maintlib plan wrote.")
    if schema != SCHEMA:
        raise InputError(f"{name} was written by a later maintlib. Upgrade this one.")
    try:
        if plan_hash(results) != results["hash"]:
            raise InputError(f"The plan in {name} has been edited: its terms no longer give its hash. {_REMEDY}")
        agreement = agreement_of(results)
        again = agreement.results()
        pairs = [*zip(results["tests"], again["tests"]), (results["joint"], again["joint"])]
        # The risks of the customary rule are simulated, and another NumPy may draw other numbers.
        slack = 0.005 if any(one.method == "normal" for one in agreement.criteria) else 1e-6
        changed = [
            key
            for stored, right in pairs
            for key in right
            if not _agree(stored[key], right[key], slack if key.endswith("risk") else 1e-9)
        ]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"The plan in {name} is damaged: some of its terms are missing. {_REMEDY}") from None
    if changed:
        raise InputError(
            f"The plan in {name} has been edited: '{changed[0]}' does not follow from its terms. {_REMEDY}"
        )
    return agreement


def _agree(stored: Any, right: Any, slack: float) -> bool:
    return math.isclose(stored, right, rel_tol=1e-6, abs_tol=slack) if isinstance(right, float) else stored == right

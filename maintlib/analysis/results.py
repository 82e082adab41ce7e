"""results.json: what every kind shares in writing it."""

import json
import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from maintlib.prediction.cost import BottomLine
from maintlib.stats.estimate import Estimate

SCHEMA = 1
MOST_LISTED = 1000


def as_json(results: dict[str, Any]) -> str:
    return json.dumps(results, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def plain(value: Any) -> Any:
    if isinstance(value, Estimate):
        value = {"value": value.value, "lower": value.lower, "upper": value.upper, "method": value.method}
    elif isinstance(value, BottomLine):
        value = {**vars(value), "hours_saved": value.hours_saved, "goal_worth": value.goal_worth}
    elif is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, float):
        # The last digits depend on the processor, and mean nothing.
        return float(f"{value:.12g}") if math.isfinite(value) else None
    return value

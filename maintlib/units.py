"""Units of time, and quantities that users type, such as `4h` or `12/year`."""

import re

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0, "wk": 604_800.0}
SECONDS |= {"month": 2_628_000.0, "year": 31_536_000.0}
REPORT_UNITS = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
HOURS_PER_YEAR = 8760.0

_SPELLINGS = {
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden segundos secondes",
    "min": "m min mins minute minutes minuten minutos minuti mn мин",
    "h": "h hr hrs hour hours stunde stunden std hora horas heure heures uren ч часы",
    "d": "d day days tag tage dia dias día días jour jours",
    "wk": "w wk wks week weeks",
    "month": "mo month months",
    "year": "y yr yrs year years",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"


def convert(value: float, source: str, target: str) -> float:
    return value if source == target else value * SECONDS[source] / SECONDS[target]


def parse_duration(text: str, bare_unit: str | None = None) -> tuple[float, str]:
    """A positive number and its unit. Raises ValueError with the remedy."""
    found = re.fullmatch(rf"\s*({NUMBER})\s*([^\W\d]*)\s*", text)
    unit = found and (UNIT_WORDS.get(found[2].lower()) if found[2] else bare_unit)
    if not found or not unit or not 0 < float(found[1]) < 1e15:
        raise ValueError(f"'{text}' is not a time above zero with a unit. Write it like 4h, 30min or 2d")
    return float(found[1]), unit


def hours(text: str) -> float:
    return convert(*parse_duration(text), "h")


def per_year(text: str) -> float:
    """A rate such as `12/year` or `3 per week`, as events per year."""
    found = re.fullmatch(rf"\s*({NUMBER})\s*(?:/|per)\s*(\w+)\s*", text.lower())
    if not found or found[2] not in UNIT_WORDS or not 0 < float(found[1]) < 1e15:
        raise ValueError(f"'{text}' is not a rate above zero. Write it like 12/year, 3/week or 0.002/h")
    return float(found[1]) * convert(1.0, "year", UNIT_WORDS[found[2]])

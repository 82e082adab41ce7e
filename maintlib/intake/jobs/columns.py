"""Finding the columns that the user did not name."""

import re
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from maintlib.errors import RERUN, InputError
from maintlib.intake.tables.cells import MISSING, key, tidy, unit_in, words
from maintlib.intake.tables.table import Table
from maintlib.intake.values.durations import DurationParser
from maintlib.intake.values.numbers import NumberReader
from maintlib.intake.values.stamps import parse_stamps
from maintlib.settings.log import RepairLogSettings
from maintlib.stats.estimate import Floats

PHASES = {
    "active": re.compile(r"active|wrench|handson|^repair(time|duration|hours|hrs|h|min|minutes)?$|^ttr"),
    "logistic": re.compile(r"logisti|^ldt|(wait|delay).*(part|spare)|(part|spare).*(wait|delay)"),
    "administrative": re.compile(r"admin|^adt"),
}
_DURATION = re.compile(r"time|dur|dauer|zeit|tempo|tiempo|temps|ttr|elapsed|outage|repair|delay|wait")
_NEVER = frozenset(
    [
        "id",
        "no",
        "nr",
        "num",
        "number",
        "code",
        "key",
        "ref",
        "order",
        "wo",
        "ticket",
        "serial",
        "index",
        "obs",
        "year",
        "yr",
        "ano",
        "jahr",
        "month",
        "week",
        "quarter",
        "cost",
        "costs",
        "price",
        "amount",
        "rate",
        "usd",
        "eur",
        "gbp",
        "fee",
        "kosten",
        "count",
        "qty",
        "quantity",
        "frequency",
        "freq",
        "n",
        "crew",
        "priority",
        "zip",
        "phone",
        "uptime",
        "tbf",
        "mtbf",
        "between",
        "operating",
        "runtime",
        "odometer",
        "meter",
        "mileage",
        "age",
        "shift",
        "line",
        "asset",
        "machine",
    ]
)
# These name a thing, and rule a column out only if it does not also name a time.
_SUBJECTS = frozenset(["order", "wo", "ticket", "crew", "shift", "line", "asset", "machine"])
_PLANNED = re.compile(r"estimat|^est(?!ad)|plan|sched|target|due|expect|forecast|budget|modified|updated|previs")
_MOMENT = re.compile(r"start|begin|^from|^to$|end|finish|stop|restor|clos|complet|inicio|fim|timeo(n|ff)|report|open")
_COUNT = re.compile(r"count|n|freq|frequency|occurrences|repairs|(number|no)of(repairs|observations|jobs)|anzahl")
_SAMPLED = 300


@dataclass(frozen=True)
class Clock:
    """Where the times are: one column of durations, or those of the start and the end."""

    time: int | None = None
    start: tuple[int, ...] = ()
    end: tuple[int, ...] = ()

    @property
    def columns(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.start + self.end)) if self.time is None else (self.time,)

    def described(self, table: Table) -> str:
        if self.time is not None:
            return f"column ‘{table.names[self.time]}’"
        start, end = (" with ".join(f"‘{table.names[i]}’" for i in part) for part in (self.start, self.end))
        return f"{start} to {end}"

    def flags(self, table: Table) -> str:
        pairs = [("time", (self.time,))] if self.time is not None else [("start", self.start), ("end", self.end)]
        return " ".join(f'--{flag} "{table.names[i]}"' for flag, columns in pairs for i in columns)


def find_clock(table: Table, settings: RepairLogSettings, phases: dict[str, Clock]) -> tuple[Clock, bool]:
    """The columns to time repairs by, and whether they had to be found."""
    if settings.time:
        return Clock(table.find(settings.time, "--time")), False
    if settings.start:
        start = tuple(table.find(name, "--start") for name in settings.start)
        return Clock(None, start, tuple(table.find(name, "--end") for name in settings.end)), False
    if settings.active:
        return phases["active"], False
    others = [settings.count, settings.status, settings.by]
    taken = {column for name in others if name for column in table.matching(name)}
    choices = _choices(
        _sampled(table), taken | {i for name in phases if name != "active" for i in phases[name].columns}
    )
    if len(choices) == 1:
        return choices[0], True
    if choices:
        lines = [f"{table.label} has several columns that could time a repair. Run one of these:"]
        for choice in choices[:12]:
            samples = "; ".join(_samples(table, i) for i in choice.columns)
            lines += [f"  {samples}", f"{RERUN}{choice.flags(table)}"]
    else:
        lines = [
            f"No column of {table.label} looks like repair times. Name one with --time, or two with --start and --end:"
        ]
        lines += [f"  {_samples(table, i)}" for i in range(min(len(table.names), 40))]
    if table.delimiter == "," and table.names == ["Column 1", "Column 2"]:
        lines.append("If each line is one number with a decimal comma, add --decimal comma.")
    raise InputError("\n".join(lines))


def find_phases(table: Table, settings: RepairLogSettings) -> dict[str, Clock]:
    """Active repair and at least one delay, as named or as the headers show them; else nothing."""
    phases = {}
    for phase, pattern in PHASES.items():
        if (given := getattr(settings, phase)) and ".." in given and not table.matching(given):
            start, end = (
                tuple(table.find(name, f"--{phase}") for name in part.split("+")) for part in given.split("..", 1)
            )
            phases[phase] = Clock(None, start, end)
        elif given:
            phases[phase] = Clock(table.find(given, f"--{phase}"))
        else:
            named = [i for i, name in enumerate(table.names) if pattern.search(key(name)) and not _never(name)]
            found = [
                i for i in named if _holds_durations(_sampled(table), i) and not _PLANNED.search(key(table.names[i]))
            ]
            if len(found) == 1 and (settings.unit or _has_unit(table, found[0])):
                phases[phase] = Clock(found[0])
    if "active" in phases and len(phases) > 1:
        return phases
    if settings.active or settings.logistic or settings.administrative:
        raise InputError("Phases need --active and at least one of --logistic and --administrative. Name them.")
    return {}


def find_counts(table: Table, clock: Clock) -> int | None:
    """A column whose name says that it counts repairs."""
    found = [i for i, name in enumerate(table.names) if _COUNT.fullmatch(key(name)) and i not in clock.columns]
    if len(found) != 1 or not _values(table, found[0]) or _is_serial(_values(table, found[0])):
        return None
    return found[0] if all(re.fullmatch(r"[\d,. ]+", cell) for cell in _values(table, found[0])) else None


def _sampled(table: Table) -> Table:
    return table.subset(np.unique(np.linspace(0, len(table) - 1, _SAMPLED).astype(int)))


def _values(table: Table, column: int) -> list[str]:
    cells = table.cells[:, column]
    filled = (tidy(cell)[:60] for cell in cells[cells != ""][:_SAMPLED])
    return [cell for cell in filled if cell.lower() not in MISSING]


def _samples(table: Table, column: int) -> str:
    return f"{table.names[column]}: {' | '.join(list(dict.fromkeys(_values(table, column)))[:3])}"


def _has_unit(table: Table, column: int) -> bool:
    return bool(table.stated_unit(column)) or any(re.search(r"[:a-z]", cell, re.I) for cell in _values(table, column))


def _never(name: str) -> bool:
    banned = set(words(name)) & _NEVER
    timed = unit_in(name) or re.search(r"time|dur", key(name))
    return bool(banned - _SUBJECTS if timed else banned) or bool(re.search(r"[$€£#]|cost|price", name.lower()))


def _is_serial(values: list[str]) -> bool:
    """Whether these look like row numbers, identifiers or years."""
    if len(values) < 3 or not all(value.isdecimal() for value in values):
        return False
    numbers = np.array(values, float)
    steps = np.diff(numbers)
    same_length = len({len(value) for value in values}) == 1 and len(values[0]) > 3
    return bool((steps == 1).all() or same_length or any(re.match(r"0\d", value) for value in values))


def _holds_durations(table: Table, column: int) -> bool:
    parser, values, read = DurationParser(NumberReader(table, column, "point")), _values(table, column), 0
    for cell in values:
        try:
            read += bool(parser(cell))
        except ValueError:
            continue
    return read > 0.5 * len(values)


def _choices(table: Table, taken: set[int]) -> list[Clock]:
    if len(table.names) == 1 and unit_in(table.names[0]):
        return [Clock(0)]
    free = [i for i, name in enumerate(table.names) if i not in taken and not _PLANNED.search(key(name))]
    spans = _spans(table, free)
    moments = {column for span in spans for column in span.columns}
    numeric = [i for i in free if i not in moments and not _never(table.names[i]) and _holds_durations(table, i)]
    numeric = [i for i in numeric if not _is_time_of_day(table, i)]
    named = [i for i in numeric if _DURATION.search(key(table.names[i])) or _has_unit(table, i)]
    if not named and not spans:
        lone = len(table.names) == 1 and table.names[0] == "Column 1"
        named = [i for i in numeric if lone or not _is_serial(_values(table, i))]
        if len(named) == 1 and len(table.names) > 2 and not table.names[0].startswith("Column "):
            # In a wide export, being the only number is no reason to be the repair time.
            named = []
    return [Clock(i) for i in named] + spans


def _is_time_of_day(table: Table, column: int) -> bool:
    name = key(table.names[column])
    clocks = all(re.fullmatch(r"([01]?\d|2[0-3]):\d\d(:\d\d)?", cell) for cell in _values(table, column))
    after_date = column > 0 and key(table.names[column - 1]).replace("date", "time") == name
    return clocks and bool(after_date or _MOMENT.search(name)) and not re.search(r"dur|down|timeto|spen", name)


def _spans(table: Table, free: list[int]) -> list[Clock]:
    """Ordered pairs of timestamps, each from one column or from a date and a clock time."""
    dates, clocks, seconds = [], [], {}
    for i in free:
        values, name = _values(table, i), key(table.names[i])
        bare = all(re.fullmatch(r"[\d.,]+", cell) and cell.count(".") < 2 for cell in values)
        if not values or (bare and not (_MOMENT.search(name) or "date" in name)) or (bare and _never(table.names[i])):
            continue
        stamps = parse_stamps(table.cells[:, i])
        days = max((stamps.days(order) for order in ("dmy", "mdy")), key=lambda one: np.isfinite(one).sum())
        enough = 0.6 * (~stamps.blank & ~stamps.missing).sum()
        seconds[i] = np.nan_to_num(stamps.clock)
        if np.isfinite(days).sum() > enough:
            dates.append((i, bool(seconds[i].any())))
            seconds[i] = seconds[i] + days * 86_400
        elif np.isfinite(stamps.clock).sum() > enough and _is_time_of_day(table, i) | (
            bool(_MOMENT.search(name)) & (bare or any(re.search("[ap]m", cell, re.I) for cell in values))
        ):
            clocks.append(i)
    plain_dates = [i for i, timed in dates if not timed]
    if len(clocks) == 2 and len(plain_dates) < 2:
        return [Clock(None, (*plain_dates, clocks[0]), (clocks[1],))]
    moments = [(i, i + 1) if not timed and i + 1 in clocks else (i,) for i, timed in dates]
    times: dict[tuple[int, ...], Floats] = {moment: sum(seconds[i] for i in moment) for moment in moments}
    varied = [moment for moment in moments if np.nanmax(times[moment]) > np.nanmin(times[moment])]
    return [
        Clock(None, start, end)
        for start, end in permutations(varied, 2)
        if (times[end] > times[start]).sum() > 2 * (times[end] < times[start]).sum()
    ]

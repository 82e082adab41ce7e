"""A log of repairs, read for comparison with a parts list: each repair is matched to an item."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from maintlib.choices import Choice, question
from maintlib.errors import InputError, nearest
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.intake.parts.reading import PartsList
from maintlib.intake.repair_log import read_log_table, repair_times_of
from maintlib.intake.tables.cells import fold, key, tidy
from maintlib.intake.tables.table import Table
from maintlib.prediction.system import Labels
from maintlib.settings import PredictionSettings, RepairSettings
from maintlib.settings.field import with_field_flags
from maintlib.stats.estimate import Floats

_SAMPLED = 2000
_ACTIVE = re.compile(r"(active(repair)?|wrench|handson)(time|duration)?(h|hrs?|hours|min|mins|minutes)?")


@dataclass(frozen=True, eq=False)
class FieldLog:
    times: RepairTimes  # in hours; its groups are the log's own names for items
    items: Labels  # for each row of the system, the item that it is compared as
    item_of_name: Floats  # for each of the log's names, an index into `items.names`, or -1
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class _Matcher:
    """Finds the items of the list that a name in a log stands for."""

    def __init__(self, parts: PartsList, entries: list[str]) -> None:
        system = parts.system
        self._items: dict[str, set[int]] = defaultdict(set)
        self._spellings: dict[str, set[str]] = defaultdict(set)
        for row in np.unique(system.items.codes, return_index=True)[1].tolist():
            for name in {parts.names[row], system.items[row]}:
                self._items[fold(name)].add(int(system.items.codes[row]))
                self._spellings[_loose(name)].add(fold(name))
        self.aliases: dict[str, set[int]] = {}
        aliases = {}
        for entry in entries:
            name, _, item = map(tidy, entry.partition("="))
            aliases[fold(name)] = self(item)
            if not aliases[fold(name)]:
                hint = nearest(item, parts.names.names[:2000])
                raise InputError(
                    f"--field-match '{entry}' names no item of the parts list.{hint} "
                    "Put the name in the log before the =, and the one in the parts list after it."
                )
        self.aliases = aliases

    def __call__(self, name: str) -> set[int]:
        if found := self.aliases.get(fold(name)) or self._items.get(fold(name)):
            return found
        spellings = self._spellings.get(_loose(name), ()) if name else ()
        return self._items[next(iter(spellings))] if len(spellings) == 1 else set()


def _loose(name: str) -> str:
    """Without spacing or punctuation, but for that between digits: item 1.12 is not item 11.2."""
    return key(re.sub(r"(?<=\d)[\W_]+(?=\d)", "·x", name))


def read_field_log(settings: PredictionSettings, parts: PartsList) -> FieldLog:
    matcher = _Matcher(parts, settings.field_match)
    try:
        times = _repair_times(settings, matcher)
    except InputError as error:
        raise InputError(with_field_flags(str(error))) from None
    matched = [matcher(name) for name in times.group_names]
    items, item_of_name = _compared_as(parts, matched)
    if not times.counts[item_of_name[times.group_codes] >= 0].sum():
        raise InputError(
            f"No usable repair in {', '.join(times.places.labels)} names an item of the parts list in column "
            f"'{times.group_column}'. Check the filters, choose another column with --field-item, "
            'or pair the names with --field-match "LOG NAME=ITEM".'
        )
    notes = [
        f"‘{name}’ in the log is counted as ‘{items.names[item]}’."
        for name, item in zip(times.group_names, item_of_name)
        if fold(name) in matcher.aliases
    ]
    if len(items.names) < len(parts.system.items.names):
        notes.append(
            "Items of one name in several assemblies are compared as one, as the log does not tell them apart."
        )
    known = set(map(fold, times.group_names))
    unused = [entry for entry in settings.field_match if fold(tidy(entry.partition("=")[0])) not in known]
    return FieldLog(
        times,
        items,
        item_of_name,
        notes=(*notes, *map(with_field_flags, times.notes)),
        warnings=(
            *(f"In the field log: {with_field_flags(warning)}" for warning in times.warnings),
            *(f"No row of the field log has the name that ‘{entry}’ pairs with an item." for entry in unused),
        ),
    )


def _repair_times(settings: PredictionSettings, matcher: _Matcher) -> RepairTimes:
    options = settings.field_options() | {"report_unit": "h"}
    table = read_log_table(RepairSettings.checked(options, as_flags=True))
    if not settings.field_item:
        options["by"] = _item_column(table, matcher)
    # A prediction is of active repair, so a column that says it holds just that needs no question.
    active = [name for name in table.names if _ACTIVE.fullmatch(key(name))]
    if len(active) == 1 and not (settings.field_time or settings.field_end):
        options["time"] = active[0]
    return repair_times_of(table, RepairSettings.checked(options, as_flags=True))


def _item_column(table: Table, matcher: _Matcher) -> str:
    """The column that most often names an item of the list, if no other comes near it."""
    sample = table.subset(np.unique(np.linspace(0, len(table) - 1, _SAMPLED).astype(int)))
    shares, samples = {}, {}
    for column, header in enumerate(table.names):
        codes, names = sample.labels(column)
        shares[header] = float(np.array([bool(matcher(name)) for name in names])[codes].mean())
        samples[header] = [name[:30] for name in names if name][:3]
    best, *others = ranked = sorted(shares, key=lambda header: -shares[header])
    worded = [header for header in ranked if re.search(r"[^\W\d]{2}", " ".join(samples[header]))]
    rivals = [header for header in others if shares[header] > shares[best] / 2]
    # Items that are only numbered could be matched by any column of numbers.
    if shares[best] and not rivals and (best in worded or shares[best] > 0.9):
        return best
    if shares[best]:
        text, offered = f"Which column of {table.label} names the item that was repaired?", [best, *rivals]
    else:
        text = (
            f"No column of {table.label} names items as the parts list does. Choose the one that holds them, "
            'and pair its names with --field-match "LOG NAME=ITEM":'
        )
        offered = worded
    words = {h: f"‘{h}’ holds {' | '.join(samples[h])}; {shares[h]:.0%} of its rows match" for h in offered[:8]}
    raise question(text, [Choice({"field_item": header}, said) for header, said in words.items()])


def _compared_as(parts: PartsList, matched: list[set[int]]) -> tuple[Labels, Floats]:
    """Items that one name in the log could stand for are merged under the name that they share."""
    own = parts.system.items
    leader, names = np.arange(len(own.names)), list(own.names)
    for shared in (sorted(found) for found in matched if len(found) > 1):
        leader[shared] = shared[0]
        names[shared[0]] = parts.names[int(np.argmax(own.codes == shared[0]))]
    leaders, codes = np.unique(leader, return_inverse=True)
    items = Labels(codes[own.codes], tuple(names[i] for i in leaders))
    return items, np.array([codes[min(found)] if found else -1 for found in matched], int)

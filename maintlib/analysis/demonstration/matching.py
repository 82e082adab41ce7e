"""The sheet against the plan: which entry stands for each task, and every departure.

The first attempt at a task counts. Only an exclusion with a reason makes room for a repeat or a reserve, so
that a slow task cannot be dropped or done again unseen.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from maintlib.analysis.plan.agreement import Agreement
from maintlib.analysis.plan.task_list import Task
from maintlib.intake.data_sheet import Entry
from maintlib.intake.tables.cells import key

KINDS = ("missing", "excluded", "substituted", "repeated", "extra")


@dataclass(frozen=True)
class Departure:
    kind: str  # one of KINDS
    task: str
    item: str
    entry: Entry | None = None
    counted: bool = False
    instead_of: str = ""  # of a substitute: the planned task, or the planned item and fault
    is_reserve: bool = False


@dataclass
class Slot:
    """One of the plan's tasks, with the entry that stands for it."""

    planned: Task
    done: Task | None = None  # the task itself, or a reserve
    entry: Entry | None = None
    set_aside: list[Entry] = field(default_factory=list)  # exclusions and repeats

    @property
    def item(self) -> str:
        return (self.entry and self.entry.item) or (self.done or self.planned).item

    @property
    def awaits_reserve(self) -> bool:
        return self.entry is None and bool(self.set_aside)


def matched(agreement: Agreement, entries: Sequence[Entry]) -> tuple[list[Slot], list[Departure]]:
    slots = {task.name: Slot(task) for task in agreement.task_list}
    departures, spare = [], dict[Task, Entry]()
    for task, entry in _identified(agreement, entries):
        name, item = (task.name, entry.item or task.item) if task else (entry.task or "", entry.item)
        slot = slots.get(name) if task else None
        if task and not entry.excluded and slot and not slot.entry:
            departures += [Departure("repeated", name, item, entry, counted=True)] * bool(slot.set_aside)
            slot.done, slot.entry = task, entry
        elif task and not entry.excluded and not slot and task not in spare:
            spare[task] = entry
        else:
            departures.append(
                Departure("excluded" if entry.excluded else "repeated" if task else "extra", name, item, entry)
            )
            if slot:
                slot.set_aside.append(entry)
    _place_reserves(list(slots.values()), spare)
    departures += [
        Departure("extra", task.name, one.item or task.item, one, is_reserve=True) for task, one in spare.items()
    ]
    departures += filter(None, map(_departure_of, slots.values()))
    return list(slots.values()), sorted(departures, key=lambda one: KINDS.index(one.kind))


def _identified(agreement: Agreement, entries: Sequence[Entry]) -> Iterator[tuple[Task | None, Entry]]:
    """A sheet that names no tasks is taken in the plan's order, item by item if it names items."""
    free = {task.name: task for task in (*agreement.task_list, *agreement.reserves)}
    for entry in entries:
        if entry.task is not None:
            found = re.fullmatch(r"(?:task|t|#|(r|reserve))?[ -]*0*(\d+)(?:[.,]0*)?", entry.task.lower())
            yield free.get(f"{'R' if found[1] else ''}{found[2]}") if found else None, entry
        else:
            task = next((task for task in free.values() if _same(entry.item, task.item)), None)
            yield task and free.pop(task.name), entry


def _same(entered: str, planned: str) -> bool:
    return not entered or not planned or key(entered) == key(planned)


def _place_reserves(slots: list[Slot], spare: dict[Task, Entry]) -> None:
    """In the plan's order, to a task of the same item if one awaits a reserve. Those used leave `spare`."""
    for any_item in (False, True):
        for reserve in sorted(spare, key=lambda task: int(task.name[1:])):
            fitting = (
                slot
                for slot in slots
                if slot.awaits_reserve
                and (any_item or slot.planned.item == reserve.item or (slot.planned.pooled and reserve.pooled))
            )
            if slot := next(fitting, None):
                slot.done, slot.entry = reserve, spare.pop(reserve)


def _departure_of(slot: Slot) -> Departure | None:
    planned, done, entry = slot.planned, slot.done, slot.entry
    if not (done and entry):
        return None if slot.set_aside else Departure("missing", planned.name, planned.item)
    if done is not planned:
        task = f"task {planned.name}" + ("" if _same(slot.item, planned.item) else f" ({planned.item})")
        return Departure("substituted", done.name, slot.item, entry, counted=True, instead_of=task, is_reserve=True)
    if _same(entry.item, planned.item) and _same(entry.fault, planned.fault):
        return None
    what = planned.fault if _same(entry.item, planned.item) else planned.item
    return Departure("substituted", planned.name, slot.item, entry, counted=True, instead_of=what)

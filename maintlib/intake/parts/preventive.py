"""The table of preventive tasks."""

import numpy as np

from maintlib.intake.parts.rates import per_hour
from maintlib.intake.parts.worksheet import Worksheet, each, kept
from maintlib.intake.tables.cells import key
from maintlib.prediction.system import Preventive
from maintlib.stats.estimate import Floats


def read_preventive(sheet: Worksheet) -> Preventive | None:
    tasks, field = sheet.labels("task"), "frequency" if "frequency" in sheet and "interval" not in sheet else "interval"
    needed = {
        "task": "a 'task' column",
        field: "an 'interval (h)' or 'frequency (per year)' column",
        "time": "a 'time (min)' column",
    }
    for name in (name for name in needed if name not in sheet):
        sheet.lacks(needed[name], name)
    if not (tasks and field in sheet and "time" in sheet):
        return None
    frequency, time = _frequency(sheet, field), sheet.hours("time", from_steps=True)
    sheet.fault("time", ~(time > 0), "the time is missing or zero. Add it")
    rows = np.ones(len(sheet), bool)
    return Preventive(
        tasks=[tasks[row] for row in range(len(sheet))],
        frequency=frequency,
        on_operating_time=_on_operating_time(sheet, field),
        time=time,
        crew=sheet.crew(rows),
        levels=kept(sheet.labels("level"), rows),
        skills=kept(sheet.labels("skill"), rows),
    )


def _frequency(sheet: Worksheet, field: str) -> Floats:
    interval, frequency = sheet.hours("interval"), sheet.numbers("frequency")
    if "frequency" in sheet:
        if not (scale := per_hour(sheet.heading("frequency"))):
            sheet.column_fault("frequency", "has no unit. Add (per year) or (per hour) to its header")
        frequency = frequency * (scale or np.nan)
        sheet.fault("frequency", np.abs(frequency * interval - 1) > 0.01, "it disagrees with the interval. Keep one")
    frequency = np.where(np.isnan(frequency), 1 / np.where(interval > 0, interval, np.nan), frequency)
    absent = ~(frequency > 0) & ~sheet.faulty("interval", "frequency")
    sheet.fault(field, absent, "it is missing or zero. Say how often the task is done")
    return frequency


def _on_operating_time(sheet: Worksheet, field: str) -> Floats:
    by_header = np.full(len(sheet), "operating" in sheet.heading(field))
    if not (basis := sheet.labels("basis")):
        return by_header
    kinds = [key(name)[:4] for name in basis.names]
    sheet.fault("basis", each(basis, [k not in ("", "cale", "oper") for k in kinds]), "write calendar or operating")
    return np.where(each(basis, [not k for k in kinds]), by_header, each(basis, [k == "oper" for k in kinds]))

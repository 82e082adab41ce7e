"""A workbook to fill in with a parts list."""

import csv
import re
from pathlib import Path

import xlsxwriter

from maintlib.errors import InputError
from maintlib.shipped import NOTEBOOKS

_NOTES = {
    "How to use it": "Replace the made-up radar on the other sheets with your own rows, then run "
    "maintlib predict on this file. Keep the unit in each header, or change it to yours. Leave unwanted columns empty.",
    "item": "Required. One replaceable item. Give it one row for each fault indication that it can cause.",
    "assembly": "What the item belongs to. For a deeper tree, write a path such as Radar > Transmitter.",
    "quantity": "How many are fitted. Blank means 1.",
    "failure rate (FPMH)": "Required. Of one item, per million operating hours. The header may instead say "
    "failure rate (FIT), failure rate (per hour) or MTBF (h).",
    "output": "The fault indication. Items that share one form an ambiguity group.",
    "share": "The part of the item's failures that give this output. An item's shares sum to 1. Blank means 1.",
    "preparation … startup": "The eight elements of the repair. Blank means 0. A time may add up steps "
    "from the Standard times sheet, as in 4 x captive screw + 2 x connector + 3 min.",
    "repair time (min)": "The whole repair, for a row with no elements. One or the other is required.",
    "scatter": "How much the task's time varies: the standard deviation of its logarithm, such as 0.5. "
    "With it, percentiles allow for slow and quick repairs of the same item.",
    "crew": "People on the job. Without it, no man-hours are given.",
    "type 1 false alarms": "False alarms per failure that are cleared without a repair.",
    "type 1 manhours": "The man-hours that one of those takes.",
    "type 2 false alarms": "False alarms per failure that cost a whole repair.",
    "level": "Where the repair is done: on site, workshop, depot, or your own names.",
    "skill": "Who does the work. With crews, the report gives man-hours a year by skill and by level.",
    "task, interval, time": "On the Preventive sheet: the task, how often it is due, and how long it takes.",
    "basis": "calendar (the default) or operating: the kind of time that the interval counts.",
    "step, time": "On the Standard times sheet: your own steps, and how long one takes. Those given are made up.",
}
# Each sheet's example, and the empty columns that follow it.
_SHEETS = {
    "Corrective": ("radar_field_corrective.csv", ["repair time (min)", "scatter"]),
    "Preventive": ("radar_field_preventive.csv", ["basis"]),
    "Standard times": ("radar_standard_times.csv", []),
}


def write_template(path: Path) -> None:
    if path.suffix.lower() != ".xlsx" or path.exists():
        fault = "already exists" if path.exists() else "does not end in .xlsx"
        raise InputError(f"{path} {fault}. Name a new file, such as parts.xlsx.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as stream, xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        heading = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#123a5a", "font_color": "#ffffff"}
        )
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        for name, (example, extra) in _SHEETS.items():
            lines = (NOTEBOOKS / "examples" / example).read_text("utf-8").splitlines()
            names, *rows = csv.reader(lines)
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, names + extra, heading)
            for place, row in enumerate(rows, 1):
                sheet.write_row(place, 0, [float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row])
            for place, column in enumerate(zip(names, *rows)):
                sheet.set_column(place, place, min(max(12, *map(len, column[1:])) + 2, 44), wrapped)
            sheet.set_column(len(names), len(names) + len(extra), 14)
            sheet.set_row(0, 32)
            sheet.freeze_panes(1, 1)
        notes = book.add_worksheet("Notes")
        notes.set_column(0, 0, 24, book.add_format({"bold": True, "valign": "top"}))
        notes.set_column(1, 1, 100, wrapped)
        for place, note in enumerate(_NOTES.items()):
            notes.write_row(place, 0, note)

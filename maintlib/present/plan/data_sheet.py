"""The workbook in which a test is recorded. It holds no date, so the same plan always gives the same bytes."""

import datetime as dt
import io
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from maintlib.intake.sheet_columns import CODE, EXCLUDE, FAULT, ITEM, REASON, TASK, TIME
from maintlib.present.blocks import printable
from maintlib.settings.plan import PlanSettings
from maintlib.units import REPORT_UNITS

NAME = "data-sheet.xlsx"
_INK, _RULE, _TO_FILL, _RESERVE = "#123a5a", "#b8bfc7", "#fffbe6", "#eceff2"


@dataclass(frozen=True)
class _Column:
    title: str
    width: float
    given: list[str] | None = None  # one for each row; None if the crew fills it in
    needed: bool = False  # shaded for the crew
    yes_or_no: bool = False
    hint: str = ""


def files(settings: PlanSettings, results: dict[str, Any]) -> dict[str, bytes]:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"title": "Demonstration data sheet", "created": dt.datetime(2000, 1, 1)})
        sheets = book.add_worksheet("Tasks"), book.add_worksheet("Instructions")
        _write_tasks(book, sheets[0], results)
        _write_instructions(book, sheets[1], results)
        for sheet in sheets:
            sheet.set_landscape()
            sheet.set_paper(1 if settings.paper == "letter" else 9)
            sheet.fit_to_pages(1, 0)
            sheet.hide_gridlines(2)
            marking = printable(settings.marking or "")[:90].replace("&", "&&")
            sheet.set_header(f"&LDemonstration data sheet&C{marking}&RPlan {results['sheet']['code']}")
            sheet.set_footer("&LRecorded by:&CWitnessed by:&RPage &P of &N")
    return {NAME: out.getvalue()}


def _literal(words: str) -> str:
    # XlsxWriter takes a string that ends in </r> for markup.
    return printable(words) + " " * words.endswith("</r>")


def _columns(results: dict[str, Any]) -> list[_Column]:
    tasks, asked = results["task_list"] + results["reserves"], results["sheet"]

    def planned(title: str, name: str) -> _Column:
        cells = [task[name] for task in tasks]
        return _Column(title, min(max(*map(len, cells), 16) + 3, 42), cells if any(cells) else None)

    columns = [_Column(TASK, 7, [task["name"] for task in tasks]), planned(ITEM, "item"), planned(FAULT, "fault")]
    if asked["timed"]:
        hint = f"A number of {REPORT_UNITS[results['unit']]}, or a time with its unit, such as 1h 20min."
        columns.append(_Column(f"{TIME} ({results['unit']})", 12, needed=True, hint=hint))
    return [
        *columns,
        *(_Column(f"{question}?", 17, needed=True, yes_or_no=True) for question in asked["questions"]),
        _Column(EXCLUDE, 10, yes_or_no=True),
        _Column(REASON, 30),
        _Column("Date", 12),
        _Column("Crew", 16),
        _Column("Notes", 26),
        # On every row, so that it survives sorting and saving as CSV.
        _Column(CODE, 17, [asked["code"]] * len(tasks)),
    ]


def _write_tasks(book: Any, sheet: Any, results: dict[str, Any]) -> None:
    columns, tasks = _columns(results), results["tasks"]
    last = tasks + len(results["reserves"])
    # As text, 45:30 stays as it was typed; Excel would otherwise make it 45 hours.
    plain = {"num_format": "@", "text_wrap": True, "align": "left", "valign": "vcenter"}
    ruled = plain | {"border": 1, "border_color": _RULE}
    heading = book.add_format(ruled | {"bold": True, "bg_color": _INK, "font_color": "#ffffff"})
    to_fill, unshaded = book.add_format(ruled | {"bg_color": _TO_FILL}), book.add_format(ruled)
    reserve = book.add_format(ruled | {"bg_color": _RESERVE})
    for place, column in enumerate(columns):
        sheet.set_column(place, place, column.width, book.add_format(plain))
        sheet.write_string(0, place, column.title, heading)
        for row in range(1, last + 1):
            style = reserve if row > tasks else to_fill if column.needed else unshaded
            if column.title == TASK and row <= tasks:
                sheet.write_number(row, place, row, style)
            elif column.given and column.given[row - 1]:
                sheet.write_string(row, place, _literal(column.given[row - 1]), style)
            else:
                sheet.write_blank(row, place, None, style)
        if column.yes_or_no:
            sheet.data_validation(1, place, last, place, {"validate": "list", "source": ["yes", "no"]})
        elif column.hint:
            sheet.data_validation(1, place, 1, place, {"validate": "any", "input_message": column.hint})
    sheet.set_row(0, 34)
    for row in range(1, last + 1):
        lines = max(len(column.given[row - 1]) // column.width + 1 for column in columns if column.given)
        sheet.set_row(row, min(15 * lines + 6, 400))
    sheet.freeze_panes(1, 2)
    sheet.repeat_rows(0)
    sheet.set_selection(1, first := next(i for i, column in enumerate(columns) if not column.given), 1, first)
    sheet.ignore_errors({"number_stored_as_text": "A1:Z30000", "two_digit_text_year": "A1:Z30000"})


def _write_instructions(book: Any, sheet: Any, results: dict[str, Any]) -> None:
    words, unit, timed = results["words"], REPORT_UNITS[results["unit"]], results["sheet"]["timed"]
    lines = {
        "System": words.get("system"),
        "Plan document": words.get("number"),
        "Requirements": "; ".join(test["text"] for test in results["tests"]),
        "Order": "Do the numbered tasks in order, and fill in the yellow cells. Keep this sheet from the maintainers, "
        "who should not know the fault beforehand.",
        "Times": timed
        and f"Write a number of {unit}, or a time with its unit, such as 1h 20min. For a task that was given up, "
        "write how long it had run, such as >3h.",
        "Isolation": results["sheet"]["questions"] and "Answer yes or no for every task.",
        "Exclusions": f"Leave the result in place, write yes under “{EXCLUDE}”, and say why under “{REASON}”. "
        "Then do a reserve, or do the task again on a new row with the same number.",
        "Reserves": "The grey rows are reserves. One counts only in place of an excluded task. Take the first that is "
        "left for the same item.",
        "Substitutes": f"If another item or fault had to be used, write it over the planned one, and say why under "
        f"“{REASON}”.",
        "Afterwards": "Save this workbook, or its first sheet as CSV, and run: maintlib demonstrate PLAN_FOLDER SHEET",
        "Hash of the plan": f"SHA-256 {results['hash']}",
    }
    label = book.add_format({"bold": True, "valign": "top", "font_color": _INK})
    body = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
    sheet.set_column(0, 0, 20)
    sheet.set_column(1, 1, 105)
    for row, (name, text) in enumerate((name, text) for name, text in lines.items() if text):
        sheet.write_string(row, 0, name, label)
        sheet.write_string(row, 1, _literal(text), body)
        sheet.set_row(row, min(15 * (len(text) // 105 + 1) + 9, 400))

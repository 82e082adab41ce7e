"""What the kinds of report share: the cover, the bottom line and the provenance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from maintlib.analysis.results import as_json
from maintlib.document.model import Cover
from maintlib.intake.tables.files import Origin
from maintlib.prediction.cost import BottomLine, Year
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column, printable
from maintlib.present.numbers import given, money, number, percent, quantity, whole
from maintlib.settings import Settings
from maintlib.settings.shared import CostSettings
from maintlib.theme import font_files, load_theme
from maintlib.versions import versions

_TOO_MANY = "The PDF of this report carries the results as an attachment; the values are too many to attach."
_MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]


def cover(settings: Settings, title: str, subtitle: str, optional: Sequence[str] = ()) -> Block:
    """The cover and document control. Also applies the theme to the figures that follow."""
    from maintlib.present.drawing import use_theme

    made = replace(_cover(settings, title, subtitle), optional=list(optional))
    use_theme(made.theme, font_files(settings.theme))
    return Block(made)


def cover_block(settings: Settings, title: str, subtitle: str) -> Block:
    return Block(_cover(settings, title, subtitle))


def _cover(settings: Settings, title: str, subtitle: str) -> Cover:
    theme, date = load_theme(settings.theme), settings.report_date()
    theme["paper"] = settings.paper or theme["paper"]
    revision = settings.revision or (settings.revisions[-1].revision if settings.revisions else None)
    fields = {
        "Customer": settings.customer,
        "System": settings.system,
        "Contract": settings.contract,
        "Document number": settings.number,
        "Revision": revision,
        "Date": f"{date.day} {_MONTHS[date.month - 1]} {date.year}",
    }
    signers = {
        "Prepared by": settings.prepared_by,
        "Reviewed by": settings.reviewed_by,
        "Approved by": settings.approved_by,
    }
    content = {
        "title": settings.title or title,
        "subtitle": subtitle,
        "date": date.isoformat(),
        "author": theme["organisation"] or settings.prepared_by,
        "reference": ", ".join(filter(None, [settings.number, revision and f"revision {revision}"])),
        "fields": [[name, value] for name, value in fields.items() if value],
        "signers": [[role, name] for role, name in signers.items() if name],
        "revisions": [[value or "" for _, value in one] for one in settings.revisions],
        "marking": settings.marking,
        "draft": settings.draft,
        "omit": settings.omit,
        "theme": theme,
    }
    return Cover(**_printable(content))


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_printable(inner) for inner in value]
    return printable(value) if isinstance(value, str) else value


def cost_sentence(line: BottomLine | None, settings: CostSettings) -> str:
    """What a year brings, and what the goal is worth."""
    if line is None:
        return ""
    return f"{_year_sentence(line.expected, settings)} {_goal_sentence(line, settings)}".rstrip()


def _year_sentence(year: Year, settings: CostSettings) -> str:
    repairs, downtime = given(year.repairs, "repairs", 3), quantity(year.hours_lost, "h")
    availability, cost = percent(year.availability, 4), money(year.total_cost, settings.currency)
    if year.availability is None and year.total_cost is None:
        return f"A year brings about {repairs} and {downtime} of downtime."
    if year.total_cost is None:
        return f"A year brings about {repairs} and {downtime} of downtime, an availability of {availability}."
    if year.availability is None:
        return f"A year brings about {repairs} and {downtime} of downtime, at a cost of {cost}."
    return (
        f"A year brings about {repairs} and {downtime} of downtime, an availability of {availability}, "
        f"at a cost of {cost}."
    )


def _goal_sentence(line: BottomLine, settings: CostSettings) -> str:
    if not line.at_goal:
        return ""
    goal, saved = given(line.at_goal.mttr, "h", 3), quantity(line.hours_saved, "h")
    if not line.hours_saved:
        return f"The estimate is already within the MTTR goal of {goal}."
    if not line.goal_worth:
        return f"Meeting the MTTR goal of {goal} would save {saved} a year."
    return f"Meeting the MTTR goal of {goal} would save {saved} and {money(line.goal_worth, settings.currency)} a year."


def _prices_sentence(settings: CostSettings) -> str:
    downtime, labour = (
        None if price is None else f"{settings.currency or ''} {given(price, '')}".lstrip()
        for price in (settings.downtime_cost, settings.labour_cost)
    )
    if downtime and labour:
        return f"It is taken that an hour of downtime costs {downtime} and a man-hour costs {labour}."
    if downtime:
        return f"It is taken that an hour of downtime costs {downtime}."
    return f"It is taken that a man-hour costs {labour}." if labour else "No prices were given, so no cost is shown."


def bottom_line(line: BottomLine | None, settings: CostSettings, basis: str) -> Blocks:
    if line is None:
        return Blocks()
    cases = {
        "Expected": line.expected,
        "MTTR at lower bound": line.at_lower,
        "MTTR at upper bound": line.at_upper,
        "MTTR at goal": line.at_goal,
    }
    years = {title: year for title, year in cases.items() if year}
    currency = f" ({settings.currency})" if settings.currency else ""
    titles = {
        "mttr": "MTTR (h)",
        "repairs": "Repairs a year",
        "hours_lost": "Downtime a year (h)",
        "manhours": "Labour a year (man-h)",
        "availability": "Availability (%)",
        "downtime_cost": f"Cost of downtime a year{currency}",
        "labour_cost": f"Cost of labour a year{currency}",
        "total_cost": f"Total cost a year{currency}",
    }

    def cell(name: str, value: float | None) -> Cell:
        if name == "availability" and value is not None:
            return Cell(percent(value, 4, ""), 100 * value)
        return number(value, tone="strong" if name == "total_cost" else "")

    rows = [
        [Cell(title), *(cell(name, getattr(year, name)) for year in years.values())]
        for name, title in titles.items()
        if getattr(line.expected, name) is not None
    ]
    why_the_mean = blocks.sentence(
        "{table} uses the mean and never the median: only the mean, times the number of repairs, gives the total time.",
        table=Ref("tbl:bottom-line"),
    )
    return Blocks(
        blocks.paragraph(cost_sentence(line, settings), why_the_mean),
        blocks.table(
            "bottom-line",
            "Availability, downtime and cost in a year",
            [label_column("Quantity"), *map(Column, years)],
            rows,
            f"{basis} {_prices_sentence(settings)}",
        ),
    )


def provenance(
    origins: Sequence[Origin],
    results: dict[str, Any],
    values: str | None,
    *,
    without_files: str = "The data came from memory.",
    without_values: str = _TOO_MANY,
) -> Blocks:
    """Input hashes and versions, and the files that the PDF carries.

    `without_files` and `without_values` are the sentences for a report that has none.
    """
    rows = [[Cell(origin.name), whole(origin.size), Cell(origin.sha256, tone="code")] for origin in origins]
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    return Blocks(
        blocks.paragraph(
            blocks.sentence("The input is identified by its hash in {table}.", table=Ref("tbl:inputs"))
            if origins
            else without_files,
            f"The analysis was made with {software}.",
            "The PDF of this report carries the results and the values used as attachments."
            if values
            else without_values,
        ),
        blocks.table("inputs", "Input files", [label_column("File"), Column("Bytes"), label_column("SHA-256")], rows)
        if origins
        else None,
        blocks.attachment("results.json", "application/json", "The results of the analysis", as_json(results)),
        blocks.attachment("values.csv", "text/csv", "The values used in the analysis", values) if values else None,
    )

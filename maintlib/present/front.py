"""What both kinds of report share: the cover, the bottom line and the provenance."""

from collections.abc import Sequence
from typing import Any

from maintlib.analysis.results import as_json
from maintlib.document.model import Cover
from maintlib.intake.tables.files import Origin
from maintlib.prediction.cost import BottomLine
from maintlib.present import blocks
from maintlib.present.blocks import Block, Blocks, Cell, Column, Ref, label_column, printable
from maintlib.present.numbers import given, money, number, percent, quantity, whole
from maintlib.settings import Settings
from maintlib.settings.shared import CostSettings
from maintlib.theme import font_files, load_theme
from maintlib.versions import versions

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


def cover(settings: Settings, title: str, subtitle: str) -> Block:
    """The cover and document control. Also applies the theme to the figures that follow."""
    from maintlib.present.drawing import use_theme

    made = _cover(settings, title, subtitle)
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
    if line is None:
        return ""
    year = line.expected
    sentence = (
        f"A year brings about {given(year.repairs, 'repairs', 3)} and {quantity(year.hours_lost, 'h')} of downtime"
    )
    if year.availability is not None:
        sentence += f", an availability of {percent(year.availability, 4)}"
    if year.total_cost is not None:
        sentence += f", at a cost of {money(year.total_cost, settings.currency)}"
    if line.at_goal:
        goal = f"the MTTR goal of {given(line.at_goal.mttr, 'h', 3)}"
        if not line.hours_saved:
            return f"{sentence}. The estimate is already within {goal}."
        worth = f" and {money(line.goal_worth, settings.currency)}" if line.goal_worth else ""
        sentence += f". Meeting {goal} would save {quantity(line.hours_saved, 'h')}{worth} a year"
    return sentence + "."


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
    prices = [
        f"{what} costs {settings.currency or ''} {given(price, '')}".replace("  ", " ")
        for what, price in (("an hour of downtime", settings.downtime_cost), ("a man-hour", settings.labour_cost))
        if price is not None
    ]
    note = f"{basis} " + (
        f"It is taken that {' and '.join(prices)}." if prices else "No prices were given, so no cost is shown."
    )
    return Blocks(
        blocks.text(
            cost_sentence(line, settings),
            " ",
            Ref("tbl:bottom-line"),
            " uses the mean and never the median: only the mean, times the number of repairs, gives the total time.",
        ),
        blocks.table(
            "bottom-line",
            "Availability, downtime and cost in a year",
            [label_column("Quantity"), *map(Column, years)],
            rows,
            note,
        ),
    )


def provenance(origins: Sequence[Origin], results: dict[str, Any], values: str | None) -> Blocks:
    """Input hashes and versions, and the files that the PDF carries."""
    rows = [[Cell(origin.name), whole(origin.size), Cell(origin.sha256, tone="code")] for origin in origins]
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    attached = "the results and the values used" if values else "the results (the values are too many to attach)"
    return Blocks(
        blocks.text(
            "The input is identified by its hash in " if origins else "The data came from memory. ",
            Ref("tbl:inputs") if origins else "",
            f"{'. ' if origins else ''}The analysis was made with {software}. "
            f"The PDF of this report carries {attached} as attachments.",
        ),
        blocks.table("inputs", "Input files", [label_column("File"), Column("Bytes"), label_column("SHA-256")], rows)
        if origins
        else None,
        blocks.attachment("results.json", "application/json", "The results of the analysis", as_json(results)),
        blocks.attachment("values.csv", "text/csv", "The values used in the analysis", values) if values else None,
    )

"""The parts of a document as JSON data. Executed notebooks and themes' templates hold this form, so keys stay."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, assert_never

from maintlib.document.model import (
    Attachment,
    Bullets,
    Cell,
    Column,
    Cover,
    Figure,
    Markdown,
    Ref,
    Run,
    Runs,
    ScreenCaption,
    Shown,
    Strong,
    Table,
    Text,
    Tile,
    Tiles,
    Warnings,
)
from maintlib.errors import InputError

Data = dict[str, Any]


def as_data(part: Shown) -> Data:
    """A figure's picture is not included: the notebook holds it beside this."""
    match part:
        case Text():
            return {"kind": "text", "runs": _runs_data(part.runs)}
        case Bullets():
            return {"kind": "bullets", "entries": list(map(_runs_data, part.entries))}
        case Warnings():
            return {"kind": "warnings", "entries": list(map(_runs_data, part.entries))}
        case Tiles():
            return {"kind": "tiles", "entries": list(map(_fields, part.entries))}
        case Table():
            return {
                "kind": "table",
                "label": part.label,
                "caption": part.caption,
                "columns": list(map(_fields, part.columns)),
                "rows": _rows_data(part.rows),
                "note": part.note,
                **({"all_rows": _rows_data(part.all_rows), "cut_note": part.cut_note} if part.all_rows else {}),
                **({"write_in": True} if part.write_in else {}),
            }
        case Figure():
            return {"kind": "figure", "label": part.label, "caption": part.caption, "alt": part.alt}
        case Markdown():
            return {"kind": "markdown", "source": part.source}
        case Cover():
            return {"kind": "cover", **_fields(part)}
        case Attachment():
            return {"kind": "attachment", **_fields(part)}
        case ScreenCaption():
            return {"kind": "screen", **_fields(part)}
        case _:
            assert_never(part)


def from_data(data: Data, svg: str = "") -> Shown:
    try:
        return _from_data(data, svg)
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            "An output of the notebook is damaged, or was made by a later maintlib. Run the notebook again."
        ) from None


def _from_data(data: Data, svg: str) -> Shown:
    rest = {key: value for key, value in data.items() if key != "kind"}
    match data["kind"]:
        case "text":
            return Text(_runs(data["runs"]))
        case "bullets":
            return Bullets(list(map(_runs, data["entries"])))
        case "warnings":
            return Warnings(list(map(_runs, data["entries"])))
        case "tiles":
            return Tiles([Tile(**tile) for tile in data["entries"]])
        case "table":
            rest |= {"columns": [Column(**column) for column in data["columns"]], "rows": _rows(data["rows"])}
            rest["all_rows"] = _rows(data.get("all_rows", []))
            return Table(**rest)
        case "figure":
            return Figure(svg.encode(), own=True, **rest)
        case "markdown":
            return Markdown(**rest)
        case "cover":
            return Cover(**rest)
        case "attachment":
            return Attachment(**rest)
        case "screen":
            return ScreenCaption(**rest)
    raise KeyError(data["kind"])


def _fields(part: Any) -> Data:
    return {field.name: getattr(part, field.name) for field in fields(part) if field.name != "computed"}


def _runs_data(runs: Runs) -> list[Data]:
    return [
        {"ref": run.label}
        if isinstance(run, Ref)
        else {"text": run if isinstance(run, str) else run.text, "strong": isinstance(run, Strong)}
        for run in runs
    ]


def _runs(data: list[Data]) -> list[Run]:
    return [Ref(run["ref"]) if "ref" in run else Strong(run["text"]) if run["strong"] else run["text"] for run in data]


def _rows_data(rows: Sequence[Sequence[Cell]]) -> list[list[Data]]:
    """A cell has only the keys that say something."""
    return [
        [{k: v for k, v in vars(cell).items() if v or k == "text" or (k == "value" and v is not None)} for cell in row]
        for row in rows
    ]


def _rows(data: list[list[Data]]) -> list[list[Cell]]:
    return [[Cell(**cell) for cell in row] for row in data]

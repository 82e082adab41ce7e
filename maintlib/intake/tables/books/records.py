"""JSON and JSON Lines. Each list of records is a sheet, and a nested field is a column such as `asset.name`."""

import datetime as dt
import json
import re
from collections.abc import Iterator
from typing import Any

from maintlib.errors import InputError
from maintlib.intake.tables.books.book import Book
from maintlib.intake.tables.books.sheet import Sheet
from maintlib.intake.tables.cells import as_text, key
from maintlib.intake.tables.decoding import decode
from maintlib.intake.tables.files import MOST_DEPTH, check_cells, check_width
from maintlib.intake.tables.grid import Grid, column_of

_WRAPPERS = re.compile(r"results?|value|data|records|items|rows|members?|rdfsmember|issues|hits|features|entries")
_PLUMBING = re.compile(r"__metadata|__deferred|_links|_rowstamp|.*@odata\..*")
_NEXT_PAGE = re.compile(r"(odata)?next(link|page|pagetoken|recordsurl|cursor)?|hasmore|exceededtransferlimit")
_TOTAL = re.compile(r"total(count|size|records|results)?|(odata)?count")
_ODATA_DATE = re.compile(r"/Date\((-?\d{1,15})(?:[-+]\d{4})?\)/")
# Around and between the documents, as when they were copied from a page.
_SPACE = re.compile(r"(?:[\s\ufeff,]+|```.*|//.*)*")


def open_json(name: str, content: bytes, encoding: str | None) -> Book:
    decoded = decode(name, content, encoding)
    documents = list(_documents(name, decoded.text()))
    top = documents[0] if len(documents) == 1 else documents
    lists = dict(_lists(top, ""))
    if not lists:
        raise InputError(f"{name} is JSON with no list of records in it. Check that the export finished.")
    usual = [path for path in lists if _WRAPPERS.fullmatch(key(path.rpartition(".")[2]))]

    def read(sheet: str, label: str) -> Sheet:
        grid, left_out = _grid(label, lists[sheet])
        notes = [*decoded.notes, f"The records of {label} are numbered as rows under a header, the first as row 2."]
        if left_out:
            notes.append(f"In {label}, fields that hold lists of records were not read: {', '.join(left_out[:10])}.")
        cautions = list(decoded.cautions)
        if isinstance(top, dict) and _is_one_page(top, len(lists[sheet])):
            cautions.append(f"{name} says that it is one page of a longer list, so records may be missing.")
        return Sheet(grid, is_records=True, notes=tuple(notes), cautions=tuple(cautions))

    return Book(list(dict.fromkeys([*usual, *lists])), usual or list(lists), read)


def _documents(name: str, text: str) -> Iterator[Any]:
    decoder, place = json.JSONDecoder(strict=False), 0
    try:
        while (place := _SPACE.match(text, place).end()) < len(text):  # type: ignore[union-attr]
            document, place = decoder.raw_decode(text, place)
            yield document
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}, is not sound JSON. Correct it there, "
            "or export the data again."
        ) from None
    except RecursionError:
        raise _too_deep(name) from None
    except ValueError:
        raise InputError(f"{name} holds a number of thousands of digits. Export the data again.") from None


def _too_deep(name: str) -> InputError:
    return InputError(f"{name} nests its fields over {MOST_DEPTH} deep, which is the limit. Export flat records.")


def _lists(node: Any, path: str, depth: int = 0) -> Iterator[tuple[str, list[Any]]]:
    """Each list of records under this node, with the keys that lead to it."""
    if isinstance(node, list):
        if node and (not path or isinstance(node[0], dict) or _WRAPPERS.fullmatch(key(path.rpartition(".")[2]))):
            yield path or "records", _unpaged(node)
    elif isinstance(node, dict) and depth < MOST_DEPTH:
        if records := _by_columns(node):
            yield path or "records", records
            return
        found = [
            one for name, child in node.items() for one in _lists(child, f"{path}.{name}" if path else name, depth + 1)
        ]
        yield from found
        if not found and len(node) > 1 and all(isinstance(child, dict) and child for child in node.values()):
            yield path or "records", [{"key": name, **child} for name, child in node.items()]


def _unpaged(items: list[Any]) -> list[Any]:
    """The records of a list of whole answers from a service, one for each page."""
    if all(isinstance(item, dict) for item in items):
        for name in ("result", "results", "value", "data", "records"):
            if all(isinstance(item.get(name), list) and isinstance((item[name] or [{}])[0], dict) for item in items):
                return [record for item in items for record in item[name]] or items
    if isinstance(items[0], list) and all(isinstance(item, list) for item in items):
        if all(isinstance(one, dict) for item in items for one in item):
            return [record for item in items for record in item]
        if all(isinstance(one, str) for one in items[0]):
            return [dict(zip(_distinct(items[0]), row)) for row in items[1:]]
    return items


def _distinct(names: list[Any]) -> list[str]:
    return [f"{name} ({place + 1})" if name in names[:place] else str(name) for place, name in enumerate(names[:5000])]


def _by_columns(node: dict[str, Any]) -> list[dict[str, Any]]:
    """Records from names beside rows of values, or from a list or a numbered map for each column."""
    names = node.get("columns") or node.get("fields") or node.get("headers")
    rows = node.get("data") or node.get("rows") or node.get("values") or node.get("records")
    if isinstance(names, list) and isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        names = _distinct([one.get("name") or one.get("id") if isinstance(one, dict) else one for one in names])
        return [dict(zip(names, row)) for row in rows]
    columns = list(node.values())
    if columns and all(isinstance(one, dict) and one and all(map(str.isdecimal, one)) for one in columns):
        columns = [[one.get(place) for place in columns[0]] for one in columns]
    is_flat = all(isinstance(one, list) and not any(isinstance(cell, dict | list) for cell in one) for one in columns)
    if is_flat and len(set(map(len, columns))) == 1:
        return [dict(zip(node, row)) for row in zip(*columns)]
    return []


def _is_one_page(node: dict[str, Any], records: int) -> bool:
    for outer in (node, *(child for child in node.values() if isinstance(child, dict))):
        for name, value in outer.items():
            if value and _NEXT_PAGE.fullmatch(key(name)):
                return True
            if type(value) is int and value > records and _TOTAL.fullmatch(key(name)):
                return True
    return False


def _grid(label: str, records: list[Any]) -> tuple[Grid, list[str]]:
    columns: dict[str, list[str]] = {}
    left_out: dict[str, None] = {}

    def put(row: int, name: str, value: Any, depth: int) -> None:
        if isinstance(value, dict):
            if depth >= MOST_DEPTH:
                raise _too_deep(label)
            if depth and value.keys() <= {"value", "display_value", "link"}:
                # A reference to another record: what people see of it stands under the field's own name.
                put(row, name, value.get("display_value", value.get("value")), depth + 1)
                value = {"value": value["value"]} if value.keys() >= {"value", "display_value"} else {}
            for field, child in value.items():
                put(row, f"{name}.{field}" if depth else field, child, depth + 1)
        elif isinstance(value, list):
            if any(isinstance(one, dict | list) for one in value):
                left_out[name] = None
            elif value:
                put(row, name, "; ".join(map(_text, value)), depth)
        else:
            if name not in columns:
                columns[name] = []
                check_width(label, len(columns))
                check_cells(label, len(columns) * len(records))
                columns[name] = [name] + [""] * len(records)
            columns[name][row] = _text(value)

    for row, record in enumerate(records, 1):
        put(row, "", {f"Column {n}": one for n, one in enumerate(record, 1)} if isinstance(record, list) else record, 0)
    # A null where other records hold an object would otherwise leave an empty column.
    parents = {name[: found.start()] for name in columns for found in re.finditer(r"\.", name)}
    kept = [
        cells
        for name, cells in columns.items()
        if not any(map(_PLUMBING.fullmatch, [name, *name.split(".")])) and (name not in parents or any(cells[1:]))
    ]
    return Grid([column_of(cells) for cells in kept]), list(left_out)


def _text(value: Any) -> str:
    if isinstance(value, str) and value.startswith("/Date(") and (found := _ODATA_DATE.fullmatch(value)):
        milliseconds = min(max(int(found[1]), -62_135_596_800_000), 253_402_300_799_000)
        return as_text(dt.datetime(1970, 1, 1) + dt.timedelta(milliseconds=milliseconds))
    return "" if value is None else as_text(value)

"""The Jinja2 environment that the templates run in, and the document as they see it."""

import re
from collections.abc import Callable
from dataclasses import asdict, replace
from types import CodeType, SimpleNamespace
from typing import Any, ClassVar, assert_never

from jinja2 import ChoiceLoader, DictLoader, FileSystemLoader, StrictUndefined, TemplateError, nodes
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import SandboxedEnvironment

from maintlib.document.model import (
    Bullets,
    Document,
    Figure,
    Heading,
    Item,
    Printed,
    Prose,
    Table,
    Text,
    Tiles,
    Warnings,
)
from maintlib.document.stored import Data, as_data
from maintlib.errors import InputError, nearest
from maintlib.publish import layout
from maintlib.publish.trend import trend_svg
from maintlib.shipped import TEMPLATES

_BUILT_IN = {kind: FileSystemLoader(TEMPLATES / kind) for kind in ("pdf", "html", "docx")}


class _Compiled(BytecodeCache):
    """Compiling a template takes longer than filling it, so a process does it once."""

    kept: ClassVar[dict[tuple[str, str], CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self.kept.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        # A theme's own template has no file, and the same words compile differently for each format.
        if bucket.code and bucket.code.co_filename != "<template>":
            self.kept[bucket.key, bucket.checksum] = bucket.code


class View(dict[str, Any]):
    """An item for a template: a dictionary, since themes write `item["rows"]` and `"tone" in cell`."""

    def __init__(self, item: Item, **extra: Any) -> None:
        super().__init__(_variables(item), computed=item.computed, **extra)
        self._item = item


def _variables(item: Item) -> Data:
    match item:
        case Heading():
            own = ("level", "text", "tags", "label", "number", "prefix", "anchor")
            return _variables(item.words) | {"kind": "heading"} | {name: getattr(item, name) for name in own}
        case Prose():
            return {"kind": "prose", "typst": item.typst, "html": item.html, "ast": item.ast}
        case Printed():
            return {"kind": "printed", "text": item.text}
        case Table():
            shown = replace(item, all_rows=()) if item.all_rows else item
            return as_data(shown) | {
                "number": item.number,
                "anchor": item.anchor,
                "note": item.shown_note,
                "write_in": item.write_in,
            }
        case Figure():
            return as_data(item) | {
                name: getattr(item, name) for name in ("number", "anchor", "mime", "content", "own")
            }
        case Text() | Bullets() | Warnings() | Tiles():
            return as_data(item)
        case _:
            assert_never(item)


def on_item(function: Callable[[Any], Any]) -> Callable[[View], Any]:
    """A function of an item as a filter of its view."""
    return lambda view: function(view._item)


_SIZES = (
    layout.column_widths,
    layout.column_groups,
    layout.figure_size,
    layout.figure_width,
    layout.type_scale,
    layout.row_lines,
)
_FILTERS: dict[str, Callable[..., Any]] = {function.__name__: on_item(function) for function in _SIZES} | {
    "page_wide_parts": on_item(lambda table: list(map(View, layout.page_wide_parts(table)))),
    "trend_svg": trend_svg,
}


def _document_view(document: Document, view: Callable[[Item], View]) -> SimpleNamespace:
    summary, body = list(map(view, document.summary)), list(map(view, document.body))
    return SimpleNamespace(
        cover=as_data(document.cover),
        theme=document.theme,
        summary=summary,
        body=body,
        items=summary + body,
        contents=list(map(view, document.contents)),
        attachments=list(map(as_data, document.attachments)),
        targets={label: asdict(target) for label, target in document.targets.items()},
        date=document.date,
    )


def render(
    kind: str,
    name: str,
    document: Document,
    *,
    view: Callable[[Item], View] = View,
    filters: dict[str, Callable[..., Any]] | None = None,
    values: dict[str, Any] | None = None,
    **options: Any,
) -> str:
    """Fill a template, with the theme's blocks in place of the built-in ones."""
    override = document.theme["templates"].get(kind)
    source = (
        override if not override or re.search(r"{%-?\s*extends", override) else f'{{% extends "{name}" %}}{override}'
    )
    environment = SandboxedEnvironment(
        loader=ChoiceLoader([DictLoader({"theme": source or ""}), _BUILT_IN[kind]]),
        undefined=StrictUndefined,
        bytecode_cache=_Compiled(),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        **options,
    )
    environment.filters.update(_FILTERS | (filters or {}))
    seen = _document_view(document, view)
    values = (values or {}) | {"document": seen, "cover": seen.cover, "theme": seen.theme}
    if not source:
        return environment.get_template(name).render(values)
    try:
        known = environment.get_template(name).blocks
        for block in environment.parse(source).find_all(nodes.Block):
            if block.name not in known:
                raise InputError(
                    f"The theme's {kind} template, line {block.lineno}: there is no block '{block.name}'."
                    f"{nearest(block.name, known)} The blocks are {', '.join(known)}."
                )
        return environment.get_template("theme").render(values)
    except TemplateError as error:
        line = f", line {error.lineno}" if hasattr(error, "lineno") else ""
        raise InputError(f"The theme's {kind} template{line}: {error.message}. Correct the template.") from None

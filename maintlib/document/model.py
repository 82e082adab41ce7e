"""The parts of a document. A `match` on `Item` ends in `assert_never`, so mypy finds a format that forgets one."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Ref:
    """A cross-reference: `fig:name`, `tbl:name` or `sec:name`."""

    label: str


@dataclass(frozen=True)
class Strong:
    text: str


Run = str | Ref | Strong
Runs = Sequence[Run]


@dataclass(frozen=True)
class Cell:
    text: str
    value: float | None = None  # what a spreadsheet gets
    tone: str = ""  # "strong", "muted", "code", "good", "bad" or "open"
    indent: int = 0
    link: str = ""  # a relative address, followed in HTML only


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = True
    group: str = ""


@dataclass(frozen=True)
class Tile:
    """A key figure, with a line beneath it."""

    name: str
    value: str
    detail: str = ""
    trend: Sequence[float | None] = ()  # a value for each period, the oldest first
    change: str = ""  # from the period before
    tone: str = ""  # of the change: "good" or "bad"


@dataclass(frozen=True, kw_only=True)
class _Part:
    computed: bool = True  # shown by code, and not written in a Markdown cell


@dataclass(frozen=True, kw_only=True)
class _Numbered(_Part):
    """The number and the anchor are given when the document is put together."""

    label: str | None = None
    number: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class Prose(_Part):
    """Markdown, converted for each format. `ast` is pandoc's, for Word."""

    typst: str
    html: str
    ast: str
    pictures: Sequence["Figure | None"] = ()  # those in its tables, which the markup names by number from 1


@dataclass(frozen=True)
class Heading(_Numbered):
    level: int
    text: str
    words: Prose
    tags: Sequence[str] = ()
    prefix: str = ""  # the number as the heading prints it


@dataclass(frozen=True)
class Text(_Part):
    runs: Runs


@dataclass(frozen=True)
class Bullets(_Part):
    entries: Sequence[Runs]


@dataclass(frozen=True)
class Warnings(_Part):
    entries: Sequence[Runs]


@dataclass(frozen=True)
class Tiles(_Part):
    entries: Sequence[Tile]


@dataclass(frozen=True)
class Table(_Numbered):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    caption: str | None = None
    note: str = ""
    all_rows: Sequence[Sequence[Cell]] = ()  # for a spreadsheet, where `rows` are only the leading ones
    cut_note: str = ""  # says so, where only `rows` are shown
    write_in: bool = False  # a form, with room to write

    @property
    def shown_note(self) -> str:
        return f"{self.note} {self.cut_note}".strip()


@dataclass(frozen=True)
class Figure(_Numbered):
    content: bytes
    mime: str = "image/svg+xml"
    caption: str | None = None
    alt: str = "Figure"
    own: bool = False  # drawn through maintlib, and so fit to go inside a page of HTML


@dataclass(frozen=True)
class Printed(_Part):
    text: str


@dataclass(frozen=True)
class Markdown(_Part):
    """Yet to become headings, prose and figures."""

    source: str


@dataclass(frozen=True)
class Cover(_Part):
    title: str
    date: str
    theme: dict[str, Any]
    subtitle: str | None = None
    author: str | None = None
    reference: str | None = None
    fields: Sequence[Sequence[str]] = field(default_factory=list)
    signers: Sequence[Sequence[str]] = field(default_factory=list)
    revisions: Sequence[Sequence[str]] = field(default_factory=list)
    marking: str | None = None
    draft: bool | None = None
    omit: Sequence[str] = field(default_factory=list)
    optional: Sequence[str] = field(default_factory=list)  # labels that may be referred to even if nothing has them


@dataclass(frozen=True)
class Attachment(_Part):
    """A file for the PDF to carry."""

    name: str
    mime: str
    description: str
    content: str


@dataclass(frozen=True)
class ScreenCaption(_Part):
    """The line beneath a figure in Jupyter. The documents set their own."""

    caption: str = ""


# What a format lays out, and what a notebook's output can hold.
Item = Heading | Prose | Text | Bullets | Warnings | Tiles | Table | Figure | Printed
Shown = Text | Bullets | Warnings | Tiles | Table | Figure | Markdown | Cover | Attachment | ScreenCaption


@dataclass(frozen=True)
class Target:
    """What a reference prints, and where it leads. A part that was left out has no anchor."""

    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Document:
    cover: Cover
    summary: list[Item]
    body: list[Item]
    attachments: list[Attachment]
    targets: dict[str, Target]
    # What could not be shown as the notebook has it. Laying out a format may add to these.
    warnings: list[str] = field(default_factory=list)

    @property
    def theme(self) -> dict[str, Any]:
        return self.cover.theme

    @property
    def items(self) -> list[Item]:
        return self.summary + self.body

    @property
    def contents(self) -> list[Heading]:
        found = [item for item in self.items if isinstance(item, Heading) and item.level <= 2]
        return found if len(found) > 3 and "contents" not in self.cover.omit else []

    @property
    def date(self) -> dt.datetime:
        return dt.datetime.fromisoformat(self.cover.date).replace(tzinfo=dt.UTC)

    def attached(self, name: str) -> str | None:
        return next((file.content for file in self.attachments if file.name == name), None)

"""What a notebook cell shows. Each block is data, so users' text is never read as markup.

A block displays itself in Jupyter, and leaves in the notebook what the exporters lay out.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from html import escape
from typing import Any

from maintlib.shipped import BLOCK_MIME

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def inert(text: str) -> str:
    """For a CSV file: a spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


@dataclass(frozen=True)
class Ref:
    """A cross-reference: `fig:name`, `tbl:name` or `sec:name`."""

    label: str


@dataclass(frozen=True)
class Strong:
    text: str


Run = str | Ref | Strong
Sentence = str | Sequence[Run]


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


def label_column(title: str) -> Column:
    return Column(title, numeric=False)


@dataclass(frozen=True, repr=False)
class Block:
    content: dict[str, Any]
    html: str = ""
    plain: str = ""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        # Without the class, Jupyter would typeset whatever lies between two dollar signs.
        html = f'<div class="tex2jax_ignore mathjax_ignore">{self.html.replace("$", "<span>$</span>")}</div>'
        return {BLOCK_MIME: self.content, "text/html": html, "text/plain": self.plain}

    def __repr__(self) -> str:
        return self.plain


class Blocks(list[Block]):
    """Several blocks from one cell. Those that are None are skipped."""

    def __init__(self, *blocks: "Block | Blocks | None") -> None:
        for block in blocks:
            self.extend(block if isinstance(block, Blocks) else [block] if block else [])

    def _ipython_display_(self) -> None:
        from IPython.display import display

        for block in self:
            display(block)


def _runs(sentence: Sentence) -> list[dict[str, Any]]:
    return [
        {"ref": run.label}
        if isinstance(run, Ref)
        else {"text": printable(run if isinstance(run, str) else run.text), "strong": isinstance(run, Strong)}
        for run in ([sentence] if isinstance(sentence, str) else sentence)
        if run
    ]


def _spoken(runs: list[dict[str, Any]]) -> str:
    """Numbers are given on export, so until then a reference goes by its label."""
    nouns = {"fig": "Figure", "tbl": "Table", "sec": "Section"}
    return "".join(run.get("text") or f"{nouns[run['ref'][:3]]} “{run['ref'][4:]}”" for run in runs)


def text(*sentence: Run) -> Block:
    runs = _runs(sentence)
    return Block({"kind": "text", "runs": runs}, f"<p>{escape(_spoken(runs))}</p>", _spoken(runs))


def bullets(sentences: Iterable[Sentence], kind: str = "bullets") -> Block | None:
    entries = [_runs(sentence) for sentence in sentences if sentence]
    lead = "Caution: " if kind == "warnings" else ""
    lines = [lead + _spoken(runs) for runs in entries]
    html = "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"
    return Block({"kind": kind, "entries": entries}, html, "\n".join(lines)) if entries else None


def warnings(sentences: Iterable[Sentence]) -> Block | None:
    return bullets(sentences, "warnings")


def tiles(figures: Sequence[tuple[str, str, str]]) -> Block:
    """Key figures, each as its name, its value and a line beneath."""
    entries = [dict(zip(("name", "value", "detail"), map(printable, figure))) for figure in figures]
    cells = "".join(
        f'<td style="text-align:left">{escape(name)}<br>'
        f'<b style="font-size:1.6em">{escape(value)}</b><br>{escape(detail)}</td>'
        for name, value, detail in figures
    )
    plain = "\n".join(f"{name}: {value} ({detail})" for name, value, detail in figures)
    return Block({"kind": "tiles", "entries": entries}, f"<table><tr>{cells}</tr></table>", plain)


def table(
    label: str | None,
    caption: str | None,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Cell | str]],
    note: str = "",
) -> Block:
    """A table with no caption is not numbered."""
    body = [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    content = {
        "kind": "table",
        "label": label and f"tbl:{label.removeprefix('tbl:')}",
        "caption": caption and printable(caption),
        "columns": [asdict(column) | {"title": printable(column.title)} for column in columns],
        "rows": [
            [
                {k: v for k, v in vars(cell).items() if v or (k == "value" and v is not None)}
                | {"text": printable(cell.text)}
                for cell in row
            ]
            for row in body
        ],
        "note": printable(note),
    }
    titles = [f"{column.group}: {column.title}" if column.group else column.title for column in columns]

    def line(tag: str, texts: Sequence[str]) -> str:
        sides = ["right" if column.numeric else "left" for column in columns]
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:{side}">{escape(t)}</{tag}>' for t, side in zip(texts, sides))
            + "</tr>"
        )

    lines = [["\u2003" * cell.indent + cell.text for cell in row] for row in body]
    grid = line("th", titles) + "".join(line("td", row) for row in lines)
    html = f"<p><b>{escape(caption or '')}</b></p><table>{grid}</table>"
    plain = "\n".join(filter(None, [caption, *(" | ".join(row) for row in [titles, *lines]), note]))
    return Block(content, f"{html}<p><small>{escape(note)}</small></p>", plain)


@dataclass(frozen=True, repr=False)
class FigureBlock(Block):
    svg: str = ""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {BLOCK_MIME: self.content, "image/svg+xml": self.svg, "text/plain": self.plain}

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self._repr_mimebundle_(), raw=True)
        if self.content["caption"]:
            display(Block({"kind": "screen"}, f"<p><b>{escape(self.plain)}</b></p>", self.plain))


def svg_figure(label: str | None, caption: str | None, alt: str, svg: str) -> Block:
    content = {
        "kind": "figure",
        "label": label and f"fig:{label.removeprefix('fig:')}",
        "caption": caption and printable(caption),
        "alt": printable(alt),
    }
    return FigureBlock(content, plain=caption or alt, svg=printable(svg))


def markdown(source: str | None) -> Blocks:
    """The author's Markdown. The exporters strip whatever could run or fetch."""
    if not source or not source.strip():
        return Blocks()
    html = f'<p style="white-space:pre-wrap">{escape(source)}</p>'
    return Blocks(Block({"kind": "markdown", "source": printable(source)}, html, source))


class _Typeset(Block):
    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {"text/markdown": self.plain, "text/plain": self.plain}


def typeset(source: str) -> Block:
    """Markdown of our own, which Jupyter may render too. Never pass it users' text."""
    return _Typeset({"kind": "markdown", "source": source}, plain=source)


def attachment(name: str, mime: str, description: str, content: str) -> Block:
    """A file for the PDF to carry."""
    found = {"kind": "attachment", "name": name, "mime": mime, "description": description, "content": content}
    return Block(found, f"<p>Attached: {escape(name)}</p>", f"Attached: {name}")

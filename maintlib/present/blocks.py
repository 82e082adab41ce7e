"""What a notebook cell shows. Each block is data, so users' text is never read as markup.

A block displays itself in Jupyter, and leaves in the notebook what the exporters lay out.
"""

import base64
import math
import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from string import Formatter
from typing import Any

from maintlib.document import model, screen
from maintlib.document.model import Cell, Column, Run, Strong, Tile
from maintlib.document.model import Ref as Ref
from maintlib.document.stored import as_data

Sentence = str | Sequence[Run]
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def inert(text: str) -> str:
    """For a CSV file: a spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def label_column(title: str) -> Column:
    return Column(title, numeric=False)


@dataclass(frozen=True, repr=False)
class Block:
    item: model.Shown

    @property
    def content(self) -> dict[str, Any]:
        """As the notebook stores it."""
        return as_data(self.item)

    @property
    def html(self) -> str:
        return screen.on_screen(self.item, {})[0]

    @property
    def plain(self) -> str:
        return screen.on_screen(self.item, {})[1]

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return screen.bundle(self.item)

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


def _runs(sentence: Sentence) -> list[Run]:
    return [
        printable(run) if isinstance(run, str) else Strong(printable(run.text)) if isinstance(run, Strong) else run
        for run in ([sentence] if isinstance(sentence, str) else sentence)
        if run
    ]


def sentence(pattern: str, /, **blanks: Run | Sequence[Run]) -> list[Run]:
    """A sentence written whole: `sentence("{table} lists {count} jobs.", table=Ref("tbl:jobs"), count="12")`.

    Users' text goes in a blank, never in the pattern.
    """
    runs: list[Run] = []
    for words, name, form, _ in Formatter().parse(pattern):
        blank = "" if name is None else blanks[name]
        runs += [words, *(blank if isinstance(blank, list | tuple) else [_filled(blank, form or "")])]
    return _runs(runs)


def _filled(blank: object, form: str) -> Run:
    return blank if isinstance(blank, Ref | Strong) else format(blank, form)


def text(*parts: Run | Sequence[Run]) -> Block:
    """One paragraph, of parts joined with nothing between them."""
    runs = [run for part in parts if part for run in ([part] if isinstance(part, str | Ref | Strong) else part)]
    return Block(model.Text(_runs(runs)))


def paragraph(*sentences: Sentence | None) -> Block | None:
    """Whole sentences with a space between them. Empty ones are skipped."""
    parts = [part for one in sentences if one for part in (" ", one)]
    return text(*parts[1:]) if parts else None


def bullets(sentences: Iterable[Sentence], kind: str = "bullets") -> Block | None:
    entries = [_runs(sentence) for sentence in sentences if sentence]
    return Block(model.Warnings(entries) if kind == "warnings" else model.Bullets(entries)) if entries else None


def warnings(sentences: Iterable[Sentence]) -> Block | None:
    return bullets(sentences, "warnings")


def tiles(figures: Sequence[Tile | tuple[str, str, str]]) -> Block:
    """Up to five key figures. A tuple gives the name, the value and a line beneath."""
    return Block(model.Tiles([_tile(one if isinstance(one, Tile) else Tile(*one)) for one in figures]))


def _tile(tile: Tile) -> Tile:
    trend = [None if value is None or not math.isfinite(value) else float(value) for value in tile.trend]
    drawn = trend if len(trend) - trend.count(None) > 1 else []
    name, value, detail, change = map(printable, (tile.name, tile.value, tile.detail, tile.change))
    return Tile(name, value, detail, drawn, change, tile.tone)


def _cell(cell: Cell | str) -> Cell:
    if isinstance(cell, str):
        return Cell(printable(cell))
    return replace(cell, text=printable(cell.text)) if _CONTROL.search(cell.text) else cell


def table(
    label: str | None,
    caption: str | None,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Cell | str]],
    note: str = "",
    *,
    most: int | None = None,
    rest: Sequence[Cell | str] | None = None,
    total: Sequence[Cell | str] | None = None,
    write_in: bool = False,
) -> Block:
    """A table with no caption is not numbered. With `write_in` it is a form, with room to write.

    The documents show `most` rows, then `rest`, which sums up the others, then `total`. Excel gets every row.
    """
    body = [list(map(_cell, row)) for row in rows]
    closing = [[replace(cell, tone=cell.tone or "strong") for cell in map(_cell, total)]] if total else []
    made = model.Table(
        [replace(column, title=printable(column.title)) for column in columns],
        body + closing,
        label=label and f"tbl:{label.removeprefix('tbl:')}",
        caption=caption and printable(caption),
        note=printable(note),
        write_in=write_in,
    )
    if most is None or len(body) <= most:
        return Block(made)
    shown = body[:most] + ([list(map(_cell, rest))] if rest else []) + closing
    cut_note = f"The first {most:,} of {len(body):,} rows are shown; the Excel edition of this report has them all."
    return Block(replace(made, rows=shown, all_rows=made.rows, cut_note=cut_note))


@dataclass(frozen=True, repr=False)
class FigureBlock(Block):
    item: model.Figure
    draw_png: Callable[[], bytes] | None = None

    @property
    def svg(self) -> str:
        return self.item.content.decode()

    def _ipython_display_(self) -> None:
        from IPython.display import display

        bundle = self._repr_mimebundle_()
        # Until a notebook is trusted, JupyterLab shows no SVG. For a report, the export adds the PNG more cheaply.
        if self.draw_png and not os.environ.get("MAINTLIB_ADDS_PNG"):
            bundle["image/png"] = base64.b64encode(self.draw_png()).decode()
        display(bundle, raw=True)
        if self.item.caption:
            display(Block(model.ScreenCaption(self.item.caption)))


def svg_figure(
    label: str | None, caption: str | None, alt: str, svg: str, draw_png: Callable[[], bytes] | None = None
) -> Block:
    figure = model.Figure(
        printable(svg).encode(),
        label=label and f"fig:{label.removeprefix('fig:')}",
        caption=caption and printable(caption),
        alt=printable(alt),
        own=True,
    )
    return FigureBlock(figure, draw_png)


def markdown(source: str | None) -> Blocks:
    """The author's Markdown. The exporters strip whatever could run or fetch."""
    return Blocks(Block(model.Markdown(printable(source))) if source and source.strip() else None)


class _Typeset(Block):
    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {"text/markdown": self.plain, "text/plain": self.plain}


def typeset(source: str) -> Block:
    """Markdown of our own, which Jupyter may render too. Never pass it users' text."""
    return _Typeset(model.Markdown(source))


def attachment(name: str, mime: str, description: str, content: str) -> Block:
    """A file for the PDF to carry."""
    return Block(model.Attachment(name, mime, description, content))

"""A part of a document as Jupyter and the terminal show it."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, assert_never

from maintlib.document.model import (
    Attachment,
    Bullets,
    Cover,
    Figure,
    Markdown,
    Ref,
    Runs,
    ScreenCaption,
    Shown,
    Table,
    Target,
    Text,
    Tile,
    Tiles,
    Warnings,
)
from maintlib.document.stored import as_data
from maintlib.shipped import BLOCK_MIME

_NOUNS = {"fig": "Figure", "tbl": "Table", "sec": "Section"}
Targets = Mapping[str, Target]


def bundle(part: Shown) -> dict[str, Any]:
    """The output that a notebook stores."""
    picture = {"image/svg+xml": part.content.decode()} if isinstance(part, Figure) else {}
    return {BLOCK_MIME: as_data(part), **picture, **readable(part, {})}


def readable(part: Shown, targets: Targets) -> dict[str, str]:
    """The words of an output. A reference that is not in `targets` goes by its label."""
    html, plain = on_screen(part, targets)
    # Without the class, Jupyter would typeset whatever lies between two dollar signs.
    inert = f'<div class="tex2jax_ignore mathjax_ignore">{html.replace("$", "<span>$</span>")}</div>'
    return {"text/html": inert, "text/plain": plain} if html else {"text/plain": plain}


def spoken(runs: Runs, targets: Targets) -> str:
    def reference(label: str) -> str:
        return targets[label].text if label in targets else f"{_NOUNS[label[:3]]} “{label[4:]}”"

    return "".join(
        run if isinstance(run, str) else reference(run.label) if isinstance(run, Ref) else run.text for run in runs
    )


def on_screen(part: Shown, targets: Targets) -> tuple[str, str]:
    """As HTML, and as plain text."""
    match part:
        case Text():
            words = spoken(part.runs, targets)
            return f"<p>{escape(words)}</p>", words
        case Bullets() | Warnings():
            lines = ["Caution: " * isinstance(part, Warnings) + spoken(runs, targets) for runs in part.entries]
            return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>", "\n".join(lines)
        case Tiles():
            return _tiles(part)
        case Table():
            return _table(part)
        case Figure():
            return "", _captioned(part) or part.alt
        case ScreenCaption():
            return f"<p><b>{escape(part.caption)}</b></p>", part.caption
        case Markdown():
            words = re.sub(
                r"@(\w+:[\w-]*\w)", lambda at: targets[at[1]].text if at[1] in targets else at[0], part.source
            )
            return f'<p style="white-space:pre-wrap">{escape(words)}</p>', words
        case Cover():
            lines = [f"{name}: {value}" for name, value in (*part.fields, *part.signers)]
            below = "<br>".join(map(escape, [part.subtitle or "", *lines]))
            return f"<h1>{escape(part.title)}</h1><p>{below}</p>", "\n".join([part.title, *lines])
        case Attachment():
            return f"<p>Attached: {escape(part.name)}</p>", f"Attached: {part.name}"
        case _:
            assert_never(part)


def _captioned(part: Table | Figure) -> str:
    return f"{part.number}. {part.caption}" if part.number else part.caption or ""


def _bars(trend: Sequence[float | None]) -> str:
    """A trend in characters, which an untrusted notebook and a terminal can show."""
    known = [value for value in trend if value is not None]
    low, span = min(known, default=0), max(known, default=0) - min(known, default=0)
    return "".join("·" if v is None else "▁▂▃▄▅▆▇█"[round(7 * (v - low) / span) if span else 3] for v in trend[-24:])


def _tiles(tiles: Tiles) -> tuple[str, str]:
    def below(tile: Tile) -> list[str]:
        return [line for line in (tile.change, tile.detail) if line]

    cells = "".join(
        f'<td style="text-align:left">{escape(tile.name)}<br><b style="font-size:1.6em">{escape(tile.value)}</b><br>'
        f"{'<br>'.join(map(escape, filter(None, [_bars(tile.trend), *below(tile)])))}</td>"
        for tile in tiles.entries
    )
    lines = (f"{tile.name}: {tile.value} ({'; '.join(below(tile))})".removesuffix(" ()") for tile in tiles.entries)
    return f"<table><tr>{cells}</tr></table>", "\n".join(lines)


def _table(table: Table) -> tuple[str, str]:
    titles = [f"{column.group}: {column.title}" if column.group else column.title for column in table.columns]
    sides = ["right" if column.numeric else "left" for column in table.columns]

    def line(tag: str, texts: Sequence[str]) -> str:
        cells = (f'<{tag} style="text-align:{side}">{escape(text)}</{tag}>' for text, side in zip(texts, sides))
        return f"<tr>{''.join(cells)}</tr>"

    lines = [["\u2003" * cell.indent + cell.text for cell in row] for row in table.rows]
    grid = line("th", titles) + "".join(line("td", row) for row in lines)
    caption, note = escape(_captioned(table)), escape(table.shown_note)
    html = f"<p><b>{caption}</b></p><table>{grid}</table><p><small>{note}</small></p>"
    return html, "\n".join(
        filter(None, [_captioned(table), *(" | ".join(row) for row in [titles, *lines]), table.shown_note])
    )

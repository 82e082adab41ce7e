"""Results on stdout; progress and messages on stderr."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from maintlib.document import model

_STYLES = {"good": "bold green", "bad": "bold red", "open": "bold yellow", "strong": "bold", "muted": "dim"}


def tell(message: str) -> None:
    # A cell of the user's file could hold a terminal's control codes.
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message), file=sys.stderr)


def caution(message: str) -> None:
    tell(f"Caution: {message}")


def print_json(text: str) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())


@contextmanager
def progress_bar(in_logs: bool = False) -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal. Elsewhere nothing or, with `in_logs`, a line for each step."""
    if not sys.stderr.isatty():
        yield lambda step, done: tell(step) if in_logs else None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(
        *columns, console=Console(stderr=True), transient=True, refresh_per_second=6, redirect_stdout=False
    ) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda step, done: bar.update(task, description=re.sub(r"[\x00-\x1f]", " ", step)[:60], completed=done)


def print_blocks(shown: Iterable[Any], prose: bool = False) -> None:
    """The tables of a report in the terminal and, with `prose`, its sentences."""
    from rich.console import Console
    from rich.text import Text

    from maintlib.document import model

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 130)
    for block in shown:
        match block.item:
            case model.Table():
                console.print(_table(block.item))
            case model.Bullets():
                console.print(Text("\n".join(f"- {line}" for line in block.plain.splitlines())), soft_wrap=True)
            case model.Text() if not prose:
                continue
            case item:
                console.print(Text(block.plain, "yellow" if isinstance(item, model.Warnings) else ""), soft_wrap=True)
        console.print()


def _table(shown: "model.Table") -> Any:
    from rich import box
    from rich.console import Group
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    groups = list(dict.fromkeys(column.group for column in shown.columns if column.group))
    for column in shown.columns:
        mark = f" [{groups.index(column.group) + 1}]" if column.group else ""
        table.add_column(Text(column.title + mark), justify="right" if column.numeric else "left", overflow="fold")
    for row in shown.rows:
        table.add_row(*(Text("  " * cell.indent + cell.text, _STYLES.get(cell.tone, "")) for cell in row))
    legend = "   ".join(f"[{place}] {group}" for place, group in enumerate(groups, 1))
    above = [Text(shown.caption, "bold")] if shown.caption else []
    return Group(*above, table, *(Text(line, "dim") for line in (legend, shown.shown_note) if line))

"""Arguments as the user's shell gives them, and commands that it will take back."""

import glob
import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path

ON_WINDOWS = os.name == "nt"


def command_line(arguments: Sequence[str], windows: bool = ON_WINDOWS) -> str:
    return " ".join(["maintlib", *map(_windows_word if windows else shlex.quote, arguments)])


def _windows_word(word: str) -> str:
    """For cmd and PowerShell alike, to which <, >, (, & and a comma mean something even with no space near."""
    if re.fullmatch(r"[\w\-./:\\]+", word):
        return word
    # Backslashes are literal, except before a quote.
    return '"' + re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + ('\\"' if found[2] else ""), word) + '"'


def with_files_expanded(names: Sequence[str], windows: bool = ON_WINDOWS) -> list[str]:
    """Windows leaves `*.csv` and `~` to the program. Only file arguments are expanded, never a flag's value."""
    if not windows:
        return list(names)
    patterns = [name if Path(name).exists() else os.path.expandvars(os.path.expanduser(name)) for name in names]  # noqa: PTH111
    found = ([] if Path(one).exists() else sorted(glob.glob(one, recursive=True)) for one in patterns)  # noqa: PTH207
    return [name for pattern, matches in zip(patterns, found) for name in matches or [pattern]]

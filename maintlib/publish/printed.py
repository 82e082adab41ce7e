"""Printed text as a terminal would leave it."""

import re

_CONTROLS = re.compile(r"(\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|[\r\n\x08])")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def last_frame(text: str) -> str:
    """Without colours, and with only the last of the lines that a progress bar wrote over each other."""
    lines, row, returned = [""], 0, False
    for piece in filter(None, _CONTROLS.split(text)):
        if piece == "\n":
            row, returned = row + 1, True
            lines += [""] * (row == len(lines))
        elif piece == "\r":
            returned = True
        elif piece == "\b":
            lines[row] = lines[row][:-1]
        elif up := re.fullmatch(r"\x1b\[(\d*)[AF]", piece):
            row, returned = max(row - int(up[1] or 1), 0), True
        elif not _CONTROLS.fullmatch(piece):
            # The whole line goes: the tail of a longer frame would read as digits of the new one.
            lines[row], returned = ("" if returned else lines[row]) + piece, False
    return _UNPRINTABLE.sub("", "\n".join(lines))

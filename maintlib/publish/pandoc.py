"""The pandoc that pypandoc-binary ships, whatever other one is installed."""

import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from maintlib.errors import MaintlibError
from maintlib.publish.markdown_source import Chunk

Piece = dict[str, Any]
# The script comes in with the text: on Windows, Lua cannot open a path with letters outside the code page.
_RUN_SCRIPT = "local request = pandoc.json.decode(io.read('a'), false) assert(load(request.script))(request)"
_MOST_KEPT = 2000
_converted: dict[tuple[Chunk, bool], list[Piece] | None] = {}


def run(arguments: list[str], request: Any) -> bytes:
    spec = find_spec("pypandoc")
    assert spec and spec.origin
    program = Path(spec.origin).parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")
    try:
        done = subprocess.run(
            [program, *arguments], input=json.dumps(request).encode(), capture_output=True, timeout=300
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise MaintlibError(f"pandoc could not be run ({error}). Reinstall pypandoc-binary.") from None
    if done.returncode:
        raise MaintlibError(f"pandoc could not convert the text: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def convert(chunks: Sequence[Chunk], with_ast: bool) -> list[list[Piece]]:
    """Headings, prose and images for each chunk. Reports share most of their text, so a process converts it once."""
    known = {chunk: _converted.get((chunk, with_ast)) for chunk in chunks}
    if new := [chunk for chunk, pieces in known.items() if pieces is None]:
        script = Path(__file__).with_name("markdown.lua").read_text("utf-8")
        request = {"script": script, "chunks": list(map(asdict, new)), "ast": with_ast}
        known |= zip(new, json.loads(run(["lua", "-e", _RUN_SCRIPT], request)))
        if len(_converted) > _MOST_KEPT:
            _converted.clear()
        _converted.update({(chunk, with_ast): known[chunk] for chunk in new if len(chunk.text) < 20_000})
    return [known[chunk] or [] for chunk in chunks]

"""The pandoc that pypandoc-binary ships, whatever other one is installed."""

import json
import os
import subprocess
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from maintlib.errors import MaintlibError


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


def convert_markdown(chunks: list[tuple[str, bool]], with_ast: bool) -> list[list[dict[str, Any]]]:
    """Headings, prose and images for each piece of Markdown, given with whether it is trusted."""
    if not chunks:
        return []
    request = {"chunks": [{"text": text, "trusted": trusted} for text, trusted in chunks], "ast": with_ast}
    return json.loads(run(["lua", str(Path(__file__).with_name("markdown.lua"))], request))

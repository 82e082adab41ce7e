"""The manual's commands run, in a starter folder."""

import re
import shlex

import pytest
from support import ROOT, run

from maintlib.deliver.starter import write_starter

BLOCKS = {
    page.name: re.findall(r"(?ms)^```(sh|python)\n(.*?)^```", page.read_text("utf-8"))
    for page in (ROOT / "docs").glob("*.md")
}


@pytest.mark.parametrize("page", sorted(name for name, blocks in BLOCKS.items() if blocks))
def test_the_commands_of_a_page(page, tmp_path, monkeypatch):
    write_starter(tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCKS[page]:
        if language == "python":
            exec(block, names)
            continue
        for line in block.replace("\\\n", " ").splitlines():
            program, *arguments = shlex.split(line, comments=True)
            assert program == "maintlib" and run(*arguments).stdout

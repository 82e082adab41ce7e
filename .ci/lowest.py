"""Print the lowest declared version of each dependency, as constraints for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
print("\n".join(needed.replace(">=", "==") for needed in project["dependencies"] if ">=" in needed))

"""The software that a result depends on."""

import platform
from functools import cache
from importlib.metadata import version

from maintlib import __version__

_PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "papermill", "nbconvert", "typst", "pypandoc-binary")


@cache
def versions() -> dict[str, str]:
    return {"maintlib": __version__, "Python": platform.python_version(), **{name: version(name) for name in _PACKAGES}}

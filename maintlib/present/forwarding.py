"""Lets a kind's package offer the names of one of its modules without importing it."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def forwarded(module: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. The terminal prints tables from the package, and needs no figures."""

    def attribute(name: str) -> Any:
        if name.startswith("_") and name != "__all__":
            raise AttributeError(name)
        return getattr(import_module(module), name)

    return attribute, lambda: list(import_module(module).__all__)

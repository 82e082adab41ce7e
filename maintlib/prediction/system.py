"""A design as the measures see it. Times are in hours and rates per operating hour."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

Array = Any
ELEMENTS = (
    "preparation", "isolation", "disassembly", "interchange", "reassembly", "alignment", "checkout", "startup",
)  # fmt: skip
NOT_STATED = "(not stated)"


@dataclass(frozen=True, eq=False)
class Labels:
    """A name for each row, as an index into the distinct names."""

    codes: Array
    names: tuple[str, ...]

    def total(self, values: Array) -> Array:
        return np.bincount(self.codes, values, len(self.names))

    def __getitem__(self, row: int) -> str:
        return self.names[self.codes[row]]


@dataclass(frozen=True, eq=False)
class Preventive:
    tasks: list[str]
    frequency: Array  # per hour of its own basis
    on_operating_time: Array
    time: Array
    crew: Array | None
    levels: Labels | None = None
    skills: Labels | None = None


@dataclass(frozen=True, eq=False)
class SystemModel:
    """One entry for each corrective row: an item under one fault indication."""

    rows: Array
    items: Labels
    assemblies: Labels | None
    paths: tuple[tuple[str, ...], ...]  # for each assembly, from the top of the tree
    levels: Labels | None
    outputs: Labels | None
    quantity: Array
    unit_rate: Array
    share: Array
    time: Array
    elements: Array | None  # rows by ELEMENTS; zero in rows that give a whole time only
    crew: Array | None
    type1: Array
    type1_manhours: Array
    type2: Array
    preventive: Preventive | None = None
    skills: Labels | None = None
    scatter: Array | None = None  # the standard deviation of ln t within each row

    @property
    def rate(self) -> Array:
        return self.quantity * self.unit_rate * self.share

    def members(self) -> tuple[Array, Array]:
        """The pair of output and item that each row belongs to, and the output of each pair."""
        assert self.outputs is not None
        pairs, member = np.unique(self.outputs.codes * len(self.items.names) + self.items.codes, return_inverse=True)
        return member, pairs // len(self.items.names)

    def group_sizes(self) -> Array:
        """For each row, how many items can give its output."""
        member, output = self.members()
        return np.bincount(output, np.bincount(member, self.rate) > 0)[output][member].astype(int)


def with_ambiguity(system: SystemModel, policy: str) -> SystemModel:
    """Add the work spent on members of an ambiguity group that had not failed."""
    if policy == "entered":
        return system
    assert system.elements is not None
    member, output = system.members()
    rate = np.bincount(member, system.rate)
    first_row = np.unique(member, return_index=True)[1]
    names = np.array(system.items.names)[system.items.codes[first_row]]
    # Likeliest first. Names break ties, so that the order of rows does not matter.
    order = np.lexsort((names, -np.round(rate / rate.max(), 12), output))
    elements = system.elements.copy()
    for name in ("interchange",) if policy == "together" else ("interchange", "checkout"):
        own = np.bincount(member, system.rate * elements[:, ELEMENTS.index(name)]) / np.where(rate > 0, rate, 1)
        if policy == "together":
            extra = np.bincount(output, own)[output] - own
        else:
            before = np.cumsum(own[order]) - own[order]
            extra = np.empty_like(own)
            extra[order] = before - before[output[order].searchsorted(output[order])]
        elements[:, ELEMENTS.index(name)] += extra[member]
    return replace(system, elements=elements, time=system.time + (elements - system.elements).sum(1))

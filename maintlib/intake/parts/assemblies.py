"""The assembly tree of a parts list."""

import math
import re

import numpy as np

from maintlib.errors import InputError
from maintlib.intake.parts.worksheet import MOST_QUOTED, Worksheet
from maintlib.prediction.system import Labels
from maintlib.stats.estimate import Floats

UNASSIGNED = "(no assembly)"
MOST_LEVELS = 50
_PER_ASSEMBLY = re.compile(r"\bq\.?p\.?a\b|assembly|assy|parent|baugruppe")


def _steps(name: str) -> list[str]:
    """`Radar > Antenna` and `Radar/Antenna` are paths; `I/O` and `AC/DC` are names."""
    slashed = [step.strip() for step in name.split("/")]
    short = any(len(word) < 3 for pair in re.findall(r"(\w*)/(\w*)", name) for word in pair if word.isalpha())
    steps = slashed if ">" not in name and not short else [step.strip() for step in name.split(">")]
    return [step for step in steps if step] or [UNASSIGNED]


def read_tree(sheet: Worksheet, items: Labels, is_link: Floats) -> tuple[Labels | None, list[tuple[str, ...]]]:
    """Each row's assembly, and each assembly's path from the top.

    An assembly's parent comes from a parent column, from a row that lists the assembly as an
    item, or from a path in its name.
    """
    field = "assembly" if "assembly" in sheet else "parent"
    assemblies = sheet.labels(field)
    if assemblies is None:
        return None, []
    parents: dict[str, tuple[str, int]] = {}
    known = {name.casefold() for name in assemblies.names}
    blamed = "parent" if "parent" in sheet else field
    rows = np.arange(len(sheet))

    def link(child: str, parent: str, row: int) -> None:
        earlier = parents.setdefault(child.casefold(), (parent, row)) if parent else (parent, row)
        if earlier[0].casefold() != parent.casefold() and len(sheet.faults) < MOST_QUOTED:
            sheet.fault(blamed, np.isin(rows, [row, earlier[1]]), f"'{child}' has two parents. Keep one")

    if field == "assembly" and (above := sheet.labels("parent")):
        for row in np.sort(np.unique(assemblies.codes * len(above.names) + above.codes, return_index=True)[1]):
            link(assemblies[row] or items[row], above[row], row)
    is_assembly = np.array([name.casefold() in known for name in items.names])[items.codes]
    for row in np.flatnonzero(is_link | is_assembly).tolist():
        child, parent = items[row], assemblies[row]
        if is_link[row] or (child.casefold() != parent.casefold() and child.casefold() not in parents):
            link(child, parent, row)

    paths, in_cycles = [], set[str]()
    for code, name in enumerate(assemblies.names):
        chain, loop = _chain(name, parents)
        if loop and len(in_cycles) < MOST_LEVELS and not in_cycles & (looped := set(map(str.casefold, loop))):
            in_cycles |= looped
            message = f"the tree has a cycle ({' in '.join(loop)}). Remove one link"
            sheet.fault(blamed, np.isin(rows, [parents[step][1] for step in looped]), message)
        paths.append(tuple(step for link_name in reversed(chain) for step in _steps(link_name)))
        if len(paths[-1]) > MOST_LEVELS:
            raise InputError(
                f"{sheet.table.label}, {sheet.table.places[assemblies.codes == code].described(3)}: '{name[:60]}' is "
                f"over the limit of {MOST_LEVELS} levels of assemblies. Check its parents, or merge some levels."
            )
    return assemblies, paths


def _chain(name: str, parents: dict[str, tuple[str, int]]) -> tuple[list[str], list[str]]:
    """An assembly and those above it, no further than just past the limit; and the cycle that they end in, if any."""
    chain, places, last = [name], {name.casefold(): 0}, name.casefold()
    while last in parents and len(chain) <= MOST_LEVELS:
        above = parents[last][0]
        last = above.casefold()
        if last in places:
            return chain, [*chain[places[last] :], above]
        places[last] = len(chain)
        chain.append(above)
    return chain, []


def times_fitted(sheet: Worksheet, items: Labels, is_link: Floats, paths: list[tuple[str, ...]]) -> Floats:
    """How many of each assembly the system holds, where quantities are per assembly and it has a row of its own."""
    ones, quantity = np.ones(len(paths)), np.nan_to_num(sheet.numbers("quantity"), nan=1)
    several = is_link & (quantity != 1)
    if not several.any() or re.search("sys|total|gesamt|end item|qps|qpei", sheet.heading("quantity")):
        return ones
    where = f"{sheet.table.label}, {sheet.table.places[several].described(6)}"
    if "quantity" not in (*sheet.matches.usual, *sheet.matches.named) or not _PER_ASSEMBLY.search(
        sheet.heading("quantity")
    ):
        sheet.warnings.append(
            f"The quantity of an assembly is not used ({where}): each item’s is taken as the number in the whole "
            "system. If it is the number in one assembly, name the column ‘quantity per assembly’."
        )
        return ones
    sheet.notes.append(
        f"Quantities are per assembly, so each is multiplied by those of the assemblies above ({where})."
    )
    own = {_steps(items[row])[-1].casefold(): quantity[row] for row in np.flatnonzero(several).tolist()}
    return np.array([math.prod(own.get(step.casefold(), 1.0) for step in path) for path in paths])

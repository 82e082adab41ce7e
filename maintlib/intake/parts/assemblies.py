"""The assembly tree of a parts list."""

import re

import numpy as np

from maintlib.intake.parts.worksheet import Worksheet
from maintlib.prediction.system import Labels
from maintlib.stats.estimate import Floats

UNASSIGNED = "(no assembly)"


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
        if earlier[0].casefold() != parent.casefold():
            sheet.fault(blamed, np.isin(rows, [row, earlier[1]]), f"'{child}' has two parents. Keep one")

    if field == "assembly" and (above := sheet.labels("parent")):
        for row in np.sort(np.unique(assemblies.codes * len(above.names) + above.codes, return_index=True)[1]):
            link(assemblies[row] or items[row], above[row], row)
    is_assembly = np.array([name.casefold() in known for name in items.names])[items.codes]
    for row in np.flatnonzero(is_link | is_assembly).tolist():
        child, parent = items[row], assemblies[row]
        if is_link[row] or (child.casefold() != parent.casefold() and child.casefold() not in parents):
            link(child, parent, row)

    paths = []
    for name in assemblies.names:
        chain, seen = [name], {name.casefold()}
        while chain[-1].casefold() in parents:
            chain.append(parents[chain[-1].casefold()][0])
            if chain[-1].casefold() in seen:
                loop = chain[[step.casefold() for step in chain].index(chain[-1].casefold()) :]
                message = f"the tree has a cycle ({' in '.join(loop)}). Remove one link"
                sheet.fault(blamed, np.isin(rows, [parents[step.casefold()][1] for step in loop]), message)
                break
            seen.add(chain[-1].casefold())
        paths.append(tuple(step for link_name in reversed(chain) for step in _steps(link_name)))
    return assemblies, paths

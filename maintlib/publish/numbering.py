"""Parts in their order to one document: levels, sections left out, numbers and references."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maintlib.document.model import (
    Attachment,
    Bullets,
    Cover,
    Document,
    Figure,
    Heading,
    Item,
    Prose,
    Ref,
    Table,
    Target,
    Text,
    Warnings,
)
from maintlib.errors import InputError, nearest
from maintlib.publish.pictures import with_usable_logo
from maintlib.publish.sections import slug

Part = Item | Cover | Attachment
REFERENCE = re.compile(r'<a data-ref="([^"]+)"></a>')


def document_of(parts: Sequence[Part]) -> Document:
    cover = next(part for part in parts if isinstance(part, Cover))
    cover = replace(cover, theme=with_usable_logo(cover.theme))
    attachments = list({part.name: part for part in parts if isinstance(part, Attachment)}.values())
    items = list(_levelled([part for part in parts if not isinstance(part, Cover | Attachment)]))
    labels = [item.label for item in items if isinstance(item, Heading | Table | Figure) and item.label]
    targets = dict.fromkeys([*labels, *cover.optional], Target("a part left out of this report"))
    items = list(_numbered(_without_unwanted(items, cover.omit), targets))
    for label in (label for item in items for label in _references(item) if label not in targets):
        raise InputError(
            f"The text refers to @{label}, but nothing has that label.{nearest(label, targets)} "
            f"The labels are {', '.join(targets)}."
        )
    summary = items and isinstance(items[0], Heading) and "summary" in items[0].tags
    split = _section_end(items, 0, level=1) if summary else 0
    return Document(cover, items[:split], items[split:], attachments, targets)


def _levelled(items: list[Item]) -> Iterator[Item]:
    """Levels start at 1 and skip none. A heading that a cell prints goes under the cell's section."""
    open_levels: list[int] = []
    for item in items:
        if isinstance(item, Heading):
            level = item.level + 10 * item.computed
            open_levels = [*(above for above in open_levels if above < level), level]
            item = replace(item, level=len(open_levels))
        yield item


def _section_end(items: list[Item], start: int, level: int) -> int:
    later = enumerate(items[start + 1 :], start + 1)
    return next((place for place, item in later if isinstance(item, Heading) and item.level <= level), len(items))


def _without_unwanted(items: list[Item], omit: Sequence[str]) -> list[Item]:
    omitted, kept, place = {f"sec:{slug(name)}" for name in omit}, [], 0
    while place < len(items):
        item = items[place]
        if isinstance(item, Heading):
            end = _section_end(items, place, item.level)
            empty = "if-output" in item.tags and not any(inner.computed for inner in items[place:end])
            if empty or item.label in omitted:
                place = end
                continue
        kept.append(item)
        place += 1
    return kept


def _numbered(items: list[Item], targets: dict[str, Target]) -> Iterator[Item]:
    """Also enters each label in `targets`."""
    path: list[int] = []
    tally, seen, numbered, in_appendix = Counter[str](), set(), True, False
    for place, item in enumerate(items):
        if isinstance(item, Heading):
            level = item.level
            if level == 1:
                numbered = not {"summary", "unnumbered"}.intersection(item.tags)
                if "appendix" in item.tags and not in_appendix:
                    path, in_appendix = [], True
            number, words = "", f"“{item.text}”"
            if numbered and level <= 3:
                path = [*(path + [0] * level)[: level - 1], (path + [0] * level)[level - 1] + 1]
                number = ".".join([chr(64 + path[0]) if in_appendix else str(path[0]), *map(str, path[1:])])
                words = f"{'Appendix' if in_appendix else 'Section'}\u00a0{number}"
            item = replace(item, prefix=f"Appendix {number}" if in_appendix and level == 1 and numbered else number)
        elif isinstance(item, Table | Figure):
            noun = "Table" if isinstance(item, Table) else "Figure"
            tally[noun] += bool(item.caption)
            words = number = f"{noun}\u00a0{tally[noun]}" if item.caption else ""
        else:
            yield item
            continue
        label, anchor = item.label, f"part-{place}"
        if label in seen and not isinstance(item, Heading):
            raise InputError(f"Two outputs of the notebook have the label '{label}'. Rename one.")
        if label and label not in seen:
            anchor = label.replace(":", "-") if re.fullmatch(r"[a-z]{3}:[\w-]+", label, re.ASCII) else anchor
            targets[label] = Target(words, anchor)
            seen.add(label)
        yield replace(item, number=number, anchor=anchor)


def _references(item: Item) -> list[str]:
    if isinstance(item, Heading | Prose):
        return REFERENCE.findall((item.words if isinstance(item, Heading) else item).html)
    entries = [item.runs] if isinstance(item, Text) else item.entries if isinstance(item, Bullets | Warnings) else []
    return [run.label for runs in entries for run in runs if isinstance(run, Ref)]

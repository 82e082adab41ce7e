"""Page breaks without large gaps: lay the pages out, mend the first gap, and look again.

Typst keeps what it has laid out, so each further look is cheap. The template obeys the plan that is made here.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import typst

from maintlib.document.model import Figure, Heading, Item, Prose, Table, Text, Warnings
from maintlib.publish.layout import figure_height, stays_whole
from maintlib.publish.typesetting import Compiler

PLAN = "plan.json"
# In points: the template's margins and its space above a heading; the foot of a page that may stay empty.
_TOP, _BOTTOM, _SPACING, _FIRST_ROWS = 71, 65, 26, 36
_ALLOWED, _ALLOWED_FOR_TABLE, _ALLOWED_FOR_LEAD_IN = 150, 175, 215
_LEAST_SCALE, _LAST_SCALE, _MOST_LOOKS = 0.84, 0.65, 40
Plan = dict[str, float]  # "float 12", "scale 12", "break 12" or "loose 12", for the item at that place
Ends = list[tuple[int, float]]  # the page and depth at which the front matter, then each item, ends
_ENDS = "query(<item-end>).map(end => (end.location().page(), end.location().position().y.pt()))"


@dataclass(frozen=True)
class _Pages:
    plan: bytes
    ends: Ends


def leads_in(items: Sequence[Item], place: int) -> bool:
    """Whether this introduces a table or a figure, or opens a section that at once comes to a table."""
    before, item, following, then = (items[at] if 0 <= at < len(items) else None for at in range(place - 1, place + 3))
    opening = isinstance(before, Heading) and isinstance(following, Text | Prose) and isinstance(then, Table)
    return isinstance(item, Text | Prose | Warnings) and (isinstance(following, Table | Figure) or opening)


def paginated(items: Sequence[Item], compiler: Compiler, page_height: float) -> typst.Compiler:
    """The body is set a little smaller if that saves a last page with only a few lines on it."""
    foot = page_height - _BOTTOM
    plain = _without_gaps(items, compiler, foot, 1)
    page, depth = plain.ends[-1] if plain.ends else (0, 0)
    if page > 3 and depth < 0.25 * page_height:
        spilt = (depth - _TOP) / (foot - _TOP) / max(page - plain.ends[0][0], 1)
        smaller = _without_gaps(items, compiler, foot, 0.97 if spilt < 0.015 else 0.94)
        if smaller.ends[-1][0] < page:
            return compiler({PLAN: smaller.plan})
    return compiler({PLAN: plain.plan})


def _without_gaps(items: Sequence[Item], compiler: Compiler, foot: float, type_scale: float) -> _Pages:
    plan: Plan = {"type-scale": type_scale}
    for _ in range(_MOST_LOOKS):
        written = json.dumps(plan).encode()
        pages = _Pages(written, json.loads(compiler({PLAN: written}).eval(_ENDS)))
        # A theme's template that replaces the whole page has no marks.
        places = range(len(items)) if len(pages.ends) == len(items) + 1 else []
        mending = next(filter(None, (_mending(items, place, pages.ends, foot, plan) for place in places)), None)
        if not mending:
            break
        plan |= mending
    return pages


def _mending(items: Sequence[Item], place: int, ends: Ends, foot: float, plan: Plan) -> Plan:
    """What to change if this table or figure, with the lines that go with it, left a gap on the page before."""
    item = items[place]
    if not isinstance(item, Table | Figure) or f"float {place}" in plan:
        return {}
    first, loose = place, Plan()
    while first and leads_in(items, first - 1) and f"loose {first - 1}" not in plan:
        first, loose = first - 1, {f"loose {first - 1}": True}
    while first and isinstance(items[first - 1], Heading):
        first -= 1
    (page_before, depth_before), (page, depth) = ends[first], ends[place + 1]
    can_float = isinstance(item, Figure) and bool(item.number) and _can_float(items, place)
    floated: Plan = {f"float {place}": True, f"loose {place - 1}": True, f"scale {place}": 1}
    # Figures stay in the order of their numbers.
    if can_float and any(f"float {other}" in plan and ends[other + 1][0] == page for other in range(place)):
        return floated
    room = foot - depth_before
    if ends[first + 1][0] == page_before or room <= _ALLOWED:
        return {}
    lacking = depth - _TOP + _SPACING - room
    rigid = isinstance(item, Figure) or (stays_whole(item) and f"break {place}" not in plan)
    # A table that may break needs room only for its first rows.
    if smaller := _smaller_figures(items, place, ends, page_before, lacking if rigid else _FIRST_ROWS, plan):
        return smaller
    if isinstance(item, Table):
        if rigid:
            return {f"break {place}": True} if room > _ALLOWED_FOR_TABLE else {}
        return loose if room > _ALLOWED_FOR_LEAD_IN else {}
    if can_float:
        return floated
    scale = round(1 - lacking / figure_height(item), 3)
    return {f"scale {place}": scale} if f"scale {place}" not in plan and _LAST_SCALE <= scale < 1 else loose


def _smaller_figures(items: Sequence[Item], place: int, ends: Ends, page: int, lacking: float, plan: Plan) -> Plan:
    """Scales for this item and the figures on that page, if a little less of each makes room."""
    heights = {
        f"scale {at}": figure_height(item)
        for at, item in enumerate(items[: place + 1])
        if isinstance(item, Figure)
        and plan.get(f"scale {at}", 1) == 1
        and (at == place or ends[at + 1][0] + (f"float {at}" in plan) == page)
    }
    scale = round(1 - lacking / (sum(heights.values()) or 1), 3)
    return dict.fromkeys(heights, scale) if _LEAST_SCALE <= scale < 1 else {}


def _can_float(items: Sequence[Item], place: int) -> bool:
    """There must be something to close up the page with, and its heading must not be left bare."""
    after = next((item for item in items[place + 1 :] if not isinstance(item, Figure)), None)
    before = next((item for item in reversed(items[:place]) if not isinstance(item, Figure)), None)
    return after is not None and not (isinstance(before, Heading) and isinstance(after, Heading))

"""Page breaks without large gaps: lay the pages out, mend the first gap, and look again.

Typst keeps what it has laid out, so each further look is cheap. The template obeys the plan that is made here.
"""

import json
from collections.abc import Sequence

import typst

from maintlib.document.model import Figure, Heading, Item, Prose, Table, Text, Warnings
from maintlib.publish.layout import figure_height, stays_whole
from maintlib.publish.typesetting import Compiler

# In points: the template's margins, its space above a heading, and what a table's first rows may lack.
_TOP, _BOTTOM, _SPACING, _FIRST_ROWS = 71, 65, 26, 36
# The foot of a page that may stay empty before a figure moves, a short table breaks, or a sentence leaves its table.
_ALLOWED, _ALLOWED_FOR_TABLE, _ALLOWED_FOR_LEAD_IN = 150, 175, 240
# Beyond this, a figure may go into the next section, and even a table of a few rows breaks.
_MOST = 210
_LEAST_SCALE, _LAST_SCALE, _MOST_LOOKS = 0.84, 0.72, 40
_SAVED_BY_TIGHT_ROW, _FEW_ROWS = 2.6, 8
_ENDS = "query(<item-end>).map(end => (end.location().page(), end.location().position().y.pt()))"


def paginated(items: Sequence[Item], compiler: Compiler, page_height: float) -> typst.Compiler:
    """The body is set a little smaller if that keeps a short table whole, or saves a last page of a few lines."""
    foot = page_height - _BOTTOM
    plan = _Plan(items, compiler, foot, type_scale=1)
    page, depth = plan.ends[-1] if plan.ends else (0, 0)
    if page > 3 and (plan.broken or depth < 0.25 * page_height):
        spilt = (depth - _TOP) / (foot - _TOP) / max(page - plan.ends[0][0], 1)
        smaller = _Plan(items, compiler, foot, type_scale=0.97 if spilt < 0.015 else 0.94)
        plan = min(plan, smaller, key=lambda one: (len(one.broken), one.ends[-1][0]))
    return compiler(plan.files())


def _leads_in(items: Sequence[Item], key: int) -> bool:
    """Whether this introduces a table or a figure, or opens a section that at once comes to a table."""
    before, item, following, then = (items[at] if 0 <= at < len(items) else None for at in range(key - 1, key + 3))
    opening = isinstance(before, Heading) and isinstance(following, Text | Prose) and isinstance(then, Table)
    return isinstance(item, Text | Prose | Warnings) and (isinstance(following, Table | Figure) or opening)


class _Plan:
    """An item's key is its index in the document; its place is its index in `order`."""

    def __init__(self, items: Sequence[Item], compiler: Compiler, foot: float, type_scale: float) -> None:
        self.items, self.foot, self.type_scale = items, foot, type_scale
        self.order = list(range(len(items)))
        self.sticky = {key for key in self.order if _leads_in(items, key)}
        self.broken: set[int] = set()
        self.tight: set[int] = set()
        self.scales: dict[int, float] = {}
        for looks in range(1, _MOST_LOOKS + 1):
            # The page and depth at which the front matter ends, and then the item in each place.
            self.ends: list[tuple[int, float]] = json.loads(compiler(self.files()).eval(_ENDS))
            # A theme's template that replaces the whole page has no marks.
            marked = len(self.ends) == len(items) + 1
            if looks == _MOST_LOOKS or not marked or not any(map(self._mend, range(len(items)))):
                break

    def files(self) -> dict[str, bytes]:
        sets = {"sticky": sorted(self.sticky), "broken": sorted(self.broken), "tight": sorted(self.tight)}
        plan = {"type-scale": self.type_scale, "order": self.order, "scales": self.scales, **sets}
        return {"plan.json": json.dumps(plan).encode()}

    def _at(self, place: int) -> Item:
        return self.items[self.order[place]]

    def _sticks(self, place: int) -> bool:
        return self.order[place] in self.sticky or isinstance(self._at(place), Heading)

    def _mend(self, place: int) -> bool:
        """Change the plan if this table or figure, with the lines that go with it, left a gap on the page before."""
        item, key, first = self._at(place), self.order[place], place
        if not isinstance(item, Table | Figure):
            return False
        while first and self._sticks(first - 1):
            first -= 1
        page, depth = self.ends[first]
        room = self.foot - depth
        if self.ends[first + 1][0] == page or room <= _ALLOWED:
            return False
        lacking = self.ends[place + 1][1] - _TOP + _SPACING - room
        rigid = isinstance(item, Figure) or (stays_whole(item) and key not in self.broken)
        if self._shrink_figures(place, page, lacking if rigid else _FIRST_ROWS):
            return True
        if isinstance(item, Figure):
            below_lead = room - (self.ends[place][1] - _TOP) * (first < place)
            if self._put_off(place, below_lead, within_section=True) or self._shrink(place, lacking):
                return True
            if room > _MOST and self._put_off(place, below_lead, within_section=False):
                return True
        elif rigid and room > _ALLOWED_FOR_TABLE:
            if self._tighten_tables(place, page, lacking):
                return True
            if len(item.rows) > _FEW_ROWS or room > _MOST:
                self.broken.add(key)
                return True
        leading = [one for one in self.order[first:place] if one in self.sticky]
        if leading and (isinstance(item, Figure) or room > _ALLOWED_FOR_LEAD_IN):
            self.sticky.remove(leading[0])
            return True
        return False

    def _shrink(self, place: int, lacking: float) -> bool:
        figure, now = self._at(place), self.scales.get(self.order[place], 1)
        scale = round(now - lacking / figure_height(figure), 3) if isinstance(figure, Figure) else now
        if _LAST_SCALE <= scale < now:
            self.scales[self.order[place]] = scale
        return _LAST_SCALE <= scale < now

    def _shrink_figures(self, place: int, page: int, lacking: float) -> bool:
        """If a little less of this item and of the figures on that page makes room."""
        heights = {
            key: figure_height(item)
            for at, key in enumerate(self.order[: place + 1])
            if isinstance(item := self.items[key], Figure)
            and key not in self.scales
            and (at == place or self.ends[at + 1][0] == page)
        }
        scale = round(1 - lacking / (sum(heights.values()) or 1), 3)
        if _LEAST_SCALE <= scale < 1:
            self.scales |= dict.fromkeys(heights, scale)
        return _LEAST_SCALE <= scale < 1

    def _tighten_tables(self, place: int, page: int, lacking: float) -> bool:
        """If closer rows in this table, and in those that lie wholly on that page, make room."""
        rows = {
            key: len(item.rows)
            for at, key in enumerate(self.order[: place + 1])
            if isinstance(item := self.items[key], Table)
            and not (item.write_in or key in self.tight)
            and (at == place or self.ends[at][0] == self.ends[at + 1][0] == page)
        }
        enough = 0 < lacking <= _SAVED_BY_TIGHT_ROW * sum(rows.values())
        self.tight.update(rows if enough else ())
        return enough

    def _put_off(self, place: int, room: float, *, within_section: bool) -> bool:
        """Let what follows a figure fill the room first. Figures have numbers to be found by, and keep their order."""
        figures, passed, height, best = list[int](), list[int](), 0.0, None
        for at in range(place, len(self.order)):
            item = self._at(at)
            if isinstance(item, Figure):
                if not item.number or (figures and within_section):
                    break
                figures.append(self.order[at])
                continue
            bare = not passed and place > 0 and isinstance(self._at(place - 1), Heading)
            if isinstance(item, Heading) and (bare or within_section or (item.level == 1 and best)):
                break
            (page_before, depth_before), (page, depth) = self.ends[at : at + 2]
            height += depth - (depth_before if page == page_before else _TOP)
            would_move_whole = isinstance(item, Table) and stays_whole(item) and room <= _ALLOWED_FOR_TABLE
            if height > room and (best or within_section or would_move_whole):
                break
            passed.append(self.order[at])
            if not self._sticks(at):
                best = at, list(passed), list(figures)
        if best:
            last, passed, figures = best
            self.order[place : last + 1] = passed + figures
            self.sticky -= {key - 1 for key in figures}
        return bool(best)

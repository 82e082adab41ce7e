"""The account of a log: each row gets exactly one fate, and whatever is worth saying is said."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from maintlib.choices import Choice
from maintlib.intake.tables.table import Places
from maintlib.intake.values.spans import Remark
from maintlib.stats.estimate import Floats

# In the order in which a report lists them.
FATES = {
    "completed": "Used: finished",
    "open": "Used: still open",
    "repeated": "Part of an order in another row",
    "merged": "Part of a stoppage in another row",
    "zero": "Left out: zero",
    "negative": "Left out: negative",
    "missing": "Left out: missing",
    "unreadable": "Left out: unreadable",
    "misdated": "Left out: a date is not credible",
    "cancelled": "Left out: cancelled",
    "user": "Excluded by the author",
    "filtered": "Outside the filter",
}
LEFT_OUT = ("zero", "negative", "missing", "unreadable", "user", "filtered", "cancelled", "misdated")
# Rows whose repair is counted in another row.
JOINED = ("repeated", "merged")
# The order of the lines in results.json, which `verify` compares by position.
_STORED = "filtered user cancelled repeated unreadable misdated missing negative merged zero open completed"


@dataclass(frozen=True, eq=False)
class LedgerLine:
    fate: str  # one of FATES
    places: Places
    repairs: int
    reason: str = ""


@dataclass(eq=False)
class Account:
    """Kept up as the steps of reading go by. Masks are over the rows of the table."""

    places: Places
    undecided: Floats
    counts: Floats
    lines: list[LedgerLine] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fixes: dict[str, tuple[Choice, ...]] = field(default_factory=dict)
    corrections: list[str] = field(default_factory=list)

    def copy(self) -> "Account":
        lists = {name: getattr(self, name).copy() for name in ("lines", "notes", "warnings", "fixes", "corrections")}
        return replace(self, undecided=self.undecided.copy(), **lists)

    @property
    def ledger(self) -> tuple[LedgerLine, ...]:
        return tuple(sorted(self.lines, key=lambda line: _STORED.split().index(line.fate)))

    def mask_of(self, rows: Floats) -> Floats:
        mask = np.zeros(len(self.places), bool)
        mask[rows] = True
        return mask

    def settle(self, fate: str, mask: Floats, reason: str = "") -> bool:
        """Give a fate to those of these rows that have none, and say whether there were any."""
        rows = np.flatnonzero(mask & self.undecided)
        if rows.size:
            counts = self.counts[rows]
            repairs = 0 if fate in JOINED else round(np.where(np.isnan(counts), 1, counts).sum())
            self.lines.append(LedgerLine(fate, self.places[rows], repairs, reason))
            self.undecided[rows] = False
        return bool(rows.size)

    def caution(self, sentence: str, fixes: Iterable[Choice] = ()) -> None:
        self.warnings.append(sentence)
        if fixes := tuple(fixes):
            self.fixes[sentence] = fixes

    def remark(self, remark: Remark, among: Floats = True) -> None:
        if (mask := remark.rows & among).any():
            sentence = remark.sentence.replace("{rows}", self.places[mask].described(6))
            if remark.is_caution:
                self.caution(sentence, remark.fixes)
            else:
                self.notes.append(sentence)

    def corrected(self, reason: str, fired: bool = True) -> None:
        if fired and reason not in self.corrections:
            self.corrections.append(reason)

"""Totals and subtotals, known by their arithmetic.

A sum alone proves little, since in a log of whole hours many a repair equals the two before it. So a row is
taken for a total only if it also stands out, or if such rows account for the whole table between them.
"""

import re
from dataclasses import dataclass
from os.path import commonprefix

import numpy as np

from maintlib.intake.tables.cells import fold, tidy
from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.grid import matches
from maintlib.intake.tables.table import Table
from maintlib.stats.estimate import Floats

_MOST_LEVELS = 4
_SAMPLED = 300
_LEAST_ODDS, _LONG_ODDS = 30, 1000
_WORDS = (
    r"(?:sub|sous-|sotto|del)?tota(?:l|ls|le|al|lt|ux)|\w*summe|\w*ergebnis|gesamt|sum|summa|suma|soma|somme|somma|"
    r"razem|celkem|spolu|ukupno|skupaj|összesen|yhteensä|toplam|i alt|jumlah|tổng|итого?|всего|разом|всього|σύνολο"
)
_UNSPACED_WORDS = "小[计計]|合[计計]|[总總総][计計]|汇总|集計|소계|합계|총계|요약|المجموع|รวม"
_MARKED = re.compile(rf"\s*\*+\s*$|\W*(?:{_WORDS})\b|.*\b(?:{_WORDS})\W*$|.*(?:{_UNSPACED_WORDS})", re.I)


@dataclass(frozen=True, eq=False)
class Sums:
    rows: Floats  # a mask over the table
    cautions: tuple[str, ...]
    corrected: tuple[str, ...]


def find_sums(table: Table, values: Floats) -> Sums:
    """The rows whose value is the total of other rows. NaN counts as nothing."""
    values = np.where(np.isfinite(values), values, 0.0)
    sums, chance, formerly = (np.zeros(len(table), bool) for _ in range(3))
    if table.is_extract:
        return Sums(sums, (), ())
    edges = table.places.parts.searchsorted(np.arange(len(table.places.labels) + 1))
    for part in map(slice, edges[:-1], edges[1:]):
        if part.stop - part.start > 1:
            search = _Search(table if len(edges) == 2 else table.subset(part), values[part])
            sums[part], chance[part], formerly[part] = search.run()
    cautions = []
    if sums.any():
        rows = table.places[sums].described(6)
        cautions.append(
            f"The time in {rows} equals the sum of other rows, so it was read as a total."
            if sums.sum() == 1
            else f"The times in {rows} are sums of other rows, so each was read as a total."
        )
    if chance.any():
        rows = table.places[chance].described(6)
        cautions.append(
            f"The time in {rows} equals the sum of the other rows, but was kept, since the row is otherwise like "
            "any other. If it is a total, leave it out with --exclude."
        )
    changes = {Corrected.SUBTOTALS: sums & ~formerly, Corrected.CHANCE_SUM: formerly & ~sums}
    return Sums(sums, tuple(cautions), tuple(reason for reason, rows in changes.items() if rows.any()))


class _Search:
    """Within one file or sheet."""

    def __init__(self, table: Table, values: Floats) -> None:
        self.table, self.values, self.size = table, values, len(values)
        self.before = np.append(0, np.cumsum(values))
        self.counts = table.cells.counts()
        self.sparse = self.counts < np.median(self.counts[:: self.size // 1000 + 1])

    def run(self) -> tuple[Floats, Floats, Floats]:
        """The totals, the rows that only look like one, and what release 0.1.0 took for totals."""
        formerly = self._singly(self.table.possible_totals, np.zeros(self.size, bool), wary=False)
        sums = self._outline()
        if sums is None:
            marked, candidates = np.zeros(self.size, bool), self.sparse | (self.size < 20_000)
            for column in self.table.cells.columns[:3]:
                marked |= matches(column, _MARKED, candidates & (self.values >= np.roll(self.values, 1)))
            sums = self._series(marked, fewest=1, share=0.5) | self._series(self.sparse, fewest=3, share=0.75)
            rest = _Search(self.table, self.values * ~sums) if sums.any() else self
            sums |= rest._singly(self.table.possible_totals | marked, marked, wary=True)
        # Among a handful of rows, such a coincidence is not worth a word.
        return sums, formerly & ~sums & (self.size > 5), formerly

    def _singly(self, candidates: Floats, marked: Floats, wary: bool) -> Floats:
        """Each candidate against the whole table, and against the rows since the last total."""
        totals, start, taken = np.zeros(self.size, bool), 0, 0.0
        few_marked = wary and marked.sum() < 5000
        for row in np.flatnonzero(candidates & (self.values > 0)).tolist():
            value = self.values[row]
            # A total may leave earlier ones out, so the sums of both kinds are tried.
            whole, run = self.before[-1] - value - taken, self.before[row] - self.before[start]
            sums = [(whole, self.size - 1, 0), (run, row - start, start)]
            if marked[row] and few_marked:
                group = self._group_start(row, start)
                sums += [
                    (self.before[row] - taken, row, 0),
                    (self.before[row] - self.before[group], row - group, group),
                ]
            for total, count, first in sums:
                if abs(value - total) > 1e-3 * total or count < 2:
                    continue
                # With no blank cell or word to mark a total, chance is likelier, so ask more of it.
                plain = not (marked[row] or self._stands_out(row))
                if plain and (count < 5 or abs(value - total) > 1e-5 * total):
                    continue
                if wary and self._is_record(row, first, unmarked=not (marked[row] or self._is_set_apart(row))):
                    continue
                totals[row], start, taken = True, row + 1, taken + value
                break
        return totals

    def _series(self, members: Floats, fewest: int, share: float) -> Floats:
        """Rows of one look, if most equal the rows since the one before. A few may be out of date."""
        totals, rows = np.zeros(self.size, bool), np.flatnonzero(members & (self.values > 0))
        firsts = np.append(0, rows[:-1] + 1)[: len(rows)]
        values, runs, lengths = self.values[rows], self.before[rows] - self.before[firsts], rows - firsts
        exact = np.abs(values - runs) <= 1e-3 * runs
        telling = np.flatnonzero(exact & (lengths > 1))
        if len(telling) < fewest or lengths[telling].sum() < 3 * fewest or exact.sum() < share * (lengths > 0).sum():
            return totals
        if any(self._is_record(rows[one], firsts[one]) for one in telling[:5]):
            return totals
        near = np.flatnonzero(~exact & (np.abs(values - runs) <= runs / 2))[:100]
        totals[rows[exact]] = True
        totals[[rows[one] for one in near if not self._is_record(rows[one], firsts[one])]] = True
        # The grand total adds up the subtotals, right or wrong.
        if totals[-2] and np.isclose(self.values[-1], self.values[:-1][totals[:-1]].sum(), rtol=1e-3):
            totals[-1] |= not self._is_record(self.size - 1, 0)
        return totals

    def _group_start(self, row: int, start: int) -> int:
        """Where the rows begin whose label this one repeats, as `Pump` in `Pump total`."""
        start = max(start, row - 2000)
        for column in range(min(len(self.table.names), 3)) if row > start else ():
            label = self.table.cells[row - 1, column]
            if label.strip() and label.strip() in self.table.cells[row, column]:
                others = np.flatnonzero(self.table.cells[start:row, column] != label)
                return start + (int(others[-1]) + 1 if others.size else 0)
        return row

    def _stands_out(self, row: int) -> bool:
        emptier = self.counts[row] < self.counts[row - 1 if row else 1]
        return bool(
            emptier or self._is_set_apart(row) or any("total" in cell.lower() for cell in self.table.cells[row])
        )

    def _is_set_apart(self, row: int) -> bool:
        rows = self.table.places.rows
        return bool(row > 1 and rows[row] - rows[row - 1] > rows[row - 1] - rows[row - 2])

    def _is_record(self, row: int, first: int, unmarked: bool = False) -> bool:
        """Whether the row has a number or date of its own, or, if `unmarked`, the labels of a repair."""
        near = np.arange(max(0, row - _SAMPLED), min(self.size, row + _SAMPLED))
        near = near[(near != row) & (self.values[near] != 0)]
        familiar = []
        for cell, others in zip(self.table.cells[row], self.table.cells[near].strings().T):
            cell, others = cell.strip(), np.array([other.strip() for other in others], object)
            above = others[(near >= first) & (near < row)]
            if not re.fullmatch(r"[\d.,:\s]+", cell) and any(others):
                # A total of pumps and fans is not labelled as a fan.
                if unmarked and cell and cell in above and len(set(filter(None, above))) > 1:
                    return True
                familiar.append(bool((others == cell).sum() > (0 if cell else 0.1 * len(others))))
            if _is_identifier(cell, list(filter(None, others))) and not self._adds_up(cell, above):
                return True
        return unmarked and bool(familiar) and all(familiar)

    @staticmethod
    def _adds_up(cell: str, above: Floats) -> bool:
        return cell.isdecimal() and int(cell) == sum(int(other) for other in above if other.strip().isdecimal())

    def _outline(self) -> Floats | None:
        """Subtotals, at any number of levels, that divide up the table. They may stand below or above their rows."""
        if (self.values < 0).any():
            return None
        # Rows that repeat one another add up at every level, and unwinding them all is slow.
        if self.size > 20_000 and (self.values[1:] == self.values[:-1]).mean() > 0.49:
            return None
        last_sparse = int(np.flatnonzero(self.sparse)[-1]) + 1 if self.sparse.any() else self.size
        for upwards, end in dict.fromkeys([(False, self.size), (True, self.size), (False, last_sparse)]):
            chain = _Chain(self.values[::-1], self.before[-1] - self.before[::-1]) if upwards else None
            chain = chain or _Chain(self.values, self.before)
            for levels in range(_MOST_LEVELS, 0, -1):
                found = chain.closing(0, end, levels)
                if found and upwards:
                    found = [(self.size - 1 - row, self.size - 1 - far, level) for row, far, level in found]
                if found and self._convinces(found, complete=end == self.size):
                    return np.isin(np.arange(self.size), [row for row, _, _ in found])
        return None

    def _convinces(self, found: list[tuple[int, int, int]], complete: bool) -> bool:
        lowest = sorted(row for row, _, level in found if level == 1)
        records = np.setdiff1d(np.arange(max(lowest) + 1 if not complete else self.size), [one[0] for one in found])
        if len(found) < 2 or len(records) < (1.5 if complete else 2) * len(lowest):
            return False
        # A sum of 3 steps comes about by chance far more often than one of 300, and a sum of one row proves nothing.
        adding = [row for row, first, level in found if level > 1 or abs(row - first) > 1]
        odds = np.log(self.values[adding] / _grain(self.values)).sum()
        if len(records) < max(3, 0.4 * self.size) or len(adding) < 2 or odds < np.log(_LEAST_ODDS):
            return False
        if sum(self._is_record(row, first) for row, first, _ in found[:10]) > len(found[:10]) / 2:
            return False
        if len(lowest) == 1:
            return bool(self.counts[adding].max() < self.counts[records].min())
        if len(found) > len(lowest) and len(records) >= 6:
            return True
        rows = self.table.places.rows
        gaps = np.diff(rows, append=rows[-1] + 2) > 1
        if gaps[lowest].all() and gaps[records].mean() < 0.5:
            return True
        sums, others = (self.table.cells[some[:_SAMPLED]].strings().T for some in (lowest, records))
        return any(_sets_apart(own, other, odds > np.log(_LONG_ODDS)) for own, other in zip(sums, others))


class _Chain:
    """Running sums tell where the rows of a total must begin, so the table is unwound from its foot."""

    def __init__(self, values: Floats, before: Floats) -> None:
        self.values, self.before = values, before
        # Each value may have been rounded for print after it was added up.
        self.step = _step(values) % 1

    def closing(self, start: int, end: int, level: int) -> list[tuple[int, int, int]] | None:
        """Each total's row, first row and level, if totals of this level cover the rows from `start` to `end`."""
        found = []
        while self.before[end] - self.before[start] > 1e-9:
            row = end - 1
            while not self.values[row]:
                row -= 1
            # Under a total of level 2 lie the repairs and their subtotals, which make twice its value.
            total = level * self.values[row]
            target = self.before[row] - total
            after = int(np.clip(self.before.searchsorted(target), start, row))
            nearest = min((max(after - 1, start), after), key=lambda one: abs(self.before[one] - target))
            slack = min(level * self.step * (1 + (row - nearest) ** 0.5) / 2, 0.02 * total) + 1e-6 * total
            if nearest == row or abs(self.before[nearest] - target) > slack:
                return None
            inner = self.closing(nearest, row, level - 1) if level > 1 else []
            if inner is None:
                return None
            found += [(row, nearest, level), *inner]
            end = nearest
        return found


def _step(values: Floats) -> float:
    """The last decimal place that the values use, or 0 if they use more than two."""
    head = values[:_SAMPLED]
    return next((step for step in (1, 0.1, 0.01) if np.allclose(head / step, np.rint(head / step), 0, 1e-6)), 0)


def _grain(values: Floats) -> float:
    """The step that all the values are multiples of, such as a quarter of an hour."""
    return max(int(np.gcd.reduce(np.rint(3600 * values[:_SAMPLED]).astype(np.int64))), 1) / 3600


def _is_identifier(cell: str, others: list[str]) -> bool:
    """Whether the cell is a new entry in a column of order numbers or of dates."""
    if cell in others or len(set(others)) < max(2, 0.7 * len(others)) or not re.search(r"\d", cell):
        return False
    if re.fullmatch(r"\d+", cell):
        numbers = [int(other) for other in others if other.isdecimal() and len(other) < 30]
        if len(numbers) < 0.7 * len(others) or len(cell) >= 30:
            return False
        low, high = min(numbers), max(numbers)
        return low - 1 <= int(cell) <= high + 1 + (high - low) and (numbers == sorted(numbers) or low > high / 2)
    is_amount = re.fullmatch(r"\D{0,4}\d[\d ]*([.,]\d{3})*[.,]\d+\D{0,4}|[$€£\d ]+(:\d\d)*[^\W\d]*[$€£]?", cell)
    return not is_amount and re.sub(r"\d+", "0", cell) in {re.sub(r"\d+", "0", other) for other in others}


def _sets_apart(sums: Floats, records: Floats, by_any_label: bool) -> bool:
    """Whether one column tells all the supposed totals from the records: by a blank, or by a word of their own."""
    own, others = ([fold(tidy(cell)) for cell in cells] for cells in (sums, records))
    if not any(own):
        return sum(map(bool, others)) >= 0.9 * len(others)
    if all(own) and sum(map(bool, others)) <= 0.1 * len(others):
        return True
    if len(set(own)) == 1 and not by_any_label:
        # One and the same label may just be a machine's.
        return False
    shared = commonprefix(own), commonprefix([cell[::-1] for cell in own])[::-1]
    return any(re.search(r"[^\W\d]{2}|\*", word) and not any(word in cell for cell in others) for word in shared)

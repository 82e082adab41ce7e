"""Several rows of one order: its tasks, or the history of its status."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from maintlib.choices import Choice
from maintlib.intake.jobs import headers
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.states import State
from maintlib.intake.jobs.timing import Times
from maintlib.intake.tables.cells import key
from maintlib.intake.tables.grid import matches
from maintlib.intake.tables.table import Table
from maintlib.intake.values.spans import Remark
from maintlib.stats.estimate import Floats

_NUMBER = re.compile(r"\s*(?:[^\d\s]{1,12} ?\d|0*[1-9])\S*(?: \d\S*)*\s*$")
_NO_NUMBER = re.compile(r"\s*0+(\.0+)?\s*$")
# Which state a repeated order takes: the furthest in its history, but open while any of its tasks is.
_AMONG_TASKS = np.array([State.CANCELLED, State.UNKNOWN, State.CLOSED, State.OPEN])
_IN_HISTORY = np.array([State.UNKNOWN, State.OPEN, State.CANCELLED, State.CLOSED])


@dataclass(frozen=True, eq=False)
class Orders:
    """The rows that share an order's number with another row."""

    column: int
    rows: Floats
    codes: Floats  # from 0, for each of those rows
    are_tasks: bool

    def among(self, mask: Floats) -> "Orders":
        rows, codes = self.rows[mask[self.rows]], self.codes[mask[self.rows]]
        shared = np.bincount(codes)[codes] > 1
        return replace(self, rows=rows[shared], codes=pd.factorize(codes[shared])[0])

    def split_by(self, *columns: Floats) -> "Orders":
        codes = self.codes
        for values in columns:
            own, distinct = pd.factorize(values[self.rows], use_na_sentinel=False)
            codes = pd.factorize(codes * len(distinct) + own)[0]
        return replace(self, codes=codes)

    @property
    def count(self) -> int:
        return int(self.codes.max(initial=-1)) + 1

    @property
    def firsts(self) -> Floats:
        """The first row of each."""
        return self.reduced(np.fmin, self.rows.astype(float)).astype(np.intp)

    def reduced(self, combine: np.ufunc, values: Floats) -> Floats:
        """`values` has an entry for each of `rows`. With fmin or fmax, NaN is passed over."""
        found = np.full(self.count, np.nan)
        combine.at(found, self.codes, values)
        return found

    def any(self, marks: Floats) -> Floats:
        return np.bincount(self.codes[marks], minlength=self.count) > 0


@dataclass(frozen=True, eq=False)
class OrderColumn:
    shared: Orders
    alone: Floats  # a mask of the rows whose number no other row has
    is_plain: bool  # named, or plainly one of orders by its header
    is_sure: bool  # a repeated number with repeated times is the same job


def find_orders(table: Table, named: str | None, has_instants: bool, among: Floats) -> OrderColumn | None:
    plain = table.find(named, "--order") if named else headers.order_column(table.names)
    # Whatever a column numbers, the same number at the same instant is the same job.
    sure = headers.record_column(table.names) if plain is None and has_instants else plain
    column = headers.possible_order_column(table.names) if sure is None else sure
    if column is None:
        return None
    codes = table.identities(column)
    rows = np.flatnonzero(codes >= 0)
    shared = Orders(column, rows, codes[rows], headers.lists_tasks(table.names)).among(codes >= 0)
    alone = codes >= 0
    alone[shared.rows] = False
    return OrderColumn(_numbered(table, shared.among(among), bool(named)), alone, plain is not None, sure is not None)


def _numbered(table: Table, orders: Orders, named: bool) -> Orders:
    """A column that was only guessed may hold descriptions. Zero is the number of no order."""
    if not orders.rows.size:
        return orders
    firsts, asked, numbered = orders.firsts, np.zeros(len(table), bool), np.zeros(len(table), bool)
    asked[firsts] = True
    fits = matches(table.column(orders.column), _NO_NUMBER if named else _NUMBER, asked) != named
    numbered[orders.rows] = fits[firsts][orders.codes]
    return orders.among(numbered)


def repeats_of(orders: Orders, times: Times, by_timestamps: bool) -> Orders:
    """The groups of rows that repeat an order's times."""
    same = orders.split_by(times.start, times.end, times.lower)
    chosen = np.zeros(len(times.lower), bool)
    chosen[orders.rows] = True
    if not by_timestamps:
        # Bookings of 2, 2 and 3 hours are three bookings, though two happen to be equal.
        kinds = same.codes.astype(float)
        chosen[orders.rows] = (orders.reduced(np.fmin, kinds) == orders.reduced(np.fmax, kinds))[orders.codes]
    return same.among(chosen)


def count_once(repeats: Orders, table: Table, states: Floats, heads: Floats, account: Account) -> Floats:
    """Let each group's first row stand for it in `heads`, and give the states with that row's settled."""
    if not repeats.rows.size:
        return states
    ranking, firsts = _AMONG_TASKS if repeats.are_tasks else _IN_HISTORY, repeats.firsts
    ranks = np.argsort(ranking)[states[repeats.rows]].astype(float)
    states = states.copy()
    states[firsts] = ranking[repeats.reduced(np.fmax, ranks).astype(int)]
    followers = _follow(repeats, heads, account)
    sentence = f"Rows that repeat the number in ‘{table.names[repeats.column]}’ and its times count once: {{rows}}."
    account.remark(Remark(followers, sentence))
    account.corrected(Reread.REPEATS)
    return states


def _follow(orders: Orders, heads: Floats, account: Account) -> Floats:
    leaders = orders.firsts[orders.codes]
    heads[orders.rows] = leaders
    followers = account.mask_of(orders.rows[orders.rows != leaders])
    account.settle("repeated", followers)
    return followers


def cancelled_with(orders: Orders, times: Times, states: Floats) -> Floats:
    """The rows of orders whose history ends in their cancellation."""
    own, starts = states[orders.rows], np.nan_to_num(times.start[orders.rows])
    last = starts == orders.reduced(np.fmax, starts)[orders.codes]
    ended = orders.any(last & (own == State.CANCELLED)) & ~orders.any(own == State.CLOSED)
    return orders.rows[ended[orders.codes] & (not orders.are_tasks)]


def join(orders: Orders, times: Times, states: Floats, heads: Floats, account: Account, *, summed: bool) -> Times:
    """Each order from its first start to its last end or, if `summed`, as long as its rows together."""
    if not orders.rows.size:
        return times
    rows, codes, firsts = orders.rows, orders.codes, orders.firsts
    running = np.isinf(times.upper[rows])
    if not orders.are_tasks:
        running &= ~_overtaken(orders, times, states)
    counted = running | ~np.isinf(times.upper[rows])
    start, day = (orders.reduced(np.fmin, values[rows]) for values in (times.start, times.day))
    end = orders.reduced(np.fmax, np.where(counted, times.end[rows], np.nan))
    lower = upper = times.lengths(end - start)
    by_sum = summed | np.isnan(start)
    if by_sum.any():
        known = counted & ~np.isnan(times.lower[rows])
        sums = [np.bincount(codes[known], bound[rows][known], orders.count) for bound in (times.lower, times.upper)]
        lower, upper = (np.where(by_sum, np.where(orders.any(known), one, np.nan), lower) for one in sums)
        end = np.where(by_sum, start + lower / times.lengths(np.float64(3600)) * 3600, end)
    joined = {
        "lower": lower,
        "upper": np.where(orders.any(running), np.inf, upper),
        "start": start,
        "end": end,
        "day": day,
        "no_end": orders.any(running & times.no_end[rows]),
    }
    changed = {name: getattr(times, name).copy() for name in joined}
    for name, values in joined.items():
        changed[name][firsts] = values
    states[firsts] = np.where(orders.any(running), State.OPEN, orders.reduced(np.fmax, states[rows].astype(float)))
    _follow(orders, heads, account)
    account.notes.append(
        f"The rows of each order were joined into one job, as long as their times together ({orders.count:,} in all)."
        if by_sum.all()
        else f"The rows of each order were joined into one job, from first start to last end ({orders.count:,} in all)."
    )
    return replace(times, **changed)


def _overtaken(orders: Orders, times: Times, states: Floats) -> Floats:
    """Rows of a history that were written before the order was finished."""
    rows, starts = orders.rows, np.nan_to_num(times.start[orders.rows])
    finished = np.isfinite(times.upper[rows])
    closings = orders.reduced(np.fmax, np.where(states[rows] == State.CLOSED, starts, np.nan))
    alike = orders.split_by(times.start)
    return (starts <= closings[orders.codes]) | alike.any(finished)[alike.codes]


def notice_shared(orders: Orders, table: Table, account: Account) -> None:
    name = table.names[orders.column]
    if key(name) in ("id", "ref", "reference") and orders.rows.size > account.undecided.sum() / 2:
        # Few of its numbers stand alone, so they may be those of machines.
        return
    sentence = (
        f"Some rows share a number in ‘{name}’ with another row, and each was counted as a repair: {{rows}}. "
        f'If they are parts of one job, give --order "{name}".'
    )
    fix = Choice({"order": name}, "Make each order's rows one job.")
    account.remark(Remark(account.mask_of(orders.rows), sentence, True, (fix,)))

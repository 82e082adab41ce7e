"""Totals among made-up repairs. The right rows are those that each test marks as it builds its table."""

import numpy as np
import pandas as pd
import pytest

from maintlib.intake.tables.corrected import Corrected
from maintlib.intake.tables.reading import frame_table
from maintlib.intake.tables.sums import find_sums

GROUPS = {"Filler": [1.5, 0.75, 2.25], "Capper": [4, 2, 6, 1], "Washer": [3.5], "Labeller": [1, 1, 2.5]}
RECORDS = [hours for group in GROUPS.values() for hours in group]


def read(rows):
    """The times that remain, and the findings. The last column holds the times."""
    table = frame_table(pd.DataFrame(rows).rename(columns=lambda place: "abcdef"[place] * 3))
    values = table.cells[:, len(table.names) - 1].astype(float)
    sums = find_sums(table, values)
    return values[~sums.rows].tolist(), sums


def outline(subtotal, grand=None, above=False, orders=True):
    rows, number = [], 4000
    for machine, times in GROUPS.items():
        own = [[f"{(number := number + 1)}", machine, hours] for hours in times]
        total = [*subtotal(machine), sum(times)]
        rows += [total, *own] if above else [*own, total]
    if grand:
        rows.insert(0 if above else len(rows), [*grand, sum(RECORDS)])
    return rows if orders else [row[1:] for row in rows]


@pytest.mark.parametrize(
    "rows",
    [
        outline(lambda machine: ["", machine]),
        outline(lambda machine: ["", ""], ["", ""]),
        outline(lambda machine: ["", machine], ["", ""], above=True),
        outline(lambda machine: ["*", machine], ["**", ""]),
        outline(lambda machine: ["", f"{machine} Ergebnis"], ["", "Gesamtergebnis"], orders=False),
        outline(lambda machine: ["", f"{machine} kokku"], orders=False),
        outline(lambda machine: ["", f"Iomlán {machine}"], ["", "Mór-iomlán"], orders=False),
        outline(lambda machine: ["", "Samtals"], orders=False),
        outline(lambda machine: ["", f"{machine}小计"], orders=False),
        outline(lambda machine: [f"{len(GROUPS[machine])}", f"{machine} kopā"]),
        outline(lambda machine: ["", machine])[:-1],
    ],
)
def test_subtotals_in_any_language(rows):
    kept, sums = read(rows)
    assert kept == RECORDS
    assert Corrected.SUBTOTALS in sums.corrected and "read as a total" in sums.cautions[0]


def test_three_levels():
    half = outline(lambda machine: ["", machine], ["", "Hall"])
    assert read([*half, *half, ["", "", 2 * sum(RECORDS)]])[0] == RECORDS * 2


def test_subtotals_of_values_that_were_rounded_for_print():
    rows = [["a", 0.33], ["a", 0.33], ["a", 0.33], ["", 1.0], ["b", 0.67], ["b", 0.67], ["b", 0.17], ["", 1.5]]
    assert read(rows)[0] == [0.33, 0.33, 0.33, 0.67, 0.67, 0.17]


@pytest.mark.parametrize("label", ["{} Ergebnis", "{}"])
def test_one_subtotal_that_is_out_of_date(label):
    rows = outline(lambda machine: ["", label.format(machine)]) * 2
    rows[8] = [*rows[8][:2], 11]  # of 13
    assert read([*rows, ["", "", 2 * sum(RECORDS) - 2]])[0] == RECORDS * 2


def test_one_group_and_its_grand_total():
    rows = [["1", "Fan", 1.5], ["2", "Fan", 2], ["3", "Fan", 4], ["", "Fan kokku", 7.5], ["", "Kõik", 7.5]]
    assert read(rows)[0] == [1.5, 2, 4]


def test_one_labelled_subtotal_among_other_rows():
    rows = [["Fan", 5], ["Pump", 1], ["Pump", 2.5], ["Pump razem", 3.5], ["Fan", 2], ["Mill", 7]]
    assert read(rows)[0] == [5, 1, 2.5, 2, 7]


@pytest.mark.parametrize(
    "last",
    [
        ["WO-16", "Pump", "leak", 15],
        ["WO-16", "Mill", "", 15],
        ["WO-16", "", "", 15],
        ["WO-16", "Fan", "total loss", 15],
    ],
)
def test_a_repair_with_its_own_number_is_kept_though_it_equals_the_rest(last):
    kept, sums = read([[f"WO-1{n}", "Pump", "leak", n] for n in range(1, 6)] + [last])
    assert kept == [1, 2, 3, 4, 5, 15]
    assert sums.corrected == (Corrected.CHANCE_SUM,) and "was kept" in sums.cautions[0]


def test_repairs_that_look_like_an_outline_are_kept():
    assert read([["Fan", "worn", 1], ["Pump", "worn", 3], ["Pump", "leak", 1], ["Fan", "", 5]])[0] == [1, 3, 1, 5]
    assert len(read([["Pump", 1], ["Valve", 0.5], ["Valve", 0.5], ["Pump", 0.5], ["Valve", 0.5]])[0]) == 5
    assert len(read([["Fan", 2], ["Fan", 4], ["Pump", 6], ["Fan", 1], ["Fan", 7], ["Pump", 8]])[0]) == 6
    times = [1, 2, 3, 2, 2, 4]
    assert read([[machine, hours] for machine, hours in zip("AABBAB", times)])[0] == times
    assert read([[f"{4000 + n}", "" if n % 3 == 2 else "leak", hours] for n, hours in enumerate(times)])[0] == times


def test_logs_of_whole_hours_lose_nothing():
    """Small whole numbers equal the sums of their neighbours all the time."""
    random = np.random.default_rng(12)
    for trial in range(300):
        times = np.ceil(random.lognormal(0.5, 0.9, random.integers(6, 25))).tolist()
        rows = [
            [f"WO-{100 + n}", random.choice(["Pump", "Fan"]), random.choice(["", "leak", "worn"]), hours]
            for n, hours in enumerate(times)
        ]
        assert read(rows if trial % 2 else [[row[1], row[3]] for row in rows])[0] == times

"""A batch's members must equal the same report with --where. The log is made up."""

import numpy as np
import pandas as pd
import pytest

from maintlib.deliver.fleet import Fleet
from maintlib.deliver.kinds import KINDS


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random, size = np.random.default_rng(12), 400
    start = pd.Series(pd.Timestamp("2022-01-03 06:00") + pd.to_timedelta(np.arange(size) * 53, unit="h"))
    minutes = np.ceil(random.lognormal(6.5, 1.2, size))
    frame = pd.DataFrame({"Order": 5000 + np.arange(size) // 3 * 2 + (np.arange(size) % 3 > 0), "Site": "North"})
    frame = frame.assign(Asset=random.choice(["A", "B"], size), Status="Closed", Duration=minutes)
    frame = frame.assign(Start=start, End=start + pd.to_timedelta(minutes, unit="min")).astype({"End": str})
    # Alone, South would doubt its one early start, and could tell neither the unit nor the as-of time.
    frame.loc[[0, *range(390, 400)], "Site"], frame.loc[[30, 200, 330, 331], "Site"] = "South", "East"
    frame.loc[0, "End"] = "2024-05-01 08:00:00"
    frame.loc[[5, 392], "Status"] = "Cancelled"
    frame.loc[[200, 380], ["Status", "End"]] = [["Closed", "2031-01-01 00:00:00"], ["Open", ""]]
    frame.loc[395, ["Status", "End"]] = ["Open", "2024-09-01 00:00:00"]
    pd.concat([frame, frame.iloc[[7, 393]]]).to_csv("log.csv", index=False)
    (tmp_path / "days.txt").write_text("2024-05-20\n")
    return "log.csv"


def members(settings, each, folder):
    fleet = Fleet(settings, each)
    for name, job in zip(fleet.names, fleet.jobs()):
        for path, content in job.inputs.items():
            (folder / name / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / name / path).write_bytes(content)
        # As a notebook receives them.
        own = type(settings).checked(job.settings.parameters())
        yield name, own.with_input_paths({path: str(folder / name / path) for path in own.input_paths()})


OPTIONS = [
    {},
    {"time": "Duration", "asset": "Asset"},
    {"order": "Order", "asset": "Asset", "calendar": "Mon-Sat 06:00-22:00", "holidays": ["DE", "days.txt"]},
]


@pytest.mark.parametrize("options", OPTIONS)
def test_repair_times_equal_those_of_a_filter(log, tmp_path, options):
    kind = KINDS["repair-times"]
    settings = kind.model.checked({"data": log, **options})
    for name, own in members(settings, "Site", tmp_path / "out"):
        member, alone = (kind.analyse(one).data for one in (own, settings.changed(where=[f"Site={name}"])))
        for field in ("lower", "upper", "days"):
            np.testing.assert_array_equal(getattr(member, field), getattr(alone, field))
        lines = [[(one.fate, one.places.listed(99)) for one in data.ledger] for data in (member, alone)]
        assert lines[0] == lines[1][1:] and member.unit == alone.unit


def test_only_a_group_that_needs_them_is_given_the_whole_logs_dates(log, tmp_path):
    """Otherwise a new row for one group would redo every report."""
    given = dict(members(KINDS["repair-times"].model.checked({"data": log}), "Site", tmp_path / "out"))
    assert given["South"].credible_dates and given["South"].as_of
    assert not (given["North"].credible_dates or given["East"].as_of)


@pytest.mark.parametrize("options", OPTIONS)
def test_reviews_equal_those_of_a_filter(log, tmp_path, options):
    kind = KINDS["review"]
    settings = kind.model.checked({"data": log, **options})
    for name, own in members(settings, "Site", tmp_path / "out"):
        period = {field: getattr(own, field) for field in ("from_", "to", "every")}
        member, alone = (
            kind.analyse(one).results() for one in (own, settings.changed(where=[f"Site={name}"], **period))
        )
        assert member["totals"] == alone["totals"]
        for figure in member["totals"]:
            assert [one[figure] for one in member["periods"]] == [one[figure] for one in alone["periods"]]

"""A log read as jobs or as repair times."""

import pandas as pd

from maintlib.errors import InputError
from maintlib.intake.jobs.jobs import Jobs
from maintlib.intake.jobs.reading import JobReader
from maintlib.intake.jobs.repair_times import RepairTimes
from maintlib.intake.jobs.repairs import repair_times_from
from maintlib.intake.jobs.suggestions import outcome_of, with_outcomes
from maintlib.intake.tables.reading import frame_table, read_tables
from maintlib.intake.tables.table import Table
from maintlib.settings.log import LogSettings


def read_repair_log(settings: LogSettings, frame: pd.DataFrame | None = None) -> RepairTimes:
    return repair_times_of(read_log_table(settings, frame), settings)


def read_jobs(settings: LogSettings, frame: pd.DataFrame | None = None) -> Jobs:
    return jobs_of(read_log_table(settings, frame), settings)


def read_log_table(settings: LogSettings, frame: pd.DataFrame | None = None) -> Table:
    def describe(sheet: Table) -> str:
        outcome = outcome_of(sheet, settings)
        if not outcome.is_enough:
            raise InputError(f"{sheet.label} gives {outcome.words}.")
        return outcome.words

    if frame is not None:
        return frame_table(frame)
    return read_tables(settings.data, settings, [name for _, name in settings.named_columns()], describe)


def jobs_of(table: Table, settings: LogSettings) -> Jobs:
    return with_outcomes(lambda: JobReader(table, settings).read(), table, settings)


def repair_times_of(table: Table, settings: LogSettings) -> RepairTimes:
    return with_outcomes(lambda: repair_times_from(JobReader(table, settings).read()), table, settings)

"""Settling what times the repairs, where the user did not say."""

from dataclasses import dataclass, replace

from maintlib.choices import Choice, question
from maintlib.errors import InputError
from maintlib.intake.jobs.columns import Clock, examples, sampled
from maintlib.intake.jobs.corrected import Reread
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.jobs.survey import Agreement, Survey
from maintlib.intake.tables.table import Table
from maintlib.settings.log import LogSettings
from maintlib.units import REPORT_UNITS

MOST_CHOICES = 10


@dataclass(frozen=True, eq=False)
class Layout:
    table: Table  # with the unit that the timestamps proved, if any, in its units row
    clock: Clock  # a start alone, if the log has no durations
    start: tuple[int, ...]


def find_layout(table: Table, settings: LogSettings, phases: dict[str, Clock], account: Account) -> Layout:
    start = tuple(table.find(name, "--start") for name in settings.start)
    if start and not settings.time:
        return Layout(table, Clock(None, start, tuple(table.find(name, "--end") for name in settings.end)), start)
    named = {column for _, name in settings.named_columns() for column in table.matching(name)}
    delays = {column for name, phase in phases.items() if name != "active" for column in phase.columns}
    survey = Survey(sampled(table), settings, frozenset((named | delays) - set(start)))
    if settings.time:
        clock = Clock(table.find(settings.time, "--time"))
    elif getattr(settings, "active", None):
        clock = phases["active"]
    else:
        clock = _found(table, survey, account)
        account.corrected(Reread.CLOCK_TIMES, bool(clock.end) and survey.is_newly_paired(clock))
    if clock.time is None:
        return Layout(table, clock, clock.start)
    agreement = survey.agreement(clock.time)
    if agreement and agreement.unit:
        table = _with_unit(table, clock.time, agreement, settings, account)
    return Layout(table, clock, start or (agreement.span.start if agreement else survey.start()))


def _found(table: Table, survey: Survey, account: Account) -> Clock:
    choices, settings = survey.choices, survey.settings
    plain = [clock for clock in choices if not survey.sounds_planned(clock)]
    if len(choices) == 1 or (len(plain) == 1 and not survey.is_part(plain[0])):
        clock = (plain or choices)[0]
        if table.names != ["Column 1"]:
            account.notes.append(f"The times were taken from {clock.described(table)}, the only plausible choice.")
        return clock
    wholes = [clock for clock in choices if clock.time is not None and not survey.is_part(clock)]
    agreeing = [
        (clock, found) for clock in wholes if clock.time is not None and (found := survey.agreement(clock.time))
    ]
    if agreeing and len({found.span for _, found in agreeing}) == 1:
        duration, found = agreeing[0]
        if choices[0] in (found.span, *(clock for clock, _ in agreeing)):
            # Only the timestamps can time an open job, or be put on a calendar.
            by_span = settings.calendar or settings.holidays or survey.has_open_jobs(table, found.span)
            clock, other = (found.span, duration) if by_span else (duration, found.span)
            account.notes.append(
                f"The times were taken from {clock.described(table)}; they agree with {other.described(table)}."
            )
            account.corrected(Reread.COLUMN, len(plain) == 1)
            return clock
    if choices:
        text = f"{table.label} has several columns that could time a repair. Choose one:"
        offered = [_choice(table, survey, clock) for clock in choices[:MOST_CHOICES]]
        raise question(text, _one_number(table) + offered)
    if settings.NEEDS_DATES and (start := survey.start()):
        return Clock(None, start)
    raise _nothing_found(table, survey)


def _choice(table: Table, survey: Survey, clock: Clock) -> Choice:
    if clock.time is None:
        return Choice(clock.settings(table), f"From {clock.described(table)}.")
    return Choice(clock.settings(table), f"‘{table.names[clock.time]}’ holds {examples(survey.table, clock.time)}.")


def _nothing_found(table: Table, survey: Survey) -> InputError:
    for column in range(len(table.names)):
        table.check_calculated(column)
    lines = [
        f"No column of {table.label} looks like repair times. Name one with --time, or two with --start and --end:",
        *(f"  {name}: {examples(survey.table, i)}" for i, name in enumerate(table.names[:40])),
    ]
    return question("\n".join(lines), _one_number(table))


def _one_number(table: Table) -> list[Choice]:
    split = table.delimiter == "," and table.names == ["Column 1", "Column 2"]
    return [Choice({"decimal": "comma"}, "Each line is one number, with a decimal comma.")] if split else []


def _with_unit(table: Table, column: int, agreement: Agreement, settings: LogSettings, account: Account) -> Table:
    unit, name, span = agreement.unit or "", table.names[column], agreement.span.described(table)
    if not settings.unit:
        account.notes.append(f"Column ‘{name}’ is in {REPORT_UNITS[unit]}, since it then agrees with {span}.")
        return replace(table, units=[unit if place == column else own for place, own in enumerate(table.units)])
    if settings.unit != unit:
        account.caution(
            f"Column ‘{name}’ was read in {REPORT_UNITS[settings.unit]}, as --unit says, but it agrees with {span} "
            f"only in {REPORT_UNITS[unit]}.",
            [Choice({"unit": unit}, f"Read it in {REPORT_UNITS[unit]}.")],
        )
    return table

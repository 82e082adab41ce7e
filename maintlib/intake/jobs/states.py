"""Whether a row's order is open, closed or cancelled."""

import re
from enum import IntEnum

import numpy as np

from maintlib.choices import Choice
from maintlib.errors import nearest
from maintlib.intake.jobs import headers
from maintlib.intake.jobs.filters import asks_for, equal_to
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.tables.cells import words
from maintlib.intake.tables.table import Table
from maintlib.intake.values.spans import Remark
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats


class State(IntEnum):
    UNKNOWN = 0
    OPEN = 1
    CLOSED = 2
    CANCELLED = 3


# Lower case and without accents: English, German, French, Spanish, Portuguese.
_WORDS = {
    State.CANCELLED: r"cancel\w*|reject(ed)?|dup|duplicated?|void(ed)?|withdrawn|deleted|declined|denied|skipped|"
    r"storn\w+|abgelehnt|abgebrochen|abgesagt|verworfen|geloscht|duplikat|dublette|doppelt|annulliert|zuruckgewiesen|"
    r"annulee?s?|rejetee?s?|refusee?s?|doublon|supprimee?|abandonnee?|"
    r"anulad[oa]s?|rechazad[oa]s?|duplicad[oa]s?|eliminad[oa]|descartad[oa]|"
    r"rejeitad[oa]s?|recusad[oa]s?|reprovad[oa]|excluid[oa]",
    State.CLOSED: r"closed?|completed?|done|finished|resolved|fixed|repaired|restored|solved|"
    r"abgeschlossen|geschlossen|erledigt|fertig\w*|beendet|behoben|gelost|"
    r"fermee?s?|clos|cloturee?s?|terminee?s?|resolue?|achevee?|realisee?|soldee?|"
    r"cerrad[oa]s?|(terminad|completad|finalizad|concluid|resuelt|ejecutad|realizad)[oa]s?|"
    r"(fechad|encerrad|resolvid|executad)[oa]s?",
    State.OPEN: r"open(ed)?|reopened|active|progress|process|ongoing|pending|awaiting|waiting|hold|assigned|"
    r"scheduled|released|started|unresolved|unfinished|incomplete|censored|wip|"
    r"offen|bearbeitung|arbeit|freigegeben|eroffnet|wartend|laufend|"
    r"ouverte?s?|cours|attente|"
    r"abiert[oa]s?|curso|proceso|pendientes?|espera|liberad[oa]|"
    r"abert[oa]s?|andamento|execucao|pendentes?|aguardando",
}
# SAP's system statuses, in the same languages, and Maximo's. An order may carry several.
_CODES = {
    State.CANCELLED: "DLFL|DLT|LOVM|LOKZ|CAN",
    State.CLOSED: "TECO|CLSD|NOCO|CNF|TABG|ABGS|MMAB|RUCK|TCLO|CLOT|CTEC|CERR|MECE|ENTE|ENCE|MSEN|COMP|HISTEDIT",
    State.OPEN: "REL|CRTD|PCNF|OSNO|NOPR|FREI|EROF|MOFN|MIAR|LANC|OUV|LIB|LIBE|ABIE|ABER|"
    "WAPPR|APPR|WSCH|WMATL|WPCOND|INPRG",
}
# These count only alone, since New York is a state too.
_NEW = re.compile(r"new|neu|nouveau|nouvelle|nuev[oa]|nov[oa]")
_NOT = re.compile(r"not|no|non|nao|nicht|pas|sin|sem|partially|partly|teilweise|parcialmente|partiellement")
_MOST_STATES = 5000


def state_of(label: str) -> State:
    """Cancellation outranks all else. Among codes the furthest counts, and among words the first."""
    parts = words(label[:120])
    # In a sentence, `can` and `rel` are no codes.
    codes = parts if len(parts) == 1 or label.isupper() else []
    said = [State.OPEN] if _NEW.fullmatch("".join(parts)) else []
    for place, part in enumerate(parts):
        state = next((state for state, pattern in _WORDS.items() if re.fullmatch(pattern, part)), None)
        if state and any(_NOT.fullmatch(before) for before in parts[max(place - 2, 0) : place]):
            state = State.OPEN if state == State.CLOSED or part == "started" else None
        said += [state] if state else []
    coded = [state for state, pattern in _CODES.items() if any(re.fullmatch(pattern, code.upper()) for code in codes)]
    if State.CANCELLED in said:
        return State.CANCELLED
    return max(coded) if coded else said[0] if said else State.UNKNOWN


def _states_in(table: Table, column: int, most_words: int = 20) -> Floats:
    codes, cells = table.distinct(column)
    if len(cells) > _MOST_STATES:
        return np.zeros(len(table), np.int8)
    return np.array([state_of(cell) if len(cell.split()) <= most_words else 0 for cell in cells], np.int8)[codes]


def read_states(table: Table, settings: LogSettings) -> tuple[Floats, list[int]]:
    """Each row's `State`, and the columns that told."""
    named = [table.find(settings.status, "--status")] if settings.status else []
    found = {column: _states_in(table, column) for column in named or headers.status_columns(table.names)}
    for column in [] if named else headers.outcome_columns(table.names):
        found[column] = np.where(_states_in(table, column, 2) == State.CANCELLED, State.CANCELLED, 0)
    columns = [column for column, states in found.items() if states.any() or named]
    states = np.max([np.zeros(len(table), np.int8), *found.values()], axis=0).astype(np.int8)
    if settings.open:
        states = np.where(equal_to(table, named[0], settings.open), State.OPEN, np.maximum(states, State.CLOSED))
    return states, columns


def keeps_cancelled(table: Table, columns: list[int], settings: LogSettings) -> bool:
    """A filter that picks cancelled orders by name asks for them."""
    wanted = (value for column in columns for value in asks_for(table, column, settings.where))
    return settings.keep_cancelled or any(state_of(value) == State.CANCELLED for value in wanted)


def name_cancelled(table: Table, columns: list[int], cancelled: Floats, is_named: bool, account: Account) -> None:
    """A caution only if the column was found, and not named."""
    sources = " and ".join(f"‘{table.names[column]}’" for column in columns)
    sentence = (
        f"Orders that {sources} shows as cancelled, rejected or duplicate were left out: {{rows}}. "
        "To count them, give --keep-cancelled."
    )
    fix = Choice({"keep_cancelled": True}, "Count the cancelled orders too.")
    account.remark(Remark(cancelled, sentence, not is_named, (fix,)))


def check_status(table: Table, settings: LogSettings, states: Floats, account: Account) -> None:
    """A log with nothing open is ordinary; a status that was misspelt or not understood must not pass for one."""
    if not settings.status or table.is_extract:
        return
    column = table.find(settings.status, "--status")
    if settings.open and not (states == State.OPEN).any():
        value = settings.open[0]
        hint = nearest(value, table.labels(column)[1][:2000])
        account.caution(f"No row has the status ‘{value}’, so no job counts as open.{hint}")
    unknown = (states == State.UNKNOWN) & table.filled(column) & account.undecided
    if unknown.any():
        values = list(dict.fromkeys(table.cells[np.flatnonzero(unknown)[:2000], column]))[:5]
        account.caution(
            f"In column ‘{table.names[column]}’, it is not known whether these mean finished: {', '.join(values)}. "
            "Name any that means unfinished with --open.",
            (Choice({"open": [value]}, f"‘{value}’ means unfinished.") for value in values),
        )


def notice_unheeded(table: Table, states: Floats, columns: list[int], upper: Floats, account: Account) -> None:
    """What a status says but was not acted on, because it was not named with --status.

    An open order may have a time because only its paperwork is open, and a vague header may be a part's or a claim's.
    """
    timed = account.undecided & (upper > 0) & np.isfinite(upper)
    for column in columns[:1] or headers.possible_status_columns(table.names):
        name, own = table.names[column], states if columns else _states_in(table, column)
        fixes = (Choice({"status": name}, f"Go by what ‘{name}’ says."),)
        sentence = (
            f"Column ‘{name}’ marks {{rows}} as unfinished, but each has a time and was counted as finished. "
            f'If they are still running, give --status "{name}".'
        )
        account.remark(Remark(own == State.OPEN, sentence, True, fixes), timed)
        sentence = (
            f"Column ‘{name}’ marks {{rows}} as cancelled, or as closed with no end, but each was counted. "
            f'If it is the status of the order, give --status "{name}".'
        )
        doubtful = (own == State.CANCELLED) | ((own == State.CLOSED) & np.isinf(upper))
        account.remark(Remark(doubtful, sentence, True, fixes), account.undecided & (not columns))

"""What a header says its column holds, in English, German, French, Spanish and Portuguese.

Only the header is consulted, so a part of a log is read as the whole is.
"""

import re

from maintlib.intake.tables.cells import fold, key, words

_NUMBER = r"(?:number|nummer|numero|num|nro|no|nr|n|id|code|codigo|cod|ref|reference|key)"
_OF = r"(?:de|da|do|du|del|dela|del?|d)?"
_WORK = r"(?:travail|travaux|trabajo|trabalho|servicio|servico|maintenance|mantenimiento|manutencao|intervention)"
_ORDER = (
    r"(?:work|maintenance|maint|service|job|repair|pm)?order|wo|(?:arbeits|ih|instandhaltungs|service)?auftrags?|aufnr|"
    rf"(?:orden|ordem|ordre)(?:{_OF}{_WORK})?|bon{_OF}{_WORK}|ot|os"
)
_TICKET = r"ticket|incident|notification|meldungs?|qmnum|avis|aviso|nota|chamado|incidente|incidencia|(?:work)?request"
_EVENT = r"job|case|event|call|outage|intervention|ereignis|evento|ocorrencia|issue"
_SYSTEM = r"system|syst|sys|systeme|sistema|user|anwender|usuario"
_OWNER = rf"(?:{_ORDER}|{_TICKET}|{_EVENT}|{_SYSTEM}|task|work|repair|maintenance|record|current|final|last)"
_STATUS = r"(?:status|state|stat|statut|etat|estado|estatus|situacao|situacion)"
_STATUS_HEADER = re.compile(rf"{_OWNER}{{0,2}}{_STATUS}(?:{_OF}{_OWNER}|utilisateur|actual|atual|desc\w*|name|code)?")
_OUTCOME_HEADER = re.compile(r"resolution(?:code)?|clos(?:e|ure)code")
_THING = (
    r"asset|equipment|equip|machine|elevator|lift|escalator|turbine|vehicle|truck|device|press|pump|robot|aircraft|"
    r"cmdbci|configurationitem|maschinen?|anlagen?|equnr|equipement|actif|equipo|maquina|activo|equipamento|ativo"
)
_PLACE = r"unit|line|tag|functionalloc(?:ation)?|funcloc|technischerplatz|techplatz|tplnr|linie|ligne|linea|linha"
_TYPE_WORDS = re.compile(
    r"(?:type|typ|kind|class|cat|category|reason|nature|art|grund|tipo|clase|motivo|categori[ae])$"
)
_TASK = re.compile(rf"(?:task|operation|op|activity|step|vorgang|tache|tarea|tarefa|operacion|operacao){_NUMBER}?")


def _first(names: list[str], *nouns: str, suffix: str = _NUMBER) -> int | None:
    for noun in nouns:
        pattern = re.compile(rf"(?:{_NUMBER}{_OF})?(?:{noun}){suffix}?")
        for column, name in enumerate(names):
            if pattern.fullmatch(key(name)):
                return column
    return None


def order_column(names: list[str]) -> int | None:
    """One that plainly holds the numbers of orders or tickets."""
    return _first(names, _ORDER, _TICKET)


def record_column(names: list[str]) -> int | None:
    """One that numbers something, though it may not be orders."""
    return _first(names, _EVENT, "number|id|ref|reference")


def possible_order_column(names: list[str]) -> int | None:
    """One whose header speaks of an order's number, among other things."""
    for column, name in enumerate(names):
        parts = words(name)
        if any(re.fullmatch(f"{_ORDER}|{_TICKET}", part) for part in parts) and (
            "#" in name or any(re.fullmatch(_NUMBER, part) for part in parts)
        ):
            return column
    return None


def asset_column(names: list[str]) -> int | None:
    return _first(names, _THING, _PLACE, suffix=rf"(?:{_NUMBER}|name|tag)")


def status_columns(names: list[str]) -> list[int]:
    """Those that give the status of the order itself, and not that of a part, a claim or a machine."""
    return [column for column, name in enumerate(names) if _STATUS_HEADER.fullmatch(key(name))]


def possible_status_columns(names: list[str]) -> list[int]:
    pattern = re.compile(r"status|state$|statut|estatus|situac|^estado|^etat|stage$|censor")
    return [column for column, name in enumerate(names) if pattern.search(key(name))]


def outcome_columns(names: list[str]) -> list[int]:
    return [column for column, name in enumerate(names) if _OUTCOME_HEADER.fullmatch(key(name))]


def is_type_header(name: str) -> bool:
    """Whether a column could tell kinds of work apart."""
    if re.search(rf"{_THING}|custom|client|kunde", key(name)):
        return False
    return any(_TYPE_WORDS.search(part) for part in words(name)) or bool(re.search("auart|pm.?cm|planned$", fold(name)))


def lists_tasks(names: list[str]) -> bool:
    """Whether an order's rows are its tasks, and not the history of its status."""
    return any(_TASK.fullmatch(key(name)) for name in names)

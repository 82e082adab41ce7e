"""Which column of a parts list holds what: by the user's word, by our own names, or by other usual ones."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

from maintlib.choices import Choice, question
from maintlib.errors import InputError, nearest
from maintlib.intake.tables.cells import key, tidy, words
from maintlib.intake.tables.table import Table
from maintlib.prediction.system import ELEMENTS
from maintlib.units import UNIT_WORDS

_BRACKETED = re.compile(r"[(\[](.*?)[)\]]")


@dataclass(frozen=True)
class Names:
    """Patterns for a header less its unit. Two columns of our `own` name are a fault."""

    own: str = ""  # without spaces
    usual: str = ""  # word by word; tried if no column has our own name for this field, or for one of its `rivals`
    rivals: tuple[str, ...] = ()


Fields = dict[str, Names]

_COUNT = "qty|quantity|qnty|quant|anzahl|anz|menge|stuckzahl|quantite|qte|cantidad|cant|quantidade|qtde?|quantita|qta"
_FITTED = "total|fitted|installed|used|off|system|sys|assembly|assy|unit|each|ea|pcs|verbaut|gesamt|stk|stuck"
_PER = "(per|pro|je|par|por) (?!year|month|week|day|hour|jahr|box|pack|order|kit).+"
_QUANTITY = (
    rf"(({_FITTED}|item|part) )*({_COUNT}|aantal|antal|liczba)( ({_FITTED}|in (use|system|service)|of \w+))*( {_PER})?"
    rf"|(number|no|nr|units|items|count) (fitted|installed|used|off|in use|of (units|items|parts)|{_PER})"
    "|q ?p ?[as]|qpei|pcs|stk|stuck|population"
)
_CREW = Names("crew(size)?|people|persons|technicians")
_SKILL = Names(usual="skills?( level)?|trade|craft")
_LEVEL = "(repair|maintenance) ?level|level"
CORRECTIVE: Fields = {
    "item": Names(
        "(item|part|component|lru)(name)?|name",
        "(item|part|component|lru) description|bauteil|komponente|composant|componente",
    ),
    "assembly": Names("assembly(path)?|subsystem"),
    "parent": Names("parent(assembly)?"),
    "level": Names(_LEVEL),
    "skill": _SKILL,
    "quantity": Names("quantity|qty", _QUANTITY),
    "rate": Names(
        "(failurerate|rate|lambda|λ)(in)?(fpmh|fits?|per.*)?|fpmh|fits?",
        "(fr|(unit|item|part) failure rate|ausfallrate|taux de defaillance|ta[sx]a de fal[lh][oa]s?)( fpmh| fits?)?",
        rivals=("mtbf",),
    ),
    "mtbf": Names("mtbf|mttf", "mean time (between failures?|to failure)", rivals=("rate",)),
    "output": Names("output|(fault)?indication|ambiguitygroup"),
    "share": Names("share(percent)?"),
    "time": Names(
        "(repair)?time|mttr",
        "mct|repair( duration)?|(mean )?time to repair|reparaturzeit|temps de reparation|ti?empo de repar\\w+",
        rivals=ELEMENTS,
    ),
    **{element: Names(f"(fault)?{element}(time)?") for element in ELEMENTS},
    "scatter": Names(usual="scatter( sigma)?"),
    "crew": _CREW,
    "type1": Names("type1falsealarms?"),
    "type1_manhours": Names("type1(falsealarm)?manhours"),
    "type2": Names("type2falsealarms?"),
}
PREVENTIVE: Fields = {
    "task": Names("task(name)?"),
    "interval": Names("interval|every"),
    "frequency": Names("frequency(per.*)?"),
    "time": Names("(task)?time|duration"),
    "crew": _CREW,
    "basis": Names("basis"),
    "level": Names(usual=_LEVEL),
    "skill": _SKILL,
}
LIBRARY: Fields = {
    "step": Names("step(name)?", "(standard )?(task|action|activity|operation|element|motion)( name)?|name|item"),
    "time": Names("(standard|step|task|unit)?time|duration", "minutes|seconds|hours|min"),
}
_ALL_NAMES = list(dict.fromkeys([*CORRECTIVE, *PREVENTIVE, *LIBRARY]))


@dataclass(frozen=True)
class Named:
    """One --column. With no header, the field is not read at all."""

    text: str
    field: str
    unit: str
    header: str


def named_columns(entries: list[str]) -> list[Named]:
    found = []
    for text in dict.fromkeys(entries):
        name, _, header = (part.strip() for part in text.partition("="))
        known = [one for one in _ALL_NAMES if key(one) == key(_BRACKETED.sub("", name))]
        known += [one for fields in (CORRECTIVE, PREVENTIVE, LIBRARY) if (one := _own_field(name, fields))]
        if not known:
            raise InputError(
                f"--column '{text}' names no known column.{nearest(name, _ALL_NAMES)} "
                f"Before the = goes one of {', '.join(_ALL_NAMES)}, and after it the header in your file."
            )
        unit = _BRACKETED.search(name)
        found.append(Named(text, known[0], unit[0] if unit else "", header))
    return found


@dataclass
class Matches:
    columns: dict[str, int] = field(default_factory=dict)
    named: dict[str, Named] = field(default_factory=dict)
    usual: list[str] = field(default_factory=list)  # the fields that were found under another usual name
    twins: list[tuple[str, int]] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)


def match_columns(table: Table, fields: Fields, named: list[Named]) -> Matches:
    """A column with no values counts as absent. An entry of `named` that does not fit is for another table."""
    found = Matches()
    for one in named:
        if one.field in fields and (not one.header or table.matching(one.header)):
            if earlier := found.named.get(one.field):
                raise InputError(f"--column '{earlier.text}' and '{one.text}' both fit {table.label}. Keep one.")
            found.named[one.field] = one
    chosen = {name: table.find(one.header, "--column") for name, one in found.named.items() if one.header}
    filled = [i for i in range(len(table.names)) if table.filled(i).any()]
    found.columns = {name: column for name, column in chosen.items() if column in filled}
    # The user's choice of a rate sets an MTBF column aside, and the reverse.
    settled = {*found.named, *(rival for name in ("rate", "mtbf") if name in chosen for rival in fields[name].rivals)}
    for column in (i for i in filled if i not in chosen.values()):
        own = _own_field(table.names[column], fields)
        if own is None or own in settled:
            found.unused.append(column)
        elif own in found.columns:
            found.twins.append((own, column))
        else:
            found.columns[own] = column
    for name, names in fields.items():
        if name not in settled and not {name, *names.rivals} & set(found.columns):
            _match_usual(table, name, names, found)
    return found


def _match_usual(table: Table, name: str, names: Names, found: Matches) -> None:
    fitting = [i for i in found.unused if has_usual_name(table.names[i], names)]
    if len(fitting) == 1:
        found.columns[name] = fitting[0]
        found.usual.append(name)
        found.unused.remove(fitting[0])
    elif fitting and name == "quantity":
        text = f"{table.label} has several columns that could give the quantity. Choose the number in the whole system:"
        raise question(text, choices_for(table, name, fitting))


def choices_for(table: Table, name: str, columns: list[int]) -> list[Choice]:
    return [Choice({"column": f"{name}={table.names[i]}"}, _sample(table, i)) for i in columns[:8]]


def _sample(table: Table, column: int) -> str:
    values = dict.fromkeys(tidy(cell)[:30] for cell in table.cells[:50, column] if cell.strip())
    return f"‘{table.names[column]}’ holds {' | '.join(list(values)[:3])}"


def _own_field(header: str, fields: Fields) -> str | None:
    bare = _BRACKETED.sub("", header)
    last = (words(bare) or [""])[-1]
    stems = [key(bare), key(bare).removesuffix(last)] if last in UNIT_WORDS else [key(bare)]
    return next(
        (name for stem in stems for name, names in fields.items() if stem and re.fullmatch(names.own, stem)), None
    )


def has_usual_name(header: str, names: Names) -> bool:
    parts = words(_BRACKETED.sub("", header).replace("/", " per "))
    stems = [parts, parts[:-1]] if parts and parts[-1] in UNIT_WORDS else [parts]
    return any(stem and re.fullmatch(names.usual, " ".join(stem)) for stem in stems)


def resembled(header: str, absent: list[str]) -> str | None:
    """The absent field that a header may be a misspelling of, or "NAME" if it is only like some field."""
    parts = words(header)
    close = [match for part in parts for match in get_close_matches(part, absent, cutoff=0.75)]
    if "quantity" in absent and any(re.fullmatch(_COUNT, part) for part in parts):
        close.append("quantity")
    return close[0] if close else "NAME" if {"min", "alarms"} & set(parts) else None

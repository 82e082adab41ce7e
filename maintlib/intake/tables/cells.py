"""Cells and column names as text. Every format is reduced to text, so one parser serves all."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import Any

from maintlib.units import UNIT_WORDS

# A NumPy array of str objects; two-dimensional for a whole sheet.
Cells = Any

# What a spreadsheet shows in place of a result, in the languages that it is commonly set to.
ERRORS = frozenset(
    ["#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!", "#error!", "#nv",
     "#wert!", "#bezug!", "#zahl!", "#valeur!", "#nom?", "#nombre!", "#n/d", "#¡valor!", "#¡div/0!", "#¡ref!",
     "#valor!", "#valore!", "#rif!", "#n/b", "#waarde!", "#н/д", "#знач!", "#дел/0!"]
)  # fmt: skip
# Stands for a formula whose result the workbook does not hold.
UNCALCULATED = "#UNCALCULATED"
FAULT_TEXTS = [UNCALCULATED, *(text.upper() for text in ERRORS)]
# Starts the copy of a merged number: it labels each row that it spans, but as an amount it counts once.
COPIED = "\u2060\u2060"
MISSING = ERRORS | frozenset(
    ["", "-", "--", "---", "–", "—", "?", "??", ".", "na", "n/a", "n.a.", "nan", "nat", "null", "(null)",
     "none", "nil", "unknown", "unk", "missing", "tbd", "tbc", "<na>", "\\n", "not recorded", "not available",
     "k.a.", "(blank)", UNCALCULATED.lower()]
)  # fmt: skip
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero janeiro",
    "feb february februar fev fevr fevrier febrero fevereiro",
    "mar march marz mrz mars marzo marco",
    "apr april avr avril abr abril",
    "may mai mayo maio",
    "jun june juni juin junio junho",
    "jul july juli juil juillet julio julho",
    "aug august aout ago agosto",
    "sep sept september septembre septiembre set setembro",
    "oct october okt oktober octobre octubre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dezembro",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_STARTS_AS_VALUE = re.compile(r"""['"=<>≤≥~+\-−(\s$€£]*[.,]?\d|PT?\d|(under|over|less than|more than) \d""", re.I)
# Invisible characters go, and full-width ones become their ASCII twins.
_PLAINER = {ord(c): "" for c in "\u200b\u200e\u200f\ufeff\u2060"} | {c: chr(c - 0xFEE0) for c in range(0xFF01, 0xFF5F)}


def tidy(cell: str) -> str:
    """Without padding, invisible characters or the wrappers that force text in a spreadsheet."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_PLAINER)
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and cell[1:2].isdigit() and "'" not in cell[1:] else cell


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


_FOLDED_UNITS = {fold(word): unit for word, unit in UNIT_WORDS.items()}
_ALSO_OTHER_WORDS = frozenset(
    map(fold, ["ore", "ora", "perc", "dk", "hod", "dni", "seg", "segundo", "seconde", "giorno", "gün", "hari", "saat",
               "giờ", "ngày", "uur", "minuta", "minuto", "sekunde", "с", "час", "日", "일", "天", "ساعة"])
)  # fmt: skip
# These name the unit only in brackets.
_TIME_OR_HOURS = frozenset(map(fold, ["時間", "시간", "时", "時", "jam", "timer"]))


def key(name: str) -> str:
    """A column name, whatever its case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", fold(name)) or name.strip()


def bare_key(name: str) -> str:
    """The key of a column name without its bracketed unit."""
    return key(re.sub(r"[(\[].*?[)\]]", "", name))


def words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def looks_like_value(cell: str) -> bool:
    """Whether a cell could be a number, a duration or a date, as opposed to a name."""
    return _looks_like_value(cell[:80])


@lru_cache(maxsize=4096)
def _looks_like_value(cell: str) -> bool:
    cell = tidy(cell)
    parts = words(cell)
    if _STARTS_AS_VALUE.match(cell):
        return all(len(part) < 5 or part in UNIT_WORDS or part in MONTHS or part == "under" for part in parts)
    return any(part in MONTHS for part in parts[:2]) and bool(re.search(r"\d.*\d\d", cell)) and len(parts) < 6


def unit_in(header: str) -> str | None:
    """The unit of time that a column name states, as in `Downtime (min)` or `labor_hours`."""
    header = re.sub(r"(?<=[^\W\d_]{3})\(s\)", lambda found: "s" if _names_unit(header) else " (s)", header)
    if re.search(r"[hm]\]?:(mm|ss)", header, re.I):
        return None
    parts = words(header)
    found = _units_set_apart(header)
    for place, part in enumerate(parts):
        last = place == len(parts) - 1
        ambiguous = (
            part in ("m", "mo", "w", "y", "std", "tag", "day", "dia", "jour", "hora", "second", "week", "mn")
            or UNIT_WORDS.get(part) in ("month", "year")
            or (len(part) == 1 and not last)
            or (part == "min" and place == 0 and not last)
            or (place and re.fullmatch(r"per|of|.*watt|[kmg]w|amp|km", parts[place - 1]))
        )
        bracketed = part != "m" and re.search(rf"[(\[]\s*{part}\.?\s*[)\]]", fold(header))
        # A short word in one language is often something else in another: ore, perc, dni.
        doubtful = part in _ALSO_OTHER_WORDS or (not part.isascii() and len(part) < 4 and not place and part != "мин")
        if part in _FOLDED_UNITS and (bracketed or not (ambiguous or doubtful)):
            found.add(_FOLDED_UNITS[part])
    return found.pop() if len(found) == 1 else None


def _units_set_apart(header: str) -> set[str]:
    """Units in brackets or after a comma, and in scripts that put no spaces between words."""
    text = fold(header)
    marked = re.findall(r"[(\[【〔]\s*(?:\w+\s*:\s*)?([^()\[\]]+?)\.?\s*[)\]】〕]", text)
    units = {_FOLDED_UNITS.get(word, "h" if word in _TIME_OR_HOURS else "") for word in marked if word != "m"}
    endings = re.findall(r"(?:, ?| in | в )(\w+)\.?$", text)
    units |= {_FOLDED_UNITS.get(word, "") for word in endings if word in _ALSO_OTHER_WORDS}
    units |= {UNIT_WORDS[word] for word in re.findall("分[钟鐘]|小[时時]|秒(?=数|$)", header)}
    return units - {""}


def _names_unit(header: str) -> bool:
    return bool(re.search(r"(hour|minute|second|day|week)\(s\)", header, re.I))


def as_text(value: Any) -> str:
    """A typed cell, spelt so that no parser can mistake it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        if value != value:
            return ""
        text = f"{value:.15g}"
        # 1.234 could be read as a thousand and more; 1.2340 cannot.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(value, dt.timedelta):
        seconds = round(abs(value.total_seconds()), 3)
        sign = "-" if value.total_seconds() < 0 else ""
        fraction = f"{seconds % 1:.3f}"[1:].rstrip("0").rstrip(".")
        return f"{sign}{int(seconds // 3600)}:{int(seconds // 60 % 60):02}:{int(seconds % 60):02}{fraction}"
    if isinstance(value, dt.datetime):
        return value.isoformat(" ")
    return value.isoformat() if isinstance(value, dt.date | dt.time) else str(value)

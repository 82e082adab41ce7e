"""Planned work among the repairs."""

import re
from dataclasses import dataclass

import numpy as np

from maintlib.choices import Choice
from maintlib.intake.jobs import headers
from maintlib.intake.jobs.columns import sampled
from maintlib.intake.jobs.ledger import Account
from maintlib.intake.tables.cells import fold, key
from maintlib.intake.tables.table import Table
from maintlib.settings.log import LogSettings
from maintlib.stats.estimate import Floats

_CORRECTIVE = re.compile(
    r"\b(?:corr?ec?ti\w+|correti\w+|curati\w+|breakdown|repairs?|fail\w*|fault\w*|emergen\w+|reactive|cm|em|bd|z?pm01|"
    r"un(?:planned|scheduled)|(?:not|non|no|nao|nicht)[ -](?:plan|sched|progra|gepl)\w+|ungeplant\w*|ausserplan\w+|"
    r"storung\w*|instandsetzung|reparatur|korrektiv\w*|panne|depannage|averia|reparacion|reparo|falha|quebra)\b"
)
_PLANNED = re.compile(
    r"\b(?:preventi\w+|preventative|predicti\w+|prediti\w+|pm|ppm|pdm|z?pm02|planned|scheduled|routine|inspect\w+|"
    r"cleaning|calibrat\w+|lubricat\w+|overhaul|changeover|wartung\w*|inspektion|geplant\w*|vorbeugend\w*|praventiv\w*|"
    r"reinigung|planifi\w+|programmee?|nettoyage|entretien|programad[oa]|planejad[oa]|inspecc?(?:ion|ao)|limpi?eza)\b"
)
# These mean planned work only where they stand alone, beside other kinds.
_PLANNED_ALONE = re.compile(r"maintenance|service|servicing|mantenimiento|manutencao")
_FLAG_HEADER = re.compile(r"(?:is)?(?:planned|scheduled|preventive|pm|geplant|planifie|programad[oa])(?:flag|yn)?")
_YES = frozenset(["y", "yes", "true", "1", "x", "ja", "oui", "si", "sim"])
_MOST_TYPES = 60
_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class WorkTypes:
    column: int
    codes: Floats
    labels: list[str]
    planned: Floats  # for each label


def looks_planned(label: str) -> bool:
    text = " ".join(re.split(r"[\s_]+", fold(label))).strip()
    is_planned = _PLANNED_ALONE.fullmatch(text) or (_PLANNED.search(text) and not re.search(r"\d ?pm", text))
    return bool(is_planned) and not _CORRECTIVE.search(text)


def find_work_types(table: Table) -> WorkTypes | None:
    """The column that best tells planned work from repairs: by its header, or by naming both."""
    sample, found = sampled(table), []
    for column, name in enumerate(table.names):
        cells = sample.distinct(column)[1]
        if len(cells) > _MOST_TYPES or column in headers.status_columns(table.names):
            continue
        is_flag = bool(_FLAG_HEADER.fullmatch(key(name))) and len(cells) <= 3
        by_header = is_flag or headers.is_type_header(name)
        names_repairs = any(_CORRECTIVE.search(fold(cell)) for cell in cells if len(cell) < 30)
        if (by_header or names_repairs) and len(table.distinct(column)[1]) <= 5 * _MOST_TYPES:
            codes, labels = table.labels(column)
            planned = np.array([looks_planned(label) and (by_header or len(label) < 30) for label in labels])
            planned |= np.array([is_flag and fold(label) in _YES for label in labels])
            if planned.any():
                found.append(((by_header, names_repairs, -len(labels)), WorkTypes(column, codes, labels, planned)))
    return max(found, key=lambda entry: entry[0])[1] if found else None


def notice_planned(types: WorkTypes, table: Table, settings: LogSettings, account: Account) -> None:
    tally = np.bincount(types.codes[account.undecided], minlength=len(types.labels))
    planned, total = int(tally[types.planned].sum()), int(tally.sum())
    if not 0 < planned < total or getattr(settings, "planned", None):
        return
    name = table.names[types.column]
    labels = [types.labels[code] for code in np.argsort(-tally, kind="stable") if types.planned[code] and tally[code]]
    setting, sign = ("planned", "=") if hasattr(settings, "planned") else ("where", "!=")
    conditions = [f"{name}{sign}{label}" for label in labels]
    flags = " ".join(f'--{setting} "{condition}"' for condition in conditions[:_MOST_NAMED])
    account.caution(
        f"By column ‘{name}’, {planned:,} of {total:,} jobs ({planned / total:.0%}) look like planned work, and were "
        f"counted as repairs. To set them apart, give {flags}{' and so on' if len(labels) > _MOST_NAMED else ''}.",
        [Choice({setting: conditions}, "Do not count planned work as repairs.")],
    )

"""One table split into a job for each asset, site or customer."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

import numpy as np

from maintlib.deliver.job import Job, prepare
from maintlib.deliver.kinds import KINDS
from maintlib.intake.jobs.filters import condition_column, excluded_rows, kept_rows
from maintlib.intake.repair_log import read_log_table, repair_times_of
from maintlib.publish.folder import digest
from maintlib.settings import RepairSettings

_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.I)


def folder_names(names: list[str]) -> list[str]:
    """Safe on every system, and distinct even where case or accents are ignored."""

    def loosely(name: str) -> str:
        return unicodedata.normalize("NFKD", name).casefold()

    plain = ["-".join(re.findall(r"\w+", name))[:48].strip("-") or "group" for name in names]
    uses = Counter(map(loosely, plain))
    return [
        f"{folder}-{digest(name.encode())[:8]}" if uses[loosely(folder)] > 1 or _RESERVED.fullmatch(folder) else folder
        for name, folder in zip(names, plain)
    ]


class Fleet:
    """Columns, units, date order and the as-of time are settled once, from the whole file."""

    def __init__(self, settings: RepairSettings, each: str) -> None:
        table = read_log_table(settings)
        column = table.find(each, "--each")
        whole = repair_times_of(table, settings.changed(skip_unreadable=True))
        self.column, self.unit = table.names[column], whole.unit
        self._table, self._exclusions = table, excluded_rows(table, settings)
        conventions = {name: value for name, value in whole.conventions.items() if value}
        self._as_of = conventions.pop("as_of", None)
        # A condition on the splitting column would name other groups in this one's report.
        where = [condition for condition in settings.where if condition_column(table, condition) != column]
        self._settings = settings.changed(**conventions, where=where, sheet=[], encoding=None)
        self._has_no_end = np.zeros(len(table), bool)
        for name in whole.conventions["end"]:
            self._has_no_end |= np.array([not cell.strip() for cell in table.cells[:, table.find(name, "--end")]])

        # Names that differ in case stay apart: mixing two customers is worse than splitting one.
        codes, labels = table.labels(column, any_case=False)
        codes = np.where(whole.totals, len(labels), codes)
        present = np.unique(codes[kept_rows(table, settings, whole.conventions["date_order"]) & ~whole.totals])
        order = np.argsort(codes, kind="stable")
        starts = codes[order].searchsorted(np.arange(len(labels) + 1))
        wanted = sorted(present, key=lambda code: labels[code])
        self.names = [labels[code] or "(blank)" for code in wanted]
        self.folders = folder_names([labels[code] for code in wanted])
        self._rows = [order[starts[code] : starts[code + 1]] for code in wanted]

    def jobs(self) -> Iterator[Job]:
        settings = self._settings
        source = f"{PurePath(self._table.origins[0].name).stem}-extract.csv"
        for name, rows in zip(self.names, self._rows):
            part = self._table.subset(rows)
            exclude = [
                f"{part.places.labels[label]}:{','.join(map(str, chosen.rows[chosen.parts == label]))}={reason}"
                for mask, reason in self._exclusions
                for chosen in [part.places[mask[rows]]]
                for label in np.unique(chosen.parts)
            ]
            own = settings.changed(
                data=[source],
                title=f"{settings.title or KINDS[settings.kind].title}: {name}",
                exclude=exclude,
                as_of=self._as_of if self._has_no_end[rows].any() else None,
            )
            yield prepare(own, {source: part.extract()})

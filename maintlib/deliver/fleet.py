"""One table split into a job for each asset, site or customer."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath
from pkgutil import resolve_name

import numpy as np

from maintlib.deliver.job import Job, prepare
from maintlib.deliver.kinds import KINDS
from maintlib.intake.jobs.filters import excluded_rows, idle_conditions, parse_condition
from maintlib.intake.jobs.headers import status_columns
from maintlib.intake.jobs.states import State, state_of
from maintlib.intake.repair_log import jobs_of, read_log_table
from maintlib.publish.folder import digest
from maintlib.settings.log import LogSettings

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
    """Columns, units, date order, credible dates and the as-of time are settled once, from the whole file."""

    def __init__(self, settings: LogSettings, each: str) -> None:
        table = read_log_table(settings)
        column = table.find(each, "--each")
        self._whole = whole = jobs_of(table, settings.changed(skip_unreadable=True))
        self.column, self.unit = table.names[column], whole.unit
        # An extract holds too little to raise these.
        self.cautions = [*table.cautions, *idle_conditions(table, settings.where)]
        self._table, self._exclusions = whole.source.table, excluded_rows(table, settings)
        # A condition on the splitting column would name other groups in this one's report.
        where = [condition for condition in settings.where if parse_condition(table, condition).column != column]
        self._settings = settings.changed(where=where, sheet=[], encoding=None)
        hook = KINDS[settings.kind].conventions
        self._shared = resolve_name(hook)(whole, settings) if hook else {}
        self._by_status = column in (
            table.matching(settings.status) if settings.status else status_columns(table.names)
        )

        # Names that differ in case stay apart: mixing two customers is worse than splitting one.
        codes, labels = table.labels(column, any_case=False)
        codes = np.where(whole.source.totals, len(labels), codes)
        present = np.unique(codes[whole.source.kept])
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
                **self._whole.settings_for(rows) | self._shared,
                data=[source],
                title=f"{settings.title or KINDS[settings.kind].title}: {name}",
                exclude=exclude,
                keep_cancelled=settings.keep_cancelled or (self._by_status and state_of(name) == State.CANCELLED),
            )
            yield prepare(own, {source: part.extract()})

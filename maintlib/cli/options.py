"""Flags, declared from the names of the settings without loading their model."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from maintlib.descriptions import DESCRIPTIONS

# NAME=PLACEHOLDER, with * if it repeats. A bare name is a switch.
_FILES = "sheet=NAME* encoding=NAME decimal=MARK clock_form=FORM unit=UNIT report_unit=UNIT"
_QUESTIONS = "percentile=P* at=T* require=TEXT* strict goal=T downtime_cost=N labour_cost=N currency=NAME"
REPAIRS = (
    f"time=COL start=COL* end=COL* {_FILES} count=COL status=COL open=VALUE* as_of=TIME timezone=ZONE "
    "date_order=ORDER where=COND* by=COL exclude=ROWS=WHY* zeros_under=T skip_unreadable active=COL logistic=COL "
    f"administrative=COL clock=KIND dist=NAME method=NAME confidence=C {_QUESTIONS} event_rate=RATE mtbf=T "
    "period=T assets=N crew=N scheduled_hours=H"
)
PREDICTION = (
    "preventive=FILE calendar_hours=H operating_hours=H flight_percent=P isolation_group=N ambiguity=HOW "
    "logistic_delay=T administrative_delay=T actual_hours=H index_hours=H rate_unit=UNIT model=NAME sigma=S "
    f"{_QUESTIONS} {_FILES}"
)
DOCUMENT = "out=DIR format=LIST title=TEXT customer=TEXT date=DATE theme=NAME paper=SIZE cell_timeout=S"

Command = Callable[..., None]


def with_flags(*groups: str) -> Callable[[Command], Command]:
    """Give a command that takes **flags one option for each named setting."""

    def declare(command: Command) -> Command:
        signature = inspect.signature(command)
        parameters = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
        for entry in " ".join(groups).split():
            name, _, placeholder = entry.partition("=")
            kind: Any = list[str] | None if entry.endswith("*") else str | None if placeholder else bool
            option = typer.Option(
                f"--{name.replace('_', '-')}",
                help=DESCRIPTIONS[name],
                metavar=placeholder.rstrip("*") or None,
                show_default=False,
            )
            default = None if placeholder else False
            parameters.append(
                inspect.Parameter(
                    name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
                )
            )
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {one.name: one.annotation for one in parameters}
        return command

    return declare

"""Failure rates and frequencies, in whatever unit their headers give."""

import re

import numpy as np

from maintlib.choices import Choice
from maintlib.intake.parts.worksheet import Worksheet
from maintlib.stats.estimate import Floats
from maintlib.units import UNIT_WORDS, convert

_RATE_UNITS = {"fpmh": 1e-6, "fit": 1e-9, "per-hour": 1.0}


def per_hour(heading: str) -> float | None:
    """The unit that a header gives a rate or frequency, as a multiple of one per hour."""
    heading = re.sub(r"[\s_,]+", " ", heading)
    if re.search(r"\bfits?\b|(billion|1e\+?0?9|10\^?9|10⁹) ?h", heading):
        return 1e-9
    if re.search(r"fpmh|(million|1e\+?0?6|10\^?6|10⁶|1 ?000 ?000) ?(operating )?h", heading):
        return 1e-6
    found = re.search(r"(?:per[ -]|/ ?)(1 ?000 )?(?:operating |calendar )?([a-z]+)", heading)
    # A multiplier that is not understood must not pass for "per hour".
    if not found or found[2] not in UNIT_WORDS or re.search(r"10|e-|%|million", heading.replace(found[0], "")):
        return None
    return 1 / convert(1000.0 if found[1] else 1.0, UNIT_WORDS[found[2]], "h")


def failure_rates(sheet: Worksheet, rate_unit: str | None, untimed: Floats) -> Floats:
    """Per hour, of one item. In a row that is `untimed`, an MTBF of zero marks an item that never fails."""
    rate, mtbf = sheet.numbers("rate"), sheet.hours("mtbf")
    if "rate" in sheet:
        stated, given = per_hour(sheet.heading("rate")), _RATE_UNITS.get(rate_unit or "")
        if stated and given and stated != given:
            sheet.column_fault("rate", f"states another unit than --rate-unit {rate_unit}. Leave that out")
        elif not (stated or given):
            sheet.column_fault("rate", "has no unit. Add (FPMH), (FIT) or (per hour) to it, or give --rate-unit")
            sheet.choices = sheet.choices or _unit_choices(rate)
        rate = rate * (stated or given or np.nan)
    if "mtbf" in sheet:
        sheet.fault("mtbf", (mtbf == 0) & ~untimed, "an MTBF must be above zero")
        inverse = 1 / np.where(mtbf > 0, mtbf, np.nan)
        sheet.fault("mtbf", np.abs(rate - inverse) > 0.01 * inverse, "it disagrees with the failure rate. Keep one")
        rate = np.where(np.isnan(rate), np.where(mtbf == 0, 0, inverse), rate)
    return rate


def _unit_choices(rate: Floats) -> list[Choice]:
    if not (rate > 0).any():
        return []
    typical = float(np.median(rate[rate > 0]))
    hours = {unit: float(f"{1 / (typical * scale):.2g}") for unit, scale in _RATE_UNITS.items()}
    return [
        Choice({"rate_unit": unit}, f"A typical item fails every {between:,.15g} hours")
        for unit, between in hours.items()
    ]

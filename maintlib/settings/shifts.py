"""A working week as people write it, such as `Mon-Fri 08:00-12:00,13:00-17:00`."""

import re
import unicodedata

DAY = 86_400
# A weekday (Monday is 0), and the seconds from its midnight to the start and the end of a stretch of work.
Shift = tuple[int, int, int]

_DAY_NAMES = (
    "monday montag lundi lunes segunda",
    "tuesday dienstag mardi martes terca",
    "wednesday mittwoch mercredi miercoles quarta",
    "thursday donnerstag jeudi jueves quinta",
    "friday freitag vendredi viernes sexta",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
)
_SEVERAL = {"daily": range(7), "weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6)}
# `Do` is Thursday in German and `Di` Tuesday, whatever else begins so.
_SHORT = {"do": 3, "di": 1, "mi": 2}
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d))?h?\s*(am|pm)?"
_LONGEST_BREAK = 6 * 3600


def parse_shifts(text: str) -> list[Shift]:
    """Raises ValueError with the remedy. A shift that ends before it starts runs into the next day."""
    plain = unicodedata.normalize("NFKD", re.sub("[–—]", "-", text.lower())).encode("ascii", "ignore").decode()
    plain = re.sub(r"\s*-\s*|\s+to\s+", "-", re.sub(r"24\s*[/x]\s*7", "daily", plain))
    shifts = []
    try:
        # A day's name after a time starts another entry.
        for entry in re.split(r";|(?<=[\dm]),\s*(?=[a-z]{2})(?<![a-z]{2}m, )(?<![a-z]{2}m,)", plain):
            days, times = re.split(r"(?=\d)|$", entry, maxsplit=1)
            if not entry.strip():
                raise ValueError
            stretches = _stretches(times) if times else [(0, DAY)]
            shifts += [(day, *stretch) for day in _days(days) for stretch in stretches]
    except ValueError:
        raise ValueError(
            f"'{text}' is not a working week. Write it like 'Mon-Fri 08:00-17:00', with a break as "
            "'Mon-Fri 08:00-12:00,13:00-17:00', or at night as 'Sun-Thu 22:00-06:00'"
        ) from None
    return shifts


def _days(text: str) -> list[int]:
    days: list[int] = []
    for part in re.findall(r"[^\s,:&+/]+", text.replace(".", "")) or ["daily"]:
        first, dash, last = part.partition("-")
        if part in _SEVERAL:
            days += _SEVERAL[part]
        else:
            start, end = _day(first), _day(last if dash else first)
            days += [(start + step) % 7 for step in range((end - start) % 7 + 1)]
    return days


def _day(word: str) -> int:
    found = [day for day, names in enumerate(_DAY_NAMES) if any(name.startswith(word) for name in names.split())]
    if word not in _SHORT and len(found) != 1:
        raise ValueError
    return _SHORT.get(word, found[0])


def _stretches(text: str) -> list[tuple[int, int]]:
    stretches: list[tuple[int, int]] = []
    if re.sub(rf"{_TIME}-{_TIME}|[\s,&+]|and", "", text):
        raise ValueError
    for found in re.findall(f"{_TIME}-{_TIME}", text):
        start, end = _seconds(*found[:3]), _seconds(*found[3:])
        # `9-5` is likelier to mean 17:00 than a shift of twenty hours.
        if end < start < 13 * 3600 and end < 8 * 3600 and not (found[1] or found[2] or found[5]):
            raise ValueError
        end += DAY * (end <= start)
        if stretches and start < stretches[-1][1] <= start + DAY < stretches[-1][1] + _LONGEST_BREAK:
            # The part of a night shift that follows its break.
            start, end = start + DAY, end + DAY
        stretches.append((start, end))
    return stretches


def _seconds(hour: str, minute: str, half: str) -> int:
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    seconds = 3600 * hours + 60 * int(minute or 0)
    if int(minute or 0) > 59 or seconds > DAY or (half and int(hour) > 12):
        raise ValueError
    return seconds

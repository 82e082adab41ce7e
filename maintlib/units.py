"""Units of time, and quantities that users type, such as `4h` or `12/year`."""

import re

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0, "wk": 604_800.0}
SECONDS |= {"month": 2_628_000.0, "year": 31_536_000.0}
REPORT_UNITS = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
HOURS_PER_YEAR = 8760.0

_SPELLINGS = {
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden segundos secondes sekunde seg segundo "
    "seconde secondi seconden sekund sekundy sekunder saniye detik giây с сек секунд "
    "секунды 秒 초 ثانية วินาที",
    "min": "m min mins minute minutes minuten minutos minuti mn мин minuto minut minuty "
    "minuta minuter minutter minuuttia minuutit perc dakika dk menit phút минут "
    "минуты минута хв хвилин λεπτά 分 分钟 分鐘 分間 분 دقيقة دقائق דקות นาที मिनट",
    "h": "h hr hrs hour hours stunde stunden std hora horas heure heures uren ч часы ore "
    "ora uur godz godzin godziny hod hodin hodiny timmar tunnit tuntia óra saat giờ "
    "час часов часа часах годин години ώρες 小时 小時 ساعة ساعات שעות ชั่วโมง घंटे",
    "d": "d day days tag tage dia dias día días jour jours tagen giorni giorno dagen dagar "
    "dage dni dny gün hari ngày дн дни дней сут сутки 天 日 日間 일 أيام ימים",
    "wk": "w wk wks week weeks",
    "month": "mo month months",
    "year": "y yr yrs year years",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
TYPED_NUMBER = r"[.,]?\d(?:[\d.,'’]|\s(?=\d{3}))*(?:[eE][-+]?\d+)?"
CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?(?:\s*h)?")


def convert(value: float, source: str, target: str) -> float:
    return value if source == target else value * SECONDS[source] / SECONDS[target]


class AmbiguousNumber(ValueError):
    """The arguments are the message and each way to write what may have been meant."""

    def __str__(self) -> str:
        return str(self.args[0])


def parse_number(text: str) -> float:
    """With either decimal mark and any grouping of thousands. A lone point is a decimal point."""
    typed = text.strip()
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed):
        whole, decimal = typed.replace(",", ""), f"{float(typed.replace(',', '.')):g}"
        raise AmbiguousNumber(f"'{typed}' could mean {whole} or {decimal}. Write one of those", whole, decimal)
    if re.fullmatch(rf"[-+]?{NUMBER}", plain := typed.replace(",", ".")):
        return float(plain)
    if grouped := re.fullmatch(r"([1-9]\d{0,2}([,.'’_\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[,.](\d+))?", typed):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise ValueError(f"'{typed}' is not a number. Write it like 1800 or 2.5")


def parse_duration(text: str, bare_unit: str | None = None) -> tuple[float, str]:
    """A positive number and its unit, from `4h`, `2,5 h`, `2h 30m` or `1:30`. Raises ValueError with the remedy."""
    try:
        parts = _parts(text.strip(), bare_unit)
    except AmbiguousNumber as error:
        raise AmbiguousNumber(str(error)) from None
    except (ValueError, KeyError):
        parts = []
    sizes = [SECONDS[unit] for _, unit in parts]
    if parts and sizes == sorted(set(sizes), reverse=True):
        unit = parts[0][1]
        value = sum(convert(*part, unit) for part in parts)
        if 0 < value < 1e15:
            return value, unit
    raise ValueError(f"'{text}' is not a time above zero with a unit. Write it like 4h, 30min or 2d")


def _parts(text: str, bare_unit: str | None) -> list[tuple[float, str]]:
    if clock := CLOCK.fullmatch(text):
        return [(float(part), unit) for part, unit in zip(clock.groups(), ("h", "min", "s")) if part]
    part = rf"({TYPED_NUMBER})\s*([^\W\d]+)"
    if re.fullmatch(rf"(?:(?>{part})\s*)+", text):
        return [(parse_number(number), UNIT_WORDS[word.lower()]) for number, word in re.findall(part, text)]
    return [(parse_number(text), bare_unit)] if bare_unit else []


def hours(text: str) -> float:
    return convert(*parse_duration(text), "h")


def per_year(text: str) -> float:
    """A rate such as `12/year` or `3 per week`, as events per year."""
    found = re.fullmatch(rf"\s*({TYPED_NUMBER})\s*(?:/|per)\s*(\w+)\s*", text.lower())
    if not found or found[2] not in UNIT_WORDS or not 0 < parse_number(found[1]) < 1e15:
        raise ValueError(f"'{text}' is not a rate above zero. Write it like 12/year, 3/week or 0.002/h")
    return parse_number(found[1]) * convert(1.0, "year", UNIT_WORDS[found[2]])


def parse_percentile(text: str) -> tuple[float, bool]:
    """A percentile, and whether it was written as a fraction: from 0.5 to 1, with no % sign."""
    number = parse_number(text.strip().removesuffix("%"))
    is_fraction = 0.5 <= number < 1 and "%" not in text
    return round(100 * number, 12) if is_fraction else number, is_fraction

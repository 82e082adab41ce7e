"""The user's standard times, and cells that add them up, such as `4 x captive screw + 2 x connector`."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from maintlib.errors import nearest
from maintlib.intake.tables.cells import fold
from maintlib.units import UNIT_WORDS, convert

LONGEST_SUM = 2000
_AMOUNT = r"\d+(?:[.,]\d+)?|\.\d+"
_COUNTED = (
    re.compile(rf"(?P<count>{_AMOUNT}) ?[x×*] ?(?P<what>.+)", re.I),
    re.compile(rf"(?P<what>.+?)(?: x| ?[×*]) ?(?P<count>{_AMOUNT})", re.I),
    re.compile(rf"(?P<count>{_AMOUNT}) (?P<what>[^\W\d].*)"),
)


@dataclass(frozen=True)
class Term:
    count: float
    step: str | None  # None for a time that was written out
    hours: float  # of one


@dataclass(frozen=True)
class Working:
    terms: tuple[Term, ...]

    @property
    def hours(self) -> float:
        return sum(term.count * term.hours for term in self.terms)


def spelling(name: str) -> str:
    """Case, accents and spacing do not tell steps apart. Other marks do: `M2.5 screw` is not `M25 screw`."""
    return re.sub(r"[\s_-]+", " ", re.sub(r"\s*\+\s*", "+", fold(name))).strip()


@dataclass(frozen=True, eq=False)
class Library:
    label: str
    hours: dict[str, float]
    _terms: dict[tuple[str, str | None], Term | None] = field(default_factory=dict)

    @cached_property
    def _steps(self) -> dict[str, str]:
        plurals = {spelling(name) + ending: name for name in self.hours for ending in ("es", "s")}
        return plurals | {spelling(name): name for name in self.hours}

    @cached_property
    def _most_pieces(self) -> int:
        return 1 + max(name.count("+") for name in self.hours)

    def working(self, cell: str, unit: str | None) -> Working:
        """A bare number is in `unit`. Raises ValueError with the remedy."""
        if len(cell) > LONGEST_SUM:
            raise ValueError(f"the sum is over the limit of {LONGEST_SUM:,} characters. Make part of it a step")
        pieces, terms = cell.split("+"), []
        while pieces:
            # A step's own name may hold a plus sign, so the longest reading comes first.
            for size in range(min(self._most_pieces, len(pieces)), 0, -1):
                if term := self._term("+".join(pieces[:size]).strip(), unit):
                    break
            else:
                raise ValueError(self._unknown(pieces[0].strip()))
            terms.append(term)
            del pieces[:size]
        return Working(tuple(terms))

    def _term(self, text: str, unit: str | None) -> Term | None:
        if (text, unit) not in self._terms:
            self._terms[text, unit] = self._parsed(text, unit)
        return self._terms[text, unit]

    def _parsed(self, text: str, unit: str | None) -> Term | None:
        counted = [(found["count"], found["what"]) for form in _COUNTED if (found := form.fullmatch(text))]
        for count, what in [("1", text), *counted]:
            if step := self._steps.get(spelling(what)):
                return Term(_amount(count), step, self.hours[step])
            written = re.fullmatch(rf"({_AMOUNT}) ?([^\W\d]*)", what)
            if written and not written[2] and not unit:
                raise ValueError(f"'{what}' has no unit. Write it like '{what} min'")
            if written and (own := UNIT_WORDS.get(written[2].lower()) if written[2] else unit):
                return Term(_amount(count), None, convert(_amount(written[1]), own, "h"))
        return None

    def _unknown(self, text: str) -> str:
        if not text:
            return "a + has nothing on one side. Remove it"
        name = next((found["what"] for form in _COUNTED if (found := form.fullmatch(text))), text)[:80]
        hint = nearest(name, list(self.hours)[:2000])
        return f"'{name}' is not a step in {self.label}.{hint} Add it there, or write a sum like 4 x screw + 2 min"


def _amount(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"the comma in '{text}' could mark decimals or thousands. Write the number without it")
    if (value := float(text.replace(",", "."))) > 1e9:
        raise ValueError(f"'{text[:20]}' is too large for a count or a time. Correct it")
    return value

"""The TeX that Jupyter typesets, in the smaller dialect that pandoc reads."""

import re
from collections.abc import Iterable

_DEFINITION = re.compile(
    r"\\(?:(?:re|provide|new)?(?:new)?command|(?P<operator>DeclareMathOperator))\*?\s*\{?\s*(?P<name>\\[a-zA-Z]+)\s*\}?"
    r"\s*(?P<arguments>(?:\[[^\]]*\])*)\s*(?=\{)|\\def\s*(?P<plain>\\[a-zA-Z]+)\s*(?P<marks>(?:#\d)*)\s*(?=\{)"
)
_TAG, _LABEL = re.compile(r"\\tag(\*?)\s*\{([^{}]*)\}"), re.compile(r"\\label\s*\{([^{}]*)\}")
REFERENCE = re.compile(r"\\(eq)?ref\s*\{([^{}]*)\}")
_FONTS = {"rm": "mathrm", "bf": "mathbf", "it": "mathit", "sf": "mathsf", "tt": "mathtt", "cal": "mathcal"}
_INFIX = {r"\over": r"\frac", r"\choose": r"\binom"}
_TOKEN = re.compile(r"\\(?:begin|end)\{[^{}]*\}|\\[a-zA-Z]+|\\.|.", re.S)
_SILENT = re.compile(
    r"\\(?:begin|end)\{[^{}]*\}|\\(?:left|right|[bB]igg?[lr]?|math[a-z]+|text[a-z]*|operatorname|displaystyle)(?![a-z])"
    r"|\\[,;:! ]"
)
_SPOKEN = {
    sign: f" {words} "
    for sign, words in {
        **dict.fromkeys("{}&~$", ""),
        **dict.fromkeys((r"\quad", r"\qquad"), ""),
        **dict.fromkeys((r"\le", r"\leq"), "is at most"),
        **dict.fromkeys((r"\ge", r"\geq"), "is at least"),
        "\\\\": ";",
        "=": "equals",
        "+": "plus",
        "-": "minus",
        "/": "over",
        "^": "to the power",
        "_": "sub",
        r"\cdot": "times",
        r"\pm": "plus or minus",
        r"\approx": "is about",
        r"\sum": "the sum",
        r"\prod": "the product",
        r"\int": "the integral",
        r"\sqrt": "the square root of",
        r"\infty": "infinity",
    }.items()
}


class Tex:
    """What the formulas of one notebook share: macros, and the numbers of equations."""

    def __init__(self, sources: Iterable[str]) -> None:
        self._macros: dict[str, str] = {}
        self._numbers: dict[str, str] = {}
        rows = [row for source in sources if r"\label" in source for row in _rows(source)]
        taken = {tag[2] for row in rows for tag in _TAG.finditer(row)}
        free = (str(number) for number in range(1, 10**6) if str(number) not in taken)
        for row in rows:
            if label := _LABEL.search(row):
                self._numbers[label[1]] = tag[2] if (tag := _TAG.search(row)) else next(free)

    def reference(self, found: re.Match[str]) -> str | None:
        number = self._numbers.get(found[2])
        return number and (f"({number})" if found[1] else number)

    def formula(self, source: str) -> str:
        """With the macros that it needs. Empty if it only defines some."""
        source = self._without_definitions(source)
        if not source.strip():
            return ""
        # Rows of a matrix are not equations.
        several = re.search(r"\\begin\{(align|gather|eqnarray)\*?\}", source)
        source = "".join(map(self._numbered, re.split(r"(\\\\)", source) if several else [source]))
        source = REFERENCE.sub(
            lambda found: rf"\text{{{words}}}" if (words := self.reference(found)) else found[0], source
        )
        source = _modern(re.sub(r"\\(?:nonumber|notag)\b", "", source))
        if "\\\\" in source and not re.search(r"\\begin|\\substack", source):
            lines = "aligned" if "&" in source else "gathered"
            source = rf"\begin{{{lines}}}{source}\end{{{lines}}}"
        used = any(name in source for name in self._macros)
        return "".join(self._macros.values()) * used + source

    def _numbered(self, row: str) -> str:
        tag, label = _TAG.search(row), _LABEL.search(row)
        number = tag[2] if tag else label and self._numbers.get(label[1])
        row = _LABEL.sub("", _TAG.sub("", row))
        if not number:
            return row
        # The number goes at the end of its row, wherever the label stood.
        closing = re.search(r"\\end\{(?:equation|align|gather|eqnarray|multline|split)\w*\*?\}", row)
        end = closing.start() if closing else len(row)
        words = number if tag and tag[1] else f"({number})"
        return rf"{row[:end]}\qquad\text{{{words}}}{row[end:]}"

    def _without_definitions(self, source: str) -> str:
        while found := _DEFINITION.search(source):
            end = _group_end(source, found.end())
            name, body = found["name"] or found["plain"], _modern(source[found.end() + 1 : end - 1])
            arguments = f"[{len(found['marks']) // 2}]" if found["marks"] else found["arguments"] or ""
            body = rf"\operatorname{{{body}}}" if found["operator"] else body
            self._macros[name] = rf"\newcommand{{{name}}}{arguments}{{{body}}}"
            source = source[: found.start()] + source[end:]
        return source


def _rows(source: str) -> list[str]:
    return re.split(r"\\\\|\$|\\end\{(?:equation|align|gather|eqnarray|multline)\*?\}", source)


def _group_end(source: str, start: int) -> int:
    depth = 0
    for token in _TOKEN.finditer(source, start):
        depth += (token[0] == "{") - (token[0] == "}")
        if not depth:
            return token.end()
    return len(source) + 1


def _modern(source: str) -> str:
    r"""Plain TeX's `{\rm a}` and `{a \over b}` act on the rest of their group; LaTeX's commands take arguments."""
    if not re.search(r"\\(?:rm|bf|it|sf|tt|cal|over|choose)(?![a-zA-Z])", source):
        return source
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(source):
        if token == "{" or token.startswith(r"\begin") or token == r"\left":
            groups.append([token])
        elif len(groups) > 1 and (token == "}" or token.startswith(r"\end") or token == r"\right"):
            group = groups.pop()
            opening = 2 if group[0] == r"\left" else 1
            groups[-1].append("".join(group[:opening]) + _rewritten(group[opening:]) + token)
        else:
            groups[-1].append(token)
    return "".join(map(_rewritten, groups))


def _rewritten(tokens: list[str]) -> str:
    for ends in (("&", "\\\\"), _INFIX):
        for place, token in enumerate(tokens):
            if token in ends:
                before, after = _rewritten(tokens[:place]), _rewritten(tokens[place + 1 :])
                return f"{_INFIX[token]}{{{before}}}{{{after}}}" if token in _INFIX else before + token + after
    for place, token in enumerate(tokens):
        if token[1:] in _FONTS and token[0] == "\\":
            return f"{''.join(tokens[:place])}\\{_FONTS[token[1:]]}{{{_rewritten(tokens[place + 1 :]).strip()}}}"
    return "".join(tokens)


def spoken(formula: str) -> str:
    """Roughly as one would read it aloud, for a screen reader."""
    while found := _DEFINITION.search(formula):
        formula = formula[: found.start()] + formula[_group_end(formula, found.end()) :]
    while found := re.search(r"\\[dt]?frac\s*(?=\{)", formula):
        end = _group_end(formula, found.end())
        formula = f"{formula[: found.start()]} the fraction {formula[found.end() : end]} over {formula[end:]}"
    formula = re.sub(r"\^(?:2|\{2\})", " squared ", _SILENT.sub(" ", formula))
    words = (_SPOKEN.get(token, f" {token[1:]} " if token[0] == "\\" else token) for token in _TOKEN.findall(formula))
    return " ".join("".join(words).split()) or "formula"

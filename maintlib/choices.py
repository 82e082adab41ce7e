"""Questions that the input leaves open, with the settings that would answer them.

A question is the text of an InputError, so that it survives a kernel or a worker. The command line
turns each choice into a command or a prompt, and the browser page into a button.
"""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass

from maintlib.errors import RERUN, InputError

_LEAD = "  - "


@dataclass(frozen=True)
class Choice:
    """`settings` are named as in report.yaml; True is a switch. `words` say what would follow from them."""

    settings: dict[str, str | list[str] | bool]
    words: str = ""

    @property
    def arguments(self) -> list[str]:
        found = []
        for name, value in self.settings.items():
            for one in value if isinstance(value, list) else [value]:
                found += [
                    f"--{name.removesuffix('_').replace('_', '-')}",
                    *([] if one is True else [" ".join(str(one).splitlines())]),
                ]
        return found


def question(text: str, choices: Iterable[Choice]) -> InputError:
    """The error to raise, with the likeliest choice first."""
    lines = [text]
    for choice in choices:
        lines += [_LEAD + " ".join(choice.words.splitlines())] * bool(choice.words)
        lines.append(RERUN + shlex.join(choice.arguments))
    return InputError("\n".join(lines))


def choices_in(message: str) -> tuple[str, list[Choice]]:
    """The question and the choices of an error's message. Most errors have no choices."""
    text, choices = list[str](), []
    for line in message.split("\n"):
        if line.startswith(RERUN) and (settings := _settings_of(line.removeprefix(RERUN))):
            words = text.pop().removeprefix(_LEAD) if text and text[-1].startswith(_LEAD) else ""
            choices.append(Choice(settings, words))
        else:
            text.append(line)
    return "\n".join(text), choices


def _settings_of(line: str) -> dict[str, str | list[str] | bool]:
    given: dict[str, list[str]] = {}
    values: list[str] = []
    try:
        for word in shlex.split(line):
            if word.startswith("--") and word[2:].replace("-", "").isalpha():
                values = given.setdefault(word[2:].replace("-", "_"), [])
            else:
                values.append(word)
    except ValueError:
        return {}
    return {name: values[0] if len(values) == 1 else values or True for name, values in given.items()}

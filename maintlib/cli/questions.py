"""An open question: put to the person at a terminal, or else printed with a command for each answer."""

import json
import sys

from maintlib.choices import Choice
from maintlib.cli.shell import command_line
from maintlib.cli.terminal import tell


def can_ask(arguments: list[str]) -> bool:
    """Not when the data came by standard input, nor when the answer belongs in a report file."""
    return (
        bool(sys.stdin)
        and sys.stdin.isatty()
        and sys.stderr.isatty()
        and "-" not in arguments
        and not _builds(arguments)
    )


def _builds(arguments: list[str]) -> bool:
    return arguments[:1] == ["build"]


def ask(text: str, choices: list[Choice]) -> Choice | None:
    """None if no answer is given. There is no default: a unit or a column is never guessed."""
    tell(text)
    for place, choice in enumerate(choices, 1):
        flags = command_line(choice.arguments).removeprefix("maintlib ")
        tell(f"  {place}. {choice.words}\n     {flags}" if choice.words else f"  {place}. {flags}")
    while True:
        print(f"Type a number from 1 to {len(choices)}, or q to stop: ", end="", file=sys.stderr, flush=True)
        answer = sys.stdin.readline()
        if not answer or answer.strip().lower() == "q":
            return None
        if answer.strip().isdecimal() and 1 <= int(answer) <= len(choices):
            return choices[int(answer) - 1]


def with_commands(text: str, choices: list[Choice], arguments: list[str]) -> str:
    lines = [text]
    for choice in choices:
        lines += [f"  {choice.words}"] * bool(choice.words)
        if _builds(arguments):
            keys = [f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in choice.settings.items()]
            lines.append(f"    in the report file, {' and '.join(keys)}")
        else:
            lines.append(f"    {command_line([*arguments, *choice.arguments])}")
    return "\n".join(lines)

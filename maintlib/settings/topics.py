"""How a setting is declared: its topic, its flag and its help stand in its field's annotation."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Declaration:
    topic: "Topic"
    help: str
    form: Literal["flag", "switch", "argument", "key"]
    placeholder: str | None = None
    repeats: bool = True  # if the setting is a list


@dataclass(frozen=True, order=True)
class Topic:
    """A heading in --help and in a starter. They are listed by rank."""

    rank: int
    title: str

    def flag(self, placeholder: str, help: str, repeats: bool = True) -> Declaration:
        return Declaration(self, help, "flag", placeholder, repeats)

    def switch(self, help: str) -> Declaration:
        return Declaration(self, help, "switch")

    def argument(self, help: str) -> Declaration:
        """Given on the command line by its place. The first one names the default output folder."""
        return Declaration(self, help, "argument")

    def key(self, help: str) -> Declaration:
        """Not on the command line."""
        return Declaration(self, help, "key")


VERSION = Topic(0, "This file")
INPUT = Topic(10, "The data")
READING = Topic(30, "Reading the file")
ROWS = Topic(40, "Which rows count")
QUESTIONS = Topic(50, "The questions")
MODEL = Topic(60, "The model")
COSTS = Topic(70, "Availability and cost")
DOCUMENT = Topic(80, "Document control")
WORDS = Topic(85, "Your own words")
OUTPUT = Topic(90, "The output")

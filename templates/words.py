"""The words on sheets and ledgers, in the job's language."""

from dataclasses import dataclass
from typing import Literal

from . import template

Language = Literal["uk", "ru", "en"]


@dataclass(frozen=True)
class Words:
    """`words("sheet.scale", n=500)` is the caption `scale` of captions/sheet.toml with its blanks filled."""

    language: Language

    def __call__(self, key: str, **values: object) -> str:
        topic, name = key.split(".")
        return template(f"captions/{topic}")[name][self.language].format(**values)

    def decimal(self, value: float) -> str:
        """A number within a sentence: Ukrainian and Russian write a comma there."""
        return f"{value:g}" if self.language == "en" else f"{value:g}".replace(".", ",")

    def metres(self, value: float) -> str:
        """The number with the word for metres in the form that it takes."""
        one, few, many, part = self("sheet.metres").split("|")
        tens, last = divmod(int(value) % 100, 10)
        if value != int(value):
            word = part
        elif self.language == "en":
            word = one if value == 1 else many
        else:
            word = many if tens == 1 or not 1 <= last <= 4 else one if last == 1 else few
        return f"{self.decimal(value)} {word}"

"""What went wrong and where: the one way in which every layer reports to the user."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Source(NamedTuple):
    """The file and line that an observation came from."""

    file: str = ""
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"


COMMAND_LINE = Source("command line")


class Severity(StrEnum):
    ERROR = "error"  # bad input: nothing is written
    LIMIT = "limit"  # a tolerance is exceeded: results are written, but `ok` is false
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Problem:
    severity: Severity
    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        where = str(Source(self.file, self.line))
        kind = f"{self.severity}: " if self.severity in (Severity.WARNING, Severity.NOTE) else ""
        return f"{where}: {kind}{self.message}" if where else kind + self.message


class InputError(Exception):
    """The input cannot be used. `problems` lists everything that was found wrong with it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, source: Source, message: str) -> "InputError":
        return cls([Problem(Severity.ERROR, *source, message)])


class Log:
    """Collects problems, each once, so that the user sees all of them in one run."""

    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}
        self.error_count = 0

    @property
    def problems(self) -> tuple[Problem, ...]:
        return tuple(self._problems)

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self._problems[problem] = None
            self.error_count += problem.severity is Severity.ERROR

    def error(self, source: Source, message: str) -> None:
        self.extend([Problem(Severity.ERROR, *source, message)])

    def limit(self, source: Source, message: str) -> None:
        self.extend([Problem(Severity.LIMIT, *source, message)])

    def warning(self, source: Source, message: str) -> None:
        self.extend([Problem(Severity.WARNING, *source, message)])

    def note(self, source: Source, message: str) -> None:
        self.extend([Problem(Severity.NOTE, *source, message)])

    def attempt(self, work: Callable[[], T]) -> T | None:
        """The result of some work; None, with its problems logged, if it raises InputError."""
        try:
            return work()
        except InputError as error:
            self.extend(error.problems)
            self.error_count += not error.problems  # they were logged where they were found
            return None

    def stop_on_errors(self) -> None:
        """Raise InputError, with the problems in the order of their files and lines, if any is an error."""
        if self.error_count:
            raise InputError(sorted(self._problems, key=lambda problem: (problem.file, problem.line or 0)))


def suggestion(word: str, known: Iterable[str], most: int = 1) -> str:
    """' (did you mean …?)' with the nearest known words, or nothing when none is near."""
    by_fold = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_fold, n=most, cutoff=0.6)
    return f" (did you mean {' or '.join(repr(by_fold[name]) for name in near)}?)" if near else ""


def listing(names: Iterable[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest

"""A TOML file that remembers the line of each key, which tomllib does not."""

import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

from ..core import limits
from ..core.problems import InputError, Source

Key = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:[^"\\]++|\\.|"(?!""))*+"{3,5}|'{3}.*?'{3,5}|"(?:[^"\\\n]++|\\.)*+"|'[^'\n]*+'|\#[^\n]*+'''
    r"""|[\[\]{}=,\n]|[^\s\[\]{}=,"'\#]++""",
    re.DOTALL,
)
BLANK = re.compile(r"\$\{([^{}\n]{1,100})\}")  # in a class job, a place for a variant's value
_CURES = {
    "Unescaped": "write a path with / in place of \\, or in single quotes",
    "Invalid hex": "write a path with / in place of \\, or in single quotes",
    "Invalid value": 'text and angles need straight quotes, as in "135 28.5"; true and false are lower case',
    "Expected newline": 'a decimal needs a point, as in 1.45; text and angles need quotes, as in "135 28.5"',
    "overwrite": "the key is given twice; remove one",
    "twice": "a section that repeats needs double brackets, as in [[traverse]]",
    "Illegal character": "a closing quote may be missing",
    "Unterminated": "a closing quote is missing",
    "Unclosed": "a comma or a closing bracket is missing",
}


@dataclass(frozen=True)
class TomlFile:
    name: str
    data: dict[str, Any]
    lines: dict[Key, int]
    text_lines: dict[Key, int]  # for a string of several lines, the line on which its text begins
    elsewhere: dict[Key, Source] = field(default_factory=dict)  # keys whose values came from outside the file

    def source(self, key: Key) -> Source:
        """The line of a key, or of the nearest section around it."""
        found = (self.lines[key[:size]] for size in range(len(key), 0, -1) if key[:size] in self.lines)
        return self.elsewhere.get(key) or Source(self.name, next(found, 1))


def parse_toml(text: str, name: str) -> TomlFile:
    tokens = _tokens(text, name)
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        cause = str(error)[: place.start()] if place else str(error)
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        cure = next((cure for sign, cure in _CURES.items() if sign in cause), "write it as key = value")
        raise InputError.at(Source(name, line), f"this is not valid TOML ({cause}); {cure}") from None
    locator = _Locator(tokens)
    locator.document()
    return TomlFile(name, data, locator.lines, locator.text_lines)


def first_blank(text: str) -> tuple[str, int] | None:
    """The first ${column} outside a comment, and its line."""
    if "${" in text:
        for token in _TOKEN.finditer(quoted := quote_bare_blanks(text, "")):
            if token[0][0] != "#" and (blank := BLANK.search(token[0])):
                return blank[0], quoted.count("\n", 0, token.start() + blank.start()) + 1
    return None


def quote_bare_blanks(text: str, mark: str) -> str:
    """`scale = ${n}` is no TOML until the blank is in quotes; `mark` is put before it there."""
    pattern = re.compile(f"(?P<blank>{BLANK.pattern})|{_TOKEN.pattern}", re.DOTALL)
    return pattern.sub(lambda match: f'"{mark}{match[0]}"' if match["blank"] else match[0], text)


def _tokens(text: str, name: str) -> list[tuple[str, int]]:
    tokens, line, depth = [], 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        dots = token.count(".") if token[0] not in "\"'#" else 0
        if depth + dots > limits.NESTING:
            raise InputError.at(
                Source(name, line), f"this is nested more than {limits.NESTING} deep; check the brackets"
            )
        if token[0] != "#":
            tokens.append((token, line))
        line += token.count("\n")
    return [*tokens, ("", line)]


class _Locator:
    """Walks the tokens of a document that is known to be valid."""

    def __init__(self, tokens: list[tuple[str, int]]) -> None:
        self.tokens, self.at = tokens, 0
        self.lines: dict[Key, int] = {}
        self.text_lines: dict[Key, int] = {}
        self.repeats: dict[Key, int] = {}

    def document(self) -> None:
        table: Key = ()
        while token := self._skip("\n"):
            if token == "[":
                table = self._header()
            else:
                self._pair(table)

    def _skip(self, *kinds: str) -> str:
        while self.tokens[self.at][0] in kinds:
            self.at += 1
        return self.tokens[self.at][0]

    def _key(self) -> Key:
        start = self.at
        while self.tokens[self.at][0] not in ("=", "]"):
            self.at += 1
        text = "".join(token for token, _ in self.tokens[start : self.at])
        if re.fullmatch(r"\w+", text):
            return (text,)
        key, nested = (), tomllib.loads(f"{text} = 0")
        while nested:
            part, nested = nested.popitem()
            key += (part,)
        return key

    def _header(self) -> Key:
        line, repeated = self.tokens[self.at][1], self.tokens[self.at + 1][0] == "["
        self._skip("[")
        *parents, last = self._key()
        self._skip("]")
        key: Key = ()
        for part in parents:
            key += (part,)
            self.lines.setdefault(key, line)
            key += (self.repeats[key],) if key in self.repeats else ()
        key += (last,)
        self.lines.setdefault(key, line)
        if repeated:
            self.repeats[key] = self.repeats.get(key, -1) + 1
            key += (self.repeats[key],)
            self.lines[key] = line
        return key

    def _pair(self, key: Key) -> None:
        for part in self._key():
            key += (part,)
            self.lines.setdefault(key, self.tokens[self.at][1])
        self.at += 1
        self._value(key)

    def _value(self, key: Key) -> None:
        token, line = self.tokens[self.at]
        self.lines.setdefault(key, line)
        self.at += 1
        if token in ("[", "{"):
            index = 0
            while self._skip("\n", ",") not in ("]", "}"):
                if token == "[":
                    self._value((*key, index))
                else:
                    self._pair(key)
                index += 1
            self.at += 1
            return
        if token.startswith(('"""', "'''")):
            self.text_lines[key] = line + (token[3] == "\n")
        while self.tokens[self.at][0] not in ("", "\n", ",", "]", "}"):  # a date and its time
            self.at += 1

"""An XML file as a tree in which each element knows its line. Entities are refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ..core import limits
from ..core.problems import InputError, Source


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace
    attributes: dict[str, str]
    source: Source
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def find(self, *tags: str) -> Iterator["Element"]:
        """Those at any depth, in the file's order."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.find(*tags)


def is_xml(start: str) -> bool:
    return re.match(r"\s*<[?!A-Za-z]", start) is not None


def parse_xml(text: str, file: str) -> Element:
    """The text is already decoded, whatever encoding it declares: Notepad may have saved it in another."""
    try:
        return _parse(re.sub(r"^(\s*)<\?xml[^>\n]*>", r"\1", text), file)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML ({expat.ErrorString(error.code)}); export the file again"
        raise InputError.at(Source(file, error.lineno), message) from None


def _parse(text: str, file: str) -> Element:
    parser, stack = expat.ParserCreate(), [Element("", {}, Source(file))]
    texts: list[list[str]] = [[]]

    def refuse(cause: str) -> InputError:
        return InputError.at(Source(file, parser.CurrentLineNumber), cause)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > limits.NESTING:
            raise refuse(f"the XML is nested more than {limits.NESTING} deep, which is the limit")
        element = Element(tag.rpartition(":")[2], attributes, Source(file, parser.CurrentLineNumber))
        stack[-1].children.append(element)
        stack.append(element)
        texts.append([])

    def end(_tag: str) -> None:
        stack.pop().text = "".join(texts.pop()).strip()

    def entity(*_: object) -> None:
        raise refuse("the file declares or uses XML entities, which are refused; export it again without them")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda part: texts[-1].append(part)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.Parse(text, True)
    return stack[0].children[0]

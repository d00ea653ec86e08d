"""The table that says which sign each field code draws."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from ..core.field_codes import Mention, fold_code, parse_codes
from ..core.problems import Log, Source, suggestion
from ..symbols.signs import Catalogue
from ..templates import template
from .section import Section
from .tables.headings import Layout
from .tables.reader import Content, read_table
from .tables.table import Row

_LAYOUT = Layout(("code", "sign"), ("label", "width", "smooth", "terrain", "gap", "join", "note"))
PLAIN, TOE = "point", "toe"  # in place of a sign: a plain point, and the foot of the nearest slope


@dataclass(frozen=True)
class Rule:
    sign: str
    label: str = ""
    width: float | None = None
    smooth: bool = False
    terrain: bool = True
    gap: float | None = None  # a line breaks at a longer step
    join: str = "order"


@dataclass(frozen=True)
class CodeTable:
    rules: dict[str, Rule]  # by folded code
    catalogue: Catalogue

    def parse(self, texts: Sequence[str], unknown: Counter[str]) -> list[list[Mention]]:
        kinds = {PLAIN: "point", TOE: "line"}
        is_line = {
            code: (kinds.get(rule.sign) or self.catalogue.written(rule.sign)["kind"]) != "point"
            for code, rule in self.rules.items()
        }
        parsed = {}
        for text, count in Counter(texts).items():
            strangers: Counter[str] = Counter()
            parsed[text] = parse_codes(text, is_line, _marks(), strangers)
            unknown.update({code: times * count for code, times in strangers.items()})
        return [parsed[text] for text in texts]

    def knows_most(self, texts: Sequence[str]) -> bool:
        written = [text for text in texts[:5000] if text]
        return sum(map(bool, self.parse(written, Counter()))) > len(written) / 2


@cache
def _marks() -> dict[str, str]:
    return {fold_code(word): mark for mark, words in template("code_marks").items() for word in words}


def read_code_table(section: Section[Any], reference: str | None) -> CodeTable:
    """The section's `codes`, or the table that comes with the program. A sign's own id is a code in both."""
    catalogue = section.inputs.catalogue
    if reference is None or reference == "default":
        text = resources.files("planshet.templates").joinpath("jobs/codes/codes.csv").read_text("utf-8-sig")
        table = read_table(Content(Source("codes.csv", 1), "", text), _LAYOUT, Log())[0]
    else:
        table = section.table("codes", _LAYOUT)
    usable = [name for name in catalogue.sign_data if catalogue.written(name).get("role") != "automatic"]
    rules: dict[str, Rule] = {}
    for row in table or ():
        rule = _rule(row, [PLAIN, TOE, *usable])
        for code in filter(None, map(fold_code, row.name("code").split("|"))):
            if row.ok and rules.setdefault(code, rule) != rule:
                row.error(f"the code {code!r} is already in the table, with another meaning; remove one")
    return CodeTable({fold_code(name): Rule(name) for name in usable} | rules, catalogue)


def _rule(row: Row, signs: list[str]) -> Rule:
    sign = row.text("sign") if row.has("sign") else PLAIN
    if sign not in signs:
        row.error(f"unknown sign {sign!r}{suggestion(sign, signs, 3)}; `planshet signs` draws them all with their ids")
    width, gap = (row.length(key) if row.has(key) else None for key in ("width", "gap"))
    smooth, terrain = (
        row.word(key, ("yes", "no")) == "yes" if row.has(key) else usual
        for key, usual in (("smooth", False), ("terrain", True))
    )
    return Rule(
        sign,
        row.text("label"),
        width,
        smooth,
        terrain,
        gap,
        row.word("join", ("order", "edges", "around")) if row.has("join") else "order",
    )

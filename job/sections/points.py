"""[[points]]: points whose coordinates are given."""

import re
from typing import Literal

from pydantic import field_validator

from ...core.names import name_key
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import Source
from ..section import Section
from ..steps import Step, clash
from ..survey import Survey
from ..tables.headings import Layout
from ..tables.reader import COLUMN_LETTERS
from ..tables.table import METRES, Row, Table
from ..values import Name, Spec, TableText, Text
from .features import known_sign

LAYOUT = Layout((), ("name", "x", "y", "h", "note", "code", "role"))


class PointsSpec(Spec):
    table: TableText
    role: Literal["detail", "control", "hidden"] = "detail"
    columns: str = ""
    units: Literal["m", "ft", "us-ft"] = "m"
    prefix: Text = ""
    sign: Name | None = None
    terrain: bool = True

    @field_validator("columns")
    @classmethod
    def _letters(cls, letters: str) -> str:
        named = letters.upper().replace("-", "").translate(str.maketrans("XYH", "NEZ"))
        if not re.fullmatch(f"[{COLUMN_LETTERS}]*", named) or len(set(named)) < len(named):
            raise ValueError(
                f"{letters!r} is not an order of columns; use each of P (name), N (north), E (east), Z (height) and "
                'D (description) at most once, and - for a column to skip, as in "PENZD"'
            )
        return letters


def read(section: Section[PointsSpec], survey: Survey) -> list[Step]:
    sign = known_sign(section.inputs.catalogue, section.spec.sign, section) if section.spec.sign else None
    if sign and sign.role not in ("control", "height"):
        message = f"{section.spec.sign!r} is no sign for a survey point; draw it with a [[feature]]"
        section.log.error(section.at("sign"), message)
    table = section.table("table", LAYOUT, section.spec.columns)
    if table is not None and (("x" in table) != ("y" in table) or not ("x" in table or "h" in table)):
        missing = "y" if "x" in table else "x"
        section.log.error(table.source, f"the column {missing!r} is missing; this table takes name, x, y, h, note")
    elif table is not None:
        for point in points_of(table, section.spec, survey):
            add_given(point, survey)
        return []
    survey.section_lost = True
    return []


def points_of(table: Table, spec: PointsSpec, survey: Survey) -> list[Point]:
    factor, role = METRES[spec.units], Role(spec.role)
    if "x" in table and not any(table.cells.get("name", [""])):
        table.cells.pop("name", None)
    labels = table.cells.get("name") or [str(number + 1) for number in range(len(table))]
    if not "".join(labels).isalnum() or not all(labels) or not all(map(str.isascii, labels)):
        labels = [row.name("name") for row in table]
    columns = []
    for name in "xyh":
        values = table.numbers(name, required=False)
        scaled = factor != 1 and name not in table.units
        columns.append([None if value is None else value * factor for value in values] if scaled else values)
    notes = [row.text("note") for row in table] if any(table.cells.get("note", ())) else [""] * len(table)
    roles = [_role(row, role) for row in table] if "role" in table else [role] * len(table)
    points = []
    for index, (label, line, x, y, h, note) in enumerate(zip(labels, table.lines, *columns, notes, strict=True)):
        if (x is None or y is None) and index not in table.bad and (x is not None or y is not None or h is None):
            Row(table, index).error(f"{'y' if x is not None else 'x'} is empty or missing in this row; fill it in")
        if index in table.bad:
            survey.lost.add(name_key(spec.prefix + label))
            continue
        position = None if x is None or y is None else Position(x, y)
        source = Source(table.file, line)
        name = spec.prefix + label
        points.append(Point(name, label, roles[index], source, position, h, note, False, spec.sign, spec.terrain))
    return points


def _role(row: Row, usual: Role) -> Role:
    """The role column is the one that points.csv has, so that the file reads back as it was written."""
    text = row.text("role").casefold()
    if text and text not in tuple(Role):
        row.error(f"role: {text!r} is not understood; write {', '.join(Role)}")
    return Role(text) if text and row.ok else usual


def add_given(point: Point, survey: Survey) -> None:
    """A name may stand twice only to add what it lacked, or to say the same again."""
    if known := survey.get(point.name):
        pairs = [(a, b) for a, b in ((known.position, point.position), (known.h, point.h)) if None not in (a, b)]
        if any(a != b for a, b in pairs):
            survey.log.error(point.source, clash(point.name, known.source))
        elif pairs:
            survey.log.warning(point.source, f"point {point.name!r} repeats the row at {known.source}; it counts once")
    survey.add(point)

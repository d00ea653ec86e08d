"""[[points]]: points whose coordinates are given."""

import re
from collections.abc import Sequence
from itertools import repeat
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from pydantic import field_validator

from ...core.features import Feature, make_trace
from ...core.names import name_key
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import InputError, Source
from ..code_table import read_code_table
from ..field_codes import Coded, draw_codes
from ..instruments.reader import instrument_format
from ..landxml import read_landxml
from ..section import Section
from ..steps import Step, clash
from ..survey import Survey
from ..tables.headings import Layout
from ..tables.reader import COLUMN_LETTERS, Content
from ..tables.table import METRES, Row, Table
from ..values import Name, Spec, TableText, Text
from ..xml_file import is_xml, parse_xml
from .features import known_sign
from .point_lines import read_breaklines

LAYOUT = Layout((), ("name", "x", "y", "h", "note", "code", "role"))


class PointsSpec(Spec):
    table: TableText
    role: Literal["detail", "control", "hidden"] = "detail"
    columns: str = ""
    units: Literal["m", "ft", "us-ft"] = "m"
    prefix: Text = ""
    sign: Name | None = None
    terrain: bool = True
    codes: TableText | None = None
    breaklines: TableText | None = None
    surface: Text = ""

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
    content = section.content("table")
    coded = (
        _read_landxml(section, content, survey) if is_xml(content.text[:200]) else _read_list(section, content, survey)
    )
    if any(each.text for each in coded.points):
        table = read_code_table(section, section.spec.codes)
        if coded.surely or section.spec.codes or table.knows_most([each.text for each in coded.points]):
            draw_codes(coded.points, table, section, survey)
    elif section.spec.codes and not survey.section_lost:
        section.log.warning(
            section.at("codes"), "the points have no column of codes or descriptions, so codes is not used"
        )
    if section.spec.breaklines:
        read_breaklines(section, section.spec.prefix, survey)
    return []


class _Codes(NamedTuple):
    points: list[Coded]
    surely: bool = False  # else they are descriptions, which may be codes


def _read_list(section: Section[PointsSpec], content: Content, survey: Survey) -> _Codes:
    spec = section.spec
    if content.path and instrument_format(content.text[:20_000], Path()):
        raise InputError.at(
            section.at("table"), f'this is an instrument\'s file; read it with [[instrument]] and file = "{spec.table}"'
        )
    table = section.table_from(content, LAYOUT, spec.columns)
    if ("x" in table) != ("y" in table) or not ("x" in table or "h" in table):
        missing = "y" if "x" in table else "x"
        raise InputError.at(table.source, f"the column {missing!r} is missing; this table takes name, x, y, h, note")
    points = points_of(table, spec, survey)
    add_all(points, survey)
    is_bare = content.path == section.inputs.paths[0]
    if "x" in table and (is_bare or (table.titles["x"].startswith("column ") and not spec.columns)):
        north, east = (
            title if title.startswith("column ") else f"the column {title!r}"
            for title in (table.titles[axis] for axis in "xy")
        )
        cure = "--columns, as in --columns" if is_bare else "columns, as in columns ="
        order = "PENZD" if "name" in table else "ENZ"
        section.log.note(
            table.source, f'{north} is taken as north and {east} as east; if not, give the order with {cure} "{order}"'
        )
    if any(table.cells.get("code", ())):
        codes = {row.source.line: row.text("code") for row in table}
        return _Codes(
            [Coded(p.name, codes[p.source.line], p.source) for p in points if codes[p.source.line]], surely=True
        )
    is_description = re.match(r"column |(raw )?d", table.titles.get("note", ""), re.IGNORECASE) or spec.codes
    return _Codes([Coded(p.name, p.note, p.source) for p in points if p.note] if is_description else [])


def _read_landxml(section: Section[PointsSpec], content: Content, survey: Survey) -> _Codes:
    spec, file = section.spec, content.start.file
    for key in spec.model_fields_set & {"columns", "units"}:
        section.log.error(section.at(key), f"{key} does not apply to LandXML, which states that itself; leave it out")
    found = read_landxml(parse_xml(content.text, file), spec.surface, section.log)
    # A surface numbers its vertices for itself, so they are kept apart from survey points, and carry no label.
    named = [(fix, fix.name, fix.name) for fix in found.points]
    named += [(fix, "tin" * bool(found.points) + fix.name, "") for fix in found.vertices]
    points = [
        Point(
            spec.prefix + name,
            label,
            Role(spec.role),
            fix.source,
            fix.position,
            fix.h,
            fix.code,
            False,
            spec.sign,
            spec.terrain,
        )
        for fix, name, label in named
    ]
    add_all(points, survey)
    if found.faces and spec.terrain:
        survey.given_surfaces.append(
            (points[len(found.points) :], np.array(found.faces), [line for _, line, _ in found.breaklines])
        )
    for name, vertices, source in found.breaklines:
        trace = make_trace(vertices[:, :2], vertices[:, 2])
        survey.features += [Feature("breakline", trace, (name,), source=source, coded=True)] * (len(trace.xy) > 1)
    counts = f"{len(points)} points, {len(found.faces)} faces, {len(found.breaklines)} breaklines"
    section.inputs.understood[file] = f"{content.form}; LandXML in {found.unit}, north first; {counts}"
    return _Codes([Coded(p.name, p.note, p.source) for p in points if p.note])


def add_all(points: Sequence[Point], survey: Survey) -> None:
    fresh = {name if (name := point.name).isdigit() else name_key(name): point for point in points}
    if len(fresh) == len(points) and fresh.keys().isdisjoint(survey.points):
        survey.points |= fresh  # at once, where no name repeats
        return
    for point in points:
        add_given(point, survey)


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
    if not table.bad and None not in columns[0] and None not in columns[1]:  # the usual list, made in bulk
        names, sources = [spec.prefix + label for label in labels], (Source(table.file, line) for line in table.lines)
        places, same = (
            map(Position._make, zip(*columns[:2], strict=True)),
            map(repeat, (False, spec.sign, spec.terrain)),
        )
        return list(
            map(Point._make, zip(names, labels, roles, sources, places, columns[2], notes, *same, strict=False))
        )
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

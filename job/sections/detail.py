"""[[offsets]], [[polar]], [[intersection]] and [[walk]]: detail points fixed from known ones."""

from collections.abc import Callable
from functools import partial
from typing import Self

from pydantic import Field, model_validator

from ...core.angles import Angle, parse_angle
from ...core.detail import angular_intersection, linear_intersection, next_corner, offset_point
from ...core.names import name_key
from ...core.plane import Position, direct
from ...core.points import Point, Role
from ..section import Section
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..tables.headings import Layout
from ..tables.table import Row, Table
from ..values import AngleSpec, AngleValue, Name, TableText, Text

Locate = Callable[[], Position]


class DetailSpec(AngleSpec):
    table: TableText
    prefix: Text = ""
    hidden: bool = False


class OffsetsSpec(DetailSpec):
    line: tuple[Name, Name]


class IntersectionSpec(DetailSpec):
    base: tuple[Name, Name]


class WalkSpec(DetailSpec):
    start: tuple[Name, Name] = Field(alias="from")


class PolarSpec(DetailSpec):
    station: Name
    backsight: Name | None = None
    backsight_bearing: AngleValue | None = None
    backsight_reading: AngleValue = parse_angle("0")

    @model_validator(mode="after")
    def _oriented(self) -> Self:
        if self.backsight is None and self.backsight_bearing is None:
            raise ValueError("the key 'backsight' is missing; name the point sighted, or give backsight_bearing")
        return self


def station_needs(section: Section[PolarSpec]) -> list[Ref]:
    spec = section.spec
    needs = [section.position_of(spec.station, "station")]
    if spec.backsight and spec.backsight_bearing is None:
        needs.append(section.position_of(spec.backsight, "backsight"))
    return needs


def orientation(section: Section[PolarSpec], survey: Survey) -> Angle:
    """The bearing of the circle's zero."""
    spec = section.spec
    if spec.backsight_bearing is not None:
        return spec.backsight_bearing - spec.backsight_reading
    return survey.bearing(spec.station, spec.backsight or "", section.at("backsight")) - spec.backsight_reading


def named_rows(section: Section[DetailSpec], table: Table, survey: Survey) -> list[tuple[str, Row]]:
    """The sound rows with their full names. Call it once every cell has been read."""
    named = [(section.spec.prefix + row.name("name"), row) for row in table]
    survey.lost.update(name_key(name) for name, row in named if not row.ok)
    return [(name, row) for name, row in named if row.ok]


def read_offsets(section: Section[OffsetsSpec], survey: Survey) -> list[Step]:
    start, end = (partial(survey.position, name) for name in section.spec.line)

    def read_row(row: Row) -> Locate:
        along, offset = row.number("along"), row.optional_number("offset") or 0.0
        if row.has("side") and row.word("side", ("left", "right")) == "left":
            offset = -abs(offset)
        return lambda: offset_point(start(), end(), along, offset)

    needs = [section.position_of(name, "line") for name in section.spec.line]
    return _steps(section, survey, Layout(("name", "along", "offset"), ("side", "note")), needs, read_row)


def read_polar(section: Section[PolarSpec], survey: Survey) -> list[Step]:
    def read_row(row: Row) -> Locate:
        angle, distance = row.angle("angle"), row.length("distance")
        return lambda: direct(survey.position(section.spec.station), orientation(section, survey) + angle, distance)

    layout = Layout(("name", "angle", "distance"), ("note",), angles=("angle",))
    return _steps(section, survey, layout, station_needs(section), read_row)


def read_intersection(section: Section[IntersectionSpec], survey: Survey) -> list[Step]:
    a, b = (partial(survey.position, name) for name in section.spec.base)

    def read_row(row: Row) -> Locate:
        hand = row.word("side", ("left", "right"))
        by_angles = row.has("angle_a") or row.has("angle_b")
        if by_angles and (row.has("distance_a") or row.has("distance_b")):
            row.error("the row has both angles and distances; keep angle_a and angle_b, or distance_a and distance_b")
        if by_angles:
            angle_a, angle_b = row.angle("angle_a"), row.angle("angle_b")
            return lambda: angular_intersection(a(), b(), angle_a, angle_b, hand)
        distance_a, distance_b = row.length("distance_a"), row.length("distance_b")
        return lambda: linear_intersection(a(), b(), distance_a, distance_b, hand)

    angles = ("angle_a", "angle_b")
    layout = Layout(("name", "side"), (*angles, "distance_a", "distance_b", "note"), angles)
    return _steps(section, survey, layout, [section.position_of(name, "base") for name in section.spec.base], read_row)


def read_walk(section: Section[WalkSpec], survey: Survey) -> list[Step]:
    corners: list[Position] = []

    def read_row(row: Row) -> Locate:
        turn, distance = row.word("turn", ("left", "right", "straight")), row.length("distance")

        def locate() -> Position:
            corners.extend(() if corners else map(survey.position, section.spec.start))
            corners.append(next_corner(corners[-2], corners[-1], turn, distance))
            return corners[-1]

        return locate

    needs = [section.position_of(name, "from") for name in section.spec.start]
    return _steps(section, survey, Layout(("name", "turn", "distance"), ("note",)), needs, read_row)


def _steps(
    section: Section[DetailSpec], survey: Survey, layout: Layout, needs: list[Ref], read_row: Callable[[Row], Locate]
) -> list[Step]:
    table = section.table("table", layout)
    if table is None:
        survey.section_lost = True
        return []
    locators = [read_row(row) for row in table]
    rows = named_rows(section, table, survey)
    role = Role.HIDDEN if section.spec.hidden else Role.DETAIL

    def run() -> None:
        if len(needs) == 2:
            survey.bearing(needs[0].name, needs[1].name, needs[1].source)  # refuses a line of no length
        for name, row in rows:
            try:
                survey.add(
                    Point(name, row.name("name"), role, row.source, locators[row.index](), note=row.text("note"))
                )
            except ValueError as error:
                row.error(f"point {name!r}: {error}; check the figures and the base")

    gives = [Ref(name, Facet.POSITION, row.source) for name, row in rows]
    return [Step(f"[[{section.key[0]}]]", section.at(), run, needs, gives=gives)]

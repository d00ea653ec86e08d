"""[[tacheometry]]: the shots of one set-up, by stadia or by total station."""

from typing import Annotated

from pydantic import Field

from ...core.angles import parse_angle
from ...core.plane import direct
from ...core.points import Point, Role
from ...core.tacheometry import DistanceKind, ReducedShot, Shot, StationJournal, reduce_shot
from ..code_table import read_code_table
from ..field_codes import Coded, draw_codes
from ..section import Section
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..tables.headings import Layout
from ..tables.table import Row
from ..values import AngleValue, Number, TableText
from .detail import PolarSpec, named_rows, orientation, station_needs

_LENGTHS: tuple[DistanceKind, ...] = ("stadia", "slope_distance", "distance")
_LAYOUT = Layout(
    ("name", "angle"),
    (*_LENGTHS, "vertical", "zenith", "target_height", "note", "code"),
    angles=("angle", "vertical", "zenith"),
)
_TALLEST_TARGET_M = 20


class TacheometrySpec(PolarSpec):
    instrument_height: Annotated[Number, Field(ge=0, le=50)]
    index_error: AngleValue = parse_angle("0")
    codes: TableText | None = None


def read(section: Section[TacheometrySpec], survey: Survey) -> list[Step]:
    spec, table = section.spec, section.table("table", _LAYOUT)
    for choices in (_LENGTHS, ("vertical", "zenith")):
        if table and not any(column in table for column in choices):
            section.log.error(table.source, f"a column is missing; add {' or '.join(choices)}")
            table = None
    if table is None:
        survey.section_lost = True
        return []
    shots = [_shot(row, spec) for row in table]
    rows = [(name, row, shot) for name, row in named_rows(section, table, survey) if (shot := shots[row.index])]

    if coded := [Coded(name, row.text("code"), row.source) for name, row, _ in rows if row.has("code")]:
        draw_codes(coded, read_code_table(section, spec.codes), section, survey)

    def run() -> None:
        origin, zero, height = survey.position(spec.station), orientation(section, survey), survey.height(spec.station)
        if height is None:
            message = f"station {spec.station!r} has no height, so its shots get none; level it, or give its h"
            section.log.warning(section.at("station"), message)
        for name, row, reduced in rows:
            point = Point(
                name,
                reduced.shot.name,
                Role.HIDDEN if spec.hidden else Role.DETAIL,
                row.source,
                direct(origin, zero + reduced.direction, reduced.distance),
                None if height is None else height + reduced.height_difference,
                reduced.shot.note,
                by_stadia=reduced.shot.kind == "stadia",
            )
            survey.add(point)
        journal = tuple(reduced for _, _, reduced in rows)
        survey.stations.append(
            StationJournal(spec.station, spec.backsight, height, spec.instrument_height, spec.index_error, journal)
        )

    gives = [Ref(name, facet, row.source) for name, row, _ in rows for facet in Facet]
    wants = [Ref(spec.station, Facet.HEIGHT, section.at("station"))]
    return [Step(f"tacheometry at {spec.station}", section.at(), run, station_needs(section), wants, gives)]


def _shot(row: Row, spec: TacheometrySpec) -> ReducedShot | None:
    kind = _LENGTHS[max(range(len(_LENGTHS)), key=lambda i: (row.has(_LENGTHS[i]), _LENGTHS[i] in row.table))]
    from_zenith = row.has("zenith") or "vertical" not in row.table
    target = row.optional_number("target_height")
    if target is not None and abs(target) > _TALLEST_TARGET_M:
        row.error(f"target_height: {row.raw('target_height')} is over {_TALLEST_TARGET_M} m; write it in metres")
    shot = Shot(
        row.name("name"),
        row.angle("angle"),
        row.angle("zenith" if from_zenith else "vertical"),
        row.length(kind),
        kind,
        spec.instrument_height if target is None else target,
        from_zenith,
        row.source,
        row.text("note"),
    )
    if shot.kind == "stadia" and not from_zenith and 60 * 3600 < shot.vertical < 300 * 3600:
        row.error(f"vertical: {row.raw('vertical')} is steeper than 60°; if it is from the zenith, head it 'zenith'")
    try:
        return reduce_shot(shot, spec.instrument_height, spec.index_error) if row.ok else None
    except ValueError as error:
        row.error(str(error))
        return None

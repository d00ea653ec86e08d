"""[[traverse]]: a theodolite traverse, from its journals to its stations."""

from dataclasses import replace
from fractions import Fraction

from ...core.angles import CIRCLE, GON, MINUTE, SECOND, STRAIGHT, Angle, AngleFormat, Notation
from ...core.names import name_key
from ...core.network.observations import Observation
from ...core.network.results import AdjustedNetwork
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import InputError, Log, Source
from ...core.rounding import exact, to_step
from ...core.sides import MeasuredSide, ReducedSide, Tape, reduce_side
from ...core.traverse import Traverse, WorkedTraverse, adjust_traverse, next_bearing
from ...core.traverse_slips import find_suspects
from ..networks.from_traverse import traverse_observations
from ..networks.joint import Member
from ..section import Section
from ..slips import report_traverse
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..tolerances import check_traverse
from .traverse_keys import TraverseSpec
from .traverse_tables import ANGLES, SIDES, AngleBook, read_sides

_USUAL_STEP = {
    Notation.MINUTES: MINUTE / 10,
    Notation.SECONDS: SECOND,
    Notation.DEGREES: Fraction(36, 100),
    Notation.GONS: GON / 10_000,
}


def read(section: Section[TraverseSpec], survey: Survey) -> list[Step]:
    spec = section.spec
    table = section.table("angles", ANGLES) if spec.angles else None
    book = AngleBook.of(table) if table else None
    sides_table = section.table("sides", SIDES)
    sides, spare_sides = read_sides(sides_table, spec.route) if sides_table else (None, [])
    survey.note_rows([row.source for row in sides_table or ()], spare_sides)

    typed = [*(book.typed if book else ()), spec.bearing, spec.start_bearing, spec.end_bearing, spec.tie_angle]
    notations = {angle.notation for angle in (*typed, spec.angle_step) if angle is not None}
    notation = next(
        (n for n in (Notation.GONS, Notation.DEGREES, Notation.SECONDS) if n in notations), Notation.MINUTES
    )
    step = spec.angle_step or _USUAL_STEP[notation]
    errors = section.log.error_count
    angles, sources, tie = _angles(section, book, step)
    sound = sides is not None and (book is not None or not spec.angles) and errors == section.log.error_count
    if book and table and sound:
        survey.note_rows([row.source for row in table], book.unused())

    def work() -> WorkedTraverse:
        reduced = _reduced_sides(section, sides or [], survey)
        worked = _work(section, survey, angles, tie, reduced, step)
        shown = [step, *angles, worked.fixed_start, worked.fixed_end, tie, worked.ledger.traverse.start_bearing]
        angle_format = AngleFormat.showing((angle for angle in shown if angle is not None), notation)
        journal = tuple(book.measured) if book else ()
        return replace(worked, journal=journal, angle_format=angle_format, angle_sources=tuple(sources))

    def observe() -> list[Observation]:
        return traverse_observations(section, angles, sources, tie, _reduced_sides(section, sides or [], survey))

    def check_against(_: AdjustedNetwork) -> None:
        survey.joint_traverses[spec.name] = worked = work()
        check_traverse(spec.name, worked, section.at(), section.log)

    def run() -> None:
        survey.traverses[spec.name] = worked = work()
        for index, station in enumerate(worked.ledger.stations):
            position = Position(float(station.x), float(station.y))
            survey.add(Point(station.name, station.name, Role.STATION, section.at("route", index), position))
        check_traverse(spec.name, worked, section.at(), section.log)
        if not worked.ledger.ok:
            _find_slip(section, worked, survey)

    route = [section.position_of(name, "route", index) for index, name in enumerate(spec.route)]
    needs = [route[0]]
    if spec.backsight and spec.start_bearing is None:
        needs.append(section.position_of(spec.backsight, "backsight"))
    if spec.foresight and spec.end_bearing is None:
        needs.append(section.position_of(spec.foresight, "foresight"))
    if spec.reduce_by == "heights":
        needs += [Ref(name, Facet.HEIGHT, section.at("reduce_by")) for name in spec.route]
    if spec.adjust == "least_squares":
        sighted = [*route, *(ref for ref in needs if ref.facet is Facet.POSITION)]
        points, heights = (
            [ref._replace(name=name_key(ref.name)) for ref in sighted],
            [ref for ref in needs if ref.facet is Facet.HEIGHT],
        )
        survey.joint_members += [Member(spec.name, section.at(), points, observe, check_against, heights, [])] * sound
        survey.section_lost |= not sound
        return []
    title, closes_on = f"traverse {spec.name!r}", None if spec.closed else route[-1]
    return [Step(title, section.at(), run if sound else None, needs, gives=route[1:-1], closes_on=closes_on)]


def _find_slip(section: Section[TraverseSpec], worked: WorkedTraverse, survey: Survey) -> None:
    spec = section.spec
    ends = {name_key(name) for name in (spec.route[0], spec.route[-1], spec.backsight, spec.foresight) if name}
    for name, other in survey.traverses.items():
        if (
            name != spec.name
            and not other.ledger.ok
            and not spec.closed
            and ends & set(map(name_key, other.ledger.traverse.route[1:-1]))
        ):
            section.log.note(
                section.at(),
                f"traverse {spec.name!r} hangs on {name!r}, and may only inherit its misclosure; mend that one first",
            )
            return
    end, first = (
        survey.points[name_key(spec.route[-1])].source,
        section.at("bearing" if spec.tie_angle is None else "tie_angle"),
    )
    sources = {"x": end, "y": end, "bearing": first, "hand": section.at("angles_on")}
    found = find_suspects(worked, spec.tape.length, free_bearing=spec.bearing is None and not spec.has_fixed_start)
    survey.suspects[spec.name] = [replace(each, source=sources.get(each.kind, each.source)) for each in found]
    report_traverse(spec.name, worked, survey.suspects[spec.name], section.at(), section.log)


def _angles(
    section: Section[TraverseSpec], book: AngleBook | None, step: Angle
) -> tuple[list[Angle | None], list[Source], Angle | None]:
    """The angle at each place in the route, where each is written, and the tie angle."""
    spec, route = section.spec, section.spec.route
    angles: list[Angle | None] = [None] * len(route)
    sources, tie = [section.at()] * len(route), spec.tie_angle
    if book is None:
        return angles, sources, tie
    polygon = spec.closed and not spec.has_fixed_end
    if polygon and spec.has_fixed_start and tie is None:
        if book.sights(route[0], spec.backsight):
            taken = book.take(route[0], spec.backsight, route[1], "left", step, spec.limit.half_set)
            tie = taken[0] if taken else None
        else:
            message = (
                "a closed traverse on a fixed line needs tie_angle, the left angle from that line to the first side"
            )
            section.log.error(section.at("backsight" if spec.backsight else "start_bearing"), message)
    neighbours = [spec.backsight, *route, route[1] if polygon else spec.foresight]
    first = 0 if spec.has_fixed_start and tie is None and not polygon else 1
    last = len(route) - 1 if polygon or spec.has_fixed_end else len(route) - 2
    for place in range(first, last + 1):
        back, ahead = neighbours[place], neighbours[place + 2]
        if taken := book.take(route[place], back, ahead, spec.angles_on, step, spec.limit.half_set):
            angles[place], sources[place] = taken
    return angles, sources, tie


def _reduced_sides(section: Section[TraverseSpec], sides: list[MeasuredSide], survey: Survey) -> list[ReducedSide]:
    spec, problems, reduced = section.spec, Log(), []
    warming = 0.0 if spec.tape.temperature is None else spec.tape.temperature - spec.tape.calibrated_at
    tape = Tape(spec.tape.length, spec.tape.correction, warming, spec.tape.expansion)
    limit = spec.limit.side or min(2000, spec.limit.relative)
    for side in sides:
        if spec.reduce_by == "heights":
            rise = round((survey.height(side.end) or 0) - (survey.height(side.start) or 0), 3)
            side = replace(side, slope=None, rise=rise)
        try:
            reduced.append(reduce_side(side, tape, exact(spec.length_step), limit))
        except ValueError as error:
            problems.error(side.source, f"side {side.start}-{side.end}: {error}")
    problems.stop_on_errors()
    return reduced


def _work(
    section: Section[TraverseSpec],
    survey: Survey,
    angles: list[Angle | None],
    tie: Angle | None,
    sides: list[ReducedSide],
    step: Angle,
) -> WorkedTraverse:
    spec, route = section.spec, section.spec.route
    fixed_start, fixed_end = spec.start_bearing, spec.end_bearing
    if spec.backsight and fixed_start is None:
        fixed_start = _fixed_line(survey, spec.backsight, route[0], step, section.at("backsight"))
    if spec.foresight and fixed_end is None:
        fixed_end = _fixed_line(survey, route[-1], spec.foresight, step, section.at("foresight"))
    start = (
        spec.bearing if fixed_start is None else fixed_start if tie is None else next_bearing(fixed_start, tie, "left")
    )
    if start is None and (spec.closed or spec.has_fixed_end):  # only least squares allows this, and has found it
        start = to_step(survey.bearing(route[0], route[1], section.at("route")), step)
    end = survey.position(route[-1]) if survey.has(route[-1], Facet.POSITION) else None
    if end is None and start is None:
        raise InputError.at(section.at(), "the traverse has no direction; add bearing, start_bearing or backsight")
    if end is None and spec.has_fixed_end:
        message = f"point {route[-1]!r} is not known, so traverse {spec.name!r} hangs and its sides have no check"
        section.log.warning(section.at("route"), message + "; if it should connect, give that point's x and y")
    traverse = Traverse(
        route=(*route[:-1], route[0] if spec.closed else route[-1]),
        angles=tuple(angles),
        distances=tuple(side.horizontal for side in sides),
        hand=spec.angles_on,
        start=survey.position(route[0]),
        start_bearing=None if start is None else start % CIRCLE,
        end=end,
        end_bearing=start if spec.closed and fixed_end is None else fixed_end,
        angle_step=step,
        length_step=exact(spec.length_step),
        angle_limit=spec.limit.angle,
        relative_limit=spec.limit.relative,
    )
    try:
        ledger = adjust_traverse(traverse)
    except ValueError as error:
        raise InputError.at(section.at(), f"{route[0]} and {route[-1]}: {error}; add a bearing") from None
    return WorkedTraverse(
        (), tuple(sides), ledger, AngleFormat(), (), spec.backsight, spec.foresight, fixed_start, fixed_end, tie
    )


def _fixed_line(survey: Survey, start: str, end: str, step: Angle, source: Source) -> Angle:
    """A side of another traverse has the bearing in that ledger; any other line, the one from its coordinates."""
    ends = name_key(start), name_key(end)
    for worked in survey.traverses.values():
        for leg in worked.ledger.legs:
            if (side := (name_key(leg.start), name_key(leg.end))) in (ends, ends[::-1]):
                return leg.bearing if side == ends else (leg.bearing + STRAIGHT) % CIRCLE
    return to_step(survey.bearing(start, end, source), step) % CIRCLE

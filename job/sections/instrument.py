"""[[instrument]]: a file from a total station or a digital level."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from ...core.field_book import FieldBook, Fix, LevelRun
from ...core.levelling import LevellingLine, adjust_levelling
from ...core.occupations import place_book
from ...core.points import Point, Role
from ...core.problems import InputError, Source, listing
from ..code_table import read_code_table
from ..field_codes import Coded, draw_codes
from ..files import read_bytes, resolve
from ..instruments.reader import describe, read_field_book
from ..section import Section
from ..steps import Step, clash
from ..survey import Facet, Ref, Survey
from ..values import Name, Number, Positive, Spec, TableText, Text
from .levelling import MM_PER_ROOT_STATION, record_levelling


class InstrumentSpec(Spec):
    file: Name
    prefix: Text = ""
    codes: TableText | None = None
    station: Name | None = None
    backsight: Name | None = None
    instrument_height: Annotated[Number, Field(ge=0, le=50)] | None = None
    mm_per_root_station: Positive = MM_PER_ROOT_STATION


def open_book(section: Section[Spec], file: str) -> FieldBook:
    section.inputs.paths.append(path := resolve(section.inputs.folder, file))
    book = read_field_book(read_bytes(path, section.at("file")), path, section.log)
    section.inputs.understood[str(path)] = describe(book, Source(str(path)), section.log)
    return book


def read(section: Section[InstrumentSpec], survey: Survey) -> list[Step]:
    spec, book = section.spec, open_book(section, section.spec.file)
    _name_the_station(section, book)
    is_coded = spec.codes or any(
        each.code for each in (*book.fixes, *(s for o in book.occupations for s in (o.station, *o.sightings)))
    )
    table = read_code_table(section, spec.codes) if is_coded else None
    sights = [
        sight
        for run in book.runs
        for setup in run.setups
        for sight in (setup.back, setup.fore, *setup.intermediate)
        if sight
    ]
    placed = {fix.name: fix.source for fix in (*(each.station for each in book.occupations), *book.fixes) if fix.name}
    placed |= {each.name: each.source for occupation in book.occupations for each in occupation.sightings}
    named = placed | {sight.point: sight.source for sight in sights}
    anchors = {name for each in book.occupations for name in (each.station.name, each.backsight) if name}
    anchors |= {sight.point for run in book.runs for sight in (run.setups[0].back, run.setups[-1].fore) if sight}
    # With a prefix, the file's other points are its own, whatever the job calls its points.
    shared = {name: named.get(name, section.at()) for name in (anchors if spec.prefix else anchors | named.keys())}

    def run() -> None:
        control = _control(shared, anchors, survey, section)
        found, names = (
            place_book(book, control, section.log),
            {name: name if name in control else spec.prefix + name for name in named},
        )
        for fix in found.points.values():
            role = Role.STATION if fix.name in anchors else Role.DETAIL
            survey.add(Point(names[fix.name], fix.name, role, fix.source, fix.position, fix.h, fix.code))
        survey.stations += found.journals
        _level(section, book.runs, control, names, survey)
        if table:
            draw_codes([Coded(names[fix.name], fix.code, fix.source) for fix in found.codes], table, section, survey)

    wants = [Ref(name, facet, source) for name, source in shared.items() for facet in Facet]
    offers = [Ref(spec.prefix + name, Facet.POSITION, source) for name, source in placed.items()]
    offers += [Ref(spec.prefix + name, Facet.HEIGHT, source) for name, source in named.items()]
    needs = [section.position_of(name, key) for key in ("station", "backsight") if (name := getattr(spec, key))]
    return [Step(f"instrument file {spec.file}", section.at(), run, needs, wants, offers=offers)]


def _name_the_station(section: Section[InstrumentSpec], book: FieldBook) -> None:
    """The keys that stand in for a station record."""
    spec, unnamed = section.spec, [each for each in book.occupations if not each.recorded]
    if given := [key for key in ("station", "backsight", "instrument_height") if getattr(spec, key) is not None]:
        if not unnamed:
            raise InputError.at(
                section.at(given[0]),
                f"{given[0]} is for a file with no station record, and this one has its own; remove it",
            )
        if spec.backsight and all(
            each.name != spec.backsight for occupation in unnamed for each in occupation.sightings
        ):
            raise InputError.at(
                section.at("backsight"), f"the file has no sight on {spec.backsight!r} from that station"
            )
    # Where the instrument's own coordinates show that it moved, the keys are for the first place alone.
    for each in [each for each in unnamed if each.station.position == unnamed[0].station.position]:
        height = each.instrument_height if spec.instrument_height is None else spec.instrument_height
        h = None if each.station.h is None else each.station.h + each.instrument_height - height
        each.station, each.backsight = replace(each.station, name=spec.station or "", h=h), spec.backsight or ""
        each.instrument_height = height


def _control(
    shared: dict[str, Source], anchors: set[str], survey: Survey, section: Section[InstrumentSpec]
) -> dict[str, Fix]:
    """The job's points that the file names too: control, and any point that it stands on or sights back to."""
    control = {}
    for name, source in shared.items():
        if point := survey.get(name):
            if point.role in (Role.CONTROL, Role.STATION) or name in anchors or point.position is None:
                control[name] = Fix(name, point.position, point.h, point.source)
            else:
                section.log.error(source, clash(name, point.source))
    return control


def _level(
    section: Section[InstrumentSpec],
    runs: list[LevelRun],
    control: dict[str, Fix],
    names: dict[str, str],
    survey: Survey,
) -> None:
    """A line starts from the job's height, or one carried from it; failing that, from the instrument's own."""
    carried = {name: fix.h for name, fix in control.items() if fix.h is not None}
    first: dict[str, float] = {}
    apart: dict[str, Source] = {}
    for run in runs:
        start, end = run.start.name, run.setups[-1].fore
        height = next((each for each in (carried.get(start), run.start.h, first.get(start)) if each is not None), None)
        if height is None:
            section.log.warning(
                run.start.source, f"the line starts at {start!r}, which has no height, so 0 is taken; give its h"
            )
        given = control.get(end.point) if end else None
        closing = height or 0.0 if end and end.point == start else given.h if given and start in carried else None
        line = LevellingLine(run.setups, height or 0.0, closing, section.spec.mm_per_root_station, step_mm=run.step_mm)
        levelled = adjust_levelling(line)
        record_levelling(f"{section.spec.file}:{run.start.source.line}", levelled, run.start.source, survey)
        found = [(start, height or 0.0, run.start.source)]
        found += [
            (sight.point, float(mm / 1000), sight.source) for setup in levelled.setups for sight, mm in setup.heights()
        ]
        for name, h, source in found:
            if abs(first.setdefault(name, h) - h) > 0.01:
                apart.setdefault(name, source)
            if start in carried:
                carried.setdefault(name, h)
            survey.add(Point(names[name], name, Role.DETAIL, source, h=h))
    if apart:
        message = f"{listing(apart)}: levelled again in a later line, to another height; each name keeps its first"
        section.log.warning(next(iter(apart.values())), f"{message}, and the ledgers show them all")

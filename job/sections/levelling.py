"""[[levelling]]: a line or loop of geometric levelling."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...core.levelling import AdjustedLevelling, LevellingLine, Setup, Sight, adjust_levelling
from ...core.levelling_slips import find_reading_suspects
from ...core.names import is_turning_point, name_key
from ...core.network.observations import Observation
from ...core.network.results import AdjustedNetwork
from ...core.points import Point, Role
from ...core.problems import InputError, Source
from ..networks.joint import Member
from ..section import Section
from ..slips import report_levelling
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..tolerances import check_levelling
from ..values import Name, Positive, Spec, TableText
from .levelling_journal import LAYOUT, read_setups

_MM_PER_ROOT_KM = 50  # technical levelling
MM_PER_ROOT_STATION = 10


class LevellingLimits(Spec):
    mm_per_root_km: Positive | None = None
    mm_per_root_station: Positive | None = None
    station_mm: Positive = 5


class LevellingSpec(Spec):
    name: Name = "main"
    journal: TableText
    length_km: Annotated[Positive, Field(le=1000)] | None = None
    heel_difference: Annotated[int, Field(ge=0, le=1000)] = 0
    adjust: Literal["ledger", "least_squares"] = "ledger"
    limit: LevellingLimits = LevellingLimits.model_construct()

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.limit.mm_per_root_km and self.limit.mm_per_root_station:
            raise ValueError("limit has both mm_per_root_km and mm_per_root_station; keep one")
        if self.limit.mm_per_root_km and not self.length_km:
            raise ValueError("a limit in mm_per_root_km needs the line's length; add length_km")
        return self


def read(section: Section[LevellingSpec], survey: Survey) -> list[Step]:
    table = section.table("journal", LAYOUT)
    setups = read_setups(table) if table else None
    if not setups:
        survey.section_lost |= table is None
        survey.lost.update(name_key(row.text("point")) for row in table or ())
        return []
    if section.spec.adjust == "least_squares" and setups[0].fore:
        survey.joint_members.append(_member(section, setups, survey))
        return []
    return [levelling_step(section, section.spec, setups, survey)]


def _member(section: Section[LevellingSpec], setups: tuple[Setup, ...], survey: Survey) -> Member:
    """Each station errs alike, and the whole line by half its limit."""
    spec, fores = section.spec, [setup.fore for setup in setups if setup.fore]
    sights = [setups[0].back, *fores]
    names = [
        f"{sight.point} ({spec.name}, {n})" if is_turning_point(sight.point) else name_key(sight.point)
        for n, sight in enumerate(sights)
    ]
    line = _line(spec, setups, 0.0, None)
    sigma = line.limit_mm / 2000 * math.sqrt(line.length_km / len(fores) if line.length_km else 1)
    observations = [
        Observation("dh", a, b, float(each.difference.mean) / 1000, sigma, each.setup.back.source)
        for (a, b), each in zip(pairwise(names), adjust_levelling(line).setups, strict=False)
        if each.difference and a != b
    ]

    def finish(adjusted: AdjustedNetwork) -> None:
        first, *found = (adjusted.heights.get(name, survey.height(name) or 0.0) for name in names)
        _keep(section, spec, adjust_levelling(_line(spec, setups, first, found[-1]), found), fores, survey)

    points = [
        Ref(name, Facet.HEIGHT, s.source)
        for name, s in zip(names, sights, strict=True)
        if not is_turning_point(s.point)
    ]
    offers = [Ref(sight.point, Facet.HEIGHT, sight.source) for setup in setups for sight in setup.intermediate]
    if not (points and observations):
        raise InputError.at(section.at("adjust"), "least squares needs a line between named points; name its ends")
    return Member(spec.name, section.at(), points, lambda: observations, finish, [], offers)


def _line(spec: LevellingSpec, setups: tuple[Setup, ...], start: float, end: float | None) -> LevellingLine:
    by_length = spec.length_km is not None and not spec.limit.mm_per_root_station
    limit = (
        (spec.limit.mm_per_root_km or _MM_PER_ROOT_KM)
        if by_length
        else (spec.limit.mm_per_root_station or MM_PER_ROOT_STATION)
    )
    return LevellingLine(
        setups, start, end, limit, spec.length_km if by_length else None, spec.limit.station_mm, spec.heel_difference
    )


def _keep(
    section: Section[Spec],
    spec: LevellingSpec,
    levelled: AdjustedLevelling,
    closing: Sequence[Sight | None],
    survey: Survey,
) -> None:
    """Gives the survey the line's heights. Only the `closing` sights are expected to have one already."""
    expected = set(map(id, closing))
    for sight, millimetres in (pair for setup in levelled.setups for pair in setup.heights()):
        name, height = sight.point, float(millimetres / 1000)
        known = survey.height(name)
        if known is not None and id(sight) not in expected:
            section.log.warning(
                sight.source,
                f"point {name!r} already has the height {known:.3f}, and keeps it; this sight gives {height:.3f} "
                f"({(height - known) * 1000:+.0f} mm). To adjust on it, end the line there and begin another",
            )
        elif not is_turning_point(name):
            survey.add(Point(name, name, Role.DETAIL, sight.source, h=height))
    record_levelling(spec.name, levelled, section.at(), survey)


def levelling_step(section: Section[Spec], spec: LevellingSpec, setups: tuple[Setup, ...], survey: Survey) -> Step:
    fores = [setup.fore for setup in setups if setup.fore]
    start, end = setups[0].back, fores[-1] if fores else None
    between = fores[:-1] + [sight for setup in setups for sight in setup.intermediate]

    def run() -> None:
        line = _line(spec, setups, survey.height(start.point) or 0.0, survey.height(end.point) if end else None)
        _keep(section, spec, adjust_levelling(line), [end], survey)

    own = {name_key(start.point)}
    offers = [Ref(s.point, Facet.HEIGHT, s.source) for s in between if not is_turning_point(s.point)]
    closes = end is not None and not is_turning_point(end.point) and name_key(end.point) not in own
    return Step(
        f"levelling {spec.name!r}",
        section.at(),
        run,
        needs=[Ref(start.point, Facet.HEIGHT, start.source)],
        offers=[ref for ref in offers if name_key(ref.name) not in own],
        closes_on=Ref(end.point, Facet.HEIGHT, end.source) if end and closes else None,
    )


def record_levelling(name: str, levelled: AdjustedLevelling, source: Source, survey: Survey) -> None:
    survey.levellings[name] = levelled
    check_levelling(name, levelled, source, survey.log)
    if not levelled.ok:
        survey.reading_suspects[name] = find_reading_suspects(levelled)
        report_levelling(name, survey.reading_suspects[name], source, survey.log)

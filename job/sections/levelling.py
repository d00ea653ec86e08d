"""[[levelling]]: a line or loop of geometric levelling."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ...core.levelling import AdjustedLevelling, LevellingLine, Setup, adjust_levelling
from ...core.levelling_slips import find_reading_suspects
from ...core.names import is_turning_point, name_key
from ...core.points import Point, Role
from ...core.problems import Source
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
    return [levelling_step(section, section.spec, setups, survey)]


def levelling_step(section: Section[Spec], spec: LevellingSpec, setups: tuple[Setup, ...], survey: Survey) -> Step:
    fores = [setup.fore for setup in setups if setup.fore]
    start, end = setups[0].back, fores[-1] if fores else None
    between = fores[:-1] + [sight for setup in setups for sight in setup.intermediate]
    by_length = spec.length_km is not None and not spec.limit.mm_per_root_station

    def run() -> None:
        line = LevellingLine(
            setups,
            start_height=survey.height(start.point) or 0.0,
            end_height=survey.height(end.point) if end else None,
            limit_mm=(spec.limit.mm_per_root_km or _MM_PER_ROOT_KM)
            if by_length
            else (spec.limit.mm_per_root_station or MM_PER_ROOT_STATION),
            length_km=spec.length_km if by_length else None,
            station_limit_mm=spec.limit.station_mm,
            heel_difference_mm=spec.heel_difference,
        )
        levelled = adjust_levelling(line)
        for sight, millimetres in (pair for setup in levelled.setups for pair in setup.heights()):
            name, height = sight.point, float(millimetres / 1000)
            known = survey.height(name)
            if known is not None and sight is not end:
                section.log.warning(
                    sight.source,
                    f"point {name!r} already has the height {known:.3f}, and keeps it; this sight gives {height:.3f} "
                    f"({(height - known) * 1000:+.0f} mm). To adjust on it, end the line there and begin another",
                )
            elif not is_turning_point(name):
                survey.add(Point(name, name, Role.DETAIL, sight.source, h=height))
        record_levelling(spec.name, levelled, section.at(), survey)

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

"""[[area]], and the areas of features that have a name."""

from collections import defaultdict
from typing import Annotated, Self

import numpy as np
import shapely
from pydantic import Field, model_validator
from shapely.geometry.base import BaseGeometry

from ...core.areas import COUNTER, Circuits, DrawnArea, Measure, PlanimeterArea, Triangle, TriangleArea, by_coordinates
from ...core.features import Feature, outline_fault
from ...core.land import Area, LandTable, land_table
from ...core.names import name_key
from ...core.plane import Position
from ...core.problems import InputError, Log, suggestion
from ...core.rounding import exact
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..values import Name, Number, Positive, Ratio, Spec
from .plan import Scale

Readings = Annotated[list[Annotated[Number, Field(ge=0, lt=COUNTER)]], Field(min_length=2)]


class PlanimeterSpec(Spec):
    readings: Readings
    division_m2: Positive | None = None
    known_m2: Positive | None = None
    known_readings: Readings | None = None
    limit: Ratio = 100

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        calibration = [self.known_m2, self.known_readings]
        if any(calibration) if self.division_m2 else not all(calibration):
            raise ValueError("give the value of a division one way: division_m2, or known_m2 with known_readings")
        return self


class AreaSpec(Spec):
    name: Name
    points: Annotated[list[Name], Field(min_length=3)] | None = None
    planimeter: PlanimeterSpec | None = None
    triangles_mm: (
        Annotated[list[Annotated[list[Positive], Field(min_length=2, max_length=3)]], Field(min_length=1)] | None
    ) = None
    scale: Scale | None = None
    explication: bool = False
    parcels: Annotated[list[Name], Field(min_length=1)] | None = None
    limit: Ratio = 200

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        if sum(each is not None for each in (self.points, self.planimeter, self.triangles_mm)) != 1:
            raise ValueError("an area is found one way; give points, planimeter or triangles_mm")
        if self.triangles_mm and not self.scale:
            raise ValueError("triangles_mm needs the scale of the plan that they were measured on; add scale")
        if self.explication and not (self.points or self.parcels):
            raise ValueError("explication needs the site's points, or a list of its parcels")
        return self


def read(section: Section[AreaSpec], survey: Survey) -> list[Step]:
    spec = section.spec
    if spec.explication or spec.parcels:
        survey.afterwards.append(lambda: _tabulate(section, survey))
    if not spec.points:
        measure = _by_planimeter(section, spec.planimeter) if spec.planimeter else _by_triangles(section)
        survey.areas[spec.name] = Area(spec.name, (measure,), section.at())
        return []
    names = spec.points[:-1] if name_key(spec.points[0]) == name_key(spec.points[-1]) else spec.points

    def run() -> None:
        places = [survey.position(name) for name in names]
        if fault := outline_fault(np.array(places)):
            raise InputError.at(section.at("points"), f"area {spec.name!r}: {fault}")
        survey.areas[spec.name] = Area(
            spec.name, (by_coordinates(names, places),), section.at(), shapely.Polygon(places)
        )

    needs = [section.position_of(name, "points", index) for index, name in enumerate(names)]
    return [Step(f"area {spec.name!r}", section.at(), run, needs, only_draws=True)]


def _by_planimeter(section: Section[AreaSpec], spec: PlanimeterSpec) -> PlanimeterArea:
    def circuits(key: str) -> Circuits:
        found, at = Circuits(tuple(map(exact, getattr(spec, key)))), section.at("planimeter", key)
        counts = ", ".join(f"{float(each):g}" for each in found.differences)
        if not all(found.differences):
            raise InputError.at(
                at, f"{key}: two readings in a row are the same; give one before and after each circuit"
            )
        if found.spread > found.allowed(spec.limit):
            section.log.limit(
                at,
                f"area {section.spec.name!r}: the circuits give {counts} divisions, and differ by more than the limit "
                f"of {found.allowed(spec.limit)}; check the readings, or trace it again",
            )
        elif found.mean > COUNTER / 2:
            section.log.warning(
                at,
                f"{key}: the circuits are taken as {counts} divisions, with the counter rolling over at {COUNTER}; "
                "if the outline was traced anticlockwise, write the readings in reverse order",
            )
        return found

    known = circuits("known_readings") if spec.known_readings else None
    division = exact(spec.known_m2 or 0) / known.mean if known else exact(spec.division_m2 or 0)
    return PlanimeterArea(circuits("readings"), division, spec.limit, known)


def _by_triangles(section: Section[AreaSpec]) -> TriangleArea:
    triangles, problems = [], Log()
    for index, measures in enumerate(section.spec.triangles_mm or ()):
        try:
            triangles.append(Triangle(tuple(measures)))
        except ValueError as error:
            problems.error(section.at("triangles_mm", index), f"triangle {index + 1}: {error}; measure them again")
    problems.stop_on_errors()
    return TriangleArea(tuple(triangles), section.spec.scale or 1)


def add_feature_areas(survey: Survey) -> None:
    """Features that share a name are one area in several parts."""
    named: dict[str, list[tuple[Feature, BaseGeometry]]] = defaultdict(list)
    for feature in (feature for feature in survey.features if feature.name):
        if feature.width:
            strip = shapely.LineString(feature.trace.xy).buffer(feature.width / 2, cap_style="flat", join_style="mitre")
            named[feature.name].append((feature, strip))
        elif feature.trace.closed and (outline := shapely.Polygon(feature.trace.xy)).is_valid:
            named[feature.name].append((feature, outline))
        else:
            survey.log.note(
                feature.source, f"{feature.title} encloses no ground, so it has no area; label names it on the plan"
            )
    for name, parts in named.items():
        source, whole = parts[0][0].source, shapely.union_all([outline for _, outline in parts])
        measures = tuple(_measure(*part) for part in parts)
        if name in survey.areas:
            survey.log.error(
                source, f"the name {name!r} is taken by the area at {survey.areas[name].source}; change it"
            )
        elif (twice := sum(outline.area for _, outline in parts) - whole.area) > 0.5:
            survey.log.warning(source, f"the features named {name!r} overlap by {twice:.0f} m², which is counted once")
            measures = (DrawnArea(whole.area),)
        survey.areas.setdefault(name, Area(name, measures, source, whole, is_feature=True))


def _measure(feature: Feature, outline: BaseGeometry) -> Measure:
    names = feature.points[:-1] if feature.points[0] == feature.points[-1] else feature.points
    if feature.width or len(feature.trace.xy) != len(names) + 1:
        return DrawnArea(outline.area)
    return by_coordinates(names, [Position(*place) for place in feature.trace.xy[:-1].tolist()])


def _tabulate(section: Section[AreaSpec], survey: Survey) -> None:
    spec, log = section.spec, section.log
    site = survey.areas.get(spec.name)
    if site is None or log.error_count:
        return
    others = {name: area for name, area in survey.areas.items() if area is not site}
    if unknown := [name for name in spec.parcels or () if name not in others]:
        message = f"no other area or feature has the name {unknown[0]!r}{suggestion(unknown[0], others)}"
        raise InputError.at(section.at("parcels"), f"parcels: {message}")
    inside = [
        name
        for name, area in others.items()
        if area.is_feature and site.outline and area.outline and site.outline.intersection(area.outline).area > 0.5
    ]
    if not (spec.parcels or inside):
        log.warning(section.at("explication"), "no feature inside this site has a name, so there is no table of areas")
        return
    table = land_table(site, [others[name] for name in dict.fromkeys(spec.parcels or inside)], spec.limit)
    survey.land_tables.append(table)
    _report(table, log)


def _report(table: LandTable, log: Log) -> None:
    site = table.site
    if not table.ok:
        log.limit(
            site.source,
            f"area {site.name!r}: its parcels differ from it by {int(table.misclosure):+} m², over the limit of "
            f"1/{table.limit}, which is {table.site_m2 // (table.limit or 1)} m²; measure them again",
        )
    for each in table.mismatches:
        names, size = [repr(area.name) for area in each.parcels], f"{each.m2:.{0 if each.m2 >= 10 else 2}f} m²"
        place, source = f"at X {each.at.x:.2f}, Y {each.at.y:.2f}", (each.parcels or [site])[0].source
        if each.kind == "enclave":
            log.note(source, f"{names[0]} lies inside {names[1]}; the table of areas takes its {size} off {names[1]}")
        elif each.kind == "overlap":
            log.warning(source, f"the parcels {' and '.join(names)} overlap by {size} {place}; check their points")
        elif each.kind == "outside":
            log.warning(source, f"the parcel {names[0]} has {size} outside {site.name!r} {place}; check its points")
        else:
            log.warning(source, f"the parcels leave a gap of {size} in {site.name!r} {place}; name a feature there")

"""[[profile]]: a route's ground, design line, alignment and earthworks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...core import limits
from ...core.curves import Floats
from ...core.features import Feature, make_trace
from ...core.problems import InputError, Log, listing, suggestion
from ...core.route.alignment import Alignment, Axis, Curve, align, lay_route
from ...core.route.ground import cut_ground, gaps, heights_on, pickets
from ...core.route.profile import Profile, Stretch, earthworks, profile_points, zero_points
from ...core.route.sections import CrossSection, Formation
from ...core.route.strip import straightened
from ...core.terrain.surface import Surface
from ...templates.bands import band_names
from ..section import Section
from ..steps import Step
from ..survey import Survey
from . import profile_ground
from .features import known_sign
from .profile_design import on_route, profile_design
from .profile_keys import ProfileSpec

_GROUND_TOLERANCE_M = 0.03  # a bend of the terrain smaller than this makes no plus point
_STRIP_REACH_MM = 45  # beyond the tallest band, so that no cut edge shows in it

Across = Callable[[float], Floats | None]


def scale_of(spec: ProfileSpec, length: float) -> int:
    if spec.scale or spec.vertical_scale:
        return spec.scale or 10 * (spec.vertical_scale or 0)
    return 500 if length <= 150 else 1000 if length <= 300 else 2000 if length <= 3000 else 5000


def read(section: Section[ProfileSpec], survey: Survey) -> list[Step]:
    spec, errors = section.spec, section.log.error_count
    _check_names(section)
    table = section.table("table", profile_ground.LAYOUT) if spec.table else None
    booked = profile_ground.from_table(table) if table else None
    if errors != section.log.error_count:
        return []

    def from_books() -> None:
        if spec.levelling and spec.levelling not in survey.levellings:
            known = [str(each.get("name", "main")) for each in section.inputs.raw_sections("levelling")]
            if spec.levelling not in known:
                message = f"there is no levelling named {spec.levelling!r}{suggestion(spec.levelling, known)}"
                section.log.error(section.at("levelling"), f"{message}; name a [[levelling]] of this job")
            return
        ground, sides = booked or profile_ground.from_levelling(
            survey.levellings[spec.levelling or ""], section.at("levelling"), section.log
        )
        start, end = ground[[0, -1], 0].tolist()
        _refuse_too_long(section, start, end)
        curves = [Curve(c.vertex, c.turn, c.side, c.radius, section.at("curves", i)) for i, c in enumerate(spec.curves)]
        survey.profiles[spec.name] = _profile(
            section, ground, lambda: align(curves, start, end, spec.bearing), sides.get, list(sides)
        )

    def from_terrain(surface: Surface | None) -> None:
        survey.profiles[spec.name] = _cut(section, survey, surface)

    if spec.along:
        survey.on_terrain.append(from_terrain)
    else:
        survey.afterwards.append(from_books)
    needs = [section.position_of(name, "along", index) for index, name in enumerate(spec.along or ())]
    return [Step(f"profile {spec.name!r}", section.at(), lambda: None, needs)]


def _check_names(section: Section[ProfileSpec]) -> None:
    spec = section.spec
    for index, each in enumerate(spec.bands or ()):
        if each.band not in band_names():
            hint = suggestion(each.band, band_names()) or f"; choose from {', '.join(band_names())}"
            message = f"unknown band {each.band!r}{hint}"
            section.log.error(section.at("bands", index), message)
    for name in (name for name in spec.notes if name not in band_names("stretches")):
        message = f"no band called {name!r} takes notes; choose from {', '.join(band_names('stretches'))}"
        section.log.error(section.at("notes", name), message)


def _refuse_too_long(section: Section[ProfileSpec], start: float, end: float) -> None:
    if end - start > limits.ROUTE_M:
        message = f"the route runs from {start:g} to {end:g} m, over the limit of {limits.ROUTE_M // 1000} km"
        raise InputError.at(section.at(), f"{message}; check its chainages, or divide it")


def _cut(section: Section[ProfileSpec], survey: Survey, surface: Surface | None) -> Profile:
    spec, names = section.spec, section.spec.along or []
    if surface is None:
        raise InputError.at(
            section.at("along"), "there is no terrain to cut; it needs three or more points with heights"
        )
    radii = spec.radius if len(spec.radius) == len(names) - 2 else (spec.radius or [0.0]) * (len(names) - 2)
    alignment, axis = lay_route([survey.position(name) for name in names], radii, spec.start, section.at("along"))
    start, end = axis.chainage[[0, -1]].tolist()
    _refuse_too_long(section, start, end)
    ends = np.array([(start, 0), (end, 0)])
    asked = [on_route(section, at, ends, "sections", "at") for at in spec.sections.at or ()]
    corners = [curve.vertex for curve in alignment.curves if not curve.radius]
    ground = cut_ground(surface, axis, np.array([*pickets(start, end), *corners, *asked]), _GROUND_TOLERANCE_M)

    def across(chainage: float) -> Floats | None:
        offsets = np.array([-0.5, 0.5]) * spec.sections.width
        line = Axis(axis.at(np.array([chainage])) + np.outer(offsets, axis.right_of(chainage)), offsets)
        points = cut_ground(surface, line, np.zeros(1), _GROUND_TOLERANCE_M)
        run = np.cumsum(np.isnan(points[:, 1]))  # only the unbroken stretch over the axis
        points = points[(run == run[points[:, 0] == 0]) & np.isfinite(points[:, 1])]
        return points if len(points) > 1 and 0 in points[:, 0] else None

    usual = pickets(start, end).tolist() if spec.formation or "sections" in spec.model_fields_set else []
    profile = _profile(section, ground, lambda: alignment, across, usual if spec.sections.at is None else asked)
    kinds = [(each, section.inputs.catalogue.sign(each.sign).kind) for each in survey.features]
    reach = _STRIP_REACH_MM * scale_of(spec, end - start) / 1000
    beside = straightened([pair for pair in kinds if pair[1] != "terrain"], axis, reach)
    return replace(profile, axis=axis, strip=(*beside, *profile.strip))


def _profile(
    section: Section[ProfileSpec], ground: Floats, aligned: Callable[[], Alignment], across: Across, drawn: list[float]
) -> Profile:
    spec, log = section.spec, section.log
    if not np.isfinite(ground[:-1, 1] + ground[1:, 1]).any():
        raise InputError.at(
            section.at("along" if spec.along else "table"),
            "no stretch of the route has ground heights; check its points",
        )
    for start, end in gaps(ground):
        cause = "the line leaves the terrain" if spec.along else "there are no heights"
        log.warning(
            section.at("along" if spec.along else "table"),
            f"{cause} from {start:g} to {end:g} m, so the ground has a gap there",
        )
    given = spec.formation
    formation = given and Formation(
        given.width, given.slope, given.slope if given.cut_slope is None else given.cut_slope
    )

    problems = Log()  # each of these can be wrong on its own, and the user should hear of them together
    alignment = problems.attempt(aligned)
    design = problems.attempt(lambda: spec.design and profile_design(section, spec.design, ground, formation))
    stretches = problems.attempt(lambda: _stretches(section, ground))
    strip = problems.attempt(lambda: _strip(section, ground))
    asked = problems.attempt(lambda: [on_route(section, at, ground, "sections", "at") for at in spec.sections.at or ()])
    problems.stop_on_errors()
    assert alignment and stretches is not None and strip is not None

    drawn = sorted(set(asked or ())) if spec.sections.at is not None else drawn
    points = profile_points(ground, design, drawn)
    zeros = zero_points(points, design) if design else ()
    if design and formation:
        every, volumes = earthworks(points, zeros, formation, across)
        sections = [each for each in every if each.chainage in drawn]
        if short := [f"{each.chainage:g}" for each in every if len(each.ground) > 1 and each.is_short]:
            message = (
                f"at {listing(short)} m a side slope runs past the surveyed ground, which is taken as level beyond"
            )
            log.warning(section.at("formation"), message)
    else:
        level = {
            at: np.array([(0.0, h)]) for at, h in zip(drawn, heights_on(ground, np.array(drawn, float)), strict=True)
        }
        found = {at: across(at) for at in drawn if np.isfinite(level[at][0, 1])}
        sections, volumes = [CrossSection(at, level[at] if sides is None else sides) for at, sides in found.items()], []
    return Profile(
        spec.name,
        ground,
        points,
        alignment,
        design,
        zeros,
        formation,
        tuple(sections),
        tuple(volumes),
        stretches,
        strip,
    )


def _stretches(section: Section[ProfileSpec], ground: Floats) -> tuple[tuple[str, Stretch], ...]:
    found = []
    bands = [(("soils",), section.spec.soils), *((("notes", band), rows) for band, rows in section.spec.notes.items())]
    for key, rows in bands:
        start = float(ground[0, 0])
        for index, row in enumerate(rows):
            if (end := on_route(section, row.to, ground, *key, index)) <= start:
                raise InputError.at(section.at(*key, index), f"chainage runs backwards: {end:g} m follows {start:g} m")
            found.append((key[-1], Stretch(start, end, row.name)))
            start = end
    return tuple(found)


def _strip(section: Section[ProfileSpec], ground: Floats) -> tuple[Feature, ...]:
    """What the job itself puts in the strip plan, in its coordinates: metres to the left, and chainage."""
    reach, features = _STRIP_REACH_MM * scale_of(section.spec, float(np.ptp(ground[:, 0]))) / 1000, []
    for index, each in enumerate(section.spec.strip):
        sign = known_sign(section.inputs.catalogue, each.sign, section, "strip", index)
        places = [
            on_route(section, at, ground, "strip", index) for at in (each.at, each.start, each.to) if at is not None
        ]
        if sign is None:
            raise InputError([])
        if (
            (sign.kind == "area" and len(places) < 2 and not each.width)
            or places[1:] == places[:1]
            or sign.kind == "terrain"
        ):
            raise InputError.at(
                section.at("strip", index), f"{each.sign} has no extent here; give different from and to"
            )
        left, right = reach * (each.side != "right"), -reach * (each.side != "left")
        if sign.kind == "point" or (sign.kind == "line" and len(places) == 2):
            xy = [(-each.offset, at) for at in places]
        elif len(places) == 1:
            xy = [(left, places[0]), (right, places[0])]
        else:
            xy = [(left, places[0]), (left, places[1]), (right, places[1]), (right, places[0]), (left, places[0])]
        width = None if sign.kind == "area" and len(places) == 2 else each.width
        trace = make_trace(np.array(xy, float), np.full(len(xy), np.nan))
        features.append(Feature(each.sign, trace, width=width, label=each.label, source=section.at("strip", index)))
    return tuple(features)

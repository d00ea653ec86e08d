"""Gathers a survey's heights and breaklines into its surface, and chooses and traces the contours."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..core import limits
from ..core.curves import Floats, chainages
from ..core.features import Feature, Trace
from ..core.points import Point, Role
from ..core.problems import InputError, Log
from ..core.terrain import contours
from ..core.terrain.breaklines import Breakline
from ..core.terrain.mesh import NoSurface
from ..core.terrain.squares import grid_surface
from ..core.terrain.surface import Bounds, Surface, build_surface, given_surface
from ..drafting.plan.content import Relief
from ..symbols.schema import Sign
from .section import Section
from .sections.plan import PlanSpec
from .survey import Survey

_OFF_LEVEL_M = 0.3  # a shore point this far from the water's level is worth a word
_LONGEST_UNSURVEYED_M = 60  # of a road, kerb or slope between two heights
_SHORE_TOLERANCE_M = 0.1  # a curved shore is followed this closely


def survey_surface(
    survey: Survey, placed: Sequence[Point], features: Sequence[Feature], plan: Section[PlanSpec]
) -> Surface | None:
    """The ground under the `placed` points; None, with the reason in a warning, when it cannot be had."""
    catalogue, log, spec = plan.inputs.catalogue, survey.log, plan.spec
    heights = [point for point in placed if point.h is not None and point.ground]
    lines = [line for feature in features for line in _breaklines(feature, catalogue.sign(feature.sign), log)]
    rings = {sign: [f.trace.xy for f in features if f.sign == sign] for sign in ("boundary", "void")}
    bounds = Bounds(rings["boundary"], rings["void"], spec.max_edge)
    # Heights of the stations alone are a levelled traverse, not a survey of the ground.
    surveyed = bool(lines) or any(point.role not in (Role.CONTROL, Role.STATION) for point in heights)
    if not (
        surveyed
        or spec.contour_interval
        or (heights and not (survey.traverses or survey.networks or features) and len(heights) == len(placed))
    ):
        return None
    try:
        if survey.grid and not lines and not any(rings.values()) and all(p.role is not Role.DETAIL for p in heights):
            return grid_surface(survey.grid)
        surface = _as_given(survey, heights, lines, bounds) or build_surface(heights, lines, bounds, log)
        if not len(surface.mesh.triangles):
            raise NoSurface("no triangle of points is left within max_edge, the boundary and the voids")
    except NoSurface as cause:
        log.warning(heights[0].source if heights else plan.at(), f"the plan has no contours: {cause}")
        return None
    return surface


def _as_given(survey: Survey, heights: Sequence[Point], lines: Sequence[Breakline], bounds: Bounds) -> Surface | None:
    """A surface from a file keeps its own triangles, unless the job adds anything to it."""
    if len(survey.given_surfaces) != 1:
        return None
    vertices, triangles, own_lines = survey.given_surfaces[0]
    places = {(*(point.position or ()), point.h) for point in vertices}
    if (
        len(lines) > len(own_lines)
        or bounds.boundaries
        or bounds.voids
        or bounds.max_edge
        or {(*(p.position or ()), p.h) for p in heights} != places
    ):
        survey.log.note(vertices[0].source, "the job changes this surface, so it is triangulated afresh")
        return None
    return given_surface(
        np.array([point.position for point in vertices]), np.array([point.h for point in vertices]), triangles
    )


def _breaklines(feature: Feature, sign: Sign, log: Log) -> list[Breakline]:
    declared = sign.kind == "terrain"
    if not sign.breakline and not (declared and np.isfinite(feature.trace.h[feature.trace.knots]).all()):
        return []
    if declared and np.isfinite(feature.trace.h).sum() < 2 and feature.level is None:
        (log.warning if feature.coded else log.error)(
            feature.source, f"{feature.title}: fewer than two of its points have heights; give them heights"
        )
    level, traces = feature.level, [feature.trace, *feature.toes]
    known = feature.trace.h[np.isfinite(feature.trace.h)]
    if level is None and sign.role == "water" and not sign.label_along and len(known):
        level = float(np.median(known))  # standing water is level; a river falls between its marks
    if level is not None:
        if len(known) and np.abs(known - level).max() > _OFF_LEVEL_M:
            worst = known[np.abs(known - level).argmax()]
            message = f"{feature.title} is level at {level:.2f}, but one of its points has the height {worst:.2f}"
            log.warning(feature.source, message + "; the terrain takes the level")
        traces[0] = Trace(feature.trace.xy, np.full(len(feature.trace.xy), level), feature.trace.knots)
    return [
        Breakline(
            feature.title,
            xy,
            h,
            feature.source,
            implied=not declared or feature.coded,
            overrides=level is not None and not index,
        )
        for index, trace in enumerate(traces)
        for xy, h in _with_heights(trace, whole=declared or sign.role in ("water", "shore"))
    ]


def _with_heights(trace: Trace, whole: bool) -> list[tuple[Floats, Floats]]:
    """The stretches that have heights. Unless `whole`, heights are not carried over a long unsurveyed stretch."""
    filled, along = trace.filled(), chainages(trace.xy)
    kept = np.isfinite(filled.h)
    if len(trace.knots) < len(trace.xy):  # a curve keeps its surveyed points, and as many between as its shape needs
        coarse = shapely.get_coordinates(shapely.LineString(trace.xy).simplify(_SHORE_TOLERANCE_M))
        needed = np.isin(trace.xy @ np.array([1, 1j]), coarse @ np.array([1, 1j]))
        needed[trace.knots] = True
        kept &= needed
    known = np.flatnonzero(np.isfinite(trace.h))
    stretches = [(0, len(kept) - 1)]
    if not whole:
        groups = np.split(known, np.flatnonzero(np.diff(along[known]) > _LONGEST_UNSURVEYED_M) + 1)
        stretches = [(group[0], group[-1]) for group in groups if len(group)]
    chosen = [first + np.flatnonzero(kept[first : last + 1]) for first, last in stretches]
    return [(trace.xy[each], filled.h[each]) for each in chosen if len(each) >= 2]


def survey_relief(surface: Surface, scale: int, placed: Sequence[Point], plan: Section[PlanSpec]) -> Relief:
    spec = plan.spec
    interval = spec.contour_interval or contours.default_interval(surface, scale)
    step, (low, high) = interval / 2 if spec.half_contours else interval, surface.height_range
    if (high - low) / step > limits.CONTOUR_LEVELS or contours.crossing_count(surface, step) > limits.CONTOUR_VERTICES:
        heights = [point for point in placed if point.h is not None and low <= point.h <= high]
        ends = [choose(heights, key=lambda point: point.h or 0.0) for choose in (min, max)] if heights else []
        named = " and ".join(f"{point.name} ({point.source})" for point in ends)
        raise InputError.at(
            plan.at("contour_interval"),
            f"heights from {low:.2f} to {high:.2f} at an interval of {interval:g} m make more contours than the limit "
            f"({limits.CONTOUR_LEVELS:,} levels, {limits.CONTOUR_VERTICES:,} vertices); check the heights of {named}, "
            "or choose a larger interval",
        )
    index_every = spec.index_every or contours.default_index_every(interval)
    relief = Relief(contours.trace(surface, step), interval, index_every, spec.smooth, spec.surface)
    if not relief.levels:
        message = (
            f"the heights run from {low:.2f} to {high:.2f}, so no contour at an interval of {interval:g} m crosses them"
        )
        plan.log.warning(plan.at("contour_interval"), f"the plan has no contours: {message}")
    return relief

"""A profile's design line: as the job gives it, or found under the job's demands."""

import numpy as np

from ...core.curves import Floats
from ...core.problems import InputError
from ...core.route.design import BreakPoint, DesignLine, design_line
from ...core.route.ground import heights_on
from ...core.route.optimise import Demands, least_earthwork
from ...core.route.sections import Formation
from ..section import Section
from .profile_keys import END, DesignSpec, ProfileSpec

_SAME_M = 0.011


def on_route(section: Section[ProfileSpec], value: float, ground: Floats, *key: str | int) -> float:
    """A chainage from the job, which must lie on the route."""
    start, end = ground[[0, -1], 0].tolist()
    if value != END and not start - _SAME_M <= value <= end + _SAME_M:
        place = "before the start" if value < start else "past the end"
        raise InputError.at(
            section.at(*key),
            f'{value:g} m is {place} of the route, which runs from {start:g} to {end:g} m; "end" names its end',
        )
    return end if value > end - _SAME_M else max(start, round(value, 2))


def profile_design(
    section: Section[ProfileSpec], spec: DesignSpec, ground: Floats, formation: Formation | None
) -> DesignLine:
    if spec.max_grade is not None:
        return _found(section, spec, spec.max_grade, ground, formation)
    start, end = ground[[0, -1], 0].tolist()
    kind = "grades" if spec.grades else "points"
    breaks = [BreakPoint(start, spec.start or 0.0)] if spec.grades else []
    rows = [(g.to, g.grade, g.radius) for g in spec.grades] + [(p.at, p.h, p.radius) for p in spec.points]
    for index, (typed, value, radius) in enumerate(rows):
        chainage, source = on_route(section, typed, ground, "design", kind, index), section.at("design", kind, index)
        if breaks and chainage <= breaks[-1].chainage:
            message = (
                f"chainage runs backwards: {chainage:g} m follows {breaks[-1].chainage:g} m; list the {kind} in order"
            )
            raise InputError.at(source, message)
        h = breaks[-1].h + value * (chainage - breaks[-1].chainage) if spec.grades else value
        breaks.append(BreakPoint(chainage, round(h, 9), radius, source))
    for at, due, word in ((breaks[0], start, "start"), (breaks[-1], end, "stop")):
        if abs(at.chainage - due) > _SAME_M:
            message = (
                f"the {kind} {word} at {at.chainage:g} m, short of the route, which runs from {start:g} to {end:g} m"
            )
            raise InputError.at(at.source, f"{message}; carry them to {due:g}")
    return design_line(breaks)


def _found(
    section: Section[ProfileSpec], spec: DesignSpec, steepest: float, ground: Floats, formation: Formation | None
) -> DesignLine:
    fixed = (
        []
        if spec.start is None
        else [BreakPoint(float(ground[0, 0]), spec.start, source=section.at("design", "start"))]
    )
    for index, each in enumerate(spec.fixed):
        chainage, source = (
            on_route(section, each.at, ground, "design", "fixed", index),
            section.at("design", "fixed", index),
        )
        h = float(heights_on(ground, np.array([chainage]))[0]) if each.h is None else each.h
        if np.isnan(h):
            raise InputError.at(source, f"the ground is not known at {chainage:g} m; give the fixed height as h")
        fixed.append(BreakPoint(chainage, h, source=source))
    demands = Demands(steepest, spec.min_length, fixed, spec.balance, formation, section.at("design"))
    line = design_line(least_earthwork(ground, demands))
    for at in fixed:
        if abs(miss := line.heights(np.array([at.chainage]))[0] - at.h) > 0.005:
            message = f"in whole thousandths the line passes {miss:+.2f} m from the fixed height at {at.chainage:g} m"
            section.log.warning(at.source, message)
    return line

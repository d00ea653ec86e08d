"""The results JSON of profiles and of the cartogram."""

from typing import Any

from ..core.angles import DEGREE
from ..core.cartogram import Cartogram
from ..core.rounding import rounded
from ..core.route.ground import gaps
from ..core.route.profile import Profile
from ..core.route.sections import CrossSection

Json = dict[str, Any]


def _numbers(item: object, *keys: str) -> Json:
    return {key: rounded(getattr(item, key)) for key in keys}


def profile_json(profile: Profile) -> Json:
    design, volumes = profile.design, profile.volumes
    return {
        "points": [
            _numbers(p, "chainage", "ground", "design", "working") | {"interpolated": p.interpolated}
            for p in profile.points
        ],
        "gaps": [{"from": start, "to": end} for start, end in gaps(profile.ground)],
        "grades": [
            {"from": g.start, "to": g.end, "grade": rounded(g.grade, 7)} for g in (design.grades if design else ())
        ],
        "vertical_curves": [
            {"vertex": c.vertex.chainage, "radius": c.vertex.radius} | _numbers(c, "length", "start", "end")
            for c in (design.curves if design else ())
        ],
        "zero_points": [_numbers(zero, "chainage", "h", "back", "forward") for zero in profile.zero_points],
        "curves": [
            {"turn_deg": rounded(c.turn / DEGREE, 9), "side": c.side}
            | _numbers(c, "vertex", "radius", "tangent", "length", "external", "excess", "start", "end")
            for c in profile.alignment.curves
        ],
        "straights": [
            _numbers(s, "start", "end", "length")
            | {"bearing_deg": None if s.bearing is None else rounded(s.bearing / DEGREE, 9)}
            for s in profile.alignment.straights
        ],
        "cross_sections": [_section(section) for section in profile.sections],
        "volumes": [
            {"from": v.start.chainage, "to": v.end.chainage, "cut_m3": v.cut, "fill_m3": v.fill} for v in volumes
        ],
        "cut_m3": rounded(sum(v.cut for v in volumes)) if volumes else None,
        "fill_m3": rounded(sum(v.fill for v in volumes)) if volumes else None,
    }


def _section(section: CrossSection) -> Json:
    designed = section.formation is not None
    return {
        "chainage": section.chainage,
        "points": [{"offset": rounded(offset), "ground": rounded(h)} for offset, h in section.ground.tolist()],
        "cut_m2": section.cut if designed else None,
        "fill_m2": section.fill if designed else None,
    }


def cartogram_json(cartogram: Cartogram) -> Json:
    plane = cartogram.plane
    return {
        "design_h": rounded(plane.h),
        "grade_x": plane.grade_x,
        "grade_y": plane.grade_y,
        "cut_m3": cartogram.cut,
        "fill_m3": cartogram.fill,
        "working": [[None if h != h else h for h in row] for row in cartogram.working.tolist()],
        "squares": [{"row": s.row, "column": s.column, "cut_m3": s.cut, "fill_m3": s.fill} for s in cartogram.squares],
    }

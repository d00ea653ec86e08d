"""A sketch of a spatial triangle: as it stands before the instrument, and in its own plane at true shape."""

import math

import numpy as np
import shapely

from ...core.curves import Floats, cross
from ...core.network.observations import RHO
from ...core.spatial_angle import SpatialTriangle
from ...symbols.shapes import Circle, Insert, Line, Shape, Text, rectangle, xy
from ..drawing import Box
from ..ledgers.spatial import angle_texts
from ..placer import RIGHT_FIRST, Label, Placer
from ..plan.content import Style
from ..plan.scheme import Scheme, add_angle, label_scheme
from .pages import Picture
from .table import INK, STRONG

_LEFT, _RIGHT = Box(0, 0, 90, 95), Box(90, 0, 180, 95)
_TILT = math.radians(22)  # the eye looks down by this much
_THIN, _FAINT = "PS-TABLE-RULE", "PS-UNDERLAY"


def _fitted(points: Floats, panel: Box) -> Floats:
    box, room = Box.around(points), panel.grown(-15).moved(0, 3)
    return (points - box.centre) * min(
        room.width / max(box.width, 1e-9), room.height / max(box.height, 1e-9)
    ) + room.centre


def _seen(points: Floats) -> Floats:
    """From the side that keeps the three points and the instrument furthest apart. Rows: the points, then the rest."""

    def view(turn: float) -> Floats:
        ahead, right = (
            points[:, :2] @ (math.cos(turn), math.sin(turn)),
            points[:, :2] @ (-math.sin(turn), math.cos(turn)),
        )
        return _fitted(np.column_stack([right, points[:, 2] * math.cos(_TILT) + ahead * math.sin(_TILT)]), _LEFT)

    def openness(flat: Floats) -> float:
        aside = float(np.abs(flat[:3, 0] - flat[3, 0]).min())  # or a point would seem to stand over the instrument
        return min(aside, 12) * min(
            abs(float(cross(flat[b] - flat[a], flat[c] - flat[a])))
            for a, b, c in ((0, 1, 2), (3, 0, 1), (3, 1, 2), (3, 0, 2))
        )

    return max((view(turn) for turn in np.radians(np.arange(0, 360, 10)).tolist()), key=openness)


def spatial_sketch(triangle: SpatialTriangle, style: Style) -> Picture:
    words, typeface, placer = style.words, style.typeface, Placer(style.typeface, [_LEFT, _RIGHT])
    seen = _seen(np.vstack([triangle.places, np.zeros(3), triangle.places * (1, 1, 0)]))
    thin = [Line(_FAINT, seen[[3, k]]) for k in range(3)] + [
        Line(_FAINT, seen[[k, k + 4, 3]], (1.5, 1.2)) for k in range(3)
    ]
    (a, base, c), (first, *_) = triangle.sides, triangle.angles
    flat = _fitted(np.array([(0, 0), (c * math.cos(first), c * math.sin(first)), (base, 0)]), _RIGHT)
    outlines = [Line("PS-TABLE-BORDER", corners[[0, 1, 2, 0]]) for corners in (seen, flat)]
    scheme = Scheme(
        sides=[(flat[list(ends)], f"{length:.3f}", "") for ends, length in (((1, 2), a), ((0, 2), base), ((0, 1), c))]
    )
    for k in range(3):
        add_angle(scheme, flat[k], flat[k - 1], flat[k - 2], "", 5)
    scheme.angles.clear()  # a thin triangle has no room for them inside, so each goes under its vertex's name
    angles = [
        text + f" ± {triangle.angle_errors[k] * RHO:.0f}″" * (k == 1) for k, text in enumerate(angle_texts(triangle))
    ]
    captions = [
        Text(INK, words(f"network.{key}"), (box.centre[0], 3), 2.4, align="centre")
        for key, box in (("in_space", _LEFT), ("true_shape", _RIGHT))
    ]
    placer.fix(captions)
    placer.weigh([shapely.LineString(line.points) for line in outlines], 6.0)
    placer.weigh([shapely.LineString(line.points) for line in thin + scheme.lines], 2.0)
    shapes: list[Shape] = [
        *thin,
        *outlines,
        *scheme.lines,
        *captions,
        *(Line(_THIN, rectangle(*box)) for box in (_LEFT, _RIGHT)),
    ]
    shapes.append(
        Insert("PS-CONTROL", style.catalogue.block(style.catalogue.sign("triangulation").symbol), xy(seen[3]))
    )
    named = [(ray.name, at) for corners in (seen, flat) for ray, at in zip(triangle.rays, corners, strict=False)]
    shapes += [Circle(INK, xy(at), 0.7, filled=True) for _, at in named]
    for (name, at), angle in zip(
        [*named, (words("network.instrument"), seen[3])], ["", "", "", *angles, ""], strict=True
    ):
        texts = [typeface.fitted(Text(STRONG, name, (0, 0), 2.6), 24), *[Text(INK, angle, (0, 0), 2.2)] * bool(angle)]
        order = RIGHT_FIRST if not angle else ((0, 1 if at[1] > flat[0, 1] else -1), *RIGHT_FIRST)
        placed = placer.place_beside(Label.stacked(typeface, texts), Box(*at, *at).grown(1.6), order)
        shapes += placed.shapes if placed else []
    return Picture(
        f"{words('network.sketch')}: {triangle.name}",
        shapes + label_scheme(scheme, placer)[0],
        _RIGHT.right,
        _RIGHT.top,
    )

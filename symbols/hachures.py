"""Hachures: strokes that run down a slope from its top to its toe."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats, chainages, lengths, units
from ..core.geometry_arrays import line_array, nearest_chainages
from .lines import along, clockwise, is_ring
from .schema import Hachures


def same_way(top: Floats, toe: Floats) -> Floats:
    """The toe, running in the direction of the top."""
    if is_ring(top) and is_ring(toe):
        return clockwise(toe) if clockwise(top) is top else clockwise(toe)[::-1]
    straight, crossed = lengths(top[[0, -1]] - toe[[0, -1]]).sum(), lengths(top[[0, -1]] - toe[[-1, 0]]).sum()
    return toe if straight <= crossed else toe[::-1]


def face(top: Floats, toe: Floats) -> BaseGeometry:
    """The ground between the two."""
    if is_ring(top) and is_ring(toe):
        return shapely.Polygon(top).buffer(0).symmetric_difference(shapely.Polygon(toe).buffer(0))
    outline = shapely.Polygon(np.vstack([top, same_way(top, toe)[::-1]]))
    return shapely.make_valid(outline, method="structure", keep_collapsed=False)


def hachures(top: Floats, toe: Floats | None, style: Hachures, reach: float | None = None) -> Floats:
    """Pairs of points, top first. With no toe they fall to the right, for `reach` or the style's own length."""
    length = chainages(top)[-1]
    pairs = max(1, round(length / style.pitch / 2))
    distances = np.linspace(0, length, 2 * pairs + 1)[: -1 if is_ring(top) else None]
    heads, directions = along(top, distances, span=2 * style.pitch)
    if toe is None:
        fall = np.column_stack([directions[:, 1], -directions[:, 0]]) * (reach or style.length)
    else:
        fall = _feet(heads, same_way(top, toe), is_ring(top), style.pitch) - heads
        if style.short:
            fall = units(fall) * np.minimum(lengths(fall), style.length)[:, None]
    if style.half:
        fall[1::2] *= 0.45
    return _uncrossed(np.stack([heads, heads + fall], axis=1)[lengths(fall) > 0.15])


def _feet(heads: Floats, toe: Floats, closed: bool, pitch: float) -> Floats:
    """The nearest point of the toe to each head, evened out so that the strokes fan smoothly round bends."""
    length = chainages(toe)[-1]
    nearest = nearest_chainages(toe, heads)
    width = np.median(lengths(along(toe, nearest)[0] - heads))
    half = int(np.clip(width / pitch * 1.5, 2, max(2, len(heads) // 2)))
    if closed and is_ring(toe):
        nearest = np.unwrap(nearest, period=length)
        padded = np.concatenate([nearest - length, nearest, nearest + length])[
            len(heads) - half : 2 * len(heads) + half
        ]
    else:
        nearest = np.maximum.accumulate(nearest)
        if max(nearest[0], length - nearest[-1]) < 2 * width:  # the toe ends about where the top does
            nearest[[0, -1]] = 0, length
        padded = np.pad(nearest, half, mode="reflect", reflect_type="odd")
    window = np.hanning(2 * half + 3)[1:-1]
    return along(toe, np.convolve(padded, window / window.sum(), mode="valid").astype(np.float64))[0]


def _uncrossed(strokes: Floats) -> Floats:
    """Inside a bend the strokes close in; each is cut short before it would touch an earlier one."""
    for _ in range(4):
        shapes = line_array(strokes)
        first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=0.2)
        touching = np.unique(second[first < second])
        if not len(touching):
            break
        strokes[touching, 1] -= 0.2 * (strokes[touching, 1] - strokes[touching, 0])
    return strokes

"""The strip plan: what lies beside a route, with the route pulled straight."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from ..curves import Floats, chainages, cross
from ..features import Feature, Trace, make_trace
from ..geometry_arrays import nearest_chainages
from .alignment import Axis

_STEP_M = 2  # a straight line beside a curve becomes a curve


def straightened(features: Iterable[tuple[Feature, str]], axis: Axis, reach: float) -> list[Feature]:
    """The parts of features, each given with its sign's kind, that lie within `reach` of the axis."""
    # The axis runs on past its ends, so that things there keep their shape.
    ahead = np.array([axis.right_of(at)[::-1] * (1, -1) for at in axis.chainage[[0, -1]]])
    ends = axis.xy[[0, -1]] + ahead * np.array([[-reach], [reach]])
    long = Axis(
        np.vstack([ends[0], axis.xy, ends[1]]),
        np.array([axis.chainage[0] - reach, *axis.chainage, axis.chainage[-1] + reach]),
    )
    corridor, found = shapely.LineString(long.xy).buffer(reach, cap_style="flat"), []
    for feature, kind in features:
        xy = feature.trace.xy
        if kind == "point":
            pieces = [xy[shapely.contains_xy(corridor, *xy.T)]]
        else:
            shape = shapely.Polygon(xy) if kind == "area" and not feature.width else shapely.LineString(xy)
            parts = [
                part for part in shapely.get_parts(shape.intersection(corridor)) if part.geom_type == shape.geom_type
            ]
            pieces = [shapely.get_coordinates(getattr(part, "exterior", part)) for part in parts if not part.is_empty]
        traces = [_trace(piece, long, kind) for piece in pieces if len(piece)]
        found += [replace(feature, trace=trace, toes=()) for trace in traces if kind == "point" or len(trace.xy) > 1]
    return found


def _trace(xy: Floats, axis: Axis, kind: str) -> Trace:
    dense = xy if kind == "point" else shapely.get_coordinates(shapely.LineString(xy).segmentize(_STEP_M))
    chainage = np.interp(nearest_chainages(axis.xy, dense), chainages(axis.xy), axis.chainage)
    away = dense - axis.at(chainage)
    to_right = np.sign(cross(axis.at(chainage + 0.05) - axis.at(chainage - 0.05), away))
    flat = np.column_stack([-to_right * np.hypot(*away.T), chainage])
    if kind != "point":
        flat = shapely.get_coordinates(shapely.LineString(flat).simplify(0.02))
    return make_trace(flat, np.full(len(flat), np.nan))

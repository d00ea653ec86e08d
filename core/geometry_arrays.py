"""shapely's array functions, typed for arrays: its own annotations leave open whether one geometry comes back."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from .curves import Floats

Geometries = NDArray[Any]


def point_array(xy: Floats) -> Geometries:
    return np.asarray(shapely.points(xy))


def line_array(vertices: Floats) -> Geometries:
    return np.asarray(shapely.linestrings(vertices))


def polygon_array(corners: Floats) -> Geometries:
    return np.asarray(shapely.polygons(corners))


def nearest_chainages(line: Floats, xy: Floats) -> Floats:
    """How far along the line each point's nearest place is."""
    return np.asarray(shapely.line_locate_point(shapely.LineString(line), point_array(xy)))

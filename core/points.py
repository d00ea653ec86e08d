"""A point of the survey, as it is known after adjustment."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import chain
from typing import NamedTuple

import numpy as np

from .curves import Floats
from .plane import Position
from .problems import Source


class Role(StrEnum):
    CONTROL = "control"  # given
    STATION = "station"  # of a traverse
    DETAIL = "detail"
    NODE = "node"  # of a grid of squares
    HIDDEN = "hidden"  # shapes features, and is not drawn itself


class Point(NamedTuple):
    """A tuple, since a drone's survey has a million of them."""

    name: str
    label: str  # the name without its prefix, as it is drawn
    role: Role
    source: Source
    position: Position | None = None
    h: float | None = None
    note: str = ""
    by_stadia: bool = False  # such a height is good to 0.1 m only
    sign: str | None = None  # in place of the usual sign of its role
    ground: bool = True  # False keeps its height out of the terrain: a wall benchmark, a pipe invert


def positions(points: Sequence[Point]) -> Floats:
    """(X, Y) of points that all have a position."""
    return np.fromiter(chain.from_iterable([point.position or () for point in points]), float, 2 * len(points)).reshape(
        -1, 2
    )

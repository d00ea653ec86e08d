"""A point of the survey, as it is known after adjustment."""

from dataclasses import dataclass
from enum import StrEnum

from .plane import Position
from .problems import Source


class Role(StrEnum):
    CONTROL = "control"  # given
    STATION = "station"  # of a traverse
    DETAIL = "detail"
    NODE = "node"  # of a grid of squares
    HIDDEN = "hidden"  # shapes features, and is not drawn itself


@dataclass(frozen=True, slots=True)
class Point:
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

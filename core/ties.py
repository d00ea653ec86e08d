"""What a tie card records of a survey mark."""

from dataclasses import dataclass

from .angles import Angle
from .points import Point


@dataclass(frozen=True)
class Tie:
    """A taped distance from the mark to something that will last."""

    object: str
    distance: float
    bearing: Angle | None
    sign: str = ""  # a point sign, or 'corner'; empty for a plain mark


@dataclass(frozen=True)
class TieCard:
    point: Point
    ties: tuple[Tie, ...]
    neighbours: tuple[tuple[str, Angle], ...]  # the stations seen from it, with their bearings
    description: str = ""
    mark: str = ""

"""A network as it is given. Places are complex numbers, X + iY, so that a bearing is a phase; angles are radians."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..problems import Source

Kind = Literal["angle", "direction", "azimuth", "distance", "dh"]
ANGULAR = ("angle", "direction", "azimuth")
RHO = 180 * 3600 / math.pi  # seconds in a radian


@dataclass(frozen=True, slots=True)
class Observation:
    kind: Kind
    station: str
    target: str
    value: float
    sigma: float
    source: Source = Source()
    back: str = ""  # an angle runs clockwise from here to the target
    circle: int = 0  # directions from one station with the same number share an orientation

    @property
    def points(self) -> tuple[str, ...]:
        return (self.station, self.back, self.target) if self.back else (self.station, self.target)

    @property
    def title(self) -> str:
        if self.kind == "angle":
            return f"angle at {self.station} from {self.back} to {self.target}"
        return f"{'height difference' if self.kind == 'dh' else self.kind} {self.station}-{self.target}"


@dataclass(frozen=True)
class Network:
    name: str
    source: Source
    observations: Sequence[Observation]
    fixed: Mapping[str, complex] = field(default_factory=dict)
    fixed_heights: Mapping[str, float] = field(default_factory=dict)
    approximate: Mapping[str, complex] = field(default_factory=dict)
    approximate_heights: Mapping[str, float] = field(default_factory=dict)
    # Whatever the fixed points leave loose is taken up by moving these as little as may be. None forbids that.
    datum: frozenset[str] | None = None
    height_datum: frozenset[str] | None = None
    confidence: float = 0.95
    a_priori: bool = False  # errors are not scaled by the unit error that the residuals give

    @property
    def plane(self) -> list[Observation]:
        return [each for each in self.observations if each.kind != "dh"]

    @property
    def levelled(self) -> list[Observation]:
        return [each for each in self.observations if each.kind == "dh"]


def points_of(observations: Sequence[Observation]) -> dict[str, Source]:
    """Each point, with where it is first named."""
    found: dict[str, Source] = {}
    for each in observations:
        for name in each.points:
            found.setdefault(name, each.source)
    return found


def wrapped(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi

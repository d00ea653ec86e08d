"""What an instrument's file holds, whatever its make: in metres and arc seconds, with X north and Y east."""

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction

from .angles import CIRCLE, MINUTE, RIGHT, STRAIGHT, Angle, signed
from .levelling import Setup
from .plane import Position
from .problems import Source
from .tacheometry import ReducedShot, Shot, reduce_shot

_CIRCLE_MOVED = 10 * MINUTE


@dataclass(frozen=True)
class Fix:
    """Coordinates that the file states."""

    name: str
    position: Position | None
    h: float | None
    source: Source
    code: str = ""


@dataclass(frozen=True)
class Sighting:
    name: str
    reading: Angle
    zenith: Angle | None
    slope: float | None
    target_height: float
    source: Source
    code: str = ""
    horizontal: float | None = None  # where the instrument gives no slope distance
    written: Fix | None = None  # the instrument's own coordinates for it

    @property
    def direction(self) -> Angle:
        """The reading as on face left."""
        return (self.reading + STRAIGHT * (self.zenith is not None and self.zenith > STRAIGHT)) % CIRCLE

    def reduced(self, instrument_height: float) -> ReducedShot | None:
        """None for a sight with no distance. Raises ValueError for one that cannot be reduced."""
        if self.slope and self.zenith is None and not self.horizontal:
            raise ValueError("it has a slope distance and no vertical angle; check the record")
        is_slope = bool(self.slope) and self.zenith is not None
        if not (length := self.slope if is_slope else self.horizontal):
            return None
        kind, zenith = "slope_distance" if is_slope else "distance", RIGHT if self.zenith is None else self.zenith
        shot = Shot(self.name, self.reading, zenith, length, kind, self.target_height, True, self.source, self.code)
        return reduce_shot(shot, instrument_height, Angle(0))


@dataclass
class Occupation:
    """Sights from one place, with one setting of the circle."""

    station: Fix  # its name is empty where the file gives none
    instrument_height: float = 0.0
    backsight: str = ""
    backsight_reading: Angle | None = None
    zero: Angle | None = None  # the bearing of the circle's zero, where the file settles it
    sightings: list[Sighting] = field(default_factory=list)
    recorded: bool = True  # False where the file has no record of the station

    def again(self, **changes: object) -> "Occupation":
        """The same station, with no sights yet."""
        return replace(self, sightings=[], **changes)


@dataclass(frozen=True)
class LevelRun:
    start: Fix
    setups: tuple[Setup, ...]
    step_mm: Fraction


@dataclass
class FieldBook:
    form: str
    fixes: list[Fix] = field(default_factory=list)
    occupations: list[Occupation] = field(default_factory=list)
    runs: list[LevelRun] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)  # records, by kind

    def current(self, source: Source) -> Occupation:
        if not self.occupations:
            self.occupations.append(Occupation(Fix("", None, None, source), recorded=False))
        return self.occupations[-1]

    def change(self, source: Source, **changes: object) -> None:
        """A new instrument height or orientation holds for the sights that follow."""
        current = self.current(source)
        if any(getattr(current, key) != value for key, value in changes.items()):
            self.occupations[-1:] = [current] * bool(current.sightings) + [current.again(**changes)]

    def add(self, sighting: Sighting) -> None:
        """Where the first target of an unoriented set comes again with another reading, the circle has been reset."""
        current = self.current(sighting.source)
        first = next(iter(current.sightings), sighting)
        is_reset = first.name == sighting.name and abs(signed(first.direction - sighting.direction)) > _CIRCLE_MOVED
        if (
            is_reset
            and current.zero is None
            and not sighting.written
            and abs((first.slope or 0) - (sighting.slope or first.slope or 0)) < 0.1
        ):
            self.occupations.append(current.again(backsight_reading=None))
        self.occupations[-1].sightings.append(sighting)

"""The coordinate ledger of a closed, connecting or hanging traverse, worked in its printed units."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from typing import Literal

from .angle_journal import MeasuredAngle
from .angles import CIRCLE, MINUTE, STRAIGHT, Angle, AngleFormat, signed
from .detail import Hand
from .plane import Position, increments, inverse
from .problems import Source
from .rounding import CENTIMETRE, share, to_step
from .sides import ReducedSide

Pair = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Traverse:
    """What was measured, and what holds it in place.

    `angles` has an entry for each place in `route`, None where no angle is turned:

        start_bearing      angle 0        angle 1        angle 2     end_bearing
        ═══════════════▶ route[0] ───── route[1] ───── route[2] ═══════════════▶

    Without an angle at the first station, `start_bearing` is that of the first side. A closed polygon has its
    first station's angle in the last place, where it turns back on to the first side. A traverse between two
    known points may have no bearing at all.
    """

    route: tuple[str, ...]
    angles: tuple[Angle | None, ...]
    distances: tuple[Fraction, ...]
    hand: Hand
    start: Position
    start_bearing: Angle | None
    end: Position | None = None
    end_bearing: Angle | None = None
    angle_step: Angle = MINUTE / 10
    length_step: Fraction = CENTIMETRE
    angle_limit: Angle = MINUTE  # for one angle
    relative_limit: int = 2000

    @property
    def kind(self) -> Literal["closed", "connecting", "hanging"]:
        return "hanging" if self.end is None else "closed" if self.route[0] == self.route[-1] else "connecting"


@dataclass(frozen=True)
class AngularClosure:
    count: int
    measured: Angle
    theoretical: Angle
    limit_per_angle: Angle

    @property
    def misclosure(self) -> Angle:
        return self.measured - self.theoretical

    @property
    def limit(self) -> float:
        return self.limit_per_angle * math.sqrt(self.count)

    @property
    def ok(self) -> bool:
        return self.misclosure**2 <= self.limit_per_angle**2 * self.count


@dataclass(frozen=True)
class LinearClosure:
    length: Fraction
    theoretical: Pair
    fx: Fraction
    fy: Fraction
    f: Fraction  # as printed, so that the relative misclosure follows from the ledger's own figures
    limit: int

    @property
    def relative(self) -> int | None:
        """N of 1/N; None for a traverse that closes exactly."""
        return math.floor(self.length / self.f) if self.f else None

    @property
    def ok(self) -> bool:
        return self.f * self.limit <= self.length


@dataclass(frozen=True)
class Leg:
    start: str
    end: str
    bearing: Angle
    distance: Fraction
    dx: Fraction
    dy: Fraction
    vx: Fraction = Fraction(0)
    vy: Fraction = Fraction(0)


@dataclass(frozen=True)
class Station:
    name: str
    angle: Angle | None
    correction: Angle
    x: Fraction
    y: Fraction


@dataclass(frozen=True)
class AdjustedTraverse:
    traverse: Traverse
    stations: tuple[Station, ...]
    legs: tuple[Leg, ...]
    angular: AngularClosure | None
    linear: LinearClosure | None

    @property
    def ok(self) -> bool:
        return all(closure.ok for closure in (self.angular, self.linear) if closure)


@dataclass(frozen=True)
class WorkedTraverse:
    """A traverse from its field journals to its ledger."""

    journal: tuple[MeasuredAngle, ...]
    sides: tuple[ReducedSide, ...]
    ledger: AdjustedTraverse
    angle_format: AngleFormat
    angle_sources: tuple[Source, ...] = ()  # for each place in the route
    backsight: str | None = None
    foresight: str | None = None
    fixed_start: Angle | None = None  # the bearing of the fixed line that leads to the first station
    fixed_end: Angle | None = None
    tie_angle: Angle | None = None

    @property
    def ok(self) -> bool:
        return self.ledger.ok and all(each.ok for each in (*self.journal, *self.sides))


def next_bearing(bearing: Angle, angle: Angle, hand: Hand) -> Angle:
    return (bearing + (angle - STRAIGHT if hand == "left" else STRAIGHT - angle)) % CIRCLE


def adjust_traverse(traverse: Traverse) -> AdjustedTraverse:
    """Share the angular misclosure equally, then the linear one in proportion to the sides."""
    if traverse.start_bearing is None:
        traverse = _orient_by_ends(traverse)
    angular = _angular_closure(traverse)
    corrections = _angle_corrections(traverse, angular.misclosure if angular else Angle(0))
    legs = _legs(traverse, corrections)
    step = traverse.length_step
    x, y = to_step(traverse.start.x, step), to_step(traverse.start.y, step)
    linear = None
    if traverse.end is not None:
        span = to_step(traverse.end.x, step) - x, to_step(traverse.end.y, step) - y
        fx, fy = sum(leg.dx for leg in legs) - span[0], sum(leg.dy for leg in legs) - span[1]
        length = sum(traverse.distances, Fraction(0))
        linear = LinearClosure(length, span, fx, fy, to_step(math.hypot(fx, fy), step), traverse.relative_limit)
        shares = zip(legs, share(-fx, traverse.distances, step), share(-fy, traverse.distances, step), strict=True)
        legs = [replace(leg, vx=vx, vy=vy) for leg, vx, vy in shares]
    xs = accumulate((leg.dx + leg.vx for leg in legs), initial=x)
    ys = accumulate((leg.dy + leg.vy for leg in legs), initial=y)
    stations = tuple(map(Station, traverse.route, traverse.angles, corrections, xs, ys))
    return AdjustedTraverse(traverse, stations, tuple(legs), angular, linear)


def _angular_closure(traverse: Traverse) -> AngularClosure | None:
    if traverse.end_bearing is None or traverse.start_bearing is None:
        return None
    angles = [angle for angle in traverse.angles if angle is not None]
    measured = sum(angles, Angle(0))
    swing = traverse.end_bearing - traverse.start_bearing
    theoretical = len(angles) * STRAIGHT + (swing if traverse.hand == "left" else -swing)
    # Whole circles tell interior angles from exterior ones, so the nearest sum is the one meant.
    return AngularClosure(len(angles), measured, measured - signed(measured - theoretical), traverse.angle_limit)


def _angle_corrections(traverse: Traverse, misclosure: Angle) -> list[Angle]:
    """Equal shares; the spare steps go to the angles between the shortest sides."""
    sides = traverse.distances
    polygon = traverse.kind == "closed" and traverse.angles[0] is None
    padded = (sides[0], *sides, sides[0] if polygon else sides[-1])
    places = [i for i, angle in enumerate(traverse.angles) if angle is not None]
    places.sort(key=lambda i: padded[i] + padded[i + 1])
    shares = dict(zip(places, share(-misclosure, [Fraction(1)] * len(places), traverse.angle_step), strict=True))
    return [shares.get(i, Angle(0)) for i in range(len(traverse.route))]


def _legs(traverse: Traverse, corrections: list[Angle]) -> list[Leg]:
    legs, bearing = [], traverse.start_bearing or Angle(0)
    for i, distance in enumerate(traverse.distances):
        if (angle := traverse.angles[i]) is not None:
            bearing = next_bearing(bearing, angle + corrections[i], traverse.hand)
        dx, dy = (to_step(round(part, 9), traverse.length_step) for part in increments(bearing, float(distance)))
        legs.append(Leg(traverse.route[i], traverse.route[i + 1], bearing, distance, dx, dy))
    return legs


def _orient_by_ends(traverse: Traverse) -> Traverse:
    """With no fixed line at either end, run it on a trial bearing and turn it on to the known end point."""
    if traverse.end is None:
        raise ValueError("a hanging traverse needs a bearing")
    trial = _legs(traverse, [Angle(0)] * len(traverse.route))
    reached = Position(float(sum(leg.dx for leg in trial)), float(sum(leg.dy for leg in trial)))
    turn = inverse(traverse.start, traverse.end)[0] - inverse(Position(0, 0), reached)[0]
    return replace(traverse, start_bearing=to_step(turn, traverse.angle_step) % CIRCLE)

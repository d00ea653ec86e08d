"""Places and orients each set-up of a field book, and so finds its points.

The job's control comes first, then what the file itself states, then the points found so far. Where the job gives other
coordinates for the file's own points, everything that the file states is shifted and turned to suit.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .angles import DEGREE, MINUTE, SECOND, Angle, from_radians, mean_direction, radians, signed
from .field_book import FieldBook, Fix, Occupation, Sighting
from .plane import Position, direct, inverse
from .problems import Log, Source, listing
from .rounding import exact
from .similarity import Similarity, fit, misfit
from .tacheometry import ReducedShot, StationJournal

_SAME_M = 0.05
_CONTROL_AGREES_M = 0.1
_OTHER_PLACE_M = 0.5
_SAME_TURN, _OTHER_TURN = 30 * SECOND, 5 * MINUTE


@dataclass
class Placed:
    points: dict[str, Fix] = field(default_factory=dict)  # each name at its first place
    journals: list[StationJournal] = field(default_factory=list)
    codes: list[Fix] = field(default_factory=list)  # every coded record, in the file's order


def place_book(book: FieldBook, control: Mapping[str, Fix], log: Log) -> Placed:
    """`control` is by the file's names."""
    placer = _Placer(book, control, log)
    events = [(fix.source.line or 0, fix) for fix in book.fixes]
    events += [(each.station.source.line or 0, each) for each in book.occupations]
    for _, event in sorted(events, key=lambda pair: pair[0]):
        placer.occupy(event) if isinstance(event, Occupation) else placer.record(placer.carried(event))
    placer.report()
    placer.found.codes.sort(key=lambda fix: fix.source.line or 0)
    return placer.found


def _complex(position: Position) -> complex:
    return complex(*position)


class _Placer:
    def __init__(self, book: FieldBook, control: Mapping[str, Fix], log: Log) -> None:
        self.control, self.log, self.found = control, log, Placed()
        self.repeats: list[tuple[float, Fix]] = []
        self.disagreeing: list[tuple[float, Fix]] = []
        self.unreached: dict[str, Source] = {}
        self.stated: dict[str, Fix] = {}
        stations = [each.station for each in book.occupations]
        for fix in (
            *book.fixes,
            *stations,
            *(s.written for each in book.occupations for s in each.sightings if s.written),
        ):
            if fix.name and fix.position:
                self.stated.setdefault(fix.name, fix)
        self.carry, self.lift = self._to_control()
        self.is_fitted = (
            len({fix.position for name, fix in self.stated.items() if name in control and control[name].position}) > 1
        )
        self.turn = exact(self.carry.turn) * DEGREE  # from the file's bearings to the job's
        self.follows_job = False  # once a set-up is placed by the job, the instrument's own coordinates no longer hold

    def _to_control(self) -> tuple[Similarity, float]:
        pairs = [(own, self.control[name]) for name, own in self.stated.items() if name in self.control]
        places = [(_complex(a.position), _complex(b.position)) for a, b in pairs if a.position and b.position]
        lifts = [b.h - a.h for a, b in pairs if a.h is not None and b.h is not None]
        carry, lift = Similarity(), sum(lifts) / len(lifts) if lifts and min(map(abs, lifts)) > _SAME_M else 0.0
        if any(abs(a - b) > _SAME_M for a, b in places):
            own, given = zip(*places, strict=True)
            left = misfit(own, given, 1)
            carry = fit(own, given, 1) if math.isfinite(left) else Similarity(1, given[0] - own[0])
            names, source = listing(a.name for a, _ in pairs), pairs[0][0].source
            self.log.note(source, f"the file's coordinates are moved on to the job's {names}")
            if _CONTROL_AGREES_M < left < math.inf:
                self.log.warning(
                    source,
                    f"the file and the job disagree on {names} by up to {left:.2f} m; "
                    f"if they are different points, set a prefix",
                )
        return carry, lift

    def carried(self, fix: Fix) -> Fix:
        if self.carry == Similarity() and not self.lift:
            return fix
        at = fix.position and self.carry(_complex(fix.position))
        return replace(
            fix,
            position=None if at is None else Position(at.real, at.imag),
            h=None if fix.h is None else fix.h + self.lift,
        )

    def known(self, name: str) -> Fix | None:
        found = (
            self.control.get(name),
            self.found.points.get(name),
            self.stated.get(name) and self.carried(self.stated[name]),
        )
        return next((fix for fix in found if fix and fix.position), None)

    def record(self, fix: Fix) -> None:
        if not fix.name:
            return
        first = self.found.points.setdefault(fix.name, fix)
        if fix.code and (first is fix or first.code != fix.code):
            self.found.codes.append(fix)
        if first is not fix and first.position and fix.position:
            self.repeats.append((math.dist(first.position, fix.position), fix))

    def occupy(self, occupation: Occupation) -> None:
        shots = [(each, self._reduced(each, occupation)) for each in occupation.sightings]
        occupation = self._without_false_coordinates(occupation)
        (origin, zero), turn = self._origin(occupation, shots), self.turn
        zero = self._zero(occupation, origin) if zero is None else zero
        height = self._height(occupation, shots)
        own = occupation.station if occupation.station.position else self.stated.get(occupation.station.name)
        if own and own.position and not self.is_fitted and abs(signed(self.turn - turn)) > _SAME_TURN:
            # The coordinates that the instrument records from here on are turned about its station, as its sights are.
            factor = cmath.rect(1, radians(self.turn))
            self.carry = Similarity(factor, _complex(origin) - factor * _complex(own.position))
        if occupation.station.name not in self.found.points or occupation.station.position:
            self.record(replace(occupation.station, position=origin, h=height))
        for sighting, shot in shots:
            fix = shot and Fix(
                sighting.name, direct(origin, zero + shot.direction, shot.distance),
                None if height is None or sighting.zenith is None else height + shot.height_difference,
                sighting.source, sighting.code,
            )  # fmt: skip
            if sighting.written and sighting.written.position and not (fix and self.follows_job):
                own = self.carried(sighting.written)
                if fix and fix.position and own.position:
                    self.disagreeing.append((math.dist(fix.position, own.position), own))
                fix = replace(own, code=sighting.code or own.code)
            if fix is None:
                self.unreached.setdefault(sighting.name, sighting.source)
                continue
            self.record(fix)
            given = self.control.get(sighting.name)
            if (
                given
                and given.position
                and fix.position
                and (miss := math.dist(given.position, fix.position)) > _CONTROL_AGREES_M
            ):
                message = f"this sight misses the job's point {sighting.name} by {miss:.2f} m"
                self.log.warning(
                    sighting.source, f"{message}; check both, or if they are different points, set a prefix"
                )
        if journal := tuple(shot for _, shot in shots if shot):
            name = occupation.station.name or f"({occupation.station.source.line})"
            self.found.journals.append(
                StationJournal(
                    name, occupation.backsight or None, height, occupation.instrument_height, Angle(0), journal
                )
            )

    def _without_false_coordinates(self, occupation: Occupation) -> Occupation:
        """Some crews key in zeros at every station. One that has been shot already is where that shot put it."""
        station, found = self.carried(occupation.station), self.found.points.get(occupation.station.name)
        if (
            found
            and found.position
            and station.position
            and (miss := math.dist(found.position, station.position)) > _OTHER_PLACE_M
        ):
            if station.name not in self.control and not self.follows_job:
                self.log.warning(
                    station.source,
                    f"station {station.name!r} is recorded {miss:.2f} m from where it was first placed; "
                    f"the first place is used",
                )
            return replace(occupation, station=replace(occupation.station, position=None, h=None))
        return occupation

    def _reduced(self, sighting: Sighting, occupation: Occupation) -> ReducedShot | None:
        try:
            return sighting.reduced(occupation.instrument_height)
        except ValueError:
            self.log.error(
                sighting.source,
                f"the sight on {sighting.name!r} has no usable vertical angle; mend or remove the record",
            )
            return None

    def _origin(
        self, occupation: Occupation, shots: list[tuple[Sighting, ReducedShot | None]]
    ) -> tuple[Position, Angle | None]:
        """The station's place; and for a free station the circle's zero, which is found with it."""
        station = occupation.station
        own = (
            self.carried(station) if station.position and not (self.follows_job and self.known(station.name)) else None
        )
        for fix in (self.control.get(station.name), own, self.known(station.name)):
            if fix and fix.position:
                return fix.position, None
        seen = {
            each.name: (_complex(direct(Position(0, 0), shot.direction, shot.distance)), _complex(known.position))
            for each, shot in reversed(shots)
            if shot and (known := self.known(each.name)) and known.position
        }
        local, true = [pair[0] for pair in seen.values()], [pair[1] for pair in seen.values()]
        if len(seen) > 1 and math.isfinite(left := misfit(local, true, 1)):
            free = fit(local, true, 1)
            report = self.log.warning if left > _CONTROL_AGREES_M else self.log.note
            report(
                station.source, f"this is a free station, fixed from {listing(seen)}, which it fits within {left:.3f} m"
            )
            self.follows_job |= any(name in self.control for name in seen)
            return Position(free.shift.real, free.shift.imag), from_radians(math.radians(free.turn))
        what = (
            f"station {station.name!r} has no coordinates"
            if occupation.recorded
            else "there is no record of the station"
        )
        cure = (
            "give them in a [[points]] table"
            if station.name
            else "to place it, name it with station = in an [[instrument]] section"
        )
        if shots:
            self.log.warning(station.source, f"{what}, so it is taken as (0, 0, 0); {cure}")
        return Position(0, 0), None

    def _height(self, occupation: Occupation, shots: list[tuple[Sighting, ReducedShot | None]]) -> float | None:
        station = occupation.station
        stated = (self.control.get(station.name), self.carried(station), self.known(station.name))
        if (own := next((fix.h for fix in stated if fix and fix.h is not None), None)) is not None:
            return own
        heights = [
            known.h - shot.height_difference
            for each, shot in shots
            if shot
            and each.zenith is not None
            and (known := self.control.get(each.name) or self.known(each.name))
            and known.h is not None
        ]
        is_placed = station.position or self.known(station.name)
        if not heights and is_placed and shots:
            self.log.warning(
                station.source, f"station {station.name!r} has no height, so its shots get none; give its h"
            )
        return sum(heights) / len(heights) if heights else None if is_placed else 0.0

    def _zero(self, occupation: Occupation, origin: Position) -> Angle:
        readings = [(each.name, each.direction) for each in occupation.sightings]
        if occupation.backsight_reading is not None:
            readings.insert(0, (occupation.backsight, occupation.backsight_reading))
        zeros = [
            (name, inverse(origin, known.position)[0] - reading)
            for name, reading in readings
            if (known := self.known(name)) and known.position and math.dist(origin, known.position) > 0.01
        ]
        by_job = [pair for pair in zeros if pair[0] in self.control]
        if occupation.zero is not None and not by_job:
            # Crews often set the circle to zero on each backsight, and leave its azimuth at zero too.
            stated = occupation.zero + self.turn
            if all(abs(signed(zero - stated)) < _OTHER_TURN for name, zero in zeros if name == occupation.backsight):
                return stated
        if not zeros:
            if self.found.journals and occupation.sightings and occupation.recorded:
                message = (
                    f"station {occupation.station.name!r} sights no known point, so its readings are taken as bearings"
                )
                self.log.warning(occupation.station.source, f"{message}; give the coordinates of its backsight")
            return Angle(0)
        # The backsight alone orients a set, as in a typed journal; the other known points then check it.
        names = [name for name, _ in by_job or zeros]
        chosen = occupation.backsight if occupation.backsight in names else names[0]
        zero = mean_direction(each for name, each in zeros if name == chosen)
        if occupation.zero is not None:
            self.follows_job |= abs(signed(zero - occupation.zero - self.turn)) > _SAME_TURN
            self.turn = zero - occupation.zero
        return zero

    def report(self) -> None:
        if apart := [pair for pair in self.repeats if pair[0] > _SAME_M]:
            names, worst = listing(dict.fromkeys(fix.name for _, fix in apart)), max(miss for miss, _ in apart)
            message = (
                f"{names}: recorded again at another place, up to {worst:.2f} m away; "
                f"each name keeps its first position"
            )
            self.log.warning(apart[0][1].source, message)
        if same := [fix for miss, fix in self.repeats if miss <= _SAME_M]:
            self.log.note(
                same[0].source,
                f"{len(same)} records repeat a point to within {_SAME_M} m; each name keeps its first position",
            )
        if off := [pair for pair in self.disagreeing if pair[0] > _SAME_M]:
            message = f"for {listing(fix.name for _, fix in off)} the instrument's coordinates differ from its readings"
            self.log.warning(
                off[0][1].source, f"{message} by up to {max(miss for miss, _ in off):.2f} m; its coordinates are used"
            )
        if unreached := {name: source for name, source in self.unreached.items() if not self.known(name)}:
            message = (
                f"{listing(name or '(no name)' for name in unreached)}: sighted with no distance, and so not placed"
            )
            self.log.warning(next(iter(unreached.values())), f"{message}; a [[network]] can intersect such points")

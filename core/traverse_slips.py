"""Finds the one figure that most likely makes a traverse miss its limit.

Each side, angle and fixed coordinate is tried in turn. It is given the value that closes the traverse best, and
what misclosure is left is weighed against the small errors of all the other figures. So a side wins when it runs
along the misclosure, and an angle when the runs from both ends agree at its station. A figure that one of the usual
slips would mend counts for more.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .angles import CIRCLE, SECOND, radians
from .curves import Floats
from .problems import Source
from .rounding import decimals_of, exact, to_step
from .traverse import Traverse, WorkedTraverse, adjust_traverse
from .usual_slips import Cause, Guess, angle_guesses, length_guesses, number_guesses

Kind = Literal["side", "angle", "bearing", "x", "y", "hand"]

_NOISE = np.array([0.1, 0.3, 1.0, 2.0])  # how careful the work was is unknown: shares of what its limits allow
_RIVAL = 0.2  # a suspect this likely beside the first cannot be told from it
_MOST_CHECKED = 6


@dataclass(frozen=True)
class Suspect:
    kind: Kind
    place: int  # in the route
    name: str  # '3-4' for a side; otherwise the station's
    value: Fraction  # as written: metres, or seconds of arc
    closing: Fraction
    cause: Cause
    source: Source = Source()
    chance: float = 0.0  # the logarithm of its likelihood

    @property
    def title(self) -> str | None:
        """As the results name it."""
        return {"side": f"side {self.name}", "angle": f"angle {self.name}"}.get(self.kind)


@dataclass(frozen=True)
class _Run:
    """A traverse in floats. Places are complex, X + iY, and turns are radians clockwise."""

    start: complex
    end: complex
    bearing: float
    turns: Floats
    sides: Floats
    end_bearing: float | None
    turn_errors: Floats
    side_errors: Floats
    free_bearing: bool

    @classmethod
    def of(cls, traverse: Traverse, free_bearing: bool) -> "_Run":
        sense, end = 1 if traverse.hand == "left" else -1, traverse.end or traverse.start
        turns = np.array([0 if angle is None else sense * (radians(angle) - math.pi) for angle in traverse.angles])
        sides, is_turned = np.array(traverse.distances, float), np.array([a is not None for a in traverse.angles])
        return cls(
            complex(*traverse.start), complex(*end), radians(traverse.start_bearing or Fraction(0)), turns, sides,
            None if traverse.end_bearing is None else radians(traverse.end_bearing),
            is_turned * radians(traverse.angle_limit) / 2.5, sides / (1.5 * traverse.relative_limit), free_bearing,
        )  # fmt: skip

    @property
    def directions(self) -> NDArray[np.complex128]:
        return np.exp(1j * (self.bearing + np.cumsum(self.turns)[:-1]))

    @property
    def places(self) -> NDArray[np.complex128]:
        return self.start + np.append(0, np.cumsum(self.sides * self.directions))

    def misclosure(self) -> Floats:
        gap = self.places[-1] - self.end
        swing = 0.0 if self.end_bearing is None else self.bearing + self.turns.sum() - self.end_bearing
        return np.array([gap.real, gap.imag, (swing + math.pi) % math.tau - math.pi])

    def effects(self) -> tuple[Floats, Floats]:
        """What a unit more in each side, and in each turn, does to the misclosure."""
        places, directions = self.places, self.directions
        arms, checked = (places[-1] - places).astype(np.complex128), float(self.end_bearing is not None)
        return (
            np.column_stack([directions.real, directions.imag, np.zeros(len(directions))]),
            np.column_stack([-arms.imag, arms.real, np.full(len(arms), checked)]),
        )

    def covariances(self, step: float) -> Floats:
        """Of the misclosure, for each level of noise."""
        of_sides, of_turns = self.effects()
        spread = np.vstack([of_sides * self.side_errors[:, None], of_turns * self.turn_errors[:, None]])
        floor = np.diag([step**2 / 4, step**2 / 4, 1e-11]) + self.free_bearing * np.outer(of_turns[0], of_turns[0])
        return _NOISE[:, None, None] ** 2 * (spread.T @ spread) + floor

    def changed(self, kind: Kind, place: int, by: float) -> "_Run":
        if kind in ("x", "y"):
            return replace(self, end=self.end + by * (1 if kind == "x" else 1j))
        field = "sides" if kind == "side" else "turns"
        values = getattr(self, field).copy()
        values[place] += by
        errors = self.side_errors * np.abs(values) / self.sides if kind == "side" else self.side_errors
        return replace(self, side_errors=errors, **{field: values})

    def effect(self, kind: Kind, place: int) -> Floats:
        return -np.eye(3)["xy".index(kind)] if kind in ("x", "y") else self.effects()[kind != "side"][place]

    def first_guess(self, kind: Kind, place: int) -> float:
        """Near enough for the linear fit to finish; an angle may be wrong by half a circle."""
        if kind not in ("angle", "bearing"):
            effect = self.effect(kind, place)
            return -float(effect @ self.misclosure())
        if self.end_bearing is not None:
            return -self.misclosure()[2]
        places = self.places
        return float(np.angle((self.end - places[place]) * np.conj(places[-1] - places[place])))


def find_suspects(worked: WorkedTraverse, tape: float, free_bearing: bool = False) -> list[Suspect]:
    """The likeliest slip, then any that cannot be told from it. Empty when no single change closes the traverse.

    With `free_bearing`, the ledger found its first bearing itself.
    """
    traverse = worked.ledger.traverse
    if traverse.end is None and traverse.end_bearing is None:
        return []
    run = _Run.of(traverse, free_bearing)
    if traverse.end is None:  # only the angles are checked, so any place will do for the end
        run = replace(run, end=complex(run.places[-1]), side_errors=np.full(len(run.sides), 1e4))
    found = [_weighed(run, worked, *each) for each in _candidates(worked, exact(tape), free_bearing)]
    if traverse.kind == "connecting" and not free_bearing:
        mirrored = _Run.of(_with(worked, hand := Suspect("hand", 0, "", Fraction(0), Fraction(0), "hand")), False)
        chances = _log_densities(mirrored.covariances(float(traverse.length_step)), mirrored.misclosure())
        found.append(replace(hand, chance=float(np.logaddexp.reduce(chances))))
    found.sort(key=lambda suspect: -suspect.chance)
    closing = [each for each in found[:_MOST_CHECKED] if _closes(worked, each, free_bearing)]
    return [each for each in closing if each.chance >= closing[0].chance + math.log(_RIVAL)]


def _candidates(
    worked: WorkedTraverse, tape: Fraction, free_bearing: bool
) -> Iterator[tuple[Suspect, list[Guess], float]]:
    """Each figure that may be wrong, what may have been meant, and how likely it is to be wrong at the outset."""
    traverse, shown = worked.ledger.traverse, worked.angle_format
    for place, side in enumerate(worked.sides if traverse.end else ()):
        taped, name = side.measured, "-".join(traverse.route[place : place + 2])
        guesses = length_guesses(side.mean, max(2, decimals_of(taped.forward, 3)), tape)
        guesses += [] if side.ok else [Guess(exact(each or 0), "repeat", 100) for each in (taped.forward, taped.back)]
        yield Suspect("side", place, name, side.mean, side.mean, "unknown", taped.source), guesses, 1
    halves = {each.half_sets[0].back.source: each for each in worked.journal if not each.ok}
    for place, (name, angle) in enumerate(zip(traverse.route, traverse.angles, strict=True)):
        if angle is not None:
            at, guesses = worked.angle_sources[place], angle_guesses(angle, shown)
            guesses += [Guess(half.angle, "repeat", 100) for half in halves[at].half_sets] if at in halves else []
            yield Suspect("angle", place, name, angle, angle, "unknown", at), guesses, 1
    if traverse.kind == "connecting" and traverse.end:
        axes: dict[Kind, float] = {"x": traverse.end.x, "y": traverse.end.y}
        for kind, value in axes.items():
            fixed, last = to_step(value, traverse.length_step), len(traverse.route) - 1
            suspect = Suspect(kind, last, traverse.route[-1], fixed, fixed, "unknown")
            carried = [Guess(fixed + sense * 10**power, "digit", 0.01) for power in range(4) for sense in (1, -1)]
            yield suspect, number_guesses(fixed, decimals_of(traverse.length_step)) + carried, 0.1
    is_polygon = traverse.kind == "closed" and worked.fixed_end is None
    if traverse.angles[0] is None and not (is_polygon or free_bearing):
        first = (traverse.start_bearing if worked.tie_angle is None else worked.tie_angle) or Fraction(0)
        yield Suspect("bearing", 0, traverse.route[0], first, first, "unknown"), angle_guesses(first, shown), 1


def _log_densities(covariances: Floats, misclosure: Floats) -> Floats:
    return -(misclosure @ np.linalg.inv(covariances) @ misclosure + np.linalg.slogdet(covariances)[1]) / 2


class _Reading:
    """Between a figure as it is written and the change that it makes in the run."""

    def __init__(self, worked: WorkedTraverse, suspect: Suspect) -> None:
        self.unit, self.rise, self.written = 1.0, 0.0, float(suspect.value)
        if suspect.kind in ("angle", "bearing"):
            self.unit = radians(SECOND) * (
                -1 if suspect.kind == "angle" and worked.ledger.traverse.hand == "right" else 1
            )
        elif suspect.kind == "side":
            side = worked.sides[suspect.place]
            self.rise = abs(side.measured.rise or 0.0)
            self.unit = float(side.horizontal) / float(self._level(np.array(self.written)))

    def _level(self, values: Floats) -> Floats:
        return np.sqrt(np.maximum(values**2 - self.rise**2, 1e-6)) if self.rise else values

    def changes(self, values: Floats) -> Floats:
        return (self._level(values) - self._level(np.array(self.written))) * self.unit

    def value(self, change: float) -> float:
        level = float(self._level(np.array(self.written))) + change / self.unit
        return math.copysign(math.hypot(level, self.rise), level)


def _weighed(run: _Run, worked: WorkedTraverse, suspect: Suspect, guesses: list[Guess], prior: float) -> Suspect:
    traverse, kind, place = worked.ledger.traverse, suspect.kind, suspect.place
    is_angle = kind in ("angle", "bearing")
    reading = _Reading(worked, suspect)
    change = run.first_guess(kind, place)
    trial = run.changed(kind, place, change)
    covariances = trial.covariances(float(traverse.length_step))
    effect, misclosure, weights = trial.effect(kind, place), trial.misclosure(), np.linalg.inv(covariances)
    precision = np.maximum(effect @ weights @ effect, 1e-12)
    best = change - effect @ weights @ misclosure / precision
    at_best = _log_densities(covariances, misclosure) + precision * (best - change) ** 2 / 2
    # Any size of slip is as likely as its double, between a hair and the whole figure.
    stray = at_best + np.log(0.3 * np.sqrt(math.tau / precision) / (16 * (np.abs(best) + precision**-0.5)))
    misses = reading.changes(np.array([float(each.value) for each in guesses]))[:, None] - best
    misses = (misses + math.pi) % math.tau - math.pi if is_angle else misses
    usual = np.logaddexp.reduce(at_best - precision * misses**2 / 2, axis=1) + np.log([each.chance for each in guesses])
    chance = float(np.logaddexp.reduce([*stray, *usual])) + math.log(prior)
    votes: dict[Fraction, list[int]] = defaultdict(list)
    for index in np.flatnonzero(usual > np.logaddexp.reduce(stray)).tolist():
        votes[guesses[index].value].append(index)
    if votes:
        agreeing = max(votes.values(), key=lambda indexes: np.logaddexp.reduce(usual[indexes]))
        closing, cause, _ = guesses[max(agreeing, key=usual.__getitem__)]
    else:
        step = traverse.angle_step if is_angle else traverse.length_step
        closing, cause = to_step(reading.value(float(best[at_best.argmax()])), step), "unknown"
        closing = closing % CIRCLE if is_angle else closing
    if kind == "side" and closing > 0:  # a side is more likely to be about as long as the others
        typical = float(np.median(np.log(np.delete(run.sides, place)))) if len(run.sides) > 1 else math.log(closing)
        chance += 2 * (
            math.log1p((math.log(suspect.value) - typical) ** 2) - math.log1p((math.log(closing) - typical) ** 2)
        )
    return replace(suspect, closing=closing, cause=cause, chance=chance if closing > 0 or kind != "side" else -math.inf)


def _with(worked: WorkedTraverse, suspect: Suspect) -> Traverse:
    """The traverse with the suspect's closing value in place of the written one."""
    traverse = worked.ledger.traverse
    place, angles, distances = suspect.place, list(traverse.angles), list(traverse.distances)
    if suspect.kind == "hand":
        return replace(traverse, hand="left" if traverse.hand == "right" else "right")
    if suspect.kind == "bearing":
        return replace(
            traverse, start_bearing=((traverse.start_bearing or 0) + suspect.closing - suspect.value) % CIRCLE
        )
    if suspect.kind == "angle":
        angles[place] = suspect.closing
    elif suspect.kind == "side":
        distances[place] += exact(float(_Reading(worked, suspect).changes(np.array(float(suspect.closing)))))
    elif traverse.end:
        traverse = replace(traverse, end=traverse.end._replace(**{suspect.kind: float(suspect.closing)}))
    return replace(traverse, angles=tuple(angles), distances=tuple(distances))


def _closes(worked: WorkedTraverse, suspect: Suspect, free_bearing: bool) -> bool:
    if suspect.chance == -math.inf:
        return False
    # A little over the limit still counts: the other figures may have used up all of it.
    mended = _with(worked, suspect)
    eased = replace(mended, angle_limit=mended.angle_limit * 3 / 2, relative_limit=mended.relative_limit * 2 // 3)
    return adjust_traverse(replace(eased, start_bearing=None) if free_bearing else eased).ok

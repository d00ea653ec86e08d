"""Finds the reading that most likely makes a levelling line miss a limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from statistics import median_low

from .levelling import AdjustedLevelling, LevelledSetup
from .problems import Source
from .rounding import exact
from .usual_slips import Cause, Guess, number_guesses

_HEELS = (4687, 4787, 4683, 4783, 4700, 4800)  # of common staffs, for a journal too short to show its own
_HEEL_SLACK_MM = 6
_MOST_NAMED = 4


@dataclass(frozen=True)
class ReadingSuspect:
    kind: str  # back, fore, back_red or fore_red; or station, for all its readings
    station: str
    point: str
    value: Fraction  # for a whole station, its height difference
    closing: Fraction
    cause: Cause
    source: Source
    heel: Fraction | None = None  # the staff's, when that is the evidence

    @property
    def title(self) -> str:
        return f"station {self.station}" + ("" if self.kind == "station" else f" {self.kind}")


def find_reading_suspects(levelled: AdjustedLevelling) -> list[list[ReadingSuspect]]:
    """For each fault, the likeliest slip and then any that cannot be told from it."""
    if faulty := [each for each in levelled.setups if not each.ok]:
        found = [_by_heels(each, levelled, alone=len(faulty) == 1) for each in faulty[:20]]
    else:
        found = [_by_misclosure(levelled)] if not levelled.ok else []
    return [group for group in found if group]


def _staff_heels(levelled: AdjustedLevelling) -> list[Fraction]:
    """Red minus black, as the sound stations have it: one value, or two for a pair of staffs."""
    sights = (s for each in levelled.setups if each.ok for s in (each.setup.back, each.setup.fore) if s)
    groups: list[list[Fraction]] = []
    for heel in sorted(sight.red - sight.black for sight in sights if sight.red is not None):
        if groups and heel - groups[-1][0] <= 2 * _HEEL_SLACK_MM:
            groups[-1].append(heel)
        else:
            groups.append([heel])
    return [median_low(group) for group in sorted(groups, key=len)[-2:]] or [Fraction(heel) for heel in _HEELS]


def _by_heels(each: LevelledSetup, levelled: AdjustedLevelling, alone: bool) -> list[ReadingSuspect]:
    """The sight whose red and black differ by no staff's heel is wrong; the misclosure tells which side of it."""
    heels, setup, found = _staff_heels(levelled), each.setup, []
    for end, sight, sense in (("back", setup.back, 1), ("fore", setup.fore, -1)):
        if sight is None or sight.red is None:
            continue
        read = sight.red - sight.black
        heel = min((abs(heel - read), heel) for heel in heels)[1]
        if abs(heel - read) <= _HEEL_SLACK_MM / 2:
            continue
        for kind, value, closing in (
            (end, sight.black, sight.red - heel),
            (f"{end}_red", sight.red, sight.black + heel),
        ):
            usual = [
                g
                for g in number_guesses(value, 0, 4)
                if abs(g.value - closing) <= _HEEL_SLACK_MM and abs(g.value - value) >= 9
            ]
            closing, cause, chance = max(usual, key=lambda guess: guess.chance, default=Guess(closing, "unknown", 1e-4))
            left = abs(levelled.closure.misclosure + sense * (closing - value) / 2) if levelled.closure else 0
            spread = levelled.closure.limit / 2 if levelled.closure and alone else float("inf")
            suspect = ReadingSuspect(kind, setup.label, sight.point, value, closing, cause, sight.source, heel)
            found.append((chance * (1 + (left / spread) ** 2 / 4) ** -6, suspect))
    return _leading(found)


def _by_misclosure(levelled: AdjustedLevelling) -> list[ReadingSuspect]:
    closure = levelled.closure
    assert closure is not None
    found = [
        (chance * (1 + (left / closure.limit) ** 2) ** -6, suspect)
        for each in levelled.setups
        for suspect, change, chance in _trials(each)
        if (left := abs(closure.misclosure + change)) <= closure.limit < abs(change) / 2
    ]
    return _leading(found)


def _trials(each: LevelledSetup) -> Iterator[tuple[ReadingSuspect, Fraction, float]]:
    """Slips that the station's own check cannot see, each with what mending it adds to the misclosure."""
    setup, difference = each.setup, each.difference
    if difference is None or setup.fore is None:
        return
    mean = difference.mean
    yield (
        ReadingSuspect("station", setup.label, setup.fore.point, mean, -mean, "swapped", setup.back.source),
        -2 * mean,
        0.1,
    )
    for kind, sight, sense in (("back", setup.back, 1), ("fore", setup.fore, -1)) if difference.red is None else ():
        for closing, cause, chance in number_guesses(exact(sight.black), 0, 4):
            if cause == "transposed" and abs(closing) <= 5000:  # a changed digit would fit any reading alike
                suspect = ReadingSuspect(kind, setup.label, sight.point, sight.black, closing, cause, sight.source)
                yield suspect, sense * (closing - sight.black), chance


def _leading(weighed: list[tuple[float, ReadingSuspect]]) -> list[ReadingSuspect]:
    weighed.sort(key=lambda pair: -pair[0])
    return [suspect for chance, suspect in weighed[:_MOST_NAMED] if chance >= weighed[0][0] / 5]

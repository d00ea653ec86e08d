"""A network's observations from an instrument's file. The rounds and faces on one target count as one mean."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from ...core.angles import mean_direction, radians
from ...core.field_book import FieldBook, Occupation, Sighting
from ...core.levelling import LevellingLine, adjust_levelling
from ...core.names import name_key
from ...core.network.observations import Observation
from ...core.problems import InputError
from .sigmas import SigmaSpec

_CURVATURE = 0.87 / (2 * 6_371_000)  # of the Earth less refraction, for each square metre of a sight


def book_observations(book: FieldBook, sigmas: SigmaSpec) -> Iterator[Observation]:
    for circle, occupation in enumerate(book.occupations):
        if occupation.sightings and not occupation.station.name:
            raise InputError.at(
                occupation.station.source, "a network needs the name of each station, and the file has none here"
            )
        yield from _from_station(occupation, circle, sigmas)
    for run in book.runs:
        for each in adjust_levelling(LevellingLine(run.setups, 0, None, 1, step_mm=run.step_mm)).setups:
            back, fore = each.setup.back, each.setup.fore
            if fore and each.difference and back.point != fore.point:
                yield Observation(
                    "dh",
                    name_key(back.point),
                    name_key(fore.point),
                    float(each.difference.mean) / 1000,
                    sigmas.of("dh"),
                    back.source,
                )


def _from_station(occupation: Occupation, circle: int, sigmas: SigmaSpec) -> Iterator[Observation]:
    station, targets = name_key(occupation.station.name), defaultdict[str, list[Sighting]](list)
    for each in occupation.sightings:
        targets[name_key(each.name)].append(each)
    back = name_key(occupation.backsight)
    if back not in ("", station, *targets) and occupation.backsight_reading is not None:
        yield Observation(
            "direction",
            station,
            back,
            radians(occupation.backsight_reading),
            sigmas.of("direction"),
            occupation.station.source,
            circle=circle,
        )
    for target, sightings in targets.items():
        source = sightings[0].source
        try:
            if target == station:
                raise ValueError("a station cannot sight itself")
            shots = [shot for each in sightings if (shot := each.reduced(occupation.instrument_height))]
        except ValueError as error:
            raise InputError.at(source, f"the sight on {target!r}: {error}") from None
        yield Observation(
            "direction",
            station,
            target,
            radians(mean_direction(each.direction for each in sightings)),
            sigmas.of("direction"),
            source,
            circle=circle,
        )
        if shots:
            length = fmean(shot.distance for shot in shots)
            yield Observation("distance", station, target, length, sigmas.of("distance", length), source)
            if all(each.zenith is not None for each in sightings):
                rise = fmean(shot.height_difference for shot in shots) + _CURVATURE * length**2
                yield Observation(
                    "dh",
                    station,
                    target,
                    rise,
                    (sigmas.of("dh") ** 2 + (length * sigmas.of("angle")) ** 2) ** 0.5,
                    source,
                )

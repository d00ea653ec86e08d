"""A traverse's angles and sides as observations of a network."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ...core.angles import Angle, radians
from ...core.names import name_key
from ...core.network.observations import RHO, Observation
from ...core.problems import Source
from ...core.sides import ReducedSide
from ..section import Section
from ..sections.traverse_keys import TraverseSpec

_HELD = 0.001 / RHO  # the error of a bearing that is given, and must not move


def traverse_observations(
    section: Section[TraverseSpec],
    angles: Sequence[Angle | None],
    sources: Sequence[Source],
    tie: Angle | None,
    sides: Sequence[ReducedSide],
) -> list[Observation]:
    """With no sigma given, an angle errs by half its limit, and a side by half the relative limit."""
    spec, route = section.spec, [name_key(name) for name in section.spec.route]
    sigma = (
        spec.sigma.of("angle") if spec.sigma.angle_sec or spec.sigma.direction_sec else radians(spec.limit.angle) / 2
    )
    found = []
    for (a, b), side in zip(pairwise(route), sides, strict=True):
        length = float(side.horizontal)
        error = spec.sigma.of("distance", length) if spec.sigma.distance_mm else length / spec.limit.relative / 2
        found.append(Observation("distance", a, b, length, error, side.measured.source))
    if spec.bearing is not None:
        found.append(Observation("azimuth", route[0], route[1], radians(spec.bearing), _HELD, section.at("bearing")))
    lefts = [
        None if angle is None else radians(angle) * (1 if spec.angles_on == "left" else -1) % math.tau
        for angle in angles
    ]
    lefts[0], sources = (lefts[0], sources) if tie is None else (radians(tie), [section.at("tie_angle"), *sources[1:]])
    last = name_key(spec.foresight or "") if spec.has_fixed_end else route[1]
    around = [name_key(spec.backsight or ""), *route, last]
    for place, left in ((place, left) for place, left in enumerate(lefts) if left is not None):
        back, here, ahead = around[place : place + 3]
        # An angle from a line that is given by its bearing is the azimuth of the traverse's own side.
        if place == 0 and spec.start_bearing is not None:
            found.append(
                Observation(
                    "azimuth",
                    here,
                    ahead,
                    (radians(spec.start_bearing) + math.pi + left) % math.tau,
                    sigma,
                    sources[place],
                )
            )
        elif place == len(route) - 1 and spec.end_bearing is not None:
            found.append(
                Observation("azimuth", here, back, (radians(spec.end_bearing) - left) % math.tau, sigma, sources[place])
            )
        elif back != ahead:
            pair = (back, ahead) if spec.angles_on == "left" or (tie is not None and not place) else (ahead, back)
            found.append(
                Observation(
                    "angle", here, pair[1], left if pair[0] == back else math.tau - left, sigma, sources[place], pair[0]
                )
            )
    return found

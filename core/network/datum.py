"""What holds a network in place, and what is missing if nothing does."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Literal

from ..problems import InputError, Log, listing
from .observations import Network, Observation, points_of

Freedom = Literal["position", "direction", "scale", "height"]
_CURES = {
    "position": "a known point",
    "direction": "a second known point or an azimuth",
    "scale": "a second known point or a distance",
    "height": "a known height",
}


def pieces(observations: Sequence[Observation]) -> list[list[Observation]]:
    """The observations of each part that nothing joins to another, largest first."""
    parent: dict[str, str] = {}

    def root(name: str) -> str:
        while parent.setdefault(name, name) != name:
            parent[name] = parent[parent[name]]
            name = parent[name]
        return name

    for each in observations:
        for name in each.points[1:]:
            parent[root(name)] = root(each.station)
    parts = defaultdict(list)
    for each in observations:
        parts[root(each.station)].append(each)
    return sorted(parts.values(), key=len, reverse=True)


def _loose(observations: Sequence[Observation], fixed: Collection[str]) -> list[Freedom]:
    kinds, held = {each.kind for each in observations}, sum(name in fixed for name in points_of(observations))
    lacking: dict[Freedom, bool] = (
        {"height": not held}
        if "dh" in kinds
        else {
            "position": not held,
            "direction": held < 2 and "azimuth" not in kinds,
            "scale": held < 2 and "distance" not in kinds,
        }
    )
    return [freedom for freedom, lacks in lacking.items() if lacks]


def freedoms(network: Network, log: Log) -> list[Freedom]:
    """The ways in which the whole network can still move. Raises InputError unless it is meant to be free."""
    found: list[Freedom] = []
    for observations, fixed, datum in (
        (network.plane, network.fixed, network.datum),
        (network.levelled, network.fixed_heights, network.height_datum),
    ):
        parts = pieces(observations)
        for part in reversed(parts):
            loose, names = _loose(part, fixed), listing(points_of(part))
            needs = ", and ".join(_CURES[each] for each in (loose[:2] if len(loose) > 2 else loose))
            if len(parts) > 1 and loose:
                message = (
                    f"is in {len(parts)} pieces: no observation joins {names} to the rest; add one, "
                    f"or give that piece {needs}"
                )
                raise InputError.at(part[0].source, f"network {network.name!r} {message}")
            if loose and datum is None:
                message = (
                    f"has no datum: nothing fixes the {' or '.join(loose)} of {names}; give it {needs}, "
                    f"or make it a free network"
                )
                raise InputError.at(network.source, f"network {network.name!r} {message}")
            found += loose
        if len(parts) > 1:
            message = (
                f"is in {len(parts)} pieces, each on its own known points; "
                f"no observation joins {listing(points_of(parts[-1]))} to the rest"
            )
            log.warning(parts[-1][0].source, f"network {network.name!r} {message}")
    return found

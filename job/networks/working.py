"""Adjusts a network within a job: fixes it on the job's points, reports on it, and gives its points back."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...core.network.observations import ANGULAR, RHO, Network, points_of
from ...core.network.results import AdjustedNetwork, Corrected
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import Log
from ...core.progress import stage
from ..survey import Facet, Ref, Survey


def refs(network: Network) -> list[Ref]:
    parts = ((network.plane, Facet.POSITION), (network.levelled, Facet.HEIGHT))
    return [Ref(name, facet, source) for part, facet in parts for name, source in points_of(part).items()]


def on_known_points(network: Network, survey: Survey) -> Network:
    """Whatever the job already knows is held fixed."""
    places = {
        name: complex(*point.position)
        for name in points_of(network.plane)
        if (point := survey.get(name)) and point.position
    }
    heights = {name: h for name in points_of(network.levelled) if (h := survey.height(name)) is not None}
    return replace(network, fixed={**network.fixed, **places}, fixed_heights={**network.fixed_heights, **heights})


def adjust(network: Network, sides: Sequence[tuple[str, str]], log: Log, is_design: bool = False) -> AdjustedNetwork:
    from ...core.network.adjustment import adjust_network  # which loads scipy

    stage(f"adjusting network {network.name}")
    adjusted = adjust_network(network, sides, log, is_design)
    if adjusted.suspects:
        first, *rivals = adjusted.suspects
        doubt = (
            f"; it cannot be told apart from the {' or the '.join(each.observation.title for each in rivals)}"
            * bool(rivals)
        )
        log.warning(
            first.observation.source,
            f"the suspect in network {network.name!r} is the {_evidence(first)}{doubt}; nothing is removed, "
            f"so check it",
        )
    if adjusted.passes is False and adjusted.sigma_ratio is not None and adjusted.ratio_bounds:
        (low, high), ratio = adjusted.ratio_bounds, adjusted.sigma_ratio
        report, why = (
            (log.warning, "there is a blunder, or the sigmas are too small")
            if ratio > high
            else (log.note, "the sigmas may be too large")
        )
        report(
            network.source,
            f"network {network.name!r}: the unit error is {ratio:.2f} of that expected, "
            f"outside {low:.2f} to {high:.2f}; {why}",
        )
    if not (adjusted.redundancy or is_design):
        log.warning(network.source, f"network {network.name!r} has no spare observation, so nothing checks it")
    return adjusted


def _evidence(each: Corrected) -> str:
    unit, mark = (RHO, "″") if each.observation.kind in ANGULAR else (1000, " mm")
    return (
        f"{each.observation.title}: its residual is {each.residual * unit:+.1f}{mark} (studentized "
        f"{each.studentized:.2f}), "
        f"so it may be wrong by {-each.residual / each.redundancy * unit:+.0f}{mark}"
    )


def add_points(adjusted: AdjustedNetwork, names: Iterable[str], survey: Survey) -> None:
    sources = points_of(adjusted.network.observations)
    for name in names:
        at = adjusted.places.get(name)
        position, role = (None, Role.DETAIL) if at is None else (Position(at.real, at.imag), Role.STATION)
        survey.add(Point(name, name, role, sources[name], position, adjusted.heights.get(name)))

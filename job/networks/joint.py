"""Traverses and levelling lines that ask for least squares. Those that share points are adjusted together."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...core.network.datum import pieces
from ...core.network.observations import Network, Observation
from ...core.network.results import AdjustedNetwork
from ...core.problems import Source
from ..steps import Step
from ..survey import Facet, Ref, Survey
from .working import add_points, adjust, on_known_points


@dataclass(frozen=True)
class Member:
    name: str
    source: Source
    points: list[Ref]  # by name_key, all of one facet
    observe: Callable[[], list[Observation]]
    finish: Callable[[AdjustedNetwork], None]
    needs: list[Ref]
    offers: list[Ref]  # besides its points


def joint_steps(members: list[Member], survey: Survey) -> list[Step]:
    steps = []
    for facet in Facet:
        chosen = [each for each in members if each.points[0].facet is facet]
        links = [
            Observation("distance", each.points[0].name, ref.name, 0, 0, circle=n)
            for n, each in enumerate(chosen)
            for ref in each.points
        ]
        for group in ([chosen[n] for n in sorted({link.circle for link in piece})] for piece in pieces(links)):
            points, name = [ref for each in group for ref in each.points], " + ".join(each.name for each in group)
            needs, offers = ([ref for each in group for ref in getattr(each, key)] for key in ("needs", "offers"))
            steps.append(
                Step(
                    f"network {name!r}",
                    group[0].source,
                    partial(_run, name, group, survey),
                    needs,
                    points,
                    offers=points + offers,
                )
            )
    return steps


def _run(name: str, group: list[Member], survey: Survey) -> None:
    name += " (H)" * (name in survey.networks)
    network = on_known_points(
        Network(name, group[0].source, [each for member in group for each in member.observe()]), survey
    )
    adjusted = survey.networks[name] = adjust(network, [], survey.log)
    add_points(adjusted, dict.fromkeys(ref.name for member in group for ref in member.points), survey)
    for member in group:
        member.finish(adjusted)

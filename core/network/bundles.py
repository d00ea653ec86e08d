"""The directions at each station, gathered from its sets and angles into bundles that each turn as one."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

from .observations import Observation

Form = dict[int, float]  # a sum of observations: the coefficient of each, by its index
Node = str | int  # a target, or the zero of a circle


def combined(*terms: tuple[float, Form]) -> Form:
    total: Form = defaultdict(float)
    for factor, form in terms:
        for index, coefficient in form.items():
            total[index] += factor * coefficient
    return {index: coefficient for index, coefficient in total.items() if coefficient}


@dataclass(eq=False)
class Bundle:
    station: str
    directions: dict[str, float]  # to each target, from a zero of its own


class Fans:
    """For each station, a graph whose edges are the angles and directions measured there."""

    def __init__(self, observations: Sequence[Observation]) -> None:
        self.observations = observations
        self.graphs: dict[str, dict[Node, list[tuple[Node, int, int]]]] = defaultdict(lambda: defaultdict(list))
        for index, each in enumerate(observations):
            if each.kind in ("angle", "direction"):
                graph, start = self.graphs[each.station], each.back or each.circle
                graph[start].append((each.target, index, 1))
                graph[each.target].append((start, index, -1))

    def bundles(self) -> list[Bundle]:
        found = []
        for station, graph in self.graphs.items():
            seen: set[Node] = set()
            for start in (node for node in graph if node not in seen):
                values, queue = {start: 0.0}, deque([start])
                while queue:
                    for other, index, sense in graph[here := queue.popleft()]:
                        if other not in values:
                            values[other] = values[here] + sense * self.observations[index].value
                            queue.append(other)
                seen |= values.keys()
                found.append(Bundle(station, {node: value for node, value in values.items() if isinstance(node, str)}))
        return found

    def angle(self, station: str, first: Node, second: Node, before: int | None = None) -> Form | None:
        """The clockwise angle, but for whole circles, from the fewest observations of those `before` an index."""
        graph = self.graphs.get(station, {})
        forms: dict[Node, Form] = {first: {}}
        queue = deque([first])
        while queue and second not in forms:
            for other, index, sense in graph.get(here := queue.popleft(), ()):
                if other not in forms and (before is None or index < before):
                    forms[other] = forms[here] | {index: sense}
                    queue.append(other)
        return forms.get(second)

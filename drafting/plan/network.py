"""The network diagram: fixed lines double, one-way sights half dashed, and error ellipses with their own scale bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.curves import Floats, lengths
from ...core.network.results import AdjustedNetwork
from ...symbols.lines import beside
from ...symbols.shapes import Line, Text, line, turned
from ...templates.words import Words
from ..drawing import Projection

_LAYER, _ELLIPSES = "PS-NETWORK", "PS-ELLIPSE"
_LARGEST_MM = 11  # an ellipse's half axis
_DASH = (2.0, 1.2)


@dataclass
class Diagram:
    lines: list[Line] = field(default_factory=list)
    ellipses: list[Line] = field(default_factory=list)
    rings: dict[str, Floats] = field(default_factory=dict)  # each point's ellipse, which its name stands outside
    texts: list[Text] = field(default_factory=list)


def _round_below(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(first * power for first in (5, 2, 1) if first * power <= value * (1 + 1e-9))


def draw_networks(networks: Sequence[AdjustedNetwork], projection: Projection, words: Words) -> Diagram:
    diagram, errors, spans, kinds = Diagram(), [], [], set()
    for adjusted in networks:
        places = {name: projection.to_paper(np.array([at.real, at.imag])) for name, at in adjusted.places.items()}
        plane, fixed = adjusted.network.plane, adjusted.network.fixed
        sighted = {(each.station, other) for each in plane if each.kind != "distance" for other in each.points[1:]}
        for a, b in sorted({tuple(sorted((each.station, other))) for each in plane for other in each.points[1:]}):
            start, end = (b, a) if (b, a) in sighted else (a, b)
            ends = np.array([places[start], places[end]])
            spans.append(ends)
            if a in fixed and b in fixed:
                kinds.add("fixed_side")
                diagram.lines += [Line(_LAYER, rail) for side in (0.4, -0.4) for rail in beside(ends, side)]
            elif ((a, b) in sighted) != ((b, a) in sighted):  # whole at the end that it is sighted from
                kinds.add("one_way")
                middle = ends.mean(axis=0)
                diagram.lines += [
                    Line(_LAYER, np.array([ends[0], middle])),
                    Line(_LAYER, np.array([middle, ends[1]]), _DASH),
                ]
            else:
                diagram.lines.append(Line(_LAYER, ends))
        errors += [(name, places[name], ellipse) for name, ellipse in adjusted.ellipses.items()]
    if errors and (largest := max(ellipse.major for _, _, ellipse in errors)) > 1e-6:
        sides = np.array(spans)
        room = float(np.clip(0.22 * np.median(lengths(sides[:, 1] - sides[:, 0])), 3, _LARGEST_MM))
        gain, turns = _round_below(room / largest), np.linspace(0, math.tau, 49)
        for name, at, each in errors:
            ring = np.column_stack([each.major * np.cos(turns), max(each.minor, 0.05 / gain) * np.sin(turns)]) * gain
            ring[-1] = ring[0]
            diagram.ellipses.append(
                Line(_ELLIPSES, turned(ring, 90 - math.degrees(each.bearing) + projection.turn) + at)
            )
            diagram.rings[name] = diagram.ellipses[-1].points
        _add_key(diagram, sides.reshape(-1, 2), room, gain, sorted(kinds), words)
    return diagram


def _add_key(diagram: Diagram, places: Floats, room: float, gain: float, kinds: list[str], words: Words) -> None:
    """Under the middle of the network: the ellipses' scale, and beside it the kinds of line."""
    metres = _round_below(30 / gain)
    left, y = float(places[:, 0].min() + places[:, 0].max() - metres * gain) / 2, float(places[:, 1].min()) - room - 12
    left -= 30 * bool(kinds)
    right = left + metres * gain
    for row, kind in enumerate(kinds):
        x, level = right + 14, y + 2.5 - 5 * row
        if kind == "fixed_side":
            diagram.lines += [line(_LAYER, (x, level + side), (x + 16, level + side)) for side in (0.4, -0.4)]
        else:
            diagram.lines += [
                line(_LAYER, (x, level), (x + 7, level)),
                line(_LAYER, (x + 7, level), (x + 16, level), dash=_DASH),
            ]
        diagram.texts.append(Text("PS-TEXT", words(f"network.{kind}"), (x + 18, level - 1), 2.2))
    diagram.ellipses.append(line(_ELLIPSES, (left, y + 1.2), (left, y), (right, y), (right, y + 1.2)))
    diagram.ellipses.append(line(_ELLIPSES, ((left + right) / 2, y), ((left + right) / 2, y + 0.8)))
    marks = ((left, "0"), (right, f"{words.decimal(metres * 1000)} {words('ledger.mm')}"))
    diagram.texts += [Text(_ELLIPSES, text, (x, y + 2), 2, align="centre") for x, text in marks]
    diagram.texts.append(
        Text(_ELLIPSES, words("network.ellipse_scale"), ((left + right) / 2, y - 3.8), 2.2, align="centre")
    )

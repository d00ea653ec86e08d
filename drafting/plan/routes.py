"""A route on the plan: its axis, pickets and curves."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.curves import Floats, units
from ...core.names import picket_name
from ...core.rounding import decimals_of, figure
from ...core.route.ground import pickets
from ...core.route.profile import Profile
from ...symbols.shapes import Line, Shape, Text
from ...templates.words import Words
from ..drawing import Box, Projection
from ..placer import Label, Placer

_AXIS, _MARKS = "PS-ROUTE", "PS-ROUTE-TEXT"


@dataclass
class Routes:
    lines: list[Line] = field(default_factory=list)
    notes: list[tuple[Floats, list[str], float]] = field(default_factory=list)  # place, rows of text, their height


def draw_routes(profiles: Sequence[Profile], projection: Projection, words: Words) -> Routes:
    routes = Routes()
    for profile, axis in ((each, each.axis) for each in profiles if each.axis):
        routes.lines.append(Line(_AXIS, projection.to_paper(axis.xy)))
        prefix, curves = words("profile.picket"), profile.alignment.curves
        marks = [
            (at, picket_name(at, prefix), 2.4)
            for at in dict.fromkeys([*pickets(profile.start, profile.end).tolist(), profile.start, profile.end])
        ]
        for key, end in (("curve_start", "start"), ("curve_end", "end")):
            marks += [
                (getattr(c, end), f"{words(f'profile.{key}')} +{getattr(c, end) % 100:05.2f}", 1.8)
                for c in curves
                if c.radius
            ]
        for chainage, text, size in marks:
            place = axis.at(np.array([chainage]))[0]
            across = axis.right_of(chainage) * projection.metres_per_mm * size * 0.7
            routes.lines.append(Line(_MARKS, projection.to_paper(np.array([place - across, place + across]))))
            routes.notes.append((projection.to_paper(place), [text], size))
        for number, curve in enumerate(curves, 1):
            start, middle, end = projection.to_paper(
                axis.at(np.array([curve.start, (curve.start + curve.end) / 2, curve.end]))
            )
            vertex = middle + units(middle - (start + end) / 2) * curve.external / projection.metres_per_mm
            rows = [words("profile.vertex", number=number)]
            if curve.radius:
                routes.lines.append(Line(_MARKS, np.array([start, vertex, end]), (2, 1)))
                rows.append(f"R={figure(curve.radius, decimals_of(curve.radius))}")
            routes.notes.append((vertex, rows, 2.0))
    return routes


def label_routes(routes: Routes, placer: Placer) -> list[Shape]:
    shapes: list[Shape] = []
    for place, rows, size in routes.notes:
        label = Label.stacked(placer.typeface, [Text(_MARKS, row, (0, 0), size) for row in rows])
        placed = placer.place_beside(label, Box(*place, *place).grown(1.5))
        shapes += placed.shapes if placed else []
    return shapes

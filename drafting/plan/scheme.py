"""The traverse scheme: sides with their bearings and lengths, angles at stations, and fixed lines drawn double."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.angles import DEGREE, STRAIGHT, Angle
from ...core.curves import Floats, lengths, units
from ...core.names import name_key
from ...core.points import Point
from ...core.rounding import decimals_of, figure
from ...core.traverse import WorkedTraverse
from ...symbols.lines import beside
from ...symbols.shapes import XY, Line, Shape, Text, heading, turned, xy
from ..drawing import Box, Projection
from ..placer import Label, Placer, Poses, readable

STUB_MM = 26  # a fixed line whose far end is not on the plan
_TEXT_MM = 2.2
_ARC_MM = 5.0
_LAYER, _TEXT_LAYER = "PS-TRAVERSE", "PS-TRAVERSE-TEXT"


@dataclass
class Scheme:
    lines: list[Line] = field(default_factory=list)
    sides: list[tuple[Floats, str, str]] = field(default_factory=list)  # ends, and the texts above and below
    angles: list[tuple[Floats, Floats, str]] = field(default_factory=list)  # vertex, bisector, text
    arcs_at: Counter[XY] = field(default_factory=Counter)  # each further arc at a station is wider


def draw_scheme(
    traverses: Sequence[WorkedTraverse], points: Sequence[Point], projection: Projection, with_angles: bool
) -> Scheme:
    scheme, arcs = Scheme(), []
    known = {name_key(point.name): point.position for point in points} if traverses else {}
    walked = {frozenset(map(name_key, (leg.start, leg.end))) for each in traverses for leg in each.ledger.legs}
    for worked in traverses:
        ledger, shown = worked.ledger, worked.angle_format
        places = projection.to_paper(np.array([(float(s.x), float(s.y)) for s in ledger.stations]))
        for index, leg in enumerate(ledger.legs):
            scheme.lines.append(Line(_LAYER, places[index : index + 2]))
            length = figure(leg.distance, decimals_of(ledger.traverse.length_step))
            scheme.sides.append((places[index : index + 2], shown.direction(leg.bearing), length))
        beyond: list[Floats | None] = [None, None]
        fixed = (
            (0, worked.fixed_start, worked.backsight, STRAIGHT),
            (-1, worked.fixed_end, worked.foresight, Angle(0)),
        )
        for end, bearing, name, reverse in fixed:
            if bearing is None:
                continue
            far = known.get(name_key(name or ""))
            outwards = turned(np.array([0.0, 1.0]), projection.turn - float((bearing + reverse) / DEGREE))
            beyond[end] = tip = places[end] + outwards * STUB_MM if far is None else projection.to_paper(np.array(far))
            pair = frozenset(map(name_key, (name or "", ledger.stations[end].name)))
            if far is None or pair not in walked:
                walked.add(pair)
                ends = np.array([places[end], tip])
                scheme.lines += [Line(_LAYER, rail) for side in (0.35, -0.35) for rail in beside(ends, side)]
                scheme.sides.append((ends, shown.direction(bearing), ""))
        if not with_angles:
            continue
        polygon = ledger.traverse.kind == "closed" and beyond[-1] is None
        route = [beyond[0], *places, places[1] if polygon else beyond[-1]]
        for index, station in enumerate(ledger.stations):
            back, ahead = route[index], route[index + 2]
            if station.angle is not None and back is not None and ahead is not None:
                ends = (ahead, back) if ledger.traverse.hand == "left" else (back, ahead)
                arcs.append((station.angle, places[index], *ends, shown.text(station.angle + station.correction)))
        if worked.tie_angle is not None and beyond[0] is not None:
            arcs.append((worked.tie_angle, places[0], places[1], beyond[0], shown.text(worked.tie_angle)))
    for _, vertex, first, second, text in sorted(arcs, key=lambda arc: arc[0]):  # the wider angle takes the outer arc
        add_angle(scheme, vertex, first, second, text, _ARC_MM)
    return scheme


def add_angle(scheme: Scheme, vertex: Floats, first: Floats, second: Floats, text: str, radius: float) -> None:
    """An arc, anticlockwise from the first ray to the second."""
    rays = np.array([first, second]) - vertex
    start, end = np.radians(heading(rays))
    turns = np.linspace(start, start + (end - start) % (2 * np.pi), 41)
    circle = np.column_stack([np.cos(turns), np.sin(turns)])
    scheme.arcs_at[xy(vertex)] += 1
    radius = min(radius + 15 * (scheme.arcs_at[xy(vertex)] - 1), 0.45 * lengths(rays).min())
    scheme.lines.append(Line(_TEXT_LAYER, vertex + circle * radius))
    scheme.angles.append((vertex + circle[20] * radius, circle[20], text))


def label_scheme(scheme: Scheme, placer: Placer) -> tuple[list[Shape], int]:
    """The labels, and how many found no room."""
    placed = []
    for ends, above, below in scheme.sides:
        lift = 0.9 if below else 1.2
        texts = [Text(_TEXT_LAYER, above, (0, lift), _TEXT_MM, align="centre")]
        texts += [Text(_TEXT_LAYER, below, (0, -lift - _TEXT_MM), _TEXT_MM, align="centre")] if below else []
        label, span = Label.of(placer.typeface, *texts), ends[1] - ends[0]
        angle, shares = readable(heading(span)), np.linspace(0.2, 0.8, 25)
        up = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
        at = ends[0] + shares[:, None] * span + up * (0 if below else lift + _TEXT_MM / 2)
        poses, middle = Poses(at, np.full(len(at), angle), 6 * np.abs(shares - 0.5)), ends.mean(axis=0)
        found = placer.place(label, poses) if lengths(span) > label.width + 3 else None
        placed.append(
            found or placer.place_on_leader(Label.stacked(placer.typeface, texts, bool(below)), Box(*middle, *middle))
        )
    for at, bisector, text in scheme.angles:
        label = Label.of(placer.typeface, Text(_TEXT_LAYER, text, (0, 0), _TEXT_MM * 0.9, italic=True))
        reach = np.abs(bisector) @ (label.width / 2, label.height / 2) + 0.7
        out, aside = (each.ravel() for each in np.meshgrid(np.arange(0, 14), np.arange(-4, 5)))
        places = at + np.outer(reach + out, bisector) + np.outer(aside, units(bisector[::-1] * (-1, 1)))
        placed.append(placer.place(label, Poses.upright(places, 0.25 * out + 0.3 * np.abs(aside))))
    return [shape for each in placed if each for shape in each.shapes], sum(each is None for each in placed)

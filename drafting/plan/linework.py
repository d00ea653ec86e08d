"""Draws features in their signs, and settles which gives way to which."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from ...core.curves import Floats, cross
from ...core.geometry_arrays import nearest_chainages
from ...symbols import lines
from ...symbols.hachures import face, hachures
from ...symbols.schema import Stroke
from ...symbols.shapes import Fill, Insert, Line, fills, xy
from ...symbols.signs import Catalogue
from ..cutting import cut, touching
from .figures import Figure
from .roads import join_roads

_SAME_LINE_MM = 0.45  # an outline this near a stronger line is that line


@dataclass
class Linework:
    buildings: list[Line] = field(default_factory=list)  # never cut
    strong: list[Line] = field(default_factory=list)  # text keeps off them where it can
    light: list[Line] = field(default_factory=list)  # give way to text readily
    signs: list[Insert] = field(default_factory=list)  # point signs, which no text or line enters
    marks: list[Insert] = field(default_factory=list)  # along lines; one that text would touch is left out
    fixtures: list[Insert] = field(default_factory=list)  # posts, arrows and headwalls, which text keeps off
    fills: list[Fill] = field(default_factory=list)
    stops: list[BaseGeometry] = field(default_factory=list)  # no contour runs here
    occupied: list[BaseGeometry] = field(default_factory=list)  # nor any area pattern here

    @property
    def lines(self) -> list[Line]:
        return self.buildings + self.strong + self.light


def draw_figures(figures: Sequence[Figure], catalogue: Catalogue, standing: Sequence[Insert] = ()) -> Linework:
    """`standing` are point signs already on the plan, where a line needs no pole of its own."""
    work = Linework()
    by_role = {
        role: [f for f in figures if f.sign.role == role] for role in ("building", "porch", "deck", "gate", "water")
    }
    for figure in (f for f in figures if f.sign.kind == "point"):
        block = catalogue.block(figure.sign.symbol)
        work.signs += [Insert(figure.sign.layer, block, xy(at), figure.angle, figure.sign.small) for at in figure.line]
    posts = {(round(sign.at[0], 1), round(sign.at[1], 1)) for sign in (*standing, *work.signs)}

    roads = [f for f in figures if f.sign.role == "road" and not f.area.is_empty]
    ways, edges = join_roads(roads)
    roofs = [figure.area.buffer(-0.02, join_style="mitre") for figure in by_role["building"]]
    porches = [figure.area.buffer(-0.02, join_style="mitre") for figure in by_role["porch"]]
    decks = [figure.area.buffer(0.02, join_style="mitre") for figure in by_role["deck"]]
    gateways = [_gateway(figure) for figure in by_role["gate"]]
    carriageways = [way.buffer(-0.02) for way in ways]
    waters = [figure.area.buffer(-0.02) for figure in by_role["water"]]
    hidden_by = {
        "building": [],
        "deck": [],
        "buried": roofs,
        "gate": roofs,
        "fence": roofs + gateways,
        "paved": roofs + porches + decks,
        "road": roofs + porches + decks + carriageways,
        "water": decks + carriageways + waters,
        "shore": decks + carriageways + waters,
        "cover": roofs + porches + decks + carriageways + waters,
    }
    outlines: list[tuple[Figure, list[Line]]] = []
    for figure in (f for f in figures if f.sign.kind in ("line", "area")):
        sign, area = figure.sign, figure.area
        if figure in roads:
            index = roads.index(figure)
            area = ways[index]
            sides = [(edges.get((index, left), []), (sign.left if left else sign.right)) for left in (True, False)]
            drawn = [
                line for side, own in sides for edge in side for line in _stroked(edge, own or sign.strokes, figure)
            ]
        else:
            drawn = _outline(figure)
        overhead = any(mark.at == "beside_corners" for mark in sign.marks)
        hiding = [] if overhead else hidden_by.get(sign.role, roofs + decks)
        if sign.hachures:
            strokes, area = _slope(figure)
            work.light += cut(strokes, roofs + decks + carriageways + waters)
        elif figure.toes:  # the face of a wall
            area = shapely.union_all([area, *(face(figure.line, toe) for toe in figure.toes)])
        drawn = cut(drawn, hiding)
        if sign.role == "building":
            work.buildings += drawn
        elif sign.role in ("cover", "paved", "porch"):
            outlines.append((figure, drawn))
        else:
            (work.light if sign.role in ("fence", "buried") or overhead else work.strong).extend(drawn)
        _add_marks(figure, catalogue, hiding, posts, work)
        if sign.fill and not area.is_empty:
            work.fills += fills(sign.fill, area.difference(shapely.union_all(roofs + decks + ways)))
        if sign.taper and not figure.width:
            work.fills += fills(
                sign.layer, lines.tapered(figure.line, sign.taper).difference(shapely.union_all(hiding))
            )
        if not area.is_empty and sign.role != "cover":
            work.occupied.append(area)
            work.stops += [area] if sign.stops_contours else []
    _add_outlines(outlines, figures, work)
    return work


def _gateway(gate: Figure) -> BaseGeometry:
    """The opening between the posts, so that a fence which only ends at a post is left alone."""
    post = min(0.45 * gate.sign.small, gate.axis.length / 4)
    return substring(gate.axis, post, gate.axis.length - post).buffer(1.2, cap_style="flat")


def _stroked(line: Floats, strokes: Sequence[Stroke], figure: Figure, outwards: int = 1) -> list[Line]:
    return [
        Line(stroke.layer or figure.sign.layer, points, stroke.dash, width=stroke.width)
        for stroke in strokes
        for points in lines.beside(line, stroke.offset * outwards)
    ]


def _axis(figure: Figure) -> Floats:
    """The line in the direction that its sign is drawn: a closed fence has its marks inside."""
    return lines.clockwise(figure.line) if figure.sign.role == "fence" and lines.is_ring(figure.line) else figure.line


def _outline(figure: Figure) -> list[Line]:
    sign = figure.sign
    if not figure.width:
        return _stroked(_axis(figure), sign.strokes, figure)
    if sign.kind == "area" and sign.role != "water":
        return [line for ring in lines.parts(figure.area.boundary) for line in _stroked(ring, sign.strokes, figure)]
    drawn = []
    for side, strokes in ((1, sign.left), (-1, sign.right)):
        plain = [stroke.model_copy(update={"offset": 0}) for stroke in sign.strokes[:1]]
        for edge in lines.beside(figure.line, side * figure.width / 2):
            edge = lines.winged(edge, sign.wings * sign.small, side) if sign.wings else edge
            drawn += _stroked(edge, strokes or plain, figure, side)
    return drawn


def _slope(figure: Figure) -> tuple[list[Line], BaseGeometry]:
    """The hachures and toes of a slope, or of both faces of a dam or cutting, and the ground that they cover."""
    style = figure.sign.hachures
    assert style is not None
    sides: list[tuple[Floats, list[Floats]]] = [(figure.line, list(figure.toes))]
    reach = None
    if figure.width:
        # Each top runs with its slope on the right.
        sense = -1 if style.inward else 1
        sides = [
            (edge[:: -side * sense], [toe for toe in figure.toes if _side_of(figure, toe) == side])
            for side in (1, -1)
            for edge in lines.beside(figure.line, side * figure.width / 2)
        ]
        reach = min(style.length, figure.width * 0.35) if style.inward else None
    drawn, ground = [], [figure.area]
    for top, toes in sides:
        for toe in toes or [None]:
            strokes = hachures(top, toe, style, reach)
            drawn += [Line(style.layer or figure.sign.layer, stroke) for stroke in strokes]
            if toe is None:
                ground.append(shapely.LineString(top).buffer(-(reach or style.length), single_sided=True))
            else:
                ground.append(face(top, toe))
                drawn += _stroked(toe, [style.toe] if style.toe else [], figure)
    return drawn, shapely.union_all(ground)


def _side_of(figure: Figure, toe: Floats) -> int:
    foot, ahead = lines.along(figure.line, nearest_chainages(figure.line, toe))
    return 1 if cross(ahead, toe - foot).sum() > 0 else -1


def _add_marks(
    figure: Figure, catalogue: Catalogue, hiding: list[BaseGeometry], posts: set[tuple[float, float]], work: Linework
) -> None:
    sign = figure.sign
    for mark in sign.marks:
        is_pole = mark.at == "corners" and sign.kind == "line"
        block = catalogue.block(figure.pole if is_pole and figure.pole else mark.symbol)
        places, angles = lines.mark_places(_axis(figure), figure.corners, mark, sign.small)
        if mark.at == "middle" and figure.axis.length < 3.2 * sign.small:
            continue  # a wicket has room for its posts only
        inserts = [
            Insert(mark.layer or sign.layer, block, xy(at), float(angle), sign.small)
            for at, angle in zip(places, angles, strict=True)
        ]
        if is_pole:
            keys = [(round(each.at[0], 1), round(each.at[1], 1)) for each in inserts]
            work.signs += [each for each, key in zip(inserts, keys, strict=True) if key not in posts]
            posts.update(keys)
        elif mark.at == "spaced":
            hidden = touching([shapely.Point(each.at).buffer(0.5, quad_segs=2) for each in inserts], hiding)
            work.marks += [each for index, each in enumerate(inserts) if index not in hidden]
        else:
            work.fixtures += inserts


def _add_outlines(outlines: list[tuple[Figure, list[Line]]], figures: Sequence[Figure], work: Linework) -> None:
    """Outlines of paving, then of vegetation: each only where no stronger line, or earlier outline, already runs."""
    layers = {f.sign.layer for f in figures if f.sign.role == "fence"}
    firm = work.buildings + work.strong + [line for line in work.light if line.layer in layers]
    taken = [shapely.LineString(line.points) for line in firm]
    taken += [figure.axis for figure in figures if figure.sign.role == "gate"]
    outlines = sorted(outlines, key=lambda pair: (pair[0].sign.role == "cover", any(line.dash for line in pair[1])))
    owners = [-1] * len(taken) + [rank for rank, (_, drawn) in enumerate(outlines) for _ in drawn]
    taken += [shapely.LineString(line.points) for _, drawn in outlines for line in drawn]
    tree = shapely.STRtree(taken)
    for rank, (figure, drawn) in enumerate(outlines):
        for line in drawn:
            shape = shapely.LineString(line.points)
            near = [taken[i] for i in tree.query(shape, "dwithin", _SAME_LINE_MM) if owners[i] < rank]
            # Only a stretch that runs along the other line goes; where they merely meet, the outline stays whole.
            is_cover = figure.sign.role == "cover"
            band = shapely.union_all(shapely.buffer(np.array(near, object), _SAME_LINE_MM if is_cover else 0.05))
            shared = lines.parts(shape.intersection(band), least=0.0 if is_cover else 0.3) if near else []
            gaps = [shapely.LineString(part).buffer(0.01, cap_style="flat") for part in shared]
            (work.light if is_cover else work.strong).extend(cut([line], gaps, least=0.8 if is_cover else 0.2))

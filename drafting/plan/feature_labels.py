"""Names and notes of features: inside an area, along a line, beside a point sign."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.curves import Floats, chainages, cross, lengths
from ...core.geometry_arrays import nearest_chainages, point_array
from ...core.land import LandTable
from ...core.rounding import figure as printed
from ...symbols.lines import along, parts
from ...symbols.patterns import long_side, middle
from ...symbols.shapes import Insert, Shape, Text, heading, xy
from ...symbols.signs import Catalogue
from ..drawing import Box, Projection
from ..placer import FORBIDDEN, Label, Placed, Placer, Poses, readable
from .figures import Figure

_REPEAT_MM = 170  # a long line repeats its label this often
_LETTER_EVERY_MM = 25
_SMALLEST_MM = 1.5


def label_figure(
    figure: Figure, placer: Placer, catalogue: Catalogue, others: BaseGeometry
) -> tuple[list[Shape], bool]:
    """The figure's labels, and whether its label found a place. `others` is ground taken by other features."""
    sign, shapes = figure.sign, []
    if sign.kind == "area" and sign.symbol and not figure.area.is_empty:
        shapes += _middle_symbol(figure, placer, catalogue, others)
    if not figure.label or _letter(figure) == figure.label:
        return shapes, True
    if sign.kind == "point":
        block = catalogue.block(sign.symbol)
        boxes = [Box(*Insert("", block, xy(at), figure.angle, sign.small).footprint.bounds) for at in figure.line]
        order = (
            (0, 1),
            (1, 1),
            (-1, 1),
            (0, -1),
            (1, -1),
            (-1, -1),
            (1, 0),
            (-1, 0),
        )  # the sides are for the point's own
        placed = [placer.place_beside(_label(figure, placer), box, order) for box in boxes]
    elif sign.kind == "area" and not figure.width and not figure.area.is_empty:
        placed = [_in_area(figure, placer, others)]
    else:
        placed = _along_line(figure, placer)
    return shapes + [shape for each in placed if each for shape in each.shapes], any(placed)


def letter_figure(figure: Figure, placer: Placer) -> list[Shape]:
    """The letters that stand in gaps of a pipe's line."""
    if not (letter := _letter(figure)):
        return []
    label = Label.of(placer.typeface, Text(figure.sign.text_layer, letter, (0, 0), 1.8, align="centre"))
    length, shapes = figure.axis.length, []
    count = max(1, round(length / _LETTER_EVERY_MM))
    for target in (np.arange(count) + 0.5) * length / count:
        poses = _on_line(figure.line, label, target + np.arange(-8, 8.1, 1), target, 0.0)
        if placed := placer.place(label, poses, most=4, clear=1.9):
            shapes += placed.shapes
    return shapes


def _letter(figure: Figure) -> str:
    is_letter = figure.sign.role == "buried" and not figure.sign.marks and len(figure.label) <= 2
    return figure.sign.letter or (figure.label if is_letter else "")


def _label(figure: Figure, placer: Placer, shrink: float = 1.0, rows: int = 1) -> Label:
    sign = figure.sign
    height = max(_SMALLEST_MM, sign.text_height * shrink * (1 + sign.small) / 2)
    width = placer.typeface.width(figure.label, height, sign.italic)
    lines = (
        [figure.label] if rows == 1 else placer.typeface.wrap(figure.label, height, 1.25 * width / rows, sign.italic)
    )
    return Label.stacked(
        placer.typeface, [Text(sign.text_layer, line, (0, 0), height, italic=sign.italic) for line in lines]
    )


def _inside(area: BaseGeometry) -> tuple[Floats, Floats]:
    """Places in an area, and a penalty for each that grows away from its middle."""
    centre, room = middle(area)
    left, bottom, right, top = area.bounds
    step = max(0.7, (area.area / 150) ** 0.5, ((right - left) * (top - bottom) / 20_000) ** 0.5)
    axes = [
        c + step * np.arange((a - c) // step, (b - c) / step)
        for a, b, c in zip((left, bottom), (right, top), centre, strict=True)
    ]
    places = np.vstack([centre, np.dstack(np.meshgrid(*axes)).reshape(-1, 2)])
    places = places[shapely.contains_xy(area, *places.T)]
    distance = lengths(places - centre)
    cramped = 1 - np.minimum(shapely.distance(area.boundary, point_array(places)) / max(room, 0.1), 1)
    return places, 2.5 * distance / (distance + max(room, 3)) + 2 * cramped


def _in_area(figure: Figure, placer: Placer, others: BaseGeometry) -> Placed | None:
    sign, area = figure.sign, figure.area
    if sign.role in ("cover", "paved") and (free := area.difference(others)).area > 1:
        area = free
    if (seen := placer.visible(area)).area > 1:
        area = seen
    places, penalty = _inside(area)
    penalty *= 3 if sign.role == "building" else 1
    upright, lengthwise = np.zeros(len(places)), np.full(len(places), readable(np.array(long_side(area))))
    if sign.role == "water":  # a river's name follows its nearer bank
        bank = max(parts(area.boundary), key=len)
        nearest = nearest_chainages(bank, places)
        lengthwise = readable(heading(along(bank, nearest, span=_label(figure, placer).width / 2)[1]))
    first, second = (lengthwise, upright) if sign.label_along else (upright, lengthwise)
    poses = Poses(places, first, penalty) + Poses(places, second, penalty + 3)
    shapely.prepare(area)
    for shrink, rows in ((1, 1), (1, 2), (0.82, 1), (0.82, 2), (0.68, 1), (0.68, 3)):
        if (rows == 1 or " " in figure.label) and (
            placed := placer.place(_label(figure, placer, shrink, rows), poses, within=area)
        ):
            return placed
    label = _label(figure, placer, 0.82)
    if sign.role == "water" and sign.label_along:
        bank = max(parts(figure.area.boundary), key=len)
        distances = np.linspace(0, chainages(bank)[-1], 80)
        sides = [_on_line(bank, label, distances, None, side * (label.height / 2 + 0.9)) for side in (1, -1)]
        if placed := placer.place(label, sides[0] + sides[1], most=3):
            return placed
    centre, room = middle(area)
    return placer.place_on_leader(label, Box(*centre, *centre), [room + reach for reach in (2, 4, 7, 11)])


def _on_line(line: Floats, label: Label, distances: Floats, target: float | None, offset: float) -> Poses:
    """Poses along a line and `offset` above it; dearer where the line bends, and further from `target`."""
    length, half = chainages(line)[-1], min(label.width / 2 + 0.5, chainages(line)[-1] / 2)
    distances = np.clip(distances, half, length - half)
    points, directions = along(line, distances, half)
    bend = np.abs(cross(directions, along(line, distances + half)[0] - points))
    angle = readable(heading(directions))
    up = np.column_stack([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    away = 0 if target is None else np.abs(distances - target) / 25
    return Poses(points + up * offset, angle, np.where(bend > 1.5, FORBIDDEN, 3 * bend) + away + 0.3 * (offset < 0))


def _along_line(figure: Figure, placer: Placer) -> list[Placed | None]:
    label, length = _label(figure, placer), figure.axis.length
    smaller = _label(figure, placer, 0.8)
    if label.height + 0.7 > figure.width > smaller.height + 0.7:
        label = smaller
    marked = 0.8 if figure.sign.marks else 0.0
    clear = (
        figure.width / 2
        + label.height / 2
        + 0.75
        + marked
        + (figure.sign.hachures.length if figure.sign.hachures else 0)
    )
    count, placed = max(1, round(length / _REPEAT_MM)), []
    for target in (np.arange(count) + 0.5) * length / count:
        distances = target + np.linspace(-0.45, 0.45, 41) * length / count
        poses = _on_line(figure.line, label, distances, target, clear) + _on_line(
            figure.line, label, distances, target, -clear
        )
        if figure.sign.role == "lettering":
            poses = Poses(poses.at, poses.angle, poses.penalty + 1) + _on_line(figure.line, label, distances, target, 0)
        elif figure.width > label.height + 0.7:
            poses = Poses(poses.at, poses.angle, poses.penalty + 4) + _on_line(figure.line, label, distances, target, 0)
        placed.append(placer.place(label, poses))
    if not any(placed):
        centre = along(figure.line, np.array([length / 2]))[0][0]
        placed = [placer.place_on_leader(label, Box(*centre, *centre))]
    return placed


def _middle_symbol(figure: Figure, placer: Placer, catalogue: Catalogue, others: BaseGeometry) -> Sequence[Insert]:
    """The tree that tells a forest's kind; its label then stands next to it."""
    block, size = catalogue.block(figure.sign.symbol), figure.sign.small
    free = figure.area.difference(others)
    if free.area < 4:
        return []
    places, penalty = _inside(free)
    aside = np.array(
        [_label(figure, placer).width / 2 + 2 if figure.label else 0, Box(*block.hull.bounds).centre[1] * size]
    )
    for place in places[np.argsort(penalty, kind="stable")]:
        symbol = Insert(figure.sign.layer, block, xy(place - aside), size=size)
        if free.contains(symbol.footprint.buffer(0.3)) and placer.is_free(symbol.footprint):
            placer.block(symbol.footprint)
            placer.text_boxes.append(symbol.footprint.buffer(0.3))
            return [symbol]
    return []


def label_parcels(tables: Sequence[LandTable], projection: Projection, placer: Placer) -> list[Shape]:
    """In each parcel, its number in the table of land areas over its hectares."""
    shapes: list[Shape] = []
    for number, parcel in (pair for table in tables for pair in enumerate(table.parcels, 1)):
        for ground in shapely.get_parts(parcel.ground) if parcel.ground else ():
            area = placer.visible(shapely.transform(ground, lambda xy: projection.to_paper(xy).astype(np.float64)))
            hectares = printed(round(ground.area) / 10_000, 2 if ground.area >= 1000 else 4)
            texts = [Text("PS-TEXT", text, (0, 0), 2.5) for text in (str(number), hectares)]
            label = Label.stacked(placer.typeface, texts, ruled=True)
            placed = area.area > 1 and placer.place(label, Poses.upright(*_inside(area)), within=area)
            placed = placed or placer.place_on_leader(label, Box(*(at := middle(area)[0]), *at))
            shapes += placed.shapes if placed else []
    return shapes

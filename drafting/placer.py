"""The one placer for all text on a drawing.

A label offers its possible poses, each with a penalty. The placer adds the cost of whatever a pose would cover, and
takes the cheapest that touches no text and no point sign. Labels placed earlier have priority.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats, lengths, units
from ..symbols.shapes import XY, Line, Shape, Text, rectangle, turned, xy
from .drawing import Box
from .typeface import Typeface

FORBIDDEN = 1000.0
_AIR_MM = 0.3  # kept round each text
_CELL_MM = 12
_CHUNK = 24  # vertices: long lines are indexed in pieces

# Where a label may stand round a sign, in order of preference: (right, up) as -1, 0 or 1.
RIGHT_FIRST = ((1, 0), (1, 1), (1, -1), (0, 1), (0, -1), (-1, 1), (-1, -1), (-1, 0))
LEFT_FIRST = tuple((-right, up) for right, up in RIGHT_FIRST)


@dataclass(frozen=True)
class Label:
    """Texts and rules that move as one, laid out round their own middle."""

    shapes: tuple[Text | Line, ...]
    width: float
    height: float

    @classmethod
    def of(cls, typeface: Typeface, *shapes: Text | Line) -> "Label":
        box = Box.around(np.vstack([typeface.outline(s) if isinstance(s, Text) else s.points for s in shapes]))
        x, y = box.centre
        centred = (
            replace(s, at=(s.at[0] - x, s.at[1] - y)) if isinstance(s, Text) else replace(s, points=s.points - (x, y))
            for s in shapes
        )
        return cls(tuple(centred), box.width, box.height)

    @classmethod
    def stacked(cls, typeface: Typeface, texts: Sequence[Text], ruled: bool = False) -> "Label":
        """Lines one under another; `ruled` makes two of them a fraction."""
        pitch = texts[0].height * (1.65 if ruled else 1.5)
        rows = [replace(text, at=(0, -pitch * row), align="centre") for row, text in enumerate(texts)]
        half, level = max(typeface.width(t.text, t.height, t.italic) for t in texts) / 2, -texts[0].height * 0.3
        bar = [Line(texts[0].layer, np.array([(-half, level), (half, level)]))] if ruled else []
        return cls.of(typeface, *rows, *bar)

    def posed(self, at: Floats, angle: float) -> list[Text | Line]:
        return [
            replace(s, at=xy(turned(np.array(s.at), angle) + at), angle=s.angle + angle)
            if isinstance(s, Text)
            else replace(s, points=turned(s.points, angle) + at)
            for s in self.shapes
        ]


@dataclass(frozen=True)
class Poses:
    at: Floats  # of the label's middle
    angle: Floats
    penalty: Floats

    @classmethod
    def upright(cls, at: Floats, penalty: Floats) -> "Poses":
        return cls(at, np.zeros(len(at)), penalty)

    def __add__(self, other: "Poses") -> "Poses":
        return Poses(
            np.vstack([self.at, other.at]), np.append(self.angle, other.angle), np.append(self.penalty, other.penalty)
        )


@dataclass(frozen=True)
class Placed:
    shapes: list[Text | Line]
    at: Floats
    pose: int

    @property
    def texts(self) -> list[Text]:
        return [shape for shape in self.shapes if isinstance(shape, Text)]


def readable(angle: Floats) -> Floats:
    """The same direction, turned over if text along it would not read from the south or the east."""
    return (angle + 89.99) % 180 - 89.99


def around(label: Label, sign: Box, order: Sequence[tuple[int, int]] = RIGHT_FIRST, gap: float = 0.7) -> Poses:
    """Poses that touch a sign's box: in the given order, then a little further out."""
    side = np.array(order, float)
    diagonal = (side != 0).all(axis=1, keepdims=True)
    reach = np.array([sign.width / 2 + gap, sign.height / 2 + gap]) * np.where(diagonal, 0.75, 1)
    near = sign.centre + side * (reach + np.array([label.width, label.height]) / 2)
    rank = np.arange(len(side)) * 0.12 + 0.35 * (np.arange(len(side)) > 0)
    # Above or below, a label may also slide half its length; that is what fits beside a slanting wall.
    column = side[:, 0] == 0
    slid = [near[column] + (sense * label.width * 0.3, 0) for sense in (order[0][0], -order[0][0])]
    nudged = [near[side[:, 1] == 0] + (0, sense * label.height * 0.4) for sense in (1, -1)]
    at = np.vstack([near, *slid, *nudged, near + side * 0.9, near + units(side) * 2.2])
    beside = rank[side[:, 1] == 0] + 0.3
    penalties = [rank, rank[column] + 0.05, rank[column] + 0.1, beside, beside, rank + 1.8, rank + 3.0]
    return Poses.upright(at, np.concatenate(penalties))


class Placer:
    def __init__(self, typeface: Typeface, windows: Sequence[Box] = ()) -> None:
        """Text stays inside one of the `windows`, if there are any, so that no sheet's edge cuts it."""
        self.typeface = typeface
        self.text_boxes: list[BaseGeometry] = []  # what lines must give way to
        self._windows = np.array([window.grown(-0.4) for window in windows]).reshape(-1, 4)
        self._taken: dict[tuple[int, int], list[tuple[Sequence[float], BaseGeometry]]] = defaultdict(list)
        self._weighed: list[tuple[shapely.STRtree, Floats]] = []

    def block(self, geometry: BaseGeometry) -> None:
        """Keep all text off this."""
        left, bottom, right, top = bounds = geometry.bounds
        if (right - left) * (top - bottom) > 1e6:  # a client's text may be of any size, and would fill the index
            self.weigh([geometry], FORBIDDEN)
            return
        for cell in _cells(bounds):
            self._taken[cell].append((bounds, geometry))

    def weigh(self, geometries: Sequence[BaseGeometry], costs: Sequence[float] | float) -> None:
        """Make covering each of these cost so much."""
        if len(geometries):
            self._weighed.append((shapely.STRtree(geometries), np.broadcast_to(costs, len(geometries))))

    def weigh_lines(self, lines: Sequence[Floats], cost: float) -> None:
        self.weigh(pieces(lines)[0].tolist(), cost)

    def visible(self, area: BaseGeometry) -> BaseGeometry:
        """The largest part of an area that lies on one sheet."""
        if not len(self._windows):
            return area
        parts = shapely.intersection(area, np.array([shapely.box(*window) for window in self._windows]))
        largest = parts[shapely.area(parts).argmax()]
        return area if largest.area > 0.99 * area.area else largest.buffer(0)

    def is_free(self, geometry: BaseGeometry) -> bool:
        left, bottom, right, top = bounds = geometry.bounds
        near = [
            other
            for cell in _cells(bounds)
            for (x0, y0, x1, y1), other in self._taken.get(cell, ())
            if x0 <= right and x1 >= left and y0 <= top and y1 >= bottom
        ]
        return not near or not shapely.intersects(geometry, near).any()

    def boxes(self, label: Label, poses: Poses) -> np.ndarray:
        half = np.array([label.width, label.height]) / 2 + _AIR_MM
        corners, turn = rectangle(*-half, *half), np.radians(poses.angle)[:, None]
        x = corners[:, 0] * np.cos(turn) - corners[:, 1] * np.sin(turn)
        y = corners[:, 0] * np.sin(turn) + corners[:, 1] * np.cos(turn)
        return np.asarray(shapely.polygons(np.dstack([x, y]) + poses.at[:, None]))

    def costs(self, boxes: np.ndarray) -> Floats:
        total = np.zeros(len(boxes))
        for tree, costs in self._weighed:
            box, other = tree.query(boxes, predicate="intersects")
            total += np.bincount(box, costs[other], len(boxes))
        if len(self._windows) and len(boxes):
            bounds, windows = shapely.bounds(boxes)[:, None], self._windows
            inside = (bounds[..., :2] >= windows[:, :2]).all(axis=2) & (bounds[..., 2:] <= windows[:, 2:]).all(axis=2)
            total += FORBIDDEN * ~np.any(inside, axis=-1)
        return total

    def place(
        self,
        label: Label,
        poses: Poses,
        most: float = FORBIDDEN,
        within: BaseGeometry | None = None,
        clear: float = FORBIDDEN,
    ) -> Placed | None:
        """Take the cheapest free pose that costs under `most` in all, and under `clear` for what it covers."""
        boxes = self.boxes(label, poses)
        covering = self.costs(boxes)
        total = np.where(covering < clear, covering, FORBIDDEN) + poses.penalty
        if within is not None:
            total += FORBIDDEN * ~shapely.contains(within, boxes)
        for index in _cheapest(total, most):
            if self.is_free(boxes[index]):
                return self.take(label, poses, index, boxes[index])
        return None

    def take(self, label: Label, poses: Poses, index: int, box: BaseGeometry) -> Placed:
        placed = Placed(label.posed(poses.at[index], float(poses.angle[index])), poses.at[index], index)
        self.block(box)
        self.text_boxes += [shapely.Polygon(self.typeface.outline(text, _AIR_MM - 0.01)) for text in placed.texts]
        return placed

    def fix(self, shapes: Sequence[Shape]) -> None:
        """Record text whose place is not open to choice."""
        for box in (shapely.Polygon(self.typeface.outline(s, _AIR_MM)) for s in shapes if isinstance(s, Text)):
            self.block(box)
            self.text_boxes.append(box)

    def place_beside(
        self, label: Label, sign: Box, order: Sequence[tuple[int, int]] = RIGHT_FIRST, leader: bool = True
    ) -> Placed | None:
        """Next to a sign if that covers little; else on a leader; else next to it at any cost.

        A label that is not worth a leader is not worth breaking a strong line for either.
        """
        poses = around(label, sign, order)
        if not leader:
            return self.place(label, poses, most=3.4)
        return self.place(label, poses, most=9) or self.place_on_leader(label, sign) or self.place(label, poses)

    def place_on_leader(self, label: Label, sign: Box, reaches: Sequence[float] = (3.5, 6, 9)) -> Placed | None:
        """Further off, underlined, with a thin line back to the sign."""
        origin, clear = np.array(sign.centre), math.hypot(sign.width, sign.height) / 2 + 0.15
        turns = np.radians(np.arange(22.5, 360, 45 / 2))
        directions = np.tile(np.column_stack([np.cos(turns), np.sin(turns)]), (len(reaches), 1))
        knees = origin + directions * (clear + np.repeat(reaches, len(turns)))[:, None]
        sense = np.where(directions[:, 0] >= 0, 1, -1)
        at = knees + np.column_stack([sense * (label.width / 2 + 0.4), np.full(len(knees), label.height / 2 + 0.45)])
        poses = Poses.upright(at, lengths(knees - origin) * 0.4 + 0.5 * (np.abs(directions).min(axis=1) < 0.2))
        boxes = self.boxes(label, poses)
        total = self.costs(boxes) + poses.penalty
        for index in _cheapest(total, 12):
            shelf_end = knees[index] + (sense[index] * (label.width + 0.6), 0)
            path = np.array([origin + units(knees[index] - origin) * clear, knees[index], shelf_end])
            leader = shapely.LineString(path)
            if self.is_free(boxes[index]) and self.is_free(leader):
                placed = self.take(label, poses, index, boxes[index])
                self.block(leader)
                return replace(placed, shapes=[*placed.shapes, Line(label.shapes[0].layer, path)])
        return None


class Spacing:
    """Keeps things of one kind apart."""

    def __init__(self, most: float) -> None:
        self._cell = most
        self._points: dict[tuple[int, int], list[XY]] = defaultdict(list)

    def add(self, x: float, y: float) -> None:
        self._points[int(x // self._cell), int(y // self._cell)].append((x, y))

    def are_clear(self, places: Floats, distance: float) -> np.ndarray:
        """For places that lie close together."""
        (left, bottom), (right, top) = (
            ((places.min(axis=0) - distance) // self._cell).tolist(),
            ((places.max(axis=0) + distance) // self._cell).tolist(),
        )
        cells = ((i, j) for i in range(int(left), int(right) + 1) for j in range(int(bottom), int(top) + 1))
        others = np.array([other for cell in cells for other in self._points.get(cell, ())]).reshape(-1, 2)
        return lengths(places[:, None] - others).min(axis=1, initial=np.inf) >= distance

    def is_clear(self, x: float, y: float, distance: float | None = None) -> bool:
        column, row, least = int(x // self._cell), int(y // self._cell), distance or self._cell
        for i in (column, column - 1, column + 1):
            for j in (row, row - 1, row + 1):
                for other_x, other_y in self._points.get((i, j), ()):
                    if math.hypot(other_x - x, other_y - y) < least:
                        return False
        return True


def pieces(lines: Sequence[Floats]) -> tuple[np.ndarray, np.ndarray]:
    """The lines cut into short geometries for an index, and which line each piece is from."""
    chunks = [(n, line[i : i + _CHUNK + 1]) for n, line in enumerate(lines) for i in range(0, len(line) - 1, _CHUNK)]
    if not chunks:
        return np.empty(0, object), np.empty(0, np.intp)
    owner = np.repeat(np.arange(len(chunks)), [len(chunk) for _, chunk in chunks])
    shapes = shapely.linestrings(np.concatenate([chunk for _, chunk in chunks]), indices=owner)
    return np.asarray(shapes), np.array([n for n, _ in chunks])


def _cheapest(costs: Floats, most: float) -> list[int]:
    return np.argsort(costs, kind="stable")[: np.count_nonzero(costs < most)].tolist()


def _cells(bounds: Sequence[float]) -> Iterator[tuple[int, int]]:
    left, bottom, right, top = (int(value // _CELL_MM) for value in bounds)
    return ((column, row) for column in range(left, right + 1) for row in range(bottom, top + 1))

"""Control and detail points: their signs, and the names and heights that they carry as attributes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ...core.points import Point, Role, positions
from ...core.rounding import figure as printed
from ...symbols.shapes import XY, Attribute, Insert, Shape, Text
from ..drawing import Box, Projection
from ..placer import LEFT_FIRST, RIGHT_FIRST, Label, Placed, Placer, Spacing
from .content import PlanContent, Style
from .figures import Figure

_THINNING_MM = 7  # between heights, when there are too many to show
_FEATURE_THINNING_MM = 3.5  # for the heights of corners, kerbs and manholes, which matter more
_MANY_VERTICES = 400  # with this many, as when kerbs are shot every few metres, they are thinned like the rest
_MOST_THINNED = 20_000  # past this, points that are not shown stay in points.csv only
_ROLE_SIGNS = {Role.CONTROL: "polygonometry", Role.STATION: "station"}
_NODE_ORDER = ((1, -1), (1, 1), (-1, -1), (-1, 1))


@dataclass
class Marker:
    point: Point
    insert: Insert
    box: Box  # of all that is drawn at this place
    sign: str
    height_layer: str
    under: str = ""  # written under the height, as a fraction
    shown: dict[str, Text] = field(default_factory=dict)
    extras: list[Shape] = field(default_factory=list)

    @property
    def is_control(self) -> bool:
        return self.insert.layer == "PS-CONTROL"


class PointSigns:
    def __init__(self, content: PlanContent, style: Style, projection: Projection) -> None:
        self.content, self.style, self.projection = content, style, projection
        self.markers: list[Marker] = []
        self.thinned: list[Marker] = []
        by_angles = (
            each for each in content.networks if all(seen.kind != "distance" for seen in each.network.observations)
        )
        self.triangulated = {name for each in by_angles for name in each.places}
        self.heights_left_off = 0
        self.names_left_off = 0

    def choose(self, figures: Sequence[Figure]) -> list[Figure]:
        """Decide which points are shown. Returns the figures, less those that have become a point's own sign."""
        content = self.content
        signed: dict[XY, Figure] = {_key(at): f for f in figures if f.sign.kind == "point" for at in f.line}
        points = content.points
        vertices = {_key(at) for figure in figures for line in (figure.corners, *figure.toes) for at in line}
        if content.spot_heights == "none":
            named = {name for feature in content.features for name in feature.points}
            points = [p for p in points if p.role in _ROLE_SIGNS or p.name in named]
        places = self.projection.to_paper(positions(points))
        order, spacing = self._by_importance(points, places, vertices), Spacing(_THINNING_MM)
        own, closest = set(), _FEATURE_THINNING_MM if len(vertices) < _MANY_VERTICES else _THINNING_MM
        for index in order:
            point, (x, y) = points[index], places[index].tolist()
            over = signed.get(_key((x, y)))
            role = over.sign.role if over else ""
            if content.spot_heights == "none" and point.role not in _ROLE_SIGNS and role not in ("control", "height"):
                continue
            always = point.role is not Role.DETAIL or role in ("control", "height") or content.spot_heights == "all"
            if always or point.h is None or spacing.is_clear(x, y, closest if _key((x, y)) in vertices else None):
                if point.h is not None:
                    spacing.add(x, y)
                self.markers.append(self._marker(point, (x, y), over))
                own.update([_key((x, y))] if role in ("control", "height") else [])
            else:
                self.heights_left_off += 1
                if len(points) <= _MOST_THINNED:
                    self.thinned.append(self._marker(point, (x, y), over))
        rest = (
            replace(f, line=f.line[[_key(at) not in own for at in f.line]])
            if f.sign.role in ("control", "height")
            else f
            for f in figures
        )
        return [f for f in rest if len(f.line)]

    def _by_importance(self, points: Sequence[Point], places: np.ndarray, vertices: set[XY]) -> list[int]:
        """Control, then points of features, then summits and hollows, then the rest."""
        rank = np.array([0 if point.role in _ROLE_SIGNS else 4 for point in points], float)
        if self.content.relief and len(points):
            surface = self.content.relief.tracing.surface
            extremes, prominence = surface.summits_and_hollows()
            by_place = dict(
                zip(map(_key, self.projection.to_paper(extremes).tolist()), prominence.tolist(), strict=True)
            )
            found = np.array([by_place.get(_key(place), 0.0) for place in places.tolist()])
            rank = np.minimum(rank, np.where(found > 0, 2 + 1 / (1 + found), 4))
            heights = np.array([np.nan if point.h is None else point.h for point in points])
            rank[np.isin(heights, surface.height_range) & (rank > 0)] = 0.5
        if vertices:
            rank = np.minimum(rank, [1 if _key(place) in vertices else 4 for place in places.tolist()])
        return np.argsort(rank, kind="stable").tolist()

    def _marker(self, point: Point, at: XY, over: Figure | None) -> Marker:
        catalogue = self.style.catalogue
        name = point.sign or (
            "triangulation" if point.name in self.triangulated else _ROLE_SIGNS.get(point.role, "spot_height")
        )
        sign, under = catalogue.sign(name, self.content.scale), ""
        if over and (over.sign.role == "control" or (over.sign.role == "height" and sign.role != "control")):
            sign, under, name, over = over.sign, over.label, "", None
        # A dot inside another sign would change its meaning, so there the point's block is empty.
        block = catalogue.block("under_sign" if over and sign.symbol == "spot" else sign.symbol)
        insert = Insert(sign.layer, block, at, size=sign.small, elevation=point.h or 0.0)
        covered = [
            insert,
            *([Insert("", catalogue.block(over.sign.symbol), at, over.angle, over.sign.small)] if over else []),
        ]
        box = Box.around(np.vstack([each.place(shapely.get_coordinates(each.block.hull)) for each in covered]))
        if box.top - at[1] > 2 * (at[1] - box.bottom) + 1:  # a tree or a lamp is labelled at its foot
            box = Box(box.left, at[1] - 0.5, box.right, at[1] + 0.9)
        layer = (
            "PS-CONTROL-TEXT"
            if sign.role == "control"
            else sign.text_layer
            if sign.role == "height"
            else "PS-POINT-HEIGHT"
        )
        return Marker(point, insert, box, name, layer, under)

    @property
    def inserts(self) -> list[Insert]:
        return [marker.insert for marker in self.markers]

    @property
    def leaders(self) -> list[Shape]:
        return [shape for marker in self.markers for shape in marker.extras]

    def label_control(self, placer: Placer) -> None:
        for marker in (marker for marker in self.markers if marker.is_control):
            if marker.point.label:
                self._place_name(marker, placer)
            self._place_height(marker, placer)

    def label_heights(self, placer: Placer) -> None:
        for marker in (marker for marker in self.markers if not marker.is_control):
            self._place_height(marker, placer)

    def label_names(self, placer: Placer) -> None:
        """A number is written only beside its height, if it has one: alone it would be taken for a height."""
        for marker in self.markers:
            wanted = self.content.point_names and marker.point.role is not Role.NODE and not marker.is_control
            if wanted and marker.point.label and (marker.point.h is None or "HEIGHT" in marker.shown):
                self._place_name(marker, placer)

    def shapes(self) -> list[Shape]:
        shapes: list[Shape] = []
        for marker in self.markers:
            shapes += [replace(marker.insert, attributes=self._attributes(marker)), *marker.extras]
        return shapes + [
            replace(m.insert, layer="PS-POINT-THINNED", attributes=self._attributes(m)) for m in self.thinned
        ]

    def _attributes(self, marker: Marker) -> tuple[Attribute, ...]:
        y, box = marker.insert.at[1], marker.box
        usual = {
            "NAME": (self._name(marker), box.left - 0.6, "right"),
            "HEIGHT": (self._height(marker), box.right + 0.6, "left"),
        }
        return tuple(
            Attribute(tag, marker.shown[tag])
            if tag in marker.shown
            else Attribute(tag, replace(text, at=(side, y - text.height / 2), align=align), visible=False)
            for tag, (text, side, align) in usual.items()
        )

    def _size(self, at_1000: float) -> float:
        return at_1000 * (0.9 if self.content.scale >= 2000 else 1.0)

    def _name(self, marker: Marker) -> Text:
        if marker.is_control:
            return Text("PS-CONTROL-TEXT", marker.point.label, (0, 0), self._size(2.8), align="right")
        return Text("PS-POINT-NAME", marker.point.label, (0, 0), self._size(1.6), align="right", italic=True)

    def _height(self, marker: Marker) -> Text:
        point = marker.point
        rough = (
            not marker.is_control and point.role is not Role.NODE and (point.by_stadia or self.content.scale >= 2000)
        )
        text = "" if point.h is None else printed(round(point.h, 6), 1 if rough else 2)
        return Text(marker.height_layer, text, (0, 0), self._size(2.2 if marker.is_control else 2.0))

    def _place_name(self, marker: Marker, placer: Placer) -> None:
        label = Label.of(placer.typeface, self._name(marker))
        placed = placer.place_beside(label, marker.box, LEFT_FIRST, leader=marker.is_control)
        self.names_left_off += not self._keep(marker, "NAME", placed)

    def _place_height(self, marker: Marker, placer: Placer) -> None:
        if marker.point.h is None:
            return
        text = self._height(marker)
        label = Label.of(placer.typeface, text)
        if marker.under:
            label = Label.stacked(placer.typeface, [text, replace(text, text=marker.under)], ruled=True)
        order = _NODE_ORDER if marker.point.role is Role.NODE else RIGHT_FIRST
        self.heights_left_off += not self._keep(marker, "HEIGHT", placer.place_beside(label, marker.box, order))

    @staticmethod
    def _keep(marker: Marker, tag: str, placed: Placed | None) -> bool:
        if placed:
            marker.shown[tag] = placed.texts[0]
            marker.extras += [shape for shape in placed.shapes if shape is not marker.shown[tag]]
        return placed is not None


def _key(at: Sequence[float] | np.ndarray) -> XY:
    return round(float(at[0]), 2), round(float(at[1]), 2)

"""The Drawing: every decision of layout already made, ready for any writer."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.curves import Floats
from ..symbols.shapes import XY, Circle, Faces, Fill, Insert, Line, Shape, Text, turned
from ..symbols.signs import Layer
from ..templates.papers import Paper
from .typeface import Typeface

Ink = Line | Circle | Fill | Text


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> XY:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def moved(self, right: float, up: float) -> "Box":
        return Box(self.left + right, self.bottom + up, self.right + right, self.top + up)

    @classmethod
    def around(cls, points: Floats) -> "Box":
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


@dataclass(frozen=True)
class Projection:
    """Between the ground and the model. This is the one place where north and east change their order."""

    scale: float
    north: float = 0.0  # the ground point at the model's origin
    east: float = 0.0
    turn: float = 0.0  # degrees anticlockwise, where the model lies in a drawing whose north is not up

    @property
    def metres_per_mm(self) -> float:
        return self.scale / 1000

    def to_paper(self, ground: Floats) -> Floats:
        """(X north, Y east) in metres to (right, up) in millimetres."""
        return turned((ground - np.array([self.north, self.east]))[..., ::-1] / self.metres_per_mm, self.turn)

    def to_cad(self, paper: Floats) -> Floats:
        """(right, up) in millimetres to CAD's (x east, y north) in metres."""
        return turned(paper, -self.turn) * self.metres_per_mm + np.array([self.east, self.north])


@dataclass(frozen=True)
class Window:
    """The part of the model that a sheet shows, and where its bottom left corner lies on the paper."""

    view: Box
    at: XY

    @property
    def shift(self) -> XY:
        return self.at[0] - self.view.left, self.at[1] - self.view.bottom

    @property
    def frame(self) -> Box:
        return self.view.moved(*self.shift)


@dataclass(frozen=True)
class Sheet:
    name: str
    paper: Paper
    shapes: list[Shape]
    window: Window | None = None


@dataclass(frozen=True)
class Drawing:
    title: str
    layers: dict[str, Layer]
    typeface: Typeface
    sheets: list[Sheet]
    model: list[Shape] = field(default_factory=list)  # in millimetres as plotted
    projection: Projection = Projection(1000)

    def in_order(self, shapes: list[Shape]) -> list[Shape]:
        """The shapes from the bottom layer up, without those of a layer that this drawing leaves out."""
        rank = {name: (not layer.tint, index) for index, (name, layer) in enumerate(self.layers.items())}
        return sorted((shape for shape in shapes if shape.layer in rank), key=lambda shape: rank[shape.layer])

    def ink(self, shapes: list[Shape]) -> Iterator[Ink]:
        """What a plotter draws: blocks opened, and nothing that is switched off."""
        for shape in self.in_order(shapes):
            if isinstance(shape, Faces) or not self.layers[shape.layer].on:
                continue
            if isinstance(shape, Insert):
                yield from shape.exploded()
                yield from (attribute.text for attribute in shape.attributes if attribute.visible)
            else:
                yield shape

    def seen_through(self, window: Window) -> list[Ink]:
        """The model's ink that shows in a window, still in model coordinates."""
        ink, bounds = self._model_ink
        view = window.view
        seen = (bounds[:, 0] <= view.right) & (bounds[:, 2] >= view.left)
        seen &= (bounds[:, 1] <= view.top) & (bounds[:, 3] >= view.bottom)
        return [ink[index] for index in np.flatnonzero(seen)]

    def texts(self) -> list[Text]:
        on_paper = (shape for sheet in self.sheets for shape in self.ink(sheet.shapes))
        in_model = (shape for shape in self.ink([s for s in self.model if isinstance(s, Text | Insert)]))
        return [shape for shapes in (in_model, on_paper) for shape in shapes if isinstance(shape, Text)]

    @cached_property
    def _model_ink(self) -> tuple[list[Ink], Floats]:
        ink = list(self.ink(self.model))
        return ink, np.array([self._bounds(shape) for shape in ink]).reshape(-1, 4)

    def _bounds(self, shape: Ink) -> Box:
        if isinstance(shape, Circle):
            return Box(*shape.at, *shape.at).grown(shape.radius)
        if isinstance(shape, Text):
            return Box.around(self.typeface.outline(shape))
        return Box.around(shape.points if isinstance(shape, Line) else shape.rings[0])

"""A feature as it lies on the paper, with its sign."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.curves import Floats
from ...core.features import Feature
from ...core.problems import Source
from ...symbols.lines import is_ring
from ...symbols.schema import Sign
from ..drawing import Projection
from .content import Style

_NARROWEST_MM = 0.7  # two edges any closer would print as one


@dataclass(frozen=True, eq=False)
class Figure:
    sign: Sign
    line: Floats  # for a point sign, every place where it stands
    corners: Floats  # the surveyed points among those of the line
    toes: tuple[Floats, ...] = ()
    width: float = 0.0
    label: str = ""
    pole: str = ""  # the symbol at its corners, in place of the sign's own
    angle: float = 0.0
    title: str = ""
    source: Source = field(default_factory=Source)

    @cached_property
    def axis(self) -> shapely.LineString:
        return shapely.LineString(self.line)

    @cached_property
    def area(self) -> BaseGeometry:
        """The paper that it encloses; empty for a single line."""
        if self.width:
            return self.axis.buffer(self.width / 2, cap_style="flat", join_style=self.join, mitre_limit=2)
        if is_ring(self.line) and (self.sign.kind == "area" or self.sign.role == "road"):
            return shapely.Polygon(self.line).buffer(0)
        return shapely.Polygon()

    @property
    def join(self) -> shapely.BufferJoinStyle:
        return shapely.BufferJoinStyle.round if self.sign.role == "road" else shapely.BufferJoinStyle.mitre


def figure_of(feature: Feature, style: Style, projection: Projection) -> Figure:
    sign = style.catalogue.sign(feature.sign, int(projection.scale))
    line = projection.to_paper(feature.trace.xy)
    width = (feature.width or sign.width) / projection.metres_per_mm
    if 0 < width < _NARROWEST_MM:
        width = _NARROWEST_MM if sign.kind == "area" or sign.role in ("road", "deck") else 0.0
    return Figure(
        sign,
        line,
        line[feature.trace.knots],
        tuple(projection.to_paper(toe.xy) for toe in feature.toes),
        width,
        feature.label or sign.word.get(style.words.language, ""),
        style.catalogue.sign(feature.pole).symbol if feature.pole else "",
        _angle(feature, sign, projection.turn),
        feature.title,
        feature.source,
    )


def _angle(feature: Feature, sign: Sign, turn: float) -> float:
    """A point sign lies along the x of its symbol; a bearing turns that to point the given way."""
    return (
        float(np.mod(90 - feature.bearing + turn, 360)) if feature.bearing is not None and sign.kind == "point" else 0.0
    )

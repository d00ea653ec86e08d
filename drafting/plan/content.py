"""What a plan shows, and the choices that a job may make about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ...core.curves import Floats
from ...core.features import Feature
from ...core.land import LandTable
from ...core.network.results import AdjustedNetwork
from ...core.points import Point, positions
from ...core.route.profile import Profile
from ...core.terrain.contours import Tracing
from ...core.terrain.squares import Grid
from ...core.traverse import WorkedTraverse
from ...symbols.signs import Catalogue
from ...templates.words import Words
from ..typeface import Typeface


@dataclass(frozen=True)
class Relief:
    tracing: Tracing  # at half the interval when there are half contours
    interval: float
    index_every: int
    smooth: bool = True
    with_surface: bool = False

    def rank(self, level: float) -> Literal["contour_index", "contour", "contour_half"]:
        steps = round(level / self.interval * 2)
        return "contour_half" if steps % 2 else "contour" if steps // 2 % self.index_every else "contour_index"

    @property
    def levels(self) -> list[float]:
        return [level for level in self.tracing.levels if self.rank(level) != "contour_half"]


@dataclass(frozen=True)
class PlanContent:
    scale: int
    points: Sequence[Point] = ()  # all with a position, none hidden
    features: Sequence[Feature] = ()
    traverses: Sequence[WorkedTraverse] = ()
    grid: Grid | None = None
    relief: Relief | None = None
    spot_heights: Literal["auto", "all", "none"] = "auto"
    point_names: bool = True
    routes: Sequence[Profile] = ()
    undrawn: Sequence[Feature] = ()  # contours stop at these too
    networks: Sequence[AdjustedNetwork] = ()
    land_tables: Sequence[LandTable] = ()

    @cached_property
    def places(self) -> Floats:
        """Every (X, Y) that the plan must hold."""
        traces = [trace.xy for feature in self.features for trace in (feature.trace, *feature.toes)]
        traces += [route.axis.xy for route in self.routes if route.axis]
        if self.relief:
            mesh, origin = self.relief.tracing.surface.mesh, self.relief.tracing.surface.origin
            traces.append(mesh.xy[np.bincount(mesh.triangles.ravel(), minlength=len(mesh.xy)) > 0] + origin)
        return np.vstack([positions(self.points), *traces])


@dataclass(frozen=True)
class Style:
    """How any sheet of a job looks."""

    catalogue: Catalogue
    typeface: Typeface
    words: Words
    mono: bool = False
    blue_water: bool = False

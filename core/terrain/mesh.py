"""A triangulation with its edges worked out."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..chores import alongside_chore
from ..curves import Floats, Ints, cross, lengths

_WORTH_SORTING = 5000


class NoSurface(Exception):
    """The heights cannot make a surface. The message says why."""


@dataclass(frozen=True)
class Mesh:
    """Triangles wound the positive way in (X, Y). Side k of a triangle runs from its corner k to corner k + 1."""

    xy: Floats
    triangles: Ints

    def edge_keys(self, pairs: Ints) -> Ints:
        """One number for each pair of points, whichever way round it is given."""
        a, b = pairs[..., 0], pairs[..., 1]
        return np.minimum(a, b) * len(self.xy) + np.maximum(a, b)

    @cached_property
    def _edge_table(self) -> tuple[Ints, Ints]:
        sides = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=-1)
        keys, which = np.unique(self.edge_keys(sides).ravel(), return_inverse=True)
        return np.column_stack(np.divmod(keys, len(self.xy))), which.reshape(-1, 3)

    @property
    def edges(self) -> Ints:
        return self._edge_table[0]

    @property
    def sides(self) -> Ints:
        """For each side of each triangle, its row in `edges`."""
        return self._edge_table[1]

    @cached_property
    def edge_lengths(self) -> Floats:
        return lengths(self.xy[self.edges[:, 0]] - self.xy[self.edges[:, 1]])

    @cached_property
    def areas(self) -> Floats:
        a, b, c = (self.xy[self.triangles[:, k]] for k in range(3))
        return cross(b - a, c - a) / 2

    def among(self, pairs: Ints) -> np.ndarray:
        """Which of the edges are among the given pairs of points."""
        return (
            np.isin(self.edge_keys(self.edges), self.edge_keys(pairs))
            if len(pairs)
            else np.zeros(len(self.edges), bool)
        )

    def only(self, kept: np.ndarray) -> "Mesh":
        if kept.all():
            return self
        part, sides = Mesh(self.xy, self.triangles[kept]), self.sides[kept]
        used = np.bincount(sides.ravel(), minlength=len(self.edges)) > 0
        vars(part)["_edge_table"] = self.edges[used], (np.cumsum(used) - 1)[sides]  # spares sorting them again
        return part


def triangulate(xy: Floats) -> Mesh:
    """The Delaunay triangulation. Points must be distinct and centred: far from the origin Qhull drops some."""
    from scipy.spatial import Delaunay, QhullError

    if len(xy) < 3:
        raise NoSurface(f"a surface needs three points with heights, and there are {len(xy)}")
    spread = xy - xy.mean(axis=0)
    across = np.linalg.eigh(spread.T @ spread)[1][:, 0]
    in_line = NoSurface("all the points with heights lie on one line; survey some to the side of it")
    if np.ptp(spread @ across) < 0.02:
        raise in_line
    try:
        # Qhull is a quarter faster when points that lie together are stored together.
        strips = (xy[:, 0] // (np.ptp(xy[:, 0]) / len(xy) ** 0.5 * 5)) * (len(xy) > _WORTH_SORTING)
        order = np.lexsort((xy[:, 1] * (len(xy) > _WORTH_SORTING), strips))
        return Mesh(xy, order[alongside_chore(partial(Delaunay, xy[order])).simplices])
    except QhullError:
        raise in_line from None

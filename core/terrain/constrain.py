"""Forces given segments into a triangulation by flipping the edges that cross them."""

from collections import deque

import numpy as np
import shapely

from ..curves import Ints
from ..geometry_arrays import line_array, polygon_array
from .mesh import Mesh, NoSurface

Edge = tuple[int, int]


def constrain(mesh: Mesh, segments: Ints) -> Mesh:
    """The constrained Delaunay triangulation. Segments must not cross each other or pass through a point."""
    missing = segments[~np.isin(mesh.edge_keys(segments), mesh.edge_keys(mesh.edges))] if len(segments) else segments
    if not len(missing):
        return mesh
    # Only the triangles that a segment touches can change, so only those are taken out of the arrays.
    tree = shapely.STRtree(line_array(mesh.xy[missing]))
    touched = np.zeros(len(mesh.triangles), bool)
    touched[tree.query(polygon_array(mesh.xy[mesh.triangles]), predicate="intersects")[0]] = True
    patch = _Patch(mesh, mesh.triangles[touched], segments)
    for start, end in missing.tolist():
        patch.force(start, end)
    return Mesh(mesh.xy, np.vstack([mesh.triangles[~touched], patch.triangles()]))


class _Patch:
    """Triangles as a map: `apex[a][b]` is the third corner of the triangle that has the side a → b."""

    def __init__(self, mesh: Mesh, triangles: Ints, segments: Ints) -> None:
        corners = np.unique(triangles)
        self.xy: dict[int, list[float]] = dict(zip(corners.tolist(), mesh.xy[corners].tolist(), strict=True))
        self.apex: dict[int, dict[int, int]] = {corner: {} for corner in self.xy}
        self.fixed = {frozenset(pair) for pair in segments.tolist()}
        for triangle in triangles.tolist():
            self._add(*triangle)

    def triangles(self) -> Ints:
        return np.array([(a, b, c) for a, fan in self.apex.items() for b, c in fan.items() if a < b and a < c])

    def force(self, start: int, end: int) -> None:
        crossing, made = deque(self._crossed(start, end)), []
        patience = 0
        while crossing:
            a, b = crossing.popleft()
            c, d = self.apex[a][b], self.apex[b][a]
            if not self._separates(c, d, a, b):  # the two triangles make no convex figure yet
                crossing.append((a, b))
                patience += 1
                if patience > len(crossing):
                    raise NoSurface("a breakline runs too close along other points to be made an edge")
                continue
            patience = 0
            self._flip(a, b)
            (crossing if self._separates(start, end, c, d) else made).append((c, d))
        self._restore_delaunay(made)

    def _crossed(self, start: int, end: int) -> list[Edge]:
        """The edges that the segment crosses, found by walking from triangle to triangle."""
        fan = self.apex[start]
        edge = next(((a, b) for a, b in fan.items() if self._turn(start, end, a) < 0 < self._turn(start, end, b)), None)
        found = []
        while edge:
            found.append(edge)
            a, b = edge
            beyond = self.apex[b][a]
            edge = None if beyond == end else (beyond, b) if self._turn(start, end, beyond) < 0 else (a, beyond)
        return found

    def _restore_delaunay(self, edges: list[Edge]) -> None:
        flipped = True
        while flipped:
            flipped = False
            for i, (a, b) in enumerate(edges):
                c, d = self.apex[a][b], self.apex[b][a]
                if frozenset((a, b)) not in self.fixed and self._in_circle(a, b, c, d) and self._separates(c, d, a, b):
                    self._flip(a, b)
                    edges[i], flipped = (c, d), True

    def _add(self, a: int, b: int, c: int) -> None:
        self.apex[a][b], self.apex[b][c], self.apex[c][a] = c, a, b

    def _flip(self, a: int, b: int) -> None:
        c, d = self.apex[a].pop(b), self.apex[b].pop(a)
        self._add(a, d, c)
        self._add(b, c, d)

    def _turn(self, a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = self.xy[a], self.xy[b], self.xy[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    def _separates(self, a: int, b: int, c: int, d: int) -> bool:
        """Whether c and d lie clearly on opposite sides of the line a-b."""
        one, other = self._turn(a, b, c), self._turn(a, b, d)
        return one * other < 0 and min(abs(one), abs(other)) > 1e-9

    def _in_circle(self, a: int, b: int, c: int, d: int) -> bool:
        rows = np.array([self.xy[a], self.xy[b], self.xy[c]]) - self.xy[d]
        squares = (rows**2).sum(axis=1)
        return bool(np.linalg.det(np.column_stack([rows, squares])) > 1e-10 * squares.max() ** 2)

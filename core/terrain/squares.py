"""Levelling by squares: a regular grid of heights, and the surface that it gives."""

from dataclasses import dataclass

import numpy as np

from ..curves import Floats, Ints
from ..plane import Position
from .mesh import Mesh, NoSurface
from .surface import Surface


@dataclass(frozen=True)
class Grid:
    heights: Floats  # rows run north to south, columns west to east; NaN where a node was not levelled
    step: float
    corner: Position  # the south-west node

    @property
    def nodes(self) -> Floats:
        """(X, Y) of every node, shaped like `heights`."""
        row, column = np.indices(self.heights.shape)
        return np.dstack([(len(self.heights) - 1 - row) * self.step, column * self.step]) + np.array(self.corner, float)

    @property
    def squares(self) -> Ints:
        """The flat indexes of the corners of each whole square: south-west, north-west, north-east, south-east."""
        index = np.arange(self.heights.size).reshape(self.heights.shape)
        corners = np.dstack([index[1:, :-1], index[:-1, :-1], index[:-1, 1:], index[1:, 1:]]).reshape(-1, 4)
        return corners[np.isfinite(self.heights.ravel()[corners]).all(axis=1)]


def grid_surface(grid: Grid) -> Surface:
    """Four triangles to a square, meeting at its centre at the mean height, so that neither diagonal is favoured."""
    squares = grid.squares
    if not len(squares):
        raise NoSurface("no square of the grid has heights at all four corners")
    origin = np.array(grid.corner, float)
    xy, h = grid.nodes.reshape(-1, 2) - origin, np.nan_to_num(grid.heights.ravel())
    sides = np.dstack([squares, np.roll(squares, -1, axis=1)]).reshape(-1, 2)
    centres = np.repeat(len(h) + np.arange(len(squares)), 4)
    mesh = Mesh(np.vstack([xy, xy[squares].mean(axis=1)]), np.column_stack([sides, centres]))
    return Surface(origin, mesh, np.concatenate([h, h[squares].mean(axis=1)]), len(np.unique(squares)), pinned=sides)

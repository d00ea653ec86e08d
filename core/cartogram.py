"""Earthworks on a grid of squares, by the method of figures: volume = area × mean working height of the corners."""

from dataclasses import dataclass

import numpy as np

from .curves import Floats, cross
from .route.profile import printed
from .terrain.squares import Grid


@dataclass(frozen=True)
class Plane:
    h: float  # at the grid's centre of area
    grade_x: float = 0.0  # rise per metre to the north
    grade_y: float = 0.0


@dataclass(frozen=True)
class Figure:
    """The part of a square that is all cut or all fill."""

    outline: Floats  # (X, Y)
    area: float
    volume: float  # fill is positive


@dataclass(frozen=True)
class Square:
    row: int  # from the north
    column: int
    figures: tuple[Figure, ...]
    zero_lines: tuple[Floats, ...]
    cut: float  # as printed
    fill: float


@dataclass(frozen=True)
class Cartogram:
    grid: Grid
    plane: Plane
    design: Floats  # at the nodes, to 0.01 m
    working: Floats
    squares: tuple[Square, ...]
    decimals: int  # of the volumes

    @property
    def cut(self) -> float:
        return round(sum(square.cut for square in self.squares), self.decimals)

    @property
    def fill(self) -> float:
        return round(sum(square.fill for square in self.squares), self.decimals)


def balanced_level(grid: Grid) -> float:
    """(ΣH1 + 2ΣH2 + 3ΣH3 + 4ΣH4) / 4n. Any plane at this height over the centre of area balances too."""
    return float(grid.heights.ravel()[grid.squares].mean())


def centre_of(grid: Grid) -> Floats:
    return grid.nodes.reshape(-1, 2)[grid.squares].mean(axis=(0, 1))


def cartogram(grid: Grid, plane: Plane) -> Cartogram:
    def as_printed(heights: Floats) -> Floats:
        return np.reshape([h if np.isnan(h) else printed(h) for h in heights.ravel().tolist()], heights.shape)

    design = as_printed(plane.h + (grid.nodes - centre_of(grid)) @ np.array([plane.grade_x, plane.grade_y]))
    working = np.round(design - as_printed(grid.heights), 2) + 0.0
    decimals = 0 if grid.step >= 10 else 1 if grid.step >= 3 else 2
    nodes, squares = grid.nodes.reshape(-1, 2), []
    for corners in grid.squares:
        figures, zero_lines = _divide(nodes[corners], working.ravel()[corners])
        cut, fill = (round(sum(max(sense * each.volume, 0.0) for each in figures), decimals) for sense in (-1, 1))
        row, column = divmod(int(corners[1]), grid.heights.shape[1])
        squares.append(Square(row, column, figures, zero_lines, cut, fill))
    return Cartogram(grid, plane, design, working, tuple(squares), decimals)


def _divide(corners: Floats, working: Floats) -> tuple[tuple[Figure, ...], tuple[Floats, ...]]:
    rim: list[tuple[Floats, float]] = []
    for k in range(4):
        here, there = working[k], working[(k + 1) % 4]
        rim.append((corners[k], here))
        if here * there < 0:
            rim.append((corners[k] + (corners[(k + 1) % 4] - corners[k]) * here / (here - there), 0.0))
    zeros = [index for index, (_, h) in enumerate(rim) if h == 0]
    sides = [(a, b) for a, b in zip(zeros, zeros[1:] + zeros[:1], strict=True) if (b - a) % len(rim) == 1]
    lines = [np.array([rim[a][0], rim[b][0]]) for a, b in sides if working.any()]
    if working.min() >= 0 or working.max() <= 0:
        return (_figure(rim),), tuple(lines)
    # The lesser kind is cut off corner by corner; where opposite corners agree, that leaves the greater kind joined.
    lesser, figures = (-1 if working.sum() >= 0 else 1), []
    for a, b in zip(zeros, zeros[1:] + zeros[:1], strict=True):
        run = [rim[(a + step) % len(rim)] for step in range((b - a) % len(rim) + 1)]
        if any(lesser * h > 0 for _, h in run):
            figures.append(_figure(run))
            lines.append(np.array([run[0][0], run[-1][0]]))
    return (*figures, _figure([(at, h) for at, h in rim if lesser * h <= 0])), tuple(lines)


def _figure(corners: list[tuple[Floats, float]]) -> Figure:
    outline = np.array([at for at, _ in corners])
    area = abs(float(cross(outline - outline[0], np.roll(outline, -1, axis=0) - outline[0]).sum())) / 2
    return Figure(outline, area, area * float(np.mean([h for _, h in corners])))

"""Fills areas with their patterns, round everything else that is on the plan."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core import limits
from ...core.problems import InputError
from ...symbols import patterns
from ...symbols.shapes import Insert, Line, Shape, heading, xy
from ...symbols.signs import Catalogue
from ..drawing import Box
from .figures import Figure


def check_pattern_count(figures: Sequence[Figure]) -> None:
    total = 0.0
    for figure in figures:
        total += sum(patterns.mark_count(figure.area, each, figure.sign.small) for each in figure.sign.patterns)
        if total > limits.PATTERN_MARKS:
            raise InputError.at(
                figure.source,
                f"with {figure.title} the plan would need over {limits.PATTERN_MARKS:,} pattern marks, which is the "
                "limit; check that its points are right, or choose a smaller scale",
            )


def inner_areas(figures: Sequence[Figure]) -> dict[Figure, list[BaseGeometry]]:
    """For each area of land cover, the smaller ones that lie in it and take their ground from it."""
    covers, found = [figure for figure in figures if figure.sign.role == "cover"], defaultdict(list)
    areas = [figure.area for figure in covers]
    for outer, inner in sorted(shapely.STRtree(areas).query(areas, "intersects").T.tolist()) if areas else ():
        found[covers[outer]] += [areas[inner]] * (areas[inner].area < areas[outer].area)
    return found


def fill_areas(
    figures: Sequence[Figure],
    catalogue: Catalogue,
    occupied: Sequence[BaseGeometry],
    ink: Sequence[BaseGeometry],
    windows: Sequence[Box],
) -> list[Shape]:
    """`occupied` is ground that other features take, and `ink` is text, signs and lines."""
    obstacles = [*occupied, *ink, *(shapely.box(*window).boundary for window in windows)]
    tree, inner, shapes = shapely.STRtree(obstacles), inner_areas(figures), []
    for figure in figures:
        sign, area = figure.sign, figure.area
        if area.is_empty or not (sign.patterns or sign.rules):
            continue
        if sign.rules and sign.rules.along:
            angle = float(heading(figure.line[1] - figure.line[0]))
            shapes += [
                Line(sign.rules.layer or sign.layer, rule)
                for rule in patterns.rules(area, sign.rules.pitch, angle, True)
            ]
            continue
        near = [obstacles[i] for i in sorted(tree.query(area, "intersects")) if obstacles[i] is not area]
        taken = shapely.buffer(np.array(near + inner[figure], object), 0.15, quad_segs=2)
        free = area.difference(shapely.union_all(taken))
        if sign.rules and not (ruled := free.buffer(-0.4)).is_empty:
            shapes += [
                Line(sign.rules.layer or sign.layer, rule) for rule in patterns.rules(ruled, sign.rules.pitch, 0, False)
            ]
        for pattern in sign.patterns:
            block, layer = catalogue.block(pattern.symbol), pattern.layer or sign.layer
            places = patterns.fitting(patterns.lattice(area, pattern, sign.small), block, sign.small, free)
            marks = [Insert(layer, block, xy(place), size=sign.small) for place in places]
            if not marks and (lone := patterns.lone_mark(block, sign.small, free)):
                marks = [Insert(layer, block, xy(lone[0]), size=lone[1])]
            shapes += marks
            if pattern is not sign.patterns[-1]:
                free = free.difference(shapely.union_all([mark.footprint for mark in marks]))
    return shapes

"""Contours on the plan: their lines, their labels and their slope ticks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.curves import Floats, chainages, cross, lengths
from ...core.geometry_arrays import point_array, polygon_array
from ...core.rounding import decimals_of, figure
from ...core.terrain.smoothing import smooth_contours
from ...symbols.lines import Ruler, parts
from ...symbols.shapes import Faces, Line, Shape, Text, heading, rectangle
from ..cutting import cut
from ..drawing import Projection
from ..placer import FORBIDDEN, Label, Placer, Poses, Spacing, pieces
from .content import Relief, Style

CONTOUR_COST = 0.12  # of covering a contour with text
_FLATNESS_MM = 0.015
_SHORTEST_MM = 1.5  # a shorter piece of contour reads as dirt
_NARROW_STRIP_MM = 4
_LABEL_HEIGHT_MM = 2.0
_LABEL_EVERY_MM = 130  # along one contour
_LABEL_REACH_MM = 45  # an ordinary contour needs no label this near to another's
_LABEL_APART_MM = 11
_TICK_MM = 1.0
_TICK_APART_MM = 64  # on straight contours
# Downhill and sideways from a tick's foot: what must be free of contours, of text and signs, and of other lines.
_TICK_ROOM = np.array([rectangle(0.25 - by, -by, _TICK_MM + 0.4 + by, by) for by in (0.15, 0.6, 0.8)])
_MANY_TICKS = 5000
_HALF_ROOM_MM = 6  # a half contour is drawn only this far from the whole ones


@dataclass(frozen=True)
class ContourLines:
    drawn: list[Line]  # seen along each, the ground rises to the right
    hidden: list[Shape]  # on layers that are switched off


def contour_lines(relief: Relief, style: Style, projection: Projection, stops: Sequence[BaseGeometry]) -> ContourLines:
    tracing = relief.tracing
    tolerance = _FLATNESS_MM * projection.metres_per_mm
    whole, halves = [], []
    for contour in smooth_contours(tracing, tolerance) if relief.smooth else tracing.contours():
        sign = style.catalogue.sign(rank := relief.rank(contour.level))
        dash = sign.strokes[0].dash if sign.strokes else ()
        line = Line(sign.layer, projection.to_paper(contour.xy), dash, elevation=contour.level)
        (halves if rank == "contour_half" else whole).append(line)
    hidden: list[Shape] = []
    if relief.with_surface:
        faces = tracing.surface.faces()
        hidden = [Line("PS-CONTOUR-FULL", line.points, elevation=line.elevation) for line in whole]
        hidden.append(Faces("PS-TIN", np.dstack([projection.to_paper(faces[..., :2]), faces[..., 2]])))
    # A strip too narrow for a readable piece of contour, as between a road and its slope, is left clear too.
    closed = shapely.union_all(stops).buffer(_NARROW_STRIP_MM / 2).buffer(-_NARROW_STRIP_MM / 2)
    drawn = cut(whole + _where_needed(halves, whole), [*stops, *shapely.get_parts(closed)], 2 * _SHORTEST_MM)
    # A ring too small to read is noise in the heights; an open scrap at the edge of the survey is no better.
    return ContourLines(
        [line for line in drawn if chainages(line.points)[-1] > _SHORTEST_MM * (1 + line.closed)], hidden
    )


def _where_needed(halves: list[Line], whole: list[Line]) -> list[Line]:
    """The stretches of half contours where the whole ones lie too far apart to show the ground."""
    if not whole:
        return halves
    tree, kept = shapely.STRtree(pieces([line.points for line in whole])[0]), []
    for line in halves:
        points = shapely.get_coordinates(shapely.LineString(line.points).segmentize(2))
        roomy = np.ones(len(points), bool)
        roomy[tree.query(point_array(points), predicate="dwithin", distance=_HALF_ROOM_MM)[0]] = False
        spans = np.stack([points[:-1], points[1:]], axis=1)[roomy[:-1] & roomy[1:]]
        least = _SHORTEST_MM if roomy.all() else 20
        kept += [
            Line(line.layer, run, line.dash, elevation=line.elevation)
            for run in parts(shapely.MultiLineString(list(spans)), least)
        ]
    return kept


def label_contours(lines: Sequence[Line], relief: Relief, placer: Placer) -> list[Shape]:
    """Index contours first; then other contours wherever no label is near enough to count from."""
    index = shapely.STRtree((chunks := pieces([line.points for line in lines]))[0])
    rulers = [Ruler(line.points) for line in lines]
    order = sorted(
        range(len(lines)), key=lambda i: (relief.rank(lines[i].elevation) != "contour_index", -rulers[i].length)
    )
    spacing, labels, shapes = Spacing(_LABEL_REACH_MM), {}, []
    labelled: set[float] = set()
    for number in order:
        ruler, length, level = rulers[number], rulers[number].length, lines[number].elevation
        if level not in labels:
            text = figure(level, max(decimals_of(level), decimals_of(relief.interval)))
            labels[level] = Label.of(
                placer.typeface, Text("PS-CONTOUR-TEXT", text, (0, 0), _LABEL_HEIGHT_MM, align="centre")
            )
        label = labels[level]
        if length < 2 * label.width + 8:
            continue
        needed = relief.rank(level) == "contour_index" or (len(labels) <= 40 and level not in labelled)
        count = max(1, round(length / _LABEL_EVERY_MM))
        for stretch in range(count):
            first, last = (stretch + 0.12) * length / count, (stretch + 0.88) * length / count
            distances = np.linspace(max(first, label.width), min(last, length - label.width), int(min(24, length / 3)))
            apart = _LABEL_APART_MM if needed else _LABEL_REACH_MM
            distances = distances[spacing.are_clear(ruler.at(distances), apart)]
            if not len(distances):
                continue
            poses = _label_poses(ruler, label, distances, (first + last) / 2)
            box, chunk = index.query(placer.boxes(label, poses), predicate="intersects")
            crowding = np.bincount(box[chunks[1][chunk] != number], minlength=len(distances))
            steep = np.where(crowding > 2, FORBIDDEN, 1.5 * crowding) if needed else FORBIDDEN * crowding
            if placed := placer.place(label, Poses(poses.at, poses.angle, poses.penalty + steep), most=6, clear=0.9):
                shapes += placed.shapes
                spacing.add(*placed.at)
                labelled.add(level)
                needed = relief.rank(level) == "contour_index"
    return shapes


def _label_poses(ruler: Ruler, label: Label, distances: Floats, target: float) -> Poses:
    half = label.width / 2 + 0.6
    probes = ruler.at((distances[:, None] + np.array([-1, -0.5, 0, 0.5, 1]) * half).ravel()).reshape(-1, 5, 2)
    chord = probes[:, -1] - probes[:, 0]
    bend = np.abs(cross(chord[:, None], probes - probes[:, :1])).max(axis=1) / np.maximum(lengths(chord), 1e-9)
    angle = heading(-chord)  # the tops of the digits face uphill, which is to the right of the line
    upside_down = np.clip(-np.cos(np.radians(angle - 25)), 0, 1)
    crooked = np.where((bend > 0.7) | (lengths(chord) < 1.8 * half), FORBIDDEN, 3 * bend)
    return Poses(probes.mean(axis=1), angle, crooked + 1.5 * upside_down + np.abs(distances - target) / 80)


def slope_ticks(lines: Sequence[Line], saddles: Floats, placer: Placer) -> list[Shape]:
    """Ticks, pointing downhill: on small rings and by saddles first, then at the sharpest bends, well apart."""
    if not lines:
        return []
    found, near_saddle = [], shapely.STRtree(point_array(saddles))
    for number, line in enumerate(lines):
        ruler = Ruler(line.points)
        length, ring = ruler.length, ruler.is_ring
        if length < (4 if ring else 22):
            continue
        distances = np.arange(0 if ring else 4, length - (0 if ring else 4), min(3, length / 12))
        span = min(4, length / 8)
        points = ruler.at(distances)
        before, directions, after = np.split(
            ruler.direction(np.concatenate([distances - span, distances, distances + span]), 0.5), 3
        )
        merit = np.abs(np.arctan2(cross(before, after), (before * after).sum(axis=1)))
        peaks = (merit >= np.roll(merit, 1)) & (merit >= np.roll(merit, -1))
        merit = np.minimum(merit, 2) + (8 + 20 / length if ring and length < 150 else 0)
        found.append(np.column_stack([merit, np.full(len(merit), number), points, directions])[peaks | (length < 40)])
    if not found:
        return []
    candidates = np.vstack(found)
    by_saddle = near_saddle.query(point_array(candidates[:, 2:4]), predicate="dwithin", distance=15)[0]
    candidates[np.unique(by_saddle), 0] += 4
    candidates = candidates[np.argsort(-candidates[:, 0], kind="stable")]
    if len(candidates) > _MANY_TICKS:  # of the ordinary ones that lie close together, only the best could be taken
        cells = candidates[:, 2:4] // (_TICK_APART_MM / 3) @ np.array([1, 1j])
        candidates = candidates[
            np.union1d(np.unique(cells, return_index=True)[1], np.flatnonzero(candidates[:, 0] >= 4))
        ]
    shapes, _ = pieces([line.points for line in lines])
    tree, spacing, ticks = shapely.STRtree(shapes), Spacing(_TICK_APART_MM), []
    ticked: set[int] = set()
    for merit, number, x, y, ahead_x, ahead_y in candidates.tolist():
        first_on_it = int(number) not in ticked
        if not spacing.is_clear(x, y, _tick_spacing(merit, first_on_it)):
            continue
        foot, downhill = np.array([x, y]), np.array([-ahead_y, ahead_x])
        room, clear, wide = polygon_array(foot + _TICK_ROOM @ np.array([downhill, (ahead_x, ahead_y)]))
        if (
            not len(tree.query(room, "intersects"))
            and placer.is_free(clear)
            and placer.costs(np.array([wide]))[0] < 0.5
        ):
            ticks.append(
                Line(
                    "PS-CONTOUR-TICK",
                    np.array([foot, foot + _TICK_MM * downhill]),
                    elevation=lines[int(number)].elevation,
                )
            )
            spacing.add(x, y)
            ticked.add(int(number))
    return ticks


def _tick_spacing(merit: float, first_on_its_line: bool) -> float:
    """Merit is the bend in radians, plus 4 by a saddle and 8 on a small ring."""
    if merit >= 4 and first_on_its_line:
        return 5 if merit >= 8 else 14
    return _TICK_APART_MM / 2 if merit > 0.35 else _TICK_APART_MM


def with_gaps(lines: Sequence[Line], masks: Sequence[BaseGeometry]) -> list[Line]:
    return cut(lines, masks, _SHORTEST_MM * 0.7)

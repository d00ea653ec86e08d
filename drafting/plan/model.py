"""Puts the ground together: lines first, then text in order of priority, then all that gives way to text."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.curves import Floats
from ...core.geometry_arrays import point_array
from ...core.problems import Log, Source
from ...core.terrain.squares import Grid
from ...symbols.lines import dashed, parts
from ...symbols.shapes import Insert, Line, Shape
from ..cutting import cut, touching
from ..drawing import Box, Projection
from ..placer import Placer
from . import relief
from .areas import check_pattern_count, fill_areas, inner_areas
from .content import PlanContent, Style
from .feature_labels import label_figure, label_parcels, letter_figure
from .figures import Figure, figure_of
from .linework import Linework, draw_figures
from .network import draw_networks
from .point_signs import PointSigns
from .routes import draw_routes, label_routes
from .scheme import draw_scheme, label_scheme

# What it costs a label to cover each kind of thing. Moving to its second-best place costs about 0.5.
_WALL, _INDOORS, _STRONG, _LIGHT, _MARK, _NEAR_A_POINT = 12.0, 2.5, 3.5, 1.0, 0.5, 1.0
_SMALL_TEXT_MM2 = 600  # contours break for text of a drawing beneath, unless it is a banner across the site


class Ground:
    """A plan's model. Its lines are known at once; its text waits until the sheets' edges are."""

    def __init__(
        self, content: PlanContent, style: Style, projection: Projection, figures: Sequence[Figure] = ()
    ) -> None:
        self.content, self.style, self.projection = content, style, projection
        figures = [*figures, *(figure_of(feature, style, projection) for feature in content.features)]
        check_pattern_count(figures)
        self.points = PointSigns(content, style, projection)
        self.figures = self.points.choose([figure for figure in figures if figure.sign.kind != "terrain"])
        self.work = draw_figures(self.figures, style.catalogue, [m.insert for m in self.points.markers if m.is_control])
        self.scheme = draw_scheme(content.traverses, content.points, projection, with_angles=not content.features)
        self.work.strong += _off_features(self.scheme.lines, self.work) + (
            square_lines(content.grid, projection) if content.grid else []
        )
        self.routes = draw_routes(content.routes, projection, style.words)
        self.work.strong += self.routes.lines
        self.diagram = draw_networks(content.networks, projection, style.words)
        self.work.strong += self.diagram.lines
        self.work.light += self.diagram.ellipses
        for marker in (marker for marker in self.points.markers if marker.point.name in self.diagram.rings):
            marker.box = Box.around(np.vstack([self.diagram.rings[marker.point.name], marker.box[:2], marker.box[2:]]))
        self.contours = relief.ContourLines([], [])
        if content.relief:
            undrawn = [figure_of(feature, style, projection) for feature in content.undrawn]
            stops = (
                self.work.stops
                + draw_figures([f for f in undrawn if f.sign.kind != "terrain"], style.catalogue, []).stops
            )
            self.contours = relief.contour_lines(content.relief, style, projection, stops)
        self._text_beneath: Sequence[BaseGeometry] = ()
        self._lines_beneath: Sequence[Floats] = ()

    def lie_over(self, text_boxes: Sequence[BaseGeometry], lines: Sequence[Floats]) -> None:
        """Of a drawing beneath this one. Labels and patterns keep off its text; labels avoid its lines too."""
        self._text_beneath, self._lines_beneath = text_boxes, lines

    def extent(self) -> list[BaseGeometry]:
        """Everything that needs paper under it."""
        lines = [shapely.LineString(line.points) for line in self.work.lines + self.contours.drawn]
        signs = point_array(np.reshape([each.at for each in self.work.signs + self.points.inserts], (-1, 2)))
        lines += [f.axis for f in self.figures if f.sign.role == "lettering" and f.sign.kind == "line"]
        lines += [shapely.LineString(self.style.typeface.outline(text)) for text in self.diagram.texts]
        return [*lines, *signs, *(f.area for f in self.figures if not f.area.is_empty)]

    def signs_used(self) -> list[str]:
        """The ids of the signs on this plan, in the catalogue's order."""
        used = {feature.sign for feature in self.content.features}
        used |= {marker.sign for marker in self.points.markers if marker.is_control or marker.point.h is not None}
        if self.content.relief:
            used |= {self.content.relief.rank(line.elevation) for line in self.contours.drawn}
        catalogue = self.style.catalogue
        signs = {name: catalogue.sign(name) for name in catalogue.sign_data if name in used}
        return [name for name, sign in signs.items() if sign.kind != "terrain" and sign.role != "lettering"]

    def finish(
        self,
        windows: Sequence[Box],
        crosses: Sequence[Insert],
        reserved: Sequence[Box],
        log: Log,
        source: Source,
        lettered: bool = True,
    ) -> list[Shape]:
        """The whole model. `reserved` is paper that the sheet itself draws on."""
        work, points, catalogue = self.work, self.points, self.style.catalogue
        signs = [sign.footprint for sign in work.signs + points.inserts]
        under_signs = touching(
            [shapely.Point(cross.at).buffer(0.3) for cross in crosses], [s for s in signs if s.area > 2]
        )
        crosses = [cross for index, cross in enumerate(crosses) if index not in under_signs]
        placer = self._placer(windows, signs, crosses, reserved)

        texts = self._labels(placer, log, source) if lettered else []
        hollow = [sign for sign in signs if sign.area > 0.4]  # no line runs through a sign, but one may through a dot
        masks = placer.text_boxes + hollow
        contours = relief.with_gaps(
            self.contours.drawn, masks + [box for box in self._text_beneath if box.area < _SMALL_TEXT_MM2]
        )
        if self.content.relief:
            saddles = self.projection.to_paper(self.content.relief.tracing.surface.saddles())
            texts += relief.slope_ticks(contours, saddles, placer)
        covered = touching([mark.footprint for mark in work.marks], placer.text_boxes)
        marks = [mark for index, mark in enumerate(work.marks) if index not in covered] + work.fixtures
        lines = cut(work.strong + work.light, masks)
        ink = [
            *placer.text_boxes,
            *signs,
            *self._text_beneath,
            *(shapely.box(*box) for box in reserved),
            *(each.footprint for each in (*marks, *crosses)),
        ]
        ink += [shapely.LineString(s.points) for s in (*work.lines, *texts, *points.leaders) if isinstance(s, Line)]
        patterns = fill_areas(self.figures, catalogue, work.occupied, ink, windows)
        return [
            *work.fills,
            *(piece for line in contours + work.buildings for piece in dashed(line, whole=True)),
            *(piece for line in lines for piece in dashed(line)),
            *(*patterns, *marks, *work.signs, *crosses, *texts, *points.shapes(), *self.contours.hidden),
        ]

    def _labels(self, placer: Placer, log: Log, source: Source) -> list[Shape]:
        points = self.points
        placer.fix(self.diagram.texts)
        points.label_control(placer)
        texts = [*self.diagram.texts, *label_routes(self.routes, placer), *self._feature_labels(placer, log)]
        texts += label_parcels(self.content.land_tables, self.projection, placer)
        scheme_texts, unplaced = label_scheme(self.scheme, placer)
        points.label_heights(placer)
        texts += scheme_texts + [shape for figure in self.figures for shape in letter_figure(figure, placer)]
        points.label_names(placer)
        if self.content.relief:
            texts += relief.label_contours(self.contours.drawn, self.content.relief, placer)
        counts = {
            "height": points.heights_left_off,
            "point name": points.names_left_off,
            "traverse figure": unplaced,
        }
        if left_off := [f"{count:,} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count]:
            log.note(
                source,
                f"for legibility, {' and '.join(left_off)} left off; points.csv has every point",
            )
        return texts

    def _placer(
        self, windows: Sequence[Box], signs: list[BaseGeometry], crosses: Sequence[Insert], reserved: Sequence[Box]
    ) -> Placer:
        placer, work = Placer(self.style.typeface, windows), self.work
        arms = [
            shapely.LineString(arm.points) for cross in crosses for arm in cross.exploded() if isinstance(arm, Line)
        ]
        for geometry in (
            *signs,
            *self._text_beneath,
            *arms,
            *(each.footprint for each in work.fixtures),
            *(shapely.box(*box) for box in reserved),
        ):
            placer.block(geometry)
        weighed = _weighed(work, self.figures)
        weighed += [(dot.buffer(1.0, quad_segs=2), _NEAR_A_POINT) for dot in signs if dot.area <= 0.4]
        placer.weigh([geometry for geometry, _ in weighed], [cost for _, cost in weighed])
        placer.weigh_lines([line.points for line in self.contours.drawn], relief.CONTOUR_COST)
        placer.weigh_lines(self._lines_beneath, _LIGHT)
        return placer

    def _feature_labels(self, placer: Placer, log: Log) -> list[Shape]:
        """Buildings first, then the smallest features: they have the fewest places to choose from."""
        shapes: list[Shape] = []
        tree, inner = shapely.STRtree(self.work.occupied), inner_areas(self.figures)
        labelled = [
            figure for figure in self.figures if figure.label or (figure.sign.kind == "area" and figure.sign.symbol)
        ]
        for figure in sorted(labelled, key=lambda f: (f.sign.role != "building", f.sign.kind == "line", f.area.area)):
            near = [self.work.occupied[i] for i in sorted(tree.query(figure.area, "intersects"))]
            others = [area for area in near if not area.covers(figure.area)] + inner[figure]
            found, placed = label_figure(figure, placer, self.style.catalogue, shapely.union_all(others))
            shapes += found
            if not placed:
                log.warning(
                    figure.source, f"there is no room for the label of {figure.title}; shorten it, or enlarge the scale"
                )
        return shapes


def _weighed(work: Linework, figures: Sequence[Figure]) -> list[tuple[BaseGeometry, float]]:
    kinds = ((work.buildings, _WALL), (work.strong, _STRONG), (work.light, _LIGHT))
    weighed: list[tuple[BaseGeometry, float]] = [
        (shapely.LineString(line.points), cost) for lines, cost in kinds for line in lines
    ]
    weighed += [(figure.area, _INDOORS) for figure in figures if figure.sign.role in ("building", "porch")]
    return weighed + [(mark.footprint, _MARK) for mark in work.marks]


def _off_features(sides: list[Line], work: Linework) -> list[Line]:
    """The sides of a traverse, except where a road or fence is already drawn along one."""
    drawn = [line for line in work.strong + work.light if line.layer != "PS-COVER-EDGE"]
    if not sides or not drawn:
        return sides
    band = shapely.MultiLineString([line.points for line in drawn]).buffer(0.1)
    shared = [part for side in sides for part in parts(shapely.LineString(side.points).intersection(band), least=3)]
    return cut(sides, [shapely.LineString(part).buffer(0.01) for part in shared])


def square_lines(grid: Grid, projection: Projection) -> list[Line]:
    """The sides of the levelled squares, each straight run as one line."""
    nodes = projection.to_paper(grid.nodes.reshape(-1, 2))
    sides = np.unique(np.sort(np.dstack([grid.squares, np.roll(grid.squares, -1, axis=1)]).reshape(-1, 2)), axis=0)
    runs = []
    for chosen in (np.diff(sides).ravel() == 1, np.diff(sides).ravel() != 1):
        merged = shapely.line_merge(shapely.MultiLineString(list(nodes[sides[chosen]])))
        runs += [Line("PS-SQUARES", shapely.get_coordinates(run)[[0, -1]]) for run in shapely.get_parts(merged)]
    return runs

"""Composes a plan: the ground in the model, and one sheet or several that look on to it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..core import limits
from ..core.curves import Floats
from ..core.problems import InputError, Log, Source
from ..symbols.shapes import Shape, moved
from .drawing import Box, Drawing, Projection, Sheet, Window
from .plan.content import PlanContent, Style
from .plan.model import Ground
from .sheet.diagrams import north_arrow
from .sheet.frame import draw_frame, grid_crosses
from .sheet.inscriptions import Inscriptions
from .sheet.layout import SQUARE_MM, Layout, SheetChoices, lay_out, square_names
from .sheet.legend import draw_legend, land_panel
from .sheet.margins import Facts, draw_margins

if TYPE_CHECKING:
    from .cad.tracing import BaseDrawing

_LOCAL_COORDINATES_M = 20_000  # coordinates under this are taken to be assumed ones
_LEAST_LEGEND = 4  # signs, before a legend is offered unasked


def plan_projection(content: PlanContent) -> Projection:
    """With its origin near the site, on a corner of the square division and so of the grid."""
    step, points = SQUARE_MM * content.scale / 1000, content.places
    north, east = (np.floor((points.min(axis=0) + points.max(axis=0)) / 2 / step) * step).tolist()
    return Projection(content.scale, north, east)


def compose_plan(
    content: PlanContent,
    style: Style,
    choices: SheetChoices,
    notes: Inscriptions,
    source: Source,
    log: Log,
    underlay: "BaseDrawing | None" = None,
) -> Drawing:
    """`source` is the place in the job that messages about the sheet point to."""
    projection = plan_projection(content)
    places = projection.to_paper(content.places)
    _refuse_too_many(_layout(Box.around(places), choices, 0, source), places, content.scale, source)
    ground = Ground(content, style, projection)
    extent = ground.extent() or [shapely.MultiPoint(places)]
    signs = ground.signs_used()
    signs = signs if choices.legend is True or len(signs) >= _LEAST_LEGEND else []
    tables = land_panel(content.land_tables, style)
    if tables.rows:  # they stand in the legend's column, which must then be there
        signs, choices = signs if choices.legend is not False else [], replace(choices, legend=True)
    layout = _layout(Box(*shapely.total_bounds(extent).tolist()), choices, len(signs) + tables.rows, source)
    tree = shapely.STRtree(extent)
    views = _occupied_views(layout, tree)
    _refuse_too_many(layout, np.array([view.centre for view in views.values()]), content.scale, source)

    arrows = {tile: _free_corner(view, tree) for tile, view in views.items()}
    crosses = grid_crosses(list(views.values()), style.catalogue.block("grid_cross")) if layout.style.grid else []
    beneath = _underlay(underlay, ground, list(views.values()), source, log) if underlay else []
    model = beneath + ground.finish(list(views.values()), crosses, [box for box in arrows.values() if box], log, source)

    names = [str(number + 1) for number in range(len(views))]
    if choices.square:
        corners = [projection.to_cad(np.array(view[:2], float)).round().tolist() for view in views.values()]
        names = square_names([(east, north) for east, north in corners], content.scale)
    bare = "network" if content.networks else "scheme" if content.traverses else "site_plan"
    kind = "plan" if content.relief else "site_plan" if content.features else bare
    sheets, legend, two_edged = [], None, {each.sign for each in content.features if each.width or each.trace.closed}
    for number, (tile, view) in enumerate(views.items(), 1):
        window = Window(view, layout.corner)
        facts = Facts(
            style.words(f"sheet.{kind}"),
            content.scale,
            content.relief.interval if content.relief and ground.contours.drawn else None,
            has_heights=any(point.h is not None for point in content.points),
            local_coordinates=max(abs(projection.north), abs(projection.east)) < _LOCAL_COORDINATES_M,
            square_step=content.grid.step if content.grid else None,
            names=dict(zip(views, names, strict=True)),
            here=tile,
            north_in_margin=arrows[tile] is None,
        )
        shapes = draw_frame(window, layout.style, projection, style.typeface)
        shapes += draw_margins(layout, window.frame, style, notes, facts)
        if arrow := arrows[tile]:
            shapes += moved(
                north_arrow(style.words), arrow.centre[0] + window.shift[0], arrow.bottom + window.shift[1] + 2
            )
        if layout.legend_columns:
            outer = window.frame.grown(layout.style.band)
            shapes += (
                legend := legend
                or draw_legend(signs, two_edged, tables, layout.legend_columns, outer, style, content.scale)
            )
        sheets.append(Sheet("Plan" if len(views) == 1 else f"Plan {number}", layout.paper, shapes, window))
    layers = style.catalogue.layers(style.mono, style.blue_water)
    return Drawing(notes.title or style.words(f"sheet.{kind}"), layers, style.typeface, sheets, model, projection)


def _underlay(base: "BaseDrawing", ground: Ground, views: list[Box], source: Source, log: Log) -> list[Shape]:
    from .cad.tracing import clipped, report_unseen  # which loads ezdxf

    tracing = base.trace(Box.around(np.reshape(views, (-1, 2))), ground.style.typeface)
    ground.lie_over(tracing.text_boxes, [line.points for line in tracing.lines])
    report_unseen(tracing.unseen, "under the plan", source, log)
    return clipped(tracing, views, ground.style.typeface)


def _layout(site: Box, choices: SheetChoices, legend_rows: int, source: Source) -> Layout:
    try:
        return lay_out(site, choices, legend_rows)
    except ValueError as error:
        raise InputError.at(source, str(error)) from None


def _refuse_too_many(layout: Layout, places: Floats, scale: int, source: Source) -> None:
    first = layout.first
    tiles = np.floor((places - first[:2]) / (first.width, first.height))
    count = len(np.unique(tiles[:, 0] + 1j * tiles[:, 1]))
    if count > limits.SHEETS or layout.columns * layout.rows > 50 * limits.SHEETS:
        width, height = (math.ceil(size * scale / 1000) for size in np.ptp(places, axis=0))
        raise InputError.at(
            source,
            f"the site is {width:,} by {height:,} m, and at 1:{scale} it spreads over {layout.columns} by "
            f"{layout.rows} sheets of {layout.paper.name}; the limit is {limits.SHEETS}. "
            "Check the coordinates, or choose a smaller scale",
        )


def _occupied_views(layout: Layout, tree: shapely.STRtree) -> dict[tuple[int, int], Box]:
    """The sheets that have anything on them, in rows from the north-west."""
    tiles = [(column, row) for row in reversed(range(layout.rows)) for column in range(layout.columns)]
    boxes = [shapely.box(*layout.view(*tile)) for tile in tiles]
    return {tiles[i]: layout.view(*tiles[i]) for i in np.unique(tree.query(boxes, predicate="intersects")[0])}


def _free_corner(view: Box, tree: shapely.STRtree) -> Box | None:
    """Room for the north arrow in a top corner, if the ground leaves any."""
    corners = [Box(x, view.top - 29, x + 10, view.top - 7) for x in (view.right - 17, view.left + 7)]
    return next((box for box in corners if not len(tree.query(shapely.box(*box.grown(6)), "intersects"))), None)

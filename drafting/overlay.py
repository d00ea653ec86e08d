"""Composes what an overlay adds to a client's drawing, and the preview of the two together."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..core import limits
from ..core.points import Role
from ..core.problems import Log, Source
from ..symbols.shapes import Line, Shape, Text, moved, rectangle
from ..templates.papers import Paper
from .cad.tracing import BaseDrawing, Tracing, clipped
from .drawing import Box, Drawing, Projection, Sheet, Window
from .plan.content import PlanContent, Style
from .plan.model import Ground
from .sheet.layout import SheetChoices
from .sheet.margins import stamp

THEMES = ("control", "points", "features", "contours", "routes", "labels")
_ROOM_FOR_LABELS_MM = 30
_MARGIN_MM, _FOOT_MM = 10, 20  # of a preview


@dataclass(frozen=True)
class Overlay:
    drawing: Drawing  # a model with no sheets
    site: Box


def compose_overlay(
    content: PlanContent,
    style: Style,
    projection: Projection,
    themes: Collection[str],
    base: BaseDrawing,
    stamped: bool,
    source: Source,
    log: Log,
) -> Overlay:
    site = Box.around(projection.to_paper(content.places))
    ground = Ground(_chosen(content, themes), style, projection)
    site = Box(*shapely.total_bounds([shapely.box(*site), *ground.extent()]).tolist())
    beneath = base.trace(site.grown(_ROOM_FOR_LABELS_MM), style.typeface)
    ground.lie_over(beneath.text_boxes, [line.points for line in beneath.lines])
    model = ground.finish([], [], [], log, source, lettered="labels" in themes)
    model += moved(stamp(style, 72), site.left, site.top + 12) if stamped else []
    # A tint would hide the client's lines, so its layer starts switched off.
    layers = {
        name: replace(each, on=each.on and not each.tint)
        for name, each in style.catalogue.layers(style.mono, style.blue_water).items()
    }
    return Overlay(Drawing("", layers, style.typeface, [], model, projection), site.grown(20 if stamped else 8))


def _chosen(content: PlanContent, themes: Collection[str]) -> PlanContent:
    kept = [p for p in content.points if ("control" if p.role in (Role.CONTROL, Role.STATION) else "points") in themes]
    content = replace(content, points=kept, land_tables=())
    content = content if "control" in themes else replace(content, traverses=(), networks=())
    content = content if "points" in themes else replace(content, grid=None)
    content = content if "contours" in themes else replace(content, relief=None)
    content = content if "routes" in themes else replace(content, routes=())
    return content if "features" in themes else replace(content, features=(), undrawn=content.features)


def compose_preview(overlay: Overlay, base: BaseDrawing, title: str, style: Style) -> tuple[Drawing, Counter[str]]:
    """At the plan's scale, with all the client's drawing if A1 holds it; and what of that could not be shown."""
    drawing, wanted = overlay.drawing, [overlay.site]
    if extents := base.reach.extents():
        corners = [
            base.to_paper(complex(x, y)) for x in (extents.left, extents.right) for y in (extents.bottom, extents.top)
        ]
        both = Box.around(
            np.array([*((corner.real, corner.imag) for corner in corners), overlay.site[:2], overlay.site[2:]])
        )
        wanted = [both] * (min(both.width, both.height) < 560 and max(both.width, both.height) < 810) + [
            overlay.site.grown(25),
            *wanted,
        ]
    papers = list(SheetChoices().papers())
    fitting = (
        (box, paper)
        for box in wanted
        for paper in papers
        if box.width <= _field(paper).width and box.height <= _field(paper).height
    )
    shown, paper = next(fitting, (overlay.site, papers[-2]))
    field = _field(paper)
    columns, rows = math.ceil(shown.width / field.width), math.ceil(shown.height / field.height)
    first = field.moved(
        shown.centre[0] - columns * field.width / 2 - field.left,
        shown.centre[1] + (rows / 2 - 1) * field.height - field.bottom,
    )
    views = [first.moved(column * field.width, -row * field.height) for row in range(rows) for column in range(columns)]
    views = [
        view for view in views[: 50 * limits.SHEETS] if len(views) == 1 or drawing.seen_through(Window(view, (0, 0)))
    ][: limits.SHEETS]
    tracing = base.trace(Box.around(np.reshape(views, (-1, 2))), style.typeface) if views else Tracing()
    caption = style.words("sheet.preview", name=title, scale=int(drawing.projection.scale))
    margins: list[Shape] = [
        Line("PS-FRAME", rectangle(*field)),
        style.typeface.fitted(Text("PS-FRAME", caption, (field.left, 11), 3), field.width),
    ]
    sheets = [Sheet(str(number), paper, margins, Window(view, field[:2])) for number, view in enumerate(views, 1)]
    return replace(
        drawing, title=title, sheets=sheets, model=clipped(tracing, views, style.typeface) + drawing.model
    ), tracing.unseen


def _field(paper: Paper) -> Box:
    return Box(_MARGIN_MM, _FOOT_MM, paper.width - _MARGIN_MM, paper.height - _MARGIN_MM)

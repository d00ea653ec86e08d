"""Writes a Drawing as DXF: the ground in model space at true coordinates, and a layout for each sheet."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ezdxf
import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import new
from ezdxf.lldxf import const

from ..drawing import Box, Drawing, Sheet
from .dxf_entities import Entities

_METRES = 6
_VIEWPORT_LAYER = "PS-VIEWPORT"
_PLOT_FLAGS = 16 | 32 | 128 | 512  # a standard scale, plot styles, line weights, viewports first


def write_dxf(drawing: Drawing) -> bytes:
    with fixed_metadata():
        document = new("R2010", units=_METRES)
        for name, value in {
            "$MEASUREMENT": 1,
            "$LWDISPLAY": 1,
            "$PSLTSCALE": 0,
            "$LTSCALE": 1.0,
            "$PLINEGEN": 1,
        }.items():
            document.header[name] = value
        document.layers.add(_VIEWPORT_LAYER, plot=False)
        _model(document, drawing)
        for sheet in drawing.sheets:
            _layout(document, drawing, sheet)
        document.layouts.set_active_layout(drawing.sheets[0].name)
        document.layouts.delete("Layout1")
        document.header["$TILEMODE"] = int(bool(drawing.model))
        document.classes.add_required_classes(document.dxfversion)
        sort_classes(document)
        stream = io.StringIO()
        document.write(stream)
    return document.encode(stream.getvalue())


def sort_classes(document: Document, keep: int = 0) -> None:
    """All but the first `keep`. ezdxf gathers them in a set, whose order differs from run to run."""
    listed = list(document.classes.classes.items())
    document.classes.classes = type(document.classes.classes)(listed[:keep] + sorted(listed[keep:]))


@contextmanager
def fixed_metadata() -> Iterator[None]:
    """No date and no random id, so that the same job gives the same bytes."""
    options: Any = ezdxf.options  # pyright: ignore[reportPrivateImportUsage]
    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _model(document: Document, drawing: Drawing) -> None:
    projection, space = drawing.projection, document.modelspace()
    Entities(document, drawing, space, projection.to_cad, projection.metres_per_mm).add(drawing.in_order(drawing.model))
    if views := [sheet.window.view for sheet in drawing.sheets if sheet.window]:
        site = Box.around(projection.to_cad(np.reshape(views, (-1, 2))))
        space.reset_extents((site.left, site.bottom, 0), (site.right, site.top, 0))
        space.reset_limits(site[:2], site[2:])
        document.set_modelspace_vport(1.05 * max(site.height, site.width / 1.6), site.centre)


def _layout(document: Document, drawing: Drawing, sheet: Sheet) -> None:
    paper, layout = sheet.paper, document.layouts.new(sheet.name)
    size: Any = (paper.width, paper.height)
    layout.page_setup(size, margins=(0, 0, 0, 0), units="mm", scale=16, name=f"ISO_full_bleed_{paper.name}")
    layout.dxf_layout.dxf.plot_layout_flags = _PLOT_FLAGS
    layout.dxf_layout.dxf.layout_flags = 0  # dashes keep their model size in the viewport
    layout.reset_extents((0, 0, 0), (*size, 0))
    for main in layout.viewports():
        main.dxf.layer = _VIEWPORT_LAYER
    if window := sheet.window:
        frame, projection = window.frame, drawing.projection
        viewport = layout.add_viewport(
            center=frame.centre,
            size=(frame.width, frame.height),
            view_center_point=projection.to_cad(np.array(window.view.centre)).tolist(),
            view_height=frame.height * projection.metres_per_mm,
            status=2,
            dxfattribs={"layer": _VIEWPORT_LAYER},
        )
        viewport.dxf.flags |= const.VSF_LOCK_ZOOM
    Entities(document, drawing, layout, lambda points: points, 1.0).add(drawing.in_order(sheet.shapes))

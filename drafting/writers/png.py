"""Writes a sheet of a Drawing as a PNG picture."""

import io
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from ...symbols.shapes import Circle, Fill, Line, Text, rectangle
from ..drawing import Drawing, Ink, Sheet
from ..typeface import Face

_LONGEST_SIDE_PX = 5000
_POINTS_PER_MM = 72 / 25.4


def write_png(drawing: Drawing, sheet: Sheet, dots_per_inch: int = 200) -> bytes:
    paper = sheet.paper
    per_mm = min(dots_per_inch / 25.4, _LONGEST_SIDE_PX / max(paper.width, paper.height))
    renderer = RendererAgg(round(paper.width * per_mm), round(paper.height * per_mm), per_mm * 25.4)
    blank = renderer.new_gc()
    blank.set_linewidth(0)
    renderer.draw_path(
        blank, Path(rectangle(-1, -1, paper.width + 1, paper.height + 1)), Affine2D().scale(per_mm), (1, 1, 1)
    )
    if window := sheet.window:
        clip = Bbox(np.reshape(window.frame, (2, 2)) * per_mm)
        _draw(renderer, drawing, drawing.seen_through(window), Affine2D().translate(*window.shift).scale(per_mm), clip)
    _draw(renderer, drawing, drawing.ink(sheet.shapes), Affine2D().scale(per_mm), None)
    stream = io.BytesIO()
    picture = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
    picture.save(stream, "PNG", dpi=(renderer.dpi, renderer.dpi), compress_level=2)
    return stream.getvalue()


def _draw(renderer: RendererAgg, drawing: Drawing, ink: Iterable[Ink], to_pixels: Affine2D, clip: Bbox | None) -> None:
    pen: Any = renderer.new_gc()
    pen.set_snap(False)
    pen.set_clip_rectangle(clip)
    for shape in ink:
        layer = drawing.layers[shape.layer]
        colour: Any = (*(part / 255 for part in layer.rgb), 1.0)
        line = shape if isinstance(shape, Line) else Line("", np.empty((0, 2)))
        filled = isinstance(shape, Text | Fill) or (isinstance(shape, Circle) and shape.filled)
        pen.set_foreground(colour, isRGBA=True)
        pen.set_linewidth(0 if filled else (line.width or layer.weight) * _POINTS_PER_MM)
        pen.set_dashes(0, [max(part * line.stretch, 0.001) * _POINTS_PER_MM for part in line.dash] or None)
        pen.set_capstyle("round" if not line.width and (not line.dash or 0 in line.dash) else "butt")
        pen.set_joinstyle("miter" if line.width else "round")
        renderer.draw_path(pen, _path(drawing, shape), to_pixels, colour if filled else None)


def _path(drawing: Drawing, shape: Ink) -> Path:
    if isinstance(shape, Line):
        return Path(shape.points, closed=shape.closed)
    if isinstance(shape, Circle):
        circle = Path.unit_circle()
        return Path(np.asarray(circle.vertices) * shape.radius + shape.at, circle.codes)
    if isinstance(shape, Fill):
        return Path.make_compound_path(*(Path(ring, closed=True) for ring in shape.rings))
    typeface = drawing.typeface
    face, condense = typeface.setting(shape, drawing.layers[shape.layer].bold)
    placing = Affine2D().scale(shape.height * condense, shape.height).rotate_deg(shape.angle)
    return _letters(face, face.printable(shape.text)).transformed(placing.translate(*typeface.start(shape)))


def _letters(face: Face, text: str) -> Path:
    """The text in capital heights, spaced as the layout measured it."""
    advances = np.cumsum([0, *(face.glyph(letter)[0] for letter in text)])
    glyphs = [(_glyph(face, letter), x) for letter, x in zip(text, advances, strict=False) if not letter.isspace()]
    return Path.make_compound_path(
        *(Path(np.asarray(glyph.vertices) + np.array([x, 0]), glyph.codes) for glyph, x in glyphs)
    )


@cache
def _glyph(face: Face, letter: str) -> Path:
    return TextPath((0, 0), letter, size=face.em, prop=FontProperties(fname=face.path))

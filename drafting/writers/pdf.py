"""Writes a Drawing as a vector PDF, a page to a sheet, with real text in embedded fonts."""

import io
import math
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from ...core.curves import Floats
from ...symbols.shapes import Circle, Fill, Line, Text
from ..drawing import Drawing, Ink
from ..typeface import Face

_POINTS_PER_MM = 72 / 25.4
_K = 0.5522847498  # the handle of a Bézier quarter circle
_CIRCLE = np.array(
    [1, 0, 1, _K, _K, 1, 0, 1, -_K, 1, -1, _K, -1, 0, -1, -_K, -_K, -1, 0, -1, _K, -1, 1, -_K, 1, 0]
).reshape(-1, 2)
_CIRCLE_PATH = "%.3f %.3f m " + ("%.3f " * 6 + "c ") * 4


def write_pdf(drawing: Drawing) -> bytes:
    rl_config.useA85 = 0
    stream = io.BytesIO()
    first_font: Any = _font(drawing.typeface.upright)  # or every page would name Helvetica, which is not embedded
    canvas = Canvas(stream, invariant=1, pageCompression=1, initialFontName=first_font)
    canvas.setTitle(drawing.title)
    canvas.setCreator("Planshet")
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setViewerPreference("PrintScaling", "None")  # 'fit to page' would spoil the scale
    for sheet in drawing.sheets:
        canvas.setPageSize((sheet.paper.width * _POINTS_PER_MM, sheet.paper.height * _POINTS_PER_MM))
        canvas.addLiteral(f"{_POINTS_PER_MM:.9f} 0 0 {_POINTS_PER_MM:.9f} 0 0 cm")
        if window := sheet.window:
            view = window.view
            canvas.addLiteral("q 1 0 0 1 {:.4f} {:.4f} cm".format(*window.shift))
            canvas.addLiteral(f"{view.left:.4f} {view.bottom:.4f} {view.width:.4f} {view.height:.4f} re W n")
            _draw(canvas, drawing, drawing.seen_through(window))
            canvas.addLiteral("Q")
        _draw(canvas, drawing, drawing.ink(sheet.shapes))
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def _font(face: Face) -> str:
    name = f"{face.path.stem}-{zlib.crc32(bytes(face.path)):x}"
    if name not in pdfmetrics.getRegisteredFontNames():
        pdfmetrics.registerFont(TTFont(name, face.path))
    return name


def _path(points: Floats) -> str:
    return ("%.3f %.3f m " + "%.3f %.3f l " * (len(points) - 1)) % tuple(points.ravel().tolist())


def _draw(canvas: Canvas, drawing: Drawing, ink: Iterable[Ink]) -> None:
    colour = pen = None
    for shape in ink:
        layer = drawing.layers[shape.layer]
        if layer.rgb != colour:
            colour, parts = layer.rgb, " ".join(f"{part / 255:.3f}" for part in layer.rgb)
            canvas.addLiteral(f"{parts} RG {parts} rg")
        if isinstance(shape, Text):
            _text(canvas, drawing, shape, layer.bold)
        elif isinstance(shape, Fill):
            canvas.addLiteral("h ".join(map(_path, shape.rings)) + "h f*")
        else:
            if (wanted := _pen(shape, layer.weight)) != pen:
                canvas.addLiteral(pen := wanted)
            if isinstance(shape, Circle):
                outline = _CIRCLE_PATH % tuple((_CIRCLE * shape.radius + shape.at).ravel().tolist())
                canvas.addLiteral(outline + ("f" if shape.filled else "s"))
            else:
                canvas.addLiteral(_path(shape.points[:-1]) + "s" if shape.closed else _path(shape.points) + "S")


def _pen(shape: Line | Circle, weight: float) -> str:
    if isinstance(shape, Circle):
        return f"{weight} w 1 J 1 j [] 0 d"
    dashes = " ".join(f"{max(part * shape.stretch, 0.001):.4f}" for part in shape.dash)
    rounded = int(not shape.width and (not shape.dash or 0 in shape.dash))
    return f"{shape.width or weight} w {rounded} J {int(not shape.width)} j [{dashes}] 0 d"


def _text(canvas: Canvas, drawing: Drawing, text: Text, bold: bool) -> None:
    typeface = drawing.typeface
    face, condense = typeface.setting(text, bold)
    cos, sin = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    letters = canvas.beginText()
    letters.setFont(_font(face), text.height * face.em)
    letters.setTextTransform(cos * condense, sin * condense, -sin, cos, *typeface.start(text).tolist())
    letters.textOut(face.printable(text.text))
    canvas.drawText(letters)

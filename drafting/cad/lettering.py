"""A client's text entities as our Text shapes, still in the drawing's own coordinates and units."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

from ...symbols.shapes import Align, Text, turned, xy
from ..typeface import Typeface

TEXT_KINDS = ("TEXT", "MTEXT", "ATTRIB", "ATTDEF")
_ALIGNS: tuple[Align, ...] = ("left", "centre", "right")
_LINE_PITCH = 5 / 3  # of MTEXT, in its heights
_MOST_LINES = 200


def decoded(text: str) -> str:
    """With \\U+0151 and its like as letters, and nothing that cannot be printed."""
    text = decode_mif_to_unicode(decode_dxf_unicode(text)) if "\\" in text else text
    return re.sub("[\ud800-\udfff]", "?", re.sub("[\x00-\x1f\x7f-\x9f]", " ", text))


def texts_of(entity: Any, layer: str, typeface: Typeface) -> list[tuple[Text, float]]:
    """Each line, with the factor by which its own letters are wider than usual."""
    lines = _paragraph(entity, layer, typeface) if entity.dxftype() == "MTEXT" else _single(entity, layer, typeface)
    return [
        (text, factor)
        for text, factor in lines
        if text.text.strip() and 0 < text.height < math.inf and np.isfinite([*text.at, text.angle]).all()
    ]


def _single(entity: Any, layer: str, typeface: Typeface) -> list[tuple[Text, float]]:
    dxf, ocs = entity.dxf, entity.ocs()
    words = decoded(dxf.tag if entity.dxftype() == "ATTDEF" else entity.plain_text())
    across, up, height = dxf.halign, dxf.valign, dxf.height
    first, second = (np.array(ocs.to_wcs(each).vec2) for each in (dxf.insert, dxf.get("align_point", dxf.insert)))
    along = ocs.to_wcs((math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation)), 0)).angle_deg
    if across in (3, 5) and not up and (span := math.dist(first, second)) > 0:  # stretched between two points
        natural = typeface.width(words, 1) or 1
        height = span / natural if across == 3 else min(height, span / natural)
        angle = math.degrees(math.atan2(*(second - first)[::-1]))
        return [(Text(layer, words, xy((first + second) / 2), height, angle, "centre"), span / natural / height)]
    side = 1 if across == 4 else across if across in (0, 1, 2) else 0
    if (ocs.uz.z < 0) != bool(dxf.text_generation_flag & 2):  # mirrored: it covers the same place, and is shown legible
        side, along = 2 - side, along + 180 * (ocs.uz.z < 0)
    drop = 0.5 if across == 4 else {1: -0.25, 2: 0.5, 3: 1.0}.get(up, 0.0)
    at = (second if across or up else first) + turned(np.array([0, -drop * height]), along)
    return [(Text(layer, words, xy(at), height, along, _ALIGNS[side]), abs(dxf.width) or 1)]


def _paragraph(entity: Any, layer: str, typeface: Typeface) -> list[tuple[Text, float]]:
    dxf = entity.dxf
    height, width = dxf.char_height, dxf.get("width", 0) or math.inf
    paragraphs = [decoded(each) for each in entity.plain_text(split=True)[:_MOST_LINES]]
    # The client's font is unknown, and usually narrower than ours.
    lines = [line for each in paragraphs for line in typeface.wrap(each[:2000], height, 1.15 * width)][:_MOST_LINES]
    row, column = divmod(min(max(dxf.attachment_point, 1), 9) - 1, 3)
    pitch, angle = _LINE_PITCH * height * dxf.line_spacing_factor, entity.get_rotation()
    top = (height + pitch * (len(lines) - 1)) * row / 2
    first = Text(layer, "", (0, 0), height, angle, _ALIGNS[column])
    places = (
        np.array(dxf.insert.vec2) + turned(np.array([0, top - height - n * pitch]), angle) for n in range(len(lines))
    )
    return [(replace(first, text=line, at=xy(at)), 1.0) for line, at in zip(lines, places, strict=True)]

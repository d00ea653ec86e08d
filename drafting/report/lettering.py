"""Lines of text that may hold subscripts."""

import re

from ...symbols.shapes import XY, Align, Shape, Text
from ..ledgers.ledger import runs
from ..typeface import Typeface

_SMALL, _DROP, _KERN = 0.72, 0.25, 0.06  # of the capital height


def _advances(text: str, height: float, typeface: Typeface) -> list[tuple[str, bool, float]]:
    parts = [(part.lstrip() if is_low else part, is_low) for part, is_low in runs(text)]
    kern = _KERN * height * (len(parts) > 1)
    return [(part, is_low, typeface.width(part, height * (_SMALL if is_low else 1)) + kern) for part, is_low in parts]


def width_of(text: str, height: float, typeface: Typeface) -> float:
    return sum(advance for _, _, advance in _advances(text, height, typeface))


def lettered(layer: str, text: str, at: XY, height: float, typeface: Typeface, align: Align = "left") -> list[Shape]:
    parts = _advances(text, height, typeface)
    if len(parts) == 1 and not parts[0][1]:
        return [Text(layer, text, at, height, align=align)]
    x, shapes = at[0] - sum(part[2] for part in parts) * {"left": 0, "centre": 0.5, "right": 1}[align], []
    for part, is_low, advance in parts:
        if part.strip():
            shapes.append(Text(layer, part, (x, at[1] - _DROP * height * is_low), height * (_SMALL if is_low else 1)))
        x += advance
    return shapes


def words_of(text: str) -> list[str]:
    """The pieces between which a line may break: not inside a subscript, and not before a short unit or a sign."""
    return re.split(r"(?<![−+]) (?![^\x0e]*\x0f)(?![^\s=]{1,2}(?:$|;))(?! )", text)


def wrapped(text: str, height: float, width: float, typeface: Typeface) -> list[str]:
    """Broken between formulas if that is enough, else between words, and within a word only if it is too wide alone."""
    if width_of(text, height, typeface) <= width + 1e-6:
        return [text]
    for pieces, joint in ((re.split(r"(?<=;)  ", text), "  "), (words_of(text), " "), (list(text), "")):
        if len(pieces) > 1:
            lines = pieces[:1]
            for piece in pieces[1:]:
                if width_of(lines[-1] + joint + piece, height, typeface) <= width + 1e-6:
                    lines[-1] += joint + piece
                else:
                    lines.append(piece)
            return [
                part for line in lines for part in (wrapped(line.strip(), height, width, typeface) if joint else [line])
            ]
    return [text]

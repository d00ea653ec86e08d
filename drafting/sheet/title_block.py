"""The drawing frame: border, filing boxes and title block, filled from the job."""

from dataclasses import asdict

from ...symbols.shapes import Line, Shape, Text, line, moved, rectangle
from ...templates import template
from ...templates.papers import Paper
from ..drawing import Box
from ..plan.content import Style
from .inscriptions import Inscriptions

_THIN, _THICK = "PS-FRAME", "PS-FRAME-THICK"


def border(paper: Paper) -> Box:
    margins = template("title_blocks")["border"]
    return Box(margins["left"], margins["others"], paper.width - margins["others"], paper.height - margins["others"])


def drawing_frame(
    paper: Paper, style: Style, notes: Inscriptions, drawing: str, number: int, count: int
) -> list[Shape]:
    """The full title block on the first sheet, and the short one on the others."""
    data, words, frame = template("title_blocks"), style.words, border(paper)
    form = data["form3" if number == 1 else "form6"]
    values = asdict(notes) | {
        "drawing": drawing,
        "sheet": number,
        "sheets": count,
        "code_or_title": notes.code or notes.title,
    }
    block: list[Shape] = [
        line(layer, (x1, y1), (x2, y2))
        for layer, key in ((_THICK, "thick"), (_THIN, "thin"))
        for x1, y1, x2, y2 in form[key]
    ]
    for x, y, width, height, size, content in form["cells"]:
        key, to_left = content.strip("<{}"), content.startswith("<")
        text = str(values[key]) if "{" in content else words(f"sheet.{key}")
        at = (x + 0.9 if to_left else x + width / 2, y + height / 2)
        block += style.typeface.paragraph(
            Text(_THIN, text, at, size, align="left" if to_left else "centre"), width - 1.6, height
        )
    shapes = [Line(_THICK, rectangle(*frame)), *moved(block, frame.right - form["width"], frame.bottom)]
    binding, bottom = data["binding"], frame.bottom
    divider = frame.left - binding["value_width"]
    for height, caption in binding["boxes"]:
        shapes += [
            Line(_THICK, rectangle(divider - binding["caption_width"], bottom, frame.left, bottom + height)),
            line(_THICK, (divider, bottom), (divider, bottom + height)),
            Text(_THIN, words(f"sheet.{caption}"), (divider - 1.5, bottom + height / 2), 2, 90, "centre"),
        ]
        bottom += height
    return [
        *shapes,
        Text(_THIN, words("sheet.format", name=paper.name), (frame.right - 15, frame.bottom - 3.2), 2, align="right"),
    ]

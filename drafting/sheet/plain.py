"""The sheet round a profile, cross-sections or a cartogram: a border with title and signatures, or a title block."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...symbols.shapes import Line, Shape, Text, moved, rectangle
from ...templates.papers import Paper
from ..drawing import Box, Drawing, Projection, Sheet, Window
from ..plan.content import Style
from .inscriptions import Inscriptions
from .margins import signatures, stamp
from .title_block import border, drawing_frame

_HEAD_MM = 19


@dataclass(frozen=True)
class PlainSheets:
    style: Style
    notes: Inscriptions
    title: str
    subtitle: str
    title_block: bool = False

    def field(self, paper: Paper) -> Box:
        """The paper that is left for the drawing."""
        frame = border(paper)
        rows = 2 + bool(self.notes.drawn_by) + bool(self.notes.method or self.notes.date)
        foot = 57 if self.title_block else 5.5 * rows + 4
        return Box(frame.left + 3, frame.bottom + foot, frame.right - 3, frame.top - _HEAD_MM)

    def drawing(
        self, name: str, paper: Paper, pages: Sequence[tuple[list[Shape], Box]], projection: Projection
    ) -> Drawing:
        """Each page, given with its box, is centred on a sheet. In the model they lie one under another."""
        field, model, sheets = self.field(paper), [], []
        for number, (shapes, box) in enumerate(pages, 1):
            drop = -(number - 1) * (field.height + 50)
            model += moved(shapes, 0, drop) if drop else shapes
            x, y = box.moved(0, drop).centre
            view = Box(x - field.width / 2, y - field.height / 2, x + field.width / 2, y + field.height / 2)
            margins = self._margins(paper, number, len(pages))
            sheets.append(
                Sheet(name if len(pages) == 1 else f"{name} {number}", paper, margins, Window(view, field[:2]))
            )
        layers = self.style.catalogue.layers(self.style.mono, self.style.blue_water)
        return Drawing(self.title, layers, self.style.typeface, sheets, model, projection)

    def _margins(self, paper: Paper, number: int, count: int) -> list[Shape]:
        frame, field, typeface = border(paper), self.field(paper), self.style.typeface
        job = f"{self.notes.title}. " if self.notes.title not in ("", self.title) else ""
        lines = ((self.title, 5, 9), (job + self.subtitle, 2.8, 15.5))
        shapes: list[Shape] = [
            typeface.fitted(
                Text("PS-FRAME", text, (frame.centre[0], frame.top - drop), size, align="centre"), field.width - 6
            )
            for text, size, drop in lines
        ]
        if self.title_block:
            shapes += drawing_frame(paper, self.style, self.notes, self.title, number, count)
        else:
            shapes += [
                Line("PS-FRAME-THICK", rectangle(*frame)),
                *moved(signatures(self.style, self.notes), field.left + 2, field.bottom - 1),
            ]
            if count > 1:
                text = self.style.words("sheet.sheet_of", number=number, count=count)
                shapes.append(Text("PS-FRAME", text, (field.right - 2, frame.bottom + 4), 2.8, align="right"))
        if self.notes.out_of_tolerance:
            shapes += moved(stamp(self.style, 62), field.left + (2 if self.title_block else 80), frame.bottom + 4)
        return shapes

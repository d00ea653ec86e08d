"""The font of a drawing, and the true size of text set in it."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from ..core.curves import Floats
from ..symbols.shapes import Text, rectangle, turned

_ALIGN_SHARE = {"left": 0.0, "centre": 0.5, "right": 1.0}
STAND_IN = "?"  # printed for a letter that the font lacks


class Face:
    """One TrueType file. Sizes are in capital heights."""

    def __init__(self, path: Path) -> None:
        from fontTools.ttLib import TTFont

        self.path = path
        self._font: Any = TTFont(path, lazy=True)
        self._names: dict[int, str] = self._font.getBestCmap()
        self._glyphs: dict[str, tuple[float, float, float]] = {}
        self._capital = self._font["glyf"][self._names[ord("H")]].yMax
        self.em = self._font["head"].unitsPerEm / self._capital

    def has(self, letter: str) -> bool:
        return ord(letter) in self._names

    def printable(self, text: str) -> str:
        return text if text.isascii() else "".join(letter if self.has(letter) else STAND_IN for letter in text)

    def glyph(self, letter: str) -> tuple[float, float, float]:
        """The advance, and the bottom and top of the ink."""
        if letter not in self._glyphs:
            name = self._names.get(ord(letter)) or self._names.get(ord(STAND_IN), ".notdef")
            outline = self._font["glyf"][name]
            sizes = self._font["hmtx"][name][0], getattr(outline, "yMin", 0), getattr(outline, "yMax", 0)
            advance, bottom, top = (size / self._capital for size in sizes)
            self._glyphs[letter] = advance, bottom, top
        return self._glyphs[letter]

    @cache  # noqa: B019 - a face lives as long as the program
    def shape(self, letter: str) -> BaseGeometry:
        from matplotlib.font_manager import FontProperties
        from matplotlib.textpath import TextPath

        ink = shapely.Polygon()
        if not letter.isspace():
            for ring in TextPath(
                (0, 0), letter, size=100 * self.em, prop=FontProperties(fname=self.path)
            ).to_polygons():
                ink = ink.symmetric_difference(shapely.Polygon(np.asarray(ring) / 100).buffer(0))
        return ink

    @lru_cache(maxsize=50_000)  # noqa: B019 - a face lives as long as the program
    def measure(self, text: str) -> tuple[float, float, float]:
        glyphs = [self.glyph(letter) for letter in text]
        return sum(g[0] for g in glyphs), min([0.0, *(g[1] for g in glyphs)]), max([1.0, *(g[2] for g in glyphs)])


@dataclass(frozen=True)
class Typeface:
    upright: Face
    italic: Face
    condense: float = 1.0
    cad_files: tuple[str, str] = ("arial.ttf", "ariali.ttf")  # what the DXF styles name
    bold: Face | None = None

    def face(self, italic: bool) -> Face:
        return self.italic if italic else self.upright

    def setting(self, text: Text, bold: bool) -> tuple[Face, float]:
        """The face to print in, and how much to condense it. Bold takes no more room than the upright."""
        face = self.face(text.italic)
        if bold and self.bold and not text.italic and all(map(self.bold.has, text.text)) and text.text.strip():
            return self.bold, self.condense * face.measure(text.text)[0] / max(self.bold.measure(text.text)[0], 1e-9)
        return face, self.condense

    def width(self, text: str, height: float, italic: bool = False) -> float:
        return self.face(italic).measure(text)[0] * height * self.condense

    def extent(self, text: Text) -> tuple[float, float, float, float]:
        """Left, bottom, right and top, from the text's anchor and before it is turned."""
        advance, bottom, top = self.face(text.italic).measure(text.text)
        width = advance * text.height * self.condense
        left, lean = -width * _ALIGN_SHARE[text.align], 0.1 * text.height * text.italic
        return left - lean, bottom * text.height, left + width + lean, top * text.height

    def outline(self, text: Text, margin: float = 0.0) -> Floats:
        """The closed box round a text as it lies on the paper."""
        box = np.array(self.extent(text)) + np.array([-margin, -margin, margin, margin])
        return turned(rectangle(*box), text.angle) + text.at

    def start(self, text: Text) -> Floats:
        """Where the first letter stands."""
        back = self.width(text.text, text.height, text.italic) * _ALIGN_SHARE[text.align]
        return turned(np.array([-back, 0.0]), text.angle) + text.at

    def letter_shapes(self, text: Text) -> BaseGeometry:
        """The ink of a text, for where it cannot be set as text."""
        face, letters, pen = self.face(text.italic), [], 0.0
        for letter in face.printable(text.text):
            letters.append(affinity.translate(face.shape(letter), pen))
            pen += face.glyph(letter)[0]
        size, start = np.array([self.condense, 1]) * text.height, self.start(text)
        return shapely.transform(
            shapely.union_all(letters), lambda xy: (turned(xy * size, text.angle) + start).astype(np.float64)
        )

    def fitted(self, text: Text, width: float) -> Text:
        """The text, made smaller if it is wider than `width`."""
        natural = self.width(text.text, text.height, text.italic)
        return text if natural <= width else replace(text, height=text.height * width / natural)

    def wrap(self, text: str, height: float, width: float, italic: bool = False) -> list[str]:
        """Lines broken at spaces. A single word may still be too wide."""
        lines: list[str] = []
        for word in re.split(r" (?!\S{1,2}$)", text):  # a unit at the end stays with its word
            if lines and self.width(f"{lines[-1]} {word}", height, italic) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    def paragraph(self, text: Text, width: float, depth: float) -> list[Text]:
        """The text wrapped, and made smaller if need be, to fill a box; `text.at` is level with the box's middle."""
        height = text.height
        while True:
            lines = self.wrap(text.text, height, width, text.italic)
            block = height * (1.5 * len(lines) - 0.5)
            if block + 0.6 * height <= depth and all(self.width(line, height, text.italic) <= width for line in lines):
                break
            height *= 0.94
        x, top = text.at[0], text.at[1] + block / 2
        return [
            replace(text, text=line, height=height, at=(x, top - height * (1 + 1.5 * row)))
            for row, line in enumerate(lines)
            if line
        ]


@cache
def default_typeface() -> Typeface:
    """DejaVu Sans, found inside matplotlib without importing it."""
    package = find_spec("matplotlib")
    assert package and package.origin, "matplotlib is a dependency"
    folder = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"
    upright, italic, bold = (Face(folder / f"DejaVuSans{style}.ttf") for style in ("", "-Oblique", "-Bold"))
    return Typeface(upright, italic, condense=0.88, bold=bold)


def own_typeface(upright: Path, italic: Path | None) -> Typeface:
    """A job's own font. Raises ValueError if it cannot be measured or embedded."""
    from reportlab.pdfbase.ttfonts import TTFont

    faces = []
    for path in (upright, italic or upright):
        try:
            faces.append(Face(path))
            faces[-1].measure("0.")
            TTFont("trial", path)
        except Exception as error:  # a damaged font fails in either library, each table in its own way
            raise ValueError(f"{path.name} is not a TrueType font that may be embedded ({error})") from None
    return Typeface(faces[0], faces[1], cad_files=(upright.name, (italic or upright).name))

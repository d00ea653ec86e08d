"""Flows ledgers and figures on to numbered pages of A4, behind a title page."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...symbols.shapes import Line, Shape, Text, line, moved, rectangle
from ...templates.papers import Orientation, paper
from ..drawing import Box, Drawing, Sheet
from ..ledgers.ledger import Ledger
from ..plan.content import Style
from ..sheet.inscriptions import Inscriptions
from ..sheet.margins import stamp
from .lettering import lettered, wrapped
from .table import INK, RED, STRONG, TableLayout

# The wide margin is the bound edge: the left of an upright page, and the top of one that lies on its side.
FIELDS: dict[Orientation, Box] = {"portrait": Box(20, 17, 200, 285), "landscape": Box(12, 17, 287, 190)}
_TITLE_MM, _REMARK_MM, _GAP_MM = 3.2, 2.4, 9
_SIZES: tuple[tuple[Orientation, float], ...] = (
    *(("portrait", size) for size in (2.4, 2.2, 2.0)),
    *(("landscape", size) for size in (2.4, 2.2, 2.0, 1.8, 1.6, 1.4, 1.2, 1.0)),
)


@dataclass(frozen=True)
class Picture:
    """A figure of the report, drawn from the origin at its bottom left."""

    title: str
    shapes: list[Shape]
    width: float
    height: float
    tab: str = ""


@dataclass
class _Page:
    orientation: Orientation
    shapes: list[Shape] = field(default_factory=list)
    used: float = 0.0

    @property
    def box(self) -> Box:
        return FIELDS[self.orientation]

    @property
    def room(self) -> float:
        return self.box.height - self.used

    def put(self, shapes: list[Shape], depth: float, indent: float = 0.0) -> None:
        """The shapes hang from their origin."""
        self.shapes += moved(shapes, self.box.left + indent, self.box.top - self.used)
        self.used += depth


class _Flow:
    def __init__(self, style: Style) -> None:
        self.style, self.pages = style, [_Page("portrait")]
        self.contents: list[tuple[str, int]] = []

    def _turn(self, orientation: Orientation) -> _Page:
        if self.pages[-1].shapes:
            self.pages.append(_Page(orientation))
        self.pages[-1].orientation = orientation
        return self.pages[-1]

    def _paragraph(self, layer: str, text: str, size: float, width: float, centred: bool) -> tuple[list[Shape], float]:
        typeface, x = self.style.typeface, width / 2 * centred
        lines, pitch = wrapped(text, size, width, typeface) if text else [], 1.85 * size
        rows = (
            lettered(layer, each, (x, -size - n * pitch), size, typeface, "centre" if centred else "left")
            for n, each in enumerate(lines)
        )
        return [shape for row in rows for shape in row], pitch * len(lines)

    def _caption(self, title: str, subtitle: str, width: float) -> tuple[list[Shape], float]:
        shapes, depth = self._paragraph(STRONG, title, _TITLE_MM, width, True)
        more, extra = self._paragraph(INK, subtitle, _REMARK_MM, width, True)
        return shapes + moved(more, 0, -depth), depth + extra + 0.5

    def add_picture(self, picture: Picture) -> None:
        page = self.pages[-1]
        if picture.height + 8 > page.room or picture.width > page.box.width:
            page = self._turn("portrait" if picture.width <= FIELDS["portrait"].width else "landscape")
        self.contents.append((picture.title, len(self.pages)))
        page.put(*self._caption(picture.title, "", page.box.width))
        page.put(
            moved(picture.shapes, 0, -picture.height), picture.height + _GAP_MM, (page.box.width - picture.width) / 2
        )

    def _fitting(self, ledger: Ledger) -> tuple[Orientation, TableLayout]:
        """The largest lettering at which the table is no wider than a page."""
        for orientation, size in _SIZES:
            table = TableLayout(ledger, self.style.typeface, size, FIELDS[orientation].width, 130)
            if table.width <= FIELDS[orientation].width + 1e-6 or size == _SIZES[-1][1]:
                return orientation, table
        raise AssertionError("the last size is always taken")

    def add_ledger(self, ledger: Ledger) -> None:
        orientation, table = self._fitting(ledger)
        page, rows, head = self.pages[-1], list(ledger.rows), table.heading()[1]
        remarks = [self._remark(each.marked, each.ok, each.faulty, table.width) for each in ledger.remarks]
        above = self._caption(ledger.title, ledger.subtitle, FIELDS[orientation].width)[1] + head
        below = min(sum(depth for _, depth in remarks) + 3, 60)

        def holds(room: float) -> bool:
            return table.width <= page.box.width + 1e-6 and len(table.fit(rows, room - above - below)) == len(rows)

        # A table is parted only if no page would hold it whole, and then it starts where a good part of it fits.
        starts = page.orientation == orientation and page.room > 80 and not holds(page.box.height)
        if not (holds(page.room) or starts):
            page = self._turn(orientation)
        self.contents.append((ledger.title, len(self.pages)))
        page.put(*self._caption(ledger.title, ledger.subtitle, page.box.width))
        indent = (page.box.width - table.width) / 2
        while True:
            placed = table.fit(rows, page.room - head) or table.fit(rows[:1], 1e9)
            if len(placed) == len(rows) > 4 and placed[-1].bottom + head + below > page.room:
                placed = table.fit(rows, placed[-3].top) or placed  # the sums go overleaf with their checks
            page.put(*table.draw(placed), indent)
            if not (rows := rows[len(placed) :]):
                break
            page = self._turn(page.orientation)
            page.put(
                *self._paragraph(
                    INK, f"{ledger.title} ({self.style.words('report.continued')})", _REMARK_MM, page.box.width, True
                )
            )
        page.used += 3 * bool(remarks)
        for shapes, depth in remarks:
            page = page if depth <= page.room else self._turn(page.orientation)
            page.put(shapes, depth, indent)
        page.used += _GAP_MM - 2 * bool(remarks)

    def _remark(self, text: str, ok: bool | None, faulty: bool, width: float) -> tuple[list[Shape], float]:
        verdict = (
            ""
            if ok is None
            else " — " + self.style.words("ledger.within" if ok else "ledger.exceeded").replace(" ", "\xa0")
        )
        shapes, depth = self._paragraph(RED if faulty or ok is False else INK, text + verdict, _REMARK_MM, width, False)
        return shapes, depth + 0.6


def compose_report(parts: Sequence[Ledger | Picture], style: Style, notes: Inscriptions) -> Drawing:
    flow = _Flow(style)
    for part in parts:
        flow.add_picture(part) if isinstance(part, Picture) else flow.add_ledger(part)
    pages = [page for page in flow.pages if page.shapes]
    title = notes.title or style.words("report.report")
    sheets = [
        Sheet("1", paper("A4", "portrait"), _title_page(style, notes, [(name, n + 1) for name, n in flow.contents]))
    ]
    for number, page in enumerate(pages, 2):
        box = page.box
        foot = [
            style.typeface.fitted(Text(INK, title, (box.left, 9), 2), box.width - 20),
            Text(INK, str(number), (box.right, 9), 2.4, align="right"),
            line("PS-TABLE-RULE", (box.left, 13), (box.right, 13)),
        ]
        sheets.append(Sheet(str(number), paper("A4", page.orientation), page.shapes + foot))
    return Drawing(title, style.catalogue.layers(style.mono, style.blue_water), style.typeface, sheets)


def _title_page(style: Style, notes: Inscriptions, contents: Sequence[tuple[str, int]]) -> list[Shape]:
    words, typeface, middle = style.words, style.typeface, 112.5
    shapes: list[Shape] = [Line("PS-FRAME-THICK", rectangle(20, 5, 205, 292))]
    texts = (
        (INK, notes.organisation, 274, 3.5, 22),
        (STRONG, notes.title or words("report.report"), 226, 6, 36),
        (INK, words("report.report") if notes.title else "", 201, 4, 10),
        (INK, notes.site, 189, 3.2, 12),
        (INK, notes.date, 16, 3, 8),
    )
    for layer, text, y, size, depth in (each for each in texts if each[1]):
        shapes += typeface.paragraph(Text(layer, text, (middle, y), size, align="centre"), 160, depth)
    if notes.out_of_tolerance:
        shapes += moved(stamp(style, 90), middle - 45, 174)
    shapes += _contents(contents, style)
    for row, (role, name) in enumerate((("surveyed", notes.surveyor), ("checked", notes.checked_by))):
        y = 46 - 11 * row
        shapes += [
            Text(INK, words(f"sheet.{role}"), (98, y), 3),
            line(INK, (124, y - 0.5), (152 if name else 192, y - 0.5)),
        ]
        shapes += [typeface.fitted(Text(INK, name, (154, y), 3), 46)] if name else []
    return shapes


def _contents(contents: Sequence[tuple[str, int]], style: Style) -> list[Shape]:
    """A run of ledgers of one kind is one entry."""
    entries: dict[str, int] = {}
    for title, page in contents:
        entries.setdefault(title.partition(":")[0], page)
    pitch = min(6.0, 100 / max(len(entries), 1))
    size, shapes = min(2.5, pitch / 1.7), []
    for row, (title, page) in enumerate(entries.items()):
        y, text = 154 - row * pitch, style.typeface.fitted(Text(INK, title, (40, 0), size), 132)
        dots = line(INK, (41.5 + style.typeface.width(title, text.height), y), (178, y), dash=(0, 1.2))
        shapes += [*moved([text], 0, y), dots, Text(INK, str(page), (185, y), size, align="right")]
    return [Text(STRONG, style.words("report.contents"), (112.5, 163), 3, align="centre"), *shapes] if shapes else []

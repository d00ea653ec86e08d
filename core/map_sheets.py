"""The names of topographic map sheets, from 1:1 000 000 to 1:2000, north of the equator."""

from dataclasses import dataclass
from string import ascii_uppercase

from .angles import CIRCLE, DEGREE, MINUTE, STRAIGHT, Angle, AngleFormat, Notation
from .rounding import decimals_of

MILLION = 1_000_000
NORTHERN_LIMIT = 88 * DEGREE
# For each scale: the scale whose sheet it divides, and into how many rows and columns.
DIVISIONS = {
    500_000: (MILLION, 2),
    300_000: (MILLION, 3),
    200_000: (MILLION, 6),
    100_000: (MILLION, 12),
    50_000: (100_000, 2),
    25_000: (50_000, 2),
    10_000: (25_000, 2),
    5000: (100_000, 16),
    2000: (5000, 3),
}
SCALES = (MILLION, *DIVISIONS)


@dataclass(frozen=True)
class MapSheet:
    scale: int
    name: str
    south: Angle
    west: Angle
    height: Angle
    width: Angle
    mark: str = ""  # its own letter or number within its parent
    parent: "MapSheet | None" = None

    @property
    def north(self) -> Angle:
        return self.south + self.height

    @property
    def east(self) -> Angle:
        return self.west + self.width

    @property
    def chain(self) -> "list[MapSheet]":
        """From the million sheet down to this one."""
        return [*(self.parent.chain if self.parent else ()), self]


def marks(scale: int, russian: bool = False) -> list[str]:
    """The letters or numbers of a division, in rows from the north-west."""
    count = DIVISIONS[scale][1] ** 2
    if scale in (300_000, 200_000):
        units = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
        return ["X" * (number // 10) + units[number % 10] for number in range(1, count + 1)]
    letters = {500_000: "АБВГ", 50_000: "АБВГ", 25_000: "абвг", 2000: "абвгдежз" + ("и" if russian else "і")}
    return list(letters.get(scale, "")) or [str(number + 1) for number in range(count)]


def sheet_at(latitude: Angle, longitude: Angle, scale: int, russian: bool = False) -> MapSheet:
    """A point on an edge belongs to the sheet north and east of it. Raises ValueError outside the latitudes covered."""
    if not 0 <= latitude < NORTHERN_LIMIT:
        raise ValueError("sheets are named from the equator up to 88° north")
    longitude = (longitude + STRAIGHT) % CIRCLE - STRAIGHT
    if scale == MILLION:
        height, width = 4 * DEGREE, 6 * DEGREE
        row, column = latitude // height, longitude // width
        return MapSheet(scale, f"{ascii_uppercase[row]}-{column + 31}", row * height, column * width, height, width)
    larger, parts = DIVISIONS[scale]
    parent = sheet_at(latitude, longitude, larger, russian)
    height, width = parent.height / parts, parent.width / parts
    row, column = (latitude - parent.south) // height, (longitude - parent.west) // width
    mark = marks(scale, russian)[(parts - 1 - row) * parts + column]
    special = {300_000: f"{mark}-{parent.name}", 5000: f"{parent.name}-({mark})", 2000: f"{parent.name[:-1]}-{mark})"}
    name = special.get(scale, f"{parent.name}-{mark}")
    return MapSheet(scale, name, parent.south + row * height, parent.west + column * width, height, width, mark, parent)


def neighbourhood(sheet: MapSheet, russian: bool = False) -> list[list[MapSheet | None]]:
    """The sheet among its eight neighbours, in rows from the north-west; None past the latitudes covered."""
    latitudes = (sheet.south + up * sheet.height for up in (1, 0, -1))
    return [
        [
            sheet_at(latitude, sheet.west + right * sheet.width, sheet.scale, russian)
            if 0 <= latitude < NORTHERN_LIMIT
            else None
            for right in (-1, 0, 1)
        ]
        for latitude in latitudes
    ]


def degrees_text(angle: Angle) -> str:
    """A latitude or longitude, with seconds only if it has any."""
    shown = AngleFormat(Notation.SECONDS, decimals_of(angle, 2)) if angle % MINUTE else AngleFormat(Notation.MINUTES)
    return shown.text(angle)


def scale_text(scale: int) -> str:
    return f"1:{scale:,}".replace(",", " " if scale >= 10_000 else "")

"""LandXML: points, breaklines and surfaces in, and the terrain out. Its coordinates are north, east, height."""

from collections import Counter
from dataclasses import dataclass, field
from html import escape

import numpy as np

from ..core.curves import Floats
from ..core.field_book import Fix
from ..core.plane import Position
from ..core.problems import InputError, Log, Source, listing, suggestion
from ..core.terrain.surface import Surface
from .tables.cells import clean_text, parse_number
from .tables.table import METRES
from .xml_file import Element

_UNITS = {
    "meter": "m",
    "millimeter": "mm",
    "centimeter": "cm",
    "kilometer": "km",
    "foot": "ft",
    "USSurveyFoot": "us-ft",
}
_NOT_DATA = ("Units", "Project", "Application", "CoordinateSystem", "CgPoints", "Surfaces", "FeatureDictionary")


@dataclass
class LandXml:
    unit: str
    points: list[Fix] = field(default_factory=list)  # survey points
    vertices: list[Fix] = field(default_factory=list)  # of the surface
    faces: list[list[int]] = field(default_factory=list)  # indexes into the vertices
    breaklines: list[tuple[str, Floats, Source]] = field(default_factory=list)


def read_landxml(root: Element, surface_name: str, log: Log) -> LandXml:
    if root.tag != "LandXML":
        raise InputError.at(root.source, f"this XML is {root.tag[:40]!r}, not LandXML; export it as LandXML")
    system = next(root.find("Metric", "Imperial"), None)
    if system is None or (unit := _UNITS.get(system.attributes.get("linearUnit", ""))) is None:
        raise InputError.at(
            (system or root).source, f"the file needs a linearUnit of {listing(_UNITS)}; export it again"
        )
    reader = _Reader(LandXml(unit), log)
    for point in (each for each in root.find("CgPoint") if each.text):  # an empty one only refers to another
        reader.add(point, point.attributes.get("name", ""), reader.found.points)
    surfaces = {clean_text(each.attributes.get("name", "")): each for each in root.find("Surface")}
    if surface_name not in surfaces and (surface_name or len(surfaces) > 1):
        message = f"the file has the surfaces {listing(map(repr, surfaces))}{suggestion(surface_name, surfaces)}"
        raise InputError.at(root.source, f"{message}; name one with surface = in a [[points]] section")
    if surfaces:
        reader.read_surface(surfaces.get(surface_name) or next(iter(surfaces.values())))
    if others := Counter(each.tag for each in root.children if each.tag not in _NOT_DATA):
        log.note(root.source, f"only points, breaklines and surfaces are read, and not its {listing(others)}")
    if not (reader.found.points or reader.found.vertices or reader.found.breaklines or log.error_count):
        raise InputError.at(root.source, "the file has no points, breaklines or surface; export it with them")
    return reader.found


class _Reader:
    def __init__(self, found: LandXml, log: Log) -> None:
        self.found, self.log = found, log

    def _numbers(self, element: Element) -> list[float] | None:
        try:
            return [round(parse_number(word) * METRES[self.found.unit], 9) for word in element.text.split()]
        except ValueError as error:
            self.log.error(element.source, f"{element.tag}: {error}")
            return None

    def add(self, element: Element, name: str, points: list[Fix]) -> None:
        values, name = self._numbers(element), clean_text(name)[:200] or str(len(points) + 1)
        if values is not None and len(values) not in (2, 3):
            self.log.error(element.source, f"point {name} has {len(values)} numbers; it needs north, east and height")
        elif values:
            code = clean_text(element.attributes.get("code") or element.attributes.get("desc", ""))[:200]
            points.append(Fix(name, Position(*values[:2]), values[2] if values[2:] else None, element.source, code))

    def read_surface(self, surface: Element) -> None:
        found, errors = self.found, self.log.error_count
        for vertex in surface.find("P"):
            self.add(vertex, vertex.attributes.get("id", ""), found.vertices)
        places = {fix.name: index for index, fix in enumerate(found.vertices) if fix.h is not None}
        for face in (
            each for each in surface.find("F") if each.attributes.get("i") != "1" and errors == self.log.error_count
        ):
            ids = face.text.split()
            if len(ids) not in (3, 4) or not all(each in places for each in ids):
                self.log.error(face.source, f"the face {face.text[:40]!r} does not name three points that have heights")
            else:
                found.faces += [[places[ids[i]] for i in (0, last - 1, last)] for last in range(2, len(ids))]
        for line in surface.find("Breakline", "Contour"):
            for listed in line.find("PntList3D", "PntList2D"):
                values, size = self._numbers(listed), int(listed.tag[7])
                level = self._numbers(Element(line.tag, {}, line.source, line.attributes.get("elev", "")))
                if values and len(values) % size == 0 and len(values) >= 2 * size and (size == 3 or level):
                    rows = np.reshape(values, (-1, size))
                    vertices = rows if size == 3 else np.column_stack([rows, np.full(len(rows), (level or [0])[0])])
                    found.breaklines.append(
                        (
                            clean_text(line.attributes.get("name") or line.attributes.get("desc", ""))[:60],
                            vertices,
                            line.source,
                        )
                    )
                elif values is not None:
                    self.log.warning(
                        listed.source, "this line does not have two whole points with heights, and is not used"
                    )


def write_landxml(surface: Surface, name: str) -> bytes:
    faces = surface.faces().round(4)
    vertices, corners = np.unique(faces.reshape(-1, 3), axis=0, return_inverse=True)
    triangles = corners.reshape(-1, 3)[:, ::-1] + 1  # anticlockwise as seen from above
    triangles = triangles[(np.diff(np.sort(triangles), axis=1) != 0).all(axis=1)]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        # The schema demands a date; a fixed one keeps the bytes the same from build to build.
        '<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2000-01-01" time="00:00:00">',
        '<Units><Metric areaUnit="squareMeter" linearUnit="meter" volumeUnit="cubicMeter" temperatureUnit="celsius" '
        'pressureUnit="milliBars"/></Units>',
        '<Application name="Planshet"/>',
        f'<Surfaces><Surface name="{escape(name or "Ground")}">',
        '<Definition surfType="TIN"><Pnts>',
        *(f'<P id="{number}">{x:z.4f} {y:z.4f} {h:z.4f}</P>' for number, (x, y, h) in enumerate(vertices.tolist(), 1)),
        "</Pnts><Faces>",
        *(f"<F>{a} {b} {c}</F>" for a, b, c in triangles.tolist()),
        "</Faces></Definition></Surface></Surfaces></LandXML>\n",
    ]
    return "\n".join(lines).encode("utf-8")

"""[[drawing]]: points and breaklines taken from layers of a DXF."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from ...core import limits
from ...core.features import Feature, make_trace
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import InputError, Source, listing, suggestion
from ..files import resolve
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..tables.cells import clean_text, is_number, parse_number
from ..tables.headings import meaning
from ..values import Name, Spec, Text
from .plan import DrawingUnits
from .points import add_given

Layers = Annotated[list[Name], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]
EVERY_LAYER = "*"


class DrawingSpec(Spec):
    file: Name
    points: Layers = []  # noqa: RUF012
    breaklines: Layers = []  # noqa: RUF012
    units: DrawingUnits = "m"
    encoding: Text = ""
    role: Literal["detail", "control", "hidden"] = "detail"
    prefix: Text = ""


def read(section: Section[DrawingSpec], survey: Survey) -> list[Step]:
    from ...drafting.cad.lettering import decoded
    from ..cad.dxf_file import open_dxf
    from ..cad.placing import UNITS

    spec, log = section.spec, section.log
    if not (spec.points or spec.breaklines):
        raise InputError.at(
            section.at(), 'name the layers to read, as in points = ["SURVEY"] or breaklines = ["EDGES"]'
        )
    section.inputs.paths.append(path := resolve(section.inputs.folder, spec.file))
    file = open_dxf(path, section.at("file"), log, spec.encoding or None)
    layers: dict[str, list[Any]] = {}
    for entity in file.document.modelspace():
        layers.setdefault(decoded(vars(entity.dxf).get("layer", "0")).upper(), []).append(entity)

    def on(key: str) -> Iterator[Any]:
        for name in getattr(spec, key):
            if name != EVERY_LAYER and name.upper() not in layers:
                hint = suggestion(name, layers) or f"; there are {listing(sorted(layers), 15)}"
                log.error(section.at(key), f"nothing is drawn on a layer {name!r} in {path.name}{hint}")
        chosen = {name.upper() for name in getattr(spec, key)}
        return (entity for name, entities in layers.items() if {name, EVERY_LAYER} & chosen for entity in entities)

    unit, candidates = UNITS[spec.units], {id(entity): entity for key in ("points", "breaklines") for entity in on(key)}
    kinds = (
        ("POINT",)
        if EVERY_LAYER in spec.points and any(e.dxftype() == "POINT" for e in candidates.values())
        else ("POINT", "INSERT")
    )
    marks = [entity for entity in on("points") if entity.dxftype() in kinds]
    lines = [(entity, vertices) for entity in on("breaklines") if (vertices := _vertices(entity)) is not None]
    for point in _points(marks, unit, spec, file.source):
        add_given(point, survey)
    for entity, vertices in lines:
        _check(vertices, entity, file.source)
        trace = make_trace(vertices[:, 1::-1] * unit, vertices[:, 2] * unit)
        survey.features += [Feature("breakline", trace, (f"<{entity.dxf.handle}>",), source=file.source)] * (
            len(trace.xy) > 1
        )
    taken = {id(entity) for entity in (*marks, *(entity for entity, _ in lines))}
    skipped = Counter(entity.dxftype() for key, entity in candidates.items() if key not in taken)
    if not taken and not log.error_count:
        raise InputError.at(file.source, "no point, block, or polyline with heights is on the layers that were named")
    if skipped:
        log.note(
            file.source,
            f"not read, being no point or line with heights: "
            f"{listing(f'{n} {kind}' for kind, n in skipped.most_common())}",
        )
    section.inputs.understood[str(path)] = f"DXF in {spec.units}, y north; {len(marks)} points, {len(lines)} breaklines"
    return []


def _check(values: Any, entity: Any, source: Source) -> None:
    if not (np.abs(values) <= limits.COORDINATE_M).all():
        raise InputError.at(
            source, f"the {entity.dxftype()} with handle {entity.dxf.handle} has an impossible coordinate; erase it"
        )


def _points(marks: list[Any], unit: float, spec: DrawingSpec, source: Source) -> Iterator[Point]:
    """A block's attributes give its name and, where it lies at z = 0, its height. A point at z = 0 has no height."""
    from ...drafting.cad.lettering import decoded

    written = [
        {
            meaning(each.dxf.tag, "columns", ("name", "h", "note")): clean_text(decoded(each.plain_text()))
            for each in getattr(entity, "attribs", ())
        }
        for entity in marks
    ]
    names = Counter(told.get("name") for told in written)
    for entity, told in zip(marks, written, strict=True):
        at = (
            entity.dxf.location
            if entity.dxftype() == "POINT"
            else entity.dxf.insert and entity.ocs().to_wcs(entity.dxf.insert)
        )
        x, y, z = (np.nan,) * 3 if at is None else at.xyz
        _check((x, y, z), entity, source)
        h = z * unit if z else parse_number(told["h"]) if is_number(told.get("h", "")) else None
        label = told.get("name", "")
        name = label if label and names[label] == 1 else f"{label}<{entity.dxf.handle}>"
        yield Point(
            spec.prefix + name, label, Role(spec.role), source, Position(y * unit, x * unit), h, told.get("note", "")
        )


def _vertices(entity: Any) -> Any:
    """Of a line or polyline that has heights, in space; else None."""
    kind = entity.dxftype()
    if kind not in ("LINE", "LWPOLYLINE", "POLYLINE") or (
        kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    ):
        return None
    from ezdxf.path import make_path

    try:
        path = make_path(entity)
        size = max(map(abs, (*path.bbox().extmin, *path.bbox().extmax))) if path.has_curves else 0
        vertices = np.array(
            [each.xyz for each in path.flattening(0.02)] if size <= limits.COORDINATE_M else [[np.inf] * 3] * 2
        ).reshape(-1, 3)
    except Exception:  # a malformed entity fails anywhere inside ezdxf
        return np.full((2, 3), np.nan)  # which is then refused by its handle
    return vertices if len(vertices) > 1 and vertices[:, 2].any() else None

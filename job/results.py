"""The results JSON and points.csv. Their keys and columns are a promise to users: add to them, never rename them."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from fractions import Fraction
from itertools import chain
from json.encoder import encode_basestring

import numpy as np

from ..core.angles import DEGREE
from ..core.areas import CoordinateArea, DrawnArea, PlanimeterArea, TriangleArea
from ..core.land import Area, LandTable
from ..core.levelling import AdjustedLevelling
from ..core.levelling_slips import ReadingSuspect
from ..core.rounding import rounded
from ..core.traverse import WorkedTraverse
from ..core.traverse_slips import Suspect
from .jobfile import FORMAT
from .network_results import network_json, spatial_json
from .route_results import Json, cartogram_json, profile_json
from .solution import Solution
from .survey import Survey
from .tables.cells import as_text_cell

_NULL = "null"
_METHODS = {
    CoordinateArea: "coordinates",
    PlanimeterArea: "planimeter",
    TriangleArea: "triangles",
    DrawnArea: "outline",
}


def results_json(solution: Solution, with_points: bool = True) -> Json:
    survey, surface = solution.survey, solution.surface
    relief = solution.plan.relief if solution.plan else None
    return {
        "format": FORMAT,
        "title": solution.job.head.title,
        "ok": solution.ok,
        "problems": [asdict(problem) | {"severity": str(problem.severity)} for problem in survey.log.problems],
        "points": {name: {"x": x, "y": y, "h": h} for name, x, y, h in _coordinates(survey)} if with_points else {},
        "traverses": {
            name: _traverse(worked, survey.suspects.get(name, ())) for name, worked in survey.traverses.items()
        },
        "levelling": {
            name: _levelling(levelled, survey.reading_suspects.get(name, ()))
            for name, levelled in survey.levellings.items()
        },
        "profiles": {name: profile_json(profile) for name, profile in survey.profiles.items()},
        "cartogram": survey.cartogram and cartogram_json(survey.cartogram),
        "networks": {name: network_json(adjusted) for name, adjusted in survey.networks.items()},
        "spatial_angles": {name: spatial_json(triangle) for name, triangle in survey.spatial_angles.items()},
        "areas": {name: _area(area, survey.land_tables) for name, area in survey.areas.items()},
        "terrain": {
            "points": surface.point_count if surface else 0,
            "triangles": len(surface.mesh.triangles) if surface else 0,
        },
        "contours": {"interval": relief.interval if relief else None, "levels": relief.levels if relief else []},
    }


def _coordinates(survey: Survey) -> Iterator[tuple[str, float | None, float | None, float | None]]:
    """Places to 0.1 mm, and heights to the 0.01 mm that a digital level reads."""
    points = list(survey.points.values())
    xy = np.fromiter(chain.from_iterable([point.position or (np.nan, np.nan) for point in points]), float).reshape(
        -1, 2
    )
    columns = (*(xy.round(4) + 0.0).T, np.array([point.h for point in points], float).round(5) + 0.0)
    x, y, h = ([value if value == value else None for value in each.tolist()] for each in columns)  # NaN is unknown
    return zip([point.name for point in points], x, y, h, strict=True)


def _points_json(survey: Survey) -> str:
    return ",\n".join(
        [
            f'    {encode_basestring(name)}: {{"x": {_NULL if x is None else x}, "y": {_NULL if y is None else y}, '
            f'"h": {_NULL if h is None else h}}}'
            for name, x, y, h in _coordinates(survey)
        ]
    )


def prepare_point_texts(survey: Survey) -> None:
    survey.point_texts = survey.point_texts or (_points_json(survey), points_csv(survey))


def results_text(solution: Solution) -> str:
    """The results JSON, indented, but with a point on one line, which keeps a large file short and quick to write."""
    text = json.dumps(results_json(solution, with_points=False), ensure_ascii=False, allow_nan=False, indent=2)
    points = solution.survey.point_texts[0] if solution.survey.point_texts else _points_json(solution.survey)
    return (text.replace('\n  "points": {}', f'\n  "points": {{\n{points}\n  }}', 1) if points else text) + "\n"


def _traverse(worked: WorkedTraverse, suspects: Sequence[Suspect]) -> Json:
    ledger = worked.ledger
    angular, linear = ledger.angular, ledger.linear
    return {
        "kind": ledger.traverse.kind,
        "ok": worked.ok,
        "angular_misclosure_sec": angular and rounded(angular.misclosure),
        "angular_limit_sec": angular and rounded(angular.limit, 2),
        "length": rounded(sum(ledger.traverse.distances)),
        "fx": linear and rounded(linear.fx),
        "fy": linear and rounded(linear.fy),
        "f": linear and rounded(linear.f),
        "relative": linear and linear.relative,
        "relative_limit": linear and linear.limit,
        "suspect": next(filter(None, (each.title for each in suspects)), None),
        "suspects": [
            _suspect(each, each.name, DEGREE if each.kind in ("angle", "bearing") else 1) for each in suspects
        ],
        "stations": [
            {
                "name": station.name,
                "angle_deg": None if station.angle is None else rounded(station.angle / DEGREE, 9),
                "correction_sec": None if station.angle is None else rounded(station.correction),
                "x": rounded(station.x),
                "y": rounded(station.y),
            }
            for station in ledger.stations
        ],
        "sides": [
            {"from": leg.start, "to": leg.end, "bearing_deg": rounded(leg.bearing / DEGREE, 9)}
            | {key: rounded(getattr(leg, key)) for key in ("distance", "dx", "dy", "vx", "vy")}
            for leg in ledger.legs
        ],
    }


def _suspect(suspect: Suspect | ReadingSuspect, at: str, unit: Fraction | int) -> Json:
    values = {key: rounded(getattr(suspect, key) / unit, 9) for key in ("value", "closing")}
    return {"kind": suspect.kind, "at": at, **values, "cause": suspect.cause, **suspect.source._asdict()}


def _levelling(levelled: AdjustedLevelling, slips: Sequence[Sequence[ReadingSuspect]]) -> Json:
    closure = levelled.closure
    return {
        "ok": levelled.ok,
        "misclosure_mm": closure and rounded(closure.misclosure),
        "limit_mm": closure and rounded(closure.limit, 2),
        "suspect": slips[0][0].title if slips else None,
        "suspects": [_suspect(each, each.station, 1) for group in slips for each in group],
        "stations": [
            {
                "station": each.setup.label,
                "from": each.setup.back.point,
                "to": each.setup.fore and each.setup.fore.point,
                "mean_mm": each.difference and rounded(each.difference.mean),
                "correction_mm": rounded(each.correction),
                "horizon": rounded(each.horizon / 1000),
            }
            for each in levelled.setups
        ],
    }


def _area(area: Area, tables: Sequence[LandTable]) -> Json:
    found: Json = {"m2": rounded(area.m2), "ha": rounded(area.m2 / 10_000, 8), "method": _METHODS[type(area.parts[0])]}
    if isinstance(area.parts[0], PlanimeterArea):
        found["division_m2"] = rounded(area.parts[0].division_m2, 6)
    for table in (table for table in tables if table.site is area):
        found["misclosure_m2"] = int(table.misclosure)
        found["parcels"] = [{"name": p.area.name, "m2": int(p.m2), "percent": float(p.percent)} for p in table.parcels]
    return found


def points_csv(survey: Survey) -> bytes:
    """With a byte-order mark, without which Excel shows Cyrillic as rubbish."""
    if survey.point_texts:
        return survey.point_texts[1]
    rows = [
        f"{name if name.isalnum() else _cell(name)},{f'{at[0]:z.3f},{at[1]:z.3f}' if at else ','},"
        f"{'' if h is None else format(h, 'z.3f')},{role},{note and _cell(note)}\r\n"
        for name, _, role, _, at, h, note, _, _, _ in survey.points.values()
    ]
    return "".join(["name,x,y,h,role,note\r\n", *rows]).encode("utf-8-sig")


def _cell(text: str) -> str:
    text = as_text_cell(text)
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"]', text) else text

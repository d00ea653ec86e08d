"""The results JSON and points.csv. Their keys and columns are a promise to users: add to them, never rename them."""

import csv
import io
import json
from collections.abc import Sequence
from dataclasses import asdict
from fractions import Fraction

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
from .tables.cells import as_text_cell

_METHODS = {
    CoordinateArea: "coordinates",
    PlanimeterArea: "planimeter",
    TriangleArea: "triangles",
    DrawnArea: "outline",
}


def results_json(solution: Solution) -> Json:
    survey, surface = solution.survey, solution.surface
    relief = solution.plan.relief if solution.plan else None
    return {
        "format": FORMAT,
        "title": solution.job.head.title,
        "ok": solution.ok,
        "problems": [asdict(problem) | {"severity": str(problem.severity)} for problem in survey.log.problems],
        "points": {
            point.name: {
                "x": point.position and round(point.position.x, 4) + 0.0,
                "y": point.position and round(point.position.y, 4) + 0.0,
                "h": None if point.h is None else round(point.h, 5) + 0.0,
            }
            for point in survey.points.values()
        },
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


def json_text(results: Json) -> str:
    """Indented, but with a point on one line, which keeps a large file short and quick to write."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    text = json.dumps(results | {"points": {}}, ensure_ascii=False, allow_nan=False, indent=2)
    points = encode(results["points"])[1:-1]
    if not points:
        return text + "\n"
    if points.count('}, "') == len(results["points"]) - 1:  # else a name holds these very characters
        points = points.replace('}, "', '},\n    "')
    return text.replace('\n  "points": {}', f'\n  "points": {{\n    {points}\n  }}', 1) + "\n"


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


def points_csv(solution: Solution) -> bytes:
    """With a byte-order mark, without which Excel shows Cyrillic as rubbish."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(["name", "x", "y", "h", "role", "note"])
    writer.writerows(
        (
            as_text_cell(point.name),
            f"{point.position.x:z.3f}" if point.position else "",
            f"{point.position.y:z.3f}" if point.position else "",
            "" if point.h is None else f"{point.h:z.3f}",
            point.role.value,
            point.note and as_text_cell(point.note),
        )
        for point in solution.survey.points.values()
    )
    return stream.getvalue().encode("utf-8-sig")

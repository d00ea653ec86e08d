"""The results JSON of networks and spatial angles."""

import math

from ..core.network.observations import ANGULAR, RHO
from ..core.network.results import AdjustedNetwork, Corrected, Side, Simulation
from ..core.rounding import rounded
from ..core.spatial_angle import SpatialTriangle
from .route_results import Json


def _mm(metres: float | None) -> float | None:
    return rounded(metres and metres * 1000)


def _seconds(angle: float | None) -> float | None:
    return rounded(angle and angle * RHO)


def network_json(adjusted: AdjustedNetwork) -> Json:
    errors: dict[str, Json] = {
        name: {
            "sigma_x_mm": _mm(e.sigma_x),
            "sigma_y_mm": _mm(e.sigma_y),
            "major_mm": _mm(e.major),
            "minor_mm": _mm(e.minor),
        }
        | {"major_bearing_deg": rounded(math.degrees(e.bearing))}
        for name, e in adjusted.ellipses.items()
    }
    for name, sigma in adjusted.height_errors.items():
        errors.setdefault(name, {})["sigma_h_mm"] = _mm(sigma)
    return {
        "design": adjusted.is_design,
        "unknowns": adjusted.unknowns,
        "defect": adjusted.defect,
        "redundancy": adjusted.redundancy,
        "sigma_ratio": rounded(adjusted.sigma_ratio, 6),
        "sigma_test_passed": adjusted.passes,
        "sigma_angle_sec": _seconds(adjusted.unit_error("angle")),
        "suspect": adjusted.suspects[0].observation.title if adjusted.suspects else None,
        "points": errors,
        "sides": [_side(side) for side in adjusted.sides],
        "weakest_side": adjusted.weakest and _side(adjusted.weakest),
        "conditions": [
            {"kind": each.kind, "points": list(each.points), "ok": each.ok}
            | {f"{key}_sec": _seconds(getattr(each, key)) for key in ("misclosure", "limit", "adjusted")}
            for each in adjusted.conditions
        ],
        "observations": [_observation(each) for each in adjusted.observations],
        "simulation": adjusted.simulation and _simulation(adjusted.simulation),
    }


def _side(side: Side) -> Json:
    found = {
        "from": side.start,
        "to": side.end,
        "length": rounded(side.length),
        "bearing_deg": rounded(math.degrees(side.bearing), 9),
    }
    return found | {
        "sigma_mm": _mm(side.sigma),
        "sigma_bearing_sec": _seconds(side.sigma_bearing),
        "relative": side.relative,
    }


def _observation(each: Corrected) -> Json:
    seen = each.observation
    residual = (
        {"residual_sec": _seconds(each.residual)} if seen.kind in ANGULAR else {"residual_mm": _mm(each.residual)}
    )
    found = {"kind": seen.kind, "points": list(seen.points), **seen.source._asdict(), **residual}
    return found | {"redundancy": rounded(each.redundancy), "studentized": rounded(each.studentized)}


def _simulation(simulation: Simulation) -> Json:
    points = {
        each.name: {"true": [*map(rounded, each.true)], "first_trial": [*map(rounded, each.first)]}
        | {"predicted_mm": [*map(_mm, each.predicted)], "scatter_mm": [*map(_mm, each.scatter)]}
        for each in simulation.points
    }
    sides = [
        _side(side) | {"scatter_mm": _mm(length), "scatter_bearing_sec": _seconds(bearing)}
        for side, length, bearing in simulation.sides
    ]
    return {"trials": simulation.trials, "seed": simulation.seed, "points": points, "sides": sides}


def spatial_json(triangle: SpatialTriangle) -> Json:
    names = [ray.name for ray in triangle.rays]
    angles = [
        {"at": name, "degrees": rounded(math.degrees(angle), 9), "sigma_sec": _seconds(error)}
        for name, angle, error in zip(names, triangle.angles, triangle.angle_errors, strict=True)
    ]
    sides = [
        {
            "from": names[k - 2],
            "to": names[k - 1],
            "length": rounded(triangle.sides[k]),
            "sigma_mm": _mm(triangle.side_errors[k]),
        }
        for k in (2, 0, 1)
    ]
    return angles[1] | {"angles": angles, "sides": sides}

"""The ledgers of a spatial angle: the three points, and the triangle through them."""

from fractions import Fraction

from ...core.angles import STRAIGHT, AngleFormat, Notation, from_radians
from ...core.network.observations import RHO
from ...core.rounding import decimals_of, share
from ...core.spatial_angle import SpatialTriangle
from ...templates.words import Words
from .ledger import Cell, Ledger, Remark, Row, low, number

_SHOWN = AngleFormat(Notation.SECONDS)


def angle_texts(triangle: SpatialTriangle) -> list[str]:
    """In whole seconds that add up to 180°."""
    return [
        _SHOWN.text(each) for each in share(STRAIGHT, [from_radians(angle) for angle in triangle.angles], Fraction(1))
    ]


def spatial_ledgers(triangle: SpatialTriangle, words: Words) -> list[Ledger]:
    shown, rays, angles = triangle.angle_format, triangle.rays, angle_texts(triangle)
    places = max(3, *(decimals_of(ray.distance, 4) for ray in rays))
    points = [
        Row(
            {
                "point": Cell(ray.name),
                "direction": Cell(shown.direction(ray.direction)),
                "slope": Cell(shown.text(ray.slope, plus=True)),
            }
            | {"distance": number(ray.distance, places)}
            | {axis: number(value, 4) for axis, value in zip("xyz", place.tolist(), strict=True)}
        )
        for ray, place in zip(rays, triangle.places, strict=True)
    ]
    columns = {"point": words("ledger.point"), "direction": words("network.direction"), "slope": words("ledger.slope")}
    columns |= {"distance": words("ledger.measured_distance")} | {
        axis: f"{words('network.from_instrument')}|{axis}" for axis in "xyz"
    }
    across, up, along = triangle.sigmas
    given = (
        f"m{low('β')} = {across * RHO:.3g}″;  m{low('ν')} = {up * RHO:.3g}″; "
        f" m{low('D')} = {along * 1000:.3g} {words('ledger.mm')}"
    )
    rows = [
        Row(
            {
                "point": Cell(ray.name),
                "angle": Cell(angles[k], strong=k == 1),
                "ma": number(triangle.angle_errors[k] * RHO, 1),
            }
            | {
                "side": Cell(f"{rays[k - 2].name}–{rays[k - 1].name}"),
                "length": number(triangle.sides[k], 4),
                "ms": number(triangle.side_errors[k] * 1000, 1),
            }
        )
        for k, ray in enumerate(rays)
    ]
    rows.append(Row({"point": Cell("Σ", strong=True), "angle": Cell(_SHOWN.text(STRAIGHT), strong=True)}, opens=True))
    headings = {
        "point": words("ledger.point"),
        "angle": words("network.angle"),
        "ma": "m, ″",
        "side": words("network.opposite"),
    }
    headings |= {"length": words("network.length"), "ms": f"m, {words('ledger.mm')}"}
    answer = words("network.answer", name=rays[1].name, angle=angles[1], error=f"{triangle.angle_errors[1] * RHO:.1f}")
    return [
        Ledger(f"{words('network.spatial_points')}: {triangle.name}", columns, points, [Remark(given)]),
        Ledger(
            f"{words('network.spatial')}: {triangle.name}",
            headings,
            rows,
            [Remark(answer), Remark(words("network.propagated"))],
        ),
    ]

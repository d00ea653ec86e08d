"""[[spatial_angle]]: the angle at a vertex that cannot be reached, which is the table's middle row."""

from ...core.angles import RIGHT, SECOND, STRAIGHT, AngleFormat, Notation, radians, signed
from ...core.problems import InputError, listing
from ...core.spatial_angle import Ray, spatial_triangle
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..tables.headings import Layout
from ..tables.table import Row
from ..values import AngleSpec, Name, NotNegative, Positive, Spec, TableText

_LAYOUT = Layout(
    ("name", "direction"),
    ("vertical", "zenith", "distance", "slope_distance", "note"),
    ("direction", "vertical", "zenith"),
)


class SpatialSigma(Spec):
    angle_sec: Positive = 2
    vertical_sec: Positive | None = None
    distance_mm: Positive = 2
    distance_ppm: NotNegative = 0


class SpatialAngleSpec(AngleSpec):
    name: Name = "main"
    table: TableText
    sigma: SpatialSigma = SpatialSigma.model_construct()


def read(section: Section[SpatialAngleSpec], survey: Survey) -> list[Step]:
    spec, table = section.spec, section.table("table", _LAYOUT)
    if table is None:
        return []
    if len(table) != 3:
        raise InputError.at(
            table.source, f"a spatial angle needs three rows, with its vertex in the middle one, not {len(table)}"
        )
    rays = tuple(map(_ray, table))
    if table.bad:
        return []
    notation = getattr(rays[0].direction, "notation", Notation.SECONDS)
    shown, second = (
        AngleFormat.showing([angle for ray in rays for angle in (ray.direction, ray.slope)], notation),
        radians(SECOND),
    )
    sigmas = (
        spec.sigma.angle_sec * second,
        (spec.sigma.vertical_sec or spec.sigma.angle_sec) * second,
        spec.sigma.distance_mm / 1000,
    )
    try:
        survey.spatial_angles[spec.name] = spatial_triangle(spec.name, rays, shown, sigmas, spec.sigma.distance_ppm)
    except ValueError as error:
        message = f"the points {listing(ray.name for ray in rays)} make no triangle, since {error}; check the rows"
        raise InputError.at(table.source, message) from None
    return []


def _ray(row: Row) -> Ray:
    direction, is_zenith = row.angle("direction"), row.has("zenith") or "vertical" not in row.table
    slope = signed(row.angle("zenith" if is_zenith else "vertical"))
    if is_zenith:
        direction, slope = direction if slope >= 0 else direction + STRAIGHT, RIGHT - abs(slope)
    elif abs(slope) > RIGHT:
        row.error(f"vertical: {row.raw('vertical')} is steeper than 90°; if it is from the zenith, head it 'zenith'")
    return Ray(
        row.name("name"), direction, slope, row.length("slope_distance" if row.has("slope_distance") else "distance")
    )

"""A network's observations from the job's tables."""

from collections.abc import Iterator
from typing import Any

from ...core.angles import STRAIGHT, Notation, radians
from ...core.names import name_key
from ...core.network.observations import RHO, Kind, Observation
from ..section import Section
from ..tables.headings import Layout
from ..tables.table import Row, Table
from .sigmas import SigmaSpec

# For each key: the kind, the columns that name its points, that of its value, and any others.
TABLES: dict[str, tuple[Kind, tuple[str, ...], str, tuple[str, ...]]] = {
    "angles": ("angle", ("station", "from", "to"), "angle", ()),
    "directions": ("direction", ("station", "target"), "direction", ("set", "face")),
    "azimuths": ("azimuth", ("from", "to"), "bearing", ()),
    "distances": ("distance", ("from", "to"), "distance", ()),
    "heights": ("dh", ("from", "to"), "dh", ("length_km", "stations")),
}


def read_observations(
    section: Section[Any], sigmas: SigmaSpec, is_design: bool
) -> tuple[list[Observation], set[Notation]]:
    """And the notations in which the angles are written. A design needs no values."""
    observations, notations = [], set()
    for key, (kind, names, value, others) in TABLES.items():
        if getattr(section.spec, key) is not None:
            angles = (value,) * (kind not in ("distance", "dh"))
            layout = Layout(
                (*names, *[value] * (not is_design)), (*[value] * is_design, *others, "sigma", "note"), angles
            )
            if table := section.table(key, layout):
                table.fill_down(names[0])
                observations += _rows(table, key, sigmas, is_design, notations)
    return observations, notations


def _rows(
    table: Table, key: str, sigmas: SigmaSpec, is_design: bool, notations: set[Notation]
) -> Iterator[Observation]:
    """Directions share a circle while they follow one another from one station, with one `set`."""
    kind, columns, column, _ = TABLES[key]
    circles: dict[tuple[str, str], int] = {}
    run, last, label = 0, "", ""
    for row in table:
        names = [name_key(row.name(each)) for each in columns]
        if row.ok and len(set(names)) < len(names):
            row.error(f"the row names one point twice; check {', '.join(columns)}")
        run, label = run + (names[0] != last), row.text("set") or (label if names[0] == last else "")
        last, circle = names[0], circles.setdefault((names[0], label or f"\0{run}"), len(circles))
        value = 0.0 if is_design else _value(row, kind, column, notations)
        size = (
            value
            if kind == "distance"
            else next((_count(row, each) for each in ("length_km", "stations") if row.has(each)), 1.0)
        )
        sigma = (
            _count(row, "sigma") / (1000 if kind in ("distance", "dh") else RHO)
            if row.has("sigma")
            else sigmas.of(kind, size)
        )
        if row.ok:
            yield Observation(
                kind, names[0], names[-1], value, sigma, row.source, names[1] if kind == "angle" else "", circle
            )


def _count(row: Row, column: str) -> float:
    value = row.number(column, {"sigma": "mm", "length_km": "km"}.get(column, "m"))
    if value < 1e-6 and row.ok:
        row.error(f"{column}: {row.raw(column)!r} must be more than zero")
    return max(value, 1e-6)


def _value(row: Row, kind: Kind, column: str, notations: set[Notation]) -> float:
    if kind in ("distance", "dh"):
        return row.length(column) if kind == "distance" else row.number(column)
    notations.add((angle := row.angle(column)).notation)
    return radians(angle + STRAIGHT * (row.has("face") and row.word("face", ("L", "R")) == "R"))

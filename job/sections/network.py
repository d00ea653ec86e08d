"""[[network]]: observations adjusted by least squares, or a design for them."""

from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...core import limits
from ...core.angles import Notation
from ...core.names import name_key
from ...core.network.conditions import field_conditions
from ...core.network.observations import RHO, Network, points_of
from ...core.network.results import AdjustedNetwork
from ...core.occupations import place_book
from ...core.plane import Position
from ...core.points import Point, Role
from ...core.problems import InputError, Log, listing, suggestion
from ..files import decode, read_bytes, read_start, resolve
from ..instruments.reader import instrument_format
from ..networks.from_book import book_observations
from ..networks.gkf import read_gkf
from ..networks.sigmas import SigmaSpec
from ..networks.tables import TABLES, read_observations
from ..networks.working import add_points, adjust, on_known_points, refs
from ..section import Section
from ..steps import Step
from ..survey import Survey
from ..tables.headings import Layout
from ..values import AngleSpec, Name, Positive, Spec, TableText
from ..xml_file import parse_xml
from .instrument import open_book
from .points import add_given


class SimulationSpec(Spec):
    trials: Annotated[int, Field(ge=2, le=limits.TRIALS)] = 300
    seed: Annotated[int, Field(ge=0)] = 1


class NetworkSpec(AngleSpec):
    name: Name = "main"
    file: Name | None = None
    angles: TableText | None = None
    directions: TableText | None = None
    azimuths: TableText | None = None
    distances: TableText | None = None
    heights: TableText | None = None
    approximate: TableText | None = None
    planned: TableText | None = None
    sigma: SigmaSpec = SigmaSpec.model_construct()
    free: bool | None = None
    report_sides: list[tuple[Name, Name]] = []  # noqa: RUF012
    limit_factor: Positive = 2.5
    simulate: SimulationSpec | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if not (self.file or any(getattr(self, key) for key in TABLES)):
            raise ValueError(f"it has no observations; give file, or some of {', '.join(TABLES)}")
        if self.planned and (self.approximate or self.file):
            raise ValueError("planned makes this a design, which takes tables of sights, and no file or approximate")
        return self


def read(section: Section[NetworkSpec], survey: Survey) -> list[Step]:
    spec, errors = section.spec, section.log.error_count
    observations, notations = read_observations(section, spec.sigma, bool(spec.planned))
    network, is_raw = _from_file(section, survey) if spec.file else (Network(spec.name, section.at(), []), False)
    # Circles of the tables are numbered apart from those of the file.
    network = replace(
        network,
        observations=[*network.observations, *(replace(each, circle=-1 - each.circle) for each in observations)],
    )
    network = _with_coordinates(section, network)
    if len(network.observations) > limits.NETWORK_OBSERVATIONS:
        section.log.error(
            section.at(), f"the network has over {limits.NETWORK_OBSERVATIONS:,} observations, which is the limit"
        )
    if section.log.error_count > errors:
        raise InputError([])
    names, sides = points_of(network.observations), [(name_key(a), name_key(b)) for a, b in spec.report_sides]
    in_plane = points_of(network.plane)
    for index, (a, b) in enumerate(sides):
        if stranger := next((name for name in (a, b) if name not in in_plane), a if a == b else ""):
            message = (
                f"a side joins two points of the network, and {stranger!r} is not one, "
                f"or is there twice{suggestion(stranger, in_plane)}"
            )
            raise InputError.at(section.at("report_sides", index), f"report_sides: {message}")
    if spec.free or (spec.free is None and is_raw):
        network = replace(network, datum=frozenset(names), height_datum=frozenset(names))

    def run() -> None:
        held = _planned(section, on_known_points(network, survey))
        adjusted = adjust(_placed_by_book(section, held) if is_raw else held, sides, section.log, bool(spec.planned))
        if adjusted.defect:
            section.log.note(
                section.at(),
                f"network {spec.name!r} is free: it keeps as near as it can to its approximate coordinates",
            )
        adjusted = adjusted if spec.planned else _checked(section, adjusted)
        if spec.simulate:
            from ...core.network.simulation import simulate  # which loads scipy

            adjusted = replace(adjusted, simulation=simulate(adjusted, sides, spec.simulate.trials, spec.simulate.seed))
        survey.networks[spec.name] = adjusted
        survey.in_gons |= {spec.name} if Notation.GONS in notations else set()
        add_points(adjusted, names, survey)
        for name, at in network.approximate.items():  # a levelled point may be given a place that is not adjusted
            if name in names:
                survey.add(Point(name, name, Role.STATION, names[name], Position(at.real, at.imag)))

    points = refs(network)
    return [Step(f"network {spec.name!r}", section.at(), run, wants=points, offers=points)]


def _from_file(section: Section[NetworkSpec], survey: Survey) -> tuple[Network, bool]:
    """And whether it is an instrument's file, which is free unless the job fixes it."""
    spec = section.spec
    path = resolve(section.inputs.folder, spec.file or "")
    if instrument_format(read_start(path).decode("ascii", "ignore").replace("\r", "\n"), path):
        book = open_book(section, spec.file or "")
        if not (observations := list(book_observations(book, spec.sigma))):
            raise InputError.at(
                section.at("file"), f"{path.name} has no observations; for its coordinates use [[instrument]]"
            )
        found = place_book(book, {}, Log()).points.values()
        places = {name_key(fix.name): complex(*fix.position) for fix in found if fix.position}
        heights = {name_key(fix.name): fix.h for fix in found if fix.h is not None}
        return Network(spec.name, section.at(), observations, approximate=places, approximate_heights=heights), True
    section.inputs.paths.append(path)
    text, encoding = decode(read_bytes(path, section.at("file")), str(path))
    network, points = read_gkf(parse_xml(text, str(path)), spec.name, section.at())
    for name, point in points.items():
        at, h = network.fixed.get(name), network.fixed_heights.get(name)
        if at is not None or h is not None:
            add_given(
                Point(name, name, Role.CONTROL, point.source, None if at is None else Position(at.real, at.imag), h),
                survey,
            )
    section.inputs.understood[str(path)] = (
        f"{encoding}; GNU Gama; {len(points)} points, {len(network.observations)} observations"
    )
    return network, False


def _placed_by_book(section: Section[NetworkSpec], network: Network) -> Network:
    """The instrument's own coordinates serve as approximate ones, unless the job puts the network elsewhere."""
    if section.spec.approximate:
        return network
    return replace(
        network,
        approximate={} if network.fixed else network.approximate,
        approximate_heights={} if network.fixed_heights else network.approximate_heights,
    )


def _with_coordinates(section: Section[NetworkSpec], network: Network) -> Network:
    key = "planned" if section.spec.planned else "approximate"
    table = section.table(key, Layout(("name",), ("x", "y", "h", "note"))) if getattr(section.spec, key) else None
    if table is None:
        return network
    places = {
        name_key(row.name("name")): complex(row.number("x"), row.number("y"))
        for row in table
        if row.has("x") or row.has("y")
    }
    heights = {name_key(row.name("name")): row.number("h") for row in table if row.has("h")}
    names = points_of(network.observations)
    for row in (row for row in table if row.ok and name_key(row.name("name")) not in names):
        section.log.warning(row.source, f"no observation reaches the point {row.name('name')!r}; check its name")
    return replace(network, approximate=places, approximate_heights=heights)


def _planned(section: Section[NetworkSpec], network: Network) -> Network:
    """In a design, a distance's error comes from its planned length."""
    if not section.spec.planned:
        return network
    places, sigmas = {**network.approximate, **network.fixed}, section.spec.sigma
    if lacking := {name: source for name, source in points_of(network.plane).items() if name not in places}:
        raise InputError.at(
            next(iter(lacking.values())), f"{listing(lacking)} has no planned coordinates; add them to planned"
        )
    return replace(
        network,
        observations=[
            replace(each, sigma=sigmas.of("distance", abs(places[each.target] - places[each.station])))
            if each.kind == "distance" and each.sigma == sigmas.of("distance", 0)
            else each
            for each in network.observations
        ],
    )


def _checked(section: Section[NetworkSpec], adjusted: AdjustedNetwork) -> AdjustedNetwork:
    """The limits bind a triangulation typed into the job. Any other network is judged by its residuals."""
    conditions = field_conditions(adjusted, section.spec.limit_factor)
    binding = not section.spec.file and not section.spec.distances
    for each in (each for each in conditions if binding and not each.ok):
        section.log.limit(
            section.at(),
            f"network {adjusted.network.name!r}: the {each.kind} condition at "
            f"{listing(each.points[:1] if each.kind == 'pole' else each.points)} "
            f"misses by {each.misclosure * RHO:+.2f}″, over the limit of {each.limit * RHO:.2f}″; check its angles",
        )
    return replace(adjusted, conditions=conditions if binding or not section.spec.file else [])

"""[[feature]]: a thing on the ground, drawn through named points."""

from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from ...core.angles import DEGREE
from ...core.detail import rectangle
from ...core.features import Feature, Trace, make_trace, outline_fault
from ...core.names import name_key
from ...core.problems import InputError, suggestion
from ...symbols.schema import Sign
from ...symbols.signs import Catalogue
from ..section import Section
from ..steps import Step
from ..survey import Facet, Ref, Survey
from ..values import AngleSpec, AngleValue, Name, Number, Positive, Text


def _several(toe: Any) -> Any:
    return toe if isinstance(toe, list) and all(isinstance(each, list) for each in toe) else [toe]


class FeatureSpec(AngleSpec):
    sign: Name
    points: Annotated[list[Name], Field(min_length=1)]
    toe: Annotated[list[Annotated[list[Name], Field(min_length=2)]], BeforeValidator(_several)] = []  # noqa: RUF012
    depth: Number | None = None
    width: Annotated[Positive, Field(le=1000)] | None = None
    level: Number | None = None
    label: Text = ""
    name: Text = ""
    smooth: bool = False
    corners: list[Name] = []  # noqa: RUF012
    closed: bool = False
    pole: Name | None = None
    bearing: AngleValue | None = None


def read(section: Section[FeatureSpec], survey: Survey) -> list[Step]:
    spec = section.spec
    sign = known_sign(section.inputs.catalogue, spec.sign, section)
    sound = sign is not None and _suits(section, sign)

    def run() -> None:
        assert sign is not None
        survey.features.append(_feature(section, sign, survey))

    needs = [section.position_of(name, "points", index) for index, name in enumerate(spec.points)]
    needs += [section.position_of(name, "toe") for toe in spec.toe for name in toe]
    wants = [Ref(ref.name, Facet.HEIGHT, ref.source) for ref in needs]
    return [Step(f"feature {spec.sign}", section.at(), run if sound else None, needs, wants, only_draws=True)]


def known_sign(catalogue: Catalogue, name: str, section: Section[Any], *key: str | int) -> Sign | None:
    if name in catalogue.sign_data:
        return catalogue.sign(name)
    folded = name.casefold()
    named = [
        each
        for each, data in catalogue.sign_data.items()
        if len(folded) > 2
        and any(folded in text for text in (each, *(data.get(lang, "") for lang in ("uk", "ru", "en"))))
    ]
    hint = (
        f" (did you mean {' or '.join(map(repr, named[:5]))}?)" if named else suggestion(name, catalogue.sign_data, 3)
    )
    section.log.error(
        section.at(*key or ("sign",)), f"unknown sign {name!r}{hint}; `planshet signs` draws them all with their ids"
    )
    return None


def _suits(section: Section[FeatureSpec], sign: Sign) -> bool:
    """Whether the keys given make sense for this sign."""
    spec, errors = section.spec, section.log.error_count
    applies = {
        "toe": sign.hachures is not None or (sign.breakline and sign.stops_contours and sign.kind == "line"),
        "depth": sign.kind != "point",
        "width": sign.kind in ("line", "area"),
        "level": sign.role in ("water", "shore") or sign.breakline,
        "pole": any(mark.at == "corners" for mark in sign.marks),
        "bearing": sign.kind == "point",
    }
    for key in (key for key in applies if key in spec.model_fields_set and not applies[key]):
        section.log.error(section.at(key), f"{key} does not apply to the sign {spec.sign!r}; remove it")
    if spec.depth is not None and (len(spec.points) != 2 or spec.depth == 0):
        section.log.error(section.at("depth"), f"{spec.sign}: depth needs exactly two points, and cannot be 0")
    if sign.role == "automatic":
        message = f"the plan draws {spec.sign!r} from the terrain; for a contour of your own use 'contour_auxiliary'"
        section.log.error(section.at("sign"), message)
    if strangers := [name for name in spec.corners if name_key(name) not in map(name_key, spec.points)]:
        section.log.error(section.at("corners"), f"the corner {strangers[0]!r} is not among the feature's points")
    pole = known_sign(section.inputs.catalogue, spec.pole, section, "pole") if spec.pole else None
    if pole and pole.kind != "point":
        section.log.error(section.at("pole"), f"{spec.pole!r} is no point sign; try 'pole_concrete'")
    return errors == section.log.error_count


def _feature(section: Section[FeatureSpec], sign: Sign, survey: Survey) -> Feature:
    spec = section.spec

    def trace(names: list[str], ring: bool) -> Trace:
        places = [survey.position(name) for name in names]
        heights = [np.nan if (h := survey.height(name)) is None else h for name in names]
        if spec.depth is not None and names is spec.points and places[0] != places[1]:
            places, heights, ring = rectangle(places[0], places[1], spec.depth), [*heights, np.nan, np.nan], True
        if ring and places[0] != places[-1]:
            places, heights = [*places, places[0]], [*heights, heights[0]]
        sharp = {name_key(name) for name in spec.corners}
        corners = [index for index, name in enumerate([*names, names[0]][: len(places)]) if name_key(name) in sharp]
        return make_trace(np.array(places, float), np.array(heights), spec.smooth, np.array(corners, np.intp))

    is_outline = (sign.kind == "area" and not spec.width) or spec.sign in ("boundary", "void")
    feature = Feature(
        spec.sign,
        trace(spec.points, sign.kind != "point" and (is_outline or spec.closed)),
        tuple(spec.points),
        tuple(trace(toe, spec.closed) for toe in spec.toe),
        spec.width,
        spec.level,
        spec.label,
        spec.name,
        spec.pole,
        None if spec.bearing is None else float(spec.bearing / DEGREE),
        section.at("points"),
    )
    if fault := shape_fault(feature, sign, is_outline):
        raise InputError.at(feature.source, f"{feature.title}: {fault}")
    return feature


def shape_fault(feature: Feature, sign: Sign, is_outline: bool) -> str | None:
    xy = feature.trace.xy
    if sign.kind == "point":
        return None
    if any(len(trace.xy) < 2 for trace in (feature.trace, *feature.toes)):
        return f"it has only one point, at X {xy[0, 0]:.2f}, Y {xy[0, 1]:.2f}; a line needs two, and an outline three"
    return outline_fault(xy) if is_outline else None

"""Reads GNU Gama's input for a local network. What is not supported is refused by name."""

import math
import re
from dataclasses import dataclass, field, replace

from ...core.angles import parse_angle, radians
from ...core.network.observations import RHO, Kind, Network, Observation, points_of
from ...core.problems import InputError, Log, Source, listing
from ..tables.cells import clean_text, parse_number
from ..xml_file import Element

_WAYS = {"n": 1, "e": 1j, "s": -1, "w": -1j}
_CC = math.pi / 2e6  # a ten-thousandth of a gon
_OF_NO_EFFECT = "extern from_dh to_dh bs_dh fs_dh"  # heights of instruments do not touch horizontal observations
# For each element: the attributes and the children that are understood.
_SCHEMA = {
    "gama-local": ("version", "network"),
    "network": ("axes-xy angles epoch", "description parameters points-observations"),
    "description": ("", ""),
    "parameters": (
        "sigma-apr conf-pr tol-abs sigma-act algorithm cov-band language encoding angular angles "
        "update-constrained-coordinates",
        "",
    ),
    "points-observations": (
        "distance-stdev direction-stdev angle-stdev azimuth-stdev zenith-angle-stdev",
        "point obs height-differences",
    ),
    "point": ("id x y z fix adj", ""),
    "obs": ("from orientation from_dh", "direction distance angle azimuth dh"),
    "height-differences": ("", "dh"),
    "dh": ("from to val stdev dist extern", ""),
    "angle": (f"from bs fs val stdev {_OF_NO_EFFECT}", ""),
    **dict.fromkeys(("direction", "distance", "azimuth"), (f"from to val stdev {_OF_NO_EFFECT}", "")),
}
_KINDS: dict[str, Kind] = {
    "direction": "direction",
    "distance": "distance",
    "angle": "angle",
    "azimuth": "azimuth",
    "dh": "dh",
}


@dataclass
class GkfPoint:
    source: Source
    place: complex | None = None
    h: float | None = None
    fix: str = ""
    adj: str = ""


@dataclass
class _Reader:
    axes: tuple[complex, complex]
    sense: int
    sigma_apr: float
    points: dict[str, GkfPoint] = field(default_factory=dict)

    def point(self, element: Element) -> None:
        point = self.points.setdefault(_text(element, "id"), GkfPoint(element.source))
        if element.attributes.keys() & {"x", "y"}:
            point.place = _number(element, "x") * self.axes[0] + _number(element, "y") * self.axes[1] + 0j
        point.h = _number(element, "z") if "z" in element.attributes else point.h
        point.fix += (fix := element.attributes.get("fix", "").strip().lower())
        point.adj += (adj := element.attributes.get("adj", "").strip())
        if not all(re.fullmatch("(xy|XY)?[zZ]?", each) for each in (fix, adj)):
            raise ValueError("fix and adj take xy, z or xyz")
        if ("xy" in point.fix and point.place is None) or ("z" in point.fix and point.h is None):
            raise ValueError("a fixed point needs its coordinates")

    def observation(self, element: Element, group: Element, circle: int, defaults: Element) -> Observation:
        kind, attributes = _KINDS[element.tag], element.attributes
        station = _text(element if "from" in attributes or "from" not in group.attributes else group, "from")
        back, target = (_text(element, "bs"), _text(element, "fs")) if kind == "angle" else ("", _text(element, "to"))
        if len({station, back, target}) < 3:
            raise ValueError(f"it names the point {target if target in (station, back) else station} twice")
        given = attributes.get("stdev") or defaults.attributes.get(f"{kind}-stdev")
        if not (given or (kind == "dh" and "dist" in attributes)):
            raise ValueError(f"it has no stdev, and <points-observations> has no {kind}-stdev")
        a, b, c = [*(terms := [parse_number(each) for each in (given or "").split()]), *(0, 0, 1)[len(terms) :]][:3]
        if kind in ("distance", "dh"):
            value = _number(element, "val")
            if kind == "distance" and (value <= 0 or not 0 <= c <= 3):
                raise ValueError("a distance must be more than zero, and its stdev may grow by at most the third power")
            sigma = (
                a + b * (abs(value) / 1000) ** c
                if given
                else self.sigma_apr * math.sqrt(max(_number(element, "dist"), 0))
            ) / 1000
        else:
            in_degrees = re.fullmatch(r"[-+]?\d+-\d+-[\d.]+", text := _text(element, "val"))
            value = radians(parse_angle(text)) if in_degrees else parse_number(text) * math.pi / 200
            value, sigma = self.sense * value % math.tau, a / RHO if in_degrees else a * _CC
        if sigma < 1e-12:
            raise ValueError("its stdev must be more than zero")
        return Observation(kind, station, target, value, sigma, element.source, back, circle)


def _text(element: Element, key: str) -> str:
    if not (text := clean_text(element.attributes.get(key, ""))[:200]):
        raise ValueError(f"the attribute {key} is missing")
    return text


def _number(element: Element, key: str, usual: float | None = None) -> float:
    return usual if usual is not None and key not in element.attributes else parse_number(_text(element, key))


def _check_supported(element: Element, log: Log) -> None:
    attributes, children = (part.split() for part in _SCHEMA[element.tag])
    for key in (key for key in element.attributes if key not in attributes and not key.startswith(("xmlns", "xsi:"))):
        log.error(element.source, f"the attribute {key!r} of <{element.tag}> is not supported; remove it")
    for child in element.children:
        if child.tag in children:
            _check_supported(child, log)
        else:
            log.error(
                child.source, f"<{child.tag}> is not supported here; Planshet reads {listing(_KINDS)}, uncorrelated"
            )


def read_gkf(root: Element, name: str, source: Source) -> tuple[Network, dict[str, GkfPoint]]:
    if root.tag != "gama-local" or len(root.children) != 1:
        raise InputError.at(root.source, "this is not GNU Gama's input, which is one <network> in <gama-local>")
    log, head = Log(), root.children[0]
    _check_supported(root, log)
    log.stop_on_errors()
    parameters = next(head.find("parameters"), replace(head, attributes={}))
    axes, hand = (
        head.attributes.get(key, usual).strip() for key, usual in (("axes-xy", "ne"), ("angles", "left-handed"))
    )
    if not re.fullmatch("[ns][ew]|[ew][ns]", axes) or hand not in ("left-handed", "right-handed"):
        raise InputError.at(
            head.source, "axes-xy is two of n, e, s, w at right angles, and angles is left-handed or right-handed"
        )
    try:
        sigma, confidence = _number(parameters, "sigma-apr", 10), _number(parameters, "conf-pr", 0.95)
        if not 0.5 <= confidence < 1 or (
            scaling := parameters.attributes.get("sigma-act", "aposteriori").strip()
        ) not in ("apriori", "aposteriori"):
            raise ValueError("conf-pr lies from 0.5 to 1, and sigma-act is apriori or aposteriori")
    except ValueError as error:
        raise InputError.at(parameters.source, f"<parameters>: {error}") from None
    reader, observations = _Reader((_WAYS[axes[0]], _WAYS[axes[1]]), 1 if hand == "left-handed" else -1, sigma), []
    for circle, (defaults, group) in enumerate(
        (each, group) for each in head.find("points-observations") for group in each.children
    ):
        for element in [group] if group.tag == "point" else group.children:
            try:
                reader.point(element) if element is group else observations.append(
                    reader.observation(element, group, circle, defaults)
                )
            except ValueError as error:
                log.error(element.source, f"<{element.tag}>: {error}")
    log.stop_on_errors()
    points = reader.points
    network = Network(
        name, source, observations,
        fixed={key: p.place for key, p in points.items() if "xy" in p.fix and p.place is not None},
        fixed_heights={key: p.h for key, p in points.items() if "z" in p.fix and p.h is not None},
        approximate={key: p.place for key, p in points.items() if p.place is not None},
        approximate_heights={key: p.h for key, p in points.items() if p.h is not None},
        datum=frozenset(key for key, p in points.items() if "XY" in p.adj) or None,
        height_datum=frozenset(key for key, p in points.items() if "Z" in p.adj) or None,
        confidence=confidence, a_priori=scaling == "apriori",
    )  # fmt: skip
    for letters, observed in (("xy", points_of(network.plane)), ("z", points_of(network.levelled))):
        for key, at in observed.items():
            if key not in points or letters not in points[key].fix + points[key].adj.lower():
                log.error(
                    at,
                    f'point {key} is observed, but no <point> has fix="{letters}" or adj="{letters}" for it; add one',
                )
        for key in (
            key
            for key, p in points.items()
            if letters in p.adj.lower() and key not in observed and letters not in p.fix
        ):
            log.error(
                points[key].source,
                f"the observations do not fix the {letters} of {key}, for none reaches it; add some, or remove it",
            )
    if not observations:
        log.error(head.source, "the network has no observations")
    log.stop_on_errors()
    return network, points

"""The catalogue: layers, symbols and signs, with a job's own laid over them."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import Any

import numpy as np

from ..core.curves import curve_through
from .schema import LayerData, Sign, Symbol
from .shapes import Block, Circle, Fill, Line

COARSE_SCALE = 2000
GROUPS = ("control", "buildings", "roads", "fences", "utilities", "water", "cover", "relief")

Raw = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    name: str
    rgb: tuple[int, int, int]
    index: int  # AutoCAD's colour number
    weight: float
    tint: bool = False
    on: bool = True
    bold: bool = False


@cache
def _builtin(name: str) -> Raw:
    return tomllib.loads(resources.files("planshet.symbols").joinpath(f"{name}.toml").read_text("utf-8"))


def colours() -> Raw:
    return _builtin("layers")["colour"]


def is_colour(name: str) -> bool:
    return name in colours() or re.fullmatch(r"#[0-9a-fA-F]{6}", name) is not None


@dataclass
class Catalogue:
    """Entries are kept as they are written, and checked when first used."""

    layer_data: dict[str, Raw]
    symbol_data: dict[str, Raw]
    sign_data: dict[str, Raw]
    _signs: dict[tuple[str, bool], Sign] = field(default_factory=dict)
    _blocks: dict[str, Block] = field(default_factory=dict)

    @classmethod
    def builtin(cls) -> "Catalogue":
        symbols, signs = {}, {}
        for group in GROUPS:
            data = _builtin(f"catalogue/{group}")
            symbols |= data.get("symbol", {})
            signs |= {name: sign | {"group": group} for name, sign in data["sign"].items()}
        return cls(dict(_builtin("layers")["layer"]), symbols, signs)

    def written(self, name: str, coarse: bool = False) -> Raw:
        """A sign's keys, with those of the sign that it is `like` under them."""
        chain = [name]
        while (like := str(self.sign_data[chain[-1]].get("like"))) in self.sign_data and like not in chain:
            chain.append(like)
        data = {key: value for each in reversed(chain) for key, value in self.sign_data[each].items()}
        return data | data.get("coarse", {}) if coarse else data

    def sign(self, name: str, scale: int = 500) -> Sign:
        coarse = scale >= COARSE_SCALE
        if (name, coarse) not in self._signs:
            data = self.written(name, coarse)
            self._signs[name, coarse] = Sign.model_validate(data if coarse else data | {"small": 1})
        return self._signs[name, coarse]

    def block(self, name: str) -> Block:
        if name not in self._blocks:
            self._blocks[name] = _block(name, Symbol.model_validate(self.symbol_data[name]))
        return self._blocks[name]

    def layers(self, mono: bool = False, blue_water: bool = False) -> dict[str, Layer]:
        """Every layer, in the order of drawing."""
        layers = {}
        for name, raw in self.layer_data.items():
            data = LayerData.model_validate(raw)
            colour = (
                "black"
                if mono and data.colour != "slate"
                else "water_blue"
                if blue_water and data.colour == "water"
                else data.colour
            )
            hexadecimal, index = colours().get(colour, (colour, 8))
            red, green, blue = bytes.fromhex(hexadecimal[1:])
            layers[name] = Layer(name, (red, green, blue), index, data.weight, data.tint, data.on, data.bold)
        return {name: layer for name, layer in layers.items() if not (mono and layer.tint)}


def _block(name: str, symbol: Symbol) -> Block:
    def points(numbers: list[float]) -> np.ndarray:
        return np.reshape(numbers, (-1, 2))

    shapes: list[Line | Circle | Fill] = [Fill("", (points(path + path[:2]),)) for path in symbol.fills]
    shapes += [Line("", points(path)) for path in symbol.lines]
    shapes += [Line("", curve_through(points(path), 0.005)[0]) for path in symbol.curves]
    for x, y, radius, start, end in symbol.arcs:
        angles = np.radians(np.linspace(start, end, 17))
        shapes.append(Line("", np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])))
    shapes += [Circle("", (x, y), radius) for x, y, radius in symbol.circles]
    shapes += [Circle("", (x, y), radius, filled=True) for x, y, radius in symbol.discs]
    return Block("PS-" + name.upper().replace("_", "-"), tuple(shapes))

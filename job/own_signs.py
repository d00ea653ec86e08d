"""A job's own file of signs, laid over the catalogue."""

import re
from pathlib import Path
from typing import Any

from ..core import limits
from ..core.problems import Log, Source, suggestion
from ..symbols.schema import Data, LayerData, Sign, Symbol
from ..symbols.signs import GROUPS, Catalogue, colours, is_colour
from .files import decode, read_bytes
from .toml_file import TomlFile, parse_toml
from .validation import validate

# Blocks and layers take these names in the DXF, where they must be short ASCII.
_ID = re.compile(r"[a-z][a-z0-9_]{0,27}")
_LAYER = re.compile(r"PS-[A-Z0-9_-]{1,28}")


class SignsFile(Data):
    layer: dict[str, dict[str, Any]] = {}  # noqa: RUF012
    symbol: dict[str, dict[str, Any]] = {}  # noqa: RUF012
    sign: dict[str, dict[str, Any]] = {}  # noqa: RUF012


def load_signs(path: Path, asked_at: Source, log: Log) -> Catalogue:
    """An entry with a known name changes the keys that it gives; a symbol is replaced whole. Raises InputError."""
    file = parse_toml(decode(read_bytes(path, asked_at, limits.JOB_BYTES), str(path))[0], str(path))
    catalogue, problems = Catalogue.builtin(), Log()
    own = validate(SignsFile, file.data, file, (), problems) or SignsFile()
    for name, data in own.layer.items():
        catalogue.layer_data[name] = catalogue.layer_data.get(name, {}) | data
        layer = validate(LayerData, catalogue.layer_data[name], file, ("layer", name), problems)
        if not _LAYER.fullmatch(name):
            problems.error(file.source(("layer", name)), f"the layer {name!r} must be PS- and up to 28 Latin capitals")
        if layer and not is_colour(layer.colour):
            message = f"{layer.colour!r} is no colour; write #RRGGBB, or one of {', '.join(colours())}"
            problems.error(file.source(("layer", name, "colour")), message)
    for name, data in own.symbol.items():
        catalogue.symbol_data[name] = data
        validate(Symbol, data, file, ("symbol", name), problems)
    for name, data in own.sign.items():
        catalogue.sign_data[name] = catalogue.sign_data.get(name, {"group": "own"}) | data
    for kind, name in [*(("symbol", name) for name in own.symbol), *(("sign", name) for name in own.sign)]:
        if not _ID.fullmatch(name):
            problems.error(
                file.source((kind, name)), f"the id {name!r} must be up to 28 small Latin letters, digits and _"
            )
    for name in own.sign:
        _check_sign(name, catalogue, file, problems)
    problems.stop_on_errors()
    log.extend(problems.problems)
    return catalogue


def _check_sign(name: str, catalogue: Catalogue, file: TomlFile, log: Log) -> None:
    key, data = ("sign", name), catalogue.sign_data[name]
    if not isinstance(data.get("like", ""), str) or ("like" in data and data["like"] not in catalogue.sign_data):
        hint = suggestion(str(data["like"]), catalogue.sign_data)
        log.error(file.source((*key, "like")), f"unknown sign {data['like']!r}{hint}")
        data.pop("like")
        return
    for coarse in (False, True):
        if (sign := validate(Sign, catalogue.written(name, coarse), file, key, log)) is None:
            return
        strokes = [*sign.strokes, *sign.left, *sign.right, sign.hachures and sign.hachures.toe]
        parts = [*strokes, *sign.marks, *sign.patterns, sign.rules, sign.hachures]
        used = {
            "layer": (
                [sign.layer, sign.text_layer, sign.fill, *(part.layer for part in parts if part)],
                catalogue.layer_data,
            ),
            "symbol": ([sign.symbol, *(part.symbol for part in (*sign.marks, *sign.patterns))], catalogue.symbol_data),
            "group": ([sign.group], (*GROUPS, "own")),
        }
        for kind, (names, known) in used.items():
            for unknown in sorted({each for each in names if each and each not in known}):
                log.error(file.source(key), f"sign {name!r}: unknown {kind} {unknown!r}{suggestion(unknown, known)}")
        if sign.kind == "point" and not sign.symbol:
            log.error(file.source(key), f"sign {name!r}: a point sign needs a symbol; add one")

"""Checks a part of a TOML file against its model, and puts each complaint in plain words at its line."""

import copy
import typing
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..core.problems import Log, suggestion
from .toml_file import Key, TomlFile

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "string_type": "text in quotes",
    "float_type": "a number",
    "float_parsing": "a number",
    "finite_number": "an ordinary number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "model_type": "a group of keys in braces, or a section",
    "dict_type": "a group of keys in braces, or a section",
    "literal_error": "{expected}",
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "string_too_long": "at most {max_length} characters long",
    "string_too_short": "some text",
}


def validate(model: type[Model], data: Any, file: TomlFile, key: Key, log: Log, **context: Any) -> Model | None:
    """The model, or None. Unknown keys are errors, but the rest is still returned, so that it too can be checked."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as failure:
        errors = failure.errors()
    unknown = [error["loc"] for error in errors if error["type"] == "extra_forbidden"]
    hints = {loc: suggestion(str(loc[-1]), _keys_at(model, loc[:-1])) for loc in unknown}
    for error in errors:
        loc = error["loc"]
        if error["type"] == "missing" and any(repr(loc[-1]) in hint for hint in hints.values()):
            continue  # it is the misspelt key
        if loc in hints:
            known = "" if hints[loc] else f"; the keys here are {', '.join(_keys_at(model, loc[:-1]))}"
            log.error(file.source(key + loc), f"unknown key {loc[-1]!r}{hints[loc]}{known}")
        else:
            log.error(file.source(key + loc), _message(error, key))
    if len(unknown) < len(errors):
        return None
    data = copy.deepcopy(data)
    for *parents, last in unknown:
        holder = data
        for part in parents:
            holder = holder[part]
        del holder[last]
    return validate(model, data, file, key, log, **context)


def _message(error: ErrorDetails, section: Key) -> str:
    names = [part for part in section + error["loc"] if isinstance(part, str)]
    name, context = names[-1] if names else "", error.get("ctx", {})
    if error["type"] == "missing":
        if isinstance(error["loc"][-1], int):
            return f"{name} has too few values; add the missing one"
        return f"the key {name!r} is missing from {names[-2] if len(names) > 1 else 'the file'}; add it"
    if error["type"] == "value_error":
        return f"{name}: {context['error']}"
    given = repr(error["input"])
    given = given if len(given) <= 60 else given[:60] + "…"
    if error["type"] in _EXPECTED:
        return f"{name} must be {_EXPECTED[error['type']].format(**context)}, not {given}"
    return f"{name}: {error['msg']}; it is {given}"


def _keys_at(model: type[BaseModel], loc: Key) -> list[str]:
    for part in loc:
        if part in model.model_fields:
            model = _model_in(model.model_fields[str(part)].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)

"""The job file's JSON Schema, made from the models that check it."""

import json
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from ..templates import template
from .jobfile import KINDS, HeadSpec

Json = dict[str, Any]
FILE_NAME = "job.schema.json"


class _Quiet(GenerateJsonSchema):
    ignored_warning_kinds = {"skipped-choice", "non-serializable-default"}  # noqa: RUF012 - an angle has no JSON form


def _models(model: type[BaseModel]) -> Iterator[type[BaseModel]]:
    def within(annotation: Any) -> Iterator[type[BaseModel]]:
        if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
            yield from _models(annotation)
        for inner in get_args(annotation):
            yield from within(inner)

    yield model
    for field in model.model_fields.values():
        yield from within(field.annotation)


def job_schema() -> Json:
    models = {
        each.__name__: each for top in (HeadSpec, *(kind.spec for kind in KINDS.values())) for each in _models(top)
    }
    definitions = models_json_schema([(each, "validation") for each in models.values()], schema_generator=_Quiet)[1][
        "$defs"
    ]
    for name, model in models.items():
        groups = (template("keys").get(each.__name__.removesuffix("Spec"), {}) for each in reversed(model.__mro__))
        meanings = {key: text for group in groups for key, text in group.items()}
        fields = {field.alias or key: field for key, field in model.model_fields.items()}
        properties = {
            key: _loosened(value) | {"description": meanings[key]}
            for key, value in definitions[name]["properties"].items()
        }
        for key in (
            key
            for key, field in fields.items()
            if not isinstance(field.default, int | float | str) or field.default == ""
        ):
            properties[key].pop("default", None)
        definitions[name] = {
            key: value for key, value in definitions[name].items() if key not in ("title", "description")
        } | {"properties": properties}
    head = definitions.pop(HeadSpec.__name__)
    for name, kind in KINDS.items():
        one = {"$ref": f"#/$defs/{kind.spec.__name__}"}
        head["properties"][name] = {"anyOf": [{"type": "array", "items": one}, one]} if kind.repeats else one
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Planshet job",
        **head,
        "$defs": definitions,
    }


def _loosened(schema: Any) -> Any:
    """The job takes more spellings than its models state: 1:500 or ПК2 for a number, 7 for a name, one item for a list.

    So the schema offers keys and choices, and leaves the checking of other values to the program.
    """
    if "anyOf" in schema:
        choices = [_loosened(each) for each in schema["anyOf"] if each.get("type") != "null"]
        usual = {"default": schema["default"]} if "default" in schema else {}
        return usual | (choices[0] if len(choices) == 1 else {"anyOf": choices})
    kept = {key: value for key, value in schema.items() if key in ("enum", "const", "default")}
    if "$ref" in schema:
        return kept | {"anyOf": [{"$ref": schema["$ref"]}, {"type": ["string", "number"]}]}
    inner = {
        key: _loosened(schema[key]) for key in ("items", "additionalProperties") if isinstance(schema.get(key), dict)
    }
    return kept | inner | ({"type": "boolean"} if schema.get("type") == "boolean" else {})


def schema_text() -> str:
    return json.dumps(job_schema(), ensure_ascii=False, indent=1) + "\n"

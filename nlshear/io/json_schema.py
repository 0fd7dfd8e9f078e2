"""The member file as a JSON Schema, from the classes that read it, for editors."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from nlshear.member.base import Member
from nlshear.member.kinds import KIND_TABLES, marked_by
from nlshear.member.kinds.beam import CheckedBeam


def member_schema() -> dict[str, Any]:
    """A file's kind follows from its tables, as in `kinds.kind_of`."""
    kinds = {table: marked_by(table) for table in KIND_TABLES} | {"section": CheckedBeam}
    classes: list[type[Member]] = [*kinds.values(), Member]
    references, found = models_json_schema(
        [(kind, "validation") for kind in classes],
        ref_template="#/definitions/{model}",
        schema_generator=_ForEditors,
    )
    choice: dict[str, Any] = {
        "if": {"required": ["truss"]},
        "then": references[Member, "validation"],
        "else": references[CheckedBeam, "validation"],
    }
    for table, kind in reversed(kinds.items()):
        choice = {
            "if": {"required": [table]},
            "then": references[kind, "validation"],
            "else": choice,
        }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A member file of nlshear",
        "type": "object",
        **choice,
        "definitions": found["$defs"],
    }


class _ForEditors(GenerateJsonSchema):
    """TOML has no null, and the defaults in the classes are often stand-ins for "not given"."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        found = super().tuple_schema(schema)
        if fixed := found.pop("prefixItems", None):  # as draft 7 has it, which editors read
            found["items"] = fixed[0]
        return found

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        found, table = super().model_schema(schema), schema["cls"]
        found.pop("description", None)  # a class's own speaks to programmers
        meanings = {key: text for base in table.__mro__[::-1] for key, text in _meanings(base)}
        for key, field in found["properties"].items():
            if text := " ".join(filter(None, (meanings.get(key), field.get("description")))):
                field["description"] = text
        return found


@cache
def _meanings(table: type) -> list[tuple[str, str]]:
    """The string under each of a class's own fields."""
    if not table.__module__.startswith("nlshear."):
        return []
    (definition,) = ast.parse(inspect.getsource(table)).body
    assert isinstance(definition, ast.ClassDef)
    return [
        (ast.unparse(field.target), " ".join(str(below.value.value).split()))
        for field, below in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign)
        and isinstance(below, ast.Expr)
        and isinstance(below.value, ast.Constant)
    ]

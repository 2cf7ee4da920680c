"""The JSON Schema of the model file, for editors.

It describes a file as it is written, and not the model that results: it allows the short forms, names that look like
numbers, tables, and the partial entries and nulls with which a file overrides those that it includes.
"""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from fopfem.models.schema.model import Model

SCALAR = {"type": ["string", "number"]}
NULL = {"type": "null"}
BY_NAME = ("Concrete",)
"""Entries that may be written as one word."""


class _AsWritten(GenerateJsonSchema):
    def str_schema(self, schema: Any) -> Any:
        return dict(SCALAR)

    def function_before_schema(self, schema: Any) -> Any:
        """What a validator reads before the type does is a short form: one value for a list or a mapping."""
        full = super().function_before_schema(schema)
        if schema["schema"]["type"] == "model-fields":
            return full | ({"type": ["object", "string"]} if schema["schema"]["model_name"] in BY_NAME else {})
        return {"anyOf": [full, *([full["items"]] if isinstance(full.get("items"), dict) else []), dict(SCALAR)]}

    def tuple_schema(self, schema: Any) -> Any:
        json_schema = super().tuple_schema(schema)
        if "variadic_item_index" in schema and schema["items_schema"][0]["type"] in (
            "tuple",
            "definition-ref",
            "model",
        ):
            return {"anyOf": [json_schema, {"type": "string"}]}  # rows may come from a table
        return json_schema

    def tagged_union_schema(self, schema: Any) -> Any:
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def dict_schema(self, schema: Any) -> Any:
        entry = self.generate_inner(schema["values_schema"]) if "values_schema" in schema else {}
        return {"type": "object", "additionalProperties": {"anyOf": [entry, dict(NULL)]}}

    def field_is_required(self, field: Any, total: bool) -> bool:
        return False

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    schema = Model.model_json_schema(schema_generator=_AsWritten)
    for entry in (schema, *schema["$defs"].values()):
        for key, value in entry.get("properties", {}).items():
            about = {name: value.pop(name) for name in ("default", "description") if name in value}
            choices = value["anyOf"] if value.keys() == {"anyOf"} else [value]
            if entry is schema and (key == "include" or "additionalProperties" in value):
                choices = [*choices, {"type": "string"}]  # the name of a file, or of a table
            entry["properties"][key] = {"anyOf": [*(choice for choice in choices if choice != NULL), NULL], **about}
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "fopfem model"}

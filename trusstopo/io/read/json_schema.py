"""The JSON Schema of a problem file, with which editors complete and check it."""

from collections.abc import Mapping
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from trusstopo.io.read.quantities import PATTERN
from trusstopo.io.read.schema import SCHEMA_KEY, dimension_in, table_in
from trusstopo.io.read.values import ACCEPTED, Json
from trusstopo.tables import ProblemTables


def _of_table(table: type) -> Json:
    hints = get_type_hints(table, include_extras=True)
    return {
        "description": table.__doc__,
        "type": "object",
        "properties": {key: _of_key(hint) for key, hint in hints.items()},
        "additionalProperties": False,
    }


def _with_text(schema: Any) -> Any:
    """Allow text with a unit in place of each number."""
    if isinstance(schema, list):
        return list(map(_with_text, schema))
    if not isinstance(schema, dict):
        return schema
    if schema.get("type") == "number":
        return schema | {"type": ["number", "string"], "pattern": PATTERN}
    return {keyword: _with_text(value) for keyword, value in schema.items()}


def _of_key(hint: Any) -> Json:
    if get_origin(hint) is Annotated:
        _, reader, description, *_ = get_args(hint)
        accepted = _with_text(ACCEPTED[reader]) if dimension_in(hint) else ACCEPTED[reader]
        return {"description": description} | accepted
    table, several = table_in(hint)
    schema = _of_table(table)
    if several is Mapping:
        description = f"Further tables like [{table.__name__.lower()}], each under its name."
        return {"description": description, "type": "object", "additionalProperties": schema}
    # With anyOf, a fault in one entry would be reported for the whole list.
    return schema | {"type": ["array", "object"], "items": schema} if several else schema


def json_schema() -> Json:
    schema = _of_table(ProblemTables)
    schema["properties"][SCHEMA_KEY] = {"description": "Where this schema is.", "type": "string"}
    return {SCHEMA_KEY: "http://json-schema.org/draft-07/schema#"} | schema

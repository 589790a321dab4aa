"""Bring a format-1 config to the present format, by writing out the defaults that it had.

A schema gives a key's old default as `format_1`. On a whole section, `format_1: false` says that
the analysis did not exist.
"""

from typing import Any

from cepstra.settings.schema import Schema, analyses, load_schema

NEEDS_SERIES = ("distance", "order", "options")
"""The keys of `cluster` that mean nothing for a given matrix."""


def upgraded(dataset: dict[str, Any]) -> dict[str, Any]:
    schema, matrix = load_schema("dataset"), "matrix" in dataset
    result = dict(dataset) if matrix else _old_defaults(schema) | dataset
    for name, section in schema["properties"].items():
        given, old = result.get(name), _old_defaults(section)
        if matrix:
            old = {k: v for k, v in old.items() if name == "cluster" and k not in NEEDS_SERIES}
        if given is False or not old:
            continue
        if given is None and name in analyses():
            if not analyses()[name]["unasked"]:
                continue
            old["optional"] = True  # Naming a section would otherwise demand that it runs.
        result[name] = old | (given if isinstance(given, dict) else {})
    return result


def _old_defaults(schema: Schema) -> dict[str, Any]:
    known = schema.get("properties", {})
    return {key: rule["format_1"] for key, rule in known.items() if "format_1" in rule}

"""Check a document against a JSON schema, with messages that a user can act on.

The schemas add these keywords:

- `sweep: true` lets a list stand where one value goes.
- `file: true` marks a path, which becomes an input of the job.
- `format_1` is the default that a key had in format 1.
- `analysis` makes a schema a section of every dataset. It gives the section's `position` in the
  report, whether it runs `unasked`, and the kinds of data that it `takes`.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

import yaml

from cepstra.errors import suggestion
from cepstra.io.options import as_list
from cepstra.paths import SCHEMAS
from cepstra.settings.document import Document, Keys

Schema = dict[str, Any]

_OPTIONAL = {
    "type": "boolean",
    "description": "Skip the analysis where the data does not allow it, as if it were not named.",
}
_TYPE_WORDS = {
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "boolean": "true or false",
    "object": "keys with values",
    "array": "a list",
}
_BOUND_WORDS = {
    "minimum": "from",
    "exclusiveMinimum": "above",
    "maximum": "up to",
    "exclusiveMaximum": "below",
}


@cache
def load_schema(name: str) -> Schema:
    """The schema `<name>.schema.yaml`, with references to other files written in."""
    schema = _inline(_as_written(name))
    if name == "dataset":
        schema["properties"] |= {section: load_schema(section) for section in analyses()}
    if "analysis" in schema:
        schema["properties"]["optional"] = _OPTIONAL
    return schema


@cache
def analyses() -> dict[str, dict[str, Any]]:
    """What each analysis' schema says under `analysis`, in the order of the report."""
    files = SCHEMAS.glob("*.schema.yaml")
    names = (f.name.partition(".")[0] for f in files if b"\nanalysis:" in f.read_bytes())
    found = {name: _as_written(name)["analysis"] for name in names}
    return dict(sorted(found.items(), key=lambda item: item[1]["position"]))


@cache
def _as_written(name: str) -> Schema:
    text = (SCHEMAS / f"{name}.schema.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def _inline(node: Any) -> Any:
    if isinstance(node, list):
        return [_inline(item) for item in node]
    if not isinstance(node, dict):
        return node
    own = {key: _inline(value) for key, value in node.items() if key != "$ref"}
    return load_schema(node["$ref"].removesuffix(".schema.yaml")) | own if "$ref" in node else own


def checked(document: Document, schema: Schema) -> Any:
    """The document's content if it is valid. Numbers typed as text become numbers."""
    return _check(document.content, schema, (), document)


def _check(value: Any, schema: Schema, keys: Keys, document: Document) -> Any:
    if schema.get("sweep") and isinstance(value, list) and value:
        single = schema | {"sweep": False}
        return [_check(item, single, (*keys, i), document) for i, item in enumerate(value)]
    if isinstance(value, dict):
        value = _check_keys(value, schema, keys, document)
    elif isinstance(value, list) and (items := _branch(schema, "array").get("items")):
        value = [_check(item, items, (*keys, i), document) for i, item in enumerate(value)]
    for reading in _readings(value):
        if _accepts(schema, reading):
            return reading
    shown = "Nothing" if value is None else repr(value)[:80]
    words = [word for option in _options(schema) for word in option.get("enum", ())]
    misspelt = isinstance(value, str) and words and suggestion(value, words).startswith("Did")
    fix = suggestion(value, words) if misspelt else f"Give {describe(schema)}."
    raise document.error(keys, f"{shown} is not valid here.", fix)


def _check_keys(value: dict[str, Any], schema: Schema, keys: Keys, document: Document) -> Any:
    mapping = _branch(schema, "object")
    known, others = mapping.get("properties", {}), mapping.get("additionalProperties", True)
    result = {}
    for key, item in value.items():
        if key not in known and others is False:
            raise document.error((*keys, key), f"The key {key!r} is unknown.", _hint(key, known))
        rule = known.get(key, others)
        if item is None and key in known and not _accepts(rule, None):
            if not _branch(rule, "object").get("properties"):
                continue  # A key left blank keeps its default.
            item = {}
        result[key] = item if rule is True else _check(item, rule, (*keys, key), document)
    for key in mapping.get("required", ()):
        if key not in result:
            raise document.error(keys, f"The key {key!r} is missing.", "Add it.")
    return result


def _hint(key: str, known: dict[str, Schema]) -> str:
    for section, rule in known.items():
        if key in _branch(rule, "object").get("properties", ()):
            return f"It belongs under {section!r}."
    return suggestion(key, known)


def _options(schema: Schema) -> list[Schema]:
    return schema.get("anyOf") or schema.get("oneOf") or [schema]


def _types(schema: Schema) -> list[str]:
    declared = schema.get("type", [])
    return [declared] if isinstance(declared, str) else declared


def _branch(schema: Schema, kind: str) -> Schema:
    return next((option for option in _options(schema) if kind in _types(option)), {})


def _accepts(schema: Schema, value: Any) -> bool:
    from jsonschema import Draft202012Validator

    if isinstance(value, float) and not math.isfinite(value):
        return False
    if isinstance(value, dict) and (mapping := _branch(schema, "object")):
        # Its values were checked one by one, with sweeps allowed.
        return len(value) >= mapping.get("minProperties", 0)
    if isinstance(value, list) and (array := _branch(schema, "array")):
        schema = {key: rule for key, rule in array.items() if key != "items"}
    return Draft202012Validator(schema).is_valid(value)


def _readings(value: Any) -> Iterator[Any]:
    """The value, then what else it may have been typed for."""
    yield int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(value, str):
        word = value.strip().lower()
        yield word
        if word in ("true", "false"):
            yield word == "true"
        try:
            number = float(word.replace("−", "-"))
        except ValueError:
            return
        yield int(number) if number.is_integer() else number
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield str(value)


def describe(schema: Schema) -> str:
    """What a schema accepts, in words."""
    words = []
    for option in _options(schema):
        if "title" in option:
            words.append(option["title"])
            continue
        choices = option.get("enum", [option["const"]] if "const" in option else [])
        words += [f"`{str(c).lower() if isinstance(c, bool) else c}`" for c in choices]
        bounds = "".join(
            f" {w} {option[key]:,}" for key, w in _BOUND_WORDS.items() if key in option
        )
        for kind in () if choices else _types(option):
            if kind != "null":
                words.append(_TYPE_WORDS[kind] + (bounds if kind in ("integer", "number") else ""))
    text = " or ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)
    return text + (", or a list of these" if schema.get("sweep") else "")


def with_defaults(settings: dict[str, Any], schema: Schema) -> dict[str, Any]:
    known = _branch(schema, "object")["properties"]
    return {key: rule["default"] for key, rule in known.items() if "default" in rule} | settings


def sweep(settings: dict[str, Any], *keys: str) -> list[dict[str, Any]]:
    """Every combination of the values of these keys. The first is the headline."""
    choices = [dict.fromkeys(as_list(settings[key])) for key in keys]
    return [dict(zip(keys, values, strict=True)) for values in product(*choices)]

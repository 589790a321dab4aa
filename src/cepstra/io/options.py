"""The settings that override the reader's guesses, and the check that all settings share."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, fields
from os import PathLike, fspath
from typing import Any, ClassVar, Self

from cepstra.errors import CepstraError, require_choice, suggestion
from cepstra.paths import SCHEMAS


@dataclass(frozen=True)
class SectionOptions:
    """A section of the config. Its schema documents the keys and bounds their values."""

    section: ClassVar[str]

    @classmethod
    def names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Check a user's settings, and fill in the defaults."""
        settings = {key: _plain(value) for key, value in given.items() if value is not None}
        for key in settings:
            require_choice(f"key of {cls.section}", key, cls.names())
        if settings:
            _validate(cls.section, settings)
        return cls(**settings)


def _plain(value: Any) -> Any:
    """What Python callers and YAML pass, as the JSON types that a schema knows."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set):
        return [_plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, PathLike):
        return fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _validate(section: str, settings: dict[str, Any]) -> None:
    import yaml
    from jsonschema import Draft202012Validator

    schema = yaml.safe_load((SCHEMAS / f"{section}.schema.yaml").read_text(encoding="utf-8"))
    for error in Draft202012Validator(schema).iter_errors(settings):
        key = str(error.path[0])
        rules = schema["properties"][key]
        fix = suggestion(settings[key], rules["enum"]) if "enum" in rules else rules["description"]
        raise CepstraError(f"{section}.{key} cannot be {settings[key]!r}.", fix.strip())


def as_list(value: Any) -> list[Any]:
    """A setting that takes one value or several."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


Selector = str | int | list[str | int] | None


@dataclass(frozen=True)
class ReadOptions(SectionOptions):
    """None leaves the choice to the reader."""

    section = "read"

    series: Selector = None
    exclude: Selector = None
    keep: dict[str, Any] | None = None
    format: str | None = None
    variable: Selector = None
    region: dict[str, Any] | None = None
    quantity: str | dict[str, str] | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    hidden: bool = False
    skip_lines: int = 0
    delimiter: str | None = None
    decimal: str | None = None
    table: Selector = None
    header: bool | None = None
    layout: str | None = None
    time: Selector = None
    time_unit: str | None = None
    date_order: str | None = None
    id: Selector = None
    columns: Selector = None
    missing: str | float | list[str | float] | None = None
    repeated: str = "auto"

    @property
    def missing_words(self) -> frozenset[str]:
        return frozenset(code for code in as_list(self.missing) if isinstance(code, str))

    @property
    def missing_numbers(self) -> list[float]:
        return [code for code in as_list(self.missing) if not isinstance(code, str)]

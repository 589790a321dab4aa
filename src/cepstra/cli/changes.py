"""--start, --end and --set: a change of settings without a config to edit."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError, listed
from cepstra.io.kinds import holds_sequences
from cepstra.pipeline.config import Config, load_config
from cepstra.pipeline.sources import with_sources
from cepstra.settings.document import parse_document
from cepstra.settings.schema import load_schema


def changed(config: Config, arguments: Namespace) -> Config:
    """A setting goes to every dataset, unless its key starts with `datasets.NAME`."""
    span = {key: value for key in ("start", "end") if (value := vars(arguments)[key])}
    if not span and not arguments.set:
        return config
    new = with_sources(config, lambda source: source.spelled)
    timed = [name for name, dataset in config["datasets"].items() if _has_times(dataset)]
    if span and not timed:
        raise CepstraError("--start and --end need series over time.", "Leave them out.")
    for name in timed:
        for key, text in span.items():
            _put(new, ["datasets", name, "prepare", key], _value(text))
    for assignment in arguments.set:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip() or not text.strip():
            fix = "Write it as in --set cluster.k=3."
            raise CepstraError(f"{assignment!r} is not a key with a value.", fix, file="--set")
        for keys in _places(key.strip(), list(new["datasets"])):
            _put(new, keys, _value(text))
    try:
        return load_config(overrides=new)
    except CepstraError as error:
        if error.file:
            raise
        raise CepstraError(error.cause, error.fix, file="--set", place=error.place) from None


def _has_times(dataset: Config) -> bool:
    return "files" in dataset and not holds_sequences(Path(dataset["files"][0]))


def _value(text: str) -> Any:
    """Numbers, lists and mappings are YAML. Other text, such as `OD: 600` or `*_a`, is itself."""
    if text.lstrip()[0] in "[{'\"":
        return parse_document(text).content
    try:
        value = parse_document(text).content
    except CepstraError:
        return text
    return value if isinstance(value, int | float) and "#" not in text else text


def _places(key: str, datasets: list[str]) -> list[list[str]]:
    for name in sorted(datasets, key=len, reverse=True):  # A name may hold dots.
        if key.startswith(prefix := f"datasets.{name}."):
            return [["datasets", name, *_in_dataset(key.removeprefix(prefix))]]
    if key.startswith("datasets."):
        fix = f"The datasets are {listed(datasets)}."
        raise CepstraError(f"{key!r} names no setting of a dataset.", fix, file="--set")
    if key in load_schema("config")["properties"]:
        return [[key]]
    return [["datasets", name, *_in_dataset(key)] for name in datasets]


def _in_dataset(key: str) -> list[str]:
    """A key that only one section has may go without it."""
    sections = load_schema("dataset")["properties"]
    homes = [name for name, own in sections.items() if key in own.get("properties", ())]
    if key in sections or not homes:
        return key.split(".", 2)
    if len(homes) > 1:
        fix = f"Name one, as in --set {homes[0]}.{key}=…"
        raise CepstraError(f"{listed(homes)} each have the key {key!r}.", fix, file="--set")
    return [homes[0], key]


def _put(settings: Config, keys: list[str], value: Any) -> None:
    for key in keys[:-1]:
        if not isinstance(settings.get(key), dict):
            settings[key] = {}
        settings = settings[key]
    settings[keys[-1]] = value

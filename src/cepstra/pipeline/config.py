"""Read a config, check it before any job starts, and find the files that it names."""

import glob
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import as_list
from cepstra.paths import BUNDLE
from cepstra.pipeline.sources import Source
from cepstra.settings.document import Document, Keys, canonical, load_document
from cepstra.settings.schema import Schema, analyses, checked, load_schema
from cepstra.storage import FORMAT_VERSION, require_known_format

Config = dict[str, Any]

EXAMPLE = BUNDLE / "config.yaml"
_FOR_A_MATRIX = ("matrix", "labels", "note", "cluster")

_NEEDS_SERIES = ("distance", "order", "options")
"""The keys of `cluster` that mean nothing for a given matrix."""


def load_config(*paths: Path, overrides: Config | None = None, imported: bool = False) -> Config:
    """Later files and `overrides` replace earlier top-level keys whole: datasets never merge.

    In an `imported` workflow a file need not exist yet, since another rule may make it.
    """
    config: Config = {}
    for document in [*map(load_document, paths), Document(overrides or {})]:
        config |= _Resolver(document, imported).config()
    if not config.get("datasets") and not config.get("studies"):
        raise CepstraError(
            "It names no datasets." if paths else "The config names no datasets.",
            "Add `datasets:`; `cepstra init` writes a config to start from.",
            file=paths[-1] if paths else None,
        )
    defaults = {"seed": 1, "out": Source(canonical(Path("results")), "results"), "datasets": {}}
    return defaults | config | {"format_version": FORMAT_VERSION}


def announced_example() -> Path:
    print("No config.yaml here, so this is the bundled example.", file=sys.stderr)
    return EXAMPLE


@dataclass(frozen=True)
class _Resolver:
    document: Document
    imported: bool

    def config(self) -> Config:
        document = self.document
        if not isinstance(document.content, dict):
            raise document.error((), "This is not a config.", "`cepstra init` writes one to edit.")
        require_known_format(document.content, document.path)
        config = checked(document, load_schema("config"))
        if "out" in config:
            config["out"] = self._source(config["out"])
        for name, dataset in config.get("datasets", {}).items():
            self._dataset(dataset, ("datasets", name))
            if config.get("format_version") == 1:
                config["datasets"][name] = upgraded(dataset)
        if "studies" in config:
            from cepstra.studies.spec import find_study

            found = (str(find_study(study, document)) for study in as_list(config["studies"]))
            config["studies"] = list(dict.fromkeys(found))
        return config

    def _dataset(self, dataset: Config, keys: Keys) -> None:
        if ("files" in dataset) == ("matrix" in dataset):
            raise self.document.error(
                keys,
                "A dataset needs one source.",
                "Give `files`, or a distance `matrix`, not both.",
            )
        if "matrix" in dataset:
            self._refuse_series_settings(dataset, keys)
        else:
            found = (
                file
                for i, pattern in enumerate(as_list(dataset["files"]))
                for file in self._matches(pattern, (*keys, "files", i))
            )
            dataset["files"] = list(dict.fromkeys(found))
        self._files_under(dataset, load_schema("dataset"), keys)
        if "scale" in (encode := dataset.get("encode", {})):
            place = (*keys, "encode", "scale")
            encode["scale"] = [self._scale(scale, place) for scale in as_list(encode["scale"])]
        for name in analyses():
            if isinstance(section := dataset.get(name), dict) and "distance" in section:
                self._require_distances(as_list(section["distance"]), (*keys, name, "distance"))

    def _files_under(self, settings: Config, schema: Config, keys: Keys) -> None:
        """Find the files of the keys that their schema marks with `file: true`."""
        for key, value in settings.items():
            rule = schema.get("properties", {}).get(key, {})
            if isinstance(value, dict):
                self._files_under(value, rule, (*keys, key))
            elif isinstance(value, str) and rule.get("file"):
                settings[key] = self._file(value, (*keys, key))

    def _refuse_series_settings(self, dataset: Config, keys: Keys) -> None:
        cluster = dataset["cluster"] if isinstance(dataset.get("cluster"), dict) else {}
        places: list[Keys] = [
            (key,) for key in dataset if key not in _FOR_A_MATRIX and dataset[key] is not False
        ]
        places += [("cluster", key) for key in _NEEDS_SERIES if key in cluster]
        if places:
            place = (*keys, *places[0])
            raise self.document.error(place, "This needs series, not a matrix.", "Remove it.")

    def _scale(self, scale: str, keys: Keys) -> str:
        from cepstra.prepare.scales import SCALE_NAMES

        if scale in SCALE_NAMES:
            return scale
        if re.search(r"[./\\]", scale) or self.document.resolve(scale).is_file():
            return self._file(scale, keys)
        fix = suggestion(scale, SCALE_NAMES)
        raise self.document.error(keys, f"{scale!r} is not a scale.", fix)

    def _require_distances(self, names: list[str], keys: Keys) -> None:
        from cepstra.distance.measures import MEASURES

        for name in names:
            if name not in MEASURES:
                fix = suggestion(name, MEASURES)
                raise self.document.error(keys, f"{name!r} is not a distance.", fix)

    def _matches(self, pattern: str, keys: Keys) -> list[Source]:
        if self.document.resolve(pattern).exists() or not re.search(r"[*?\[]", pattern):
            return [self._file(pattern, keys)]
        folder = self.document.resolve(".")
        wanted = pattern.replace("\\", "/")
        wanted = str(Path(wanted).expanduser()) if wanted.startswith("~/") else wanted
        matches = glob.glob(wanted, root_dir=folder, recursive=True)  # noqa: PTH207 (absolute too)
        if files := sorted(self._source(one) for one in matches if (folder / one).is_file()):
            return files
        fix = "Correct the pattern."
        if self.imported:
            fix += " Name in full the files that a rule makes."
        raise self.document.error(keys, f"No file matches {pattern!r} in {folder}.", fix)

    def _source(self, text: str) -> Source:
        path = self.document.resolve(text)
        if text.startswith("~/"):
            return Source(path)
        if os.path.isabs(text) or (self.document.path is None and "\\" not in text):  # noqa: PTH117
            return Source(path, str(Path(text)))
        # A link on the way keeps its name, as in the user's own rules, unless `..` undoes it.
        plain = os.path.relpath((self.document.path or Path()).parent / text)
        return Source(path, plain if canonical(Path(plain)) == path else os.path.relpath(path))

    def _file(self, text: str, keys: Keys) -> Source:
        path = self.document.resolve(text)
        if path.is_file() or (self.imported and not path.exists()):
            return self._source(text)
        if path.is_dir():
            cause, fix = "is a folder", f"Name the files in it, such as {Path(text) / '*.csv'}."
        elif path.exists():
            cause, fix = "is a pipe or a device", "Save its content as a file."
        else:
            nearest = suggestion(path.name, (other.name for other in path.parent.glob("*")))
            relative = "; it is relative to the config file" if self.document.path else ""
            cause = "does not exist"
            fix = nearest if nearest.startswith("Did") else f"Check the path{relative}."
        if self.document.path is None:
            raise CepstraError(f"This path {cause}.", fix, file=text)
        raise self.document.error(keys, f"{path} {cause}.", fix)


def upgraded(dataset: Config) -> Config:
    """A format-1 dataset in the present format, with the defaults that it had written out.

    A schema gives a key's old default as `format_1`. On a whole section, `format_1: false` says
    that the analysis did not exist.
    """
    schema, matrix = load_schema("dataset"), "matrix" in dataset
    result = dict(dataset) if matrix else _old_defaults(schema) | dataset
    for name, section in schema["properties"].items():
        given, old = result.get(name), _old_defaults(section)
        if matrix:
            old = {k: v for k, v in old.items() if name == "cluster" and k not in _NEEDS_SERIES}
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

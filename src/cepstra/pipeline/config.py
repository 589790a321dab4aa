"""Read a config, check it before any job starts, and make its paths absolute."""

import glob
import re
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import as_list
from cepstra.paths import BUNDLE
from cepstra.settings.document import Document, Keys, canonical, load_document
from cepstra.settings.schema import checked, load_schema
from cepstra.storage import require_known_format

Config = dict[str, Any]

EXAMPLE = BUNDLE / "config.yaml"
_FOR_A_MATRIX = ("matrix", "labels", "note", "cluster")


def load_config(*paths: Path, overrides: Config | None = None) -> Config:
    """Later files and `overrides` replace earlier top-level keys whole: datasets never merge."""
    config: Config = {}
    for document in [*map(load_document, paths), Document(overrides or {})]:
        config |= resolved(document)
    if not config.get("datasets") and not config.get("studies"):
        raise CepstraError(
            "It names no datasets.",
            "Add `datasets:`; `cepstra init` writes a config to start from.",
            file=paths[-1] if paths else None,
        )
    return {"seed": 1, "out": str(Path.cwd() / "results"), "datasets": {}} | config


def resolved(document: Document) -> Config:
    if not isinstance(document.content, dict):
        raise document.error((), "This is not a config.", "`cepstra init` writes one to edit.")
    require_known_format(document.content, document.path)
    config = checked(document, load_schema("config"))
    if "out" in config:
        config["out"] = str(document.resolve(config["out"]))
    for name, dataset in config.get("datasets", {}).items():
        _resolve_dataset(dataset, ("datasets", name), document)
    if "studies" in config:
        from cepstra.studies.spec import find_study

        config["studies"] = [str(find_study(s, document)) for s in as_list(config["studies"])]
    return config


def _resolve_dataset(dataset: Config, keys: Keys, document: Document) -> None:
    if ("files" in dataset) == ("matrix" in dataset):
        raise document.error(
            keys, "A dataset needs one source.", "Give `files`, or a distance `matrix`, not both."
        )
    if "matrix" in dataset:
        _refuse_series_settings(dataset, keys, document)
    else:
        patterns = as_list(dataset["files"])
        found = (
            file
            for i, pattern in enumerate(patterns)
            for file in _matches(pattern, (*keys, "files", i), document)
        )
        dataset["files"] = list(dict.fromkeys(found))
    for key in ("labels", "matrix"):
        if isinstance(dataset.get(key), str):
            dataset[key] = _existing(dataset[key], (*keys, key), document)
    if isinstance(labels := dataset.get("labels"), dict) and "file" in labels:
        labels["file"] = _existing(labels["file"], (*keys, "labels", "file"), document)
    if "scale" in (encode := dataset.get("encode", {})):
        encode["scale"] = [
            _scale(scale, (*keys, "encode", "scale"), document)
            for scale in as_list(encode["scale"])
        ]
    if isinstance(trends := dataset.get("trends"), dict) and "regressors" in trends:
        place = (*keys, "trends", "regressors")
        trends["regressors"] = _existing(trends["regressors"], place, document)
    for name in ("cluster", "draws"):
        if isinstance(section := dataset.get(name), dict) and "distance" in section:
            _require_distances(as_list(section["distance"]), (*keys, name, "distance"), document)


def _refuse_series_settings(dataset: Config, keys: Keys, document: Document) -> None:
    cluster = dataset.get("cluster") if isinstance(dataset.get("cluster"), dict) else {}
    places: list[Keys] = [
        (key,) for key in dataset if key not in _FOR_A_MATRIX and dataset[key] is not False
    ]
    places += [
        ("cluster", key) for key in ("distance", "order", "options") if key in (cluster or ())
    ]
    if places:
        raise document.error((*keys, *places[0]), "This needs series, not a matrix.", "Remove it.")


def _scale(scale: str, keys: Keys, document: Document) -> str:
    from cepstra.prepare.scales import SCALE_NAMES

    if scale in SCALE_NAMES:
        return scale
    if re.search(r"[./\\]", scale) or document.resolve(scale).is_file():
        return _existing(scale, keys, document)
    raise document.error(keys, f"{scale!r} is not a scale.", suggestion(scale, SCALE_NAMES))


def _require_distances(names: list[str], keys: Keys, document: Document) -> None:
    from cepstra.distance.measures import MEASURES

    for name in names:
        if name not in MEASURES:
            raise document.error(keys, f"{name!r} is not a distance.", suggestion(name, MEASURES))


def _matches(pattern: str, keys: Keys, document: Document) -> list[str]:
    if document.resolve(pattern).exists() or not re.search(r"[*?\[]", pattern):
        return [_existing(pattern, keys, document)]
    folder = document.resolve(".")
    wanted = pattern.replace("\\", "/")
    wanted = str(Path(wanted).expanduser()) if wanted.startswith("~/") else wanted
    matches = glob.glob(wanted, root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
    if files := sorted(
        str(canonical(folder / match)) for match in matches if (folder / match).is_file()
    ):
        return files
    raise document.error(keys, f"No file matches {pattern!r} in {folder}.", "Correct the pattern.")


def _existing(text: str, keys: Keys, document: Document) -> str:
    path = document.resolve(text)
    if path.is_file():
        return str(path)
    if path.is_dir():
        cause, fix = "is a folder", f"Name the files in it, such as {Path(text) / '*.csv'}."
    elif path.exists():
        cause, fix = "is a pipe or a device", "Save its content as a file."
    else:
        nearest = suggestion(path.name, (other.name for other in path.parent.glob("*")))
        relative = "; it is relative to the config file" if document.path else ""
        cause = "does not exist"
        fix = nearest if nearest.startswith("Did") else f"Check the path{relative}."
    if document.path is None:
        raise CepstraError(f"This path {cause}.", fix, file=text)
    raise document.error(keys, f"{path} {cause}.", fix)

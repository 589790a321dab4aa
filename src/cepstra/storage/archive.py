"""Hand arrays and result objects from one job to the next, as an .npz file without pickle."""

import dataclasses
import json
import zipfile
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from cepstra.storage import FORMAT_VERSION


def save(stream: BinaryIO, content: Mapping[str, Any]) -> None:
    """Store nested dicts, lists, tuples, arrays and Cepstra's own dataclasses."""
    arrays: dict[str, Any] = {}
    layout = {key: _encode(value, arrays) for key, value in content.items()}
    save_arrays(stream, arrays, layout=json.dumps(layout))


def save_arrays(stream: BinaryIO, arrays: Mapping[str, Any], layout: str | None = None) -> None:
    """Like `numpy.savez`, with a format version. Equal data gives equal bytes."""
    with zipfile.ZipFile(stream, "w") as archive:
        for name, array in {"format_version": FORMAT_VERSION, **arrays}.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
        if layout is not None:
            archive.writestr(zipfile.ZipInfo("layout.json"), layout)


def load(path: Path, *keys: str) -> dict[str, Any]:
    """The stored content, or only these keys of it."""
    with np.load(path) as arrays:
        layout = json.loads(arrays["layout.json"])
        return {key: _decode(layout[key], arrays) for key in keys or layout}


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "OUT":
            return _encode(value.tolist(), arrays)
        arrays[name := f"array_{len(arrays)}"] = value
        return {"array": name}
    if dataclasses.is_dataclass(value):
        kind = type(value)
        fields = {f.name: getattr(value, f.name) for f in dataclasses.fields(value) if f.init}
        return {"class": [kind.__module__, kind.__name__], **_encode(fields, arrays)}
    if isinstance(value, Mapping):
        return {"dict": {key: _encode(item, arrays) for key, item in value.items()}}
    if isinstance(value, list | tuple):
        if all(type(item) is str for item in value):
            return {"words": value, "tuple": isinstance(value, tuple)}
        items = [_encode(item, arrays) for item in value]
        return {"items": items, "tuple": isinstance(value, tuple)}
    return value


def _decode(value: Any, arrays: Mapping[str, Any]) -> Any:
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return arrays[value["array"]]
    if "dict" in value:
        fields = {key: _decode(item, arrays) for key, item in value["dict"].items()}
        return _own_dataclass(*value["class"])(**fields) if "class" in value else fields
    items = value["words"] if "words" in value else [_decode(i, arrays) for i in value["items"]]
    return tuple(items) if value["tuple"] else items


def _own_dataclass(module: str, name: str) -> Any:
    kind = getattr(import_module(module), name) if module.startswith("cepstra.") else None
    if not dataclasses.is_dataclass(kind):
        raise TypeError(f"{module}.{name} is not one of Cepstra's result types")
    return kind

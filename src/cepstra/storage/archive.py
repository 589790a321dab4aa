"""Hand arrays and result objects from one job to the next, as an .npz file without pickle."""

import dataclasses
import json
import zipfile
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from cepstra.storage import FORMAT_VERSION

# By their ids, with their names, so that an array which several results share is stored once.
_Arrays = dict[int, tuple[str, np.ndarray]]


def save(stream: BinaryIO, content: Mapping[str, Any]) -> None:
    """Store nested dicts, lists, tuples, arrays, and Cepstra's own dataclasses and named tuples."""
    arrays: _Arrays = {}
    layouts = {key: json.dumps(_encode(value, arrays)) for key, value in content.items()}
    save_arrays(stream, dict(arrays.values()), layouts)


def save_arrays(
    stream: BinaryIO, arrays: Mapping[str, Any], layouts: Mapping[str, str] | None = None
) -> None:
    """Like `numpy.savez`, with a format version. Equal data gives equal bytes."""
    with zipfile.ZipFile(stream, "w") as archive:
        for name, array in {"format_version": FORMAT_VERSION, **arrays}.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
        for key, layout in (layouts or {}).items():
            archive.writestr(zipfile.ZipInfo(f"{key}.json"), layout)


def load(path: Path, key: str) -> Any:
    """What is stored under one key. The rest of the file is not read."""
    with np.load(path) as members:
        return _decode(json.loads(members[f"{key}.json"]), cache(members.__getitem__))


def _encode(value: Any, arrays: _Arrays) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "OUT":
            return _encode(value.tolist(), arrays)
        return {"array": arrays.setdefault(id(value), (f"array_{len(arrays)}", value))[0]}
    if names := _field_names(kind := type(value)):
        fields = {name: _encode(getattr(value, name), arrays) for name in names}
        return {"class": [kind.__module__, kind.__name__], "fields": fields}
    if isinstance(value, Mapping):
        return {"keys": _encode(list(value), arrays), "values": _encode([*value.values()], arrays)}
    if isinstance(value, list | tuple):
        if set(map(type, value)) <= {str, int, float, bool}:
            return {"plain": value, "tuple": isinstance(value, tuple)}
        # The quantities of a large set are a few objects, many times over.
        distinct = {id(item): item for item in value}
        numbers = {key: number for number, key in enumerate(distinct)}
        return {
            "items": [_encode(item, arrays) for item in distinct.values()],
            "order": [numbers[id(item)] for item in value],
            "tuple": isinstance(value, tuple),
        }
    return value


def _decode(value: Any, array: Callable[[str], np.ndarray]) -> Any:
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return array(value["array"])
    if "class" in value:
        fields = {name: _decode(item, array) for name, item in value["fields"].items()}
        return _own_class(*value["class"])(**fields)
    if "keys" in value:
        return dict(
            zip(_decode(value["keys"], array), _decode(value["values"], array), strict=True)
        )
    items = value.get("plain")
    if items is None:
        distinct = [_decode(item, array) for item in value["items"]]
        items = [distinct[number] for number in value["order"]]
    return tuple(items) if value["tuple"] else items


def _field_names(kind: type) -> tuple[str, ...]:
    """Those of a dataclass or a named tuple, and else none."""
    if dataclasses.is_dataclass(kind):
        return tuple(field.name for field in dataclasses.fields(kind) if field.init)
    return getattr(kind, "_fields", ()) if issubclass(kind, tuple) else ()


def _own_class(module: str, name: str) -> Any:
    kind = getattr(import_module(module), name) if module.startswith("cepstra.") else None
    if not (isinstance(kind, type) and _field_names(kind)):
        raise TypeError(f"{module}.{name} is not one of Cepstra's result types")
    return kind

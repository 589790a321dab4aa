"""Load the chosen part of a variable in slabs, as a row for each place."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers

_SLAB = 2**19  # Values loaded at once: few enough to be turned within the processor's cache.
_HUGE = 1e19  # From here on a number is a fill value, declared or not.
_UNWRITTEN = {"int16": -32767, "int32": -2147483647, "uint16": 65535}  # NetCDF's default fills.


def load_rows(
    variable: Any, along: str, indices: dict[str, Integers], codes: Sequence[float]
) -> tuple[Floats, Integers]:
    """A row for each cell of the box with NaN for missing values, and each row's count of them.

    `variable` is still packed, as the file holds it.
    """
    chosen = variable.isel({dim: _as_slice(index) for dim, index in indices.items()})
    order = [*indices, along]
    rows = np.empty([chosen.sizes[dim] for dim in order])
    missing = np.zeros(rows.shape[:-1], dtype=np.int64)
    lead = chosen.dims[0]
    chunk = (variable.encoding.get("chunksizes") or [1])[0]
    step = max(_SLAB * chosen.shape[0] // max(chosen.size, 1) // chunk, 1) * chunk
    turn = [chosen.dims.index(dim) for dim in order]
    for start in range(0, chosen.shape[0], step):
        part = slice(start, start + step)
        stored = chosen[part].values.transpose(turn)
        where = tuple(part if dim == lead else slice(None) for dim in order)
        slab = rows[where]
        absent = _unpack(stored, variable.attrs, codes, slab)
        if absent is not None:
            np.copyto(slab, np.nan, where=absent)
            missing[where[:-1]] += absent.sum(axis=-1)
    return rows.reshape(-1, rows.shape[-1]), missing.ravel()


def _as_slice(index: Integers) -> slice | Integers:
    consecutive = index[-1] - index[0] + 1 == len(index)
    return slice(int(index[0]), int(index[-1]) + 1) if consecutive else index


def _unpack(stored: np.ndarray, attrs: Any, codes: Sequence[float], out: Floats) -> Any:
    """Write the values to `out`, and give the mask of the missing ones if there are any."""
    declared = [*_numbers(attrs, "_FillValue"), *_numbers(attrs, "missing_value")]
    default = _UNWRITTEN.get(stored.dtype.name) if "_FillValue" not in attrs else None
    fills = np.array([*declared, *[default] * (default is not None)])
    fills = fills.astype(stored.dtype) if stored.dtype.kind == "f" else fills
    if str(attrs.get("_Unsigned")).lower() == "true" and stored.dtype.kind == "i":
        stored, fills = (
            stored.view(stored.dtype.str.replace("i", "u")),
            fills % 256**stored.itemsize,
        )
    factor, offset = (
        [*_numbers(attrs, "scale_factor"), 1][0],
        [*_numbers(attrs, "add_offset"), 0][0],
    )
    out[...] = stored
    if (factor, offset) != (1, 0):
        out *= factor
        out += offset
    low, high, unpacked = _valid_range(attrs, stored.dtype)
    judged = out if unpacked else stored
    least, most = float(stored.min()), float(stored.max())
    clear = low <= least and most <= high and not ((least <= fills) & (fills <= most)).any()
    if clear and not codes and not unpacked:
        return None
    absent = ~((judged >= low) & (judged <= high))
    for fill in fills:
        absent |= stored == fill
    for code in codes:
        absent |= np.isclose(out, code, rtol=1e-7, atol=0)
    return absent


def _valid_range(attrs: Any, stored: np.dtype) -> tuple[float, float, bool]:
    """The limits, and whether they are of unpacked values, as decimals beside integers are."""
    given = _numbers(attrs, "valid_range")
    if len(given) != 2:
        given = [
            [*_numbers(attrs, "valid_min"), -_HUGE][0],
            [*_numbers(attrs, "valid_max"), _HUGE][0],
        ]
    kinds = {np.asarray(attrs[key]).dtype.kind for key in attrs if str(key).startswith("valid_")}
    if not given[0] < given[1] or str(attrs.get("_Unsigned")).lower() == "true":
        return -_HUGE, _HUGE, False
    return max(given[0], -_HUGE), min(given[1], _HUGE), "f" in kinds and stored.kind != "f"


def _numbers(attrs: Any, key: str) -> list[float]:
    """Through their shortest decimals, so that a float32's 0.01 scales as 0.01."""
    try:
        return [float(str(value)) for value in np.ravel(attrs.get(key, []))]
    except ValueError:
        return []

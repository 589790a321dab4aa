"""Open a NetCDF file, and load the chosen part of a variable in slabs, as a row for each place."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.errors import CepstraError
from cepstra.io.text.decoding import is_netcdf, read_bytes

_AGAIN = "Download or save it again."
_ENTRY = 12  # The least bytes that a name with its type and size takes in a classic header.

_SLAB = 2**19  # Values loaded at once: few enough to be turned within the processor's cache.
_HUGE = 1e19  # From here on a number is a fill value, declared or not.
_UNWRITTEN = {"int16": -32767, "int32": -2147483647, "uint16": 65535}  # NetCDF's default fills.


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, Any]]:
    """The dataset as it is stored, and with its coordinates and texts decoded."""
    import netCDF4
    import xarray

    with path.open("rb") as file:
        packed = None if is_netcdf(file.read(8)) else read_bytes(path)[:]
    try:
        with netCDF4.Dataset(path.resolve(), memory=packed) as root:
            _require_whole(root, path.stat().st_size if packed is None else len(packed))
            store = xarray.backends.NetCDF4DataStore(_fullest_group(root))
            stored = xarray.open_dataset(
                store, decode_cf=False, create_default_indexes=False, cache=False
            )
            decoded = xarray.open_dataset(
                store, decode_times=False, decode_timedelta=False, create_default_indexes=False
            )
            yield stored, decoded
    except CepstraError:
        raise
    except Exception as error:  # The C libraries report damage through many error classes.
        cause = f"The NetCDF file cannot be read ({str(error)[:200] or type(error).__name__})."
        raise CepstraError(cause, _AGAIN) from None


def _fullest_group(root: Any) -> Any:
    """The root, or its one group where the root holds nothing."""
    while not root.variables and len(root.groups) == 1:
        (root,) = root.groups.values()
    return root


def _require_whole(root: Any, size: int) -> None:
    """The library reads the missing end of a classic file as zeros, without a word."""
    if not root.data_model.startswith("NETCDF3"):
        return
    least = _attribute_bytes(root) + sum(8 + _padded(len(name)) for name in root.dimensions) + 32
    for name, variable in root.variables.items():
        least += _padded(len(name)) + 4 * variable.ndim + 28 + _attribute_bytes(variable)
        least += int(np.prod(variable.shape, dtype=float)) * variable.dtype.itemsize
    if size < least:
        raise CepstraError(f"The file is cut short: it has {size:,} of {least:,} bytes.", _AGAIN)


def _attribute_bytes(owner: Any) -> int:
    values = {name: owner.getncattr(name) for name in owner.ncattrs()}
    sizes = (
        len(v) if isinstance(v, str | bytes) else np.asarray(v).nbytes for v in values.values()
    )
    return sum(_ENTRY + _padded(len(name)) for name in values) + sum(map(_padded, sizes))


def _padded(size: int) -> int:
    return -(-size // 4) * 4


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
    fills = np.array(declared if default is None else [*declared, default])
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

"""Open a NetCDF file without loading its values, and turn its damage into a user's error."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.errors import CepstraError
from cepstra.io.text.decoding import is_netcdf, read_bytes

_AGAIN = "Download or save it again."
_ENTRY = 12  # The least bytes that a name with its type and size takes in a classic header.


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

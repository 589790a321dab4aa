"""The largest inputs that are read. Anything larger is refused before it fills the memory."""

from cepstra.errors import CepstraError

MAX_BYTES = 2**30  # Of a file, and of its content once decompressed.
MAX_WORKBOOK_BYTES = 2**29  # Of a workbook's XML.
MAX_WORKBOOK_CELLS = 12_000_000  # From each sheet's first cell to its last, in all.
MAX_WORKBOOK_MEMORY = 3 * 2**29  # Of the process that unpacks a workbook.
MAX_NETCDF_VALUES = 100_000_000  # Of the chosen variables and region. The file may be any size.
MAX_LINE_BYTES = 2**25
MAX_SERIES = 1_000_000  # Of a dataset, and cells of a row.
MAX_TABLES = 20_000
MAX_BULK_CELLS = 150_000_000  # Of a plain table with even rows.
MAX_BULK_ROWS = 30_000_000
MAX_CELLS = 30_000_000  # Of any other table.
MAX_ROWS = 3_000_000
MAX_LINES = 20_000_000  # Of a file of sequences or labels.

_SPLIT = "Keep only the part that you need, or split it into several files."


def require_bytes(size: int, limit: int, what: str, file: object = None) -> None:
    if size > limit:
        cause = f"{what} is larger than the limit of {limit / 2**20:,.0f} MiB."
        raise CepstraError(cause, _SPLIT, file=file)


def require_count(
    count: int, limit: int, what: str, file: object = None, fix: str = _SPLIT
) -> None:
    if count > limit:
        raise CepstraError(f"This is more than the limit of {limit:,} {what}.", fix, file=file)

"""The sheets of an xlsx workbook as tab-separated text, to be read like any other table."""

import datetime
import io
import warnings
import zipfile
from itertools import islice
from typing import Any

from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.text.decoding import FilePath, read_bytes


def sheet_texts(path: FilePath, most_rows: int | None = None) -> dict[str, str]:
    """The visible sheets that hold anything, by name."""
    from openpyxl import load_workbook

    content = io.BytesIO(read_bytes(path)[:])
    try:
        with zipfile.ZipFile(content) as archive:
            size = sum(member.file_size for member in archive.infolist())
        limits.require_bytes(size, limits.MAX_WORKBOOK_BYTES, "The decompressed workbook", path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles, which are not read.
            book = load_workbook(content, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            texts = {sheet.title: _sheet_text(sheet, most_rows, path) for sheet in sheets}
    except CepstraError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for damaged files.
        raise CepstraError(
            f"The workbook cannot be read ({error}).", "Save it again as xlsx or CSV.", file=path
        ) from None
    return {name: text for name, text in texts.items() if text.strip()}


def _sheet_text(sheet: Any, most_rows: int | None, path: FilePath) -> str:
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table.
    rows, cells = [], 0
    for row in islice(sheet.iter_rows(values_only=True), most_rows):
        cells += len(row) + 1
        limits.require_count(cells, limits.MAX_CELLS, "cells in a sheet", path)
        rows.append("\t".join(map(_cell_text, row)))
    return "\n".join(rows)


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, str):
        text = value.replace("\t", " ").replace("\r", "").replace("\n", " ")
        return '"' + text.replace('"', '""') + '"' if '"' in text else text
    return str(value)

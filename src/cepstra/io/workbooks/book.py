"""The visible sheets of a workbook as texts, with what the workbook hides or never calculated."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

from cepstra.errors import CepstraError, listed
from cepstra.io import limits
from cepstra.io.text.decoding import FilePath, naming_file, read_bytes
from cepstra.io.workbooks import cells
from cepstra.io.workbooks.markup import Markup, read_markup

_LARGE = 2**23
_AGAIN = "Save it again as xlsx or CSV."


def read_sheets(path: FilePath, most_rows: int = 0) -> tuple[dict[str, str], dict[str, Markup]]:
    """The text and the markup of each sheet that holds anything, by name."""
    content = read_bytes(path)[:]
    with naming_file(path), ThreadPoolExecutor(1) as pool:
        try:
            archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
            size = (
                sum(member.file_size for member in archive.infolist()) if archive else len(content)
            )
            limits.require_bytes(size, limits.MAX_WORKBOOK_BYTES, "The decompressed workbook")
            converting = pool.submit(_texts, content, most_rows)
            markup = read_markup(archive) if archive and not most_rows else {}
            if size > _LARGE and not most_rows:
                import_module("pandas")  # It will parse the text, and loads while that is made.
        except CepstraError:
            raise
        except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OSError) as e:
            raise CepstraError(f"The workbook cannot be read ({e}).", _AGAIN) from None
        texts = converting.result()
    return {name: text for name, text in texts.items() if text and not text.isspace()}, markup


def _texts(content: bytes, most_rows: int) -> dict[str, str]:
    caps = (limits.MAX_WORKBOOK_MEMORY, limits.MAX_WORKBOOK_CELLS, most_rows)
    command = [sys.executable, "-P", cells.__file__, *map(str, caps)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if not done.returncode:
        return json.loads(done.stdout)
    said = done.stderr.decode(errors="replace").strip()
    if done.returncode == cells.TOO_MANY_CELLS or re.search(
        "memory allocation|limit exceeded", said
    ):
        raise CepstraError(
            f"The sheets span more than the limit of {limits.MAX_WORKBOOK_CELLS:,} cells, or the "
            "workbook is damaged.",
            "Delete stray cells far from the data, or export the data as CSV.",
        )
    reason = said.rpartition("\n")[2].rpartition("Error: ")[2][:200]
    raise CepstraError(f"The workbook cannot be read ({reason or 'it is damaged'}).", _AGAIN)


def uncalculated_cells(markup: dict[str, Markup]) -> str:
    """A sentence on the formulas that have no stored value, or "" where there is none."""
    found = [(sheet, cell) for sheet, own in markup.items() for cell in own.uncalculated]
    places = listed(dict.fromkeys(f"{sheet}!{cell}".rstrip("!") for sheet, cell in found), 3)
    return (
        f"{len(found):,} formulas have no stored value, and count as missing: {places}."
        if found
        else ""
    )

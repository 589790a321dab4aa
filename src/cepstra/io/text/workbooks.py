"""Workbooks (xlsx, xls and ods): a text for each sheet, and what they hide or never calculated."""

import io
import json
import posixpath
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from html import unescape
from importlib import import_module

from cepstra.errors import CepstraError, listed
from cepstra.io import limits
from cepstra.io.text import workbook_worker
from cepstra.io.text.decoding import FilePath, naming_file, read_bytes

_MOST_COLUMNS = 16_384
_ATTRIBUTE = re.compile(rb"""([\w:-]+)=(?:"([^"]*)"|'([^']*)')""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_UNCALCULATED = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|(?<!/)>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>))?\s*</"
)

_LARGE = 2**23
_AGAIN = "Save it again as xlsx or CSV."


@dataclass
class Markup:
    """`hidden` counts columns from 0. `uncalculated` has each such cell's name, where known."""

    hidden: set[int] = field(default_factory=set)
    uncalculated: list[str] = field(default_factory=list)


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
            markup = _read_markup(archive) if archive and not most_rows else {}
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
    command = [sys.executable, "-P", workbook_worker.__file__, *map(str, caps)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if not done.returncode:
        return json.loads(done.stdout)
    said = done.stderr.decode(errors="replace").strip()
    if done.returncode == workbook_worker.TOO_MANY_CELLS or re.search(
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


def _read_markup(archive: zipfile.ZipFile) -> dict[str, Markup]:
    """By sheet."""
    names = set(archive.namelist())
    if "content.xml" in names:
        return dict(_open_document(archive.read("content.xml")))
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
        return {}
    links = _tags(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    found = {}
    for sheet in _tags(archive.read("xl/workbook.xml"), b"sheet"):
        member = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), "")))[1:]
        if member in names:
            found[sheet.get("name", "")] = _office_sheet(archive.read(member))
    return found


def _attributes(text: bytes) -> dict[str, str]:
    return {
        key.decode().rpartition(":")[2]: unescape((double or single).decode(errors="replace"))
        for key, double, single in _ATTRIBUTE.findall(text)
    }


def _tags(xml: bytes, name: bytes) -> Iterator[dict[str, str]]:
    return map(_attributes, re.findall(rb"<(?:\w+:)?" + name + rb"\s([^<]*)", xml))


def _office_sheet(xml: bytes) -> Markup:
    markup = Markup()
    for columns in _tags(xml[: max(xml.find(b"sheetData"), 0)], b"col"):
        if columns.get("hidden") in ("1", "true"):
            first, last = int(columns.get("min", 1)), int(columns.get("max", 0))
            markup.hidden.update(range(max(first, 1) - 1, min(last, _MOST_COLUMNS)))
    if b"f>" in xml and _FORMULA.search(xml):
        for own, empty_value in _UNCALCULATED.findall(xml):
            cell = _attributes(own)
            if not (empty_value and cell.get("t") == "str"):  # That is a stored empty text.
                markup.uncalculated.append(cell.get("r", ""))
    return markup


def _open_document(xml: bytes) -> Iterator[tuple[str, Markup]]:
    for table in xml.split(b"<table:table ")[1:]:
        markup, position = Markup(), 0
        for columns in _tags(table[: max(table.find(b"<table:table-row"), 0)], b"table-column"):
            stop = min(position + int(columns.get("number-columns-repeated", 1)), _MOST_COLUMNS)
            if columns.get("visibility") == "collapse":
                markup.hidden.update(range(position, stop))
            position = stop
        formulas = re.findall(rb"<table:table-cell ([^<]*table:formula=[^<]*)(<text:p)?", table)
        markup.uncalculated = ["" for own, shown in formulas if b"value" not in own and not shown]
        yield _attributes(table[: table.find(b">")]).get("name", ""), markup

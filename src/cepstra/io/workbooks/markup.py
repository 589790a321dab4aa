"""What a workbook's XML says beyond its values: hidden columns, and formulas never calculated."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape

_MOST_COLUMNS = 16_384
_ATTRIBUTE = re.compile(rb"""([\w:-]+)=(?:"([^"]*)"|'([^']*)')""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_UNCALCULATED = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|(?<!/)>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>))?\s*</"
)


@dataclass
class Markup:
    """`hidden` counts columns from 0. `uncalculated` has each such cell's name, where known."""

    hidden: set[int] = field(default_factory=set)
    uncalculated: list[str] = field(default_factory=list)


def read_markup(archive: zipfile.ZipFile) -> dict[str, Markup]:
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

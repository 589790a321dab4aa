"""Simulated workbooks: what a spreadsheet shows, hides and never calculated."""

import datetime
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from cepstra.errors import CepstraError
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from tests.io.samples import A, B, N, lists, said, values_of


def sheet_of(*rows):
    sheet = Workbook().active
    for row in rows:
        sheet.append(row)
    return sheet


@pytest.fixture
def as_read(tmp_path):
    def read(sheet, **options):
        sheet.parent.save(tmp_path / "book.xlsx")
        return read_files([tmp_path / "book.xlsx"], ReadOptions.of(options))

    return read


def test_merged_years_hold_for_their_months(as_read):
    months = ([None if i % 12 else 1950 + i // 12, i % 12 + 1, A[i]] for i in range(N))
    sheet = sheet_of(["year", "month", "v1.0"], *months)
    for top in (2, 14, 26):
        sheet.merge_cells(f"A{top}:A{top + 11}")
    (one,) = as_read(sheet).series
    assert (one.name, list(one.values)) == ("v1.0", list(A))
    np.testing.assert_allclose(one.times, 1950 + np.arange(N) / 12)


@pytest.mark.parametrize(("first", "form"), [(-3, "[h]:mm:ss"), (0, "h:mm:ss"), (-3, "h:mm:ss")])
def test_durations_may_be_negative_or_pass_a_day(first, form, as_read):
    hours = first + 1.5 * np.arange(N)
    sheet = sheet_of(["Time", "x"], *zip(hours / 24, A, strict=True))
    for (cell,) in sheet["A2" : f"A{N + 1}"]:
        cell.number_format = form
    np.testing.assert_allclose(as_read(sheet).series[0].times, 3600 * hours)


def test_days_of_1900_stay_dates(as_read):
    days = (datetime.date(1900, 1, 1) + datetime.timedelta(i) for i in range(N))
    (one,) = as_read(sheet_of(["date", "x"], *zip(days, A, strict=True))).series
    assert one.scale.show(one.times[0]) == "1900-01-01"


def test_hidden_values_are_left_out_but_not_hidden_times(as_read):
    sheet = sheet_of(["year", "helper", "x"], *zip(range(1950, 1950 + N), B, A, strict=True))
    sheet.column_dimensions["A"].hidden = sheet.column_dimensions["B"].hidden = True
    contents = as_read(sheet)
    assert (values_of(contents), contents.series[0].times[0]) == (lists(x=A), 1950)
    assert "Hidden columns were left out: 'helper'" in said(contents)
    assert values_of(as_read(sheet, hidden=True)) == lists(helper=B, x=A)


def test_formulas_without_a_value_are_named(as_read):
    sheet = sheet_of(["year", "x"], *zip(range(1950, 1950 + N), A, strict=True))
    sheet["B5"] = "=B4+1"
    (note,) = (note for note in as_read(sheet).notes if note.warning)
    assert "no stored value" in note.text
    assert "Sheet!B5" in note.text
    with pytest.raises(CepstraError, match="36 formulas have no stored value"):
        as_read(sheet_of(["year", "x"], *([1950 + i, f"=A{i + 2}*2"] for i in range(N))))


@pytest.mark.parametrize("far", ["XFD1048576", "Z500000"])
def test_a_stray_cell_is_refused_at_the_limit(far, as_read):
    sheet = sheet_of(["year", "x"], [1950, 1])
    sheet[far] = 1
    with pytest.raises(CepstraError, match=r"limit of 12,000,000 cells.*stray"):
        as_read(sheet)


def test_a_sheet_for_each_time_of_a_plate(as_read):
    book = Workbook()
    book.remove(book.active)
    for hour in range(4):
        sheet = book.create_sheet(f"{6 * hour} h")
        sheet.append(["<>", 1, 2, 3])
        for row, letter in enumerate("AB"):
            sheet.append([letter, *(A[6 * hour + 3 * row :][:3])])
    contents = as_read(sheet)
    assert values_of(contents)["B1"] == list(A[3:24:6])
    assert list(contents.series[0].times) == [0, 21600, 43200, 64800]


def open_document(path, rows, columns=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    end = "</table:table-cell>"
    body = "".join(
        f"<table:table-row>{end.join(map(cell, r))}{end}</table:table-row>" for r in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{columns}{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_open_document_sheets(tmp_path):
    rows = [["year", "x", "helper"], *zip(range(1950, 1950 + N), A, B, strict=True)]
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/>'
    path = open_document(tmp_path / "book.ods", rows, columns)
    assert values_of(read_files([path], ReadOptions())) == lists(x=A)

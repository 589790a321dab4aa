import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tracemalloc
import zipfile

import pytest

from cepstra.errors import CepstraError
from cepstra.io import limits
from cepstra.io.kinds import holds_sequences
from cepstra.io.text.decoding import read_text
from tests.io.samples import as_read, rows, write

TEXT = "name: Zürich °C\nsecond line\n"
LARGE = "".join(f"{i},{i}.000000000000001\n" for i in range(80_000))


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, end, tmp_path):
    assert read_text(write(tmp_path, TEXT.replace("\n", end).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    "compress", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped(a=data)]
)
@pytest.mark.parametrize("repeats", [1, 50_000])
def test_compression_is_known_by_content(compress, repeats, tmp_path):
    assert read_text(write(tmp_path, compress(TEXT.encode() * repeats))) == TEXT * repeats


def test_a_stray_byte_does_not_spoil_the_rest(tmp_path):
    assert read_text(write(tmp_path, "Köln Zürich 5".encode() + b"\xb0")) == "Köln Zürich 5°"


def test_accents_compare_equal_however_they_are_stored(tmp_path):
    text = "station,year,t\n" + rows(
        "{s},{year},{a}\nOslo,{year},{b}", s=lambda i: ("Köln", "Ko\u0308ln")[i % 2]
    )
    assert [one.name for one in as_read(tmp_path, text).series] == ["Köln", "Oslo"]


def test_a_guessed_code_page_warns_and_can_be_set(tmp_path):
    content = ("year,Температура воздуха\n" + rows("{year},{a}")).encode("cp1251")
    assert any(n.code == "encoding" and n.warning for n in as_read(tmp_path, content).notes)
    assert as_read(tmp_path, content, encoding="cp1251").series[0].name == "Температура воздуха"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (gzip.compress(b"1,2\n" * 99)[:-9], "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook cannot be read"),
        (b'{"a": [1, 2, 3]}', "JSON"),
        (b"<!DOCTYPE html><p>404", "web page"),
        (b"a,b\n1,2\n3,\x004\n5,6\n7,8\n", "line 3: There is a zero byte"),
        (zipped(a="1", b="2"), "holds 2 files"),
        (zipped(**{"xl/workbook.xml": "?"}), "workbook cannot be read"),
    ],
)
def test_unreadable_files_name_the_file_and_the_cause(content, message, tmp_path):
    with pytest.raises(CepstraError, match=f"data.txt.*{message}"):
        as_read(tmp_path, content)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(CepstraError, match="does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(CepstraError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.parametrize(
    ("unit", "message"), [(b"1,2\n", "decompressed content is larger"), (b"1,2,", "line is larger")]
)
def test_a_bomb_is_refused_in_little_memory(unit, message, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**26)
    path = write(tmp_path, gzip.compress(unit * 2**18) * 200)
    tracemalloc.start()
    with pytest.raises(CepstraError, match=message):
        read_text(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**23


@pytest.mark.parametrize(
    ("limit", "value", "content", "message"),
    [
        ("MAX_BYTES", 10, rows("{i},{a}"), "file is larger"),
        ("MAX_LINE_BYTES", 2**19, "1," * 2**20, "line is larger"),
        ("MAX_LINES", 10, rows("{i},{a}"), "limit of 10 lines"),
        ("MAX_ROWS", 10, rows("{i},{a}"), "limit of 10 rows"),
        ("MAX_TABLES", 1, rows("{i},{a}") + "\n" + rows("{i},{b}"), "limit of 1 tables"),
        ("MAX_BULK_ROWS", 99, LARGE, "limit of 99 rows"),
        ("MAX_BULK_CELLS", 99, LARGE, "limit of 99 cells"),
        ("MAX_CELLS", 10, rows("{i},{a}"), "limit of 10 cells"),
        ("MAX_SERIES", 2, rows("{i},{a},{b},{c}"), "limit of 2 cells in a row"),
        ("MAX_SERIES", 2, rows(">p{i}\nMKLV"), "limit of 2 records"),
        ("MAX_WORKBOOK_BYTES", 99, zipped(**{"xl/a.xml": "a" * 999}), "workbook is larger"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("MAX") else "",
)
def test_limits(limit, value, content, message, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(CepstraError, match=message):
        as_read(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (">a\nMKLV\n", True),
        ("a remark\n>a\nmklv\n".encode("utf-16"), True),
        ((">é\n" + "MKLV" * 9 + "\n") * 9000, True),
        ("Entry\tSequence\nP1\tMKLVAAGHW\n", True),
        ("sequence,value\n" + rows("{i},{a}"), False),
        (">>>>>Begin<<<<<\n" + rows("{i}\t{a}"), False),
    ],
    ids=range(6),
)
def test_holds_sequences(content, expected, tmp_path):
    assert holds_sequences(write(tmp_path, content)) is expected


def test_text_and_sniffing_import_no_arrays():
    code = "import sys, cepstra.io.kinds; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

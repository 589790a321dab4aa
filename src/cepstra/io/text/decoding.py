"""From a path to text: decompress, keep to the limits, decode and unify the line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import mmap
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed
from cepstra.io import limits

FilePath = str | PathLike[str]
Content = bytes | mmap.mmap

_CHUNK = 2**20
_SMALL = 2**20
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_BESIDE_THE_DATA = re.compile(r"/$|^__MACOSX/|^Metadata_|(^|/)read_?me[^/]*$", re.I)
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SETTINGS_ABOVE_A_HEADER = re.compile(rb'\{".*\}[,;\t]*\r?\n[A-Za-z]')  # Only this line is JSON.
_LONGEST_SETTINGS = 2**14
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"SIMPLE  =": "a FITS file",
    b'{"': "a JSON file",
    b'[{"': "a JSON file",
    b"{\n": "a JSON file",
    b"<?xml": "an XML file",
    b"{\\rtf": "a rich-text document",
    b"<!doctype html": "a web page, as a failed download leaves",
    b"<html": "a web page, as a failed download leaves",
    b"version https://git-lfs": "a Git LFS pointer in place of the data",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_EXPORT = "Export the data as CSV, TSV, xlsx or FASTA."

_CODE_PAGE_SAMPLE = 50_000
_HIGH = re.compile(rb"[\x80-\xff]+")
# Signs of cp1252 that stand within no Western word, where cp1250 has Polish and Romanian letters.
_CENTRAL = re.compile(
    rb"[A-Za-z][\xa3\xa5\xb3\xb9\xba\xbf\x9f\xbe][a-z]|[\x8d\x8f\x9d]|\xa3[a-z\xf3]"
)
_TURKISH = re.compile(rb"[\xf0\xfd\xfe\xd0\xdd\xde]")
_NOT_TURKISH = re.compile(rb"[\xe1\xe9\xed\xf3\xfa\xe6]")  # Icelandic and Czech have these too.
_POWER = re.compile(rb"(?<=m)[\xb2\xb3](?![a-z])|\xba(?=[CF]\b)")
_LAST_KOREAN = 0xC8  # Korean syllables are coded as the Chinese characters up to this first byte.
_ENOUGH_CHARACTERS = 8  # So many Chinese ones would hardly all look Korean.
_LAST_COMMON = 0xD7  # The first byte of GB2312's last common character.


def read_text(path: FilePath) -> str:
    """The text of a file in any usual encoding, with "\\n" line ends."""
    return decode(read_bytes(path), path)[0]


def read_bytes(path: FilePath) -> Content:
    """The content of a file, decompressed. A large one is measured before it is held."""
    with _opened(path) as stream:
        limits.require_bytes(Path(path).stat().st_size, limits.MAX_BYTES, "The file", path)
        start = stream.read(_SMALL)
        if len(start) < _SMALL:
            return start
        if isinstance(stream, io.BufferedReader):
            return _mapped(stream, path)
        stream.seek(0)
        _measure(stream, path)
        stream.seek(0)
        return stream.read()


def _mapped(file: io.BufferedReader, path: FilePath) -> mmap.mmap:
    """Mapping saves a copy, which costs a fifth of the time that parsing does."""
    content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    start = 0
    while len(content) - start > limits.MAX_LINE_BYTES:
        stop = start + limits.MAX_LINE_BYTES + 1
        end = content.rfind(b"\n", start, stop)
        end = content.rfind(b"\r", start, stop) if end < 0 else end
        limits.require_bytes(
            (stop if end < 0 else end) - start, limits.MAX_LINE_BYTES, "A line", path
        )
        start = end + 1
    return content


def read_start(path: FilePath, size: int) -> bytes:
    """The first bytes of a file's content."""
    with _opened(path) as stream:
        return stream.read(size)


def is_workbook(content: Content) -> bool:
    """Other archives were unpacked on opening."""
    return content[:4] in (_ZIP, _OLD_OFFICE)


def is_netcdf(content: Content) -> bool:
    return content[:4] in _NETCDF


@contextmanager
def _opened(path: FilePath) -> Iterator[Any]:
    file = Path(path)
    if not file.is_file():
        cause = "This is a folder, not a file." if file.is_dir() else "The file does not exist."
        raise CepstraError(cause, "Check the path.", file=path)
    try:
        with ExitStack() as stack:
            yield _unpacked(stack.enter_context(file.open("rb")), stack, path)
    except PermissionError:
        raise CepstraError("The file may not be read.", "Check its rights.", file=path) from None
    except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as e:
        raise CepstraError(
            f"The file is damaged or cut short ({e}).", "Download or save it again.", file=path
        ) from None


def _unpacked(raw: io.BufferedReader, stack: ExitStack, path: FilePath) -> Any:
    start = raw.peek(8)
    for magic, module in _COMPRESSED.items():
        if start.startswith(magic):
            return stack.enter_context(module.open(raw))
    if not start.startswith(_ZIP):
        return raw
    archive = stack.enter_context(zipfile.ZipFile(raw))
    names = [name for name in archive.namelist() if not _BESIDE_THE_DATA.search(name)]
    if any(name.startswith("xl/") or name == "content.xml" for name in names):
        raw.seek(0)
        return raw
    if len(names) != 1:
        raise CepstraError(
            f"The archive holds {len(names)} files: {listed(names)}.",
            f"Unpack it and name the data files. If it is a document: {_EXPORT}",
            file=path,
        )
    return stack.enter_context(archive.open(names[0]))


def _measure(stream: Any, path: FilePath) -> None:
    size = line = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        end = chunk.rfind(b"\n")
        end = chunk.rfind(b"\r") if end < 0 else end
        line = line + len(chunk) if end < 0 else len(chunk) - end
        limits.require_bytes(size, limits.MAX_BYTES, "The decompressed content", path)
        limits.require_bytes(line, limits.MAX_LINE_BYTES, "A line", path)


def refuse_other_formats(content: Content, path: FilePath) -> None:
    """Name a format that holds data but is no table, rather than find stray numbers in it."""
    if _SETTINGS_ABOVE_A_HEADER.match(content[:_LONGEST_SETTINGS]):
        return
    for magic, what in _OTHER_FORMATS.items():
        if content[:200].lstrip().lower().startswith(magic.lower()):
            raise CepstraError(f"This is {what}, which cannot be read.", _EXPORT, file=path)


def decode(content: Content, path: FilePath, encoding: str | None = None) -> tuple[str, list[Note]]:
    """The text, and a note if its encoding had to be guessed."""
    notes: list[Note] = []
    known = encoding or _wide_encoding(content[:2000])
    try:
        text = str(content, known or "utf-8")
    except (LookupError, ValueError) as error:
        if known:
            raise CepstraError(
                f"The file cannot be read as {known} ({error}).",
                "Set read.encoding to its encoding, or save it as UTF-8.",
                file=path,
            ) from None
        text, notes = _decode_legacy(content[:])
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n") if "\r\r\n" in text[:_SMALL] else text
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    if (zero := text.find("\x00")) >= 0:
        line = text.count("\n", 0, zero) + 1
        cause = "There is a zero byte here, so the file is binary or damaged."
        raise CepstraError(cause, _EXPORT, file=path, place=f"line {line}")
    return text, notes


def _decode_legacy(content: bytes) -> tuple[str, list[Note]]:
    """UTF-8 with stray bytes, as pasting leaves it, or else a code page."""
    text = content.decode("utf-8", errors="surrogateescape")
    sample = text[:_CHUNK]
    if len(re.findall("[\x80-\ud7ff]", sample)) > len(_STRAY_BYTE.findall(sample)):
        name, safe = "UTF-8, with cp1252 for its stray bytes", True
        text = _STRAY_BYTE.sub(
            lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
        )
    else:
        name, safe = _code_page(content)
        text = content.decode(name, errors="replace")
    said = f"The text is not plain UTF-8, and was read as {name}. If names look wrong, set"
    return text, [Note("encoding", f"{said} read.encoding.", warning=not safe)]


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32 by the mark, or else UTF-16 by the zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def file_stem(path: Path) -> str:
    """The file's name without its extension, nor that of its compression."""
    return Path(path.stem).stem if path.suffix in (".gz", ".bz2", ".xz", ".zip") else path.stem


def split_lines(text: str) -> list[str]:
    limits.require_count(text.count("\n"), limits.MAX_LINES, "lines")
    return text.split("\n")


@contextmanager
def naming_file(path: FilePath) -> Iterator[None]:
    """Add the file to the errors of parsers that see only its content."""
    try:
        yield
    except CepstraError as error:
        if error.file is not None:
            raise
        raise CepstraError(error.cause, error.fix, file=path, place=error.place) from None


def _code_page(content: bytes) -> tuple[str, bool]:
    """Isolated accents and signs are Western unless they say otherwise. Whole words say more."""
    sample = b"\n".join(
        re.findall(rb"[^\r\n]{0,80}[\x80-\xff][^\r\n]{0,200}", _from_first_high_byte(content))
    )
    if _is_chinese(sample):
        return "gbk", False
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        best = from_bytes(sample).best()
        if best is not None and not best.encoding.startswith("utf"):
            return best.encoding, False
    letters = _POWER.sub(b"", sample)
    if _CENTRAL.search(letters):
        return "cp1250", False
    if _TURKISH.search(letters) and not _NOT_TURKISH.search(letters):
        return "cp1254", False
    readings = {letters.decode(name, "replace") for name in ("cp1252", "cp1250", "cp1254")}
    return "cp1252", len(readings) == 1 and not re.search(rb"(?<![A-Za-z])[\x80-\xff]{2}", letters)


def _from_first_high_byte(content: bytes) -> bytes:
    """From a little before the first byte outside ASCII."""
    first = _HIGH.search(content)
    start = max(first.start() - 80, 0) if first else 0
    return content[start : start + _CODE_PAGE_SAMPLE]


def _is_chinese(sample: bytes) -> bool:
    """All high bytes pair up as common characters, and not just as the two accents of "Größe"."""
    runs = _HIGH.findall(sample)
    leads = b"".join(run[::2] for run in runs)
    try:
        b" ".join(runs).decode("gb2312")
    except UnicodeDecodeError:
        return False
    maybe_korean = len(leads) >= _ENOUGH_CHARACTERS and max(leads) <= _LAST_KOREAN
    apart = re.search(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2}", sample)
    return bool(apart) and max(leads) <= _LAST_COMMON and not maybe_korean

"""Guess the code page of a text that is not UTF-8, and say whether the guess is safe."""

import re

_SAMPLE = 50_000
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


def code_page(content: bytes) -> tuple[str, bool]:
    """Isolated accents and signs are Western unless they say otherwise. Whole words say more."""
    sample = b"\n".join(re.findall(rb"[^\r\n]{0,80}[\x80-\xff][^\r\n]{0,200}", _start(content)))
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


def _start(content: bytes) -> bytes:
    """From a little before the first byte outside ASCII."""
    first = _HIGH.search(content)
    start = max(first.start() - 80, 0) if first else 0
    return content[start : start + _SAMPLE]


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

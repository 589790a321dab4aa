"""The one error class for users' mistakes, and helpers that word its messages."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class CepstraError(ValueError):
    """A problem that the user can fix. The message names the file, place, cause and fix."""

    def __init__(self, cause: str, fix: str = "", *, file: object = None, place: str = "") -> None:
        self.cause = cause
        self.fix = fix
        self.file = None if file is None else str(file)
        self.place = place
        where = ", ".join(part for part in (self.file, place) if part)
        super().__init__(f"{where}{': ' if where else ''}{cause} {fix}".rstrip())


def listed(names: Iterable[object], most: int = 5) -> str:
    """Quote the first few names and count the rest."""
    quoted = [repr(str(name)) for name in names]
    rest = len(quoted) - most
    return ", ".join(quoted[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def printable(text: str) -> str:
    """Names come from users' files, and must not reach a terminal or an SVG as control codes."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def suggestion(word: object, choices: Iterable[object]) -> str:
    """A fix for a misspelt word: the nearest choice, else the choices."""
    valid = [str(choice) for choice in choices]
    nearest = get_close_matches(str(word).lower(), valid, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Use one of {listed(valid, 30)}."


def require_choice(name: str, value: object, choices: Iterable[object]) -> None:
    """Refuse an argument that is not among its choices."""
    valid = list(choices)
    if value not in valid:
        raise CepstraError(f"{value!r} is not a known {name}.", suggestion(value, valid))


def explain_system_error(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{error.strerror}. Free some space, then run the same command again."
    where = f"{Path(error.filename).absolute()}: " if isinstance(error.filename, str) else ""
    return f"{where}{error.strerror}. Check the path and its permissions, or use another --out."

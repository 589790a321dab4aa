"""What Cepstra writes to disk, and how it stays whole."""

from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError

FORMAT_VERSION = 2


def require_known_format(stored: dict[str, Any], path: Path | None) -> None:
    version = stored.get("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise CepstraError(
            f"It has format version {version}, and this release reads up to {FORMAT_VERSION}.",
            "Upgrade Cepstra.",
            file=path,
        )

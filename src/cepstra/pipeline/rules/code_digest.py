"""A digest of the code that a script can reach, so that editing it reruns the script's rule."""

import hashlib
import re
from functools import cache
from pathlib import Path

from cepstra.paths import BUNDLE, PACKAGE, RESOURCES

# Lazy imports inside functions count too. Parsing every module would triple the start-up cost.
_IMPORT = re.compile(r"^\s*(?:from|import) (cepstra[\w.]*)(?: import (\([^)]*\)|.*))?", re.M)

# Files that a module reads, or imports by their name.
_DATA = {
    PACKAGE / "prepare" / "__init__.py": (RESOURCES, "scales.tsv"),
    PACKAGE / "report" / "__init__.py": (PACKAGE / "report" / "templates", "*"),
    PACKAGE / "report" / "section.py": (PACKAGE / "report" / "parts", "*.py"),
}


@cache
def code_digest(script: str) -> str:
    reached, waiting = set(), [BUNDLE / "scripts" / f"{script}.py"]
    while waiting:
        if (path := waiting.pop()) not in reached:
            reached.add(path)
            waiting += _dependencies(path)
    return hashlib.sha256(b"".join(sorted(map(_digest, reached)))).hexdigest()[:16]


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def _dependencies(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    found = list(_DATA[path][0].glob(_DATA[path][1])) if path in _DATA else []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        folder = PACKAGE
        found.append(folder / "__init__.py")
        for part in module.split(".")[1:]:
            found += [folder / f"{part}.py", folder / part / "__init__.py"]
            folder /= part
        if folder.is_dir():
            found += [folder / f"{name}.py" for name in re.findall(r"\w+", names)]
    return [file for file in found if file.is_file()]

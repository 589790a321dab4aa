import re
import tomllib
from importlib.metadata import packages_distributions

from cepstra.paths import BUNDLE, PACKAGE


def test_the_source_imports_every_required_dependency():
    stated = tomllib.loads((BUNDLE / "pyproject.toml").read_text())["project"]["dependencies"]
    source = "".join(file.read_text(encoding="utf-8") for file in PACKAGE.rglob("*.py"))
    modules = set(re.findall(r"^\s*(?:from|import) (\w+)", source, re.M))
    homes = packages_distributions()
    imported = {home.lower().replace("_", "-") for name in modules for home in homes.get(name, ())}
    assert {re.match(r"[\w-]+", one)[0].lower() for one in stated} - imported == set()

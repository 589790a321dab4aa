"""Fill the templates."""

import base64
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cepstra import __version__
from cepstra.report.blocks import Picture, cell_text

_LIBRARIES = ("snakemake", "numpy", "scipy", "statsmodels", "numba", "pandas", "biopython")
_EMPTY_SECTION = {"note": "", "errors": (), "findings": (), "warnings": (), "html": ""}


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": cell_text, "data_uri": _data_uri, "link": quote}
    environment.tests["picture"] = lambda block: isinstance(block, Picture)
    return environment


def _data_uri(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def render(template: str, **content: Any) -> str:
    return _environment().get_template(f"{template}.html").render(version=__version__, **content)


def render_page(title: str, sections: list[dict[str, Any]], seed: int, config: Any = None) -> str:
    software = [f"Python {platform.python_version()}", *(f"{n} {version(n)}" for n in _LIBRARIES)]
    return render(
        "page",
        title=title,
        sections=[_EMPTY_SECTION | section for section in sections],
        seed=seed,
        software=", ".join(software),
        config=config and yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
    )

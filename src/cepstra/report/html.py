"""Fill the templates."""

import base64
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

_EMPTY_SECTION = {"note": "", "errors": (), "answers": "", "contents": (), "evidence": ""}


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"data_uri": _data_uri, "link": quote}
    # Not by its class, whose import would make the job that joins the sections wait for NumPy.
    environment.tests["picture"] = lambda block: hasattr(block, "svg")
    return environment


def _data_uri(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def render(template: str, **content: Any) -> str:
    return _environment().get_template(f"{template}.html").render(**content)


def render_page(
    title: str,
    sections: list[dict[str, Any]],
    seed: int,
    software: dict[str, list[str]],
    config: Any = None,
) -> str:
    """`software` has the versions that computed the results, which need not be this process's."""
    versions = (f"{name} {' and '.join(own)}" for name, own in software.items())
    return render(
        "page",
        title=title,
        sections=[_EMPTY_SECTION | section for section in sections],
        seed=seed,
        software=", ".join(versions),
        config=config and yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
    )

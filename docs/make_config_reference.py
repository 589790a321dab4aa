"""Write the tables of docs/config.md from the schemas: `python docs/make_config_reference.py`."""

import json
from pathlib import Path

from cepstra.settings.schema import Schema, analyses, describe, load_schema

PAGE = Path(__file__).with_name("config.md")
MARK = "<!-- The rest is written by make_config_reference.py from workflow/schemas. -->\n"
SECTIONS = ("read", "prepare", "encode", *analyses())


def _code(value: object) -> str:
    return "`" + json.dumps(value).replace('"', "") + "`"


def table(title: str, schema: Schema, elsewhere: tuple[str, ...]) -> str:
    lines = [f"\n## {title}\n", *([schema["description"], ""] if "description" in schema else [])]
    lines += ["| key | takes | default | meaning |", "|---|---|---|---|"]
    for key, rule in schema["properties"].items():
        if key not in elsewhere:
            default = _code(rule["default"]) if "default" in rule else ""
            if "format_1" in rule:
                default += f"; format 1: {_code(rule['format_1'])}"
            cells = (f"`{key}`", describe(rule), default.removeprefix("; "), rule["description"])
            lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


def page() -> str:
    titles = {"config": "Top level", "dataset": "A dataset"} | {
        name: f"`{name}`" for name in SECTIONS
    }
    # A dataset's sections have tables of their own, and the introduction explains `optional`.
    tables = (
        table(title, load_schema(name), SECTIONS if name == "dataset" else ("optional",))
        for name, title in titles.items()
    )
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "".join(tables)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

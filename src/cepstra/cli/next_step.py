"""The command to run after a failure or a warning."""

import re
import shlex
from argparse import Namespace

from cepstra.settings.schema import load_schema

# Messages name a setting as `prepare.resample`, with any value after a colon.
_SETTING = re.compile(
    r"(?<![\w./'“-])([a-z]+)\.([a-z_]+)(?![\w/]|\.\w)(?:: (\{[^}]*\}|\[[^\]]*\]|[\w.+-]*\w))?"
)
_SECTION = re.compile(r"`([a-z]+): (true|false)`")


def with_setting(message: str, arguments: Namespace) -> str | None:
    """The user's command with the first setting that the message names."""
    sections = load_schema("dataset")["properties"]
    named = [
        (f"{section}.{key}", value or "VALUE")
        for section, key, value in _SETTING.findall(message)
        if key in sections.get(section, {}).get("properties", ())
    ]
    named += (pair for pair in _SECTION.findall(message) if pair[0] in sections)
    if not named or arguments.command != "run":
        return None
    words, split = arguments.words, len(arguments.words) - len(arguments.snakemake)
    split -= "--" in words
    return _command(*words[:split], "--set", "=".join(named[0]), *words[split:])


def after_failure(message: str, arguments: Namespace) -> str:
    if command := with_setting(message, arguments):
        return f"Next: {command}"
    files = vars(arguments).get("files")
    if files and arguments.command == "run" and message.endswith("read.log)"):
        return f"To see how the files are read: {_command('inspect', *files)}"
    return f"Once that is corrected: {_command(*arguments.words)}"


def _command(*words: str) -> str:
    return shlex.join(["cepstra", *words])

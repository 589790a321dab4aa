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
    """The user's command with the first setting that the message names, best with its value."""
    sections = load_schema("dataset")["properties"]
    named = [
        (f"{section}.{key}", value or "VALUE")
        for section, key, value in _SETTING.findall(message)
        if key in sections.get(section, {}).get("properties", ())
    ]
    named += (pair for pair in _SECTION.findall(message) if pair[0] in sections)
    named.sort(key=lambda pair: pair[1] == "VALUE")
    if not named or arguments.command not in ("run", "inspect"):
        return None
    if arguments.command == "inspect":
        section, _, key = named[0][0].partition(".")
        setting = f"{key}: {named[0][1]}"
        return (
            _command("inspect", *map(str, arguments.files), "--read", setting)
            if section == "read"
            else None
        )
    words, split = arguments.words, len(arguments.words) - len(arguments.snakemake)
    split -= "--" in words
    return _command(*words[:split], "--set", "=".join(named[0]), *words[split:])


def after_failure(message: str, arguments: Namespace) -> str:
    # A mistake in a setting quotes that setting, and setting it again is no remedy.
    quotes_settings = (
        "--set " in message
        or message.startswith("--set")
        or re.match(r".*, line \d+ \(\w", message)
    )
    if not quotes_settings and (command := with_setting(message, arguments)):
        return f"Next: {command}"
    return f"Once that is corrected: {_command(*arguments.words)}"


def _command(*words: str) -> str:
    return shlex.join(["cepstra", *words])

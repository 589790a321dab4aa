"""A YAML file with the line of every key, so that errors can point at it."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from cepstra.errors import CepstraError
from cepstra.io.text.decoding import read_text

Keys = tuple[str | int, ...]

_MOST_NODES = 200_000
_CURLY_QUOTES = re.compile(r"(?<![^\s\[{,])[“„‘]([^\n“”‘’]*)[”“’](?![^\s\]},:])")
_PLAIN_INTEGER = re.compile(r"[-+]?\d+")


@dataclass
class Document:
    content: Any
    path: Path | None = None
    lines: dict[Keys, int] = field(default_factory=dict)

    def error(self, keys: Iterable[str | int], cause: str, fix: str) -> CepstraError:
        keys = tuple(keys)
        known = (keys[:depth] for depth in range(len(keys), 0, -1))
        line = next((self.lines[prefix] for prefix in known if prefix in self.lines), None)
        name = ".".join(key for key in keys if isinstance(key, str))
        place = f"line {line} ({name})" if line else name
        return CepstraError(cause, fix, file=self.path, place=place)

    def resolve(self, text: str) -> Path:
        """A path as written in this file, made absolute."""
        folder = Path.cwd() if self.path is None else self.path.absolute().parent
        path = folder / (Path(text).expanduser() if text.startswith("~/") else text)
        if "\\" in text and not path.exists():
            path = folder / text.replace("\\", "/")
        return canonical(path)


def canonical(path: Path) -> Path:
    """One spelling a file, so that another way to it reruns nothing. A link keeps its name."""
    return Path(
        os.path.realpath(path) if path.is_dir() else Path(os.path.realpath(path.parent), path.name)
    )


def load_document(path: Path) -> Document:
    return parse_document(read_text(path), path)


def parse_document(text: str, path: Path | None = None) -> Document:
    document = Document(None, path)
    try:
        loader = yaml.SafeLoader(_as_typed(text))
        root = loader.get_single_node()
        if root is not None:
            document.content = _build(root, (), loader, document)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise CepstraError(
            f"This is not valid YAML: {getattr(error, 'problem', None) or error}.",
            "Check the indentation and the space after each colon, and put single quotes around "
            "values that hold *, :, # or a backslash.",
            file=path,
            place=f"line {mark.line + 1}" if mark else "",
        ) from None
    except RecursionError:
        raise CepstraError("The YAML nests without end.", "Remove the loop.", file=path) from None
    return document


def _as_typed(text: str) -> str:
    """Undo what editors and word processors do to indentation and quotes."""
    text = re.sub(r"(?m)^[ \t\xa0]+", lambda run: run[0].replace("\xa0", " ").expandtabs(4), text)
    text = re.sub(r"(?m)(?<=[:,-])[\t\xa0]+|[ \t\xa0]+$", " ", text)
    return _CURLY_QUOTES.sub(lambda quoted: "'" + quoted[1].replace("'", "''") + "'", text)


def _build(node: yaml.Node, keys: Keys, loader: yaml.SafeLoader, document: Document) -> Any:
    document.lines.setdefault(keys, node.start_mark.line + 1)
    if len(document.lines) > _MOST_NODES:
        raise document.error((), f"It expands to over {_MOST_NODES:,} values.", "Use a pattern.")
    if isinstance(node, yaml.SequenceNode):
        return [_build(item, (*keys, i), loader, document) for i, item in enumerate(node.value)]
    if isinstance(node, yaml.MappingNode):
        _refuse_repeated_keys(node, keys, document)
        loader.flatten_mapping(node)
        mapping = {}
        for key, value in node.value:
            document.lines[(*keys, key.value)] = key.start_mark.line + 1
            mapping[key.value] = _build(value, (*keys, key.value), loader, document)
        return mapping
    # YAML 1.1 would turn 010 into 8, 1:30 into 90 and 1948-01-01 into an object.
    if node.tag.endswith(":int"):
        whole = _PLAIN_INTEGER.fullmatch(node.value) and str(int(node.value)) == node.value
        return int(node.value) if whole else node.value
    if node.tag.endswith((":bool", ":null")) or (
        node.tag.endswith(":float") and ":" not in node.value
    ):
        return loader.construct_object(node)
    return node.value


def _refuse_repeated_keys(node: yaml.MappingNode, keys: Keys, document: Document) -> None:
    seen = set()
    for key, _ in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise document.error(keys, "A key here is not plain text.", "Quote it.")
        if key.value in seen:
            document.lines[(*keys, key.value)] = key.start_mark.line + 1
            raise document.error(
                (*keys, key.value), f"The key {key.value!r} appears twice.", "Keep one of them."
            )
        seen.add(key.value)

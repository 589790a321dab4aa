"""Find, check and expand study specs, and plan their jobs. docs/studies.md describes the format."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import accumulate, pairwise, product
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError, suggestion
from cepstra.io.options import as_list
from cepstra.paths import RESOURCES
from cepstra.settings.document import Document, load_document
from cepstra.settings.schema import checked, load_schema

Study = dict[str, Any]
"""A checked spec as plain JSON, whose cases are expanded into `scenarios`."""

_CASE_KEYS = ("vary", "series", "length", "together", "times", "analyses", "target")
_VARIABLE = re.compile(r"\$(\w+)")

BLOCK = 50
_SECONDS_A_CHUNK = 20
_MOST_CHUNKS = 2000


Share = tuple[dict[str, Any], list[tuple[int, int]]]
"""A scenario, and the number and size of some of its blocks."""


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted((RESOURCES / "studies").glob("*.yaml"), key=str)}


def matching_studies(patterns: list[str]) -> list[str]:
    """Expand patterns such as `thesis-4.*`. Other words pass through."""
    names = bundled_studies()
    matches = ([n for n in names if fnmatchcase(n, word)] or [word] for word in patterns)
    return [name for group in matches for name in group]


def find_study(name: str, document: Document) -> Path:
    bundled = bundled_studies()
    if name in bundled:
        return bundled[name]
    if document.resolve(name).is_file():
        return document.resolve(name)
    raise document.error(
        ("studies",) if document.path else (),
        f"{name!r} is neither a bundled study nor a spec file.",
        suggestion(name, bundled),
    )


def load_study(path: Path, replications: int | None = None) -> Study:
    document = load_document(path)
    study = checked(document, load_schema("study"))
    shared = {key: study.pop(key) for key in _CASE_KEYS if key in study}
    study["scenarios"] = [
        scenario
        for case in study.pop("cases", [{}])
        for scenario in _scenarios(shared | case, document)
    ]
    _refuse_duplicates(study["scenarios"], document)
    study["replications"] = replications or study.get("replications", 1000)
    if "published" in study:
        study["published"] = str(document.resolve(study["published"]).resolve())
        if not Path(study["published"]).is_file():
            raise document.error(("published",), "This file does not exist.", "Correct the path.")
    return study | {"file": path.name}


def _scenarios(case: dict[str, Any], document: Document) -> Iterator[dict[str, Any]]:
    """One scenario for each combination of the values under `vary`."""
    vary = {name: _labelled(values) for name, values in case.get("vary", {}).items()}
    template = {key: case[key] for key in _CASE_KEYS[1:] if key in case}
    for combination in product(*(choices.items() for choices in vary.values())):
        chosen = dict(zip(vary, combination, strict=True))
        values = {name: value for name, (_, value) in chosen.items()}
        filled = Document(_substitute(template, values, document), document.path, document.lines)
        scenario = checked(filled, load_schema("scenario"))
        scenario["analyses"] = [one for a in scenario["analyses"] for one in _swept(a)]
        yield scenario | {"labels": {name: label for name, (label, _) in chosen.items()}}


def _refuse_duplicates(scenarios: list[dict[str, Any]], document: Document) -> None:
    """Cells with the same labels would be pooled into one."""
    seen = set()
    for scenario in scenarios:
        for analysis in scenario["analyses"]:
            cell = frozenset((k, str(v)) for k, v in (scenario["labels"] | analysis).items())
            if cell in seen:
                raise document.error(
                    ("cases",),
                    f"Two cells have the same labels, {dict(sorted(cell))}.",
                    "Tell the cases apart under `vary`, as in `vary: {case: [first]}`.",
                )
            seen.add(cell)


def _labelled(values: Any) -> dict[str, Any]:
    if isinstance(values, dict):
        return values
    return {", ".join(map(str, as_list(value))): value for value in as_list(values)}


def _swept(analysis: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for values in product(*map(as_list, analysis.values())):
        yield dict(zip(analysis, values, strict=True))


def _substitute(node: Any, values: dict[str, Any], document: Document) -> Any:
    if isinstance(node, dict):
        return {key: _substitute(item, values, document) for key, item in node.items()}
    if isinstance(node, list):
        return [_substitute(item, values, document) for item in node]
    if isinstance(node, str) and (variable := _VARIABLE.fullmatch(node)):
        if variable[1] not in values:
            raise CepstraError(
                f"{node} is not defined.", "Give its values under `vary`.", file=document.path
            )
        return values[variable[1]]
    return node


def series_count(scenario: dict[str, Any]) -> int:
    return sum(group.get("count", 1) for group in scenario["series"])


@dataclass(frozen=True)
class Chunk:
    shares: list[Share]
    memory_mb: int
    minutes: int


def plan_chunks(study: Study, count: int | None = None) -> list[Chunk]:
    """Share the replications among jobs of about equal cost.

    Replications come in fixed blocks, each with a random stream of its own. A chunk is a run of
    blocks, so how they are shared changes no result. `cost` in the spec is the seconds that one
    replication takes.
    """
    scenarios, total = study["scenarios"], study["replications"]
    sizes = [_values(scenario) for scenario in scenarios]
    # Block by block through all scenarios, so that every chunk gets cheap and costly ones.
    blocks = [
        (i, number, min(BLOCK, total - start))
        for number, start in enumerate(range(0, total, BLOCK))
        for i in range(len(scenarios))
    ]
    seconds = study.get("cost", 0.01 * len(scenarios)) * total
    count = min(count or math.ceil(seconds / _SECONDS_A_CHUNK), _MOST_CHUNKS, len(blocks))
    # Cost grows more slowly than the data, since much of it is per call.
    costs = (
        size * math.sqrt(sizes[i]) * len(analyses_in(scenarios[i], number))
        for i, number, size in blocks
    )
    spent = [0.0, *accumulate(costs)]
    cuts = sorted({bisect_left(spent, spent[-1] * i / count) for i in range(count)} | {len(blocks)})
    chunks = []
    for first, end in pairwise(cuts):
        runs: dict[int, list[tuple[int, int]]] = {}
        for i, number, size in blocks[first:end]:
            runs.setdefault(i, []).append((number, size))
        chunks.append(
            Chunk(
                [(scenarios[i], run) for i, run in runs.items()],
                memory_mb=1000 + max(sizes[i] for i in runs) * BLOCK // 10_000,
                minutes=10 + math.ceil(10 * seconds / count / 60),
            )
        )
    return chunks


def analyses_in(scenario: dict[str, Any], block: int) -> list[dict[str, Any]]:
    return [one for one in scenario["analyses"] if block * BLOCK < one.get("at_most", math.inf)]


def _values(scenario: dict[str, Any]) -> int:
    return series_count(scenario) * max(as_list(scenario.get("length", 1)))

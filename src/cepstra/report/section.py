"""Put the parts of one dataset together."""

from collections.abc import Callable
from dataclasses import dataclass

from cepstra import __version__
from cepstra.report.blocks import Part, Picture, Results
from cepstra.report.html import render
from cepstra.report.parts.clusters import cluster_part
from cepstra.report.parts.comparison import comparison_part
from cepstra.report.parts.draws import draws_part
from cepstra.report.parts.reading import reading_part
from cepstra.report.parts.spectra import spectra_part
from cepstra.report.parts.trends import trend_part
from cepstra.report.references import references_in

ANALYSES: dict[str, Callable[[Results, Results], Part]] = {
    "spectrum": spectra_part,
    "compare": comparison_part,
    "cluster": cluster_part,
    "draws": draws_part,
    "trends": trend_part,
}


@dataclass(frozen=True)
class Section:
    findings: list[str]
    warnings: list[str]
    pictures: list[Picture]
    html: str


def build_section(folder: str, results: dict[str, Results], skipped: dict[str, str]) -> Section:
    read = results["read"]
    parts = [reading_part(read)]
    # Of sequences, users ask first which belong together.
    first = ["draws", "cluster"] if read.summary["kind"] == "sequences" else []
    names = dict.fromkeys([*first, *ANALYSES])
    parts += [ANALYSES[name](results[name], read) for name in names if name in results]
    reasons: dict[str, list[str]] = {}
    for name, reason in skipped.items():
        reasons.setdefault(reason, []).append(name)
    parts[0].warnings += (f"Not run ({', '.join(names)}): {why}" for why, names in reasons.items())
    return section_of(folder, parts)


def section_of(folder: str, parts: list[Part]) -> Section:
    sentences = [sentence for part in parts for sentence in part.methods]
    methods = " ".join(
        [*sentences, f"All analyses used Cepstra {__version__}."] if sentences else []
    )
    return Section(
        [text for part in parts for text in part.findings],
        list(dict.fromkeys(text for part in parts for text in part.warnings)),
        [block for part in parts for block in part.evidence if isinstance(block, Picture)],
        render(
            "section",
            folder=folder,
            parts=parts,
            methods=methods,
            references=references_in(methods),
        ),
    )

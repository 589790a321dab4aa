"""Put the parts of one dataset together."""

from dataclasses import dataclass, replace
from importlib import import_module

from cepstra import __version__
from cepstra.report.blocks import Part, Picture, Results
from cepstra.report.html import render
from cepstra.report.parts import read as reading
from cepstra.report.references import references_in

# Each takes about a megabyte of figures.
_MOST_QUANTITIES = 6


@dataclass(frozen=True)
class Analyses:
    """What was found for one quantity, and why the other analyses were not run."""

    read: Results
    results: dict[str, Results]
    skipped: dict[str, str]


@dataclass(frozen=True)
class Section:
    findings: list[str]
    warnings: list[str]
    pictures: list[Picture]
    html: str


def build_section(folder: str, read: Results, quantities: list[Analyses]) -> Section:
    parts = [data := reading.part_of(read)]
    for number, one in enumerate(quantities[:_MOST_QUANTITIES], 1):
        own = _parts(one)
        if len(quantities) > 1:
            own = [_of_quantity(part, one.read.summary["quantity"], number) for part in own]
        parts += own
    if rest := len(quantities[_MOST_QUANTITIES:]):
        data.findings.append(f"The results for {rest:,} more quantities are in the tables.")
    reasons: dict[str, dict[str, None]] = {}
    for one in quantities:
        for name, reason in one.skipped.items():
            reasons.setdefault(reason, {})[name] = None
    data.warnings += (f"Not run ({', '.join(names)}): {why}" for why, names in reasons.items())
    return section_of(folder, parts)


def _parts(analyses: Analyses) -> list[Part]:
    """An analysis' part is made by `part_of` in the module of its name."""
    # Of sequences, users ask first which belong together.
    first = ["draws", "cluster"] if analyses.read.summary["kind"] == "sequences" else []
    return [
        import_module(f"cepstra.report.parts.{name}").part_of(analyses.results[name], analyses.read)
        for name in dict.fromkeys([*first, *analyses.results])
        if name in analyses.results
    ]


def _of_quantity(part: Part, quantity: str, number: int) -> Part:
    quantity = quantity or "Other series"
    return replace(
        part,
        title=f"{part.title}: {quantity}",
        findings=[f"{quantity}: {text}" for text in part.findings],
        lead=[_numbered(picture, number) for picture in part.lead],
        evidence=[_numbered(b, number) if isinstance(b, Picture) else b for b in part.evidence],
    )


def _numbered(picture: Picture, number: int) -> Picture:
    return replace(picture, name=f"{picture.name}.{number}") if number > 1 else picture


def section_of(folder: str, parts: list[Part]) -> Section:
    sentences = list(dict.fromkeys(sentence for part in parts for sentence in part.methods))
    methods = " ".join(
        [*sentences, f"All analyses used Cepstra {__version__}."] if sentences else []
    )
    for part in parts:
        part.evidence[:0] = part.lead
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

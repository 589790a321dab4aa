"""Put the parts of one dataset together: the answers first, and the evidence folded below."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from hashlib import sha256
from importlib import import_module
from itertools import accumulate

from cepstra import __version__
from cepstra.report.blocks import Data, Drawing, Part, Picture, Results, TableBlock
from cepstra.report.html import render
from cepstra.report.parts import read as reading
from cepstra.report.references import references_in
from cepstra.report.tables import Grid, Headings, grids_of
from cepstra.report.words import counted, joined
from cepstra.storage.tables import Preview

# Of so many quantities the evidence is shown, and the answers are drawn. Evidence takes about a
# megabyte for each, and answers a fifth of that.
_MOST_WITH_EVIDENCE, _MOST_DRAWN = 4, 16
# A terminal gets the findings of as many quantities as can be read at a glance.
_BRIEF_WORDS = 130
# What reading did to make even steps matters only to these analyses.
_ON_EVEN_STEPS = {"spectrum", "compare"}


@dataclass(frozen=True)
class Analyses:
    """What was found for one quantity, and why the other analyses were not run."""

    data: Data
    results: dict[str, Results] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Section:
    """`brief` is as much of the `findings` as a terminal shows. `page` has pieces of HTML."""

    findings: list[str]
    brief: list[str]
    warnings: list[str]
    pictures: list[Picture]
    page: dict[str, object]


@dataclass(frozen=True)
class _Fold:
    notes: list[str]
    evidence: list[Picture | Grid]


def build_section(
    folder: str, read: Data, tables: Mapping[str, Preview], quantities: list[Analyses]
) -> Section:
    """`tables` are those of the reading."""
    data, several = reading.part_of(read, tables), len(quantities) > 1
    each = [_parts(one, number) for number, one in enumerate(quantities[:_MOST_DRAWN], 1)]
    names = [(str(one.data.quantity) or "other series") if several else "" for one in quantities]
    spectra = any(one.results.keys() & _ON_EVEN_STEPS for one in quantities)
    parts = [data, *(part for own in each for part in own)]
    stated = [_findings(name, own) for name, own in zip(names, each, strict=False)]
    if read.inventory.kind == "sequences" and read.count == 1:
        data.findings.append("Groups take two sequences or more.")
    undrawn, done = _more(names[_MOST_DRAWN:], "the tables"), _done(parts, spectra)
    warnings = _warnings(parts) + _not_run(quantities)
    folds = [
        (
            f"{part.title} ({name})" if name else part.title,
            _fold(part, Headings.of(one.data), number),
        )
        for number, (name, one, own) in enumerate(zip(names, quantities, each, strict=False), 1)
        for part in own
    ]
    folds.append(("How the files were read", _fold(data, Headings.of(read))))
    answers = render(
        "answers",
        folder=folder,
        inventory=" ".join(data.findings),
        warnings=warnings,
        answers=[(n, [p for p in own if p.findings]) for n, own in zip(names, each, strict=False)],
        closing=[*undrawn, *done],
    )
    words = accumulate(len(" ".join(own).split()) for own in stated)
    told = max(1, sum(count <= _BRIEF_WORDS for count in words))
    first = (text for own in stated[:told] for text in own)
    return _section(
        folder,
        [*folds, *_methods(parts)],
        answers,
        findings=[*data.findings, *(text for own in stated for text in own), *undrawn, *done],
        brief=[*data.findings, *first, *_more(names[told:], "the report"), *done],
        warnings=warnings,
        lead=[picture for part in parts if part.findings for picture in part.lead],
    )


def study_section(title: str, findings: list[str], part: Part) -> Section:
    shown = replace(part, findings=findings)
    content = {"inventory": "", "warnings": [], "answers": [("", [shown])], "closing": []}
    folds = [(f"The cells of {title}", _fold(part, Headings.of(None)))]
    answers = render("answers", folder=".", **content)
    return _section(".", folds, answers, findings=findings, brief=findings, warnings=[], lead=[])


def _section(
    folder: str,
    folds: list[tuple[str, _Fold]],
    answers: str,
    lead: list[Picture],
    **said: list[str],
) -> Section:
    shown = [(_anchor(folder, title), title, f) for title, f in folds if f.notes or f.evidence]
    page: dict[str, object] = {
        "answers": answers,
        "contents": [(anchor, title) for anchor, title, _ in shown],
        "evidence": render("evidence", folder=folder, parts=shown),
    }
    drawn = [block for *_, fold in shown for block in fold.evidence if isinstance(block, Picture)]
    return Section(pictures=lead + drawn, page=page, **said)


def _anchor(folder: str, title: str) -> str:
    words = re.sub(r"[^a-z0-9]+", "-", title.lower()).strip("-")[:40]
    return f"{words}-{sha256(f'{folder}/{title}'.encode()).hexdigest()[:6]}"


def _parts(analyses: Analyses, number: int) -> list[Part]:
    parts = [_part(name, analyses) for name in analyses.results]
    ordered = sorted(parts, key=lambda part: not part.comes_first)
    return [replace(p, lead=[_numbered(one, number) for one in p.lead]) for p in ordered]


def _part(name: str, analyses: Analyses) -> Part:
    """An analysis' part is made by `part_of` in the module of its name."""
    part_of = import_module(f"cepstra.report.parts.{name}").part_of
    results, data = analyses.results[name], analyses.data
    if not results.side:
        return part_of(results, data)
    count, used = data.count, min(data.count, data.inventory.side_sample or data.count)
    part: Part = part_of(results, replace(data, count=used))
    if used < count:
        sample = f"This rests on {used:,} of the {count:,} sequences (encode.side_sample)."
        part.notes.insert(0, sample)
    return _aside(part) if "cluster" in analyses.results else part


def _aside(part: Part) -> Part:
    """Of proteins, users ask which belong together. What ran unasked beside that is evidence."""
    said = [*part.findings, *(text for texts in part.warnings.values() for text in texts)]
    return replace(
        part, findings=[], warnings={}, done=[], done_for_spectra=[], notes=[*said, *part.notes]
    )


def _numbered(picture: Picture, quantity: int) -> Picture:
    return replace(picture, name=f"{picture.name}.{quantity}") if quantity > 1 else picture


def _fold(part: Part, headings: Headings, quantity: int = 1) -> _Fold:
    def shown(block: Picture | Drawing | TableBlock) -> Iterator[Picture | Grid]:
        if isinstance(block, TableBlock):
            yield from grids_of(block, headings)
        else:
            yield _numbered(block if isinstance(block, Picture) else block(), quantity)

    blocks = part.evidence if quantity <= _MOST_WITH_EVIDENCE else []
    unanswered = [] if part.findings else part.lead
    return _Fold(part.notes, [*unanswered, *(one for block in blocks for one in shown(block))])


def _findings(quantity: str, parts: list[Part]) -> list[str]:
    answers = [" ".join(part.findings) for part in parts if part.findings]
    return [f"{quantity}: {' '.join(answers)}"] if quantity and answers else answers


def _more(quantities: list[str], where: str) -> list[str]:
    if not quantities:
        return []
    count = counted(len(quantities), "more quantity", "more quantities")
    return [f"{count} {'is' if len(quantities) == 1 else 'are'} in {where}."]


def _done(parts: list[Part], spectra: bool) -> list[str]:
    """One line. What concerns only the spectra is said if there are any."""
    general = _phrases(phrase for part in parts for phrase in part.done)
    own = _phrases(phrase for part in parts for phrase in part.done_for_spectra) if spectra else ""
    if general and own:
        return [f"Cepstra {general}. For the spectra it {own}."]
    if own:
        return [f"For the spectra, Cepstra {own}."]
    return [f"Cepstra {general}."] if general else []


def _phrases(phrases: Iterable[str]) -> str:
    """As "removed trends and seasons, and allowed for shared noise"."""
    objects: dict[str, list[str]] = {}
    for phrase in dict.fromkeys(phrases):
        verb, _, rest = phrase.partition(" ")
        objects.setdefault(verb, []).append(rest)
    *clauses, last = [f"{verb} {joined(own)}" for verb, own in objects.items()] or [""]
    return ", ".join([*clauses, f"and {last}"]) if clauses else last


def _warnings(parts: list[Part]) -> list[str]:
    """A kind of warning that comes for several quantities is one thing to decide."""
    kinds: dict[str, list[list[str]]] = {}
    for part in parts:
        for code, texts in part.warnings.items():
            if texts not in kinds.setdefault(code, []):
                kinds[code].append(texts)
    warnings: list[str] = []
    for first, *others in kinds.values():
        also = f" The same holds for {counted(len(others), 'more quantity', 'more quantities')}."
        warnings += (text + also if others else text for text in first)
    return warnings


def _not_run(quantities: list[Analyses]) -> list[str]:
    reasons: dict[str, dict[str, None]] = {}
    for one in quantities:
        for name, reason in one.skipped.items():
            reasons.setdefault(reason, {})[name] = None
    return [f"Not run ({', '.join(names)}): {why}" for why, names in reasons.items()]


def _methods(parts: list[Part]) -> list[tuple[str, _Fold]]:
    sentences = dict.fromkeys(sentence for part in parts for sentence in part.methods)
    paragraph = " ".join([*sentences, f"All analyses used Cepstra {__version__}."])
    return [("Methods, to cite", _Fold([paragraph, *references_in(paragraph)], []))]

"""Scores on balanced draws, laid out like Tables 4.9 to 4.16 of Savvides (2008)."""

from cepstra.cluster.draws import DrawScores, DrawSweep, SweptScores
from cepstra.report.blocks import Data, Part, Results
from cepstra.report.words import smoothing
from cepstra.storage.tables import Preview, from_rows, preview


def part_of(results: Results[DrawSweep], _data: Data) -> Part:
    draws, part = results.result, Part("Scores on balanced draws")
    design = f"{draws.count} draws of {draws.size} series a class"
    best: dict[str, DrawScores] = {}
    for _, _, scores in sorted(draws.entries, key=lambda entry: -entry.scores.adjusted_rand):
        best.setdefault(scores.distance, scores)
    leaders = dict.fromkeys([*list(best)[:2], *(best.keys() & {"cepstral"})])
    part.findings += (
        f"Over {design}, the {name} distance reaches at best a similarity of "
        f"{best[name].similarity:.2f} and an adjusted Rand index of "
        f"{best[name].adjusted_rand:z.2f}. "
        f"A trivial split has a similarity of {best[name].trivial_similarity:.2f}."
        for name in leaders
    )
    alike: dict[tuple[int | None, bool], list[SweptScores]] = {}
    for entry in draws.entries:
        alike.setdefault((entry.smooth, "_binary" in (entry.variant or "")), []).append(entry)
    for (smooth, binary), own in alike.items():
        setting = f"{'binary' if binary else 'plain'} scales"
        setting += "" if smooth is None else f", periodograms: {smoothing(smooth)}"
        caption = f"Similarity index, with its standard deviation over draws: {setting}."
        part.add_table(caption, _pivot([one for one in own if one.scores.order is not None]))
        part.add_table(caption, _pivot([one for one in own if one.scores.order is None]))
    part.add_table(
        "All scores, with those of shuffled labels and a trivial split.", results.tables["draws"]
    )
    part.methods.append(
        f"Distances were scored on {design}, each cut into as many clusters as classes."
    )
    return part


def _pivot(entries: list[SweptScores]) -> Preview:
    """A column for each order, or for each distance if they have none."""
    lines: dict[tuple[str | None, ...], dict[str, str | None]] = {}
    for variant, _, scores in entries:
        names, column = {"variant": variant}, scores.distance
        if scores.order is not None:
            names["distance"], column = scores.distance, f"p = {scores.order}"
        line = lines.setdefault(tuple(names.values()), names)
        line[column] = f"{scores.similarity:.3f} ({scores.similarity_sd:.3f})"
    return preview(from_rows(lines.values()))

"""How well the protein distances recover the classes of real signal peptides.

The settings of `alignment` were chosen on Sec against Tat; the other tasks played no part.
"""

import sys
from dataclasses import replace

import numpy as np

import cepstra
from benchmarks.harness import DATA, Ratio
from cepstra.cluster.draws import balanced_draws, score_draws
from cepstra.cluster.scores import adjusted_rand, agreement
from cepstra.distance.alignment import DEFAULTS, alignment_coordinates
from cepstra.distance.matrix import Distances

FOLDER = DATA / "peptides"
NAMES = ("alignment", "profile", "cepstral")
NEIGHBOURS = {"extension": (0.8, 1.0), "reach": (14, 30), "cap": (0.09, 0.16), "family": (9, 16)}


def on_draws(title, series, size=104, names=NAMES, at_least=None):
    return [
        Ratio(
            f"{title}, 20 draws of {size} a class, {row.distance}: adjusted Rand",
            row.adjusted_rand,
            at_least=at_least if row.distance == "alignment" else None,
            detail=f"sd {row.adjusted_rand_sd:.2f}; similarity {row.similarity:.3f}, "
            f"sd {row.similarity_sd:.3f}",
        )
        for row in score_draws(series, names, size=size, seed=1)
    ]


def on_all(title, series, at_least=None, k=2):
    clusters = cepstra.diana(cepstra.distances(series, "alignment")).cut(k)
    scored = agreement(series.labels, clusters, seed=1)
    sizes = " + ".join(map(str, np.unique(series.labels, return_counts=True)[1]))
    return Ratio(
        f"{title}, all {sizes}, k = {k}, alignment: adjusted Rand",
        scored.observed.adjusted_rand,
        at_least=at_least,
        detail=f"similarity {scored.observed.similarity:.3f}; table {scored.confusion.tolist()}",
    )


def plateau(series):
    draws = [series.select(positions) for positions in balanced_draws(series, 104, 20, seed=1)]

    def score(drawn, settings):
        rows = alignment_coordinates(drawn.residues, drawn.offsets, settings=settings)
        return adjusted_rand(
            drawn.labels, cepstra.diana(Distances(drawn.names, features=rows)).cut(2)
        )

    means = {
        f"{name} {value}": np.mean([score(d, replace(DEFAULTS, **{name: value})) for d in draws])
        for name, values in NEIGHBOURS.items()
        for value in values
    }
    detail = ", ".join(f"{name}: {mean:.2f}" for name, mean in means.items())
    return Ratio("one setting moved: worst adjusted Rand", min(means.values()), 0.5, detail=detail)


def run():
    if not FOLDER.is_dir():
        print(f"Skipped: no SignalP data in {FOLDER} (CEPSTRA_DATA).", file=sys.stderr)
        return []
    sec_tat = cepstra.read(FOLDER / "sec_tat.fasta", labels=FOLDER / "sec_tat.labels.tsv")
    bacteria = cepstra.read(FOLDER / "signalp5_bacteria.3line", labels={"field": 3})
    folds = cepstra.read(FOLDER / "signalp5_bacteria.3line", labels={"field": 4}).labels

    def part(classes, fold="012"):
        chosen = np.isin(bacteria.labels, classes) & np.isin(folds, list(fold))
        return bacteria.select(np.flatnonzero(chosen))

    rows = [*on_draws("Sec/Tat", sec_tat, at_least=0.8), on_all("Sec/Tat", sec_tat, 0.5)]
    for fold in "012":
        title, own = f"Sec/Tat in fold {fold}", part(["SP", "TAT"], fold)
        rows += [*on_draws(title, own, 60, NAMES[:1], 0.5), on_all(title, own, 0.5)]
    sec, tat = (np.flatnonzero(np.array(sec_tat.labels) == name) for name in ("Sec", "Tat"))
    for count, k in ((104, 2), (46, 2), (46, 3)):
        few = np.random.default_rng(1).choice(tat, count, replace=False)
        rows.append(on_all("Sec/Tat with few Tat", sec_tat.select(np.append(sec, few)), k=k))
    return [
        *rows,
        plateau(sec_tat),
        *on_draws("Sec/lipoprotein", part(["SP", "LIPO"])),
        *on_draws("Sec/no signal peptide", part(["SP", "NO_SP"])),
    ]

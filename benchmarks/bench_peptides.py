"""How well `find_groups` recovers the known classes of real proteins, beside three peers.

The three TargetP sets were set aside while the model was tuned.
"""

import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from sklearn.cluster import KMeans
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_rand_score

import cepstra
from benchmarks.harness import DATA, Ratio
from cepstra import find_groups

TARGETS = {
    "sp5_sec_tat": 0.9,
    "sp5_sec_lipo": 0.8,
    "sp5_4class": 0.7,
    "mhc": 0.6,
    "sp5_rare_tat": 0.5,
}
SURE = 0.9
SHUFFLED_SIZES = (20, 60, 200, 600)


def texts_of(series):
    letters, offsets = series.residues.tobytes().decode(), series.offsets
    return [letters[start:end] for start, end in pairwise(offsets)]


def by_kmers(series, k):
    """The best of words of 1, 2 and 3 letters, chosen with the labels, to be fair to the peer."""
    found = []
    for size in (1, 2, 3):
        words = TfidfVectorizer(analyzer="char", ngram_range=(size, size))
        clusters = KMeans(k, n_init=10, random_state=1).fit_predict(
            words.fit_transform(texts_of(series))
        )
        found.append(adjusted_rand_score(series.labels, clusters))
    return max(found)


def by_mmseqs(series):
    """It seeks homologues and takes no k. These are permissive settings, for the fewest groups."""
    if not shutil.which("mmseqs"):
        return np.nan
    with tempfile.TemporaryDirectory() as folder:
        records = (f">{i}\n{text}\n" for i, text in enumerate(texts_of(series)))
        Path(folder, "in.fasta").write_text("".join(records))
        command = "mmseqs easy-cluster in.fasta out work -s 7.5 -c 0.3 -e 10 --threads 1"
        command += " --single-step-clustering 1"
        if subprocess.run(command.split(), cwd=folder, capture_output=True).returncode:
            return np.nan
        pairs = np.loadtxt(Path(folder, "out_cluster.tsv"), dtype=int)
    return adjusted_rand_score(series.labels, pairs[pairs[:, 1].argsort(), 0])


def labelled(sets):
    rows, scores, sureness, right = [], [], [], []
    for name, series in sets.items():
        k = len(set(series.labels))
        given, auto = find_groups(series, k), find_groups(series)
        tree = cepstra.diana(cepstra.distances(series, "alignment")).cut(k)
        own = [adjusted_rand_score(series.labels, c) for c in (given.clusters, auto.clusters, tree)]
        scores.append([*own, by_kmers(series, k), by_mmseqs(series)])
        sureness.append(given.confidence)
        right.append(_in_majority(np.array(series.labels), given.clusters))
        floor = round(max(TARGETS.get(name, 0), own[2] - 0.05), 3)
        aside = ", set aside" if name.startswith("tp_") else ""
        title = f"{name}{aside}, k = {k}: adjusted Rand"
        rows.append(Ratio(title, own[0], floor, detail=f"k = {auto.k} by {_peers(scores[-1])}"))
        if name == "sp5_3class":
            marks = ", ".join(portrait.mark for portrait in auto.portraits)
            found = ("RR" in marks) + any("C" in one.mark for one in auto.portraits)
            rows.append(Ratio(f"{name}: of RR and C, found unasked", found, 2, detail=marks))
    means = np.mean(scores, axis=0)
    sure, right = np.concatenate(sureness) >= SURE, np.concatenate(right)
    unsure = f"{sure.mean():.0%} of all; {right[~sure].mean():.2f} of the others"
    return [
        *rows,
        Ratio("mean adjusted Rand, true k", means[0], 0.58, detail=_peers(means)),
        Ratio("its fall with auto", means[0] - means[1], at_most=0.08),
        Ratio(f"placed right, at a confidence from {SURE}", right[sure].mean(), detail=unsure),
    ]


def _in_majority(labels, clusters):
    commonest = {c: Counter(labels[clusters == c]).most_common(1)[0][0] for c in set(clusters)}
    return labels == [commonest[cluster] for cluster in clusters]


def _peers(scores):
    names = ("auto", "alignment and DIANA", "k-mers and k-means", "MMseqs2")
    return ", ".join(f"{name} {score:z.2f}" for name, score in zip(names, scores[1:], strict=True))


def shuffled(sets):
    """Each sequence keeps its own letters, so unlike compositions remain."""
    random, ones = np.random.default_rng(1), []
    for series in sets.values():
        for size in (*SHUFFLED_SIZES, len(series)):
            own = series.select(random.permutation(len(series))[:size])
            rows = np.split(own.residues, own.offsets[1:-1])
            mixed = np.concatenate([random.permutation(row) for row in rows])
            ones.append(find_groups(replace(own, residues=mixed)).k == 1)
    detail = f"{sum(ones)} of {len(ones)}"
    return [Ratio("shuffled sequences: share with one group", np.mean(ones), 0.9, detail=detail)]


def proteome():
    series = cepstra.read(DATA / "peptides" / "ecoli_k12.fasta.gz")
    known = cepstra.read(DATA / "peptides" / "signalp5_bacteria.3line", labels={"field": 3})
    classes = dict(zip(known.names, known.labels, strict=True))
    groups = find_groups(series)

    def counts(found):
        labels = np.array([classes.get(name, "") for name in found.names])
        return [Counter(labels[found.clusters == c + 1].tolist()) for c in range(found.k)]

    def described(found):
        return "; ".join(
            f"{portrait.mark} ({size}): "
            + ", ".join(f"{n} {label}" for label, n in own.most_common() if label)
            for portrait, size, own in zip(found.portraits, found.sizes, counts(found), strict=True)
        )

    tallies = counts(groups)
    secreted = np.array([own["SP"] + own["LIPO"] + own["TAT"] for own in tallies])
    apart = secreted > [own["NO_SP"] for own in tallies]
    inner = groups.inside(int(secreted.argmax()) + 1)
    title = "E. coli: share of known secreted proteins in groups where they are the majority"
    rows = [Ratio(title, secreted[apart].sum() / secreted.sum(), 0.5, detail=described(groups))]
    for label, where, found in (
        ("LIPO", "", groups),
        ("TAT", "", groups),
        ("TAT", ", inside", inner),
    ):
        held = sum(c[label] for c in counts(found) if 2 * c[label] > c.total() - c[""])
        total = sum(own[label] for own in tallies)
        detail = f"{held} of {total}" + (f"; {described(found)}" if where else "")
        title = f"E. coli{where}: share of {label} in a group of their own"
        rows.append(Ratio(title, held / total, detail=detail))
    return rows


def run():
    files = sorted((DATA / "labelled" / "proteins").glob("*.fasta"))
    if not files:
        print(f"Skipped: no labelled proteins in {DATA} (CEPSTRA_DATA).", file=sys.stderr)
        return []
    sets = {f.stem: cepstra.read(f, labels=f.with_suffix(".labels.tsv")) for f in files}
    return [*labelled(sets), *shuffled(sets), *proteome()]

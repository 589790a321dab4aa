import numpy as np
import pytest

from cepstra import diana, distances, read
from cepstra.cluster.draws import score_draws
from cepstra.cluster.scores import adjusted_rand
from cepstra.distance import alignment
from tests.cluster import naive


def found(series, k):
    return diana(distances(series, "alignment")).cut(k)


def test_scores_sum_over_all_gapless_alignments():
    sequences = [b"MKRLLAXW", b"AKRLL", b"WWDE"]
    residues = np.frombuffer(b"".join(sequences), dtype=np.uint8)
    codes = alignment._coded(residues, np.cumsum([0, *map(len, sequences)]))
    odds, rows = (
        alignment._odds(codes),
        [c[: len(s)] for c, s in zip(codes, sequences, strict=True)],
    )
    expected = [[naive.alignment_sum(a, b, odds, alignment.DEFAULTS) for b in rows] for a in rows]
    scores = alignment._log_odds(codes, codes, odds, alignment.DEFAULTS)
    assert scores == pytest.approx(np.log(expected), rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_finds_any_motif_at_varying_places_despite_a_large_family(seed):
    random = np.random.default_rng(seed)
    codes, truth = random.integers(20, size=(160, 50)), np.arange(160) % 2
    motif = random.integers(20, size=6)
    for row in np.flatnonzero(truth):
        start = random.integers(2, 20)
        codes[row, start : start + 6] = motif
    codes[1:50:2, :45] = codes[1, :45]
    assert adjusted_rand(truth, found(naive.proteins(codes), 2)) > 0.9


@pytest.mark.parametrize("sizes", [(2, 1), (20, 20), (50, 5), (8,) * 6, (60, 20, 10, 3)])
def test_finds_families_when_that_is_all_there_is(sizes):
    random = np.random.default_rng(1)
    truth = np.repeat(range(len(sizes)), sizes)
    codes = random.integers(20, size=(len(sizes), 50))[truth]
    mutated = np.where(
        random.random(codes.shape) < 0.1, random.integers(20, size=codes.shape), codes
    )
    assert adjusted_rand(truth, found(naive.proteins(mutated), len(sizes))) == 1


def test_order_threads_and_copies_change_nothing(monkeypatch):
    monkeypatch.setattr(alignment, "LANDMARKS", 40)
    monkeypatch.setattr(alignment, "CHUNK", 16)
    random = np.random.default_rng(1)
    rows = [random.integers(20, size=random.integers(10, 60)) for _ in range(100)]
    series, shuffled = naive.proteins([*rows, rows[0]]), random.permutation(100)
    first = distances(series, "alignment")
    second = distances(series.select(shuffled), "alignment", threads=3)
    assert np.array_equal(first.features[shuffled], second.features)
    assert first.square()[0, 100] == 0
    assert [note.code for note in first.notes] == ["unequal_lengths", "alignment_sample"]


def test_long_repeats_do_not_overflow_and_the_window_is_stated():
    given = distances(naive.proteins([[18] * 300, [18] * 299 + [0], [1] * 300]), "alignment")
    assert given.condensed[0] == 0 < given.condensed[1]
    assert [note.code for note in given.notes] == ["alignment_window"]


def test_separates_real_sec_from_tat(shared_data):
    folder = shared_data / "peptides"
    series = read(folder / "sec_tat.fasta", labels=folder / "sec_tat.labels.tsv")
    (row,) = score_draws(series, ["alignment"], seed=1)
    assert row.similarity > 0.95 and row.adjusted_rand > 0.8
    assert adjusted_rand(series.labels, found(series, 2)) > 0.8

"""Each fast part against a slow, obvious version."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, multivariate_normal

from cepstra.cluster.proteins import hmm, mixture
from cepstra.cluster.proteins.description import best_segments, keywords_of
from cepstra.cluster.proteins.hmm import expected_counts
from cepstra.cluster.proteins.sample import (
    FOLDS,
    Sample,
    Window,
    _identities,
    checksums,
    families_of,
    relatives_among,
)
from cepstra.distance.alignment import PADDING, UNKNOWN
from tests.cluster.proteins.simulated import family, planted

EVEN = np.full(20, 0.05)
STATES = 3


def sample_of(codes, coordinates=None):
    coordinates = np.empty((len(codes), 0)) if coordinates is None else coordinates
    return Sample.of(np.array(codes, dtype=np.uint8), False, EVEN, coordinates)


def random_model():
    random = np.random.default_rng(1)
    odds = random.gamma(2, size=(1, 20, STATES))
    odds[0, 4, 1] = 30
    return hmm.Hmm(odds, np.array([[0.7, 0.3, 0.0]]), np.array([[0.6, 0.2, 1.0]]))


def every_path(model, row, expected):
    """Each path, with its chance and its odds."""
    odds, start, stay, _, end = (array[0] for array in model.arrays)
    own = np.vstack([odds / (expected @ odds), np.ones(STATES)])
    moves = np.diag(stay) + np.diag(1 - stay[:-1], 1)
    for path in map(np.array, product(range(STATES), repeat=len(row))):
        chance = start[path[0]] * moves[path[:-1], path[1:]].prod() * end[path[-1]]
        yield path, chance, own[row, path].prod()


def test_log_odds_and_counts_sum_over_every_path():
    model, rows = random_model(), [[3, 4, UNKNOWN, 7, 4], [4, 0, 9]]
    sample, weights = sample_of([rows[0], rows[1] + [PADDING] * 2]), np.array([1.0, 0.5])
    odds, seen, moves = [], np.zeros((UNKNOWN + 1, STATES)), np.zeros((3, STATES))
    for row, expected, weight in zip(rows, sample.expected, weights, strict=True):
        paths = list(every_path(model, row, expected))
        total = sum(chance * ratio for _, chance, ratio in paths)
        odds.append(np.log(total / sum(chance for _, chance, _ in paths)))
        for path, chance, ratio in paths:
            share = weight * chance * ratio / total
            np.add.at(seen, (row, path), share)
            np.add.at(moves, (np.append(0, 1 + np.diff(path).clip(0, 1)), path), share)
    assert hmm.log_odds([model, model], sample) == pytest.approx(np.transpose([odds, odds]))
    arrays = (sample.codes, sample.lengths, sample.folds, sample.expected, model.arrays)
    counts = expected_counts(*arrays, weights, np.zeros((0, 0, 0)))
    assert counts[0][0] == pytest.approx(seen[:20])
    assert counts[2][0] == pytest.approx(moves)


def test_an_hmm_is_a_distribution_over_the_sequences_of_each_length():
    every = sample_of(list(product(range(20), repeat=3)))
    every = replace(every, expected=np.tile(EVEN, (len(every), 1)))
    assert np.exp(hmm.log_odds([random_model()], every)).mean() == pytest.approx(1)


def test_a_gaussian_is_the_normal_density_of_the_other_folds():
    points = np.random.default_rng(1).normal(size=(60, 3)) @ np.triu(np.ones((3, 3)))
    sample = replace(sample_of(np.zeros((60, 4)), points), folds=np.arange(60) % FOLDS)
    found = mixture.log_densities(mixture.fit_gaussians(sample, np.ones((60, 1))), sample)[:, 0]
    own, others = points[::FOLDS], points[sample.folds > 0]
    covariance = np.cov(others.T, bias=True)
    covariance += mixture.RIDGE * covariance.trace() / 3 * np.eye(3)
    expected = multivariate_normal(others.mean(axis=0), covariance).logpdf(own)
    assert found[::FOLDS] - 1.5 * np.log(2 * np.pi) == pytest.approx(expected, rel=1e-3)


def test_identities_are_those_of_the_best_shift():
    codes = np.random.default_rng(1).integers(18, PADDING + 1, size=(40, 30), dtype=np.uint8)

    def same(first, second, shift):
        pairs = zip(first[max(-shift, 0) :], second[max(shift, 0) :], strict=False)
        return sum(a == b < UNKNOWN for a, b in pairs)

    expected = [max(same(codes[0], row, shift) for shift in range(-25, 26)) for row in codes]
    assert _identities(codes[0], codes.T.copy(), 40).tolist() == expected


def test_a_family_counts_once_but_the_holders_of_a_long_motif_count_each():
    holders = planted([0, 40], seed=1, width=10, mutated=0)[0]
    codes = np.vstack([family(30, seed=2, mutated=0.15), holders]).astype(np.uint8)
    numbers, weights = families_of(relatives_among(codes))
    assert len(set(numbers[:30])) == 1 and weights[:30].sum() == pytest.approx(1)
    assert weights[30:].sum() > 35


def test_short_peptides_are_read_by_their_ends():
    codes = np.array([[*range(n), *[PADDING] * (11 - n)] for n in (8, 9, 11)], dtype=np.uint8)
    assert Window.of(codes).read(codes).tolist() == [
        [0, 1, 2, 3, UNKNOWN, 4, 5, 6, 7],
        [0, 1, 2, 3, 4, 5, 6, 7, 8],
        [0, 1, 2, 3, 6, 7, 8, 9, 10],
    ]


def test_checksums_tell_all_short_words_apart():
    assert len(set(checksums(np.array(list(product(range(20), repeat=4)), np.uint8)))) == 20**4


def test_the_best_segment_has_the_highest_sum():
    scores = np.random.default_rng(1).normal(-0.3, 1, size=(50, 9))
    for row, start, length in zip(scores, *best_segments(scores), strict=True):
        best = max(row[a:b].sum() for a in range(9) for b in range(a, 10))
        assert row[start : start + length].sum() == pytest.approx(best)


def test_only_enriched_words_of_the_description_are_reported():
    headers = ["lipo_1 Outer Lipoprotein OS=Vibrio"] * 10 + ["x Outer kinase [Bacillus]"] * 10
    headers += ["x Outer"] * 20
    (found,) = keywords_of(headers, np.repeat([1, 2], [10, 30]))
    assert (found.cluster, found.word, found.inside, found.outside) == (1, "lipoprotein", 1, 0)
    assert found.pvalue == pytest.approx(binom.sf(9, 10, 0.25) * 3 * 2)

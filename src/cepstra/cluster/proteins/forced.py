"""A split by likeness, where the sequences are too few for k models, or all of one family."""

from dataclasses import replace

import numpy as np

from cepstra.cluster.proteins.chains import Chain, trained
from cepstra.cluster.proteins.classifier import Assignment, Classifier, tempered
from cepstra.cluster.proteins.frame import checksums
from cepstra.cluster.proteins.learning import MOST_LEARNT, Lesson
from cepstra.cluster.proteins.mixture import reassigned
from cepstra.cluster.proteins.sample import FOLDS, Sample
from cepstra.cluster.proteins.search import TRAINING
from cepstra.cluster.trees.linkages import build_tree
from cepstra.core.arrays import spread_evenly
from cepstra.distance.alignment import LANDMARKS, Codes, Landmarks
from cepstra.distance.matrix import Distances


def cut_into(lesson: Lesson, codes: Codes, k: int) -> tuple[Classifier, Assignment]:
    """Cut the tree of the alignment distance, and fit a model to each part, homologues and all."""
    chosen = np.argsort(checksums(codes), kind="stable")[spread_evenly(len(codes), MOST_LEARNT)]
    rows, names = lesson.frame.read(codes[chosen]), tuple(map(str, chosen))
    likeness = Landmarks.among(codes[chosen[spread_evenly(len(chosen), LANDMARKS)]])[0]
    cut = build_tree(Distances(names, features=likeness.place(codes[chosen]))).cut(k)
    placed = lesson.landmarks.place(rows) if lesson.landmarks else np.empty((len(rows), 0))
    sample = Sample.of(rows, lesson.frame.ends, lesson.sample.background, placed)
    sample, shares = replace(sample, folds=np.arange(len(rows)) % FOLDS), np.eye(k)[cut - 1]
    chains = [trained(Chain.untrained(sample), sample, own, TRAINING) for own in shares.T]
    held_out = reassigned(sample, chains, shares)
    mixture = replace(held_out, shares=shares, sizes=shares.sum(axis=0))
    classifier = Classifier.of(lesson.frame, lesson.landmarks, sample, mixture)
    assignment = classifier.assign(codes)
    assignment.clusters[chosen] = cut
    # A model of a few members would be sure of each of them.
    assignment.chances[chosen] = tempered(np.log(held_out.shares + 1e-300), sample)
    return classifier, assignment

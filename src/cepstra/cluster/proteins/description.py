"""A group's logo, its hydropathy and charge along the sequence, and the words that mark it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cepstra.cluster.proteins.classifier import Classifier
from cepstra.cluster.proteins.hmm import Hmm, state_posteriors
from cepstra.cluster.proteins.portraits import HydropathyProfile, Logo, Portrait, Stretch
from cepstra.cluster.proteins.sample import LETTERS, Sample
from cepstra.core.arrays import Floats, Integers, spread_evenly
from cepstra.distance.alignment import AMINO_ACIDS, PADDING, Codes

COLUMNS = 20
CORE = 4  # The consensus reaches this far to each side of the anchor.
FIXED = 0.5  # A state that repeats less often than this is one position, not a stretch.
CONSERVED, PREFERRED = 0.5, 0.25  # The shares at which a letter is a capital, or a small one,
ENRICHED = 2.0  # provided that it is this many times as common as in the whole set.
FEWEST_LETTERS = 3  # Capitals count twice. Aligning on a state makes up to one capital by itself.

SMOOTHING = 5
SHORTEST = 4
SLACK = 6  # A member's own stretch may reach this far beyond that of the group's mean.
# A stretch is where the group's mean passes these. Soluble proteins average -0.4 and 0.
HYDROPHOBIC, CHARGED = 0.6, 0.15
STANDARD_ERRORS = 3  # The mean of a small group must also be this far from zero.
_CHARGES = {"K": 1, "R": 1, "D": -1, "E": -1}

MOST_READ = 20_000
MOST_WORDS = 10
FEWEST_USES = 3
LEVEL = 0.05
FOLD = 1.5  # A word that is only a little more common describes nothing, however surely so.
# UniProt's fields from the organism on, and NCBI's organism in brackets.
_SOURCE = re.compile(r"\bOS=.*|\[[^\[\]]*\]\s*$")
_WORD = re.compile(r"[^\W_]+")
_FILLERS = frozenset({"and", "for", "the", "with", "protein", "containing", "like", "type"})


def portrait_of(classifier: Classifier, group: int, codes: Codes, weights: Floats) -> Portrait:
    """From some members of the group, with their weights."""
    members = replace(classifier.sample_of(codes), weights=weights)
    background = bool(classifier.no_signal[group])
    logo = logo_of(members, None if background else classifier.hmms[group])
    return Portrait(logo, profile_of(members.codes, weights, members.ends), background)


def logo_of(members: Sample, hmm: Hmm | None) -> Logo:
    """Without an HMM the members are aligned by their starts, which cannot feign a motif."""
    width, starts = members.codes.shape[1], np.zeros(len(members), dtype=np.int64)
    if hmm is None or members.ends:
        offsets = np.arange(min(COLUMNS, width))
        shares, counts = _columns(members, starts, offsets)
        spelled = _spelled(shares, members.background) if hmm else ""
        return Logo(shares, counts, offsets + 1, 0, spelled if spelled.strip("x") else "")
    places, core = state_posteriors(hmm, members).argmax(axis=1), np.arange(-CORE, CORE + 1)
    fixed = [s for s, stay in enumerate(hmm.stay[0]) if stay < FIXED] or [0]
    anchors = max((places[:, s] for s in fixed), key=lambda at: _sharpness(members, at))
    usual, offsets = int(np.median(anchors)), np.arange(-COLUMNS, COLUMNS + 1)
    offsets = offsets[(usual + offsets >= 0) & (usual + offsets < width)]
    shares, counts = _columns(members, anchors, offsets)
    in_core = np.isin(offsets, core)
    worth = _divergence(shares, members.background) * counts / counts.max() + 10.0 * in_core
    size = min(COLUMNS, len(offsets))
    shown = np.convolve(worth, np.ones(size), "valid").argmax() + np.arange(size)
    consensus = _spelled(shares[in_core], members.background).strip("x")
    if sum(1 + letter.isupper() for letter in consensus.replace("x", "")) < FEWEST_LETTERS:
        return logo_of(members, None)
    return Logo(shares[shown], counts[shown], usual + offsets[shown] + 1, usual + 1, consensus)


def _columns(members: Sample, anchors: Integers, offsets: Integers) -> tuple[Floats, Floats]:
    at = anchors[:, None] + offsets
    inside = (at >= 0) & (at < members.codes.shape[1])
    letters = np.where(inside, np.take_along_axis(members.codes, at * inside, axis=1), PADDING)
    counts = np.array([np.bincount(one, members.weights, PADDING + 1) for one in letters.T])
    totals = counts[:, :LETTERS].sum(axis=1)
    return counts[:, :LETTERS] / np.maximum(totals, 1e-9)[:, None], totals


def _divergence(shares: Floats, reference: Floats) -> Floats:
    return (shares * np.log((shares + 1e-9) / (reference + 1e-9))).sum(axis=1)


def _sharpness(members: Sample, anchors: Integers) -> float:
    """How much the columns about the anchors differ from each other, the nearest counting most.

    A hydrophobic stretch is unlike the background too, but says nothing of where one stands in it.
    """
    offsets = np.arange(-CORE, CORE + 1)
    shares, counts = _columns(members, anchors, offsets)
    local = counts @ shares / max(counts.sum(), 1e-9)
    return float(_divergence(shares, local) @ (counts * (CORE + 2 - np.abs(offsets))))


def _spelled(shares: Floats, background: Floats) -> str:
    notable = np.where(shares >= np.minimum(ENRICHED * background, CONSERVED), shares, 0)
    letters = (AMINO_ACIDS[letter] for letter in notable.argmax(axis=1))
    return "".join(
        letter if share >= CONSERVED else letter.lower() if share >= PREFERRED else "x"
        for letter, share in zip(letters, notable.max(axis=1), strict=True)
    )


def profile_of(codes: Codes, weights: Floats, ends: bool) -> HydropathyProfile:
    """Peptides that are read by their `ends` are too short to smooth, or to have stretches."""
    from Bio.SeqUtils.ProtParamData import kd

    codes = codes[:, : np.flatnonzero((codes < LETTERS).any(axis=0)).max(initial=0) + 1]
    known = codes < LETTERS
    hydropathy, charge = (
        np.array([scale.get(letter, 0) for letter in AMINO_ACIDS + "XX"], dtype=float)[codes]
        for scale in (kd, _CHARGES)
    )
    positions = np.arange(codes.shape[1])
    window = np.abs(positions - positions[:, None]) <= (0 if ends else SMOOTHING // 2)
    counts = known @ window.astype(float)
    smooth, charges = (values @ window / np.maximum(counts, 1) for values in (hydropathy, charge))
    present = (counts > 0) * weights[:, None]
    present[:, ~present.any(axis=0)] = 1
    quartiles = np.quantile(smooth, [0.25, 0.75], axis=0, weights=present, method="inverted_cdf")
    kinds = (
        ("hydrophobic", smooth, hydropathy, HYDROPHOBIC),
        ("positive", charges, charge, CHARGED),
        ("negative", -charges, -charge, CHARGED),
    )
    stretches = [
        stretch
        for kind, smoothed, values, level in (() if ends else kinds)
        for run in _runs(smoothed, present, level)
        if (stretch := _stretch(kind, values - level, run))
    ]
    mean, mean_charge = (np.average(one, axis=0, weights=present) for one in (smooth, charges))
    ordered = tuple(sorted(stretches, key=lambda stretch: stretch.start))
    return HydropathyProfile(mean, quartiles[0], quartiles[1], mean_charge, ordered)


def _runs(values: Floats, weights: Floats, level: float) -> list[tuple[int, int]]:
    mean = np.average(values, axis=0, weights=weights)
    variance = np.average((values - mean) ** 2, axis=0, weights=weights)
    error = np.sqrt(variance / weights.sum(axis=0))
    above = mean > np.maximum(level, STANDARD_ERRORS * error)
    edges = np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2)
    return [(int(first), int(end)) for first, end in edges if end - first >= SHORTEST]


def _stretch(kind: str, scores: Floats, run: tuple[int, int]) -> Stretch | None:
    first = max(run[0] - SLACK, 0)
    starts, lengths = best_segments(scores[:, first : run[1] + SLACK])
    if np.median(lengths) < 2:
        return None
    shortest, length, longest = (
        np.rint(np.quantile(lengths, [0.25, 0.5, 0.75])).astype(int).tolist()
    )
    return Stretch(kind, first + int(np.median(starts[lengths > 0])) + 1, length, shortest, longest)


def best_segments(scores: Floats) -> tuple[Integers, Integers]:
    """The start and length of each row's run with the highest sum; 0 if none is positive."""
    sums = np.pad(scores.cumsum(axis=1), ((0, 0), (1, 0)))
    ends = (sums - np.minimum.accumulate(sums, axis=1)).argmax(axis=1)
    starts = np.where(np.arange(sums.shape[1]) <= ends[:, None], sums, np.inf).argmin(axis=1)
    return starts, ends - starts


@dataclass(frozen=True)
class Keyword:
    """The shares of records that use the word, and its p-value, adjusted for all words tried."""

    cluster: int
    word: str
    inside: float
    outside: float
    pvalue: float


def keywords_of(headers: Sequence[str], clusters: Integers) -> list[Keyword]:
    """The words that are enriched in the descriptions, which play no part in forming the groups.

    By cluster, the surest first. The test is binomial, with Bonferroni's adjustment.
    """
    chosen = spread_evenly(len(clusters), MOST_READ)
    uses: dict[int, Counter[str]] = defaultdict(Counter)
    for position in chosen.tolist():
        description = "".join(headers[position].split(maxsplit=1)[1:])
        words = _WORD.findall(_SOURCE.sub("", description).casefold())
        uses[int(clusters[position])].update({w for w in words if len(w) > 2 and not w.isdigit()})
    totals = sum(uses.values(), Counter[str]())
    tried = sorted(w for w, count in totals.items() if count >= FEWEST_USES and w not in _FILLERS)
    if not tried or len(uses) < 2:
        return []
    from scipy.special import bdtrc

    found, sizes = [], np.bincount(clusters[chosen])
    everywhere = np.array([totals[word] for word in tried])
    for cluster in sorted(uses):
        own, size = np.array([uses[cluster][word] for word in tried]), sizes[cluster]
        inside, outside = own / size, (everywhere - own) / (len(chosen) - size)
        pvalues = bdtrc(own - 1, everywhere, size / len(chosen)) * len(tried) * len(uses)
        enriched = np.flatnonzero((pvalues < LEVEL) & (inside > FOLD * outside))
        ranked = enriched[np.lexsort((-inside[enriched], pvalues[enriched]))][:MOST_WORDS]
        found += [Keyword(cluster, tried[i], inside[i], outside[i], pvalues[i]) for i in ranked]
    return found

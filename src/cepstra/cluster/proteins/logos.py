"""A group's sequence logo, aligned on its own motif, and the consensus that it spells."""

from dataclasses import dataclass

import numpy as np

from cepstra.cluster.proteins.chains import Chain, visits
from cepstra.cluster.proteins.frame import LETTERS
from cepstra.cluster.proteins.sample import Sample
from cepstra.core.arrays import Floats, Integers
from cepstra.distance.alignment import AMINO_ACIDS, PADDING

COLUMNS = 20
CORE = 4  # The consensus reaches this far to each side of the anchor.
FIXED = 0.5  # A state that repeats less often than this is one position, not a stretch.
CONSERVED, PREFERRED = 0.5, 0.25  # The shares at which a letter is a capital, or a small one,
ENRICHED = 2.0  # provided that it is this many times as common as in the whole set.
FEWEST_LETTERS = 3  # Capitals count twice. Aligning on a state makes up to one capital by itself.


@dataclass(frozen=True, eq=False)
class Logo:
    """`shares` has a row a column and `positions` numbers those, as they stand in a typical member.

    `members` is the number of unrelated sequences behind each column. `consensus` is empty if no
    motif is shared. `anchor` is the position that the members are aligned on, or 0 for none.
    """

    shares: Floats
    members: Floats
    positions: Integers
    anchor: int
    consensus: str

    @property
    def bits(self) -> Floats:
        """The letters' heights: each column's information, less the part that is due to chance."""
        entropy = -(self.shares * np.log2(np.maximum(self.shares, 1e-12))).sum(axis=1)
        by_chance = (LETTERS - 1) / (2 * np.log(2) * np.maximum(self.members, 1))
        return self.shares * np.maximum(np.log2(LETTERS) - entropy - by_chance, 0)[:, None]


def logo_of(members: Sample, chain: Chain | None) -> Logo:
    """Without a chain the members are aligned by their starts, which cannot feign a motif."""
    width, starts = members.codes.shape[1], np.zeros(len(members), dtype=np.int64)
    if chain is None or members.ends:
        offsets = np.arange(min(COLUMNS, width))
        shares, counts = _columns(members, starts, offsets)
        spelled = _spelled(shares, members.background) if chain else ""
        return Logo(shares, counts, offsets + 1, 0, spelled if spelled.strip("x") else "")
    places, core = visits(chain, members).argmax(axis=1), np.arange(-CORE, CORE + 1)
    fixed = [s for s, stay in enumerate(chain.stay[0]) if stay < FIXED] or [0]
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

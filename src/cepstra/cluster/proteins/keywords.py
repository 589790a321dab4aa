"""The words that are enriched in a group's descriptions. They play no part in forming it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Integers, spread_evenly

MOST_READ = 20_000
MOST_WORDS = 10
FEWEST_USES = 3
LEVEL = 0.05
FOLD = 1.5  # A word that is only a little more common describes nothing, however surely so.
# UniProt's fields from the organism on, and NCBI's organism in brackets.
_SOURCE = re.compile(r"\bOS=.*|\[[^\[\]]*\]\s*$")
_WORD = re.compile(r"[^\W_]+")
_FILLERS = frozenset({"and", "for", "the", "with", "protein", "containing", "like", "type"})


@dataclass(frozen=True)
class Keyword:
    """The shares of records that use the word, and its p-value, adjusted for all words tried."""

    cluster: int
    word: str
    inside: float
    outside: float
    pvalue: float


def keywords_of(headers: Sequence[str], clusters: Integers) -> list[Keyword]:
    """By cluster, the surest first. The test is binomial, with Bonferroni's adjustment."""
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

"""What reading a dataset found, in brief. Later stages and the report plan by it."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.results import Note

Kind = Literal["table", "sequences", "matrix"]

_MOST_CLASSES = 100
_DONE = {
    "replicates": "averaged replicates",
    "resampled": "made even steps",
    "interpolated": "filled gaps",
    "bridged": "filled gaps",
    "cut": "left out long gaps",
}


@dataclass(frozen=True)
class InputFile:
    file: str
    bytes: int
    sha256: str


@dataclass(frozen=True)
class Inventory:
    """`quantities` are the sets of like series, the largest first, and `counts` their sizes.

    Each analysis runs once for each. `variants` names the encodings and preparations of a sweep,
    the headline first, and `remedies` what it took to make even steps. Analyses that run unasked
    beside the groups of proteins take at most `side_sample` of them.
    """

    kind: Kind
    inputs: tuple[InputFile, ...]
    notes: tuple[Note, ...]
    counts: tuple[int, ...]
    quantities: tuple[Quantity, ...] = (UNSTATED,)
    variants: tuple[str, ...] = ()
    remedies: tuple[str, ...] = ()
    side_sample: int | None = None

    @property
    def count(self) -> int:
        return sum(self.counts)

    @property
    def done(self) -> list[str]:
        """The remedies, under the names that summary.json gives them."""
        return list(dict.fromkeys(_DONE[remedy] for remedy in self.remedies if remedy in _DONE))


def class_sizes(labels: tuple[str, ...] | None) -> dict[str, int]:
    """The largest of the known classes."""
    return dict(Counter(filter(None, labels or ())).most_common(_MOST_CLASSES))

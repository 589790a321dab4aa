"""What the published and the calibrated test share: a bootstrap drawn series by series.

A series' draws do not depend on which others it is tested with. So one bootstrap serves every
subset, and a trend clustering costs little more than a single test.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.trends.wavk.design import TrendForm
from cepstra.trends.wavk.results import PartialTest, WindowRow

# Draws are simulated in chunks that fit the processor's cache, and compared in bounded blocks.
CHUNK_VALUES = 1 << 16
BLOCK_BYTES = 16 << 20
BLOCK_DRAWS = (1_000, 10_000)


@dataclass(frozen=True, kw_only=True, eq=False)
class SubsetResult:
    """A test of some of the series. `common` and `covariance` are in the design's basis."""

    hypothesis: str
    pvalue: float
    contributions: Floats
    bootstrap: Floats
    windows: tuple[int, ...]
    all_windows: tuple[WindowRow, ...]
    ar_coefficients: tuple[Floats, ...]
    innovation_variances: Floats
    common: Floats
    covariance: Floats
    fitted: Floats
    standardised: bool = False
    asymptotic_pvalue: float | None = None
    parts: tuple[PartialTest, ...] = ()
    deciding_part: str | None = None
    notes: tuple[Note, ...] = ()


class Engine(ABC):
    """`data` holds the series cut to their common `times`.

    A block of draws has a row a draw and a column a series, and `record` is its item type.
    """

    method: str
    record: np.dtype

    def __init__(self, data: SeriesSet, design: TrendForm, windows: list[int]) -> None:
        self.data, self.design, self.windows = data, design, windows
        self.times = data.times(0)
        self.length = len(self.times)
        self.means = data.rows.mean(axis=1, keepdims=True)
        self.centred = data.rows - self.means

    @abstractmethod
    def draw(self, series: int, count: int, rng: np.random.Generator) -> NDArray:
        """`count` records of one series under the hypothesis."""

    @abstractmethod
    def test(self, members: Integers, blocks: Iterable[NDArray]) -> SubsetResult:
        """Test these series against the draws."""

    def blocks(self, replications: int, rng: np.random.Generator) -> Iterator[NDArray]:
        count = len(self.data)
        size = int(np.clip(BLOCK_BYTES // (count * self.record.itemsize), *BLOCK_DRAWS))
        chunk = max(8, CHUNK_VALUES // self.length)
        for done in range(0, replications, size):
            block = np.empty((min(size, replications - done), count), self.record)
            for series in range(count):
                for start in range(0, len(block), chunk):
                    target = block[start : start + chunk, series]
                    target[...] = self.draw(series, len(target), rng)
            yield block


def common_trend_hypothesis(design: TrendForm, count: int, sense: str) -> str:
    if design.degree == 0:
        return "The series has no trend." if count == 1 else "None of the series has a trend."
    if count == 1:
        return f"The series follows a {design.phrase}."
    return f"The series share one {design.phrase}, {sense}."

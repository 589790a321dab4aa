"""Test every pair of series, each pair in a ratio model of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from cepstra.comparison.ratio.calibration import rank_pvalues
from cepstra.comparison.ratio.covariance import LEAST_KURTOSIS, inflation, tails_and_leakage
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.hypotheses import Hypothesis, Procedure
from cepstra.comparison.ratio.model import NOT_CONVERGED
from cepstra.comparison.ratio.resampling import ENOUGH_LENGTH, Shuffler, own_innovations, shortened
from cepstra.comparison.ratio.solver import ROUGH, Binned
from cepstra.errors import CepstraError, require_choice
from cepstra.multiplicity import ADJUSTMENTS, adjust
from cepstra.results import Note
from cepstra.seeds import Seed, generator
from cepstra.series import Floats, Integers, SeriesSet
from cepstra.spectra.autoregression.whitening import excess_kurtosis

if TYPE_CHECKING:
    import pandas as pd

MOST_SERIES = 300
MOST_PAIR_VALUES = 25_000_000  # Pairs times the length of the shortest series.
ORDINATES_AT_ONCE = 60_000
DRAWS_PER_PAIR, FEWEST_DRAWS, MOST_DRAWS = 50, 999, 3999


@dataclass(frozen=True, eq=False)
class PairwiseTests:
    """One entry a pair, in SciPy's condensed order: (0, 1), (0, 2), …, (1, 2), …

    `details` holds further columns of the table, which depend on the method.
    """

    names: tuple[str, ...] = field(repr=False)
    method: str
    hypothesis: str
    statistics: Floats = field(repr=False)
    pvalues: Floats = field(repr=False)
    adjustment: str = "holm"
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    notes: tuple[Note, ...] = ()

    @cached_property
    def adjusted(self) -> Floats:
        return adjust(self.pvalues, self.adjustment)

    @cached_property
    def table(self) -> "pd.DataFrame":
        """Columns first, second, statistic, pvalue, adjusted, and the details."""
        import pandas as pd

        return pd.DataFrame(self.columns)

    @property
    def columns(self) -> dict[str, Any]:
        first, second = np.array(self.names, dtype=object)[pair_positions(len(self.names)).T]
        tests = {"statistic": self.statistics, "pvalue": self.pvalues, "adjusted": self.adjusted}
        return {"first": first, "second": second, **tests, **self.details}


def pair_positions(count: int) -> Integers:
    """The positions of the two series of each pair, (pairs, 2)."""
    return np.column_stack(np.triu_indices(count, 1))


def pairs_affordable(data: SeriesSet) -> bool:
    """Whether `pairwise_tests` takes these series."""
    pairs = len(data) * (len(data) - 1) // 2
    return len(data) <= MOST_SERIES and pairs * int(data.lengths.min()) <= MOST_PAIR_VALUES


def pairwise_tests(
    series: Any,
    hypothesis: str = "equal",
    order: int | str = "aic",
    smooth: int = 0,
    *,
    basis: str = "cosine",
    adjustment: str = "holm",
    seed: Seed = 0,
) -> PairwiseTests:
    """Likelihood-ratio tests of all pairs, with calibrated and adjusted p-values.

    All pairs share one simulated null law, whose tail is extrapolated far enough for any
    adjustment. To make that law fit each pair, its test of level allows for its own kurtosis.
    """
    from scipy.special import chdtrc

    require_choice("adjustment", adjustment, ADJUSTMENTS)
    require_choice("pairwise hypothesis", str(hypothesis), ("equal", "proportional"))
    design = RatioDesign.of(series, order, smooth, basis)
    if not pairs_affordable(design.data):
        raise CepstraError(
            f"Pairwise tables are limited to {MOST_SERIES} series, and to {MOST_PAIR_VALUES:,} "
            "for the pairs times the shortest length.",
            "Cluster the series, or compare fewer.",
        )
    null = Hypothesis.of(hypothesis, 2, design.orders)
    procedure = Procedure(null, design.orders, penalty=design.penalty, smooth=smooth)
    pairs, matrix = pair_positions(len(design.data)), design.matrix(design.orders[-1])
    plain = [procedure.run(part, matrix, ROUGH**4) for part in _paired(design.binned, pairs)]
    statistics = np.concatenate([outcome.statistics for outcome in plain])
    orders = np.concatenate([outcome.orders for outcome in plain])
    kurtosis, leakage = tails_and_leakage(design.grid, design.whitened.residuals)
    extra = np.maximum(kurtosis, LEAST_KURTOSIS) / design.data.lengths + leakage**2
    observed = _studentised(procedure, design.binned_whitened, matrix, pairs, extra)
    wanted = int(np.clip(DRAWS_PER_PAIR * len(pairs), FEWEST_DRAWS, MOST_DRAWS))
    draws = _null_draws(design, procedure, wanted, generator(seed))
    df = orders + 1 - null.free
    converged = all(outcome.converged.all() for outcome in plain)
    return PairwiseTests(
        design.data.names,
        "ratio",
        hypothesis,
        statistics,
        rank_pvalues(observed, draws),
        adjustment,
        {"order": orders, "df": df, "chi_square_pvalue": chdtrc(df, statistics)},
        design.notes + (() if converged else (NOT_CONVERGED,)),
    )


def _paired(data: Binned, pairs: Integers) -> Iterator[Binned]:
    """Pairs of rows, counted through all data sets, as batches of two-series data sets."""
    series, bins = data.log_sums.shape[1:]
    rows, size = data.log_sums.reshape(-1, bins), max(1, ORDINATES_AT_ONCE // (2 * bins))
    shared = data.counts.shape[1] == 1
    for first in range(0, len(pairs), size):
        part = pairs[first : first + size]
        yield Binned(rows[part], data.counts if shared else data.counts[0, part % series])


def _studentised(
    procedure: Procedure, data: Binned, basis: Floats, pairs: Integers, extra: Floats
) -> Floats:
    """The penalised statistic, with its part for level shrunk by the `extra` variance of a_0."""
    level_only, parts = replace(procedure, orders=range(1)), []
    for part in _paired(data, pairs):
        whole = procedure.run(part, basis, ROUGH).penalised
        level = level_only.run(part, basis, ROUGH).statistics * (not procedure.hypothesis.free)
        counts = np.broadcast_to(part.counts.sum(axis=2), part.log_sums.shape[:2])
        parts.append([whole, level, (1 / counts).sum(axis=1) * inflation(part, procedure.smooth)])
    whole, level, normal = np.hstack(parts)
    added = extra[pairs].sum(axis=1)
    return whole - level * added / (normal + added)


def _null_draws(
    design: RatioDesign, procedure: Procedure, wanted: int, rng: np.random.Generator
) -> Floats:
    """The statistics of disjoint random pairs of white series, as long as the real ones."""
    grid, series = shortened(design, 2 * ENOUGH_LENGTH), len(design.data)
    basis, each = design.matrix(design.orders[-1], grid.angles), series // 2
    shuffler = Shuffler(own_innovations(design), design.grid, grid, permute=False)
    draws = []
    for values in shuffler.draw(-(-wanted // each), rng):
        rows = rng.permuted(np.arange(len(values) * series).reshape(-1, series), axis=1)
        kurtosis = np.maximum(excess_kurtosis(values, grid.offsets), LEAST_KURTOSIS)
        pairs, extra = rows[:, : 2 * each].reshape(-1, 2), (kurtosis / grid.lengths).ravel()
        draws.append(_studentised(procedure, grid.bin(values, design.smooth), basis, pairs, extra))
    return np.concatenate(draws)

"""Test every pair of series, each pair in a ratio model of its own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cepstra.comparison.ratio.calibration import (
    ENOUGH_LENGTH,
    Shuffler,
    rank_pvalues,
    reportable_pvalues,
    shortened_grid,
)
from cepstra.comparison.ratio.covariance import LEAST_KURTOSIS, inflation, tails_and_leakage
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.estimates import estimate
from cepstra.comparison.ratio.hypotheses import Hypothesis, Procedure
from cepstra.comparison.ratio.model import NOT_CONVERGED
from cepstra.comparison.ratio.solver import ROUGH, Binned
from cepstra.comparison.ratio.studentised import pairwise
from cepstra.comparison.results import PairwiseTests, pair_positions
from cepstra.core.arrays import Floats, Integers, batches
from cepstra.core.autoregression import excess_kurtosis
from cepstra.core.intake import SeriesLike
from cepstra.core.seeds import Seed, generator
from cepstra.core.series import SeriesSet
from cepstra.core.significance import ADJUSTMENTS
from cepstra.errors import CepstraError, require_choice

MOST_SERIES = 300
MOST_PAIR_VALUES = 25_000_000  # Pairs times the length of the shortest series.
ORDINATES_AT_ONCE = 60_000
DRAWS_PER_PAIR, FEWEST_DRAWS, MOST_DRAWS = 50, 999, 3999


def within_pair_limits(data: SeriesSet) -> bool:
    """Whether `pairwise_tests` takes these series."""
    pairs = len(data) * (len(data) - 1) // 2
    return len(data) <= MOST_SERIES and pairs * int(data.lengths.min()) <= MOST_PAIR_VALUES


def pairwise_tests(
    series: SeriesLike,
    hypothesis: str = "equal",
    order: int | str = "aic",
    smooth: int = 0,
    *,
    basis: str = "cosine",
    adjustment: str = "holm",
    seed: Seed = 0,
    calibration: str = "auto",
    prepare: bool | None = None,
    robust: bool | None = None,
) -> PairwiseTests:
    """Tests of all pairs, with calibrated and adjusted p-values. The options are `compare`'s."""
    from scipy.special import chdtrc

    require_choice("adjustment", adjustment, ADJUSTMENTS)
    require_choice("pairwise hypothesis", str(hypothesis), ("equal", "proportional"))
    design = RatioDesign.of(series, order, smooth, basis, calibration=calibration, prepare=prepare)
    rng = generator(seed)
    if not within_pair_limits(design.data):
        raise CepstraError(
            f"Pairwise tables are limited to {MOST_SERIES} series, and to {MOST_PAIR_VALUES:,} "
            "for the pairs times the shortest length.",
            "Cluster the series, or compare fewer.",
        )
    null = Hypothesis.of(hypothesis, 2, design.orders)
    procedure = Procedure(null, design.orders, penalty=design.penalty, smooth=smooth)
    pairs = pair_positions(len(design.data))
    bursts = calibration != "shuffle" and design.bursts(robust)
    if studentised := (
        design.studentises_test(bursts) or (design.can_studentise and design.diagnostics.noiseless)
    ):
        found = pairwise(
            estimate(design, bursts=bursts), pairs, null, design.orders, design.penalty
        )
        plain, orders, converged = _thesis_statistics(design, procedure, pairs, found.orders)
        tested, pvalues = found.penalised, reportable_pvalues(found.pvalues)
    else:
        plain, orders, converged = _thesis_statistics(design, procedure, pairs)
        tested, draws = _shuffled(design, procedure, pairs, rng)
        pvalues = rank_pvalues(tested, draws)
        pvalues = pvalues if calibration == "shuffle" else reportable_pvalues(pvalues, len(draws))
    df = orders + 1 - null.free
    return PairwiseTests(
        design.data.names,
        "ratio",
        hypothesis,
        plain if calibration == "shuffle" and not studentised else tested,
        pvalues,
        adjustment,
        {"order": orders, "df": df, "calibrated_statistic": tested}
        | {"chi_square_statistic": plain, "chi_square_pvalue": chdtrc(df, plain)},
        design.notes + (() if converged or studentised else (NOT_CONVERGED,)),
    )


def _thesis_statistics(
    design: RatioDesign, procedure: Procedure, pairs: Integers, orders: Integers | None = None
) -> tuple[Floats, Integers, bool]:
    """Each pair's likelihood ratio, its order (chosen unless given), and whether all converged."""
    matrix = design.matrix(design.orders[-1])
    statistics, chosen, converged = np.empty(len(pairs)), np.empty(len(pairs), np.int64), True
    shares = [(np.ones(len(pairs), bool), procedure)]
    if orders is not None:
        shares = [(orders == p, replace(procedure, orders=range(p, p + 1))) for p in set(orders)]
    for own, fit in shares:
        parts = [fit.run(part, matrix, ROUGH**4) for part in _paired(design.binned, pairs[own])]
        statistics[own] = np.concatenate([part.statistics for part in parts])
        chosen[own] = np.concatenate([part.orders for part in parts])
        converged &= all(part.converged.all() for part in parts)
    return statistics, chosen, converged


def _shuffled(
    design: RatioDesign, procedure: Procedure, pairs: Integers, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """The statistics of independent pairs, and draws from the one null law that they share.

    To make that law fit each pair, its test of level allows for its own kurtosis.
    """
    kurtosis, leakage = tails_and_leakage(design.grid, design.whitened.residuals)
    extra = np.maximum(kurtosis, LEAST_KURTOSIS) / design.data.lengths + leakage**2
    matrix = design.matrix(design.orders[-1])
    observed = _allowing_for_tails(procedure, design.binned_whitened, matrix, pairs, extra)
    wanted = int(np.clip(DRAWS_PER_PAIR * len(pairs), FEWEST_DRAWS, MOST_DRAWS))
    return observed, _null_draws(design, procedure, wanted, rng)


def _paired(data: Binned, pairs: Integers) -> Iterator[Binned]:
    """Pairs of rows, counted through all data sets, as batches of two-series data sets."""
    series, bins = data.log_sums.shape[1:]
    rows, size = data.log_sums.reshape(-1, bins), ORDINATES_AT_ONCE // (2 * bins)
    shared = data.counts.shape[1] == 1
    for part in batches(pairs, size):
        yield Binned(rows[part], data.counts if shared else data.counts[0, part % series])


def _allowing_for_tails(
    procedure: Procedure, data: Binned, basis: Floats, pairs: Integers, extra: Floats
) -> Floats:
    """The penalised statistic, with its part for level shrunk by the `extra` variance of a_0."""
    level_only, parts = replace(procedure, orders=range(1)), []
    for part in _paired(data, pairs):
        whole = procedure.run(part, basis, ROUGH).penalised
        if procedure.hypothesis.free:
            level = np.zeros_like(whole)
        else:
            level = level_only.run(part, basis, ROUGH).statistics
        counts = np.broadcast_to(part.counts.sum(axis=2), part.log_sums.shape[:2])
        parts.append([whole, level, (1 / counts).sum(axis=1) * inflation(part, procedure.smooth)])
    whole, level, normal = np.hstack(parts)
    added = extra[pairs].sum(axis=1)
    return whole - level * added / (normal + added)


def _null_draws(
    design: RatioDesign, procedure: Procedure, wanted: int, rng: np.random.Generator
) -> Floats:
    """The statistics of disjoint random pairs of white series, as long as the real ones."""
    grid, series = shortened_grid(design, 2 * ENOUGH_LENGTH), len(design.data)
    basis, each = design.matrix(design.orders[-1], grid.angles), series // 2
    shuffler = Shuffler(design.diagnostics.standard_innovations, design.grid, grid, permute=False)
    draws = []
    for values in shuffler.draw(-(-wanted // each), rng):
        rows = rng.permuted(np.arange(len(values) * series).reshape(-1, series), axis=1)
        kurtosis = np.maximum(excess_kurtosis(values, grid.offsets), LEAST_KURTOSIS)
        pairs, extra = rows[:, : 2 * each].reshape(-1, 2), (kurtosis / grid.lengths).ravel()
        draws.append(
            _allowing_for_tails(procedure, grid.bin(values, design.smooth), basis, pairs, extra)
        )
    return np.concatenate(draws)

"""`compare` and `compare_pairs`: do these series have the same spectrum?"""

from dataclasses import replace
from typing import TypedDict, Unpack, cast

from numpy.typing import ArrayLike

from cepstra.comparison.ratio.checks import diagnostic_notes
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.inference import ratio_test
from cepstra.comparison.ratio.pairs import pairwise_tests
from cepstra.comparison.results import PairwiseTests, RatioTest
from cepstra.comparison.two_sample import TwoSampleOptions, all_pairs, two_sample_test
from cepstra.core.intake import SeriesLike
from cepstra.core.results import Note, TestResult
from cepstra.core.seeds import Seed
from cepstra.errors import CepstraError, listed, require_choice

METHODS = ("ratio", "log_periodogram", "pooled", "arma")


class RatioOptions(TypedDict, total=False):
    statistic: str
    max_order: int | None
    published: bool
    replications: int | None
    check: bool
    basis: str
    calibration: str
    prepare: bool | None
    robust: bool | None


class RatioPairOptions(TypedDict, total=False):
    hypothesis: str
    order: int | str
    smooth: int
    adjustment: str
    seed: Seed
    basis: str
    calibration: str
    prepare: bool | None
    robust: bool | None


class CompareOptions(RatioOptions, TwoSampleOptions):
    """The keywords of `compare`. Each method refuses those of the others."""


class PairOptions(RatioPairOptions, TwoSampleOptions):
    """The keywords of `compare_pairs`. Each method refuses those of the others."""


def compare(
    series: SeriesLike,
    method: str = "ratio",
    hypothesis: ArrayLike = "equal",
    order: int | str = "aic",
    smooth: int = 0,
    seed: Seed = 0,
    **options: Unpack[CompareOptions],
) -> TestResult:
    """Test whether series have the same spectrum.

    Parameters
    ----------
    series : SeriesLike
        Series of any lengths. Method "ratio" takes two or more, and the others exactly two.
    method : {"ratio", "log_periodogram", "pooled", "arma"}
        The ratio test, or one of the two-sample tests of Caiado, Crato and Peña. Those compare
        autocorrelations and ignore variances.
    hypothesis : {"equal", "proportional"} or matrix
        For the ratio test. A matrix is the A of Aθ = 0, with columns a0..ap for each series but
        the last, and needs a fixed `order`.
    order : int, "aic" or "bic"
        The order p of the ratio model, or the criterion that chooses it.
    smooth : int
        The odd width of a modified Daniell window over the periodograms, or 0 for none.
    seed : int, Generator or None
        For the shuffles.
    **options
        The keywords below. `check` serves every method, `rule` only "arma", and the rest only
        "ratio".
    calibration : {"auto", "studentised", "shuffle"}
        "studentised" allows for shared noise, and "auto", the default, uses it where it is
        needed. "shuffle" takes the series to be independent.
    prepare : bool, optional
        Whether to remove a trend, a calendar cycle or a drift where one is found. By default so,
        unless the calibration is "shuffle".
    statistic : {"lr", "wald", "score"}
        The statistic that shuffles calibrate, by default the likelihood ratio.
    basis, max_order
        As in `fit_ratio_model`.
    replications : int, optional
        How many shuffles calibrate the p-value, from 19. By default as many as it needs.
    robust : bool, optional
        Whether the p-value allows for bursts of volatility. By default so if any show.
    published : bool
        True gives the test of Savvides (2008) as it stands, with its chi-square p-value.
    check : bool
        False leaves out the checks of the assumptions, which add to `notes`.
    rule : {"iii", "i", "ii"}
        Where BIC selects different ARMA models: test both at half the level (the default), the
        smallest model that holds both, or the longer of the two selected autoregressions.

    Returns
    -------
    TestResult
        With `.statistic`, `.pvalue`, `.notes` and `.warnings`. Methods "ratio", "pooled" and
        "arma" give a `RatioTest`, a `PooledTest` and an `ArmaTest`, which have further fields.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time series of unequal lengths.
    Journal of Statistical Computation and Simulation 82, 1715–1725.

    Examples
    --------
    Two simulated series of one process, the second on three times the scale:

    >>> import cepstra
    >>> x, y = cepstra.simulate.arma(0.5, length=200, count=2, seed=1)
    >>> cepstra.compare([x, 3 * y]).pvalue < 0.01
    True
    >>> cepstra.compare([x, 3 * y], hypothesis="proportional").pvalue < 0.01
    False
    """
    require_choice("method", method, METHODS)
    if method == "ratio":
        for option in options:
            require_choice("option of the ratio test", option, RatioOptions.__annotations__)
        return _ratio(series, hypothesis, order, smooth, seed, **cast(RatioOptions, options))
    if not isinstance(hypothesis, str):
        raise CepstraError(f"Method {method!r} takes no matrix hypothesis.", "Use method 'ratio'.")
    require_choice("hypothesis", hypothesis, ("equal", "proportional"))
    result = two_sample_test(series, method, **cast(TwoSampleOptions, options))
    unused = [name for name, given in (("order", order != "aic"), ("smooth", smooth)) if given]
    if not unused:
        return result
    note = Note("unused_setting", f"Method {method!r} does not use {listed(unused)}.")
    return replace(result, notes=(*result.notes, note))


def compare_pairs(
    series: SeriesLike, method: str = "ratio", **options: Unpack[PairOptions]
) -> PairwiseTests:
    """Test every pair of series for the same spectrum, and adjust the p-values for their number.

    Parameters
    ----------
    series : SeriesLike
        Series of any lengths: up to 300 for method "ratio", and up to 1,000 for the others.
    method : {"ratio", "log_periodogram", "pooled", "arma"}
        The test, as in `compare`. With "ratio", each pair has a model and an order of its own.
    **options
        The keywords below.
    adjustment : {"holm", "bonferroni", "bh", "none"}
        By default Holm's. "bh" is that of Benjamini and Hochberg.
    hypothesis : {"equal", "proportional"}
        For method "ratio": the same spectrum (the default), or the same shape at any level.
    order, smooth, basis, prepare, calibration, robust, seed
        For method "ratio", as in `compare`. Series are prepared and calibrated as a whole set.
    check, rule
        For the other methods, as in `compare`.

    Returns
    -------
    PairwiseTests
        `.table` has a row a pair, and `.pvalues` and `.adjusted` are in SciPy's condensed order.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Caiado, J., Crato, N. and Peña, D. (2012). Tests for comparing time series of unequal lengths.
    Journal of Statistical Computation and Simulation 82, 1715–1725.

    Examples
    --------
    >>> import cepstra
    >>> x, y, z = cepstra.simulate.arma(0.5, length=200, count=3, seed=1)  # Simulated.
    >>> (cepstra.compare_pairs([x, y, 3 * z], order=1).adjusted < 0.01).tolist()
    [False, True, True]
    """
    require_choice("method", method, METHODS)
    if method != "ratio":
        return all_pairs(series, method, **cast(TwoSampleOptions, options))
    known = RatioPairOptions.__annotations__
    for option in options:
        require_choice("option of the pairwise ratio test", option, known)
    return pairwise_tests(series, **cast(RatioPairOptions, options))


def _ratio(
    series: SeriesLike,
    hypothesis: ArrayLike,
    order: int | str,
    smooth: int,
    seed: Seed,
    *,
    statistic: str = "lr",
    max_order: int | None = None,
    published: bool = False,
    replications: int | None = None,
    check: bool = True,
    basis: str = "cosine",
    calibration: str = "auto",
    prepare: bool | None = None,
    robust: bool | None = None,
) -> RatioTest:
    design = RatioDesign.of(
        series,
        order,
        smooth,
        basis,
        max_order=max_order,
        detrend=published,
        calibration=calibration,
        prepare=prepare,
    )
    null = Hypothesis.of(hypothesis, len(design.data), design.orders)
    result, fit = ratio_test(
        design,
        null,
        statistic,
        seed=seed,
        robust=robust,
        replications=replications,
        published=published,
    )
    if not check:
        return result
    notes = diagnostic_notes(fit, studentised=result.calibration == "studentised")
    return replace(result, notes=(*result.notes, *notes))

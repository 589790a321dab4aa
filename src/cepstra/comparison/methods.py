"""`compare`: do these series have the same spectrum?"""

from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from cepstra.comparison.ratio.checks import design_notes
from cepstra.comparison.ratio.design import RatioDesign
from cepstra.comparison.ratio.hypotheses import Hypothesis
from cepstra.comparison.ratio.inference import RatioTest, ratio_test
from cepstra.comparison.ratio.pairs import PairwiseTests, pairwise_tests
from cepstra.comparison.two_sample.all_pairs import all_pairs
from cepstra.comparison.two_sample.one_pair import two_sample_test
from cepstra.core.results import Note, TestResult
from cepstra.core.seeds import Seed
from cepstra.errors import CepstraError, listed, require_choice

METHODS = ("ratio", "log_periodogram", "pooled", "arma")
_SHARED_OPTIONS = ("basis", "calibration", "prepare", "robust")
PAIR_OPTIONS = ("hypothesis", "order", "smooth", "adjustment", "seed", *_SHARED_OPTIONS)
RATIO_OPTIONS = ("statistic", "max_order", "published", "replications", "check", *_SHARED_OPTIONS)


def compare(
    series: Any,
    method: str = "ratio",
    hypothesis: ArrayLike = "equal",
    order: int | str = "aic",
    smooth: int = 0,
    seed: Seed = 0,
    **options: Any,
) -> TestResult:
    """Test whether series have the same spectrum.

    Method "ratio" takes any number of series, of any lengths, and returns a `RatioTest`.
    `hypothesis` is "equal", "proportional" or the matrix A of Aθ = 0, with columns a0..ap for
    each series but the last. Its options are:

    - `prepare`: whether to remove a trend, a calendar cycle or a drift where one is found;
    - `calibration`: "studentised" allows for shared noise, and "auto" (the default) uses it where
      it is needed. "shuffle" takes the series to be independent, and by default unprepared;
    - `statistic`: "lr" (the default), "wald" or "score", where shuffles calibrate the test;
    - `basis` and `max_order`, which like `order` and `smooth` are those of `fit_ratio_model`;
    - `replications`: how many shuffles calibrate the p-value; by default as many as it needs;
    - `robust`: whether the p-value allows for bursts of volatility; by default, if any show;
    - `published=True`: the test of Savvides (2008) as it stands, with its chi-square p-value;
    - `check=False`: leave out the checks of the assumptions, which add to `notes`.

    The other methods are the tests of Caiado, Crato and Peña (2012), for two series.
    """
    require_choice("method", method, METHODS)
    if method == "ratio":
        for option in options:
            require_choice("option of the ratio test", option, RATIO_OPTIONS)
        return _ratio(series, hypothesis, order, smooth, seed=seed, **options)
    if not isinstance(hypothesis, str):
        raise CepstraError(f"Method {method!r} takes no matrix hypothesis.", "Use method 'ratio'.")
    require_choice("hypothesis", hypothesis, ("equal", "proportional"))
    result = two_sample_test(series, method, **options)
    unused = [name for name, given in (("order", order != "aic"), ("smooth", smooth)) if given]
    if not unused:
        return result
    note = Note("unused_setting", f"Method {method!r} does not use {listed(unused)}.")
    return replace(result, notes=(*result.notes, note))


def compare_pairs(series: Any, method: str = "ratio", **options: Any) -> PairwiseTests:
    """Test every pair of series, and adjust the p-values for their number.

    `adjustment` is "holm" (the default), "bonferroni", "bh" or "none". Method "ratio" also takes
    `hypothesis`, `order`, `smooth`, `basis`, `prepare`, `calibration`, `robust` and `seed`, as
    `compare` does. Method "arma" takes `rule`.
    """
    require_choice("method", method, METHODS)
    if method != "ratio":
        return all_pairs(series, method, **options)
    for option in options:
        require_choice("option of the pairwise ratio test", option, PAIR_OPTIONS)
    return pairwise_tests(series, **options)


def _ratio(
    series: Any,
    hypothesis: ArrayLike,
    order: int | str,
    smooth: int,
    *,
    basis: str = "cosine",
    max_order: int | None = None,
    published: bool = False,
    check: bool = True,
    calibration: str = "auto",
    prepare: bool | None = None,
    **options: Any,
) -> RatioTest:
    treatment: dict[str, Any] = {"calibration": calibration, "prepare": prepare}
    design = RatioDesign.of(
        series, order, smooth, basis, max_order=max_order, detrend=published, **treatment
    )
    null = Hypothesis.of(hypothesis, len(design.data), design.orders)
    result, fit = ratio_test(design, null, published=published, **options)
    if not check:
        return result
    notes = design_notes(fit, studentised=result.calibration == "studentised")
    return replace(result, notes=(*result.notes, *notes))

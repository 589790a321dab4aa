"""Does a series follow a trend of a given form, do several share it, and which groups do?"""

from numbers import Real

import numpy as np

from cepstra.core.intake import SeriesLike, as_even_series
from cepstra.core.results import Note
from cepstra.core.seeds import Seed
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.trends.wavk.calibrated import CalibratedTest
from cepstra.trends.wavk.design import Regressors
from cepstra.trends.wavk.engine import Engine, WavkOptions
from cepstra.trends.wavk.published import PublishedTest
from cepstra.trends.wavk.results import Step, TrendClusters, TrendTestResult


def sync_test(
    series: SeriesLike,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    regressors: "Regressors | None" = None,
    hypothesis: str = "equal",
    check_form: bool = True,
    ar_method: str = "hvk",
    ar_order: int | None = None,
    replications: int | None = None,
) -> TrendTestResult:
    """Test μᵢ(t) = cᵢ + f(θ, t) for all series, over the times that they have in common.

    The statistic is Σ WAVKᵢ / √k of the AR-filtered departures from the common trend f.

    Parameters
    ----------
    series : SeriesLike
        Two or more independent series, which are cut to the 15 or more times that all have.
    degree : int
        The degree of the polynomial trend. 0 tests for no trend.
    method : {"calibrated", "published"}
        The calibrated test holds its level under autocorrelated and unequal noise. The published
        one draws white noise, and standardises the series if there are several.
    window : int, optional
        WAVK's window k, up to half the length. By default it is chosen from the length.
    seed : int, Generator or None
        For the bootstrap.
    regressors : SeriesLike or callable, optional
        These take the place of the polynomial: an array with a row a time, a mapping, a function
        of the times, a pandas or xarray object, or a SeriesSet. Those with times are aligned on
        them. In a mapping, one of the series' length goes by position unless both are dated.
    hypothesis : {"equal", "proportional"}
        Calibrated only. The trends are equal in the data's units, or cᵢ + λᵢ f with every λᵢ ≥ 0.
    check_form : bool
        Calibrated only. False compares the fitted trends without asking whether their form fits.
    ar_method : {"hvk", "yule_walker", "burg"}
        Published only. The estimator of the noise; "hvk" is that of Hall and Van Keilegom.
    ar_order : int, optional
        A fixed order of the noise. By default BIC selects it.
    replications : int, optional
        The number of bootstrap draws. By default 1,000, which the calibrated method lowers to no
        fewer than 399 where there are over 20,000 values in all.

    Returns
    -------
    TrendTestResult
        A small `.pvalue` says that the trends differ or that their form is wrong. The calibrated
        test says which in `.deciding_part`.

    References
    ----------
    Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric test for trend synchronism in
    multiple time series. Journal of Multivariate Analysis 150.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> result = cepstra.sync_test([a, b, c + range(100)], replications=199)
    >>> result.pvalue < 0.05, result.deciding_part
    (True, 'difference')
    """
    options = WavkOptions(
        degree,
        method,
        window,
        regressors,
        hypothesis,
        check_form,
        ar_method,
        ar_order,
        replications,
    )
    return _engine(_at_least_two(series), options).run(seed)


def wavk_test(
    x: SeriesLike,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    regressors: "Regressors | None" = None,
    ar_method: str = "hvk",
    ar_order: int | None = None,
    replications: int | None = None,
) -> TrendTestResult:
    """Test that the trend of one series has a given form.

    The published statistic is √(n / k) WAVK / (√(4/3) s²) of the AR-filtered residuals, with
    Rice's variance s².

    Parameters
    ----------
    x : SeriesLike
        An array, a pandas Series or a set of one series, with 15 or more values.
    degree : int
        The degree of the polynomial trend. 0 tests for no trend.
    method : {"calibrated", "published"}
        The calibrated test holds its level under autocorrelated and unequal noise. The published
        one draws white noise, and standardises the series if there are several.
    window : int, optional
        WAVK's window k, up to half the length. By default it is chosen from the length.
    seed : int, Generator or None
        For the bootstrap.
    regressors : SeriesLike or callable, optional
        These take the place of the polynomial: an array with a row a time, a mapping, a function
        of the times, a pandas or xarray object, or a SeriesSet. Those with times are aligned on
        them. In a mapping, one of the series' length goes by position unless both are dated.
    ar_method : {"hvk", "yule_walker", "burg"}
        Published only. The estimator of the noise; "hvk" is that of Hall and Van Keilegom.
    ar_order : int, optional
        A fixed order of the noise. By default BIC selects it.
    replications : int, optional
        The number of bootstrap draws. By default 1,000, which the calibrated method lowers to no
        fewer than 399 where there are over 20,000 values in all.

    Returns
    -------
    TrendTestResult
        A small `.pvalue` says that the form does not fit.

    References
    ----------
    Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric test for trend synchronism in
    multiple time series. Journal of Multivariate Analysis 150.

    Examples
    --------
    >>> import cepstra
    >>> rising = cepstra.simulate.arma([0.5], length=100, seed=1)[0] + range(100)  # Simulated.
    >>> result = cepstra.wavk_test(rising, degree=0, replications=199)
    >>> result.hypothesis, result.pvalue < 0.05
    ('The series has no trend.', True)
    """
    options = WavkOptions(
        degree,
        method,
        window,
        regressors,
        ar_method=ar_method,
        ar_order=ar_order,
        replications=replications,
    )
    series = as_even_series(x)
    if len(series) != 1:
        raise CepstraError(
            f"wavk_test takes one series, not {len(series)}.", "To compare trends, use sync_test."
        )
    return _engine(series, options).run(seed)


def trend_clusters(
    series: SeriesLike,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    alpha: float = 0.05,
    regressors: "Regressors | None" = None,
    hypothesis: str = "equal",
    check_form: bool = True,
    ar_method: str = "hvk",
    ar_order: int | None = None,
    replications: int | None = None,
) -> TrendClusters:
    """Group series that share a trend of a given form, by repeating `sync_test`.

    The series that contributes most is set aside until the rest pass, and then the same is done
    with those set aside. One bootstrap serves all the tests.

    Parameters
    ----------
    series : SeriesLike
        Two or more independent series, which are cut to the 15 or more times that all have.
    degree : int
        The degree of the polynomial trend. 0 tests for no trend.
    method : {"calibrated", "published"}
        The calibrated test holds its level under autocorrelated and unequal noise. The published
        one draws white noise, and standardises the series if there are several.
    window : int, optional
        WAVK's window k, up to half the length. By default it is chosen from the length.
    seed : int, Generator or None
        For the bootstrap.
    alpha : float
        A group passes when its p-value exceeds this.
    regressors : SeriesLike or callable, optional
        These take the place of the polynomial: an array with a row a time, a mapping, a function
        of the times, a pandas or xarray object, or a SeriesSet. Those with times are aligned on
        them. In a mapping, one of the series' length goes by position unless both are dated.
    hypothesis : {"equal", "proportional"}
        Calibrated only. The trends are equal in the data's units, or cᵢ + λᵢ f with every λᵢ ≥ 0.
    check_form : bool
        Calibrated only. False compares the fitted trends without asking whether their form fits.
    ar_method : {"hvk", "yule_walker", "burg"}
        Published only. The estimator of the noise; "hvk" is that of Hall and Van Keilegom.
    ar_order : int, optional
        A fixed order of the noise. By default BIC selects it.
    replications : int, optional
        The number of bootstrap draws. By default 1,000, which the calibrated method lowers to no
        fewer than 399 where there are over 20,000 values in all.

    Returns
    -------
    TrendClusters
        Its `.overall` equals the result of `sync_test` with the same arguments.

    References
    ----------
    Lyubchich, V. and Gel, Y. R. (2016). A local factor nonparametric test for trend synchronism in
    multiple time series. Journal of Multivariate Analysis 150.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma([0.5], length=100, count=3, seed=1)  # Simulated.
    >>> cepstra.trend_clusters([a, b, c + range(100)], alpha=0.01, replications=399).labels.tolist()
    [1, 1, 2]
    """
    options = WavkOptions(
        degree,
        method,
        window,
        regressors,
        hypothesis,
        check_form,
        ar_method,
        ar_order,
        replications,
    )
    engine = _engine(_at_least_two(series), options)
    _require_attainable(alpha, engine.replications)
    blocks = list(engine.blocks(seed))
    names, rows = engine.data.names, engine.data.rows
    labels = np.zeros(len(names), dtype=np.int64)
    fitted = rows - engine.design.residuals(rows)
    steps: list[Step] = []
    groups, alone = [], []
    members = waiting = np.arange(len(names))
    while len(waiting):
        if len(members) == 1:
            alone.append(members[0])
        else:
            subset = engine.test(members, blocks)
            if not steps:
                overall = engine.with_notes(subset)
            # The published test also rejects in the lower tail.
            side = 1 if subset.statistic >= np.median(subset.bootstrap) else -1
            worst = members[np.argmax(side * subset.contributions)]
            passed = subset.pvalue > alpha
            set_aside = None if passed else names[worst]
            steps.append(Step(len(members), subset.statistic, subset.pvalue, set_aside))
            if not passed:
                members = members[members != worst]
                continue
            groups.append(subset)
            labels[members], fitted[members] = len(groups), subset.fitted
        members = waiting = np.setdiff1d(waiting, members)
    alone.sort()
    labels[alone] = len(groups) + 1 + np.arange(len(alone))
    return TrendClusters(
        labels=labels,
        groups=tuple(groups),
        alone=tuple(names[i] for i in alone),
        fitted=fitted,
        steps=tuple(steps),
        overall=overall,
        alpha=alpha,
        notes=(_caveat(len(steps), alpha), *overall.notes),
    )


def _engine(series: SeriesSet, options: WavkOptions) -> Engine:
    method = PublishedTest if options.method == "published" else CalibratedTest
    return method(series, options)


def _at_least_two(series: SeriesLike) -> SeriesSet:
    """The series with their time stamps, if there are at least two."""
    found = as_even_series(series)
    if len(found) < 2:
        raise CepstraError(
            f"Comparing trends takes at least two series, not {len(found)}.",
            "For the trend of one series, use wavk_test.",
        )
    return found


def _require_attainable(alpha: float, replications: int) -> None:
    if not isinstance(alpha, Real) or not 0 < alpha < 1:
        raise CepstraError(f"alpha is {alpha!r}.", "Use a level between 0 and 1, such as 0.05.")
    if alpha * (replications + 1) < 2:
        raise CepstraError(
            f"With {replications} replications no p-value can be as small as alpha = {alpha:g}.",
            f"Use at least {int(np.ceil(2 / alpha))} replications.",
        )


def _caveat(tests: int, alpha: float) -> Note:
    text = (
        f"The groups come from {tests} {'test' if tests == 1 else 'tests'} at level {alpha:g} on "
        "the same data. Repeated testing raises the chance of a false split, and a group's p-value "
        "is no evidence that its trends are equal, since the group was chosen to pass. Read the "
        "groups as a description."
    )
    return Note("repeated_testing", text, True)

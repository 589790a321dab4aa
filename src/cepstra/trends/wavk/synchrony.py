"""Do several series share a trend?"""

from typing import Any

from cepstra.core.intake import as_even_series
from cepstra.core.seeds import Seed
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.trends.wavk.prepared import PreparedTest, WavkOptions
from cepstra.trends.wavk.results import TrendTestResult


def sync_test(
    series: Any,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    regressors: Any = None,
    hypothesis: str = "equal",
    check_form: bool = True,
    ar_method: str = "hvk",
    ar_order: int | None = None,
    replications: int | None = None,
) -> TrendTestResult:
    """Test μᵢ(t) = cᵢ + f(θ, t) for all series, over the times that they have in common.

    The statistic is Σ WAVKᵢ / √k of the AR-filtered departures from the common trend
    (Lyubchich and Gel, 2016).

    degree: of the polynomial f; 0 tests for no trend.
    method: "calibrated" holds its level under autocorrelated and unequal noise. "published"
        standardises each series and draws white noise.
    window: k, or None to choose it from the length.
    regressors: take the place of the polynomial. An array with a row a time, a mapping, a
        function of the times, or a pandas object or SeriesSet, which is aligned on its stamps.
    hypothesis (calibrated only): "equal" in the data's units, or "proportional", cᵢ + λᵢ f with
        every λᵢ ≥ 0.
    check_form (calibrated only): False compares the fitted trends without asking whether f fits.
    ar_method (published only): "hvk" (Hall and Van Keilegom), "yule_walker" or "burg".
    ar_order: a fixed order of the noise, or None to select it.
    replications: the number of bootstrap draws. By default 1,000, which the calibrated method
        lowers to no fewer than 399 where the series hold over 20,000 values in all.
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
    return PreparedTest(several(series), options).run(seed)


def several(series: Any) -> SeriesSet:
    """The series with their time stamps, if there are at least two."""
    found = as_even_series(series)
    if len(found) < 2:
        raise CepstraError(
            f"Comparing trends takes at least two series, not {len(found)}.",
            "For the trend of one series, use wavk_test.",
        )
    return found

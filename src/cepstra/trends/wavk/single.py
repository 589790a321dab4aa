"""Does one series follow a trend of a given form?"""

from typing import Any

from cepstra.core.intake import as_even_series
from cepstra.core.seeds import Seed
from cepstra.errors import CepstraError
from cepstra.trends.wavk.prepared import PreparedTest, WavkOptions
from cepstra.trends.wavk.results import TrendTestResult


def wavk_test(
    x: Any,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    regressors: Any = None,
    ar_method: str = "hvk",
    ar_order: int | None = None,
    replications: int | None = None,
) -> TrendTestResult:
    """Test that the trend of `x` is a polynomial of this degree; degree 0 tests for no trend.

    `x` is an array, a pandas Series or a set of one series. The published statistic is
    √(n / k) WAVK / (√(4/3) s²) of the AR-filtered residuals, with Rice's variance s². The other
    arguments are those of `sync_test`.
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
    return PreparedTest(series, options).run(seed)

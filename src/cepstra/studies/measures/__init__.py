"""What a study can measure. Each measure calls the functions that analyse real data.

A measure takes a `Trial` and its options, and yields `Draws`. Specs call it by its name.
"""

from collections.abc import Callable, Iterator

from cepstra.studies.cells import Draws
from cepstra.studies.measures import periods, ratio, thesis, trends, wavk

MEASURES: dict[str, Callable[..., Iterator[Draws]]] = {
    function.__name__: function
    for function in (
        ratio.compare,
        ratio.compare_pairs,
        ratio.coverage,
        periods.find_periods,
        thesis.cepstrum,
        thesis.estimates,
        thesis.likelihood_ratio,
        thesis.similarity,
        trends.compare_trends,
        trends.trend_slopes,
        wavk.sync_test,
        wavk.wavk_test,
    )
}

"""Size and power of the WAVK tests."""

from collections.abc import Iterator
from typing import Any

from cepstra.studies.cells import Draws
from cepstra.studies.trial import Trial, each_result, pvalues_of, rejections


def sync_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import synchrony

    pvalues = pvalues_of(each_result(trial, synchrony.sync_test, options), "pvalue")
    yield rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")


def wavk_test(trial: Trial, level: float = 0.05, **options: Any) -> Iterator[Draws]:
    from cepstra.trends.wavk import synchrony

    pvalues = pvalues_of(each_result(trial, synchrony.wavk_test, options), "pvalue")
    yield rejections("rejection_rate", pvalues, level, judged=options.get("method") != "published")

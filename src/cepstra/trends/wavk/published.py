"""The synchrony test of Lyubchich and Gel, and the single-series WAVK test, as published."""

import math
from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import filtered_variances, step_up
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed
from cepstra.trends.wavk.engine import AR_METHODS, Engine, WavkOptions
from cepstra.trends.wavk.results import TrendTestResult, WindowRow
from cepstra.trends.wavk.statistic import rice_variance, stablest_window, wavk


class PublishedTest(Engine):
    """A record is a contribution at each window, from white noise of unit variance.

    Several series are standardised, and each contributes WAVK / √k. A single series is left as it
    is, and gives √(n / k) WAVK / (√(4/3) s²).
    """

    def __init__(self, series: SeriesSet, options: WavkOptions) -> None:
        super().__init__(series, options)
        self.record = np.dtype((float, (len(self.windows),)))
        self.single = len(series) == 1
        spread = self.centred.std(axis=1, ddof=1, keepdims=True)
        self.scales = np.ones((1, 1)) if self.single else spread

    def draw(self, series: int, count: int, rng: np.random.Generator) -> NDArray:
        return self._contributions(rng.standard_normal((count, self.length)))

    def test(self, members: Integers, blocks: Iterable[NDArray]) -> TrendTestResult:
        basis, names = self.design.basis, [self.data.names[i] for i in members]
        rows = self.centred[members] / self.scales[members]
        average = rows.mean(axis=0)
        common = average @ basis
        trend = basis @ common
        error = np.sum((average - trend) ** 2) / (self.length - len(common))
        filters, filtered, notes = self._filter(rows - trend, names)
        variances = np.array([rice_variance(z) for z in filtered])
        _require_noise(variances, rows, names)
        observed = np.array([self._contributions(z) for z in filtered])
        weights = np.ones(1) if self.single else variances
        chosen, statistics, pvalues, draws = _bootstrap(
            observed, (block[:, members] * weights[:, None] for block in blocks)
        )
        deviation = 1.0 if self.single else math.sqrt(4 * np.sum(variances**2) / (3 * self.length))
        asymptotic = [math.erfc(abs(s) / deviation / math.sqrt(2)) for s in statistics]
        if self.single:
            common[0] += self.means[0, 0] * math.sqrt(self.length)
        table = zip(self.windows, statistics.tolist(), pvalues.tolist(), asymptotic, strict=False)
        if any(len(taps) > 1 for taps in filters):
            text = (
                "The published test rejects a true hypothesis too often when the noise is "
                "autocorrelated. Rely on the calibrated method."
            )
            notes += (Note("published_level", text, True),)
        return self._result(
            members,
            hypothesis=self._common_trend_hypothesis(
                len(members), "once each is divided by its standard deviation"
            ),
            pvalue=float(pvalues[-1]),
            asymptotic_pvalue=asymptotic[-1],
            contributions=observed[np.arange(len(members)), chosen],
            bootstrap=draws,
            windows=tuple(self.windows[column] for column in chosen),
            all_windows=tuple(WindowRow(*row) for row in table),
            ar_coefficients=tuple(-taps[1:] for taps in filters),
            innovation_variances=variances,
            common=common,
            covariance=error * np.eye(len(common)),
            fitted=self.means[members] + self.scales[members] * trend,
            standardised=not self.single,
            notes=notes,
        )

    def _contributions(self, values: Floats) -> Floats:
        result = wavk(values, self.windows) / np.sqrt(self.windows)
        if self.single:
            result *= math.sqrt(0.75 * values.shape[-1]) / rice_variance(values)[..., None]
        return result

    def _filter(
        self, residuals: Floats, names: list[str]
    ) -> tuple[list[Floats], list[Floats], tuple[Note, ...]]:
        """The order minimises T ln(variance) + (p + 1) ln T, with no penalty at p = 0."""
        estimator, order = AR_METHODS[self.options.ar_method], self.options.ar_order
        if order is None:
            # The second limit leaves the filtered series longer than the window.
            most = min(round(10 * math.log10(self.length)), self.length - self.windows[-1] - 2)
            partials = estimator(residuals, most)
            variances = np.maximum(filtered_variances(residuals, partials), 1e-300)
            penalty = np.r_[0, np.arange(2, most + 2)] * math.log(self.length)
            orders = np.argmin(self.length * np.log(variances) + penalty, axis=1)
        else:
            partials = estimator(residuals, order)
            orders = np.full(len(names), order)
        filters = [step_up(row[:p]) for row, p in zip(partials, orders, strict=True)]
        filtered = [np.convolve(*pair, "valid") for pair in zip(residuals, filters, strict=True)]
        improper = [
            name
            for name, row, p in zip(names, partials, orders, strict=True)
            if np.any(np.abs(row[:p]) >= 1)
        ]
        text = (
            f"For {listed(improper)} the Hall-Van Keilegom autocovariances imply a variance that "
            "is not positive, so the AR filter is not stationary. It is used as published; "
            "ar_method 'burg' or the calibrated method avoids this."
        )
        return filters, filtered, (Note("non_positive_variance", text, True),) if improper else ()


def _require_noise(variances: Floats, rows: Floats, names: list[str]) -> None:
    silent = np.flatnonzero(variances <= 1e-24 * rows.var(axis=1))
    if len(silent):
        raise CepstraError(
            f"The noise variance of {listed(names[i] for i in silent)} is estimated as zero: "
            "the trend and the AR filter predict every value.",
            "The test needs noisy series. Leave out exact curves and cycles.",
        )


def _bootstrap(
    observed: Floats, blocks: Iterable[Floats]
) -> tuple[Integers, Floats, Floats, Floats]:
    """Choose each series' window on the first block, then count both tails over all blocks.

    Statistics and p-values have an entry for each window, and a last one for the chosen windows.
    """
    stream = iter(blocks)
    first = next(stream)
    series = np.arange(len(observed))
    chosen = np.array([stablest_window(first[:, i]) for i in series])

    def totals(block: Floats) -> Floats:
        return np.column_stack([block.sum(axis=1), block[:, series, chosen].sum(axis=1)])

    statistics = totals(observed[None])[0]
    above, count = np.zeros(len(statistics)), 0
    for block in chain([first], stream):
        above += np.sum(totals(block) >= statistics, axis=0)
        count += len(block)
    pvalues = np.minimum(1, 2 * (1 + np.minimum(above, count - above)) / (1 + count))
    return chosen, statistics, pvalues, totals(first)[:, -1].copy()

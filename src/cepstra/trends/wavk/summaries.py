"""Reduce series to the few numbers from which the calibrated statistics follow.

WAVK is a quadratic form. So a series' contribution, once any trend in the design is taken from it
and its own AR filter applied, is `base + 2 δ·cross + δ' curve δ`, where δ is its own trend's
coefficients less those of that trend.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.burg import burg
from cepstra.core.autoregression.recursions import apply_filters, step_up
from cepstra.core.regressors import centred
from cepstra.trends.wavk.design import TrendForm
from cepstra.trends.wavk.noise import select_orders, smooth_terms, unbias
from cepstra.trends.wavk.statistic import wavk, wavk_form


class Summariser:
    """Observed and simulated series go through the same `summarise`, a row a series."""

    def __init__(self, design: TrendForm, windows: list[int], least_order: int) -> None:
        self.basis, self.windows, self.least_order = design.basis, windows, least_order
        self.length, size = design.basis.shape
        self.wide = design.widened_basis(int(np.clip(1 + self.length // 50, 2, 4)))
        self.terms, self.wide_terms = smooth_terms(self.basis), smooth_terms(self.wide)
        count, free = len(windows), size - 1
        self.record = np.dtype(
            [
                ("coefficients", float, (size,)),
                ("weight", float),
                ("base", float, (count,)),
                ("cross", float, (count, free)),
                ("curve", float, (count, free, free)),
                ("form", float, (count,)),
            ]
        )
        self._forms = lru_cache(maxsize=8)(self._lagged_forms)

    def summarise(self, rows: Floats, most: int, with_form: bool) -> NDArray:
        """`most` is the highest AR order to consider."""
        records = np.zeros(len(rows), self.record)
        size = self.basis.shape[1]
        coefficients = rows @ self.wide
        records["coefficients"] = coefficients[:, :size]
        residuals = rows - coefficients[:, :size] @ self.basis.T
        if size > 1:
            self._add_difference(records, residuals, most)
        if with_form:
            # An AR filter fitted to these residuals would take a wrong form of trend for noise and
            # remove it. So this filter is fitted after a more flexible trend.
            noise = residuals - coefficients[:, size:] @ self.wide[:, size:].T
            for group, taps, scale in self._filters(noise, most, self.wide_terms):
                filtered = apply_filters(residuals[group], taps)
                records["form"][group] = wavk(filtered, self.windows) * scale
        return records

    def _add_difference(self, records: NDArray, residuals: Floats, most: int) -> None:
        for group, taps, scale in self._filters(residuals, most, self.terms):
            filtered = apply_filters(residuals[group], taps)
            forms, curves, gram = self._forms(taps.shape[1] - 1)
            products = np.tensordot(filtered, forms, (1, 3))
            pairs = taps[:, :, None] * taps[:, None, :]
            records["base"][group] = wavk(filtered, self.windows) * scale
            records["cross"][group] = np.einsum("rj,rwjd,rw->rwd", taps, products, scale)
            records["curve"][group] = np.tensordot(pairs, curves, 2) * scale[:, :, None, None]
            # The precision of the series' own coefficients. The floor is that of a random walk.
            passed = np.maximum(np.tensordot(pairs, gram, 2), self.length**-2.0)
            records["weight"][group] = passed * scale[:, 0]

    def _filters(
        self, noise: Floats, most: int, terms: float
    ) -> Iterator[tuple[Integers, Floats, Floats]]:
        """The rows of each BIC order, their bias-corrected filters, and 1 / (σ² √k) by window."""
        partials = burg(noise, most)
        orders = select_orders(partials, self.length, self.least_order)
        spread = np.vecdot(noise, noise) / self.length
        for order in np.unique(orders):
            group = np.flatnonzero(orders == order)
            chosen = partials[group, :order]
            variances = spread[group] * np.prod(1 - chosen**2, axis=1)
            taps = unbias(step_up(chosen), self.length, terms)
            yield group, taps, 1 / np.outer(variances, np.sqrt(self.windows))

    def _lagged_forms(self, order: int) -> tuple[Floats, Floats, Floats]:
        """For the regressors X at each lag: Q X, X' Q X, and the mean diagonal of centred X' X."""
        lagged = sliding_window_view(self.basis[:, 1:], self.length - order, axis=0)[::-1]
        lagged = centred(lagged)
        forms = np.stack([wavk_form(lagged, k) for k in self.windows])
        curves = np.tensordot(lagged, forms, (2, 3)).transpose(0, 3, 2, 1, 4).copy()
        return forms, curves, np.tensordot(lagged, lagged, ([1, 2], [1, 2])) / lagged.shape[1]


def difference_contributions(records: NDArray, gaps: Floats) -> Floats:
    """Each record's contribution at each window, for δ = `gaps`."""
    slope = 2 * records["cross"] + np.einsum("...wde,...e->...wd", records["curve"], gaps)
    return records["base"] + np.einsum("...wd,...d->...w", slope, gaps)

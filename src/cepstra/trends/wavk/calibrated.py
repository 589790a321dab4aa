"""The calibrated trend test: a bootstrap that simulates AR noise and repeats every estimate.

It has two parts. "difference" asks whether the series' trends of the given form differ, and "form"
whether that form fits at all. The p-value is the smaller of theirs, times the number of parts.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression import apply_filters, burg, step_up
from cepstra.core.regressors import centred, residuals
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import listed
from cepstra.trends.wavk.design import TrendForm
from cepstra.trends.wavk.engine import HYPOTHESES, Engine, WavkOptions
from cepstra.trends.wavk.noise import fit_noise, order_range, select_orders, smooth_terms, unbias
from cepstra.trends.wavk.results import PartialTest, TrendTestResult, WindowRow
from cepstra.trends.wavk.statistic import wavk, wavk_form

# Noise with T (1 - Σφ) below this has too few independent stretches to tell it from a trend.
RANDOM_WALK = 3.0
# The form is blamed where its part alone would reject at 5%, which the two parts share.
FORM_LEVEL = 0.025
SHAPE_STEPS = 12


class CalibratedTest(Engine):
    """A record is a `Summariser`'s. The first window decides: it is fixed before any draw."""

    def __init__(self, series: SeriesSet, options: WavkOptions) -> None:
        super().__init__(series, options)
        design, order = self.design, options.ar_order
        least, most = order_range(self.length) if order is None else (order, order)
        self.summariser = Summariser(design, self.windows, least)
        self.record = self.summariser.record
        compares = len(series) > 1 and len(design.terms) > 1
        self.parts = ["difference"] if compares else []
        if options.check_form or not compares:
            self.parts.append("form")
        noise = design.residuals(self.centred)
        partials = burg(noise, most)
        orders = select_orders(partials, self.length, least)
        # The draws select their own order, which is rarely far above that of their model.
        self.max_orders = np.minimum(orders + 2, most)
        terms = self.summariser.terms
        chosen = [row[:p] for row, p in zip(partials, orders, strict=True)]
        self.models = [
            fit_noise(row, self.length, terms, self._flexible_filter(own, len(row)))
            for row, own in zip(chosen, noise, strict=True)
        ]
        self.effective_lengths = self.length * np.array([one.taps.sum() for one in self.models])
        unexplained = [np.prod(1 - row**2) for row in chosen]
        freedom = self.length - len(design.terms) - orders
        self.variances = np.vecdot(noise, noise) * unexplained / freedom
        self.observed = np.concatenate(
            [self._summarise(i, row[None]) for i, row in enumerate(self.centred)]
        )

    def draw(self, series: int, count: int, rng: np.random.Generator) -> NDArray:
        noise = self.models[series].simulate(count, rng)
        noise *= math.sqrt(self.variances[series])
        return self._summarise(series, noise)

    def test(self, members: Integers, blocks: Iterable[NDArray]) -> TrendTestResult:
        observed = self.observed[None, members]
        contributions, (fit,) = self._contributions(observed, np.zeros(1))
        statistics = contributions[0].sum(axis=0)
        truth = self._simulated_trends(fit, observed["weight"][0])
        above, count = np.zeros_like(statistics), 0
        for block in blocks:
            simulated, fits = self._contributions(block[:, members], truth)
            totals = simulated.sum(axis=1)
            above += np.sum(totals >= statistics, axis=0)
            if not count:
                draws, covariance = totals[:, :, 0], np.cov(fits.mean(axis=1), rowvar=False)
            count += len(block)
        part_pvalues = (1 + above) / (1 + count)
        pvalues = np.minimum(1, len(self.parts) * part_pvalues.min(axis=0))
        deciding = part_pvalues.argmin(axis=0)
        fit[:, 0] += self.means[members, 0] * math.sqrt(self.length)
        parts = tuple(
            PartialTest(name, float(statistics[j, 0]), float(part_pvalues[j, 0]))
            for j, name in enumerate(self.parts)
        )
        return self._result(
            members,
            hypothesis=self._hypothesis(len(members)),
            pvalue=float(pvalues[0]),
            contributions=contributions[0, :, deciding[0], 0],
            bootstrap=draws[:, deciding[0]].copy(),
            windows=(self.windows[0],) * len(members),
            all_windows=tuple(
                WindowRow(k, float(statistics[deciding[w], w]), float(pvalues[w]), None)
                for w, k in enumerate(self.windows)
            ),
            parts=parts,
            deciding_part=self.parts[deciding[0]],
            ar_coefficients=tuple(-self.models[i].taps[1:] for i in members),
            innovation_variances=self.variances[members],
            common=fit.mean(axis=0),
            covariance=np.atleast_2d(covariance),
            fitted=fit @ self.design.basis.T,
            notes=self._persistence_notes(members) + self._form_notes(parts),
        )

    def _flexible_filter(self, series: Floats, order: int) -> Floats | None:
        if "form" not in self.parts:
            return None
        noise = residuals(series, self.summariser.wide)
        taps = step_up(burg(noise[None], order)[0])
        return unbias(taps, self.length, self.summariser.wide_terms)

    def _summarise(self, series: int, rows: Floats) -> NDArray:
        records = self.summariser.summarise(
            rows, int(self.max_orders[series]), "form" in self.parts
        )
        # A near random walk has wild draws, which would mask what the other series show.
        damping = (self.effective_lengths[series] + 1) / (self.effective_lengths[series] + 8)
        for field in ("base", "cross", "curve", "form"):
            records[field] *= damping
        return records

    def _contributions(self, records: NDArray, truth: Floats) -> tuple[Floats, Floats]:
        """Contributions as (draw, series, part, window), and the trends under the hypothesis."""
        fits = records["coefficients"].copy()
        fits[..., 1:] += truth
        parts = [records["form"]] if "form" in self.parts else []
        if "difference" in self.parts:
            pool = equal_trends if self.options.hypothesis == "equal" else proportional_trends
            pooled = pool(fits[..., 1:], records["weight"])
            parts.insert(0, difference_contributions(records, fits[..., 1:] - pooled))
            fits[..., 1:] = pooled
        return np.stack(parts, axis=2), fits

    def _simulated_trends(self, fit: Floats, weights: Floats) -> Floats:
        """The trends under the simulated noise. A common one cancels, but scales matter.

        Scales that BIC cannot tell from zero are zero, where the sign constraint binds most.
        """
        if self.options.hypothesis == "equal":
            return np.zeros(1)
        strength = weights * math.sqrt(self.windows[0]) * np.sum(fit[:, 1:] ** 2, axis=1)
        return fit[:, 1:] * (strength > math.log(self.length))[:, None]

    def _hypothesis(self, count: int) -> str:
        sense = HYPOTHESES[self.options.hypothesis]
        if "form" not in self.parts:
            return f"The best-fitting {self.design.phrase}s of the series are {sense}."
        return self._common_trend_hypothesis(count, sense)

    def _persistence_notes(self, members: Integers) -> tuple[Note, ...]:
        names = [self.data.names[i] for i in members if self.effective_lengths[i] < RANDOM_WALK]
        text = (
            f"What the trend leaves of {listed(names)} is hard to tell from a random walk. The "
            "test then has little power and its p-value is approximate. Try a higher degree, or "
            "test the differenced series."
        )
        return (Note("persistent_noise", text, True),) if names else ()

    def _form_notes(self, parts: tuple[PartialTest, ...]) -> tuple[Note, ...]:
        """What a reader of the p-value alone would get wrong."""
        if len(parts) < 2 or parts[1].pvalue > FORM_LEVEL:
            return ()
        difference, form = parts
        text = (
            f"A {self.design.phrase} does not fit every series (p = {form.pvalue:.2g}). "
            f"Whether the fitted trends differ is a separate part (p = {difference.pvalue:.2g}). "
            "Try a higher degree or a shorter span, or set check_form to false."
        )
        return (Note("trend_form", text),)


def equal_trends(own: Floats, weights: Floats) -> Floats:
    """The precision-weighted mean, so that a noisy series does not tilt the others' trend.

    `own` holds each series' trend coefficients in an orthonormal basis, as (draw, series, term),
    and `weights` their precisions, as (draw, series).
    """
    mean = np.einsum("rs,rsd->rd", weights, own) / weights.sum(axis=1, keepdims=True)
    return np.broadcast_to(mean[:, None], own.shape)


def proportional_trends(own: Floats, weights: Floats) -> Floats:
    """λᵢ β with every λᵢ ≥ 0: a rise and a fall are not the same shape.

    Alternating least squares, from both signs of the best shape without that constraint.
    """
    leading = np.linalg.eigh(np.einsum("rs,rsd,rse->rde", weights, own, own))[1][..., -1]
    shapes = np.stack([leading, -leading], axis=-1)
    for _ in range(SHAPE_STEPS if own.shape[2] > 1 else 0):
        update = own.mT @ (weights[..., None] * np.maximum(own @ shapes, 0))
        size = np.linalg.norm(update, axis=1, keepdims=True)
        np.divide(update, size, out=shapes, where=size > 0)
    scales = np.maximum(own @ shapes, 0)
    best = np.argmax(np.einsum("rs,rsk->rk", weights, scales**2), axis=1)
    draws = np.arange(len(own))
    return scales[draws, :, best][:, :, None] * shapes[draws, :, best][:, None, :]


class Summariser:
    """Reduces observed and simulated series alike to the few numbers that the statistics need.

    WAVK is a quadratic form. So a series' contribution, once any trend in the design is taken from
    it and its own AR filter applied, is `base + 2 δ·cross + δ' curve δ`, where δ is its own trend's
    coefficients less those of that trend.
    """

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
        """A record for each row. `most` is the highest AR order to consider."""
        records = np.zeros(len(rows), self.record)
        size = self.basis.shape[1]
        coefficients = rows @ self.wide
        records["coefficients"] = coefficients[:, :size]
        detrended = rows - coefficients[:, :size] @ self.basis.T
        if size > 1:
            self._add_difference(records, detrended, most)
        if with_form:
            # An AR filter fitted to these residuals would take a wrong form of trend for noise and
            # remove it. So this filter is fitted after a more flexible trend.
            noise = detrended - coefficients[:, size:] @ self.wide[:, size:].T
            for group, taps, scale in self._filters(noise, most, self.wide_terms):
                filtered = apply_filters(detrended[group], taps)
                records["form"][group] = wavk(filtered, self.windows) * scale
        return records

    def _add_difference(self, records: NDArray, detrended: Floats, most: int) -> None:
        for group, taps, scale in self._filters(detrended, most, self.terms):
            filtered = apply_filters(detrended[group], taps)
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

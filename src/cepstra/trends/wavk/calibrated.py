"""The calibrated trend test: a bootstrap that simulates AR noise and repeats every estimate.

It has two parts. "difference" asks whether the series' trends of the given form differ, and "form"
whether that form fits at all. The p-value is the smaller of theirs, times the number of parts.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers
from cepstra.core.autoregression.burg import burg
from cepstra.core.autoregression.recursions import step_up
from cepstra.core.regressors import residuals
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import listed
from cepstra.trends.wavk.design import TrendForm
from cepstra.trends.wavk.engine import Engine, SubsetResult, common_trend_hypothesis
from cepstra.trends.wavk.noise import fit_noise, order_range, select_orders, unbias
from cepstra.trends.wavk.results import PartialTest, WindowRow
from cepstra.trends.wavk.summaries import Summariser, difference_contributions

HYPOTHESES = {
    "equal": "the same in the data's units",
    "proportional": "the same shape up to a positive scale",
}
# Noise with T (1 - Σφ) below this has too few independent stretches to tell it from a trend.
RANDOM_WALK = 3.0

SHAPE_STEPS = 12


class CalibratedTest(Engine):
    """A record is a `Summariser`'s. The first window decides: it is fixed before any draw."""

    method = "calibrated"

    def __init__(
        self,
        data: SeriesSet,
        design: TrendForm,
        windows: list[int],
        hypothesis: str,
        order: int | None,
        check_form: bool,
    ) -> None:
        super().__init__(data, design, windows)
        self.hypothesis = hypothesis
        least, most = order_range(self.length) if order is None else (order, order)
        self.summariser = Summariser(design, windows, least)
        self.record = self.summariser.record
        compares = len(data) > 1 and len(design.terms) > 1
        self.parts = ["difference"] if compares else []
        if check_form or not compares:
            self.parts.append("form")
        noise = design.residuals(self.centred)
        partials = burg(noise, most)
        orders = select_orders(partials, self.length, least)
        # The draws select their own order, which is rarely far above that of their model.
        self.max_orders = np.minimum(orders + 2, most)
        terms = self.summariser.terms
        chosen = [row[:p] for row, p in zip(partials, orders, strict=True)]
        self.models = [
            fit_noise(row, self.length, terms, self._flexible_filter(series, len(row)))
            for row, series in zip(chosen, noise, strict=True)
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

    def test(self, members: Integers, blocks: Iterable[NDArray]) -> SubsetResult:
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
        return SubsetResult(
            hypothesis=self._hypothesis(len(members)),
            pvalue=float(pvalues[0]),
            contributions=contributions[0, :, deciding[0], 0],
            bootstrap=draws[:, deciding[0]].copy(),
            windows=(self.windows[0],) * len(members),
            all_windows=tuple(
                WindowRow(k, float(statistics[deciding[w], w]), float(pvalues[w]), None)
                for w, k in enumerate(self.windows)
            ),
            parts=tuple(
                PartialTest(name, float(statistics[j, 0]), float(part_pvalues[j, 0]))
                for j, name in enumerate(self.parts)
            ),
            deciding_part=self.parts[deciding[0]],
            ar_coefficients=tuple(-self.models[i].taps[1:] for i in members),
            innovation_variances=self.variances[members],
            common=fit.mean(axis=0),
            covariance=np.atleast_2d(covariance),
            fitted=fit @ self.design.basis.T,
            notes=self._persistence_notes(members),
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
            pool = equal_trends if self.hypothesis == "equal" else proportional_trends
            pooled = pool(fits[..., 1:], records["weight"])
            parts.insert(0, difference_contributions(records, fits[..., 1:] - pooled))
            fits[..., 1:] = pooled
        return np.stack(parts, axis=2), fits

    def _simulated_trends(self, fit: Floats, weights: Floats) -> Floats:
        """The trends under the simulated noise. A common one cancels, but scales matter.

        Scales that BIC cannot tell from zero are zero, where the sign constraint binds most.
        """
        if self.hypothesis == "equal":
            return np.zeros(1)
        strength = weights * math.sqrt(self.windows[0]) * np.sum(fit[:, 1:] ** 2, axis=1)
        return fit[:, 1:] * (strength > math.log(self.length))[:, None]

    def _hypothesis(self, count: int) -> str:
        sense = HYPOTHESES[self.hypothesis]
        if "form" not in self.parts:
            return f"The best-fitting {self.design.phrase}s of the series are {sense}."
        return common_trend_hypothesis(self.design, count, sense)

    def _persistence_notes(self, members: Integers) -> tuple[Note, ...]:
        names = [self.data.names[i] for i in members if self.effective_lengths[i] < RANDOM_WALK]
        text = (
            f"What the trend leaves of {listed(names)} is hard to tell from a random walk. The "
            "test then has little power and its p-value is approximate. Try a higher degree, or "
            "test the differenced series."
        )
        return (Note("persistent_noise", text, True),) if names else ()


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

"""When two trends diverge: the stretches over which their difference rises or falls.

The difference is fitted by straight pieces, with as many knots as its noise bears out.
"""

from itertools import pairwise

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.trends.fits import ROUNDING
from cepstra.trends.inference import SlopeErrors, log_sum
from cepstra.trends.layout import Layout
from cepstra.trends.noise import noise_models, whiten
from cepstra.trends.results import Span

_MOST_CANDIDATES, _MOST_KNOTS = 30, 4
_BINS_A_KNOT, _BINS_A_PIECE = 8, 3
# What a knot must gain in log likelihood: it is the best of many, and brings a slope.
_KNOT_COST = 3.0
# Pieces were chosen to differ, so each must pass at this share of the level.
_CHOSEN = 0.2
# Neighbouring pieces are one span if their rates are within this factor.
_LIKE_RATES = 4


def diverging_spans(layout: Layout, values: Floats, alpha: float, *, sloped: bool) -> list[Span]:
    """For a difference known to have a trend. Unless it is `sloped`, it has at least one knot."""
    times, bins = layout.times, len(layout.starts)
    inner = layout.binned(times)[_BINS_A_PIECE - 1 : bins - _BINS_A_PIECE + 1]
    candidates = inner[:: max(-(-len(inner) // _MOST_CANDIDATES), 1)]
    candidates = np.append(times[0], times[np.searchsorted(times, candidates)])
    span = times[-1] - times[0]
    ramps = np.array([layout.binned(np.maximum(times - knot, 0)) / span for knot in candidates])
    level = layout.binned(layout.without_seasons(values[None] - values.mean()))
    scale = np.abs(level).max()
    search = _Search(
        layout, np.hstack([layout.design[:, : layout.fixed], ramps.T, level.T / scale])
    )
    knots = search.best_knots(min(_MOST_KNOTS, bins // _BINS_A_KNOT), 0 if sloped else 1)
    errors = search.piece_slopes(knots)
    pvalues = errors.pvalues()
    clear = (pvalues <= _CHOSEN * alpha) | (pvalues == pvalues.min())
    ends = pairwise([*candidates[knots], times[-1]])
    spans: list[Span] = []
    for (start, end), slope, shown in zip(ends, errors.estimate, clear, strict=True):
        change = float(slope * scale * (end - start) / span)
        if shown and spans and _continues(spans[-1], Span(start, end, change)):
            spans[-1] = Span(spans[-1].start, float(end), spans[-1].change + change)
        elif shown:
            spans.append(Span(float(start), float(end), change))
    return spans


def _continues(before: Span, after: Span) -> bool:
    rates = [span.change / (span.end - span.start) for span in (before, after)]
    slower, faster = sorted(map(abs, rates))
    return before.end == after.start and rates[0] * rates[1] > 0 and faster < _LIKE_RATES * slower


class _Search:
    """Fits of the last column by some of the ramps before it, under all noise models.

    Ramp 0 is the line, and is always fitted.
    """

    def __init__(self, layout: Layout, columns: Floats) -> None:
        models, fixed = noise_models(), layout.fixed
        white, volume = whiten(columns[None], layout.gaps[None], layout.sparseness[None])
        products = white[0].mT @ white[0]
        held, cross = products[:, :fixed, :fixed], products[:, :fixed, fixed:]
        self.products = products[:, fixed:, fixed:] - cross.mT @ np.linalg.solve(held, cross)
        self.freedom = len(columns) - fixed
        self.base = np.log(models.prior(layout))
        self.base -= 0.5 * (volume[0] + np.linalg.slogdet(held)[1])

    def best_knots(self, most: int, fewest: int) -> list[int]:
        """Add the best knot, move each to its best place given the others, and repeat."""
        knots = [0]
        found = [(float(log_sum(self._fit(knots)[2])), knots)]
        for count in range(1, min(most, self.products.shape[1] - 2) + 1):
            knots, score = self._with_another(knots)
            for _ in range(count - 1):
                knots, score = self._with_another([0, *knots[2:]])
            found.append((score - _KNOT_COST * count, knots))
        return sorted(max(found[min(fewest, len(found) - 1) :])[1])

    def piece_slopes(self, knots: list[int]) -> SlopeErrors:
        inverse, squares, logs = self._fit(knots)
        logs, sums = logs - log_sum(logs), np.tri(len(knots))
        slopes = (sums @ inverse @ self.products[:, knots, -1:])[..., 0]
        estimate, freedom = np.exp(logs) @ slopes, self.freedom - len(knots)
        variance = np.vecdot(sums @ inverse, sums) * (squares / freedom)[:, None]
        variance = (variance + (slopes - estimate) ** 2).T
        weights = np.broadcast_to(logs, variance.shape)
        exact = np.zeros(len(knots), bool)
        return SlopeErrors(estimate, exact, weights, variance, np.full(variance.shape, freedom))

    def _fit(self, knots: list[int]) -> tuple[Floats, Floats, Floats]:
        inverse = np.linalg.inv(self.products[:, knots][:, :, knots])
        cross, total = self.products[:, knots, -1], self.products[:, -1, -1]
        squares = total - np.einsum("gi,gij,gj->g", cross, inverse, cross)
        squares = np.maximum(squares, ROUNDING * total)
        return inverse, squares, self.base - self.freedom / 2 * np.log(squares)

    def _with_another(self, knots: list[int]) -> tuple[list[int], float]:
        inverse, squares, _ = self._fit(knots)
        cross = self.products[:, knots]
        solved = inverse @ cross
        whole = np.diagonal(self.products, axis1=1, axis2=2)
        lengths = whole - np.einsum("gic,gic->gc", cross, solved)
        overlaps = self.products[:, -1] - np.einsum("gi,gic->gc", cross[..., -1], solved)
        new = lengths > 1e3 * ROUNDING * whole
        left = squares[:, None] - overlaps**2 / np.where(new, lengths, np.inf)
        left = np.maximum(left, ROUNDING * whole[:, -1:])[:, :-1]
        scores = log_sum(self.base[:, None] - self.freedom / 2 * np.log(left), axis=0)
        scores[~new.all(axis=0)[:-1]] = -np.inf
        best = int(np.argmax(scores))
        return ([*knots, best] if np.isfinite(scores[best]) else knots), float(scores[best])

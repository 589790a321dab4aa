"""Are the series independent of one another, as every test of their spectra assumes?"""

from collections import Counter

import numpy as np

from cepstra.results import Note
from cepstra.series import Floats, SeriesSet
from cepstra.spectra.autoregression.whitening import whiten

MOST_SERIES = 100
FEWEST_SHARED = 8
LONGEST_SPAN = 20_000
FALSE_ALARM = 0.005


def dependence_note(data: SeriesSet) -> Note:
    """A finding on the rank correlation of the series' innovations at equal times.

    It looks for one strong pair (Bonferroni) and for a common factor (the sum over pairs).
    """
    from scipy.special import ndtr

    sample = _on_one_clock(data)
    scores, present = _aligned_ranks(sample)
    first, second = np.triu_indices(len(sample), 1)
    shared = (present @ present.T)[first, second]
    enough = shared >= FEWEST_SHARED
    first, second, shared = first[enough], second[enough], shared[enough]
    if not len(shared):
        text = "No two series share a clock and a period, so their dependence was not checked."
        return Note("dependence_unchecked", text)
    squares = np.maximum(scores**2 @ present.T, np.finfo(float).eps)
    products = (scores @ scores.T)[first, second]
    correlations = products / np.sqrt(squares[first, second] * squares[second, first])
    z = correlations * np.sqrt(shared - 1)
    top = int(np.abs(z).argmax())
    pvalue = 4 * min(len(z) * ndtr(-abs(z[top])), ndtr(-abs(z.sum()) / np.sqrt(len(z))))
    scope = "" if len(sample) == len(data) else f" (judged from {len(sample)} series)"
    finding = (
        f"{scope}: their innovations at equal times have a mean rank correlation of "
        f"{correlations.mean():.2f}, and the strongest is {correlations[top]:.2f}, between "
        f"{sample.names[first[top]]!r} and {sample.names[second[top]]!r}."
    )
    if pvalue > FALSE_ALARM:
        return Note("no_dependence", f"No dependence between the series was found{finding}")
    text = (
        f"The series are dependent{finding} The tests assume independence. Shared noise mostly "
        "hides differences, so a large p-value is then weak evidence of equality. Use series "
        "recorded at different times, or subtract the common signal."
    )
    return Note("dependence", text, warning=True)


def evenly_sampled(data: SeriesSet, most: int) -> SeriesSet:
    """All the series, or `most` of them spread evenly through the set."""
    if len(data) <= most:
        return data
    return data.select(np.linspace(0, len(data) - 1, most).astype(np.int64))


def _on_one_clock(data: SeriesSet) -> SeriesSet:
    """A sample of the series that have the commonest step."""
    sample = evenly_sampled(data, MOST_SERIES)
    step = Counter(sample.steps.tolist()).most_common(1)[0][0]
    return sample.select(np.flatnonzero(np.isclose(sample.steps, step, rtol=1e-4, atol=0)))


def _aligned_ranks(data: SeriesSet) -> tuple[Floats, Floats]:
    """Centred ranks of innovations on the times covered most often, and where each is present."""
    innovations = whiten(data.values, data.offsets).residuals
    shifts = np.round((data.starts - data.starts.min()) / data.steps[0]) - data.offsets[:-1]
    ticks = np.repeat(shifts, data.lengths) + np.arange(len(innovations))
    _, columns, cover = np.unique(ticks, return_inverse=True, return_counts=True)
    kept = np.argsort(-cover, kind="stable")[:LONGEST_SPAN]
    scores, present = np.zeros((2, len(data), len(kept)))
    for row, (start, end) in enumerate(zip(data.offsets, data.offsets[1:], strict=False)):
        _, values, ties = np.unique(innovations[start:end], return_inverse=True, return_counts=True)
        line = np.full(len(cover), np.nan)
        line[columns[start:end]] = (np.cumsum(ties) - ties / 2)[values] / (end - start) - 0.5
        present[row], scores[row] = ~np.isnan(line[kept]), np.nan_to_num(line[kept])
    return scores, present

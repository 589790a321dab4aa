"""Thomson's multitaper spectrum, with a confidence band."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from cepstra.core.arrays import VALUES_A_BATCH, Floats, batches, offsets_of
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.regressors import centred
from cepstra.core.significance import require_confidence
from cepstra.errors import CepstraError
from cepstra.spectra.expansion import SHORTEST
from cepstra.spectra.periodograms import Periodograms, require_variation

if TYPE_CHECKING:
    import pandas as pd

USUAL_BANDWIDTH, LEAST_BANDWIDTH = 4.0, 1.5
VALUES_PER_BANDWIDTH = 25  # A shorter series gets narrower tapers, which keep some detail.
EXACT_TAPERS = 20_000  # Longer ones differ from these, stretched, by under a thousandth.
MOST_ITERATIONS, CONVERGED = 100, 1e-4


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Multitapers(Periodograms):
    """Spectra with a confidence band. They have the fields and the scale of `Periodograms`.

    Attributes
    ----------
    lower, upper : ndarray
        The band around `power`, which holds at each frequency alone.
    level : float
        The band's confidence level.
    bandwidths : ndarray
        Each series' time-bandwidth product NW.
    table : DataFrame
        A row a frequency: series, frequency, power, lower, upper.

    References
    ----------
    Thomson, D. J. (1982). Spectrum estimation and harmonic analysis. Proceedings of the IEEE 70.

    Examples
    --------
    >>> import cepstra
    >>> simulated = cepstra.simulate.arma([0.6], length=200, seed=1)
    >>> spectra = cepstra.multitaper(simulated)
    >>> spectra.bandwidths.tolist(), bool((spectra.lower < spectra.upper).all())
    ([4.0], True)
    """

    lower: Floats
    upper: Floats
    level: float
    bandwidths: Floats = field(repr=False)

    def __repr__(self) -> str:
        return f"Multitapers({len(self):,} series)"

    @cached_property
    def table(self) -> "pd.DataFrame":
        """One row a frequency: series, frequency, power, lower, upper."""
        return super().table.assign(lower=self.lower, upper=self.upper)


def multitaper(
    series: SeriesLike,
    bandwidth: float | None = None,
    *,
    level: float = 0.95,
    adaptive: bool = True,
) -> Multitapers:
    """Each series' spectrum at its Fourier frequencies, from 2 `bandwidth` - 1 Slepian tapers.

    Parameters
    ----------
    series : SeriesLike
        Series on even steps. Frequencies are in cycles per time unit for a `SeriesSet`, and in
        cycles a step for anything else.
    bandwidth : float, optional
        NW: the estimate averages over that many frequencies on either side. By default it is 4,
        or less for under 100 values.
    level : float
        The confidence level of the band, which is that of a chi-square with the degrees of
        freedom that the tapers leave.
    adaptive : bool
        Whether to weight down the tapers that leak where a spectrum is low.

    Returns
    -------
    Multitapers

    References
    ----------
    Thomson, D. J. (1982). Spectrum estimation and harmonic analysis. Proceedings of the IEEE 70.

    Examples
    --------
    Simulated red noise has most of its power at low frequencies:

    >>> import cepstra
    >>> x = cepstra.simulate.arma([0.8], length=400, seed=1)
    >>> spectra = cepstra.multitaper(x)
    >>> bool(spectra.lower[0] > spectra.upper[-1])
    True
    """
    from scipy.special import chdtri

    data = as_even_series(series, in_steps=True)
    require_variation(data, SHORTEST)
    require_confidence(level)
    widths = np.clip(2 * data.lengths // VALUES_PER_BANDWIDTH / 2, LEAST_BANDWIDTH, USUAL_BANDWIDTH)
    if bandwidth is not None:
        most = data.lengths.min() / 4
        if not isinstance(bandwidth, int | float | np.number) or not 1 <= bandwidth <= most:
            raise CepstraError(f"bandwidth={bandwidth!r} is not valid.", f"Use 1 to {most:g}.")
        widths[:] = bandwidth
    offsets = offsets_of((data.lengths - 1) // 2)
    frequencies, power, freedom = np.empty((3, offsets[-1]))
    for members, rows in data.by_length():
        length, index = rows.shape[1], np.arange((rows.shape[1] - 1) // 2)
        for batch in batches(np.arange(len(rows)), VALUES_A_BATCH // length):
            steps, places = data.steps[members[batch], None], offsets[members[batch], None] + index
            found, freedom[places] = _estimate(rows[batch], float(widths[members[0]]), adaptive)
            power[places] = found * steps / (2 * np.pi)
            frequencies[places] = (index + 1) / (length * steps)
    grid = np.linspace(freedom.min(), freedom.max(), 200)  # The quantile function is slow.
    lower, upper = (
        power * np.exp(np.interp(freedom, grid, np.log(grid / chdtri(grid, tail))))
        for tail in ((1 - level) / 2, (1 + level) / 2)
    )
    common = (data.names, frequencies, power, offsets, data.unit, 0)
    return Multitapers(
        *common, conversion_notes(data), lower=lower, upper=upper, level=level, bandwidths=widths
    )


def _estimate(rows: Floats, bandwidth: float, adaptive: bool) -> tuple[Floats, Floats]:
    """The spectrum, which is the variance for white noise, and its degrees of freedom."""
    length = rows.shape[1]
    tapers, concentrations = slepians(length, bandwidth)
    transforms = np.fft.rfft(centred(rows)[:, None] * tapers)[..., 1 : (length + 1) // 2]
    spectra = (transforms.real**2 + transforms.imag**2).transpose(1, 0, 2).reshape(len(tapers), -1)
    kept = concentrations[:, None]
    weights = np.repeat(kept / kept.sum(), spectra.shape[1], axis=1)
    if adaptive:
        variances = np.repeat(rows.var(axis=1), transforms.shape[2])
        power, moving = spectra[:2].mean(axis=0), np.arange(spectra.shape[1])
        for _ in range(MOST_ITERATIONS):
            now = np.maximum(power[moving], np.finfo(float).eps ** 2 * variances[moving])
            own = kept * (now / (kept * now + (1 - kept) * variances[moving])) ** 2
            weights[:, moving] = own = own / own.sum(axis=0)
            power[moving] = (own * spectra[:, moving]).sum(axis=0)
            moving = moving[np.abs(power[moving] - now) > CONVERGED * now]
            if not len(moving):
                break
    shape = len(rows), -1
    return (weights * spectra).sum(axis=0).reshape(shape), 2 / (weights**2).sum(0).reshape(shape)


@lru_cache(maxsize=4)
def slepians(length: int, bandwidth: float) -> tuple[Floats, Floats]:
    """The tapers as rows of unit energy, and the share of each that lies within the band.

    They are eigenvectors of Slepian's tridiagonal matrix. SciPy's `dpss` gives the same, but
    importing `scipy.signal` takes longer than a whole job should.
    """
    from scipy.linalg import eigh_tridiagonal

    size, count = min(length, max(EXACT_TAPERS, int(100 * bandwidth))), int(2 * bandwidth) - 1
    t, half = np.arange(size), bandwidth / size
    diagonal = ((size - 1) / 2 - t) ** 2 * np.cos(2 * np.pi * half)
    tapers = eigh_tridiagonal(
        diagonal, t[1:] * (size - t[1:]) / 2, select="i", select_range=(size - count, size - 1)
    )[1].T[::-1]
    products = np.fft.irfft(np.abs(np.fft.rfft(tapers, 2 * size)) ** 2)[:, :size]
    concentrations = products @ (np.where(t, 4, 2) * half * np.sinc(2 * half * t))
    if size < length:
        places = (np.arange(length) + 0.5) * size / length - 0.5
        tapers = np.array([np.interp(places, t, taper) for taper in tapers])
        tapers /= np.linalg.norm(tapers, axis=1, keepdims=True)
    return tapers, np.minimum(concentrations, 1)

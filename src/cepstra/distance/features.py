"""The arithmetic behind the distances, along the last axis of a batch of series."""

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats, bin_means
from cepstra.core.autoregression import fit_autoregressions
from cepstra.core.regressors import centred
from cepstra.core.significance import adjust
from cepstra.distance.matrix import pair_bases
from cepstra.errors import CepstraError
from cepstra.spectra.expansion import autoregressive_cepstra
from cepstra.spectra.periodograms import fourier_frequencies, ordinates

_ROUNDING = 1e-10  # A negative eigenvalue below this share of the largest is rounding error.

TAPERS = 3  # Sine tapers. More would blur the low frequencies of short series.
BANDS = 48  # Five or more an octave for a thousand values.
_EDGE_ROUNDING = 1e-9  # An edge that falls on a frequency must not be rounded past it.
_DEPTH = 1e-9  # Power further below a series' mean power is rounding error or a filter's zero.


def normalised_periodograms(values: Floats, smooth: int, detrend: bool) -> Floats:
    """I(ω) / γ(0) at j = 1..⌊N/2⌋."""
    power = ordinates(values, smooth, detrend=detrend, nyquist=True)
    return power / values.var(axis=-1, keepdims=True)


def divergence_metric(length: int) -> str:
    """The J-divergence (4.6) divides by N, which the ⌊N/2⌋ ordinates alone do not tell."""
    return "odd_divergence" if length % 2 else "divergence"


def integrated_periodograms(values: Floats, smooth: int, detrend: bool, shortest: int) -> Floats:
    """The share of power up to each Fourier frequency of a series of length `shortest`."""
    shares = ordinates(values, smooth, detrend=detrend, nyquist=True).cumsum(axis=-1)
    shares /= shares[:, -1:].copy()
    if values.shape[-1] == shortest:
        return shares
    own, wanted = (fourier_frequencies(n, nyquist=True) for n in (values.shape[-1], shortest))
    return np.array([np.interp(wanted, own, row) for row in shares])


def cosine_coefficients(values: Floats, terms: int, shortest: int) -> Floats:
    """The orthonormal DCT-II, rescaled as if each series had `shortest` values."""
    length = values.shape[-1]
    waves = np.cos(np.outer(np.arange(terms), np.pi * (np.arange(length) + 0.5) / length))
    waves[1:] *= np.sqrt(2)
    return np.einsum("nt,kt->nk", values, waves) * (np.sqrt(shortest) / length)


def ar_coefficients(values: Floats, width: int) -> Floats:
    """Yule-Walker coefficients at the order that AIC chooses, padded with zeros to `width`."""
    coefficients = fit_autoregressions(values, lags=1).coefficients
    return np.pad(coefficients, ((0, 0), (0, width - coefficients.shape[-1])))


def lpc_cepstra(coefficients: Floats, terms: int) -> Floats:
    """c_n = φ_n + Σ_{m<n} (m/n) c_m φ_{n-m}, for n = 1..terms."""
    taps = np.pad(-coefficients, ((0, 0), (1, 0)), constant_values=1)
    return autoregressive_cepstra(taps, terms)[:, 1:].copy()


def weight_root(weights: ArrayLike, lags: int) -> Floats:
    """R with R R' = W. `weights` is W, its diagonal, or p for the diagonal p(1 - p)^lag."""
    refusal = CepstraError(
        f"The weights do not suit {lags} lags.",
        f"Give a rate between 0 and 1, {lags} weights of 0 or more, or a symmetric positive "
        f"semidefinite matrix with {lags} rows.",
    )
    try:
        given = np.asarray(weights, dtype=float)
    except (TypeError, ValueError):
        raise refusal from None
    if given.ndim == 0 and 0 < given < 1:
        given = given * (1 - given) ** np.arange(1, lags + 1)
    matrix = np.diag(given) if given.ndim == 1 else given
    if matrix.shape != (lags, lags) or not np.isfinite(matrix).all():
        raise refusal
    values, vectors = np.linalg.eigh(matrix)
    if not np.allclose(matrix, matrix.T) or values[-1] <= 0 or values[0] < -_ROUNDING * values[-1]:
        raise refusal
    return vectors * np.sqrt(np.maximum(values, 0))


def contrast_traces(blocks: Floats) -> Floats:
    """tr Σ, tr Σ² and tr Σ³ of Σ = V_i + V_j: (3, pairs), or (3, 1) if all V are equal."""
    if (blocks == blocks[0]).all():
        blocks = blocks[[0, 0]]
    count = len(blocks)
    single, square = blocks.reshape(count, -1), (blocks @ blocks).reshape(count, -1)
    first, second = np.trace(blocks, axis1=1, axis2=2), np.vecdot(single, single)
    third = np.vecdot(square, single)
    traces = np.empty((3, count * (count - 1) // 2))
    for i, base in enumerate(pair_bases(count)):
        later = slice(i + 1, None)
        mixed = single[later] @ square[i] + square[later] @ single[i]
        traces[:, base + i + 1 : base + count] = (
            first[i] + first[later],
            second[i] + second[later] + 2 * single[later] @ single[i],
            third[i] + third[later] + 3 * mixed,
        )
    return traces


def pvalue_distances(squared: Floats, traces: Floats, adjustment: str) -> Floats:
    """1 - p, with the squared distance taken as aχ²(ν) + b (thesis 4.3.2, with a = t₃/t₂)."""
    from scipy.special import chdtrc

    t1, t2, t3 = traces
    standardised = np.maximum((squared - t1 + t2**2 / t3) * (t2 / t3), 0)
    return 1 - adjust(chdtrc(t2**3 / t3**2, standardised), adjustment)


def band_edges(length: int) -> Floats:
    """Edges in cycles a step: single Fourier frequencies at first, then a constant ratio."""
    ranks = np.unique(np.geomspace(1, length // 2 + 1, BANDS + 1).round())
    return (ranks - 0.5) / length


def octave_weights(edges: Floats) -> Floats:
    """The factors on log power with which every octave counts alike in a Euclidean distance."""
    widths = np.diff(np.log(edges))
    return np.sqrt(widths / widths.sum())


def log_spectra(rows: Floats, edges: Floats, floor: float = np.finfo(float).tiny) -> Floats:
    """The log of each row's multitaper power in each band. A constant row has the power `floor`.

    The bands are fine enough to keep the peaks that a few cepstra smooth away. The scale is that
    of `cepstra.periodogram` at a step of 1. The rows must be at least as long as the series for
    which the edges were made.
    """
    length = rows.shape[1]
    residuals = centred(rows)
    power = np.zeros((len(rows), length // 2 + 1))
    for taper in range(1, TAPERS + 1):
        window = np.sin(np.pi * taper * np.arange(1, length + 1) / (length + 1))
        transform = np.fft.rfft(residuals * window)
        power += transform.real**2 + transform.imag**2
    bounds = np.minimum(np.ceil(edges * length - _EDGE_ROUNDING).astype(np.int64), power.shape[1])
    bands = bin_means(power[:, : bounds[-1]], bounds[:-1])
    bands /= np.pi * TAPERS * (length + 1)
    return np.log(bands + _DEPTH * bands.mean(axis=1, keepdims=True) + floor)

"""Log spectra in narrow bands, fine enough to keep the peaks that a few cepstra smooth away."""

import numpy as np

from cepstra.core.arrays import Floats, bin_means
from cepstra.core.regressors import centred

TAPERS = 3  # Sine tapers. More would blur the low frequencies of short series.
BANDS = 48  # Five or more an octave for a thousand values.
_ROUNDING = 1e-9  # An edge that falls on a frequency must not be rounded past it.
_DEPTH = 1e-9  # Power further below a series' mean power is rounding error or a filter's zero.


def band_edges(length: int) -> Floats:
    """Edges in cycles a step: single Fourier frequencies at first, then a constant ratio."""
    ranks = np.unique(np.geomspace(1, length // 2 + 1, BANDS + 1).round())
    return (ranks - 0.5) / length


def octave_weights(edges: Floats) -> Floats:
    """The factors on log power with which every octave counts alike in a Euclidean distance."""
    widths = np.diff(np.log(edges))
    return np.sqrt(widths / widths.sum())


def log_spectra(rows: Floats, edges: Floats, floor: float = np.finfo(float).tiny) -> Floats:
    """The log of each row's mean power in each band. A constant row has the power `floor`.

    The scale is that of `cepstra.periodogram` at a step of 1. The rows must be at least as long
    as the series for which the edges were made.
    """
    length = rows.shape[1]
    residuals = centred(rows)
    power = np.zeros((len(rows), length // 2 + 1))
    for taper in range(1, TAPERS + 1):
        window = np.sin(np.pi * taper * np.arange(1, length + 1) / (length + 1))
        transform = np.fft.rfft(residuals * window)
        power += transform.real**2 + transform.imag**2
    bounds = np.minimum(np.ceil(edges * length - _ROUNDING).astype(np.int64), power.shape[1])
    bands = bin_means(power[:, : bounds[-1]], bounds[:-1])
    bands /= np.pi * TAPERS * (length + 1)
    return np.log(bands + _DEPTH * bands.mean(axis=1, keepdims=True) + floor)

"""Simulated processes. Each function returns an array of shape (count, length).

A scalar parameter is one number, or one a row. A list of coefficients is one list for all rows,
or an array of shape (count, order). Moving averages carry a plus sign, as in R and statsmodels.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats
from cepstra.core.seeds import Seed, generator
from cepstra.errors import CepstraError

__all__ = ["arfima", "arma", "exp_process", "garch", "sinusoid"]

TRANSIENT = 1e-6  # What is left of the start after the burn-in.
LONGEST_BURN_IN = 100_000
UNIT_ROOT = 1e-7  # A double root is found to about the square root of machine precision.

Shocks = Callable[[int], Floats]
"""Given a burn-in, standard normal draws: a row a step (burn-in first) and a column a series."""


def arma(
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    *,
    length: int,
    count: int = 1,
    seed: Seed = None,
    sd: ArrayLike = 1.0,
    df: float | None = None,
    skew: float = 0.0,
    shocks: Shocks | None = None,
) -> Floats:
    """Simulate X_t = Σ ar_k X_{t-k} + e_t + Σ ma_k e_{t-k}.

    Series are stationary, except that one with a unit root starts from zero. Savvides (2008)
    subtracts the moving average, so its ψ is `-ma`.

    Parameters
    ----------
    ar, ma : array
        The coefficients: one list for all series, or an array of shape (count, order).
    length, count : int
        The number of values in a series, and the number of series.
    seed : int, Generator or None
        None draws fresh entropy.
    sd : float or array
        The standard deviation of the innovations: one number, or one a series.
    df : float, optional
        Makes the innovations Student's t with these degrees of freedom, rescaled to `sd`.
    skew : float
        Makes them gamma with this skewness (2 is exponential), rescaled to `sd`.
    shocks : callable, optional
        Replaces the normal draws, so that series can share them. Given a burn-in, it returns
        standard normal values of shape (burn-in + length, count).

    Returns
    -------
    ndarray
        Of shape (count, length).

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    >>> import cepstra
    >>> x = cepstra.simulate.arma([[0.0], [0.7]], length=20_000, count=2, seed=1)
    >>> x.shape, x.var(axis=1).round().tolist()
    ((2, 20000), [1.0, 2.0])
    """
    _require_shape(length, count)
    ar, ma = _coefficients("ar", ar, count), _coefficients("ma", ma, count)
    radius = _spectral_radius(ar)
    if radius.max() > 1 + UNIT_ROOT:
        raise CepstraError("The AR coefficients are explosive.", "Make them smaller.")
    unit_root = radius > 1 - UNIT_ROOT
    burn_in = max(ar.shape[1], ma.shape[1]) + _burn_in(radius[~unit_root].max(initial=0.0))
    shape, normal = (burn_in + length, count), shocks(burn_in) if shocks else None
    if skew and df is not None:
        raise CepstraError("Innovations are either skewed or Student's.", "Give skew or df.")
    noise = _skewed(seed, shape, skew, normal) if skew else _innovations(seed, shape, df, normal)
    noise[:burn_in] *= ~unit_root
    values = _recursion(noise, ar, ma)
    return np.ascontiguousarray(values[burn_in:].T) * _per_row("sd", sd, count)


def exp_process(cepstrum: ArrayLike, *, length: int, count: int = 1, seed: Seed = None) -> Floats:
    """Simulate a Gaussian EXP(p) process, which has log 2πf(ω) = θ_0 + 2 Σ θ_k cos kω.

    Parameters
    ----------
    cepstrum : array
        θ_0..θ_p: one list for all series, or an array of shape (count, p + 1). θ_0 is the log of
        the innovations' variance.
    length, count : int
        The number of values in a series, and the number of series.
    seed : int, Generator or None
        None draws fresh entropy.

    Returns
    -------
    ndarray
        Of shape (count, length).

    References
    ----------
    Bloomfield, P. (1973). An exponential model for the spectrum of a scalar time series.
    Biometrika 60, 217–226.

    Examples
    --------
    >>> import cepstra
    >>> cepstra.simulate.exp_process([0.0, 0.5], length=100, count=3, seed=1).shape
    (3, 100)
    """
    _require_shape(length, count)
    theta = _coefficients("cepstrum", cepstrum, count)
    if not theta.shape[1]:
        raise CepstraError("The cepstrum is empty.", "Give at least the log innovation variance.")
    weights = moving_average_weights(theta)
    size = length + weights.shape[1] - 1
    noise = np.fft.rfft(_innovations(seed, (count, size), None))
    values = np.fft.irfft(noise * np.fft.rfft(weights, size), size)
    return values[:, size - length :] * np.exp(theta[:, :1] / 2)


def moving_average_weights(cepstrum: Floats) -> Floats:
    """ψ_0 = 1 and ψ_h = Σ_k k θ_k ψ_{h-k} / h (Pourahmadi), until the rest is negligible."""
    order = cepstrum.shape[1] - 1
    slopes = cepstrum[:, 1:] * np.arange(1, order + 1)
    # From here on each weight is smaller than the largest of the `order` before it.
    shrinking = np.abs(slopes).sum(axis=1).max()
    weights = [np.ones(len(cepstrum))]
    while order and (len(weights) <= shrinking or np.abs(weights[-order:]).max() > TRANSIENT**2):
        recent = np.array(weights[: -order - 1 : -1]).T
        weights.append((slopes[:, : recent.shape[1]] * recent).sum(axis=1) / len(weights))
    return np.array(weights).T


def garch(
    omega: ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike = 0.0,
    *,
    length: int,
    count: int = 1,
    seed: Seed = None,
    shocks: Shocks | None = None,
) -> Floats:
    """Simulate X_t = σ_t e_t with σ_t² = omega + alpha X_{t-1}² + beta σ_{t-1}².

    Parameters
    ----------
    omega, alpha, beta : float or array
        One number, or one a series, with alpha + beta < 1. ARCH(1) has beta = 0.
    length, count : int
        The number of values in a series, and the number of series.
    seed : int, Generator or None
        None draws fresh entropy.
    shocks : callable, optional
        Replaces the normal draws, so that series can share them. Given a burn-in, it returns
        standard normal values of shape (burn-in + length, count).

    Returns
    -------
    ndarray
        Of shape (count, length).

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    The variance is omega / (1 - alpha - beta):

    >>> import cepstra
    >>> x = cepstra.simulate.garch(1.0, 0.2, 0.3, length=500, count=40, seed=1)
    >>> print(f"{x.var():.0f}")
    2
    """
    _require_shape(length, count)
    level, shock, carry = (
        _per_row(name, value, count)[:, 0]
        for name, value in (("omega", omega), ("alpha", alpha), ("beta", beta))
    )
    persistence = shock + carry
    if level.min() <= 0 or min(shock.min(), carry.min()) < 0 or persistence.max() >= 1:
        raise CepstraError(
            "This GARCH process has no finite, positive variance.",
            "Use omega > 0, alpha ≥ 0, beta ≥ 0 and alpha + beta < 1.",
        )
    burn_in = _burn_in(persistence.max())
    values = _innovations(
        seed, (burn_in + length, count), None, shocks(burn_in) if shocks else None
    )
    variance = level / (1 - persistence)
    for now in values:
        now *= np.sqrt(variance)
        variance = level + shock * now**2 + carry * variance
    return np.ascontiguousarray(values[burn_in:].T)


def sinusoid(
    frequency: ArrayLike,
    *,
    length: int,
    count: int = 1,
    seed: Seed = None,
    sd: ArrayLike = 1.0,
    amplitude: ArrayLike = 1.0,
    sine_frequency: ArrayLike | None = None,
) -> Floats:
    """Simulate X_t = amplitude (cos ωt + sin ωt) + normal noise, for t = 1..length.

    Parameters
    ----------
    frequency : float or array
        ω in radians a step: one number, or one a series.
    length, count : int
        The number of values in a series, and the number of series.
    seed : int, Generator or None
        None draws fresh entropy.
    sd, amplitude : float or array
        The standard deviation of the noise, and the size of the cosine and of the sine.
    sine_frequency : float or array, optional
        Gives the sine another ω than the cosine.

    Returns
    -------
    ndarray
        Of shape (count, length).

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    >>> import math
    >>> import cepstra
    >>> cepstra.simulate.sinusoid(math.pi / 2, length=4, sd=0).round().tolist()
    [[1.0, -1.0, -1.0, 1.0]]
    """
    _require_shape(length, count)
    both = (frequency, frequency if sine_frequency is None else sine_frequency)
    first, second = (_per_row("frequency", w, count) * np.arange(1, length + 1) for w in both)
    wave = _per_row("amplitude", amplitude, count) * (np.cos(first) + np.sin(second))
    return wave + _per_row("sd", sd, count) * _innovations(seed, (count, length), None)


def arfima(
    d: ArrayLike,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    *,
    length: int,
    count: int = 1,
    seed: Seed = None,
    sd: ArrayLike = 1.0,
) -> Floats:
    """Simulate a Gaussian ARFIMA process: `arma` driven by fractional noise.

    The noise is exact, by the circulant embedding of Davies and Harte.

    Parameters
    ----------
    d : float or array
        The memory, between -0.5 and 0.5: one number, or one a series.
    ar, ma : array
        The coefficients: one list for all series, or an array of shape (count, order).
    length, count : int
        The number of values in a series, and the number of series.
    seed : int, Generator or None
        None draws fresh entropy.
    sd : float or array
        The standard deviation of the innovations.

    Returns
    -------
    ndarray
        Of shape (count, length).

    References
    ----------
    Beran, J. (1994). Statistics for Long-Memory Processes. Chapman and Hall.

    Examples
    --------
    >>> import cepstra
    >>> cepstra.simulate.arfima(0.3, length=100, count=3, seed=1).shape
    (3, 100)
    """
    _require_shape(length, count)
    memory = _per_row("d", d, count)
    ar, ma = _coefficients("ar", ar, count), _coefficients("ma", ma, count)
    radius = _spectral_radius(ar).max()
    if np.abs(memory).max() >= 0.5 or radius > 1 - UNIT_ROOT:
        raise CepstraError(
            "This ARFIMA process is not stationary.", "Use -0.5 < d < 0.5 and a stationary AR part."
        )
    size = length + max(ar.shape[1], ma.shape[1]) + _burn_in(radius)
    eigenvalues = np.fft.hfft(fractional_autocovariances(memory, size), 2 * size)[:, : size + 1]
    transform = np.fft.rfft(_innovations(seed, (count, 2 * size), None))
    noise = np.fft.irfft(transform * np.sqrt(np.maximum(eigenvalues, 0)))[:, :size]
    values = _recursion(noise.T, ar, ma)
    return np.ascontiguousarray(values[-length:].T) * _per_row("sd", sd, count)


def fractional_autocovariances(d: Floats, max_lag: int) -> Floats:
    """γ(0) = Γ(1-2d)/Γ(1-d)² and γ(h) = γ(h-1)(h-1+d)/(h-d), for a column of d."""
    from scipy.special import gamma

    lags = np.arange(1, max_lag + 1)
    factors = np.hstack([gamma(1 - 2 * d) / gamma(1 - d) ** 2, (lags - 1 + d) / (lags - d)])
    return np.cumprod(factors, axis=1, dtype=float)


def _recursion(noise: Floats, ar: Floats, ma: Floats) -> Floats:
    """Filter noise that has a row for each time."""
    values, order, backwards = noise.copy(), ar.shape[1], ar.T[::-1]
    for lag in range(1, ma.shape[1] + 1):
        values[lag:] += ma[:, lag - 1] * noise[:-lag]
    if order:
        for t in range(order, len(values)):
            values[t] += (backwards * values[t - order : t]).sum(axis=0)
    return values


def _innovations(
    seed: Seed, shape: tuple[int, int], df: float | None, normal: Floats | None = None
) -> Floats:
    rng = generator(seed)
    if df is None:
        return rng.standard_normal(shape) if normal is None else normal
    if not df > 2:
        raise CepstraError(f"Student's t with df = {df} has no variance.", "Use df > 2.")
    if normal is not None:
        return normal * np.sqrt((df - 2) / rng.chisquare(df, shape))
    return rng.standard_t(df, shape) * np.sqrt(1 - 2 / df)


def _skewed(seed: Seed, shape: tuple[int, int], skew: float, normal: Floats | None) -> Floats:
    """Standardised gamma draws. Shared normal ones are turned into them rank for rank."""
    size = 4 / skew**2
    if normal is None:
        draws = generator(seed).standard_gamma(size, shape)
    else:
        from scipy.special import gammainccinv, ndtr

        draws = gammainccinv(size, ndtr(-normal))
    return (draws - size) * (skew / 2)


def _spectral_radius(ar: Floats) -> Floats:
    """The largest modulus among each row's reciprocal AR roots."""
    rows, order = ar.shape
    if order <= 1:
        return np.abs(ar).sum(axis=1)
    companion = np.tile(np.eye(order, k=-1), (rows, 1, 1))
    companion[:, 0] = ar
    return np.abs(np.linalg.eigvals(companion)).max(axis=1)


def _burn_in(decay: float) -> int:
    return 0 if decay == 0 else min(int(np.log(TRANSIENT) / np.log(decay)) + 1, LONGEST_BURN_IN)


def _require_shape(length: int, count: int) -> None:
    if length < 1 or count < 1:
        raise CepstraError(f"Cannot simulate {count} series of length {length}.", "Use 1 or more.")


def _coefficients(name: str, values: ArrayLike, count: int) -> Floats:
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    if rows.ndim > 2 or len(rows) not in (1, count) or not np.isfinite(rows).all():
        raise CepstraError(
            f"{name} does not fit {count} series.", "Give finite values, once or for each series."
        )
    return rows


def _per_row(name: str, values: ArrayLike, count: int) -> Floats:
    return _coefficients(name, np.reshape(values, (-1, 1)), count)

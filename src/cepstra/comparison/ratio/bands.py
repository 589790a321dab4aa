"""Confidence bands on fitted log ratios, and where they exclude zero."""

from dataclasses import dataclass, field

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.results import Readable


@dataclass(frozen=True)
class FrequencyRange:
    """From `low` to `high` cycles per unit, a series has more power, or less, than its peer.

    There its standard deviation is `noise_ratio` times the peer's, within `noise_interval`. Both
    are means over the range, of the estimate and of the band, which allows for its choice.
    """

    series: str
    low: float
    high: float
    more_power: bool
    noise_ratio: float = field(default=np.nan, compare=False)
    noise_interval: tuple[float, float] = field(default=(np.nan, np.nan), compare=False)

    @property
    def periods(self) -> tuple[float, float]:
        """The shortest and the longest period."""
        return 1 / self.high, 1 / self.low


@dataclass(frozen=True, eq=False)
class LogRatios(Readable):
    """Fitted log ratios of spectra with confidence bands, from `RatioFit.log_ratios`.

    The bands are adjusted neither for the number of series nor for the choice of order.

    Attributes
    ----------
    names : tuple of str
        The series.
    against : str
        The name of the reference series, or "average".
    frequencies : ndarray
        In cycles per `unit`.
    estimate, lower, upper : ndarray
        A row for each of `names`, and a column for each frequency.
    level : float
        The confidence level.
    simultaneous : bool
        Whether a band holds for all frequencies of one series at once, or for each alone.
    ranges : tuple
        Where a band excludes zero. Each has `.series`, `.low` and `.high` frequencies, `.periods`,
        `.more_power`, `.noise_ratio` and `.noise_interval`.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 3.

    Examples
    --------
    >>> import cepstra
    >>> series = cepstra.simulate.arma([[0.6], [-0.6]], length=500, count=2, seed=1)  # Simulated.
    >>> slow, fast = cepstra.fit_ratio_model(series, order=1).log_ratios().ranges
    >>> slow.more_power, fast.more_power
    (True, False)
    """

    names: tuple[str, ...]
    against: str
    frequencies: Floats
    unit: str
    estimate: Floats
    lower: Floats
    upper: Floats
    level: float
    simultaneous: bool

    @property
    def ranges(self) -> tuple[FrequencyRange, ...]:
        """The runs of frequencies over which a band excludes zero."""
        signs = (self.lower > 0).astype(int) - (self.upper < 0)
        rows, columns = np.nonzero(np.diff(np.pad(signs, ((0, 0), (1, 1))), axis=1))
        return tuple(
            self.over(int(row), slice(first, end))
            for row, first, end in zip(rows, columns, columns[1:], strict=False)
            if first < len(self.frequencies) and signs[row, first]
        )

    def over(self, row: int, columns: slice = slice(None)) -> FrequencyRange:
        """One series' ratio over some of the frequencies, by default all."""
        curves = self.estimate, self.lower, self.upper
        ratio, lower, upper = (float(np.exp(curve[row, columns].mean() / 2)) for curve in curves)
        low, high = self.frequencies[columns][[0, -1]].tolist()
        return FrequencyRange(self.names[row], low, high, ratio > 1, ratio, (lower, upper))

    def _sentences(self) -> list[str]:
        apart = len({one.series for one in self.ranges})
        said = f"Log ratios of {len(self.names):,} series against {self.against!r}."
        return [f"{said} The {self.level:.0%} bands of {apart:,} exclude zero at some period."]


def half_widths(basis: Floats, covariances: Floats, level: float, simultaneous: bool) -> Floats:
    """Half the band's width at each row of `basis`, for each covariance (n, k, k).

    The simultaneous multiplier c solves Hotelling's tube formula, 1 - level =
    2 Φ(-c) + L exp(-c²/2) / π, where L is the length of the standardised curve.
    """
    from scipy.special import ndtr, ndtri

    def form(left: Floats, right: Floats) -> Floats:
        products = (left[:, :, None] * right[:, None]).reshape(len(left), -1)
        return covariances.reshape(len(covariances), -1) @ products.T

    errors = np.sqrt(form(basis, basis))
    multiplier = np.full(len(errors), -ndtri((1 - level) / 2))
    if simultaneous:
        cosines = form(basis[1:], basis[:-1]) / (errors[:, 1:] * errors[:, :-1])
        length = np.arccos(np.clip(cosines, -1, 1)).sum(axis=1)
        for _ in range(30):
            missed = 2 * ndtr(-multiplier) + length / np.pi * np.exp(-(multiplier**2) / 2)
            multiplier = np.sqrt(multiplier**2 + np.log(missed / (1 - level)))
    return multiplier[:, None] * errors

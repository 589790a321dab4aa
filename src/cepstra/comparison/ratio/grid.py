"""Bring the periodograms of series of any lengths and sampling steps onto one set of bins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cepstra.comparison.ratio.solver import Binned
from cepstra.core.arrays import Floats, Integers, offsets_of
from cepstra.core.autoregression import Whitened, gain, whiten
from cepstra.spectra.periodograms import fourier_frequencies, ordinates

SAME_STEP = 1e-4  # Channels of one instrument differ by less, from the jitter of their stamps.
# Steps that agree to this many digits differ by rounding alone.
STEP_DIGITS = 6


@dataclass(frozen=True, eq=False)
class Batch:
    """The series of one length and step. Bin i holds their ordinates edges[i]:edges[i + 1]."""

    members: Integers
    length: int
    step: float
    edges: Integers


@dataclass(frozen=True, eq=False)
class FrequencyGrid:
    """Bins around the Fourier frequencies of the briefest series, up to the lowest Nyquist.

    `steps` are relative to the coarsest, so that `angles` run from 0 to π over the common band.
    For series of one length and step, each bin is one ordinate.
    """

    offsets: Integers
    steps: Floats
    angles: Floats
    batches: tuple[Batch, ...]

    @classmethod
    def of(cls, lengths: Integers, steps: Floats) -> "FrequencyGrid":
        relative = np.exp(np.round(np.log(steps / steps.max()), STEP_DIGITS))
        relative[relative > 1 - SAME_STEP] = 1
        order = np.lexsort((lengths, relative))
        changes = (np.diff(lengths[order]) != 0) | (np.diff(relative[order]) != 0)
        groups = np.split(order, np.flatnonzero(changes) + 1)
        kinds = [(int(lengths[group[0]]), float(relative[group[0]])) for group in groups]
        briefest = min(length * step for length, step in kinds)
        nearest = [
            np.floor(np.arange(1, (length + 1) // 2) * (briefest / (length * step)) + 0.5 + 1e-9)
            for length, step in kinds
        ]
        count = int(min(np.ceil(briefest / 2 - 1e-9) - 1, *(bins[-1] for bins in nearest)))
        batches = tuple(
            Batch(group, *kind, np.searchsorted(bins, np.arange(1, count + 2)))
            for group, kind, bins in zip(groups, kinds, nearest, strict=True)
        )
        angles = 2 * np.pi * np.arange(1, count + 1) / briefest
        return cls(offsets_of(lengths), relative, angles, batches)

    @cached_property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def uniform(self) -> bool:
        return len(self.batches) == 1

    @property
    def one_step(self) -> bool:
        return bool(self.steps.min() == 1)

    @cached_property
    def counts(self) -> Floats:
        """The ordinates of each series in each bin, (1, 1 or G, m)."""
        if self.uniform:
            return np.ones((1, 1, len(self.angles)))
        counts = np.empty((1, len(self.steps), len(self.angles)))
        for batch in self.batches:
            counts[0, batch.members] = np.diff(batch.edges)
        return counts

    def rows(self, values: Floats, batch: Batch) -> Floats:
        """The series of a batch, (..., members, length), from all values end to end."""
        if self.uniform:
            return values.reshape(*values.shape[:-1], -1, batch.length)
        return values[..., self.offsets[batch.members, None] + np.arange(batch.length)]

    def whiten(self, values: Floats) -> Whitened:
        """Filter all series that share a step with one filter."""
        return whiten(values, self.offsets, np.unique(self.steps, return_inverse=True)[1])

    def bin(
        self,
        values: Floats,
        smooth: int,
        *,
        detrend: bool = False,
        partials: Floats | None = None,
    ) -> Binned:
        """Sum the spectral densities of data sets (R, all values end to end) in each bin.

        Filters of different steps do not cancel in a ratio. Given their `partials`, each is
        exchanged for that of the coarsest step.
        """
        sums = np.empty((len(values), len(self.steps), len(self.angles)))
        for batch in self.batches:
            power = ordinates(self.rows(values, batch), smooth, detrend=detrend)
            if batch.step != 1:
                power *= batch.step * self._filter_correction(batch, partials)
            if self.uniform:
                sums = power
            else:
                inside = power[..., : batch.edges[-1]]
                sums[:, batch.members] = np.add.reduceat(inside, batch.edges[:-1], axis=-1)
        return Binned(np.log(np.maximum(sums, np.finfo(float).tiny)), self.counts)

    def bin_whitened(self, whitened: Whitened, smooth: int) -> Binned:
        return self.bin(whitened.residuals[None], smooth, partials=whitened.partials)

    def _filter_correction(self, batch: Batch, partials: Floats | None) -> Floats | float:
        if partials is None:
            return 1.0
        angles = fourier_frequencies(batch.length)
        common = gain(partials[[self.steps.argmax()]], angles / batch.step)
        return common / gain(partials[batch.members[:1]], angles)

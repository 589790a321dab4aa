"""Innovations that several simulated series share in part."""

from collections.abc import Iterable

import numpy as np

from cepstra.core.arrays import Floats


class CommonShocks:
    """One stream of shocks for each of `size` replications, which series j meets `j * lag` late."""

    def __init__(
        self, correlation: float, lag: int, length: int, size: int, rng: np.random.Generator
    ) -> None:
        self._correlation, self._lag, self._length, self._rng = correlation, lag, length, rng
        self._stream = rng.standard_normal((length, size))

    def mixed(self, series: Iterable[int], length: int, burn_in: int) -> Floats:
        """Standard normal shocks: a row a step, and each series' replications side by side."""
        shared = np.hstack(
            [self._from(-burn_in - j * self._lag)[: burn_in + length] for j in series]
        )
        own = self._rng.standard_normal(shared.shape)
        return np.sqrt(self._correlation) * shared + np.sqrt(1 - self._correlation) * own

    def _from(self, step: int) -> Floats:
        """The stream from a step at or before 0. Its past is drawn when first needed."""
        lacking = self._length - step - len(self._stream)
        if lacking > 0:
            past = self._rng.standard_normal((lacking, self._stream.shape[1]))
            self._stream = np.vstack([past, self._stream])
        return self._stream[step - self._length :]

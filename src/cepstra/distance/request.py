"""What a distance is computed from: checked options, and the work that distances share."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from cepstra.comparison.ratio.model import RatioFit, fit_ratio_model
from cepstra.core.alignment import CommonAxis
from cepstra.core.arrays import VALUES_A_BATCH, Floats, batches, spread_evenly
from cepstra.core.autoregression import default_max_order
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.core.significance import ADJUSTMENTS
from cepstra.distance.features import normalised_periodograms
from cepstra.distance.matrix import Distances
from cepstra.errors import CepstraError, require_choice
from cepstra.spectra.expansion import SHORTEST
from cepstra.spectra.periodograms import require_variation

if TYPE_CHECKING:
    from cepstra.distance.views import Views

# Up to this many series p-values are adjusted by Bonferroni's rule (thesis, Remark 4.3.1).
FEW_SERIES = 50
_SAME_STEP = 1e-6  # Steps that differ by less than this share were rounded in a file.


def require_count(name: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise CepstraError(f"{name}={value!r} is not valid.", "Use a whole number from 1.")


class DistanceKeywords(TypedDict, total=False):
    """See `cepstra.distances`."""

    level: bool
    detrend: bool
    lags: int | None
    weights: ArrayLike | None
    terms: int | None
    adjustment: str | None
    threads: int


@dataclass(frozen=True)
class DistanceOptions:
    """Those keywords once checked, with their defaults."""

    smooth: int = 0
    level: bool = True
    detrend: bool = False
    lags: int | None = None
    weights: Any = None
    terms: int | None = None
    adjustment: str | None = None
    threads: int = 1

    @classmethod
    def of(cls, smooth: int, given: DistanceKeywords) -> "DistanceOptions":
        for name, value in given.items():
            require_choice("option of a distance", name, (option.name for option in fields(cls)))
            if name == "threads" or (name in ("lags", "terms") and value is not None):
                require_count(name, value)
            if name in ("level", "detrend") and not isinstance(value, bool | np.bool_):
                raise CepstraError(f"{name}={value!r} is not valid.", "Use True or False.")
        if given.get("adjustment") is not None:
            require_choice("adjustment", given["adjustment"], ADJUSTMENTS)
        return cls(smooth, **given)


@dataclass(eq=False)
class Request:
    """`name` and `order` move on through a sweep; periodograms and fits are kept."""

    data: SeriesSet
    options: DistanceOptions
    name: str = ""
    order: int | str = 0
    _fits: dict[int | str, RatioFit] = field(default_factory=dict)

    def vectors(self, features: Floats, metric: str = "euclidean", *notes: Note) -> Distances:
        return Distances(self.data.names, self.name, features, metric, notes=notes)

    @property
    def fit(self) -> RatioFit:
        if self.order not in self._fits:
            smooth, detrend = self.options.smooth, self.options.detrend
            self._fits[self.order] = fit_ratio_model(
                self.data, self.order, smooth, detrend=detrend, calibration="shuffle"
            )
        return self._fits[self.order]

    def kept(self, terms: int) -> slice:
        """Which of so many coefficients count; the first is the level."""
        if terms == 1 and not self.options.level:
            raise CepstraError(
                f"Without the level, the {self.name} distance has no coefficient left.",
                "Keep the level, or use a higher order or more terms.",
            )
        return slice(0 if self.options.level else 1, None)

    @cached_property
    def normalised(self) -> Floats:
        """The normalised periodograms, which pair up only at equal lengths."""
        self._require_equal("lengths", self.data.lengths)
        return self.each(
            lambda rows: normalised_periodograms(rows, self.options.smooth, self.options.detrend)
        )

    @property
    def shortest(self) -> int:
        return int(self.data.lengths.min())

    @property
    def lags(self) -> int:
        weights, lags = self.options.weights, self.options.lags
        if lags is None:
            listed = isinstance(weights, list | tuple) or np.ndim(weights) > 0
            lags = len(weights) if listed else default_max_order(self.shortest)
        return self.within_shortest("lags", max(lags, 1), self.shortest - 1)

    @property
    def adjustment(self) -> str:
        return self.options.adjustment or ("bonferroni" if len(self.data) <= FEW_SERIES else "bh")

    def within_shortest(self, option: str, value: int, most: int) -> int:
        if value > most:
            name = self.data.names[self.data.lengths.argmin()]
            raise CepstraError(
                f"{option}={value} is too many for {name!r}, which has {self.shortest} values.",
                f"Use at most {most}.",
            )
        return value

    def require_spectra(self) -> None:
        """Lags and frequencies mean the same in all series only at one sampling step."""
        require_variation(self.data, SHORTEST, detrend=self.options.detrend)
        self._require_equal("sampling steps", self.data.steps)

    def each(self, features: Callable[[Floats], Floats]) -> Floats:
        """Apply a batch function to the series of each length; a row a series."""
        members, rows = zip(*((m, features(x)) for m, x in self.data.by_length()), strict=True)
        return np.vstack(rows)[np.concatenate(members).argsort()]

    def at_one_length(self, features: Callable[[Floats], np.ndarray]) -> np.ndarray:
        """Apply a batch function to the series at one length; a row a series."""
        parts = batches(np.arange(len(self.data)), VALUES_A_BATCH // len(self._axis))
        return np.vstack([features(self._axis.rows(self._even, part)) for part in parts])

    @cached_property
    def views(self) -> "Views":
        from cepstra.distance.views import SAMPLE, Views

        return Views(self._axis.rows(self._even, spread_evenly(len(self.data), SAMPLE)))

    @cached_property
    def _even(self) -> SeriesSet:
        return self.data.on_steps(self.data.even)

    @cached_property
    def _axis(self) -> CommonAxis:
        if self.shortest < 2:
            raise CepstraError(
                f"The {self.name} distance needs two values a series or more, and "
                f"{self.data.names[self.data.lengths.argmin()]!r} has {self.shortest}.",
                "Leave that series out.",
            )
        if np.ptp(self.data.lengths):
            return CommonAxis.stretched(self._even)
        return CommonAxis(self.data.times(0), "points")

    def length_rule(self, rule: str) -> tuple[Note, ...]:
        longest = self.data.lengths.max()
        text = f"The lengths differ ({self.shortest:,} to {longest:,}). {rule}"
        return (Note("unequal_lengths", text),) if longest > self.shortest else ()

    def _require_equal(self, what: str, values: np.ndarray) -> None:
        low, high = values.argmin(), values.argmax()
        tolerance = _SAME_STEP * values[low] if values.dtype.kind == "f" else 0
        if values[high] - values[low] > tolerance:
            names = self.data.names
            raise CepstraError(
                f"The {self.name} distance needs equal {what}, but {names[low]!r} has "
                f"{values[low]:.10g} and {names[high]!r} has {values[high]:.10g}.",
                f"Use the cepstral distance, which takes any {what}, or bring the series to one.",
            )

"""`Distances`: the labelled and validated distances between series, and the memory they need."""

import resource
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.arrays import Floats, Integers, Positions
from cepstra.core.foreign import numbered
from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed

LARGEST = 1e300  # Sums of distances must not overflow,
LARGEST_FEATURE = 1e150  # nor squares of features.
ASYMMETRY = 1e-9  # Relative to the largest distance: rounding, not a mistake.

ALWAYS_FITS = 100e6  # Bytes that are not worth asking the system about.
CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUP = Path("/proc/self/cgroup")


def require_several(count: int) -> None:
    if count < 2:
        raise CepstraError(
            f"Clustering needs two series or more, and there is {count or 'none'}.",
            "Add series or files.",
        )


@dataclass(frozen=True, eq=False, repr=False)
class Distances:
    """The distances between all pairs of series, from `distances`.

    They are held either as `features`, which need no matrix until one is asked for, or as `pairs`.

    Attributes
    ----------
    ids : tuple of str
        The series' names.
    name : str
        The distance, or "given" for a user's own matrix.
    condensed : ndarray
        One entry a pair, as SciPy's `pdist` orders them.
    order : int or None
        The order p, for the distances that have one.
    notes : tuple of Note
        How unequal series were treated, and what may mislead.
    features : ndarray or None
        A row a series, to be compared by `metric`.
    metric : str
        "euclidean", "absolute" (the summed absolute differences), "root_absolute" (its root), or
        "divergence" and "odd_divergence" (the sum of x/y + y/x - 2 over m features, divided by 2m
        or 2m + 1).
    pairs : ndarray or None
        The condensed matrix of a distance that has no features.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 4.

    Examples
    --------
    >>> import cepstra
    >>> a, b, c = cepstra.simulate.arma(0.5, length=100, count=3, seed=1)  # Simulated.
    >>> found = cepstra.distances({"a": a, "b": b, "c": c}, order=2)
    >>> found.ids, found.order, len(found.condensed)
    (('a', 'b', 'c'), 2, 3)
    """

    ids: tuple[str, ...]
    name: str = "given"
    features: Floats | None = None
    metric: str = "euclidean"
    pairs: Floats | None = None
    order: int | None = None
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        require_several(len(self))
        if len(set(self.ids)) < len(self):
            repeated = [name for name, count in Counter(self.ids).items() if count > 1]
            raise CepstraError(f"The names {listed(repeated)} repeat.", "Name each series once.")
        if self.pairs is not None:
            self._check_pairs(self.pairs)
        elif self.features is None or len(self.features) != len(self):
            raise CepstraError("Distances need a matrix, or a row of features for each series.")
        elif not (usable := (np.abs(self.features) < LARGEST_FEATURE).all(axis=1)).all():
            raise CepstraError(
                f"The {self.name} distance overflows for {self.ids[usable.argmin()]!r}.",
                "Rescale the series.",
            )

    def _check_pairs(self, pairs: Floats) -> None:
        if len(pairs) != len(self) * (len(self) - 1) // 2:
            raise CepstraError(f"{len(pairs):,} distances do not match {len(self):,} names.")
        if pairs.min() >= 0 and pairs.max() < LARGEST:
            return
        position = int(np.argmin((pairs >= 0) & (pairs < LARGEST)))
        bases = pair_bases(len(self))
        row = int(np.searchsorted(bases + np.arange(len(self)), position)) - 1
        value = pairs[position]
        fault = "missing" if np.isnan(value) else "negative" if value < 0 else "too large"
        raise CepstraError(
            f"The distance between {self.ids[row]!r} and {self.ids[position - bases[row]]!r} is "
            f"{fault} ({value:g}).",
            "Give every pair a finite distance of 0 or more.",
        )

    @classmethod
    def from_square(cls, names: Iterable[object], matrix: ArrayLike) -> "Distances":
        """Check a user's own matrix, whose rows and columns are in the order of `names`."""
        ids, square = tuple(map(str, names)), _numbers(matrix)
        if square.shape != (len(ids), len(ids)):
            raise CepstraError(
                f"The matrix has shape {square.shape}, not {len(ids)} rows and columns.",
                "Give a square matrix of distances with one name a row.",
            )
        upper = cls(ids, pairs=_upper_triangle(square))
        lower = cls(ids, pairs=_upper_triangle(square.T))
        allowed = ASYMMETRY * upper.condensed.max()
        if not (empty := np.abs(square.diagonal()) <= allowed).all():
            row = int(empty.argmin())
            raise CepstraError(
                f"The distance from {ids[row]!r} to itself is {square[row, row]:g}, not 0.",
                "If the matrix holds similarities, turn them into distances, such as 1 - s.",
            )
        if np.abs(upper.condensed - lower.condensed).max() > allowed:
            row, column = divmod(int(np.abs(square - square.T).argmax()), len(ids))
            raise CepstraError(
                f"The matrix is not symmetric: {ids[row]!r} to {ids[column]!r} is "
                f"{square[row, column]:.10g}, and back is {square[column, row]:.10g}.",
                "Fill both triangles alike, or average the matrix with its transpose.",
            )
        return upper

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Distances({self.name}, {len(self):,} series: {listed(self.ids)})"

    @cached_property
    def condensed(self) -> Floats:
        """The upper triangle by rows, as SciPy's `pdist` orders it."""
        if self.features is None:
            return np.require(self.pairs, float, ["C", "W"])
        from cepstra.distance.metrics import CODES, condensed_of

        fix = "Use fewer series, or DIANA, which needs no matrix for this distance."
        require_matrices(len(self), 1, "The distance matrix", fix)
        return condensed_of(self.columns, CODES[self.metric])

    def square(self) -> Floats:
        """The full symmetric matrix.

        Returns
        -------
        ndarray
            Rows and columns are in the order of `ids`.

        Examples
        --------
        >>> import cepstra
        >>> series = [[0, 0, 0, 0], [1, 1, 1, 1], [3, 3, 3, 3]]
        >>> cepstra.distances(series, "profile").square().round(6).tolist()
        [[0.0, 2.0, 6.0], [2.0, 0.0, 4.0], [6.0, 4.0, 0.0]]
        """
        require_matrices(len(self), 3, "The square distance matrix", "Use fewer series.")
        square = np.zeros((len(self), len(self)))
        for row, base in enumerate(pair_bases(len(self))):
            values = self.condensed[base + row + 1 : base + len(self)]
            square[row, row + 1 :] = square[row + 1 :, row] = values
        return square

    def select(self, positions: Positions) -> "Distances":
        """The distances among some of the series.

        Parameters
        ----------
        positions : sequence of int
            Two or more, counted from 0, in the order wanted.

        Returns
        -------
        Distances

        Examples
        --------
        >>> import cepstra
        >>> series = {"a": [0, 0, 0, 0], "b": [1, 1, 1, 1], "c": [3, 3, 3, 3]}
        >>> some = cepstra.distances(series, "profile").select([2, 0])
        >>> some.ids, some.condensed.round(6).tolist()
        (('c', 'a'), [6.0])
        """
        chosen = np.asarray(positions, dtype=np.int64)
        ids = tuple(self.ids[i] for i in chosen)
        if self.features is not None:
            return replace(self, ids=ids, features=self.features[chosen])
        rows = [self._row(i, chosen[rank + 1 :]) for rank, i in enumerate(chosen)]
        return replace(self, ids=ids, pairs=np.concatenate(rows))

    def sums(self, positions: Integers) -> Floats:
        """Every series' total distance to those at these positions."""
        sums = np.zeros(len(self))
        if self.features is None:
            for position in positions:
                sums += self._row(position, np.arange(len(self)))
        else:
            from cepstra.distance.metrics import CODES, add_rows

            add_rows(self.columns, CODES[self.metric], positions.copy(), sums, 0, len(self))
        return sums

    @cached_property
    def columns(self) -> Floats:
        """The features as the compiled loops take them, a column a series."""
        return np.array(np.transpose(np.asarray(self.features)), dtype=float, order="C")

    def _row(self, position: int, others: Integers) -> Floats:
        low, high = np.minimum(position, others), np.maximum(position, others)
        return np.where(low == high, 0.0, self.condensed[self._bases[low] + high])

    @cached_property
    def _bases(self) -> Integers:
        return pair_bases(len(self))


def pair_bases(count: int) -> Integers:
    """Offsets with which the pair (a, b), a < b, of a condensed matrix is at `bases[a] + b`."""
    rows = np.arange(count)
    return rows * (2 * count - rows - 3) // 2 - 1


def _upper_triangle(square: Floats) -> Floats:
    return np.concatenate([np.empty(0), *(row[i + 1 :] for i, row in enumerate(square))])


def _numbers(matrix: ArrayLike) -> Floats:
    try:
        return np.asarray(matrix, dtype=float)
    except (TypeError, ValueError):
        raise CepstraError(
            "The distances are not an array of numbers.",
            "Pass a square or condensed matrix, or the result of cepstra.distances.",
        ) from None


def as_distances(given: Any) -> Distances:
    """Accept Distances, a labelled square DataFrame, or a square or condensed array."""
    if isinstance(given, Distances):
        return given
    if hasattr(given, "columns"):
        rows, columns = list(map(str, given.index)), list(map(str, given.columns))
        if rows != columns and rows != list(map(str, range(len(columns)))):
            raise CepstraError(
                f"The rows ({listed(rows)}) are not named as the columns ({listed(columns)}).",
                "Give both the same names in the same order.",
            )
        return Distances.from_square(columns, given)
    values = _numbers(given)
    if values.ndim != 1:
        return Distances.from_square(numbered(len(np.atleast_1d(values))), values)
    count = (1 + isqrt(1 + 8 * len(values))) // 2
    if count * (count - 1) // 2 != len(values):
        raise CepstraError(
            f"{len(values):,} values are not the pairs of any number of series.",
            "A condensed matrix of n series has n(n - 1)/2 values.",
        )
    return Distances(numbered(count), pairs=values)


def _cgroup_limits() -> list[int]:
    """The limits of a container or a batch job, under both versions of control groups."""
    entries = OWN_CGROUP.read_text().splitlines() if OWN_CGROUP.exists() else []
    files = []
    for entry in entries:
        group = Path(entry.split(":", 2)[2].lstrip("/"))
        for folder in (group, *group.parents):
            files.append(CGROUPS / folder / "memory.max")
            files.append(CGROUPS / "memory" / folder / "memory.limit_in_bytes")
    texts = [file.read_text().strip() for file in files if file.exists()]
    return [int(text) for text in texts if text.isdigit()]


def available_memory() -> int:
    """Bytes that this process can still take."""
    import psutil

    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available, *(limit - used.rss for limit in _cgroup_limits())]
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - used.vms)
    return max(min(room), 0)


def require_matrices(count: int, copies: float, purpose: str, fix: str) -> None:
    """Refuse unless so many copies of a condensed matrix of `count` series fit."""
    needed = copies * 8 * count * (count - 1) / 2
    if needed > ALWAYS_FITS and needed > (free := available_memory()):
        raise CepstraError(
            f"{purpose} of {count:,} series needs {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are available.",
            fix,
        )

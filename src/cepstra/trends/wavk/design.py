"""The form of the hypothesised trend: a polynomial in t = (1..T)/T, or the user's regressors."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from cepstra.core.alignment import common_span
from cepstra.core.arrays import Floats
from cepstra.core.foreign import is_pandas, is_xarray, item_rows, xarray_rows
from cepstra.core.indexes import counts_rows
from cepstra.core.intake import SeriesLike, as_even_series
from cepstra.core.regressors import orthonormal, polynomials, residuals
from cepstra.core.series import SeriesObservations, SeriesSet
from cepstra.errors import CepstraError, listed

Regressors: TypeAlias = "SeriesLike | Callable[[Floats], SeriesLike]"

FORMS = {1: "linear", 2: "quadratic", 3: "cubic"}
# A unit column that leaves less than this outside the basis is already spanned by it.
NEGLIGIBLE_REST = 1e-6


@dataclass(frozen=True, eq=False)
class TrendForm:
    """`basis` is orthonormal with the constant first. Fits are made in it, and `to_terms` turns
    their coefficients into those of the named `terms`."""

    terms: tuple[str, ...]
    basis: Floats
    to_terms: Floats
    degree: int | None

    @property
    def phrase(self) -> str:
        if self.degree is None:
            return f"trend in {listed(self.terms[1:])}"
        return f"{FORMS.get(self.degree, f'degree-{self.degree}')} trend"

    def residuals(self, rows: Floats) -> Floats:
        return residuals(rows, self.basis)

    def widened_basis(self, extra: int) -> Floats:
        """The basis and the `extra` lowest polynomial degrees that it does not yet span."""
        length, size = self.basis.shape
        basis = self.basis
        for column in orthonormal(polynomials(length, size + extra - 1)).T:
            rest = residuals(column, basis)
            if basis.shape[1] < size + extra and np.linalg.norm(rest) > NEGLIGIBLE_REST:
                basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        return basis


def polynomial_design(length: int, degree: int) -> TrendForm:
    """Degree 1 is reported on t, and higher degrees on orthonormal polynomials, as R's `poly`."""
    if degree == 1:
        return _design(["t"], np.arange(1, length + 1)[:, None] / length, degree)
    basis = orthonormal(polynomials(length, degree))
    return _design([f"poly{j}" for j in range(1, degree + 1)], basis[:, 1:], degree)


def regressor_design(regressors: Regressors, data: SeriesSet) -> TrendForm:
    """For series on common steps. Regressors with times are cut to those; others must match."""
    times = data.times(0)
    given = _as_series(regressors(times) if callable(regressors) else regressors, data)
    if set(given.lengths) != {len(times)}:
        raise CepstraError(
            f"Each regressor needs a value for each of the {len(times):,} common times.",
            "Pass a column a regressor and a row a time, or a function of the times.",
        )
    return _design(list(given.names), np.column_stack(list(given)), None)


def _as_series(regressors: Any, data: SeriesSet) -> SeriesSet:
    """Unlike an array of series, an array of regressors has a column for each."""
    if isinstance(regressors, SeriesSet | SeriesObservations):
        return _at_times(as_even_series(regressors), data)
    if is_pandas(regressors) or is_xarray(regressors):
        given = as_even_series(regressors)
        index = regressors.index if is_pandas(regressors) else xarray_rows(regressors).indexes[0]
        # An index that only counts the rows gives no times, if there is a row for each time.
        by_rows = type(index).__name__ == "RangeIndex" and given.starts[0] == 0
        if by_rows and set(given.lengths) == {data.lengths[0]}:
            return given
        return _at_times(given, data)
    if isinstance(regressors, Mapping):
        columns = [_aligned(str(name), values, data) for name, values in regressors.items()]
        return SeriesSet.from_arrays(columns, regressors.keys())
    if isinstance(regressors, np.ndarray | list | tuple):
        arrays = regressors.T if isinstance(regressors, np.ndarray) else regressors
        arrays = [arrays] if len(arrays) and np.ndim(arrays[0]) == 0 else arrays
        return SeriesSet.from_arrays(arrays, [f"x{j + 1}" for j in range(len(arrays))])
    return as_even_series(regressors, in_steps=True)


def _aligned(name: str, values: ArrayLike, data: SeriesSet) -> ArrayLike:
    """One regressor of a mapping: by its index if that has dates too, or another length."""
    [index] = item_rows([values], [name]).indexes
    if index is None or counts_rows(index):
        return values
    if len(index) == data.lengths[0] and not (data.calendar and index.dtype.kind == "M"):
        return values
    return _at_times(as_even_series({name: values}), data)[0]


def _at_times(regressors: SeriesSet, data: SeriesSet) -> SeriesSet:
    joint = SeriesSet.from_arrays(
        [data[0], *regressors],
        ["the series", *regressors.names],
        start=[data.starts[0], *regressors.starts],
        step=[data.steps[0], *regressors.steps],
    )
    return common_span(replace(joint, scale=data.scale))[0].select(range(1, len(joint)))


def _design(names: list[str], columns: Floats, degree: int | None) -> TrendForm:
    means = columns.mean(axis=0)
    matrix = np.column_stack([np.ones(len(columns)), columns - means])
    basis, triangle = np.linalg.qr(matrix)
    sizes = np.linalg.norm(columns, axis=0)
    for name, rest, size in zip(names, np.diag(triangle)[1:], sizes, strict=False):
        if abs(rest) <= 1e-11 * size or len(names) >= len(columns):
            raise CepstraError(
                f"Regressor {name!r} is constant, or a combination of the others.",
                "Drop it: every series gets its own intercept anyway.",
            )
    signs = np.sign(np.diag(triangle))
    to_terms = np.linalg.inv(triangle) * signs
    to_terms[0] -= means @ to_terms[1:]
    return TrendForm(("intercept", *names), basis * signs, to_terms, degree)

"""The form of the hypothesised trend: a polynomial in t = (1..T)/T, or the user's regressors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cepstra.core.alignment import common_span
from cepstra.core.arrays import Floats
from cepstra.core.foreign import is_pandas
from cepstra.core.intake import as_even_series
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed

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
        centred = rows - rows.mean(axis=-1, keepdims=True)
        return centred - centred @ self.basis @ self.basis.T

    def widened_basis(self, extra: int) -> Floats:
        """The basis and the `extra` lowest polynomial degrees that it does not yet span."""
        length, size = self.basis.shape
        basis = self.basis
        for column in _polynomials(length, size + extra - 1).T:
            rest = column - basis @ (column @ basis)
            if basis.shape[1] < size + extra and np.linalg.norm(rest) > NEGLIGIBLE_REST:
                basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        return basis


def polynomial_design(length: int, degree: int) -> TrendForm:
    """Degree 1 is reported on t, and higher degrees on orthonormal polynomials, as R's `poly`."""
    basis = _polynomials(length, degree)
    if degree == 1:
        return _design(["t"], np.arange(1, length + 1)[:, None] / length, degree)
    return _design([f"poly{j}" for j in range(1, degree + 1)], basis[:, 1:], degree)


def regressor_design(regressors: Any, data: SeriesSet) -> TrendForm:
    """Stamped regressors are cut to the series' span; plain ones must already match it."""
    if callable(regressors):
        regressors = regressors(data.times(0))
    if isinstance(regressors, SeriesSet) or is_pandas(regressors):
        given = as_even_series(regressors)
        by_rows = is_pandas(regressors) and type(regressors.index).__name__ == "RangeIndex"
        if not (by_rows and given.starts[0] == 0 and set(given.lengths) == {data.rows.shape[1]}):
            given = _at_times(given, data)
    elif isinstance(regressors, np.ndarray | list | tuple):
        arrays = regressors.T if isinstance(regressors, np.ndarray) else regressors
        arrays = [arrays] if len(arrays) and np.ndim(arrays[0]) == 0 else arrays
        given = SeriesSet.from_arrays(arrays, [f"x{j + 1}" for j in range(len(arrays))])
    else:
        given = as_even_series(regressors, in_steps=True)
    if set(given.lengths) != {data.rows.shape[1]}:
        raise CepstraError(
            f"Each regressor needs a value for each of the {data.rows.shape[1]:,} common times.",
            "Pass a column a regressor and a row a time, or a function of the times.",
        )
    return _design(list(given.names), np.column_stack(list(given)), None)


def _at_times(regressors: SeriesSet, data: SeriesSet) -> SeriesSet:
    joint, _ = common_span(
        SeriesSet.from_arrays(
            [data.times(0), *regressors],
            ["the series", *regressors.names],
            start=[data.times(0)[0], *regressors.starts],
            step=[data.steps[0], *regressors.steps],
            unit=data.unit,
            calendar=data.calendar,
        )
    )
    return SeriesSet.from_arrays(joint.rows[1:], regressors.names)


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


def _polynomials(length: int, degree: int) -> Floats:
    legendre = np.polynomial.legendre.legvander(np.linspace(-1, 1, length), degree)
    basis, triangle = np.linalg.qr(legendre)
    return basis * np.sign(np.diag(triangle))

"""A user's square matrix with named rows or columns."""

from collections import Counter

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.errors import CepstraError, listed
from cepstra.io.text.cells import NUMBER, decimal_marks, kind_of, parse_number, parse_numbers
from cepstra.io.text.decoding import FilePath, naming_file
from cepstra.io.text.dialect import Row
from cepstra.io.text.rows import read_rows


def read_matrix(path: FilePath) -> tuple[tuple[str, ...], Floats]:
    """The names, and the matrix with its columns in the order of its rows.

    A missing cell is NaN. A triangle with its diagonal is mirrored.
    """
    rows = read_rows(path)
    with naming_file(path):
        if len(rows) < 2:
            raise CepstraError("This is not a matrix.", "Give a row and a column for each series.")
        row_names, column_names, body = _names(rows)
        matrix = _numbers(body, len(row_names))
        for names in (row_names, column_names):
            if repeated := [name for name, count in Counter(names).items() if count > 1]:
                raise CepstraError(f"The names {listed(repeated)} repeat.", "Name each once.")
        if unmatched := sorted(set(row_names) ^ set(column_names)):
            raise CepstraError(
                f"{listed(unmatched)} name a row or a column, but not both.",
                "Give the rows and the columns the same names.",
            )
    position = {name: index for index, name in enumerate(column_names)}
    matrix = matrix[:, [position[name] for name in row_names]]
    upper = np.triu_indices(len(matrix), 1)
    if np.isnan(matrix[upper]).all() or np.isnan(matrix.T[upper]).all():
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    return tuple(row_names), matrix


def _names(rows: list[Row]) -> tuple[list[str], list[str], list[Row]]:
    """The names of the rows and of the columns, and the rows without their names."""
    header, size = rows[0].cells, len(rows) - 1
    width = max(len(row.cells) for row in rows[1:])
    if parse_number(header[0], ".")[0] == 0 and len(header) == width == size + 1:
        raise CepstraError("The matrix has no names.", "Put a header of names above it.")
    if width == size + 1 and len(header) in (size, size + 1):
        names, body = header[-size:], rows[1:]
    elif width == size == len(header):
        return header, header, rows[1:]
    elif len(header) <= width == size + 2 and header[0] and kind_of(header[-1]) == NUMBER:
        names, body = [row.cells[0] for row in rows], rows
    else:
        raise CepstraError(
            f"The matrix is not square: it has {size} rows of {width - 1} values below its header.",
            "Give a header of names, then a row for each name that starts with the name.",
        )
    return [row.cells[0] for row in body], names, [r._replace(cells=r.cells[1:]) for r in body]


def _numbers(rows: list[Row], size: int) -> Floats:
    with_commas = (cell for row in rows for cell in row.cells if "," in cell)
    points = any("." in cell for row in rows for cell in row.cells)
    decimal = "," if "," in decimal_marks(with_commas) or not points else "."
    matrix = np.full((size, size), np.nan)
    for index, row in enumerate(rows):
        numbers = parse_numbers(row.cells, decimal)
        if numbers.unread:
            raise CepstraError(
                f"{row.cells[numbers.unread[0]]!r} is not a number.",
                "Correct the cell.",
                place=f"line {row.line}",
            )
        matrix[index, : len(row.cells)] = numbers.values
    return matrix

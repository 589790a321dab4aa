"""Leave out the columns that a sheet hides, as its reader does not see them either."""

from cepstra.io.tables.vocabulary import names_identifier, names_time
from cepstra.io.text.cells import NUMBER, STAMP, TEXT, kind_of

_TOP_ROWS = 200  # In which a column's name and its kind show.


def without_hidden(text: str, hidden: set[int]) -> tuple[str, list[str]]:
    """The text without the hidden columns of numbers, and their names. Times and names stay."""
    rows = [line.split("\t") for line in text.split("\n")]
    dropped = {}
    for index in sorted(index for index in hidden if index < len(rows[0])):
        top = [row[index] for row in rows[:_TOP_ROWS] if index < len(row)]
        kinds = [kind_of(cell) for cell in top]
        words = [cell for cell, kind in zip(top, kinds, strict=True) if kind == TEXT]
        needed = STAMP in kinds or any(names_time(word) or names_identifier(word) for word in words)
        if NUMBER in kinds and not needed:
            dropped[index] = next(iter(words), f"column {index + 1}")
    kept = ("\t".join(c for index, c in enumerate(row) if index not in dropped) for row in rows)
    return "\n".join(kept), list(dropped.values())

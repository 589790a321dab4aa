"""Shapes that the results of every analysis share."""

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from cepstra.errors import printable

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 10
_SMALLEST_SHOWN = 1e-4  # No calibration vouches for the digits of a smaller p-value.


class Readable:
    """A short form at the prompt and in a notebook: a few sentences, and the top of one table."""

    def __init_subclass__(cls) -> None:
        # A dataclass replaces an inherited __repr__, but leaves one of the class's own.
        cls.__repr__ = Readable.__repr__  # type: ignore[method-assign]

    def _sentences(self) -> list[str]:
        raise NotImplementedError

    def _shown_table(self) -> "pd.DataFrame | None":
        return None

    def __repr__(self) -> str:
        lines = list(map(printable, self._sentences()))
        if (table := self._shown_table()) is not None:
            lines.append(table.to_string(**_layout(table)))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        page = "".join(f"<p>{escape(text)}</p>" for text in self._sentences())
        table = self._shown_table()
        return page if table is None else page + table.to_html(**_layout(table))


def _layout(table: "pd.DataFrame") -> dict[str, Any]:
    named = table.index.dtype.kind not in "iu"
    return {"max_rows": _ROWS_SHOWN, "index": named, "float_format": "{:.4g}".format}


@dataclass(frozen=True)
class Note:
    """A plain sentence for the user. A warning says how a result may mislead, and the remedy.

    `code` is a stable snake_case name for the kind of note, for programs to match on.
    """

    code: str
    text: str
    warning: bool = False

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, kw_only=True)
class TestResult(Readable):
    """What every test returns. Each method's result adds fields of its own.

    Attributes
    ----------
    method : str
        The test's name.
    hypothesis : str
        The null hypothesis, as a sentence.
    statistic, pvalue : float
    notes : tuple of Note
        What was assumed or done. Each has a `.text`, a stable `.code`, and `.warning`.
    warnings : tuple of str
        The texts of the notes that bear on the result.

    References
    ----------
    The docstring of the function that ran the test gives its source.

    Examples
    --------
    >>> import cepstra
    >>> rows = cepstra.simulate.arma([[0.7], [-0.7]], length=200, count=2, seed=1)  # Simulated.
    >>> test = cepstra.compare(rows, "pooled")
    >>> test.method, bool(test.pvalue < 0.01)
    ('pooled', True)
    """

    __test__ = False  # Keeps pytest from collecting it.

    method: str
    hypothesis: str
    statistic: float
    pvalue: float
    notes: tuple[Note, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes if note.warning)

    @property
    def _tested(self) -> float:
        """The statistic that the p-value belongs to."""
        return self.statistic

    def _sentences(self) -> list[str]:
        p = "p < 0.0001" if self.pvalue < _SMALLEST_SHOWN else f"p = {self.pvalue:.3g}"
        verdict = f"Test ({self.method}): {p}, statistic {self._tested:.4g}."
        warned = (f"Warning: {text}" for text in self.warnings)
        return [verdict, f"Null hypothesis: {self.hypothesis}", *warned]

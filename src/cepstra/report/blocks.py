"""What a page is made of. Parts hold plain text, and the templates escape it."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, ParamSpec, TypeVar

from cepstra.core.attributes import Quantity
from cepstra.core.inventory import Inventory
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.core.time import SAMPLES, TimeScale
from cepstra.errors import printable
from cepstra.storage.tables import Preview

P = ParamSpec("P")
R = TypeVar("R")

# The statistics word their remedies without knowing the config's keys.
_REMEDIES = {
    "non_stationary": " See prepare.detrend and prepare.difference.",
    "seasonal": " For dated series, see prepare.deseasonalize.",
    "seasonal_cycle": " See prepare.aggregate and prepare.deseasonalize.",
}


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    svg: bytes
    inches: float


Drawing = Callable[[], Picture]
"""A figure that is drawn only if the page has room for it."""


@dataclass(frozen=True)
class TableBlock:
    caption: str
    table: Preview


@dataclass
class Part:
    """One analysis: its answer, what bears on it, the evidence, and how to cite the method.

    The first screen shows `findings` beside the `lead` figures, which are one column wide. `done`
    has phrases on what was done to the data, such as "removed trends", which join in one line.
    `warnings` are kept by their notes' codes.
    """

    title: str
    findings: list[str] = field(default_factory=list)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    evidence: list[Picture | Drawing | TableBlock] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    lead: list[Picture] = field(default_factory=list)
    done: list[str] = field(default_factory=list)
    done_for_spectra: list[str] = field(default_factory=list)
    comes_first: bool = False

    def add_notes(self, notes: Iterable[Note]) -> None:
        for note in notes:
            kept = self.warnings.setdefault(note.code, []) if note.warning else self.notes
            text = note.text + _REMEDIES.get(note.code, "")
            if text not in kept:
                kept.append(text)

    def add_table(self, caption: str, table: Preview | None) -> None:
        if table and table.total:
            self.evidence.append(TableBlock(caption, table))

    def add_figure(self, draw: Callable[P, Picture], *args: P.args, **kwargs: P.kwargs) -> None:
        self.evidence.append(partial(draw, *args, **kwargs))


@dataclass(frozen=True)
class Results(Generic[R]):
    """What one stage found, and previews of its tables.

    A `side` analysis ran unasked beside the groups of proteins.
    """

    result: R
    tables: Mapping[str, Preview]
    side: bool = False


@dataclass(frozen=True)
class Data:
    """What was analysed: `count` series of one `quantity`, among all the dataset's `series`.

    A user's own matrix of distances has no series.
    """

    inventory: Inventory
    series: SeriesSet | None
    quantity: Quantity
    count: int

    @property
    def time_scale(self) -> TimeScale:
        return SAMPLES if self.series is None else self.series.scale


def cell_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return f"{value + 0.0:.7g}" if 1000 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    return "" if value is None else shortened(str(value), 400)


def shortened(text: str, most: int) -> str:
    """Cut from the middle, since names often differ only at their end."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"

"""What loading a dataset gives: the series for each branch, and the files' own account."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from cepstra.core.even.filling import Remedy
from cepstra.core.series import SeriesSet
from cepstra.core.time import TimeScale
from cepstra.io.files import Contents
from cepstra.io.sequences.records import Record

Point = tuple[str | int | float, float | str]


@dataclass(frozen=True)
class Readings:
    """Each series as read, in parallel columns. A protein's points are (position, letter)."""

    names: list[str]
    files: list[str]
    n_observed: list[int]
    first: list[Point]
    last: list[Point]
    mean: list[float | None]
    filled: list[int]
    quantities: list[str]
    units: list[str]
    coordinates: list[Mapping[str, float]]

    @classmethod
    def of(cls, contents: Contents, filled: Mapping[str, int]) -> "Readings":
        basename = cache(lambda file: Path(file).name)
        show = cache(TimeScale.show)
        rows: list[tuple[Any, ...]] = [
            (
                name,
                basename(file),
                len(text),
                (1, text[:1]),
                (len(text), text[-1:]),
                None,
                0,
                "",
                "",
                {},
            )
            for name, _, text, file, _ in contents.records
        ]
        for one in contents.series:
            ends = ((show(one.scale, one.times[i]), float(one.values[i])) for i in (0, -1))
            mean = float(one.values.sum()) / len(one.values)
            rows.append(
                (
                    one.name,
                    basename(one.file),
                    len(one.values),
                    *ends,
                    mean,
                    filled.get(one.name, 0),
                    one.quantity.name,
                    one.quantity.unit,
                    one.coordinates or {},
                )
            )
        return cls(*map(list, zip(*rows, strict=True)))

    def rows(self) -> Iterator[dict[str, Any]]:
        keys: tuple[str, ...] = ("name", "file", "n_observed", "first", "last", "mean", "filled")
        keys += ("quantity", "unit", "coordinates")
        for row in zip(*vars(self).values(), strict=True):
            yield dict(zip(keys, row, strict=True))


@dataclass(frozen=True)
class Dataset:
    """`variants` feed the spectral branch, and the first is the headline.

    `for_trends` is a table's series before differencing and detrending. `sequences` holds the
    whole record of each protein, and `filled` each series' count of values that were filled in.
    `remedies` names what it took to make even steps.
    """

    variants: dict[str, SeriesSet]
    for_trends: SeriesSet | None
    sequences: dict[str, Record] | None
    contents: Contents
    filled: Mapping[str, int]
    remedies: list[Remedy]

    @cached_property
    def readings(self) -> Readings:
        return Readings.of(self.contents, self.filled)

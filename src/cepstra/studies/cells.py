"""Reduce draws to cells, and judge them against published figures or targets."""

import csv
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cepstra.core.arrays import Floats, spread_evenly
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.io.text.decoding import read_text
from cepstra.studies.spec import Study

STANDARD_ERRORS_ALLOWED = 3
_QUANTILES = 100
RESULT_COLUMNS = (
    *("published", "obtained", "mc_se", "agrees"),
    *("published_se", "target", "replications", "expected_difference", "cause"),
)


@dataclass(frozen=True)
class Draws:
    """One value a replication, NaN where the method gave none.

    `summary` is "mean", "sd", "rate" (of ones) or "exact". `degrees` names the law to draw a QQ
    plot against: chi-square, or normal where it is 0. A cell that is only there for contrast is
    not `judged` by its case's target, and one with a `target` of its own is judged by that.
    """

    labels: dict[str, str]
    values: Floats
    summary: str = "mean"
    degrees: int | None = None
    judged: bool = True
    target: list[float] | None = None

    @property
    def key(self) -> tuple[tuple[str, str], ...]:
        return tuple(self.labels.items())


@dataclass(frozen=True)
class Cell:
    """One figure of a study, under the `RESULT_COLUMNS` that docs/studies.md describes."""

    labels: dict[str, str]
    obtained: float
    mc_se: float
    replications: int | None = None
    published: float | None = None
    published_se: float | None = None
    target: str | None = None
    agrees: bool | None = None
    expected_difference: bool | None = None
    cause: str | None = None

    @cached_property
    def row(self) -> dict[str, Any]:
        """The cell in its study's table."""
        return self.labels | {name: getattr(self, name) for name in RESULT_COLUMNS}

    def __getitem__(self, column: str) -> Any:
        """A spec names labels and results alike, by their columns."""
        return self.row[column]


class Agreement(NamedTuple):
    """How many judged cells agree, with and without the differences known beforehand."""

    cells: int
    judged: int
    agree: int
    judged_without_expected: int
    agree_without_expected: int


class CurveLayout(NamedTuple):
    """The columns that make the horizontal axis, the lines, the panels and the figures."""

    x: str
    lines: str
    panels: str | None = None
    figures: str | None = None


class Quantiles(NamedTuple):
    """Those of a cell's draws, and of their law: the normal, or else a chi-square."""

    labels: dict[str, str]
    is_normal: bool
    expected: Floats
    observed: Floats


@dataclass(frozen=True, eq=False)
class StudyResult:
    """Cells are judged by `published` figures, or else by targets.

    `conclusions` says of each of a paper's claims whether it holds.
    """

    name: str
    title: str
    replications: int
    published: bool
    cells: list[Cell]
    curves: CurveLayout | None
    quantiles: list[Quantiles]
    conclusions: dict[str, bool]

    @property
    def agreement(self) -> Agreement:
        judged = [cell for cell in self.cells if cell.agrees is not None]
        unexplained = [cell for cell in judged if not cell.expected_difference]
        return Agreement(
            cells=len(self.cells),
            judged=len(judged),
            agree=sum(bool(cell.agrees) for cell in judged),
            judged_without_expected=len(unexplained),
            agree_without_expected=sum(bool(cell.agrees) for cell in unexplained),
        )


def joined(parts: Iterable[list[Draws]]) -> list[Draws]:
    """Each cell's draws end to end, in the order of the parts."""
    cells: dict[object, list[Draws]] = {}
    for part in parts:
        for draws in part:
            cells.setdefault(draws.key, []).append(draws)
    return [
        replace(same[0], values=np.concatenate([draws.values for draws in same]))
        for same in cells.values()
    ]


def tabulate(study: Study, all_draws: list[Draws]) -> list[Cell]:
    """Every cell gets every label of the study, which is "" where it does not apply."""
    names = list(dict.fromkeys(name for draws in all_draws for name in draws.labels))
    if clash := set(names) & set(RESULT_COLUMNS):
        raise CepstraError(f"{clash.pop()!r} names a result.", "Rename it.", file=study["file"])
    keys, published = _published(study)
    cells = []
    for draws in all_draws:
        labels = {name: draws.labels.get(name, "") for name in names}
        printed = published.pop(tuple(labels.get(key) for key in keys), None)
        cell = _judged(replace(draws, labels=labels), printed, study)
        cells.append(_explained(cell, study.get("differences", ())))
    if published:
        raise CepstraError(
            f"No cell matches the row {dict(zip(keys, next(iter(published)), strict=True))}.",
            "Spell its labels as the study's table does.",
            file=study["published"],
        )
    return cells


def _explained(cell: Cell, differences: Iterable[dict[str, Any]]) -> Cell:
    """With what the spec's `differences` say of it. The first cause that matches is given."""
    for difference in differences:
        if _matches(cell, difference["where"]):
            expected = cell.expected_difference or difference.get("expected", False)
            cell = replace(cell, expected_difference=expected)
            if cell.agrees is False and not cell.cause:
                cell = replace(cell, cause=difference["cause"])
    return cell


def _matches(cell: Cell, where: dict[str, object]) -> bool:
    return all(cell.row.get(name) in [*map(str, as_list(own))] for name, own in where.items())


def _published(study: Study) -> tuple[list[str], dict[tuple[Any, ...], dict[str, str]]]:
    if "published" not in study:
        return [], {}
    rows = list(csv.DictReader(read_text(Path(study["published"])).splitlines(), delimiter="\t"))
    for line, row in enumerate(rows, 2):
        try:
            Decimal(row["published"]), Decimal(row.get("published_sd") or 0)
        except (KeyError, TypeError, InvalidOperation):
            raise CepstraError(
                "There is no number under `published`.",
                "Use tab-separated columns with that name.",
                file=study["published"],
                place=f"line {line}",
            ) from None
    keys = [key for key in (rows[0] if rows else ()) if not key.startswith("published")]
    return keys, {tuple(row[key] for key in keys): row for row in rows}


def _judged(draws: Draws, printed: dict[str, str] | None, study: Study) -> Cell:
    values = draws.values[np.isfinite(draws.values)]
    count = len(values)
    obtained, spread = _estimate(values, draws.summary)
    replications = None if draws.summary == "exact" else count
    cell = Cell(draws.labels, obtained, spread / math.sqrt(max(count, 1)), replications)
    if draws.target:
        low, high = draws.target
        cell = replace(cell, target=f"{low:g} to {high:g}", agrees=bool(low <= obtained <= high))
    if printed is None:
        return cell
    figure = float(printed["published"])
    theirs = study.get("published_replications", 1000)
    their_spread = float(printed.get("published_sd") or spread)
    # Variances are pooled, so that a few replications that happen to be alike are not certain.
    if draws.summary == "rate":
        rate = (values.sum() + figure * theirs) / (count + theirs)
        variance = rate * (1 - rate)
        their_spread = math.sqrt(variance)
    else:
        own = count * spread**2 if count > 1 else 0.0
        variance = (own + theirs * their_spread**2) / (count + theirs)
    error = math.sqrt(variance * (1 / max(count, 1) + 1 / theirs))
    # Exact figures may be truncated. Simulated ones are printed to three decimals.
    last_digit = 10.0 ** min(int(Decimal(printed["published"]).as_tuple().exponent), -2)
    printing = last_digit if draws.summary == "exact" else min(last_digit, 1e-3) / 2
    allowed = STANDARD_ERRORS_ALLOWED * error + printing
    return replace(
        cell,
        published=figure,
        published_se=their_spread / math.sqrt(theirs),
        agrees=None if math.isnan(allowed) else bool(abs(obtained - figure) <= allowed),
    )


def _estimate(values: Floats, summary: str) -> tuple[float, float]:
    """The figure, and its standard error times √n."""
    if not len(values):
        return math.nan, math.nan
    if summary == "exact":
        return float(values[0]), 0.0
    if len(values) < 2:
        return (math.nan if summary == "sd" else float(values[0])), math.nan
    deviation = float(values.std(ddof=1))
    if summary != "sd":
        return float(values.mean()), deviation
    squares = (values - values.mean()) ** 2
    return deviation, float(squares.std(ddof=1)) / (2 * deviation) if deviation else 0.0


def quantile_pairs(draws: Draws) -> Quantiles:
    """The points of a QQ plot. Estimates are standardised first."""
    from scipy.special import chdtri, ndtri

    values = np.sort(draws.values[np.isfinite(draws.values)])
    ranks = spread_evenly(len(values), _QUANTILES)
    shares = (ranks + 0.5) / len(values)
    if draws.degrees:
        expected = chdtri(draws.degrees, 1 - shares)
    else:
        expected = ndtri(shares)
        values = (values - values.mean()) / (values.std() or 1)
    return Quantiles(draws.labels, not draws.degrees, expected, values[ranks])

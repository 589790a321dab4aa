"""Reduce draws to cells, and judge them against published figures or targets."""

import csv
import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, spread_evenly
from cepstra.errors import CepstraError
from cepstra.io.text.decoding import read_text
from cepstra.studies.spec import Study

STANDARD_ERRORS_ALLOWED = 3
_QUANTILES = 100
RESULT_COLUMNS = (
    *("published", "obtained", "mc_se", "agrees"),
    *("published_se", "target", "replications", "expected_difference", "cause"),
)

Cell = dict[str, Any]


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


def tabulate(study: Study, all_draws: list[Draws]) -> list[Cell]:
    """One row a cell: its labels, then `RESULT_COLUMNS`."""
    names = list(dict.fromkeys(name for draws in all_draws for name in draws.labels))
    if clash := set(names) & set(RESULT_COLUMNS):
        raise CepstraError(f"{clash.pop()!r} names a result.", "Rename it.", file=study["file"])
    keys, published = _published(study)
    cells = []
    for draws in all_draws:
        cell: Cell = {name: draws.labels.get(name, "") for name in names}
        printed = published.pop(tuple(cell.get(key) for key in keys), None)
        cell |= dict.fromkeys(RESULT_COLUMNS) | _judged(draws, printed, study)
        for difference in study.get("differences", ()):
            if matches(cell, difference["where"]):
                cell["expected_difference"] = cell["expected_difference"] or difference.get(
                    "expected", False
                )
                if cell["agrees"] is False and not cell["cause"]:
                    cell["cause"] = difference["cause"]
        cells.append(cell)
    if published:
        raise CepstraError(
            f"No cell matches the row {dict(zip(keys, next(iter(published)), strict=True))}.",
            "Spell its labels as the study's table does.",
            file=study["published"],
        )
    return cells


def matches(cell: Cell, where: dict[str, Any]) -> bool:
    wanted = {name: v if isinstance(v, list) else [v] for name, v in where.items()}
    return all(cell.get(name) in [*map(str, values)] for name, values in wanted.items())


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
    cell: Cell = {"obtained": obtained, "mc_se": spread / math.sqrt(max(count, 1))}
    if draws.summary != "exact":
        cell["replications"] = count
    if draws.target:
        cell["target"] = "{:g} to {:g}".format(*draws.target)
        cell["agrees"] = bool(draws.target[0] <= obtained <= draws.target[1])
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
    return cell | {
        "published": figure,
        "published_se": their_spread / math.sqrt(theirs),
        "agrees": None if math.isnan(allowed) else bool(abs(obtained - figure) <= allowed),
    }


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


def agreement(cells: list[Cell]) -> dict[str, int]:
    """How many judged cells agree, with and without the differences known beforehand."""
    judged = [cell for cell in cells if cell["agrees"] is not None]
    unexplained = [cell for cell in judged if not cell["expected_difference"]]
    return {
        "cells": len(cells),
        "judged": len(judged),
        "agree": sum(cell["agrees"] for cell in judged),
        "judged_without_expected": len(unexplained),
        "agree_without_expected": sum(cell["agrees"] for cell in unexplained),
    }


def quantile_pairs(draws: Draws) -> dict[str, Any]:
    """The points of a QQ plot. Estimates are standardised first."""
    from scipy.special import chdtri, ndtri

    values = np.sort(draws.values[np.isfinite(draws.values)])
    ranks = spread_evenly(len(values), _QUANTILES)
    shares = (ranks + 0.5) / len(values)
    if draws.degrees:
        law, expected = f"chi-square({draws.degrees})", chdtri(draws.degrees, 1 - shares)
    else:
        law, expected = "normal", ndtri(shares)
        values = (values - values.mean()) / (values.std() or 1)
    return {"labels": draws.labels, "law": law, "expected": expected, "observed": values[ranks]}

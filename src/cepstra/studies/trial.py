"""One block of replications, and what the measures of it have in common."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.results import TestResult
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError
from cepstra.studies.cells import Draws
from cepstra.studies.processes import Sample, draw


@dataclass(frozen=True)
class Trial:
    """One block of a scenario. All its analyses see the same series."""

    scenario: dict[str, Any]
    size: int
    rng: np.random.Generator

    @cached_property
    def _drawn(self) -> tuple[Sample, list[int]]:
        return draw(self.scenario, self.size, self.rng), self.rng.integers(
            2**63, size=self.size
        ).tolist()

    @property
    def sample(self) -> Sample:
        return self._drawn[0]

    def replications(self) -> Iterator[tuple[list[Floats], int]]:
        """Each replication's series, and a seed for its resampling."""
        return zip(self.sample.replications(), self._drawn[1], strict=True)

    def observations(self) -> Iterator[tuple[SeriesSet, int]]:
        """As `replications`, with each series at its times and without its gaps."""
        return zip(self.sample.observations(), self._drawn[1], strict=True)


def each_result(
    trial: Trial, test: Callable[..., TestResult], options: dict[str, Any]
) -> list[TestResult]:
    require_options(test, options)
    return [test(series, seed=seed, **options) for series, seed in trial.replications()]


def pvalues_of(results: list[TestResult], name: str) -> Floats:
    return np.array([getattr(result, name) for result in results], dtype=float)


def rejections(quantity: str, pvalues: Floats, level: float, *, judged: bool = True) -> Draws:
    rejected = np.where(np.isnan(pvalues), np.nan, pvalues <= level)
    return Draws({"level": str(level), "quantity": quantity}, rejected, "rate", judged=judged)


def require_options(function: Callable[..., Any], options: dict[str, Any]) -> None:
    try:
        inspect.signature(function).bind(None, **options)
    except TypeError as error:
        raise CepstraError(
            f"An analysis {error}.", "See docs/studies.md for the options."
        ) from None
